//! `nvim_buf_attach()`: callbacks for the changes to a buffer.

use super::args::{ApiArgs, ApiOptions, buffer_handle, row};
use super::extents::{ChangedLines, byte_details};
use super::text::api_lines;
use std::collections::BTreeMap;
use std::rc::Rc;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::files::Moment;
use tenon_editor::owner::Slot;
use tenon_editor::{Args, Buffer, BufferId, Builtin, Editor, Func, Result, Value};
use tenon_rpc::Handle;
use tenon_text::undo::Move;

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

/// Buffer state: the lines of a change that is still being made.
#[derive(Default)]
struct Unreported(Option<ChangedLines>);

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
        buffer.has_byte_listener = buffer.state::<Attachments>().0.values().any(|own| own.on_bytes.is_some());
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
    if let Some(lines) = ed.buffer_mut(buffer).ok().and_then(|buffer| buffer.states.remove::<Unreported>()?.0) {
        return report_lines(ed, buffer, &lines);
    }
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

/// Whether the change is that of reading the file again, or undoes or redoes that.
fn is_reload(buffer: &Buffer, cause: Cause) -> bool {
    let seq = match buffer.undo.next_redo() {
        Some(Move::Redo(undone)) if cause == Cause::Undo => undone,
        _ => buffer.undo.current,
    };
    // An edit that was joined to a reload comes after one that is in the step already.
    buffer.undo.steps.get(&seq).is_some_and(|step| step.is_reload && step.edits.is_empty())
}

fn report_change(ed: &mut Editor, changed: &Changed<'_>) {
    let (id, attachments) = (changed.buffer, attachments(ed, changed.buffer));
    let Some(buffer) = ed.buffer(id).ok().filter(|_| !attachments.is_empty() && changed.cause != Cause::Load) else {
        return;
    };
    let (is_part, is_reload) = (ed.is_in_batch(id), is_reload(buffer, changed.cause));
    if is_reload && changed.cause == Cause::Edit {
        return;
    }
    let counts_characters = attachments.iter().any(|(_, own)| own.wants_utf_sizes);
    let lines = ChangedLines { is_reload, ..ChangedLines::of(changed, counts_characters) };
    let moves_bytes = !changed.removed.is_empty() || !changed.inserted.is_empty();
    if buffer.has_byte_listener && moves_bytes {
        // Neovim tells of the bytes before it counts the change.
        let heading = ["bytes".into(), id.into(), (buffer.changedtick() - usize::from(!is_part)).into()];
        let details = byte_details(buffer.text(), changed, ed.has_exact_lines()).map(Value::from);
        let args: Vec<Value> = heading.into_iter().chain(details).collect();
        for (slot, attachment) in attachments.into_iter().filter(|(_, own)| !is_reload || own.on_reload.is_none()) {
            if tell(ed, attachment.on_bytes.as_ref(), &args) {
                forget(ed, slot);
            }
        }
    }
    if !is_part {
        report_lines(ed, id, &lines);
    } else if let Ok(buffer) = ed.buffer_mut(id) {
        let earlier = &mut buffer.state::<Unreported>().0;
        *earlier = Some(earlier.map_or(lines, |earlier| earlier.followed_by(lines)));
    }
}

fn report_lines(ed: &mut Editor, id: BufferId, lines: &ChangedLines) {
    for (slot, attachment) in attachments(ed, id) {
        let Ok(buffer) = ed.buffer(id) else { return };
        let (text, tick) = (buffer.text(), Value::from(buffer.changedtick()));
        let is_over = if let Some(client) = attachment.client {
            let new = api_lines(text, lines.first..lines.new_end);
            !notify(ed, client, "lines", id, &[tick, lines.first.into(), lines.old_end.into(), new, false.into()])
        } else if attachment.on_lines.is_some() {
            let mut args = vec!["lines".into(), id.into(), tick];
            args.extend([lines.first, lines.old_end, lines.new_end, lines.old_bytes(text)].map(Value::from));
            if attachment.wants_utf_sizes {
                args.extend(lines.old_utf_sizes(text).map(Value::from));
            }
            tell(ed, attachment.on_lines.as_ref(), &args)
        } else {
            false
        };
        if is_over {
            forget(ed, slot);
        } else if lines.is_reload {
            tell(ed, attachment.on_reload.as_ref(), &["reload".into(), id.into()]);
        }
    }
}
