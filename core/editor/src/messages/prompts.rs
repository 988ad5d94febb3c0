//! Waiting for the user below the messages: the hit-enter prompt, the pager and questions.

use super::Chunk;
use crate::keys::{Key, Named};
use crate::options::opt;
use crate::{Editor, Result};

const HIT_ENTER: &str = "Press ENTER or type command to continue";
const MORE: &str = "-- More --";
const MORE_EXPLAINED: &str = "-- More -- SPACE/d/j: screen/page/line down, b/u/k: up, q: quit ";

/// How many rows a key moves the pager down, where a screen has `page` of them.
fn pager_step(key: Key, page: usize) -> Option<isize> {
    let (page, half) = (page as isize, page.div_ceil(2) as isize);
    Some(match key {
        Key::Char('j' | '\r' | '\n') | Key::Named(Named::Down, _) => 1,
        Key::Char('d') => half,
        Key::Char(' ' | 'f' | '\x06') | Key::Named(Named::PageDown | Named::LeftMouse, _) => page,
        Key::Char('G') => isize::MAX,
        Key::Char('k' | '\x08') | Key::Named(Named::Up | Named::Backspace, _) => -1,
        Key::Char('u') => -half,
        Key::Char('b' | '\x02') | Key::Named(Named::PageUp, _) => -page,
        Key::Char('g') => -isize::MAX,
        _ => return None,
    })
}

impl Editor {
    /// Lets the user read output that does not fit the command line. The main loop calls it before it waits for a key.
    pub fn wait_for_return(&mut self) -> Result<()> {
        let area = &mut self.messages.area;
        let is_new = !area.seen && !area.is_read && !area.rows.is_empty();
        area.outranks_mode = is_new && (area.outranks_mode || area.has_alarm());
        if is_new {
            area.last_output.clone_from(&area.rows);
        }
        let result = if is_new && !self.messages_fit() && self.is_interactive() { self.page(true) } else { Ok(false) };
        if !matches!(result, Ok(true)) {
            self.dismiss_messages();
        }
        result.map(drop)
    }

    /// Lets the user page through a listing below which typing goes on.
    pub fn page_listing(&mut self) -> Result<()> {
        let result = if self.is_interactive() && !self.is_scripted() { self.page(false) } else { Ok(true) };
        self.messages.area.is_read = true;
        result.map(drop)
    }

    /// Tells whether the output is to stay on the screen, for a command line to be typed below it.
    fn page(&mut self, ends_with_prompt: bool) -> Result<bool> {
        let stays = self.read_pager_keys(ends_with_prompt);
        let area = &mut self.messages.area;
        area.rows.truncate(area.rows.len().saturating_sub(area.rows_below));
        (area.prompt, area.rows_below, area.is_read) = (None, 0, true);
        if !matches!(stays, Ok(true)) {
            area.clear();
        }
        stays
    }

    fn read_pager_keys(&mut self, ends_with_prompt: bool) -> Result<bool> {
        let (page, pages) = (self.screen_size().0 - 1, self.flag(opt::more));
        let area = &mut self.messages.area;
        area.rows_below = if pages { area.rows.len().saturating_sub(page) } else { 0 };
        if let Some(command) = area.overwritten.take().filter(|_| area.rows_below > 0) {
            area.rows.put_first(command);
        }
        let (most, mut more) = (area.rows.len().saturating_sub(page), MORE);
        loop {
            let below = self.messages.area.rows_below;
            if below == 0 && !ends_with_prompt {
                return Ok(true);
            }
            if below == 0 && !self.option_has(opt::messagesopt, "hit-enter") {
                return self.pause_for_reading().map(|()| false);
            }
            self.messages.area.prompt = Some(Chunk::new(if below > 0 { more } else { HIT_ENTER }, "MoreMsg"));
            let key = self.next_typed_key()?;
            let step = pager_step(key, page).filter(|_| pages);
            let moved = step.map(|step| below.saturating_add_signed(-step).min(most));
            more = if moved.is_some() {
                MORE
            } else {
                &MORE_EXPLAINED[..MORE_EXPLAINED.len().min(self.screen_size().1 - 1)]
            };
            match key {
                Key::Char('q') | Key::ESC | Key::CTRL_C => return Ok(false),
                Key::Char(':') => break self.typeahead.unread_typed(key),
                _ if below > 0 => self.messages.area.rows_below = moved.unwrap_or(below),
                Key::Char('b' | 'k' | 'u' | 'g') | Key::Named(Named::Up | Named::PageUp, _) if pages => {
                    self.messages.area.rows_below = moved.unwrap_or(0)
                }
                // One key too many while paging must not make the output go away.
                Key::Char('j' | 'f' | 'd') | Key::Named(Named::Down | Named::PageDown, _) if pages && most > 0 => {}
                Key::Char('\r' | '\n' | ' ') | Key::Named(Named::LeftMouse, _) => return Ok(false),
                Key::Char('/' | '?') => break self.typeahead.unread_typed(key),
                _ => {
                    self.typeahead.unread_typed(key);
                    return Ok(false);
                }
            }
        }
        Ok(self.mode == crate::mode::Mode::Normal)
    }

    /// The `wait` of 'messagesopt'.
    fn pause_for_reading(&mut self) -> Result<()> {
        let wait = crate::options::list_number(&self.string(opt::messagesopt), "wait").unwrap_or(0);
        self.redraw()?;
        self.sleep(std::time::Duration::from_millis(wait.max(0) as u64))
    }

    /// Asks a question that one of the letters in `answers` settles. `None` means Esc, or that nobody can be asked.
    pub fn ask(&mut self, question: &str, answers: &str) -> Result<Option<char>> {
        if !self.is_interactive() && !self.typeahead.has_keys() {
            return Ok(None);
        }
        let area = &mut self.messages.area;
        area.drop_entered();
        area.prompt = Some(Chunk::new(question, "Question"));
        let answer = loop {
            match self.next_raw_key() {
                Ok(Key::Char(c)) if answers.contains(c.to_ascii_lowercase()) => break Ok(Some(c.to_ascii_lowercase())),
                Ok(Key::ENTER) => break Ok(answers.chars().next()),
                Ok(Key::ESC | Key::CTRL_C) => break Ok(None),
                Ok(_) => {}
                Err(error) => break Err(error),
            }
        };
        self.messages.area.prompt = None;
        self.clear_messages();
        answer
    }
}
