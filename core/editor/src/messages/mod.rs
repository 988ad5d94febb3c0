//! Messages: showing, remembering, redirecting and silencing them, and reporting errors.

mod area;
mod prompts;
mod rows;

pub use area::{Area, PENDING_KEYS_WIDTH};
pub use rows::{Rows, tail};

use crate::mode::Widgets;
use crate::options::opt;
use crate::{Editor, Error, ErrorKind, Result};
use bstr::ByteSlice;
use std::collections::VecDeque;
use std::mem::take;
use tenon_text::{Str, chars};

const USUAL_HISTORY: usize = 500;

/// Text in one highlight group; the group is empty for plain text.
#[derive(Clone, Debug, Default)]
pub struct Chunk {
    pub text: Str,
    pub group: Str,
}

impl Chunk {
    pub fn new(text: impl Into<Str>, group: &str) -> Chunk {
        Chunk { text: text.into(), group: group.into() }
    }

    /// The kind of message that its group suggests.
    pub fn kind(&self) -> &'static str {
        match self.group.as_bytes() {
            b"ErrorMsg" => "emsg",
            b"WarningMsg" => "wmsg",
            _ => "",
        }
    }
}

/// A message on its way to a screen that shows messages itself.
#[derive(Clone, Debug, Default)]
pub struct Outgoing {
    /// One of Neovim's, such as `echo`; or `history`, for a list of old messages with their kinds.
    pub kind: &'static str,
    pub chunks: Vec<Chunk>,
    pub history: Vec<(&'static str, Chunk)>,
    pub is_remembered: bool,
    /// Whether those before it have been read.
    pub replaces_all: bool,
}

#[derive(Default)]
pub struct Messages {
    pub area: Area,
    /// Each with its kind.
    pub history: VecDeque<(&'static str, Chunk)>,
    /// How many it keeps, once 'messagesopt' has been set.
    history_limit: Option<usize>,
    /// 'verbosefile', open.
    verbose_file: Option<std::fs::File>,
    /// The group set by `:echohl`.
    pub echo_group: Str,
    /// Above 0 under `:silent`.
    pub(crate) silent: u32,
    /// Above 0 under `:silent!`.
    pub(crate) silent_errors: u32,
    /// Above 0 inside `:try`, or a call from another language, where an error is passed up instead of shown.
    pub(crate) catching: u32,
    /// How many errors have been shown. Compare it across a call to learn whether that call showed one.
    pub errors_shown: usize,
    pub last_error: Option<Error>,
    /// The errors that have been shown, by [`likeness`].
    known_errors: rustc_hash::FxHashSet<u64>,
    /// Gathers the others instead of their being shown.
    withheld: Option<Vec<Error>>,
    /// Gathers every error instead of its being shown.
    expected: Option<Vec<Error>>,
    /// How many times the editor has beeped.
    pub beeps: usize,
    /// What `:redir` has gathered.
    pub redirected: Option<Vec<u8>>,
    /// The file of `:redir`.
    pub redirect_file: Option<std::fs::File>,
    /// What each running `execute()` has gathered. Only the innermost gets more.
    pub captures: Vec<Vec<u8>>,
    /// Takes the place of `area` while messages are [external](crate::mode::Widgets).
    pub outbox: Vec<Outgoing>,
    /// What is known of the message that is about to start.
    pub next_kind: Option<&'static str>,
    next_is_remembered: bool,
}

/// The same for errors that differ only in numbers, as those of lines do after an edit.
fn likeness(error: &Error) -> u64 {
    let first_line = error.message.lines().next().unwrap_or_default();
    let letters: Vec<_> = first_line.iter().filter(|byte| !byte.is_ascii_digit()).collect();
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, letters)
}

impl Messages {
    pub(crate) fn keep_history(&mut self, limit: usize) {
        self.history_limit = Some(limit);
        self.trim_history();
    }

