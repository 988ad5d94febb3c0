//! Status lines, separators, the ruler, and the labels of tab pages.

mod format;
mod items;
pub(crate) mod ruler;
pub(crate) mod tabs;

pub use format::{Piece, evaluate};
pub(crate) use format::{Setting, finish};

use crate::{Grid, fill_char, style_in};
use std::ops::Range;
use tenon_editor::highlight::{Highlights, Style};
use tenon_editor::messages::{PENDING_KEYS_WIDTH, tail};
use tenon_editor::options::{OptionId, Target, list_number, split_list};
use tenon_editor::{Editor, Result, Str, Window, WindowId, opt};
use tenon_text::chars::str_width;

/// An option whose format fails is emptied, or each redraw would report it again.
pub(crate) fn evaluate_option(
    ed: &mut Editor,
    id: OptionId,
    usual: &str,
    window: WindowId,
    how: Setting,
) -> Vec<Piece> {
    let Ok(setting) = ed.window(window).map(|window| ed.setting_for(id, window, ed.buffer_of(window)).clone()) else {
        return Vec::new();
    };
    let format = Some(setting.string()).filter(|format| !format.is_empty()).unwrap_or(usual.into());
    ed.as_setter_of(&setting, |ed| format::evaluate_in(ed, &format, window, how)).unwrap_or_else(|error| {
        if let Err(error) = ed.report(error) {
            crate::Screen::of(ed).failure.get_or_insert(error);
        }
        ed.in_window(window, |ed| ed.set_option(id, "", Target::Both)).ok();
        Vec::new()
    })
}

/// Whether 'showcmdloc' puts 'showcmd' in `place`.
fn shows_keys_in(ed: &Editor, place: &str) -> bool {
    ed.flag(opt::showcmd) && ed.string(opt::showcmdloc) == place
}

pub(crate) fn write_pieces(
    ed: &Editor,
    grid: &mut Grid,
    row: usize,
    columns: Range<usize>,
    pieces: &[Piece],
    base: Style,
) {
    let normal = ed.style(Highlights::NORMAL);
    pieces.iter().filter(|piece| !piece.text.is_empty()).fold(columns.start, |col, piece| {
        let style = if piece.group.is_empty() { base } else { ed.style_named(&piece.group).over(normal) };
        grid.write(row, col..columns.end, &piece.text, style)
    });
}

/// The status line and separator of a split window.
pub(crate) fn draw_frame(ed: &mut Editor, grid: &mut Grid, id: WindowId) -> Result<()> {
    let has_frame = |window: &&Window| {
        window.has_bar || window.has_status_line || window.rect.col + window.rect.width < grid.columns
    };
    let Some(window) = ed.window(id).ok().filter(has_frame) else { return Ok(()) };
    let (rect, normal) = (window.rect, ed.style(Highlights::NORMAL));
    let (bottom, right) = (rect.row + rect.height, rect.col + rect.width);
    let separator = (right < grid.columns).then(|| fill_char(ed, window, "vert", "|"));
    let is_needed = separator.is_some() || has_global_line(ed);
    let separator_style = if is_needed { style_in(ed, window, "WinSeparator").over(normal) } else { normal };
    let (top, has_status_line) = (rect.row - usize::from(window.has_bar), window.has_status_line);
    let status_rows = bottom..bottom + window.status_height();
    if let Some(separator) = &separator {
        grid.fill_column(top..bottom, right, separator, separator_style);
    }
    draw_bar(ed, grid, id);
    if has_status_line && has_global_line(ed) {
        grid.fill(
            bottom,
            rect.col..right + 1,
            &ed.window(id).map(|window| fill_char(ed, window, "horiz", "─"))?,
            separator_style,
        );
    } else if has_status_line {
        draw_status_line(ed, grid, id, status_rows.clone(), rect.col..right);
        let continues = |other: &Window| {
            other.tab == ed.tab().id
                && other.float.is_none()
                && (other.rect.col, other.rect.row + other.rect.height) == (right + 1, bottom)
        };
        if let Some(separator) = separator.filter(|_| !ed.windows().any(continues)) {
            grid.fill_column(status_rows, right, &separator, separator_style);
        }
    }
    Ok(())
}

fn has_global_line(ed: &Editor) -> bool {
    const ONE_FOR_ALL: i64 = 3;
    ed.number(opt::laststatus) == ONE_FOR_ALL
}

/// Under 'laststatus' 3, the current window's line across the screen, over those of the lowest windows.
pub(crate) fn draw_global_line(ed: &mut Editor, grid: &mut Grid) {
    if has_global_line(ed) {
        let row = grid.rows.saturating_sub(ed.size(opt::cmdheight) + 1);
        draw_status_line(ed, grid, ed.win().id, row..row + 1, ed.window_columns());
    }
}

/// From 'statuslineopt': the most rows that a window's status line may have, and whether it always has them.
fn height_limit(ed: &Editor, window: &Window) -> (usize, bool) {
    let items = ed.setting_for(opt::statuslineopt, window, ed.buffer_of(window)).string();
    if items.is_empty() {
        return (1, false);
    }
    let most = list_number(&items, "maxheight").filter(|_| !has_global_line(ed)).unwrap_or(1);
    (most.max(1) as usize, split_list(&items).iter().any(|item| *item == "fixedheight"))
}

