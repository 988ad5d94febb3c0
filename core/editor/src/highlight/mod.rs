//! Highlight groups: their definitions and links, in namespaces, and the style that each resolves to.

mod any_case;
mod background;
mod change;
mod colors;
mod defaults;
mod definition;
mod matches;
mod occasions;
mod style;

pub(crate) use occasions::is_occasion;

pub use colors::{QUALIFIED_COLORS, SHADED_COLORS, nearest_indexed, neovim_color, rgb_color, terminal_color};
pub use definition::{BACKGROUND, Definition, FOREGROUND, GuiColor, SPECIAL};
pub use matches::{Match, MatchTarget, Matches};
pub use style::{Attributes, Color, Style};

use crate::extmarks::Namespace;
use crate::options::opt;
use crate::owner::{Context, Slot};
use crate::{Editor, Result, Window, bail, show};
use any_case::AnyCase;
use bstr::ByteSlice;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::RefCell;
use std::rc::Rc;
use tenon_text::Str;

const MAX_NAME_LEN: usize = 200;
/// A longer chain of links is taken to be a loop.
const MAX_LINKS: usize = 100;

/// Counts from 1, as `hlID()` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GroupId(pub u32);

struct Group {
    name: Str,
    /// For a light and a dark background.
    built_in: Option<Rc<[Definition; 2]>>,
    /// `@a` for `@a.b`, which it falls back to.
    parent: Option<GroupId>,
    /// Whether all who defined it are gone. Its number stays taken, but scripts must find that it does not exist.
    is_taken_back: bool,
}

/// A definition, with the code that made it.
type Setting = Rc<(Definition, Context)>;

pub struct Highlights {
    groups: IndexMap<AnyCase<Str>, Group, FxBuildHasher>,
    settings: FxHashMap<(Namespace, GroupId), Setting>,
    blank: Definition,
    revision: usize,
    styles: RefCell<KnownStyles>,
    occasions: Vec<(GroupId, occasions::Look)>,
    /// The namespace whose definitions come first, in windows that have none of their own.
    pub active: Namespace,
    /// Whether a client shows the screen in true colours, whatever 'termguicolors' says.
    pub has_rgb_screen: bool,
}

/// The styles that have been worked out, by group, and all that they depend on.
#[derive(Default)]
struct KnownStyles {
    basis: (usize, usize, Namespace, bool),
    by_group: Vec<Option<Style>>,
}

/// A window's own namespace of highlights.
#[derive(Clone, Copy, Default)]
pub struct WindowNamespace(pub Option<Namespace>);

impl Default for Highlights {
    fn default() -> Highlights {
        const ROOM_FOR_GROUPS: usize = 224;
        let (settings, occasions, styles) = Default::default();
        let mut highlights = Highlights {
            groups: IndexMap::with_capacity_and_hasher(ROOM_FOR_GROUPS, FxBuildHasher),
            styles,
            settings,
            occasions,
            blank: Definition::default(),
            revision: 0,
            active: Namespace::GLOBAL,
            has_rgb_screen: false,
        };
        for &(name, fg, bg, attributes) in defaults::LOOKS {
            highlights.add(name.as_bytes(), Some(defaults::definitions(fg, bg, attributes).into()));
        }
        for (target, names) in defaults::LINKS {
            let link = highlights.find(target.as_bytes());
            let linked = Definition { link, default_link: link, ..Definition::default() };
            let both = Rc::new([linked.clone(), linked]);
            for name in names.split(' ') {
                highlights.add(name.as_bytes(), Some(both.clone()));
            }
        }
        highlights
    }
}

impl Highlights {
    pub const NORMAL: GroupId = GroupId(1);

    fn add(&mut self, name: &[u8], built_in: Option<Rc<[Definition; 2]>>) -> GroupId {
        self.revision += 1;
        let group = Group { name: name.into(), built_in, parent: None, is_taken_back: false };
        GroupId(self.groups.insert_full(AnyCase(group.name.clone()), group).0 as u32 + 1)
    }

    fn group(&self, id: GroupId) -> Option<&Group> {
        self.groups.get_index((id.0 as usize).checked_sub(1)?).map(|(_, group)| group)
    }

    /// Grows with every change to a group.
    pub fn revision(&self) -> usize {
        self.revision
    }

    pub fn find(&self, name: &[u8]) -> Option<GroupId> {
        let (index, _, group) = self.groups.get_full(&AnyCase(name))?;
        (!group.is_taken_back).then_some(GroupId(index as u32 + 1))
    }

