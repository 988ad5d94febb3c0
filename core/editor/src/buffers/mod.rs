//! Buffers and the buffer list.

mod batch;
mod change;
mod close;
mod line_edits;
mod open;
mod undo;

pub(crate) use batch::Batch;
pub use batch::Ticks;
pub use change::{Cause, ChangeListener, Changed, LinesNotice};
pub use close::{Fate, Saving};
pub use line_edits::LineEdits;
pub use open::Opening;
pub use undo::time_of_day;

use crate::ex::UserCommands;
use crate::extmarks::Extmarks;
use crate::files::glob::glob_to_pattern;
use crate::files::path;
use crate::input::Mappings;
use crate::marks::BufferMarks;
use crate::options::{Settings, opt};
use crate::{Dict, Editor, Result, States, Value, WindowId, bail, error, show};
use std::fmt;
use std::os::unix::fs::MetadataExt;
use tenon_text::chars::CharSet;
use tenon_text::undo::{Seq, UndoTree};
use tenon_text::{Pos, Str, TabStops, Text};

/// The buffer number, from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BufferId(pub usize);

impl From<BufferId> for Value {
    fn from(id: BufferId) -> Value {
        id.0.into()
    }
}

impl fmt::Display for BufferId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// How a window last showed a buffer.
#[derive(Clone)]
pub struct Visit {
    pub window: WindowId,
    pub cursor: Pos,
    pub options: Option<Settings>,
    /// Where `g;` stood in the change list.
    pub change_index: usize,
}

#[derive(Default)]
pub struct Buffer {
    pub id: BufferId,
    /// Relative to the current folder where it can be.
    pub(crate) name: Str,
    pub(crate) full_name: Str,
    pub(crate) text: Text,
    pub loaded: bool,
    pub undo: UndoTree,
    /// The undo state that the file holds.
    pub saved_state: Option<Seq>,
    changedtick: usize,
    /// The edits that did not move the tick, being part of a larger change.
    uncounted_edits: usize,
    /// Whether a script follows each edit by its bytes.
    pub has_byte_listener: bool,
    /// The tick when the buffer was loaded, or a `TextChanged` event was last due.
    pub announced_tick: usize,
    pub marks: BufferMarks,
    pub extmarks: Extmarks,
    pub options: Settings,
    /// Until they were, they follow the global values up to the buffer's first load.
    pub(crate) options_were_set: bool,
    /// 'iskeyword', parsed.
    pub keyword_chars: CharSet,
    pub variables: Dict,
    pub mappings: Mappings,
    pub commands: UserCommands,
    /// Latest last.
    pub visits: Vec<Visit>,
    /// When it was last entered, in seconds since the epoch.
    pub last_used: u64,
    /// The file as it was when it was last read or written.
    pub stamp: Option<crate::files::Stamp>,
    /// Whether it got its name after it was loaded, so that writing could overwrite a file it never read.
    pub renamed: bool,
    /// Whether a script has switched 'modified' on since the file was read.
    pub(crate) declared_modified: bool,
    /// Whether events are running that must not delete it.
    pub(crate) in_use: bool,
    /// While the events of its being hidden or unloaded run, no other window may come to show it.
    pub(crate) is_leaving: bool,
    pub states: States,
}

impl Buffer {
    /// As `bufname()` gives it; empty when it has none.
    pub fn name(&self) -> Str {
        self.name.clone()
    }

    pub fn full_name(&self) -> Str {
        self.full_name.clone()
    }

    /// As status lines and lists show it.
    pub fn display_name(&self) -> Str {
        match self.options.string(opt::buftype).as_bytes() {
            _ if !self.name.is_empty() => path::with_tilde(&self.name),
            b"quickfix" if self.shows_location_list() => "[Location List]".into(),
            b"quickfix" => "[Quickfix List]".into(),
            b"nofile" | b"acwrite" => "[Scratch]".into(),
            b"prompt" => "[Prompt]".into(),
            b"popup" => "[Popup]".into(),
            _ => "[No Name]".into(),
        }
    }

    #[inline]
    pub fn text(&self) -> &Text {
        &self.text
    }

    #[inline]
    pub fn line(&self, line: usize) -> Str {
        self.text.line(line)
    }

