//! Messages: showing, remembering, redirecting and silencing them, and reporting errors.

use crate::keys::Key;
use crate::mode::Widgets;
use crate::options::opt;
use crate::{Editor, Error, ErrorKind, Result};
use bstr::ByteSlice;
use std::collections::VecDeque;
use std::mem::take;
use tenon_text::{Str, chars};

const USUAL_HISTORY: usize = 500;
/// Output beyond this many lines scrolls out of reach of the pager.
const SCROLLBACK: usize = 20_000;
pub const RULER_WIDTH: usize = 18;
const PENDING_KEYS_WIDTH: usize = 11;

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
    /// One of Neovim's, such as `echo`; or `history`, with a chunk for each old message.
    pub kind: &'static str,
    pub chunks: Vec<Chunk>,
    pub is_remembered: bool,
    /// Whether those before it have been read.
    pub replaces_all: bool,
}

#[derive(Default)]
pub struct Messages {
    /// What stands at the bottom of the screen, a line each. More than fits there calls for the hit-enter prompt.
    pub shown: VecDeque<Vec<Chunk>>,
    /// Whether the user has had the chance to read `shown`, so that the next message replaces it.
    pub seen: bool,
    /// Whether `shown` stays until the next key, where the name of the mode would take its place.
    pub outranks_mode: bool,
    /// What was shown last, for `g<`.
    pub last_output: VecDeque<Vec<Chunk>>,
    /// A question below the messages, with the cursor after it.
    pub prompt: Option<Chunk>,
    /// How many rows at the end of the messages the pager has yet to reach.
    pub rows_below: usize,
    pub history: VecDeque<Chunk>,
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
    /// How many times the editor has beeped.
    pub beeps: usize,
    /// What `:redir` has gathered.
    pub redirected: Option<Vec<u8>>,
    /// The file of `:redir`.
    pub redirect_file: Option<std::fs::File>,
    /// What each running `execute()` has gathered. Only the innermost gets more.
    pub captures: Vec<Vec<u8>>,
    /// Takes the place of `shown` while messages are [external](crate::mode::Widgets).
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
        let replaces_all = take(&mut self.seen);
        match self.outbox.last_mut().filter(|last| last.kind == "list_cmd" && kind == "list_cmd" && !replaces_all) {
            Some(listing) => listing.chunks.push(Chunk::new("\n", "")),
            None => self.outbox.push(Outgoing { kind, chunks: Vec::new(), is_remembered, replaces_all }),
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
        let messages = &mut self.messages;
        if let Some(gathered) = messages.captures.last_mut().or(messages.redirected.as_mut()) {
            gathered.extend_from_slice(&chunk.text);
        }
        let redirected = messages.redirect_file.as_mut().filter(|_| messages.captures.is_empty());
        for file in redirected.into_iter().chain(&mut messages.verbose_file) {
            // A log that cannot be written must not stop the message.
            std::io::Write::write_all(file, &chunk.text).ok();
        }
        if messages.silent > 0 {
            return;
        }
        if self.display.external.contains(Widgets::MESSAGES) {
            if chunk.text == "\n" || messages.outbox.is_empty() {
                messages.start_outgoing();
            }
            let is_text = !chunk.text.is_empty() && chunk.text != "\n";
            return messages
                .outbox
                .last_mut()
                .into_iter()
                .for_each(|last| last.chunks.extend(is_text.then(|| chunk.clone())));
        }
        if let Some(frontend) = &self.services.frontend {
            frontend.log(&chunk);
        }
        if take(&mut messages.seen) {
            messages.shown.clear();
        }
        for (index, piece) in chunk.text.split_str("\n").enumerate() {
            if index > 0 || messages.shown.is_empty() {
                let first_of_new_output = index == 0 && piece.is_empty();
                if !first_of_new_output {
                    messages.shown.push_back(Vec::new());
                }
            }
            if let Some(line) = messages.shown.back_mut().filter(|_| !piece.is_empty()) {
                line.push(Chunk { text: piece.into(), group: chunk.group.clone() });
            }
        }
        messages.shown.drain(..messages.shown.len().saturating_sub(SCROLLBACK));
    }

    /// Starts a new line of output.
    pub fn echo_chunks(&mut self, chunks: impl IntoIterator<Item = Chunk>) {
        self.put_message(Chunk::new("\n", ""));
        (self.messages.next_kind, self.messages.next_is_remembered) = (None, false);
        chunks.into_iter().for_each(|chunk| self.put_message(chunk));
    }

    /// A line of output that is not remembered, as `:echo` and listings give.
    pub fn echo(&mut self, text: impl Into<Str>) {
        self.echo_chunks([Chunk::new(text, "")]);
    }

    /// A line of output that `:messages` remembers.
    pub fn message_in(&mut self, text: impl Into<Str>, group: &str) {
        let chunk = Chunk::new(text, group);
        self.remember_message(chunk.clone());
        self.echo_chunks([chunk]);
    }

    /// Adds to what `:messages` shows.
    pub fn remember_message(&mut self, chunk: Chunk) {
        self.messages.next_kind.get_or_insert(chunk.kind());
        self.messages.next_is_remembered = true;
        if self.messages.silent == 0 {
            self.messages.history.push_back(chunk);
            self.messages.trim_history();
        }
    }

