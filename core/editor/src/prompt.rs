//! Prompt buffers: the last line starts with a prompt, and Enter hands the rest of it to a callback.

use crate::keys::Key;
use crate::options::opt;
use crate::{Editor, Func, Pos, Result, Str};

/// Buffer state.
pub struct Prompt {
    pub text: Str,
    pub on_enter: Option<Func>,
    pub on_interrupt: Option<Func>,
}

impl Default for Prompt {
    fn default() -> Prompt {
        Prompt { text: "% ".into(), on_enter: None, on_interrupt: None }
    }
}

impl Editor {
    fn prompt(&mut self) -> Option<&mut Prompt> {
        (self.buf().options.bytes(opt::buftype) == b"prompt").then(|| self.buf_mut().state())
    }

    /// Insert mode calls this before each key. In a prompt buffer it puts the cursor after a prompt on the last line.
    pub fn show_prompt(&mut self) -> Result<()> {
        let Some(text) = self.prompt().map(|prompt| prompt.text.clone()) else { return Ok(()) };
        let last = self.buf().line_count();
        let line = self.buf().line(last);
        if !line.starts_with(&text) {
            self.replace_lines(last + usize::from(!line.is_empty()), usize::from(line.is_empty()), [&text])?;
        }
        let (last, cursor) = (self.buf().line_count(), self.cursor());
        if cursor.line != last || !line.starts_with(&text) {
            self.set_cursor(Pos::new(last, self.buf().text().line_len(last)));
        } else if cursor.col < text.len() {
            self.set_cursor(Pos::new(last, text.len()));
        }
        Ok(())
    }

    /// Insert mode does not go on in the window that comes after a prompt's.
    pub(crate) fn leave_prompt(&mut self) -> Result<()> {
        if self.mode.is_inserting() && self.prompt().is_some() {
            self.invoke(crate::ex::Call::new("stopinsert"))
        } else {
            Ok(())
        }
    }

    /// The column before which Insert mode may not delete.
    pub fn prompt_end(&mut self) -> Option<usize> {
        self.prompt().map(|prompt| prompt.text.len())
    }

    /// Whether the prompt has dealt with a key of Insert mode.
    pub fn prompt_takes(&mut self, key: Key) -> Result<bool> {
        let Some(Prompt { text, on_enter, on_interrupt }) = self.prompt() else { return Ok(false) };
        let (length, on_enter, on_interrupt) = (text.len(), on_enter.clone(), on_interrupt.clone());
        match (key, on_interrupt) {
            (Key::ENTER | Key::Char('\n'), _) => {
                let last = self.buf().line_count();
                let entered = Str::from(self.buf().line(last).get(length..).unwrap_or_default());
                self.replace_lines(last + 1, 0, [""])?;
                self.set_cursor(Pos::new(last + 1, 0));
                on_enter.map_or(Ok(true), |callback| callback.call(self, &[entered.into()]).map(|_| true))
            }
            (Key::CTRL_C, Some(callback)) => callback.call(self, &[]).map(|_| true),
            _ => Ok(false),
        }
    }
}
