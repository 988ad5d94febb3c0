//! The event loop's timers, streams, processes and file watches, for `vim.uv` and `vim.wait`.

use super::{answer, float, function, optional_function, os_failure, results};
use crate::bridge::{Bridge, LuaFunction};
use notify::event::{EventKind, ModifyKind};
use notify::{RecursiveMode, Watcher};
use std::collections::HashMap;
use std::io;
use std::os::fd::{BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, Stdio};
use std::rc::{Rc, Weak};
use std::time::Duration;
use tenon_editor::{Args, Builtin, Dict, Editor, ErrorKind, Func, Result, Str, Value, dict};
use tenon_events::process::{self, Lifetime};
use tenon_events::stream::{self, Reader, Written};
use tenon_events::{Source, timer};

pub const ROWS: &[Builtin] = &[
    Builtin::new(2..=2, pump, "pump({ms}, {fast_only}): one turn of the loop; false after CTRL-C."),
    Builtin::new(3..=3, timer_start, "timer_start({ms}, {interval}, {callback}): a source."),
    Builtin::new(2..=2, each_turn, "each_turn({keeps_awake}, {callback}): a source."),
    Builtin::new(1..=1, cancel, "cancel({source}): stops or closes it."),
    Builtin::new(1..=1, |ed, args| Ok(tenon_events::is_active(ed, source(args)?).into()), "is_active({source}): live?"),
    Builtin::new(1..=1, stream_open, "stream_open({fd}): a source, which now owns the descriptor."),
    Builtin::new(1..=1, stream_descriptor, "stream_descriptor({source}): its descriptor, while it is open."),
    Builtin::new(1..=1, |ed, args| Ok(stream::backlog(ed, source(args)?).into()), "stream_backlog({source}): bytes."),
    Builtin::new(3..=3, watch_descriptor, "watch_descriptor({fd}, {letters}, {callback}): a source; `r` and `w`."),
    Builtin::new(2..=2, watch_signal, "watch_signal({number}, {callback}): a source."),
    Builtin::new(1..=2, stream_read, "stream_read({source}, {callback}): starts or stops reading."),
    Builtin::new(2..=3, stream_write, "stream_write({source}, {bytes}, {callback}): writes."),
    Builtin::new(1..=2, stream_shutdown, "stream_shutdown({source}, {callback}): ends the output."),
    Builtin::new(2..=2, spawn, "spawn({spec}, {on_exit}): the process's source, pid and streams."),
    Builtin::new(3..=3, watch, "watch({path}, {recursive}, {callback}): a source."),
];

fn call_back(ed: &mut Editor, callback: &Func, args: &[Value]) -> Result<()> {
    match callback.target_as::<LuaFunction>() {
        Some(function) => function.notify(ed, args, true),
        None => callback.call(ed, args).map(drop),
    }
}

fn source(args: Args) -> Result<Source> {
    Ok(Source(args.number(0)?))
}

fn milliseconds(args: Args, index: usize) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(float(args, index)?.max(0.0) / 1000.0).unwrap_or(Duration::MAX))
}

fn pump(ed: &mut Editor, args: Args) -> Result<Value> {
    let limit = Some(milliseconds(args, 0)?);
    let turn = tenon_events::turn(ed, limit, !args.flag(1)?);
    match turn.and_then(|()| ed.check_interrupt()) {
        Err(error) if error.kind == ErrorKind::Interrupt => {
            Bridge::of(ed)?.note_error(&error);
            Ok(false.into())
        }
        other => other.map(|()| true.into()),
    }
}

fn timer_start(ed: &mut Editor, args: Args) -> Result<Value> {
    let (delay, callback) = (milliseconds(args, 0)?, function(args, 2)?);
    let interval = Some(milliseconds(args, 1)?).filter(|interval| !interval.is_zero());
    Ok(timer::start(ed, delay, interval, move |ed, _| call_back(ed, &callback, &[])).0.into())
}

fn each_turn(ed: &mut Editor, args: Args) -> Result<Value> {
    let callback = function(args, 1)?;
    Ok(timer::each_turn(ed, args.flag(0)?, move |ed, _| call_back(ed, &callback, &[])).0.into())
}

fn cancel(ed: &mut Editor, args: Args) -> Result<Value> {
    stream::close(ed, source(args)?);
    Ok(Value::Null)
}

fn duplicate(fd: i64) -> io::Result<OwnedFd> {
    let fd = i32::try_from(fd).ok().filter(|&fd| fd >= 0).ok_or(io::Error::from_raw_os_error(libc::EBADF))?;
    // SAFETY: it is only duplicated, which fails if it is not open.
    unsafe { BorrowedFd::borrow_raw(fd) }.try_clone_to_owned()
}

