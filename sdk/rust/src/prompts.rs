//! Asking the user, and the log.

use crate::{Host, Result, Value, dict};
use bstr::BString;

impl Host {
    /// A line of text, which starts out as `default`. `None` after Esc.
    pub fn input(&mut self, prompt: &str, default: &str) -> Result<Option<BString>> {
        match self.call("input", (dict! { "prompt" => prompt, "default" => default, "cancelreturn" => () },))? {
            Value::String(answer) => Ok(Some(answer)),
            _ => Ok(None),
        }
    }

    /// Yes or no. Enter and Esc mean no.
    pub fn confirm(&mut self, question: &str) -> Result<bool> {
        Ok(self.call("confirm", (question, "&Yes\n&No", 2))?.size() == 1)
    }

    /// The index of one of `choices`. `None` after Esc.
    pub fn choose(&mut self, prompt: &str, choices: &[impl AsRef<str>]) -> Result<Option<usize>> {
        let numbered = (1_usize..).zip(choices).map(|(number, choice)| format!("{number}. {}", choice.as_ref()));
        let lines: Value = [prompt.to_owned()].into_iter().chain(numbered).collect();
        Ok(self.call("inputlist", (lines,))?.size().checked_sub(1).filter(|&index| index < choices.len()))
    }

    /// Adds a line to the log that `:Plugins` opens. What the plugin prints goes there too.
    pub fn log(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.call("plugin_log", (text.as_ref(),)).map(drop)
    }
}
