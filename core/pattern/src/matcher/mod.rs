//! The backtracker. It keeps its own stack, and once it has worked hard it remembers the states that failed.

mod lockstep;

use std::sync::atomic::Ordering;

use rustc_hash::FxHashSet;
use tenon_text::Str;
use tenon_text::chars::{self, cluster_len, previous_cluster};

use crate::hints::ByteSet;
use crate::lines::Window;
use crate::program::{END_SLOT, GROUP_SLOTS, Instruction, Program, Reach, START_SLOT};
use crate::set::{CompiledSet, LINE_BREAK, Subject, UNDECIDED};
use crate::start::Start;
use crate::tree::{Assertion, Axis, Look, UNBOUNDED};
use crate::unicode::{FIRST_COMPOSING_LEAD, composing_at, decode, lower};
use crate::{Context, PatternError};

pub const UNSET: u32 = u32::MAX;
/// Backtracks between looks at the interrupt flag. Remembering starts at the first look.
const CHECK_EVERY: u64 = 4096;
/// The end of patience with a pattern for which remembering does not help.
const MAX_BACKTRACKS: u64 = 100_000_000;
const MAX_FRAMES: usize = 16 << 20;
const MAX_REMEMBERED_BITS: usize = 1 << 30;

#[derive(Clone, Copy, Debug)]
enum Frame {
    Resume {
        pc: u32,
        at: u32,
    },
    Restore {
        slot: u32,
        value: u32,
    },
    /// A greedy run that ends at `at`, and may shrink down to `least`.
    GiveBack {
        pc: u32,
        least: u32,
        at: u32,
    },
    /// A lazy run that ends at `at`, and may take `left` more characters.
    TakeMore {
        pc: u32,
        left: u32,
        at: u32,
    },
}

/// Memory that one match leaves to the next.
#[derive(Debug, Default)]
pub struct Scratch {
    stack: Vec<Frame>,
    pub slots: Vec<u32>,
    /// How many look-arounds are being tried.
    depth: usize,
}

/// The states that were entered. Entering one again means that it failed.
#[derive(Default)]
struct Visited {
    bits: Vec<u64>,
    /// The states inside the look-around being tried, which say nothing about its next use.
    nested: Option<FxHashSet<(usize, usize)>>,
}

pub struct Matcher<'a> {
    program: &'a Program,
    text: &'a [u8],
    subject: Subject,
    context: &'a Context<'a>,
    scratch: &'a mut Scratch,
    pub window: Option<&'a Window<'a>>,
    pub externals: &'a [Str],
    /// From the pattern's hints; empty until it has some.
    pub openers: &'a [ByteSet],
    /// Whether the outcome may depend on text past the end.
    pub hit_end: bool,
    /// Whether a character with combining marks had a part in it.
    pub met_marks: bool,
    backtracks: u64,
    visited: Option<Box<Visited>>,
}

type Outcome = Result<Option<usize>, PatternError>;

impl<'a> Matcher<'a> {
    #[inline]
    pub fn new(
        program: &'a Program,
        text: &'a [u8],
        subject: Subject,
        context: &'a Context,
        scratch: &'a mut Scratch,
    ) -> Self {
        Matcher {
            program,
            text,
            subject,
            context,
            scratch,
            window: None,
            externals: &[],
            openers: &[],
            hit_end: false,
            met_marks: false,
            backtracks: 0,
            visited: None,
        }
    }

