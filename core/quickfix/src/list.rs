//! Entries, lists of them, and the stacks that keep the last few lists.

use tenon_editor::buffers::Changed;
use tenon_editor::ex::Invocation;
use tenon_editor::value::Shared;
use tenon_editor::{BufferId, Editor, Func, Pos, Result, Str, Value, WindowId, error, opt};

#[derive(Clone, Default)]
pub struct Entry {
    pub buffer: Option<BufferId>,
    /// Shown in place of the file's name.
    pub module: Str,
    /// Lines and columns count from 1, and 0 means none.
    pub line: usize,
    pub end_line: usize,
    pub col: usize,
    pub end_col: usize,
    /// Whether `col` is a screen column.
    pub virtual_col: bool,
    pub pattern: Str,
    pub number: i64,
    /// `E`, `W`, `I`, `N` or another letter; 0 for none.
    pub kind: u8,
    pub text: Str,
    pub valid: bool,
    /// Its line was deleted, so that it no longer follows changes.
    pub is_adrift: bool,
    pub user_data: Option<Value>,
}

/// The kind of an entry that opens in the help window.
pub const HELP_KIND: u8 = 1;

impl Entry {
    /// ` error  12`, ` warning`, or nothing.
    pub fn kind_text(&self) -> String {
        let kind = match self.kind.to_ascii_uppercase() {
            b'W' => " warning".into(),
            b'I' => " info".into(),
            b'N' => " note".into(),
            b'E' => " error".into(),
            0 if self.number > 0 => " error".into(),
            0 | HELP_KIND => String::new(),
            _ => format!(" {}", char::from(self.kind)),
        };
        if self.number > 0 { format!("{kind} {:3}", self.number) } else { kind }
    }

    /// `12 col 3-5 error`.
    pub fn place_text(&self) -> String {
        let span = |first: usize, last: usize| {
            if last > 0 && last != first { format!("{first}-{last}") } else { first.to_string() }
        };
        match (self.line, self.col) {
            (0, _) => self.pattern.to_string(),
            (_, 0) => span(self.line, self.end_line) + &self.kind_text(),
            _ => format!("{} col {}{}", span(self.line, self.end_line), span(self.col, self.end_col), self.kind_text()),
        }
    }

    pub fn file_text(&self, ed: &Editor) -> Str {
        let name = || self.buffer.and_then(|id| ed.buffer(id).ok()).map(|buffer| buffer.name()).unwrap_or_default();
        if self.module.is_empty() { name() } else { self.module.clone() }
    }

    /// The message on one line.
    pub fn flat_text(&self) -> Vec<u8> {
        self.text.split(|&byte| byte == b'\n').map(tenon_text::chars::skip_blanks).collect::<Vec<_>>().join(&b' ')
    }
}

#[derive(Clone, Default)]
pub struct List {
    pub id: usize,
    pub title: Str,
    pub entries: Vec<Entry>,
    pub index: usize,
    pub context: Option<Value>,
    pub changedtick: usize,
    pub text_function: Option<Func>,
    pub entered: crate::errorformat::Entered,
}

impl List {
    /// The indexes that `:cnext` and its like stop at: the valid entries, or all when none is.
    pub fn stops(&self) -> Vec<usize> {
        let any_valid = self.entries.iter().any(|entry| entry.valid);
        (0..self.entries.len()).filter(|&index| self.entries[index].valid || !any_valid).collect()
    }

    pub fn add(&mut self, entries: Vec<Entry>) {
        let had_valid = self.entries.iter().any(|entry| entry.valid);
        self.entries.extend(entries);
        self.changedtick += 1;
        if !had_valid && self.index == 0 || self.index >= self.entries.len() {
            self.index = self.stops().first().copied().unwrap_or(0);
        }
    }
}

#[derive(Default)]
pub struct StackData {
    pub lists: Vec<List>,
    pub current: usize,
    /// The buffer of its window.
    pub buffer: Option<BufferId>,
    pub is_local: bool,
}

pub type Stack = Shared<StackData>;

#[derive(Default)]
struct Quickfix {
    stack: Stack,
    last_id: usize,
}

