//! `jobstart()` and its kin.

use super::callbacks::{self, Callbacks, EXIT};
use crate::launch;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::rc::Rc;
use std::time::{Duration, Instant};
use tenon_editor::autocmd::Event;
use tenon_editor::ex::split_words;
use tenon_editor::options::opt;
use tenon_editor::{Args, Builtin, Dict, Editor, ErrorKind, Result, Str, Value, bail, dict, error};
use tenon_events::process::{self, Lifetime};
use tenon_events::{pty, stream, timer};
use tenon_rpc::{Channel, channel};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=2, start, "jobstart({command} [, {options}]): starts a list as it is, or a string in the shell.")
        .types("(string|list, dict): number")
        .restricted(),
    Builtin::new(1..=2, start_terminal, "termopen({command} [, {options}]): `jobstart()` with `term`. Deprecated.")
        .types("(string|list, dict): number")
        .restricted(),
    Builtin::new(1..=2, start_rpc, "rpcstart({program} [, {args}]): `jobstart()` with `rpc`. Deprecated.")
        .types("(string, list): number")
        .restricted(),
    Builtin::new(1..=1, stop, "jobstop({job}): ends a job, and says whether it was running.")
        .types("(number): number")
        .restricted(),
    Builtin::new(1..=1, stop, "rpcstop({job}): as `jobstop()`. Deprecated.").types("(number): number").restricted(),
    Builtin::new(1..=2, wait, "jobwait({jobs} [, {ms}]): their exit codes; -1 for one that still runs, -3 for no job.")
        .types("(list, number): list<number>")
        .restricted(),
    Builtin::new(1..=1, pid, "jobpid({job}): its process id.").types("(number): number").restricted(),
    Builtin::new(3..=3, resize, "jobresize({job}, {width}, {height}): resizes a job's pseudo-terminal.")
        .types("(number, number, number): number")
        .restricted(),
];

const NAMES: [&str; 3] = ["exit", "stdout", "stderr"];
/// How long a stopped job has before it is killed.
const GRACE: Duration = Duration::from_secs(2);
const SIGNAL_EXIT_BASE: i32 = 128;
const STILL_RUNNING: i32 = -1;
const INTERRUPTED: i32 = -2;
const NO_SUCH_JOB: i32 = -3;
/// The function of the plugin that shows a job in the current buffer.
const SHOW_JOB: &str = "terminal_show_job";

fn job(ed: &Editor, id: &Value) -> Result<Option<Rc<Channel>>> {
    let Value::Number(id) = id else { bail!("E474: Invalid argument") };
    Ok(channel::find(ed, *id).filter(|channel| channel.control.get().is_some()))
}

fn options(args: Args) -> Result<Dict> {
    match args.get(1) {
        Some(Value::Dict(options)) => Ok(options.clone()),
        Some(Value::List(list)) if list.is_empty() => Ok(Dict::default()),
        None => Ok(Dict::default()),
        Some(_) => bail!("E475: Invalid argument: expected dictionary"),
    }
}

fn check_options(options: &Dict, is_terminal: bool) -> Result<()> {
    let is_folder = |name: &Str| name.is_empty() || name.as_path().is_dir();
    let problem = match (options.get("term"), options.get("env")) {
        (Some(term), _) if !matches!(term, Value::Bool(_)) => "'term' must be Boolean",
        (_, Some(env)) if !matches!(&env, Value::Dict(_)) && (env.is_scalar() || env.is_truthy()) => "env",
        _ if options.flag("rpc") && (is_terminal || options.flag("pty")) => {
            "job cannot have both 'pty' and 'rpc' options set"
        }
        _ if !options.string("cwd")?.as_ref().is_none_or(is_folder) => "expected valid directory",
        _ => return Ok(()),
    };
    bail!("E475: Invalid argument: {problem}")
}

fn words(ed: &mut Editor, command: &Value) -> Result<Vec<Str>> {
    if let Value::String(line) = command {
        let shell = [opt::shell, opt::shellcmdflag].map(|id| split_words(&ed.string(id))).concat();
        return Ok(shell.into_iter().chain([line.clone()]).collect());
    }
    let Value::List(_) = command else { bail!("E475: Invalid argument: expected String or List") };
    let mut words = command.to_lines()?;
    let Some(program) = words.first_mut() else { bail!("E474: Invalid argument") };
    match ed.call("exepath", &[program.clone().into()])?.to_str()? {
        path if path.is_empty() => bail!("E475: Invalid value for argument cmd: '{program}' is not executable"),
        path => *program = path,
    }
    Ok(words)
}

