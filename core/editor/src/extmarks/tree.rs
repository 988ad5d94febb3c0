//! Marks in the order of their starts: a treap whose lines are relative, so that moving all later marks is one step.

use super::Extmark;
use std::ops::RangeInclusive;

pub type NodeId = u32;

/// Line, column and age.
type Key = (isize, usize, u64);

const LEFT: usize = 0;
const RIGHT: usize = 1;

struct Node {
    /// As if it started on line 0.
    mark: Extmark,
    /// Relative to the parent's. That of a root is absolute.
    line: isize,
    /// The last line that a mark of this subtree touches, relative to this node's.
    reach: isize,
    age: u64,
    parent: Option<NodeId>,
    children: [Option<NodeId>; 2],
}

impl Node {
    /// Scatters the ages, which keeps the tree balanced.
    fn weight(&self) -> u64 {
        let mixed = self.age.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
    }

    fn own_reach(&self) -> isize {
        self.mark.last().line.cast_signed()
    }

    fn mark_at(&self, line: isize) -> Extmark {
        self.mark.clone().moved_by(line)
    }
}

#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    free: Vec<NodeId>,
    root: Option<NodeId>,
    inserted: u64,
}

impl Tree {
    fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    fn line_of(&self, id: NodeId) -> isize {
        std::iter::successors(Some(self.node(id)), |node| Some(self.node(node.parent?))).map(|node| node.line).sum()
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.free.clear();
        self.root = None;
    }

    pub fn get(&self, id: NodeId) -> Extmark {
        self.node(id).mark_at(self.line_of(id))
    }

    /// Makes a child of the root `id` a root itself.
    fn detach(&mut self, id: NodeId, side: usize) -> Option<NodeId> {
        let (base, child) = (self.node(id).line, self.node_mut(id).children[side].take()?);
        let node = self.node_mut(child);
        (node.line, node.parent) = (node.line + base, None);
        Some(child)
    }

    /// Hangs one root below another.
    fn attach(&mut self, id: NodeId, side: usize, child: Option<NodeId>) -> Option<NodeId> {
        let base = self.node(id).line;
        if let Some(child) = child {
            let node = self.node_mut(child);
            (node.line, node.parent) = (node.line - base, Some(id));
        }
        self.node_mut(id).children[side] = child;
        self.update_reach(id);
        Some(id)
    }

    /// Says whether it has changed.
    fn update_reach(&mut self, id: NodeId) -> bool {
        let below = self.node(id).children.into_iter().flatten().map(|child| self.node(child));
        let reach = below.map(|node| node.line + node.reach).fold(self.node(id).own_reach(), isize::max);
        std::mem::replace(&mut self.node_mut(id).reach, reach) != reach
    }

    /// Puts a subtree, whose line is relative to `parent` already, on one side of that, or else at the root.
    fn hang(&mut self, parent: Option<NodeId>, side: usize, child: Option<NodeId>) {
        *parent.map_or(&mut self.root, |parent| &mut self.nodes[parent as usize].children[side]) = child;
        child.into_iter().for_each(|child| self.node_mut(child).parent = parent);
    }

    /// The marks before `key`, and the others.
    fn split(&mut self, root: Option<NodeId>, key: Key) -> (Option<NodeId>, Option<NodeId>) {
        let Some(id) = root else { return (None, None) };
        let node = self.node(id);
        let side = if (node.line, node.mark.start.col, node.age) < key { RIGHT } else { LEFT };
        let child = self.detach(id, side);
        let (before, after) = self.split(child, key);
        if side == RIGHT { (self.attach(id, RIGHT, before), after) } else { (before, self.attach(id, LEFT, after)) }
    }

    fn join(&mut self, before: Option<NodeId>, after: Option<NodeId>) -> Option<NodeId> {
        let (Some(first), Some(second)) = (before, after) else { return before.or(after) };
        if self.node(first).weight() > self.node(second).weight() {
            let inner = self.detach(first, RIGHT);
            let joined = self.join(inner, after);
            self.attach(first, RIGHT, joined)
        } else {
            let inner = self.detach(second, LEFT);
            let joined = self.join(before, inner);
            self.attach(second, LEFT, joined)
        }
    }

