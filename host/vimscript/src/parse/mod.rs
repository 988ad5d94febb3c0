//! The parser of both dialects. It turns lines into statements, one at a time.

mod assignment;
mod block;
mod class;
mod commandless;
mod expression;
mod function;
mod literal;
mod operand;
mod script_command;
mod source;
mod statement;
mod types;

use tenon_editor::{Editor, Error, Result, bail, error};
use tenon_text::Str;

pub use source::Lines;
pub use statement::vim9_command;
use tenon_text::chars::{is_blank, skip_blanks};

/// How deep expressions and types may nest.
const MAX_EXPRESSION_DEPTH: usize = 200;

/// Which language a piece of text is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Syntax {
    pub vim9: bool,
    /// Whether this is the body of a `:def`, whose errors are worded differently.
    pub compiled: bool,
    /// Set by `:scriptversion`.
    pub version: u8,
    /// Whether the editor itself gives the command, so that a range needs no colon in Vim9 either.
    pub from_editor: bool,
}

impl Syntax {
    pub const LEGACY: Self = Self { vim9: false, compiled: false, version: 1, from_editor: false };
    pub const VIM9: Self = Self { vim9: true, compiled: false, version: 4, from_editor: false };
    pub const DEF: Self = Self { vim9: true, compiled: true, version: 4, from_editor: false };
}

/// Where the parser is. A copy of it can be returned to.
#[derive(Clone)]
pub struct Cursor {
    lines: Lines,
    /// The current line, with its continuations joined.
    line: Str,
    at: usize,
    row: usize,
    next_row: usize,
    /// The row that the last operand of this command was on.
    operand_row: usize,
}

/// The rest of a line, for a message that may never be needed. It copies nothing.
#[derive(Clone)]
pub struct Rest(Str, usize);

impl std::fmt::Display for Rest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        tenon_editor::show(&self.0[self.1..]).fmt(f)
    }
}

impl Cursor {
    pub fn new(lines: Lines) -> Self {
        Self { lines, line: Str::default(), at: 0, row: 0, next_row: 0, operand_row: 0 }
    }

    pub fn set_continues(&mut self, continues: bool) {
        self.lines.continues = continues;
    }

    /// Passes over the next lines while they are whole comments, which spares making a string of each.
    fn pass_comments(&mut self, vim9: bool) {
        let line = |row| self.lines.get(row).map(skip_blanks).unwrap_or_default();
        let is_comment = |row| matches!((line(row), vim9), ([b'"', ..], false) | ([b'#', b' ', ..], true));
        let is_continued = |row| matches!(line(row + 1), [b'\\' | b'|', ..] | [_, b'\\', ..]);
        while is_comment(self.next_row) && !is_continued(self.next_row) && !line(self.next_row).contains(&b'\n') {
            self.next_row += 1;
        }
    }

    /// Converts the text of all lines.
    pub fn map_lines(&mut self, convert: impl FnMut(&[u8]) -> Result<Str>) -> Result<()> {
        let lines = self.lines.iter().map(convert).collect::<Result<Vec<_>>>()?;
        self.lines = Lines::of(lines.iter().map(Str::as_bytes), self.lines.continues);
        Ok(())
    }
}

