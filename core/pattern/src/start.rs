//! Finds where a match can start without running the program.

use memchr::memmem::Finder;

use crate::program::{Instruction, Program};
use crate::set::LINE_BREAK;
use crate::tree::{Assertion, Look};

#[derive(Debug)]
pub enum Start {
    Anywhere,
    /// Only where a line begins.
    Anchored,
    Literal(Box<Finder<'static>>),
    /// At one of these bytes.
    Byte(Box<[bool; 256]>),
}

impl Start {
    pub fn of(program: &Program) -> Start {
        let is_silent = |instruction: &&Instruction| {
            matches!(instruction, Instruction::Save(_) | Instruction::Assert(Assertion::WordStart))
        };
        match program.code.iter().find(|instruction| !is_silent(instruction)) {
            Some(Instruction::Assert(Assertion::LineStart | Assertion::TextStart)) => Start::Anchored,
            Some(Instruction::Bytes(bytes)) if bytes.len() > 1 => {
                Start::Literal(Box::new(Finder::new(bytes).into_owned()))
            }
            _ => first_bytes(program).map_or(Start::Anywhere, Start::Byte),
        }
    }

    /// The first candidate from `from` on.
    #[inline]
    pub fn next(&self, text: &[u8], from: usize) -> Option<usize> {
        let rest = text.get(from..)?;
        let offset = match self {
            Start::Anywhere => 0,
            Start::Anchored => (from == 0 || text[from - 1] == LINE_BREAK).then_some(0)?,
            Start::Literal(finder) => finder.find(rest)?,
            Start::Byte(bytes) => rest.iter().position(|&byte| bytes[usize::from(byte)])?,
        };
        Some(from + offset)
    }
}

/// Every byte that a match can begin with; `None` when it may be empty, or that is too hard to tell.
fn first_bytes(program: &Program) -> Option<Box<[bool; 256]>> {
    let mut bytes = Box::new([false; 256]);
    let mut seen = vec![false; program.code.len()];
    let mut pending = vec![0];
    while let Some(at) = pending.pop() {
        if std::mem::replace(&mut seen[at], true) {
            continue;
        }
        match program.code[at] {
            Instruction::Bytes(ref literal) => bytes[usize::from(literal[0])] = true,
            Instruction::One { set } | Instruction::Run { set, .. } => {
                bytes.iter_mut().zip(program.sets[set].table).for_each(|(first, entry)| *first |= entry != 0);
                if matches!(program.code[at], Instruction::Run { min: 0, .. }) {
                    pending.push(at + 1);
                }
            }
            Instruction::Fork { first, second } => pending.extend([first, second]),
            Instruction::Jump(target) => pending.push(target),
            Instruction::LeaveIfStuck { exit, .. } => pending.extend([at + 1, exit]),
            Instruction::Save(_) | Instruction::Assert(_) | Instruction::Look { look: Look::Atomic, .. } => {
                pending.push(at + 1)
            }
            Instruction::Look { next, .. } => pending.push(next),
            _ => return None,
        }
    }
    Some(bytes)
}
