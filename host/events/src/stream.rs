//! Pipes and sockets that are read and written without blocking.

use crate::lookout::{Lookout, Spotter};
use crate::source::{self, Kind, Source};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::rc::Rc;
use tenon_editor::{Editor, Result};

pub(crate) const CHUNK: usize = 64 * 1024;
const LEAST_OF_A_FLOOD: usize = 1024;

/// Gets each piece that arrives, and `None` at the end.
pub type Reader = Rc<dyn Fn(&mut Editor, Option<&[u8]>) -> Result<()>>;
/// Told when a write is complete, or why it failed.
pub type Written = Box<dyn FnOnce(&mut Editor, io::Result<()>) -> Result<()>>;

struct Outgoing {
    /// `None` ends the output.
    bytes: Option<Vec<u8>>,
    sent: usize,
    done: Option<Written>,
}

pub(crate) struct Stream {
    file: RefCell<Option<File>>,
    reader: RefCell<Option<Reader>>,
    at_end: Cell<bool>,
    /// The events of `poll` that its reader is told of, in place of what could be read.
    watched: Cell<Option<i16>>,
    outgoing: RefCell<VecDeque<Outgoing>>,
    /// The bytes of the writes in `outgoing`.
    backlog: Cell<usize>,
    /// Writes that have ended, and whose callbacks wait for the loop.
    finished: RefCell<VecDeque<(Written, io::Result<()>)>>,
    lookout: OnceCell<Lookout>,
}

pub fn open(ed: &mut Editor, fd: OwnedFd) -> Source {
    set_blocking(fd.as_raw_fd(), false);
    let stream = Stream {
        file: RefCell::new(Some(fd.into())),
        reader: RefCell::default(),
        at_end: Cell::new(false),
        watched: Cell::new(None),
        outgoing: RefCell::default(),
        backlog: Cell::new(0),
        finished: RefCell::default(),
        lookout: OnceCell::new(),
    };
    source::add(ed, Kind::Stream(stream))
}

/// Tells `on_ready` which of the `events` of `poll` hold, for as long as any does. A client at a listener is `POLLIN`.
pub fn watch(
    ed: &mut Editor,
    fd: OwnedFd,
    events: i16,
    on_ready: impl Fn(&mut Editor, i16) -> Result<()> + 'static,
) -> Source {
    let source = open(ed, fd);
    with_stream(ed, source, |stream| stream.watched.set(Some(events)));
    let found = |piece: Option<&[u8]>| piece.and_then(|piece| piece.try_into().ok()).map_or(0, i16::from_ne_bytes);
    read(ed, source, Some(Rc::new(move |ed, piece| on_ready(ed, found(piece)))));
    source
}

fn with_stream<T>(ed: &Editor, source: Source, action: impl FnOnce(&Stream) -> T) -> Option<T> {
    match &source::find(ed, source)?.kind {
        Kind::Stream(stream) => Some(action(stream)),
        _ => None,
    }
}

/// The descriptor, for a child process to take over. It blocks again from here on, as programs expect.
pub fn duplicate(ed: &Editor, source: Source) -> Option<OwnedFd> {
    let file = with_stream(ed, source, |stream| stream.file.borrow().as_ref()?.try_clone().ok())??;
    set_blocking(file.as_raw_fd(), true);
    Some(file.into())
}

/// The descriptor, for a call that leaves it open. It is good until the loop runs again.
pub fn descriptor(ed: &Editor, source: Source) -> Option<RawFd> {
    with_stream(ed, source, |stream| stream.file.borrow().as_ref().map(File::as_raw_fd))?
}

/// How many bytes wait to be written.
pub fn backlog(ed: &Editor, source: Source) -> usize {
    with_stream(ed, source, |stream| stream.backlog.get()).unwrap_or(0)
}

/// At the editor's end: writes what is left, for as long as the other side goes on taking it.
pub fn flush(ed: &Editor, source: Source) {
    const PATIENCE: std::time::Duration = std::time::Duration::from_secs(1);
    with_stream(ed, source, |stream| {
        stream.reader.take();
        while let Some(mut interest) = stream.interest().map(|interest| [interest]) {
            crate::turn::poll(&mut interest, Some(PATIENCE));
            if interest[0].revents == 0 {
                break;
            }
            stream.flush();
        }
        // A terminal or a shell may share it.
        stream.file.borrow().iter().for_each(|file| set_blocking(file.as_raw_fd(), true));
    });
}