    /// Lines of no known kind that follow each other are one listing.
    fn start_outgoing(&mut self) {
        let (kind, is_remembered) = (self.next_kind.unwrap_or("list_cmd"), self.next_is_remembered);
        let replaces_all = take(&mut self.area.seen);
        match self.outbox.last_mut().filter(|last| last.kind == "list_cmd" && kind == "list_cmd" && !replaces_all) {
            Some(listing) => listing.chunks.push(Chunk::new("\n", "")),
            None => self.outbox.push(Outgoing { kind, is_remembered, replaces_all, ..Outgoing::default() }),
        }
    }

    fn trim_history(&mut self) {
        self.history.drain(..self.history.len().saturating_sub(self.history_limit.unwrap_or(USUAL_HISTORY)));
    }
}

impl Editor {
    /// Whether `execute()` or `:redir` gathers the messages.
    pub fn is_capturing_messages(&self) -> bool {
        !self.messages.captures.is_empty()
            || self.messages.redirected.is_some()
            || self.messages.redirect_file.is_some()
    }

    pub(crate) fn open_verbose_file(&mut self) -> Result<()> {
        let name = self.string(opt::verbosefile);
        self.messages.verbose_file = None;
        if !name.is_empty() {
            let file = std::fs::OpenOptions::new().append(true).create(true).open(name.as_path());
            self.messages.verbose_file = Some(file.map_err(|_| crate::error!("E484: Can't open file {name}"))?);
        }
        Ok(())
    }

    /// Continues the current line of output, as `:echon` does.
    pub fn put_message(&mut self, chunk: Chunk) {
        if self.pass_on(&chunk) {
            self.show_text(&chunk);
        }
    }

    /// Gives a piece of output to all that gather it, and tells whether it is for the screen too.
    fn pass_on(&mut self, chunk: &Chunk) -> bool {
        // In Vim, `execute()` keeps what it gathers from `:redir`.
        let redirects = self.messages.captures.is_empty() || self.speaks_neovim();
        let messages = &mut self.messages;
        for gathered in
            messages.captures.last_mut().into_iter().chain(messages.redirected.as_mut().filter(|_| redirects))
        {
            gathered.extend_from_slice(&chunk.text);
        }
        let redirected = messages.redirect_file.as_mut().filter(|_| redirects);
        for file in redirected.into_iter().chain(&mut messages.verbose_file) {
            // A log that cannot be written must not stop the message.
            std::io::Write::write_all(file, &chunk.text).ok();
        }
        if messages.silent > 0 {
            return false;
        }
        if self.display.external.contains(Widgets::MESSAGES) {
            if chunk.text == "\n" || messages.outbox.is_empty() {
                messages.start_outgoing();
            }
            let is_text = !chunk.text.is_empty() && chunk.text != "\n";
            messages.outbox.last_mut().into_iter().for_each(|last| last.chunks.extend(is_text.then(|| chunk.clone())));
            return false;
        }
        if let Some(frontend) = &self.services.frontend {
            frontend.log(chunk);
        }
        true
    }

    fn start_message(&mut self) {
        if self.pass_on(&Chunk::new("\n", "")) {
            self.start_shown_line();
        }
        (self.messages.next_kind, self.messages.next_is_remembered) = (None, false);
    }

    /// Starts a new line of output.
    pub fn echo_chunks(&mut self, chunks: impl IntoIterator<Item = Chunk>) {
        self.start_message();
        chunks.into_iter().for_each(|chunk| self.put_message(chunk));
    }

    /// A line of output that is not remembered, as `:echo` and listings give.
    pub fn echo(&mut self, text: impl Into<Str>) {
        self.echo_chunks([Chunk::new(text, "")]);
    }