/// What a child is told of the editor and its terminal, unless its options say otherwise.
fn set_environment(ed: &mut Editor, command: &mut Command, has_pty: bool, is_terminal: bool) {
    let mut usual = vec![("NVIM", tenon_rpc::server::own_address(ed))];
    if has_pty {
        let colors = (is_terminal && ed.flag(opt::termguicolors)).then(|| "truecolor".into());
        usual.extend([
            ("TERM", Some(if is_terminal { "xterm-256color" } else { "ansi" }.into())),
            ("COLORTERM", colors),
        ]);
        usual.extend(["COLUMNS", "LINES", "TERMCAP", "COLORFGBG"].map(|name| (name, None)));
    }
    for (name, value) in usual {
        match value {
            _ if command.get_envs().any(|(own, _)| own == name) => {}
            Some(value) => _ = command.env(name, value.as_path()),
            None => _ = command.env_remove(name),
        }
    }
}

/// Gives our two ends of a pseudo-terminal, and its name.
fn connect_pty(command: &mut Command, size: (usize, usize)) -> io::Result<([OwnedFd; 2], Str)> {
    let pty::Pty { ours, theirs, name } = pty::open(size)?;
    command.stdin(theirs.try_clone()?).stdout(theirs.try_clone()?).stderr(theirs);
    Ok(([ours.try_clone()?, ours], name))
}

fn pty_size(ed: &Editor, options: &Dict, is_terminal: bool) -> Result<(usize, usize)> {
    let window = ed.win();
    let text_area = (window.rect.height, window.rect.width.saturating_sub(ed.gutter(window).width()));
    let usual = if is_terminal { text_area } else { (24, 80) };
    let size = |key, usual| Ok(options.number(key)?.filter(|&cells| cells > 0).map_or(usual, |cells| cells as usize));
    size("height", usual.0).and_then(|rows| Ok((rows, size("width", usual.1)?)))
}

fn finish(ed: &mut Editor, callbacks: &Callbacks, status: ExitStatus) -> Result<()> {
    let (channel, code) =
        (&callbacks.channel, status.code().unwrap_or(SIGNAL_EXIT_BASE + status.signal().unwrap_or(0)));
    channel.streams[0].take().into_iter().for_each(|source| tenon_events::cancel(ed, source));
    for index in 1..NAMES.len() {
        channel.streams[index].get().map_or(Ok(()), |source| stream::drain(ed, source))?;
        channel.hang_up(ed, format!("ch {} was closed by the client", channel.id));
        let ended = callbacks.receive(ed, index, None);
        ed.carry_on(ended)?;
    }
    let shown = channel.show_end(ed, code);
    ed.carry_on(shown)?;
    callbacks.tell(ed, EXIT, code.into())
}

fn launch(ed: &mut Editor, argv: &[Str], options: &Dict, is_terminal: bool) -> Result<Rc<Channel>> {
    let failure =
        |error: io::Error| error!("E903: Process failed to start: {}: \"{}\"", launch::reason(&error), argv[0]);
    let (mut command, has_pty) = (launch::command(argv, options)?, is_terminal || options.flag("pty"));
    set_environment(ed, &mut command, has_pty, is_terminal);
    let functions = callbacks::functions(ed, options, NAMES)?;
    let has_input = options.string("stdin")?.is_none_or(|kind| kind != "null");
    command.stdin(if has_input { Stdio::piped() } else { Stdio::null() }).stdout(Stdio::piped()).stderr(Stdio::piped());
    let size = pty_size(ed, options, is_terminal)?;
    let pty = has_pty.then(|| connect_pty(&mut command, size)).transpose().map_err(failure)?;

    let run = |ed: &mut Editor| {
        let channel = Channel::new(ed, "job", options.flag("rpc"));
        let callbacks = Callbacks::new(Rc::clone(&channel), options.clone(), NAMES, functions);
        let stop_signal = if has_pty { libc::SIGHUP } else { libc::SIGTERM };
        let lifetime = Lifetime { own_session: true, stop_signal: (!options.flag("detach")).then_some(stop_signal) };
        let ending = Rc::clone(&callbacks);
        let started = process::spawn(ed, command, lifetime, move |ed, status| finish(ed, &ending, status))
            .inspect_err(|_| channel.release(ed))
            .map_err(failure)?;
        channel.control.get_or_init(|| started.control);
        channel.details.insert("argv", Value::list(argv));
        channel.streams.iter().zip(started.streams).for_each(|(place, source)| place.set(source));
        if let Some((ends, name)) = pty {
            channel.details.insert("pty", name);
            channel.streams.iter().zip(ends).for_each(|(place, fd)| place.set(Some(stream::open(ed, fd))));
        }
        callbacks.listen(ed);
        channel.announce(ed, Event::ChanOpen);
        Ok(channel)
    };
    // No reload may end a terminal.
    if is_terminal { ed.as_user(run) } else { run(ed) }
}

