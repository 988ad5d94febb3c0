//! Compiles a tree to instructions, for the backtracker or for running in lockstep.

use tenon_text::chars::push_char;

use crate::PatternError;
use crate::set::{CompiledSet, Set};
use crate::tree::{Assertion, GROUPS, Look, Node, UNBOUNDED};
use crate::unicode::{lower, to_char, upper};

const MAX_INSTRUCTIONS: usize = 200_000;
/// A counted repeat of a group is unrolled, unless that would take more instructions than this.
const MAX_UNROLLED: u64 = 20_000;

/// The slot for the start of the match; each group has its start and then its end.
pub const START_SLOT: usize = 0;
pub const END_SLOT: usize = 1;
pub const GROUP_SLOTS: usize = 2 * GROUPS;

#[derive(Debug)]
pub enum Instruction {
    Bytes(Box<[u8]>),
    Composed {
        base: Option<u32>,
        marks: Box<[u32]>,
    },
    SkipComposing,
    One {
        set: usize,
    },
    /// A repeat of one character, which needs no stack frame for each.
    Run {
        set: usize,
        min: u32,
        max: u32,
        greedy: bool,
    },
    Fork {
        first: usize,
        second: usize,
    },
    Jump(usize),
    /// The start of a group that captures nothing, where ways that run in step can meet.
    Enter,
    Save(usize),
    /// Leaves a loop whose body matched nothing since `slot` was saved.
    LeaveIfStuck {
        slot: usize,
        exit: usize,
    },
    /// Sets the count in a slot to 0.
    StartCount(usize),
    /// Counts a turn.
    Count(usize),
    /// The head of a loop that counts its turns. Its body follows.
    Turn {
        slot: usize,
        min: u32,
        max: u32,
        greedy: bool,
        exit: usize,
    },
    /// The body follows, up to an `Accept`.
    Look {
        look: Look,
        reach: Reach,
        next: usize,
    },
    BackReference(usize),
    ExternalReference(usize),
    Assert(Assertion),
    Accept,
}

/// How far back the body of a look-behind may start.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub chars: u32,
    pub crosses_lines: bool,
    pub captures: bool,
}

#[derive(Debug)]
pub struct Program {
    pub code: Vec<Instruction>,
    pub sets: Vec<CompiledSet>,
    /// Group slots, then those of external groups if there are any, then one for each loop that can get stuck.
    pub slots: usize,
    /// In lockstep every instruction takes at most one character, and loops need no guard.
    in_step: bool,
    pub ignore_case: bool,
    pub ignore_composing: bool,
    pub has_external_groups: bool,
    pub has_back_references: bool,
    /// Whether some loop counts its turns, so that a state is more than an instruction and a position.
    pub has_counts: bool,
}

impl Program {
    pub fn compile(
        root: &Node,
        ignore_case: bool,
        ignore_composing: bool,
        in_step: bool,
    ) -> Result<Program, PatternError> {
        let has_external_groups = root.any(&|node| matches!(node, Node::Group(GROUPS.., _)));
        let mut program = Program {
            code: Vec::new(),
            sets: Vec::new(),
            slots: if has_external_groups { 2 * GROUP_SLOTS } else { GROUP_SLOTS },
            in_step,
            ignore_case,
            ignore_composing,
            has_external_groups,
            has_back_references: root.any(&|node| matches!(node, Node::BackReference(_))),
            has_counts: false,
        };
        program.node(root)?;
        program.emit(Instruction::Accept);
        Ok(program)
    }

    fn emit(&mut self, instruction: Instruction) -> usize {
        self.code.push(instruction);
        self.code.len() - 1
    }

    /// Room for an instruction whose target is not known yet.
    fn reserve(&mut self) -> usize {
        self.emit(Instruction::Accept)
    }

    /// The character that `node` matches, if comparing bytes is enough to find it.
    pub fn exact_char(&self, node: &Node) -> Option<char> {
        let Node::Char(code) = *node else { return None };
        let has_other_case = self.ignore_case && (lower(code) != code || upper(code) != code);
        // These also match a lone byte of the same value.
        let is_latin1 = (0x80..0x100).contains(&code);
        (!has_other_case && !is_latin1 && !self.ignore_composing && !self.in_step)
            .then(|| if code == 0 { '\n' } else { to_char(code) })
    }