    /// Tries each start in `from..=last`, of which `first` is the first candidate. After a match, the slots hold it.
    #[inline]
    pub fn find(
        &mut self,
        start: &Start,
        (mut from, first): (usize, usize),
        last: usize,
    ) -> Result<bool, PatternError> {
        if self.text.len() >= UNSET as usize {
            return Err(PatternError::TooComplex);
        }
        self.scratch.stack.clear();
        match <&mut [u32; GROUP_SLOTS]>::try_from(&mut self.scratch.slots[..]) {
            Ok(slots) if self.program.slots == GROUP_SLOTS => *slots = [UNSET; GROUP_SLOTS],
            _ => {
                self.scratch.slots.clear();
                self.scratch.slots.resize(self.program.slots, UNSET);
            }
        }
        let mut candidate = Some(first);
        while let Some(at) = candidate.filter(|&at| at <= last) {
            if (at == from || self.starts_cluster(at))
                && let Some(end) = self.run(0, at, None)?
            {
                let slots = &mut self.scratch.slots;
                let or = |slot: u32, default: usize| if slot == UNSET { default as u32 } else { slot };
                slots[START_SLOT] = or(slots[START_SLOT], at);
                slots[END_SLOT] = or(slots[END_SLOT], end).max(slots[START_SLOT]);
                return Ok(true);
            }
            from = self.next_start(at);
            candidate = start.next(self.text, from);
        }
        Ok(false)
    }

    /// False when the way on from instruction `pc` is sure to fail at `at`.
    #[inline]
    fn may_go_on(&self, pc: usize, at: usize) -> bool {
        self.openers.get(pc).zip(self.text.get(at)).is_none_or(|(openers, &byte)| openers.contains(byte))
    }

    #[inline]
    fn starts_cluster(&self, at: usize) -> bool {
        self.text.get(at).is_none_or(|byte| byte.is_ascii() || chars::cluster_start(self.text, at) == at)
    }

    /// A pattern that begins with a run and failed would fail again from inside that run.
    #[inline]
    fn next_start(&mut self, failed: usize) -> usize {
        let mut at = failed;
        // What a group has captured matters only to a back-reference.
        let is_silent = |own: &&Instruction| matches!(own, Instruction::Save(_)) && !self.program.has_back_references;
        if let Some(&Instruction::Run { set, max: UNBOUNDED, .. }) =
            self.program.code.iter().find(|own| !is_silent(own))
        {
            at = self.take_run(&self.program.sets[set], at, UNBOUNDED).0;
        }
        at + cluster_len(&self.text[at..]).max(1)
    }

    /// Runs from `pc` to an `Accept`, which must be reached at `must_end` if that is given.
    fn run(&mut self, mut pc: usize, mut at: usize, must_end: Option<usize>) -> Outcome {
        let base = self.scratch.stack.len();
        let program = self.program;
        loop {
            let mut next = pc + 1;
            let reached = match program.code[pc] {
                Instruction::Bytes(ref bytes) => self.literal(bytes, at),
                Instruction::One { set } => self.take_one(&program.sets[set], at),
                Instruction::Run { set, min, max, greedy } => {
                    self.start_run(pc, &program.sets[set], at, (min, max), greedy)
                }
                Instruction::Fork { first, second } if !self.may_go_on(first, at) => {
                    next = second;
                    Some(at)
                }
                Instruction::Fork { first, second } => {
                    next = first;
                    self.fork(pc, second, at)?
                }
                Instruction::Jump(target) => {
                    next = target;
                    Some(at)
                }
                Instruction::Save(slot) => self.store(slot, at as u32, at),
                Instruction::StartCount(slot) => self.store(slot, 0, at),
                Instruction::Count(slot) => self.store(slot, self.scratch.slots[slot] + 1, at),
                Instruction::Turn { slot, min, max, greedy, exit } => match self.scratch.slots[slot] {
                    count if count < min => Some(at),
                    count if count < max && greedy => self.fork(pc, exit, at)?,
                    count => {
                        next = exit;
                        if count < max { self.fork(pc, pc + 1, at)? } else { Some(at) }
                    }
                },
                Instruction::LeaveIfStuck { slot, exit } => {
                    if self.scratch.slots[slot] as usize == at {
                        next = exit;
                    }
                    Some(at)
                }
                Instruction::Assert(assertion) => self.holds(assertion, at).then_some(at),
                Instruction::Look { look, reach, next: after } => {
                    next = after;
                    self.look(look, pc + 1, at, reach)?
                }
                Instruction::BackReference(group) => self.repeated(self.captured(group), at),
                Instruction::ExternalReference(group) => self.repeated(self.external(group), at),
                Instruction::Enter => Some(at),
                Instruction::Composed { base, ref marks } => self.composed(base, marks, at),
                Instruction::SkipComposing => Some(self.skip_composing(at)),
                Instruction::Accept if self.accepts(pc, at, must_end) => return Ok(Some(at)),
                Instruction::Accept => None,
            };
            (pc, at) = match reached {
                Some(reached) => (next, reached),
                None => match self.backtrack(base)? {
                    Some(state) => state,
                    None => return Ok(None),
                },
            };
        }
    }

