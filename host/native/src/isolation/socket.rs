//! Messages over a socket: each is its length in 4 bytes, and a value in postcard's encoding.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

/// Waking a process that sleeps takes longer than most calls, so a message is first looked for this long.
const SPIN: Duration = Duration::from_micros(60);
const READ_BYTES: usize = 128 * 1024;

/// How a side waits for the other.
pub enum Patience<'a> {
    Endless,
    /// It is asked every so often whether to give up.
    Until(&'a mut dyn FnMut() -> bool),
}

pub struct Socket {
    stream: UnixStream,
    block: Vec<u8>,
    received: Vec<u8>,
    /// How much of `received` has been taken.
    taken: usize,
    unsent: Vec<u8>,
}

impl Socket {
    pub fn new(stream: UnixStream) -> io::Result<Socket> {
        stream.set_nonblocking(true)?;
        Ok(Socket { stream, block: vec![0; READ_BYTES], received: Vec::new(), taken: 0, unsent: Vec::new() })
    }

    /// It goes with the next [`Socket::send`].
    pub fn queue(&mut self, message: &impl Serialize) {
        let start = self.unsent.len();
        self.unsent.extend([0; 4]);
        self.unsent =
            postcard::to_extend(message, std::mem::take(&mut self.unsent)).expect("writing to memory cannot fail");
        let length = u32::try_from(self.unsent.len() - start - 4).unwrap_or(u32::MAX);
        self.unsent[start..start + 4].copy_from_slice(&length.to_le_bytes());
    }

    pub fn send(&mut self, message: &impl Serialize, mut patience: Patience<'_>) -> io::Result<()> {
        self.queue(message);
        let mut sent = 0;
        while sent < self.unsent.len() {
            match self.stream.write(&self.unsent[sent..]) {
                Ok(length) => sent += length,
                Err(error) => self.wait(error, libc::POLLOUT, &mut patience).inspect_err(|_| self.unsent.clear())?,
            }
        }
        self.unsent.clear();
        self.unsent.shrink_to(READ_BYTES);
        Ok(())
    }

    pub fn receive<T: DeserializeOwned>(&mut self, mut patience: Patience<'_>) -> io::Result<T> {
        let mut since = None;
        loop {
            if let Some((length, rest)) = self.received[self.taken..].split_first_chunk()
                && let Some(body) = rest.get(..u32::from_le_bytes(*length) as usize)
            {
                self.taken += length.len() + body.len();
                return postcard::from_bytes(body).map_err(io::Error::other);
            }
            if self.taken > 0 {
                self.received.drain(..std::mem::take(&mut self.taken));
                self.received.shrink_to(READ_BYTES);
            }
            match self.stream.read(&mut self.block) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(length) => self.received.extend_from_slice(&self.block[..length]),
                Err(_) if since.get_or_insert_with(Instant::now).elapsed() < SPIN => std::thread::yield_now(),
                Err(error) => self.wait(error, libc::POLLIN, &mut patience)?,
            }
        }
    }

    /// After a read or a write has failed with `error`.
    fn wait(&self, error: io::Error, events: libc::c_short, patience: &mut Patience<'_>) -> io::Result<()> {
        const ASK_EVERY_MS: libc::c_int = 20;
        if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) {
            return Err(error);
        }
        let mut wanted = libc::pollfd { fd: self.stream.as_raw_fd(), events, revents: 0 };
        let limit = if matches!(patience, Patience::Endless) { -1 } else { ASK_EVERY_MS };
        // SAFETY: `wanted` is one live pollfd, as the count says.
        let is_ready = unsafe { libc::poll(&mut wanted, 1, limit) } > 0;
        match patience {
            Patience::Until(gives_up) if !is_ready => {
                if gives_up() {
                    Err(ErrorKind::TimedOut.into())
                } else {
                    Ok(())
                }
            }
            _ => Ok(()),
        }
    }
}
