//! Matching in the lines of a buffer.

use tenon_text::{Pos, Str};

use crate::matcher::{Matcher, Scratch};
use crate::set::{LINE_BREAK, Subject};
use crate::tree::{Assertion, Axis};
use crate::{Captures, Context, Pattern, PatternError};

/// What a pattern can ask of a buffer.
pub trait Lines {
    fn line_count(&self) -> usize;

    /// In line form.
    fn line(&self, line: usize) -> Str;

    fn cursor(&self) -> Option<Pos> {
        None
    }

    fn mark(&self, _name: char) -> Option<Pos> {
        None
    }

    fn in_visual(&self, _at: Pos) -> bool {
        false
    }

    /// The first screen column of the character at `at`, counted from 0.
    fn virtual_col(&self, at: Pos) -> usize {
        at.col
    }
}

impl Lines for tenon_text::Text {
    fn line_count(&self) -> usize {
        self.line_count()
    }

    fn line(&self, line: usize) -> Str {
        self.line(line)
    }
}

/// Some consecutive lines, seen by the matcher as one string.
pub struct Window<'a> {
    lines: &'a dyn Lines,
    first: usize,
    /// The offsets of the lines after the first.
    starts: &'a [usize],
}

fn position(first: usize, starts: &[usize], offset: usize) -> Pos {
    let index = starts.partition_point(|&start| start <= offset);
    Pos::new(first + index, offset - index.checked_sub(1).map_or(0, |index| starts[index]))
}

impl Window<'_> {
    pub fn holds(&self, assertion: Assertion, offset: usize) -> bool {
        let (lines, at) = (self.lines, position(self.first, self.starts, offset));
        let on_axis = |axis, at: Pos| match axis {
            Axis::Line => at.line,
            Axis::Column => at.col + 1,
            Axis::VirtualColumn => lines.virtual_col(at) + 1,
        };
        let in_line = |pos: Pos| Pos::new(pos.line, pos.col.min(lines.line(pos.line).len()));
        match assertion {
            Assertion::TextStart => at == Pos::START,
            Assertion::TextEnd => at.line == lines.line_count() && at.col == lines.line(at.line).len(),
            Assertion::Cursor => lines.cursor().map(in_line) == Some(at),
            Assertion::Visual => lines.in_visual(at),
            Assertion::Mark(order, name) => lines.mark(name).is_some_and(|mark| at.cmp(&in_line(mark)) == order),
            Assertion::Place(axis, order, number) => {
                let wanted = number.or_else(|| lines.cursor().map(|cursor| on_axis(axis, cursor)));
                wanted.is_some_and(|wanted| on_axis(axis, at).cmp(&wanted) == order)
            }
            _ => false,
        }
    }
}

/// A match in a buffer. It may end at the start of the line after the last.
#[derive(Clone, Debug)]
pub struct BufferMatch {
    pub start: Pos,
    pub end: Pos,
    captures: Captures,
    first: usize,
    starts: Vec<usize>,
}

impl BufferMatch {
    fn new(captures: Captures, first: usize, starts: Vec<usize>) -> BufferMatch {
        let range = captures.range();
        let (start, end) = (position(first, &starts, range.start), position(first, &starts, range.end));
        BufferMatch { start, end, captures, first, starts }
    }

    fn span(&self, range: std::ops::Range<usize>) -> (Pos, Pos) {
        (position(self.first, &self.starts, range.start), position(self.first, &self.starts, range.end))
    }

    pub fn group(&self, group: usize) -> Option<(Pos, Pos)> {
        self.captures.group(group).map(|range| self.span(range))
    }

    /// What the `group`th `\z(` captured, counting from 1.
    pub fn external_group(&self, group: usize) -> Option<(Pos, Pos)> {
        self.captures.external_group(group).map(|range| self.span(range))
    }
}

impl Pattern {
    /// The first match whose attempt starts in `from.line`, at or after `from.col`.
    pub fn find_in_lines(
        &self,
        lines: &dyn Lines,
        from: Pos,
        context: &Context,
    ) -> Result<Option<BufferMatch>, PatternError> {
        self.find_with_externals(lines, from, &[], context)
    }

    /// Like [`Pattern::find_in_lines`], with the texts that `\z1` and on stand for.
    pub fn find_with_externals(
        &self,
        lines: &dyn Lines,
        from: Pos,
        externals: &[Str],
        context: &Context,
    ) -> Result<Option<BufferMatch>, PatternError> {
        let attempt = |text: &[u8], window: &Window, line: std::ops::Range<usize>, scratch: &mut Scratch| {
            let mut matcher = Matcher::new(&self.program, text, Subject::Lines, context, scratch);
            (matcher.window, matcher.externals) = (Some(window), externals);
            let found = self.find(&mut matcher, line.start.saturating_add(from.col), line.end)?;
            let hit_end = matcher.hit_end;
            Ok((found.then(|| Captures::new(&scratch.slots, &self.program)), hit_end))
        };
        self.with_scratch(|scratch| {
            if !self.crosses_lines {
                let text = lines.line(from.line);
                let (found, _) =
                    attempt(&text, &Window { lines, first: from.line, starts: &[] }, 0..text.len(), scratch)?;
                return Ok(found.map(|captures| BufferMatch::new(captures, from.line, Vec::new())));
            }
            // Take in twice as many lines for as long as the matcher runs into the end of those it has.
            let first = if self.looks_behind { (from.line - 1).max(1) } else { from.line };
            let (mut text, mut starts) = (Vec::new(), Vec::new());
            let mut wanted = from.line + 1;
            loop {
                for line in first + starts.len()..=wanted.min(lines.line_count()).max(from.line) {
                    text.extend_from_slice(&lines.line(line));
                    text.push(LINE_BREAK);
                    starts.push(text.len());
                }
                let index = from.line - first;
                let line = index.checked_sub(1).map_or(0, |above| starts[above])..starts[index] - 1;
                let (found, hit_end) = attempt(&text, &Window { lines, first, starts: &starts }, line, scratch)?;
                if !hit_end || wanted >= lines.line_count() {
                    return Ok(found.map(|captures| BufferMatch::new(captures, first, starts)));
                }
                wanted += starts.len();
            }
        })
    }
}