    /// Sets a slot until the matcher backtracks past here.
    #[inline]
    fn store(&mut self, slot: usize, value: u32, at: usize) -> Option<usize> {
        let value = std::mem::replace(&mut self.scratch.slots[slot], value);
        self.scratch.stack.push(Frame::Restore { slot: slot as u32, value });
        Some(at)
    }

    #[inline]
    fn fork(&mut self, pc: usize, second: usize, at: usize) -> Outcome {
        if self.scratch.stack.len() > MAX_FRAMES {
            return Err(PatternError::TooComplex);
        }
        if !self.is_new(pc, at) {
            return Ok(None);
        }
        if self.may_go_on(second, at) {
            self.scratch.stack.push(Frame::Resume { pc: second as u32, at: at as u32 });
        }
        Ok(Some(at))
    }

    #[inline]
    fn backtrack(&mut self, base: usize) -> Result<Option<(usize, usize)>, PatternError> {
        loop {
            self.backtracks += 1;
            if self.backtracks.is_multiple_of(CHECK_EVERY) {
                self.take_stock()?;
            }
            if self.scratch.stack.len() == base {
                return Ok(None);
            }
            let (pc, at) = match self.scratch.stack.pop() {
                None => return Ok(None),
                Some(Frame::Resume { pc, at }) => return Ok(Some((pc as usize, at as usize))),
                Some(Frame::Restore { slot, value }) => {
                    self.scratch.slots[slot as usize] = value;
                    continue;
                }
                Some(Frame::GiveBack { pc, least, at }) => {
                    (pc as usize, self.give_back(pc, least as usize, at as usize))
                }
                Some(Frame::TakeMore { pc, left, at }) => (pc as usize, self.take_more(pc, left, at as usize)),
            };
            if let Some(at) = at
                && self.is_new(pc, at)
            {
                return Ok(Some((pc + 1, at)));
            }
        }
    }

    #[cold]
    fn check_patience(&self) -> Result<(), PatternError> {
        if self.context.interrupt.load(Ordering::Relaxed) {
            return Err(PatternError::Interrupted);
        }
        if self.backtracks > MAX_BACKTRACKS + self.states() as u64 {
            return Err(PatternError::TooComplex);
        }
        Ok(())
    }

    fn states(&self) -> usize {
        self.program.code.len() * (self.text.len() + 1)
    }

    #[cold]
    fn take_stock(&mut self) -> Result<(), PatternError> {
        self.check_patience()?;
        let states = self.states();
        let worthwhile = self.backtracks > self.text.len() as u64 && states <= MAX_REMEMBERED_BITS;
        if self.visited.is_none() && worthwhile && !self.program.has_back_references && !self.program.has_counts {
            let nested = Some(FxHashSet::default()).filter(|_| self.scratch.depth > 0);
            self.visited = Some(Box::new(Visited { bits: vec![0; states.div_ceil(64)], nested }));
        }
        Ok(())
    }

