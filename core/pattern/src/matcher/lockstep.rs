//! Runs all the ways through a pattern side by side, one character at a time, as Vim's default engine does.
//!
//! That finds what the backtracker finds, and more slowly, but for two things that Vim lets show. Of two ways that reach
//! the same state one is dropped, and where they matched nothing it is not always the worse one. And all ways advance
//! together, so a literal that leaves the combining marks of a character makes every class leave them too.

use std::ops::RangeInclusive;
use std::rc::Rc;

use tenon_text::chars::{cluster_len, cluster_start};

use super::{CHECK_EVERY, Matcher, UNSET};
use crate::PatternError;
use crate::program::{END_SLOT, GROUP_SLOTS, Instruction, Program, Reach, START_SLOT};
use crate::start::Start;
use crate::tree::Look;
use crate::unicode::decode;

type Slots = Rc<[u32]>;
type Result<T> = std::result::Result<T, PatternError>;

#[derive(Clone)]
struct Way {
    pc: usize,
    /// Where it goes on, after an atomic group or a back-reference has taken the text up to there.
    sleeps_until: usize,
    slots: Slots,
}

/// The ways that stand at one position, best first.
struct Ways {
    all: Vec<Way>,
    /// For each instruction, whether a way has reached it.
    reached: Vec<bool>,
}

/// Where new ways rank.
#[derive(Clone, Copy)]
enum Rank {
    Last,
    /// In place of the way that has just passed an assertion, which is the one before this index.
    At(usize),
}

impl Ways {
    fn new(instructions: usize) -> Ways {
        Ways { all: Vec::new(), reached: vec![false; instructions] }
    }

    fn clear(&mut self) {
        self.all.drain(..).for_each(|way| self.reached[way.pc] = false);
    }
}

fn with_slot(mut slots: Slots, slot: usize, at: usize) -> Slots {
    Rc::make_mut(&mut slots)[slot] = at as u32;
    slots
}

impl<'a> Matcher<'a> {
    /// Like [`Matcher::find`], for a program that was compiled for this.
    pub fn find_in_step(&mut self, program: &'a Program, start: &Start, from: usize, last: usize) -> Result<bool> {
        (self.program, self.backtracks) = (program, 0);
        let unset = vec![UNSET; program.slots].into();
        let Some((end, slots)) = self.run_in_step(0, (start, from..=last), &unset, None)? else { return Ok(false) };
        self.scratch.slots = slots.to_vec();
        self.scratch.slots[END_SLOT] =
            Some(slots[END_SLOT]).filter(|&own| own != UNSET).unwrap_or(end as u32).max(slots[START_SLOT]);
        Ok(true)
    }

    /// The end and the slots of the best match of the code from `pc` that starts in `starts`.
    fn run_in_step(
        &mut self,
        pc: usize,
        (start, starts): (&Start, RangeInclusive<usize>),
        slots: &Slots,
        must_end: Option<usize>,
    ) -> Result<Option<(usize, Slots)>> {
        let program = self.program;
        let (mut ways, mut next) = (Ways::new(program.code.len()), Ways::new(program.code.len()));
        let (mut at, mut best) = (*starts.start(), None);
        loop {
            if best.is_none() && ways.all.is_empty() {
                let Some(candidate) = start.next(self.text, at) else { return Ok(None) };
                at = cluster_start(self.text, candidate).max(at);
            }
            if best.is_none() && at <= *starts.end() {
                let slots = if pc == 0 { with_slot(slots.clone(), START_SLOT, at) } else { slots.clone() };
                self.spread(&mut ways, Rank::Last, pc, at, slots)?;
            } else if ways.all.is_empty() {
                return Ok(best);
            }
            let (mut step, mut index) = (cluster_len(&self.text[at..]), 0);
            while let Some(Way { pc, sleeps_until, slots }) = ways.all.get(index).cloned() {
                index += 1;
                let (after, reached, slots) = match program.code[pc] {
                    Instruction::Look { next, .. } if sleeps_until > 0 => (next, Some(sleeps_until), slots),
                    _ if sleeps_until > 0 => (pc + 1, Some(sleeps_until), slots),
                    Instruction::Accept if self.accepts(pc, at, must_end) => {
                        best = Some((at, slots));
                        break;
                    }
                    Instruction::One { set } => {
                        let is_member = self.take_one(&program.sets[set], at).is_some();
                        if is_member && program.sets[set].set.is_literal && !program.ignore_composing {
                            step = decode(self.text, at).1;
                        }
                        (pc + 1, is_member.then_some(at + step), slots)
                    }
                    Instruction::Look { look, reach, next } => {
                        match self.look_in_step(look, pc + 1, at, reach, slots)? {
                            Some((end, slots)) => (next, Some(end), slots),
                            None => continue,
                        }
                    }
                    Instruction::Assert(assertion) => (pc + 1, self.holds(assertion, at).then_some(at), slots),
                    Instruction::BackReference(group) => {
                        let captured = self.text.get(slots[2 * group] as usize..slots[2 * group + 1] as usize);
                        (pc + 1, self.repeated(captured.unwrap_or_default(), at), slots)
                    }
                    Instruction::ExternalReference(group) => (pc + 1, self.repeated(self.external(group), at), slots),
                    Instruction::Composed { base, ref marks } => (pc + 1, self.composed(base, marks, at), slots),
                    Instruction::SkipComposing => (pc + 1, Some(self.skip_composing(at)), slots),
                    _ => continue,
                };
                match reached {
                    None => {}
                    Some(end) if end <= at => self.spread(&mut ways, Rank::At(index), after, at, slots)?,
                    Some(end) if end <= at + step => self.spread(&mut next, Rank::Last, after, at + step, slots)?,
                    Some(end) => next.all.push(Way { pc, sleeps_until: end, slots }),
                }
            }
            if step == 0 || must_end.is_some_and(|end| at >= end) {
                return Ok(best);
            }
            at += step;
            ways.clear();
            std::mem::swap(&mut ways, &mut next);
        }
    }