    /// Among marks with the same start, it comes last.
    pub fn insert(&mut self, mark: Extmark) -> NodeId {
        self.inserted += 1;
        let (line, age) = (mark.start.line.cast_signed(), self.inserted);
        let mut node = Node { mark: mark.moved_by(-line), line, reach: 0, age, parent: None, children: [None; 2] };
        let (mut parent, mut side, mut below) = (None, LEFT, self.root);
        while let Some(id) = below.filter(|&id| self.node(id).weight() > node.weight()) {
            let above = self.node_mut(id);
            node.line -= above.line;
            above.reach = above.reach.max(node.line + node.own_reach());
            side = if (0, above.mark.start.col) <= (node.line, node.mark.start.col) { RIGHT } else { LEFT };
            (parent, below) = (Some(id), above.children[side]);
        }
        let (before, after) = self.split(below, (node.line, node.mark.start.col, age));
        let id = self.free.pop().unwrap_or(self.nodes.len() as NodeId);
        match self.nodes.get_mut(id as usize) {
            Some(vacant) => *vacant = node,
            None => self.nodes.push(node),
        }
        self.attach(id, LEFT, before);
        self.attach(id, RIGHT, after);
        self.hang(parent, side, Some(id));
        id
    }

    pub fn remove(&mut self, id: NodeId) -> Extmark {
        let (line, mut parent) = (self.line_of(id), self.node(id).parent);
        let is_right = parent.is_some_and(|parent| self.node(parent).children[RIGHT] == Some(id));
        let (before, after) = (self.detach(id, LEFT), self.detach(id, RIGHT));
        let rest = self.join(before, after);
        self.hang(parent, if is_right { RIGHT } else { LEFT }, rest);
        while let Some(above) = parent.filter(|&above| self.update_reach(above)) {
            parent = self.node(above).parent;
        }
        self.free.push(id);
        std::mem::take(&mut self.node_mut(id).mark).moved_by(line)
    }

    /// Moves the marks that start on `first` or below. None may pass a mark that stays.
    pub fn shift(&mut self, first: usize, lines: isize) {
        self.shift_below(self.root, first.cast_signed(), lines);
    }

    /// `first` is relative to the parent of `root`.
    fn shift_below(&mut self, root: Option<NodeId>, first: isize, lines: isize) {
        let Some(id) = root else { return };
        let Node { line, children: [left, right], .. } = *self.node(id);
        if line < first {
            self.shift_below(right, first - line, lines);
        } else {
            self.shift_below(left, first - line, lines);
            self.node_mut(id).line += lines;
            left.into_iter().for_each(|left| self.node_mut(left).line -= lines);
        }
        self.update_reach(id);
    }

    /// Offers `wanted` each mark that touches `lines`, in order, as if it started on line 0 and with its true line.
    /// Stops at the first that it takes, and says whether there was one.
    pub fn find(&self, lines: RangeInclusive<usize>, mut wanted: impl FnMut(&Extmark, isize) -> bool) -> bool {
        let bound = |line: &usize| isize::try_from(*line).unwrap_or(isize::MAX);
        self.find_below(self.root, 0, (bound(lines.start()), bound(lines.end())), &mut wanted)
    }

    fn find_below(
        &self,
        mut root: Option<NodeId>,
        mut line: isize,
        (first, last): (isize, isize),
        wanted: &mut impl FnMut(&Extmark, isize) -> bool,
    ) -> bool {
        while let Some(node) = root.map(|id| self.node(id)).filter(|node| line + node.line + node.reach >= first) {
            line += node.line;
            if line <= last
                && (self.find_below(node.children[LEFT], line, (first, last), wanted)
                    || line + node.own_reach() >= first && wanted(&node.mark, line))
            {
                return true;
            }
            root = node.children[if line <= last { RIGHT } else { LEFT }];
        }
        false
    }
}
