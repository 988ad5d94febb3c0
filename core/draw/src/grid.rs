//! The cells of a screen.

use std::ops::Range;
use tenon_editor::highlight::Style;
use tenon_text::{Str, chars};

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// One printable cluster; empty for the right half of a wide one.
    pub text: Str,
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
    pub fn new(rows: usize, columns: usize, style: Style) -> Grid {
        Grid { rows, columns, cells: vec![Cell { text: " ".into(), style }; rows * columns], cursor: (0, 0) }
    }

    /// Empty when there is no such row.
    pub fn row(&self, row: usize) -> &[Cell] {
        self.cells.get(row * self.columns..(row + 1) * self.columns).unwrap_or_default()
    }

    fn row_mut(&mut self, row: usize) -> &mut [Cell] {
        self.cells.get_mut(row * self.columns..(row + 1) * self.columns).unwrap_or_default()
    }

    /// Puts a printable cluster of `width` cells. A wide one that it half covers becomes a blank.
    pub(crate) fn put(&mut self, row: usize, col: usize, cluster: &[u8], width: usize, style: Style) {
        let cells = self.row_mut(row);
        if col + width > cells.len() {
            return;
        }
        if col > 0 && cells[col].text.is_empty() {
            cells[col - 1].text = " ".into();
        }
        if let Some(after) = cells.get_mut(col + width).filter(|cell| cell.text.is_empty()) {
            after.text = " ".into();
        }
        let stands_alone = !cluster[0].is_ascii() && chars::is_combining(chars::decode(cluster).0);
        cells[col] = Cell { text: if stands_alone { Str::concat(&[b" ", cluster]) } else { cluster.into() }, style };
        cells[col + 1..col + width].fill(Cell { text: Str::new(), style });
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
        columns.for_each(|col| self.put(row, col, fill.as_bytes(), 1, style));
    }

    pub(crate) fn restyle(&mut self, row: usize, col: usize, change: impl FnOnce(Style) -> Style) {
        if let Some(cell) = self.row_mut(row).get_mut(col) {
            cell.style = change(cell.style);
        }
    }
}
