//! The text that an operator acts on.

use std::ops::Range;

use tenon_editor::buffers::LineEdits;
use tenon_editor::registers::Register;
use tenon_editor::windows::LineLayout;

use crate::prelude::*;

#[derive(Clone, Debug, Default)]
pub struct Region {
    pub start: Pos,
    pub end: Pos,
    pub kind: Kind,
    /// Whether the character at `end` belongs to it.
    pub inclusive: bool,
    /// The screen columns of a block; for selected lines, those between the ends of the selection.
    pub columns: Range<usize>,
    /// A block that reaches the end of each line.
    pub to_line_ends: bool,
    /// 'virtualedit' applies to it.
    pub is_virtual: bool,
    pub selected: bool,
    /// A delete goes to `"1` however small it is.
    pub numbered: bool,
}

/// How one line lies in a range of screen columns. A character that is partly inside counts as so many spaces.
#[derive(Clone, Debug, Default)]
pub struct Cut {
    /// The characters that touch the columns.
    pub outer: Range<usize>,
    /// Those wholly inside.
    pub inner: Range<usize>,
    pub left_outside: usize,
    pub left_inside: usize,
    pub right_inside: usize,
    pub right_outside: usize,
    /// The columns between the end of the line and the first of the range.
    pub short_of_start: usize,
    /// The columns of the range that are past the end of the line.
    pub short_of_end: usize,
}

impl Cut {
    pub fn new(layout: &LineLayout, line: &[u8], columns: &Range<usize>) -> Cut {
        let (first, into_first) = layout.col_at(line, columns.start);
        if first == line.len() {
            let end = first..first;
            return Cut {
                outer: end.clone(),
                inner: end,
                short_of_start: into_first,
                short_of_end: columns.len(),
                ..Cut::default()
            };
        }
        let (last, into_last) = layout.col_at(line, columns.end);
        let mut cut = Cut { outer: first..last, inner: first..last, left_outside: into_first, ..Cut::default() };
        if last == line.len() {
            cut.short_of_end = into_last;
        } else if into_last > 0 {
            cut.outer.end = next_col(line, last);
            (cut.right_inside, cut.right_outside) = (into_last, layout.columns_of(line, last).end - columns.end);
        }
        if into_first > 0 && first == last {
            cut.right_inside = columns.len();
        } else if into_first > 0 {
            cut.inner.start = next_col(line, first);
            cut.left_inside = layout.columns_of(line, first).end - columns.start;
        }
        cut
    }

    /// The outer bytes, with `text` in place of what is inside.
    pub fn around(&self, text: &[u8]) -> Vec<u8> {
        [&spaces(self.left_outside), text, &spaces(self.right_outside)].concat()
    }
}

/// The screen columns of what is at `pos`. Under 'virtualedit' that may be one cell of a tab, or of no text.
pub fn columns_at(ed: &Editor, pos: Pos, is_virtual: bool) -> Range<usize> {
    let columns = ed.columns_of(pos);
    let is_whole = ed.line(pos.line).get(pos.col).is_some_and(|&byte| byte != b'\t' && !byte.is_ascii_control());
    if is_virtual && !is_whole { columns.start + pos.virt..columns.start + pos.virt + 1 } else { columns }
}

/// The place in `line` at screen column `column`.
pub fn pos_at_column(ed: &Editor, line: usize, column: usize, is_virtual: bool) -> Pos {
    let text = ed.line(line);
    let (col, beyond) = ed.line_layout(ed.win()).col_at(&text, column);
    let is_divisible = text.get(col).is_none_or(|&byte| byte == b'\t');
    Pos { line, col, virt: if is_virtual && is_divisible && column != Pos::MAX_COL { beyond } else { 0 } }
}

/// Turns the tab or the void that `pos` lies in into spaces, and returns the real position there.
pub fn materialize(ed: &mut Editor, pos: Pos) -> Result<Pos> {
    if pos.virt > 0 {
        match ed.line(pos.line).get(pos.col) {
            None => ed.splice(pos.line, pos.col..pos.col, &padding(pos.virt)?)?,
            Some(b'\t') => ed.splice(pos.line, pos.col..pos.col + 1, &spaces(ed.columns_of(pos).len()))?,
            Some(_) => return Ok(Pos::new(pos.line, pos.col)),
        }
    }
    Ok(Pos::new(pos.line, pos.col + pos.virt))
}

