//! The text of a buffer.

use crate::leaves::{Builder, Leaf, Leaves, Outline};
use crate::{Edit, Pos, Shape, Str};
use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

const CACHED_LINES: usize = 8;
/// Copies of much text are taken in blocks of about this size, which fit the processor's cache.
const BLOCK_BYTES: usize = 64 * 1024;

/// Lines of any bytes. There is always at least one line: an [empty](Text::is_empty) text shows a blank one.
///
/// A clone shares the bytes, and an edit copies only the few kilobytes around it.
#[derive(Clone, Default)]
pub struct Text {
    leaves: Leaves,
    /// Whether a NUL may be in it, which is all that sets line form apart from file form.
    has_nul: bool,
    recent: RefCell<[(usize, Str); CACHED_LINES]>,
    identity: Identity,
    edits: u64,
    /// All edits after so many were within this one line.
    streak: (u64, usize),
}

/// No two texts have the same, not even a copy.
struct Identity(u64);

impl Default for Identity {
    fn default() -> Identity {
        static LAST: AtomicU64 = AtomicU64::new(0);
        Identity(LAST.fetch_add(1, Ordering::Relaxed) + 1)
    }
}

impl Clone for Identity {
    fn clone(&self) -> Identity {
        Identity::default()
    }
}

/// One state of one text, for whoever keeps what they have worked out from its lines. The default is that of none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version(u64, u64);

/// How a text differs from an earlier [`Version`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Difference {
    None,
    WithinLine(usize),
    #[default]
    Unknown,
}

impl Difference {
    pub fn spares(self, line: usize) -> bool {
        self != Difference::Unknown && self != Difference::WithinLine(line)
    }
}

fn has_nul(bytes: &[u8]) -> bool {
    memchr::memchr(0, bytes).is_some()
}

#[cold]
fn in_line_form(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().map(|&byte| if byte == 0 { b'\n' } else { byte }).collect()
}

impl Text {
    /// From text in file form; the last LF may be missing.
    pub fn from_bytes(bytes: &[u8]) -> Text {
        let mut builder = TextBuilder::default();
        builder.push(bytes);
        builder.finish()
    }

    #[inline]
    pub fn version(&self) -> Version {
        Version(self.identity.0, self.edits)
    }

    pub fn difference_from(&self, Version(identity, edits): Version) -> Difference {
        match self.streak {
            _ if identity != self.identity.0 => Difference::Unknown,
            _ if edits == self.edits => Difference::None,
            (before, line) if edits >= before => Difference::WithinLine(line),
            _ => Difference::Unknown,
        }
    }

    /// Whether there are no lines at all, as opposed to one blank line.
    pub fn is_empty(&self) -> bool {
        self.stored_lines() == 0
    }

    #[inline]
    fn stored_lines(&self) -> usize {
        self.leaves.total().lines
    }

    #[inline]
    pub fn line_count(&self) -> usize {
        self.stored_lines().max(1)
    }

    /// Line `line` in line form; blank when there is no such line.
    #[inline]
    pub fn line(&self, line: usize) -> Str {
        let slot = &mut self.recent.borrow_mut()[line % CACHED_LINES];
        if slot.0 != line {
            slot.0 = line;
            slot.1.assign(&self.peek(line));
        }
        slot.1.clone()
    }