    /// News from the editor, such as "3 fewer lines". It replaces earlier news, so that it calls for no prompt.
    pub fn message(&mut self, text: impl Into<Str>) {
        let text = text.into();
        let only_news =
            self.messages.shown.len() == 1 && self.messages.shown[0].iter().all(|chunk| chunk.group.is_empty());
        self.messages.seen |= only_news && self.messages.silent == 0;
        self.set_vvar("statusmsg", &text);
        self.message_in(text, "");
    }

    pub fn warn(&mut self, text: impl Into<Str>) {
        let text = text.into();
        self.set_vvar("warningmsg", &text);
        self.message_in(text, "WarningMsg");
    }

    pub fn clear_messages(&mut self) {
        self.messages.shown.clear();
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

    /// The cells of the last row that are left of the ruler.
    pub fn room_before_ruler(&self) -> usize {
        let has_ruler = self.flag(opt::ruler) && !self.win().has_status_line && self.win().float.is_none();
        self.screen_size().1.saturating_sub(if has_ruler { RULER_WIDTH } else { 0 })
    }

    /// The cells of the last row that are left of 'showcmd' and the ruler.
    pub fn message_room(&self) -> usize {
        let shows_keys = self.flag(opt::showcmd) && self.string(opt::showcmdloc) == "last";
        self.room_before_ruler().saturating_sub(if shows_keys { PENDING_KEYS_WIDTH } else { 0 })
    }

    /// The screen rows that the messages need.
    pub fn message_rows(&self) -> usize {
        let columns = self.screen_size().1;
        let width = |line: &Vec<Chunk>| line.iter().map(|chunk| chars::str_width(&chunk.text)).sum::<usize>();
        self.messages.shown.iter().map(|line| width(line).div_ceil(columns).max(1)).sum()
    }

    /// Lets the user read output that does not fit the command line. The main loop calls it before it waits for a key.
    pub fn wait_for_return(&mut self) -> Result<()> {
        let messages = &mut self.messages;
        let is_new = !messages.seen && !messages.shown.is_empty();
        let is_alarm = |chunk: &Chunk| chunk.group == "ErrorMsg" || chunk.group == "WarningMsg";
        messages.outranks_mode = is_new && (messages.outranks_mode || messages.shown.iter().flatten().any(is_alarm));
        if is_new {
            messages.last_output.clone_from(&messages.shown);
        }
        let rows = self.message_rows();
        let fits = rows <= self.size(opt::cmdheight).max(1);
        let result = if fits || self.messages.seen || !self.is_interactive() { Ok(()) } else { self.page(rows) };
        (self.messages.seen, self.messages.prompt, self.messages.rows_below) = (true, None, 0);
        result
    }

    fn page(&mut self, rows: usize) -> Result<()> {
        let page = self.screen_size().0 - 1;
        if !self.option_has(opt::messagesopt, "hit-enter") && (rows <= page || !self.flag(opt::more)) {
            let wait = crate::options::list_number(&self.string(opt::messagesopt), "wait").unwrap_or(0);
            self.redraw()?;
            let slept = self.sleep(std::time::Duration::from_millis(wait.max(0) as u64));
            self.clear_messages();
            return slept;
        }
        let most = rows.saturating_sub(page);
        self.messages.rows_below = if self.flag(opt::more) { most } else { 0 };
        loop {
            let below = self.messages.rows_below;
            let prompt = if below > 0 { "-- More --" } else { "Press ENTER or type command to continue" };
            self.messages.prompt = Some(Chunk::new(prompt, "MoreMsg"));
            let key = self.next_typed_key()?;
            self.messages.rows_below = match key.char().unwrap_or_default() {
                'k' if most > 0 => most.min(below + 1),
                'b' | 'u' if most > 0 => most.min(below + page),
                'g' if most > 0 => most,
                'j' | '\r' if below > 0 => below - 1,
                ' ' | 'f' | 'd' if below > 0 => below.saturating_sub(page),
                'G' if below > 0 => 0,
                other => {
                    if other == ':'
                        || below == 0 && !matches!(key, Key::ENTER | Key::ESC | Key::CTRL_C | Key::Char(' '))
                    {
                        self.typeahead.unread_typed(key);
                    }
                    self.clear_messages();
                    return Ok(());
                }
            };
        }
    }

    /// Asks a question that one of the letters in `answers` settles. `None` means Esc, or that nobody can be asked.
    pub fn ask(&mut self, question: &str, answers: &str) -> Result<Option<char>> {
        if !self.is_interactive() && !self.typeahead.has_keys() {
            return Ok(None);
        }
        self.messages.prompt = Some(Chunk::new(question, "Question"));
        let answer = loop {
            match self.next_raw_key() {
                Ok(Key::Char(c)) if answers.contains(c.to_ascii_lowercase()) => break Ok(Some(c.to_ascii_lowercase())),
                Ok(Key::ENTER) => break Ok(answers.chars().next()),
                Ok(Key::ESC | Key::CTRL_C) => break Ok(None),
                Ok(_) => {}
                Err(error) => break Err(error),
            }
        };
        self.messages.prompt = None;
        self.clear_messages();
        answer
    }
}
