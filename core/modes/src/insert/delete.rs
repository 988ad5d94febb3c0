//! Keys that remove text while typing, as far as 'backspace' allows.

use tenon_text::chars::Class;

use super::Session;
use super::typing::{insert_at_cursor, is_reversed};
use crate::motion::trimmed_len;
use crate::prelude::*;
use crate::{format, indent};

/// Whether 'backspace' has `what`, by name or by its old number.
fn allows(ed: &Editor, what: &str) -> bool {
    match ed.string(opt::backspace).as_bytes() {
        b"1" => matches!(what, "indent" | "eol"),
        b"2" => what != "nostop",
        b"3" => true,
        _ => ed.option_has(opt::backspace, what) || what == "start" && ed.option_has(opt::backspace, "nostop"),
    }
}

impl Session {
    /// Checks that there is something to back over, and joins the line to the one above if that is all there is to do.
    fn begin_backing(&mut self, ed: &mut Editor, key: Key) -> Result<bool> {
        let cursor = ed.cursor();
        ensure(ed.prompt_end().is_none_or(|end| cursor.col > end))?;
        let at_start = self.moved || cursor.line == self.start.line && cursor.col <= self.start.col;
        let in_automatic_indent = self.options.opened.automatic && cursor.col > 0;
        ensure(Pos::new(cursor.line, cursor.col) != Pos::START && (!at_start || allows(ed, "start")))?;
        ensure((!in_automatic_indent || allows(ed, "indent")) && (cursor.col > 0 || allows(ed, "eol")))?;
        self.prepare(ed, &[key])?;
        if ed.cursor().col > 0 {
            return Ok(true);
        }
        // Under `aw` a trailing space is what would join the lines again.
        let upper = ed.line(cursor.line - 1);
        let above = Pos::new(cursor.line - 1, upper.len() - usize::from(ed.has_format("aw") && upper.ends_with(b" ")));
        if ed.mode == Mode::Insert || self.replaced.pop().is_some() {
            ed.replace_text(above, cursor, [b""])?;
        }
        ed.place(above);
        self.start = self.start.min(above);
        self.options.opened = Default::default();
        Ok(false)
    }

    /// Removes the text from `col` to the cursor; Replace mode puts back what it had typed over.
    fn back_to(&mut self, ed: &mut Editor, col: usize) -> Result<()> {
        let col = col.max(ed.prompt_end().unwrap_or(0)).min(ed.cursor().col);
        if ed.mode == Mode::Insert {
            insert_at_cursor(ed, ed.cursor().col - col, b"")?;
        }
        while ed.cursor().col > col {
            let cursor = ed.cursor();
            let previous = chars::previous_cluster(&ed.cursor_line(), cursor.col);
            if let Some(original) = self.replaced.pop() {
                ed.splice(cursor.line, previous..cursor.col, &original)?;
            }
            ed.place_col(previous);
        }
        self.start = self.start.min(ed.cursor());
        self.options.opened.automatic &= col > 1;
        self.options.opened.is_untouched = false;
        format::reflow_at_cursor(ed)
    }

    pub(super) fn backspace(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if is_reversed(ed) {
            return self.delete(ed, key);
        }
        if ed.cursor().virt > 0 {
            ed.place(Pos { virt: ed.cursor().virt - 1, ..ed.cursor() });
            return Ok(());
        }
        let follows_typed_space = !self.moved && self.keys.last() == Some(&Key::Char(' '));
        if ed.flag(opt::digraph) && !self.moved {
            return self.digraph_by_backspace(ed, key);
        }
        if !self.begin_backing(ed, key)? {
            return Ok(());
        }
        let (cursor, line) = (ed.cursor(), ed.cursor_line());
        let is_smart = ed.flag(opt::smarttab) && cursor.col <= indent_len(&line);
        let after_soft_tab =
            line[cursor.col - 1] == b'\t' || line[cursor.col - 1] == b' ' && (is_smart || !follows_typed_space);
        let Some(stops) = Self::soft_stops(ed).filter(|_| after_soft_tab) else {
            let (last, len) = chars::decode_last(&line[..cursor.col]);
            let only_mark = ed.flag(opt::delcombine) && chars::is_combining(last);
            return self
                .back_to(ed, if only_mark { cursor.col - len } else { chars::previous_cluster(&line, cursor.col) });
        };
        let wanted = stops.at_or_before(ed.columns_of(cursor).start - 1);
        let col = ed.line_layout(ed.win()).col_at(&line, wanted).0.max(trimmed_len(&line[..cursor.col]));
        self.back_to(ed, col)?;
        let missing = wanted.saturating_sub(indent::width_of(&line[..col], &ed.tab_stops()));
        self.put_text(ed, &padding(missing)?)
    }

