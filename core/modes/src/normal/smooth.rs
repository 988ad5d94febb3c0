//! Scrolling by screen rows, under 'smoothscroll'.

use tenon_editor::windows::Row;

use super::screen::col_in_row;
use crate::prelude::*;

fn away(ed: &Editor, from: Row, direction: Direction, count: usize) -> Row {
    if direction.is_forward() { ed.row_below(ed.win(), from, count) } else { ed.row_above(ed.win(), from, count) }
}

/// Shows the text from `top`, with the cursor as near to `wanted` as it can be without scrolling again.
fn show(ed: &mut Editor, top: Row, wanted: Row) {
    let window = ed.win();
    let (margin, height) = (ed.scroll_margin(window), window.rect.height.max(1));
    let first = if top == (Row { line: 1, row: 0 }) { top } else { away(ed, top, Forward, margin) };
    let bottom = away(ed, top, Forward, height - 1);
    let mut last =
        if bottom == ed.last_row_of(window, ed.line_count()) { bottom } else { away(ed, bottom, Backward, margin) };
    let line_end = ed.last_row_of(window, last.line);
    if line_end > bottom && line_end.row < height && last.line > 1 {
        last = ed.last_row_of(window, last.line - 1);
    }
    let reached = wanted.min(last).max(first);
    if reached != ed.cursor_row(window) {
        let (row, cell) = (
            reached.row.saturating_sub(ed.virtual_rows(window, reached.line)[0]),
            ed.wanted_column() % ed.text_width(window),
        );
        ed.set_cursor(Pos::new(reached.line, col_in_row(ed, reached.line, row, cell)));
    }
    let window = ed.win_mut();
    (window.top_line, window.skipped_rows) = (top.line, top.row);
}

/// CTRL-E and CTRL-Y
pub fn by_rows(ed: &mut Editor, direction: Direction, count: usize) {
    show(ed, away(ed, ed.top_row(ed.win()), direction, count), ed.cursor_row(ed.win()));
}

/// CTRL-D and CTRL-U: the cursor moves as far as the text, and on when that has reached its end.
pub fn with_cursor(ed: &mut Editor, direction: Direction, count: usize) -> Result<()> {
    let window = ed.win();
    let (top, cursor) = (ed.top_row(window), ed.cursor_row(window));
    let lowest = away(ed, ed.last_row_of(window, ed.line_count()), Backward, window.rect.height.saturating_sub(1));
    let wanted = away(ed, cursor, direction, count);
    ensure(wanted != cursor)?;
    show(ed, away(ed, top, direction, count).min(lowest.max(top)), wanted);
    Ok(())
}

/// CTRL-F and CTRL-B, for a page of `rows`.
pub fn by_page(ed: &mut Editor, direction: Direction, rows: usize) -> Result<()> {
    let (old, end) = (ed.top_row(ed.win()), ed.last_row_of(ed.win(), ed.line_count()));
    let top = away(ed, old, direction, rows);
    ensure(top != old)?;
    show(ed, top, if direction.is_forward() { top } else { end });
    Ok(())
}
