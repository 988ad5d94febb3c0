//! The ruler, in a status line or in the screen's last row.

use super::format::{Setting, repeated};
use super::items::{cursor_byte, scrolled};
use super::{Piece, evaluate_option, write_pieces};
use crate::Grid;
use std::ops::Range;
use tenon_editor::highlight::Style;
use tenon_editor::{Editor, Str, Window, WindowId, opt};

/// Where it starts in a line of `width` cells, of which it gets at most half.
pub fn start_within(ed: &Editor, width: usize) -> usize {
    width.saturating_sub(ed.screen_size().1 - ed.ruler_start().min(ed.screen_size().1)).max(width.div_ceil(2))
}

fn usual(ed: &Editor, window: &Window, width: usize, fill: &str) -> Str {
    let line = if ed.buffer_of(window).text().is_empty() { 0 } else { window.cursor.line };
    let [line, byte, column] =
        [line, cursor_byte(ed, window), ed.ruler_column(window) + 1].map(|own| Str::of_number(own as i64));
    let mut place = Str::concat(&[&line, b",", &byte]);
    if byte != column {
        place = Str::concat(&[&place, b"-", &column]);
    }
    let scrolled = scrolled(ed, window);
    match width.saturating_sub(place.len() + scrolled.len()) {
        0 => place,
        gap => Str::concat(&[&place, &repeated(fill, gap), &scrolled]),
    }
}

fn pieces(ed: &mut Editor, id: WindowId, width: usize, fill: &str) -> Vec<Piece> {
    if ed.string(opt::rulerformat).is_empty() {
        return ed
            .window(id)
            .map(|window| vec![Piece::new(usual(ed, window, width, fill), "", None)])
            .unwrap_or_default();
    }
    evaluate_option(ed, opt::rulerformat, "", id, Setting { is_ruler: true, ..Setting::line(width, fill) })
}

pub fn draw(
    ed: &mut Editor,
    grid: &mut Grid,
    id: WindowId,
    row: usize,
    columns: Range<usize>,
    fill: &str,
    style: Style,
) {
    let pieces = pieces(ed, id, columns.len(), fill);
    write_pieces(ed, grid, row, columns, &pieces, style);
}

/// It leaves the screen's last cell alone.
fn last_row_columns(ed: &Editor) -> Range<usize> {
    start_within(ed, ed.screen_size().1)..ed.screen_size().1 - 1
}

pub fn last_row_text(ed: &mut Editor, id: WindowId) -> String {
    pieces(ed, id, last_row_columns(ed).len(), " ").into_iter().map(|piece| piece.text.to_string()).collect()
}

pub fn draw_in_last_row(ed: &mut Editor, grid: &mut Grid, id: WindowId, style: Style) {
    let (row, columns) = (grid.rows - 1, last_row_columns(ed));
    grid.fill(row, columns.start..grid.columns, " ", style);
    draw(ed, grid, id, row, columns, " ", style);
}
