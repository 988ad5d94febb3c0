//! Vim's patterns. This crate knows no editor: what a pattern asks of one comes through [`Context`] and [`Lines`].
//!
//! A pattern is parsed to a tree and compiled for a backtracker, which is cheap and runs everything. A prefilter picks
//! the places worth trying, and long scans first go through an automaton that is built only then.
//! The few matches that depend on how Vim's own engine works are run in lockstep instead.

mod error;
mod hints;
mod lines;
mod matcher;
mod parse;
mod program;
mod replacement;
mod set;
mod sieve;
mod start;
#[cfg(test)]
mod tests;
mod tree;
mod unicode;

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use tenon_text::chars::CharSet;

pub use self::error::PatternError;
use self::hints::Hints;
pub use self::lines::{BufferMatch, Lines};
use self::matcher::{Matcher, Scratch, UNSET};
pub use self::parse::scan::{has_uppercase, skip_pattern};
use self::program::{GROUP_SLOTS, Program};
pub use self::replacement::{Destination, Replacement, expand_tilde};
use self::set::Subject;
use self::sieve::Sieve;
use self::start::Start;
use self::tree::{Assertion, GROUPS, Look, Node};

/// How to read a pattern that does not say so itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Syntax {
    pub magic: bool,
    pub ignore_case: bool,
}

/// The options behind `\k`, `\i` and `\f`, and the flag that stops a match.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub keyword: &'a CharSet,
    pub ident: &'a CharSet,
    pub fname: &'a CharSet,
    pub interrupt: &'a AtomicBool,
    pub cursor: Option<&'a dyn CursorColumns>,
}

/// For `\%.c` and `\%.v` in a pattern that is matched against a string. Both count from 1.
pub trait CursorColumns {
    fn byte_column(&self) -> usize;
    fn screen_column(&self) -> usize;
}

#[derive(Debug)]
pub struct Pattern {
    root: Node,
    program: Program,
    /// Compiled when it is first needed; `None` when it would be too large.
    in_step: OnceCell<Option<Program>>,
    is_ambiguous: bool,
    groups: usize,
    start: Start,
    hints: OnceCell<Box<Hints>>,
    /// About how many bytes it has been given, until it has hints.
    work: Cell<usize>,
    sieve: OnceCell<Option<Sieve>>,
    crosses_lines: bool,
    looks_behind: bool,
    /// Whether a `~` in it stands for the last replacement, so that its source alone does not tell what it is.
    pub has_last_substitute: bool,
    scratch: RefCell<Scratch>,
}

impl Pattern {
    /// `last_substitute` is the text that `~` matches.
    pub fn new(source: &[u8], syntax: Syntax, last_substitute: &[u8]) -> Result<Pattern, PatternError> {
        let parsed = parse::parse(source, syntax.magic, last_substitute)?;
        let (root, ignore_case) = (parsed.root, parsed.ignore_case.unwrap_or(syntax.ignore_case));
        let program = Program::compile(&root, ignore_case, parsed.ignore_composing, false)?;
        Ok(Pattern {
            start: Start::quick(&program),
            hints: OnceCell::new(),
            work: Cell::new(0),
            in_step: OnceCell::new(),
            is_ambiguous: root.any(&Node::is_ambiguous_when_empty),
            groups: root.last_group(),
            sieve: OnceCell::new(),
            crosses_lines: root.crosses_lines(),
            looks_behind: root.any(&|node| matches!(node, Node::Look(Look::Behind { .. }, _))),
            has_last_substitute: parsed.has_last_substitute,
            scratch: RefCell::default(),
            root,
            program,
        })
    }

    /// Whether a match can depend on more than one line.
    pub fn crosses_lines(&self) -> bool {
        self.crosses_lines
    }

    /// Whether a line's text alone decides its matches, so that [`Pattern::find_in_str`] finds the same ones.
    pub fn needs_only_the_line(&self) -> bool {
        use Assertion::{LineEnd, LineStart, WordEnd, WordStart};
        let asks_buffer = |node: &Node| matches!(node, Node::Assert(what) if !matches!(what, LineStart | LineEnd | WordStart | WordEnd));
        !self.crosses_lines && !self.root.any(&asks_buffer)
    }

    /// How many of the groups `\1` to `\9` it has.
    pub fn group_count(&self) -> usize {
        self.groups
    }

    /// Whether `\z(` or `\z1` is used, which only syntax regions may do.
    pub fn uses_externals(&self) -> bool {
        self.root.any(&|node| matches!(node, Node::ExternalReference(_) | Node::Group(GROUPS.., _)))
    }

    /// The first match whose attempt starts at or after `start`. `^` and look-behind see all of `text`.
    #[inline]
    pub fn find_in_str(&self, text: &[u8], start: usize, context: &Context) -> Result<Option<Captures>, PatternError> {
        let Some(first) = self.first_start(text, start) else { return Ok(None) };
        self.with_scratch(|scratch| {
            let mut matcher = Matcher::new(&self.program, text, Subject::String, context, scratch);
            let found = self.find(&mut matcher, (start, first), text.len())?;
            Ok(found.then(|| Captures::new(&scratch.slots, self)))
        })
    }

