//! Marks in the order of their starts: a B-tree whose lines are relative, so that moving all later marks takes few steps.

use super::Extmark;
use std::ops::RangeInclusive;

pub type MarkId = u32;
type NodeId = u32;

const MOST_ENTRIES: usize = 16;

/// A mark in a leaf, or else a node.
#[derive(Clone, Copy)]
struct Entry {
    /// Where its first mark starts. In the root the line is absolute; elsewhere it counts from the node's first mark.
    line: isize,
    col: usize,
    /// How many lines further its marks go.
    reach: isize,
    item: u32,
}

/// Nodes are not merged. One goes when it is empty.
#[derive(Default)]
struct Node {
    entries: Vec<Entry>,
    parent: Option<NodeId>,
    is_leaf: bool,
}

impl Node {
    fn index_of(&self, item: u32) -> usize {
        self.entries.iter().position(|entry| entry.item == item).expect("a parent has an entry for each child")
    }

    fn reach(&self) -> isize {
        self.entries.iter().map(|entry| entry.line + entry.reach).fold(0, isize::max)
    }
}

#[derive(Default)]
struct Kept {
    /// As if it started on line 0.
    mark: Extmark,
    leaf: NodeId,
}

/// Things by a number, which is used again.
#[derive(Default)]
struct Slab<T> {
    items: Vec<T>,
    free: Vec<u32>,
}

impl<T: Default> Slab<T> {
    fn add(&mut self, item: T) -> u32 {
        let Some(id) = self.free.pop() else {
            self.items.push(item);
            return self.items.len() as u32 - 1;
        };
        self[id] = item;
        id
    }

    fn take(&mut self, id: u32) -> T {
        self.free.push(id);
        std::mem::take(&mut self[id])
    }

    fn clear(&mut self) {
        self.items.clear();
        self.free.clear();
    }
}

impl<T> std::ops::Index<u32> for Slab<T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.items[id as usize]
    }
}

impl<T> std::ops::IndexMut<u32> for Slab<T> {
    fn index_mut(&mut self, id: u32) -> &mut T {
        &mut self.items[id as usize]
    }
}

#[derive(Default)]
pub struct Tree {
    marks: Slab<Kept>,
    nodes: Slab<Node>,
    root: Option<NodeId>,
}

impl Tree {
    pub fn clear(&mut self) {
        self.marks.clear();
        self.nodes.clear();
        self.root = None;
    }

    fn line_of(&self, id: MarkId) -> isize {
        let (mut line, mut item, mut holder) = (0, id, Some(self.marks[id].leaf));
        while let Some(above) = holder {
            let node = &self.nodes[above];
            line += node.entries[node.index_of(item)].line;
            (item, holder) = (above, node.parent);
        }
        line
    }

    pub fn get(&self, id: MarkId) -> Extmark {
        self.marks[id].mark.clone().moved_by(self.line_of(id))
    }

    /// Among marks with the same start, it comes last.
    pub fn insert(&mut self, mark: Extmark) -> MarkId {
        let (mut line, col) = (mark.start.line.cast_signed(), mark.start.col);
        let mark = mark.moved_by(-line);
        let mut id = *self.root.get_or_insert_with(|| self.nodes.add(Node { is_leaf: true, ..Node::default() }));
        let mut is_last = true;
        loop {
            let node = &mut self.nodes[id];
            let after = node.entries.iter().rposition(|entry| (entry.line, entry.col) <= (line, col));
            let index = after.map_or(0, |index| index + 1);
            is_last &= index == node.entries.len();
            if node.is_leaf {
                let reach = mark.last().line.cast_signed();
                let item = self.marks.add(Kept { mark, leaf: id });
                node.entries.insert(index, Entry { line, col, reach, item });
                self.settle(id, is_last);
                return item;
            }
            let below = node.entries[after.unwrap_or(0)];
            (line, id) = (line - below.line, below.item);
        }
    }

    pub fn remove(&mut self, id: MarkId) -> Extmark {
        let (line, Kept { mark, leaf }) = (self.line_of(id), self.marks.take(id));
        let (mut item, mut holder) = (id, Some(leaf));
        while let Some(above) = holder.filter(|&above| self.nodes[above].entries.len() == 1) {
            (item, holder) = (above, self.nodes.take(above).parent);
        }
        match holder {
            Some(above) => {
                let index = self.nodes[above].index_of(item);
                self.nodes[above].entries.remove(index);
                self.settle(above, false);
            }
            None => self.clear(),
        }
        mark.moved_by(line)
    }

    /// Brings the nodes above one up to date with a change to its entries.
    fn settle(&mut self, mut id: NodeId, was_appended: bool) {
        loop {
            let is_overfull = self.nodes[id].entries.len() > MOST_ENTRIES;
            if is_overfull {
                // Marks are mostly set from the top down, which would leave each node half empty.
                self.split(id, if was_appended { MOST_ENTRIES } else { MOST_ENTRIES / 2 });
            }
            let Some(parent) = self.nodes[id].parent else { return };
            if !self.update_entry(parent, id) && !is_overfull {
                return;
            }
            id = parent;
        }
    }

