//! Questions whose answer can destroy something.

use crate::{Editor, Result};
use std::time::{Duration, Instant};

/// Someone who types on without looking is waited for until they pause this long, but not for ever.
const PAUSE: Duration = Duration::from_millis(200);
const PATIENCE: Duration = Duration::from_secs(5);

impl Editor {
    /// Like [`Editor::ask`], but only a key pressed after the question was shown can answer. The others are dropped,
    /// and so is the rest of a mapping or macro. A script that feeds the keys itself still answers by them.
    pub fn ask_afresh(&mut self, question: &str, answers: &str) -> Result<Option<char>> {
        let is_scripted = self.typeahead.scripted > 0 && !self.typeahead.is_in_normal_command;
        if !self.is_interactive() || is_scripted {
            return self.ask(question, answers);
        }
        let start = Instant::now();
        loop {
            self.typeahead.input.clear();
            self.sleep(PAUSE)?;
            if self.typeahead.input.is_empty() || start.elapsed() > PATIENCE {
                break;
            }
        }
        self.typeahead.input.clear();
        self.typeahead.clear();
        let scripted = std::mem::take(&mut self.typeahead.scripted);
        let answer = self.ask(question, answers);
        self.typeahead.scripted = scripted;
        answer
    }
}
