//! Substituting over many lines: a block of them at a time, with one edit for each block.

use std::ops::Range;

use tenon_pattern::Replacement;
use tenon_text::Edit;

use super::run::{MANY_LINES, Substitution, With};
use tenon_modes::prelude::*;

/// The lines of a block from the first that changes to the last.
struct Rewritten {
    /// Counted from the start of the block.
    lines: Range<usize>,
    text: Vec<u8>,
    matches: usize,
    changed_lines: usize,
}

impl Substitution {
    /// Tells whether the substitution was of a kind that can be done this way.
    pub fn run_in_bulk(&mut self, ed: &mut Editor) -> Result<bool> {
        let With::Text(replacement) = &self.with else { return Ok(false) };
        if self.lines.len() < MANY_LINES
            || ed.buf().wants_pieces(self.lines.len())
            || self.flags.confirm
            || !self.pattern.needs_only_the_line()
            || replacement.breaks_lines()
        {
            return Ok(false);
        }
        let (replacement, mut first) = (replacement.clone(), self.lines.start);
        loop {
            ed.check_interrupt()?;
            let Some((held, block)) = ed.buf().text().blocks(first..self.lines.end).next() else { return Ok(true) };
            first = held.end;
            // A pattern sees NUL as LF, which only single lines provide. Extmarks need an edit for each match.
            if memchr::memchr(0, &block).is_some() || ed.buf().extmarks.touch(held.start..=held.end - 1) {
                held.into_iter().try_for_each(|line| self.substitute_line(ed, line).map(drop))?;
            } else if let Some(new) = self.rewrite(ed, &replacement, &block)? {
                self.note_match(ed);
                (self.tally.matches, self.tally.lines) =
                    (self.tally.matches + new.matches, self.tally.lines + new.changed_lines);
                if !self.flags.count_only {
                    ed.place(Pos::new(held.start + new.lines.start, 0));
                    ed.edit(ed.buf().id, Edit::block(held.start + new.lines.start, new.lines.len(), new.text))?;
                    ed.place(Pos::new(held.start + new.lines.end - 1, 0));
                }
            }
        }
    }

    fn rewrite(&self, ed: &Editor, replacement: &Replacement, block: &[u8]) -> Result<Option<Rewritten>> {
        let (context, mut text) = (ed.pattern_context(), Vec::new());
        let (mut changed, mut copied, mut from) = (None::<Range<usize>>, 0, 0);
        let (mut matches, mut changed_lines) = (0, 0);
        while let Some(span) = self.pattern.next_candidate_line(block, from) {
            let (line, mut col, mut previous_end) = (&block[span.clone()], 0, None);
            while let Some(found) = self.pattern.find_in_str(line, col, &context)? {
                let range = found.range();
                if previous_end.replace(range.end) == Some(range.end) {
                    col = next_col(line, range.end.max(col));
                } else {
                    if changed.is_none() {
                        text.reserve(block.len());
                        copied = span.start;
                    }
                    changed.get_or_insert(span.clone()).end = span.end + 1;
                    text.extend_from_slice(&block[copied..(span.start + range.start).max(copied)]);
                    replacement.expand(&mut text, |index| found.group(index).map_or(&[][..], |group| &line[group]));
                    (copied, col, matches) = (span.start + range.end, range.end, matches + 1);
                }
                if !self.flags.all || col >= line.len() {
                    break;
                }
            }
            (from, changed_lines) = (span.end + 1, changed_lines + usize::from(previous_end.is_some()));
        }
        let lines_in = |bytes| memchr::memchr_iter(b'\n', bytes).count();
        Ok(changed.map(|changed| {
            text.extend_from_slice(&block[copied..changed.end]);
            let first = lines_in(&block[..changed.start]);
            Rewritten { lines: first..first + lines_in(&block[changed]), text, matches, changed_lines }
        }))
    }
}
