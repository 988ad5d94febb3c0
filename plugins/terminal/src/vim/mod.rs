//! Vim's terminals: `:terminal`, `term_start()` and the other `term_` functions.

mod functions;
mod start;

pub use start::command;

use std::cell::RefCell;
use std::time::Duration;
use tenon_sdk::{BString, Buffer, ByteSlice, Host, Listener, Result, Value, Window};

pub struct Settings {
    /// `close`, `open` or nothing.
    finish: BString,
    /// With `%d` for the buffer.
    open_command: BString,
    highlight: BString,
    /// How the names of the functions that the program may call start.
    api_prefix: RefCell<BString>,
    has_had_window: RefCell<bool>,
}

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_function("term_start", |host, given| {
        let options = given.dict_argument(1)?;
        start::start(host, &given[0], options, &start::Place::default())
    })?;
    host.on(Listener::new(&["BufWinEnter"]), |host, event| start::prepare_window(host, event.buffer))?;
    functions::install(host)
}

/// Words between blanks; double quotes group, and a backslash takes the next byte as it is.
pub fn split_command(line: &[u8]) -> Vec<BString> {
    let (mut words, mut is_quoted, mut bytes) = (vec![BString::default()], false, line.iter().copied());
    while let Some((byte, word)) = bytes.next().zip(words.last_mut()) {
        match byte {
            b' ' | b'\t' if !is_quoted => words.push(BString::default()),
            b'"' => is_quoted = !is_quoted,
            b'\\' => word.extend(bytes.next()),
            _ => word.push(byte),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// 'termwinsize': the rows, the columns, and whether they are fixed or the least. 0 leaves one to the window.
fn size_option(host: &mut Host, window: Window) -> Result<(usize, usize, bool)> {
    let value = host.option(window, "termwinsize")?;
    let (text, number) = (value.text(), |digits: &str| digits.parse().unwrap_or(0));
    let (rows, columns) = text.split_once(['x', 'X', '*']).unwrap_or_default();
    Ok((number(rows), number(columns), !text.contains('*')))
}

pub fn size_in_window(host: &mut Host, buffer: Buffer, room: (usize, usize)) -> Result<(usize, usize)> {
    let Some(window) = host.call("win_findbuf", (buffer,))?[0].as_number() else { return Ok(room) };
    let (rows, columns, is_fixed) = size_option(host, Window(window))?;
    let pick = |wanted: usize, room: usize| if is_fixed && wanted > 0 { wanted } else { wanted.max(room) };
    Ok((pick(rows, room.0), pick(columns, room.1)))
}

/// Does what `term_finish` asks for, once the job's own callbacks have run.
pub fn finish(host: &mut Host, buffer: Buffer, settings: &Settings) -> Result<()> {
    let (how, open) = (settings.finish.clone(), settings.open_command.replace("%d", buffer.0.to_string()));
    let act = move |host: &mut Host| match how.as_slice() {
        _ if crate::session::find(host, buffer).is_none() => Ok(()),
        b"close" => close_windows(host, buffer),
        b"open" if !host.call("win_findbuf", (buffer,))?.is_truthy() => host.execute(&open),
        _ => Ok(()),
    };
    host.after(Duration::ZERO, act).map(drop)
}

fn close_windows(host: &mut Host, buffer: Buffer) -> Result<()> {
    for popup in host.call("getbufinfo", (buffer,))?[0]["popups"].items() {
        host.call("popup_close", (popup,))?;
    }
    let is_last_window =
        host.current_buffer() == buffer && host.eval("tabpagenr('$') == 1 && winnr('$') == 1")?.is_truthy();
    // As in Vim, the editor ends with its last window, unless that would lose something.
    if is_last_window && host.execute("quit").is_ok() {
        return Ok(());
    }
    crate::neovim::dismiss(host, buffer)
}

/// Carries out a program's `ESC ] 51 ;` and a list in JSON. Anything else is passed over.
pub fn obey(host: &mut Host, buffer: Buffer, settings: &Settings, request: &[u8]) -> Result<()> {
    let Some(Ok(message)) = request.strip_prefix(b"\x1b]51;").map(|json| host.call("json_decode", (json,))) else {
        return Ok(());
    };
    let (prefix, name) = (settings.api_prefix.borrow().clone(), message[1].bytes());
    let is_allowed = !prefix.is_empty() && name.starts_with(&prefix);
    match message[0].bytes().as_bytes() {
        b"call" if is_allowed && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"_#".contains(&byte)) => {
            host.call(&message[1].text(), (buffer, &message[2])).map(drop)
        }
        b"drop" if !name.is_empty() => drop_file(host, name, &message[2]),
        _ => Ok(()),
    }
}

fn drop_file(host: &mut Host, name: &[u8], options: &Value) -> Result<()> {
    let buffer = host.call("bufadd", (name,))?;
    if let Some(window) = host.call("win_findbuf", (buffer,))?.items().first() {
        return host.call("win_gotoid", (window,)).map(drop);
    }
    let mut command = String::from("split");
    for (key, value) in options.as_dict().into_iter().flatten() {
        let is_word = value.bytes().iter().all(|&byte| byte.is_ascii_alphanumeric() || b"-_?".contains(&byte));
        match key.as_slice() {
            b"bin" | b"binary" | b"nobin" | b"nobinary" => command += &format!(" ++{key}"),
            b"ff" | b"fileformat" | b"enc" | b"encoding" | b"bad" if is_word => {
                command += &format!(" ++{key}={}", value.text())
            }
            _ => {}
        }
    }
    host.execute_on(command, &[name.to_path_lossy()])
}