    /// The set of a node that matches exactly one character.
    pub fn single(node: &Node) -> Option<Set> {
        match node {
            Node::Set(set) => Some(set.clone()),
            &Node::Char(code) => {
                let mut set = Set { is_literal: true, ..Set::default() };
                set.add(code, code);
                Some(set)
            }
            Node::Sequence(nodes) if nodes.len() == 1 => Self::single(&nodes[0]),
            _ => None,
        }
    }

    fn add_set(&mut self, set: Set) -> usize {
        self.sets.push(CompiledSet::new(set, self.ignore_case));
        self.sets.len() - 1
    }

    fn node(&mut self, node: &Node) -> Result<(), PatternError> {
        if self.code.len() > MAX_INSTRUCTIONS {
            return Err(PatternError::TooComplex);
        }
        let instruction = match node {
            Node::Char(_) if self.exact_char(node).is_some() => return self.sequence(std::slice::from_ref(node)),
            Node::Char(_) | Node::Set(_) => {
                Instruction::One { set: self.add_set(Self::single(node).unwrap_or_default()) }
            }
            Node::Sequence(nodes) if self.in_step && nodes.len() == 1 => {
                self.emit(Instruction::Enter);
                return self.node(&nodes[0]);
            }
            Node::Sequence(nodes) => return self.sequence(nodes),
            Node::Alternatives(nodes) => return self.alternatives(nodes),
            &Node::Repeat { ref node, min, max, greedy } => match Self::single(node).filter(|_| !self.in_step) {
                Some(set) => Instruction::Run { set: self.add_set(set), min, max, greedy },
                None => return self.repeat(node, min, max, greedy),
            },
            &Node::Look(look, ref body) => return self.look(look, body),
            Node::Group(index, body) => {
                self.emit(Instruction::Save(2 * index));
                self.node(body)?;
                Instruction::Save(2 * index + 1)
            }
            Node::Composed { base, marks } => Instruction::Composed { base: *base, marks: marks[..].into() },
            Node::SkipComposing => Instruction::SkipComposing,
            Node::BackReference(index) => Instruction::BackReference(*index),
            Node::ExternalReference(index) => Instruction::ExternalReference(*index),
            Node::Assert(assertion) => Instruction::Assert(*assertion),
            Node::MatchStart => Instruction::Save(START_SLOT),
            Node::MatchEnd => Instruction::Save(END_SLOT),
        };
        self.emit(instruction);
        Ok(())
    }

    fn sequence(&mut self, mut nodes: &[Node]) -> Result<(), PatternError> {
        while let Some(first) = nodes.first() {
            let (bytes, taken) = self.leading_literal(nodes);
            if taken == 0 {
                let head = self.code.len();
                self.node(first)?;
                // Vim forgets a `\ze` that was only looked at once it has gone on to take more.
                if matches!(first, Node::Look(Look::Ahead { .. }, _)) && !nodes.iter().all(Node::can_be_empty) {
                    self.drop_saves(head, END_SLOT);
                }
            } else {
                self.emit(Instruction::Bytes(bytes.into()));
            }
            nodes = &nodes[taken.max(1)..];
        }
        Ok(())
    }

    /// The bytes that the first of `nodes` match exactly, and how many nodes that is.
    pub fn leading_literal(&self, nodes: &[Node]) -> (Vec<u8>, usize) {
        let mut bytes = Vec::new();
        let taken = nodes.iter().map_while(|node| self.exact_char(node)).map(|c| push_char(&mut bytes, c)).count();
        (bytes, taken)
    }

