//! Motions as pure functions of text and position, shared by every mode.

pub mod bracket;
mod comments;
pub mod find;
pub mod paragraph;
pub mod sentence;
mod walker;
pub mod word;

pub use walker::{Step, Walker};

use tenon_text::chars;

/// The places that `step` reaches from `from`, one after the other. Unlike `successors` it takes no step in advance,
/// which may be a search of the whole text.
pub fn steps<P: Copy>(mut from: P, mut step: impl FnMut(P) -> Option<P>) -> impl Iterator<Item = P> {
    std::iter::from_fn(move || step(from).inspect(|&reached| from = reached))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    #[default]
    Forward,
    Backward,
}

impl Direction {
    pub fn forward_if(forward: bool) -> Direction {
        if forward { Direction::Forward } else { Direction::Backward }
    }

    pub fn is_forward(self) -> bool {
        self == Direction::Forward
    }

    pub fn reversed(self) -> Direction {
        Direction::forward_if(!self.is_forward())
    }

    /// The line next to `line`, if there is one among `line_count`.
    pub fn next_line(self, line: usize, line_count: usize) -> Option<usize> {
        Some(if self.is_forward() { line + 1 } else { line.saturating_sub(1) })
            .filter(|next| (1..=line_count).contains(next))
    }
}

/// The length of the blanks that `line` starts with.
pub fn indent_len(line: &[u8]) -> usize {
    line.len() - chars::skip_blanks(line).len()
}

/// The column of the first non-blank, or of the last blank when there is nothing else.
pub fn first_non_blank(line: &[u8]) -> usize {
    indent_len(line).min(line.len().saturating_sub(1))
}

/// The column of the last character.
pub fn last_char(line: &[u8]) -> usize {
    chars::previous_cluster(line, line.len())
}

pub fn is_blank_line(line: &[u8]) -> bool {
    indent_len(line) == line.len()
}

/// The length of `line` without the blanks that it ends with.
pub fn trimmed_len(line: &[u8]) -> usize {
    line.iter().rposition(|&byte| !chars::is_blank(byte)).map_or(0, |last| last + 1)
}

/// The column after the character at `col`.
pub fn next_col(line: &[u8], col: usize) -> usize {
    line.get(col..).map_or(line.len(), |rest| col + chars::cluster_len(rest))
}
