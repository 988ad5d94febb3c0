//! Keys that move the cursor while typing. Each ends the change, so that `.` and undo start afresh.

use super::{Ending, Session};
use crate::motion::word::Words;
use crate::normal::motions::{beside, line_away};
use crate::normal::{is_mirrored, mouse, scroll};
use crate::operator::region::pos_at_column;
use crate::prelude::*;

impl Session {
    pub(super) fn move_by(&mut self, ed: &mut Editor, motion: impl FnOnce(&mut Editor) -> Result<()>) -> Result<()> {
        let (from, window) = (ed.cursor(), ed.win().id);
        motion(ed)?;
        let leaves_line = ed.win().id != window || ed.cursor().line != from.line && !ed.has_cpo("I");
        ed.in_window(window, |ed| self.finish_change(ed, from, leaves_line))?;
        self.set_moved(ed, true);
        Ok(())
    }

    pub(super) fn sideways(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let (cursor, direction) =
            (ed.cursor(), Direction::forward_if((key == Key::named(Named::Right)) != is_mirrored(ed)));
        let within_line = beside(ed, cursor, direction);
        if let Some(next) = within_line.filter(|_| self.keeps_undo) {
            self.keys.extend([Key::Char(ctrl('g')), Key::Char('U'), key]);
            ed.place(next);
            return Ok(());
        }
        let wraps = ed.wraps_with(if direction.is_forward() { "]" } else { "[" });
        let across = || Some(ed.walker().after(|at| at.step(direction)).pos()).filter(|&next| wraps && next != cursor);
        let next = within_line.or_else(across).ok_or_else(Error::failed)?;
        self.go_to(ed, next)
    }

    fn go_to(&mut self, ed: &mut Editor, pos: Pos) -> Result<()> {
        self.move_by(ed, |ed| {
            ed.set_cursor(pos);
            Ok(())
        })
    }

    pub(super) fn by_word(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let (mut at, words) = (ed.walker(), Words { keyword: &ed.buf().keyword_chars, big: false });
        match key {
            Key::Named(Named::Right, _) => words.next_start(&mut at, 1, false),
            _ => words.previous_start(&mut at, 1, false),
        };
        let pos = at.pos();
        ensure(pos != ed.cursor())?;
        self.go_to(ed, pos)
    }

    pub(super) fn vertically(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let direction = Direction::forward_if(matches!(key, Key::Named(Named::Down | Named::PageDown, _)));
        self.move_by(ed, |ed| match key {
            Key::Named(Named::Up | Named::Down, Mods::NONE) => {
                line_away(ed, direction, 1).map(|line| ed.go_to_wanted_column(line))
            }
            _ => scroll::by_pages(ed, direction, 1),
        })
    }

    pub(super) fn go_to_edge(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let line = match key {
            Key::Named(Named::Home, Mods::CTRL) => 1,
            Key::Named(Named::End, Mods::CTRL) => ed.line_count(),
            _ => ed.cursor().line,
        };
        let col = if matches!(key, Key::Named(Named::End, _)) { Pos::MAX_COL } else { 0 };
        self.go_to(ed, Pos::new(line, col))?;
        ed.win_mut().wanted_column = Some(col);
        Ok(())
    }

    pub(super) fn control_g(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        let direction = match ed.next_raw_key()? {
            Key::Char('u') => {
                ed.end_undo_step();
                return Ok(());
            }
            Key::Char('U') => {
                self.keeps_undo = true;
                return Ok(());
            }
            Key::ESC => return Ok(()),
            Key::Char('j' | '\n') | Key::Named(Named::Down, _) => Forward,
            Key::Char('k' | '\x0b') | Key::Named(Named::Up, _) => Backward,
            _ => return fail(),
        };
        let column = ed.columns_of(self.start).start;
        self.go_to(ed, pos_at_column(ed, line_away(ed, direction, 1)?, column, ed.is_virtual_editing()))
    }

    pub(super) fn mouse(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        match key {
            Key::Named(Named::LeftMouse, _) => self.move_by(ed, mouse::click),
            _ if ed.display.menu.is_some() => Ok(()),
            _ => self.move_by(ed, |ed| mouse::turn_wheel(ed, key)),
        }
    }

    /// Runs the key as a Normal command, as after CTRL-O.
    pub(super) fn as_command(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        ed.typeahead.unread(key);
        self.ending = Some(Ending::Suspend { keeps_cursor: true });
        Ok(())
    }
}
