//! A plugin's process, as the editor starts, talks to and ends it.

use super::child::CHILD_FLAG;
use super::message::{Notice, ToEditor, ToPlugin};
use super::socket::{Patience, Socket};
use super::{serve, surroundings};
use crate::generation::Link;
use crate::{lock, log};
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};
use tenon_editor::{Editor, Error, Result, error};

/// How long a process may take over what it should do at once: to unload, to read, or to end once it has hung up.
const PATIENCE: Duration = Duration::from_secs(2);

pub struct Process {
    name: String,
    socket: Mutex<Socket>,
    /// On this one, the plugin's threads send notices.
    notices: Mutex<Option<Socket>>,
    child: Mutex<Child>,
    /// What became of it, as the end of a sentence.
    ending: OnceLock<String>,
    /// Of those that it was last told of.
    surroundings: AtomicU64,
}

/// The running program, even if its file has since been replaced by another version.
fn own_program() -> io::Result<PathBuf> {
    Some(PathBuf::from("/proc/self/exe")).filter(|link| link.exists()).map_or_else(std::env::current_exe, Ok)
}

fn describe(status: ExitStatus) -> String {
    match status.signal() {
        Some(signal) => {
            let name = signal_hook::low_level::signal_name(signal).map_or(format!("signal {signal}"), String::from);
            format!("crashed with {name}")
        }
        None => format!("exited with status {}", status.code().unwrap_or(0)),
    }
}

fn within(limit: Duration) -> impl FnMut() -> bool {
    let start = Instant::now();
    move || start.elapsed() > limit
}

impl Process {
    /// Returns once the library is loaded, with its ABI version.
    pub fn start(ed: &Editor, library: &Path) -> Result<(Arc<Process>, u32)> {
        let name = crate::plugin_name(library);
        let process = Process::spawn(library, name.clone())
            .map_err(|cause| error!("The plugin {name} cannot be started: {cause}"))?;
        let failure = match process.receive(&mut || ed.is_interrupted()) {
            Ok(ToEditor::Opened(Ok(version))) => return Ok((Arc::new(process), version)),
            Ok(ToEditor::Opened(Err(refusal))) => Error::new(refusal),
            Err(_) if ed.check_interrupt().is_err() => Error::interrupt(),
            _ => process.obituary(),
        };
        process.kill("could not be loaded");
        Err(failure)
    }

    fn spawn(library: &Path, name: String) -> io::Result<Process> {
        let ((calls, their_calls), (notices, their_notices)) = (UnixStream::pair()?, UnixStream::pair()?);
        let (printed, their_output) = io::pipe()?;
        let mut command = Command::new(own_program()?);
        command.arg0("tenon").arg(CHILD_FLAG).arg(library).stderr(their_output);
        command.stdin(OwnedFd::from(their_calls)).stdout(OwnedFd::from(their_notices));
        log::follow(printed, format!("{name}: "), None)?;
        Ok(Process {
            name,
            socket: Socket::new(calls)?.into(),
            notices: Some(Socket::new(notices)?).into(),
            // In a group of its own, it gets no CTRL-C that is meant for a shell command.
            child: command.process_group(0).spawn()?.into(),
            ending: OnceLock::new(),
            surroundings: surroundings::fingerprint().into(),
        })
    }

    /// Starts the thread that takes notices, and that reports the end of the process.
    pub(crate) fn listen(self: &Arc<Process>, link: Arc<Link>) -> io::Result<()> {
        let (Some(mut notices), process) = (lock(&self.notices).take(), self.clone()) else { return Ok(()) };
        let run = move || {
            while let Ok(notice) = notices.receive::<Notice>(Patience::Endless) {
                serve::take_notice(&process, &link, notice);
            }
            process.ending();
            link.report_death();
        };
        std::thread::Builder::new().name("plugin".into()).spawn(run).map(drop)
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.ending.get().is_some()
    }

    /// For a process that no longer answers. It is reaped.
    fn ending(&self) -> &str {
        let mut is_late = within(PATIENCE);
        while !self.has_ended() {
            let status = lock(&self.child).try_wait();
            match status {
                Ok(Some(status)) => _ = self.ending.set(describe(status)),
                Ok(None) if !is_late() => std::thread::sleep(Duration::from_micros(200)),
                _ => self.kill("stopped answering"),
            }
        }
        self.ending.get().map_or("", String::as_str)
    }

    pub(crate) fn obituary(&self) -> Error {
        error!("The plugin {} {}", self.name, self.ending())
    }

    /// `why` completes "the plugin ...".
    pub(crate) fn kill(&self, why: &str) {
        self.ending.get_or_init(|| why.to_owned());
        let mut child = lock(&self.child);
        child.kill().and_then(|()| child.wait()).ok();
    }

    pub(super) fn send(&self, message: &ToPlugin) -> io::Result<()> {
        if self.has_ended() {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        let result = lock(&self.socket).send(message, Patience::Until(&mut within(5 * PATIENCE)));
        // Half of a message may have been sent.
        result.inspect_err(|error| {
            if error.kind() == io::ErrorKind::TimedOut {
                self.kill("stopped answering");
            }
        })
    }

    /// Before the plugin runs on, when scripts may have run.
    pub(super) fn share_surroundings(&self) {
        let now = surroundings::fingerprint();
        if self.surroundings.swap(now, Ordering::Relaxed) != now {
            lock(&self.socket).queue(&surroundings::describe());
        }
    }

    pub(super) fn receive(&self, gives_up: &mut dyn FnMut() -> bool) -> io::Result<ToEditor> {
        // A program that it has forked may keep the socket open.
        let is_gone = || !matches!(lock(&self.child).try_wait(), Ok(None));
        lock(&self.socket).receive(Patience::Until(&mut || gives_up() || is_gone()))
    }

    /// Returns when the plugin has released its data. The process ends as soon as its threads have.
    pub fn unload(&self) {
        let is_done = self.send(&ToPlugin::Unload).and_then(|()| self.receive(&mut within(PATIENCE))).is_ok();
        if !is_done {
            self.kill("did not unload");
        }
    }
}