/// The standard streams stay open when their handles are closed.
fn stream_open(ed: &mut Editor, args: Args) -> Result<Value> {
    let fd = args.number(0)?;
    Ok(answer(duplicate(fd).map(|copy| {
        // SAFETY: it is open, as it could be duplicated, and the script gives it up.
        let own = if fd > libc::STDERR_FILENO.into() { unsafe { OwnedFd::from_raw_fd(fd as i32) } } else { copy };
        stream::open(ed, own).0.into()
    })))
}

fn stream_descriptor(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(stream::descriptor(ed, source(args)?).map_or(Value::Null, Value::from))
}

fn watch_descriptor(ed: &mut Editor, args: Args) -> Result<Value> {
    const LETTERS: [(u8, i16); 4] =
        [(b'r', libc::POLLIN), (b'w', libc::POLLOUT), (b'd', libc::POLLHUP), (b'p', libc::POLLPRI)];
    let (letters, callback) = (args.string(1)?, function(args, 2)?);
    let events = LETTERS.iter().filter(|(letter, _)| letters.contains(letter)).fold(0, |all, (_, event)| all | event);
    let report = move |ed: &mut Editor, found: i16| {
        // After a failure, whatever is tried will tell why.
        let found = if found & (libc::POLLERR | libc::POLLHUP) == 0 { found } else { events };
        let letters: Vec<u8> =
            LETTERS.iter().filter(|(_, event)| found & event != 0).map(|(letter, _)| *letter).collect();
        call_back(ed, &callback, &[letters.into()])
    };
    Ok(answer(duplicate(args.number(0)?).map(|fd| stream::watch(ed, fd, events, report).0.into())))
}

struct SignalHook(signal_hook::SigId);

impl Drop for SignalHook {
    fn drop(&mut self) {
        signal_hook::low_level::unregister(self.0);
    }
}

