//! `listener_add()`: callbacks that hear of a buffer's changes in batches.

use super::{existing_buffer, numbered};
use std::collections::BTreeMap;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::extmarks::Redraw;
use tenon_editor::files::Moment;

use tenon_editor::{Args, BufferId, Builtin, Editor, Func, Result, Value, bail, dict};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=3, add, "listener_add({callback} [, {buf} [, {options}]]): calls it with a buffer's changes.")
        .types("(any, string|number, bool|dict): number")
        .method_base(1)
        .restricted(),
    Builtin::new(1..=1, remove, "listener_remove({id}): removes a listener, and says whether there was one.")
        .types("(number): number")
        .restricted(),
    Builtin::new(0..=1, flush_function, "listener_flush([{buf}]): reports the changes that are held back.")
        .types("(string|number): void")
        .restricted(),
];

/// More changes than this are reported without waiting for a redraw.
const MOST_HELD: usize = 10_000;
/// Nor is more text than this held back, in bytes.
const MOST_HELD_TEXT: usize = 4 << 20;

#[derive(Clone)]
struct Listener {
    buffer: BufferId,
    callback: Func,
    is_unbuffered: bool,
    wants_text: bool,
}

#[derive(Clone)]
struct LineChange {
    line: usize,
    /// The first line below the change, before it was made.
    end: usize,
    added: isize,
    col: usize,
    /// The lines that it left, if a listener wants them.
    text: Option<Value>,
}

#[derive(Default)]
struct Listeners {
    held: BTreeMap<BufferId, Vec<LineChange>>,
    held_text: usize,
    is_reporting: bool,
}

impl numbered::Item for Listener {
    const KIND: &'static str = "change listener";
}

fn add(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = existing_buffer(ed, args.get(1).unwrap_or(&"%".into()))?;
    if ed.state::<Listeners>().is_reporting {
        bail!("E1569: Cannot use listener_add in a listener callback");
    }
    let options = args.dict(2).or_else(|_| args.flag(2).map(|flag| dict! { "unbuffered" => flag }))?;
    let (is_unbuffered, wants_text) = (options.flag("unbuffered"), options.flag("text"));
    let listener = Listener { buffer, callback: ed.to_func(&args[0])?, is_unbuffered, wants_text };
    flush(ed, buffer)?;
    let id = numbered::add(ed, listener);
    if id == 1 {
        ed.before_lines_move = Some(flush_if_moved);
        ed.change_listeners.push(note_change);
        ed.watch_redraws(flush_all);
        ed.file_listeners.push(forget_unloaded);
    }

    Ok(id.into())
}

fn remove(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::flag(numbered::remove::<Listener>(ed, args.number(0)?)))
}

fn flush_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = existing_buffer(ed, args.first().unwrap_or(&"%".into()))?;
    flush(ed, buffer).map(|()| 0.into())
}

fn forget_unloaded(ed: &mut Editor, buffer: BufferId, moment: Moment) -> Result<()> {
    if moment == Moment::Unloading {
        numbered::remove_where(ed, |listener: &Listener| listener.buffer == buffer);
    }
    Ok(())
}

fn note_change(ed: &mut Editor, changed: &Changed<'_>) {
    if changed.cause != Cause::Load
        && let Err(error) = hold(ed, changed)
    {
        ed.show_error(&error);
    }
}

fn hold(ed: &mut Editor, changed: &Changed<'_>) -> Result<()> {
    let (buffer, change) = (changed.buffer, changed.change);
    let own = numbered::all::<Listener>(ed).filter(|listener| listener.buffer == buffer);
    let Some(wants_text) = own.map(|listener| listener.wants_text).max() else { return Ok(()) };
    let (line, lines) = (change.start.line, ed.buffer(buffer)?.text());
    let left = line..(line + change.new_lines()).min(lines.line_count() + 1);
    let size = if wants_text { lines.lines(left.clone()).map(|line| line.len()).sum() } else { 0 };
    let text = wants_text.then(|| Value::list(lines.lines(left)));
    let (end, added) = (line + change.old_lines(), change.added_lines());
    let change = LineChange { line, end, added, col: change.start.col + 1, text };
    // Undo has given no notice.
    if added != 0 {
        flush_if_moved(ed, buffer, line)?;
    }
    if ed.state::<Listeners>().held.get(&buffer).is_some_and(|held| held.len() >= MOST_HELD) {
        flush(ed, buffer)?;
    }
    ed.state::<Listeners>().held.entry(buffer).or_default().push(change.clone());
    ed.state::<Listeners>().held_text += size;
    report(ed, buffer, &[change], true)?;
    if ed.state::<Listeners>().held_text > MOST_HELD_TEXT { flush(ed, buffer) } else { Ok(()) }
}

/// Reports the changes whose line numbers would mean nothing once the lines from `line` on have moved.
fn flush_if_moved(ed: &mut Editor, buffer: BufferId, line: usize) -> Result<()> {
    let held = ed.state::<Listeners>().held.get(&buffer).map_or(&[][..], Vec::as_slice);
    if held.iter().any(|earlier| earlier.end >= line) { flush(ed, buffer) } else { Ok(()) }
}

fn flush_all(ed: &mut Editor, moment: Redraw) {
    let buffers: Vec<BufferId> = ed.state::<Listeners>().held.keys().copied().collect();
    for buffer in buffers.into_iter().filter(|_| moment == Redraw::Start) {
        if let Err(error) = flush(ed, buffer) {
            ed.show_error(&error);
        }
    }
}

fn flush(ed: &mut Editor, buffer: BufferId) -> Result<()> {
    ed.state::<Listeners>().held_text = 0;
    let held = ed.state::<Listeners>().held.remove(&buffer).filter(|_| ed.buffer(buffer).is_ok());
    held.map_or(Ok(()), |changes| ed.with_text_lock(|ed| report(ed, buffer, &changes, false)))
}

fn describe(change: &LineChange) -> Value {
    let entry = dict! { "lnum" => change.line, "end" => change.end, "added" => change.added, "col" => change.col };
    entry.borrow_mut().entries.extend(change.text.clone().map(|text| ("text".into(), text)));
    entry.into()
}

fn report(ed: &mut Editor, buffer: BufferId, changes: &[LineChange], unbuffered: bool) -> Result<()> {
    let all = numbered::all::<Listener>(ed).rev();
    let listeners: Vec<_> =
        all.filter(|own| own.buffer == buffer && own.is_unbuffered == unbuffered).cloned().collect();
    let details = Value::list(changes.iter().map(describe));
    details.set_locked(3, true)?;
    let args = [
        buffer.into(),
        changes.iter().map(|change| change.line).min().unwrap_or(1).into(),
        changes.iter().map(|change| change.end).max().unwrap_or(1).into(),
        changes.iter().map(|change| change.added).sum::<isize>().into(),
        details,
    ];
    let outer = std::mem::replace(&mut ed.state::<Listeners>().is_reporting, true);
    let result = listeners.iter().try_for_each(|listener| listener.callback.call(ed, &args).map(drop));
    ed.state::<Listeners>().is_reporting = outer;
    result
}
