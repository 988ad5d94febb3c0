//! The front end with no terminal. Messages go to the standard streams, and the screen is only a grid in memory.

use std::cell::{Cell, RefCell};
use std::io::Write;
use std::process::{Command, ExitStatus};
use tenon_editor::messages::Chunk;
use tenon_editor::services::Frontend;
use tenon_editor::{Editor, Result, Str};

pub struct Headless {
    /// Under `-es` and `-l`, output is the program's result and goes to standard output.
    pub prints_results: bool,
    /// Whether the last line is still open, and on which stream: true for standard output.
    open_line: Cell<Option<bool>>,
    /// Messages are then for the screens that attach.
    is_embedded: bool,
    /// What waits for the `on_print` of `stdioopen()`.
    unprinted: RefCell<Vec<Str>>,
}

impl Headless {
    pub fn new(prints_results: bool, is_embedded: bool) -> Headless {
        Headless { prints_results, open_line: Cell::new(None), is_embedded, unprinted: RefCell::default() }
    }

    fn write(to_output: bool, bytes: &[u8]) {
        // A closed pipe must not stop the script that is running.
        if to_output { std::io::stdout().write_all(bytes) } else { std::io::stderr().write_all(bytes) }.ok();
    }

    pub fn end_line(&self) {
        if let Some(to_output) = self.open_line.take() {
            Self::write(to_output, b"\n");
        }
    }
}

impl Frontend for Headless {
    fn draw(&self, ed: &mut Editor) -> Result<()> {
        self.unprinted.take().into_iter().try_for_each(|text| tenon_rpc::stdio::print(ed, text))?;
        // A client that makes one call after another need not wait for a screen that no one sees.
        if tenon_rpc::has_served_unseen(ed) { crate::screen::compose_later(ed) } else { crate::screen::compose(ed) }
    }

    fn is_interactive(&self) -> bool {
        false
    }

    fn log(&self, chunk: &Chunk) {
        if self.is_embedded {
            return;
        }
        if tenon_rpc::stdio::PRINTS_BY_CALLBACK.get() {
            return self.unprinted.borrow_mut().extend((chunk.text != "\n").then(|| chunk.text.clone()));
        }
        if chunk.text == "\n" {
            return self.end_line();
        }
        let to_output = self.prints_results && chunk.group != "ErrorMsg" && chunk.group != "WarningMsg";
        Self::write(to_output, &chunk.text);
        self.open_line.set(Some(to_output));
    }

    fn run_attached(&self, _: &mut Editor, command: &mut Command) -> std::io::Result<ExitStatus> {
        self.end_line();
        command.status()
    }
}
