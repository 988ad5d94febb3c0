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
    /// At one of these bytes, of which some may be the same.
    Few([u8; 3]),
    /// At one of these bytes.
    Byte(Box<[bool; 256]>),
}

impl Start {
    /// One that takes next to no work to find.
    pub fn quick(program: &Program) -> Start {
        match first_instruction(program) {
            Some(Instruction::Assert(Assertion::LineStart | Assertion::TextStart)) => Start::Anchored,
            Some(Instruction::Bytes(bytes)) => Start::Few([bytes[0]; 3]),
            _ => first_bytes(program).map_or(Start::Anywhere, Start::Byte),
        }
    }

    pub fn best(program: &Program) -> Start {
        match (first_instruction(program), Start::quick(program)) {
            (Some(Instruction::Bytes(bytes)), _) if bytes.len() > 1 => {
                Start::Literal(Box::new(Finder::new(bytes).into_owned()))
            }
            (_, Start::Byte(table)) => match Vec::from_iter((0..=u8::MAX).filter(|&byte| table[usize::from(byte)]))[..]
            {
                ref few @ [first, .., last] if few.len() <= 3 => Start::Few([first, few[1], last]),
                [only] => Start::Few([only; 3]),
                _ => Start::Byte(table),
            },
            (_, quick) => quick,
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
            &Start::Few([first, second, third]) => memchr::memchr3(first, second, third, rest)?,
            Start::Byte(bytes) => rest.iter().position(|&byte| bytes[usize::from(byte)])?,
        };
        Some(from + offset)
    }
}

fn first_instruction(program: &Program) -> Option<&Instruction> {
    program.code.iter().find(|own| !matches!(own, Instruction::Save(_) | Instruction::Assert(Assertion::WordStart)))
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
