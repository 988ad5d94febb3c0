//! A position that steps through text one character at a time.

use std::borrow::Cow;
use tenon_text::{Pos, Text, chars};

use super::{Direction, indent_len, next_col};

/// Where a step led. The end of each line counts as a place of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Within,
    OntoLineEnd,
    OtherLine,
    /// There is no more text that way.
    Stuck,
}

#[derive(Clone)]
pub struct Walker<'a> {
    pub text: &'a Text,
    line: Cow<'a, [u8]>,
    pos: Pos,
}

impl<'a> Walker<'a> {
    pub fn new(text: &'a Text, pos: Pos) -> Walker<'a> {
        let line = text.peek(pos.line);
        Walker { text, pos: Pos::new(pos.line, pos.col.min(line.len())), line }
    }

    pub fn pos(&self) -> Pos {
        self.pos
    }

    pub fn line(&self) -> &[u8] {
        &self.line
    }

    pub fn go_to(&mut self, pos: Pos) {
        if pos.line != self.pos.line {
            self.line = self.text.peek(pos.line);
        }
        self.pos = Pos::new(pos.line, pos.col.min(self.line.len()));
    }

    /// What is left of the line.
    pub fn rest(&self) -> &[u8] {
        &self.line[self.pos.col..]
    }

    /// NUL at the end of a line.
    #[inline]
    pub fn char(&self) -> char {
        chars::decode(self.rest()).0
    }

    pub fn on_blank(&self) -> bool {
        matches!(self.char(), ' ' | '\t')
    }

    pub fn at_line_end(&self) -> bool {
        self.pos.col == self.line.len()
    }

    pub fn on_empty_line(&self) -> bool {
        self.line.is_empty()
    }

    pub fn on_last_line(&self) -> bool {
        self.pos.line >= self.text.line_count()
    }

    pub fn in_indent(&self) -> bool {
        self.pos.col < indent_len(&self.line)
    }

    #[inline]
    pub fn forward(&mut self) -> Step {
        if !self.at_line_end() {
            self.pos.col = next_col(&self.line, self.pos.col);
            return if self.at_line_end() { Step::OntoLineEnd } else { Step::Within };
        }
        if self.on_last_line() {
            return Step::Stuck;
        }
        self.go_to(Pos::new(self.pos.line + 1, 0));
        Step::OtherLine
    }

    pub fn back(&mut self) -> Step {
        if self.pos.col > 0 {
            self.pos.col = chars::previous_cluster(&self.line, self.pos.col);
            return Step::Within;
        }
        if self.pos.line <= 1 {
            return Step::Stuck;
        }
        self.go_to(Pos::new(self.pos.line - 1, Pos::MAX_COL));
        Step::OtherLine
    }

    pub fn step(&mut self, direction: Direction) -> Step {
        if direction.is_forward() { self.forward() } else { self.back() }
    }

    /// Goes on within the line for as long as the next step would land on ASCII that is not among `stops`.
    pub fn skip_ascii_but(&mut self, stops: [u8; 4], direction: Direction) {
        let is_passed = |byte: &&u8| byte.is_ascii() & !stops.iter().fold(false, |any, stop| any | (stop == *byte));
        let (before, after) = self.line.split_at(self.pos.col);
        if direction.is_forward() {
            self.pos.col += after.iter().skip(1).take_while(is_passed).count();
        } else if after.first().is_none_or(u8::is_ascii) {
            self.pos.col -= before.iter().rev().take_while(is_passed).count();
        }
    }

    /// Goes to the nearest place of an ASCII `byte`, in any line. False if there is none.
    pub fn seek(&mut self, byte: u8, direction: Direction) -> bool {
        let mut beyond = self.pos.col + usize::from(direction.is_forward());
        loop {
            let (before, after) = self.line.split_at(beyond.min(self.line.len()));
            let found = match direction {
                Direction::Forward => memchr::memchr(byte, after).map(|offset| before.len() + offset),
                Direction::Backward => memchr::memrchr(byte, before),
            };
            if let Some(col) = found {
                self.pos.col = col;
                return true;
            }
            let Some(line) = direction.next_line(self.pos.line, self.text.line_count()) else { return false };
            self.go_to(Pos::new(line, 0));
            beyond = if direction.is_forward() { 0 } else { Pos::MAX_COL };
        }
    }

    /// Like [`Walker::forward`], but passes over the end of a line that has text.
    pub fn next_char(&mut self) -> Step {
        match self.forward() {
            Step::OntoLineEnd => self.forward(),
            step => step,
        }
    }

    /// Like [`Walker::back`], but passes over the end of a line that has text.
    pub fn previous_char(&mut self) -> Step {
        match self.back() {
            Step::OtherLine if self.pos.col > 0 => self.back(),
            step => step,
        }
    }

    pub fn step_char(&mut self, direction: Direction) -> Step {
        if direction.is_forward() { self.next_char() } else { self.previous_char() }
    }

    /// A copy that has taken a step.
    pub fn after(&self, step: impl FnOnce(&mut Self) -> Step) -> Self {
        let mut copy = self.clone();
        step(&mut copy);
        copy
    }
}
