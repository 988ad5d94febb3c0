//! Where the characters of a line fall on the screen.

use super::Window;
use super::measures::{self, Rules, STRIDE, Waypoint};
use super::screen_chars::screen_chars;
use crate::Editor;
use crate::options::{list_number, opt};
use std::ops::Range;
use std::rc::Rc;
use tenon_pattern::{Context, Pattern};
use tenon_text::{Pos, Str, TabStops, cells, chars};

/// The options that decide it, for one window.
#[derive(Clone)]
pub struct LineLayout {
    pub tab_stops: TabStops,
    /// Under 'list' with no `tab:` in 'listchars', a tab is shown as `^I`.
    pub tab_as_control: bool,
    /// The width of a row; `None` under 'nowrap'.
    pub wrap: Option<usize>,
    /// Under 'linebreak', a bit for each ASCII character of 'breakat'.
    break_at: u128,
    /// Whether 'list' puts a mark after the text.
    marks_end: bool,
    /// The width of 'showbreak'.
    marker_width: usize,
    break_indent: Option<Rc<BreakIndent>>,
    /// Tells it from the other layouts that its window has had.
    pub(super) serial: usize,
}

/// The items of 'breakindentopt'.
struct BreakIndent {
    shift: isize,
    /// The width that is kept for text.
    least: usize,
    column: Option<usize>,
    marker_leads: bool,
    /// What finds a list item, and the indent that it adds; `None` for the width of its marker.
    list: Option<(Rc<Pattern>, Option<usize>)>,
}

impl BreakIndent {
    fn of(&self, layout: &LineLayout, line: &[u8]) -> usize {
        let own = layout.width(&line[..line.len() - chars::skip_blanks(line).len()]);
        let listed = self.list.as_ref().and_then(|(pattern, extra)| {
            let none = &chars::CharSet::default();
            let context =
                Context { keyword: none, ident: none, fname: none, interrupt: &Default::default(), cursor: None };
            let end = pattern.find_in_str(line, 0, &context).ok()??.range().end;
            Some(extra.map_or(layout.width(&line[..end]), |extra| own + extra))
        });
        self.column.unwrap_or(listed.unwrap_or(own).saturating_add_signed(self.shift))
    }
}

/// A cluster and its cells.
#[derive(Clone, Debug, Default)]
pub struct Placed {
    pub bytes: Range<usize>,
    /// Its virtual columns, from 0: they count every cell of the rows before it, and end after any that 'linebreak' skips.
    pub columns: Range<usize>,
    /// The cells that show it.
    pub width: usize,
    /// The row within the line, and the cell within that row.
    pub row: usize,
    pub cell: usize,
    /// Whether it is a wide character that found only one cell left in the row above.
    pub was_pushed: bool,
}

/// A start of `line` in which each character takes one cell and has nothing combined with it: its bytes and its cells.
///
/// It knows ASCII and the Latin, Greek and Cyrillic letters, and stops short of `max_cells`.
fn narrow_prefix(line: &[u8], max_cells: usize) -> (usize, usize) {
    const RUN: usize = 64;
    const ASCII_RUN: usize = 256;
    let is_lead = |byte: u8| (0xc3..=0xcb).contains(&byte) | (0xce..=0xd1).contains(&byte);
    let is_tail = |byte: u8| (0x80..=0xbf).contains(&byte);
    let is_narrow = |byte: u8| (b' '..=b'~').contains(&byte) | is_lead(byte) | is_tail(byte);
    let (mut bytes, mut cells) = (0, 0);
    if line.first().copied().is_some_and(is_tail) {
        return (0, 0);
    }
    while let Some(run) = line[bytes..].first_chunk::<ASCII_RUN>().filter(|_| cells + ASCII_RUN <= max_cells)
        && run.iter().fold(0, |highest, byte| highest.max(byte.wrapping_sub(b' '))) <= b'~' - b' '
        && !line.get(bytes + ASCII_RUN).copied().is_some_and(is_tail)
    {
        (bytes, cells) = (bytes + ASCII_RUN, cells + ASCII_RUN);
    }
    while let Some(run) = line[bytes..].first_chunk::<{ RUN + 1 }>().filter(|_| cells + RUN <= max_cells)
        && (run.is_ascii() || cells::with_rules(cells::CellRules::letters_are_narrow))
    {
        // No early exit within a run, so that it is checked with vector instructions.
        let pairs = run[..RUN].iter().zip(&run[1..]);
        if !pairs
            .fold(is_narrow(run[0]), |all, (&byte, &next)| all & is_narrow(next) & (is_lead(byte) == is_tail(next)))
        {
            break;
        }
        cells += usize::from(run[..RUN].iter().fold(0u8, |count, &byte| count + u8::from(!is_tail(byte))));
        bytes += RUN;
    }
    // The last character may be cut in two, or have a mark after it.
    let last = line[..bytes].iter().rposition(|&byte| !is_tail(byte));
    last.map_or((0, 0), |last| (last, cells - 1))
}

