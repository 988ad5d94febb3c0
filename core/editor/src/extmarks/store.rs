//! A buffer's extmarks.

use super::tree::{MarkId, Tree};
use super::{Decoration, Extmark, Namespace, WhenDeleted};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use tenon_text::undo::Seq;
use tenon_text::{Change, Pos, Text};

/// Marks as they were before an edit that disturbed them.
struct Memory {
    change: Change,
    marks: Vec<Extmark>,
}

impl Memory {
    fn is_undone_by(&self, undoing: &Change) -> bool {
        let Change { start, old_end, new_end, .. } = self.change;
        (start, new_end, old_end) == (undoing.start, undoing.old_end, undoing.new_end)
    }
}

/// A `:move`. To the undo tree it is a copy and a deletion, which would leave the marks behind.
pub struct Move {
    pub step: Seq,
    /// The first line of the original and of the copy, while both exist.
    pub original: usize,
    pub copy: usize,
    pub count: usize,
}

impl Move {
    /// The lines that undoing or redoing deletes, and how far their marks have to go.
    fn carried(&self, is_undo: bool) -> (Range<usize>, isize) {
        let (from, to) = if is_undo { (self.copy, self.original) } else { (self.original, self.copy) };
        (from..from + self.count, to as isize - from as isize - if to > from { self.count as isize } else { 0 })
    }
}

/// Why the text changed.
#[derive(Clone, Copy)]
pub enum Cause {
    /// An edit of this undo step, or the redoing of one.
    Edit(Seq),
    /// The undoing of this step.
    Undo(Seq),
}

/// An edit costs the logarithm of their number, for each mark that touches the edited lines.
#[derive(Default)]
pub struct Extmarks {
    tree: Tree,
    nodes: FxHashMap<Namespace, FxHashMap<u32, MarkId>>,
    last_ids: FxHashMap<Namespace, u32>,
    memories: BTreeMap<Seq, Vec<Memory>>,
    moves: Vec<Move>,
    undone_moves: Vec<Move>,
    revision: usize,
    count: usize,
    signs: usize,
    taking_room: usize,
    bands: [Cell<Band>; 4],
}

/// The revision and the band of lines that it is for, and which of those lines have a mark that takes room.
type Band = (Option<(usize, usize)>, u64);
const BAND: usize = u64::BITS as usize;

/// The marks are remembered for this many undo steps.
const REMEMBERED_STEPS: usize = 1000;

impl Extmarks {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Whether any mark shows something in the sign column.
    pub fn has_signs(&self) -> bool {
        self.signs > 0
    }

    /// Whether any mark has virtual lines or inline text.
    pub fn takes_room(&self) -> bool {
        self.taking_room > 0
    }

    /// Whether one that touches `line` has.
    #[inline]
    pub fn takes_room_at(&self, line: usize) -> bool {
        self.takes_room() && self.lines_with_room(line / BAND) >> (line % BAND) & 1 == 1
    }

    /// A bit for each line of a band. Scrolling asks about the same few lines many times.
    fn lines_with_room(&self, band: usize) -> u64 {
        let (known, key) = (&self.bands[band % self.bands.len()], Some((self.revision, band)));
        if known.get().0 != key {
            let (first, mut bits) = (band * BAND, 0);
            self.tree.find(first..=first + (BAND - 1), |mark, line| {
                if mark.shown().is_some_and(Decoration::takes_room) {
                    let [start, end] =
                        [0, mark.last().line].map(|own| own.saturating_add_signed(line).saturating_sub(first));
                    bits |= u64::MAX << start & u64::MAX >> (BAND - 1).saturating_sub(end);
                }
                false
            });
            known.set((key, bits));
        }
        known.get().1
    }

    /// Grows with every change to the marks.
    pub fn revision(&self) -> usize {
        self.revision
    }

    fn tally(&mut self, mark: &Extmark, step: isize) {
        self.revision += 1;
        let counts = |test: fn(&Decoration) -> bool| if mark.shown().is_some_and(test) { step } else { 0 };
        self.count = self.count.saturating_add_signed(step);
        self.signs = self.signs.saturating_add_signed(counts(Decoration::has_sign_text));
        self.taking_room = self.taking_room.saturating_add_signed(counts(Decoration::takes_room));
    }

    /// Adds a mark, or replaces the one with its id, and returns the id.
    pub fn set(&mut self, mut mark: Extmark) -> u32 {
        let last_id = self.last_ids.entry(mark.namespace).or_default();
        if mark.id == 0 {
            mark.id = last_id.saturating_add(1);
        }
        let (namespace, id) = (mark.namespace, mark.id);
        if std::mem::replace(last_id, id.max(*last_id)) >= id {
            self.remove(namespace, id);
        }
        mark.end = mark.end.map(|end| end.max(mark.start));
        self.tally(&mark, 1);
        self.nodes.entry(namespace).or_default().insert(id, self.tree.insert(mark));
        id
    }

