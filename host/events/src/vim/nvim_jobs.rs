//! Neovim's `jobstart()` and its kin, where a job is a number and its output comes as lists of lines.

use super::launch;
use crate::process::{self, Control, Lifetime};
use crate::{Source, stream, timer};
use bstr::ByteSlice;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::rc::{Rc, Weak};
use std::time::{Duration, Instant};
use tenon_editor::options::opt;
use tenon_editor::value::FuncData;
use tenon_editor::{Args, Builtin, Dict, Editor, Func, Result, Value, bail, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=2, start, "jobstart({command} [, {options}]): starts a list as it is, or a string in the shell.")
        .restricted(),
    Builtin::new(1..=1, stop, "jobstop({job}): ends a job, and says whether it was running."),
    Builtin::new(1..=2, wait, "jobwait({jobs} [, {ms}]): their exit codes; -1 for one that still runs, -3 for no job."),
    Builtin::new(1..=1, pid, "jobpid({job}): its process id."),
    Builtin::new(2..=2, send, "chansend({job}, {data}): writes text or lines to a job, and gives the number of bytes."),
    Builtin::new(
        2..=2,
        |ed, args| send(ed, args).map(|_| Value::Null),
        "nvim_chan_send({job}, {data}): as `chansend()`.",
    ),
    Builtin::new(2..=2, send, "jobsend({job}, {data}): as `chansend()`. Deprecated."),
    Builtin::new(1..=2, close, "chanclose({job} [, {stream}]): closes `stdin`, `stdout` or `stderr`, or all of them."),
    Builtin::new(1..=2, close, "jobclose({job} [, {stream}]): as `chanclose()`. Deprecated."),
];

const STREAM_NAMES: [&str; 3] = ["stdin", "stdout", "stderr"];
/// Neovim keeps the numbers below this for itself.
const FIRST_ID: i64 = 3;
/// How long a stopped job has before it is killed.
const GRACE: Duration = Duration::from_secs(2);
const SIGNAL_EXIT_BASE: i32 = 128;
const STILL_RUNNING: i32 = -1;
const NO_SUCH_JOB: i32 = -3;

struct Job {
    id: i64,
    /// Also `self` in the callbacks.
    options: Dict,
    /// By descriptor; the exit callback stands in the place of standard input.
    callbacks: [Option<Func>; 3],
    streams: [Cell<Option<Source>>; 3],
    gathered: [RefCell<Vec<u8>>; 3],
    control: OnceCell<Control>,
    exit_code: Cell<Option<i32>>,
}

/// Each entry lives as long as its process source holds it.
#[derive(Default)]
struct Jobs {
    by_id: BTreeMap<i64, Weak<Job>>,
    started: i64,
}

fn find(ed: &mut Editor, id: &Value) -> Result<Option<Rc<Job>>> {
    Ok(ed.state::<Jobs>().by_id.get(&id.to_number()?).and_then(Weak::upgrade))
}

fn existing(ed: &mut Editor, id: &Value) -> Result<Rc<Job>> {
    find(ed, id)?.ok_or_else(|| error!("E900: Invalid channel id"))
}

fn lines(bytes: &[u8]) -> Value {
    Value::list(bytes.split_str("\n").map(|line| line.replace(b"\0", b"\n")))
}

impl Job {
    fn tell(&self, ed: &mut Editor, fd: usize, data: Value, event: &str) -> Result<()> {
        let Some(callback) = &self.callbacks[fd] else { return Ok(()) };
        let this = callback.this.clone().or(Some(self.options.clone()));
        Func::from(FuncData { this, ..FuncData::clone(callback) })
            .call(ed, &[self.id.into(), data, event.into()])
            .map(drop)
    }

    fn receive(&self, ed: &mut Editor, fd: usize, piece: Option<&[u8]>) -> Result<()> {
        let name = STREAM_NAMES[fd];
        let is_buffered = self.options.flag(&format!("{name}_buffered"));
        match piece {
            Some(piece) if is_buffered => self.gathered[fd].borrow_mut().extend_from_slice(piece),
            Some(piece) => self.tell(ed, fd, lines(piece), name)?,
            None => {
                let Some(source) = self.streams[fd].take() else { return Ok(()) };
                crate::cancel(ed, source);
                let data = lines(&self.gathered[fd].take());
                if is_buffered && self.callbacks[fd].is_none() {
                    self.options.insert(name, data.clone());
                }
                self.tell(ed, fd, data, name)?;
            }
        }
        Ok(())
    }

    fn finish(&self, ed: &mut Editor, status: ExitStatus) -> Result<()> {
        let code = status.code().unwrap_or(SIGNAL_EXIT_BASE + status.signal().unwrap_or(0));
        self.streams[0].take().into_iter().for_each(|source| crate::cancel(ed, source));
        for fd in 1..STREAM_NAMES.len() {
            self.streams[fd].get().map_or(Ok(()), |source| stream::drain(ed, source))?;
            let ended = self.receive(ed, fd, None);
            ed.carry_on(ended)?;
        }
        self.exit_code.set(Some(code));
        self.tell(ed, 0, code.into(), "exit")
    }
}