fn start_job(ed: &mut Editor, args: Args, is_terminal: bool) -> Result<Value> {
    let (argv, options) = (words(ed, &args[0])?, options(args)?);
    check_options(&options, is_terminal)?;
    if !is_terminal {
        return Ok(launch(ed, &argv, &options, false)?.id.into());
    }
    ed.check_text_lock()?;
    ed.check_may_switch(b"terminal")?;
    if ed.buf().is_modified() {
        bail!("jobstart(...,{{term=true}}) requires unmodified buffer");
    }
    let show = ed.to_func(&SHOW_JOB.into())?;
    let channel = launch(ed, &argv, &options, true)?;
    let (rows, columns) = pty_size(ed, &options, true)?;
    let details = dict! {
        "command" => if let Value::String(line) = &args[0] { line } else { &argv[0] },
        "cwd" => options.string("cwd")?.unwrap_or_default(), "rows" => rows, "columns" => columns,
    };
    show.call(ed, &[channel.id.into(), details.into()]).map(|_| channel.id.into())
}

/// A failure gives 0 as well as its message, where nothing waits to catch that.
fn start(ed: &mut Editor, args: Args) -> Result<Value> {
    let is_terminal = matches!(options(args)?.get("term"), Some(Value::Bool(true)));
    start_job(ed, args, is_terminal).or_else(|error| ed.report(error).map(|()| 0.into()))
}

fn start_terminal(ed: &mut Editor, args: Args) -> Result<Value> {
    start_job(ed, args, true)
}

fn start_rpc(ed: &mut Editor, args: Args) -> Result<Value> {
    let command = [vec![args[0].clone()], args.list(1)?.to_vec()].concat();
    start_job(ed, Args(&[command.into(), dict! { "rpc" => true }.into()]), false)
}

fn stop(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(channel) = job(ed, &args[0])?.filter(|channel| !channel.is_ending.replace(true)) else {
        return Ok(0.into());
    };
    let signal = if channel.details.contains("pty") { libc::SIGHUP } else { libc::SIGTERM };
    let Some(control) = channel.control.get().cloned().filter(|control| control.signal(signal)) else {
        return Ok(0.into());
    };
    channel.hang_up(ed, format!("ch {} was closed", channel.id));
    let kill = move |_: &mut Editor, _| {
        control.signal(libc::SIGKILL);
        Ok(())
    };
    ed.as_user(|ed| timer::start(ed, GRACE, None, kill));
    Ok(1.into())
}

fn wait(ed: &mut Editor, args: Args) -> Result<Value> {
    let jobs: Vec<_> = args.list(0)?.to_vec().iter().map(|id| job(ed, id).ok().flatten()).collect();
    let jobs: Vec<_> = jobs.into_iter().map(|job| job.filter(|job| job.exit_code.get().is_none())).collect();
    let (start, time) = (Instant::now(), u64::try_from(args.number_or(1, -1)?).ok().map(Duration::from_millis));
    let mut unfinished = STILL_RUNNING;
    // A job that is no longer listed has gone with its plugin.
    while jobs.iter().flatten().any(|job| job.exit_code.get().is_none() && job.is_listed(ed)) {
        tenon_events::turn(ed, time.map(|time| time.saturating_sub(start.elapsed())), false)?;
        if ed.check_interrupt().is_err_and(|error| error.kind == ErrorKind::Interrupt) {
            unfinished = INTERRUPTED;
        }
        if unfinished == INTERRUPTED || time.is_some_and(|time| start.elapsed() >= time) {
            break;
        }
    }
    Ok(Value::list(
        jobs.iter().map(|job| job.as_ref().map_or(NO_SUCH_JOB, |job| job.exit_code.get().unwrap_or(unfinished))),
    ))
}

fn existing(ed: &Editor, id: &Value) -> Result<Rc<Channel>> {
    job(ed, id)?.ok_or_else(|| error!("E900: Invalid channel id"))
}

fn pid(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(existing(ed, &args[0])?.control.get().map_or(0, |control| control.pid).into())
}

fn resize(ed: &mut Editor, args: Args) -> Result<Value> {
    let (channel, [columns, rows]) = (channel::existing(ed, args.number(0)?)?, [args.number(1)?, args.number(2)?]);
    if !channel.details.contains("pty") {
        bail!("E904: channel is not a pty");
    }
    let size = (rows.max(0) as usize, columns.max(0) as usize);
    Ok(Value::flag(
        channel.streams.iter().filter_map(|stream| stream.get()).any(|source| pty::resize(ed, source, size)),
    ))
}
