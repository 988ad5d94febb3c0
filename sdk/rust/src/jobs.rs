//! Programs that run in the background. They are ended when the plugin is unloaded.

use crate::{Function, Host, Result, Value, dict};
use bstr::{BStr, BString, ByteSlice};
use std::cell::RefCell;
use std::path::Path;

type LineHandler = Box<dyn Fn(&mut Host, &BStr) -> Result<()>>;
type ExitHandler = Box<dyn Fn(&mut Host, i64) -> Result<()>>;

/// The declaration of a job. No shell reads its words.
pub struct NewJob {
    words: Value,
    details: Value,
    line_handlers: Vec<(&'static str, LineHandler)>,
    on_exit: Option<ExitHandler>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job(i64);

impl NewJob {
    /// The program, and then its arguments.
    pub fn new(words: &[impl AsRef<[u8]>]) -> Self {
        Self {
            words: words.iter().map(AsRef::as_ref).collect(),
            details: dict! {},
            line_handlers: Vec::new(),
            on_exit: None,
        }
    }

    pub fn folder(mut self, folder: &Path) -> Self {
        self.details.set("cwd", folder);
        self
    }

    /// Runs a closure for each whole line of its standard output.
    pub fn on_line(mut self, run: impl Fn(&mut Host, &BStr) -> Result<()> + 'static) -> Self {
        self.line_handlers.push(("on_stdout", Box::new(run)));
        self
    }

    /// The same for its standard error.
    pub fn on_error_line(mut self, run: impl Fn(&mut Host, &BStr) -> Result<()> + 'static) -> Self {
        self.line_handlers.push(("on_stderr", Box::new(run)));
        self
    }

    /// Runs a closure with its exit status, after its last line.
    pub fn on_exit(self, run: impl Fn(&mut Host, i64) -> Result<()> + 'static) -> Self {
        Self { on_exit: Some(Box::new(run)), ..self }
    }

    pub fn start(mut self, host: &mut Host) -> Result<Job> {
        for (key, handler) in self.line_handlers {
            self.details.set(key, by_lines(host, handler));
        }
        if let Some(run) = self.on_exit {
            self.details.set("on_exit", Function::new(host, move |host, given| run(host, given[1].number()?)));
        }
        match host.call("jobstart", (&self.words, self.details))?.number()? {
            id @ 1.. => Ok(Job(id)),
            _ => crate::bail!("Cannot run {}", self.words[0].text()),
        }
    }
}

/// Output comes as pieces between line breaks, of which the last is unfinished. One empty piece is its end.
fn by_lines(host: &mut Host, run: LineHandler) -> Function {
    let unfinished = RefCell::new(BString::default());
    Function::new(host, move |host, given| {
        let pieces = given[1].items();
        let has_ended = matches!(pieces, [only] if only.bytes().is_empty());
        for (index, piece) in pieces.iter().enumerate() {
            unfinished.borrow_mut().extend_from_slice(piece.bytes());
            if index + 1 < pieces.len() || has_ended && !unfinished.borrow().is_empty() {
                run(host, unfinished.take().as_bstr())?;
            }
        }
        Ok(())
    })
}

impl Job {
    /// Writes to its standard input.
    pub fn send(self, host: &mut Host, bytes: impl AsRef<[u8]>) -> Result<()> {
        host.call("chansend", (self.0, Value::Blob(bytes.as_ref().to_vec()))).map(drop)
    }

    pub fn close_input(self, host: &mut Host) -> Result<()> {
        host.call("chanclose", (self.0, "stdin")).map(drop)
    }

    pub fn stop(self, host: &mut Host) -> Result<()> {
        host.call("jobstop", (self.0,)).map(drop)
    }
}
