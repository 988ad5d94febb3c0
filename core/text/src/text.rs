//! The text of a buffer, on a rope.

use crate::{Edit, Pos, Shape, Str, escape};
use ropey::{LineType, Rope, RopeBuilder};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::ops::Range;

const CACHED_LINES: usize = 8;
/// Scans take the text in blocks of about this size, which fit the processor's cache.
const BLOCK_BYTES: usize = 64 * 1024;

/// Lines of any bytes. There is always at least one line: an [empty](Text::is_empty) text shows a blank one.
///
/// Cloning is cheap, and so is every edit: both share the untouched parts of the rope.
#[derive(Clone, Default)]
pub struct Text {
    /// Every line ends in LF here, the last one too.
    rope: Rope,
    /// Whether the rope may hold escapes, which make its offsets differ from columns.
    escaped: bool,
    /// A line and its offset in the rope. Most access is at or just after the previous one.
    landmark: Cell<(usize, usize)>,
    recent: RefCell<[(usize, Str); CACHED_LINES]>,
}

impl Text {
    /// From text in file form; the last LF may be missing.
    pub fn from_bytes(bytes: &[u8]) -> Text {
        let mut builder = TextBuilder::default();
        builder.push(bytes);
        builder.finish()
    }

    /// Whether there are no lines at all, as opposed to one blank line.
    pub fn is_empty(&self) -> bool {
        self.rope.len() == 0
    }

    fn stored_lines(&self) -> usize {
        self.rope.len_lines(LineType::LF) - 1
    }

    pub fn line_count(&self) -> usize {
        self.stored_lines().max(1)
    }

    /// Line `line` in line form; blank when there is no such line.
    pub fn line(&self, line: usize) -> Str {
        let slot = &mut self.recent.borrow_mut()[line % CACHED_LINES];
        if slot.0 != line {
            *slot = (line, self.read_line(line));
        }
        slot.1.clone()
    }

    pub fn line_len(&self, line: usize) -> usize {
        self.line(line).len()
    }

    pub fn lines(&self, lines: Range<usize>) -> impl DoubleEndedIterator<Item = Str> + ExactSizeIterator + '_ {
        lines.map(|line| self.line(line))
    }

    fn read_line(&self, line: usize) -> Str {
        if line == 0 || line > self.stored_lines() {
            return Str::new();
        }
        let start = self.line_start(line);
        let (chunk, chunk_start) = self.rope.chunk(start);
        let rest = &chunk.as_bytes()[start - chunk_start..];
        let mut bytes = match memchr::memchr2(b'\n', 0, rest) {
            Some(len) if rest[len] == b'\n' && !self.escaped => {
                self.landmark.set((line + 1, start + len + 1));
                return rest[..len].into();
            }
            _ => self.read(start..self.line_start(line + 1) - 1),
        };
        if memchr::memchr(0, &bytes).is_some() {
            bytes.iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b'\n');
        }
        bytes.into()
    }

    fn line_start(&self, line: usize) -> usize {
        let (known, offset) = self.landmark.get();
        if known == line {
            return offset;
        }
        let offset = self.rope.line_to_byte_idx((line - 1).min(self.stored_lines()), LineType::LF);
        self.landmark.set((line, offset));
        offset
    }

    fn read(&self, stored: Range<usize>) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(stored.len());
        if stored.is_empty() {
            return bytes;
        }
        let (chunks, mut at) = self.rope.chunks_at(stored.start);
        for chunk in chunks {
            let part = &chunk[stored.start.saturating_sub(at)..chunk.len().min(stored.end - at)];
            if self.escaped {
                escape::decode_into(part, &mut bytes)
            } else {
                bytes.extend_from_slice(part.as_bytes())
            }
            at += chunk.len();
            if at >= stored.end {
                break;
            }
        }
        bytes
    }

    /// The lines in file form, each with its LF.
    pub fn block(&self, lines: Range<usize>) -> Vec<u8> {
        let start = self.line_start(lines.start.max(1));
        self.read(start..self.line_start(lines.end.max(1)).max(start))
    }

    /// The lines a block at a time, each with the lines it holds: the fast way to scan much text.
    pub fn blocks(&self, lines: Range<usize>) -> impl Iterator<Item = (Range<usize>, Vec<u8>)> + '_ {
        let (mut first, end) = (lines.start.max(1), lines.end.min(self.stored_lines() + 1));
        std::iter::from_fn(move || {
            (first < end).then(|| {
                let reach = (self.line_start(first) + BLOCK_BYTES).min(self.rope.len());
                let held = first..(self.rope.byte_to_line_idx(reach, LineType::LF) + 2).min(end);
                first = held.end;
                (held.clone(), self.block(held))
            })
        })
    }

    /// The bytes before `line`, counting one for each line break.
    pub fn offset_of_line(&self, line: usize) -> usize {
        if self.escaped {
            self.blocks(1..line).map(|(_, block)| block.len()).sum()
        } else {
            self.line_start(line.max(1))
        }
    }

    pub fn byte_count(&self) -> usize {
        self.offset_of_line(self.stored_lines() + 1)
    }

    /// The position of the byte at `offset`, or `None` past the end.
    pub fn pos_of_offset(&self, offset: usize) -> Option<Pos> {
        if !self.escaped {
            let line = (offset < self.rope.len()).then(|| self.rope.byte_to_line_idx(offset, LineType::LF) + 1)?;
            return Some(Pos::new(line, offset - self.line_start(line)));
        }
        let mut left = offset;
        for (lines, block) in self.blocks(1..usize::MAX) {
            if left < block.len() {
                return Some(Pos::new(lines.start, 0).after(&block[..left]));
            }
            left -= block.len();
        }
        None
    }

    /// Pulls the ends of `edit` into the text, so that it can be applied.
    pub fn clamp(&self, edit: &mut Edit) {
        let last = self.line_count();
        let clamp = |pos: Pos| match edit.shape {
            Shape::Lines => Pos::new(pos.line.clamp(1, last + 1), 0),
            Shape::Chars if pos.line > last => Pos::new(last, self.line_len(last)),
            Shape::Chars => Pos::new(pos.line.max(1), pos.col.min(self.line_len(pos.line.max(1)))),
        };
        edit.start = clamp(edit.start);
        edit.end = clamp(edit.end).max(edit.start);
    }

    /// Makes the edit, which must be [clamped](Text::clamp), and returns the edit that takes it back.
    pub fn apply(&mut self, edit: &Edit) -> Edit {
        if self.is_empty() {
            self.splice(0..0, b"\n", Pos::START);
            self.apply(edit);
            return Edit::block(1, self.line_count(), Vec::new());
        }
        let removed = self.replace(edit);
        let end = if self.is_empty() { Pos::new(2, 0) } else { edit.start.after(&edit.text) };
        Edit { shape: edit.shape, start: edit.start, end, text: removed }
    }

    fn replace(&mut self, edit: &Edit) -> Vec<u8> {
        let (first, last) = (self.line_start(edit.start.line), self.line_start(edit.end.line));
        let stored = first + edit.start.col..last + edit.end.col;
        let offsets_hold =
            !self.escaped && self.rope.is_char_boundary(stored.start) && self.rope.is_char_boundary(stored.end);
        if edit.shape == Shape::Lines || offsets_hold {
            let removed = self.read(stored.clone());
            self.splice(stored, &edit.text, Pos::new(edit.start.line, edit.start.col));
            return removed;
        }
        let whole_lines = first..self.line_start(edit.end.line + 1);
        let mut bytes = self.read(whole_lines.clone());
        let end = bytes.len() - (self.line_len(edit.end.line) + 1 - edit.end.col);
        let removed = bytes.splice(edit.start.col..end, edit.text.iter().copied()).collect();
        self.splice(whole_lines, &bytes, Pos::new(edit.start.line, 0));
        removed
    }

    fn splice(&mut self, stored: Range<usize>, bytes: &[u8], at: Pos) {
        let text = escape::encode(bytes);
        self.escaped |= matches!(text, Cow::Owned(_));
        if !stored.is_empty() {
            self.rope.remove(stored.clone());
        }
        if !text.is_empty() {
            self.rope.insert(stored.start, &text);
        }
        self.landmark.set((at.line, stored.start - at.col));
        self.recent.get_mut().iter_mut().filter(|(line, _)| *line >= at.line).for_each(|slot| *slot = (0, Str::new()));
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Text) -> bool {
        self.stored_lines() == other.stored_lines()
            && self.blocks(1..usize::MAX).all(|(lines, block)| block == other.block(lines))
    }
}

