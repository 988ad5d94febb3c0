//! The size of a change, in the terms of `on_lines` and `on_bytes`.

use tenon_editor::Pos;
use tenon_editor::buffers::Changed;
use tenon_text::{Shape, Text, chars};

/// The rows from `first` up to `old_end` have become those up to `new_end`.
#[derive(Clone, Copy)]
pub struct ChangedLines {
    pub first: usize,
    pub old_end: usize,
    pub new_end: usize,
    pub is_reload: bool,
    /// What the text has lost, less what it has gained: in bytes, characters and UTF-16 units.
    pub loss: [isize; 3],
}

fn utf_sizes(text: &[u8]) -> [isize; 2] {
    chars::char_indices(text).fold([0, 0], |[count, units], (_, c)| [count + 1, units + c.len_utf16() as isize])
}

impl ChangedLines {
    pub fn of(changed: &Changed<'_>, counts_characters: bool) -> ChangedLines {
        let sizes = |text: &[u8]| {
            let [characters, units] = if counts_characters { utf_sizes(text) } else { [0, 0] };
            [text.len() as isize, characters, units]
        };
        let (change, lost, gained) = (changed.change, sizes(changed.removed), sizes(changed.inserted));
        let (first, loss) = (change.start.line - 1, std::array::from_fn(|unit| lost[unit] - gained[unit]));
        let (old_end, new_end) = (first + change.old_lines(), first + change.new_lines());
        ChangedLines { first, old_end, new_end, is_reload: false, loss }
    }

    /// One change that does the work of both.
    pub fn followed_by(self, next: ChangedLines) -> ChangedLines {
        let end_between = self.new_end.max(next.old_end);
        ChangedLines {
            first: self.first.min(next.first),
            old_end: self.old_end + (end_between - self.new_end),
            new_end: next.new_end + (end_between - next.old_end),
            is_reload: self.is_reload || next.is_reload,
            loss: std::array::from_fn(|unit| self.loss[unit] + next.loss[unit]),
        }
    }

    pub fn old_bytes(&self, text: &Text) -> usize {
        let new = text.offset_of_line(self.new_end + 1) - text.offset_of_line(self.first + 1);
        new.saturating_add_signed(self.loss[0])
    }

    /// The size of the old lines in characters, and in UTF-16 units.
    pub fn old_utf_sizes(&self, text: &Text) -> [usize; 2] {
        let [characters, units] = utf_sizes(&text.block(self.first + 1..self.new_end + 1));
        [characters + self.loss[1], units + self.loss[2]].map(|size| size.max(0) as usize)
    }
}

/// Rows, columns and bytes: of the start, and then of the old and the new extent.
///
/// A line that replaces another leaves its line break alone, unless `lines_are_exact`.
pub fn byte_details(text: &Text, changed: &Changed<'_>, lines_are_exact: bool) -> [usize; 9] {
    let (change, start) = (changed.change, changed.change.start);
    let is_one_line = change.shape == Shape::Lines && (change.old_lines(), change.new_lines()) == (1, 1);
    let extent = |end: Pos, whole: &[u8]| match end.line - start.line {
        _ if is_one_line && !lines_are_exact => (0, whole.len().saturating_sub(1), whole.len().saturating_sub(1)),
        0 => (0, end.col - start.col, end.col - start.col),
        // The blank line of an empty buffer has no bytes in the text.
        rows => (rows, end.col, whole.len().max(rows)),
    };
    let old = extent(change.old_end, changed.removed);
    // A buffer that has lost all of its lines still shows an empty one.
    let new = if text.is_empty() { (1, 0, 1) } else { extent(change.new_end, changed.inserted) };
    [start.line - 1, start.col, text.offset_of_line(start.line) + start.col, old.0, old.1, old.2, new.0, new.1, new.2]
}
