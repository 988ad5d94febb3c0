//! The rows that make sense only for a client, since they act on its channel.

use crate::dispatch::{call_row, caller, error_type};
use crate::{channel, metadata, ui};
use tenon_editor::autocmd::Event;
use tenon_editor::{Args, Builtin, Dict, Editor, ErrorKind, Result, Value, bail, dict, list};

pub const ROWS: &[Builtin] = &[
    Builtin::new(0..=0, api_info, "nvim_get_api_info(): the caller's channel, and what `api_info()` gives.")
        .types("(): list"),
    Builtin::new(
        5..=5,
        set_client_info,
        "nvim_set_client_info({name}, {version}, {type}, {methods}, {attributes}): describes the caller.",
    )
    .types("(string, dict, string, dict, dict): any"),
    Builtin::new(1..=1, call_atomic, "nvim_call_atomic({calls}): runs calls with nothing between them. Deprecated.")
        .types("(list): list"),
    Builtin::new(1..=1, nothing, "nvim_subscribe({name}): does nothing, as all clients get broadcasts. Deprecated.")
        .types("(string): any"),
    Builtin::new(1..=1, nothing, "nvim_unsubscribe({name}): does nothing. Deprecated.").types("(string): any"),
    Builtin::new(3..=3, attach, "nvim_ui_attach({width}, {height}, {opts}): makes the caller a screen.")
        .types("(number, number, dict): any"),
    Builtin::new(0..=0, detach, "nvim_ui_detach(): ends that.").types("(): any"),
    Builtin::new(2..=2, resize, "nvim_ui_try_resize({width}, {height}): the caller's screen has a new size.")
        .types("(number, number): any"),
    Builtin::new(3..=3, resize_grid, "nvim_ui_try_resize_grid({grid}, {width}, {height}): the same, for grid 1.")
        .types("(number, number, number): any"),
    Builtin::new(2..=2, set_option, "nvim_ui_set_option({name}, {value}): changes an option of the caller's screen.")
        .types("(string, any): any"),
    Builtin::new(1..=1, set_focus, "nvim_ui_set_focus({gained}): sends `FocusGained` or `FocusLost`.")
        .types("(bool|number): any"),
    Builtin::new(2..=2, terminal_event, "nvim_ui_term_event({name}, {value}): passes on a `termresponse`.")
        .types("(string, any): any"),
    Builtin::new(2..=2, get_line, "buffer_get_line({buffer}, {row}): one line. Deprecated."),
    Builtin::new(3..=3, set_line, "buffer_set_line({buffer}, {row}, {text}): replaces one line. Deprecated."),
];

fn own_channel(ed: &Editor) -> i64 {
    caller(ed).unwrap_or(0)
}

fn nothing(_: &mut Editor, _: Args) -> Result<Value> {
    Ok(Value::Null)
}

fn api_info(ed: &mut Editor, _: Args) -> Result<Value> {
    Ok(list![own_channel(ed), metadata::describe(ed)])
}

/// A client in Lua cannot tell an empty dictionary from an empty list.
fn dictionary(args: Args, index: usize) -> Result<Dict> {
    match &args[index] {
        Value::List(list) if list.is_empty() => Ok(Dict::default()),
        _ => args.dict(index),
    }
}

fn set_client_info(ed: &mut Editor, args: Args) -> Result<Value> {
    let (channel, version) = (channel::existing(ed, own_channel(ed))?, dictionary(args, 1)?);
    if !version.contains("major") {
        version.insert("major", 0);
    }
    let client = dict! {
        "name" => args.string(0)?, "version" => version, "type" => args.string(2)?, "methods" => dictionary(args, 3)?,
        "attributes" => dictionary(args, 4)?,
    };
    channel.details.insert("client", client);
    channel.announce(ed, Event::ChanInfo);
    Ok(Value::Null)
}

fn call_atomic(ed: &mut Editor, args: Args) -> Result<Value> {
    let mut results = Vec::new();
    for call in args.list(0)?.to_vec() {
        let Value::List(call) = call else { bail!("Invalid 'calls' item: expected Array, got {}", call.api_type()) };
        let (method, args) = match &call.to_vec()[..] {
            [Value::String(method), Value::List(args)] => (method.clone(), args.to_vec()),
            [Value::String(_), args] => bail!("Invalid call args: expected Array, got {}", args.api_type()),
            [name, _] => bail!("Invalid 'name': expected String, got {}", name.api_type()),
            _ => bail!("Invalid 'calls' item: expected 2-item Array"),
        };
        match call_row(ed, &method, &args) {
            Ok(result) => results.push(result),
            Err(error) if matches!(error.kind, ErrorKind::Exit(_)) => return Err(error),
            Err(error) => {
                let failure = list![results.len(), error_type(&error), error.for_api()];
                return Ok(list![results, failure]);
            }
        }
    }
    Ok(list![results, Value::Null])
}

fn size(args: Args, first: usize) -> Result<(usize, usize)> {
    match (args.number(first)?, args.number(first + 1)?) {
        (width @ 1.., height @ 1..) => Ok((height as usize, width as usize)),
        _ => bail!("Expected width > 0 and height > 0"),
    }
}

fn attach(ed: &mut Editor, args: Args) -> Result<Value> {
    ui::attach_remote(ed, own_channel(ed), size(args, 0)?, &dictionary(args, 2)?).map(Value::from)
}

fn detach(ed: &mut Editor, _: Args) -> Result<Value> {
    ui::of_channel(ed, own_channel(ed))?;
    ui::detach_remote(ed, own_channel(ed)).map(Value::from)
}

fn resize(ed: &mut Editor, args: Args) -> Result<Value> {
    ui::of_channel(ed, own_channel(ed))?.size.set(size(args, 0)?);
    ui::agree(ed).map(Value::from)
}

fn resize_grid(ed: &mut Editor, args: Args) -> Result<Value> {
    match args.number(0)? {
        1 => resize(ed, Args(&args[1..])),
        grid => bail!("Invalid 'grid': {grid}"),
    }
}

fn set_option(ed: &mut Editor, args: Args) -> Result<Value> {
    ui::of_channel(ed, own_channel(ed))?.set_option(&args.string(0)?.lossy(), &args[1])?;
    ui::agree(ed).map(Value::from)
}

fn set_focus(ed: &mut Editor, args: Args) -> Result<Value> {
    ui::of_channel(ed, own_channel(ed))?;
    ed.fire(if args.flag(0)? { Event::FocusGained } else { Event::FocusLost }).map(|_| Value::Null)
}

fn terminal_event(ed: &mut Editor, args: Args) -> Result<Value> {
    if args.string(0)? == "termresponse" {
        let (sequence, event) = (args.string(1)?, tenon_editor::autocmd::Occasion::new(Event::TermResponse));
        ed.set_vvar("termresponse", &sequence);
        ed.fire_with(tenon_editor::autocmd::Occasion { data: dict! { "sequence" => sequence }.into(), ..event })?;
    }
    Ok(Value::Null)
}

/// The arguments of `nvim_buf_get_lines()` for one line, where -1 is the last.
fn one_line(args: Args) -> Result<Vec<Value>> {
    let row = args.number(1)?;
    let first = if row < 0 { row.saturating_sub(1) } else { row };
    Ok(vec![args[0].clone(), first.into(), first.saturating_add(1).into(), true.into()])
}

fn get_line(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Args(&[ed.call("nvim_buf_get_lines", &one_line(args)?)?]).list(0)?.get(0).unwrap_or("".into()))
}

fn set_line(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.call("nvim_buf_set_lines", &[one_line(args)?, vec![list![args[2].clone()]]].concat())
}
