//! The fold, sign and number columns.

use super::{GutterRow, Painter};
use crate::fill_char;
use std::cmp::Ordering;
use tenon_editor::extmarks::Sign;
use tenon_editor::highlight::GroupId;
use tenon_editor::opt;
use tenon_editor::windows::SIGN_WIDTH;
use tenon_text::chars;

/// One column of the gutter in one row.
pub struct Field {
    /// Its letter in 'statuscolumn'.
    item: u8,
    text: String,
    group: &'static str,
    /// A sign's group, which lies over the other.
    own_group: Option<GroupId>,
}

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
                .any(|item| item == part.as_bytes() || item == b"both" && part != "screenline")
    }

    /// `part` counts the rows of a line from 0, and is -1 for a virtual line. Only the first has a number and signs.
    pub(super) fn draw_gutter(&mut self, line: usize, row: usize, part: isize) {
        match self.gutter.custom {
            Some(_) => return self.defer_gutter(line, row, part),
            None if self.gutter.width() == 0 => return,
            None => {}
        }
        let (mut col, end) = (self.rect.col, self.left());
        let mut fields = std::mem::take(&mut self.fields);
        self.gutter_fields(line, part == 0, &mut fields);
        for field in fields.drain(..) {
            let below = self.style(field.group).over(self.base);
            let style = field.own_group.map_or(below, |group| self.group_style(group).over(below));
            col = self.grid.write(self.rect.row + row, col..end, field.text.as_bytes(), style);
        }
        self.fields = fields;
    }

    fn defer_gutter(&mut self, line: usize, row: usize, part: isize) {
        let (mut fields, mut items) = (Vec::new(), [b'C', b's', b'l'].map(|letter| (letter, String::new())));
        self.gutter_fields(line, part == 0, &mut fields);
        for field in fields {
            let Some((_, format)) = items.iter_mut().find(|item| item.0 == field.item) else { continue };
            let group = field.own_group.map_or(field.group.into(), |group| self.ed.highlights.name(group));
            let text = if field.item == b'l' { field.text.strip_suffix(' ').unwrap_or_default() } else { &field.text };
            *format += &format!("%#{group}#{}", text.replace('%', "%%"));
        }
        let style = self.style(self.number_group(line)).over(self.base);
        self.gutter_rows.push(GutterRow { row, line, distance: self.distance(line), part, items, style });
    }

    fn gutter_fields(&self, line: usize, first: bool, fields: &mut Vec<Field>) {
        let mut add = |item, text, group, own_group| fields.push(Field { item, text, group, own_group });
        let is_marked = self.has_cursor_line(line, "number");
        if let Some((_, kind)) = self.ed.display.command_window.filter(|_| self.gutter.kind > 0) {
            add(b':', kind.to_string(), "NonText", None);
        }
        if self.gutter.folds > 0 {
            add(b'C', self.fold_marks(line, first), if is_marked { "CursorLineFold" } else { "FoldColumn" }, None);
        }
        let mut signs = self.signs().filter(|_| first).filter_map(|sign| Some((sign.text.as_ref()?, sign.text_group)));
        let padding = |text: &[u8], width: usize| " ".repeat(width.saturating_sub(chars::str_width(text)));
        for _ in 0..self.gutter.signs / SIGN_WIDTH {
            let (text, group) = signs.next().map(|(text, group)| (text.clone(), group)).unwrap_or_default();
            add(
                b's',
                format!("{text}{}", padding(&text, SIGN_WIDTH)),
                if is_marked { "CursorLineSign" } else { "SignColumn" },
                group,
            );
        }
        if self.gutter.numbers > 0 {
            let sign = signs.next().filter(|_| self.window.options.string(opt::signcolumn) == "number");
            let text = match sign {
                Some((text, _)) => format!("{}{text} ", padding(text, self.gutter.numbers - 1)),
                None if first => self.number(line),
                None => " ".repeat(self.gutter.numbers),
            };
            let group = sign.and_then(|sign| sign.1).or_else(|| self.signs().find_map(|sign| sign.number_group));
            add(b'l', text, self.number_group(line), group);
        }
    }

    fn number_group(&self, line: usize) -> &'static str {
        match line.cmp(&self.window.fold_start(self.window.cursor.line)) {
            Ordering::Less if self.window.options.flag(opt::relativenumber) => "LineNrAbove",
            Ordering::Greater if self.window.options.flag(opt::relativenumber) => "LineNrBelow",
            _ if self.has_cursor_line(line, "number") => "CursorLineNr",
            _ => "LineNr",
        }
    }

    /// How far a line is from the cursor, with a closed fold as one.
    pub(super) fn distance(&self, line: usize) -> usize {
        let cursor = self.window.cursor.line;
        if self.window.closed_folds.is_empty() {
            return line.abs_diff(cursor).min(self.rect.height);
        }
        self.window.lines_down(line.min(cursor), line.max(cursor)).take(self.rect.height + 1).count().saturating_sub(1)
    }

    fn number(&self, line: usize) -> String {
        let (options, width) = (&self.window.options, self.gutter.numbers - 1);
        let (number, on_left) = match options.flag(opt::relativenumber).then(|| self.distance(line)) {
            None => (line, false),
            Some(0) if options.flag(opt::number) => (line, true),
            Some(distance) => (distance, false),
        };
        if options.flag(opt::rightleft) {
            // The row is turned round afterwards.
            return format!("{:>width$} ", number.to_string().chars().rev().collect::<String>());
        }
        let digits = tenon_text::Str::of_number(number as i64);
        let before = if on_left { 0 } else { width.saturating_sub(digits.len()) };
        let bytes = std::iter::repeat_n(&b' ', before).chain(digits.iter()).chain(std::iter::repeat(&b' '));
        bytes.take(width.max(digits.len()) + 1).map(|&byte| char::from(byte)).collect()
    }

    /// Where there is no room for every level, the innermost show, and digits tell how deep they are.
    fn fold_marks(&self, line: usize, first: bool) -> String {
        let (width, closed) = (self.gutter.folds, self.window.closed_fold(line));
        let fill = |name, usual: &str| fill_char(self.ed, self.window, name, usual);
        let level = self.window.options.size(opt::foldlevel);
        let around = (1..).zip(self.window.folds().around(line));
        let open: Vec<_> = around
            .take_while(|(depth, fold)| closed.is_none() || !fold.is_closed(*depth, level))
            .map(|own| own.1)
            .collect();
        let room = if closed.is_some() { width - 1 } else { (width - 1).max(1) };
        let hidden = open.len().saturating_sub(room);
        let marks = open.iter().enumerate().skip(hidden).map(|(index, fold)| match index + 1 {
            _ if first && fold.first == line => fill("foldopen", "-"),
            _ if hidden == 0 => fill("foldsep", "|"),
            level @ ..10 => fill("foldinner", &level.to_string()),
            _ => fill("foldinner", ">"),
        });
        format!("{:width$}", marks.chain(closed.map(|_| fill("foldclose", "+"))).collect::<String>())
    }
}
