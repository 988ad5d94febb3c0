//! 'statuscolumn'. Its format runs scripts, so it is drawn once the text is.

use crate::Grid;
use crate::status::{self, Piece, Setting};
use tenon_editor::highlight::Style;
use tenon_editor::windows::StatusColumn;
use tenon_editor::{Editor, Result, WindowId, opt};

/// What the format is evaluated with for one screen row.
pub struct GutterRow {
    pub row: usize,
    pub line: usize,
    pub distance: usize,
    /// Which of the line's rows it is, or -1 for a virtual line.
    pub part: isize,
    /// The formats that `%C`, `%s` and `%l` stand for.
    pub items: [(u8, String); 3],
    pub style: Style,
}

/// Returns false when the column's width has changed, so that the window must be drawn again.
pub fn draw(ed: &mut Editor, grid: &mut Grid, id: WindowId, rows: &[GutterRow]) -> Result<bool> {
    let window = ed.window(id)?;
    let (rect, old) = (window.rect, window.status_column.clone());
    let (format, usual_width) = (window.options.string(opt::statuscolumn), ed.gutter(window).usual_width());
    let mut width = if old.format == format && old.usual_width == usual_width { old.width } else { 0 };
    for row in rows {
        let numbers = [("lnum", row.line as i64), ("relnum", row.distance as i64), ("virtnum", row.part as i64)];
        let outer = numbers.map(|(name, number)| (name, ed.set_vvar(name, number)));
        let setting = Setting { own_items: &row.items, ..Setting::default() };
        let mut pieces = status::evaluate_option(ed, opt::statuscolumn, "", id, setting);
        outer.into_iter().for_each(|(name, value)| _ = ed.set_vvar(name, value));
        width = width.max(pieces.iter().map(Piece::width).sum()).min(rect.width.saturating_sub(1));
        status::finish(&mut pieces, Setting::line(old.width, " "));
        let columns = rect.col..rect.col + old.width.min(rect.width);
        grid.fill(rect.row + row.row, columns.clone(), " ", row.style);
        status::write_pieces(ed, grid, rect.row + row.row, columns, &pieces, row.style);
    }
    if let Ok(window) = ed.window_mut(id) {
        window.status_column = StatusColumn { format, usual_width, width };
    }
    Ok(width == old.width)
}
