//! Autocommands and their groups.

mod event;
mod fire;

pub use event::Event;
pub use fire::{Audience, DetectedFiletype, Occasion, Running};

use crate::files::glob::glob_to_pattern;
use crate::owner::{Context, Epoch, Slot};
use crate::{BufferId, Editor, Func, Result, bail, show};
use std::rc::Rc;
use tenon_text::Str;

/// Counts from 1; 0 is the default group.
pub type GroupId = usize;

#[derive(Clone)]
pub enum Action {
    Command(Str),
    /// Called with Neovim's dictionary of `id`, `event`, `group`, `match`, `buf`, `file` and `data`.
    /// Returning `v:true` removes the autocommand.
    Func(Func),
}

/// What an autocommand applies to.
#[derive(Clone, PartialEq, Eq)]
pub enum Subject {
    Buffer(BufferId),
    /// A file pattern as written, and as a Vim pattern.
    Glob(Str, Str),
}

impl Subject {
    /// As a listing shows it.
    pub fn text(&self) -> Str {
        match self {
            Subject::Buffer(buffer) => format!("<buffer={}>", buffer.0).into(),
            Subject::Glob(written, _) => written.clone(),
        }
    }
}

#[derive(Clone)]
pub struct Autocmd {
    /// From [`Autocmds::new_id`]. All that one call defines share it.
    pub id: usize,
    pub event: Event,
    pub group: GroupId,
    pub subject: Subject,
    pub action: Action,
    pub once: bool,
    pub nested: bool,
    pub description: Str,
    pub context: Context,
}

/// In the load order, then in the order of definition.
type Place = (Epoch, usize);
type Entry = (Place, Rc<Autocmd>);

#[derive(Default)]
pub struct Autocmds {
    /// As long as the last event that has had an autocommand needs.
    by_event: Vec<Vec<Entry>>,
    /// `None` for one that was deleted.
    groups: Vec<Option<Str>>,
    last_number: usize,
    /// The group of `:augroup`.
    pub current_group: GroupId,
    /// Innermost last.
    pub running: Vec<Running>,
    /// Above 0 under `:noautocmd`.
    pub(crate) blocked: u32,
    /// Whether 'filetype' was set during the autocommands now running.
    pub did_filetype: bool,
    /// How often 'filetype' has been set.
    pub filetypes_set: u64,
    /// Whether `VimEnter` has been sent.
    pub has_entered: bool,
    /// Where the cursor was when `CursorMoved` was last due.
    pub announced_cursor: Option<(crate::WindowId, crate::Pos)>,
    pub audience: Option<Audience>,
}

