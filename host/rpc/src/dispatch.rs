//! Finding and running the row that a client names.

use crate::{metadata, remote_only};
use bstr::ByteSlice;
use std::mem::{replace, take};
use tenon_editor::owner::Context;
use tenon_editor::services::Missing;
use tenon_editor::{Editor, Error, ErrorKind, Result, Value, bail, show};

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
struct Caller(Option<i64>);

/// The channel whose call is running.
pub fn caller(ed: &Editor) -> Option<i64> {
    ed.states.get::<Caller>()?.0
}

/// 1 for arguments that make no sense, and 0 for any other failure.
pub fn error_type(error: &Error) -> i64 {
    const VALIDATION: [&str; 7] = ["Invalid ", "invalid ", "Required", "Key not", "Index out", "'", "Cannot use"];
    let is_about_arguments = VALIDATION.iter().any(|start| error.message.starts_with_str(start));
    (is_about_arguments && !error.message.starts_with(b"Invalid method")).into()
}

/// The present name of a function from before the API had versions.
fn modern_name(method: &[u8]) -> Option<Vec<u8>> {
    const PREFIXES: [(&str, &str); 5] = [
        ("vim_", "nvim_"),
        ("buffer_", "nvim_buf_"),
        ("window_", "nvim_win_"),
        ("tabpage_", "nvim_tabpage_"),
        ("ui_", "nvim_ui_"),
    ];
    const RENAMED: [(&str, &str); 11] = [
        ("get_buffers", "list_bufs"),
        ("get_windows", "list_wins"),
        ("get_tabpages", "list_tabpages"),
        ("get_buffer", "get_buf"),
        ("get_window", "get_win"),
        ("get_current_buffer", "get_current_buf"),
        ("set_current_buffer", "set_current_buf"),
        ("get_current_window", "get_current_win"),
        ("set_current_window", "set_current_win"),
        ("change_directory", "set_current_dir"),
        ("name_to_color", "get_color_by_name"),
    ];
    let (prefix, rest) = PREFIXES.iter().find_map(|(old, new)| Some((new, method.strip_prefix(old.as_bytes())?)))?;
    let rest = RENAMED.iter().find(|(old, _)| old.as_bytes() == rest).map_or(rest, |(_, new)| new.as_bytes());
    Some([prefix.as_bytes(), rest].concat())
}

/// Runs a client's call as the user, in Neovim's dialect, whatever the editor was doing when it came.
pub fn call(ed: &mut Editor, channel: i64, method: &[u8], args: &[Value]) -> Result<Value> {
    // A wait for a key turns this back into one.
    if let (b"nvim_input", [Value::String(keys)]) = (method, args)
        && (keys.eq_ignore_ascii_case(b"<C-c>") || *keys == "\x03")
        && ed.typeahead.input.is_empty()
    {
        tenon_events::poster(ed).interrupt();
        return Ok(keys.len().into());
    }
    let outer_caller = replace(ed.state(), Caller(Some(channel)));
    let outer_captures = take(&mut ed.messages.captures);
    let result = ed.as_user(|ed| {
        ed.with_context(Context { lua: true, ..ed.context }, |ed| {
            ed.unsilenced(|ed| ed.catching(|ed| ed.contain(|ed| call_row(ed, method, args))))
        })
    });
    ed.messages.captures = outer_captures;
    *ed.state() = outer_caller;
    result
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
        None => match modern_name(method).map(|name| call_row(ed, &name, args)) {
            Some(Err(error)) if error.message.starts_with(b"Invalid method") => {
                bail!("Invalid method: {}", show(method))
            }
            Some(result) => return result,
            None => bail!("Invalid method: {}", show(method)),
        },
    };
    match (result, metadata::handle_returned_by(method)) {
        (Err(error), _) if error.kind == ErrorKind::Failed => Ok(Value::Null),
        (Ok(value), Some(kind)) => Ok(kind.mark(value)),
        (result, _) => result,
    }
}
