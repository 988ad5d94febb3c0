//! A window's text as a stack of bands, and the part of that stack which it shows.

use crate::options::opt;
use crate::windows::{LineLayout, Window};
use crate::{Buffer, Editor};
use std::iter::successors;
use std::ops::Range;

/// What scrolls as one: a line with the virtual lines below it, a closed fold, or one virtual line above a line.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub line: usize,
    /// 0 for the text, and from 1 upward for the virtual lines above it.
    pub fill: usize,
    /// No more than the window has.
    pub rows: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Top {
    pub line: usize,
    /// The virtual lines that show above it.
    pub fill: usize,
    /// The rows of it that are scrolled out.
    pub skipped: usize,
}

impl From<Band> for Top {
    fn from(band: Band) -> Top {
        Top { line: band.line, fill: band.fill, skipped: 0 }
    }
}

pub struct Bottom {
    /// The first line that is not shown whole.
    pub below: usize,
    /// The rows that no whole line takes.
    pub spare_rows: usize,
}

pub struct Viewport<'a> {
    pub ed: &'a Editor,
    pub window: &'a Window,
    buffer: &'a Buffer,
    pub layout: LineLayout,
    pub last: usize,
    pub height: usize,
    /// 'scrolloff'
    pub margin: usize,
    /// The cursor's line, or the first of its closed fold.
    pub cursor: usize,
    pub top: Top,
    pub was_centered: bool,
}

