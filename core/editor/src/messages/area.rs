//! The messages that stand at the bottom of the screen: which replace others, which are cut short, and when they go.

use super::rows::{without_middle, without_start};
use super::{Chunk, Rows};
use crate::Editor;
use crate::mode::Widgets;
use crate::options::opt;
use crate::value::parse_number;
use std::mem::take;
use tenon_text::Str;

/// Output beyond this many rows scrolls out of reach of the pager.
const SCROLLBACK: usize = 20_000;
const RULER_WIDTH: usize = 17;
pub const PENDING_KEYS_WIDTH: usize = 10;

#[derive(Default)]
pub struct Area {
    /// More than 'cmdheight' of them scroll the screen.
    pub rows: Rows,
    /// Whether the user has had the chance to read them, so that the next message replaces them.
    pub seen: bool,
    /// Whether they call for no prompt though more may be added, as when a command is typed below them.
    pub is_read: bool,
    /// Whether they stay until the next key, where the name of the mode would take their place.
    pub outranks_mode: bool,
    /// Whether they have yet to be drawn. After that they go when a window scrolls.
    pub is_fresh: bool,
    /// Whether they are only news from the editor, which later news replaces.
    pub(super) is_news: bool,
    /// The row of the command line that has just been entered. Text takes its place, and a listing starts below it.
    pub(super) entered_at: Option<usize>,
    /// That command line once text has taken its place, for the pager to go back to.
    pub(super) overwritten: Option<Vec<Chunk>>,
    /// What was shown last, for `g<`.
    pub last_output: Rows,
    /// A question below the messages, with the cursor after it.
    pub prompt: Option<Chunk>,
    /// How many rows at the end the pager has yet to reach.
    pub rows_below: usize,
    /// Above 0 while a command line runs. All that it says is then kept, in full.
    pub(crate) collecting: u32,
}

impl Area {
    pub fn clear(&mut self) {
        self.rows.truncate(0);
        (self.entered_at, self.overwritten, self.is_news) = (None, None, false);
    }

    /// Takes away the command line that was entered, for a prompt to stand there.
    pub fn drop_entered(&mut self) {
        self.make_way();
        self.rows.truncate(self.entered_at.take().unwrap_or(usize::MAX));
    }

    /// Keeps all that is there, with the line that was entered, above what comes next.
    pub fn go_on_below(&mut self) {
        (self.seen, self.entered_at) = (false, None);
    }

    fn make_way(&mut self) {
        if take(&mut self.seen) {
            self.clear();
        }
    }

    pub(super) fn has_alarm(&self) -> bool {
        self.rows.iter().flatten().any(|chunk| chunk.group == "ErrorMsg" || chunk.group == "WarningMsg")
    }
}

impl Editor {
    fn shows_messages(&self) -> bool {
        self.messages.silent == 0 && !self.display.external.contains(Widgets::MESSAGES)
    }

    /// Whether a message must go below those that are there, and not over them.
    pub(super) fn collects_messages(&self) -> bool {
        let area = &self.messages.area;
        area.collecting > 0 || self.starting || !area.seen && !area.is_read && !self.messages_fit()
    }

    pub(super) fn start_shown_line(&mut self) {
        let is_echo = matches!(self.messages.next_kind, Some("echo" | "echomsg"));
        let replaces = is_echo && !self.autocmds.running.is_empty() && !self.collects_messages();
        let area = &mut self.messages.area;
        area.seen |= replaces && area.entered_at.is_none() && !area.has_alarm();
        area.make_way();
        area.is_news = false;
        match area.entered_at {
            Some(_) => {}
            None if is_echo => area.rows.fresh_line(),
            None => area.rows.new_line(),
        }
    }

    pub(super) fn show_text(&mut self, chunk: &Chunk) {
        let (columns, area) = (self.screen_size().1, &mut self.messages.area);
        area.make_way();
        if let Some(row) = area.entered_at.take().filter(|_| !chunk.text.starts_with(b"\n")) {
            area.overwritten = area.rows.front().filter(|_| row == 0).cloned();
            area.rows.truncate(row);
            area.rows.new_line();
        }
        let text = match &chunk.text[..] {
            // The way to report progress in one row.
            [b'\r', text @ ..] if !text.starts_with(b"\n") => {
                area.rows.truncate(area.rows.len().saturating_sub(1));
                area.rows.new_line();
                text
            }
            text => text,
        };
        area.rows.push(text, &chunk.group, columns);
        area.rows.keep_last(SCROLLBACK);
        (area.is_read, area.is_fresh) = (false, true);
    }

