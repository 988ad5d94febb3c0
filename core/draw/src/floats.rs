//! Floating windows and popups, with their borders and titles.

use crate::{Grid, style_in, window};
use tenon_editor::highlight::Style;
use tenon_editor::messages::Chunk;
use tenon_editor::windows::float::{Align, Float};
use tenon_editor::{Editor, Result, Window, WindowId};
use tenon_text::chars;

pub fn draw(ed: &mut Editor, grid: &mut Grid) -> Result<()> {
    let zindex = |window: &Window| {
        window
            .float
            .as_ref()
            .filter(|float| !float.hidden && (float.everywhere || window.tab == ed.tab().id))
            .map(|float| float.zindex)
    };
    let stacked = ed.tabs.pages.iter().flat_map(|tab| &tab.floats);
    let mut floats: Vec<(i64, WindowId)> = stacked.filter_map(|&id| Some((zindex(ed.window(id).ok()?)?, id))).collect();
    floats.sort_by_key(|&(zindex, id)| (zindex, id == ed.win().id));
    for (_, id) in floats {
        if let Ok(window @ Window { float: Some(float), .. }) = ed.window(id) {
            surround(ed, grid, window, float);
        }
        window::draw(ed, grid, id)?;
    }
    Ok(())
}

fn surround(ed: &Editor, grid: &mut Grid, window: &Window, float: &Float) {
    let (base, rect, [above, right, below, left]) = (window::base_style(ed, window), window.rect, float.margins());
    let (rows, columns) = (
        rect.row.saturating_sub(above)..rect.row + rect.height + below,
        rect.col.saturating_sub(left)..rect.col + rect.width + right,
    );
    let style = |chunk: &Chunk, usual: &str| -> Style {
        let usual = if float.popup { "" } else { usual };
        style_in(ed, window, if chunk.group.is_empty() { usual.as_bytes() } else { &chunk.group }).over(base)
    };
    rows.clone().for_each(|row| grid.fill(row, columns.clone(), " ", base));
    let [top, east, bottom, west] = float.border_widths();
    let (inner_rows, inner) = (rows.start + top..rows.end - bottom, columns.start + west..columns.end - east);
    let (first_row, last_row) = (rows.start..inner_rows.start, inner_rows.end..rows.end);
    let (first_col, last_col) = (columns.start..inner.start, inner.end..columns.end);
    let clockwise = [
        (&first_row, &first_col),
        (&first_row, &inner),
        (&first_row, &last_col),
        (&inner_rows, &last_col),
        (&last_row, &last_col),
        (&last_row, &inner),
        (&last_row, &first_col),
        (&inner_rows, &first_col),
    ];
    for (chunk, (rows, columns)) in float.border.iter().flatten().zip(clockwise) {
        rows.clone().for_each(|row| grid.fill(row, columns.clone(), &chunk.text.lossy(), style(chunk, "FloatBorder")));
    }
    for (chunks, align, row, room) in
        [(&float.title, float.title_align, rows.start, above), (&float.footer, float.footer_align, rows.end - 1, below)]
    {
        let spare = inner.len().saturating_sub(chunks.iter().map(|chunk| chars::str_width(&chunk.text)).sum());
        let start = inner.start
            + if align == Align::Left {
                0
            } else if align == Align::Center {
                spare / 2
            } else {
                spare
            };
        chunks
            .iter()
            .filter(|_| room > 0)
            .fold(start, |col, chunk| grid.write(row, col..inner.end, &chunk.text, style(chunk, "FloatTitle")));
    }
}
