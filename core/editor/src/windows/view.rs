//! Which lines a window shows, and in which cells.

use super::known_layout::Measurer;
use super::{LineLayout, Window, WindowId};
use crate::extmarks::Extmark;
use crate::options::opt;
use crate::{Buffer, Editor};
use tenon_text::Pos;

pub const SIGN_WIDTH: usize = 2;

/// The widths of the columns left of the text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gutter {
    /// In the command-line window, the character for the kind of line.
    pub kind: usize,
    pub folds: usize,
    pub signs: usize,
    pub numbers: usize,
    /// 'statuscolumn', which takes the place of the others.
    pub custom: Option<usize>,
}

/// The most that 'statuscolumn' has needed in a window, since the format or the usual columns changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StatusColumn {
    pub format: tenon_text::Str,
    pub usual_width: usize,
    pub width: usize,
}

impl Gutter {
    pub fn width(&self) -> usize {
        self.custom.unwrap_or(self.usual_width())
    }

    pub fn usual_width(&self) -> usize {
        self.kind + self.folds + self.signs + self.numbers
    }
}

impl Window {
    /// The most virtual lines that show above `line`.
    pub fn fill_limit(&self, line: usize) -> usize {
        self.top_fill.filter(|&(top, _)| top == line && top == self.top_line).map_or(usize::MAX, |(_, rows)| rows)
    }

    /// The first line of what is shown as one with `line`.
    #[inline]
    pub fn fold_start(&self, line: usize) -> usize {
        self.closed_fold(line).map_or(line, |fold| fold.0)
    }

    /// The last line of what is shown as one with `line`.
    #[inline]
    pub fn fold_end(&self, line: usize) -> usize {
        self.closed_fold(line).map_or(line, |fold| fold.1)
    }

    /// The first line of each thing shown, from the one that holds `line` down to line `last`.
    pub fn lines_down(&self, line: usize, last: usize) -> impl Iterator<Item = usize> + '_ {
        let mut folds = &self.closed_folds[self.closed_folds.partition_point(|fold| fold.1 < line)..];
        let mut next = folds.first().map_or(line, |fold| fold.0.min(line));
        std::iter::from_fn(move || {
            let line = Some(next).filter(|&line| line <= last)?;
            next = match folds {
                [fold, later @ ..] if fold.0 <= line => {
                    folds = later;
                    fold.1 + 1
                }
                _ => line + 1,
            };
            Some(line)
        })
    }

    /// The first line of each thing shown, from the one that holds `line` up.
    pub fn lines_up(&self, line: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(self.fold_start(line)), |&line| (line > 1).then(|| self.fold_start(line - 1)))
    }
}

impl Editor {
    pub fn gutter(&self, window: &Window) -> Gutter {
        let (options, buffer) = (&window.options, self.buffer_of(window));
        let largest = if options.flag(opt::number) { buffer.line_count() } else { window.rect.height.max(1) };
        let numbered = options.flag(opt::number) || options.flag(opt::relativenumber);
        let holds_signs = buffer.extmarks.has_signs() && options.string(opt::signcolumn) == "number";
        let digits = || (largest.ilog10() as usize + 1).max(if holds_signs { SIGN_WIDTH } else { 0 });
        let numbers = if numbered { (digits() + 1).max(options.size(opt::numberwidth)) } else { 0 };
        let signs = SIGN_WIDTH
            * match options.bytes(opt::signcolumn) {
                [b'y', b'e', b's', b':', count @ b'1'..=b'9'] => usize::from(count - b'0'),
                b"yes" => 1,
                b"no" => 0,
                b"number" if numbered => 0,
                _ => buffer.extmarks.has_signs().into(),
            };
        let kind = self.display.command_window.is_some_and(|(id, _)| id == window.id).into();
        let custom = (!options.bytes(opt::statuscolumn).is_empty()).then_some(window.status_column.width);
        Gutter { kind, folds: options.size(opt::foldcolumn), signs, numbers, custom }
    }

    pub fn text_width(&self, window: &Window) -> usize {
        window.rect.width.saturating_sub(self.gutter(window).width()).max(1)
    }

