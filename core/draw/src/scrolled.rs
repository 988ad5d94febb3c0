//! What scrolling does to the screen as a whole: messages push the windows up, and a window that scrolls wipes them.

use crate::Grid;
use tenon_editor::windows::Rect;
use tenon_editor::{BufferId, Editor, Window, WindowId};

/// A window as it was last drawn.
#[derive(Clone, Copy)]
struct View {
    window: WindowId,
    buffer: BufferId,
    rect: Rect,
    top_line: usize,
    line_count: usize,
}

#[derive(Default)]
struct Views(Vec<View>);

impl View {
    fn of(ed: &Editor, window: &Window) -> View {
        let Window { id, buffer, rect, top_line, .. } = *window;
        View { window: id, buffer, rect, top_line, line_count: ed.buffer_of(window).line_count() }
    }

    /// Whether some of its text is still shown, in other rows.
    fn has_shifted(&self, ed: &Editor) -> bool {
        let Some(window) = ed.window(self.window).ok().filter(|own| (own.buffer, own.rect) == (self.buffer, self.rect))
        else {
            return false;
        };
        let (layout, height, new) = (ed.line_layout(window), window.rect.height, View::of(ed, window));
        let (first, end) = (self.top_line.min(new.top_line), self.top_line.max(new.top_line));
        let passed = window.lines_down(first, (end - 1).min(new.line_count)).take(height);
        let rows: usize = passed.map(|line| ed.line_rows(window, &layout, line)).sum();
        let most = if new.top_line < self.top_line { height.saturating_sub(2) } else { height };
        (1..most).contains(&rows) || new.line_count != self.line_count
    }
}

/// A message that has been read goes when the text that it stood under moves.
pub fn drop_stale_messages(ed: &mut Editor) {
    let windows = ed.tab().layout.windows().into_iter().filter_map(|id| ed.window(id).ok());
    let views = windows.map(|window| View::of(ed, window)).collect();
    let earlier = std::mem::replace(&mut ed.state::<Views>().0, views);
    let area = &ed.messages.area;
    let may_go = area.seen && !area.is_fresh && !area.rows.is_empty() && !ed.user_speaks_neovim();
    if may_go && earlier.iter().any(|view| view.has_shifted(ed)) {
        ed.clear_messages();
    }
}

/// Puts the rows of `source` into `grid`, `distance` rows higher.
pub fn push_up(grid: &mut Grid, source: &Grid, distance: usize) {
    (distance..source.rows).for_each(|row| grid.copy_row_to(source, row, row - distance));
    grid.cursor = (source.cursor.0.saturating_sub(distance), source.cursor.1);
}
