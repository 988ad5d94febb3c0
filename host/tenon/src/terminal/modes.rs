//! Switching the terminal's modes on, and off again on every way out.
//!
//! A terminal is the process's own, and a signal handler has no other way to it, so its state is global.

use super::abilities::ABILITIES;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

/// Saves the title, and turns on the alternate screen with no wrapping.
const TAKE_OVER: &[u8] = b"\x1b[22;0t\x1b[?1049h\x1b[?7l";
/// Pastes come between marks, and changes of focus are reported.
pub const REPORTS_ON: &[u8] = b"\x1b[?2004h\x1b[?1004h";
/// Those, and every kind of mouse report.
const REPORTS_OFF: &[u8] = b"\x1b[?1006l\x1b[?1003l\x1b[?1002l\x1b[?1000l\x1b[?2004l\x1b[?1004l";
/// The title, the cursor's shape, plain text, wrapping, the cursor itself and the shell's screen.
const GIVE_BACK: &[u8] = b"\x1b[23;0t\x1b[0 q\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l";
const CLEAR: &[u8] = b"\x1b[H\x1b[2J";
const TO_LAST_ROW: &[u8] = b"\x1b[999;1H\x1b[K";
const NO_WRAPPING: &[u8] = b"\x1b[?7l";
const PLAIN_AND_WRAPPING: &[u8] = b"\x1b[0m\x1b[?7h";

/// The keyboard, and its modes as they were found.
static FOUND: OnceLock<(OwnedFd, libc::termios)> = OnceLock::new();
/// The standard output and error as they were at the start. Those are later led to the plugins' log.
static STREAMS: OnceLock<[File; 2]> = OnceLock::new();
static IS_RAW: AtomicBool = AtomicBool::new(false);
static HAS_SCREEN: AtomicBool = AtomicBool::new(false);
static FAREWELL: Mutex<Vec<u8>> = Mutex::new(Vec::new());

pub fn write(bytes: &[u8]) -> io::Result<()> {
    // Whoever holds this lock has the screen.
    let _turn = io::stdout().lock();
    STREAMS.get().map_or(Ok(()), |[output, _]| (&*output).write_all(bytes))
}

/// With no lock and no allocation, for a signal handler. `stream` is the standard output or error.
pub fn write_directly(stream: libc::c_int, bytes: &[u8]) {
    let descriptor =
        STREAMS.get().map_or(stream, |streams| streams[usize::from(stream == libc::STDERR_FILENO)].as_raw_fd());
    // SAFETY: the pointer and the length are those of one slice.
    unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) };
}

/// Lets a program print to the screen.
pub fn hand_streams_to(command: &mut Command) -> io::Result<()> {
    if let Some([output, error]) = STREAMS.get() {
        command.stdout(output.try_clone()?).stderr(error.try_clone()?);
    }
    Ok(())
}

/// Notes the modes that [`restore`] goes back to.
pub fn adopt(keyboard: OwnedFd) -> io::Result<()> {
    // SAFETY: termios is plain data, which tcgetattr() fills in.
    let (status, found) = unsafe {
        let mut found = std::mem::zeroed();
        (libc::tcgetattr(keyboard.as_raw_fd(), &mut found), found)
    };
    if status != 0 {
        return Err(io::Error::last_os_error());
    }
    let streams = [io::stdout().as_fd().try_clone_to_owned()?, io::stderr().as_fd().try_clone_to_owned()?];
    STREAMS.get_or_init(|| streams.map(File::from));
    FOUND.get_or_init(|| (keyboard, found));
    Ok(())
}

fn set_raw(raw: bool) -> io::Result<()> {
    let Some((keyboard, found)) = FOUND.get() else { return Ok(()) };
    let mut modes = *found;
    // SAFETY: `modes` is a whole termios, and the descriptor is open.
    let status = unsafe {
        if raw {
            libc::cfmakeraw(&mut modes);
        }
        libc::tcsetattr(keyboard.as_raw_fd(), libc::TCSANOW, &modes)
    };
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

pub fn enter_raw_mode() -> io::Result<()> {
    IS_RAW.store(true, Ordering::SeqCst);
    set_raw(true)
}

fn leave_raw_mode() {
    if IS_RAW.swap(false, Ordering::SeqCst) {
        set_raw(false).ok();
    }
}

/// Whether the editor runs on a terminal at all.
pub fn is_in_use() -> bool {
    FOUND.get().is_some()
}

/// Whether the editor has the keyboard, and no other program.
pub fn is_raw() -> bool {
    IS_RAW.load(Ordering::SeqCst)
}

pub fn has_screen() -> bool {
    HAS_SCREEN.load(Ordering::SeqCst)
}

fn end_reports() {
    if ABILITIES.extensions {
        if let Ok(mut farewell) = FAREWELL.try_lock() {
            write_directly(libc::STDOUT_FILENO, &farewell);
            farewell.clear();
        }
        write_directly(libc::STDOUT_FILENO, REPORTS_OFF);
    }
}

/// Gives the keyboard back as it was found, and keeps the screen.
pub fn release_keyboard() {
    if has_screen() {
        end_reports();
    }
    leave_raw_mode();
}

/// Leaves the terminal as it was found. A signal handler may call this.
pub fn restore() {
    if HAS_SCREEN.swap(false, Ordering::SeqCst) {
        end_reports();
        if ABILITIES.extensions {
            write_directly(libc::STDOUT_FILENO, GIVE_BACK);
        } else {
            write_directly(libc::STDOUT_FILENO, if ABILITIES.attributes { PLAIN_AND_WRAPPING } else { b"" });
            write_directly(libc::STDOUT_FILENO, TO_LAST_ROW);
        }
    }
    leave_raw_mode();
}

pub fn take_over(bytes: &mut Vec<u8>) {
    if ABILITIES.extensions {
        bytes.extend([TAKE_OVER, REPORTS_ON].concat());
    } else {
        bytes.extend([if ABILITIES.attributes { NO_WRAPPING } else { b"" }, CLEAR].concat());
    }
    HAS_SCREEN.store(true, Ordering::SeqCst);
}

/// Has [`restore`] send these bytes first.
pub fn set_farewell(bytes: Vec<u8>) {
    *FAREWELL.lock().unwrap_or_else(PoisonError::into_inner) = bytes;
}

/// Stops the editor until the shell lets it go on, and with `whole_job` the other processes of its group too.
pub fn stop(whole_job: bool) {
    // SAFETY: all zeroes is a valid `sigaction`, and the one that was in force is put back.
    unsafe {
        let mut ours: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGTSTP, std::ptr::null(), &mut ours);
        if whole_job {
            libc::signal(libc::SIGTSTP, libc::SIG_IGN);
            libc::kill(0, libc::SIGTSTP);
        }
        // Raised on this thread, it has stopped the process by the time that the call returns.
        libc::signal(libc::SIGTSTP, if ours.sa_sigaction == libc::SIG_IGN { libc::SIG_IGN } else { libc::SIG_DFL });
        libc::raise(libc::SIGTSTP);
        libc::sigaction(libc::SIGTSTP, &ours, std::ptr::null_mut());
    }
}
