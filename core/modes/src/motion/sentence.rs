//! `(` and `)`.

use tenon_text::Pos;

use super::paragraph::Macros;
use super::{Direction, Step, Walker};

fn is_stop(c: char) -> bool {
    matches!(c, '.' | '!' | '?')
}

fn is_closer(c: char) -> bool {
    matches!(c, ')' | ']' | '"' | '\'')
}

#[derive(Clone, Copy)]
pub struct Sentences<'a> {
    pub macros: &'a Macros,
    /// The `J` of 'cpoptions'.
    pub two_spaces: bool,
}

impl Sentences<'_> {
    /// Moves to the start of the `count`th sentence; on failure it does not move.
    pub fn find(self, from: &mut Walker, direction: Direction, count: usize) -> bool {
        let mut at = from.clone();
        let mut left = count;
        while left > 0 {
            let before = at.pos();
            let is_last = left == 1;
            match self.next_boundary(&mut at, direction) {
                None => return false,
                Some(false) if !is_last => return false,
                Some(false) => {}
                Some(true) => while at.on_blank() && at.next_char() != Step::Stuck {},
            }
            if at.pos() != before {
                left -= 1;
            } else if at.step_char(direction) == Step::Stuck {
                if !is_last {
                    return false;
                }
                break;
            }
        }
        *from = at;
        true
    }

    fn at_paragraph(self, at: &Walker) -> bool {
        at.pos().col == 0 && self.macros.starts_paragraph(at.line())
    }

    /// Moves to where a sentence ends. `Some(false)` means that the text ended first.
    fn next_boundary(self, at: &mut Walker, direction: Direction) -> Option<bool> {
        let forward = direction.is_forward();
        if at.at_line_end() {
            while at.step_char(direction) != Step::Stuck && at.at_line_end() {}
            if forward {
                return Some(true);
            }
        } else if forward && self.at_paragraph(at) {
            at.go_to(Pos::new(direction.next_line(at.pos().line, at.text.line_count())?, 0));
            return Some(true);
        } else if !forward {
            at.previous_char();
        }
        back_into_sentence(at, forward);
        let first_line = at.pos().line;
        loop {
            if at.at_line_end() || self.at_paragraph(at) {
                if !forward && at.pos().line != first_line {
                    at.go_to(Pos::new(at.pos().line + 1, 0));
                }
                return Some(true);
            }
            if self.pass_ending(at) {
                return Some(true);
            }
            if at.step_char(direction) == Step::Stuck {
                return Some(false);
            }
        }
    }

    /// Steps over the punctuation that ends a sentence here, if it does.
    fn pass_ending(self, at: &mut Walker) -> bool {
        if !is_stop(at.char()) {
            return false;
        }
        let mut after = at.after(Walker::forward);
        while is_closer(after.char()) {
            after.forward();
        }
        let spaced = if self.two_spaces { after.rest().starts_with(b"  ") } else { after.on_blank() };
        if after.at_line_end() {
            after.forward();
        } else if !spaced {
            return false;
        }
        *at = after;
        true
    }
}

/// From the punctuation and blanks after a sentence, moves back onto its text.
fn back_into_sentence(at: &mut Walker, forward: bool) {
    while at.on_blank() || is_stop(at.char()) || is_closer(at.char()) {
        let (c, mut before) = (at.char(), at.clone());
        if before.previous_char() == Step::Stuck || forward && before.on_empty_line() {
            return;
        }
        if is_closer(c) && !is_stop(before.char()) && !is_closer(before.char()) {
            return;
        }
        *at = before;
        if is_stop(c) {
            return;
        }
    }
}