impl LineLayout {
    #[inline]
    pub fn width_at(&self, cluster: &[u8], column: usize) -> usize {
        if self.tab_as_control {
            chars::cluster_width(cluster)
        } else {
            chars::width_at(cluster, column, &self.tab_stops)
        }
    }

    /// The columns of the cluster at `col` if the line did not wrap; one column past the text when there is none.
    pub fn columns_of(&self, line: &[u8], col: usize) -> Range<usize> {
        let col = chars::cluster_start(line, col);
        let (plain, cells) = self.known_start(line, col, usize::MAX);
        let start = self.column_after(&line[plain..col], cells);
        start..start + chars::clusters(&line[col..]).next().map_or(1, |(_, cluster)| self.width_at(cluster, start))
    }

    fn column_after(&self, text: &[u8], column: usize) -> usize {
        if chars::is_plain(text) {
            return column + text.len();
        }
        chars::clusters(text).fold(column, |column, (_, cluster)| column + self.width_at(cluster, column))
    }

    fn rules(&self, width: usize, break_at: u128, indent: usize) -> Rules {
        let (tab_stops, tab_as_control) = (self.tab_stops.clone(), self.tab_as_control);
        Rules { tab_stops, tab_as_control, width, break_at, indent, cell_revision: cells::revision() }
    }

    /// The byte and the column, if the line did not wrap, of a cluster that is at neither's limit yet, and not far from one.
    fn known_start(&self, line: &[u8], col: usize, column: usize) -> (usize, usize) {
        let (plain, cells) = narrow_prefix(&line[..col], column);
        if (col - plain).min(column - cells) < STRIDE {
            return (plain, cells);
        }
        let advance = |from: Waypoint, byte| {
            let byte = next_cluster_start(line, byte);
            Waypoint { byte, row: 0, cell: self.column_after(&line[from.byte..byte], from.cell) }
        };
        let is_before = |point: &Waypoint| point.byte <= col && point.cell <= column;
        let found = measures::waypoint(self.rules(usize::MAX, 0, 0), line, is_before, advance);
        (found.byte, found.cell)
    }

    pub fn width(&self, line: &[u8]) -> usize {
        self.columns_of(line, line.len()).start
    }

    /// The cluster that covers screen column `column`, or the end of the line; and how far into or past it that is.
    pub fn col_at(&self, line: &[u8], column: usize) -> (usize, usize) {
        if column < STRIDE && line.get(..=column).is_some_and(chars::is_plain) {
            return (column, 0);
        }
        let (plain, mut start) = self.known_start(line, line.len(), column);
        for (at, cluster) in chars::clusters(&line[plain..]) {
            let end = start + self.width_at(cluster, start);
            if end > column {
                return (plain + at, column - start);
            }
            start = end;
        }
        (line.len(), column - start)
    }

    pub fn marker_width(&self) -> usize {
        self.marker_width
    }

    /// Whether 'showbreak' stands within the indent of 'breakindent', at the left, instead of after it.
    pub fn marker_leads(&self) -> bool {
        self.break_indent.as_ref().is_some_and(|rule| rule.marker_leads)
    }

    /// The cells at the start of each row after the first that hold no text.
    pub fn continuation_indent(&self, line: &[u8]) -> usize {
        let width = self.wrap.unwrap_or(usize::MAX);
        let indent =
            self.break_indent.as_ref().map_or(0, |rule| rule.of(self, line).min(width.saturating_sub(rule.least)));
        (if self.marker_leads() { indent.max(self.marker_width) } else { indent + self.marker_width })
            .min(width.saturating_sub(2))
    }

    /// The clusters from the one at about byte `skip` on. It may start earlier, but never later.
    pub fn place<'a>(&'a self, line: &'a [u8], skip: usize) -> impl Iterator<Item = Placed> + 'a {
        self.place_before(line, skip, usize::MAX)
    }

    /// The same, from the one at about virtual column `column` on.
    pub fn place_at_column<'a>(&'a self, line: &'a [u8], column: usize) -> impl Iterator<Item = Placed> + 'a {
        self.place_before(line, usize::MAX, column)
    }