    /// Under 'digraph', a character, Backspace and another character make a digraph.
    fn digraph_by_backspace(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let first = self.previous_key.and_then(Key::char).filter(|c| !c.is_control());
        if self.begin_backing(ed, key)? {
            self.back_to(ed, chars::previous_cluster(&ed.cursor_line(), ed.cursor().col))?;
        }
        let Some((first, second)) = first.zip(ed.await_key()?.and_then(Key::char).filter(|c| !c.is_control())) else {
            return Ok(());
        };
        ed.next_raw_key()?;
        // Only CTRL-K takes a space to set the high bit.
        let text = if first == ' ' || second == ' ' {
            crate::typed::bytes_of(second)
        } else {
            crate::typed::digraph(ed, first, second)?
        };
        self.put_literally(ed, &text)
    }

    /// CTRL-W and CTRL-U. Both stop once where typing began.
    pub(super) fn delete_back(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if is_reversed(ed) {
            self.prepare(ed, &[key])?;
            let (cursor, line) = (ed.cursor(), ed.cursor_line());
            let end = if key == Key::Char(ctrl('w')) { word_end(ed, &line, cursor.col) } else { line.len() };
            return ed.splice(cursor.line, cursor.col..end, b"");
        }
        if ed.cursor().virt > 0 {
            ed.place_col(ed.cursor().col);
            // The void counts as a word.
            if key == Key::Char(ctrl('w')) {
                return Ok(());
            }
        }
        if !self.begin_backing(ed, key)? {
            return Ok(());
        }
        let (cursor, line) = (ed.cursor(), ed.cursor_line());
        let keeps_indent = (ed.flag(opt::autoindent) || indent::is_computed(ed)) && indent_len(&line) < cursor.col;
        let col = match key == Key::Char(ctrl('w')) {
            true => word_start(ed, &line[..cursor.col]),
            false if keeps_indent => indent_len(&line),
            false => 0,
        };
        let stops = !allows(ed, "nostop") && self.start.line == cursor.line && self.start.col < cursor.col;
        self.back_to(ed, if stops { col.max(self.start.col) } else { col })
    }

    pub(super) fn delete(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if ed.cursor().col >= ed.cursor_line().len() {
            ed.win_mut().cursor.virt = 0;
        }
        self.prepare(ed, &[key])?;
        self.options.opened = Default::default();
        let (cursor, line) = (ed.cursor(), ed.cursor_line());
        if cursor.col < line.len() {
            return ed.splice(cursor.line, cursor.col..next_col(&line, cursor.col), b"");
        }
        ensure(allows(ed, "eol") && cursor.line < ed.line_count())?;
        ed.replace_text(cursor, Pos::new(cursor.line + 1, 0), [b""])
    }
}

/// Where the last word of `text` starts, blanks after it aside.
pub fn word_start(ed: &Editor, text: &[u8]) -> usize {
    let class_before =
        |col| chars::class(chars::decode(&text[chars::previous_cluster(text, col)..]).0, &ed.buf().keyword_chars);
    let mut col = trimmed_len(text);
    let class = if col == 0 { Class::Blank } else { class_before(col) };
    while col > 0 && class_before(col) == class {
        col = chars::previous_cluster(text, col);
    }
    col
}

/// Where the first word from `col` on ends.
fn word_end(ed: &Editor, line: &[u8], col: usize) -> usize {
    let start = col + indent_len(&line[col..]);
    let class = |cluster: &[u8]| chars::class(chars::decode(cluster).0, &ed.buf().keyword_chars);
    chars::clusters(&line[start..])
        .find(|(_, cluster)| class(cluster) != class(&line[start..]))
        .map_or(line.len(), |(at, _)| start + at)
}
