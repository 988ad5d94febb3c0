//! The tab line and the tab panel.

use super::format::{self, Setting};
use super::items::file_name;
use super::{Piece, evaluate_option, pending_keys_item, write_pieces};
use crate::{Grid, fill_char};
use tenon_editor::highlight::Highlights;
use tenon_editor::messages::{PENDING_KEYS_WIDTH, tail};
use tenon_editor::windows::{PanelScroll, Rect, Tab, TabClick};
use tenon_editor::{Editor, WindowId, opt};
use tenon_text::chars::str_width;

pub(crate) fn draw(ed: &mut Editor, grid: &mut Grid) {
    let mut labels = if ed.tab_line_height() > 0 { draw_line(ed, grid) } else { Vec::new() };
    if !ed.tab_panel_columns().is_empty() {
        labels.extend(draw_panel(ed, grid));
    }
    ed.tabs.labels = labels;
}

/// A tab page's window count and modified mark, and its file.
fn usual_label(ed: &Editor, tab: &Tab) -> (String, String) {
    let windows = tab.layout.windows();
    let buffer = |id: &WindowId| ed.window(*id).ok().map(|window| ed.buffer_of(window));
    let count = if windows.len() > 1 { windows.len().to_string() } else { String::new() };
    let marks = count + if windows.iter().filter_map(buffer).any(|buffer| buffer.is_modified()) { "+" } else { "" };
    let name = buffer(&tab.current).map(|buffer| file_name(buffer).to_string()).unwrap_or_default();
    let (folders, file) =
        name.rsplit_once('/').map_or(("", name.as_str()), |(folders, file)| (&name[..=folders.len()], file));
    let initial = |folder: &str| {
        let length = if folder.starts_with(['.', '~']) { 2 } else { 1 };
        folder.chars().take(length).chain(['/']).collect::<String>()
    };
    let short: String = folders.split_terminator('/').map(initial).collect();
    (if marks.is_empty() { marks } else { marks + " " }, short + file)
}

/// Each page gets an equal share of the line, and its name loses as much of its start as it must.
fn usual_line(ed: &Editor, columns: usize) -> String {
    const LEAST_SHARE: usize = 6;
    let count = ed.tabs.pages.len();
    let share = ((columns.saturating_sub(1) + count / 2) / count).max(LEAST_SHARE);
    let (mut format, mut col) = (String::new(), 0);
    for (index, tab) in ed.tabs.pages.iter().enumerate() {
        if col + 4 >= columns {
            break;
        }
        let (marks, name) = usual_label(ed, tab);
        let name = String::from_utf8_lossy(tail(name.as_bytes(), share.saturating_sub(marks.len() + 2)));
        let mut label = format!(" {marks}{name}");
        while col + str_width(label.as_bytes()) >= columns && label.pop().is_some() {}
        col += str_width(label.as_bytes()) + 1;
        let group = if index == ed.tabs.current { "TabLineSel" } else { "TabLine" };
        format += &format!("%{}T%#{group}#{} ", index + 1, label.replace('%', "%%"));
    }
    let keys = if col + PENDING_KEYS_WIDTH + 2 < columns { pending_keys_item(ed, "tabline") } else { "" };
    let has_button = count > 1 && (!ed.string(opt::mouse).is_empty() || ed.user_speaks_neovim());
    if has_button && col >= columns {
        format.pop();
    }
    format + "%T%#TabLineFill#%=" + keys + if has_button { "%#TabLine#%999XX" } else { "" }
}

fn draw_line(ed: &mut Editor, grid: &mut Grid) -> Vec<(Rect, TabClick)> {
    let (base, columns) = (ed.style_named("TabLineFill").over(ed.style(Highlights::NORMAL)), ed.window_columns());
    let usual = usual_line(ed, columns.len());
    let pieces = evaluate_option(ed, opt::tabline, &usual, ed.win().id, Setting::line(columns.len(), " "));
    grid.fill(0, columns.clone(), " ", base);
    write_pieces(ed, grid, 0, columns.clone(), &pieces, base);
    let mut col = columns.start;
    let label = |piece: &Piece| {
        let cells = Rect { row: 0, col, height: 1, width: piece.width() };
        col += cells.width;
        Some((cells, piece.click?))
    };
    pieces.iter().filter_map(label).collect()
}

/// Each row of the tab panel, with the index of its tab page.
fn panel_rows(ed: &mut Editor, width: usize) -> Vec<(usize, Vec<Piece>)> {
    let (globals, mut rows) = (ed.variables.global.clone(), Vec::new());
    for index in 0..ed.tabs.pages.len() {
        let Some(tab) = ed.tabs.pages.get(index) else { break };
        let ((marks, name), window) = (usual_label(ed, tab), tab.current);
        let usual = (marks + &name).replace('%', "%%");
        globals.insert("actual_curtabpage", index + 1);
        let pieces =
            evaluate_option(ed, opt::tabpanel, &usual, window, Setting { has_rows: true, ..Setting::line(width, " ") });
        rows.extend(format::rows(&pieces).map(|row| (index, row.to_vec())));
    }
    globals.remove("actual_curtabpage");
    rows
}

fn draw_panel(ed: &mut Editor, grid: &mut Grid) -> Vec<(Rect, TabClick)> {
    let (mut columns, normal) = (ed.tab_panel_columns(), ed.style(Highlights::NORMAL));
    let (height, on_left) = (grid.rows.saturating_sub(ed.size(opt::cmdheight)), columns.start == 0);
    if ed.option_has(opt::tabpanelopt, "vert") {
        let col = if on_left { columns.next_back() } else { columns.next() }.unwrap_or(0);
        let (mark, style) = (fill_char(ed, ed.win(), "tpl_vert", "|"), ed.style_named("WinSeparator").over(normal));
        (0..height).for_each(|row| grid.fill(row, col..col + 1, &mark, style));
    }
    let scrollbar = ed.option_has(opt::tabpanelopt, "scrollbar").then(|| columns.next_back()).flatten();
    let rows = panel_rows(ed, columns.len());
    let (current, max_offset) = (ed.tabs.current, rows.len().saturating_sub(height));
    let scroll = &mut ed.tabs.panel_scroll;
    if scroll.shown_page != Some(current) {
        scroll.offset =
            rows.iter().rposition(|row| row.0 == current).map_or(0, |last| (last + 1).saturating_sub(height));
    }
    let hidden = scroll.offset.min(max_offset);
    *scroll = PanelScroll { offset: hidden, rows: rows.len(), max_offset, shown_page: Some(current) };
    let thumb = hidden * height / rows.len().max(1)..((hidden + height) * height).div_ceil(rows.len().max(1));
    let mut labels = Vec::new();
    for row in 0..height {
        let (group, pieces) = match rows.get(hidden + row) {
            Some((index, pieces)) => {
                labels
                    .push((Rect { row, col: columns.start, height: 1, width: columns.len() }, TabClick::Enter(*index)));
                (if *index == ed.tabs.current { "TabPanelSel" } else { "TabPanel" }, &pieces[..])
            }
            None => ("TabPanelFill", &[][..]),
        };
        let base = ed.style_named(group).over(normal);
        grid.fill(row, columns.clone(), " ", base);
        write_pieces(ed, grid, row, columns.clone(), pieces, base);
        if let Some(col) = scrollbar {
            let group = if thumb.contains(&row) { "PmenuThumb" } else { "PmenuSbar" };
            grid.fill(row, col..col + 1, " ", ed.style_named(group).over(normal));
        }
    }
    labels
}
