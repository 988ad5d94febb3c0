//! Indents and digraphs.

use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, list};
use tenon_modes::{digraphs, indent};

use super::line_argument;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=1, |ed, args| measure(ed, args, indent::of_line), "indent({lnum}): the width of a line's indent, or -1."),
    Builtin::new(1..=1, |ed, args| measure(ed, args, indent::by_c), "cindent({lnum}): the indent that 'cindent' gives a line, or -1."),
    Builtin::new(1..=1, |ed, args| measure(ed, args, indent::by_lisp), "lispindent({lnum}): the indent that 'lisp' gives a line, or -1."),
    Builtin::new(1..=1, digraph_get, "digraph_get({chars}): the character of a digraph."),
    Builtin::new(0..=1, digraph_getlist, "digraph_getlist([{all}]): the user's digraphs, or all."),
    Builtin::new(2..=2, digraph_set, "digraph_set({chars}, {digraph}): add a digraph."),
    Builtin::new(1..=1, digraph_setlist, "digraph_setlist({list}): add digraphs, given as pairs."),
];

fn measure(ed: &mut Editor, args: Args, width: fn(&Editor, usize) -> usize) -> Result<Value> {
    Ok(line_argument(ed, &args[0])?.map_or((-1).into(), |line| width(ed, line).into()))
}

fn digraph_name(args: Args) -> Result<[char; 2]> {
    let text = args.string(0)?;
    let [first, second] = text.lossy().chars().collect::<Vec<_>>()[..] else {
        bail!("E1214: Digraph must be just two characters: {text}")
    };
    Ok([first, second])
}

fn digraph_get(ed: &mut Editor, args: Args) -> Result<Value> {
    let [first, second] = digraph_name(args)?;
    Ok(digraphs::get(ed, first, second).into())
}

fn digraph_getlist(ed: &mut Editor, args: Args) -> Result<Value> {
    let defaults = args.flag(0)?.then(digraphs::defaults).into_iter().flatten();
    Ok(Value::list(
        defaults.chain(digraphs::user_defined(ed)).map(|(name, result)| list![String::from_iter(name), result]),
    ))
}

fn digraph_set(ed: &mut Editor, args: Args) -> Result<Value> {
    let (name, text) = (digraph_name(args)?, args.string(1)?);
    let [result] = text.lossy().chars().collect::<Vec<_>>()[..] else {
        bail!("E1215: Digraph must be one character: {text}")
    };
    digraphs::set(ed, name, result);
    Ok(true.into())
}

fn digraph_setlist(ed: &mut Editor, args: Args) -> Result<Value> {
    for pair in args.list(0).map_or(vec![Value::Null], |pairs| pairs.to_vec()) {
        match pair {
            Value::List(pair) if pair.len() == 2 => digraph_set(ed, Args(&pair.to_vec()))?,
            _ => bail!("E1216: digraph_setlist() argument must be a list of lists with two items"),
        };
    }
    Ok(true.into())
}
