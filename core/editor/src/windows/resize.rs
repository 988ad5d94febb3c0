//! What a window shows after its height has changed, and trading rows with the command line.

use super::layout::Axis;
use super::{Rect, WindowId};
use crate::options::opt;
use crate::{Editor, Result};
use tenon_text::Pos;

/// Where 'splitkeep' took the cursor from, and where it put it. It goes back once there is room again.
#[derive(Clone, Copy, Default)]
pub(super) struct DisplacedCursor(Pos, Pos);

/// How far down its window the cursor is, as a row and a height. It outlasts resizing, for as long as the cursor is
/// in the row that the last one gave it, so that rounding does not add up.
#[derive(Clone, Copy, Default)]
pub(super) struct CursorShare {
    row: usize,
    height: usize,
    given_row: usize,
}

impl CursorShare {
    pub(super) const UNKNOWN: CursorShare = CursorShare { row: 0, height: 1, given_row: usize::MAX };
}

/// How many rows of 'cmdheight' a resized window has given to the command line.
#[derive(Default)]
pub(crate) struct SpareCommandRows(pub usize);

impl Editor {
    /// `:resize`. A window with none above or below it trades rows with the command line.
    pub fn set_window_height(&mut self, id: WindowId, height: usize) -> Result<()> {
        let window = self.window(id)?;
        let (old, layout) = (window.height(), &self.tabs.get(window.tab)?.layout);
        if window.float.is_some() || layout.span_through(id, Axis::Height) > 1 {
            return self.resize_window(id, Axis::Height, height);
        }
        let (rows, spare) = (self.size(opt::cmdheight), self.state::<SpareCommandRows>().0);
        let least = rows.saturating_sub(spare);
        let wanted = (rows + old).saturating_sub(height.max(1)).min(self.rows_to_spare()).max(least);
        self.state::<SpareCommandRows>().0 = wanted - least;
        self.options.global.store(opt::cmdheight, wanted);
        if wanted != rows {
            self.clear_messages();
        }
        self.fit_layout();
        Ok(())
    }

    /// 'splitkeep': either the cursor keeps its share of the height, or the text stays and the cursor goes with the window.
    pub(super) fn follow_resize(&mut self, id: WindowId, old: Rect, cursor_row: usize) {
        let (keeps, Ok(window)) = (self.string(opt::splitkeep), self.window(id)) else { return };
        let is_bound = window.options.flag(opt::scrollbind) && (id != self.win().id || keeps != "cursor");
        if old.height == 0 && window.states.get::<CursorShare>().is_none() || is_bound {
            return;
        }
        if keeps == "cursor" {
            return self
                .keep_cursor_share(id, CursorShare { row: cursor_row, height: old.height, ..CursorShare::default() });
        }
        let top = match (keeps.as_bytes(), window.rect.row.checked_sub(old.row)) {
            _ if window.rect.height == 0 || window.tab != self.tab().id => return,
            (b"screen", Some(down)) => self.row_below(window, self.top_row(window), down).line,
            (b"screen", None) => self.row_above(window, self.top_row(window), old.row - window.rect.row).line,
            _ => window.top_line,
        };
        // It never scrolls further than puts the last line at the bottom.
        let has_moved = keeps == "screen" && window.rect.row != old.row;
        let top =
            if has_moved { top.min(self.top_line_ending(window, self.buffer_of(window).line_count())) } else { top };
        let Ok(window) = self.window_mut(id) else { return };
        if std::mem::replace(&mut window.top_line, top) != top {
            window.skipped_rows = 0;
        }
        self.bring_cursor_into_view(id);
        self.settle_view(id);
    }

    fn keep_cursor_share(&mut self, id: WindowId, now: CursorShare) {
        let Ok(window) = self.window(id) else { return };
        let earlier = window.states.get::<CursorShare>().filter(|own| own.given_row == now.row || now.height <= 1);
        let (share, height, line) = (earlier.copied().unwrap_or(now), window.rect.height, window.cursor.line);
        let is_new = window.states.get::<CursorShare>().is_none();
        let shows_all = self.buffer_of(window).line_count() <= height && window.top_line == 1;
        let top = if shows_all || height == 0 {
            window.top_line
        } else {
            let row = ((2 * share.row + 1) * height - 1) / (2 * share.height.max(1));
            let own = self.text_rows(window, self.buffer_of(window), &self.line_layout(window), line, height);
            self.top_line_for(window, line, row.saturating_sub(self.cursor_row(window).row).min(height - own))
        };
        if let Ok(window) = self.window_mut(id) {
            let keeps_rows = top == window.top_line && window.scrolls_by_rows();
            (window.top_line, window.skipped_rows) = (top, if keeps_rows { window.skipped_rows } else { 0 });
        }
        self.settle_view_until_entered(id);
        let given_row = self.window(id).map_or(0, |window| self.cursor_cell(window).0);
        if let Ok(window) = self.window_mut(id) {
            let given_row = if is_new { usize::MAX } else { given_row };
            *window.state() = CursorShare { given_row, ..share };
        }
    }

    fn bring_cursor_into_view(&mut self, id: WindowId) {
        let Ok(window) = self.window_mut(id) else { return };
        let displaced = window.states.remove::<DisplacedCursor>().filter(|displaced| displaced.1 == window.cursor);
        let own = displaced.map_or(window.cursor, |displaced| displaced.0);
        window.cursor = own;
        let Ok(window) = self.window(id) else { return };
        let (top, cursor, margin) = (self.top_row(window), self.cursor_row(window), self.scroll_margin(window));
        let first = if (top.line, top.row) == (1, 0) { 0 } else { margin };
        let shows_end = self.bottom_line(window) == self.buffer_of(window).line_count();
        let last = window.rect.height - 1 - if shows_end { 0 } else { margin };
        let row = match cursor {
            _ if cursor < self.row_below(window, top, first) => first,
            _ if cursor > self.row_below(window, top, last) => last,
            _ => return,
        };
        let moved = match self.pos_at_cell(window, row, 0) {
            pos if window.scrolls_by_rows() => pos,
            pos => Pos::new(pos.line.min(self.bottom_line(window)), 0),
        };
        if id == self.win().id {
            self.push_jump();
        }
        if let Ok(window) = self.window_mut(id) {
            (window.cursor, *window.state()) = (moved, DisplacedCursor(own, moved));
        }
    }
}
