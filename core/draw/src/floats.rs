//! Floating windows and popups, with their borders and titles.

use crate::{Grid, style_in, window};
use tenon_editor::highlight::{Color, Style};
use tenon_editor::messages::Chunk;
use tenon_editor::windows::Rect;
use tenon_editor::windows::float::{Align, Float, Scrollbar};
use tenon_editor::{Editor, Result, Window, WindowId, opt};
use tenon_text::chars;

pub fn draw(ed: &mut Editor, grid: &mut Grid) -> Result<()> {
    draw_where(ed, grid, |_| true)
}

/// A popup may cover messages.
pub fn draw_over_command_rows(ed: &mut Editor, grid: &mut Grid) -> Result<()> {
    let first = grid.rows.saturating_sub(ed.size(opt::cmdheight));
    let reaches = |window: &Window| window.is_popup() && window.outline().row + window.outline().height > first;
    if ed.windows().any(reaches) { draw_where(ed, grid, reaches) } else { Ok(()) }
}

fn draw_where(ed: &mut Editor, grid: &mut Grid, is_wanted: impl Fn(&Window) -> bool) -> Result<()> {
    let zindex = |window: &Window| {
        window
            .float
            .as_ref()
            .filter(|_| is_wanted(window))
            .filter(|float| !float.hidden && (float.everywhere || window.tab == ed.tab().id))
            .map(|float| float.zindex)
    };
    let stacked = ed.tabs.pages.iter().flat_map(|tab| &tab.floats);
    let mut floats: Vec<(i64, WindowId)> = stacked.filter_map(|&id| Some((zindex(ed.window(id).ok()?)?, id))).collect();
    floats.sort_by_key(|&(zindex, id)| (zindex, id == ed.win().id));
    for (_, id) in floats {
        let Ok(window @ Window { float: Some(float), .. }) = ed.window(id) else { continue };
        let (rect, percent) = (window.rect, window.options.size(opt::winblend).min(100) as u32);
        let below = (percent > 0 || !float.mask.is_empty() || float.clip.is_some()).then(|| grid.clone());
        surround(ed, grid, window, float);
        window::draw(ed, grid, id)?;
        crate::status::draw_bar(ed, grid, id);
        let Ok(window @ Window { float: Some(float), .. }) = ed.window(id) else { continue };
        draw_controls(ed, grid, window, float);
        if let Some(below) = below {
            blend(grid, &below, rect, percent);
            uncover(grid, &below, window);
        }
    }
    Ok(())
}

fn cells(rect: Rect) -> impl Iterator<Item = (usize, usize)> {
    (rect.row..rect.row + rect.height).flat_map(move |row| (rect.col..rect.col + rect.width).map(move |col| (row, col)))
}

/// The scrollbar and the close button.
fn draw_controls(ed: &Editor, grid: &mut Grid, window: &Window, float: &Float) {
    let (base, rect, outline) = (window::base_style(ed, window), window.rect, window.outline());
    if let Some(Scrollbar { track, thumb }) = &float.scrollbar {
        let (lines, above) = (ed.buffer_of(window).line_count(), window.top_line - 1);
        let shown = ed.bottom_line(window).saturating_sub(above).max(1);
        let size = ((rect.height * shown + lines / 2) / lines).min(rect.height.saturating_sub(1)).max(1);
        let (travel, hidden) = (rect.height.saturating_sub(size), lines.saturating_sub(shown).max(1));
        // It touches an end only when the text does.
        let start = match above {
            0 => 0,
            _ if above >= hidden => travel,
            _ => (above * travel / hidden).max(1).min(travel.saturating_sub(1)),
        };
        for row in 0..rect.height {
            let group = if (start..start + size).contains(&row) { thumb } else { track };
            let style = style_in(ed, window, group).over(base);
            grid.put(rect.row + row, rect.col + rect.width + float.padding[1], b" ", 1, style);
        }
    }
    if float.has_close_button {
        let group = float.border.as_ref().map(|border| style_in(ed, window, &border[1].group));
        grid.put(outline.row, outline.col + outline.width - 1, b"X", 1, group.unwrap_or_default().over(base));
    }
}

/// Puts back what lies under the masked and clipped parts.
fn uncover(grid: &mut Grid, below: &Grid, window: &Window) {
    for (row, col) in cells(window.outline()).filter(|&(row, col)| !window.covers(row, col)) {
        let is_whole = |col: usize| !window.covers(row, col);
        let Some(cell) = below.cell(row, col) else { continue };
        let is_wide = below.cell(row, col + 1).is_some_and(|next| next.text.is_empty());
        match chars::str_width(&cell.text) {
            0 if is_whole(col - 1) && col > window.outline().col => {}
            _ if is_wide && is_whole(col + 1) => grid.put(row, col, &cell.text, 2, cell.style),
            1 => grid.put(row, col, &cell.text, 1, cell.style),
            _ => grid.put(row, col, b" ", 1, cell.style),
        }
    }
}

/// `percent` of `below` in `above`. Only true colours can be mixed.
fn mix(above: Option<Color>, below: Option<Color>, percent: u32) -> Option<Color> {
    let (Some(Color::Rgb(own)), Some(Color::Rgb(other))) = (above, below) else { return None };
    let channel = |index: usize| (u32::from(own[index]) * (100 - percent) + u32::from(other[index]) * percent) / 100;
    Some(Color::Rgb([0, 1, 2].map(|index| channel(index) as u8)))
}

/// 'winblend': the text below shows faintly through a float's blank cells.
fn blend(grid: &mut Grid, below: &Grid, rect: Rect, percent: u32) {
    for (row, col) in cells(rect).filter(|_| percent > 0) {
        let (Some(own), Some(under)) = (grid.cell(row, col), below.cell(row, col)) else { continue };
        let Some(bg) = mix(own.style.bg, under.style.bg, percent) else { continue };
        let (text, style) = match *own.text == *b" " && chars::str_width(&under.text) == 1 {
            true => (&under.text, Style { fg: mix(own.style.bg, under.style.fg, percent), ..under.style }),
            false => (&own.text, own.style),
        };
        grid.write(row, col..rect.col + rect.width, text, Style { bg: Some(bg), ..style });
    }
}

fn surround(ed: &Editor, grid: &mut Grid, window: &Window, float: &Float) {
    let (base, rect, [above, right, below, left]) = (window::base_style(ed, window), window.rect, float.margins());
    let (rows, columns) = (
        rect.row.saturating_sub(above + usize::from(window.has_bar))..rect.row + rect.height + below,
        rect.col.saturating_sub(left)..rect.col + rect.width + right,
    );
    let style = |chunk: &Chunk, usual: &str| -> Style {
        let usual = if float.popup { "" } else { usual };
        style_in(ed, window, if chunk.group.is_empty() { usual.as_bytes() } else { &chunk.group }).over(base)
    };
    if (rows.len(), columns.len()) != (rect.height, rect.width) {
        rows.clone().for_each(|row| grid.fill(row, columns.clone(), " ", base));
    }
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
        let (fill, style) = (chunk.text.lossy(), style(chunk, "FloatBorder"));
        match columns.len() {
            1 => grid.fill_column(rows.clone(), columns.start, &fill, style),
            _ => rows.clone().for_each(|row| grid.fill(row, columns.clone(), &fill, style)),
        }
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
