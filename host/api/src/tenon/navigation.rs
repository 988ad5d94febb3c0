//! Going to a place, in the window where a built-in command would.

use std::ops::RangeInclusive;
use tenon_editor::buffers::Opening;
use tenon_editor::folds::{ALL_LINES, Tree};
use tenon_editor::windows::Split;
use tenon_editor::{Args, BufferId, Builtin, Editor, Result, Value, WindowId, dict, error, opt};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=2, visit, "buffer_visit({buf} [, {details}]): jump to a buffer in this window, and list it; {details} has force, unlisted, and elsewhere, which leaves a window with 'winfixbuf' for another.").types("(any, dict): any").restricted(),
    Builtin::new(0..=1, split, "window_split([{details}]): open and enter a window, as the running command's modifiers say; {details} has size, vertical and tab, or the window to split with before and outermost.").types("(dict): any").restricted(),
    Builtin::new(1..=1, reuse, "window_reuse({buf}): go to a window on a buffer, if 'switchbuf' asks for that, and say whether there was one.").types("(any): any").restricted(),
    Builtin::new(1..=1, preview, "window_preview({func}): call {func} in the preview window, which is opened if need be.").types("(string|func): any").restricted(),
    Builtin::new(2..=2, call_in, "window_call({winid}, {func}): the result of {func} in a window, with no event for going there.").types("(number, string|func): any"),
    Builtin::new(1..=1, reveal, "fold_reveal({reason}): open the folds at the cursor, if 'foldopen' has {reason} and the command was typed.").types("(string): any"),
    Builtin::new(0..=0, fold_tree, "fold_tree(): the folds of this window, each with its first, last, closed and nested.").types("(): list"),
];

pub(super) fn buffer_argument(ed: &mut Editor, value: &Value) -> Result<BufferId> {
    let name = value.to_str()?;
    ed.buffer_from(value).ok_or_else(|| error!("E92: Buffer {name} not found"))
}

fn visit(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, details) = (buffer_argument(ed, &args[0])?, args.dict(1)?);
    ed.check_text_lock()?;
    let found = ed.buffer(buffer)?;
    if !details.flag("unlisted") && !found.options.flag(opt::buflisted) && !found.name().is_empty() {
        ed.buffer_for(&found.name(), true)?;
    }
    if details.flag("elsewhere") && buffer != ed.buf().id {
        ed.leave_fixed_window()?;
    }
    ed.push_jump();
    ed.switch_buffer(buffer, &Opening { force: details.flag("force"), ..Opening::default() }).map(|()| 0.into())
}

fn split(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.check_text_lock()?;
    let details = args.dict(0)?;
    let size = details.get("size").filter(|size| !size.is_null()).map(|size| size.to_number()).transpose()?;
    let (size, vertical) = (size.map(|size| size.max(0) as usize), details.flag("vertical"));
    let opened = match details.number("window")? {
        Some(id) => {
            let (before, outermost) = (details.flag("before"), details.flag("outermost"));
            ed.split_window(WindowId(id as usize), Split { before, outermost, ..ed.usual_split(vertical, size) }, true)
        }
        None if details.flag("tab") && ed.modifiers.tab.is_none() => ed.open_tab(ed.tabs.current + 1),
        None => ed.open_window(vertical, size),
    };
    opened.map(Value::from)
}

fn reuse(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.check_text_lock()?;
    let buffer = buffer_argument(ed, &args[0])?;
    tenon_commands::windows::go_to_open_window(ed, buffer).map(Value::flag)
}

fn preview(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.check_text_lock()?;
    let show = ed.to_func(&args[0])?;
    tenon_commands::windows::in_preview_window(ed, |ed| show.call(ed, &[]).map(drop)).map(|()| 0.into())
}

fn call_in(ed: &mut Editor, args: Args) -> Result<Value> {
    let func = ed.to_func(&args[1])?;
    ed.in_window(WindowId(args.number(0)? as usize), |ed| func.call(ed, &[]))
}

fn reveal(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.update_folds();
    ed.open_fold_for(&args.string(0)?.lossy());
    Ok(0.into())
}

fn fold_tree(ed: &mut Editor, _: Args) -> Result<Value> {
    fn describe(folds: &Tree, lines: RangeInclusive<usize>, depth: usize, foldlevel: usize) -> Value {
        Value::list(folds.touching(depth, lines).iter().map(|fold| {
            let (closed, nested) =
                (fold.is_closed(depth, foldlevel), describe(folds, fold.lines(), depth + 1, foldlevel));
            dict! { "first" => fold.first, "last" => fold.last, "closed" => closed, "nested" => nested }
        }))
    }
    ed.update_folds();
    Ok(describe(ed.win().folds(), ALL_LINES, 1, ed.size(opt::foldlevel)))
}
