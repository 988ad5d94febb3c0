//! A change to each of many lines, made as a few large edits.

use super::Ticks;
use crate::{BufferId, Editor, Result};
use std::ops::Range;
use tenon_text::{Edit, Pos, push_line};

/// For fewer lines there is little to gain.
const MIN_LINES: usize = 24;
/// So many untouched lines are copied along, to go on with the same edit.
const MAX_GAP: usize = 16;
const MAX_BYTES: usize = 64 * 1024;

/// Takes changes within lines, from the top down and one to a line. They may not show in the text until the end.
pub struct LineEdits {
    buffer: BufferId,
    /// If not, each change is an edit at once, which tells extmarks and listeners just what has moved.
    gathers: bool,
    /// The lines that `text` will replace.
    held: Range<usize>,
    text: Vec<u8>,
}

impl LineEdits {
    /// Replaces bytes of `line` with `text`, in line form.
    pub fn splice(&mut self, ed: &mut Editor, line: usize, cols: Range<usize>, text: &[u8]) -> Result<()> {
        if !self.gathers {
            ed.check_interrupt()?;
            return ed.edit(self.buffer, Edit::chars(Pos::new(line, cols.start), Pos::new(line, cols.end), [text]));
        }
        self.go_on_at(ed, line)?;
        let old = ed.buffer(self.buffer)?.text().peek(line);
        let (start, end) = (cols.start.min(old.len()), cols.end.min(old.len()));
        for part in [&old[..start], text] {
            push_line(&mut self.text, part);
            self.text.pop();
        }
        push_line(&mut self.text, &old[end.max(start)..]);
        Ok(())
    }

    fn go_on_at(&mut self, ed: &mut Editor, line: usize) -> Result<()> {
        if self.held.is_empty()
            || !(self.held.end..=self.held.end + MAX_GAP).contains(&line)
            || self.text.len() > MAX_BYTES
        {
            self.flush(ed)?;
            ed.check_interrupt()?;
            self.held = line..line;
        }
        if line > self.held.end {
            ed.buffer(self.buffer)?
                .text()
                .runs(self.held.end..line)
                .for_each(|(_, run)| self.text.extend_from_slice(run));
        }
        self.held.end = line + 1;
        Ok(())
    }

    fn flush(&mut self, ed: &mut Editor) -> Result<()> {
        let (held, text) = (std::mem::take(&mut self.held), std::mem::take(&mut self.text));
        if held.is_empty() { Ok(()) } else { ed.edit(self.buffer, Edit::block(held.start, held.len(), text)) }
    }
}

impl Editor {
    /// Lets `work` change some of `lines`, without adding or removing any. That is one change.
    pub fn edit_lines<T>(
        &mut self,
        buffer: BufferId,
        lines: Range<usize>,
        work: impl FnOnce(&mut Editor, &mut LineEdits) -> Result<T>,
    ) -> Result<T> {
        let gathers = lines.len() >= MIN_LINES
            && lines.end <= self.buffer(buffer)?.line_count() + 1
            && !self.buffer(buffer)?.wants_pieces(lines.len())
            && !self.buffer(buffer)?.extmarks.touch(lines.start..=lines.end - 1);
        let mut edits = LineEdits { buffer, gathers, held: 0..0, text: Vec::new() };
        self.batch(buffer, Ticks::after(1), |ed| {
            let result = work(ed, &mut edits);
            edits.flush(ed).and(result)
        })
    }
}