    pub fn get(&self, namespace: Namespace, id: u32) -> Option<Extmark> {
        Some(self.tree.get(*self.nodes.get(&namespace)?.get(&id)?))
    }

    pub fn remove(&mut self, namespace: Namespace, id: u32) -> Option<Extmark> {
        let mark = self.tree.remove(self.nodes.get_mut(&namespace)?.remove(&id)?);
        self.tally(&mark, -1);
        Some(mark)
    }

    /// The marks that start on, end on or pass through `lines`, in the order of their starts.
    pub fn touching(&self, lines: RangeInclusive<usize>) -> Vec<Extmark> {
        self.first_touching(lines, usize::MAX, |_| true)
    }

    /// The first of those that are `wanted`, up to `most` or at least one.
    pub fn first_touching(
        &self,
        lines: RangeInclusive<usize>,
        most: usize,
        wanted: impl Fn(&Extmark) -> bool,
    ) -> Vec<Extmark> {
        let mut found = Vec::new();
        self.tree.find(lines, |mark, line| {
            let mark = mark.clone().moved_by(line);
            if wanted(&mark) {
                found.push(mark);
            }
            found.len() >= most.max(1)
        });
        found
    }

    /// Whether there is any such mark.
    pub fn touch(&self, lines: RangeInclusive<usize>) -> bool {
        self.tree.find(lines, |_, _| true)
    }

    pub fn all(&self) -> Vec<Extmark> {
        self.touching(0..=usize::MAX)
    }

    /// In the order of their ids.
    pub fn in_namespace(&self, namespace: Namespace) -> Vec<Extmark> {
        let kept = self.nodes.get(&namespace).into_iter().flat_map(FxHashMap::values);
        let mut marks: Vec<_> = kept.map(|&node| self.tree.get(node)).collect();
        marks.sort_unstable_by_key(|mark| mark.id);
        marks
    }

    pub fn clear_namespace(&mut self, namespace: Namespace) {
        let nodes = self.nodes.remove(&namespace).unwrap_or_default();
        if nodes.len() == self.count && !nodes.is_empty() {
            self.tree.clear();
            (self.count, self.signs, self.taking_room, self.revision) = (0, 0, 0, self.revision + 1);
            return;
        }
        for node in nodes.into_values() {
            let mark = self.tree.remove(node);
            self.tally(&mark, -1);
        }
    }

    pub fn remove_all(&mut self, marks: impl IntoIterator<Item = Extmark>) {
        marks.into_iter().for_each(|mark| drop(self.remove(mark.namespace, mark.id)));
    }

    /// Takes out the marks that lie wholly in `lines`, for `:move` to [put](Extmarks::put_moved) where they go.
    pub fn take_lines(&mut self, lines: Range<usize>) -> Vec<Extmark> {
        let mut marks = self.touching(lines.start..=lines.end.saturating_sub(1));
        marks.retain(|mark| lines.contains(&mark.start.line) && lines.contains(&mark.last().line));
        self.remove_all(marks.clone());
        marks
    }

    /// Puts marks back `distance` lines from where they were taken.
    pub fn put_moved(&mut self, marks: Vec<Extmark>, distance: isize) {
        for mark in marks {
            self.set(mark.moved_by(distance));
        }
    }

    pub fn remember_move(&mut self, moved: Move) {
        if !self.is_empty() {
            self.moves.push(moved);
        }
    }

    /// Takes out the marks that `change` would lose, if it undoes or redoes a move, and says how far they go.
    pub(super) fn take_carried(&mut self, cause: Cause, change: &Change) -> Option<(Vec<Extmark>, isize)> {
        let (from, to, step, is_undo) = match cause {
            Cause::Undo(step) => (&mut self.moves, &mut self.undone_moves, step, true),
            Cause::Edit(step) => (&mut self.undone_moves, &mut self.moves, step, false),
        };
        let moved = from.remove(from.iter().rposition(|moved| {
            let lines = moved.carried(is_undo).0;
            moved.step == step
                && change.added_lines() == -(moved.count as isize)
                && (change.start.line..=change.old_end.line).contains(&lines.start)
        })?);
        let (lines, distance) = moved.carried(is_undo);
        to.push(moved);
        Some((self.take_lines(lines), distance))
    }

