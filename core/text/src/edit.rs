//! The one type through which all text changes.

use crate::Pos;

/// Marks follow whole lines differently from characters, so an edit says which it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Chars,
    Lines,
}

/// Replaces what lies from `start` up to `end` with `text`, in file form. Applying an edit yields its inverse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub shape: Shape,
    pub start: Pos,
    pub end: Pos,
    pub text: Vec<u8>,
}

impl Edit {
    /// Replaces characters with `pieces` in line form; a line break goes between each two of them.
    pub fn chars(start: Pos, end: Pos, pieces: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Edit {
        let mut text = join(pieces);
        text.pop();
        Edit { shape: Shape::Chars, start: Pos::new(start.line, start.col), end: Pos::new(end.line, end.col), text }
    }

    /// Replaces `count` lines from `first` with `lines` in line form. With a count of 0 they go above `first`.
    pub fn lines(first: usize, count: usize, lines: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Edit {
        Edit::block(first, count, join(lines))
    }

    /// Like [`Edit::lines`], for text in file form that is empty or ends in LF.
    pub fn block(first: usize, count: usize, text: Vec<u8>) -> Edit {
        Edit { shape: Shape::Lines, start: Pos::new(first, 0), end: Pos::new(first + count, 0), text }
    }

    pub fn change(&self) -> Change {
        Change { shape: self.shape, start: self.start, old_end: self.end, new_end: self.start.after(&self.text) }
    }
}

/// Appends `line`, in line form, and an LF to `text` in file form.
pub fn push_line(text: &mut Vec<u8>, line: &[u8]) {
    let start = text.len();
    text.reserve(line.len() + 1);
    text.extend_from_slice(line);
    text[start..].iter_mut().for_each(|byte| *byte = if *byte == b'\n' { 0 } else { *byte });
    text.push(b'\n');
}

fn join(lines: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Vec<u8> {
    let mut text = Vec::new();
    lines.into_iter().for_each(|line| push_line(&mut text, line.as_ref()));
    text
}

/// Where an edit took place: all that is needed to move positions along with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub shape: Shape,
    pub start: Pos,
    pub old_end: Pos,
    pub new_end: Pos,
}

impl Change {
    /// How many lines the edit touched before it was made.
    #[inline]
    pub fn old_lines(&self) -> usize {
        self.old_end.line - self.start.line + usize::from(self.shape == Shape::Chars)
    }

    /// How many lines stand in their place.
    #[inline]
    pub fn new_lines(&self) -> usize {
        self.new_end.line - self.start.line + usize::from(self.shape == Shape::Chars)
    }

    #[inline]
    pub fn added_lines(&self) -> isize {
        self.new_end.line as isize - self.old_end.line as isize
    }

    /// Where a Vim mark at `pos` goes, or `None` when its line was deleted.
    ///
    /// Such a mark keeps its column when its line is edited, and follows its text only when lines are joined.
    #[inline]
    pub fn move_mark(&self, pos: Pos) -> Option<Pos> {
        let first = self.start.line;
        if pos.line >= first + self.old_lines() {
            return Some(Pos { line: pos.line.saturating_add_signed(self.added_lines()), ..pos });
        }
        let joined = self.shape == Shape::Chars && self.added_lines() < 0 && pos.line == self.old_end.line;
        if joined {
            return Some(Pos::new(self.new_end.line, self.new_end.col + pos.col.saturating_sub(self.old_end.col)));
        }
        (pos.line < first + self.new_lines()).then_some(pos)
    }
}