pub(crate) fn set_blocking(fd: RawFd, blocks: bool) {
    // SAFETY: these calls only change the flags of a descriptor.
    unsafe {
        let others = libc::fcntl(fd, libc::F_GETFL) & !libc::O_NONBLOCK;
        libc::fcntl(fd, libc::F_SETFL, others | if blocks { 0 } else { libc::O_NONBLOCK });
    }
}

/// Starts reading, or stops with `None`.
pub fn read(ed: &Editor, source: Source, reader: Option<Reader>) {
    with_stream(ed, source, |stream| stream.reader.replace(reader));
}

/// Has the editor interrupted when `spotter` finds a reason in what arrives while it is busy.
pub fn look_out(ed: &mut Editor, source: Source, spotter: Spotter) {
    let poster = crate::poster(ed);
    with_stream(ed, source, |stream| {
        // With no thread or descriptor to spare, the stream still works.
        let lookout = Lookout::start(stream.file.borrow().as_ref()?.try_clone().ok()?, spotter, poster).ok()?;
        stream.lookout.set(lookout).ok()
    });
}

/// Whether that has happened since this was last asked.
pub fn take_interruption(ed: &Editor, source: Source) -> bool {
    let take = |stream: &Stream| Some(std::mem::take(&mut stream.lookout.get()?.ahead().has_interrupted));
    with_stream(ed, source, take).flatten().unwrap_or(false)
}

/// Sends what fits at once and the rest later. False when the stream is closed.
pub fn write(ed: &Editor, source: Source, bytes: Vec<u8>, done: Option<Written>) -> bool {
    with_stream(ed, source, |stream| stream.send(Outgoing { bytes: Some(bytes), sent: 0, done })).is_some()
}

/// Ends the output once all earlier writes are through.
pub fn shutdown(ed: &Editor, source: Source, done: Option<Written>) {
    with_stream(ed, source, |stream| stream.send(Outgoing { bytes: None, sent: 0, done }));
}

/// Cancels any source; a stream, once all earlier writes are through.
pub fn close(ed: &mut Editor, source: Source) {
    read(ed, source, None);
    if with_stream(ed, source, |stream| stream.outgoing.borrow().is_empty() && !stream.has_news()) != Some(false) {
        return source::cancel(ed, source);
    }
    let forget = move |ed: &mut Editor, _| {
        source::cancel(ed, source);
        Ok(())
    };
    shutdown(ed, source, Some(Box::new(forget)));
}

/// Hands what has arrived to the reader now, without running anything else. True when there was something.
pub fn receive(ed: &mut Editor, source: Source) -> Result<bool> {
    let arrived = with_stream(ed, source, |stream| {
        stream.flush();
        stream.next_piece()
    });
    let Some((reader, piece)) = arrived.flatten() else { return Ok(false) };
    source::run_for(ed, source, |ed| reader(ed, piece.as_deref()))?;
    Ok(true)
}

/// Hands over what a process left in its pipe. The limit is for its children, which may go on writing.
pub fn drain(ed: &mut Editor, source: Source) -> Result<()> {
    const MOST_CHUNKS: usize = 32;
    for _ in 0..MOST_CHUNKS {
        if !receive(ed, source)? {
            break;
        }
    }
    Ok(())
}

/// Blocks until one of `sources` can go on or `limit` passes, and runs no callback.
pub fn block_on(ed: &Editor, sources: &[Source], limit: std::time::Duration) {
    let interests = sources.iter().filter_map(|&source| with_stream(ed, source, Stream::interest).flatten());
    crate::turn::poll(&mut interests.collect::<Vec<_>>(), Some(limit));
}

/// Does what the loop found possible, and reports the writes that have ended.
pub(crate) fn serve(ed: &mut Editor, source: Source) -> Result<()> {
    receive(ed, source)?;
    while let Some((done, outcome)) =
        with_stream(ed, source, |stream| stream.finished.borrow_mut().pop_front()).flatten()
    {
        source::run_for(ed, source, |ed| done(ed, outcome))?;
    }
    Ok(())
}

