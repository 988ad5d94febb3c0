//! What holds for the length of a call: locks, silence and their like. Each is a depth, which only these helpers change.

use crate::{Editor, Result, bail};

impl Editor {
    #[inline]
    fn scoped<T>(
        &mut self,
        depth: fn(&mut Editor) -> &mut u32,
        change: impl FnOnce(u32) -> u32,
        action: impl FnOnce(&mut Editor) -> T,
    ) -> T {
        let outer = *depth(self);
        *depth(self) = change(outer);
        let result = action(self);
        *depth(self) = outer;
        result
    }

    #[inline]
    pub fn is_sandboxed(&self) -> bool {
        self.sandbox > 0
    }

    pub fn check_sandbox(&self) -> Result<()> {
        if self.is_sandboxed() {
            bail!("E48: Not allowed in sandbox");
        }
        Ok(())
    }

    #[inline]
    pub fn in_sandbox_if<T>(&mut self, applies: bool, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.sandbox, |depth| depth + u32::from(applies), action)
    }

    /// Whether text and windows may not change, as in an `<expr>` mapping.
    pub fn is_text_locked(&self) -> bool {
        self.text_lock > 0
    }

    pub fn check_text_lock(&self) -> Result<()> {
        if self.is_text_locked() {
            bail!("E565: Not allowed to change text or change window");
        }
        Ok(())
    }

    pub fn with_text_lock<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.with_text_lock_if(true, action)
    }

    pub fn with_text_lock_if<T>(&mut self, applies: bool, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.text_lock, |depth| depth + u32::from(applies), action)
    }

    /// For what touches none of the text that is being worked on.
    pub fn without_text_lock<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.text_lock, |_| 0, action)
    }

    /// For what is the editor's own doing, and not that of the code that happens to be running.
    pub(crate) fn without_limits<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.sandbox, |_| 0, |ed| ed.without_text_lock(action))
    }

    pub fn without_autocmds<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.autocmds.blocked, |depth| depth + 1, action)
    }

    /// Even under `:noautocmd`.
    pub fn with_autocmds<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.autocmds.blocked, |_| 0, action)
    }

    /// Under `:silent`.
    #[inline]
    pub fn is_silent(&self) -> bool {
        self.messages.silent > 0
    }

    pub fn unsilenced<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.messages.silent, |_| 0, action)
    }

    /// For a command line that the user has given.
    pub fn collecting_messages<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.messages.area.collecting, |depth| depth + 1, action)
    }

    /// Under `:silent!`.
    #[inline]
    pub fn silences_errors(&self) -> bool {
        self.messages.silent_errors > 0
    }

    /// As under `:silent!`, and `v:errmsg` stays as it is.
    pub(crate) fn ignoring_errors<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        let errmsg = self.vvar("errmsg");
        let result =
            self.scoped(|ed| &mut ed.messages.silent_errors, |depth| depth + 1, |ed| ed.without_catching(action));
        self.set_vvar("errmsg", errmsg);
        result
    }

    /// Whether a `:try` or another language is waiting for errors.
    pub fn is_catching(&self) -> bool {
        self.messages.catching > 0
    }

    /// Errors in `action` are shown where they happen, whoever is waiting for them.
    pub fn without_catching<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.messages.catching, |_| 0, action)
    }

    /// For a callback, whose errors belong to no script that happens to be waiting, and which has none of its modifiers.
    pub fn apart_from_caller<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        let modifiers = std::mem::take(&mut self.modifiers);
        let result = self.scoped(|ed| &mut ed.messages.silent_errors, |_| 0, |ed| ed.without_catching(action));
        self.modifiers = modifiers;
        result
    }

    /// Whether the keys come from a script, so that running out of them ends a command.
    #[inline]
    pub fn is_scripted(&self) -> bool {
        self.typeahead.scripted > 0
    }

    pub fn scripted_if<T>(&mut self, applies: bool, action: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
        let result = self.scoped(|ed| &mut ed.typeahead.scripted, |depth| depth + u32::from(applies), action);
        self.typeahead.rethrow(result)
    }

    /// For a question that the user must answer, even inside `:normal`.
    pub fn unscripted<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.typeahead.scripted, |_| 0, action)
    }

    /// Whether `getchar()` is waiting. Only that gets a key for an answer of the terminal.
    pub fn is_script_waiting(&self) -> bool {
        self.script_waits > 0
    }

    pub fn waiting_in_script<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.script_waits, |depth| depth + 1, action)
    }

    /// Whether a change says how many lines it has touched.
    pub fn gives_reports(&self) -> bool {
        self.held_reports == 0 && !self.is_drawing_put_off()
    }

    /// For many changes that are reported as one.
    pub fn without_reports<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.scoped(|ed| &mut ed.held_reports, |depth| depth + 1, action)
    }
}
