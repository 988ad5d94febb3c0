//! Which lines a window shows, and scrolling it to its cursor.

use super::{LineLayout, Row, Window, WindowId};
use crate::Editor;
use crate::extmarks::Extmark;
use crate::options::opt;
use tenon_text::Pos;

pub const SIGN_WIDTH: usize = 2;

/// The widths of the columns left of the text.
#[derive(Clone, Copy, Debug, Default)]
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
    pub fn fold_start(&self, line: usize) -> usize {
        self.closed_fold(line).map_or(line, |fold| fold.0)
    }

    /// The last line of what is shown as one with `line`.
    pub fn fold_end(&self, line: usize) -> usize {
        self.closed_fold(line).map_or(line, |fold| fold.1)
    }

    /// The first line of each thing shown, from the one that holds `line` down to line `last`.
    pub fn lines_down(&self, line: usize, last: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(self.fold_start(line)), |&line| Some(self.fold_end(line) + 1))
            .take_while(move |&line| line <= last)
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
        let digits = (largest.ilog10() as usize + 1).max(if holds_signs { SIGN_WIDTH } else { 0 });
        let numbers = if numbered { (digits + 1).max(options.size(opt::numberwidth)) } else { 0 };
        let signs = SIGN_WIDTH
            * match options.string(opt::signcolumn).as_bytes() {
                [b'y', b'e', b's', b':', count @ b'1'..=b'9'] => usize::from(count - b'0'),
                b"yes" => 1,
                b"no" => 0,
                b"number" if numbered => 0,
                _ => buffer.extmarks.has_signs().into(),
            };
        let kind = self.display.command_window.is_some_and(|(id, _)| id == window.id).into();
        let custom = (!options.string(opt::statuscolumn).is_empty()).then_some(window.status_column.width);
        Gutter { kind, folds: options.size(opt::foldcolumn), signs, numbers, custom }
    }

    pub fn text_width(&self, window: &Window) -> usize {
        window.rect.width.saturating_sub(self.gutter(window).width()).max(1)
    }

    /// The screen rows that `line` takes; a closed fold takes one.
    pub fn line_rows(&self, window: &Window, layout: &LineLayout, line: usize) -> usize {
        if window.closed_fold(line).is_some() {
            return 1;
        }
        let marks = &self.buffer_of(window).extmarks;
        let is_hidden = marks.takes_room() && self.hides_line(window, line, &marks.touching(line..=line));
        let own = if is_hidden { 0 } else { layout.rows(&self.buffer_of(window).line(line)) };
        own + self.virtual_rows(window, line).iter().sum::<usize>()
    }

    /// Whether one of the marks that touch `line` takes it off the screen.
    pub fn hides_line<'a>(&self, window: &Window, line: usize, marks: impl IntoIterator<Item = &'a Extmark>) -> bool {
        window.options.size(opt::conceallevel) >= 2
            && (window.id != self.win().id || line != window.cursor.line)
            && marks.into_iter().any(|mark| mark.shown().is_some_and(|own| own.hides_lines))
    }

    /// The rows of virtual lines above and below `line`.
    pub fn virtual_rows(&self, window: &Window, line: usize) -> [usize; 2] {
        let (marks, mut rows) = (&self.buffer_of(window).extmarks, [0, 0]);
        if marks.takes_room() && window.closed_fold(line).is_none() {
            for (decoration, added) in self.added_rows(window, line, &marks.touching(line..=line)) {
                rows[usize::from(!decoration.lines_above)] += added.len();
            }
        }
        [rows[0].min(window.fill_limit(line)), rows[1]]
    }

    /// The last line that is shown whole: `line('w$')`.
    pub fn bottom_line(&self, window: &Window) -> usize {
        let (layout, last) = (self.line_layout(window), self.buffer_of(window).line_count());
        let mut rows = 0;
        let fitting = window.lines_down(window.top_line, last).take_while(|&line| {
            rows += self.line_rows(window, &layout, line);
            rows <= window.rect.height + window.skipped_rows
        });
        window.fold_end(fitting.last().unwrap_or(window.top_line)).min(last)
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

    /// The top line that puts `line` in the middle.
    pub fn top_line_centering(&self, window: &Window, line: usize) -> usize {
        self.top_line_for(
            window,
            line,
            window.rect.height.saturating_sub(self.line_rows(window, &self.line_layout(window), line)) / 2,
        )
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

    /// Scrolls just enough to show the cursor; after a far jump, it goes to the middle.
    pub fn scroll_to_cursor(&mut self, id: WindowId) {
        if self.follow_terminal(id) {
            return;
        }
        let Ok(window) = self.window(id) else { return };
        let last = self.buffer_of(window).line_count();
        let is_bound = |window: &Window| window.options.flag(opt::diff) && window.options.flag(opt::scrollbind);
        // It stays level with the current window, even where that leaves its own cursor out of sight.
        if id != self.win().id
            && is_bound(window)
            && is_bound(self.win())
            && window.top_line.max(window.cursor.line) <= last
        {
            return;
        }
        let (line, margin, height) =
            (window.cursor.line.clamp(1, last), self.scroll_margin(window), window.rect.height);
        let top = window.fold_start(window.top_line.clamp(1, last));
        let highest = self.top_line_for(window, line, margin.saturating_sub(self.virtual_rows(window, line)[0]));
        let lowest = self.lowest_top_for(window, line, margin).min(highest);
        let distance = |from: usize, to: usize| window.lines_down(from, to).take(height + 1).count() - 1;
        let centered = || {
            self.top_line_centering(window, line)
                .min(self.top_line_ending(window, last).max(lowest))
                .clamp(lowest, highest)
        };
        let is_far = top > highest && distance(highest, top) >= (height / 2).saturating_sub(1).max(2)
            || top < lowest && distance(top, lowest) > height / 2;
        let (top, skipped_rows) = if window.scrolls_by_rows() && !is_far {
            let Row { line, row } = self.top_row_showing_cursor(window);
            (line, row)
        } else {
            let top = if is_far { centered() } else { self.jump_from(window, top, lowest..=highest) };
            (top, self.rows_to_skip(window, top, line))
        };
        let left_column = self.left_column_for(window);
        if let Ok(window) = self.window_mut(id) {
            (window.cursor.line, window.top_line, window.skipped_rows, window.left_column) =
                (line, top, skipped_rows, left_column);
            // A cursor in the top line is never pushed out by the virtual lines above it.
            let room = if top == line {
                window.fill_limit(top).min(height.saturating_sub(margin + 1))
            } else {
                window.fill_limit(top)
            };
            window.top_fill = Some((top, room));
        }
    }

    /// Whether 'scrolloffpad' keeps the margin below the cursor even where the text has ended.
    pub fn pads_margin(&self, window: &Window) -> bool {
        self.setting_for(opt::scrolloffpad, window, self.buffer_of(window)).number() > 0
    }

    /// Whether typing has just filled the last row of a line, so that the cursor stands on the row after it.
    fn cursor_hangs_below(&self, window: &Window) -> bool {
        if !self.mode.is_inserting() || window.cursor.col < window.rect.width / 8 || !window.options.flag(opt::wrap) {
            return false;
        }
        let text = self.buffer_of(window).line(window.cursor.line);
        window.cursor.col == text.len() && matches!(self.line_layout(window).cell_of(&text, text.len()), (1.., 0))
    }

    /// The first top line that shows `line` and the margin below it.
    fn lowest_top_for(&self, window: &Window, line: usize, margin: usize) -> usize {
        let shown = window.lines_down(line, self.buffer_of(window).line_count()).take(margin + 1).enumerate();
        let (below, end) = shown.last().unwrap_or((0, line));
        let padding = if below < margin && self.pads_margin(window) {
            margin - below
        } else {
            usize::from(end == line && self.cursor_hangs_below(window))
        };
        let own = self.line_rows(window, &self.line_layout(window), end);
        self.top_line_for(window, end, window.rect.height.saturating_sub(own + padding))
    }

    /// The top line among `allowed` that is nearest to `top`, or if it has to move, at least 'scrolljump' from it.
    fn jump_from(&self, window: &Window, top: usize, allowed: std::ops::RangeInclusive<usize>) -> usize {
        let (lowest, highest, last) = (*allowed.start(), *allowed.end(), self.buffer_of(window).line_count());
        let least = match self.number(opt::scrolljump) {
            percent @ ..0 => window.rect.height * percent.unsigned_abs() as usize / 100,
            lines => lines as usize,
        };
        let jumped = match least {
            2.. if top < lowest => window.lines_down(top, self.top_line_ending(window, last)).take(least + 1).last(),
            2.. if top > highest => window.lines_up(top).take(least + 1).last(),
            _ => None,
        };
        jumped.unwrap_or(top).clamp(lowest, highest)
    }

    fn rows_to_skip(&self, window: &Window, top: usize, line: usize) -> usize {
        if top != line || window.closed_fold(line).is_some() {
            return 0;
        }
        let (layout, text) = (self.line_layout(window), self.buffer_of(window).line(line));
        if text.len() < window.rect.height {
            return 0;
        }
        let (row, margin) = (layout.cell_of(&text, window.cursor.col).0, self.scroll_margin(window));
        let end = if margin == 0 { row } else { (row + margin).min(layout.rows(&text) - 1).max(row) };
        let least = (end + 1).saturating_sub(window.rect.height.max(1));
        if least == 0 {
            0
        } else {
            let above = (self.setting_for(opt::scrolloff, window, self.buffer_of(window)).number().max(0) as usize)
                .min(window.rect.height / 2);
            window.skipped_rows.min(row.saturating_sub(above)).max(least)
        }
    }

    fn left_column_for(&self, window: &Window) -> usize {
        if window.options.flag(opt::wrap) || window.closed_fold(window.cursor.line).is_some() {
            return 0;
        }
        let (column, width) = (self.cursor_column(window), self.text_width(window));
        let margin = self
            .setting_for(opt::sidescrolloff, window, self.buffer_of(window))
            .number()
            .clamp(0, (width as i64 - 1) / 2) as usize;
        if 2 * margin + 2 >= width {
            return column.saturating_sub(width / 2);
        }
        let nearest =
            window.left_column.clamp((column + margin + 1).saturating_sub(width), column.saturating_sub(margin));
        let jumps = nearest != window.left_column
            && (self.size(opt::sidescroll) == 0 || nearest.abs_diff(window.left_column) >= width / 2);
        let step = self.size(opt::sidescroll);
        match nearest.cmp(&window.left_column) {
            _ if jumps => column.saturating_sub(width / 2),
            std::cmp::Ordering::Greater => nearest.max(window.left_column + step).min(column.saturating_sub(margin)),
            std::cmp::Ordering::Less => {
                nearest.min(window.left_column.saturating_sub(step)).max((column + margin + 1).saturating_sub(width))
            }
            std::cmp::Ordering::Equal => nearest,
        }
    }

    /// The row and column within the window, from 0 and gutter included, where `pos` starts; `None` when it is not shown.
    pub fn cell_in_window(&self, window: &Window, pos: Pos) -> Option<(usize, usize)> {
        let layout = self.line_layout(window);
        let start = Some(window.fold_start(pos.line)).filter(|&start| start >= window.fold_start(window.top_line))?;
        let above = window.lines_down(window.top_line, start - 1).take(window.rect.height + 1);
        let above: usize = above.map(|line| self.line_rows(window, &layout, line)).sum();
        let (row, cell) = match window.closed_fold(pos.line) {
            Some(_) => (0, window.left_column),
            None => layout.cell_of(&self.buffer_of(window).line(pos.line), pos.col),
        };
        let row = (above + self.virtual_rows(window, pos.line)[0] + row)
            .checked_sub(window.skipped_rows)
            .filter(|&row| row < window.rect.height)?;
        let cell = cell.checked_sub(window.left_column).filter(|&cell| cell < self.text_width(window))?;
        Some((row, self.gutter(window).width() + cell))
    }

    /// Like [`Editor::cell_in_window`] for the cursor, which always has a cell.
    pub fn cursor_cell(&self, window: &Window) -> (usize, usize) {
        let (row, col) = self.cell_in_window(window, window.cursor).unwrap_or((0, self.gutter(window).width()));
        let columns =
            self.line_layout(window).columns_of(&self.buffer_of(window).line(window.cursor.line), window.cursor.col);
        let offset =
            if window.closed_fold(window.cursor.line).is_some() { 0 } else { self.cursor_offset(window, &columns) };
        (row, (col + offset).min(window.rect.width.saturating_sub(1)))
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
                let hit = layout
                    .place(&text, 0)
                    .find(|placed| (placed.row, placed.cell + placed.width) > (row.min(rows - 1), cell));
                return Pos::new(line, hit.map_or(text.len(), |placed| placed.bytes.start));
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