    /// Says whether the entry for `id` has changed.
    fn update_entry(&mut self, parent: NodeId, id: NodeId) -> bool {
        let node = &mut self.nodes[id];
        let Entry { line: moved, col, .. } = node.entries[0];
        if moved != 0 {
            node.entries.iter_mut().for_each(|entry| entry.line -= moved);
        }
        let (reach, index) = (node.reach(), self.nodes[parent].index_of(id));
        let entry = &mut self.nodes[parent].entries[index];
        let has_changed = moved != 0 || (entry.col, entry.reach) != (col, reach);
        *entry = Entry { line: entry.line + moved, col, reach, item: id };
        has_changed
    }

    /// Moves the entries from `index` on to a new node.
    fn split(&mut self, id: NodeId, index: usize) {
        let parent = self.nodes[id].parent.unwrap_or_else(|| {
            let entries = vec![Entry { line: 0, col: 0, reach: 0, item: id }];
            *self.root.insert(self.nodes.add(Node { entries, ..Node::default() }))
        });
        let (node, mut entries) = (&mut self.nodes[id], Vec::with_capacity(MOST_ENTRIES + 1));
        node.parent = Some(parent);
        entries.extend(node.entries.drain(index..));
        let is_leaf = node.is_leaf;
        let new = self.nodes.add(Node { entries: Vec::new(), parent: Some(parent), is_leaf });
        for entry in &entries {
            if is_leaf { self.marks[entry.item].leaf = new } else { self.nodes[entry.item].parent = Some(new) }
        }
        self.nodes[new].entries = entries;
        let above = &mut self.nodes[parent];
        let own = above.index_of(id);
        above.entries.insert(own + 1, Entry { item: new, ..above.entries[own] });
        self.update_entry(parent, new);
    }

    /// Moves the marks that start on `first` or below. None may pass a mark that stays.
    pub fn shift(&mut self, first: usize, lines: isize) {
        self.root.into_iter().for_each(|root| self.shift_in(root, first.cast_signed(), lines));
    }

    fn shift_in(&mut self, id: NodeId, first: isize, lines: isize) {
        let node = &mut self.nodes[id];
        let staying = node.entries.iter().take_while(|entry| entry.line < first).count();
        node.entries[staying..].iter_mut().for_each(|entry| entry.line += lines);
        if let Some(index) = staying.checked_sub(1).filter(|_| !node.is_leaf) {
            let Entry { line, item, .. } = node.entries[index];
            self.shift_in(item, first - line, lines);
            self.nodes[id].entries[index].reach = self.nodes[item].reach();
        }
    }

    /// Offers `wanted` each mark that touches `lines`, in order, as if it started on line 0 and with its true line.
    /// Stops at the first that it takes, and says whether there was one.
    pub fn find(&self, lines: RangeInclusive<usize>, mut wanted: impl FnMut(&Extmark, isize) -> bool) -> bool {
        let bound = |line: &usize| isize::try_from(*line).unwrap_or(isize::MAX);
        self.root.is_some_and(|root| self.find_in(root, 0, (bound(lines.start()), bound(lines.end())), &mut wanted))
    }

    fn find_in(
        &self,
        id: NodeId,
        base: isize,
        (first, last): (isize, isize),
        wanted: &mut impl FnMut(&Extmark, isize) -> bool,
    ) -> bool {
        let node = &self.nodes[id];
        let started = node.entries.iter().take_while(|entry| base + entry.line <= last);
        started.filter(|entry| base + entry.line + entry.reach >= first).any(|entry| match node.is_leaf {
            true => wanted(&self.marks[entry.item].mark, base + entry.line),
            false => self.find_in(entry.item, base + entry.line, (first, last), wanted),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use tenon_text::Pos;

    fn touching(tree: &Tree, lines: RangeInclusive<usize>) -> Vec<(u32, usize)> {
        let mut found = Vec::new();
        tree.find(lines, |mark, line| {
            found.push((mark.id, line.cast_unsigned()));
            false
        });
        found
    }

    proptest! {
        #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

        #[test]
        fn is_a_sorted_list_at_any_depth(steps in prop::collection::vec((0..8u8, 1..400usize, 0..3usize), 900)) {
            let (mut tree, mut model) = (Tree::default(), Vec::<(MarkId, Extmark)>::new());
            for (id, (action, line, small)) in (1..).zip(steps) {
                if action == 0 && !model.is_empty() {
                    let (own, mark) = model.remove(line % model.len());
                    prop_assert_eq!(tree.remove(own).start, mark.start);
                } else if action == 1 {
                    tree.shift(line, small.cast_signed());
                    let later = model.iter_mut().filter(|(_, mark)| mark.start.line >= line);
                    later.for_each(|(_, mark)| *mark = mark.clone().moved_by(small.cast_signed()));
                } else {
                    let (start, end) = (Pos::new(line, small), Some(Pos::new(line + small * 9, 3)));
                    let mark = Extmark { id, start, end, ..Extmark::default() };
                    model.insert(model.partition_point(|own| own.1.start <= start), (tree.insert(mark.clone()), mark));
                }
                let expected = model.iter().filter(|(_, mark)| mark.start.line <= line + 2 && mark.last().line >= line);
                let expected: Vec<_> = expected.map(|(_, mark)| (mark.id, mark.start.line)).collect();
                prop_assert_eq!(touching(&tree, line..=line + 2), expected);
            }
            for (own, mark) in model {
                prop_assert_eq!(tree.remove(own).start, mark.start);
            }
            prop_assert!(touching(&tree, 0..=usize::MAX).is_empty());
        }
    }
}