/// Gives our two ends of a pseudo-terminal, when the job is to have one.
fn connect(ed: &mut Editor, command: &mut Command, options: &Dict) -> std::io::Result<[Option<Source>; 3]> {
    if !options.flag("pty") {
        let has_input = options.string("stdin").ok().flatten().is_none_or(|kind| kind != "null");
        command
            .stdin(if has_input { Stdio::piped() } else { Stdio::null() })
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        return Ok([None; 3]);
    }
    let size = |key, usual: usize| options.number(key).ok().flatten().map_or(usual as u16, |cells| cells as u16);
    let (ours, theirs) = launch::open_terminal(size("height", ed.screen_size().0), size("width", ed.screen_size().1))?;
    command.stdin(theirs.try_clone()?).stdout(theirs.try_clone()?).stderr(theirs);
    Ok([Some(stream::open(ed, ours.try_clone()?)), Some(stream::open(ed, ours)), None])
}

fn start(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.dict(1).or_else(|error| args.list(1).map(|_| Dict::default()).map_err(|_| error))?;
    if let Some(key) = ["rpc", "term"].into_iter().find(|key| options.flag(key)) {
        bail!("E475: Invalid argument: tenon has no '{key}' jobs");
    }
    let argv = match &args[0] {
        Value::List(_) => args[0].to_lines()?,
        line => vec![ed.string(opt::shell), ed.string(opt::shellcmdflag), line.to_str()?],
    };
    let mut command = launch::command(&argv, &options)?;
    let mut callback = |key: &str| options.get(key).map(|callback| ed.to_func(&callback)).transpose();
    let callbacks = [callback("on_exit")?, callback("on_stdout")?, callback("on_stderr")?];
    let terminal =
        connect(ed, &mut command, &options).map_err(|error| error!("E903: Process failed to start: {error}"))?;

    let lifetime = Lifetime { own_session: true, stop_signal: (!options.flag("detach")).then_some(libc::SIGTERM) };
    let (id, (streams, gathered, control, exit_code)) = (FIRST_ID + ed.state::<Jobs>().started, Default::default());
    let job = Rc::new(Job { id, options, callbacks, streams, gathered, control, exit_code });
    let ending = Rc::clone(&job);
    let started = process::spawn(ed, command, lifetime, move |ed, status| ending.finish(ed, status)).map_err(|_| {
        terminal.into_iter().flatten().for_each(|source| crate::cancel(ed, source));
        error!("E475: Invalid value for argument cmd: '{}' is not executable", argv[0])
    })?;
    job.control.get_or_init(|| started.control);
    for (fd, source) in started.streams.into_iter().zip(terminal).map(|(pipe, terminal)| pipe.or(terminal)).enumerate()
    {
        job.streams[fd].set(source);
        if let (1.., Some(source)) = (fd, source) {
            let job = Rc::clone(&job);
            stream::read(ed, source, Some(Rc::new(move |ed, piece| job.receive(ed, fd, piece))));
        }
    }
    let jobs = ed.state::<Jobs>();
    jobs.started += 1;
    jobs.by_id.retain(|_, job| job.strong_count() > 0);
    jobs.by_id.insert(id, Rc::downgrade(&job));
    Ok(id.into())
}

fn stop(ed: &mut Editor, args: Args) -> Result<Value> {
    let control = find(ed, &args[0])?.and_then(|job| job.control.get().cloned());
    let Some(control) = control.filter(|control| control.signal(libc::SIGTERM)) else { return Ok(0.into()) };
    timer::start(ed, GRACE, None, move |_, _| {
        control.signal(libc::SIGKILL);
        Ok(())
    });
    Ok(1.into())
}

fn wait(ed: &mut Editor, args: Args) -> Result<Value> {
    let jobs = args.list(0)?.to_vec().iter().map(|id| find(ed, id)).collect::<Result<Vec<_>>>()?;
    let (start, time) = (Instant::now(), u64::try_from(args.number_or(1, -1)?).ok().map(Duration::from_millis));
    // With no other holder, the job's plugin has been unloaded.
    while jobs.iter().flatten().any(|job| job.exit_code.get().is_none() && Rc::strong_count(job) > 1) {
        crate::turn(ed, time.map(|time| time.saturating_sub(start.elapsed())), false)?;
        ed.check_interrupt()?;
        if time.is_some_and(|time| start.elapsed() >= time) {
            break;
        }
    }
    Ok(Value::list(
        jobs.iter().map(|job| job.as_ref().map_or(NO_SUCH_JOB, |job| job.exit_code.get().unwrap_or(STILL_RUNNING))),
    ))
}

fn pid(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(existing(ed, &args[0])?.control.get().map_or(0, |control| control.pid).into())
}

fn send(ed: &mut Editor, args: Args) -> Result<Value> {
    let bytes = match &args[1] {
        Value::Blob(blob) => blob.borrow().clone(),
        Value::List(_) => bstr::join("\n", args[1].to_lines()?.iter().map(|line| line.replace(b"\n", b"\0"))),
        text => text.to_str()?.into_vec(),
    };
    let (count, input) = (bytes.len(), existing(ed, &args[0])?.streams[0].get());
    if !input.is_some_and(|source| stream::write(ed, source, bytes, None)) {
        bail!("Can't send data to closed stream");
    }
    Ok(count.into())
}

fn close(ed: &mut Editor, args: Args) -> Result<Value> {
    let (job, wanted) = (existing(ed, &args[0])?, args.string(1)?);
    for (stream, _) in job.streams.iter().zip(STREAM_NAMES).filter(|(_, name)| wanted.is_empty() || wanted == *name) {
        stream.take().into_iter().for_each(|source| stream::close(ed, source));
    }
    Ok(1.into())
}
