//! The inside of one window.

mod gutter;
mod line;
mod reuse;
mod spans;
mod status_column;

use crate::{Grid, fill_char, style_in};
use reuse::Memory;
use spans::Highlighter;
use status_column::GutterRow;
use std::cell::OnceCell;
use std::rc::Rc;
use tenon_editor::extmarks::{Decoration, Extmark, Piece};
use tenon_editor::highlight::{GroupId, Highlights, Style};
use tenon_editor::options::split_list;
use tenon_editor::value::parse_number;
use tenon_editor::windows::{Gutter, LineLayout, ListChars, Rect};
use tenon_editor::{Buffer, Editor, Result, Str, Window, WindowId, opt};
use tenon_text::chars::str_width;

/// All that drawing a window's lines needs. Whatever runs scripts has been done before one is made.
struct Painter<'a> {
    ed: &'a Editor,
    window: &'a Window,
    buffer: &'a Buffer,
    grid: &'a mut Grid,
    rect: Rect,
    gutter: Gutter,
    layout: LineLayout,
    base: Style,
    list: Option<Rc<ListChars>>,
    /// Whether a line that has neither marks nor the cursor looks as its text and its number alone say.
    is_calm: bool,
    /// Those that touch the line being drawn, lowest priority first.
    marks: &'a [&'a Extmark],
    highlighter: Highlighter,
    is_terminal: bool,
    /// The first and the last column of a selected block.
    block_columns: OnceCell<(usize, usize)>,
    memory: &'a mut Memory,
    /// The next row to draw, within the window.
    row: usize,
    /// Kept from row to row for its memory.
    fields: Vec<gutter::Field>,
    /// The rows that wait for 'statuscolumn'.
    gutter_rows: Vec<GutterRow>,
}

pub fn draw(ed: &mut Editor, grid: &mut Grid, id: WindowId) -> Result<()> {
    const MAX_ATTEMPTS: usize = 3;
    for attempt in 0..MAX_ATTEMPTS {
        let rows = draw_text(ed, grid, id, attempt == 0).unwrap_or_default();
        if rows.is_empty() || status_column::draw(ed, grid, id, &rows)? {
            break;
        }
    }
    if let Some(window) = ed.window(id).ok().filter(|window| window.options.flag(opt::rightleft)) {
        let cursor = grid.cursor;
        grid.mirror(window.rect);
        grid.cursor = if id == ed.win().id { grid.cursor } else { cursor };
    }
    Ok(())
}

fn draw_text(ed: &mut Editor, grid: &mut Grid, id: WindowId, is_first_attempt: bool) -> Option<Vec<GutterRow>> {
    ed.update_folds_in(id);
    if ed.window(id).is_ok_and(|window| {
        !window.is_popup() || window.options.flag(opt::cursorline) || ed.buffer_of(window).terminal().is_some()
    }) {
        ed.scroll_to_cursor(id);
    }
    let window = ed.window(id).ok()?;
    let (top, last) = (window.top_line, ed.buffer_of(window).line_count());
    // Marks may hide some of them.
    let spare = if window.options.size(opt::conceallevel) >= 2 { window.rect.height } else { 0 };
    let mut shown = Vec::with_capacity(window.rect.height + spare);
    shown.extend(window.lines_down(top, last).take(window.rect.height + spare));
    let folds: Vec<(usize, usize)> = shown.iter().filter_map(|&line| window.closed_fold(line)).collect();
    let marks = ed.decorations(id, top..=shown.last().copied().unwrap_or(top));
    let fold_texts = folds
        .into_iter()
        .map(|(first, last)| ed.in_window(id, |ed| ed.fold_text(first, last)).unwrap_or_default())
        .collect();
    let highlighter = Highlighter::new(ed, id, top..=shown.last().copied().unwrap_or(top));
    let mut memory = std::mem::take(ed.window_mut(id).ok()?.state::<Memory>());
    let window = ed.window(id).ok()?;
    let buffer = ed.buffer_of(window);
    let by_line = marks_by_line(&marks, &shown);
    let (gutter, layout, base) = (ed.gutter(window), ed.line_layout(window), base_style(ed, window));
    memory.renew(ed, window, gutter, base, &highlighter);
    if !is_first_attempt || window.float.is_some() || base != grid.background {
        let Rect { row, col, height, width } = window.rect;
        (row..row + height).for_each(|row| grid.fill(row, col..col + width, " ", base));
    }
    let painter = Painter {
        list: memory.list.clone(),
        is_calm: false,
        gutter_rows: Vec::new(),
        fields: Vec::new(),
        block_columns: OnceCell::new(),
        memory: &mut memory,
        is_terminal: buffer.terminal().is_some(),
        ed,
        window,
        buffer,
        grid,
        rect: window.rect,
        gutter,
        layout,
        base,
        marks: &[],
        highlighter,
        row: 0,
    };
    let gutter_rows = painter.paint(&shown, &by_line, fold_texts);
    *ed.window_mut(id).ok()?.state() = memory;
    Some(gutter_rows)
}

