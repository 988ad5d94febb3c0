//! Where a window scrolls to: after its cursor has moved, and for the commands that scroll.

mod follow;
mod sideways;
mod viewport;

use super::{Window, WindowId};
use crate::options::opt;
use crate::{BufferId, Editor};
use tenon_text::Pos;
use viewport::{Top, Viewport};

/// Where in the window the cursor's line is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Top,
    Middle,
    Bottom,
}

/// What a window's top was last chosen for. While that holds the choice stands, even where 'scrolloff' cannot be met.
#[derive(Clone, Copy, Default, PartialEq)]
struct Settled {
    buffer: BufferId,
    cursor: Pos,
    top_line: usize,
    /// The text's tick, the height and width, 'scrolloff', 'scrolloffpad', and the number of closed folds.
    circumstances: [usize; 6],
}

impl Settled {
    fn of(view: &Viewport) -> Settled {
        let window = view.window;
        let tick = view.ed.buffer_of(window).changedtick();
        Settled {
            buffer: window.buffer,
            cursor: window.cursor,
            top_line: window.top_line,
            circumstances: [
                tick,
                view.height,
                view.layout.wrap.unwrap_or(0),
                view.margin,
                view.pads_margin().into(),
                window.closed_folds.len(),
            ],
        }
    }

    fn is_at(&self, window: &Window) -> bool {
        (self.buffer, self.cursor.line, self.top_line) == (window.buffer, window.cursor.line, window.top_line)
    }
}

impl Window {
    fn set_top(&mut self, top: Top) {
        (self.top_line, self.skipped_rows, self.top_fill) = (top.line, top.skipped, Some((top.line, top.fill)));
    }

    /// Has the next look at the cursor check 'scrolloff' anew.
    pub fn unsettle(&mut self) {
        self.states.remove::<Settled>();
    }
}

impl Editor {
    /// The last line that is shown whole: `line('w$')`.
    pub fn bottom_line(&self, window: &Window) -> usize {
        Viewport::of(self, window).bottom().below - 1
    }

    /// The line in the middle of those that are shown.
    pub fn middle_line(&self, window: &Window) -> usize {
        Viewport::of(self, window).middle_line()
    }

    /// Scrolls just enough to show the cursor with its margins; after a far jump, it goes to the middle.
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
        let mut view = Viewport::of(self, window);
        let (now, earlier) = (Settled::of(&view), window.states.get::<Settled>());
        let stands = earlier.is_some_and(|earlier| {
            let is_left_alone = id != self.win().id && window.cursor.line <= last;
            earlier.is_at(window)
                && (is_left_alone || earlier.circumstances == now.circumstances && view.shows_cursor())
        });
        if !stands {
            view.follow_cursor();
        }
        if !(stands && earlier.is_some_and(|earlier| earlier.cursor == window.cursor) && window.scrolls_by_rows()) {
            view.follow_cursor_in_line();
        }
        let (top, left_column) = (view.result(), self.left_column_for(window));
        if let Ok(window) = self.window_mut(id) {
            window.set_top(top);
            (window.cursor.line, window.left_column) = (window.cursor.line.clamp(1, last), left_column);
            *window.state() = Settled { cursor: window.cursor, top_line: top.line, ..now };
        }
    }

    /// Under 'smoothscroll', after the cursor has moved within the top line.
    pub fn follow_cursor_in_top_line(&mut self) {
        if self.win().scrolls_by_rows() {
            let mut view = Viewport::of(self, self.win());
            view.follow_cursor_in_line();
            let top = view.result();
            self.win_mut().set_top(top);
        }
    }

    /// Takes a window's top as it is for the right one, until its cursor goes to another line.
    pub fn settle_view(&mut self, id: WindowId) {
        let Ok(settled) = self.window(id).map(|window| Settled::of(&Viewport::of(self, window))) else { return };
        if let Ok(window) = self.window_mut(id) {
            *window.state() = settled;
        }
    }

    /// The same after resizing, for as long as it is not the current window. That one gets the margin above at once.
    pub(super) fn settle_view_until_entered(&mut self, id: WindowId) {
        if id == self.win().id && self.win().rect.height > 0 {
            let mut view = Viewport::of(self, self.win());
            view.keep_margin_above();
            let top = view.result();
            self.win_mut().set_top(top);
        }
        self.settle_view(id);
        if let Ok(window) = self.window_mut(id) {
            window.state::<Settled>().circumstances = Default::default();
        }
    }

    /// `zt`, `zz` and `zb`.
    pub fn scroll_cursor_to(&mut self, anchor: Anchor) {
        let mut view = Viewport::of(self, self.win());
        view.anchor_cursor(anchor);
        let top = view.result();
        self.win_mut().set_top(top);
        self.settle_view(self.win().id);
    }

    /// Moves the top of the current window, and not its cursor. A step is a line, or a screen row with `by_rows`.
    pub fn scroll_by(&mut self, is_forward: bool, steps: usize, by_rows: bool) {
        let mut view = Viewport::of(self, self.win());
        view.scroll(is_forward, steps, by_rows);
        let top = view.result();
        self.win_mut().set_top(top);
    }

    /// The line nearest to `line` that leaves 'scrolloff' rows on both sides, or as even a share as there is.
    pub fn within_margins(&self, line: usize) -> usize {
        Viewport::of(self, self.win()).within_margins(line)
    }

    /// How far CTRL-F or CTRL-B scrolls the current window, in rows.
    pub fn page_rows(&self, is_forward: bool) -> usize {
        Viewport::of(self, self.win()).page_rows(is_forward)
    }

    /// The rows of text below the current window, counted up to `most`.
    pub fn rows_below_window(&self, most: usize) -> usize {
        Viewport::of(self, self.win()).rows_below(most)
    }

    /// The cells of the current window's first row that `<<<` hides while rows of the top line are skipped.
    pub fn hidden_by_marker(&self) -> usize {
        Viewport::of(self, self.win()).hidden_by_marker()
    }

    /// Under 'smoothscroll', the virtual columns of the top line in which the cursor may stand.
    pub fn free_columns_of_top_line(&self) -> std::ops::Range<usize> {
        Viewport::of(self, self.win()).free_columns()
    }
}