    /// Adds a way for each instruction that `pc` leads to with no look at the text.
    fn spread(&mut self, ways: &mut Ways, rank: Rank, pc: usize, at: usize, slots: Slots) -> Result<()> {
        let (before, mut pending) = (ways.all.len(), vec![(pc, slots)]);
        while let Some((pc, slots)) = pending.pop() {
            self.backtracks += 1;
            if self.backtracks.is_multiple_of(CHECK_EVERY) {
                self.check_patience()?;
            }
            match self.program.code[pc] {
                Instruction::Fork { first, second } => pending.extend([(second, slots.clone()), (first, slots)]),
                Instruction::Jump(target) => pending.push((target, slots)),
                Instruction::Save(slot) if slot % 2 == 1 => pending.push((pc + 1, with_slot(slots, slot, at))),
                _ if self.is_taken(ways, rank, pc, &slots) => {}
                ref instruction => {
                    ways.reached[pc] = true;
                    ways.all.push(Way { pc, sleeps_until: 0, slots: slots.clone() });
                    match *instruction {
                        Instruction::Save(slot) => pending.push((pc + 1, with_slot(slots, slot, at))),
                        Instruction::Enter => pending.push((pc + 1, slots)),
                        _ => {}
                    }
                }
            }
        }
        if let Rank::At(index) = rank {
            let added = ways.all.len() - before;
            ways.all[index..].rotate_right(added);
        }
        Ok(())
    }

    /// Whether another way stands for this one: a better one, or any whose groups are the same.
    fn is_taken(&mut self, ways: &Ways, rank: Rank, pc: usize, slots: &[u32]) -> bool {
        if !ways.reached[pc] {
            return false;
        }
        let groups_matter = self.program.has_back_references || matches!(self.program.code[pc], Instruction::Accept);
        let better = match rank {
            _ if groups_matter => 0,
            Rank::Last => return true,
            Rank::At(index) => index,
        };
        self.backtracks += CHECK_EVERY * (ways.all.len() as u64 / CHECK_EVERY);
        let compared = (0..GROUP_SLOTS).step_by(if self.program.has_back_references { 1 } else { 2 });
        let is_same = |way: &Way| compared.clone().all(|slot| way.slots[slot] == slots[slot]);
        (0..).zip(&ways.all).any(|(index, way)| way.pc == pc && (index < better || is_same(way)))
    }

    fn look_in_step(
        &mut self,
        look: Look,
        body: usize,
        at: usize,
        reach: Reach,
        slots: Slots,
    ) -> Result<Option<(usize, Slots)>> {
        let (negate, found) = match look {
            Look::Atomic => return self.run_in_step(body, (&Start::Anywhere, at..=at), &slots, None),
            Look::Ahead { negate } => (negate, self.run_in_step(body, (&Start::Anywhere, at..=at), &slots, None)?),
            Look::Behind { negate, limit } => {
                let first = self.starts_behind(at, reach, limit).last().unwrap_or(at);
                (negate, self.run_in_step(body, (&Start::Anywhere, first..=at), &slots, Some(at))?)
            }
        };
        Ok(match found {
            Some((_, captured)) => (!negate).then_some((at, captured)),
            None => negate.then_some((at, slots)),
        })
    }
}