impl Region {
    pub fn of_lines(first: usize, last: usize) -> Region {
        Region { start: Pos::new(first, 0), end: Pos::new(last, 0), kind: Kind::Lines, ..Region::default() }
    }

    pub fn lines(&self) -> Range<usize> {
        self.start.line..self.end.line + 1
    }

    pub fn line_count(&self) -> usize {
        self.lines().len()
    }

    /// Lets `change` make one change within each of its lines, from the top down.
    pub fn edit_lines(
        &self,
        ed: &mut Editor,
        mut change: impl FnMut(&mut Editor, &mut LineEdits, usize) -> Result<()>,
    ) -> Result<()> {
        ed.edit_lines(ed.buf().id, self.lines(), |ed, edits| self.lines().try_for_each(|line| change(ed, edits, line)))
    }

    /// Just after the last character of a region of characters.
    pub fn stop(&self, ed: &Editor) -> Pos {
        let line = ed.line(self.end.line);
        Pos::new(
            self.end.line,
            if self.inclusive { next_col(&line, self.end.col) } else { self.end.col.min(line.len()) },
        )
    }

    pub fn is_empty(&self) -> bool {
        self.kind == Kind::Chars && !self.inclusive && self.start == self.end
    }

    /// Makes a block of the rectangle between its ends.
    pub fn square(&mut self, ed: &Editor, exclusive: bool, to_line_ends: bool) {
        let (first, second) = (columns_at(ed, self.start, self.is_virtual), columns_at(ed, self.end, self.is_virtual));
        let right = if exclusive && second.start >= first.end { second.start } else { first.end.max(second.end) };
        let layout = ed.line_layout(ed.win());
        let widest = || self.lines().map(|line| layout.width(&ed.buf().text().peek(line)) + 1).max().unwrap_or(1);
        let left = first.start.min(second.start);
        self.columns = left..if to_line_ends { widest().max(left + 1) } else { right };
        (self.kind, self.inclusive, self.to_line_ends) = (Kind::Block, true, to_line_ends);
        self.start = pos_at_column(ed, self.start.line, left, self.is_virtual);
        self.end = pos_at_column(ed, self.end.line, self.columns.end - 1, self.is_virtual);
    }

    pub fn cut(&self, ed: &Editor, line: usize) -> Cut {
        let (text, Range { start, end }) = (ed.buf().text().peek(line), self.columns.clone());
        if text.get(..=end).is_some_and(chars::is_plain) && !ed.flag(opt::linebreak) && end < ed.win().rect.width / 2 {
            return Cut { outer: start..end, inner: start..end, ..Cut::default() };
        }
        Cut::new(&ed.line_layout(ed.win()), &text, &self.columns)
    }

    /// The bytes of `line` that it holds whole.
    pub fn bytes_in(&self, ed: &Editor, line: usize) -> Range<usize> {
        let len = ed.buf().text().line_len(line);
        match self.kind {
            Kind::Lines => 0..len,
            Kind::Block => self.cut(ed, line).inner,
            Kind::Chars => {
                let end = if line == self.end.line { self.stop(ed).col } else { len };
                (if line == self.start.line { self.start.col.min(end) } else { 0 })..end
            }
        }
    }

    /// Whether an end of a region of characters lies inside a tab or past its line.
    fn has_virtual_end(&self, ed: &Editor) -> bool {
        let ends_in_blank =
            self.inclusive && ed.line(self.end.line).get(self.end.col).is_none_or(|&byte| byte == b'\t');
        self.is_virtual && self.kind == Kind::Chars && (self.start.virt > 0 || self.end.virt > 0 || ends_in_blank)
    }

    /// Makes spaces of the cells past the end of its last line that a region of characters covers.
    pub fn fill_void(&mut self, ed: &mut Editor) -> Result<()> {
        let (line, len) = (self.end.line, ed.line(self.end.line).len());
        if self.is_virtual && self.kind == Kind::Chars && self.inclusive && self.end.col >= len {
            ed.splice(line, len..len, &padding(self.end.virt + 1)?)?;
            for pos in [&mut self.start, &mut self.end].into_iter().filter(|pos| pos.line == line && pos.col >= len) {
                *pos = Pos::new(line, len + pos.virt);
            }
        }
        Ok(())
    }