    /// [`Text::line`] with no copy, for code that only looks.
    #[inline]
    pub fn peek(&self, line: usize) -> Cow<'_, [u8]> {
        let bytes = self.leaves.line(line.wrapping_sub(1));
        if self.has_nul && has_nul(bytes) {
            return in_line_form(bytes).into();
        }
        Cow::Borrowed(bytes)
    }

    #[inline]
    pub fn line_len(&self, line: usize) -> usize {
        self.leaves.line(line.wrapping_sub(1)).len()
    }

    pub fn lines(&self, lines: Range<usize>) -> impl DoubleEndedIterator<Item = Str> + ExactSizeIterator + '_ {
        lines.map(|line| self.peek(line).as_ref().into())
    }

    /// The lines in file form as they are stored, in runs with the number of lines in each: the fast way to scan.
    pub fn runs(&self, lines: Range<usize>) -> impl DoubleEndedIterator<Item = (usize, &[u8])> {
        let first = lines.start.max(1);
        let end = self.leaves.locate(lines.end.max(first) - 1);
        self.leaves.pieces(self.leaves.locate(first - 1), end)
    }

    /// The lines in file form, each with its LF.
    pub fn block(&self, lines: Range<usize>) -> Vec<u8> {
        let mut block =
            Vec::with_capacity(self.offset_of_line(lines.end).saturating_sub(self.offset_of_line(lines.start)));
        self.runs(lines).for_each(|(_, run)| block.extend_from_slice(run));
        block
    }

    /// Copies of the lines a block at a time, each with the lines it holds.
    pub fn blocks(&self, lines: Range<usize>) -> impl Iterator<Item = (Range<usize>, Vec<u8>)> + '_ {
        let (mut end, mut runs) = (lines.start.max(1), self.runs(lines));
        std::iter::from_fn(move || {
            let (first, mut parts, mut size) = (end, Vec::new(), 0);
            while size < BLOCK_BYTES
                && let Some((count, run)) = runs.next()
            {
                (end, size) = (end + count, size + run.len());
                parts.push(run);
            }
            (end > first).then(|| (first..end, parts.concat()))
        })
    }

    /// The bytes before `line`, counting one for each line break.
    pub fn offset_of_line(&self, line: usize) -> usize {
        self.leaves.locate(line.saturating_sub(1)).byte()
    }

    pub fn byte_count(&self) -> usize {
        self.leaves.total().bytes
    }

    /// The position of the byte at `offset`, or `None` past the end.
    pub fn pos_of_offset(&self, offset: usize) -> Option<Pos> {
        let start = (offset < self.byte_count()).then(|| self.leaves.locate_byte(offset))?;
        Some(Pos::new(start.line + 1, offset - start.byte()))
    }

    /// Pulls the ends of `edit` into the text, and ends its last line if it has whole ones, so that it can be applied.
    pub fn clamp(&self, edit: &mut Edit) {
        let last = self.line_count();
        let clamp = |pos: Pos| match edit.shape {
            Shape::Lines => Pos::new(pos.line.clamp(1, last + 1), 0),
            Shape::Chars if pos.line > last => Pos::new(last, self.line_len(last)),
            Shape::Chars if pos.col == 0 => Pos::new(pos.line.max(1), 0),
            Shape::Chars => Pos::new(pos.line.max(1), pos.col.min(self.line_len(pos.line.max(1)))),
        };
        let start = clamp(edit.start);
        edit.end = if edit.end == edit.start { start } else { clamp(edit.end).max(start) };
        edit.start = start;
        if edit.shape == Shape::Lines && edit.text.last().is_some_and(|&last| last != b'\n') {
            edit.text.push(b'\n');
        }
    }

    /// Makes the edit, which must be [clamped](Text::clamp), and returns the edit that takes it back.
    pub fn apply(&mut self, edit: &Edit) -> Edit {
        if self.is_empty() {
            self.leaves.splice((0, 0), (0, 0), b"\n", 1);
            self.apply(edit);
            return Edit::block(1, self.line_count(), Vec::new());
        }
        let Edit { shape, start, end, ref text } = *edit;
        let new_end = start.after(text);
        self.has_nul = self.has_nul || has_nul(text);
        let breaks = new_end.line - start.line;
        let removed = self.leaves.splice((start.line - 1, start.col), (end.line - 1, end.col), text, breaks);
        self.edits += 1;
        if breaks != end.line - start.line || breaks > usize::from(shape == Shape::Lines) {
            self.streak = (self.edits, 0);
        } else if self.streak.1 != start.line {
            self.streak = (self.edits - 1, start.line);
        }
        let changed = start.line..=if new_end.line == end.line { end.line } else { usize::MAX };
        for (index, slot) in self.recent.get_mut().iter_mut().enumerate().filter(|(_, slot)| changed.contains(&slot.0))
        {
            // No line has this slot and this number. Its memory stays for the next.
            slot.0 = index + 1;
        }
        Edit { shape, start, end: if self.is_empty() { Pos::new(2, 0) } else { new_end }, text: removed }
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Text) -> bool {
        self.leaves.total() == other.leaves.total()
            && self.blocks(1..usize::MAX).all(|(lines, block)| block == other.block(lines))
    }
}

/// A text as it was at one moment, which can go to another thread.
pub struct Snapshot(Vec<Leaf>, bool);

impl Text {
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.leaves.to_vec(), self.has_nul)
    }

    pub fn outline(&self) -> Outline {
        self.leaves.outline()
    }

    /// How many lines at the start and at the end are sure to be as they were. More may be.
    pub fn unchanged_since(&self, earlier: &Outline) -> [usize; 2] {
        self.leaves.unchanged_since(earlier)
    }
}

impl From<Snapshot> for Text {
    fn from(Snapshot(leaves, has_nul): Snapshot) -> Text {
        Text { leaves: leaves.into(), has_nul, ..Text::default() }
    }
}

/// Builds a text from pieces in file form, which may be cut anywhere.
#[derive(Default)]
pub struct TextBuilder {
    leaves: Builder,
    has_nul: bool,
}

impl TextBuilder {
    pub fn push(&mut self, bytes: &[u8]) {
        self.has_nul = self.has_nul || has_nul(bytes);
        self.leaves.push(bytes);
    }

    pub fn finish(self) -> Text {
        Text { leaves: self.leaves.finish().into(), has_nul: self.has_nul, ..Text::default() }
    }
}