    /// A line of output that `:messages` remembers.
    pub fn message_in(&mut self, text: impl Into<Str>, group: &str) {
        let chunk = Chunk::new(text, group);
        let is_one_line = self.messages.next_kind == Some("echomsg") && !self.speaks_neovim();
        self.remember_message(chunk.clone());
        self.start_message();
        if self.pass_on(&chunk) {
            self.show_text(&if is_one_line {
                Chunk { text: chars::printable(&chunk.text).into(), ..chunk }
            } else {
                chunk
            });
        }
    }

    /// Adds to what `:messages` shows.
    pub fn remember_message(&mut self, chunk: Chunk) {
        let kind = *self.messages.next_kind.get_or_insert(chunk.kind());
        self.messages.next_is_remembered = true;
        if self.messages.silent == 0 {
            self.messages.history.push_back((kind, chunk));
            self.messages.trim_history();
        }
    }

    /// News from the editor, such as "3 fewer lines". Outside a command line it is cut short so as to call for no prompt.
    pub fn message(&mut self, text: impl Into<Str>) {
        let (text, is_collected) = (text.into(), self.collects_messages());
        self.set_vvar("statusmsg", &text);
        self.give_news(Chunk::new(text, ""), !is_collected, |ed, text| {
            if is_collected { text.into() } else { ed.shortened(text) }
        });
    }

    /// News that takes the place of what is there, as `fit` makes it for the screen.
    pub fn brief_message(&mut self, chunk: Chunk, fit: impl FnOnce(&Editor, &[u8]) -> Str) {
        self.set_vvar(if chunk.group == "WarningMsg" { "warningmsg" } else { "statusmsg" }, &chunk.text);
        self.give_news(chunk, true, fit);
    }

    fn give_news(&mut self, chunk: Chunk, replaces_output: bool, fit: impl FnOnce(&Editor, &[u8]) -> Str) {
        if self.messages.silent == 0 {
            let (height, area) = (self.size(opt::cmdheight).max(1), &mut self.messages.area);
            area.seen |=
                (1..=height).contains(&area.rows.len()) && (area.is_news || replaces_output && !area.has_alarm());
        }
        self.remember_message(chunk.clone());
        self.start_message();
        if self.pass_on(&chunk) {
            let is_alone = self.messages.area.entered_at.unwrap_or(self.messages.area.rows.len() - 1) == 0;
            self.show_text(&Chunk { text: fit(self, &chunk.text.replace("\t", "^I")), ..chunk });
            self.messages.area.is_news = is_alone;
        }
    }

    pub fn warn(&mut self, text: impl Into<Str>) {
        let text = text.into();
        self.set_vvar("warningmsg", &text);
        self.set_vvar("statusmsg", &text);
        self.message_in(text, "WarningMsg");
    }

    /// Signals a failed key, and drops what is left of a mapping or macro.
    pub fn beep(&mut self) {
        if self.messages.silent_errors > 0 {
            return;
        }
        self.typeahead.drop_untyped();
        self.ring("error");
    }

    /// Rings the bell, unless 'belloff' names this `occasion`.
    pub fn ring(&mut self, occasion: &str) {
        self.messages.beeps += 1;
        if let Some(frontend) = &self.services.frontend
            && !self.flag(opt::visualbell)
            && !self.option_has(opt::belloff, "all")
            && !self.option_has(opt::belloff, occasion)
        {
            frontend.bell();
        }
        if self.string(opt::debug).contains_str("beep") {
            self.message_in("Beep!", "WarningMsg");
        }
    }