    fn place_before<'a>(&'a self, line: &'a [u8], skip: usize, column: usize) -> impl Iterator<Item = Placed> + 'a {
        let (width, indent) = (self.wrap.unwrap_or(usize::MAX), self.continuation_indent(line));
        let (skip, regular) = (skip.min(line.len().saturating_sub(1)), self.break_at == 0 && indent == 0);
        let (byte, before) = if regular { narrow_prefix(&line[..skip], column) } else { (0, 0) };
        let mut start = Waypoint { byte, row: before / width, cell: before % width };
        if (skip - byte).min(column - before) >= STRIDE {
            let advance = |from: Waypoint, byte| {
                let end = next_cluster_start(line, byte);
                let last = self.place_from(line, from, indent).take_while(|placed| placed.bytes.start < end).last();
                // A row that is full has not ended yet.
                let reached = last.map_or(0, |last| last.columns.end);
                let row = reached.saturating_sub(1) / width;
                Waypoint { byte: end, row, cell: reached - row * width }
            };
            let is_before = |point: &Waypoint| point.byte <= skip && point.row * width + point.cell <= column;
            start = measures::waypoint(self.rules(width, self.break_at, indent), line, is_before, advance);
        }
        self.place_from(line, start, indent)
    }

    fn place_from<'a>(&'a self, line: &'a [u8], from: Waypoint, indent: usize) -> impl Iterator<Item = Placed> + 'a {
        let (width, Waypoint { byte: start, mut row, mut cell }) = (self.wrap.unwrap_or(usize::MAX), from);
        let first_word = line.iter().take_while(|&&byte| self.breaks(byte)).count();
        chars::clusters(&line[start..]).map(move |(at, cluster)| {
            let (bytes, reached) = (start + at..start + at + cluster.len(), row * width + cell);
            let mut cells = self.width_at(cluster, reached);
            let was_pushed = cells == 2 && cell + 1 == width && cell > 0 && is_one_glyph(cluster);
            if was_pushed || cell >= width {
                (row, cell) = (row + 1, indent);
            }
            let ends_word = self.breaks(cluster[0])
                && bytes.start >= first_word
                && line.get(bytes.end).is_some_and(|&next| !self.breaks(next));
            if ends_word && cluster == b"\t" && row > 0 {
                cells = cells.min(width - cell);
            }
            let (first_row, first_cell) = (row, cell);
            cell += cells;
            while cell > width {
                (row, cell) = (row + 1, cell - width + indent);
            }
            if ends_word && !self.word_fits(&line[bytes.end..], reached, width - cell) {
                cell = width;
            }
            let columns = first_row * width + first_cell..row * width + cell;
            Placed { bytes, columns, width: cells, row: first_row, cell: first_cell, was_pushed }
        })
    }

    #[inline]
    fn breaks(&self, byte: u8) -> bool {
        self.break_at.unbounded_shr(byte.into()) & 1 == 1
    }

    /// Whether the word that starts `text`, and the 'breakat' characters after it, need no more than `room` cells.
    fn word_fits(&self, text: &[u8], column: usize, room: usize) -> bool {
        let (mut used, mut is_past_word) = (0, false);
        for (_, cluster) in chars::clusters(text) {
            if is_past_word && !self.breaks(cluster[0]) {
                break;
            }
            is_past_word = self.breaks(cluster[0]);
            used += self.width_at(cluster, column + used);
            if used > room {
                return false;
            }
        }
        true
    }

    /// Like [`LineLayout::columns_of`], with the cells that wrapping leaves empty: what `virtcol()` counts.
    pub fn virtual_columns(&self, line: &[u8], col: usize) -> Range<usize> {
        if self.fills_one_row(line) {
            return col.min(line.len())..col.min(line.len()) + 1;
        }
        let mut end = 0;
        for placed in self.place(line, col) {
            if placed.bytes.end > col {
                return placed.columns;
            }
            end = placed.columns.end;
        }
        end..end + 1
    }

    /// Like [`LineLayout::col_at`] for a virtual column. The empty cells at the start of a row go with what follows them.
    pub fn col_at_virtual(&self, line: &[u8], column: usize) -> (usize, usize) {
        if self.wrap.is_none_or(|width| self.break_at == 0 && column + 1 < width) {
            return self.col_at(line, column);
        }
        let mut end = 0;
        for placed in self.place_at_column(line, column) {
            if placed.columns.end > column {
                return (placed.bytes.start, column.saturating_sub(placed.columns.start));
            }
            end = placed.columns.end;
        }
        (line.len(), column - end)
    }

