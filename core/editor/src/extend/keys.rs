//! Default keys: those that a plugin gives a meaning as if they were built in.
//!
//! They lie below all mappings, so `:mapclear` leaves them, and `:normal!` and `:noremap` reach them.

use crate::input::MapModes;
use crate::keys::{Key, to_notation};
use crate::owner::{Context, Slot};
use crate::{Editor, Error, Func, Result, Str, bail, dict, show};
use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone)]
pub enum KeyAction {
    /// An Ex command, in which `<count>` stands for the count or for nothing.
    Command(Str),
    /// Called with a dictionary of `count`, which is 0 for none, and `keys`.
    Func(Func),
}

pub struct DefaultKey {
    pub keys: Vec<Key>,
    pub action: KeyAction,
    /// Whether an error is only a beep.
    pub quiet: bool,
    pub doc: &'static str,
    pub context: Context,
}

pub enum Lookup {
    Whole(Rc<DefaultKey>),
    /// More keys have to follow.
    Start,
    Nothing,
}

/// By mode and first key.
#[derive(Default)]
pub struct DefaultKeys(FxHashMap<(MapModes, Key), Vec<Rc<DefaultKey>>>);

impl DefaultKeys {
    /// The modes that can have them.
    pub const MODES: MapModes =
        MapModes::NORMAL.union(MapModes::VISUAL).union(MapModes::OPERATOR).union(MapModes::INSERT);

    #[inline]
    pub fn find(&self, mode: MapModes, typed: &[Key]) -> Lookup {
        let Some(candidates) = typed.first().and_then(|&first| self.0.get(&(mode, first))) else {
            return Lookup::Nothing;
        };
        match candidates.iter().find(|candidate| candidate.keys == typed) {
            Some(whole) => Lookup::Whole(whole.clone()),
            None if candidates.iter().any(|candidate| candidate.keys.starts_with(typed)) => Lookup::Start,
            None => Lookup::Nothing,
        }
    }

    pub fn get(&self, mode: MapModes, typed: &[Key]) -> Option<Rc<DefaultKey>> {
        if let Lookup::Whole(found) = self.find(mode, typed) { Some(found) } else { None }
    }

    pub fn all(&self) -> impl Iterator<Item = (MapModes, &DefaultKey)> {
        self.0.iter().flat_map(|((mode, _), keys)| keys.iter().map(|key| (*mode, key.as_ref())))
    }
}

impl DefaultKey {
    pub fn run(&self, ed: &mut Editor, count: Option<usize>) -> Result<()> {
        let run = |ed: &mut Editor| match &self.action {
            KeyAction::Command(template) => {
                ed.execute(template.replace("<count>", count.map(|count| count.to_string()).unwrap_or_default()))
            }
            KeyAction::Func(func) => {
                let details = dict! { "count" => count.unwrap_or(0), "keys" => Str::from(to_notation(&self.keys, "")) };
                func.call(ed, &[details.into()]).map(drop)
            }
        };
        ed.with_context(self.context, |ed| match self.quiet {
            true => ed.catching(run).map_err(|error| if error.unwinds() { error } else { Error::failed() }),
            false => run(ed),
        })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct KeySlot(MapModes, Vec<Key>);

impl Slot for KeySlot {
    type State = Option<Rc<DefaultKey>>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.default_keys.get(self.0, &self.1)
    }

    fn write(&self, ed: &mut Editor, key: Self::State) {
        let candidates = ed.default_keys.0.entry((self.0, self.1[0])).or_default();
        candidates.retain(|candidate| candidate.keys != self.1);
        candidates.extend(key);
    }

    fn describe(&self) -> String {
        format!("default key {} {}", self.0.letters(), Str::from(to_notation(&self.1, "")))
    }
}

impl Editor {
    /// `modes` has letters of `nxoi`.
    pub fn add_default_key(&mut self, modes: &[u8], key: DefaultKey) -> Result<()> {
        let Some(modes) = MapModes::parse(modes).filter(|modes| DefaultKeys::MODES.contains(*modes)) else {
            bail!("E475: The modes of a default key are n, x, o and i, not '{}'", show(modes));
        };
        if key.keys.is_empty() {
            bail!("E475: A default key needs a key");
        }
        let key = Rc::new(key);
        modes.iter().for_each(|mode| self.register(KeySlot(mode, key.keys.clone()), Some(key.clone())));
        Ok(())
    }
}
