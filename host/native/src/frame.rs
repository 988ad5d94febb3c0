//! One call into a plugin: what its context pointer stands for.

use crate::crash;
use crate::generation::{Generation, Held};
use crate::lines::Lines;
use crate::wire::Loan;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use tenon_abi::{TENON_FAILED, TENON_OK, TenonContext, TenonStatus};
use tenon_editor::{Editor, Error, ErrorKind, Result, Str, Value, error};

/// Where the error of a frame arose.
#[derive(PartialEq)]
pub enum Blame {
    /// In the plugin, which has said so by `fail`.
    Plugin,
    /// In a slot, or in the function of this name, because of what the plugin gave it.
    HostCall(Option<Str>),
    /// In code that the plugin has run.
    Elsewhere,
}

pub struct Frame<'a> {
    pub ed: &'a mut Editor,
    pub generation: &'a Rc<Generation>,
    /// What the last host call lent to the plugin.
    pub loan: Loan,
    pub lines: Lines,
    pub result: Value,
    pub error: Option<Error>,
    pub blame: Blame,
    /// Whether CTRL-C was pressed during the call.
    was_interrupted: bool,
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

    /// Once it is, it stays so for the rest of the call.
    #[inline]
    pub fn is_interrupted(&mut self) -> bool {
        self.was_interrupted = self.was_interrupted || self.ed.check_interrupt().is_err();
        self.was_interrupted
    }

    /// Runs a host call, and keeps its error for the plugin. After CTRL-C it fails, so that a loop of them ends.
    /// A bundled plugin draws the screen and tidies up through such calls, and asks for CTRL-C itself.
    #[inline]
    pub fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<TenonStatus>) -> TenonStatus {
        if !self.generation.is_bundled && self.is_interrupted() {
            return self.fail_with(Error::interrupt());
        }
        self.attempt_anyway(work)
    }

    #[inline]
    pub fn attempt_anyway(&mut self, work: impl FnOnce(&mut Self) -> Result<TenonStatus>) -> TenonStatus {
        // A panic must not unwind through the plugin's frames.
        let outcome = catch_unwind(AssertUnwindSafe(|| work(self)));
        outcome.unwrap_or_else(|panic| self.ed.contain(|_| resume_unwind(panic))).unwrap_or_else(|error| {
            self.was_interrupted |= error.kind == ErrorKind::Interrupt && !self.generation.is_bundled;
            (self.error, self.blame) = (Some(error), Blame::HostCall(None));
            TENON_FAILED
        })
    }

    /// Says where the failure of the last host call, if it has failed, arose.
    #[inline]
    pub fn blaming(&mut self, status: TenonStatus, blame: impl FnOnce() -> Blame) -> TenonStatus {
        if status == TENON_FAILED {
            self.blame = blame();
        }
        status
    }

    #[cold]
    pub fn fail_with(&mut self, error: Error) -> TenonStatus {
        (self.error, self.blame) = (Some(error), Blame::Elsewhere);
        TENON_FAILED
    }
}

/// Runs `call`, which calls into the plugin, and returns what the plugin gave.
pub fn enter(
    ed: &mut Editor,
    generation: &Rc<Generation>,
    call: impl FnOnce(&mut Frame<'_>) -> TenonStatus,
) -> Result<Value> {
    let (loan, lines, result, handles) = Default::default();
    let mut frame = Frame {
        ed,
        generation,
        loan,
        lines,
        result,
        error: None,
        blame: Blame::Elsewhere,
        was_interrupted: false,
        handles,
    };
    let status = crash::blaming(generation.crash_note, || call(&mut frame));
    generation.release_all(&frame.handles);
    let is_exiting = frame.error.as_ref().is_some_and(|error| matches!(error.kind, ErrorKind::Exit(_)));
    if frame.was_interrupted && !is_exiting {
        return Err(Error::interrupt());
    }
    if status == TENON_OK {
        return Ok(frame.result);
    }
    let name = crate::plugin_name(&generation.link.path);
    let Some(mut error) = frame.error else { return Err(error!("The plugin {name} failed and gave no reason")) };
    let is_plain = error.kind == ErrorKind::Message && !generation.is_bundled && error.trace.is_empty();
    error.message = match frame.blame {
        Blame::Plugin if error.message.starts_with(b"panicked") => {
            format!("The plugin {name} {}", error.message).into()
        }
        Blame::HostCall(Some(function)) if is_plain => {
            format!("{} (plugin {name}, calling {function})", error.message).into()
        }
        Blame::HostCall(None) if is_plain => format!("{} (plugin {name})", error.message).into(),
        _ => return Err(error),
    };
    Err(error)
}
