//! Opening one of Vim's terminals.

use super::{Settings, functions, size_option};
use crate::session::{self, Manner, WINDOW_OPTIONS};
use tenon_sdk::{BString, Buffer, ByteSlice, Host, Invocation, Result, Scope, Value, bail, dict, list};

const MAX_SIZE: i64 = 1000;

/// What only the command can say of the new window.
#[derive(Default)]
pub struct Place {
    modifiers: BString,
    /// Whether the current buffer's changes may be given up.
    force: bool,
}

pub fn command(host: &mut Host, call: &Invocation) -> Result<()> {
    let (mut options, mut rest, mut in_shell) = (dict! {}, call.arguments.as_bytes(), false);
    while let Some(flagged) = rest.strip_prefix(b"++") {
        let (word, after) = flagged.split_once_str(" ").unwrap_or((flagged, b""));
        let (name, value) = word.split_once_str("=").map_or((word, None), |(name, value)| (name, Some(value)));
        let number = || tenon_sdk::leading_number(value.unwrap_or_default()).0;
        match (name, value) {
            (b"close" | b"noclose" | b"open", None) => options.set("term_finish", name),
            (b"curwin" | b"hidden" | b"norestore", None) => options.set(name, true),
            (b"shell", None) => in_shell = true,
            (b"kill", Some(how)) => options.set("term_kill", how),
            (b"api", prefix) => options.set("term_api", prefix.unwrap_or_default()),
            (b"rows", Some(_)) => options.set("term_rows", number()),
            (b"cols", Some(_)) => options.set("term_cols", number()),
            (b"eof", Some(keys)) => {
                options.set("eof_chars", host.call("nvim_replace_termcodes", (keys, true, true, true))?)
            }
            _ => bail!("E181: Invalid attribute: {}", word.as_bstr()),
        }
        rest = after.trim_ascii_start();
    }
    if call.count.is_some() {
        options.set("in_buf", host.current_buffer());
        options.set("in_top", *call.range.start());
        options.set("in_bot", *call.range.end());
    }
    let shell = host.option(Scope::Global, "shell")?;
    let program = match rest {
        [] => {
            options.set("term_finish", options.get("term_finish").cloned().unwrap_or("close".into()));
            shell
        }
        _ if in_shell => {
            let flags = host.option(Scope::Global, "shellcmdflag")?;
            options.set("term_name", [b"!", rest].concat().as_bstr());
            [super::split_command(shell.bytes()), super::split_command(flags.bytes()), vec![rest.into()]]
                .concat()
                .into()
        }
        _ => rest.into(),
    };
    start(host, &program, &options, &Place { modifiers: call.modifiers.clone(), force: call.bang }).map(drop)
}

fn check(host: &mut Host, options: &Value) -> Result<()> {
    let goes_elsewhere = |part: &str| options.get(format!("{part}_io")).is_some_and(|kind| kind.bytes() != "pty");
    let lacks_kind = |part: &str| options.get(format!("{part}_buf")).is_some() && !goes_elsewhere(part);
    if ["in", "out", "err"].into_iter().all(goes_elsewhere) || lacks_kind("out") || lacks_kind("err") {
        bail!("E474: Invalid argument");
    }
    for (key, value) in options.as_dict().into_iter().flatten() {
        let is_valid = match key.as_slice() {
            b"term_rows" | b"term_cols" => (0..=MAX_SIZE).contains(&value.to_number()?),
            b"term_finish" => matches!(value.bytes().as_bytes(), b"open" | b"close" | b"noclose"),
            b"term_opencmd" => value.bytes().find_iter("%").count() == 1 && value.bytes().contains_str("%d"),
            b"term_name" | b"term_highlight" | b"term_kill" | b"term_api" | b"eof_chars" => {
                value.to_text().map(|_| true)?
            }
            b"ansi_colors" => functions::palette_of(host, value).map(|_| true)?,
            b"cwd" => !value.is_truthy() || host.call("isdirectory", (value,))?.is_truthy(),
            _ => true,
        };
        if !is_valid {
            bail!("E475: Invalid value for argument {key}");
        }
    }
    if host.eval("win_gettype() ==# 'popup' && &buftype ==# 'terminal'")?.is_truthy() && !options["hidden"].is_truthy()
    {
        bail!("E863: Not allowed for a terminal in a popup window");
    }
    Ok(())
}

/// `!` and the command, with a number after it if that name is taken.
fn free_name(host: &mut Host, program: &Value, options: &Value) -> Result<BString> {
    let first = if let Value::List(_) = program { &program[0] } else { program };
    let wanted = match options.get("term_name") {
        Some(name) => name.to_text()?,
        None => [b"!", first.to_text()?.as_slice()].concat().into(),
    };
    let mut name = wanted.clone();
    for number in 1.. {
        if !host.call("bufexists", (&name,))?.is_truthy() {
            break;
        }
        name = [&wanted, format!(" ({number})").as_bytes()].concat().into();
    }
    Ok(name)
}

