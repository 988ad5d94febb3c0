//! Keys that add text: characters, tabs and line breaks.

use tenon_editor::keys::key_name;

use super::{Session, keys_for_literal};
use crate::format::{self, Opening};
use crate::indent::triggers::{self, Trigger};
use crate::motion::bracket::{Pair, Rules};
use crate::motion::{is_blank_line, trimmed_len};
use crate::prelude::*;
use crate::{abbreviations, indent, typed};

impl Session {
    /// Whether nothing has a say in typed text, so that a run of it can go in at once.
    pub(super) fn takes_text_as_it_is(&self, ed: &Editor) -> bool {
        format::text_width(ed) == 0 && !ed.has_format("a") && self.only_formats_text(ed)
    }

    /// Whether nothing but 'textwidth' and 'formatoptions' can act on typed text.
    fn only_formats_text(&self, ed: &Editor) -> bool {
        ed.mode == Mode::Insert
            && !(indent::is_computed(ed)
                || ed.flag(opt::smartindent)
                || ed.flag(opt::digraph)
                || ed.flag(opt::showmatch)
                || ed.flag(opt::revins))
            && !ed.autocmds.has(Event::InsertCharPre)
            && !abbreviations::exist(ed)
    }

    /// Puts text that holds no line break at the cursor; in Replace mode, over what is there.
    pub(super) fn put_text(&mut self, ed: &mut Editor, text: &[u8]) -> Result<()> {
        if ed.mode == Mode::Insert {
            return insert_at_cursor(ed, 0, text);
        }
        for (_, cluster) in chars::clusters(text) {
            let (line, col) = (ed.cursor_line(), ed.cursor().col);
            if chars::is_combining(chars::decode(cluster).0) {
                insert_at_cursor(ed, 0, cluster)?;
                continue;
            }
            let (end, padding) =
                if ed.mode == Mode::Replace { (next_col(&line, col), 0) } else { covered_by(ed, cluster) };
            ed.splice(ed.cursor().line, col..end, &[cluster, &spaces(padding)].concat())?;
            ed.place_col(col + cluster.len());
            self.replaced.push(line[col..end].to_vec());
        }
        Ok(())
    }

    /// Inserts text that no key of it may act on.
    pub(super) fn put_literally(&mut self, ed: &mut Editor, text: &[u8]) -> Result<()> {
        self.prepare(ed, &keys_for_literal(text))?;
        self.type_text(ed, text)
    }

    /// Adds the characters that are waiting, as far as they cannot make the line wrap.
    fn take_more_text(&mut self, ed: &mut Editor, text: &mut Vec<u8>) {
        let room = match format::text_width(ed) {
            0 if !ed.has_format("a") => None,
            _ if !ed.typeahead.has_keys() || !matches!(text[..], [b' '..=b'~']) => return,
            0 => Some(usize::MAX),
            width => Some(width.saturating_sub(ed.columns_of(ed.cursor()).start)),
        };
        // In ASCII, a byte is a cell.
        while room.is_none_or(|room| text.len() < room)
            && let Some(c) = ed.next_plain_char(|c| room.is_none() || c.is_ascii())
        {
            self.keys.push(Key::Char(c));
            chars::push_char(text, c);
        }
    }

    fn type_text(&mut self, ed: &mut Editor, text: &[u8]) -> Result<()> {
        let overwrites = ed.mode == Mode::Replace && ed.cursor().col < ed.cursor_line().len();
        if !overwrites && format::wrap_while_typing(ed, chars::decode(text).0, (self.start, self.start_width))? {
            self.replaced.clear();
        }
        self.options.opened = Default::default();
        let col = ed.cursor().col;
        self.put_text(ed, text)?;
        if is_reversed(ed) {
            ed.place_col(col);
        }
        format::reflow_at_cursor(ed)
    }

