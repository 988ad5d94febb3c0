//! `nvim_buf_attach()`: callbacks for the changes to a buffer.

use super::args::{ApiArgs, ApiOptions, buffer_handle, row};
use super::text::api_lines;
use std::collections::BTreeMap;
use std::rc::Rc;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::files::Moment;
use tenon_editor::owner::Slot;
use tenon_editor::{Args, BufferId, Builtin, Editor, Func, Pos, Result, Value};
use tenon_rpc::Handle;
use tenon_text::{Change, Shape, Text};

pub const ROWS: &[Builtin] = &[
    row!(
        3,
        attach,
        "nvim_buf_attach({buffer}, {send_buffer}, {opts}): calls `on_lines` and `on_bytes` after each change, until one \
         returns true; `on_reload` when the file is read again, and `on_detach` at the end. A client gets events."
    ).types("(number, bool|number, dict): bool"),
    row!(1, detach_client, "nvim_buf_detach({buffer}): ends the events that a client gets.").types("(number): bool"),
];

#[derive(Default)]
struct Attachment {
    on_lines: Option<Func>,
    on_bytes: Option<Func>,
    on_changedtick: Option<Func>,
    on_reload: Option<Func>,
    on_detach: Option<Func>,
    wants_utf_sizes: bool,
    /// The channel of a client, which gets events in place of calls.
    client: Option<i64>,
}

/// Buffer state.
#[derive(Default)]
struct Attachments(BTreeMap<usize, Rc<Attachment>>);

/// Editor state.
#[derive(Default)]
struct AttachmentCount(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
struct AttachmentSlot(BufferId, usize);

impl Slot for AttachmentSlot {
    type State = Option<Rc<Attachment>>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.buffer(self.0).ok()?.states.get::<Attachments>()?.0.get(&self.1).cloned()
    }

    fn write(&self, ed: &mut Editor, attachment: Self::State) {
        let Ok(buffer) = ed.buffer_mut(self.0) else { return };
        match attachment {
            Some(attachment) => buffer.state::<Attachments>().0.insert(self.1, attachment),
            None => buffer.state::<Attachments>().0.remove(&self.1),
        };
    }

    fn describe(&self) -> String {
        format!("listener on buffer {}", self.0)
    }
}

fn attach(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, options) = (buffer_handle(ed, &args[0])?, args.options(2)?);
    if !ed.buffer(buffer)?.loaded {
        return Ok(false.into());
    }
    options.check_keys("on_bytes on_changedtick on_detach on_lines on_reload preview utf_sizes")?;
    let client = tenon_rpc::caller(ed).filter(|_| options.is_empty());
    if let Some(client) = client {
        if attachments(ed, buffer).iter().any(|(_, own)| own.client == Some(client)) {
            return Ok(true.into());
        }
        let (text, tick) = (ed.buffer(buffer)?.text(), ed.buffer(buffer)?.changedtick());
        match args.flag(1)?.then(|| api_lines(text, 0..text.line_count())) {
            Some(lines) => {
                notify(ed, client, "lines", buffer, &[tick.into(), 0.into(), (-1).into(), lines, false.into()])
            }
            None => notify(ed, client, "changedtick", buffer, &[tick.into()]),
        };
    }
    let attachment = Attachment {
        on_lines: options.function(ed, "on_lines")?,
        on_bytes: options.function(ed, "on_bytes")?,
        on_changedtick: options.function(ed, "on_changedtick")?,
        on_reload: options.function(ed, "on_reload")?,
        on_detach: options.function(ed, "on_detach")?,
        wants_utf_sizes: options.flag("utf_sizes"),
        client,
    };
    ed.state::<AttachmentCount>().0 += 1;
    let number = ed.state::<AttachmentCount>().0;
    if number == 1 {
        ed.change_listeners.push(report_change);
        ed.tick_listeners.push(report_tick);
        ed.file_listeners.push(report_unload);
    }
    ed.register(AttachmentSlot(buffer, number), Some(Rc::new(attachment)));
    Ok(true.into())
}

/// False when the client has gone.
fn notify(ed: &mut Editor, client: i64, event: &str, buffer: BufferId, details: &[Value]) -> bool {
    let (name, args) = (format!("nvim_buf_{event}_event"), [&[Handle::Buffer.mark(buffer.into())], details].concat());
    tenon_rpc::channel::find(ed, client).is_some_and(|channel| channel.notify(ed, name.as_bytes(), &args))
}

fn detach_client(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, client) = (buffer_handle(ed, &args[0])?, tenon_rpc::caller(ed));
    for (slot, attachment) in attachments(ed, buffer).into_iter().filter(|(_, own)| own.client.is_some()) {
        if attachment.client == client {
            detach(ed, slot, &attachment);
        }
    }
    Ok(ed.buffer(buffer)?.loaded.into())
}

fn attachments(ed: &Editor, buffer: BufferId) -> Vec<(AttachmentSlot, Rc<Attachment>)> {
    let all = ed.buffer(buffer).ok().and_then(|buffer| buffer.states.get::<Attachments>());
    all.into_iter().flat_map(|all| &all.0).map(|(&number, own)| (AttachmentSlot(buffer, number), own.clone())).collect()
}

/// Whether the callback asks to hear no more.
fn tell(ed: &mut Editor, callback: Option<&Func>, args: &[Value]) -> bool {
    let answer =
        callback.map(|callback| ed.catching(|ed| callback.call(ed, args)).inspect_err(|error| ed.show_error(error)));
    matches!(answer, Some(Ok(Value::Bool(true))))
}

