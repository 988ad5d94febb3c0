//! Moving through a list.

use crate::list::{self, Entry, HELP_KIND, List, Stack, no_errors, stack_for};
use crate::{errorformat, placement, window};
use tenon_sdk::{ByteSlice, Error, Host, Invocation, Result, Ruler, Window, bail, dict};

pub fn install(host: &mut Host) -> Result<()> {
    let counted_or = |call: &Invocation, usual: usize| call.count.map_or(usual, |number| number.saturating_sub(1));
    host.implement_commands("cc ll", move |host, call| pick(host, call, |list| Ok(counted_or(call, list.index))))?;
    host.implement_commands("cfirst lfirst crewind lrewind", move |host, call| {
        pick(host, call, |_| Ok(counted_or(call, 0)))
    })?;
    host.implement_commands("clast llast", move |host, call| pick(host, call, |_| Ok(counted_or(call, usize::MAX))))?;
    host.implement_commands("cnext lnext cnfile lnfile", |host, call| step(host, call, true))?;
    host.implement_commands("cprevious lprevious cNext lNext cpfile lpfile cNfile lNfile", |host, call| {
        step(host, call, false)
    })?;
    host.implement_commands("cabove labove cbefore lbefore", |host, call| step_from_cursor(host, call, false))?;
    host.implement_commands("cbelow lbelow cafter lafter", |host, call| step_from_cursor(host, call, true))?;
    host.implement_commands("cdo ldo cfdo lfdo", each)?;
    host.implement_function("quickfix#enter", |host, _| enter(host))
}

/// What to do about a window that holds on to its buffer.
#[derive(Clone, Copy, PartialEq)]
pub enum Held {
    Refuse,
    /// A window with 'winfixbuf' is left for another. Not for a location list, which belongs to its window.
    GoElsewhere,
    Force,
}

impl Held {
    pub fn unless_forced(self, call: &Invocation) -> Held {
        if call.bang { Held::Force } else { self }
    }
}

/// Enter in the window of a list.
fn enter(host: &mut Host) -> Result<()> {
    let (window, is_local) = (host.current_window(), host.call("win_gettype", ())?.bytes() == "loclist");
    let stack = if is_local { list::location(host, window).ok_or_else(no_errors)? } else { list::quickfix(host) };
    let count = stack.borrow().filled_list()?.entries.len();
    let line = window.cursor(host)?.line;
    go(host, &stack, line.min(count) - 1, Held::GoElsewhere)
}

/// Goes to the entry that `choose` names.
fn pick(host: &mut Host, call: &Invocation, choose: impl FnOnce(&List) -> Result<usize>) -> Result<()> {
    let stack = stack_for(host, call).map_err(|error| if call.name == "ll" { no_errors() } else { error })?;
    let index = stack.borrow().filled_list().and_then(|list| Ok(choose(&list)?.min(list.entries.len() - 1)))?;
    go(host, &stack, index, Held::GoElsewhere.unless_forced(call))
}

/// The `count`th of `candidates`, or the last when there are fewer.
fn counted(candidates: impl Iterator<Item = usize>, call: &Invocation) -> Result<usize> {
    candidates.take(call.count.unwrap_or(1).max(1)).last().ok_or_else(|| Error::new("E553: No more items"))
}

fn step(host: &mut Host, call: &Invocation, forward: bool) -> Result<()> {
    pick(host, call, |list| {
        let mut file = list.entries[list.index].buffer;
        let is_step = |index: &usize| {
            let buffer = list.entries[*index].buffer;
            !call.name.ends_with("file") || std::mem::replace(&mut file, buffer) != buffer
        };
        match forward {
            true => counted(list.stops(list.index + 1..list.entries.len()).filter(is_step), call),
            false => counted(list.stops(0..list.index).rev().filter(is_step), call),
        }
    })
}

fn step_from_cursor(host: &mut Host, call: &Invocation, forward: bool) -> Result<()> {
    let by_lines = call.name.ends_with("above") || call.name.ends_with("below");
    let (buffer, cursor) = (host.current_buffer(), Window::CURRENT.cursor(host)?);
    pick(host, call, |list| {
        let place = |line: usize, col: usize| (line, if by_lines { 0 } else { col.max(1) });
        let place_of = |index: usize| place(list.entries[index].line, list.entries[index].col);
        let is_here = |index: &usize| list.entries[*index].buffer == Some(buffer);
        let mut stops: Vec<usize> = list.stops(0..list.entries.len()).filter(is_here).collect();
        if stops.is_empty() {
            return Err(no_errors());
        }
        let cursor = place(cursor.line, cursor.column + 1);
        stops.retain(|&index| place_of(index) != cursor && (place_of(index) > cursor) == forward);
        stops.dedup_by_key(|index| place_of(*index));
        if !forward {
            stops.reverse();
        }
        counted(stops.into_iter(), call)
    })
}