    /// Expands an abbreviation before the cursor, after which `trigger` is read again.
    pub(super) fn expand(&mut self, ed: &mut Editor, trigger: Option<Key>) -> Result<bool> {
        if self.moved || !abbreviations::exist(ed) {
            return Ok(false);
        }
        let (cursor, line) = (ed.cursor(), ed.cursor_line());
        let floor = if cursor.line == self.start.line { self.start.col.min(cursor.col) } else { 0 };
        abbreviations::expand(ed, &line[floor..cursor.col], trigger)
    }

    pub(super) fn type_key(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if let Key::Chord(c, Mods::ALT) = key {
            // A terminal sends Esc and a key this way.
            ed.typeahead.prepend(&[Key::Char(c)], Remap::Yes)?;
            return self.escape(ed, Key::ESC);
        }
        let Some(mut text) = typed::text_of(key) else {
            return if self.expand(ed, Some(key))? { Ok(()) } else { self.put_literally(ed, key_name(key).as_bytes()) };
        };
        if ed.autocmds.has(Event::InsertCharPre) && !ed.flag(opt::paste) {
            ed.set_vvar("char", &text[..]);
            ed.with_text_lock(|ed| ed.fire(Event::InsertCharPre))?;
            let chosen = ed.set_vvar("char", "").to_str()?;
            if chosen != text {
                return self.put_lines(ed, &chosen);
            }
        }
        let ends_word = key.char().is_some_and(|c| !ed.buf().keyword_chars.contains(c));
        if ends_word && self.expand(ed, Some(key))? {
            return Ok(());
        }
        self.prepare(ed, &[key])?;
        self.close_comment(ed, &text)?;
        if self.only_formats_text(ed) {
            self.take_more_text(ed, &mut text);
        } else if ed.flag(opt::smartindent) && !indent::is_computed(ed) && !ed.flag(opt::paste) {
            smart_indent(ed, key, &self.options.opened)?;
        }
        self.type_text(ed, &text)?;
        if triggers::fires(ed, Trigger::After(key)) {
            indent::recompute_at_cursor(ed)?;
        }
        show_match(ed)
    }

    /// Inserts `text` as it is, with a line break for each LF or CR.
    pub(super) fn put_lines(&mut self, ed: &mut Editor, text: &[u8]) -> Result<()> {
        for (index, line) in text.split(|&byte| byte == b'\n' || byte == b'\r').enumerate() {
            if index > 0 {
                self.break_line(ed)?;
            }
            if !line.is_empty() {
                self.put_literally(ed, line)?;
            }
        }
        Ok(())
    }

    /// Typing the last character of a comment's end right after an automatic middle makes it that end.
    fn close_comment(&mut self, ed: &mut Editor, typed: &[u8]) -> Result<()> {
        let Some((middle, end)) = self.options.opened.comment_end.take() else { return Ok(()) };
        let (line, col) = (ed.cursor_line(), ed.cursor().col);
        match (end.strip_suffix(typed), line[..trimmed_len(&line[..col])].strip_suffix(middle.trim_ascii())) {
            (Some(rest), Some(before)) => insert_at_cursor(ed, col - before.len(), rest),
            _ => Ok(()),
        }
    }

    pub(super) fn new_line(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if ed.string(opt::buftype) == "quickfix" {
            return self.as_command(ed, Key::ENTER);
        }
        if crate::cmdline::window::leave(ed, true) {
            self.ending = Some(super::Ending::Interrupt);
            return Ok(());
        }
        if self.expand(ed, Some(key))? { Ok(()) } else { self.break_line(ed) }
    }

    fn break_line(&mut self, ed: &mut Editor) -> Result<()> {
        self.prepare(ed, &[Key::Char('\n')])?;
        let cursor = ed.cursor();
        if ed.mode == Mode::VirtualReplace && cursor.line < ed.line_count() {
            ed.splice(cursor.line, cursor.col..ed.cursor_line().len(), b"")?;
            ed.place(Pos::new(cursor.line + 1, 0));
            self.replaced.clear();
            return Ok(());
        }
        let (trims, indent) = (self.options.opened.automatic, self.lifted_indent.take());
        self.options.opened = format::open_line(
            ed,
            Opening {
                splits: true,
                continues_comment: ed.has_format("r"),
                trims,
                leaves_automatic_indent: trims,
                indent,
                ..Opening::default()
            },
        )?;
        if ed.mode != Mode::Insert {
            self.replaced.extend(vec![Vec::new(); 1 + ed.cursor().col]);
        }
        format::reflow_from_cursor(ed)
    }