/// Finds how many rows each status line needs, and tells whether that has changed for any.
pub(crate) fn measure(ed: &mut Editor) -> bool {
    let mut changed = false;
    for id in ed.tab().layout.windows() {
        let rows = match ed.window(id).map(|window| height_limit(ed, window)).unwrap_or((1, true)) {
            (most @ 2.., false) => {
                let pieces =
                    evaluate_option(ed, opt::statusline, "", id, Setting { has_rows: true, ..Setting::default() });
                format::rows(&pieces).count().min(most)
            }
            (most, _) => most,
        };
        if let Ok(window) = ed.window_mut(id) {
            changed |= std::mem::replace(&mut window.wanted_extra_status_rows, rows - 1) != rows - 1;
        }
    }
    changed
}

fn draw_status_line(ed: &mut Editor, grid: &mut Grid, id: WindowId, rows: Range<usize>, columns: Range<usize>) {
    let Ok(window) = ed.window(id) else { return };
    let (normal, current) = (ed.style(Highlights::NORMAL), id == ed.win().id);
    let base = style_in(ed, window, if current { "StatusLine" } else { "StatusLineNC" }).over(normal);
    let fill = fill_char(ed, window, if current { "stl" } else { "stlnc" }, " ");
    if ed.setting_for(opt::statusline, window, ed.buffer_of(window)).string().is_empty() {
        rows.clone().for_each(|row| grid.fill(row, columns.start..columns.end + 1, &fill, base));
        return draw_usual_line(ed, grid, id, rows.start, columns, &fill, base);
    }
    let setting = Setting { has_rows: height_limit(ed, window).0 > 1, ..Setting::line(columns.len(), &fill) };
    let pieces = evaluate_option(ed, opt::statusline, "", id, setting);
    let mut lines = format::rows(&pieces);
    for row in rows {
        grid.fill(row, columns.start..columns.end + 1, &fill, base);
        write_pieces(ed, grid, row, columns.clone(), lines.next().unwrap_or_default(), base);
    }
}

/// The name and flags of the buffer; then, from the right, the ruler, the keymap and 'showcmd'.
fn draw_usual_line(
    ed: &mut Editor,
    grid: &mut Grid,
    id: WindowId,
    row: usize,
    columns: Range<usize>,
    fill: &str,
    style: Style,
) {
    let Ok(window) = ed.window(id) else { return };
    let (buffer, ruler_start) = (ed.buffer_of(window), columns.start + ruler::start_within(ed, columns.len()));
    let flags = [
        (buffer.options.string(opt::buftype) == "help", "[Help]"),
        (window.options.flag(opt::previewwindow), "[Preview]"),
        (buffer.is_modified() && buffer.terminal().is_none(), "[+]"),
        (buffer.options.flag(opt::readonly) && buffer.terminal().is_none(), "[RO]"),
    ];
    let mut title = items::file_name(buffer);
    for (index, (_, flag)) in flags.into_iter().filter(|(applies, _)| *applies).enumerate() {
        title.push(if index == 0 { b" " } else { b"" });
        title.push(flag.as_bytes());
    }
    let room = (ruler_start - columns.start).saturating_sub(2);
    let title = if str_width(&title) > room { Str::concat(&[b"<", tail(&title, room)]) } else { title };
    let title_end = grid.write(row, columns.clone(), &title, style);
    if id == ed.win().id && shows_keys_in(ed, "statusline") {
        let start = ruler_start.saturating_sub(PENDING_KEYS_WIDTH + 1).max(title_end + 1);
        grid.write(row, start..ruler_start.saturating_sub(1), crate::command_area::pending_text(ed).as_bytes(), style);
    }
    if let Some(keymap) = ed.keymap_name(buffer).map(|name| format!("<{name}>"))
        && let Some(start) = ruler_start.checked_sub(keymap.len() + 1).filter(|&start| start > title_end)
    {
        grid.write(row, start..ruler_start, keymap.as_bytes(), style);
    }
    if ed.flag(opt::ruler) {
        ruler::draw(ed, grid, id, row, ruler_start..columns.end, fill, style);
    }
}

/// 'winbar', in the row above the window's text.
pub(crate) fn draw_bar(ed: &mut Editor, grid: &mut Grid, id: WindowId) {
    let Some(window) = ed.window(id).ok().filter(|window| window.has_bar) else { return };
    let (row, columns) = (window.rect.row - 1, window.rect.col..window.rect.col + window.rect.width);
    let base =
        style_in(ed, window, if id == ed.win().id { "WinBar" } else { "WinBarNC" }).over(ed.style(Highlights::NORMAL));
    let pieces = evaluate_option(ed, opt::winbar, "", id, Setting::line(columns.len(), " "));
    grid.fill(row, columns.clone(), " ", base);
    write_pieces(ed, grid, row, columns, &pieces, base);
}