    fn hints(&self) -> &Hints {
        self.hints.get_or_init(|| Box::new(Hints::of(&self.root, &self.program)))
    }

    /// The first place from `from` on where a match is worth trying. Most texts have none.
    #[inline]
    fn first_start(&self, text: &[u8], from: usize) -> Option<usize> {
        /// Most patterns that scripts put together are used once or twice, on a line.
        const WORTH_HINTS: usize = 1000;
        const WORK_OF_A_CALL: usize = 100;
        let Some(hints) = self.hints.get() else {
            self.work.update(|work| work + WORK_OF_A_CALL + text.len().saturating_sub(from));
            return if self.work.get() < WORTH_HINTS { &self.start } else { &self.hints().start }.next(text, from);
        };
        let first = hints.start.next(text, from)?;
        hints.required.as_ref().is_none_or(|required| required.find(&text[first..]).is_some()).then_some(first)
    }

    /// The first line of `block` from offset `from` on in which a match may start: the fast way to scan much text.
    ///
    /// `block` is whole lines in file form, and `from` starts one. The range leaves out the LF.
    pub fn next_candidate_line(&self, block: &[u8], from: usize) -> Option<Range<usize>> {
        let rest = block.get(from..).filter(|rest| !rest.is_empty())?;
        let sieve = || if self.crosses_lines { None } else { Sieve::build(&self.root, &self.program) };
        let Hints { start, required, .. } = self.hints();
        let literal = if let Start::Literal(finder) = start { Some(finder.as_ref()) } else { None };
        let offset = match required.as_ref().filter(|finder| finder.needle().len() > 2).or(literal) {
            Some(finder) if !finder.needle().contains(&b'\n') => finder.find(rest)?,
            _ => self.sieve.get_or_init(sieve).as_ref().map_or(Some(0), |sieve| sieve.first_candidate(rest))?,
        };
        let start = memchr::memrchr(b'\n', &rest[..offset]).map_or(0, |newline| newline + 1);
        let end = offset + memchr::memchr(b'\n', &rest[offset..])?;
        Some(from + start..from + end)
    }

    /// The backtracker goes first, since where it finds nothing there is nothing, unless combining marks had a part.
    ///
    /// Attempts start in `from..=last`, and none before `first` is worth making.
    fn find<'a>(
        &'a self,
        matcher: &mut Matcher<'a>,
        (from, first): (usize, usize),
        last: usize,
    ) -> Result<bool, PatternError> {
        let hints = self.hints.get();
        let start = hints.map_or(&self.start, |hints| &hints.start);
        matcher.openers = hints.map_or(&[], |hints| &hints.openers);
        // With a back-reference it cannot remember its failures, and empty repeats would take it very long.
        if self.is_ambiguous
            && self.program.has_back_references
            && let Some(program) = self.in_step()
        {
            return matcher.find_in_step(program, start, from, last);
        }
        let found = matcher.find(start, (from, first), last)?;
        match (found && self.is_ambiguous || matcher.met_marks && self.has_literal()).then(|| self.in_step()).flatten()
        {
            Some(program) => matcher.find_in_step(program, start, from, last),
            None => Ok(found),
        }
    }

    fn has_literal(&self) -> bool {
        self.root.any(&|node| matches!(node, Node::Char(_)))
    }

    fn in_step(&self) -> Option<&Program> {
        let Program { ignore_case, ignore_composing, .. } = self.program;
        self.in_step.get_or_init(|| Program::compile(&self.root, ignore_case, ignore_composing, true).ok()).as_ref()
    }

    #[inline]
    fn with_scratch<T>(&self, work: impl FnOnce(&mut Scratch) -> T) -> T {
        match self.scratch.try_borrow_mut() {
            Ok(mut scratch) => work(&mut scratch),
            Err(_) => work(&mut Scratch::default()),
        }
    }
}

/// Where a match and its groups lie in a string.
#[derive(Clone, Debug)]
pub struct Captures {
    whole: [u32; 2],
    /// All slots, for a pattern that has groups. Without them a result is small enough to be moved in registers.
    slots: Box<[u32]>,
}

impl Captures {
    #[inline]
    fn new(slots: &[u32], pattern: &Pattern) -> Captures {
        let kept = if pattern.program.has_external_groups { 2 * GROUP_SLOTS } else { 2 * (pattern.groups + 1) };
        Captures { whole: [slots[0], slots[1]], slots: if kept > 2 { slots[..kept].into() } else { Box::default() } }
    }

    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.whole[0] as usize..self.whole[1] as usize
    }

    /// `None` when the group took no part in the match. Group 0 is the whole.
    #[inline]
    pub fn group(&self, group: usize) -> Option<Range<usize>> {
        if group == 0 { Some(self.range()) } else { span(&self.slots, group).filter(|_| group < GROUPS) }
    }

    /// What the `group`th `\z(` captured, counting from 1.
    #[inline]
    pub fn external_group(&self, group: usize) -> Option<Range<usize>> {
        span(&self.slots, GROUPS + group)
    }
}

#[inline]
fn span(slots: &[u32], group: usize) -> Option<Range<usize>> {
    let (start, end) = (*slots.get(2 * group)?, *slots.get(2 * group + 1)?);
    (start <= end && end != UNSET).then_some(start as usize..end as usize)
}
