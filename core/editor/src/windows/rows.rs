//! Counting in screen rows where lines wrap.

use super::Window;
use crate::Editor;
use crate::options::opt;

/// One screen row of the text. Rows order as they stand on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    pub line: usize,
    /// From 0, counting any virtual lines above the text.
    pub row: usize,
}

impl Window {
    /// Whether it can start in the middle of any line.
    pub fn scrolls_by_rows(&self) -> bool {
        self.options.flag(opt::smoothscroll) && self.options.flag(opt::wrap)
    }
}

impl Editor {
    pub(super) fn last_row_of(&self, window: &Window, line: usize) -> Row {
        Row {
            line: window.fold_start(line),
            row: self.line_rows(window, &self.line_layout(window), line).saturating_sub(1),
        }
    }

    pub(super) fn top_row(&self, window: &Window) -> Row {
        let last = self.last_row_of(window, window.top_line.clamp(1, self.buffer_of(window).line_count()));
        Row { row: window.skipped_rows, ..last }.min(last)
    }

    pub(super) fn cursor_row(&self, window: &Window) -> Row {
        let buffer = self.buffer_of(window);
        let last = self.last_row_of(window, window.cursor.line.clamp(1, buffer.line_count()));
        let row = self.line_layout(window).cell_of(&buffer.line(last.line), window.cursor.col).0;
        Row { row: row + self.virtual_rows(window, last.line)[0], ..last }.min(last)
    }

    /// The row `count` rows above `from`, or the first one.
    pub(super) fn row_above(&self, window: &Window, mut from: Row, mut count: usize) -> Row {
        while count > from.row && from.line > 1 {
            count -= from.row + 1;
            from = self.last_row_of(window, from.line - 1);
        }
        Row { row: from.row.saturating_sub(count), ..from }
    }

    /// The row `count` rows below `from`, or the last one.
    pub(super) fn row_below(&self, window: &Window, mut from: Row, mut count: usize) -> Row {
        loop {
            let (last, next) = (self.last_row_of(window, from.line), window.fold_end(from.line) + 1);
            let room = last.row.saturating_sub(from.row);
            if count <= room || next > self.buffer_of(window).line_count() {
                return Row { row: from.row + count.min(room), ..from };
            }
            (from, count) = (Row { line: next, row: 0 }, count - room - 1);
        }
    }
}
