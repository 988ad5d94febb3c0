//! `job_start()` and its kin.

use super::channel::{Channel, ERR, OUT, PART_NAMES};
use super::feed;
use super::framing::Mode;
use crate::launch;
use std::cell::{OnceCell, RefCell};
use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};
use std::rc::Rc;
use tenon_editor::options::opt;
use tenon_editor::value::{Object, Opaque};
use tenon_editor::{Args, BufferId, Builtin, Dict, Editor, Func, Result, Str, Value, bail, dict, error};
use tenon_events::process::{self, Control, Lifetime, signal_name, signal_named};
use tenon_events::pty::{self, Pty};
use tenon_events::{Source, stream};
use tenon_text::Edit;

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=2, start, "job_start({command} [, {options}]): starts a program, with no shell.")
        .types("(string|list, dict): job")
        .restricted(),
    Builtin::new(1..=2, stop, "job_stop({job} [, {signal}]): signals a job and its children; `term` by default.")
        .types("(job, string|number): number"),
    Builtin::new(1..=1, status, "job_status({job}): `run`, `dead` or `fail`.").types("(job): string"),
    Builtin::new(0..=1, info, "job_info([{job}]): a dictionary that describes a job, or a list of the running jobs.")
        .types("(job): any/dict"),
    Builtin::new(1..=1, |_, args| Ok(job(&args[0])?.channel.clone().into()), "job_getchannel({job}): its channel.")
        .types("(job): channel"),
    Builtin::new(2..=2, set_options, "job_setoptions({job}, {options}): changes `exit_cb` and `stoponexit`.")
        .types("(job, dict): void"),
];

const TYPE_CODE: i64 = 8;

struct Job {
    argv: Vec<Str>,
    channel: Channel,
    /// Empty when it could not be started.
    process: OnceCell<(Source, Control)>,
    on_exit: RefCell<Option<Func>>,
    stop_signal: RefCell<Str>,
    /// The name of its pseudo-terminal, and that terminal itself when no program has it.
    pty: OnceCell<(Str, Option<OwnedFd>)>,
}

impl Job {
    fn object(argv: Vec<Str>, channel: Channel) -> Object {
        Object::new(Job {
            argv,
            channel,
            process: OnceCell::new(),
            on_exit: None.into(),
            stop_signal: Str::from("term").into(),
            pty: OnceCell::new(),
        })
    }

    fn exit_status(&self) -> Option<ExitStatus> {
        self.process.get()?.1.status()
    }

    fn status(&self) -> &'static str {
        match (self.process.get(), self.pty.get()) {
            (None, Some((_, Some(_)))) => "run",
            (None, _) => "fail",
            _ if self.exit_status().is_some() => "dead",
            _ => "run",
        }
    }

    fn set_options(&self, ed: &mut Editor, options: &Dict) -> Result<()> {
        if let Some(callback) = options.get("exit_cb") {
            self.on_exit.replace(Some(ed.to_func(&callback)?));
        }
        if let Some(name) = options.string("stoponexit")? {
            self.stop_signal.replace(name);
        }
        if let Some((source, _)) = self.process.get() {
            process::set_stop_signal(ed, *source, signal_named(&self.stop_signal.borrow().lossy()));
        }
        Ok(())
    }
}

impl Opaque for Job {
    fn type_code(&self) -> i64 {
        TYPE_CODE
    }

    fn describe(&self) -> Str {
        self.process
            .get()
            .map_or("no process".into(), |(_, control)| format!("process {} {}", control.pid, self.status()).into())
    }
}

pub fn failed(channel: Channel) -> Object {
    Job::object(Vec::new(), channel)
}

pub fn channel_of(object: &Object) -> Option<Channel> {
    object.get::<Job>().map(|job| job.channel.clone())
}

fn job(value: &Value) -> Result<&Job> {
    let job = if let Value::Object(object) = value { object.get() } else { None };
    job.ok_or_else(|| error!("E916: Not a valid job"))
}

/// The jobs that have been started and not yet heard to end.
#[derive(Default)]
struct Running(Vec<(Source, Object)>);

