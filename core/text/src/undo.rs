//! The undo tree. Each step holds the edits that cross it: inverses while it is applied, and originals while undone.

use crate::{Edit, Pos};
use std::collections::BTreeMap;

/// Steps are numbered from 1 in the order they were made. 0 is the text before any of them.
pub type Seq = usize;

#[derive(Clone, Debug, Default)]
pub struct Step {
    pub parent: Seq,
    /// Most recently visited last; redo takes that one.
    pub children: Vec<Seq>,
    /// To be applied last to first.
    pub edits: Vec<Edit>,
    /// The cursor before the change.
    pub cursor: Pos,
    /// Marks on the far side of the step, by name.
    pub marks: Vec<(char, Pos)>,
    /// Seconds since the epoch.
    pub time: u64,
    /// The number of the write that stored the text as this step leaves it.
    pub write: Option<usize>,
    /// Steps between this one and the first text, counting any that were dropped.
    pub depth: usize,
    /// Whether it is the file being read again.
    pub is_reload: bool,
}

/// One step to cross on the way to another state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Undo(Seq),
    Redo(Seq),
}

#[derive(Clone, Debug)]
pub struct UndoTree {
    /// The root is here too; it has no edits.
    pub steps: BTreeMap<Seq, Step>,
    /// The oldest state that can still be reached.
    pub root: Seq,
    pub current: Seq,
    pub last: Seq,
    pub writes: usize,
    /// Whether the next edit joins the current step.
    pub open: bool,
}

impl Default for UndoTree {
    fn default() -> UndoTree {
        UndoTree { steps: BTreeMap::from([(0, Step::default())]), root: 0, current: 0, last: 0, writes: 0, open: false }
    }
}

impl UndoTree {
    pub fn current_step(&mut self) -> &mut Step {
        self.steps.entry(self.current).or_default()
    }

    /// Starts a step below the current one, and drops the oldest ones beyond `levels`.
    pub fn begin(&mut self, step: Step, levels: usize) {
        self.last += 1;
        let (seq, parent) = (self.last, self.current);
        let above = self.current_step();
        above.children.push(seq);
        let depth = above.depth + 1;
        self.steps.insert(seq, Step { parent, depth, ..step });
        (self.current, self.open) = (seq, true);
        while self.steps.len() - 1 > levels.max(1) {
            self.drop_oldest();
        }
    }

    /// Drops a side branch of the root, or else the root itself. Visiting keeps the way to the current step last.
    fn drop_oldest(&mut self) {
        let children = &mut self.steps.entry(self.root).or_default().children;
        if children.len() > 1 {
            let mut doomed = vec![children.remove(0)];
            while let Some(seq) = doomed.pop() {
                doomed.extend(self.steps.remove(&seq).into_iter().flat_map(|step| step.children));
            }
        } else if let Some(next) = children.pop() {
            self.steps.remove(&self.root);
            self.root = next;
            self.steps.entry(next).or_default().edits = Vec::new();
        }
    }

    /// Forgets every step, and keeps the numbering.
    pub fn clear(&mut self) {
        self.steps = BTreeMap::from([(self.current, Step::default())]);
        (self.root, self.open) = (self.current, false);
    }

    /// The same, for when the step that has just begun is not to be kept either. It gives its number back.
    pub fn clear_with_open_step(&mut self) {
        if self.open && self.current == self.last && self.current != self.root {
            (self.current, self.last) = (self.current_step().parent, self.last - 1);
        }
        self.clear();
    }

    pub fn next_undo(&self) -> Option<Move> {
        (self.current != self.root).then_some(Move::Undo(self.current))
    }

    pub fn next_redo(&self) -> Option<Move> {
        self.steps.get(&self.current)?.children.last().map(|&seq| Move::Redo(seq))
    }

    /// The moves from the current state to the one just after step `target`, if that still exists.
    pub fn path_to(&self, target: Seq) -> Option<Vec<Move>> {
        let (mut from, mut to) = (self.current, target);
        let (mut undos, mut redos) = (Vec::new(), Vec::new());
        while from != to {
            let (from_step, to_step) = (self.steps.get(&from)?, self.steps.get(&to)?);
            if from_step.depth >= to_step.depth {
                undos.push(Move::Undo(std::mem::replace(&mut from, from_step.parent)));
            } else {
                redos.push(Move::Redo(std::mem::replace(&mut to, to_step.parent)));
            }
        }
        undos.extend(redos.into_iter().rev());
        Some(undos)
    }

    /// Moves across a step and returns it. The caller applies its edits and stores their inverses in their place.
    pub fn cross(&mut self, step: Move) -> &mut Step {
        let (Move::Undo(seq) | Move::Redo(seq)) = step;
        let parent = self.steps.entry(seq).or_default().parent;
        let siblings = &mut self.steps.entry(parent).or_default().children;
        siblings.retain(|&sibling| sibling != seq);
        siblings.push(seq);
        self.current = if step == Move::Undo(seq) { parent } else { seq };
        self.open = false;
        self.steps.entry(seq).or_default()
    }

    pub fn note_write(&mut self) {
        self.writes += 1;
        self.current_step().write = Some(self.writes);
    }
}