/// Gives the size of the terminal. The new buffer is current, unless it is to be hidden.
fn make_room(host: &mut Host, options: &Value, place: &Place) -> Result<(Buffer, (usize, usize))> {
    let window = host.current_window();
    let (usual_rows, usual_columns, is_fixed) = size_option(host, window)?;
    let [rows, columns] = [("term_rows", usual_rows), ("term_cols", usual_columns)]
        .map(|(key, usual)| Some(options[key].size()).filter(|&given| given > 0).unwrap_or(usual));
    let is_given = options["term_rows"].is_truthy() || options["term_cols"].is_truthy();
    let is_least = !is_fixed && !is_given;
    let room = |host: &mut Host| host.eval("[winheight(0), winwidth(0)]").map(|room| (room[0].size(), room[1].size()));
    let pick = |wanted: usize, room: usize| if wanted == 0 || is_least { wanted.max(room) } else { wanted };
    if options["hidden"].is_truthy() {
        let (room, buffer) = (room(host)?, host.call("nvim_create_buf", (true, false))?);
        return Ok((Buffer(buffer.number()?), (pick(rows, room.0), pick(columns, room.1))));
    }
    if host.option(Scope::Global, "autowrite")?.is_truthy() {
        host.execute("silent! wall")?;
    }
    match (options["curwin"].is_truthy(), options["vertical"].is_truthy()) {
        (true, _) => host.execute(if place.force { "enew!" } else { "enew" })?,
        (false, is_vertical) => {
            host.execute(format!("{} {}new", place.modifiers, if is_vertical { "v" } else { "" }))?
        }
    }
    let before = room(host)?;
    let size = (pick(rows, before.0), pick(columns, before.1));
    if size.0 != before.0 {
        host.execute(format!("resize {}", size.0))?;
    }
    if size.1 != before.1 {
        host.execute(format!("vertical resize {}", size.1))?;
    }
    if is_given && usual_rows + usual_columns > 0 {
        host.execute(format!("setlocal termwinsize={rows}x{columns}"))?;
    }
    let after = room(host)?;
    let is_kept = usual_rows + usual_columns > 0;
    Ok((host.current_buffer(), if is_kept { size } else { after }))
}

fn environment(host: &mut Host, (rows, columns): (usize, usize), own: &Value) -> Result<Value> {
    let known = host.eval("[&term, &termguicolors, v:version, &t_Co]")?;
    let mut variables = dict! {
        "TERM" => if known[0].bytes().starts_with(b"xterm") { known[0].clone() } else { "xterm-256color".into() },
        "ROWS" => rows, "LINES" => rows, "COLUMNS" => columns, "VIM_TERMINAL" => &known[2],
        "COLORS" => if known[1].is_truthy() { Value::from(1 << 24) } else { known[3].clone() },
    };
    own.as_dict().into_iter().flatten().for_each(|(name, value)| variables.set(name.clone(), value));
    Ok(variables)
}

pub fn start(host: &mut Host, program: &Value, options: &Value, place: &Place) -> Result<Buffer> {
    let shell = host.option(Scope::Global, "shell")?;
    let program = match program {
        Value::String(line) if line.is_empty() => &shell,
        Value::List(words) if words.is_empty() => bail!("E474: Invalid argument"),
        Value::String(_) | Value::List(_) => program,
        _ => bail!("E474: Invalid argument"),
    };
    check(host, options)?;
    let name = free_name(host, program, options)?;
    let (buffer, size) = make_room(host, options, place)?;
    let mut job_options = if options.is_null() {
        dict! {}
    } else {
        options.clone()
    };
    job_options.set("env", environment(host, size, &options["env"])?);
    let channel = host.call("terminal_start_job", (buffer, program, job_options, size.0, size.1))?.number()?;
    let text = |key: &str, usual: &str| options.get(key).map_or(Ok(usual.into()), Value::to_text);
    let settings = Settings {
        finish: text("term_finish", "")?,
        open_command: text("term_opencmd", "botright sbuffer %d")?,
        highlight: text("term_highlight", "Terminal")?,
        api_prefix: text("term_api", "Tapi_")?.into(),
        has_had_window: false.into(),
    };
    let session = session::open(host, buffer, channel, size, Manner::Vim(settings))?;
    session.update(host, dict! { "kill" => text("term_kill", "")? })?;
    let global_colors = host.variable(Scope::Global, "terminal_ansi_colors")?;
    if let Some(colors) = options.get("ansi_colors").or(Some(&global_colors)).filter(|colors| colors.is_truthy()) {
        functions::palette_of(host, colors).and_then(|palette| session.set_palette(host, palette))?;
    }
    host.call("nvim_buf_set_name", (buffer, name))?;
    prepare_window(host, buffer)?;
    if host.eval(&format!("job_status(term_getjob({}))", buffer.0))?.bytes() == "fail" {
        let words =
            host.call("join", (if let Value::List(_) = program { program.clone() } else { list![program] },))?;
        session.fail(host, &format!("executing job failed: {}\r\n", words.text()))?;
    }
    session.fire(host, "TerminalOpen", dict! {})?;
    if !options["hidden"].is_truthy() && session::find(host, buffer).is_some() {
        session.fire(host, "TerminalWinOpen", dict! {})?;
    }
    Ok(buffer)
}

/// Sets up the first window that shows a terminal. Later ones take after it.
pub fn prepare_window(host: &mut Host, buffer: Buffer) -> Result<()> {
    let Some(session) = session::find(host, buffer).filter(|_| host.current_buffer() == buffer) else { return Ok(()) };
    let Manner::Vim(settings) = &session.manner else { return Ok(()) };
    if settings.has_had_window.replace(true) {
        return Ok(());
    }
    host.execute(WINDOW_OPTIONS)?;
    let (window, look) = (host.current_window(), dict! { "name" => &settings.highlight, "create" => false });
    match host.call("nvim_get_hl", (0, look))?.is_truthy() {
        true => host.set_option(window, "wincolor", &settings.highlight),
        false => Ok(()),
    }
}
