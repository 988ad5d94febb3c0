//! The completion menu, beside the text or the command line, and the row of 'wildmenu'.

use crate::{Grid, fill_char};
use std::ops::Range;
use tenon_editor::highlight::{Highlights, Style};
use tenon_editor::mode::{Menu, MenuItem, MenuPlace};
use tenon_editor::options::{OptionId, list_field, split_list};
use tenon_editor::windows::Rect;
use tenon_editor::{Editor, opt};
use tenon_text::{Pos, Str, chars};

/// With this many rows below the cursor, and a few to spare, a menu never goes above it.
const ENOUGH_ROWS: usize = 10;

/// The sides from the top, clockwise, and then the corners from the top left.
const BORDERS: [(&str, &str); 4] = [
    ("single", "─;│;─;│;┌;┐;┘;└"),
    ("double", "═;║;═;║;╔;╗;╝;╚"),
    ("round", "─;│;─;│;╭;╮;╯;╰"),
    ("ascii", "-;|;-;|;+;+;+;+"),
];

/// The highlight groups of the word, the kind and the extra text.
const PART_GROUPS: [&str; 3] = ["Pmenu", "PmenuKind", "PmenuExtra"];

/// What 'pumopt' says, or else the single options.
struct Looks {
    most_rows: usize,
    least_width: usize,
    most_width: usize,
    border: Option<Vec<String>>,
    has_margin: bool,
    has_shadow: bool,
}

impl Looks {
    fn of(ed: &Editor) -> Looks {
        let all = ed.string(opt::pumopt);
        let size = |name, option: OptionId| {
            list_field(&all, name).and_then(|size| size.lossy().parse().ok()).unwrap_or(ed.size(option))
        };
        let limit = |name, option| Some(size(name, option)).filter(|&most| most > 0).unwrap_or(usize::MAX);
        let words: Vec<String> =
            split_list(&ed.string(opt::pumborder)).iter().chain(&split_list(&all)).map(Str::to_string).collect();
        let characters = |word: &String| {
            let word = word.strip_prefix("border:").unwrap_or(word);
            let named = BORDERS.iter().find(|(name, _)| *name == word).map(|(_, characters)| *characters);
            let characters: Vec<String> = named.or(word.strip_prefix("custom:"))?.split(';').map(Into::into).collect();
            (characters.len() == 8).then_some(characters)
        };
        let (border, has) = (words.iter().rev().find_map(characters), |flag| words.iter().any(|word| word == flag));
        Looks {
            most_rows: limit("height", opt::pumheight),
            least_width: size("width", opt::pumwidth),
            most_width: limit("maxwidth", opt::pummaxwidth),
            has_margin: border.is_some() && has("margin"),
            has_shadow: has("shadow"),
            border,
        }
    }
}

pub struct Layout {
    /// The text of the items, without the blank before it, the scroll bar and the border.
    pub rect: Rect,
    /// The item in the top row.
    first: usize,
    /// The word, the kind and the extra text, in the order of 'completeitemalign': each one's number and width.
    parts: [(usize, usize); 3],
    looks: Looks,
}

impl Layout {
    /// The item that a screen cell shows, counting the blank before it.
    pub fn item_at(&self, row: usize, col: usize) -> Option<usize> {
        (self.rect.contains(row, col) || self.rect.contains(row, col + 1)).then(|| self.first + row - self.rect.row)
    }
}

fn parts(item: &MenuItem) -> [&Str; 3] {
    [&item.word, &item.kind, &item.extra]
}

/// The screen cell where the text that is completed starts.
pub fn anchor(ed: &Editor, menu: &Menu, cursor: (usize, usize)) -> Option<(usize, usize)> {
    match menu.place {
        MenuPlace::Row => None,
        MenuPlace::Cell(row, col) => Some((row.min(ed.screen_size().0.saturating_sub(1)), col)),
        MenuPlace::Text(start) => {
            let (window, (row, col)) = (ed.win(), ed.cursor_cell(ed.win()));
            let start = ed.cell_in_window(window, Pos::new(window.cursor.line, start.min(window.cursor.col)));
            let col = start.filter(|start| start.0 == row).map_or(col.min(ed.gutter(window).width()), |start| start.1);
            Some((window.rect.row + row, window.rect.col + col))
        }
        MenuPlace::Cmdline(start) => {
            let typed = ed.cmdline.as_ref().and_then(|line| line.text.get(start..line.cursor));
            Some((cursor.0, cursor.1.saturating_sub(typed.map_or(0, chars::str_width))))
        }
    }
}