    /// The stops that Tab and Backspace move to, when they are not those of a real tab.
    pub(super) fn soft_stops(ed: &Editor) -> Option<TabStops> {
        let in_indent = ed.cursor().col <= indent_len(&ed.cursor_line());
        match ed.number(opt::softtabstop) {
            _ if ed.flag(opt::paste) => None,
            _ if in_indent && ed.flag(opt::smarttab) => Some(ed.shift_stops()),
            _ if let Some(stops) = TabStops::parse(&ed.string(opt::varsofttabstop)) => Some(stops),
            ..0 => Some(ed.shift_stops()),
            0 => None,
            width => Some(TabStops::every(width as usize)),
        }
    }

    pub(super) fn tab(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        let key = Key::Char('\t');
        let expands = ed.flag(opt::expandtab) && !ed.flag(opt::paste);
        let Some(stops) = Self::soft_stops(ed).or_else(|| expands.then(|| ed.tab_stops())) else {
            return self.type_key(ed, key);
        };
        if self.expand(ed, Some(key))? {
            return Ok(());
        }
        self.prepare(ed, &[key])?;
        self.options.opened = Default::default();
        let (cursor, line) = (ed.cursor(), ed.cursor_line());
        let column = ed.columns_of(cursor).start;
        let wanted = stops.after(column);
        if ed.mode == Mode::Insert {
            let from = if expands { cursor.col } else { trimmed_len(&line[..cursor.col]) };
            let blanks = indent::blanks(ed, ed.columns_of(Pos::new(cursor.line, from)).start..wanted)?;
            return insert_at_cursor(ed, cursor.col - from, &blanks);
        }
        let blanks = indent::blanks(ed, column..wanted)?;
        let (overwriting, added) = blanks.split_at(if ed.mode == Mode::Replace { 1 } else { blanks.len() });
        self.put_text(ed, overwriting)?;
        self.replaced.extend(vec![Vec::new(); added.len()]);
        insert_at_cursor(ed, 0, added)
    }

    /// CTRL-T and CTRL-D; `0` or `^` before CTRL-D removes the whole indent.
    pub(super) fn shift(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        self.prepare(ed, &[key])?;
        let (direction, line) = (Direction::forward_if(key == Key::Char(ctrl('t'))), ed.cursor().line);
        let removes_all =
            direction == Backward && matches!(self.previous_key, Some(Key::Char('0' | '^'))) && ed.cursor().col > 0;
        if removes_all {
            insert_at_cursor(ed, 1, b"")?;
        }
        let (old, old_len, col) = (indent::of_line(ed, line), indent_len(&ed.cursor_line()), ed.cursor().col);
        let (column, new) = (
            ed.columns_of(ed.cursor()).start,
            if removes_all { 0 } else { indent::shifted(ed, old, direction, 1, true) },
        );
        if removes_all && self.previous_key == Some(Key::Char('^')) {
            self.lifted_indent = Some(old);
        }
        let new_len = indent::set(ed, line, new)?;
        if col >= old_len {
            ed.place_col(col - old_len + new_len);
        } else {
            // Inside the indent, the cursor keeps its distance from the text.
            let (col, missing) = ed.line_layout(ed.win()).col_at(&ed.cursor_line(), (column + new).saturating_sub(old));
            ed.place_col(col);
            insert_at_cursor(ed, 0, &padding(missing)?)?;
        }
        if self.start.line == line && self.start.col > 0 {
            self.start.col = (self.start.col + new_len).saturating_sub(old_len);
        }
        self.options.opened.automatic &= is_blank_line(&ed.cursor_line());
        self.options.opened.is_untouched = false;
        Ok(())
    }
}

