//! Folds and indents, as scripts see them.

use tenon_editor::{Args, Builtin, Editor, Result, Value};

use super::line_argument;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=1, indent, "indent({lnum}): the width of a line's indent, or -1.").types("(string|number): number"),
    Builtin::new(1..=1, |ed, args| Ok(closed(ed, args)?.map_or((-1).into(), |fold| fold.0.into())), "foldclosed({lnum}): the first line of the closed fold around a line, or -1.").types("(string|number): number"),
    Builtin::new(1..=1, |ed, args| Ok(closed(ed, args)?.map_or((-1).into(), |fold| fold.1.into())), "foldclosedend({lnum}): its last line, or -1.").types("(string|number): number"),
    Builtin::new(1..=1, foldlevel, "foldlevel({lnum}): how many folds are around a line, or -1 while that is being worked out.").types("(string|number): number"),
    Builtin::new(0..=0, foldtext, "foldtext(): the default text of a closed fold, for 'foldtext'.").types("(): string"),
    Builtin::new(1..=1, foldtextresult, "foldtextresult({lnum}): what is shown for the closed fold around a line.").types("(string|number): string"),
];

fn closed(ed: &mut Editor, args: Args) -> Result<Option<(usize, usize)>> {
    ed.update_folds();
    Ok(line_argument(ed, &args[0])?.and_then(|line| ed.win().closed_fold(line)))
}

fn foldlevel(ed: &mut Editor, args: Args) -> Result<Value> {
    let line = line_argument(ed, &args[0])?.filter(|_| ed.flag(tenon_editor::opt::foldenable));
    let level = line.map_or(Some(0), |line| ed.fold_level(line));
    Ok(level.map_or((-1).into(), Value::from))
}

fn foldtext(ed: &mut Editor, _: Args) -> Result<Value> {
    let [first, last, depth] =
        ["foldstart", "foldend", "foldlevel"].map(|name| ed.vvar(name).to_number().unwrap_or(0).max(0) as usize);
    Ok(if (1..=last).contains(&first) { ed.default_fold_text(first, last, depth).into() } else { "".into() })
}

fn foldtextresult(ed: &mut Editor, args: Args) -> Result<Value> {
    closed(ed, args)?.map_or(Ok("".into()), |(first, last)| ed.fold_text(first, last).map(Value::from))
}

fn indent(ed: &mut Editor, args: Args) -> Result<Value> {
    match line_argument(ed, &args[0])? {
        Some(line) => Ok(tenon_modes::indent::of_line(ed, line).into()),
        None if ed.context.vim9 => tenon_editor::bail!("E966: Invalid line number: {}", args[0].to_str()?),
        None => Ok((-1).into()),
    }
}
