//! Turning a panic into an error, so that a bug costs one command and not the session.

use crate::owner::Context;
use crate::{Editor, Error, Result, error};
use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, PanicHookInfo, catch_unwind};

thread_local! {
    static LAST_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// For the program's panic hook. Only there is the place of a panic known.
pub fn note_panic(panic: &PanicHookInfo<'_>) {
    LAST_PLACE.set(panic.location().map(ToString::to_string));
}

/// What callers raise for the length of a call, and what a panic therefore leaves raised.
#[derive(Clone, Copy)]
struct Depths {
    context: Context,
    text_lock: u32,
    sandbox: u32,
    held_reports: u32,
    silent: u32,
    silent_errors: u32,
    catching: u32,
    scripted: u32,
    blocked: u32,
    autocmds: usize,
    captures: usize,
}

impl Editor {
    /// Runs `action`. If that panics the result is E685, and the editor can be used as before.
    #[inline]
    pub fn contain<T>(&mut self, action: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
        let before = Depths {
            context: self.context,
            text_lock: self.text_lock,
            sandbox: self.sandbox,
            held_reports: self.held_reports,
            silent: self.messages.silent,
            silent_errors: self.messages.silent_errors,
            catching: self.messages.catching,
            scripted: self.typeahead.scripted,
            blocked: self.autocmds.blocked,
            autocmds: self.autocmds.running.len(),
            captures: self.messages.captures.len(),
        };
        catch_unwind(AssertUnwindSafe(|| action(self)))
            .unwrap_or_else(|cause| Err(self.recover_from_panic(before, &*cause)))
    }

    #[cold]
    fn recover_from_panic(&mut self, before: Depths, cause: &dyn Any) -> Error {
        (self.context, self.text_lock, self.sandbox) = (before.context, before.text_lock, before.sandbox);
        (self.typeahead.scripted, self.autocmds.blocked) = (before.scripted, before.blocked);
        self.held_reports = before.held_reports;
        let messages = &mut self.messages;
        (messages.silent, messages.silent_errors, messages.catching) =
            (before.silent, before.silent_errors, before.catching);
        messages.captures.truncate(before.captures);
        self.autocmds.running.truncate(before.autocmds);
        self.modifiers = Default::default();
        self.clamp_cursor();
        self.end_batch();
        let cause = cause.downcast_ref::<&str>().copied().or(cause.downcast_ref::<String>().map(String::as_str));
        let place = LAST_PLACE.take().unwrap_or_else(|| "an unknown place".into());
        error!("E685: Internal error: panicked at {place}: {}", cause.unwrap_or("no message"))
    }
}