    /// What follows goes below the command line, which stays in view.
    pub fn begin_listing(&mut self) {
        if self.shows_messages() {
            let area = &mut self.messages.area;
            area.make_way();
            area.entered_at = None;
            if area.rows.is_empty() {
                area.rows.new_line();
            }
        }
    }

    /// Leaves a command line in view as it was typed.
    pub fn show_entered(&mut self, line: &[u8]) {
        if self.display.external.contains(Widgets::MESSAGES) {
            return;
        }
        let (columns, area) = (self.screen_size().1, &mut self.messages.area);
        area.drop_entered();
        area.rows.fresh_line();
        area.entered_at = Some(area.rows.len() - 1);
        area.rows.push(line, &Str::new(), columns);
        (area.is_read, area.is_fresh, area.is_news) = (true, false, false);
    }

    pub fn clear_messages(&mut self) {
        self.messages.area.clear();
    }

    /// Makes sure that the messages so far call for no prompt, and lets the next one replace them.
    pub fn dismiss_messages(&mut self) {
        let (area, height) = (&self.messages.area, self.size(opt::cmdheight));
        // With no row of its own, a command line that was entered would cover text.
        if area.rows.len() > height.max(1) || height == 0 && area.entered_at.is_some() {
            self.clear_messages();
        }
        (self.messages.area.seen, self.messages.area.entered_at) = (true, None);
    }

    /// Between the commands of a mapping or macro: the next may write over what this one said, unless that needs reading.
    pub fn release_messages(&mut self) {
        let area = &self.messages.area;
        if !area.seen && self.messages_fit() && !area.has_alarm() {
            self.dismiss_messages();
        }
    }

    /// The screen column where the ruler starts, in a window that is as wide as the screen.
    pub fn ruler_start(&self) -> usize {
        let format = self.string(opt::rulerformat);
        let group = format.strip_prefix(b"%").map(|rest| rest.strip_prefix(b"-").unwrap_or(rest)).unwrap_or_default();
        let width = match parse_number(group) {
            (width @ 1.., length) if group.get(length) == Some(&b'(') => width as usize,
            _ => RULER_WIDTH,
        };
        self.screen_size().1.saturating_sub(if self.flag(opt::ruler) { width.saturating_add(1) } else { 0 }).max(1)
    }

    /// The window whose ruler is in the screen's last row, for want of a status line.
    pub fn window_with_bare_ruler(&self) -> Option<crate::WindowId> {
        let is_bare = |window: &&crate::Window| !window.has_status_line && window.float.is_none();
        let last = || self.window(self.tab().layout.last_window()).ok().filter(is_bare);
        Some(self.win()).filter(is_bare).or_else(last).filter(|_| self.flag(opt::ruler)).map(|window| window.id)
    }

    /// The screen column where 'showcmd' starts, or would. A message that reaches it calls for a prompt.
    pub fn pending_keys_start(&self) -> usize {
        let has_ruler = self.window_with_bare_ruler().is_some();
        let end = if has_ruler { self.ruler_start() } else { self.screen_size().1 };
        let shows_keys = self.flag(opt::showcmd) && self.string(opt::showcmdloc) == "last";
        end.saturating_sub(if shows_keys { PENDING_KEYS_WIDTH + usize::from(!has_ruler) } else { 0 }).max(1)
    }

    /// The most cells that a message can take with no prompt.
    pub fn message_room(&self) -> usize {
        self.size(opt::cmdheight).saturating_sub(1) * self.screen_size().1 + self.pending_keys_start() - 1
    }

    pub(super) fn messages_fit(&self) -> bool {
        let (rows, height) = (&self.messages.area.rows, self.size(opt::cmdheight));
        rows.len() < height || rows.len() <= height.max(1) && (height == 0 || rows.col() < self.pending_keys_start())
    }

    /// `text` without as much of its middle as would call for a prompt, if 'shortmess' allows that.
    pub fn shortened(&self, text: &[u8]) -> Str {
        let applies = self.is_interactive() && self.shows_messages() && self.option_has(opt::shortmess, "T");
        without_middle(text, if applies { self.message_room() } else { 0 })
    }

    /// The same for a message about a file, which loses its start.
    pub fn shortened_at_start(&self, text: &[u8]) -> Str {
        let applies = self.is_interactive() && self.option_has(opt::shortmess, "t");
        if applies { without_start(text, self.message_room()) } else { text.into() }
    }
}
