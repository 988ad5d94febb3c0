//! What is worked out about a pattern once it has been used enough: ways to give up early.

use memchr::memmem::Finder;

use crate::program::{Instruction, Program};
use crate::set::LINE_BREAK;
use crate::start::Start;
use crate::tree::{Assertion, Look, Node};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    fn of(bytes: impl IntoIterator<Item = u8>) -> ByteSet {
        let mut set = ByteSet::default();
        bytes.into_iter().for_each(|byte| set.0[usize::from(byte / 64)] |= 1 << (byte % 64));
        set
    }

    fn with(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] & 1 << (byte % 64) != 0
    }
}

#[derive(Debug)]
pub struct Hints {
    pub start: Start,
    /// Text that every match holds, other than at its start.
    pub required: Option<Finder<'static>>,
    /// For each instruction, the bytes at which the way on from it may succeed. At the end of the text any may.
    pub openers: Vec<ByteSet>,
}

impl Hints {
    pub fn of(root: &Node, program: &Program) -> Hints {
        let start = Start::best(program);
        // An anchored pattern fails sooner than a long text is searched.
        let is_sought = |text: &Vec<u8>| match &start {
            Start::Anchored => false,
            Start::Literal(finder) => finder.needle().len() < text.len(),
            _ => !text.is_empty(),
        };
        let required = Some(required_text(root, program)).filter(|text| is_sought(text) && !root.crosses_lines());
        Hints { required: required.map(|text| Finder::new(&text).into_owned()), openers: openers(program), start }
    }
}

/// The longest run of exact characters that no match can do without.
fn required_text(node: &Node, program: &Program) -> Vec<u8> {
    match node {
        Node::Char(_) => program.leading_literal(std::slice::from_ref(node)).0,
        Node::Group(_, body) | Node::Look(Look::Atomic, body) | Node::Repeat { node: body, min: 1.., .. } => {
            required_text(body, program)
        }
        Node::Sequence(nodes) => {
            let is_exact = |node: &Node| program.exact_char(node).is_some();
            let texts = nodes.chunk_by(|one, next| is_exact(one) && is_exact(next)).map(|run| match run {
                [only] => required_text(only, program),
                run => program.leading_literal(run).0,
            });
            texts.max_by_key(|text| (text.trim_ascii().len(), text.len())).unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

fn openers(program: &Program) -> Vec<ByteSet> {
    let members =
        |set: usize| ByteSet::of((0..=u8::MAX).filter(|&byte| program.sets[set].table[usize::from(byte)] != 0));
    let members: Vec<ByteSet> = (0..program.sets.len()).map(members).collect();
    let mut openers = vec![ByteSet::default(); program.code.len()];
    // Only loops lead backward, so each pass settles one more level of them.
    loop {
        let mut has_grown = false;
        for (pc, instruction) in program.code.iter().enumerate().rev() {
            let own = match *instruction {
                Instruction::Bytes(ref bytes) => ByteSet::of([bytes[0]]),
                Instruction::Run { set, min: 0, .. } => members[set].with(openers[pc + 1]),
                Instruction::One { set } | Instruction::Run { set, .. } => members[set],
                Instruction::Fork { first, second } => openers[first].with(openers[second]),
                Instruction::LeaveIfStuck { exit, .. } => openers[pc + 1].with(openers[exit]),
                Instruction::Assert(Assertion::LineEnd) => ByteSet::of([LINE_BREAK]),
                Instruction::Save(_) | Instruction::Assert(_) | Instruction::Look { look: Look::Atomic, .. } => {
                    openers[pc + 1]
                }
                Instruction::Jump(next) | Instruction::Look { next, .. } => openers[next],
                _ => ByteSet::ALL,
            };
            has_grown |= std::mem::replace(&mut openers[pc], own) != own;
        }
        if !has_grown {
            return openers;
        }
    }
}
