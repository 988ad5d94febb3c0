//! `is` and `as`. A sentence and the blanks after it are two parts, and `a` takes both.

use tenon_editor::mode::Kind;
use tenon_text::Pos;

use super::{Extent, Found, Request};
use crate::motion::Direction::{Backward, Forward};
use crate::motion::sentence::Sentences;
use crate::motion::{Step, Walker};

pub fn select(request: &Request) -> Found {
    let sentences = request.sentences;
    let mut at = request.walker(request.cursor);
    sentences.find(&mut at, Forward, 1);
    if let Some(anchor) = request.distant_anchor() {
        return Ok(extend(request, anchor, request.cursor, at));
    }
    let mut start = request.walker(request.cursor);
    let starts_in_gap = only_blanks_between(start.clone(), at.pos());
    if starts_in_gap {
        back_over_blanks(&mut start);
    } else {
        sentences.find(&mut at, Backward, 1);
        start = at.clone();
    }
    let parts =
        if request.around { request.count.saturating_mul(2) } else { request.count - usize::from(starts_in_gap) };
    if parts == 0 {
        at.previous_char();
    }
    pass_parts(&mut at, sentences, parts, true);
    if request.around && starts_in_gap {
        back_over_blanks(&mut at);
        if at.on_blank() {
            at.previous_char();
        }
    } else if request.around && !at.on_blank() {
        back_over_blanks(&mut start);
    }
    let Some(anchor) = request.anchor() else {
        let inclusive = at.next_char() == Step::Stuck;
        return Ok(Extent::chars(start.pos(), at.pos(), inclusive));
    };
    if start.pos() == at.pos() {
        return Ok(extend(request, anchor, start.pos(), at));
    }
    if request.exclusive && !at.at_line_end() {
        at.forward();
    }
    Ok(Extent::chars(start.pos(), at.pos(), true))
}

fn only_blanks_between(mut from: Walker, to: Pos) -> bool {
    while from.pos() < to && from.on_blank() {
        from.next_char();
    }
    from.pos() == to
}

fn back_over_blanks(at: &mut Walker) {
    while at.previous_char() != Step::Stuck {
        if !at.on_blank() {
            at.next_char();
            break;
        }
    }
}

/// Moves to the end of the `parts`th part.
fn pass_parts(at: &mut Walker, sentences: Sentences, parts: usize, mut in_sentence: bool) {
    let mut last_ends = [None; 2];
    for left in (0..parts).rev() {
        sentences.find(at, Forward, 1);
        if in_sentence {
            back_over_blanks(at);
        }
        if in_sentence || left == 0 {
            at.previous_char();
        }
        let stuck = last_ends[usize::from(in_sentence)].replace(at.pos()) == Some(at.pos());
        if stuck && left > 2 && left % 2 == 1 {
            return pass_parts(at, sentences, 1, !in_sentence);
        }
        in_sentence = !in_sentence;
    }
}

/// Grows a selection whose cursor is at `cursor`; `at` is the start of the next sentence.
fn extend(request: &Request, anchor: Pos, cursor: Pos, mut at: Walker) -> Extent {
    let sentences = request.sentences;
    let parts = request.count.saturating_mul(if request.around { 2 } else { 1 });
    let mut probe = request.walker(cursor);
    if cursor < anchor {
        probe.previous_char();
        let mut at_start = only_blanks_between(probe, at.pos());
        if !at_start {
            sentences.find(&mut at, Backward, 1);
            at_start = at.pos() == cursor;
            if !at_start {
                sentences.find(&mut at, Forward, 1);
            }
        }
        for _ in 0..parts {
            if at_start {
                back_over_blanks(&mut at);
            }
            if (!at_start || !request.around && !at.on_blank()) && !sentences.find(&mut at, Backward, 1) {
                break;
            }
            at_start = !at_start;
            if at.pos() == Pos::START {
                break;
            }
        }
    } else {
        probe.next_char();
        let mut in_sentence = true;
        if probe.pos() != at.pos() {
            in_sentence = probe.pos() < at.pos() && !only_blanks_between(probe, at.pos());
            if in_sentence {
                sentences.find(&mut at, Backward, 1);
            } else {
                at.go_to(cursor);
            }
        }
        pass_parts(&mut at, sentences, parts, in_sentence);
        if request.exclusive && !at.at_line_end() {
            at.forward();
        }
    }
    Extent {
        start: anchor,
        end: at.pos(),
        kind: request.selection.map_or(Kind::Chars, |(_, kind)| kind),
        inclusive: true,
    }
}