impl<'a> Viewport<'a> {
    pub fn of(ed: &'a Editor, window: &'a Window) -> Viewport<'a> {
        let buffer = ed.buffer_of(window);
        let last = buffer.line_count();
        let line = window.fold_start(window.top_line.clamp(1, last));
        let mut view = Viewport {
            ed,
            window,
            buffer,
            layout: ed.line_layout(window),
            last,
            height: window.rect.height.max(1),
            margin: ed.setting_for(opt::scrolloff, window, buffer).number().clamp(0, i32::MAX.into()) as usize,
            cursor: window.fold_start(window.cursor.line.clamp(1, last)),
            top: Top { line, fill: ed.virtual_rows(window, line)[0], skipped: 0 },
            was_centered: false,
        };
        if window.skipped_rows > 0 {
            view.top.skipped = view.text_rows(line, window.skipped_rows + 1).saturating_sub(1);
        }
        view
    }

    /// The top for the window to keep. Virtual lines that are added later show too, unless some are scrolled out.
    pub fn result(&self) -> Top {
        let shows_all =
            self.top.skipped == 0 && self.top.fill >= self.ed.all_virtual_rows(self.window, self.top.line)[0];
        Top { fill: if shows_all { usize::MAX } else { self.top.fill }, ..self.top }
    }

    #[inline]
    pub fn text_rows(&self, line: usize, most: usize) -> usize {
        self.ed.text_rows(self.window, self.buffer, &self.layout, line, most)
    }

    /// The virtual lines above a line that scrolling stops at. The line itself must stay in sight.
    #[inline]
    pub fn fills(&self, line: usize) -> usize {
        if !self.buffer.extmarks.takes_room_at(line) {
            return 0;
        }
        self.ed.all_virtual_rows(self.window, line)[0].min(self.height - 1)
    }

    /// The rows of a line and of the virtual lines below it, up to `most`.
    #[inline]
    pub fn rows_of(&self, line: usize, most: usize) -> usize {
        if !self.buffer.extmarks.takes_room_at(line) {
            return self.text_rows(line, most).min(most);
        }
        let below = self.ed.all_virtual_rows(self.window, line)[1];
        (self.text_rows(line, most) + if self.has_filler_below(line) { 0 } else { below }).min(most)
    }

    /// The filler lines at the end of a diff can be scrolled to, but need not show with the last line.
    fn has_filler_below(&self, line: usize) -> bool {
        line == self.last && self.window.options.flag(opt::diff)
    }

    pub fn band(&self, line: usize, fill: usize) -> Band {
        Band { line, fill, rows: if fill > 0 { 1 } else { self.rows_of(line, self.height) } }
    }

    /// The bands above `band`, the nearest first.
    pub fn above(&self, band: Band) -> impl Iterator<Item = Band> {
        let mut reached = band;
        std::iter::from_fn(move || {
            reached = match reached {
                Band { line, fill, .. } if fill < self.fills(line) => self.band(line, fill + 1),
                Band { line: 1, .. } => return None,
                Band { line, .. } => self.band(self.window.fold_start(line - 1), 0),
            };
            Some(reached)
        })
    }

    pub fn below(&self, band: Band) -> impl Iterator<Item = Band> {
        let mut reached = band;
        std::iter::from_fn(move || {
            reached = match self.window.fold_end(reached.line) + 1 {
                _ if reached.fill > 0 => self.band(reached.line, reached.fill - 1),
                next if next > self.last => return None,
                next => self.band(next, self.fills(next)),
            };
            Some(reached)
        })
    }

    /// Each line from the top on, with the rows that are shown of it and of its virtual lines.
    fn shown_lines(&self, most: usize) -> impl Iterator<Item = (usize, usize)> {
        let Top { line: top, fill, skipped } = self.top;
        self.window.lines_down(top, self.last).map(move |line| match line == top {
            true => (line, (fill + self.rows_of(line, most + skipped) - skipped).min(most)),
            false => (line, self.fills(line) + self.rows_of(line, most)),
        })
    }

    pub fn bottom(&self) -> Bottom {
        let is_top_whole = self.top.fill == 0 && self.top.skipped == 0;
        match self.ed.plain_measurer(self.window, &self.layout).filter(|_| is_top_whole) {
            Some(mut measurer) => {
                self.bottom_of((self.top.line..self.last + 1).map(|line| (line, measurer.rows(line, self.height))))
            }
            None => self.bottom_of(self.shown_lines(self.height)),
        }
    }

    #[inline]
    fn bottom_of(&self, lines: impl Iterator<Item = (usize, usize)>) -> Bottom {
        let mut spare_rows = self.height;
        for (line, rows) in lines {
            if rows > spare_rows {
                return Bottom { below: line, spare_rows };
            }
            spare_rows -= rows;
        }
        Bottom { below: self.last + 1, spare_rows }
    }

    pub fn shows_cursor(&self) -> bool {
        (self.top.line..self.bottom().below).contains(&self.cursor)
    }

    pub fn middle_line(&self) -> usize {
        let Bottom { below, spare_rows } = self.bottom();
        let (half, mut used) = ((self.height - spare_rows).div_ceil(2), 0);
        let middle = self.shown_lines(self.height).find(|&(line, rows)| {
            used += rows + if line == self.top.line { self.top.skipped } else { 0 };
            used >= half
        });
        middle.map_or(self.last, |(line, _)| line).min(below - 1)
    }

    pub fn rows_below(&self, most: usize) -> usize {
        let (wanted, mut used) = (self.height + most, 0);
        for (_, rows) in self.shown_lines(wanted) {
            used += rows;
            if used >= wanted {
                return most;
            }
        }
        let filler =
            if self.has_filler_below(self.last) { self.ed.all_virtual_rows(self.window, self.last)[1] } else { 0 };
        (used + filler).saturating_sub(self.height).min(most)
    }

    pub fn scroll(&mut self, is_forward: bool, steps: usize, by_rows: bool) {
        let is_plain = self.window.closed_folds.is_empty() && !self.ed.buffer_of(self.window).extmarks.takes_room();
        let by_rows = by_rows && self.layout.wrap.is_some();
        if is_plain && !by_rows {
            let line =
                if is_forward { self.top.line.saturating_add(steps) } else { self.top.line.saturating_sub(steps) };
            self.top = Top { line: line.clamp(1, self.last), fill: 0, skipped: 0 };
            return;
        }
        let (mut top, mut left) = (self.top, steps);
        let last_row = |top: Top| match by_rows && top.fill == 0 {
            true => self.text_rows(top.line, usize::MAX).saturating_sub(1),
            false => 0,
        };
        while left > 0 {
            let within = left.min(if is_forward { last_row(top).saturating_sub(top.skipped) } else { top.skipped });
            (top.skipped, left) = (if is_forward { top.skipped + within } else { top.skipped - within }, left - within);
            let band = Band { line: top.line, fill: top.fill, rows: 0 };
            let next = if is_forward { self.below(band).next() } else { self.above(band).next() };
            let Some(next) = next.filter(|_| left > 0).map(Top::from) else { break };
            (top, left) = (Top { skipped: if is_forward { 0 } else { last_row(next) }, ..next }, left - 1);
        }
        self.top = top;
    }

    /// Two lines of one page show on the next too, or fewer where they are so tall that it would hardly move.
    pub fn page_rows(&self, is_forward: bool) -> usize {
        let (below, room) = (self.bottom().below, self.height.saturating_sub(2));
        // The first band beyond the edge, and the three that are nearest to it inside.
        let rows: Vec<usize> = if is_forward && below <= self.last {
            let first = self.band(below, self.fills(below));
            [first].into_iter().chain(self.above(first)).take(4).map(|band| band.rows).collect()
        } else if let Some(first) = self.above(self.band(self.top.line, self.top.fill)).next().filter(|_| !is_forward) {
            [first].into_iter().chain(self.below(first)).take(4).map(|band| band.rows).collect()
        } else {
            Vec::new()
        };
        let fit = |bands: Range<usize>| rows.get(bands).is_some_and(|rows| rows.iter().sum::<usize>() <= room);
        let overlap = match fit(0..2) && fit(1..3) {
            true if fit(0..3) && fit(1..4) => 2,
            true => 1,
            false => 0,
        };
        self.height - overlap
    }

    /// Whether 'scrolloffpad' keeps the margin below the cursor even where the text has ended.
    pub fn pads_margin(&self) -> bool {
        self.margin > 0
            && self.ed.setting_for(opt::scrolloffpad, self.window, self.ed.buffer_of(self.window)).number() > 0
    }

    pub fn within_margins(&self, line: usize) -> usize {
        let below = self.bottom().below;
        let (shows_start, shows_end) = (self.top.line == 1, below > self.last);
        let wanted_above = match (shows_start, shows_end) {
            (true, _) => 0,
            (false, true) => self.margin.min((self.height - 1) / 2),
            (false, false) => self.margin,
        };
        let wanted_below = match (shows_start, shows_end && !self.pads_margin()) {
            (_, true) => 0,
            (true, false) => self.margin.min(self.height / 2),
            (false, false) => self.margin,
        };
        // Both edges close in, the one that has given up fewer rows first.
        let (mut first, mut last) = (self.top.line, below - 1);
        let (mut rows_above, mut rows_below) = (self.top.fill, 0);
        while (rows_above < wanted_above || rows_below < wanted_below) && first < last {
            if rows_below < wanted_below && (rows_below <= rows_above || rows_above >= wanted_above) {
                let start = self.window.fold_start(last);
                (rows_below, last) = (rows_below + self.fills(start) + self.band(start, 0).rows, start - 1);
            }
            if rows_above < wanted_above && (rows_above < rows_below || rows_below >= wanted_below) {
                let next = self.window.fold_end(first) + 1;
                (rows_above, first) = (rows_above + self.band(first, 0).rows + self.fills(next.min(self.last)), next);
            }
        }
        match line {
            _ if first >= last => {
                if last == 0 {
                    first
                } else {
                    last
                }
            }
            _ if line < first && !shows_start => first,
            _ if line > last && !shows_end => last,
            _ => line,
        }
    }

    /// The cells of the first row that the mark for skipped rows hides.
    pub fn hidden_by_marker(&self) -> usize {
        const MARKER_WIDTH: usize = "<<<".len();
        let setting = |id| self.ed.setting_for(id, self.window, self.ed.buffer_of(self.window)).string();
        let precedes = || !crate::windows::screen_chars::screen_chars(&setting(opt::listchars), "precedes").is_empty();
        match setting(opt::showbreak).as_bytes() {
            b"" | b"NONE" if self.window.options.flag(opt::list) && precedes() => 1,
            b"" | b"NONE" => MARKER_WIDTH.saturating_sub(self.ed.gutter(self.window).width()),
            _ => 0,
        }
    }

    pub fn free_columns(&self) -> Range<usize> {
        let (Top { line, skipped, .. }, width) = (self.top, self.layout.wrap.unwrap_or(1));
        let length = self.layout.virtual_width(&self.ed.buffer_of(self.window).line(line));
        let margin =
            if (line, skipped) == (1, 0) { 0 } else { (self.margin * width).min((self.height - 1) * width / 2) };
        // A short line keeps only as much of the margin as it has rows for.
        let lessened = successors(Some(margin), |margin| margin.checked_sub(width));
        let margin = lessened.take_while(|&own| own == margin || own + width > length).last().unwrap_or(0);
        let hidden = if margin == 0 && skipped > 0 { self.hidden_by_marker() } else { margin };
        skipped * width + hidden..((skipped + self.height) * width).saturating_sub(margin)
    }
}
