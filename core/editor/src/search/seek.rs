//! Finding the next match in the current buffer.

use std::ops::Range;

use tenon_pattern::{BufferMatch, Pattern};
use tenon_text::{Pos, Text, chars};

use super::BufferLines;
use crate::options::opt;
use crate::{Editor, Error, Result, error, show};

/// So many lines are tried one by one before it pays to scan by blocks.
const NEAR_LINES: usize = 200;

#[derive(Clone, Copy, Debug, Default)]
pub struct Seek {
    pub forward: bool,
    pub wraps: bool,
    /// A match at the starting position counts.
    pub accepts_start: bool,
    /// The position of a match is its last character.
    pub to_end: bool,
    /// Matching starts at the starting column, not at the start of its line.
    pub from_column: bool,
    pub stop_line: Option<usize>,
}

pub struct Found {
    pub pos: Pos,
    pub matched: BufferMatch,
    pub wrapped: bool,
}

impl Seek {
    pub fn not_found(self, source: &[u8]) -> Error {
        match (self.wraps, self.forward) {
            (true, _) => error!("E486: Pattern not found: {}", show(source)),
            (_, true) => error!("E385: Search hit BOTTOM without match for: {}", show(source)),
            _ => error!("E384: Search hit TOP without match for: {}", show(source)),
        }
    }
}

/// The numbers of the lines of `block` in which `pattern` may match.
fn candidates_in<'a>(pattern: &'a Pattern, first: usize, block: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
    let (mut line, mut from) = (first, 0);
    std::iter::from_fn(move || {
        let found = pattern.next_candidate_line(block, from)?;
        if found.start > from {
            line += memchr::memchr_iter(b'\n', &block[from..found.start]).count();
        }
        (line, from) = (line + 1, found.end + 1);
        Some(line - 1)
    })
}

/// Among `lines`, those in which `pattern` may match, in the order of the search.
pub fn candidate_lines<'a>(
    text: &'a Text,
    pattern: &'a Pattern,
    lines: Range<usize>,
    forward: bool,
) -> impl Iterator<Item = usize> + 'a {
    let Range { start, end } = lines;
    let near = lines.len().min(NEAR_LINES);
    let far = std::iter::once(()).flat_map(move |()| -> Box<dyn Iterator<Item = usize> + 'a> {
        let mut edge = if forward { start + near } else { end - near };
        if forward {
            return Box::new(text.runs(edge..end).flat_map(move |(count, run)| {
                edge += count;
                candidates_in(pattern, edge - count, run)
            }));
        }
        Box::new(text.runs(start..edge).rev().flat_map(move |(count, run)| {
            edge -= count;
            Vec::from_iter(candidates_in(pattern, edge, run)).into_iter().rev()
        }))
    });
    (0..near).map(move |index| if forward { start + index } else { end - 1 - index }).chain(far)
}

impl Editor {
    /// The first match whose attempt starts at or after `from`, in its line of the current buffer.
    #[inline]
    pub fn match_in_line(&self, pattern: &Pattern, from: Pos) -> Result<Option<BufferMatch>> {
        Ok(pattern.find_in_lines(&BufferLines { ed: self, buffer: self.buf() }, from, &self.pattern_context())?)
    }