    /// The screen rows that `line` takes; a closed fold takes one.
    pub fn line_rows(&self, window: &Window, layout: &LineLayout, line: usize) -> usize {
        let buffer = self.buffer_of(window);
        let added = if buffer.extmarks.takes_room() { self.virtual_rows(window, line).iter().sum() } else { 0 };
        self.text_rows(window, buffer, layout, line, usize::MAX) + added
    }

    /// The same without virtual lines, counted up to `most`.
    #[inline]
    pub(super) fn text_rows(
        &self,
        window: &Window,
        buffer: &Buffer,
        layout: &LineLayout,
        line: usize,
        most: usize,
    ) -> usize {
        let marks = &buffer.extmarks;
        match window.closed_fold(line) {
            Some(_) => 1,
            None if marks.takes_room()
                && window.options.size(opt::conceallevel) >= 2
                && self.hides_line(window, line, &marks.touching(line..=line)) =>
            {
                0
            }
            None => window.known_layout.measurer(layout, buffer.text()).rows(line, most),
        }
    }

    /// A quicker way to the rows of many lines, where those are all that the window shows: no folds and no virtual lines.
    #[inline]
    pub(super) fn plain_measurer<'a>(&'a self, window: &'a Window, layout: &'a LineLayout) -> Option<Measurer<'a>> {
        let buffer = self.buffer_of(window);
        let is_plain = window.closed_folds.is_empty() && !buffer.extmarks.takes_room();
        is_plain.then(|| window.known_layout.measurer(layout, buffer.text()))
    }

    /// Whether the text of `line` takes no more than `room` rows.
    pub fn fits_in_rows(&self, window: &Window, layout: &LineLayout, line: usize, room: usize) -> bool {
        window.known_layout.measurer(layout, self.buffer_of(window).text()).rows(line, room + 1) <= room
    }

    /// Whether one of the marks that touch `line` takes it off the screen.
    pub fn hides_line<'a>(&self, window: &Window, line: usize, marks: impl IntoIterator<Item = &'a Extmark>) -> bool {
        window.options.size(opt::conceallevel) >= 2
            && (window.id != self.win().id || line != window.cursor.line)
            && marks.into_iter().any(|mark| mark.shown().is_some_and(|own| own.hides_lines))
    }

    /// The rows of virtual lines above and below `line`.
    pub fn virtual_rows(&self, window: &Window, line: usize) -> [usize; 2] {
        let [above, below] = self.all_virtual_rows(window, line);
        [above.min(window.fill_limit(line)), below]
    }

    /// With those that are scrolled out.
    #[inline]
    pub(super) fn all_virtual_rows(&self, window: &Window, line: usize) -> [usize; 2] {
        if self.buffer_of(window).extmarks.takes_room() { self.rows_of_marks(window, line) } else { [0, 0] }
    }

    fn rows_of_marks(&self, window: &Window, line: usize) -> [usize; 2] {
        let (marks, mut rows) = (&self.buffer_of(window).extmarks, [0, 0]);
        if marks.takes_room_at(line) && window.closed_fold(line).is_none() {
            for (decoration, added) in self.added_rows(window, line, &marks.touching(line..=line)) {
                rows[usize::from(!decoration.lines_above)] += added.len();
            }
        }
        rows
    }

    /// The top line that leaves at most `rows` rows above `line`.
    pub fn top_line_for(&self, window: &Window, line: usize, rows: usize) -> usize {
        let (layout, mut used) = (self.line_layout(window), 0);
        let fitting = window.lines_up(line).skip(1).take_while(|&above| {
            used += self.line_rows(window, &layout, above);
            used <= rows
        });
        fitting.last().unwrap_or(window.fold_start(line))
    }

    /// The top line that puts `line` at the bottom.
    pub fn top_line_ending(&self, window: &Window, line: usize) -> usize {
        self.top_line_for(
            window,
            line,
            window.rect.height.saturating_sub(self.line_rows(window, &self.line_layout(window), line)),
        )
    }

    /// 'scrolloff', as far as the window has room for it.
    pub fn scroll_margin(&self, window: &Window) -> usize {
        let margin = self.setting_for(opt::scrolloff, window, self.buffer_of(window)).number().max(0) as usize;
        margin.min(window.rect.height.saturating_sub(1) / 2)
    }

    /// The row and column within the window, from 0 and gutter included, where `pos` starts; `None` when it is not shown.
    pub fn cell_in_window(&self, window: &Window, pos: Pos) -> Option<(usize, usize)> {
        let column = self.line_layout(window).virtual_columns(&self.buffer_of(window).line(pos.line), pos.col).start;
        let (row, cell) = self.cell_from_corner(window, pos.line, column)?;
        let cell = cell.checked_sub(window.left_column).filter(|&cell| cell < self.text_width(window))?;
        (row < window.rect.height).then(|| (row, self.gutter(window).width() + cell))
    }

    /// The row within the window and the cell within that row of a virtual column, unless it lies above the window.
    fn cell_from_corner(&self, window: &Window, line: usize, column: usize) -> Option<(usize, usize)> {
        let layout = self.line_layout(window);
        let start = Some(window.fold_start(line)).filter(|&start| start >= window.fold_start(window.top_line))?;
        let above = window.lines_down(window.top_line, start - 1).take(2 * window.rect.height + 1);
        let above: usize = match self.plain_measurer(window, &layout) {
            Some(mut measurer) => above.map(|line| measurer.rows(line, usize::MAX)).sum(),
            None => above.map(|line| self.line_rows(window, &layout, line)).sum(),
        };
        let (row, cell) = match window.closed_fold(line) {
            Some(_) => (0, window.left_column),
            None => layout.cell_at(&self.buffer_of(window).text().peek(line), column),
        };
        Some(((above + self.virtual_rows(window, line)[0] + row).checked_sub(window.skipped_rows)?, cell))
    }

    /// Like [`Editor::cell_in_window`] for the cursor, which always has a cell.
    pub fn cursor_cell(&self, window: &Window) -> (usize, usize) {
        let (row, cell) =
            self.cell_from_corner(window, window.cursor.line, self.cursor_column(window)).unwrap_or_default();
        let col = self.gutter(window).width() + cell.saturating_sub(window.left_column);
        (row.min(window.rect.height.saturating_sub(1)), col.min(window.rect.width.saturating_sub(1)))
    }

    /// The position shown at a row and column within the window, or the nearest one.
    pub fn pos_at_cell(&self, window: &Window, row: usize, col: usize) -> Pos {
        let col = if window.options.flag(opt::rightleft) { window.rect.width.saturating_sub(col + 1) } else { col };
        let (layout, buffer) = (self.line_layout(window), self.buffer_of(window));
        let (mut row, cell) =
            (row + window.skipped_rows, col.saturating_sub(self.gutter(window).width()) + window.left_column);
        for line in window.lines_down(window.top_line, buffer.line_count()) {
            let rows = self.line_rows(window, &layout, line);
            if row < rows || window.fold_end(line) >= buffer.line_count() {
                let text = buffer.line(line);
                let row = row.min(rows.saturating_sub(1)).saturating_sub(self.virtual_rows(window, line)[0]);
                return Pos::new(line, layout.col_at_virtual(&text, row * layout.wrap.unwrap_or(0) + cell).0);
            }
            row -= rows;
        }
        Pos::new(buffer.line_count(), 0)
    }

    /// The window on top at a screen cell, counting its status line and separator.
    pub fn window_at(&self, row: usize, col: usize) -> Option<WindowId> {
        let shown = self.tab().windows().into_iter().filter_map(|id| self.window(id).ok());
        let hit = shown.filter(|window| match &window.float {
            Some(float) => !float.hidden && !float.ignores_mouse && window.rect.contains(row, col),
            None => super::Rect {
                height: window.rect.height + window.status_height(),
                width: window.rect.width + 1,
                ..window.rect
            }
            .contains(row, col),
        });
        hit.max_by_key(|window| window.float.as_ref().map(|float| float.zindex)).map(|window| window.id)
    }
}
