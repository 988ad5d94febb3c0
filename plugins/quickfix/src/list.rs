//! Entries, lists of them, and the stacks that keep the last few lists.

use crate::{errorformat, window};
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, btree_map};
use std::rc::Rc;
use tenon_sdk::{BString, Buffer, ByteSlice, Error, Function, Host, Invocation, Result, Value, Window, bail};

#[derive(Clone, Default)]
pub struct Entry {
    pub buffer: Option<Buffer>,
    /// Shown in place of the file's name.
    pub module: BString,
    /// Lines and columns count from 1, and 0 means none.
    pub line: usize,
    pub end_line: usize,
    pub col: usize,
    pub end_col: usize,
    /// Whether `col` is a screen column.
    pub virtual_col: bool,
    pub pattern: BString,
    pub number: i64,
    /// `E`, `W`, `I`, `N` or another letter; 0 for none.
    pub kind: u8,
    pub text: BString,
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

    /// The message on one line.
    pub fn flat_text(&self) -> BString {
        let lines = self.text.split_str("\n").map(|line| line.trim_start_with(|c| c == ' ' || c == '\t'));
        tenon_sdk::bstr::join(" ", lines).into()
    }
}

/// What the editor has said of buffers during one command, in which many entries share a few files.
#[derive(Default)]
pub struct Buffers {
    /// `None` for one that is gone.
    names: BTreeMap<Buffer, Option<BString>>,
    by_name: HashMap<BString, Buffer>,
    followed: BTreeMap<Buffer, bool>,
}

impl Buffers {
    pub fn name(&mut self, host: &mut Host, buffer: Option<Buffer>) -> Result<Option<&BString>> {
        let Some(buffer) = buffer else { return Ok(None) };
        if let btree_map::Entry::Vacant(place) = self.names.entry(buffer) {
            place.insert(buffer.exists(host)?.then(|| buffer.short_name(host)).transpose()?);
        }
        Ok(self.names[&buffer].as_ref())
    }

    pub fn file_text<'a>(&'a mut self, host: &mut Host, entry: &'a Entry) -> Result<&'a [u8]> {
        if !entry.module.is_empty() {
            return Ok(&entry.module);
        }
        Ok(self.name(host, entry.buffer)?.map_or(&[], |name| name))
    }

    /// The buffer for an entry's file.
    pub fn for_file(&mut self, host: &mut Host, name: &[u8]) -> Result<Buffer> {
        if let Some(known) = self.by_name.get(name.as_bstr()) {
            return Ok(*known);
        }
        let short = if name.starts_with(b"/") { host.call("fnamemodify", (name, ":."))? } else { name.into() };
        let buffer = Buffer(host.call("bufadd", (short,))?.number()?);
        self.follow(host, buffer)?;
        self.by_name.insert(name.into(), buffer);
        Ok(buffer)
    }

    /// Keeps the entries in `buffer` on their lines, and says whether there is such a buffer.
    pub fn follow(&mut self, host: &mut Host, buffer: Buffer) -> Result<bool> {
        if let Some(exists) = self.followed.get(&buffer) {
            return Ok(*exists);
        }
        let exists = host.call("buffer_follow", (buffer,))?.is_truthy();
        self.followed.insert(buffer, exists);
        Ok(exists)
    }
}

#[derive(Clone, Default)]
pub struct List {
    pub id: usize,
    pub title: BString,
    /// Shared, so that a list can be read while the editor is called.
    pub entries: Rc<Vec<Entry>>,
    pub index: usize,
    pub context: Option<Value>,
    pub changedtick: usize,
    pub text_function: Option<Function>,
    pub entered: errorformat::Entered,
}

impl List {
    /// The indexes that `:cnext` and its like stop at: the valid entries, or all when none is.
    pub fn stops(&self, among: std::ops::Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        let any_valid = self.entries.iter().any(|entry| entry.valid);
        among.filter(move |&index| self.entries[index].valid || !any_valid)
    }

    pub fn add(&mut self, entries: Vec<Entry>) {
        let had_valid = self.entries.iter().any(|entry| entry.valid);
        Rc::make_mut(&mut self.entries).extend(entries);
        self.changedtick += 1;
        if !had_valid && self.index == 0 || self.index >= self.entries.len() {
            let first = self.stops(0..self.entries.len()).next();
            self.index = first.unwrap_or(0);
        }
    }
}

#[derive(Default)]
pub struct StackData {
    pub lists: Vec<List>,
    pub current: usize,
    /// The buffer of its window.
    pub buffer: Option<Buffer>,
    /// The window that was last opened to show it.
    pub window: Option<Window>,
    /// The id of the list that the buffer was last filled with, and the buffer's tick then.
    pub shown: Option<(usize, u64)>,
    /// The list's index and title, when its window was last told of them.
    pub marked: Option<(usize, BString)>,
    pub is_local: bool,
}

impl StackData {
    pub fn list(&self) -> Option<&List> {
        self.lists.get(self.current)
    }

    /// The current list, which must have entries.
    pub fn filled_list(&self) -> Result<List> {
        self.list().filter(|list| !list.entries.is_empty()).cloned().ok_or_else(no_errors)
    }

    /// Drops the oldest lists, and says whether the current one was among them.
    fn keep_only(&mut self, most: usize) -> bool {
        let excess = self.lists.len().saturating_sub(most.max(1));
        let loses_current = self.current < excess;
        self.lists.drain(..excess);
        self.current = self.current.saturating_sub(excess);
        loses_current
    }
}

pub type Stack = Rc<RefCell<StackData>>;

#[derive(Default)]
struct Stacks {
    quickfix: Stack,
    /// A window that shows location lists has the same stack as the one that they are for.
    locations: HashMap<Window, Stack>,
    last_id: usize,
}