    /// The row and cell where the cluster at `col` starts, or the one after the text.
    pub fn cell_of(&self, line: &[u8], col: usize) -> (usize, usize) {
        self.cell_at(line, self.virtual_columns(line, col).start)
    }

    /// The row and cell of a virtual column.
    pub fn cell_at(&self, line: &[u8], column: usize) -> (usize, usize) {
        match self.wrap {
            Some(width) if column >= width => (column / width, (column % width).max(self.continuation_indent(line))),
            _ => (0, column),
        }
    }

    /// Whether each byte takes one cell, all in the first row.
    fn fills_one_row(&self, line: &[u8]) -> bool {
        line.len() < self.wrap.unwrap_or(0) && chars::is_plain(line)
    }

    /// The virtual column after the text.
    pub fn virtual_width(&self, line: &[u8]) -> usize {
        let measure = || self.virtual_columns(line, line.len()).start;
        if line.len() >= STRIDE || self.fills_one_row(line) {
            return measure();
        }
        let indent =
            if self.break_indent.is_some() || self.marker_width > 0 { self.continuation_indent(line) } else { 0 };
        measures::width(self.rules(self.wrap.unwrap_or(usize::MAX), self.break_at, indent), line, measure)
    }

    pub fn rows(&self, line: &[u8]) -> usize {
        self.wrap.map_or(1, |width| (self.virtual_width(line) + usize::from(self.marks_end)).div_ceil(width).max(1))
    }

    #[inline]
    fn is_surely_narrower(&self, line: &[u8], width: usize) -> bool {
        let (tabs, text) = line.split_at(line.iter().take(width).take_while(|&&byte| byte == b'\t').count());
        let indent = tabs.chunks(1).fold(0, |column, tab| column + self.width_at(tab, column));
        // No character has more than three bytes for each of its cells, unless marks are combined with it.
        indent + text.len() < width && chars::is_plain(text)
            || text.len() < 3 * width && self.column_after(text, indent) < width
    }

    /// [`LineLayout::rows`] up to `most`, which need not look at all of a long line.
    pub fn rows_up_to(&self, line: &[u8], most: usize) -> usize {
        let Some(width) = self.wrap.filter(|&width| !self.is_surely_narrower(line, width)) else {
            return most.min(1);
        };
        let cells = most.saturating_mul(width);
        let is_more = line.len() > cells && self.place_at_column(line, cells).any(|placed| placed.row >= most);
        if is_more { most } else { self.rows(line).min(most) }
    }
}

/// The start of the cluster after the one that holds the byte before `byte`.
fn next_cluster_start(line: &[u8], byte: usize) -> usize {
    let start = chars::previous_cluster(line, byte);
    start + chars::cluster_len(&line[start..])
}

/// A tab and a character that is spelled out can be split between rows.
fn is_one_glyph(cluster: &[u8]) -> bool {
    chars::placeholder(cluster).is_none()
}

impl Editor {
    pub(super) fn layout_from_options(&self, window: &Window, serial: usize) -> LineLayout {
        let buffer = self.buffer_of(window);
        let string = |id| self.setting_for(id, window, buffer).string();
        let on = |id| window.options.flag(id);

        let marker = Some(string(opt::showbreak)).filter(|marker| *marker != "NONE").unwrap_or_default();
        LineLayout {
            tab_stops: buffer.tab_stops(),
            tab_as_control: on(opt::list) && screen_chars(&string(opt::listchars), "tab").is_empty(),
            wrap: on(opt::wrap).then(|| self.text_width(window)),
            break_at: match on(opt::linebreak) && on(opt::wrap) {
                true => string(opt::breakat).iter().fold(0, |bits, &byte| bits | 1u128.unbounded_shl(byte.into())),
                false => 0,
            },
            marks_end: on(opt::list) && !screen_chars(&string(opt::listchars), "eol").is_empty(),
            marker_width: chars::str_width(&marker),
            break_indent: on(opt::breakindent)
                .then(|| self.break_indent(&string(opt::breakindentopt), &string(opt::formatlistpat)).into()),
            serial,
        }
    }

    fn break_indent(&self, items: &[u8], list_pattern: &Str) -> BreakIndent {
        let size = |name| usize::try_from(list_number(items, name)?).ok();
        let list = list_number(items, "list").filter(|&extra| extra != 0);
        BreakIndent {
            shift: list_number(items, "shift").unwrap_or(0) as isize,
            least: size("min").unwrap_or(20),
            marker_leads: items.split(|&byte| byte == b',').any(|item| item == b"sbr"),
            column: size("column").filter(|&column| column > 0),
            list: list.and_then(|_| Some((self.layout_pattern(list_pattern)?, size("list")))),
        }
    }

