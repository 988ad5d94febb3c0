//! The completion menu, beside the text or the command line, and the row of 'wildmenu'.

use crate::Grid;
use tenon_editor::mode::{Menu, MenuItem, MenuPlace};
use tenon_editor::{Editor, opt};
use tenon_text::{Pos, Str, chars};

pub fn draw(ed: &Editor, grid: &mut Grid) {
    let Some(menu) = ed.display.menu.as_ref().filter(|menu| !menu.items.is_empty()) else { return };
    let (row, col) = grid.cursor;
    let back = match menu.place {
        MenuPlace::Row => return draw_row(ed, grid, menu),
        MenuPlace::Text(start) => {
            ed.cursor_column(ed.win()).saturating_sub(ed.columns_of(Pos::new(ed.cursor().line, start)).start)
        }
        MenuPlace::Cmdline(start) => {
            ed.cmdline.as_ref().and_then(|line| line.text.get(start..line.cursor)).map_or(0, chars::str_width)
        }
    };
    draw_box(ed, grid, menu, row, col.saturating_sub(back + 1));
}

fn parts(item: &MenuItem) -> [&Str; 3] {
    [&item.word, &item.kind, &item.extra]
}

fn draw_box(ed: &Editor, grid: &mut Grid, menu: &Menu, anchor: usize, col: usize) {
    let (count, below) = (menu.items.len(), grid.rows.saturating_sub(anchor + 2));
    let wanted = count.min(Some(ed.size(opt::pumheight)).filter(|&most| most > 0).unwrap_or(count));
    let (top, height) = if below >= wanted || below >= anchor {
        (anchor + 1, wanted.min(below))
    } else {
        (anchor - wanted.min(anchor), wanted.min(anchor))
    };
    let first = menu.selected.map_or(0, |selected| selected.saturating_sub(height / 2)).min(count - height);
    let widths = [0, 1, 2].map(|part| {
        menu.items
            .iter()
            .map(|item| chars::str_width(parts(item)[part]))
            .max()
            .filter(|&width| width > 0)
            .map_or(0, |width| width + 1)
    });
    let bar = usize::from(height < count);
    let width = (1 + widths.iter().sum::<usize>().max(ed.size(opt::pumwidth))).min(grid.columns - bar);
    let left = col.min(grid.columns - width - bar);
    let style = |group| ed.style_named(group).over(ed.style_named("Normal"));
    let thumb = first * height / count..=(first + height).saturating_sub(1) * height / count;
    for (offset, (index, item)) in menu.items.iter().enumerate().skip(first).take(height).enumerate() {
        let (row, own) = (top + offset, style(if Some(index) == menu.selected { "PmenuSel" } else { "Pmenu" }));
        grid.fill(row, left..left + width, " ", own);
        parts(item).iter().zip(widths).fold(left + 1, |col, (text, room)| {
            grid.write(row, col..left + width, text, own);
            col + room
        });
        grid.fill(
            row,
            left + width..left + width + bar,
            " ",
            style(if thumb.contains(&offset) { "PmenuThumb" } else { "PmenuSbar" }),
        );
    }
}

fn draw_row(ed: &Editor, grid: &mut Grid, menu: &Menu) {
    const GAP: usize = 2;
    let (row, room) = (grid.cursor.0.saturating_sub(1), grid.columns.saturating_sub(2 * GAP));
    let style = |group| ed.style_named(group).over(ed.style_named("Normal"));
    let (mut first, mut used) = (0, 0);
    for (index, item) in menu.items.iter().enumerate().take(menu.selected.map_or(0, |selected| selected + 1)) {
        let width = chars::str_width(&item.word) + GAP;
        (first, used) = if used + width > room { (index, width) } else { (first, used + width) };
    }
    grid.fill(row, 0..grid.columns, " ", style("StatusLine"));
    let mut col = grid.write(row, 0..GAP, if first > 0 { b"< " } else { b"" }, style("StatusLine"));
    for (index, item) in menu.items.iter().enumerate().skip(first) {
        if index > first && col + chars::str_width(&item.word) + GAP > grid.columns {
            grid.write(row, col.min(grid.columns - 1)..grid.columns, b">", style("StatusLine"));
            break;
        }
        col = GAP
            + grid.write(
                row,
                col..grid.columns,
                &item.word,
                style(if Some(index) == menu.selected { "WildMenu" } else { "StatusLine" }),
            );
    }
}