pub fn no_errors() -> Error {
    Error::new("E42: No Errors")
}

pub fn install(host: &mut Host) -> Result<()> {
    host.hook("window_copied", |host, given| {
        copy_to_window(host, Window(given[0].number()?), Window(given[1].number()?))
    })?;
    host.hook("lines_moved", |host, given| {
        follow_change(host, Buffer(given[0].number()?), given[1].size()..given[2].size(), given[3].number()? as isize);
        Ok(())
    })?;
    for (option, is_local) in [("chistory", false), ("lhistory", true)] {
        host.on_option(option, move |host, _| {
            let stack = if is_local { current_location(host) } else { Some(quickfix(host)) };
            let most = host.option_value(option)?.size();
            match stack {
                Some(stack) if stack.borrow_mut().keep_only(most) => window::refresh(host, &stack),
                _ => Ok(()),
            }
        })?;
    }
    Ok(())
}

pub fn quickfix(host: &Host) -> Stack {
    host.state::<Stacks>().borrow().quickfix.clone()
}

pub fn location(host: &Host, window: Window) -> Option<Stack> {
    host.state::<Stacks>().borrow().locations.get(&window).cloned()
}

/// The window that was opened on a list has none while it shows something else.
pub fn location_in_use(host: &mut Host, window: Window) -> Option<Stack> {
    let stack = location(host, window)?;
    let is_lent = stack.borrow().window == Some(window) && stack.borrow().buffer != window.buffer(host).ok();
    (!is_lent).then_some(stack)
}

fn current_location(host: &mut Host) -> Option<Stack> {
    let window = host.current_window();
    location_in_use(host, window)
}

pub fn has_location(host: &Host, window: Window, stack: &Stack) -> bool {
    location(host, window).is_some_and(|own| Rc::ptr_eq(&own, stack))
}

/// Gives the current window the lists of `stack`, if those are location lists.
pub fn share_with_window(host: &mut Host, stack: &Stack) {
    let window = host.current_window();
    if stack.borrow().is_local {
        host.state::<Stacks>().borrow_mut().locations.insert(window, stack.clone());
    }
}

pub fn forget_location(host: &Host, window: Window) {
    host.state::<Stacks>().borrow_mut().locations.remove(&window);
}

pub fn location_or_new(host: &mut Host, window: Window) -> Stack {
    if location_in_use(host, window).is_none() {
        forget_location(host, window);
    }
    let new = || Stack::new(StackData { is_local: true, ..StackData::default() }.into());
    host.state::<Stacks>().borrow_mut().locations.entry(window).or_insert_with(new).clone()
}

/// The stack that a command acts on, which must exist.
pub fn stack_for(host: &mut Host, call: &Invocation) -> Result<Stack> {
    if !call.name.starts_with('l') {
        return Ok(quickfix(host));
    }
    match current_location(host) {
        Some(stack) if !stack.borrow().lists.is_empty() || window::window_of(host, &stack)?.is_some() => Ok(stack),
        _ => bail!("E776: No location list"),
    }
}

/// Starts an empty list after the current one, in place of those that were there.
pub fn push_list(host: &mut Host, stack: &Stack, title: BString) -> Result<()> {
    let is_local = stack.borrow().is_local;
    let most = host.option_value(if is_local { "lhistory" } else { "chistory" })?.size();
    let (list, mut stack) = (List { id: new_id(host), title, ..List::default() }, stack.borrow_mut());
    let kept = stack.current + 1;
    stack.lists.truncate(kept);
    stack.lists.push(list);
    stack.current = stack.lists.len() - 1;
    stack.keep_only(most);
    Ok(())
}

/// The lines `gone` were deleted, and those after them moved by `shift`.
fn follow_change(host: &Host, buffer: Buffer, gone: std::ops::Range<usize>, shift: isize) {
    let mut stacks: Vec<Stack> = host.state::<Stacks>().borrow().locations.values().cloned().collect();
    stacks.sort_by_key(Rc::as_ptr);
    stacks.dedup_by_key(|stack| Rc::as_ptr(stack));
    let is_concerned =
        |entry: &Entry| entry.buffer == Some(buffer) && !entry.is_adrift && entry.line >= gone.start.min(gone.end);
    for stack in stacks.into_iter().chain([quickfix(host)]) {
        for list in stack.borrow_mut().lists.iter_mut().filter(|list| list.entries.iter().any(is_concerned)) {
            for entry in Rc::make_mut(&mut list.entries).iter_mut().filter(|entry| is_concerned(entry)) {
                entry.is_adrift = gone.contains(&entry.line);
                entry.line = if entry.is_adrift { entry.line } else { entry.line.saturating_add_signed(shift) };
            }
        }
    }
}

/// A split gets a copy of the location lists. Those of closed windows are dropped on the way.
fn copy_to_window(host: &mut Host, from: Window, to: Window) -> Result<()> {
    let windows: Vec<Window> = host.state::<Stacks>().borrow().locations.keys().copied().collect();
    for window in windows {
        if !window.exists(host)? {
            forget_location(host, window);
        }
    }
    if let Some(old) = location(host, from) {
        let new = location_or_new(host, to);
        let (old, mut new) = (old.borrow(), new.borrow_mut());
        (new.lists, new.current) = (old.lists.clone(), old.current);
        new.lists.iter_mut().for_each(|list| list.id = new_id(host));
    }
    Ok(())
}

fn new_id(host: &Host) -> usize {
    let stacks = host.state::<Stacks>();
    stacks.borrow_mut().last_id += 1;
    stacks.borrow().last_id
}
