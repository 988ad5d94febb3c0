//! Reading a stream from another thread while the editor is too busy to, so that what is urgent can interrupt it.

use crate::poster::{Poster, lock};
use crate::stream::{CHUNK, read_more};
use crate::turn::poll;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// The editor is busy when it has left input unread for this long.
const BUSY: Duration = Duration::from_millis(100);
/// More than this stays in the stream, so that the other side is held back as usual.
const MAX_HELD: usize = 1 << 20;
const STACK_SIZE: usize = 128 * 1024;

/// Tells whether bytes that the editor has not seen ask to interrupt it.
pub type Spotter = fn(&[u8]) -> bool;

#[derive(Default)]
pub(crate) struct Ahead {
    pub bytes: Vec<u8>,
    /// Whether the editor has come to read since the thread last looked.
    pub was_read: bool,
    /// Whether the editor was interrupted for some of `bytes`, and has yet to learn why.
    pub has_interrupted: bool,
}

/// The thread ends when this is dropped.
pub(crate) struct Lookout {
    ahead: Arc<Mutex<Ahead>>,
    _line: UnixStream,
}

impl Lookout {
    pub fn start(file: File, spotter: Spotter, poster: Poster) -> io::Result<Lookout> {
        let ((line, far_end), ahead) = (UnixStream::pair()?, Arc::default());
        let shared = Arc::clone(&ahead);
        let thread = std::thread::Builder::new().name("lookout".into()).stack_size(STACK_SIZE);
        thread.spawn(move || keep_watch(&file, &far_end, &shared, spotter, &poster))?;
        Ok(Lookout { ahead, _line: line })
    }

    /// Whoever reads the stream holds this, which keeps the bytes in order.
    pub fn ahead(&self) -> MutexGuard<'_, Ahead> {
        lock(&self.ahead)
    }
}

fn keep_watch(file: &File, line: &UnixStream, ahead: &Mutex<Ahead>, spotter: Spotter, poster: &Poster) {
    let mut fds = [line.as_raw_fd(), file.as_raw_fd()].map(|fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 });
    loop {
        poll(&mut fds, None);
        lock(ahead).was_read = false;
        poll(&mut fds[..1], Some(BUSY));
        if fds[0].revents != 0 {
            return;
        }
        let mut ahead = lock(ahead);
        poll(&mut fds, Some(Duration::ZERO));
        if ahead.was_read || fds[1].revents == 0 || ahead.bytes.len() >= MAX_HELD {
            continue;
        }
        ahead.bytes.reserve(CHUNK);
        match read_more(file.as_raw_fd(), &mut ahead.bytes) {
            Ok(1..) => {}
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => continue,
            // The editor finds the end, or the error, by itself.
            _ => return,
        }
        if !ahead.has_interrupted && spotter(&ahead.bytes) {
            ahead.has_interrupted = true;
            poster.interrupt();
        }
        poster.wake();
    }
}
