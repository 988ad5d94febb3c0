//! Counting in screen rows where lines wrap, for 'smoothscroll'.

use super::Window;
use crate::Editor;
use crate::options::opt;

/// One screen row of the text. Rows order as they stand on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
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
    pub fn last_row_of(&self, window: &Window, line: usize) -> Row {
        Row { line: window.fold_start(line), row: self.line_rows(window, &self.line_layout(window), line) - 1 }
    }

    pub fn top_row(&self, window: &Window) -> Row {
        let last = self.last_row_of(window, window.top_line.clamp(1, self.buffer_of(window).line_count()));
        Row { row: window.skipped_rows, ..last }.min(last)
    }

    pub fn cursor_row(&self, window: &Window) -> Row {
        let buffer = self.buffer_of(window);
        let last = self.last_row_of(window, window.cursor.line.clamp(1, buffer.line_count()));
        let row = self.line_layout(window).cell_of(&buffer.line(last.line), window.cursor.col).0;
        Row { row: row + self.virtual_rows(window, last.line)[0], ..last }.min(last)
    }

    /// The row `count` rows above `from`, or the first one.
    pub fn row_above(&self, window: &Window, mut from: Row, mut count: usize) -> Row {
        while count > from.row && from.line > 1 {
            count -= from.row + 1;
            from = self.last_row_of(window, from.line - 1);
        }
        Row { row: from.row.saturating_sub(count), ..from }
    }

    /// The row `count` rows below `from`, or the last one.
    pub fn row_below(&self, window: &Window, mut from: Row, mut count: usize) -> Row {
        loop {
            let (last, next) = (self.last_row_of(window, from.line), window.fold_end(from.line) + 1);
            let room = last.row.saturating_sub(from.row);
            if count <= room || next > self.buffer_of(window).line_count() {
                return Row { row: from.row + count.min(room), ..from };
            }
            (from, count) = (Row { line: next, row: 0 }, count - room - 1);
        }
    }

    /// The nearest top row that shows the cursor with its margins, and the end of its line if that fits.
    pub(super) fn top_row_showing_cursor(&self, window: &Window) -> Row {
        let (top, cursor, margin) = (self.top_row(window), self.cursor_row(window), self.scroll_margin(window));
        let (line_end, height) = (self.last_row_of(window, cursor.line), window.rect.height.max(1));
        let fits = line_end.row < height;
        let end = self.row_below(window, cursor, margin).max(if fits { line_end } else { cursor });
        let highest = self.row_above(window, cursor, margin);
        let lowest = self.row_above(window, end, height - 1).min(highest);
        if cursor.line < top.line && fits { Row { row: 0, ..highest }.max(lowest) } else { top.clamp(lowest, highest) }
    }
}