/// Words between blanks; double quotes group, and a backslash takes the next byte as it is.
fn split_command(line: &[u8]) -> Vec<Str> {
    let (mut words, mut word, mut quoted, mut bytes) = (Vec::new(), None::<Vec<u8>>, false, line.iter().copied());
    while let Some(byte) = bytes.next() {
        match byte {
            b' ' | b'\t' if !quoted => words.extend(word.take().map(Str::from)),
            b'"' => (quoted, _) = (!quoted, word.get_or_insert_default()),
            b'\\' => word.get_or_insert_default().push(bytes.next().unwrap_or(byte)),
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.extend(word.map(Str::from));
    words
}

/// `in_io`, `out_io` or `err_io`, which a `_buf` option implies.
fn io_kind(options: &Dict, part: &str) -> Result<Str> {
    let usual = if options.contains(format!("{part}_buf")) {
        "buffer"
    } else if options.flag("pty") && !(part == "err" && options.contains("err_cb")) {
        "pty"
    } else {
        "pipe"
    };
    Ok(options.string(&format!("{part}_io"))?.unwrap_or(usual.into()))
}

fn file_name(options: &Dict, part: &str) -> Result<Str> {
    options.string(&format!("{part}_name"))?.ok_or_else(|| error!("E920: _io file requires _name to be set"))
}

fn buffer(ed: &mut Editor, options: &Dict, part: &str) -> Result<BufferId> {
    if let Some(number) = options.number(&format!("{part}_buf"))? {
        let buffer = ed.buffer(BufferId(number as usize))?;
        if !buffer.loaded {
            bail!("E918: Buffer must be loaded: {}", buffer.name());
        }
        return Ok(buffer.id);
    }
    let name = options.string(&format!("{part}_name"))?.unwrap_or_default();
    if let Some(id) = ed.buffers().find(|buffer| !name.is_empty() && buffer.name() == name).map(|buffer| buffer.id) {
        return Ok(id);
    }
    if part == "in" {
        bail!("E915: in_io buffer requires in_buf or in_name to be set");
    }
    let id = ed.new_buffer(&name, true)?;
    let buffer = ed.buffer_mut(id)?;
    buffer.loaded = true;
    buffer.options.store(opt::buftype, "nofile");
    buffer.options.store(opt::bufhidden, "hide");
    if options.number(&format!("{part}_msg"))? != Some(0) {
        let heading = format!("Reading from channel {}...", if part == "err" { "error" } else { "output" });
        ed.edit(id, Edit::lines(1, 1, [heading]))?;
    }
    ed.buffer_mut(id)?.options.store(opt::modifiable, options.number(&format!("{part}_modifiable"))? != Some(0));
    Ok(id)
}

/// Connects the command's input, output and errors, and gives our end of each that has one.
fn connect(command: &mut Command, options: &Dict, terminal: Option<&Pty>) -> Result<[Option<OwnedFd>; 3]> {
    let failure = |error: io::Error| error!("E484: Can't open file: {error}");
    let (mut ours, mut theirs) = (Vec::new(), Vec::<OwnedFd>::new());
    for part in ["in", "out", "err"] {
        let is_input = part == "in";
        let file = |name: &Str| {
            File::options().read(is_input).write(!is_input).create(!is_input).truncate(!is_input).open(name.as_path())
        };
        let ends = match (io_kind(options, part)?.as_bytes(), terminal) {
            (b"null", _) => file(&"/dev/null".into()).map(|file| (None, file.into())),
            (b"file", _) => file(&file_name(options, part)?).map(|file| (None, file.into())),
            (b"out", _) if part == "err" => theirs[1].try_clone().map(|fd| (None, fd)),
            (b"pty", Some(Pty { theirs: child, .. })) if part == "err" && io_kind(options, "out")? == "pty" => {
                child.try_clone().map(|fd| (None, fd))
            }
            (b"pty", Some(Pty { ours: own, theirs: child, .. })) => {
                own.try_clone().and_then(|own| Ok((Some(own), child.try_clone()?)))
            }
            (b"pipe" | b"buffer", _) if is_input => {
                io::pipe().map(|(reader, writer)| (Some(writer.into()), reader.into()))
            }
            (b"pipe" | b"buffer", _) => io::pipe().map(|(reader, writer)| (Some(reader.into()), writer.into())),
            (other, _) => return Err(tenon_editor::Error::invalid_argument(other)),
        };
        let (own, child) = ends.map_err(failure)?;
        ours.push(own);
        theirs.push(child);
    }
    for (attach, fd) in [Command::stdin::<OwnedFd>, Command::stdout, Command::stderr].into_iter().zip(theirs) {
        attach(command, fd);
    }
    Ok(std::array::from_fn(|index| ours[index].take()))
}

fn words(command: &Value) -> Result<Vec<Str>> {
    if let Value::List(_) = command { command.to_lines() } else { Ok(split_command(&command.to_str()?)) }
}

fn start(ed: &mut Editor, args: Args) -> Result<Value> {
    let channel = Channel::new(ed, Mode::Lines);
    start_on(ed, channel, words(&args[0])?, args.dict(1)?, ed.screen_size())
}

/// Starts a job on a pseudo-terminal of `size`, and gives it with the channel by which a plugin can show it.
/// The command `NONE` only opens the pseudo-terminal.
pub fn start_in_terminal(
    ed: &mut Editor,
    command: &Value,
    options: Dict,
    size: (usize, usize),
) -> Result<(Value, Rc<tenon_rpc::Channel>)> {
    let (channel, argv) = (Channel::new(ed, Mode::Raw), words(command)?);
    options.insert("pty", true);
    let value = start_on(ed, channel.clone(), argv.clone(), options.clone(), size)?;
    let (job, shown) = (job(&value)?, tenon_rpc::Channel::new(ed, "job", false));
    shown.details.insert("argv", Value::list(argv));
    shown.details.insert("pty", job.pty.get().map(|(name, _)| name.clone()).unwrap_or_default());
    job.process.get().map(|(_, control)| shown.control.get_or_init(|| control.clone()));
    let state = &mut *channel.state();
    shown.streams[0].set(state.input);
    for (part, name) in PART_NAMES.into_iter().enumerate() {
        // Errors that go to a callback are shown too.
        let is_shown = io_kind(&options, name)? != "buffer";
        shown.streams[1 + part].set(state.parts[part].stream.filter(|_| is_shown));
    }
    state.shown_by = Some(Rc::clone(&shown));
    Ok((value.clone(), shown))
}

fn start_on(ed: &mut Editor, channel: Channel, argv: Vec<Str>, options: Dict, size: (usize, usize)) -> Result<Value> {
    channel.set_options(ed, &options)?;
    for (part, name) in PART_NAMES.into_iter().enumerate() {
        let buffer = (io_kind(&options, name)? == "buffer").then(|| buffer(ed, &options, name)).transpose()?;
        channel.state().parts[part].buffer = buffer;
    }
    let fed_from = (io_kind(&options, "in")? == "buffer").then(|| buffer(ed, &options, "in")).transpose()?;
    let mut command = launch::command(&argv, &options)?;
    let pty = options.flag("pty").then(|| pty::open(size)).transpose();
    let pty = pty.map_err(|error| error!("E484: Can't open a pseudo-terminal: {error}"))?;
    let ends = connect(&mut command, &options, pty.as_ref())?;

    let has_program = pty.is_none() || argv != ["NONE"];
    let object = Job::object(argv, channel.clone());
    let (value, ending) = (Value::from(object.clone()), Value::from(object.clone()));
    let stop_signal = Some(if pty.is_some() { libc::SIGHUP } else { libc::SIGTERM });
    if let Some(Pty { name, theirs, .. }) = pty {
        job(&value)?.pty.get_or_init(|| (name, (!has_program).then_some(theirs)));
    }
    let on_exit = move |ed: &mut Editor, status| report_exit(ed, &ending, status);
    let started =
        has_program.then(|| process::spawn(ed, command, Lifetime { own_session: true, stop_signal }, on_exit));
    let Ok(started) = started.transpose() else {
        channel.state().has_failed = true;
        return Ok(value);
    };
    let [input, out, err] = ends.map(|end| end.map(|fd| stream::open(ed, fd)));
    for (part, source) in [(OUT, out), (ERR, err)] {
        source.into_iter().for_each(|source| channel.listen(ed, part, source));
    }
    channel.state().input = input;
    channel.state().job = Some(object.clone());
    if let Some(buffer) = fed_from {
        feed::start(ed, &channel, buffer, &options)?;
    }
    if let Some(started) = started {
        ed.state::<Running>().0.push((started.source, object));
        job(&value)?.process.get_or_init(|| (started.source, started.control));
    }
    job(&value)?.set_options(ed, &options)?;
    Ok(value)
}

fn exit_code(status: ExitStatus) -> i32 {
    status.code().unwrap_or(-1)
}

fn report_exit(ed: &mut Editor, value: &Value, status: ExitStatus) -> Result<()> {
    let job = job(value)?;
    job.channel.drain(ed)?;
    job.channel.close_input(ed);
    let terminal = job.channel.state().shown_by.take();
    if let Some(terminal) = terminal {
        job.channel.close(ed);
        terminal.release(ed);
        let shown = terminal.show_end(ed, exit_code(status));
        ed.carry_on(shown)?;
    }
    let callback = job.on_exit.take();
    let result =
        callback.map_or(Ok(()), |callback| callback.call(ed, &[value.clone(), exit_code(status).into()]).map(drop));
    // The two point at each other until now.
    job.channel.state().job = None;
    running(ed);
    result
}

fn running(ed: &mut Editor) -> Vec<Object> {
    let mut jobs = std::mem::take(&mut ed.state::<Running>().0);
    jobs.retain(|(source, _)| tenon_events::is_active(ed, *source));
    ed.state::<Running>().0 = jobs;
    ed.state::<Running>().0.iter().map(|(_, job)| job.clone()).collect()
}

fn stop(_: &mut Editor, args: Args) -> Result<Value> {
    let name = Some(args.string(1)?).filter(|name| !name.is_empty()).unwrap_or("term".into());
    let sent = job(&args[0])?
        .process
        .get()
        .zip(signal_named(&name.lossy()))
        .map(|((_, control), signal)| control.signal(signal));
    Ok(Value::flag(sent.is_some()))
}

/// Asking is one of the ways in which a job's end is noticed.
fn status(ed: &mut Editor, args: Args) -> Result<Value> {
    let Ok(job) = job(&args[0]) else { return Ok("fail".into()) };
    let status = job.status();
    if let (Some((source, _)), "dead") = (job.process.get(), status) {
        process::report_exit(ed, *source)?;
    }
    Ok(status.into())
}

fn info(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(value) = args.first() else { return Ok(Value::list(running(ed))) };
    let (job, status) = (job(value)?, status(ed, args)?);
    let tty = job.pty.get().map(|(name, _)| name.clone()).unwrap_or_default();
    let signal = job.exit_status().and_then(|status| status.signal());
    let info = dict! {
        "status" => status, "channel" => job.channel.clone(), "cmd" => Value::list(&job.argv),
        "process" => job.process.get().map_or(0, |(_, control)| control.pid), "tty_in" => &tty, "tty_out" => &tty,
        "exitval" => job.exit_status().map_or(0, exit_code), "stoponexit" => job.stop_signal.borrow().clone(),
        "termsig" => signal.map_or(String::new(), |signal| signal_name(signal).unwrap_or(signal.to_string())),
        "exit_cb" => job.on_exit.borrow().as_ref().map(Func::name).unwrap_or_default(),
    };
    Ok(info.into())
}

fn set_options(ed: &mut Editor, args: Args) -> Result<Value> {
    job(&args[0])?.set_options(ed, &args.dict(1)?).map(|()| 0.into())
}