    /// Makes real text of its virtual ends, so that it can be changed.
    pub fn materialize(&mut self, ed: &mut Editor) -> Result<()> {
        if self.has_virtual_end(ed) && self.start.col < ed.line(self.start.line).len() {
            let start_column = columns_at(ed, self.start, true).start;
            let last = columns_at(ed, self.end, true);
            let stop = pos_at_column(ed, self.end.line, if self.inclusive { last.end } else { last.start }, true);
            let stop = if stop.col < ed.line(stop.line).len() {
                materialize(ed, stop)?
            } else {
                Pos::new(stop.line, stop.col)
            };
            let stop_column = ed.columns_of(stop).start;
            self.start = materialize(ed, pos_at_column(ed, self.start.line, start_column, true))?;
            (self.end, self.inclusive) = (pos_at_column(ed, stop.line, stop_column, false), false);
        }
        Ok(())
    }

    fn virtual_piece(&self, ed: &Editor, line: usize) -> Str {
        let (layout, text) = (ed.line_layout(ed.win()), ed.line(line));
        let last = columns_at(ed, self.end, true);
        let from = if line == self.start.line { columns_at(ed, self.start, true).start } else { 0 };
        let to = if line < self.end.line {
            layout.width(&text)
        } else if self.inclusive {
            last.end
        } else {
            last.start
        };
        let cut = Cut::new(&layout, &text, &(from..to.max(from)));
        Str::concat(&[&spaces(cut.left_inside), &text[cut.inner], &spaces(cut.right_inside + cut.short_of_end)])
    }

    /// A copy of its text.
    pub fn contents(&self, ed: &Editor) -> Register {
        let piece = |line: usize| {
            let text = ed.line(line);
            match self.kind {
                Kind::Lines => text,
                Kind::Chars if self.has_virtual_end(ed) => self.virtual_piece(ed, line),
                Kind::Chars => text[self.bytes_in(ed, line)].into(),
                Kind::Block => {
                    let cut = self.cut(ed, line);
                    let is_padded = cut.short_of_start > 0 || self.is_virtual && !self.to_line_ends;
                    let padding = cut.right_inside + if is_padded { cut.short_of_end } else { 0 };
                    Str::concat(&[&spaces(cut.left_inside), &text[cut.inner], &spaces(padding)])
                }
            }
        };
        let width =
            if self.kind == Kind::Block { (self.columns.len() - usize::from(self.to_line_ends)).max(1) } else { 0 };
        Register { lines: self.lines().map(piece).collect(), kind: self.kind, width }
    }

    /// Sets `'[` and `']` to its first and last character.
    pub fn mark(&self, ed: &mut Editor) {
        let line = ed.line(self.end.line);
        let end = match self.kind {
            Kind::Chars if !self.inclusive => Walker::new(ed.buf().text(), self.end).after(Walker::previous_char).pos(),
            Kind::Chars => Pos { col: next_col(&line, self.end.col).saturating_sub(1).max(self.end.col), ..self.end },
            _ => self.end,
        };
        ed.set_change_marks(self.start, end);
    }
}

/// The region between two ends of a selection.
pub fn region_between(
    ed: &Editor,
    (anchor, cursor): (Pos, Pos),
    kind: Kind,
    exclusive: bool,
    to_line_ends: bool,
) -> Region {
    let (start, end) = (anchor.min(cursor), anchor.max(cursor));
    let mut region = Region {
        start,
        end,
        kind,
        inclusive: true,
        is_virtual: ed.is_virtual_editing(),
        selected: true,
        ..Region::default()
    };
    if kind == Kind::Block {
        region.square(ed, exclusive, to_line_ends);
    } else if kind == Kind::Chars && exclusive && start != end {
        region.end = match end.virt {
            0 => Walker::new(ed.buf().text(), end).after(Walker::back).pos(),
            virt => Pos { virt: virt - 1, ..end },
        };
    }
    region
}
