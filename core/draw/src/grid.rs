//! The cells of a screen.

use std::ops::{Deref, Range};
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

#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub rows: usize,
    pub columns: usize,
    cells: Vec<Cell>,
    /// Row and column.
    pub cursor: (usize, usize),
}

impl Grid {
    /// Makes it blank, in the memory that it has.
    pub(crate) fn reset(&mut self, rows: usize, columns: usize, style: Style) {
        (self.rows, self.columns, self.cursor) = (rows, columns, (0, 0));
        self.cells.clear();
        self.cells.resize(rows * columns, Cell { text: Glyph::BLANK, style });
    }

    /// Becomes equal to `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Grid) {
        (self.rows, self.columns, self.cursor) = (other.rows, other.columns, other.cursor);
        self.cells.clone_from(&other.cells);
    }

    /// Empty when there is no such row.
    pub fn row(&self, row: usize) -> &[Cell] {
        self.cells.get(row * self.columns..(row + 1) * self.columns).unwrap_or_default()
    }

    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [Cell] {
        self.cells.get_mut(row * self.columns..(row + 1) * self.columns).unwrap_or_default()
    }

    /// The cells that are about to be overwritten. A wide character that they half cover becomes a blank.
    fn vacate(&mut self, row: usize, columns: Range<usize>) -> &mut [Cell] {
        let cells = self.row_mut(row);
        if columns.is_empty() || columns.end > cells.len() {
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

    /// Writes any text within `columns`, and returns the column after it.
    pub(crate) fn write(&mut self, row: usize, columns: Range<usize>, text: &[u8], style: Style) -> usize {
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
        let fill = if chars::str_width(fill.as_bytes()) == 1 { fill } else { " " };
        let columns = columns.start..columns.end.min(self.columns);
        self.vacate(row, columns).fill(Cell { text: Glyph::new(fill.as_bytes()), style });
    }

    /// Turns a rectangle from left to right, with the cursor if it is there.
    pub(crate) fn mirror(&mut self, rect: Rect) {
        let columns = rect.col..(rect.col + rect.width).min(self.columns);
        for row in rect.row..rect.row + rect.height {
            let Some(cells) = self.row_mut(row).get_mut(columns.clone()) else { continue };
            cells.reverse();
            cells.chunk_by_mut(|first, _| first.text.is_empty()).for_each(<[Cell]>::reverse);
        }
        if rect.contains(self.cursor.0, self.cursor.1) && columns.contains(&self.cursor.1) {
            let (row, col) = (self.cursor.0, columns.start + columns.end - 1 - self.cursor.1);
            self.cursor.1 = col.saturating_sub(self.row(row).get(col).is_some_and(|cell| cell.text.is_empty()).into());
        }
    }

    pub(crate) fn restyle(&mut self, row: usize, col: usize, change: impl FnOnce(Style) -> Style) {
        if let Some(cell) = self.row_mut(row).get_mut(col) {
            cell.style = change(cell.style);
        }
    }
}