fn forget(ed: &mut Editor, slot: AttachmentSlot) {
    slot.write(ed, None);
    ed.release(slot);
}

fn detach(ed: &mut Editor, slot: AttachmentSlot, attachment: &Attachment) {
    let args = ["detach".into(), slot.0.into()];
    attachment.client.map(|client| notify(ed, client, "detach", slot.0, &[]));
    forget(ed, slot);
    tell(ed, attachment.on_detach.as_ref(), &args);
}

fn report_unload(ed: &mut Editor, buffer: BufferId, moment: Moment) -> Result<()> {
    for (slot, attachment) in attachments(ed, buffer) {
        match moment {
            Moment::Read if attachment.on_reload.is_some() => {
                tell(ed, attachment.on_reload.as_ref(), &["reload".into(), buffer.into()]);
            }
            Moment::Read | Moment::Unloading => detach(ed, slot, &attachment),
            _ => {}
        }
    }
    Ok(())
}

fn report_tick(ed: &mut Editor, buffer: BufferId) {
    let tick = Value::from(ed.buffer(buffer).map_or(0, |buffer| buffer.changedtick()));
    for (slot, attachment) in attachments(ed, buffer) {
        let is_over = match attachment.client {
            Some(client) => !notify(ed, client, "changedtick", buffer, std::slice::from_ref(&tick)),
            None => tell(ed, attachment.on_changedtick.as_ref(), &["changedtick".into(), buffer.into(), tick.clone()]),
        };
        if is_over {
            forget(ed, slot);
        }
    }
}

fn report_change(ed: &mut Editor, changed: &Changed<'_>) {
    let attachments = attachments(ed, changed.buffer);
    let Some(buffer) =
        ed.buffer(changed.buffer).ok().filter(|_| !attachments.is_empty() && changed.cause != Cause::Load)
    else {
        return;
    };
    let heading = ["lines".into(), buffer.id.into(), buffer.changedtick().into()].into_iter();
    let details @ [first, old_end, new_end, old_size] = line_details(buffer.text(), changed);
    let lines: Vec<Value> = heading.chain(details.map(Value::from)).collect();
    let sizes =
        attachments.iter().any(|(_, own)| own.wants_utf_sizes).then(|| utf_sizes(buffer.text(), changed, old_size));
    let event = attachments.iter().any(|(_, own)| own.client.is_some()).then(|| {
        let text = api_lines(buffer.text(), first..new_end);
        [buffer.changedtick().into(), first.into(), old_end.into(), text, false.into()]
    });
    // Neovim tells of the bytes before it counts the change.
    let moves_bytes = !changed.removed.is_empty() || !changed.inserted.is_empty();
    let bytes: Vec<Value> = ["bytes".into(), buffer.id.into(), (buffer.changedtick() - 1).into()]
        .into_iter()
        .chain(byte_details(buffer.text(), changed, ed.precise_change(changed)).map(Value::from))
        .collect();
    for (slot, attachment) in attachments {
        let with_sizes =
            sizes.filter(|_| attachment.wants_utf_sizes).map(|sizes| [&lines[..], &sizes.map(Value::from)].concat());
        let is_over = match attachment.client.zip(event.as_ref()) {
            Some((client, event)) => !notify(ed, client, "lines", slot.0, event),
            None => {
                tell(ed, attachment.on_bytes.as_ref().filter(|_| moves_bytes), &bytes)
                    || tell(ed, attachment.on_lines.as_ref(), with_sizes.as_ref().unwrap_or(&lines))
            }
        };
        if is_over {
            forget(ed, slot);
        }
    }
}

/// The first row, the old and the new end, and the size of the old lines.
fn line_details(text: &Text, changed: &Changed<'_>) -> [usize; 4] {
    let (change, first) = (changed.change, changed.change.start.line - 1);
    let untouched = match change.shape {
        Shape::Lines => 0,
        Shape::Chars => change.start.col + text.line_len(change.new_end.line).saturating_sub(change.new_end.col) + 1,
    };
    [first, first + change.old_lines(), first + change.new_lines(), changed.removed.len() + untouched]
}

/// The size of the old lines in characters, and in UTF-16 units.
fn utf_sizes(text: &Text, changed: &Changed<'_>, bytes: usize) -> [usize; 2] {
    let (start, end) = (changed.change.start, changed.change.new_end);
    let mut old = changed.removed.to_vec();
    if changed.change.shape == Shape::Chars {
        old.extend_from_slice(text.line(start.line).get(..start.col).unwrap_or_default());
        old.extend_from_slice(text.line(end.line).get(end.col..).unwrap_or_default());
    }
    let line_ends = bytes.saturating_sub(old.len());
    let characters = || tenon_text::chars::char_indices(&old).map(|(_, c)| c.len_utf16());
    [characters().count() + line_ends, characters().sum::<usize>() + line_ends]
}

/// Rows, columns and bytes: of the start, and then of the old and the new extent.
fn byte_details(text: &Text, changed: &Changed<'_>, change: Change) -> [usize; 9] {
    let start = change.start;
    let extent = |end: Pos, whole: &[u8]| match end.line - start.line {
        0 => (0, end.col - start.col, end.col - start.col),
        rows => (rows, end.col, whole.len()),
    };
    let old = extent(change.old_end, changed.removed);
    // A buffer that has lost all of its lines still shows an empty one.
    let new = if text.is_empty() { (1, 0, 1) } else { extent(change.new_end, changed.inserted) };
    [start.line - 1, start.col, text.offset_of_line(start.line) + start.col, old.0, old.1, old.2, new.0, new.1, new.2]
}
