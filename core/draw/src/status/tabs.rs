//! The tab line and the tab panel.

use super::format::{self, Setting};
use super::items::file_name;
use super::{Piece, evaluate_option, shows_keys_in, write_pieces};
use crate::{Grid, fill_char};
use tenon_editor::highlight::Highlights;
use tenon_editor::messages::{PENDING_KEYS_WIDTH, tail};
use tenon_editor::windows::{PanelScroll, Rect, Tab, TabClick};
use tenon_editor::{Editor, Str, WindowId, opt};
use tenon_text::chars::{self, str_width};

pub(crate) fn draw(ed: &mut Editor, grid: &mut Grid) {
    let mut labels = if ed.tab_line_height() > 0 { draw_line(ed, grid) } else { Vec::new() };
    if !ed.tab_panel_columns().is_empty() {
        labels.extend(draw_panel(ed, grid));
    }
    ed.tabs.labels = labels;
}

/// A tab page's window count and modified mark, and its file.
fn usual_label(ed: &Editor, tab: &Tab) -> (Str, Str) {
    let windows = tab.layout.windows();
    let buffer = |id: &WindowId| ed.window(*id).ok().map(|window| ed.buffer_of(window));
    let mut marks = if windows.len() > 1 { Str::of_number(windows.len() as i64) } else { Str::new() };
    if windows.iter().filter_map(buffer).any(|buffer| buffer.is_modified()) {
        marks.push(b"+");
    }
    if !marks.is_empty() {
        marks.push(b" ");
    }
    let (name, mut short) = (buffer(&tab.current).map(file_name).unwrap_or_default(), Str::new());
    let mut parts = name.split(|&byte| byte == b'/');
    let file = parts.next_back().unwrap_or_default();
    for folder in parts {
        let count = if matches!(folder, [b'.' | b'~', ..]) { 2 } else { 1 };
        short.push(&folder[..chars::char_indices(folder).nth(count).map_or(folder.len(), |(at, _)| at)]);
        short.push(b"/");
    }
    short.push(file);
    (marks, short)
}

/// Each page gets an equal share of the line, and its name loses as much of its start as it must.
fn usual_line(ed: &Editor, columns: usize) -> Vec<Piece> {
    const LEAST_SHARE: usize = 6;
    const CLOSES_CURRENT: TabClick = TabClick::Close(998);
    let count = ed.tabs.pages.len();
    let share = ((columns.saturating_sub(1) + count / 2) / count).max(LEAST_SHARE);
    let has_button = count > 1 && (!ed.string(opt::mouse).is_empty() || ed.user_speaks_neovim());
    let (mut pieces, mut col) = (Vec::new(), 0);
    for (index, tab) in ed.tabs.pages.iter().enumerate() {
        if col + 4 >= columns {
            break;
        }
        let (marks, name) = usual_label(ed, tab);
        let whole = chars::printable(&Str::concat(&[b" ", &marks, tail(&name, share.saturating_sub(marks.len() + 2))]));
        let mut label = whole.as_slice();
        while col + str_width(label) >= columns && !label.is_empty() {
            label = &label[..chars::cluster_start(label, label.len() - 1)];
        }
        col += str_width(label) + 1;
        let text = Str::concat(&[label, if has_button && col >= columns { b"" } else { b" " }]);
        let group = if index == ed.tabs.current { "TabLineSel" } else { "TabLine" };
        pieces.push(Piece::new(text, group, Some(TabClick::Enter(index))));
    }
    pieces.push(Piece::gap());
    if col + PENDING_KEYS_WIDTH + 2 < columns && shows_keys_in(ed, "tabline") {
        let keys = crate::command_area::pending_text(ed);
        let padding = format::repeated(" ", (PENDING_KEYS_WIDTH + 1).saturating_sub(str_width(keys.as_bytes())));
        pieces.push(Piece::new(Str::concat(&[keys.as_bytes(), &padding]), "", None));
    }
    pieces.extend(has_button.then(|| Piece::new("X", "TabLine", Some(CLOSES_CURRENT))));
    pieces
}

fn draw_line(ed: &mut Editor, grid: &mut Grid) -> Vec<(Rect, TabClick)> {
    let (base, columns) = (ed.style_named("TabLineFill").over(ed.style(Highlights::NORMAL)), ed.window_columns());
    let setting = Setting::line(columns.len(), " ");
    let pieces = if ed.string(opt::tabline).is_empty() {
        let mut pieces = usual_line(ed, columns.len());
        format::finish(&mut pieces, setting);
        pieces
    } else {
        evaluate_option(ed, opt::tabline, "", ed.win().id, setting)
    };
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
        let usual = format!("{marks}{name}").replace('%', "%%");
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