/// For each line that is `shown`, the marks that touch it; or nothing, if there are none.
fn marks_by_line<'a>(marks: &'a [Extmark], shown: &[usize]) -> Vec<Vec<&'a Extmark>> {
    let mut by_line = vec![Vec::new(); if marks.is_empty() { 0 } else { shown.len() }];
    for mark in marks {
        let first = shown.partition_point(|&line| line < mark.start.line);
        let touched = shown[first..].iter().take_while(|&&line| line <= mark.last().line);
        touched.zip(&mut by_line[first..]).for_each(|(_, marks)| marks.push(mark));
    }
    by_line
}

pub fn base_style(ed: &Editor, window: &Window) -> Style {
    let own = window.options.string(opt::wincolor);
    let group: &[u8] = match &window.float {
        _ if !own.is_empty() => &own,
        Some(float) if float.popup => b"Popup",
        Some(_)
            if !window
                .options
                .string(opt::winhighlight)
                .split(|&byte| byte == b',')
                .any(|pair| pair.starts_with(b"Normal:")) =>
        {
            b"NormalFloat"
        }
        None if window.id != ed.win().id => b"NormalNC",
        _ => b"Normal",
    };
    let normal = ed.window_style(window, Highlights::NORMAL);
    if group == b"Normal" { normal } else { style_in(ed, window, group).over(normal) }
}

