//! The lines around the one being indented, read only as far as the rules look.

use bstr::ByteSlice;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use tenon_text::{Pos, Text, chars};

use super::Settings;
use super::line::Line;
use crate::indent::indent_width;

/// Lines are read in runs of this many, each of which first looks up for a comment that it starts in.
const RUN: usize = 64;

pub struct Source<'a> {
    text: &'a Text,
    settings: &'a Settings,
    runs: RefCell<BTreeMap<usize, Vec<Rc<Line>>>>,
}

/// What a line leaves open for the next.
#[derive(Default)]
enum Open {
    #[default]
    Nothing,
    Comment(Pos),
    /// With the text that ends it.
    RawString(usize, Vec<u8>),
}

impl<'a> Source<'a> {
    pub fn new(text: &'a Text, settings: &'a Settings) -> Self {
        Source { text, settings, runs: RefCell::default() }
    }

    /// An empty one past the end.
    pub fn line(&self, number: usize) -> Rc<Line> {
        let first = number - number % RUN;
        self.runs.borrow_mut().entry(first).or_insert_with(|| self.read_run(first))[number - first].clone()
    }

    fn read_run(&self, first: usize) -> Vec<Rc<Line>> {
        let may_open = |&number: &usize| {
            let text = self.text.line(number);
            text.contains_str("/*") || text.contains_str("R\"")
        };
        let reach = self.settings.get(b'*').max(0) as usize;
        let opening = (first.saturating_sub(reach)..first).find(may_open).unwrap_or(first);
        let continued = (1..first).rev().take_while(|&number| self.text.line(number).ends_with(b"\\")).count();
        let (mut open, mut in_directive, mut lines) = (Open::Nothing, false, Vec::with_capacity(RUN));
        for number in opening.min(first - continued)..first + RUN {
            if let Open::Comment(Pos { line: start, .. }) | Open::RawString(start, _) = open
                && number - start > reach
            {
                open = Open::Nothing;
            }
            let line = self.read_line(number, &mut open, in_directive);
            in_directive = line.is_directive && line.has_backslash();
            lines.extend((number >= first).then(|| Rc::new(line)));
        }
        lines
    }

    fn read_line(&self, number: usize, open: &mut Open, in_directive: bool) -> Line {
        let (text, tabstop) = (self.text.line(number), self.settings.tabstop);
        let mut line = Line {
            number,
            masked: text.to_vec(),
            indent: indent_width(&text, tabstop) as isize,
            tabstop,
            is_directive: in_directive || chars::skip_blanks(&text).starts_with(b"#"),
            comment: if let Open::Comment(start) = open { Some(*start) } else { None },
            in_raw_string: matches!(open, Open::RawString(..)),
            line_comment: None,
            text: text.clone(),
        };
        let mut col = 0;
        while col < text.len() {
            let rest = &text[col..];
            let mut pass = |closer: &[u8], fill: u8| {
                let end = rest.find(closer).map(|at| col + at + closer.len());
                line.masked[col..end.unwrap_or(text.len())].fill(fill);
                end
            };
            let closed_at = match open {
                Open::Comment(_) => pass(b"*/", b' '),
                Open::RawString(_, closer) => pass(closer, b'_'),
                Open::Nothing => {
                    col += self.read_token(&mut line, col, open);
                    continue;
                }
            };
            let Some(end) = closed_at else { break };
            (col, *open) = (end, Open::Nothing);
        }
        line
    }

    /// Masks the comment or literal at `col`, or opens it, and gives the length that it has dealt with.
    fn read_token(&self, line: &mut Line, col: usize, open: &mut Open) -> usize {
        let (rest, masked) = (&line.text[col..], &mut line.masked[col..]);
        let mut mask_inside = |len: usize| {
            masked[1..len - 1].fill(b'_');
            len
        };
        match rest {
            [b'/', b'*', ..] => {
                *open = Open::Comment(Pos::new(line.number, col));
                masked[..2].fill(b' ');
                2
            }
            [b'/', b'/', ..] => {
                line.line_comment = Some(col);
                masked.fill(b' ');
                rest.len()
            }
            [b'#', ..] if self.settings.get(b'#') != 0 && col > 0 && chars::is_blank(line.text[col - 1]) => {
                masked.fill(b' ');
                rest.len()
            }
            [b'R', b'"', tail @ ..] if let Some(delimiter) = tail.find_byte(b'(').filter(|&len| len <= 16) => {
                *open = Open::RawString(line.number, [b")", &tail[..delimiter], b"\""].concat());
                1
            }
            [b'\'', b'\\', _, b'\'', ..] => mask_inside(4),
            [b'\'', _, b'\'', ..] => mask_inside(3),
            [b'"', ..] => string_len(rest).map_or(1, mask_inside),
            _ => 1,
        }
    }

    /// Nearest first.
    pub fn above(&self, number: usize) -> impl Iterator<Item = Rc<Line>> {
        (1..number).rev().map(|number| self.line(number))
    }

    /// Leaves out blank lines, comments and directives.
    pub fn code_above(&self, number: usize) -> impl Iterator<Item = Rc<Line>> {
        self.above(number).filter(|line| !line.is_directive && !line.in_raw_string && !line.code().is_empty())
    }

    /// The `(`, `[` or `{` that is still open at `from`.
    pub fn opener(&self, from: Pos, opener: u8) -> Option<Pos> {
        let (closer, reach) = match opener {
            b'{' => (b'}', usize::MAX),
            b'[' => (b']', self.settings.get(b')') as usize),
            _ => (b')', self.settings.get(b')') as usize),
        };
        let mut depth = 0;
        for line in self.above(from.line + 1).take_while(|line| from.line - line.number <= reach) {
            let code = line.with_address();
            let code = if line.number == from.line { &code[..from.col] } else { &code };
            for col in memchr::memchr2_iter(opener, closer, code).rev() {
                depth += if code[col] == closer { 1 } else { -1 };
                if depth < 0 && line.masked[col] == opener {
                    return Some(Pos::new(line.number, col));
                }
                depth = depth.max(0);
            }
        }
        None
    }

    /// The line that opened the last bracket of this kind that `line` closes, if that is another line.
    pub fn opening_line(&self, line: &Line, opener: u8, closer: u8) -> Option<Rc<Line>> {
        let closed_at = Pos::new(line.number, line.last_unmatched(opener, closer)?);
        Some(self.line(self.opener(closed_at, opener)?.line))
    }

    /// The line where the parentheses that `line` closes were opened, or else `line`.
    pub fn parentheses_start(&self, line: &Line) -> Rc<Line> {
        self.opening_line(line, b'(', b')').unwrap_or_else(|| self.line(line.number))
    }
}

/// With its quotes; `None` when it does not end on this line.
fn string_len(text: &[u8]) -> Option<usize> {
    let mut len = 1;
    while *text.get(len)? != b'"' {
        len += if text[len] == b'\\' { 2 } else { 1 };
    }
    Some(len + 1)
}