/// How many rows of the cursor's line, above and below the cursor's own, a menu keeps clear of.
fn rows_kept_in_view(ed: &Editor, menu: &Menu) -> (usize, usize) {
    const MOST: usize = 2;
    if !matches!(menu.place, MenuPlace::Text(_)) {
        return (0, 0);
    }
    let (layout, text) = (ed.line_layout(ed.win()), ed.cursor_line());
    let row = layout.cell_of(&text, ed.cursor().col).0;
    (row.min(MOST), layout.rows(&text).saturating_sub(row + 1).min(MOST))
}

/// Scrolls from `first` as little as leaves a few items on each side of the selected one.
fn first_item(first: usize, selected: Option<usize>, height: usize) -> usize {
    let Some(selected) = selected else { return first };
    let context = if height > 2 { (height / 2).min(3) } else { 0 };
    if first + context > selected {
        selected.saturating_sub(context)
    } else {
        first.max((selected + context + 1).saturating_sub(height))
    }
}

/// Where the menu goes, if there is one. `cursor` is the screen cell of the command line's cursor.
pub fn layout(ed: &Editor, cursor: (usize, usize)) -> Option<Layout> {
    let menu = ed.display.menu.as_ref().filter(|menu| !menu.items.is_empty())?;
    let ((row, col), (rows, columns), looks) = (anchor(ed, menu, cursor)?, ed.screen_size(), Looks::of(ed));
    let (frame, count) = (usize::from(looks.border.is_some()), menu.items.len());

    let (wanted, bottom) = (count.min(looks.most_rows), rows.saturating_sub(ed.size(opt::cmdheight)));
    let is_cramped = row + 2 + 2 * frame + wanted.min(ENOUGH_ROWS) >= bottom;
    let (rows_before, rows_after) = rows_kept_in_view(ed, menu);
    let (top, height) = if is_cramped && row > bottom / 2 {
        let height = wanted.min(row.saturating_sub(rows_before + 2 * frame));
        (row.saturating_sub(rows_before + frame + height), height)
    } else {
        let top = row + 1 + rows_after + frame;
        (top, wanted.min(bottom.saturating_sub(top + frame)))
    };

    let order = split_list(&ed.string(opt::completeitemalign));
    let mut numbers = [0, 1, 2];
    numbers.sort_by_key(|&part| order.iter().position(|name| *name == ["abbr", "kind", "menu"][part]));
    let parts = numbers.map(|part| {
        let width =
            |text: &Str| if chars::is_plain(text) { text.len() } else { chars::str_width(&chars::printable(text)) };
        let widths = menu.items.iter().map(|item| width(parts(item)[part]));
        (part, widths.max().filter(|&width| width > 0).map_or(0, |width| width + 1))
    });
    let side = frame + usize::from(looks.has_margin);
    let (before, after) = (if frame > 0 { side + 1 } else { 0 }, side + usize::from(height < count));
    let text_width: usize = parts.iter().map(|(_, width)| width).sum();
    let (wanted, room) = (text_width.max(looks.least_width).min(looks.most_width), columns.saturating_sub(col + after));
    // It is cut short sooner than moved away from the text.
    let width = wanted.min(room.max(looks.least_width + 1)).min(columns.saturating_sub(before + after));
    let left = col.min(columns.saturating_sub(width + after)).max(before);
    let first = first_item(ed.display.menu_top, menu.selected, height).min(count - height);
    Some(Layout { rect: Rect { row: top, col: left, height, width }, first, parts, looks })
}

pub(crate) fn draw(ed: &mut Editor, grid: &mut Grid) {
    let layout = layout(ed, grid.cursor);
    ed.display.menu_top = layout.as_ref().map_or(0, |layout| layout.first);
    let Some(menu) = ed.display.menu.as_ref().filter(|menu| !menu.items.is_empty()) else { return };
    let Some(layout) = layout else { return draw_row(ed, grid, menu) };
    let (rect, first, count) = (layout.rect, layout.first, menu.items.len());
    let (end, bar) = (rect.col + rect.width, usize::from(rect.height < count));
    surround(ed, grid, &layout.looks, rect.row..rect.row + rect.height, rect.col.saturating_sub(1)..end + bar);
    let thumb = first * rect.height / count..=(first + rect.height).saturating_sub(1) * rect.height / count;
    for (offset, (index, item)) in menu.items.iter().enumerate().skip(first).take(rect.height).enumerate() {
        draw_item(ed, grid, &layout, rect.row + offset, item, Some(index) == menu.selected);
        let group = if thumb.contains(&offset) { "PmenuThumb" } else { "PmenuSbar" };
        grid.fill(rect.row + offset, end..end + bar, " ", style(ed, group));
    }
}