    /// For when the text was read anew.
    pub(super) fn keep_within(&mut self, text: &Text) {
        (self.memories, self.moves, self.undone_moves) = Default::default();
        self.remove_all(self.all().into_iter().filter(|mark| mark.is_part_of_text).collect::<Vec<_>>());
        let end = Pos::new(text.line_count(), text.line_len(text.line_count()));
        for mark in self.touching(end.line..=usize::MAX).into_iter().filter(|_| !text.is_empty()) {
            self.set(Extmark { start: mark.start.min(end), end: mark.end.map(|own| own.min(end)), ..mark });
        }
    }

    /// `may_overwrite` is false for an edit that replaced whole lines.
    pub fn follow(&mut self, change: &Change, cause: Cause, may_overwrite: bool) {
        if self.is_empty() {
            return;
        }
        let mut touched = self.touching(change.start.line..=change.old_end.line);
        let disturbed: Vec<_> = touched.iter().filter(|mark| mark.is_disturbed_by(change)).cloned().collect();
        // Those that move are put back in their order, and so then are the others.
        if touched.iter().all(|mark| mark.stays_through(change)) {
            touched.clear();
        }
        touched.iter().for_each(|mark| drop(self.remove(mark.namespace, mark.id)));
        if change.added_lines() != 0 {
            self.tree.shift(change.old_end.line + 1, change.added_lines());
            self.revision += 1;
        }
        for mut mark in touched {
            if may_overwrite && mark.is_overwritten_by(change) {
                mark.stretch(change);
                self.set(mark);
                continue;
            }
            let is_deleted = mark.when_deleted != WhenDeleted::Stay && mark.is_deleted_by(change);
            mark.hidden |= is_deleted;
            mark.follow(change);
            if !(is_deleted && mark.when_deleted == WhenDeleted::Remove) {
                self.set(mark);
            }
        }
        match cause {
            Cause::Edit(step) if !disturbed.is_empty() => {
                self.remember(step, Memory { change: *change, marks: disturbed })
            }
            Cause::Edit(_) => {}
            Cause::Undo(step) => self.recall(step, change),
        }
    }

    fn remember(&mut self, step: Seq, memory: Memory) {
        self.memories.entry(step).or_default().push(memory);
        if self.memories.len() > REMEMBERED_STEPS {
            self.memories.pop_first();
        }
    }

    /// Whether `change` takes back the last edit that disturbed marks.
    pub(super) fn is_undoing(&self, cause: Cause, change: &Change) -> bool {
        let Cause::Undo(step) = cause else { return false };
        self.memories.get(&step).and_then(|memories| memories.last()).is_some_and(|memory| memory.is_undone_by(change))
    }

    fn recall(&mut self, step: Seq, undoing: &Change) {
        let memory =
            self.memories.get_mut(&step).and_then(|memories| memories.pop_if(|memory| memory.is_undone_by(undoing)));
        for old in memory.into_iter().flat_map(|memory| memory.marks) {
            if let Some(mark) = self.get(old.namespace, old.id) {
                self.set(Extmark { start: old.start, end: old.end, hidden: old.hidden, ..mark });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use tenon_text::Shape;

    fn range() -> impl Strategy<Value = (Pos, Pos)> {
        let pos = || (1..30usize, 0..5usize).prop_map(|(line, col)| Pos::new(line, col));
        (pos(), pos()).prop_map(|(one, other)| (one.min(other), one.max(other)))
    }

    fn places(marks: impl IntoIterator<Item = Extmark>) -> BTreeMap<u32, (Pos, Option<Pos>)> {
        marks.into_iter().map(|mark| (mark.id, (mark.start, mark.end))).collect()
    }

    proptest! {
        #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(7), ..Config::default() })]

        #[test]
        fn follows_edits_like_a_plain_list_and_undoes_them(
            ranges in prop::collection::vec(range(), 1..40),
            edits in prop::collection::vec((range(), "[a\n]{0,4}"), 1..10),
        ) {
            let mut store = Extmarks::default();
            for (start, end) in ranges {
                store.set(Extmark { start, end: Some(end), ..Extmark::default() });
            }
            let (original, mut model, mut changes) = (places(store.all()), store.all(), Vec::new());
            for ((start, old_end), text) in edits {
                let change = Change { shape: Shape::Chars, start, old_end, new_end: start.after(text.as_bytes()) };
                store.follow(&change, Cause::Edit(1), false);
                model.iter_mut().for_each(|mark| mark.follow(&change));
                let touching = model.iter().filter(|mark| mark.start.line <= 12 && mark.last().line >= 10).cloned();
                prop_assert_eq!(places(store.touching(10..=12)), places(touching));
                prop_assert!(store.all().is_sorted_by_key(|mark| mark.start));
                changes.push(change);
            }
            for change in changes.into_iter().rev() {
                store.follow(&Change { old_end: change.new_end, new_end: change.old_end, ..change }, Cause::Undo(1), false);
            }
            prop_assert_eq!(places(store.all()), original);
        }
    }
}
