//! Child processes.

use crate::poster::{lock, poster};
use crate::source::{self, Kind, Source};
use crate::stream;
use std::cell::Cell;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Arc, Mutex};
use tenon_editor::{Editor, Result};

const WAITER_STACK: usize = 64 * 1024;

macro_rules! signals {
    ($($name:ident)*) => { &[$((stringify!($name), libc::$name)),*] };
}

pub const SIGNALS: &[(&str, i32)] = signals! {
    SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV SIGUSR2 SIGPIPE SIGALRM SIGTERM
    SIGCHLD SIGCONT SIGSTOP SIGTSTP SIGTTIN SIGTTOU SIGURG SIGXCPU SIGXFSZ SIGVTALRM SIGPROF SIGWINCH SIGIO SIGSYS
};

/// The signal called `term`, `sigterm` or `15`.
pub fn signal_named(name: &str) -> Option<i32> {
    let name = name.strip_prefix("sig").unwrap_or(name);
    SIGNALS
        .iter()
        .find(|(own, _)| own[3..].eq_ignore_ascii_case(name))
        .map(|&(_, signal)| signal)
        .or_else(|| name.parse().ok())
}

/// Such as `term`.
pub fn signal_name(signal: i32) -> Option<String> {
    SIGNALS.iter().find(|&&(_, own)| own == signal).map(|&(name, _)| name[3..].to_lowercase())
}

#[derive(Clone, Copy)]
pub struct Lifetime {
    /// Whether it gets a session of its own, away from the terminal. Signals then reach its children too.
    pub own_session: bool,
    /// Sent when it is cancelled, its owner is unloaded, or the editor exits.
    pub stop_signal: Option<i32>,
}

/// Stays usable after the process has ended, and never signals another that got the same id.
#[derive(Clone)]
pub struct Control {
    pub pid: u32,
    own_session: bool,
    status: Arc<Mutex<Option<ExitStatus>>>,
}

impl Control {
    /// `None` while it runs.
    pub fn status(&self) -> Option<ExitStatus> {
        *lock(&self.status)
    }

    /// False when it has ended.
    pub fn signal(&self, signal: i32) -> bool {
        let status = lock(&self.status);
        let target = if self.own_session { -self.pid.cast_signed() } else { self.pid.cast_signed() };
        // SAFETY: a plain system call. The id is still the child's, since it is reaped only under this lock.
        status.is_none() && unsafe { libc::kill(target, signal) } == 0
    }
}

type OnExit = Box<dyn FnOnce(&mut Editor, ExitStatus) -> Result<()>>;

pub(crate) struct Process {
    pub control: Control,
    stop_signal: Cell<Option<i32>>,
    pub on_exit: Cell<Option<OnExit>>,
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Some(signal) = self.stop_signal.get() {
            self.control.signal(signal);
        }
    }
}

pub struct Spawned {
    pub source: Source,
    pub control: Control,
    /// Standard input, output and error, for those that the command had piped.
    pub streams: [Option<Source>; 3],
}

/// Starts `command`. `on_exit` runs after the turn that reads what it wrote last.
pub fn spawn(
    ed: &mut Editor,
    mut command: Command,
    lifetime: Lifetime,
    on_exit: impl FnOnce(&mut Editor, ExitStatus) -> Result<()> + 'static,
) -> io::Result<Spawned> {
    if lifetime.own_session {
        // SAFETY: both calls are async-signal-safe, as all between fork and exec must be. The second takes a
        // pseudo-terminal on a standard stream as the session's own, and fails harmlessly on anything else.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                (0..3).any(|fd| libc::ioctl(fd, libc::TIOCSCTTY as _, 0) == 0);
                Ok(())
            })
        };
    }
    let mut child = command.spawn()?;
    let pipes: [Option<OwnedFd>; 3] =
        [child.stdin.take().map(Into::into), child.stdout.take().map(Into::into), child.stderr.take().map(Into::into)];
    let control = Control { pid: child.id(), own_session: lifetime.own_session, status: Arc::default() };
    let stop_signal = Cell::new(lifetime.stop_signal);
    let process = Process { control: control.clone(), stop_signal, on_exit: Cell::new(Some(Box::new(on_exit))) };
    let (status, poster) = (Arc::clone(&control.status), poster(ed));
    std::thread::Builder::new().name("job".into()).stack_size(WAITER_STACK).spawn(move || {
        reap(child, &status);
        poster.wake();
    })?;
    let streams = pipes.map(|pipe| pipe.map(|fd| stream::open(ed, fd)));
    Ok(Spawned { source: source::add(ed, Kind::Process(process)), control, streams })
}

fn reap(mut child: Child, status: &Mutex<Option<ExitStatus>>) {
    let mut info = std::mem::MaybeUninit::uninit();
    // SAFETY: `info` has room for the answer. WNOWAIT leaves the child a zombie, so its id stays taken.
    while unsafe { libc::waitid(libc::P_PID, child.id(), info.as_mut_ptr(), libc::WEXITED | libc::WNOWAIT) } != 0
        && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
    {}
    let mut status = lock(status);
    *status = Some(child.wait().unwrap_or(ExitStatus::from_raw(0)));
}

pub fn set_stop_signal(ed: &Editor, source: Source, signal: Option<i32>) {
    if let Some(Kind::Process(process)) = source::find(ed, source).as_ref().map(|entry| &entry.kind) {
        process.stop_signal.set(signal);
    }
}

/// Runs the exit callback now if the process has ended and it is still to run.
pub fn report_exit(ed: &mut Editor, source: Source) -> Result<()> {
    let Some(entry) = source::find(ed, source) else { return Ok(()) };
    let Kind::Process(process) = &entry.kind else { return Ok(()) };
    let Some(status) = process.control.status() else { return Ok(()) };
    source::cancel(ed, source);
    process.on_exit.take().map_or(Ok(()), |on_exit| source::run_as(ed, entry.context, |ed| on_exit(ed, status)))
}
