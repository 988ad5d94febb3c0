//! Choosing the top of a window so that it shows the cursor.

use super::Anchor;
use super::viewport::{Band, Bottom, Top, Viewport};
use crate::options::opt;

/// How to put the cursor's line in the middle.
#[derive(Clone, Copy, Default)]
struct Centering {
    /// The rows after the end of the text count as if they were lines.
    pads_end: bool,
    /// An odd row goes above the cursor.
    leans_down: bool,
}

impl Viewport<'_> {
    pub fn follow_cursor(&mut self) {
        if self.window.rect.height == 0 {
            self.top = self.band(self.cursor, 0).into();
            return;
        }
        self.make_room();
        self.check_after_centering();
    }

    /// Centering takes no notice of the margins.
    fn check_after_centering(&mut self) {
        for _ in 0..2 {
            if self.margin > 0 && std::mem::take(&mut self.was_centered) {
                self.make_room();
            }
        }
    }

    fn make_room(&mut self) {
        let is_near_end = self.pads_margin() && self.window.cursor.line + self.margin > self.last;
        let at_end = Centering { pads_end: is_near_end, leans_down: is_near_end };
        if self.make_room_above(at_end) {
            return;
        }
        let bottom = self.bottom();
        if is_near_end {
            self.center(at_end);
        } else if self.lacks_room_below(&bottom) {
            let wanted = bottom.below.saturating_sub(self.margin);
            let shown = self.window.lines_up(self.cursor).take_while(|&line| self.window.fold_end(line) >= wanted);
            let beyond_start = if self.has_folds() { 1 } else { usize::MAX };
            let beyond_start = (self.margin + 1).saturating_sub(bottom.below).min(beyond_start);
            if shown.take(self.height + 2).count() + beyond_start > self.height + 1 {
                self.center(Centering::default());
            } else {
                self.scroll_down_to_cursor(self.least_jump(), &bottom);
            }
        }
        // A cursor in the top line is never pushed out by the virtual lines above it.
        if self.top.fill > 0 && self.top.line == self.cursor {
            self.top.fill = self.top.fill.min(self.height - self.cursor_band().rows);
        }
    }

    pub fn keep_margin_above(&mut self) {
        self.make_room_above(Centering::default());
    }

    /// Tells whether the cursor was so far up that it has gone to the middle.
    fn make_room_above(&mut self, how: Centering) -> bool {
        if !self.lacks_room_above() {
            return false;
        }
        let far = (self.height / 2).saturating_sub(1).max(2);
        let wanted = (self.top.line + self.margin - 1).min(if self.has_folds() { self.last } else { usize::MAX });
        let is_far = self.window.lines_down(self.cursor, wanted).take(far).count() >= far;
        if is_far {
            self.center(how)
        } else {
            self.scroll_up_to_cursor(self.least_jump(), false)
        }
        is_far
    }

    pub fn anchor_cursor(&mut self, anchor: Anchor) {
        match anchor {
            Anchor::Top => self.scroll_up_to_cursor(0, true),
            Anchor::Middle => self.center(Centering { pads_end: true, leans_down: false }),
            Anchor::Bottom => {
                self.top = self.top_above_cursor(self.height, self.rows_of(self.cursor, usize::MAX));
                self.scroll_down_to_cursor(0, &self.bottom());
            }
        }
        if anchor != Anchor::Middle || self.bottom().below <= self.last {
            self.check_after_centering();
        }
    }

    fn has_folds(&self) -> bool {
        !self.window.closed_folds.is_empty()
    }

    /// 'scrolljump'
    fn least_jump(&self) -> usize {
        match self.ed.number(opt::scrolljump) {
            percent @ ..0 => self.height * percent.unsigned_abs() as usize / 100,
            rows => rows as usize,
        }
    }

    fn cursor_band(&self) -> Band {
        let band = self.band(self.cursor, 0);
        Band { rows: (band.rows + usize::from(self.cursor_hangs_below())).min(self.height), ..band }
    }

    /// Whether typing has just filled the last row of a line, so that the cursor stands on the row after it.
    fn cursor_hangs_below(&self) -> bool {
        let Some(width) = self.layout.wrap.filter(|_| self.ed.mode.is_inserting()) else { return false };
        let text = self.ed.buffer_of(self.window).line(self.cursor);
        self.window.cursor.col == text.len() && self.layout.virtual_width(&text) == self.layout.rows(&text) * width
    }

    fn is_above_top(&self, band: &Band) -> bool {
        band.line < self.top.line || band.line == self.top.line && band.fill > self.top.fill
    }

    /// Whether the rows of `bands` add up to the margin.
    fn fill_margin(&self, start: usize, bands: impl Iterator<Item = Band>) -> bool {
        let sums = bands.scan(start, |sum, band| {
            *sum += band.rows;
            Some(*sum)
        });
        [start].into_iter().chain(sums).any(|sum| sum >= self.margin)
    }

    fn lacks_room_above(&self) -> bool {
        if (self.top.line, self.top.skipped) == (1, 0) {
            return false;
        }
        let shown =
            self.above(Band { line: self.cursor, fill: 0, rows: 0 }).take_while(|band| !self.is_above_top(band));
        let is_hidden = || {
            let width = self.layout.wrap.unwrap_or(0);
            self.ed.cursor_column(self.window) < self.top.skipped * width + self.hidden_by_marker()
        };
        self.cursor < self.top.line
            || !self.fill_margin(0, shown)
            || self.cursor == self.top.line && self.top.skipped > 0 && is_hidden()
    }

    /// Under 'smoothscroll' it is enough that the cursor's own row shows, where 'display' shows part of a line.
    fn shows_cursor_in_cut_line(&self, bottom: &Bottom) -> bool {
        let Some(width) = self.layout.wrap.filter(|_| self.window.scrolls_by_rows()) else { return false };
        let row = || self.fills(self.cursor) + self.ed.cursor_column(self.window) / width;
        self.cursor == bottom.below
            && self.ed.option_has(opt::display, "lastline")
            && row() + self.margin < bottom.spare_rows
    }

    fn lacks_room_below(&self, bottom: &Bottom) -> bool {
        if self.cursor >= bottom.below {
            return !self.shows_cursor_in_cut_line(bottom);
        }
        let shown =
            self.below(Band { line: self.cursor, fill: 0, rows: 0 }).take_while(|band| band.line < bottom.below);
        let is_last_shown = self.window.fold_end(self.cursor) + 1 == bottom.below;
        bottom.below <= self.last && !self.fill_margin(bottom.spare_rows, shown)
            || is_last_shown && bottom.spare_rows == 0 && self.cursor_hangs_below()
    }

    /// Puts the cursor just below the margin, or lower if that would scroll fewer than `least` rows.
    /// Unless it `may_go_down`, a top that is already higher stays.
    fn scroll_up_to_cursor(&mut self, least: usize, may_go_down: bool) {
        let cursor = self.cursor_band();
        let (mut top, mut rows_above, mut used) = (cursor, 0, cursor.rows);
        let mut scrolled = if self.is_above_top(&cursor) { cursor.rows } else { 0 };
        let mut below = self.below(cursor).filter(|band| self.window.fold_end(band.line) < self.last);
        for band in self.above(cursor) {
            scrolled += if self.is_above_top(&band) { band.rows } else { 0 };
            if rows_above >= self.margin && (!self.is_above_top(&top) || scrolled > least) {
                break;
            }
            rows_above += band.rows;
            used += band.rows + below.next().filter(|_| rows_above <= self.margin).map_or(0, |band| band.rows);
            if used > self.height {
                break;
            }
            top = band;
        }
        drop(below);
        if used > self.height {
            return self.center(Centering::default());
        }
        let (is_higher, width) = (self.is_above_top(&top), self.layout.wrap.unwrap_or(0));
        if is_higher || may_go_down && (top.line, top.fill) != (self.top.line, self.top.fill) {
            self.top = top.into();
        } else if self.top.line == self.cursor && self.top.skipped * width >= self.ed.cursor_column(self.window) {
            self.top.skipped = 0;
        }
    }

    /// Scrolls until the cursor and the margin below it are shown, and by at least `least` rows.
    /// The cursor goes to the middle where it would get no further down anyway.
    fn scroll_down_to_cursor(&mut self, least: usize, bottom: &Bottom) {
        let cursor = self.cursor_band();
        let rows_to_show = |band: &Band| match band.line.cmp(&bottom.below) {
            std::cmp::Ordering::Less => 0,
            std::cmp::Ordering::Equal if band.fill == 0 => band.rows as isize - bottom.spare_rows as isize,
            _ => band.rows as isize,
        };
        let hangs = cursor.line < bottom.below && bottom.spare_rows == 0 && self.cursor_hangs_below();
        let (mut needed, mut used, mut rows_below) = (rows_to_show(&cursor) + isize::from(hangs), cursor.rows, 0);
        let (mut below, mut highest) = (self.below(cursor).peekable(), cursor);
        for band in self.above(cursor) {
            let is_enough = (needed <= 0 || needed >= least as isize) && rows_below >= self.margin;
            let reaches_shown =
                highest.line < bottom.below || highest.line == bottom.below && highest.fill == self.fills(highest.line);
            if reaches_shown && (is_enough || below.peek().is_none()) {
                break;
            }
            let next = below.next();
            (highest, used) = (band, used + band.rows + next.map_or(0, |next| next.rows));
            if used > self.height {
                break;
            }
            needed += rows_to_show(&band);
            if let Some(next) = next.filter(|_| rows_below < self.margin || needed < least as isize) {
                (rows_below, needed) = (rows_below + next.rows, needed + rows_to_show(&next));
            }
        }
        drop(below);
        let needed = match needed {
            _ if used > self.height && (needed > 0 || self.cursor >= bottom.below) => None,
            ..=0 => return,
            needed => Some(needed as usize),
        };
        let steps = needed.map_or(Some(used), |needed| self.bands_holding(needed, bottom.below));
        match steps.filter(|&steps| steps < self.height || steps <= least && needed.is_some()) {
            Some(_) if self.window.scrolls_by_rows() => self.scroll(true, needed.unwrap_or(0), true),
            Some(steps) => self.scroll(true, steps, false),
            None => self.center(Centering { pads_end: false, leans_down: true }),
        }
        if self.top.line > self.cursor {
            self.top = cursor.into();
        }
    }

    /// How many bands from the top on it takes to make `rows` rows, unless they go beyond line `end`.
    fn bands_holding(&self, rows: usize, end: usize) -> Option<usize> {
        let (first, mut sum) = (self.band(self.top.line, self.top.fill), 0);
        let mut bands = [first].into_iter().chain(self.below(first)).take_while(|band| band.line <= end);
        let last = bands.position(|band| {
            sum += band.rows;
            sum >= rows
        });
        last.map(|index| index + 1)
    }

    /// The highest top from which the cursor's line, taken as `own` rows, ends within `room` rows.
    fn top_above_cursor(&self, room: usize, own: usize) -> Top {
        let is_smooth = self.window.scrolls_by_rows();
        let mut top = Top { line: self.cursor, fill: 0, skipped: if is_smooth { own.saturating_sub(room) } else { 0 } };
        let mut left = room.saturating_sub(own);
        for band in self.above(self.cursor_band()) {
            let rows = if band.fill > 0 { 1 } else { self.rows_of(band.line, usize::MAX) };
            if rows > left {
                return if is_smooth && left > 0 { Top { skipped: rows - left, ..band.into() } } else { top };
            }
            (top, left) = (band.into(), left - rows);
        }
        top
    }

    fn center(&mut self, how: Centering) {
        let cursor = self.cursor_band();
        self.was_centered = true;
        self.top = match self.window.scrolls_by_rows() {
            true if how.pads_end => self.top_above_cursor((self.height - cursor.rows) / 2, 0),
            true => self.smooth_center(cursor),
            false => self.whole_center(cursor, how).into(),
        };
    }

    /// The side that has fewer rows gets the next band, for as long as there is room.
    fn whole_center(&self, cursor: Band, how: Centering) -> Band {
        let (mut above, mut below) = (self.above(cursor), self.below(cursor));
        let (mut top, mut used, mut rows_above, mut rows_below) = (cursor, cursor.rows, 0, 0);
        while used <= self.height {
            if rows_below < rows_above + usize::from(!how.leans_down) {
                let rows = below.next().map(|band| band.rows);
                (rows_below, used) = (rows_below + rows.unwrap_or(1), used + rows.unwrap_or(how.pads_end.into()));
            } else if let Some(band) = above.next().filter(|band| used + band.rows <= self.height) {
                (top, rows_above, used) = (band, rows_above + band.rows, used + band.rows);
            } else {
                break;
            }
        }
        top
    }

    /// As many bands on each side, of which the top one may be cut.
    fn smooth_center(&self, cursor: Band) -> Top {
        let (mut below, mut top, mut used) = (self.below(cursor), Top::from(cursor), cursor.rows);
        for band in self.above(cursor) {
            let rows = if band.fill > 0 { 1 } else { self.rows_of(band.line, usize::MAX) };
            used += rows + below.next().map_or(0, |band| band.rows);
            match used.saturating_sub(self.height) {
                0 => top = band.into(),
                skipped if skipped < rows => return Top { skipped, ..band.into() },
                _ => break,
            }
        }
        top
    }

    /// Scrolls within the top line, where that has the cursor and is taller than the window or partly scrolled out.
    pub fn follow_cursor_in_line(&mut self) {
        let is_smooth = self.window.scrolls_by_rows();
        let (Some(width), true) = (self.layout.wrap, self.cursor == self.top.line) else {
            self.top.skipped *= usize::from(is_smooth);
            return;
        };
        let is_tall =
            self.text_rows(self.cursor, self.height + 1) + usize::from(self.cursor_hangs_below()) > self.height;
        if !is_tall && (self.top.skipped == 0 || !is_smooth) {
            self.top.skipped = 0;
            return;
        }
        let column = self.ed.cursor_column(self.window);
        let row = column / width;
        let last_row = (self.text_rows(self.cursor, row + self.margin.max(self.height) + 1) - 1).max(row);
        let hidden = if is_smooth { self.hidden_by_marker() } else { 0 };
        let most = (column.saturating_sub(hidden) / width).saturating_sub(self.margin);
        let least = ((row + self.margin).min(last_row) + 1).saturating_sub(self.height);
        self.top.skipped = match is_tall && (least > most || self.height <= 2 * self.margin) {
            true => row.saturating_sub(self.height / 2).min((last_row + 1).saturating_sub(self.height)),
            false => self.top.skipped.min(most).max(least),
        };
        self.top.fill *= usize::from(self.top.skipped == 0);
    }
}