fn watch_signal(ed: &mut Editor, args: Args) -> Result<Value> {
    let (signal, callback) = (args.number(0)? as i32, function(args, 1)?);
    let start = || {
        if signal_hook::consts::FORBIDDEN.contains(&signal) {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        let (heard, rung) = std::os::unix::net::UnixStream::pair()?;
        let (hook, source) =
            (SignalHook(signal_hook::low_level::pipe::register(signal, rung)?), stream::open(ed, heard.into()));
        let report = move |ed: &mut Editor, piece: Option<&[u8]>| {
            let _removed_with_the_source = &hook;
            piece.unwrap_or_default().iter().try_for_each(|_| call_back(ed, &callback, &[]))
        };
        stream::read(ed, source, Some(Rc::new(report)));
        Ok(source.0.into())
    };
    Ok(answer(start()))
}

fn stream_read(ed: &mut Editor, args: Args) -> Result<Value> {
    let reader = optional_function(args, 1).map(|callback| -> Reader {
        Rc::new(move |ed, piece| call_back(ed, &callback, &[Value::Null, piece.map_or(Value::Null, Value::from)]))
    });
    stream::read(ed, source(args)?, reader);
    Ok(Value::Null)
}

fn when_written(callback: Func) -> Written {
    Box::new(move |ed, outcome| {
        let problem = outcome.err().map(|error| os_failure(&error, "")[2].clone());
        call_back(ed, &callback, &[problem.unwrap_or_default()])
    })
}

fn stream_write(ed: &mut Editor, args: Args) -> Result<Value> {
    stream::write(ed, source(args)?, args.string(1)?.into_vec(), optional_function(args, 2).map(when_written));
    Ok(Value::Null)
}

fn stream_shutdown(ed: &mut Editor, args: Args) -> Result<Value> {
    stream::shutdown(ed, source(args)?, optional_function(args, 1).map(when_written));
    Ok(Value::Null)
}

/// True asks for a pipe, a number for that descriptor, and a list for the stream in it.
fn wiring(ed: &Editor, choice: Option<Value>) -> io::Result<Stdio> {
    Ok(match choice {
        Some(Value::Bool(true)) => Stdio::piped(),
        Some(Value::Number(fd)) => duplicate(fd)?.into(),
        Some(Value::List(stream)) => {
            let source = Source(stream.get(0).and_then(|id| id.to_number().ok()).unwrap_or(0));
            stream::duplicate(ed, source).map_or(Stdio::null(), Stdio::from)
        }
        _ => Stdio::null(),
    })
}

fn command(spec: &Dict, argv: &[Str]) -> Result<Command> {
    let mut command = Command::new(argv.first().cloned().unwrap_or_default().as_path());
    command.args(argv.iter().skip(1).map(Str::as_path));
    if let Some(folder) = spec.string("cwd")? {
        command.current_dir(folder.as_path());
    }
    if let Some(user) = spec.number("uid")? {
        command.uid(user as u32);
    }
    if let Some(group) = spec.number("gid")? {
        command.gid(group as u32);
    }
    if let Some(entries) = spec.get("env") {
        command.env_clear();
        for entry in entries.to_lines()? {
            if let Some((name, value)) = bstr::ByteSlice::split_once_str(entry.as_bytes(), "=") {
                command.env(Str::from(name).as_path(), Str::from(value).as_path());
            }
        }
    }
    Ok(command)
}

fn spawn(ed: &mut Editor, args: Args) -> Result<Value> {
    let (spec, on_exit) = (args.dict(0)?, function(args, 1)?);
    let mut command = command(&spec, &spec.get("argv").unwrap_or_default().to_lines()?)?;
    let stdio = Args(&[spec.get("stdio").unwrap_or_default()]).list(0)?;
    let detached = spec.flag("detached");
    // A session of its own keeps a child away from the terminal, where it would draw over the editor.
    let lifetime = Lifetime { own_session: true, stop_signal: (!detached).then_some(libc::SIGTERM) };
    let start = || {
        command.stdin(wiring(ed, stdio.get(0))?).stdout(wiring(ed, stdio.get(1))?).stderr(wiring(ed, stdio.get(2))?);
        process::spawn(ed, command, lifetime, move |ed, status| {
            call_back(ed, &on_exit, &[status.code().unwrap_or(0).into(), status.signal().unwrap_or(0).into()])
        })
    };
    Ok(match start() {
        Ok(started) => {
            let streams = started.streams.map(|stream| stream.map_or(false.into(), |stream| Value::from(stream.0)));
            dict! { "source" => started.source.0, "pid" => started.control.pid, "streams" => Value::list(streams) }
                .into()
        }
        Err(error) => results(os_failure(&error, "")),
    })
}

/// Callbacks that other threads name by their source. Each lives as long as that source holds it.
#[derive(Default)]
struct Awaited(HashMap<Source, Weak<Func>>);

/// Makes a source that owns `callback` and `resource`, for [`deliver`].
pub fn await_news(ed: &mut Editor, callback: Func, resource: impl std::any::Any) -> Source {
    let callback = Rc::new(callback);
    let weak = Rc::downgrade(&callback);
    let source = tenon_events::hold(ed, (callback, resource));
    let awaited = &mut ed.state::<Awaited>().0;
    if awaited.len() == awaited.capacity() {
        awaited.retain(|_, callback| callback.strong_count() > 0);
    }
    awaited.insert(source, weak);
    source
}

/// Calls the callback of `source`, unless it has been cancelled.
pub fn deliver(ed: &mut Editor, source: Source, args: &[Value], is_last: bool) -> Result<()> {
    let Some(callback) = ed.state::<Awaited>().0.get(&source).and_then(Weak::upgrade) else { return Ok(()) };
    tenon_events::run_for(ed, source, |ed| {
        if is_last {
            tenon_events::cancel(ed, source);
        }
        call_back(ed, &callback, args)
    })
}

fn watch(ed: &mut Editor, args: Args) -> Result<Value> {
    let path = tenon_editor::files::path::absolute(args.string(0)?.as_path());
    let mode = if args.flag(1)? { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
    let watcher = Rc::new(std::cell::OnceCell::new());
    let source = await_news(ed, function(args, 2)?, Rc::clone(&watcher));
    let (poster, root) = (tenon_events::poster(ed), path.clone());
    let report = move |event: notify::Result<notify::Event>| {
        let Some(event) = event.ok().filter(|event| !event.kind.is_access()) else { return };
        let is_change = matches!(event.kind, EventKind::Modify(kind) if !matches!(kind, ModifyKind::Name(_)));
        for path in event.paths {
            let below = path.strip_prefix(&root).ok().filter(|below| *below != Path::new(""));
            let name = below.or(path.file_name().map(Path::new)).unwrap_or(&path).to_owned();
            poster.try_post(move |ed| {
                let kinds = dict! { if is_change { "change" } else { "rename" } => true };
                deliver(ed, source, &[Value::Null, Str::from(name.as_path()).into(), kinds.into()], false)
            });
        }
    };
    let started = notify::recommended_watcher(report).and_then(|mut new| new.watch(&path, mode).map(|()| new));
    let Err(error) = started.map(|new| drop(watcher.set(new))) else { return Ok(source.0.into()) };
    tenon_events::cancel(ed, source);
    let error = path.metadata().err().unwrap_or_else(|| io::Error::other(error));
    Ok(results(os_failure(&error, &path.to_string_lossy())))
}
