//! The lines around the one being indented, read only as far as the rules look.

use super::line::Line;
use super::{Pos, Settings};
use crate::{indent_len, is_blank, skip_blanks};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use tenon_sdk::{BString, Buffer, ByteSlice, Host, Ruler};

/// Lines are read in runs of up to this many, each of which first looks up for a comment that it starts in.
const RUN: usize = 64;

/// What has been read of a buffer. All of it depends only on the lines up to its own.
pub(super) struct Known {
    /// By their first line. Each line comes with what it leaves open.
    runs: BTreeMap<usize, Vec<(Rc<Line>, Open)>>,
    /// The innermost brace that is open at the start of some lines.
    open_braces: BTreeMap<usize, Option<Pos>>,
    ruler: Ruler,
}

impl Known {
    pub fn new(tabstop: usize) -> Known {
        Known { runs: BTreeMap::new(), open_braces: BTreeMap::new(), ruler: Ruler::every(tabstop) }
    }

    pub fn forget_from(&mut self, line: usize) {
        while self.runs.last_entry().filter(|run| *run.key() > line).map(|run| run.remove()).is_some() {}
        while self.open_braces.last_entry().filter(|brace| *brace.key() > line).map(|brace| brace.remove()).is_some() {}
        if let Some(mut run) = self.runs.last_entry() {
            let kept = line - run.key();
            run.get_mut().truncate(kept);
        }
    }
}

pub(super) struct Source<'a> {
    host: RefCell<&'a mut Host>,
    buffer: Buffer,
    line_count: usize,
    settings: &'a Settings,
    known: RefCell<&'a mut Known>,
}

/// What a line leaves open for the next.
#[derive(Clone, Default)]
enum Open {
    #[default]
    Nothing,
    Comment(Pos),
    /// With the text that ends it.
    RawString(usize, Vec<u8>),
}

impl<'a> Source<'a> {
    pub fn new(host: &'a mut Host, settings: &'a Settings, known: &'a mut Known) -> Self {
        let buffer = host.current_buffer();
        let line_count = buffer.line_count(host).unwrap_or(0);
        Source { host: host.into(), buffer, line_count, settings, known: known.into() }
    }

    /// Empty where the buffer has none.
    fn text(&self, number: usize) -> BString {
        let exists = (1..=self.line_count).contains(&number);
        exists
            .then(|| self.buffer.line(&mut self.host.borrow_mut(), number).ok().map(BString::from))
            .flatten()
            .unwrap_or_default()
    }

    /// An empty one past the end.
    pub fn line(&self, number: usize) -> Rc<Line> {
        let (first, index) = (number - number % RUN, number % RUN);
        loop {
            let (len, last) = match self.known.borrow().runs.get(&first) {
                Some(run) if index < run.len() => return run[index].0.clone(),
                run => (run.map_or(0, Vec::len), run.and_then(|run| run.last().cloned())),
            };
            let next = self.read_after(last.or_else(|| self.line_before_run(first)), first + len);
            self.known.borrow_mut().runs.entry(first).or_default().push(next);
        }
    }

    /// `None` when nothing above can leave anything open.
    fn line_before_run(&self, first: usize) -> Option<(Rc<Line>, Open)> {
        let may_open = |&number: &usize| {
            let text = self.text(number);
            text.contains_str("/*") || text.contains_str("R\"")
        };
        let opening = (first.saturating_sub(self.reach())..first).find(may_open).unwrap_or(first);
        let continued = (1..first).rev().take_while(|&number| self.text(number).ends_with(b"\\")).count();
        (opening.min(first - continued)..first).fold(None, |last, number| Some(self.read_after(last, number)))
    }

    /// How many lines a comment can have.
    fn reach(&self) -> usize {
        self.settings.get(b'*').max(0) as usize
    }

    fn read_after(&self, last: Option<(Rc<Line>, Open)>, number: usize) -> (Rc<Line>, Open) {
        let (in_directive, mut open) =
            last.map_or((false, Open::Nothing), |(line, open)| (line.is_directive && line.has_backslash(), open));
        if let Open::Comment(Pos { line: start, .. }) | Open::RawString(start, _) = open
            && number - start > self.reach()
        {
            open = Open::Nothing;
        }
        (Rc::new(self.read_line(number, &mut open, in_directive)), open)
    }

    fn columns(&self, text: &[u8]) -> Vec<usize> {
        if text.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\t')) {
            return Vec::new();
        }
        let (mut columns, mut column, mut known) = (Vec::new(), 0, self.known.borrow_mut());
        for (start, end, _) in text.char_indices() {
            columns.resize(end, column);
            column = known.ruler.advance(&mut self.host.borrow_mut(), column, &text[start..end]).unwrap_or(column + 1);
        }
        columns.push(column);
        columns
    }

    fn read_line(&self, number: usize, open: &mut Open, in_directive: bool) -> Line {
        let (text, tabstop) = (self.text(number), self.settings.tabstop);
        let mut line = Line {
            number,
            masked: text.to_vec(),
            indent: 0,
            tabstop,
            columns: self.columns(&text),
            is_directive: in_directive || skip_blanks(&text).starts_with(b"#"),
            comment: if let Open::Comment(start) = open { Some(*start) } else { None },
            in_raw_string: matches!(open, Open::RawString(..)),
            line_comment: None,
            text: text.clone(),
        };
        line.indent = line.column(indent_len(&text));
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
            [b'#', ..] if self.settings.get(b'#') != 0 && col > 0 && is_blank(line.text[col - 1]) => {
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
        let is_code = |line: &Rc<Line>| !line.in_raw_string || line.code().ends_with(b";");
        self.above(number).filter(move |line| !line.is_directive && is_code(line) && !line.code().is_empty())
    }

    /// The innermost brace that is open at the start of a line.
    pub fn open_brace(&self, line: usize) -> Option<Pos> {
        let brace = self.opener(Pos::new(line, 0), b'{');
        self.known.borrow_mut().open_braces.insert(line, brace);
        brace
    }

    /// The `(`, `[` or `{` that is still open at `from`.
    pub fn opener(&self, from: Pos, opener: u8) -> Option<Pos> {
        let (closer, reach) = match opener {
            b'{' => (b'}', usize::MAX),
            b'[' => (b']', self.settings.get(b')') as usize),
            _ => (b')', self.settings.get(b')') as usize),
        };
        let (mut depth, mut at) = (0, from);
        while at.line > 0 && from.line - at.line <= reach {
            let line = self.line(at.line);
            let code = line.with_address();
            for (col, &byte) in code[..at.col.min(code.len())].iter().enumerate().rev() {
                depth += i32::from(byte == closer) - i32::from(byte == opener);
                if depth < 0 && line.masked[col] == opener {
                    return Some(Pos::new(line.number, col));
                }
                depth = depth.max(0);
            }
            // Where it is known which brace is open, what lies between need not be read.
            at = match self.known.borrow().open_braces.get(&at.line).filter(|_| opener == b'{') {
                Some(brace) => brace.map(|brace| Pos { col: brace.col + 1, ..brace })?,
                None => Pos::new(at.line - 1, usize::MAX),
            };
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
        if line.in_raw_string
            && let Some(start) = self.above(line.number).find(|line| !line.in_raw_string)
        {
            return self.parentheses_start(&start);
        }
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