    /// Notes the state at a fork or after a run, and tells whether this is its first visit.
    #[inline]
    fn is_new(&mut self, pc: usize, at: usize) -> bool {
        let Some(visited) = &mut self.visited else { return true };
        if let Some(nested) = &mut visited.nested {
            return nested.insert((pc, at));
        }
        let state = at * self.program.code.len() + pc;
        let (word, bit) = (&mut visited.bits[state / 64], 1 << (state % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    #[inline]
    fn literal(&mut self, bytes: &[u8], at: usize) -> Option<usize> {
        let end = at + bytes.len();
        let Some(found) = self.text.get(at..end) else {
            self.hit_end |= at == self.text.len();
            return None;
        };

        (found[0] == bytes[0] && (bytes.len() == 1 || found == bytes)).then_some(end)
    }

    #[inline]
    fn skip_composing(&self, mut at: usize) -> usize {
        while composing_at(self.text, at) {
            at += decode(self.text, at).1;
        }
        at
    }

    /// A match may not end between a character and its composing marks, though the body of a look-around may.
    #[inline]
    fn accepts(&mut self, pc: usize, at: usize, must_end: Option<usize>) -> bool {
        let splits = composing_at(self.text, at) && at > 0 && !self.program.ignore_composing;
        self.met_marks |= splits;
        must_end.is_none_or(|end| end == at) && !(splits && pc + 1 == self.program.code.len())
    }

    /// The end of the character whose base ends at `at`. A class takes its marks too, and a literal does not.
    #[inline]
    fn past_marks(&mut self, set: &CompiledSet, at: usize) -> usize {
        if !composing_at(self.text, at) {
            return at;
        }
        self.met_marks = true;
        if set.set.is_literal && !self.program.ignore_composing { at } else { self.skip_composing(at) }
    }

    #[inline]
    fn take_one(&mut self, set: &CompiledSet, at: usize) -> Option<usize> {
        let Some(&byte) = self.text.get(at) else {
            self.hit_end = true;
            return None;
        };
        let entry = set.table[usize::from(byte)];
        if entry & self.subject as u8 != 0 {
            return Some(self.past_marks(set, at + 1));
        }
        if entry & UNDECIDED == 0 {
            return None;
        }
        if set.is_keyword && byte.is_ascii() {
            return self.context.keyword.contains(byte.into()).then(|| self.past_marks(set, at + 1));
        }
        let (code, len) = decode(self.text, at);
        set.set.contains(code, self.program.ignore_case, Some(self.context)).then(|| self.past_marks(set, at + len))
    }

    /// Takes up to `max` members, and returns where they end and how many they were.
    #[inline]
    fn take_run(&mut self, set: &CompiledSet, mut at: usize, max: u32) -> (usize, u32) {
        let mut taken = 0;
        loop {
            let rest = &self.text[at..];
            let allowed = &rest[..rest.len().min((max - taken) as usize)];
            let plain =
                allowed.iter().take_while(|&&byte| set.table[usize::from(byte)] & self.subject as u8 != 0).count();
            (at, taken) = (at + plain, taken + plain as u32);
            if plain > 0 && rest.get(plain).is_some_and(|&byte| byte >= FIRST_COMPOSING_LEAD) {
                at = self.past_marks(set, at);
            }
            match (taken < max).then(|| self.take_one(set, at)).flatten() {
                Some(next) => (at, taken) = (next, taken + 1),
                None => return (at, taken),
            }
        }
    }

    #[inline]
    fn start_run(
        &mut self,
        pc: usize,
        set: &CompiledSet,
        at: usize,
        (min, max): (u32, u32),
        greedy: bool,
    ) -> Option<usize> {
        let least = match min {
            0 => at,
            1 => self.take_one(set, at)?,
            _ => Some(self.take_run(set, at, min)).filter(|&(_, taken)| taken == min)?.0,
        };
        let left = if max == UNBOUNDED { max } else { max - min };
        let end = if greedy { self.take_run(set, least, left).0 } else { least };
        if end > least {
            self.scratch.stack.push(Frame::GiveBack { pc: pc as u32, least: least as u32, at: end as u32 });
        } else if !greedy && left > 0 {
            self.scratch.stack.push(Frame::TakeMore { pc: pc as u32, left, at: end as u32 });
        }
        self.is_new(pc, end).then_some(end)
    }

    fn give_back(&mut self, pc: u32, least: usize, end: usize) -> Option<usize> {
        let at = match &self.program.code[pc as usize + 1] {
            Instruction::Bytes(bytes) => least + memchr::memrchr(bytes[0], &self.text[least..end])?,
            _ if self.text[end - 1].is_ascii() => {
                let is_stop =
                    |&at: &usize| self.may_go_on(pc as usize + 1, at) || at > least && !self.text[at - 1].is_ascii();
                (least..end).rfind(is_stop)?
            }
            _ => previous_cluster(self.text, end).max(least),
        };
        if at > least {
            self.scratch.stack.push(Frame::GiveBack { pc, least: least as u32, at: at as u32 });
        }
        Some(at)
    }

    fn take_more(&mut self, pc: u32, left: u32, end: usize) -> Option<usize> {
        let Instruction::Run { set, .. } = self.program.code[pc as usize] else { return None };
        let at = self.take_one(&self.program.sets[set], end)?;
        if left > 1 {
            self.scratch.stack.push(Frame::TakeMore { pc, left: left - 1, at: at as u32 });
        }
        Some(at)
    }

    fn look(&mut self, look: Look, body: usize, at: usize, reach: Reach) -> Outcome {
        Ok(match look {
            Look::Atomic => self.run_nested(body, at, None, false)?,
            Look::Ahead { negate } => (self.run_nested(body, at, None, negate)?.is_some() != negate).then_some(at),
            Look::Behind { negate, limit } => {
                let mut found = false;
                for from in self.starts_behind(at, reach, limit) {
                    found |= self.run_nested(body, from, Some(at), negate)?.is_some();
                    // Groups hold what the match that starts first has captured.
                    if found && (negate || !reach.captures) {
                        break;
                    }
                }
                (found != negate).then_some(at)
            }
        })
    }

    /// Where the body of a look-behind at `at` may start, nearest first.
    fn starts_behind(&self, at: usize, mut reach: Reach, limit: u32) -> impl Iterator<Item = usize> + use<'a> {
        let (text, subject, mut origin) = (self.text, self.subject, at);
        std::iter::successors(Some(at), move |&from| {
            let is_line_start = from == 0 || subject == Subject::Lines && text[from - 1] == LINE_BREAK;
            let blocked = is_line_start && !std::mem::take(&mut reach.crosses_lines);
            if is_line_start {
                // In the line above, the limit counts from its end.
                origin = from.saturating_sub(1);
            }
            reach.chars = reach.chars.checked_sub(1)?;
            let exhausted = from == 0 || blocked || limit > 0 && origin.saturating_sub(from) >= limit as usize;
            (!exhausted).then(|| previous_cluster(text, from))
        })
    }

    /// Runs a body that is never backtracked into. Its captures stay, unless they are to be discarded.
    fn run_nested(&mut self, body: usize, at: usize, must_end: Option<usize>, discard: bool) -> Outcome {
        let base = self.scratch.stack.len();
        let outer = self.visited.as_mut().and_then(|visited| visited.nested.replace(FxHashSet::default()));
        self.scratch.depth += 1;
        let end = self.run(body, at, must_end);
        self.scratch.depth -= 1;
        if let Some(visited) = &mut self.visited {
            visited.nested = outer.or_else(|| (self.scratch.depth > 0).then(FxHashSet::default));
        }
        let Scratch { stack, slots, .. } = &mut *self.scratch;
        let mut kept = base;
        for index in base..stack.len() {
            if let Frame::Restore { .. } = stack[index] {
                stack[kept] = stack[index];
                kept += 1;
            }
        }
        stack.truncate(kept);
        if discard {
            for frame in stack.drain(base..).rev() {
                if let Frame::Restore { slot, value } = frame {
                    slots[slot as usize] = value;
                }
            }
        }
        end
    }

    fn external(&self, group: usize) -> &'a [u8] {
        self.externals.get(group - 1).map_or(&[], |text| text)
    }

    fn captured(&self, group: usize) -> &'a [u8] {
        let slots = &self.scratch.slots;
        self.text.get(slots[2 * group] as usize..slots[2 * group + 1] as usize).unwrap_or_default()
    }