/// The byte of `line` that covers a screen column, as a compiler counts those.
fn byte_at_column(host: &mut Host, line: &[u8], column: usize) -> Result<usize> {
    let (mut ruler, mut width) = (Ruler::every(errorformat::TAB_WIDTH), 0);
    for (start, end, _) in line.char_indices() {
        width = ruler.advance(host, width, &line[start..end])?;
        if width >= column {
            return Ok(start);
        }
    }
    Ok(line.len())
}

fn place_cursor(host: &mut Host, entry: &Entry) -> Result<()> {
    let (buffer, mut line) = (host.current_buffer(), Window::CURRENT.cursor(host)?.line);
    line = if entry.line > 0 { entry.line } else { line }.min(buffer.line_count(host)?);
    if !entry.pattern.is_empty() {
        host.call("cursor", (1, 1))?;
        line = Some(host.call("search", (&entry.pattern, "cnW")).map_or(0, |found| found.size()))
            .filter(|&n| n > 0)
            .unwrap_or(line);
    }
    let text = buffer.line(host, line)?.to_owned();
    let byte = match entry.col {
        0 => text.iter().take_while(|byte| b" \t".contains(byte)).count(),
        column if entry.virtual_col => byte_at_column(host, &text, column)?,
        col => col - 1,
    };
    host.call("cursor", (line, byte.min(text.len().saturating_sub(1)) + 1))?;
    host.call("fold_reveal", ("quickfix",)).map(drop)
}

fn show_file(host: &mut Host, stack: &Stack, entry: &Entry, held: Held) -> Result<()> {
    let Some(buffer) = entry.buffer else { return Ok(()) };
    let version = || stack.borrow().list().map(|list| (list.id, list.changedtick));
    let (before, is_local, is_help) = (version(), stack.borrow().is_local, entry.kind == HELP_KIND);
    if !buffer.exists(host)? {
        bail!("E92: Buffer {} not found", buffer.0);
    }
    if is_help {
        placement::go_to_help_window(host, stack)?;
    } else {
        placement::go_to_usable_window(host, stack, buffer)?;
    }
    let window = host.current_window();
    let (force, elsewhere) = (held == Held::Force, held == Held::GoElsewhere && !is_local);
    let switched = host
        .call("buffer_visit", (buffer, dict! { "force" => force, "unlisted" => is_help, "elsewhere" => elsewhere }));
    if is_local && !window.exists(host)? {
        bail!("E924: Current window was closed");
    }
    switched?;
    match (version() == before, is_local) {
        (true, _) => {}
        (false, true) => bail!("E926: Current location list was changed"),
        (false, false) => bail!("E925: Current quickfix list was changed"),
    }
    if is_help {
        host.call("help#prepare", ())?;
    }
    place_cursor(host, entry)
}

pub fn go(host: &mut Host, stack: &Stack, index: usize, held: Held) -> Result<()> {
    let current = stack.borrow().current;
    let found = stack.borrow().list().and_then(|list| Some((list.entries.get(index)?.clone(), list.entries.len())));
    let Some((entry, count)) = found else { return Ok(()) };
    let place =
        |host: &mut Host| Ok::<_, tenon_sdk::Error>((host.current_buffer(), Window::CURRENT.cursor(host)?.line));
    let before = place(host)?;
    show_file(host, stack, &entry, held)?;
    if let Some(list) = stack.borrow_mut().lists.get_mut(current) {
        list.index = index;
    }
    if !window::show_current(host, stack)? || entry.buffer.is_none() {
        let deleted = if entry.is_adrift { " (line deleted)" } else { "" };
        let text = format!("({} of {count}){deleted}{}: {}", index + 1, entry.kind_text(), entry.flat_text());
        // Asking for the same entry again is the way to see all of its text.
        if place(host)? == before {
            host.message(text.replace('\t', "^I"))?;
        } else {
            host.call("echo_short", (text,))?;
        }
    }
    Ok(())
}

fn each(host: &mut Host, call: &Invocation) -> Result<()> {
    let Ok(stack) = stack_for(host, call) else { return Ok(()) };
    let entries = stack.borrow().list().map(|list| list.entries.clone()).unwrap_or_default();
    let mut stops: Vec<usize> = (0..entries.len()).filter(|&index| entries[index].valid).collect();
    if call.name.ends_with("fdo") {
        stops.dedup_by_key(|index| entries[*index].buffer);
    }
    drop(entries);
    let range = if call.count.is_none() { 1..=usize::MAX } else { call.range.clone() };
    for (_, index) in (1..).zip(stops).filter(|(number, _)| range.contains(number)) {
        go(host, &stack, index, Held::GoElsewhere.unless_forced(call))?;
        call.execute(host, &call.arguments)?;
    }
    Ok(())
}
