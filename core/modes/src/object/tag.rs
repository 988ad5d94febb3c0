//! `it` and `at`.

use std::collections::HashSet;
use tenon_text::Pos;

use super::{Extent, Request};
use crate::motion::{Direction, Step, Walker};

/// From its `<` to its `>`.
struct Tag {
    start: Pos,
    end: Pos,
    name: Vec<u8>,
    closes: bool,
}

/// The tag that starts here. Comments and tags that close themselves do not count.
fn tag_at(start: &Walker) -> Option<Tag> {
    let rest = start.rest().strip_prefix(b"<")?;
    let (closes, rest) = rest.strip_prefix(b"/").map_or((false, rest), |rest| (true, rest));
    let name: Vec<u8> = rest.iter().take_while(|byte| !b" \t>/!".contains(byte)).map(u8::to_ascii_lowercase).collect();
    if name.is_empty() {
        return None;
    }
    let (mut at, mut previous) = (start.clone(), '<');
    while at.char() != '>' {
        previous = at.char();
        if at.forward() == Step::Stuck {
            return None;
        }
    }
    (previous != '/').then(|| Tag { start: start.pos(), end: at.pos(), name, closes })
}

/// The nearest opening tag before `at` that is not closed before it.
fn unclosed_before(request: &Request, mut at: Walker) -> Option<Tag> {
    let mut depth = 0;
    while at.seek(b'<', Direction::Backward) && !(request.is_interrupted)() {
        match tag_at(&at) {
            Some(tag) if tag.closes => depth += 1,
            Some(tag) if depth == 0 => return Some(tag),
            Some(_) => depth -= 1,
            None => {}
        }
    }
    None
}

fn closing(request: &Request, opening: &Tag) -> Option<Tag> {
    let (mut at, mut depth) = (request.walker(opening.end), 0);
    while at.seek(b'<', Direction::Forward) && !(request.is_interrupted)() {
        match tag_at(&at).filter(|tag| tag.name == opening.name) {
            Some(tag) if !tag.closes => depth += 1,
            Some(tag) if depth == 0 => return Some(tag),
            Some(_) => depth -= 1,
            None => {}
        }
    }
    None
}

/// Where to look back from, so that a tag under the cursor belongs to the block that is found.
fn search_start(mut at: Walker) -> Walker {
    while at.in_indent() && at.forward() == Step::Within {}
    let mut probe = at.clone();
    while probe.char() != '<' {
        if probe.pos().col == 0 || probe.back() == Step::Within && probe.char() == '>' {
            return at;
        }
    }
    if probe.rest().starts_with(b"</") {
        return probe;
    }
    while probe.char() != '>' {
        if probe.forward() == Step::Stuck {
            return at;
        }
    }
    if probe.after(Walker::back).char() == '/' { at } else { probe }
}

pub fn select(request: &Request) -> Option<Extent> {
    let is_visual = request.selection.is_some();
    let anchor = request.anchor().unwrap_or(request.cursor);
    let (old_start, mut old_end) = (anchor.min(request.cursor), anchor.max(request.cursor));
    let mut from = request.walker(old_start);
    if old_start == old_end {
        from = search_start(from);
        old_end = from.pos();
    } else if request.exclusive {
        old_end = request.walker(old_end).after(Walker::previous_char).pos();
    }
    // A tag that is never closed leaves no closing tag for an earlier one of its name.
    let (mut left, mut never_closed) = (request.count, HashSet::new());
    let (opening, closing) = loop {
        let opening = unclosed_before(request, from)?;
        from = request.walker(opening.start);
        left = left.saturating_sub(1);
        if left == 0 && !never_closed.contains(&opening.name) {
            match closing(request, &opening) {
                Some(closing) if closing.start >= old_end => break (opening, closing),
                Some(_) => {}
                None => _ = never_closed.insert(opening.name),
            }
        }
    };
    let inner_start = request.walker(opening.end).after(Walker::forward).pos();
    let inner_end = request.walker(closing.start).after(Walker::back).pos();
    let already_selected = is_visual && (inner_start, inner_end) == (old_start, old_end);
    let (start, end) =
        if request.around || already_selected { (opening.start, closing.end) } else { (inner_start, inner_end) };
    Some(match (is_visual, end < start) {
        (true, false) if request.exclusive => {
            Extent::chars(start, request.walker(end).after(Walker::forward).pos(), true)
        }
        (_, true) => Extent::chars(start, start, false),
        (false, _) if end.line < closing.start.line => Extent::chars(start, closing.start, false),
        _ => Extent::chars(start, end, true),
    })
}