    #[inline]
    pub fn line_count(&self) -> usize {
        self.text.line_count()
    }

    pub fn changedtick(&self) -> usize {
        self.changedtick
    }

    /// Unlike the tick, this grows with each edit within a command too.
    #[inline]
    pub fn revision(&self) -> usize {
        self.changedtick + self.uncounted_edits
    }

    pub(crate) fn tick(&mut self) {
        self.set_changedtick(self.changedtick + 1);
    }

    pub(crate) fn set_changedtick(&mut self, tick: usize) {
        self.changedtick = tick;
        // It is the first variable of each buffer.
        self.variables.insert_hinted(b"changedtick", &0.into(), tick.into());
    }

    /// 'vartabstop', or else 'tabstop'.
    pub fn tab_stops(&self) -> TabStops {
        TabStops::parse(self.options.bytes(opt::vartabstop))
            .unwrap_or_else(|| TabStops::every(self.options.size(opt::tabstop)))
    }

    /// Whether the events of closing or entering it are running.
    pub fn is_in_use(&self) -> bool {
        self.in_use
    }

    pub fn is_listed(&self) -> bool {
        self.options.flag(opt::buflisted)
    }

    /// Whether its 'buftype' says that it stands for no file.
    pub fn is_scratch(&self) -> bool {
        !matches!(self.options.string(opt::buftype).as_bytes(), b"" | b"help" | b"acwrite")
    }

    /// Whoever makes a buffer of the type `quickfix` says so in a variable.
    pub fn shows_location_list(&self) -> bool {
        self.variables.contains("quickfix_is_local") && self.options.string(opt::buftype) == "quickfix"
    }

    /// Whether it has changes that would be lost.
    pub fn is_modified(&self) -> bool {
        self.options.flag(opt::modified) && !self.is_scratch()
    }

    pub fn set_modified(&mut self, modified: bool) {
        self.options.store(opt::modified, modified);
        self.modified_was_set();
    }

    pub(crate) fn modified_was_set(&mut self) {
        self.saved_state = (!self.options.flag(opt::modified)).then_some(self.undo.current);
    }

    pub fn state<T: std::any::Any + Default>(&mut self) -> &mut T {
        self.states.get_mut()
    }

    /// How `window` last showed it, or else how any did.
    pub fn visit_of(&self, window: WindowId) -> Option<&Visit> {
        self.visits.iter().find(|visit| visit.window == window).or(self.visits.last())
    }

    /// Where the cursor was when the buffer was last left.
    pub fn last_cursor(&self) -> Pos {
        self.visits.last().map_or(Pos::START, |visit| visit.cursor)
    }

    pub(crate) fn reset_options(&mut self, options: &Settings) {
        self.options = options.clone();
        self.keyword_chars = CharSet::parse(&options.string(opt::iskeyword)).unwrap_or_default();
    }
}

pub fn seconds_since_epoch() -> u64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs())
}

impl Editor {
    #[inline]
    pub fn buffer(&self, id: BufferId) -> Result<&Buffer> {
        self.buffers.get(id.0.wrapping_sub(1)).ok_or_else(|| error!("E86: Buffer {id} does not exist"))
    }

    #[inline]
    pub fn buffer_mut(&mut self, id: BufferId) -> Result<&mut Buffer> {
        self.buffers.get_mut(id.0.wrapping_sub(1)).ok_or_else(|| error!("E86: Buffer {id} does not exist"))
    }

    /// The current buffer.
    #[inline]
    pub fn buf(&self) -> &Buffer {
        self.buffers.get(self.win().buffer.0 - 1).expect("a window's buffer exists")
    }

    #[inline]
    pub fn buf_mut(&mut self) -> &mut Buffer {
        self.buffers.get_mut(self.win().buffer.0 - 1).expect("a window's buffer exists")
    }

    /// In the order of their numbers.
    pub fn buffers(&self) -> impl DoubleEndedIterator<Item = &Buffer> {
        self.buffers.iter()
    }

    /// Before the process ends, which is quicker than freeing each text and undo step.
    pub fn abandon_texts(&mut self) {
        for buffer in self.buffers.iter_mut() {
            std::mem::forget((std::mem::take(&mut buffer.text), std::mem::take(&mut buffer.undo)));
        }
    }

