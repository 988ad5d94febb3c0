//! `w`, `b`, `e` and `ge`. Each returns whether it could be completed; the walker stays where it got to.

use tenon_text::chars::{self, CharSet, Class};

use super::{Direction, Step, Walker};

/// What counts as a word.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub keyword: &'a CharSet,
    /// Only blanks part a WORD.
    pub big: bool,
}

impl Words<'_> {
    pub fn class(self, at: &Walker) -> Class {
        match chars::class(at.char(), self.keyword) {
            class if self.big && class != Class::Blank => Class::Word,
            class => class,
        }
    }

    pub fn is_gap(self, at: &Walker) -> bool {
        self.class(at) == Class::Blank
    }

    /// Steps off the characters of `class`, unless `halts` ends that first. An empty line counts as a word.
    fn skip(self, at: &mut Walker, class: Class, direction: Direction, halts: impl Fn(Step) -> bool) -> bool {
        while self.class(at) == class && !at.on_empty_line() {
            let step = at.step(direction);
            if step == Step::Stuck || halts(step) {
                return false;
            }
        }
        true
    }

    /// Passes the rest of a word of `class`, and then the gap after it.
    fn skip_word_and_gap(
        self,
        at: &mut Walker,
        class: Class,
        direction: Direction,
        halts: impl Fn(Step) -> bool,
    ) -> bool {
        self.skip(at, class, direction, &halts) && self.skip(at, Class::Blank, direction, &halts)
    }

    /// `w`. With `stay_in_line`, the last word ends at the end of its line, as it does for an operator.
    pub fn next_start(self, at: &mut Walker, count: usize, stay_in_line: bool) -> bool {
        for left in (0..count).rev() {
            let halts = |step| stay_in_line && left == 0 && step != Step::Within;
            let (class, was_on_last_line) = (self.class(at), at.on_last_line());
            let step = at.forward();
            if step != Step::Within && was_on_last_line {
                return false;
            }
            if halts(step) || !self.skip_word_and_gap(at, class, Direction::Forward, halts) {
                break;
            }
        }
        true
    }

    /// `b`. With `may_stay`, the start of a word counts as its own start.
    pub fn previous_start(self, at: &mut Walker, count: usize, mut may_stay: bool) -> bool {
        for _ in 0..count {
            let class = self.class(at);
            if at.back() == Step::Stuck {
                return false;
            }
            if !std::mem::take(&mut may_stay) || class == self.class(at) || class == Class::Blank {
                if !self.skip(at, Class::Blank, Direction::Backward, |_| false) {
                    break;
                }
                if at.on_empty_line() {
                    continue;
                }
                if !self.skip(at, self.class(at), Direction::Backward, |_| false) {
                    break;
                }
            }
            at.forward();
        }
        true
    }

    /// `e`. With `may_stay`, the end of a word counts as its own end. Text objects also stop at empty lines.
    pub fn next_end(self, at: &mut Walker, count: usize, mut may_stay: bool, stop_at_empty: bool) -> bool {
        'words: for _ in 0..count {
            let class = self.class(at);
            if at.forward() == Step::Stuck {
                return false;
            }
            if !std::mem::take(&mut may_stay) || class == self.class(at) || class == Class::Blank {
                while self.is_gap(at) {
                    if stop_at_empty && at.on_empty_line() {
                        continue 'words;
                    }
                    if at.forward() == Step::Stuck {
                        return false;
                    }
                }
                self.skip(at, self.class(at), Direction::Forward, |_| false);
            }
            at.back();
        }
        true
    }

    /// `ge`. With `stay_in_line`, it stops at the end of the line above.
    pub fn previous_end(self, at: &mut Walker, count: usize, stay_in_line: bool) -> bool {
        let halts = |step| stay_in_line && step == Step::OtherLine;
        for _ in 0..count {
            let class = self.class(at);
            match at.back() {
                Step::Stuck => return false,
                step if halts(step) || !self.skip_word_and_gap(at, class, Direction::Backward, halts) => break,
                _ => {}
            }
        }
        true
    }

    /// Moves to the start of the word or the gap, within the line.
    pub fn own_start(self, at: &mut Walker) {
        let class = self.class(at);
        while at.pos().col > 0 {
            at.back();
            if self.class(at) != class {
                at.forward();
                break;
            }
        }
    }
}
