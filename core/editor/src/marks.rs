//! Marks, the jump list and the change list.

use crate::ex::Modifier;
use crate::mode::Kind;
use crate::{BufferId, Editor, Result, bail};
use std::collections::BTreeMap;
use tenon_text::{Change, Pos};

const MAX_JUMPS: usize = 100;

/// A position in some buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub buffer: BufferId,
    pub pos: Pos,
}

/// The last selection in a buffer, for `gv`, `'<` and `'>`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LastVisual {
    pub anchor: Pos,
    pub cursor: Pos,
    pub kind: Kind,
    pub wanted_column: usize,
}

#[derive(Clone, Debug, Default)]
pub struct BufferMarks {
    /// `a` to `z`, `[`, `]`, `^`, `.` and `"`, and those of `A` to `Z` and `0` to `9` that lie in this buffer.
    pub named: BTreeMap<char, Pos>,
    pub visual: Option<LastVisual>,
    pub changes: Vec<Pos>,
    /// The undo step that last added to `changes`; each adds one entry at most.
    pub last_listed_step: usize,
}

/// Where a position that must survive goes when its line is deleted.
pub fn follow(change: &Change, pos: Pos) -> Pos {
    change.move_mark(pos).unwrap_or(Pos { line: change.start.line, ..pos })
}

impl BufferMarks {
    pub(crate) fn adjust(&mut self, change: &Change) {
        self.named.retain(|&name, pos| match change.move_mark(*pos) {
            None if !name.is_ascii_uppercase() && name != '[' && name != ']' => false,
            _ => {
                *pos = follow(change, *pos);
                true
            }
        });
        let ends = self.visual.iter_mut().flat_map(|visual| [&mut visual.anchor, &mut visual.cursor]);
        ends.chain(&mut self.changes).for_each(|pos| *pos = follow(change, *pos));
    }

    pub fn get(&self, name: char) -> Option<Pos> {
        if !matches!(name, '<' | '>') {
            return self.named.get(&name).copied();
        }
        let LastVisual { anchor, cursor, kind, .. } = self.visual?;
        let (start, end) = if cursor.line == 0 {
            (anchor, cursor)
        } else if anchor.line == 0 {
            (cursor, cursor)
        } else {
            (anchor.min(cursor), anchor.max(cursor))
        };
        let pos = match (name, kind) {
            ('<', Kind::Lines) => Pos::new(start.line, 0),
            (_, Kind::Lines) => Pos::new(end.line, Pos::MAX_COL),
            ('<', _) => start,
            _ => end,
        };
        (pos.line > 0).then_some(pos)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Jumps {
    pub places: Vec<Place>,
    /// Equal to the length when no jump has been taken back.
    pub index: usize,
    /// The `'` mark.
    pub previous: Option<Pos>,
    /// Where `g;` stands in the buffer's change list.
    pub change_index: usize,
}

fn is_global(name: char) -> bool {
    name.is_ascii_uppercase() || name.is_ascii_digit()
}

impl Editor {
    /// The mark `name` as seen from the current window.
    pub fn mark(&self, name: char) -> Option<Place> {
        if is_global(name) {
            return self.buffers().find_map(|buffer| Some(Place { buffer: buffer.id, pos: buffer.marks.get(name)? }));
        }
        let pos = match name {
            '\'' | '`' => self.win().jumps.previous.or(Some(Pos::START)),
            '(' | ')' | '{' | '}' => self.motion_marks?(self, name),
            _ => self.buf().marks.get(name),
        };
        Some(Place { buffer: self.buf().id, pos: pos? })
    }

    /// A line of 0 deletes the mark.
    pub fn set_mark(&mut self, name: char, Place { buffer, pos }: Place) -> Result<()> {
        if is_global(name) {
            self.buffers.iter_mut().for_each(|buffer| _ = buffer.marks.named.remove(&name));
        }
        let marks = &mut self.buffer_mut(buffer)?.marks;
        match name {
            '\'' | '`' => self.win_mut().jumps.previous = (pos.line > 0).then_some(pos),
            '<' => marks.visual.get_or_insert_default().anchor = pos,
            '>' => marks.visual.get_or_insert_default().cursor = pos,
            _ if !name.is_ascii_alphanumeric() && !"[]\"^.".contains(name) => {
                bail!("E191: Argument must be a letter or forward/backward quote")
            }
            _ if pos.line == 0 => _ = marks.named.remove(&name),
            _ => _ = marks.named.insert(name, pos),
        }
        Ok(())
    }

    /// Sets `'[` and `']`.
    pub fn set_change_marks(&mut self, start: Pos, end: Pos) {
        if !self.modifiers.has(Modifier::LOCKMARKS) {
            self.buf_mut().marks.named.extend([('[', start), (']', end)]);
        }
    }

    /// Drops the jumps into buffers that are gone, and all but the latest to each line.
    pub fn tidy_jumps(&mut self) {
        let Jumps { places, index, .. } = &self.win().jumps;
        let reach = if self.option_has(crate::opt::jumpoptions, "stack") { 1 } else { places.len() };
        let is_repeated = |at: usize| {
            places[at + 1..]
                .iter()
                .take(reach)
                .any(|later| (later.buffer, later.pos.line) == (places[at].buffer, places[at].pos.line))
        };
        let kept: Vec<usize> =
            (0..places.len()).filter(|&at| self.buffer(places[at].buffer).is_ok() && !is_repeated(at)).collect();
        let tidy = (kept.iter().map(|&at| places[at]).collect(), kept.partition_point(|at| at < index));
        let jumps = &mut self.win_mut().jumps;
        (jumps.places, jumps.index) = tidy;
    }

    /// Remembers the cursor before a jump.
    pub fn push_jump(&mut self) {
        if self.modifiers.has(Modifier::KEEPJUMPS) {
            return;
        }
        let is_stack = self.option_has(crate::opt::jumpoptions, "stack");
        let window = self.win_mut();
        let (place, jumps) = (Place { buffer: window.buffer, pos: window.cursor }, &mut window.jumps);
        jumps.previous = Some(place.pos);
        let is_same = |old: &Place| (old.buffer, old.pos.line) == (place.buffer, place.pos.line);
        if is_stack {
            jumps.places.truncate(jumps.index + 1);
            jumps.places.pop_if(|last| is_same(last));
        } else {
            jumps.places.retain(|old| !is_same(old));
        }
        if jumps.places.len() == MAX_JUMPS {
            jumps.places.remove(0);
        }
        jumps.places.push(place);
        jumps.index = jumps.places.len();
    }
}
