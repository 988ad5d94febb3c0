//! The fold, sign and number columns.

use super::Painter;
use crate::fill_char;
use tenon_editor::extmarks::Sign;
use tenon_editor::folds::tree::around;
use tenon_editor::opt;
use tenon_editor::windows::SIGN_WIDTH;

impl<'a> Painter<'a> {
    /// Highest priority first.
    pub(super) fn signs(&self) -> impl Iterator<Item = &'a Sign> + use<'a> {
        self.marks.iter().rev().filter_map(|mark| mark.shown()?.sign.as_ref())
    }

    /// Whether 'cursorline' marks this part of the line.
    pub(super) fn has_cursor_line(&self, line: usize, part: &str) -> bool {
        let options = &self.window.options;
        let applies = options.flag(opt::cursorline) && self.window.fold_start(self.window.cursor.line) == line;
        applies
            && options
                .string(opt::cursorlineopt)
                .split(|&byte| byte == b',')
                .any(|item| item == b"both" || item.ends_with(part.as_bytes()))
    }

    /// Only the `first` row of a line has its number and signs.
    pub(super) fn draw_gutter(&mut self, line: usize, row: usize, first: bool) {
        let (row, mut col, end) = (self.rect.row + row, self.rect.col, self.left());
        if self.gutter.folds > 0 {
            col = self.grid.write(
                row,
                col..end,
                self.fold_marks(line, first).as_bytes(),
                self.style("FoldColumn").over(self.base),
            );
        }
        let mut signs = self.signs().filter(|sign| first && sign.text.is_some());
        for _ in 0..self.gutter.signs / SIGN_WIDTH {
            let (sign, below) = (signs.next(), self.style("SignColumn").over(self.base));
            let style = sign
                .and_then(|sign| sign.text_group)
                .map_or(below, |group| self.ed.window_style(self.window, group).over(below));
            self.grid.fill(row, col..end.min(col + SIGN_WIDTH), " ", style);
            self.grid.write(
                row,
                col..end.min(col + SIGN_WIDTH),
                sign.and_then(|sign| sign.text.as_deref()).unwrap_or_default(),
                style,
            );
            col += SIGN_WIDTH;
        }
        if self.gutter.numbers == 0 {
            return;
        }
        let mut style =
            self.style(if self.has_cursor_line(line, "number") { "CursorLineNr" } else { "LineNr" }).over(self.base);
        let in_place_of_number = signs.next().filter(|_| self.window.options.string(opt::signcolumn) == "number");
        if let Some(group) = in_place_of_number
            .and_then(|sign| sign.text_group)
            .or_else(|| self.signs().find_map(|sign| sign.number_group))
        {
            style = self.ed.window_style(self.window, group).over(style);
        }
        let text = match in_place_of_number.and_then(|sign| sign.text.as_ref()) {
            Some(sign) => format!("{:>1$} ", sign.to_string(), self.gutter.numbers - 1),
            None if first => self.number(line),
            None => " ".repeat(self.gutter.numbers),
        };
        self.grid.write(row, col..end, text.as_bytes(), style);
    }

    fn number(&self, line: usize) -> String {
        let (options, cursor, width) = (&self.window.options, self.window.cursor.line, self.gutter.numbers - 1);
        if !options.flag(opt::relativenumber) {
            return format!("{line:width$} ");
        }
        match self
            .window
            .lines_down(line.min(cursor), line.max(cursor))
            .take(self.rect.height + 1)
            .count()
            .saturating_sub(1)
        {
            0 if options.flag(opt::number) => format!("{line:<width$} "),
            distance => format!("{distance:width$} "),
        }
    }

    fn fold_marks(&self, line: usize, first: bool) -> String {
        let (width, closed) = (self.gutter.folds, self.window.closed_fold(line));
        let mut marks = Vec::new();
        for fold in around(self.window.folds(), line) {
            let is_closed = closed == Some((fold.first, fold.last));
            let (name, usual) = if is_closed {
                ("foldclose", "+")
            } else if first && fold.first == line {
                ("foldopen", "-")
            } else {
                ("foldsep", "|")
            };
            marks.push(fill_char(self.ed, self.window, name, usual));
            if is_closed {
                break;
            }
        }
        format!("{:width$}", marks[marks.len().saturating_sub(width)..].concat())
    }
}
