//! Filling a buffer that shows a list, and following the lines of one that a plugin has read.

use super::navigation::buffer_argument;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::extend::Hook;
use tenon_editor::{Args, Builtin, Editor, Result, Value, bail};
use tenon_text::{Outline, Pos, Text};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(2..=3, fill, "buffer_fill({buf}, {text} [, {append}]): replace the text of a buffer that is no file, or with {append} add to it, whatever 'modifiable' is, and drop its undo.").types("(any, any, bool): any").restricted(),
    Builtin::new(1..=1, follow, "buffer_follow({buf}): have the hook lines_moved called for a buffer, loaded or not, and say whether it exists.").types("(any): any"),
    Builtin::new(2..=2, unchanged, "buffer_unchanged({buf}, {token}): a new token, and how many lines at the start and at the end are sure to be as when {token} was given. Only a buffer's latest token counts.").types("(any, number): list<number>"),
];

#[derive(Default)]
struct IsFollowed;

/// The latest token of `buffer_unchanged()`, and the text then.
#[derive(Default)]
struct LastAsked(i64, Outline);

fn fill(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, text) = (buffer_argument(ed, &args[0])?, args.string(1)?);
    if !ed.buffer(buffer)?.is_scratch() {
        bail!("E475: Buffer {buffer} holds a file");
    }
    if args.flag(2)? {
        let ending: &[u8] = if text.is_empty() || text.ends_with(b"\n") { b"" } else { b"\n" };
        ed.append_text(buffer, [&text, ending].concat())?;
    } else {
        ed.replace_all_text(buffer, Text::from_bytes(&text))?;
    }
    Ok(0.into())
}

fn follow(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = tenon_editor::BufferId(args.number(0)? as usize);
    Ok(Value::flag(ed.buffer_mut(buffer).map(|buffer| _ = buffer.state::<IsFollowed>()).is_ok()))
}

fn unchanged(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = buffer_argument(ed, &args[0]).and_then(|id| ed.buffer_mut(id))?;
    let LastAsked(token, outline) = std::mem::take(buffer.state());
    let [first, last] =
        if args.number(1).is_ok_and(|given| given == token) { buffer.text().unchanged_since(&outline) } else { [0, 0] };
    *buffer.state() = LastAsked(token + 1, buffer.text().outline());
    Ok(Value::list([Value::from(token + 1), first.into(), last.into()]))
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
