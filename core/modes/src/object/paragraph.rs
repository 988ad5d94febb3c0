//! `ip` and `ap`. A paragraph and the blank lines after it are two parts, and `a` takes both.

use tenon_editor::mode::Kind;
use tenon_text::Pos;

use super::{Extent, Found, Request};
use crate::motion::Direction::{self, Backward, Forward};
use crate::motion::is_blank_line;

pub fn select(request: &Request) -> Found {
    let cursor = request.cursor;
    if let Some((anchor, kind)) = request.selection.filter(|(anchor, _)| anchor.line != cursor.line) {
        return extend(request, anchor, kind, cursor.line);
    }
    let mut first = part_edge(request, cursor.line, Backward);
    let starts_blank = is_blank(request, first);
    let mut last = first - 1;
    let next_part = |last| Some(part_edge(request, Forward.next_line(last, request.text.line_count())?, Forward));
    for _ in 0..request.count {
        last = next_part(last).ok_or(cursor)?;
        if request.around && starts_blank {
            last = next_part(last).ok_or(cursor)?;
        } else if request.around && last < request.text.line_count() && is_blank(request, last + 1) {
            last = part_edge(request, last + 1, Forward);
        }
    }
    if request.around && !starts_blank && !is_blank(request, last) && first > 1 && is_blank(request, first - 1) {
        first = part_edge(request, first - 1, Backward);
    }
    let start = match request.selection {
        Some((anchor, Kind::Lines)) if first == cursor.line && first == last => {
            return extend(request, anchor, Kind::Lines, first);
        }
        Some((anchor, _)) if anchor.line == first => anchor,
        _ => Pos::new(first, 0),
    };
    Ok(Extent { start, end: Pos::new(last, 0), kind: Kind::Lines, inclusive: false })
}

fn is_blank(request: &Request, line: usize) -> bool {
    is_blank_line(&request.text.line(line))
}

/// The farthest line of the part that holds `line`.
fn part_edge(request: &Request, mut line: usize, direction: Direction) -> usize {
    let blank = is_blank(request, line);
    while let Some(next) = direction.next_line(line, request.text.line_count())
        && is_blank(request, next) == blank
        && (blank || !request.sentences.macros.starts_paragraph(&request.text.line(next.max(line))))
    {
        line = next;
    }
    line
}

fn extend(request: &Request, anchor: Pos, kind: Kind, mut line: usize) -> Found {
    let direction = Direction::forward_if(line >= anchor.line);
    let next_line = |line| direction.next_line(line, request.text.line_count());
    for _ in 0..request.count {
        line = part_edge(request, next_line(line).ok_or(Pos::new(line, 0))?, direction);
        if let Some(next) =
            next_line(line).filter(|&next| request.around && is_blank(request, next) != is_blank(request, line))
        {
            line = part_edge(request, next, direction);
        }
    }
    Ok(Extent { start: anchor, end: Pos::new(line, 0), kind, inclusive: false })
}
