//! Pseudo-terminals.

use crate::{Source, stream};
use std::ffi::CStr;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use tenon_editor::{Editor, Str};

pub struct Pty {
    pub ours: OwnedFd,
    /// The end for the child.
    pub theirs: OwnedFd,
    /// The device of that end.
    pub name: Str,
}

fn window_size((rows, columns): (usize, usize)) -> libc::winsize {
    let [ws_row, ws_col] = [rows, columns].map(|cells| u16::try_from(cells).unwrap_or(u16::MAX));
    libc::winsize { ws_row, ws_col, ws_xpixel: 0, ws_ypixel: 0 }
}

/// `size` is rows and columns.
pub fn open(size: (usize, usize)) -> io::Result<Pty> {
    let (mut size, mut name) = (window_size(size), [0; 256]);
    let (mut ours, mut theirs, none) = (0, 0, std::ptr::null_mut());
    // SAFETY: on success both descriptors are new, and so ours to own. The name stays within its buffer, ends in a NUL,
    // and is empty if the call fails.
    let (ours, theirs, name) = unsafe {
        if libc::openpty(&mut ours, &mut theirs, none, none.cast(), &raw mut size) != 0 {
            return Err(io::Error::last_os_error());
        }
        libc::ttyname_r(theirs, name.as_mut_ptr(), name.len() - 1);
        (OwnedFd::from_raw_fd(ours), OwnedFd::from_raw_fd(theirs), CStr::from_ptr(name.as_ptr()).to_bytes().into())
    };
    erase_whole_characters(&theirs);
    // The copies are closed on exec, as the originals would not be.
    Ok(Pty { ours: ours.try_clone()?, theirs: theirs.try_clone()?, name })
}

fn erase_whole_characters(terminal: &OwnedFd) {
    // SAFETY: termios is plain data, which the first call fills in.
    unsafe {
        let mut modes: libc::termios = std::mem::zeroed();
        if libc::tcgetattr(terminal.as_raw_fd(), &mut modes) == 0 {
            modes.c_iflag |= libc::IUTF8;
            libc::tcsetattr(terminal.as_raw_fd(), libc::TCSANOW, &modes);
        }
    }
}

/// False when `source` is no pseudo-terminal.
pub fn resize(ed: &Editor, source: Source, size: (usize, usize)) -> bool {
    // SAFETY: the descriptor is open, and TIOCSWINSZ reads one winsize.
    stream::descriptor(ed, source)
        .is_some_and(|fd| unsafe { libc::ioctl(fd, libc::TIOCSWINSZ, &window_size(size)) } == 0)
}
