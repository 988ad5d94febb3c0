//! Filling a buffer that shows a list, and following the lines that such a list points at.

use super::navigation::buffer_argument;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::extend::Hook;
use tenon_editor::{Args, Builtin, Editor, Result, Value, bail};
use tenon_text::{Edit, Pos, Text};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(2..=3, fill, "buffer_fill({buf}, {text} [, {append}]): replace the text of a buffer that is no file, or with {append} add to it, whatever 'modifiable' is, and drop its undo.").types("(any, any, bool): any").restricted(),
    Builtin::new(1..=1, follow, "buffer_follow({buf}): have the hook lines_moved called for a buffer, loaded or not, and say whether it exists.").types("(any): any"),
];

#[derive(Default)]
struct IsFollowed;

fn fill(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, text) = (buffer_argument(ed, &args[0])?, args.string(1)?);
    if !ed.buffer(buffer)?.is_scratch() {
        bail!("E475: Buffer {buffer} holds a file");
    }
    let mut whole = Text::from_bytes(&text);
    if args.flag(2)? {
        let added = whole.block(1..usize::MAX);
        whole = ed.buffer(buffer)?.text().clone();
        whole.apply(&Edit::block(whole.line_count() + 1, 0, added));
    }
    ed.replace_all_text(buffer, whole).map(|()| 0.into())
}

fn follow(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = tenon_editor::BufferId(args.number(0)? as usize);
    Ok(Value::flag(ed.buffer_mut(buffer).map(|buffer| _ = buffer.state::<IsFollowed>()).is_ok()))
}

pub(super) fn tell_of_moved_lines(ed: &mut Editor, Changed { buffer, change, cause, .. }: &Changed) {
    let is_followed = || ed.buffer(*buffer).is_ok_and(|buffer| buffer.states.get::<IsFollowed>().is_some());
    if change.added_lines() == 0 || *cause == Cause::Load || !is_followed() {
        return;
    }
    let (start, end) = (change.start.line + change.new_lines(), change.start.line + change.old_lines());
    // The last of some joined lines lives on in the first.
    let is_joined = end > start && change.move_mark(Pos::new(end - 1, 0)).is_some();
    let given =
        [(*buffer).into(), start.into(), (end - usize::from(is_joined)).into(), (change.added_lines() as i64).into()];
    if let Err(error) = ed.tell_hook(Hook::LINES_MOVED, &given) {
        ed.show_error(&error);
    }
}