/// Reads into the spare room of `bytes`, which it would cost more to clear than a short message takes.
pub(crate) fn read_more(fd: RawFd, bytes: &mut Vec<u8>) -> io::Result<usize> {
    let room = bytes.spare_capacity_mut();
    // SAFETY: the call writes at most the length of `room`, and says how much of it is now filled.
    unsafe {
        let count = usize::try_from(libc::read(fd, room.as_mut_ptr().cast(), room.len()));
        let count = count.map_err(|_| io::Error::last_os_error())?;
        bytes.set_len(bytes.len() + count);
        Ok(count)
    }
}

impl Stream {
    pub fn interest(&self) -> Option<libc::pollfd> {
        let reading = if self.reader.borrow().is_some() && !self.at_end.get() {
            self.watched.get().unwrap_or(libc::POLLIN)
        } else {
            0
        };
        let events = reading | if self.outgoing.borrow().is_empty() { 0 } else { libc::POLLOUT };
        let fd = self.file.borrow().as_ref()?.as_raw_fd();
        (events != 0).then_some(libc::pollfd { fd, events, revents: 0 })
    }

    pub fn has_news(&self) -> bool {
        let was_read_ahead = self.lookout.get().is_some_and(|lookout| !lookout.ahead().bytes.is_empty());
        !self.finished.borrow().is_empty() || was_read_ahead && self.reader.borrow().is_some()
    }

    fn next_piece(&self) -> Option<(Reader, Option<Vec<u8>>)> {
        let reader = self.reader.borrow().clone().filter(|_| !self.at_end.get())?;
        if self.watched.get().is_some() {
            let mut ready = [self.interest()?];
            crate::turn::poll(&mut ready, Some(std::time::Duration::ZERO));
            return (ready[0].revents != 0).then(|| (reader, Some(ready[0].revents.to_ne_bytes().into())));
        }
        let mut ahead = self.lookout.get().map(Lookout::ahead);
        if let Some(ahead) = &mut ahead {
            ahead.was_read = true;
            if !ahead.bytes.is_empty() {
                return Some((reader, Some(std::mem::take(&mut ahead.bytes))));
            }
        }
        let mut piece = Vec::with_capacity(CHUNK);
        let fd = self.file.borrow().as_ref()?.as_raw_fd();
        loop {
            match read_more(fd, &mut piece) {
                // A pseudo-terminal gives a flood in small pieces, and each would cost a turn of the loop.
                Ok(LEAST_OF_A_FLOOD..) if piece.len() < CHUNK => {}
                _ if !piece.is_empty() => return Some((reader, Some(piece))),
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => return None,
                _ => {
                    self.at_end.set(true);
                    return Some((reader, None));
                }
            }
        }
    }

    fn send(&self, outgoing: Outgoing) {
        self.backlog.update(|bytes| bytes + outgoing.bytes.as_ref().map_or(0, Vec::len));
        self.outgoing.borrow_mut().push_back(outgoing);
        self.flush();
    }

    fn flush(&self) {
        let mut queue = self.outgoing.borrow_mut();
        while let Some(first) = queue.front_mut() {
            let outcome = self.advance(first);
            if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
                return;
            }
            self.finished.borrow_mut().extend(first.done.take().map(|done| (done, outcome)));
            self.backlog.update(|bytes| bytes - first.bytes.as_ref().map_or(0, Vec::len));
            queue.pop_front();
        }
    }

    fn advance(&self, outgoing: &mut Outgoing) -> io::Result<()> {
        let mut slot = self.file.borrow_mut();
        let file = slot.as_mut().ok_or_else(|| io::Error::from_raw_os_error(libc::EPIPE))?;
        let Some(bytes) = &outgoing.bytes else {
            // SAFETY: the descriptor is open. On a pipe the call fails, and closing it has the same effect.
            if unsafe { libc::shutdown(file.as_raw_fd(), libc::SHUT_WR) } != 0 {
                *slot = None;
            }
            return Ok(());
        };
        while outgoing.sent < bytes.len() {
            outgoing.sent += file.write(&bytes[outgoing.sent..])?;
        }
        Ok(())
    }
}