pub struct Parser<'a> {
    ed: &'a Editor,
    cursor: Cursor,
    syntax: Syntax,
    /// Tells a Vim9 variable from a command of the same name.
    is_variable: &'a dyn Fn(&[u8]) -> bool,
    declared: Vec<Str>,
    expression_depth: usize,
    /// The blocks that the cursor is in.
    open: Vec<block::Opener>,
    /// A keyword that an inner block, which it does not end, has already taken.
    pending: Option<block::Keyword>,
    /// Whether something unfinished has run into the end of the text.
    is_exhausted: bool,
    /// The line of an error, when the parser has had to go past it.
    error_line: Option<usize>,
    /// The commands that a `:def` uses and that are not defined.
    pub unknown_commands: Vec<Str>,
}

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn starts_word(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

impl<'a> Parser<'a> {
    pub fn new(ed: &'a Editor, cursor: Cursor, syntax: Syntax) -> Self {
        Self {
            ed,
            cursor,
            syntax,
            is_variable: &|_| false,
            declared: Vec::new(),
            expression_depth: 0,
            open: Vec::new(),
            pending: None,
            is_exhausted: false,
            error_line: None,
            unknown_commands: Vec::new(),
        }
    }

    /// A parser at the start of `text`, which is a single line.
    pub fn of_text(ed: &'a Editor, text: &[u8], syntax: Syntax) -> Self {
        let mut parser = Self::new(ed, Cursor::new(Lines::of([text], false)), syntax);
        parser.next_line();
        parser
    }

    pub fn with_variables(self, is_variable: &'a dyn Fn(&[u8]) -> bool) -> Self {
        Self { is_variable, ..self }
    }

    pub fn into_cursor(self) -> Cursor {
        self.cursor
    }

    /// The rest of the current line.
    #[inline]
    pub fn rest(&self) -> &[u8] {
        &self.cursor.line[self.cursor.at..]
    }

    fn rest_text(&self) -> Str {
        self.rest().into()
    }

    fn mark(&self) -> Rest {
        Rest(self.cursor.line.clone(), self.cursor.at)
    }

    /// The number of the line, if a Vim9 command has moved on to it since the last time that this was asked.
    fn continued_line(&mut self) -> Option<u32> {
        let is_new = std::mem::replace(&mut self.cursor.operand_row, self.cursor.row) != self.cursor.row;
        (is_new && self.syntax.vim9).then(|| self.line_number() as u32)
    }

    /// The text from `start` on the current line up to the cursor.
    fn since(&self, start: usize) -> Str {
        self.cursor.line[start.min(self.cursor.at)..self.cursor.at].into()
    }

    fn line_number(&self) -> usize {
        self.cursor.lines.first_row() + self.cursor.row + 1
    }

    /// The byte `offset` places ahead; zero past the end of the line.
    #[inline]
    fn ahead(&self, offset: usize) -> u8 {
        self.cursor.line.get(self.cursor.at + offset).copied().unwrap_or(0)
    }

    #[inline]
    fn peek(&self) -> u8 {
        self.ahead(0)
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        self.cursor.at = (self.cursor.at + count).min(self.cursor.line.len());
    }

    #[inline(always)]
    fn looking_at(&self, text: &str) -> bool {
        self.rest().starts_with(text.as_bytes())
    }

    #[inline(always)]
    fn eat(&mut self, text: &str) -> bool {
        let found = self.looking_at(text);
        if found {
            self.advance(text.len());
        }
        found
    }

    /// Takes `word` and the blanks after it, unless it only starts a longer word.
    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.looking_at(word) && !is_word(self.ahead(word.len()));
        if found {
            self.advance(word.len());
            self.skip_blanks();
        }
        found
    }

    fn count_while(&self, wanted: impl Fn(u8) -> bool) -> usize {
        self.rest().iter().take_while(|&&byte| wanted(byte)).count()
    }

    fn take(&mut self, count: usize) -> Str {
        let start = self.cursor.at;
        self.advance(count);
        self.since(start)
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> Str {
        self.take(self.count_while(wanted))
    }

    fn take_rest(&mut self) -> Str {
        self.take(self.rest().len())
    }

    #[inline]
    fn skip_blanks(&mut self) {
        if is_blank(self.peek()) {
            self.advance(self.count_while(is_blank));
        }
    }

    /// Whether a blank, or the start of the line, comes just before the cursor.
    fn after_blank(&self) -> bool {
        self.cursor.line[..self.cursor.at].last().is_none_or(|&byte| is_blank(byte) || byte == b'\n')
    }

    fn blank_or_end(&self, offset: usize) -> bool {
        matches!(self.ahead(offset), 0 | b' ' | b'\t' | b'\n')
    }

    fn at_comment(&self) -> bool {
        if self.syntax.vim9 {
            self.peek() == b'#' && self.after_blank() && (self.ahead(1) != b'{' || self.ahead(2) == b'{')
        } else {
            self.peek() == b'"'
        }
    }

    fn at_line_end(&self) -> bool {
        self.rest().is_empty() || self.peek() == b'\n' || self.at_comment()
    }

    fn at_command_end(&self) -> bool {
        self.at_line_end() || self.peek() == b'|'
    }

    fn next_line(&mut self) -> bool {
        let cursor = &mut self.cursor;
        let Some((line, next_row)) = cursor.lines.joined(cursor.next_row, self.syntax.vim9) else { return false };
        (cursor.line, cursor.at, cursor.row, cursor.next_row) = (line, 0, cursor.next_row, next_row);
        true
    }

    /// Moves past the end of the line, or past a line break inside it.
    fn leave_line(&mut self) -> bool {
        match memchr::memchr(b'\n', self.rest()) {
            Some(offset) => {
                self.advance(offset + 1);
                true
            }
            None => self.next_line(),
        }
    }

    /// Skips blanks and, in Vim9, comments and line breaks too. Stays put if only those are left.
    #[inline]
    fn skip_space(&mut self) {
        if matches!(self.peek(), 0 | b' ' | b'\t' | b'\n' | b'#') {
            self.skip_some_space();
        }
    }

    fn skip_some_space(&mut self) {
        self.skip_blanks();
        if !self.syntax.vim9 {
            self.advance(self.count_while(|byte| is_blank(byte) || byte == b'\n'));
        } else if self.at_line_end() {
            let saved = self.cursor.clone();
            while self.at_line_end() {
                if !self.leave_line() {
                    (self.cursor, self.is_exhausted) = (saved, true);
                    return;
                }
                self.skip_blanks();
            }
        }
    }

    /// Moves to the next token if `recognize` knows it. In Vim9 the token may start the next line.
    fn token<T>(&mut self, recognize: impl Fn(&[u8]) -> Option<T>) -> Option<T> {
        let start = self.cursor.at;
        self.skip_blanks();
        if self.syntax.vim9 && self.at_line_end() {
            self.cursor.at = start;
            let saved = self.cursor.clone();
            self.skip_space();
            return recognize(self.rest()).or_else(|| {
                (self.cursor, self.is_exhausted) = (saved, false);
                None
            });
        }
        recognize(self.rest()).or_else(|| {
            self.cursor.at = start;
            None
        })
    }

    /// Takes an operator of `length` bytes, which Vim9 wants between blanks, and the space after it.
    fn take_operator(&mut self, length: usize) -> Result<()> {
        if self.syntax.vim9 && !(self.after_blank() && self.blank_or_end(length)) {
            let operator = Str::from(&self.rest()[..length]);
            let start = self.cursor.at
                - usize::from(self.after_blank() && self.cursor.at > 0 && !b"&|?:".contains(&self.peek()));
            let context = Str::from(&self.cursor.line[start..]);
            bail!("E1004: White space required before and after '{operator}' at \"{context}\"");
        }
        self.advance(length);
        if self.syntax.vim9 {
            self.skip_space()
        } else {
            self.skip_blanks()
        }
        Ok(())
    }

    /// Takes the comma between items, if there is one, and the space after it.
    fn separator(&mut self, closer: u8) -> Result<bool> {
        let start = self.cursor.at;
        self.skip_blanks();
        if self.peek() != b',' {
            self.skip_space();
            return Ok(false);
        }
        if self.syntax.vim9 && self.cursor.at > start {
            self.cursor.at = start;
            return Err(self.blank_before(","));
        }
        if self.syntax.vim9 && !self.blank_or_end(1) && self.ahead(1) != closer {
            return Err(self.no_blank_after(","));
        }
        self.advance(1);
        self.skip_space();
        Ok(true)
    }

    fn blank_before(&self, token: &str) -> Error {
        error!("E1068: No white space allowed before '{token}': {}", self.rest_text())
    }

    fn no_blank_after(&self, token: &str) -> Error {
        error!("E1069: White space required after '{token}': {}", self.rest_text())
    }

    pub fn trailing_characters(&self) -> Error {
        error!("E488: Trailing characters: {}", self.rest_text())
    }

    fn invalid_argument(&self) -> Error {
        error!("E475: Invalid argument: {}", self.rest_text())
    }

    /// Fails unless only blanks come before the end of the command.
    fn expect_command_end(&mut self) -> Result<()> {
        self.skip_blanks();
        if self.at_command_end() {
            return Ok(());
        }
        if self.syntax.vim9 && self.looking_at("#{") {
            bail!("E1170: Cannot use #{{ to start a comment");
        }

        Err(self.trailing_characters())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.expression_depth >= MAX_EXPRESSION_DEPTH {
            bail!("E1169: Expression too recursive: {}", self.rest_text());
        }
        self.expression_depth += 1;
        let result = parse(self);
        self.expression_depth -= 1;
        result
    }

    /// Makes separate lines of what follows a line break inside the current line, for a command that reads lines.
    fn split_at_line_breaks(&mut self) {
        let Some(offset) = memchr::memchr(b'\n', self.rest()) else { return };
        let cursor = &self.cursor;
        let (current, after) = cursor.line.split_at(cursor.at + offset);
        let earlier = std::iter::repeat_n(&b""[..], cursor.row + 1);
        let later = cursor.lines.iter().skip(cursor.next_row);
        let all = earlier.chain(after[1..].split(|&byte| byte == b'\n')).chain(later);
        let lines = Lines::of(all, cursor.lines.continues);
        self.cursor = Cursor { lines, line: current.into(), at: cursor.at, next_row: cursor.row + 1, ..*cursor };
    }

    /// The next line as it stands, with no continuation.
    fn raw_line(&mut self) -> Option<Str> {
        let line = self.cursor.lines.get(self.cursor.next_row)?.into();
        self.cursor.next_row += 1;
        Some(line)
    }

    /// Makes the line that `raw_line` returned last the current one, from byte `at`.
    fn resume_in_last_line(&mut self, at: usize) {
        self.cursor.next_row -= 1;
        self.next_line();
        self.advance(at);
    }
}