impl<'a> Painter<'a> {
    fn paint(mut self, shown: &[usize], marks: &'a [Vec<&'a Extmark>], fold_texts: Vec<Str>) -> Vec<GutterRow> {
        if self.window.id == self.ed.win().id {
            let (row, col) = self.ed.cursor_cell(self.window);
            self.grid.cursor = (self.rect.row + row, self.rect.col + col);
        }
        self.is_calm = self.finds_calm();
        let mut fold_texts = fold_texts.into_iter();
        let mut index = 0;
        loop {
            index += self.repeat_calm_lines(&shown[index..], marks.get(index..).unwrap_or_default());
            let Some(&line) = shown.get(index) else { break };
            let marks = marks.get(index).map_or(&[][..], Vec::as_slice);
            (self.marks, index) = (marks, index + 1);
            match self.window.closed_fold(line) {
                _ if self.row >= self.rect.height => break,
                Some(_) if self.shows_folds_as_lines() => self.fold_as_line(line),
                Some(_) => self.fold(line, &fold_texts.next().unwrap_or_default()),
                None if !marks.is_empty() && self.ed.hides_line(self.window, line, marks.iter().copied()) => {
                    self.hidden_line(line)
                }
                None if !self.fits(line) => self.fill_rest(self.left(), "lastline", "@", "NonText"),
                None => {
                    self.virtual_lines(line, true);
                    let (first_row, is_whole) = (self.row, self.reused_line(line));
                    if !is_whole && first_row > 0 && self.window.float.is_none() {
                        self.mark_cut_line();
                    }
                    self.virtual_lines(line, false);
                }
            }
        }
        self.mark_columns();
        self.mark_cursor_row();
        self.mark_skipped_rows();
        if self.window.float.is_none() && self.ed.followed_terminal(self.window).is_none() {
            self.fill_rest(self.rect.col, "eob", "~", "EndOfBuffer");
        }
        self.gutter_rows
    }

    fn hidden_line(&mut self, line: usize) {
        self.virtual_lines(line, true);
        self.virtual_lines(line, false);
        // The cursor's place was worked out with no knowledge of a provider's marks.
        let is_known = self.ed.hides_line(self.window, line, &self.buffer.extmarks.touching(line..=line));
        if !is_known && self.window.id == self.ed.win().id && line < self.window.cursor.line {
            self.grid.cursor.0 = self.grid.cursor.0.saturating_sub(self.layout.rows(&self.buffer.line(line)));
        }
    }

    /// Shows that the last line goes on below the window.
    fn mark_cut_line(&mut self) {
        let (row, style) = (self.rect.row + self.rect.height - 1, self.style("NonText").over(self.base));
        let mut col = self.right().saturating_sub(3).max(self.left());
        if self.ed.option_has(opt::display, "truncate") {
            col = self.rect.col;
            self.grid.fill(row, col..self.right(), " ", style);
        }
        self.grid.fill(row, col..self.right().min(col + 3), &fill_char(self.ed, self.window, "lastline", "@"), style);
    }

    /// Shows that the first line starts above the window, unless 'showbreak' does or the cursor is in the way.
    fn mark_skipped_rows(&mut self) {
        if self.skipped_text_rows(self.window.top_line) == 0 || !self.break_marker().is_empty() {
            return;
        }
        let (col, marker) = match self.list.as_ref().and_then(|list| list.precedes.first()) {
            Some(&mark) => (self.left(), Str::from(mark)),
            None if self.gutter.custom.is_some() => (self.left(), "<<<".into()),
            None => (self.rect.col, "<<<".into()),
        };
        if !(Rect { col, height: 1, width: 3, ..self.rect }).contains(self.grid.cursor.0, self.grid.cursor.1) {
            self.grid.write(self.rect.row, col..self.right(), &marker, self.style("NonText").over(self.base));
        }
    }

    /// How many rows of the line's text are above the window.
    fn skipped_text_rows(&self, line: usize) -> usize {
        match self.window.skipped_rows {
            rows @ 1.. if line == self.window.top_line => {
                rows.saturating_sub(self.ed.virtual_rows(self.window, line)[0])
            }
            _ => 0,
        }
    }

    fn break_marker(&self) -> Str {
        Some(self.ed.setting_for(opt::showbreak, self.window, self.buffer).string())
            .filter(|marker| *marker != "NONE")
            .unwrap_or_default()
    }

    /// The `screenline` of 'cursorlineopt'.
    fn mark_cursor_row(&mut self) {
        if self.has_cursor_line(self.window.fold_start(self.window.cursor.line), "screenline") && !self.is_selecting() {
            let (row, marking) = (self.ed.cursor_cell(self.window).0, self.style("CursorLine"));
            (self.left()..self.right()).for_each(|col| self.mark_cell(row, col, marking));
        }
    }

    fn is_selecting(&self) -> bool {
        self.ed.visual.is_some() && self.window.id == self.ed.win().id
    }

    /// Marks a cell that nothing else has given a background.
    fn mark_cell(&mut self, row: usize, col: usize, marking: Style) {
        let base = self.base;
        self.grid.restyle(
            self.rect.row + row,
            col,
            |style| if style.bg == base.bg { marking.over(style) } else { style },
        );
    }

    fn right(&self) -> usize {
        self.rect.col + self.rect.width
    }

    /// The screen column where text starts.
    fn left(&self) -> usize {
        (self.rect.col + self.gutter.width()).min(self.right())
    }

    /// Each laid over the one before.
    fn layered(&self, groups: &[GroupId], below: Style) -> Style {
        groups.iter().fold(below, |below, &group| self.group_style(group).over(below))
    }

    fn write_pieces(&mut self, row: usize, col: usize, pieces: &[Piece], below: Style) -> usize {
        pieces.iter().fold(col, |col, piece| {
            self.grid.write(self.rect.row + row, col..self.right(), &piece.text, self.layered(&piece.groups, below))
        })
    }

    /// Writes a row of a decoration, with an ellipsis where that asks for one.
    fn write_cut(&mut self, row: usize, col: usize, own: &Decoration, pieces: &[Piece], below: Style) -> usize {
        let (end, goes_on) = (self.write_pieces(row, col, pieces, below), own.wraps || self.layout.wrap.is_none());
        let is_cut = || col < end && col + pieces.iter().map(|piece| str_width(&piece.text)).sum::<usize>() > end;
        if let Some(last) = pieces.last().filter(|_| own.shows_cut && !goes_on && is_cut()) {
            self.write_pieces(row, end - 1, &[Piece { text: "…".into(), groups: last.groups.clone() }], below);
        }
        end
    }

    /// A line that does not fit is left out, unless 'display' says otherwise.
    fn fits(&self, line: usize) -> bool {
        self.row == 0
            || self.ed.fits_in_rows(self.window, &self.layout, line, self.rect.height - self.row)
            || self.window.float.is_some()
            || ["lastline", "truncate"].iter().any(|item| self.ed.option_has(opt::display, item))
    }

    fn fill_rest(&mut self, col: usize, name: &'static str, usual: &str, group: &'static str) {
        if self.row >= self.rect.height {
            return;
        }
        let (fill, style) = (fill_char(self.ed, self.window, name, usual), self.style(group).over(self.base));
        for row in std::mem::replace(&mut self.row, self.rect.height)..self.rect.height {
            self.grid.fill(self.rect.row + row, self.rect.col..self.right(), " ", style);
            self.grid.write(self.rect.row + row, col..self.right(), fill.as_bytes(), style);
        }
    }

    /// In Neovim an empty 'foldtext' stands for the first line, with its highlights.
    fn shows_folds_as_lines(&self) -> bool {
        let setting = self.ed.setting_for(opt::foldtext, self.window, self.buffer);
        setting.string().is_empty() && (setting.origin.lua || self.ed.user_speaks_neovim())
    }

    fn fold_as_line(&mut self, line: usize) {
        let (row, outer) = (self.rect.row + self.row, (self.base, self.rect.height));
        (self.base, self.rect.height) = (self.style("Folded").over(self.base), self.row + 1);
        self.grid.fill(row, self.left()..self.right(), &fill_char(self.ed, self.window, "fold", "-"), self.base);
        self.line(line);
        (self.base, self.rect.height) = outer;
    }

    fn fold(&mut self, line: usize, text: &[u8]) {
        let (row, style) = (self.rect.row + self.row, self.style("Folded").over(self.base));
        self.draw_gutter(line, self.row, 0);
        let text: Vec<u8> = text.iter().map(|&byte| if byte == b'\t' { b' ' } else { byte }).collect();
        let end = self.grid.write(row, self.left()..self.right(), &text, style);
        self.grid.fill(row, end..self.right(), &fill_char(self.ed, self.window, "fold", "-"), style);
        self.row += 1;
    }

    fn virtual_lines(&mut self, line: usize, above: bool) {
        if !self.marks.iter().filter_map(|mark| mark.shown()).any(Decoration::takes_room) {
            return;
        }
        let added = self.ed.added_rows(self.window, line, self.marks.iter().copied());
        let mut allowed = if above { self.window.fill_limit(line) } else { usize::MAX };
        if above && line == self.window.top_line && self.window.skipped_rows > 0 {
            allowed = self.ed.virtual_rows(self.window, line)[0].saturating_sub(self.window.skipped_rows);
        }
        for (decoration, rows) in added.iter().filter(|(decoration, _)| decoration.lines_above == above) {
            let hidden = rows.len().saturating_sub(allowed);
            allowed = allowed.saturating_sub(rows.len());
            for pieces in rows.iter().skip(hidden).take(self.rect.height.saturating_sub(self.row)) {
                self.draw_gutter(line, self.row, -1);
                let left = if decoration.lines_from_edge { self.rect.col } else { self.left() };
                self.write_cut(self.row, left, decoration, pieces, self.base);
                self.row += 1;
            }
        }
    }

    /// 'colorcolumn' and 'cursorcolumn'.
    fn mark_columns(&mut self) {
        if self.window.options.bytes(opt::colorcolumn).is_empty() && !self.window.options.flag(opt::cursorcolumn) {
            return;
        }
        let text_width = self.buffer.options.number(opt::textwidth);
        let column = |item: &Str| match item.as_bytes() {
            [b'+' | b'-', ..] if text_width == 0 => None,
            [b'+', offset @ ..] => Some(text_width + parse_number(offset).0),
            [b'-', ..] => Some(text_width + parse_number(item).0),
            _ => Some(parse_number(item).0),
        };
        let colored = split_list(&self.window.options.string(opt::colorcolumn));
        let colored = colored
            .iter()
            .filter_map(column)
            .filter_map(|number| Some((usize::try_from(number - 1).ok()?, "ColorColumn")));
        let cursor =
            self.window.options.flag(opt::cursorcolumn).then(|| (self.ed.cursor_column(self.window), "CursorColumn"));
        for (column, group) in colored.chain(cursor) {
            let Some(col) = (self.left() + column)
                .checked_sub(self.window.left_column)
                .filter(|col| (self.left()..self.right()).contains(col))
            else {
                continue;
            };
            let marking = self.style(group);
            let spared = if group == "CursorColumn" { self.rows_of_cursor_line() } else { 0..0 };
            for row in (0..self.row.min(self.rect.height)).filter(|row| !spared.contains(row)) {
                self.mark_cell(row, col, marking);
            }
        }
    }

    fn rows_of_cursor_line(&self) -> std::ops::Range<usize> {
        let line = self.window.cursor.line;
        let row_at = |col| self.ed.cell_in_window(self.window, tenon_text::Pos::new(line, col)).map(|(row, _)| row);
        let last = row_at(self.buffer.text().line_len(line).saturating_sub(1));
        let own = self.ed.cursor_cell(self.window).0;
        let wraps = self.layout.wrap.is_some();
        if wraps { row_at(0).unwrap_or(0)..last.map_or(self.rect.height, |last| last + 1) } else { own..own + 1 }
    }
}
