//! Showing what a command has to say, as the built-in ones do.

use tenon_editor::messages::Chunk;
use tenon_editor::{Args, Builtin, Editor, Error, Result, Value};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        1..=2,
        echo_line,
        "echo_line({chunks} [, {continue}]): show one line of a listing, given as pairs of a text and a highlight group; with {continue}, go on in the last one.",
    ).types("(list, bool): any"),
    Builtin::new(
        1..=1,
        echo_short,
        "echo_short({text}): show a message, without as much of its middle as would bring a prompt.",
    ).types("(string): any"),
    Builtin::new(1..=1, filter_passes, "filter_passes({text}): whether :filter lets the running command show {text}.").types("(string): any"),
    Builtin::new(
        1..=1,
        report_error,
        "report_error({message}): give an error and go on, unless a :try is waiting for it.",
    ).types("(string): any"),
];

fn echo_line(ed: &mut Editor, args: Args) -> Result<Value> {
    let chunk = |pair: Value| {
        let pair = Args(&[pair]).list(0)?.to_vec();
        Ok(Chunk::new(Args(&pair).string(0)?, &Args(&pair).string(1)?.lossy()))
    };
    let chunks = args.list(0)?.to_vec().into_iter().map(chunk).collect::<Result<Vec<_>>>()?;
    if args.flag(1)? {
        chunks.into_iter().for_each(|chunk| ed.put_message(chunk));
    } else {
        ed.begin_listing();
        ed.echo_chunks(chunks);
    }
    Ok(0.into())
}

fn echo_short(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.brief_message(Chunk::new(args.string(0)?, ""), Editor::shortened);
    Ok(0.into())
}

fn filter_passes(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::flag(ed.passes_filter(&args.string(0)?)))
}

fn report_error(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.report(Error::new(args.string(0)?)).map(|()| 0.into())
}
