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
        let below = self.node(id).children.into_iter().flatten().map(|child| self.node(child));
        self.node_mut(id).reach = below.map(|node| node.line + node.reach).fold(self.node(id).own_reach(), isize::max);
        Some(id)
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
        let (before, after) = self.split(self.root, (line, mark.start.col, age));
        let mut node = Node { mark: mark.moved_by(-line), line, reach: 0, age, parent: None, children: [None; 2] };
        node.reach = node.own_reach();
        let id = self.free.pop().unwrap_or(self.nodes.len() as NodeId);
        match self.nodes.get_mut(id as usize) {
            Some(vacant) => *vacant = node,
            None => self.nodes.push(node),
        }
        let front = self.join(before, Some(id));
        self.root = self.join(front, after);
        id
    }

    pub fn remove(&mut self, id: NodeId) -> Extmark {
        let (line, col, age) = (self.line_of(id), self.node(id).mark.start.col, self.node(id).age);
        let (before, rest) = self.split(self.root, (line, col, age));
        let (_, after) = self.split(rest, (line, col, age + 1));
        self.root = self.join(before, after);
        self.free.push(id);
        std::mem::take(&mut self.node_mut(id).mark).moved_by(line)
    }

    /// Moves the marks that start on `first` or below. None may pass a mark that stays.
    pub fn shift(&mut self, first: usize, lines: isize) {
        let (before, after) = self.split(self.root, (first.cast_signed(), 0, 0));
        if let Some(after) = after {
            self.node_mut(after).line += lines;
        }
        self.root = self.join(before, after);
    }

    /// The marks that touch `lines`, in order.
    pub fn touching(&self, lines: RangeInclusive<usize>) -> Vec<Extmark> {
        let bound = |line: &usize| isize::try_from(*line).unwrap_or(isize::MAX);
        let mut found = Vec::new();
        self.collect(self.root, 0, (bound(lines.start()), bound(lines.end())), &mut found);
        found
    }

    fn collect(&self, root: Option<NodeId>, base: isize, (first, last): (isize, isize), found: &mut Vec<Extmark>) {
        let Some(node) = root.map(|id| self.node(id)) else { return };
        let line = base + node.line;
        if line + node.reach < first {
            return;
        }
        self.collect(node.children[LEFT], line, (first, last), found);
        if line <= last {
            found.extend((line + node.own_reach() >= first).then(|| node.mark_at(line)));
            self.collect(node.children[RIGHT], line, (first, last), found);
        }
    }
}