    /// The highest buffer number given out so far.
    pub fn last_buffer_number(&self) -> usize {
        self.buffers.next_index()
    }

    /// Adds an unloaded, listed buffer, with no event.
    pub(crate) fn push_buffer(&mut self) -> BufferId {
        let mut buffer =
            Buffer { id: BufferId(self.buffers.next_index() + 1), saved_state: Some(0), ..Buffer::default() };
        buffer.states = self.states_with_maker();
        buffer.reset_options(&self.options.for_new_buffer);
        buffer.tick();
        buffer.announced_tick = buffer.changedtick;
        let id = buffer.id;
        self.buffers.push(buffer);
        id
    }

    /// The buffer for exactly this file, under whatever name.
    pub fn buffer_named(&self, name: &[u8]) -> Option<BufferId> {
        let full = Some(name).filter(|name| !name.is_empty()).map(path::full_name)?;
        let ignores_case = self.flag(opt::fileignorecase);
        let same_name = self.buffers().find(|buffer| {
            buffer.full_name == full
                || ignores_case && buffer.full_name.eq_ignore_ascii_case(&full)
                || buffer.name == name && buffer.is_scratch()
        });
        same_name.map(|buffer| buffer.id).or_else(|| {
            let identity = |name: &Str| name.as_path().metadata().ok().map(|file| (file.dev(), file.ino()));
            let wanted = identity(&full);
            let is_same = |own: &Str| match wanted {
                Some(_) => identity(own) == wanted,
                None => path::tail(own) == path::tail(&full) && path::real(own.as_path()) == path::real(full.as_path()),
            };
            let mut files = self.buffers().filter(|buffer| buffer.loaded && !buffer.name.is_empty());
            files.find(|buffer| is_same(&buffer.full_name)).map(|buffer| buffer.id)
        })
    }

    /// The buffer that a pattern names, as for `:buffer` and `bufnr()`.
    pub fn find_buffer(&mut self, pattern: &[u8]) -> Result<Option<BufferId>> {
        match pattern {
            b"" | b"%" => return Ok(Some(self.buf().id)),
            b"#" => return Ok(self.win().alternate),
            _ => {}
        }
        if let Some(exact) = self.buffers().find(|buffer| buffer.name == pattern || buffer.full_name == pattern) {
            return Ok(Some(exact.id));
        }
        let source = glob_to_pattern(&path::expand_environment(pattern))?;
        let source = source.strip_prefix(b"^").unwrap_or(&source);
        let source = source.strip_suffix(b"$").unwrap_or(source);
        let compiled = self.pattern(source, self.flag(opt::fileignorecase))?;
        for listed in [true, false] {
            let is_match = |buffer: &&Buffer| {
                [&buffer.name, &buffer.full_name].iter().any(|name| !name.is_empty() && self.matches(&compiled, name))
            };
            let mut found = self.buffers().filter(|buffer| buffer.is_listed() == listed).filter(is_match);
            match (found.next(), found.next()) {
                (Some(_), Some(_)) => bail!("E93: More than one match for {}", show(pattern)),
                (Some(only), None) => return Ok(Some(only.id)),
                _ => {}
            }
        }
        Ok(None)
    }

    /// A `{buf}` argument: a number, where 0 is the alternate buffer, or a pattern.
    pub fn buffer_from(&mut self, value: &Value) -> Option<BufferId> {
        match value {
            Value::Number(0) => self.win().alternate,
            Value::Number(number) => self.buffer(BufferId(*number as usize)).ok().map(|buffer| buffer.id),
            Value::String(name) if *name == "$" => self.buffers().next_back().map(|buffer| buffer.id),
            Value::String(name) => self.find_buffer(name).ok()?,
            _ => None,
        }
    }

    /// The names in the current window's argument list.
    pub fn argument_names(&self) -> Vec<Str> {
        self.win()
            .arguments
            .borrow()
            .iter()
            .map(|argument| self.buffer(argument.buffer).map_or(argument.name.clone(), Buffer::name))
            .collect()
    }
}