fn style(ed: &Editor, group: &str) -> Style {
    ed.style_named(group).over(ed.style(Highlights::NORMAL))
}

fn draw_item(ed: &Editor, grid: &mut Grid, layout: &Layout, row: usize, item: &MenuItem, is_selected: bool) {
    let own = |group: &str| ed.style_named(format!("{group}{}", if is_selected { "Sel" } else { "" }));
    let (base, end) = (own("Pmenu").over(ed.style(Highlights::NORMAL)), layout.rect.col + layout.rect.width);
    let mut col = layout.rect.col;
    grid.fill(row, col.saturating_sub(1)..end, " ", base);
    let mut is_cut = false;
    for (part, room) in layout.parts {
        let (text, plain) = (parts(item)[part], own(PART_GROUPS[part]).over(base));
        let extra = [&item.word_group, &item.kind_group].get(part).map(|group| ed.style_named(group));
        let styles = [plain, own("PmenuMatch").over(plain)].map(|style| extra.unwrap_or_default().over(style));
        grid.fill(row, col.min(end)..(col + room).min(end), " ", plain);
        let mut next = col;
        for (index, (_, cluster)) in chars::clusters(text).enumerate() {
            let is_matched = part == 0 && item.matched.unbounded_shr(index as u32) & 1 == 1;
            grid.write(row, next..end, if cluster == b"\t" { b"  " } else { cluster }, styles[usize::from(is_matched)]);
            next += chars::str_width(&chars::printable(cluster));
            is_cut |= next > end;
        }
        col += room;
    }
    if is_cut {
        grid.fill(row, end.saturating_sub(1)..end, &fill_char(ed, ed.win(), "trunc", ">"), base);
    }
}

/// Draws the margin, the border and the shadow around these cells.
fn surround(ed: &Editor, grid: &mut Grid, looks: &Looks, mut rows: Range<usize>, mut columns: Range<usize>) {
    if let Some(border) = &looks.border {
        let (margin, own) = (usize::from(looks.has_margin), ed.style_named("PmenuBorder").over(style(ed, "Pmenu")));
        let inner = columns.start.saturating_sub(margin)..columns.end + margin;
        (rows, columns) = (rows.start.saturating_sub(1)..rows.end + 1, inner.start.saturating_sub(1)..inner.end + 1);
        for row in rows.clone() {
            let [left, middle, right] = match row {
                _ if row == rows.start => [&border[4], border[0].as_str(), &border[5]],
                _ if row + 1 == rows.end => [&border[7], border[2].as_str(), &border[6]],
                _ => [&border[3], " ", &border[1]],
            };
            grid.fill(row, columns.start..inner.start, left, own);
            grid.fill(row, inner.clone(), middle, own);
            grid.fill(row, inner.end..columns.end, right, own);
        }
    }
    if looks.has_shadow {
        const SHADOW_WIDTH: usize = 2;
        let (shadow, end) = (ed.style_named("PmenuShadow"), columns.end + SHADOW_WIDTH);
        for row in rows.start + 1..=rows.end {
            let start = if row == rows.end { columns.start + SHADOW_WIDTH } else { columns.end };
            (start..end).for_each(|col| grid.restyle(row, col, |below| shadow.over(below)));
        }
    }
}

fn draw_row(ed: &Editor, grid: &mut Grid, menu: &Menu) {
    const GAP: usize = 2;
    let (row, room) = (grid.cursor.0.saturating_sub(1), grid.columns.saturating_sub(2 * GAP));
    let style = |group| style(ed, group);
    let (mut first, mut used) = (0, 0);
    for (index, item) in menu.items.iter().enumerate().take(menu.selected.map_or(0, |selected| selected + 1)) {
        let width = chars::str_width(&item.word) + GAP;
        (first, used) = if used + width > room { (index, width) } else { (first, used + width) };
    }
    grid.fill(row, 0..grid.columns, " ", style("StatusLine"));
    let mut col = grid.write(row, 0..GAP, if first > 0 { b"< " } else { b"" }, style("StatusLine"));
    for (index, item) in menu.items.iter().enumerate().skip(first) {
        if index > first && col + chars::str_width(&item.word) + GAP >= grid.columns {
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