    /// The group of this name, which is made if it is new.
    pub fn intern(&mut self, name: &[u8]) -> Result<GroupId> {
        if let Some(id) = self.find(name) {
            return Ok(id);
        }
        if name.len() > MAX_NAME_LEN {
            bail!("E1249: Highlight group name too long");
        }
        if name.is_empty() || !name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_.@-".contains(byte)) {
            bail!("E5248: Invalid character in group name: {}", show(name));
        }
        let dot = name.rfind_byte(b'.').filter(|_| name.starts_with(b"@"));
        let parent = dot.map(|dot| self.intern(&name[..dot])).transpose()?;
        let id = self.add(name, None);
        self.groups[id.0 as usize - 1].parent = parent;
        Ok(id)
    }

    /// Empty when there is no such group.
    pub fn name(&self, id: GroupId) -> Str {
        self.group(id).map(|group| group.name.clone()).unwrap_or_default()
    }

    pub fn all(&self) -> impl Iterator<Item = GroupId> + use<> {
        (1..=self.groups.len() as u32).map(GroupId)
    }

    /// What was set in a namespace, leaving aside the built-in definitions.
    pub fn set_in(&self, namespace: Namespace, id: GroupId) -> Option<&Definition> {
        self.settings.get(&(namespace, id)).map(|setting| &setting.0)
    }

    /// Where the group was last set.
    pub fn origin(&self, id: GroupId) -> Option<Context> {
        self.settings.get(&(Namespace::GLOBAL, id)).map(|setting| setting.1)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct GroupSlot {
    key: (Namespace, GroupId),
    name: Str,
}

impl Slot for GroupSlot {
    type State = Option<Setting>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.highlights.settings.get(&self.key).cloned()
    }

    fn write(&self, ed: &mut Editor, setting: Self::State) {
        ed.highlights.revision += 1;
        if let Some((_, group)) = ed.highlights.groups.get_index_mut(self.key.1.0 as usize - 1) {
            let is_gone = setting.is_none() && group.built_in.is_none();
            group.is_taken_back = is_gone && (group.is_taken_back || self.key.0 == Namespace::GLOBAL);
        }
        match setting {
            Some(setting) => ed.highlights.settings.insert(self.key, setting),
            None => ed.highlights.settings.remove(&self.key),
        };
    }

    fn describe(&self) -> String {
        format!("highlight {}", self.name)
    }
}

impl Editor {
    /// The global definition of a group.
    pub fn highlight(&self, id: GroupId) -> &Definition {
        let highlights = &self.highlights;
        highlights.set_in(Namespace::GLOBAL, id).unwrap_or_else(|| {
            let built_in = highlights.group(id).and_then(|group| group.built_in.as_ref());
            built_in.map_or(&highlights.blank, |both| {
                &both[usize::from(self.options.global.bytes(opt::background) == b"dark")]
            })
        })
    }

    /// Makes what has been set the built-in definitions: links for both backgrounds, and colours for the present one.
    pub fn adopt_highlights(&mut self) {
        let background = usize::from(self.string(opt::background) == "dark");
        self.highlights.revision += 1;
        let Highlights { settings, groups, .. } = &mut self.highlights;
        for ((_, id), setting) in settings.extract_if(|(namespace, _), _| *namespace == Namespace::GLOBAL) {
            let definition = Definition { default_link: setting.0.link, ..setting.0.clone() };
            match &mut groups[id.0 as usize - 1].built_in {
                Some(both) if definition.link.is_none() => Rc::make_mut(both)[background] = definition,
                built_in => *built_in = Some(Rc::new([definition.clone(), definition])),
            }
        }
    }

    /// `None` goes back to the built-in definition.
    pub fn set_highlight(&mut self, namespace: Namespace, id: GroupId, definition: Option<Definition>) {
        let slot = GroupSlot { key: (namespace, id), name: self.highlights.name(id) };
        self.register(slot, definition.map(|definition| Rc::new((definition, self.context))));
    }

    /// The group at the end of the links from `id`, and its definition.
    pub fn follow_links(&self, namespace: Namespace, mut id: GroupId) -> (GroupId, &Definition) {
        for _ in 0..MAX_LINKS {
            let definition = self.highlights.set_in(namespace, id).unwrap_or_else(|| self.highlight(id));
            let fallback = || self.highlights.group(id)?.parent.filter(|_| definition.is_cleared());
            match definition.link.or_else(fallback) {
                Some(next) => id = next,
                None => return (id, definition),
            }
        }
        (id, &self.highlights.blank)
    }

    fn style_in_namespace(&self, namespace: Namespace, id: GroupId) -> Style {
        let Highlights { revision, active, has_rgb_screen, .. } = self.highlights;
        if namespace != active || self.highlights.group(id).is_none() {
            return self.resolve_style(namespace, id);
        }
        let known = &mut *self.highlights.styles.borrow_mut();
        let basis = (revision, self.options.global.revision(), active, has_rgb_screen);
        if std::mem::replace(&mut known.basis, basis) != basis {
            known.by_group.clear();
        }
        let index = id.0 as usize;
        known.by_group.resize(known.by_group.len().max(index + 1), None);
        *known.by_group[index].get_or_insert_with(|| self.resolve_style(namespace, id))
    }

    fn resolve_style(&self, namespace: Namespace, id: GroupId) -> Style {
        let definition = self.follow_links(namespace, id).1;
        let style = definition.style(self.highlights.has_rgb_screen || self.flag(opt::termguicolors));
        if self.highlights.has_rgb_screen { Style { attributes: definition.gui, ..style } } else { style }
    }

    /// Plain when there is no such group.
    pub fn style_named(&self, name: impl AsRef<[u8]>) -> Style {
        self.highlights.find(name.as_ref()).map(|id| self.style(id)).unwrap_or_default()
    }

    /// The style of a group under a window's namespace or its 'winhighlight'.
    pub fn window_style(&self, window: &Window, id: GroupId) -> Style {
        if let Some(WindowNamespace(Some(namespace))) = window.states.get() {
            return self.style_in_namespace(*namespace, id);
        }
        let replacements = window.options.bytes(opt::winhighlight);
        if replacements.is_empty() {
            return self.style(id);
        }
        let replacement = replacements.rsplit(|&byte| byte == b',').find_map(|pair| {
            let (from, to) = pair.split_once_str(":")?;
            (self.highlights.find(from) == Some(id)).then(|| self.style_named(to))
        });
        replacement.unwrap_or_else(|| self.style(id))
    }
}
