//! `i(`, `a{`, `i[` and `a<`.

use tenon_text::Pos;

use super::{Extent, Found, Request};
use crate::motion::Direction::{Backward, Forward};
use crate::motion::bracket::{Pair, Rules};
use crate::motion::{Step, Walker};

pub fn select(request: &Request, pair: Pair) -> Found {
    find(request, pair).ok_or(request.cursor)
}

fn find(request: &Request, pair: Pair) -> Option<Extent> {
    let (text, rules, is_visual) = (request.text, request.brackets, request.selection.is_some());
    let anchor = request.anchor().unwrap_or(request.cursor);
    let (old_start, old_end) = (anchor.min(request.cursor), anchor.max(request.cursor));
    let mut open = opening(request, pair, old_start, old_start == old_end)?;
    loop {
        let close = rules.enclosing(text, open, pair, Forward)?;
        let (mut start, mut end) = (request.walker(open), request.walker(close));
        let mut closer_starts_line = false;
        if !request.around {
            start.next_char();
            closer_starts_line = step_inside(&mut end);
        }
        if !is_visual {
            return Some(for_operator(start.pos(), end, closer_starts_line));
        }
        if !request.around && start.pos() == close {
            return None;
        }
        let has_grown = start.pos() < old_start || old_end < end.pos() || start.pos() == end.pos();
        if request.around || has_grown {
            if request.exclusive {
                end.forward();
            }
            if closer_starts_line && !end.at_line_end() {
                end.forward();
            }
            return Some(Extent::chars(start.pos(), end.pos(), true));
        }
        let outside = request.walker(old_start).after(Walker::previous_char).pos();
        open = rules.enclosing(text, outside.min(open), pair, Backward)?;
    }
}

/// The bracket that opens the `count`th block around `from`, or else the `count`th after it.
fn opening(request: &Request, pair: Pair, from: Pos, may_be_on_it: bool) -> Option<Pos> {
    let (text, rules) = (request.text, Rules { ignore_quotes: true, ..request.brackets });
    let mut at = request.walker(from);
    if may_be_on_it {
        while pair == Pair::CURLY && at.in_indent() && at.forward() == Step::Within {}
        if at.char() == pair.open {
            at.forward();
        }
    }
    match rules.enclosing(text, at.pos(), pair, Backward) {
        Some(innermost) => (1..request.count).try_fold(innermost, |pos, _| rules.enclosing(text, pos, pair, Backward)),
        None => (0..request.count).try_fold(at.pos(), |pos, _| rules.next_opening(text, pos, pair)),
    }
}

/// Steps back from a closing bracket and any indent before it, and tells whether it is first in its line.
fn step_inside(end: &mut Walker) -> bool {
    let mut starts_line = end.pos().col == 0;
    end.previous_char();
    while end.in_indent() {
        starts_line = true;
        if end.previous_char() != Step::Within {
            break;
        }
    }
    starts_line
}

fn for_operator(start: Pos, end: Walker, closer_starts_line: bool) -> Extent {
    if closer_starts_line {
        Extent::chars(start, end.after(Walker::next_char).pos(), false)
    } else {
        Extent::chars(start, end.pos().max(start), start <= end.pos())
    }
}
