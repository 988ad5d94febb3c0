//! Keys that leave Insert mode, or that insert text from somewhere else.

use bstr::ByteSlice;
use tenon_editor::keys;

use super::{Ending, Session, announce_mode};
use crate::operator::put::{self, Put};
use crate::prelude::*;
use crate::{events, typed};

impl Session {
    pub(super) fn escape(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if key == Key::CTRL_C {
            self.ending = Some(Ending::Interrupt);
            crate::cmdline::window::leave(ed, false);
        } else if !self.expand(ed, Some(key))? {
            ensure(key != Key::ESC || !ed.flag(opt::insertmode) || ed.typeahead.ran_out)?;
            self.ending = Some(Ending::Escape);
            if super::typing::is_reversed(ed) {
                // Leaving steps back, onto what was typed last.
                ed.place_col(next_col(&ed.cursor_line(), ed.cursor().col));
            }
        }
        Ok(())
    }

    pub(super) fn control_l(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if ed.flag(opt::insertmode) { self.escape(ed, key) } else { self.type_key(ed, key) }
    }

    pub(super) fn suspend(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if !self.expand(ed, Some(key))? {
            self.ending = Some(Ending::Suspend { keeps_cursor: false });
        }
        Ok(())
    }

    pub(super) fn backslash(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        self.ending = Some(match ed.await_key()?.and_then(Key::char) {
            Some('\x07') if ed.flag(opt::insertmode) => return ed.next_raw_key().map(drop),
            Some('\x0e' | '\x07') => Ending::Escape,
            Some('\x0f') => Ending::Suspend { keeps_cursor: true },
            _ => return self.type_key(ed, key),
        });
        self.options.count = 1;
        ed.next_raw_key().map(drop)
    }

    pub(super) fn toggle_replace(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let replacing = if self.options.mode == Mode::Insert { Mode::Replace } else { self.options.mode };
        let mode = if ed.mode == Mode::Insert { replacing } else { Mode::Insert };
        announce_mode(ed, mode, Event::InsertChange)?;
        ed.mode = mode;
        self.keys.push(key);
        events::mode_changed(ed)
    }

    /// CTRL-_
    pub(super) fn toggle_reverse(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if !ed.flag(opt::allowrevins) {
            return self.type_key(ed, key);
        }
        let reverses = !ed.flag(opt::revins);
        ed.options.global.store(opt::revins, reverses);
        if reverses {
            self.keys.push(key);
        } else {
            // Typing goes on after all that went in backwards.
            let backwards = self
                .keys
                .iter()
                .rev()
                .take_while(|&&own| own != key)
                .filter(|own| own.char().is_some_and(|c| !c.is_control()));
            let line = ed.cursor_line();
            ed.place_col(backwards.fold(ed.cursor().col, |col, _| next_col(&line, col)));
            self.keys.push(key);
        }
        Ok(())
    }

    /// CTRL-^
    pub(super) fn toggle_language(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        ed.toggle_language_option(opt::iminsert)
    }

    pub(super) fn abbreviate(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        self.expand(ed, None).map(drop)
    }

    pub(super) fn literal(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        let text = typed::read_literal(ed)?;
        self.put_literally(ed, &text)
    }

    pub(super) fn digraph(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        typed::read_digraph(ed)?.map_or(Ok(()), |text| self.put_literally(ed, &text))
    }

    /// CTRL-Y and CTRL-E
    pub(super) fn copy(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let direction = Direction::forward_if(key == Key::Char(ctrl('e')));
        let line = ed.line(direction.next_line(ed.cursor().line, ed.line_count()).ok_or_else(Error::failed)?);
        let (col, _) = ed.line_layout(ed.win()).col_at_virtual(&line, ed.cursor_column(ed.win()));
        let text = &line[col..col + chars::decode(&line[col..]).1];
        ensure(!text.is_empty())?;
        self.prepare(ed, &super::keys_for_literal(text))?;
        self.options.opened = Default::default();
        self.put_text(ed, text)
    }

    /// CTRL-A and CTRL-@
    pub(super) fn previous_insert(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if key == Key::Char('\0') {
            ed.typeahead.unread(Key::ESC);
        }
        let text = put::fetch(ed, Some('.'))?.text();
        ed.typeahead.prepend(&keys::decode(&text), Remap::No)
    }

    /// CTRL-R. A second CTRL-R inserts control characters as text; CTRL-O and CTRL-P put the register as `P` and `[P` do.
    pub(super) fn register(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let first = typed::marked(ed, '"', Editor::next_raw_key)?;
        let variant = first.char().filter(|&c| [ctrl('r'), ctrl('o'), ctrl('p')].contains(&c));
        let name = if variant.is_some() { typed::marked(ed, '"', Editor::next_raw_key)? } else { first };
        let Some(name) = name.char().filter(|_| name != Key::ESC) else { return Ok(()) };
        let contents = typed::register_contents(ed, name)?;
        ed.clamp_cursor();
        // `.` inserts what the small delete register holds by then, not the same text.
        if variant.is_some_and(|variant| variant != ctrl('r')) || name == '-' && ed.mode == Mode::Insert {
            self.prepare(ed, &[key, Key::Char(variant.unwrap_or(ctrl('r'))), Key::Char(name)])?;
            self.options.opened = Default::default();
            let how = Put {
                direction: Backward,
                count: 1,
                cursor_after: true,
                fit_indent: variant == Some(ctrl('p')),
                ..Put::default()
            };
            return how.run(ed, &contents);
        }
        let line_keys = |line: &Str| match variant {
            None if name != '=' => typed::keys_of_text(line)
                .into_iter()
                .map(|key| if key == Key::Char('\n') { Key::Char('\0') } else { key })
                .collect(),
            None => keys::decode(line),
            Some(_) => line.split_str("\t").map(super::keys_for_literal).collect::<Vec<_>>().join(&Key::Char('\t')),
        };
        let mut keys = if name == '.' {
            keys::decode(&contents.text())
        } else {
            contents.lines.iter().map(line_keys).collect::<Vec<_>>().join(&Key::Char('\n'))
        };
        keys.extend((contents.kind == Kind::Lines).then_some(Key::Char('\n')));
        let keys: Vec<Key> = keys
            .into_iter()
            .flat_map(|key| (key == Key::Char('\0')).then_some(typed::CTRL_V).into_iter().chain([key]))
            .collect();
        ed.typeahead.prepend(&keys, Remap::No)
    }

    /// Pasted text goes in whole, with no indenting, wrapping, mappings or abbreviations.
    pub(super) fn paste(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        self.prepare(ed, &[key])?;
        let text = ed.typeahead.pasted.replace("\r\n", "\n").replace("\r", "\n");
        let cursor = ed.cursor();
        ed.replace_text(cursor, cursor, text.split_str("\n").map(|line| line.replace("\0", "\n")))?;
        ed.place(cursor.after(&text));
        self.options.opened = Default::default();
        Ok(())
    }

    pub(super) fn embedded(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let result = typed::run_embedded(ed, key);
        ed.clamp_cursor();
        result
    }
}