    fn alternatives(&mut self, nodes: &[Node]) -> Result<(), PatternError> {
        let Some((last, others)) = nodes.split_last() else { return Ok(()) };
        let mut jumps = Vec::new();
        for node in others {
            let fork = self.reserve();
            self.node(node)?;
            jumps.push(self.reserve());
            self.code[fork] = Instruction::Fork { first: fork + 1, second: self.code.len() };
        }
        self.node(last)?;
        for jump in jumps {
            self.code[jump] = Instruction::Jump(self.code.len());
        }
        Ok(())
    }

    fn look(&mut self, look: Look, body: &Node) -> Result<(), PatternError> {
        let head = self.reserve();
        self.node(body)?;
        if !matches!(look, Look::Atomic) {
            // `\zs` means nothing in text that is only looked at.
            self.drop_saves(head, START_SLOT);
        }
        let captures = body.any(&|node| matches!(node, Node::Group(..)));
        let reach = Reach { chars: body.max_chars(), crosses_lines: body.crosses_lines(), captures };
        let next = self.emit(Instruction::Accept) + 1;
        self.code[head] = Instruction::Look { look, reach, next };
        Ok(())
    }

    fn drop_saves(&mut self, from: usize, slot: usize) {
        for at in from..self.code.len() {
            if matches!(self.code[at], Instruction::Save(own) if own == slot) {
                self.code[at] = Instruction::Jump(at + 1);
            }
        }
    }

    fn repeat(&mut self, body: &Node, min: u32, max: u32, greedy: bool) -> Result<(), PatternError> {
        if !self.in_step && max != UNBOUNDED && unrolled_size(body).saturating_mul(max.into()) > MAX_UNROLLED {
            return self.counted_loop(body, min, max, greedy);
        }
        for _ in 0..min {
            let before = self.code.len();
            self.node(body)?;
            if self.code.len() == before {
                return Ok(());
            }
        }
        let mut forks = Vec::new();
        if max == UNBOUNDED {
            forks.push(self.reserve());
            self.loop_body(body, forks[0])?;
        } else if self.in_step && max - min > 1 {
            (min..max).try_for_each(|_| self.repeat(body, 0, 1, greedy))?;
        } else {
            for _ in min..max {
                forks.push(self.reserve());
                self.node(body)?;
            }
        }
        let exit = self.code.len();
        for fork in forks {
            let (first, second) = if greedy { (fork + 1, exit) } else { (exit, fork + 1) };
            self.code[fork] = Instruction::Fork { first, second };
        }
        Ok(())
    }

    fn counted_loop(&mut self, body: &Node, min: u32, max: u32, greedy: bool) -> Result<(), PatternError> {
        let slot = self.slots;
        (self.slots, self.has_counts) = (slot + 1, true);
        self.emit(Instruction::StartCount(slot));
        let head = self.reserve();
        self.emit(Instruction::Count(slot));
        self.node(body)?;
        let exit = self.emit(Instruction::Jump(head)) + 1;
        self.code[head] = Instruction::Turn { slot, min, max, greedy, exit };
        Ok(())
    }

    fn loop_body(&mut self, body: &Node, head: usize) -> Result<(), PatternError> {
        if body.can_be_empty() && self.in_step {
            self.emit(Instruction::Enter);
            self.node(body)?;
        } else if body.can_be_empty() {
            let slot = self.slots;
            self.slots += 1;
            self.emit(Instruction::Save(slot));
            self.node(body)?;
            self.emit(Instruction::LeaveIfStuck { slot, exit: self.code.len() + 2 });
        } else {
            self.node(body)?;
        }
        self.emit(Instruction::Jump(head));
        Ok(())
    }
}

/// About how many instructions `node` takes when all its counted repeats are unrolled.
fn unrolled_size(node: &Node) -> u64 {
    match node {
        Node::Sequence(nodes) | Node::Alternatives(nodes) => {
            nodes.iter().map(unrolled_size).fold(1, u64::saturating_add)
        }
        Node::Repeat { node, min, max, .. } if Program::single(node).is_none() => {
            unrolled_size(node).saturating_mul(if *max == UNBOUNDED { u64::from(*min) + 1 } else { (*max).into() })
        }
        Node::Look(_, body) | Node::Group(_, body) => unrolled_size(body).saturating_add(2),
        _ => 1,
    }
}