/// A text as it was at one moment, which can go to another thread.
pub struct Snapshot(Rope, bool);

impl Text {
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.rope.clone(), self.escaped)
    }
}

impl From<Snapshot> for Text {
    fn from(Snapshot(rope, escaped): Snapshot) -> Text {
        Text { rope, escaped, ..Text::default() }
    }
}

/// Builds a text from pieces in file form, which may be cut anywhere.
#[derive(Default)]
pub struct TextBuilder {
    rope: RopeBuilder,
    escaped: bool,
    /// The start of a character that the next piece may complete.
    held: Vec<u8>,
    line_is_open: bool,
}

impl TextBuilder {
    pub fn push(&mut self, bytes: &[u8]) {
        let Some(&last) = bytes.last() else { return };
        self.line_is_open = last != b'\n';
        let joined = if self.held.is_empty() { Cow::Borrowed(bytes) } else { Cow::Owned([&self.held, bytes].concat()) };
        let tail = joined.iter().rev().take(char::MAX.len_utf8()).position(|&byte| byte >= 0xC0);
        let (whole, held) = joined.split_at(joined.len() - tail.map_or(0, |back| back + 1));
        self.append(whole);
        self.held = held.to_vec();
    }

    fn append(&mut self, bytes: &[u8]) {
        let text = escape::encode(bytes);
        self.escaped |= matches!(text, Cow::Owned(_));
        self.rope.append(&text);
    }

    /// Whether all that was pushed is ordinary UTF-8, apart from a last character that may be unfinished.
    pub fn is_plain(&self) -> bool {
        !self.escaped
    }

    /// Whether the last character is finished too.
    pub fn ends_whole(&self) -> bool {
        matches!(escape::encode(&self.held), Cow::Borrowed(_))
    }

    pub fn finish(mut self) -> Text {
        let held = std::mem::take(&mut self.held);
        self.append(&held);
        if self.line_is_open {
            self.append(b"\n");
        }
        Text { rope: self.rope.finish(), escaped: self.escaped, ..Text::default() }
    }
}
