//! `iw`, `aw`, `iW` and `aW`.

use tenon_editor::mode::Kind;
use tenon_text::Pos;

use super::{Extent, Found, Request};
use crate::motion::word::Words;
use crate::motion::{Step, Walker};

pub fn select(request: &Request, words: Words) -> Found {
    let around = request.around;
    let mut at = request.walker(request.cursor);
    if request.exclusive && request.anchor().is_some_and(|anchor| anchor < request.cursor) {
        at.back();
    }
    let (mut start, mut count) = (request.anchor().unwrap_or(request.cursor), request.count);
    let mut wants_gap = false;
    if start == at.pos() || request.selection.is_none() {
        words.own_start(&mut at);
        start = at.pos();
        wants_gap = around && !words.is_gap(&at);
        take_first(&mut at, words, around).ok_or(at.pos())?;
        count -= 1;
    }
    let mut inclusive = true;
    for left in (0..count).rev() {
        let grown = if request.selection.is_some() && at.pos() < start {
            grow_backward(&mut at, words, around)
        } else {
            grow_forward(&mut at, words, around, left == 0)
        };
        inclusive = grown.ok_or(at.pos())?;
    }
    if wants_gap && (!words.is_gap(&at) || at.pos().col == 0 && !inclusive) {
        start = with_gap_before(request.walker(start), words);
    }
    if request.selection.is_some() && request.exclusive && inclusive && start <= at.pos() {
        at.forward();
    }
    let is_block = matches!(request.selection, Some((_, Kind::Block)));
    Ok(Extent { start, end: at.pos(), kind: if is_block { Kind::Block } else { Kind::Chars }, inclusive })
}

fn take_first(at: &mut Walker, words: Words, around: bool) -> Option<()> {
    if words.is_gap(at) == around {
        return words.next_end(at, 1, true, true).then_some(());
    }
    words.next_start(at, 1, true);
    at.previous_char();
    Some(())
}

/// Each of these tells whether the character that it ends on is included.
fn grow_backward(at: &mut Walker, words: Words, around: bool) -> Option<bool> {
    if at.previous_char() == Step::Stuck {
        return None;
    }
    if words.is_gap(at) == around {
        return words.previous_start(at, 1, true).then_some(true);
    }
    words.previous_end(at, 1, true).then(|| {
        at.next_char();
        true
    })
}

fn grow_forward(at: &mut Walker, words: Words, around: bool, is_last: bool) -> Option<bool> {
    if at.next_char() == Step::Stuck {
        return None;
    }
    if words.is_gap(at) == around {
        return words.next_end(at, 1, true, true).then_some(true);
    }
    if !words.next_start(at, 1, true) && !is_last {
        return None;
    }
    Some(at.pos().col > 0 && at.back() == Step::Within)
}

/// With no gap after it, `aw` takes the one before, unless that is the indent.
fn with_gap_before(mut at: Walker, words: Words) -> Pos {
    let start = at.pos();
    if start.col > 0 {
        at.back();
        words.own_start(&mut at);
    }
    if words.is_gap(&at) && at.pos().col > 0 { at.pos() } else { start }
}
