//! The cells of a screen.

use std::ops::{Deref, Range};
use std::rc::Rc;
use tenon_editor::highlight::Style;
use tenon_editor::windows::Rect;
use tenon_text::chars;

/// One printable cluster, held inline so that a cell is 32 bytes of plain data. Combining marks that do not fit are left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Glyph {
    bytes: [u8; 17],
    len: u8,
}

impl Glyph {
    pub const BLANK: Glyph = Glyph::ascii(b' ');

    const fn ascii(byte: u8) -> Glyph {
        let mut bytes = [0; _];
        bytes[0] = byte;
        Glyph { bytes, len: 1 }
    }

    /// Of one printable character that is no combining one.
    #[inline]
    pub(crate) fn single(character: &[u8]) -> Glyph {
        let mut bytes = [0; _];
        bytes.iter_mut().zip(character).take(4).for_each(|(own, byte)| *own = *byte);
        Glyph { bytes, len: character.len() as u8 }
    }

    /// A blank for what is not one cell wide.
    #[inline]
    fn filling(fill: &str) -> Glyph {
        match *fill.as_bytes() {
            [byte @ b' '..=b'~'] => Glyph::ascii(byte),
            _ if chars::str_width(fill.as_bytes()) == 1 => Glyph::new(fill.as_bytes()),
            _ => Glyph::BLANK,
        }
    }

    fn new(cluster: &[u8]) -> Glyph {
        if let [byte] = *cluster {
            return Glyph::ascii(byte);
        }
        let stands_alone = chars::is_combining(chars::decode(cluster).0);
        let mut glyph = if stands_alone { Glyph::BLANK } else { Glyph::default() };
        for (_, c) in chars::char_indices(cluster) {
            let Some(room) = glyph.bytes[usize::from(glyph.len)..].get_mut(..c.len_utf8()) else { break };
            glyph.len += c.encode_utf8(room).len() as u8;
        }
        glyph
    }
}

impl Deref for Glyph {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..usize::from(self.len)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// Empty for the right half of a wide character.
    pub text: Glyph,
    pub style: Style,
}

/// Most of a row is the blanks after its text, and those are not stored.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Shared with the same row of other draws, until one is changed.
    cells: Option<Rc<Vec<Cell>>>,
    /// The style of the blanks after `cells`.
    rest: Style,
}

impl PartialEq for Row {
    fn eq(&self, other: &Row) -> bool {
        self.rest == other.rest && (std::ptr::eq(self.stored(), other.stored()) || self.stored() == other.stored())
    }
}

impl Row {
    fn stored(&self) -> &[Cell] {
        self.cells.as_deref().map_or(&[], Vec::as_slice)
    }

    /// `columns` is how many there may come to be.
    fn stored_mut(&mut self, columns: usize) -> &mut Vec<Cell> {
        Rc::make_mut(self.cells.get_or_insert_with(|| Rc::new(Vec::with_capacity(columns))))
    }

    fn clear(&mut self, rest: Style) {
        match self.cells.as_mut().and_then(Rc::get_mut) {
            Some(cells) => cells.clear(),
            None => self.cells = None,
        }
        self.rest = rest;
    }

    fn blank(&self) -> Cell {
        Cell { text: Glyph::BLANK, style: self.rest }
    }

    /// Without end.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.stored().iter().copied().chain(std::iter::repeat(self.blank()))
    }

    /// The same for rows with the same text, and seldom for others.
    pub fn fingerprint(&self) -> u64 {
        let first_bytes =
            self.stored().iter().map(|cell| cell.text.bytes[0]).zip(1_u64..).filter(|(byte, _)| *byte != b' ');
        first_bytes.fold(0, |sum: u64, (byte, col)| sum.rotate_left(5).wrapping_add(u64::from(byte) * col))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub rows: usize,
    pub columns: usize,
    content: Vec<Row>,
    /// The style of the cells that nothing has been drawn in.
    pub(crate) background: Style,
    /// Row and column.
    pub cursor: (usize, usize),
}

impl Grid {
    /// Makes it blank, in the memory that it has.
    pub(crate) fn reset(&mut self, rows: usize, columns: usize, style: Style) {
        (self.rows, self.columns, self.cursor, self.background) = (rows, columns, (0, 0), style);
        self.content.resize_with(rows, Row::default);
        self.content.iter_mut().for_each(|row| row.clear(style));
    }

