//! Waiting for a program whose output is gathered, and which may still ask the user something on the terminal.

use crate::Editor;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// When a program gets the keyboard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyboard {
    /// From its start, as pinentry needs, which opens the terminal from another session.
    Lent,
    /// It runs in the background, where the system stops it if it uses the terminal. So plugins can run programs all the
    /// time, and no typed key is lost or echoed.
    OnDemand,
}

enum Outcome {
    /// `None` after CTRL-C.
    Ended(Option<ExitStatus>),
    Stopped,
}

fn is_stopped(child: &Child) -> bool {
    // SAFETY: siginfo_t is plain data, which waitid() fills in. Without WEXITED it reaps nothing.
    unsafe {
        let mut info: libc::siginfo_t = std::mem::zeroed();
        libc::waitid(libc::P_PID, child.id(), &mut info, libc::WSTOPPED | libc::WNOHANG) == 0 && info.si_pid() != 0
    }
}

/// To the child's process group if it has one, and otherwise to the child.
fn signal(child: &Child, signal: libc::c_int) {
    let id = child.id() as libc::pid_t;
    // SAFETY: kill() takes no pointers, and the id is that of our own unreaped child.
    unsafe {
        if libc::kill(-id, signal) != 0 {
            libc::kill(id, signal);
        }
    }
}

/// Makes a process group the one that the terminal serves.
fn bring_forward(terminal: &File, group: libc::pid_t) {
    // SAFETY: the sets are plain data that these calls fill in, and the descriptor is open.
    unsafe {
        let (mut blocked, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigemptyset(&mut blocked);
        // It would stop us for asking from the background.
        libc::sigaddset(&mut blocked, libc::SIGTTOU);
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut before);
        libc::tcsetpgrp(terminal.as_raw_fd(), group);
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
    }
}

impl Editor {
    /// `None` when CTRL-C has ended it.
    pub(super) fn run_to_end(&mut self, command: &mut Command, keyboard: Keyboard) -> io::Result<Option<ExitStatus>> {
        if keyboard == Keyboard::Lent && self.is_interactive() {
            return self.without_keyboard(|ed| ed.outlast(&mut command.spawn()?));
        }
        let mut child = command.process_group(0).spawn()?;
        if let Outcome::Ended(status) = self.watch(&mut child)? {
            return Ok(status);
        }
        // SAFETY: the call has no arguments and cannot fail.
        let own_group = unsafe { libc::getpgrp() };
        // SAFETY: the descriptor is open.
        let is_ours = |terminal: &File| unsafe { libc::tcgetpgrp(terminal.as_raw_fd()) } == own_group;
        let Some(terminal) = File::open("/dev/tty").ok().filter(is_ours) else { return self.outlast(&mut child) };
        self.without_keyboard(|ed| {
            bring_forward(&terminal, child.id() as libc::pid_t);
            signal(&child, libc::SIGCONT);
            let status = ed.outlast(&mut child);
            bring_forward(&terminal, own_group);
            Ok(status?.filter(|status| status.signal() != Some(libc::SIGINT)))
        })
    }

    fn without_keyboard(
        &mut self,
        mut action: impl FnMut(&mut Editor) -> io::Result<Option<ExitStatus>>,
    ) -> io::Result<Option<ExitStatus>> {
        let Some(frontend) = self.services.frontend.clone() else { return action(self) };
        let mut status = Ok(None);
        frontend.lend_keyboard(self, &mut |ed| {
            status = action(ed);
            // CTRL-C reaches the program and the editor at once, and the program may be first to act on it.
            if matches!(status, Ok(Some(status)) if !status.success()) {
                std::thread::sleep(LONGEST_PAUSE);
                if ed.check_interrupt().is_err()
                    || matches!(status, Ok(Some(own)) if own.signal() == Some(libc::SIGINT))
                {
                    status = Ok(None);
                }
            }
        })?;
        status
    }

    /// There is no job control here, so a program that stops is made to go on.
    fn outlast(&mut self, child: &mut Child) -> io::Result<Option<ExitStatus>> {
        loop {
            match self.watch(child)? {
                Outcome::Ended(status) => return Ok(status),
                Outcome::Stopped => {
                    std::thread::sleep(LONGEST_PAUSE);
                    signal(child, libc::SIGCONT);
                }
            }
        }
    }

    fn watch(&mut self, child: &mut Child) -> io::Result<Outcome> {
        let mut pause = Duration::from_micros(100);
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(Outcome::Ended(Some(status)));
            }
            if self.check_interrupt().is_err() {
                signal(child, libc::SIGKILL);
                return child.wait().map(|_| Outcome::Ended(None));
            }
            if is_stopped(child) {
                return Ok(Outcome::Stopped);
            }
            std::thread::sleep(pause);
            pause = (pause * 9 / 8).min(LONGEST_PAUSE);
        }
    }
}
