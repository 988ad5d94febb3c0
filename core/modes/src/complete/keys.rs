//! The keys that start a completion, and those that mean something while there is one.

use super::{Completing, Completion, Source, active, finish};
use crate::format::{Opening, open_line};
use crate::insert::{insert_at_cursor, word_start};
use crate::normal::scroll;
use crate::prelude::*;
use crate::typed;

const NEXT: char = ctrl('n');
const PREVIOUS: char = ctrl('p');
const CHOOSE_SOURCE: char = ctrl('x');
const ACCEPT: char = ctrl('y');
const CANCEL: char = ctrl('e');
const ONE_MORE: char = ctrl('l');
const PAGE: usize = 8;

fn direction_of(key: char) -> Direction {
    Direction::forward_if(key != PREVIOUS && key != ONE_MORE)
}

/// Deals with `key` if it is one of completion, and tells whether it was. Any other key ends the completion.
pub fn take_key(ed: &mut Editor, key: Key) -> Result<bool> {
    let c = key.char().unwrap_or_default();
    if matches!(
        key,
        Key::Named(
            Named::Cmd
                | Named::ScriptCmd
                | Named::Callback
                | Named::Ignore
                | Named::CursorHold
                | Named::WheelUp
                | Named::WheelDown
                | Named::MouseMove,
            _
        )
    ) || c == ctrl('r')
    {
        return Ok(false);
    }
    if std::mem::take(&mut ed.state::<Completing>().after_ctrl_x) {
        (ed.display.label, ed.display.submode) = (None, "");
        return after_ctrl_x(ed, c);
    }
    if c == CHOOSE_SOURCE {
        return await_source(ed).map(|()| true);
    }
    let Some(mut completion) = ed.state::<Completing>().active.take() else {
        return if c == NEXT || c == PREVIOUS {
            start(ed, Source::Keywords, direction_of(c)).map(|()| true)
        } else {
            Ok(false)
        };
    };
    let is_in_place = ed.cursor().line == completion.start.line && ed.cursor().col >= completion.start.col;
    if is_in_place && completion.take_key(ed, key)? {
        return completion.show(ed).map(|()| true);
    }
    let has_menu = ed.display.menu.is_some();
    let accepts = c == ACCEPT || c == '\r' && has_menu && completion.enter_accepts;
    if is_in_place && (accepts || c == CANCEL) {
        completion.selected = completion.selected.filter(|_| accepts);
        completion.insert_choice(ed, accepts)?;
    }
    let is_taken = (accepts || c == CANCEL) && (has_menu || !completion.automatic);
    ed.state::<Completing>().active = Some(completion);
    finish(
        ed,
        if accepts {
            "accept"
        } else if c == CANCEL {
            "cancel"
        } else {
            "discard"
        },
    )?;
    Ok(is_taken)
}

fn await_source(ed: &mut Editor) -> Result<()> {
    ed.state::<Completing>().after_ctrl_x = true;
    (ed.display.label, ed.display.submode) = (Some("^X mode (^]^E^F^K^L^N^O^P^T^U^V^Y)".into()), "x");
    crate::events::mode_changed(ed)
}

fn after_ctrl_x(ed: &mut Editor, key: char) -> Result<bool> {
    // The same source again, right after one of its matches, goes on with what followed that match.
    let source = match (Source::of_key(key), active(ed).filter(|last| last.inserted).map(|last| last.source)) {
        (Some(Source::Buffer), Some(Source::Keywords | Source::Buffer | Source::Following(_))) => {
            Some(Source::Following(word_start(ed, &ed.cursor_line()[..ed.cursor().col])))
        }
        (Some(Source::Lines), Some(Source::Lines | Source::FollowingLine)) => Some(Source::FollowingLine),
        (source, _) => source,
    };
    finish(ed, "discard")?;
    if source == Some(Source::FollowingLine) {
        open_line(ed, Opening { splits: true, ..Opening::default() })?;
        ed.state::<Completing>().typed.push(Key::Char('\n'));
    }
    match source {
        Some(Source::FollowingLine) => start(ed, Source::FollowingLine, Forward)?,
        Some(source) => start(ed, source, direction_of(key))?,
        None if key == CANCEL || key == ACCEPT => {
            scroll::by_lines(ed, Direction::forward_if(key == CANCEL), 1);
            await_source(ed)?;
        }
        None => return Ok(key == ctrl('z')),
    }
    Ok(true)
}

fn start(ed: &mut Editor, source: Source, direction: Direction) -> Result<()> {
    source.gather(ed, direction, false)?.map_or(Ok(()), |completion| completion.begin(ed, direction))
}

/// Under 'autocomplete', offers matches once a keyword character has been typed and no key is waiting.
pub fn after_typing(ed: &mut Editor) -> Result<()> {
    let after_keyword = || ed.buf().keyword_chars.contains(chars::decode_last(&ed.cursor_line()[..ed.cursor().col]).0);
    if !ed.flag(opt::autocomplete)
        || ed.flag(opt::paste)
        || ed.typeahead.has_keys()
        || active(ed).is_some()
        || !after_keyword()
    {
        return Ok(());
    }
    let found = Source::Keywords.gather(ed, Forward, true)?.filter(|completion| !completion.items.is_empty());
    found.map_or(Ok(()), |completion| completion.begin(ed, Forward))
}

impl Completion {
    /// Tells whether `key` keeps the completion going.
    fn take_key(&mut self, ed: &mut Editor, key: Key) -> Result<bool> {
        let (text, has_menu) = (self.text(ed), ed.display.menu.is_some());
        match key {
            Key::Char(c @ (NEXT | PREVIOUS)) => self.step(ed, direction_of(c), true)?,
            Key::Char(c) if Source::of_key(c) == Some(self.source) => self.step(ed, direction_of(c), true)?,
            Key::Named(name @ (Named::Up | Named::Down | Named::PageUp | Named::PageDown), Mods::NONE) if has_menu => {
                let steps = if matches!(name, Named::Up | Named::Down) { 1 } else { PAGE.min(self.shown.len()) };
                (0..steps).try_for_each(|_| {
                    self.step(ed, Direction::forward_if(matches!(name, Named::Down | Named::PageDown)), false)
                })?;
            }
            Key::Named(Named::Backspace, _) | Key::Char('\x08') if chars::previous_cluster(&text, text.len()) > 0 => {
                insert_at_cursor(ed, text.len() - chars::previous_cluster(&text, text.len()), b"")?;
                self.follow_text(ed)?;
            }
            Key::Char(ONE_MORE) if has_menu => {
                let word = self
                    .chosen()
                    .or(self.shown.first().map(|&index| &self.items[index]))
                    .map(|item| item.word.clone())
                    .unwrap_or_default();
                self.put(ed, &word[..next_col(&word, self.leader.len())])?;
                self.follow_text(ed)?;
            }
            Key::Char(c) if !self.inserted && !self.items.is_empty() && self.source.accepts(ed, c) => {
                insert_at_cursor(ed, 0, &typed::bytes_of(c))?;
                self.follow_text(ed)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
