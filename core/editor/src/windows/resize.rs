//! What a window shows after its height has changed, and trading rows with the command line.

use super::layout::Axis;
use super::{Rect, WindowId};
use crate::options::opt;
use crate::{Editor, Result};
use tenon_text::Pos;

/// Where 'splitkeep' took the cursor from, and where it put it. It goes back once there is room again.
#[derive(Clone, Copy, Default)]
pub(super) struct DisplacedCursor(Pos, Pos);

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
        self.fit_layout();
        Ok(())
    }

    /// 'splitkeep': either the cursor keeps its share of the height, or the text stays and the cursor goes with the window.
    pub(super) fn follow_resize(&mut self, id: WindowId, old: Rect) {
        let (keeps, Ok(window)) = (self.string(opt::splitkeep), self.window(id)) else { return };
        let (last, height) = (self.buffer_of(window).line_count(), window.rect.height);
        let fits = last <= height && window.top_line == 1 && keeps == "cursor";
        if old.height == 0 || height == 0 || fits || window.options.flag(opt::scrollbind) {
            return;
        }
        let (layout, above) = (
            self.line_layout(window),
            window.lines_down(window.top_line, window.fold_start(window.cursor.line).saturating_sub(1)),
        );
        let row =
            above.take(old.height).map(|line| self.line_rows(window, &layout, line)).sum::<usize>().min(old.height - 1);
        let top = match (keeps.as_bytes(), window.rect.row.checked_sub(old.row)) {
            (b"cursor", _) => self.top_line_for(window, window.cursor.line, (2 * row + 1) * height / (2 * old.height)),
            (b"screen", Some(down)) => self.row_below(window, self.top_row(window), down).line,
            (b"screen", None) => self.row_above(window, self.top_row(window), old.row - window.rect.row).line,
            _ => window.top_line,
        };
        let Ok(window) = self.window_mut(id) else { return };
        if std::mem::replace(&mut window.top_line, top) != top {
            window.skipped_rows = 0;
        }
        if keeps != "cursor" {
            self.bring_cursor_into_view(id);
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