    /// Shows an error, wherever it arose. Under `:silent!` it only sets `v:errmsg`.
    pub fn show_error(&mut self, error: &Error) {
        match error.kind {
            ErrorKind::Failed | ErrorKind::Exit(_) => return,
            ErrorKind::Interrupt => self.typeahead.clear(),
            ErrorKind::Message | ErrorKind::Thrown => {}
        }
        let text = if error.kind == ErrorKind::Thrown { error.to_string().into() } else { error.message.clone() };
        self.set_vvar("errmsg", &text);
        if self.messages.silent_errors > 0 {
            let silent = std::mem::replace(&mut self.messages.silent, 1);
            self.echo(text);
            self.messages.silent = silent;
            return;
        }
        self.messages.errors_shown += 1;
        self.messages.last_error = Some(error.clone());
        match &mut self.messages.withheld {
            Some(withheld) if !self.messages.known_errors.contains(&likeness(error)) => {
                return withheld.push(error.clone());
            }
            _ => self.messages.known_errors.insert(likeness(error)),
        };
        if self.flag(opt::errorbells) {
            self.beep();
        }
        self.typeahead.drop_untyped();
        if let Some(expected) = &mut self.messages.expected {
            return expected.push(error.clone());
        }
        let silent = take(&mut self.messages.silent);
        if !error.trace.is_empty() {
            let calls =
                error.trace.iter().rev().map(|(file, line)| format!("{}:{line}", crate::files::path::with_tilde(file)));
            self.message_in(
                format!("Error detected while processing {}:", calls.collect::<Vec<_>>().join(" > ")),
                "ErrorMsg",
            );
        }
        self.message_in(text, "ErrorMsg");
        self.messages.silent = silent;
    }

    /// For work that carries on after a step has failed: shows the error, unless something waits to catch it.
    pub fn report(&mut self, error: Error) -> Result<()> {
        let caught = self.messages.catching > 0 && self.messages.silent_errors == 0 && error.kind == ErrorKind::Message;
        if error.unwinds() || caught {
            return Err(error);
        }
        self.show_error(&error);
        Ok(())
    }

    /// Runs `action` as if outside any `:try`, and gives the errors that it would have shown.
    pub fn expecting_errors(&mut self, action: impl FnOnce(&mut Editor) -> Result<()>) -> Result<Vec<Error>> {
        let messages = &mut self.messages;
        let outer = (take(&mut messages.catching), take(&mut messages.silent_errors), messages.errors_shown);
        let gathered = (messages.expected.replace(Vec::new()), messages.withheld.take());
        let result = action(self).or_else(|error| match error.kind {
            ErrorKind::Exit(_) | ErrorKind::Interrupt => Err(error),
            _ => {
                self.show_error(&error);
                Ok(())
            }
        });
        let messages = &mut self.messages;
        let errors = messages.expected.take().unwrap_or_default();
        (messages.catching, messages.silent_errors, messages.errors_shown) = outer;
        (messages.expected, messages.withheld) = gathered;
        result.map(|()| errors)
    }

    /// [`Editor::report`] for a result.
    pub fn carry_on<T>(&mut self, result: Result<T>) -> Result<()> {
        result.map(drop).or_else(|error| self.report(error))
    }

    /// Runs `action` so that its first error comes back instead of being shown.
    pub fn catching<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        let silent_errors = take(&mut self.messages.silent_errors);
        let outer = self.messages.catching;
        self.messages.catching += 1;
        let result = action(self);
        self.messages.catching = outer;
        self.messages.silent_errors = silent_errors;
        result
    }

    /// Runs `action` as start-up would, going on after errors. Those of a kind not shown before come back unshown.
    pub fn withholding_new_errors(&mut self, action: impl FnOnce(&mut Editor) -> Result<()>) -> Result<Vec<Error>> {
        let (messages, errmsg) = (&mut self.messages, self.variables.vim.get("errmsg").unwrap_or_default());
        let outer = (take(&mut messages.catching), take(&mut messages.silent_errors), messages.errors_shown);
        let outer_withheld = messages.withheld.replace(Vec::new());
        let result = action(self);
        let messages = &mut self.messages;
        (messages.catching, messages.silent_errors, messages.errors_shown) = outer;
        let withheld = std::mem::replace(&mut messages.withheld, outer_withheld).unwrap_or_default();
        self.set_vvar("errmsg", errmsg);
        result.map(|()| withheld)
    }

    pub fn silently<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.messages.silent += 1;
        let result = action(self);
        self.messages.silent -= 1;
        result
    }
}
