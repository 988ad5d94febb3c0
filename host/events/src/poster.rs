//! The way from other threads to the editor's.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tenon_editor::{Editor, Result};

type Letter = Box<dyn FnOnce(&mut Editor) -> Result<()> + Send>;

struct Mailbox {
    letters: Mutex<VecDeque<Letter>>,
    interrupt: Arc<AtomicBool>,
    interrupt_hooks: Mutex<Vec<Box<dyn Fn() + Send>>>,
    /// A byte written to the first wakes the loop, which polls the second. `None` when descriptors ran out.
    bell: Option<(UnixStream, UnixStream)>,
}

/// Runs closures on the editor's thread, in the order they were posted, and wakes it to do so.
#[derive(Clone)]
pub struct Poster(Arc<Mailbox>);

pub fn poster(ed: &mut Editor) -> Poster {
    if let Some(poster) = ed.state::<Option<Poster>>() {
        return poster.clone();
    }
    let bell = UnixStream::pair().ok();
    let bell = bell.filter(|(ring, hear)| ring.set_nonblocking(true).and(hear.set_nonblocking(true)).is_ok());
    let interrupt = Arc::clone(&ed.interrupt);
    let mailbox = Mailbox { letters: Mutex::default(), interrupt, interrupt_hooks: Mutex::default(), bell };
    ed.state::<Option<Poster>>().insert(Poster(Arc::new(mailbox))).clone()
}

/// What these mutexes guard is whole between any two statements, so a panic elsewhere does not spoil it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Poster {
    pub fn post(&self, action: impl FnOnce(&mut Editor) + Send + 'static) {
        self.try_post(|ed| {
            action(ed);
            Ok(())
        });
    }

    /// An error of `action` is shown, unless it is the editor's exit.
    pub fn try_post(&self, action: impl FnOnce(&mut Editor) -> Result<()> + Send + 'static) {
        let mut letters = lock(&self.0.letters);
        // The loop does not sleep while a letter waits.
        let may_sleep = letters.is_empty();
        letters.push_back(Box::new(action));
        drop(letters);
        if may_sleep {
            self.wake();
        }
    }

    /// CTRL-C: stops whatever the editor's thread is running or waiting for.
    pub fn interrupt(&self) {
        self.0.interrupt.store(true, Ordering::SeqCst);
        lock(&self.0.interrupt_hooks).iter().for_each(|hook| hook());
        self.wake();
    }

    /// For code that never looks at the interrupt flag. `hook` runs on the thread that interrupts.
    pub fn on_interrupt(&self, hook: impl Fn() + Send + 'static) {
        lock(&self.0.interrupt_hooks).push(Box::new(hook));
    }

    pub(crate) fn wake(&self) {
        if let Some((ring, _)) = &self.0.bell {
            // A full socket is a bell that already rings.
            let _ = (&*ring).write(&[0]);
        }
    }

    pub(crate) fn bell(&self) -> Option<RawFd> {
        self.0.bell.as_ref().map(|(_, hear)| hear.as_raw_fd())
    }

    pub(crate) fn silence_bell(&self) {
        if let Some((_, hear)) = &self.0.bell {
            while (&*hear).read(&mut [0; 256]).is_ok_and(|count| count > 0) {}
        }
    }

    pub(crate) fn waiting(&self) -> usize {
        lock(&self.0.letters).len()
    }

    pub(crate) fn take(&self) -> Option<Letter> {
        lock(&self.0.letters).pop_front()
    }
}