    /// Becomes equal to `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Grid) {
        (self.rows, self.columns, self.cursor) = (other.rows, other.columns, other.cursor);
        self.content.resize_with(other.rows, Row::default);
        (0..other.rows).for_each(|row| self.copy_row(other, row));
    }

    pub(crate) fn copy_row(&mut self, other: &Grid, row: usize) {
        self.copy_row_to(other, row, row);
    }

    pub(crate) fn copy_row_to(&mut self, other: &Grid, from: usize, to: usize) {
        self.content[to] = other.content[from].clone();
    }

    /// A part of a row, for [`Grid::paste`].
    pub(crate) fn copy(&self, row: usize, columns: Range<usize>) -> Row {
        let row = &self.content[row];
        if columns.len() == self.columns {
            return row.clone();
        }
        let stored = row.stored();
        let cells = &stored[columns.start.min(stored.len())..columns.end.min(stored.len())];
        Row { cells: Some(Rc::new(cells.to_vec())), rest: row.rest }
    }

    /// Puts back a part of a row, into columns that have been filled as they were then.
    #[inline]
    pub(crate) fn paste(&mut self, row: usize, columns: Range<usize>, part: &Row) {
        if columns.len() == self.columns {
            self.content[row] = part.clone()
        } else {
            self.paste_cells(row, columns, part)
        }
    }

    fn paste_cells(&mut self, row: usize, columns: Range<usize>, part: &Row) {
        if self.is_past_stored(row, columns.clone()) && !part.stored().is_empty() {
            self.stored_before(row, columns.start).extend_from_slice(part.stored());
        } else if let cells @ [_, ..] = self.vacate(row, columns.start..columns.start + part.stored().len()) {
            cells.copy_from_slice(part.stored());
        }
    }

    pub fn row(&self, row: usize) -> Option<&Row> {
        self.content.get(row)
    }

    pub fn cell(&self, row: usize, col: usize) -> Option<Cell> {
        let row = self.row(row).filter(|_| col < self.columns)?;
        Some(row.stored().get(col).copied().unwrap_or(row.blank()))
    }

    /// The cells of a row, at least up to `end`; none when that is off the grid.
    #[inline]
    fn stored_up_to(&mut self, row: usize, end: usize) -> &mut [Cell] {
        let Some(row) = self.content.get_mut(row).filter(|_| end <= self.columns) else { return &mut [] };
        let (blank, cells) = (row.blank(), row.stored_mut(self.columns));
        if cells.len() < end {
            cells.resize(end, blank);
        }
        cells
    }

    /// The cells that are about to be overwritten. A wide character that they half cover becomes a blank.
    #[inline]
    fn vacate(&mut self, row: usize, columns: Range<usize>) -> &mut [Cell] {
        let cells = if columns.is_empty() { &mut [] } else { self.stored_up_to(row, columns.end) };
        if cells.is_empty() {
            return &mut [];
        }
        if columns.start > 0 && cells[columns.start].text.is_empty() {
            cells[columns.start - 1].text = Glyph::BLANK;
        }
        if let Some(after) = cells.get_mut(columns.end).filter(|cell| cell.text.is_empty()) {
            after.text = Glyph::BLANK;
        }
        &mut cells[columns]
    }

    /// Puts a printable cluster of `width` cells.
    pub(crate) fn put(&mut self, row: usize, col: usize, cluster: &[u8], width: usize, style: Style) {
        if let [first, rest @ ..] = self.vacate(row, col..col + width) {
            *first = Cell { text: Glyph::new(cluster), style };
            rest.fill(Cell { text: Glyph::default(), style });
        }
    }

    /// Puts printable ASCII, and gives its cells.
    pub(crate) fn put_ascii(&mut self, row: usize, col: usize, text: &[u8], style: Style) -> &mut [Cell] {
        let cell = |&byte: &u8| Cell { text: Glyph::ascii(byte), style };
        if !text.is_empty() && self.is_past_stored(row, col..col + text.len()) {
            return self.append(row, col, text.iter().map(cell));
        }
        let cells = self.vacate(row, col..col + text.len());
        cells.iter_mut().zip(text).for_each(|(own, byte)| *own = cell(byte));
        cells
    }

    /// Whether these cells are on the grid, and after all that their row has stored.
    #[inline]
    fn is_past_stored(&self, row: usize, columns: Range<usize>) -> bool {
        columns.end <= self.columns && self.row(row).is_some_and(|row| row.stored().len() <= columns.start)
    }

    /// Stores cells [past](Grid::is_past_stored) the others, and gives them.
    #[inline]
    fn append(&mut self, row: usize, col: usize, new: impl Iterator<Item = Cell>) -> &mut [Cell] {
        let cells = self.stored_before(row, col);
        cells.extend(new);
        &mut cells[col..]
    }

    /// The cells of a row that has stored none from `col` on, with the blanks up to there.
    #[inline]
    fn stored_before(&mut self, row: usize, col: usize) -> &mut Vec<Cell> {
        let (blank, cells) = (self.content[row].blank(), self.content[row].stored_mut(self.columns));
        cells.extend(std::iter::repeat_n(blank, col - cells.len()));
        cells
    }

    /// Fills one column, as a separator does.
    pub(crate) fn fill_column(&mut self, rows: Range<usize>, col: usize, fill: &str, style: Style) {
        let cell = Cell { text: Glyph::filling(fill), style };
        for row in rows {
            match self.is_past_stored(row, col..col + 1) {
                true => _ = self.append(row, col, std::iter::once(cell)),
                false => self.vacate(row, col..col + 1).fill(cell),
            }
        }
    }

    /// Puts a glyph in each cell, and gives the cells. A wide character is followed by an empty one.
    pub(crate) fn put_glyphs(&mut self, row: usize, col: usize, glyphs: &[Glyph], style: Style) -> &mut [Cell] {
        let cells = self.vacate(row, col..col + glyphs.len());
        cells.iter_mut().zip(glyphs).for_each(|(cell, &text)| *cell = Cell { text, style });
        cells
    }

    /// Writes any text within `columns`, and returns the column after it.
    pub(crate) fn write(&mut self, row: usize, columns: Range<usize>, text: &[u8], style: Style) -> usize {
        if chars::is_plain(text) && columns.end <= self.columns {
            let fitting = &text[..text.len().min(columns.len())];
            self.put_ascii(row, columns.start, fitting, style);
            return columns.start + fitting.len();
        }
        let mut col = columns.start;
        for (_, cluster) in chars::clusters(&chars::printable(text)) {
            let width = chars::cluster_width(cluster);
            if col + width > columns.end {
                break;
            }
            self.put(row, col, cluster, width, style);
            col += width;
        }
        col
    }

    pub(crate) fn fill(&mut self, row: usize, columns: Range<usize>, fill: &str, style: Style) {
        let columns = columns.start..columns.end.min(self.columns);
        if columns.is_empty() || row >= self.rows {
            return;
        }
        if fill == " " && self.content[row].rest == style && self.content[row].stored().len() <= columns.start {
            return;
        }
        let cell = Cell { text: Glyph::filling(fill), style };
        if cell.text != Glyph::BLANK || columns.end < self.columns {
            return match self.is_past_stored(row, columns.clone()) {
                true => _ = self.append(row, columns.start, std::iter::repeat_n(cell, columns.len())),
                false => self.vacate(row, columns).fill(cell),
            };
        }
        if columns.start == 0 {
            return self.content[row].clear(style);
        }
        self.vacate(row, columns.start..columns.start + 1);
        self.content[row].stored_mut(self.columns).truncate(columns.start);
        self.content[row].rest = style;
    }

    /// Puts blanks that are stored even at the right edge, so that a [copy](Grid::copy) of a part has them.
    pub(crate) fn fill_cells(&mut self, row: usize, columns: Range<usize>, style: Style) {
        self.vacate(row, columns.start..columns.end.min(self.columns)).fill(Cell { text: Glyph::BLANK, style });
    }

    /// Turns a rectangle from left to right, with the cursor if it is there.
    pub(crate) fn mirror(&mut self, rect: Rect) {
        let columns = rect.col..(rect.col + rect.width).min(self.columns);
        for row in rect.row..rect.row + rect.height {
            let Some(cells) = self.stored_up_to(row, columns.end).get_mut(columns.clone()) else { continue };
            cells.reverse();
            cells.chunk_by_mut(|first, _| first.text.is_empty()).for_each(<[Cell]>::reverse);
        }
        if rect.contains(self.cursor.0, self.cursor.1) && columns.contains(&self.cursor.1) {
            let (row, col) = (self.cursor.0, columns.start + columns.end - 1 - self.cursor.1);
            self.cursor.1 = col.saturating_sub(self.cell(row, col).is_some_and(|cell| cell.text.is_empty()).into());
        }
    }

    pub(crate) fn restyle(&mut self, row: usize, col: usize, change: impl FnOnce(Style) -> Style) {
        if let Some(cell) = self.stored_up_to(row, col + 1).get_mut(col) {
            cell.style = change(cell.style);
        }
    }
}