    fn same(&self, a: u32, b: u32) -> bool {
        a == b || self.program.ignore_case && lower(a) == lower(b)
    }

    fn repeated(&mut self, wanted: &[u8], mut at: usize) -> Option<usize> {
        for (_, c) in chars::char_indices(wanted) {
            let (code, len) = decode(self.text, at);
            self.hit_end |= len == 0;
            if len == 0 || !self.same(code, c.into()) {
                return None;
            }
            at += len;
        }
        Some(at)
    }

    fn composed(&self, base: Option<u32>, marks: &[u32], at: usize) -> Option<usize> {
        let cluster = &self.text[at..at + cluster_len(&self.text[at..])];
        let has = |&mark: &u32| chars::char_indices(cluster).any(|(_, c)| u32::from(c) == mark);
        let base_fits = base.is_none_or(|base| self.same(base, decode(cluster, 0).0));
        let marks_fit = self.program.ignore_composing && base.is_some() || marks.iter().all(has);
        (!cluster.is_empty() && base_fits && marks_fit).then_some(at + cluster.len())
    }

    fn is_line_start(&self, at: usize) -> bool {
        at == 0 || self.subject == Subject::Lines && self.text[at - 1] == LINE_BREAK
    }

    /// The classes of the characters before and after `at`.
    #[inline]
    fn classes(&self, at: usize) -> (chars::Class, chars::Class) {
        let before = match self.text[..at].last() {
            None => '\0',
            Some(&byte) if byte.is_ascii() => char::from(byte),
            Some(_) => chars::decode(&self.text[previous_cluster(self.text, at)..]).0,
        };
        let class = |c| chars::class(c, self.context.keyword);
        (class(before), class(chars::decode(&self.text[at..]).0))
    }