    /// The lines among `lines` of the current buffer in which `pattern` may match.
    pub fn candidate_lines<'a>(
        &'a self,
        pattern: &'a Pattern,
        lines: Range<usize>,
    ) -> impl Iterator<Item = usize> + 'a {
        candidate_lines(self.buf().text(), pattern, lines, true)
    }

    /// The nearest match from `from`, which may lie just outside the text.
    pub fn seek(&self, pattern: &Pattern, from: Pos, seek: Seek) -> Result<Option<Found>> {
        let (text, end) = (self.buf().text(), self.buf().line_count() + 1);
        // A match that ends in the starting line may begin above it.
        let looks_above = usize::from(seek.forward && seek.to_end && pattern.crosses_lines() && !seek.from_column);
        let (below, above) = (from.line.saturating_sub(looks_above).clamp(1, end)..end, 1..(from.line + 1).min(end));
        let (ahead, behind) = match (seek.forward, seek.stop_line) {
            (true, None) => (below, above),
            (false, None) => (above, below),
            (true, Some(stop)) => (below.start..stop.saturating_add(1).clamp(below.start, end), 1..1),
            (false, Some(stop)) => (stop.clamp(1, above.end)..above.end, 1..1),
        };
        for (lines, wrapped) in [(ahead, false), (behind, true)].into_iter().take(1 + usize::from(seek.wraps)) {
            for line in candidate_lines(text, pattern, lines, seek.forward) {
                self.check_interrupt()?;
                let bound = (!wrapped && (line <= from.line || !seek.forward)).then_some(from);
                if let Some(matched) = self.seek_in_line(pattern, line, bound, seek)? {
                    return Ok(Some(Found { pos: self.place_of(&matched, seek), matched, wrapped }));
                }
            }
        }
        Ok(None)
    }

    /// The first match in `line` that lies beyond `from`.
    pub(super) fn next_in_line(&self, pattern: &Pattern, line: usize, from: Pos) -> Result<Option<Found>> {
        let seek = Seek { forward: true, ..Seek::default() };
        let found = self.seek_in_line(pattern, line, (line <= from.line).then_some(from), seek)?;
        Ok(found.map(|matched| Found { pos: self.place_of(&matched, seek), matched, wrapped: false }))
    }

    fn place_of(&self, matched: &BufferMatch, seek: Seek) -> Pos {
        let (buffer, BufferMatch { start, end, .. }) = (self.buf(), matched);
        match end.col {
            _ if start.line > buffer.line_count() => {
                Pos::new(buffer.line_count(), buffer.line(buffer.line_count()).len())
            }
            _ if !seek.to_end || start == end => *start,
            0 => Pos::new(end.line - 1, buffer.line(end.line - 1).len()),
            col => Pos::new(end.line, chars::previous_cluster(&buffer.line(end.line), col)),
        }
    }

    /// Going forward, the first match in `line` beyond `bound`; going backward, the last one before it.
    fn seek_in_line(
        &self,
        pattern: &Pattern,
        line: usize,
        bound: Option<Pos>,
        seek: Seek,
    ) -> Result<Option<BufferMatch>> {
        let text = self.buf().text().peek(line);
        let is_beyond = |matched: &BufferMatch| {
            let Some(bound) = bound else { return true };
            let mut pos = self.place_of(matched, seek);
            if seek.forward && !seek.to_end && pos == Pos::new(line, text.len()) && !seek.accepts_start {
                // The cursor cannot stand there, so it would not move.
                pos.col = chars::previous_cluster(&text, pos.col);
            }
            let bound = Pos::new(bound.line, bound.col);
            pos == bound && seek.accepts_start || if seek.forward { pos > bound } else { pos < bound }
        };
        let mut col = bound.filter(|_| seek.from_column && seek.forward).map_or(0, |bound| bound.col);
        let mut best = None;
        while let Some(matched) = self.match_in_line(pattern, Pos::new(line, col))? {
            let (start, end) = (matched.start, matched.end);
            match (is_beyond(&matched), seek.forward) {
                (true, true) => return Ok(Some(matched)),
                (true, false) => best = Some(matched),
                (false, true) => {}
                (false, false) => break,
            }
            let next = if self.option_has(opt::cpoptions, "c") { end } else { start };
            if next.line > line || next.col >= text.len() {
                break;
            }
            col = if next == start || next.col <= col {
                next.col.max(col) + chars::cluster_len(&text[next.col.max(col)..])
            } else {
                next.col
            };
            if col >= text.len() {
                break;
            }
        }
        Ok(best)
    }
}
