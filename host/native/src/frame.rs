//! One call into a plugin: what its context pointer stands for.

use crate::crash;
use crate::generation::{Generation, Held};
use crate::wire::Loan;
use std::rc::Rc;
use tenon_abi::{TENON_FAILED, TENON_OK, TenonContext, TenonStatus};
use tenon_editor::{Editor, Error, Result, Str, Value, error};

pub struct Frame<'a> {
    pub ed: &'a mut Editor,
    pub generation: &'a Rc<Generation>,
    /// What the last host call lent to the plugin.
    pub loan: Loan,
    pub line: Str,
    pub result: Value,
    pub error: Option<Error>,
    /// Whether `error` is the plugin's own, and not one that it passes on.
    pub own_error: bool,
    /// The handles that end with the call.
    handles: Vec<i64>,
}

impl Frame<'_> {
    pub fn context(&mut self) -> *mut TenonContext {
        std::ptr::from_mut(self).cast()
    }

    /// # Safety
    /// `context` must be that of a call which has not returned.
    #[inline]
    pub unsafe fn of<'a>(context: *mut TenonContext) -> &'a mut Frame<'a> {
        // SAFETY: passed on to the caller.
        unsafe { &mut *context.cast() }
    }

    pub fn lend_handle(&mut self, held: Held) -> i64 {
        let handle = self.generation.hold(held);
        self.handles.push(handle);
        handle
    }

    /// Runs a host call, and keeps its error for the plugin.
    #[inline]
    pub fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<TenonStatus>) -> TenonStatus {
        work(self).unwrap_or_else(|error| {
            (self.error, self.own_error) = (Some(error), false);
            TENON_FAILED
        })
    }
}

/// Runs `call`, which calls into the plugin, and returns what the plugin gave.
pub fn enter(
    ed: &mut Editor,
    generation: &Rc<Generation>,
    call: impl FnOnce(&mut Frame<'_>) -> TenonStatus,
) -> Result<Value> {
    let (loan, line, result, handles) = Default::default();
    let mut frame = Frame { ed, generation, loan, line, result, error: None, own_error: false, handles };
    let status = crash::blaming(generation.crash_note.as_ref(), || call(&mut frame));
    generation.release_all(&frame.handles);
    if status == TENON_OK {
        return Ok(frame.result);
    }
    let mut error = frame.error.unwrap_or_else(|| error!("failed and gave no reason"));
    if frame.own_error && error.message.starts_with(b"panicked") {
        let name = generation.link.path.file_stem().unwrap_or_default().to_string_lossy();
        error.message = format!("The plugin {name} {}", error.message).into();
    }
    Err(error)
}
