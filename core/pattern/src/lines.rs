//! Matching in the lines of a buffer.

use std::borrow::Cow;

use tenon_text::{Pos, Str};

use crate::matcher::Matcher;
use crate::set::{LINE_BREAK, Subject};
use crate::start::Start;
use crate::tree::{Assertion, Axis};
use crate::{Captures, Context, Pattern, PatternError};

/// What a pattern can ask of a buffer.
pub trait Lines {
    fn line_count(&self) -> usize;

    /// In line form.
    fn line(&self, line: usize) -> Cow<'_, [u8]>;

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

    fn line(&self, line: usize) -> Cow<'_, [u8]> {
        self.peek(line)
    }
}

/// Some consecutive lines, seen by the matcher as one string.
pub struct Window<'a> {
    lines: &'a dyn Lines,
    first: usize,
    /// The offsets of the lines after the first.
    starts: &'a [usize],
}

#[inline]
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
    starts: Box<[usize]>,
}

impl BufferMatch {
    #[inline]
    fn new(captures: Captures, first: usize, starts: Vec<usize>) -> BufferMatch {
        let range = captures.range();
        let (start, end) = (position(first, &starts, range.start), position(first, &starts, range.end));
        BufferMatch { start, end, captures, first, starts: starts.into() }
    }

    #[inline]
    fn span(&self, range: std::ops::Range<usize>) -> (Pos, Pos) {
        (position(self.first, &self.starts, range.start), position(self.first, &self.starts, range.end))
    }

    #[inline]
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
    #[inline]
    pub fn find_in_lines(
        &self,
        lines: &dyn Lines,
        from: Pos,
        context: &Context,
    ) -> Result<Option<BufferMatch>, PatternError> {
        self.find_with_externals(lines, from, &[], context)
    }

    /// Like [`Pattern::find_in_lines`], with the texts that `\z1` and on stand for.
    #[inline]
    pub fn find_with_externals(
        &self,
        lines: &dyn Lines,
        from: Pos,
        externals: &[Str],
        context: &Context,
    ) -> Result<Option<BufferMatch>, PatternError> {
        let text = lines.line(from.line);
        if self.crosses_lines {
            // A match that must start with some text can only start in a line that has it.
            let starts_with_text = match &self.start {
                Start::Few(bytes) => !bytes.contains(&LINE_BREAK),
                Start::Byte(bytes) => !bytes[usize::from(LINE_BREAK)],
                _ => false,
            };
            if starts_with_text && self.first_start(&text, from.col).is_none() {
                return Ok(None);
            }
            return self.find_across_lines(lines, from, externals, context);
        }
        let Some(first) = self.first_start(&text, from.col) else { return Ok(None) };
        self.with_scratch(|scratch| {
            let window = Window { lines, first: from.line, starts: &[] };
            let mut matcher = Matcher::new(&self.program, &text, Subject::Lines, context, scratch);
            (matcher.window, matcher.externals) = (Some(&window), externals);
            if !self.find(&mut matcher, (from.col, first), text.len())? {
                return Ok(None);
            }
            Ok(Some(BufferMatch::new(Captures::new(&scratch.slots, self), from.line, Vec::new())))
        })
    }

    /// Takes in twice as many lines for as long as the matcher runs into the end of those it has.
    fn find_across_lines(
        &self,
        lines: &dyn Lines,
        from: Pos,
        externals: &[Str],
        context: &Context,
    ) -> Result<Option<BufferMatch>, PatternError> {
        let first = if self.looks_behind { (from.line - 1).max(1) } else { from.line };
        let (mut text, mut starts) = (Vec::with_capacity(256), Vec::new());
        let mut wanted = from.line + 1;
        self.with_scratch(|scratch| {
            loop {
                for line in first + starts.len()..=wanted.min(lines.line_count()).max(from.line) {
                    text.extend_from_slice(&lines.line(line));
                    text.push(LINE_BREAK);
                    starts.push(text.len());
                }
                let index = from.line - first;
                let start = index.checked_sub(1).map_or(0, |above| starts[above]).saturating_add(from.col);
                let Some(candidate) = self.first_start(&text, start) else { return Ok(None) };
                let window = Window { lines, first, starts: &starts };
                let mut matcher = Matcher::new(&self.program, &text, Subject::Lines, context, scratch);
                (matcher.window, matcher.externals) = (Some(&window), externals);
                let found = self.find(&mut matcher, (start, candidate), starts[index] - 1)?;
                if !matcher.hit_end || wanted >= lines.line_count() {
                    return Ok(found.then(|| BufferMatch::new(Captures::new(&scratch.slots, self), first, starts)));
                }
                wanted += starts.len();
            }
        })
    }
}
