//! Work on another thread, which Lua asks after or waits for.

use crate::lua::{Class, Lua, Method, Outcome};
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SendError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// Freeing a parser's stack recurses as deeply as the text is nested. Untouched pages cost nothing.
const STACK_BYTES: usize = 256 << 20;

/// A thread waits this long for more work, since starting one would add a tenth of a millisecond to each key.
const LINGER: Duration = Duration::from_secs(2);

type Work = Box<dyn FnOnce() + Send>;

/// The way to the thread that was started last. It has no room, so only a thread that waits takes anything.
static LAST_THREAD: Mutex<Option<SyncSender<Work>>> = Mutex::new(None);

fn run_elsewhere(work: Work) -> std::io::Result<()> {
    let mut last = LAST_THREAD.lock().unwrap_or_else(PoisonError::into_inner);
    let refused = match last.as_ref() {
        Some(thread) => thread.try_send(work).err(),
        None => Some(SendError(work).into()),
    };
    let Some(mpsc::TrySendError::Full(first) | mpsc::TrySendError::Disconnected(first)) = refused else {
        return Ok(());
    };
    let (sender, more) = mpsc::sync_channel::<Work>(0);
    std::thread::Builder::new().name("tree-sitter".into()).stack_size(STACK_BYTES).spawn(move || {
        first();
        std::iter::from_fn(|| more.recv_timeout(LINGER).ok()).for_each(|work| work());
    })?;
    *last = Some(sender);
    Ok(())
}

/// Pushes the result of the work.
pub type Finished = Box<dyn FnOnce(Lua) -> Outcome + Send>;

pub struct Job {
    result: Receiver<Finished>,
    is_unwanted: Arc<AtomicBool>,
}

impl Job {
    /// `work` is given a flag that is raised once its result is no longer wanted.
    pub fn start(work: impl FnOnce(&AtomicBool) -> Finished + Send + 'static) -> Result<Job, String> {
        let ((sender, result), is_unwanted) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
        let flag = Arc::clone(&is_unwanted);
        run_elsewhere(Box::new(move || drop(sender.send(work(&flag))))).map_err(|error| error.to_string())?;
        Ok(Job { result, is_unwanted })
    }

    fn cancel(&self) {
        self.is_unwanted.store(true, Ordering::Relaxed);
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// `job:result(microseconds)`: the result, once, or nothing if it takes longer.
fn result(lua: Lua) -> Outcome {
    match lua.object::<Job>(1)?.result.recv_timeout(Duration::from_micros(lua.number(2)? as u64)) {
        Ok(finished) => finished(lua),
        Err(RecvTimeoutError::Timeout) => Ok(0),
        Err(RecvTimeoutError::Disconnected) => Err("tree-sitter: the work has no result".into()),
    }
}

impl Class for Job {
    const NAME: &CStr = c"TSJob";
    const METHODS: &[(&str, Method)] =
        &[("cancel", |lua| lua.object(1).map(Job::cancel).map(|()| 0)), ("result", result)];
}
