//! Neovim's terminals: `:terminal`, `jobstart()` with `term`, `nvim_open_term()` and `term://` names.

use crate::palette::{self, Palette};
use crate::session::{self, Manner, Session, WINDOW_OPTIONS};
use tenon_sdk::{BString, Buffer, ByteSlice, Function, Host, Invocation, Result, Scope, Value, bail, dict, list};

const USUAL_SCROLLBACK: i64 = 10_000;

#[derive(Default)]
pub struct Settings {
    /// Whether there is no program, but only a channel.
    pub is_internal: bool,
    pub adds_returns: bool,
    pub on_input: Option<Function>,
    /// Whether it runs the user's shell with no command.
    is_shell: bool,
}

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_function("nvim_open_term", open_internal)?;
    host.implement_function("terminal_show_job", |host, given| show_job(host, given[0].number()?, &given[1]))?;
    host.implement_function("terminal_default", |host, given| {
        let buffer = Buffer(host.call("expand", ("<abuf>",))?.number()?);
        let detail = match &*given[0].text() {
            "BufReadCmd" => return reopen(host),
            "TermClose" => host.eval("v:event.status")?,
            _ => host.eval("v:termrequest")?,
        };
        session::find(host, buffer).map_or(Ok(()), |session| by_default(host, &session, &detail))
    })
}

fn shell(host: &mut Host) -> Result<Vec<BString>> {
    Ok(crate::vim::split_command(host.option(Scope::Global, "shell")?.bytes()))
}

fn start(host: &mut Host, command: &[u8], folder: Option<&[u8]>) -> Result<()> {
    let command: Value = if command.is_empty() { shell(host)?.into() } else { command.into() };
    let mut options = dict! { "term" => true };
    folder.into_iter().for_each(|folder| options.set("cwd", folder));
    host.call("jobstart", (command, options)).map(drop)
}

pub fn command(host: &mut Host, call: &Invocation) -> Result<()> {
    let is_split = ["vertical", "horizontal", "tab", "left", "right", "above", "below"];
    let open = match is_split.iter().any(|word| call.modifiers.contains_str(word)) {
        true => "new",
        false if call.bang => "enew!",
        false => "enew",
    };
    host.execute(format!("{} {open}", call.modifiers))?;
    start(host, &call.arguments, None)
}

/// `:edit term://{folder}//{pid}:{command}`, of which only the command is needed.
fn reopen(host: &mut Host) -> Result<()> {
    let (name, buffer) = (host.expand("<amatch>")?, host.current_buffer());
    let Some(rest) = name.strip_prefix(b"term://").filter(|_| session::find(host, buffer).is_none()) else {
        return Ok(());
    };
    let (folder, command) = rest.split_once_str("//").unwrap_or((b"", rest));
    let digits = command.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let command = command[digits..].strip_prefix(b":").filter(|_| !folder.is_empty()).unwrap_or(command);
    let folder = host.modify_name(folder, ":p")?;
    start(host, command, Some(folder.as_ref()))
}

fn show_job(host: &mut Host, channel: i64, details: &Value) -> Result<()> {
    let (buffer, pid) = (host.current_buffer(), host.call("jobpid", (channel,))?);
    let folder = host.modify_name(details["cwd"].bytes(), ":p:~")?;
    let folder = folder.strip_suffix(b"/").filter(|rest| !rest.is_empty()).unwrap_or(b"/.");
    let name = [b"term://", folder, b"//", pid.text().as_bytes(), b":", details["command"].bytes()].concat();
    let (argv, shell) = (host.call("nvim_get_chan_info", (channel,))?["argv"].clone(), shell(host)?);
    let is_shell =
        argv.items().len() == shell.len() && shell.first().is_some_and(|own| own == details["command"].bytes());
    let (size, settings) =
        ((details["rows"].size(), details["columns"].size()), Settings { is_shell, ..Settings::default() });
    let session = session::open(host, buffer, channel, size, Manner::Neovim(settings))?;
    host.execute_on("silent keepalt file", &[name.to_path_lossy()])?;
    host.set_variable(buffer, "terminal_job_id", channel)?;
    host.set_variable(buffer, "terminal_job_pid", pid)?;
    announce(host, &session)
}

