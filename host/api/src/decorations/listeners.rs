//! `listener_add()`: callbacks that hear of a buffer's changes in batches.

use super::existing_buffer;
use std::collections::BTreeMap;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::owner::Slot;
use tenon_editor::{Args, BufferId, Builtin, Editor, Func, Result, Value, dict};
use tenon_events::timer;

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=3, add, "listener_add({callback} [, {buf} [, {unbuffered}]]): calls it with a buffer's changes."),
    Builtin::new(1..=1, remove, "listener_remove({id}): removes a listener, and says whether there was one."),
    Builtin::new(0..=1, flush_function, "listener_flush([{buf}]): reports the changes that are held back."),
];

#[derive(Clone)]
struct Listener {
    buffer: BufferId,
    callback: Func,
    is_unbuffered: bool,
}

#[derive(Clone, Copy)]
struct LineChange {
    line: usize,
    /// The first line below the change, before it was made.
    end: usize,
    added: isize,
    col: usize,
}

#[derive(Default)]
struct Listeners {
    all: BTreeMap<i64, Listener>,
    last_id: i64,
    held: BTreeMap<BufferId, Vec<LineChange>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ListenerSlot(i64);

impl Slot for ListenerSlot {
    type State = Option<Listener>;

    fn read(&self, ed: &Editor) -> Option<Listener> {
        ed.states.get::<Listeners>()?.all.get(&self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, listener: Option<Listener>) {
        let all = &mut ed.state::<Listeners>().all;
        match listener {
            Some(listener) => all.insert(self.0, listener),
            None => all.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("change listener {}", self.0)
    }
}

fn add(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = existing_buffer(ed, args.get(1).unwrap_or(&"%".into()))?;
    let listener = Listener { buffer, callback: ed.to_func(&args[0])?, is_unbuffered: args.flag(2)? };
    flush(ed, buffer)?;
    ed.state::<Listeners>().last_id += 1;
    let id = ed.state::<Listeners>().last_id;
    if id == 1 {
        ed.change_listeners.push(note_change);
    }
    ed.register(ListenerSlot(id), Some(listener));
    Ok(id.into())
}

fn remove(ed: &mut Editor, args: Args) -> Result<Value> {
    let slot = ListenerSlot(args.number(0)?);
    let existed = slot.read(ed).is_some();
    slot.write(ed, None);
    ed.release(slot);
    Ok(Value::flag(existed))
}

fn flush_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = existing_buffer(ed, args.first().unwrap_or(&"%".into()))?;
    flush(ed, buffer).map(|()| 0.into())
}

fn note_change(ed: &mut Editor, changed: &Changed<'_>) {
    let (buffer, change) = (changed.buffer, changed.change);
    if changed.cause == Cause::Load || !ed.state::<Listeners>().all.values().any(|listener| listener.buffer == buffer) {
        return;
    }
    let line = change.start.line;
    let change =
        LineChange { line, end: line + change.old_lines(), added: change.added_lines(), col: change.start.col + 1 };
    let held = ed.state::<Listeners>().held.entry(buffer).or_default();
    held.push(change);
    if held.len() == 1 {
        ed.as_user(|ed| timer::schedule(ed, move |ed| flush(ed, buffer)));
    }
    if let Err(error) = report(ed, buffer, &[change], true) {
        ed.show_error(&error);
    }
}

fn flush(ed: &mut Editor, buffer: BufferId) -> Result<()> {
    let held = ed.state::<Listeners>().held.remove(&buffer);
    held.map_or(Ok(()), |changes| ed.with_text_lock(|ed| report(ed, buffer, &changes, false)))
}

fn report(ed: &mut Editor, buffer: BufferId, changes: &[LineChange], unbuffered: bool) -> Result<()> {
    let all = ed.state::<Listeners>().all.values().rev();
    let listeners: Vec<_> =
        all.filter(|own| own.buffer == buffer && own.is_unbuffered == unbuffered).cloned().collect();
    let describe = |change: &LineChange| dict! { "lnum" => change.line, "end" => change.end, "added" => change.added, "col" => change.col };
    let args = [
        buffer.into(),
        changes.iter().map(|change| change.line).min().unwrap_or(1).into(),
        changes.iter().map(|change| change.end).max().unwrap_or(1).into(),
        changes.iter().map(|change| change.added).sum::<isize>().into(),
        Value::list(changes.iter().map(describe)),
    ];
    listeners.iter().try_for_each(|listener| listener.callback.call(ed, &args).map(drop))
}