/// Whether 'revins' makes the text grow to the left.
pub(super) fn is_reversed(ed: &Editor) -> bool {
    ed.flag(opt::revins) && ed.mode == Mode::Insert && !ed.flag(opt::paste)
}

/// Replaces the `removed` bytes before the cursor, and leaves the cursor after the new text.
pub fn insert_at_cursor(ed: &mut Editor, removed: usize, text: &[u8]) -> Result<()> {
    let cursor = ed.cursor();
    if removed > 0 || !text.is_empty() {
        ed.splice(cursor.line, cursor.col - removed..cursor.col, text)?;
    }
    ed.place_col(cursor.col - removed + text.len());
    Ok(())
}

/// In Virtual Replace mode: the end of the text that `cluster` covers, and the spaces that keep the rest in place.
fn covered_by(ed: &Editor, cluster: &[u8]) -> (usize, usize) {
    let (layout, line, column) = (ed.line_layout(ed.win()), ed.cursor_line(), ed.columns_of(ed.cursor()).start);
    let reached = column + layout.width_at(cluster, column);
    match layout.col_at(&line, reached) {
        (col, inside) if inside == 0 || line.get(col).is_none_or(|&byte| byte == b'\t') => (col, 0),
        (col, _) => (next_col(&line, col), layout.columns_of(&line, col).end - reached),
    }
}

/// Under 'showmatch', shows the cursor for a moment on the partner of the closing bracket before it.
fn show_match(ed: &mut Editor) -> Result<()> {
    const MATCHTIME_UNIT: std::time::Duration = std::time::Duration::from_millis(100);
    if !ed.flag(opt::showmatch) || ed.typeahead.has_keys() || ed.is_scripted() {
        return Ok(());
    }
    let (cursor, typed) = (ed.cursor(), ed.walker().after(Walker::back).pos());
    let partner = Rules::default().partner(ed.buf().text(), typed, &Pair::parse_list(&ed.string(opt::matchpairs)));
    let Some(partner) = partner.filter(|&partner| partner < typed && partner.line >= ed.win().top_line) else {
        return Ok(());
    };
    ed.place(partner);
    let drawn = ed.redraw();
    ed.place(cursor);
    drawn.and_then(|()| ed.wait(Some(MATCHTIME_UNIT * ed.size(opt::matchtime).min(u16::MAX.into()) as u32)))
}

/// What 'smartindent' does before `key` is typed first in a new line.
fn smart_indent(ed: &mut Editor, key: Key, opened: &format::Opened) -> Result<()> {
    let (cursor, line) = (ed.cursor(), ed.cursor_line());
    if cursor.col > indent_len(&line) || !opened.is_untouched {
        return Ok(());
    }
    let (text, rules) = (ed.buf().text(), Rules::default());
    let previous = (1..cursor.line).rfind(|&line| !ed.line(line).starts_with(b"#")).unwrap_or(cursor.line - 1);
    let own = indent::of_line(ed, cursor.line);
    let width = match key {
        Key::Char('#') => 0,
        Key::Char('{') if opened.unshifts_brace && (cursor.line == 1 || indent::of_line(ed, previous) < own) => {
            indent::shifted(ed, own, Backward, 1, false)
        }
        Key::Char('}') => {
            let Some(opening) = rules.enclosing(text, cursor, Pair::CURLY, Backward) else {
                return indent::set_at_cursor(ed, indent::shifted(ed, own, Backward, 1, false));
            };
            let before = Pos::new(opening.line, trimmed_len(&ed.line(opening.line)[..opening.col]).saturating_sub(1));
            indent::of_line(ed, rules.partner(text, before, &[Pair::ROUND]).unwrap_or(opening).line)
        }
        _ => return Ok(()),
    };
    indent::set_at_cursor(ed, width)
}