    #[inline]
    fn holds(&mut self, assertion: Assertion, at: usize) -> bool {
        self.hit_end |= at == self.text.len();
        match (assertion, self.window) {
            (Assertion::LineStart, _) => self.is_line_start(at),
            (Assertion::LineEnd, _) => {
                self.text.get(at).is_none_or(|&byte| byte == LINE_BREAK && self.subject == Subject::Lines)
            }
            (Assertion::WordStart, _) => {
                matches!(self.classes(at), (before, after) if after.is_word() && before != after)
            }
            (Assertion::WordEnd, _) => {
                matches!(self.classes(at), (before, after) if before.is_word() && before != after)
            }
            (_, Some(window)) => window.holds(assertion, at),
            (Assertion::TextStart, None) => at == 0,
            (Assertion::TextEnd, None) => at == self.text.len(),
            (Assertion::Place(Axis::Column, order, column), None) => column
                .or_else(|| Some(self.context.cursor?.byte_column()))
                .is_some_and(|column| (at + 1).cmp(&column) == order),
            (Assertion::Place(Axis::VirtualColumn, order, column), None) => {
                let Some(column) = column.or_else(|| Some(self.context.cursor?.screen_column())) else { return false };
                const TABSTOP: usize = 8;
                let advance = |width, (_, cluster)| width + chars::width_at(cluster, width, TABSTOP);
                (chars::clusters(&self.text[..at]).fold(0, advance) + 1).cmp(&column) == order
            }
            (_, None) => false,
        }
    }
}
