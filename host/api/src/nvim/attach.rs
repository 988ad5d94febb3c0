//! `nvim_buf_attach()`: callbacks for the changes to a buffer.

use super::args::{ApiArgs, ApiOptions, buffer_handle, row};
use std::collections::BTreeMap;
use std::rc::Rc;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::files::Moment;
use tenon_editor::owner::Slot;
use tenon_editor::{Args, BufferId, Builtin, Editor, Func, Pos, Result, Value};
use tenon_text::{Change, Shape, Text};

pub const ROWS: &[Builtin] = &[row!(
    3,
    attach,
    "nvim_buf_attach({buffer}, {send_buffer}, {opts}): calls `on_lines` and `on_bytes` after each change, until one \
     returns true; `on_reload` when the file is read again, and `on_detach` at the end."
)];

struct Attachment {
    on_lines: Option<Func>,
    on_bytes: Option<Func>,
    on_reload: Option<Func>,
    on_detach: Option<Func>,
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
    let attachment = Attachment {
        on_lines: options.function(ed, "on_lines")?,
        on_bytes: options.function(ed, "on_bytes")?,
        on_reload: options.function(ed, "on_reload")?,
        on_detach: options.function(ed, "on_detach")?,
    };
    ed.state::<AttachmentCount>().0 += 1;
    let number = ed.state::<AttachmentCount>().0;
    if number == 1 {
        ed.change_listeners.push(report_change);
        ed.file_listeners.push(report_unload);
    }
    ed.register(AttachmentSlot(buffer, number), Some(Rc::new(attachment)));
    Ok(true.into())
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
            Moment::Written | Moment::Renamed => {}
        }
    }
    Ok(())
}

fn report_change(ed: &mut Editor, changed: &Changed<'_>) {
    let attachments = attachments(ed, changed.buffer);
    let Some(buffer) =
        ed.buffer(changed.buffer).ok().filter(|_| !attachments.is_empty() && changed.cause != Cause::Load)
    else {
        return;
    };
    let heading = |event: &str| [event.into(), buffer.id.into(), buffer.changedtick().into()].into_iter();
    let lines: Vec<Value> = heading("lines").chain(line_details(buffer.text(), changed).map(Value::from)).collect();
    let bytes: Vec<Value> = heading("bytes")
        .chain(byte_details(buffer.text(), changed, ed.precise_change(changed)).map(Value::from))
        .collect();
    for (slot, attachment) in attachments {
        if tell(ed, attachment.on_bytes.as_ref(), &bytes) || tell(ed, attachment.on_lines.as_ref(), &lines) {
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

/// Rows, columns and bytes: of the start, and then of the old and the new extent.
fn byte_details(text: &Text, changed: &Changed<'_>, change: Change) -> [usize; 9] {
    let start = change.start;
    let extent = |end: Pos, whole: &[u8]| match end.line - start.line {
        0 => (0, end.col - start.col, end.col - start.col),
        rows => (rows, end.col, whole.len()),
    };
    let (old, new) = (extent(change.old_end, changed.removed), extent(change.new_end, changed.inserted));
    [start.line - 1, start.col, text.offset_of_line(start.line) + start.col, old.0, old.1, old.2, new.0, new.1, new.2]
}
