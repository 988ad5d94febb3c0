//! Reading that CTRL-C ends, for a name can stand for a fifo that nobody writes, or for an endless device.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek};
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const LOOK_EVERY_MS: libc::c_int = 50;

pub(super) struct Source {
    file: File,
    /// `None` for what is no regular file.
    pub size: Option<u64>,
    streamed: usize,
    interrupt: Arc<AtomicBool>,
}

impl Source {
    pub fn open(path: &Path, interrupt: &Arc<AtomicBool>) -> io::Result<Source> {
        let file = OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)?;
        let size = Some(file.metadata()?).filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        Ok(Source { file, size, streamed: 0, interrupt: interrupt.clone() })
    }

    /// From the start, however much was read before.
    pub fn all_bytes(mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if self.size.is_some() {
            self.file.rewind()?;
            self.file.read_to_end(&mut bytes)?;
        } else {
            self.read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    fn is_ready(&self) -> bool {
        let mut wanted = libc::pollfd { fd: self.file.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: `wanted` is one live pollfd, as the count says.
        self.size.is_some() || unsafe { libc::poll(&mut wanted, 1, LOOK_EVERY_MS) } > 0
    }
}

impl Read for Source {
    /// An interrupt is left for the caller to take.
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        while !self.interrupt.load(Ordering::Relaxed) {
            if self.size.is_none() && self.streamed > crate::value::MAX_VALUE_BYTES {
                return Err(io::Error::other("it does not end"));
            }
            match self.is_ready().then(|| self.file.read(block)) {
                Some(Err(error)) if error.kind() == io::ErrorKind::WouldBlock => {}
                Some(result) => return result.inspect(|len| self.streamed += len),
                None => {}
            }
        }
        Err(io::Error::other("interrupted"))
    }
}
