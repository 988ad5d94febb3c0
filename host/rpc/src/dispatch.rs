//! Finding and running the row that a client names.

use crate::{interrupt, metadata, old_names, remote_only, ui};
use bstr::ByteSlice;
use std::mem::{replace, take};
use tenon_editor::mode::Mode;
use tenon_editor::owner::Context;
use tenon_editor::services::Missing;
use tenon_editor::{Editor, Error, ErrorKind, Result, Value, bail, error, show};

/// When a call is run.
pub enum Urgency {
    Now,
    /// Once the keys that came before it have been read, even if they leave a command or a prompt unfinished.
    AfterKeys,
    BetweenCommands,
}

pub fn urgency(method: &[u8]) -> Urgency {
    match method {
        b"nvim_input" | b"vim_input" | b"nvim_input_mouse" | b"nvim_get_api_info" | b"vim_get_api_info" => Urgency::Now,
        b"nvim_get_mode" => Urgency::AfterKeys,
        _ => Urgency::BetweenCommands,
    }
}

#[derive(Default)]
struct Caller(Option<i64>, bool);

/// Whether a client has named the running row, and not some code that called it. Known for mappings and commands.
pub fn is_called_directly(ed: &Editor) -> bool {
    ed.states.get::<Caller>().is_some_and(|caller| caller.1)
}

/// The channel whose call is running.
pub fn caller(ed: &Editor) -> Option<i64> {
    ed.states.get::<Caller>()?.0
}

#[derive(Default)]
struct JustServed(bool);

/// Whether a client's call has ended since this was last asked, with no screen attached that should show its effect.
pub fn has_served_unseen(ed: &mut Editor) -> bool {
    take(&mut ed.state::<JustServed>().0) && ui::count(ed) == 0
}

/// 1 for arguments that make no sense, and 0 for any other failure.
pub fn error_type(error: &Error) -> i64 {
    const VALIDATION: [&str; 7] = ["Invalid ", "invalid ", "Required", "Key not", "Index out", "'", "Cannot use"];
    let is_about_arguments = VALIDATION.iter().any(|start| error.message.starts_with_str(start));
    (is_about_arguments && !error.message.starts_with(b"Invalid method")).into()
}

/// Clients are told where a script failed, and get other words than Lua does for a faulty argument.
fn for_client(error: Error, method: &[u8]) -> Error {
    let text = error.message.lossy();
    let wrong_type = text.strip_prefix("Invalid argument ").and_then(|rest| rest.split_once(": expected "));
    match (text.strip_prefix("invalid key: "), wrong_type, &error.throwpoint) {
        _ if !matches!(error.kind, ErrorKind::Message | ErrorKind::Thrown) => error,
        (Some(key), ..) => error!("Invalid key: '{key}'"),
        (_, Some((index, kind)), _) => {
            error!("Wrong type for argument {index} when calling {}, expecting {kind}", show(method))
        }
        (.., Some(place)) if !place.is_empty() && (!text.starts_with("E510") || place.starts_with(b":{range}")) => {
            error!("{}: {}", place.lossy().replace("script nvim_exec2()", "nvim_exec2()"), error.for_api())
        }
        _ => error,
    }
}

/// Runs a client's call as the user, in Neovim's dialect, whatever the editor was doing when it came.
pub fn call(ed: &mut Editor, channel: i64, method: &[u8], args: &[Value]) -> Result<Value> {
    if let (b"nvim_input" | b"vim_input", [Value::String(keys)]) = (method, args)
        && let Some(rest) = interrupt::apply(ed, channel, keys)
    {
        return call(ed, channel, method, &[rest.into()]).map(|_| keys.len().into());
    }
    let outer_caller =
        replace(ed.state(), Caller(Some(channel), method.ends_with(b"keymap") || method.ends_with(b"commands")));
    // As a key would. A call that comes while another waits is part of that.
    if outer_caller.0.is_none() && ed.mode == Mode::Normal && ed.typeahead.wait.is_some() {
        ed.end_undo_step();
    }
    ed.state::<JustServed>().0 = false;
    let outer_captures = take(&mut ed.messages.captures);
    let result = ed.as_user(|ed| {
        ed.with_context(Context { lua: true, ..ed.context }, |ed| {
            ed.unsilenced(|ed| ed.catching(|ed| ed.contain(|ed| call_row(ed, method, args))))
        })
    });
    ed.messages.captures = outer_captures;
    ed.state::<JustServed>().0 = outer_caller.0.is_none();
    *ed.state() = outer_caller;
    result.map_err(|error| for_client(error, method))
}

pub fn call_row(ed: &mut Editor, method: &[u8], args: &[Value]) -> Result<Value> {
    let own = || remote_only::ROWS.iter().find(|row| row.name.as_bytes() == method);
    let is_api = method.starts_with(b"nvim_");
    let result = match ed.functions.builtin(method).filter(|_| is_api).or_else(own) {
        Some(row) if !row.arity.contains(&args.len()) => {
            bail!("Wrong number of arguments: expecting {} but got {}", row.arity.end(), args.len())
        }
        Some(row) => row.call(ed, args),
        None if is_api && (ed.functions.added(method).is_some() || ed.provide(Missing::Function(method))?) => {
            ed.call(method, args)
        }
        None => match old_names::call(ed, method, args) {
            Some(Err(error)) if error.message.starts_with(b"Invalid method") => {
                bail!("Invalid method: {}", show(method))
            }
            Some(result) => return result,
            None if method.is_empty() => bail!("Invalid method: <empty>"),
            None => bail!("Invalid method: {}", show(method)),
        },
    };
    match (result, metadata::handle_returned_by(method)) {
        (Err(error), _) if error.kind == ErrorKind::Failed => Ok(Value::Null),
        (Ok(value), Some(kind)) => Ok(kind.mark(value)),
        (result, _) => result,
    }
}