fn open_internal(host: &mut Host, given: &Value) -> Result<i64> {
    let buffer = Some(given[0].number()?).filter(|&number| number != 0).map_or_else(|| host.current_buffer(), Buffer);
    let (options, is_running) = (&given[1], session::find(host, buffer).is_some_and(|old| !old.has_ended()));
    if let Some((key, _)) =
        options.as_dict().into_iter().flatten().find(|(key, _)| *key != "on_input" && *key != "force_crlf")
    {
        bail!("Invalid key: '{key}'");
    }
    if is_running {
        bail!("Terminal already connected to buffer {}", buffer.0);
    }
    let settings = Settings {
        is_internal: true,
        adds_returns: options.get("force_crlf").is_none_or(Value::is_truthy),
        on_input: options["on_input"].as_function().cloned(),
        is_shell: false,
    };
    let window =
        Some(host.call("bufwinid", (buffer,))?.number()?).filter(|&id| id > 0).unwrap_or(host.current_window().0);
    let info = &host.call("getwininfo", (window,))?[0];
    let size = (info["height"].size(), info["width"].size().saturating_sub(info["textoff"].size()));
    let session = session::open(host, buffer, 0, size, Manner::Neovim(settings))?;
    announce(host, &session).map(|()| session.channel)
}

fn announce(host: &mut Host, session: &Session) -> Result<()> {
    let buffer = session.buffer;
    if host.option(buffer, "scrollback")?.number()? < 1 {
        let global = host.eval("&g:scrollback")?.number()?;
        host.set_option(buffer, "scrollback", if global < 1 { USUAL_SCROLLBACK } else { global })?;
    }
    host.set_option(buffer, "channel", session.channel)?;
    let name = buffer.name(host)?;
    host.set_variable(buffer, "term_title", name)?;
    for window in host.call("win_findbuf", (buffer,))?.items() {
        host.call("win_execute", (window, WINDOW_OPTIONS))?;
    }
    session.fire(host, "TermOpen", dict! {})?;
    if session::find(host, buffer).is_none() {
        return Ok(());
    }
    let mut colors = Palette::default();
    for (index, color) in colors.iter_mut().enumerate() {
        let name = format!("terminal_color_{index}");
        let own = Some(host.variable(buffer, &name)?).filter(|own| !own.is_null());
        let chosen = own.map_or_else(|| host.variable(Scope::Global, &name), Ok)?;
        *color = if chosen.bytes().is_empty() { None } else { palette::named(host, &chosen)? };
    }
    session.set_palette(host, colors)
}

/// Sends an event. Where the group of default autocommands is not defined, does what those would.
fn fire(host: &mut Host, session: &Session, event: &str, data: Value, detail: Value) -> Result<()> {
    session.fire(host, event, data)?;
    let has_group = host.call("exists", ("#nvim.terminal",))?.is_truthy();
    if has_group { Ok(()) } else { by_default(host, session, &detail) }
}

/// `detail` is an exit status, or a request.
fn by_default(host: &mut Host, session: &Session, detail: &Value) -> Result<()> {
    match (detail, &session.manner) {
        (Value::Number(0), Manner::Neovim(settings)) if settings.is_shell => dismiss(host, session.buffer),
        _ => session.tell_color(host, detail.bytes()),
    }
}

pub fn announce_end(host: &mut Host, session: &Session, status: i64) -> Result<()> {
    fire(host, session, "TermClose", dict! { "status" => status }, status.into())
}

pub fn request(host: &mut Host, session: &Session, sequence: &[u8]) -> Result<()> {
    let ((row, column), above) = (session.emulator.borrow().cursor(), session.emulator.borrow().lines_above());
    let data = dict! { "sequence" => sequence, "cursor" => list![above + row + 1, column] };
    fire(host, session, "TermRequest", data, sequence.into())
}

pub fn dismiss(host: &mut Host, buffer: Buffer) -> Result<()> {
    if buffer.exists(host)? { host.execute(format!("bwipeout! {}", buffer.0)) } else { Ok(()) }
}