/// A window's location lists. The window that shows them has the same stack.
#[derive(Default)]
pub struct Location(pub Option<Stack>);

/// Marks a buffer that some entry has pointed into.
#[derive(Default)]
struct HasEntries;

pub fn quickfix(ed: &mut Editor) -> Stack {
    ed.state::<Quickfix>().stack.clone()
}

pub fn location(ed: &Editor, window: WindowId) -> Option<Stack> {
    ed.window(window).ok()?.states.get::<Location>()?.0.clone()
}

pub fn location_or_new(ed: &mut Editor, window: WindowId) -> Result<Stack> {
    Ok(ed
        .window_mut(window)?
        .state::<Location>()
        .0
        .get_or_insert_with(|| Stack::new(StackData { is_local: true, ..StackData::default() }))
        .clone())
}

/// The stack that a command acts on, which must exist.
pub fn stack_for(ed: &mut Editor, call: &Invocation) -> Result<Stack> {
    if call.name[0] == b'l' {
        let is_in_use =
            |stack: &Stack| !stack.borrow().lists.is_empty() || crate::window::window_of(ed, stack).is_some();
        location(ed, ed.win().id).filter(is_in_use).ok_or_else(|| error!("E776: No location list"))
    } else {
        Ok(quickfix(ed))
    }
}

/// Starts an empty list after the current one, in place of those that were there.
pub fn push_list(ed: &mut Editor, stack: &Stack, title: Str) {
    let (list, mut stack) = (List { id: new_id(ed), title, ..List::default() }, stack.borrow_mut());
    let (kept, most) = (stack.current + 1, ed.size(if stack.is_local { opt::lhistory } else { opt::chistory }).max(1));
    stack.lists.truncate(kept);
    stack.lists.push(list);
    let excess = stack.lists.len().saturating_sub(most);
    stack.lists.drain(..excess);
    stack.current = stack.lists.len() - 1;
}

/// The buffer for an entry's file.
pub fn buffer_for(ed: &mut Editor, name: &[u8]) -> Result<BufferId> {
    let id = ed.buffer_for(name, false)?;
    watch(ed, id);
    Ok(id)
}

pub fn watch(ed: &mut Editor, id: BufferId) {
    if let Ok(buffer) = ed.buffer_mut(id) {
        buffer.state::<HasEntries>();
    }
}

pub fn follow_change(ed: &mut Editor, changed: &Changed) {
    let watched = || ed.buffer(changed.buffer).is_ok_and(|buffer| buffer.states.get::<HasEntries>().is_some());
    if changed.change.added_lines() == 0 || changed.cause == tenon_editor::buffers::Cause::Load || !watched() {
        return;
    }
    let mut stacks: Vec<Stack> = ed.windows().filter_map(|window| location(ed, window.id)).collect();
    stacks.sort_by_key(Stack::address);
    stacks.dedup_by_key(|stack| stack.address());
    for stack in stacks.into_iter().chain([quickfix(ed)]) {
        let mut stack = stack.borrow_mut();
        for entry in stack
            .lists
            .iter_mut()
            .flat_map(|list| &mut list.entries)
            .filter(|entry| entry.buffer == Some(changed.buffer) && !entry.is_adrift)
        {
            let moved = changed.change.move_mark(Pos::new(entry.line, 0));
            (entry.line, entry.is_adrift) = (moved.map_or(entry.line, |pos| pos.line), moved.is_none());
        }
    }
}

/// A split gets a copy of the location lists.
pub fn copy_to_window(ed: &mut Editor, from: WindowId, to: WindowId) {
    if let Some(old) = location(ed, from)
        && let Ok(new) = location_or_new(ed, to)
    {
        let (old, mut new) = (old.borrow(), new.borrow_mut());
        (new.lists, new.current) = (old.lists.clone(), old.current);
        new.lists.iter_mut().for_each(|list| list.id = new_id(ed));
    }
}

fn new_id(ed: &mut Editor) -> usize {
    let state = ed.state::<Quickfix>();
    state.last_id += 1;
    state.last_id
}
