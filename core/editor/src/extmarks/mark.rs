//! One extmark, and how it follows an edit.

use super::{Decoration, Namespace};
use crate::owner::Owner;
use std::rc::Rc;
use tenon_text::{Change, Pos};

/// Which way a position goes when text is inserted right at it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Gravity {
    Left,
    #[default]
    Right,
}

/// What becomes of a mark when all the text that it covers is deleted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WhenDeleted {
    #[default]
    Stay,
    /// Until an undo brings the text back.
    Hide,
    Remove,
}

#[derive(Clone, Default)]
pub struct Extmark {
    pub namespace: Namespace,
    /// Unique in its namespace and buffer. 0 asks for a new one.
    pub id: u32,
    pub start: Pos,
    /// Exclusive.
    pub end: Option<Pos>,
    pub start_gravity: Gravity,
    /// Set this too for a range: most want `Left`, which is not the default.
    pub end_gravity: Gravity,
    /// Whether it belongs to a line and not to a place in it, as Vim's signs do.
    pub keeps_to_line: bool,
    /// As Vim's text properties: it covers the characters that overwrite its own, and goes when the buffer is loaded anew.
    pub is_part_of_text: bool,
    pub when_deleted: WhenDeleted,
    pub hidden: bool,
    pub decoration: Option<Rc<Decoration>>,
    pub owner: Owner,
}

impl Extmark {
    pub fn last(&self) -> Pos {
        self.end.map_or(self.start, |end| end.max(self.start))
    }

    /// The decoration, unless the mark is hidden.
    pub fn shown(&self) -> Option<&Decoration> {
        self.decoration.as_deref().filter(|_| !self.hidden)
    }

    pub(super) fn moved_by(mut self, lines: isize) -> Extmark {
        for pos in std::iter::once(&mut self.start).chain(&mut self.end) {
            pos.line = pos.line.saturating_add_signed(lines);
        }
        self
    }

    /// Whether undoing `change` could not tell by itself where the mark was.
    pub(super) fn is_disturbed_by(&self, change: &Change) -> bool {
        let replaced = change.start..=change.old_end;
        change.start < change.old_end && (replaced.contains(&self.start) || replaced.contains(&self.last()))
    }

    pub(super) fn is_deleted_by(&self, change: &Change) -> bool {
        let covered_end = self.end.filter(|&end| end > self.start);
        let is_inside = match covered_end {
            Some(end) => end <= change.old_end,
            None => self.start.line < change.old_end.line && (change.start.col == 0 || self.start > change.start),
        };
        change.start <= self.start && is_inside
    }

    pub(super) fn is_overwritten_by(&self, change: &Change) -> bool {
        let ends = [change.old_end, change.new_end];
        self.is_part_of_text
            && ends.iter().all(|&end| end.line == change.start.line && end > change.start)
            && self.start <= change.start
            && change.old_end <= self.last()
    }

    pub(super) fn stays_through(&self, change: &Change) -> bool {
        let mut moved = Extmark { decoration: None, ..*self };
        moved.follow(change);
        (moved.start, moved.end) == (self.start, self.end)
            && !self.is_overwritten_by(change)
            && (self.when_deleted == WhenDeleted::Stay || !self.is_deleted_by(change))
    }

    pub(super) fn stretch(&mut self, change: &Change) {
        self.end = self.end.map(|end| follow(end, Gravity::Right, change));
    }

    pub(super) fn follow(&mut self, change: &Change) {
        if self.keeps_to_line {
            let line = change.move_mark(self.start).map_or(change.new_end.line, |pos| pos.line);
            self.start = Pos::new(line, 0);
            return;
        }
        self.start = follow(self.start, self.start_gravity, change);
        self.end = self.end.map(|end| follow(end, self.end_gravity, change).max(self.start));
    }
}

fn follow(pos: Pos, gravity: Gravity, change: &Change) -> Pos {
    let Change { start, old_end, new_end, .. } = *change;
    if pos < start {
        pos
    } else if pos.line > old_end.line {
        Pos::new(pos.line.saturating_add_signed(change.added_lines()), pos.col)
    } else if pos > old_end {
        Pos::new(new_end.line, new_end.col + (pos.col - old_end.col))
    } else if gravity == Gravity::Left {
        start
    } else {
        new_end
    }
}