impl Autocmds {
    #[inline]
    fn entries(&self, event: Event) -> &[Entry] {
        self.by_event.get(event.index()).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub fn has(&self, event: Event) -> bool {
        !self.entries(event).is_empty()
    }

    pub fn of(&self, event: Event) -> impl Iterator<Item = &Rc<Autocmd>> {
        self.entries(event).iter().map(|(_, autocmd)| autocmd)
    }

    pub fn all(&self) -> impl Iterator<Item = &Rc<Autocmd>> {
        self.by_event.iter().flatten().map(|(_, autocmd)| autocmd)
    }

    pub fn new_id(&mut self) -> usize {
        self.last_number += 1;
        self.last_number
    }

    pub fn find_group(&self, name: &[u8]) -> Option<GroupId> {
        self.groups.iter().position(|group| group.as_deref() == Some(name)).map(|index| index + 1)
    }

    pub fn group_name(&self, group: GroupId) -> Option<&Str> {
        self.groups.get(group.checked_sub(1)?)?.as_ref()
    }

    pub fn group_names(&self) -> impl Iterator<Item = &Str> {
        self.groups.iter().flatten()
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct AutocmdSlot(Event, Place);

impl Slot for AutocmdSlot {
    type State = Option<Rc<Autocmd>>;

    fn read(&self, ed: &Editor) -> Self::State {
        let entries = ed.autocmds.entries(self.0);
        Some(entries[entries.binary_search_by_key(&self.1, |entry| entry.0).ok()?].1.clone())
    }

    fn write(&self, ed: &mut Editor, autocmd: Self::State) {
        let by_event = &mut ed.autocmds.by_event;
        by_event.resize(by_event.len().max(self.0.index() + 1), Vec::new());
        let entries = &mut by_event[self.0.index()];
        let place = entries.binary_search_by_key(&self.1, |entry| entry.0).map_or_else(|at| at..at, |at| at..at + 1);
        entries.splice(place, autocmd.map(|autocmd| (self.1, autocmd)));
    }

    fn describe(&self) -> String {
        format!("autocommand {}", self.0.name())
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct GroupSlot(GroupId);

impl Slot for GroupSlot {
    type State = Option<Str>;
    const IS_CONTAINER: bool = true;

    fn read(&self, ed: &Editor) -> Option<Str> {
        ed.autocmds.group_name(self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, name: Option<Str>) {
        let in_use = || ed.autocmds.all().any(|autocmd| autocmd.group == self.0);
        if name.is_some() || !in_use() {
            ed.autocmds.groups[self.0 - 1] = name;
        }
    }

    fn describe(&self) -> String {
        "autocommand group".into()
    }
}

impl Editor {
    /// The group of that name, made if need be.
    pub fn autocmd_group(&mut self, name: &[u8]) -> GroupId {
        self.autocmds.find_group(name).unwrap_or_else(|| {
            let groups = &mut self.autocmds.groups;
            let group = groups.iter().position(Option::is_none).unwrap_or(groups.len()) + 1;
            groups.resize(groups.len().max(group), None);
            self.register(GroupSlot(group), Some(name.into()));
            group
        })
    }

    /// Its autocommands stay, and can no longer be named.
    pub fn forget_autocmd_group(&mut self, group: GroupId) {
        self.register(GroupSlot(group), Some("--Deleted--".into()));
    }

    /// With its autocommands.
    pub fn delete_autocmd_group(&mut self, group: GroupId) {
        if self.autocmds.group_name(group).is_some() {
            self.remove_autocmds(|autocmd| autocmd.group == group);
            self.register(GroupSlot(group), None);
        }
    }

    /// The subjects in a comma list of file patterns and `<buffer>` forms.
    pub fn autocmd_subjects(&self, patterns: &[u8]) -> Result<Vec<Subject>> {
        let (mut depth, mut escaped) = (0, false);
        let parts = patterns.split(|&byte| {
            depth += i32::from(byte == b'{') - i32::from(byte == b'}');
            let separates = byte == b',' && depth <= 0 && !escaped;
            escaped = byte == b'\\';
            separates
        });
        parts.filter(|part| !part.is_empty()).map(|part| self.autocmd_subject(part)).collect()
    }

    fn autocmd_subject(&self, pattern: &[u8]) -> Result<Subject> {
        let buffer = match pattern.strip_prefix(b"<buffer").and_then(|rest| rest.strip_suffix(b">")) {
            Some(b"") => self.buf().id,
            Some(b"=abuf") => self.autocmds.running.last().map_or(self.buf().id, |running| running.buffer),
            Some([b'=', number @ ..]) => BufferId(crate::value::parse_number(number).0 as usize),
            _ => {
                let expanded = crate::files::path::expand_environment(pattern);
                let source = glob_to_pattern(&expanded)?;
                if expanded.contains(&b'\\') {
                    tenon_pattern::Pattern::new(
                        &source,
                        tenon_pattern::Syntax { magic: true, ignore_case: false },
                        b"",
                    )?;
                }
                return Ok(Subject::Glob(expanded.into(), source.into()));
            }
        };
        if self.buffer(buffer).is_err() {
            bail!("E680: {}: invalid buffer number", show(pattern));
        }
        Ok(Subject::Buffer(buffer))
    }

    pub fn add_autocmd(&mut self, mut autocmd: Autocmd) {
        autocmd.context.owner = self.author().unwrap_or(autocmd.context.owner);
        // The first to listen does not hear of what came before it.
        if !self.starting && !self.autocmds.has(autocmd.event) && self.ledger.loading() == crate::owner::Owner::USER {
            match autocmd.event {
                Event::CursorMoved => self.autocmds.announced_cursor = Some((self.win().id, self.cursor())),
                Event::TextChanged => self.buf_mut().announced_tick = self.buf().changedtick(),
                _ => {}
            }
        }
        let slot = AutocmdSlot(autocmd.event, (self.ledger.epoch(), self.autocmds.new_id()));
        self.register(slot, Some(Rc::new(autocmd)));
    }

    pub fn remove_autocmds(&mut self, doomed: impl Fn(&Autocmd) -> bool) {
        let entries = self.autocmds.by_event.iter().flatten().filter(|(_, autocmd)| doomed(autocmd));
        let entries: Vec<Entry> = entries.cloned().collect();
        for (number, autocmd) in entries {
            let slot = AutocmdSlot(autocmd.event, number);
            if autocmd.context.owner == self.context.owner {
                self.forget_autocmd(slot)
            } else {
                self.register(slot, None)
            }
        }
    }

    fn forget_autocmd(&mut self, slot: AutocmdSlot) {
        slot.write(self, None);
        self.release(slot);
    }
}
