//! Work on another thread, which Lua asks after or waits for.

use crate::lua::{Class, Lua, Method, Outcome};
use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// Freeing a parser's stack recurses as deeply as the text is nested. Untouched pages cost nothing.
const STACK_BYTES: usize = 256 << 20;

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
        let thread = std::thread::Builder::new().name("tree-sitter".into()).stack_size(STACK_BYTES);
        thread.spawn(move || drop(sender.send(work(&flag)))).map_err(|error| error.to_string())?;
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