    /// The screen columns, from 0, that the character at `pos` covers in the current window.
    pub fn columns_of(&self, pos: Pos) -> Range<usize> {
        let text = self.buf().text().peek(pos.line);
        let col = pos.col.min(text.len());
        if col < STRIDE && chars::is_plain(&text[..text.len().min(col + 1)]) {
            return col..col + 1;
        }
        self.line_layout(self.win()).columns_of(&text, pos.col)
    }

    /// Normal mode has the cursor at the end of a tab.
    fn stands_at_end_of_tab(&self, window: &Window) -> bool {
        let starts_selection = |visual: crate::mode::Visual| {
            window.id == self.win().id && (visual.anchor >= window.cursor || self.string(opt::selection) == "exclusive")
        };
        self.buffer_of(window).text().peek(window.cursor.line).get(window.cursor.col) == Some(&b'\t')
            && !(self.mode.is_inserting() || self.is_virtual_editing() || self.visual.is_some_and(starts_selection))
    }

    /// How far into its character the cursor is drawn.
    pub(super) fn cursor_offset(&self, window: &Window, columns: &Range<usize>) -> usize {
        let at_end = columns.len() > 1 && !window.options.flag(opt::list) && self.stands_at_end_of_tab(window);
        if at_end { columns.len() - 1 } else { window.cursor.virt }
    }

    /// The virtual column, from 0, in which the cursor stands.
    pub fn cursor_column(&self, window: &Window) -> usize {
        let text = self.buffer_of(window).text().peek(window.cursor.line);
        let columns = self.line_layout(window).virtual_columns(&text, window.cursor.col);
        columns.start + self.cursor_offset(window, &columns)
    }

    /// The column that the ruler gives. A closed fold has none of its own, and a tab counts in full even as `^I`.
    pub fn ruler_column(&self, window: &Window) -> usize {
        let layout = self.line_layout(window);
        if !layout.tab_as_control {
            let is_folded = window.closed_fold(window.cursor.line).is_some();
            return if is_folded { window.last_column } else { self.cursor_column(window) };
        }
        let text = self.buffer_of(window).line(window.cursor.line);
        let columns = LineLayout { tab_as_control: false, ..layout }.virtual_columns(&text, window.cursor.col);
        if self.stands_at_end_of_tab(window) { columns.end - 1 } else { columns.start + window.cursor.virt }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_is_laid_out_from_a_waypoint_as_from_its_start() {
        let plain = LineLayout {
            tab_stops: TabStops::every(8),
            tab_as_control: false,
            wrap: Some(37),
            break_at: 0,
            marks_end: false,
            marker_width: 0,
            break_indent: None,
            serial: 0,
        };
        let breaking = LineLayout { break_at: 1 << b' ' | 1 << b'\t', marker_width: 2, ..plain.clone() };
        let mut line = "日本語\te\u{301} some text ".repeat(500).into_bytes();
        for inserted_at in [0, 9000, 2100, 4096, 11_000] {
            line.insert(chars::cluster_start(&line, inserted_at), b'x');
            for layout in [&plain, &breaking, &LineLayout { wrap: None, ..plain.clone() }] {
                let indent = layout.continuation_indent(&line);
                for placed in layout.place_from(&line, Waypoint::default(), indent).step_by(197) {
                    let (col, column) = (placed.bytes.start, layout.column_after(&line[..placed.bytes.start], 0));
                    assert_eq!(layout.virtual_columns(&line, col), placed.columns);
                    assert_eq!(layout.col_at_virtual(&line, placed.columns.start), (col, 0));
                    assert_eq!((layout.columns_of(&line, col).start, layout.col_at(&line, column)), (column, (col, 0)));
                }
            }
        }
    }

    #[test]
    fn a_narrow_prefix_has_as_many_cells_as_its_text() {
        for odd in ["é", "я", "e\u{301}", "日", "\t", "\u{ad}"] {
            for before in 0..600 {
                let line = format!("{}{odd}{}", "a".repeat(before), "é x".repeat(50));
                let (bytes, cells) = narrow_prefix(line.as_bytes(), usize::MAX);
                assert_eq!(chars::cluster_start(line.as_bytes(), bytes), bytes);
                assert_eq!(chars::str_width(&line.as_bytes()[..bytes]), cells);
            }
        }
        assert!(narrow_prefix("é".repeat(1000).as_bytes(), usize::MAX).1 > 900);
    }
}
