//! Parsing, which starts on Lua's thread and moves to another when its time is up.

use crate::grammar::{self, Grammar};
use crate::job::Job;
use crate::lua::{List, Lua, Object, Outcome, Whole};
use crate::text::Text;
use crate::tree::{self, Tree};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use tree_sitter::{ParseOptions, ParseState, Parser};

/// How far before an overflow of the scanner the text is first cut. It doubles with each try.
const FIRST_STEP_BACK: usize = 256;

struct Parse {
    grammar: Grammar,
    parser: Parser,
    text: Arc<Vec<u8>>,
    old: Option<tree_sitter::Tree>,
    /// Text that is nested deeper than the scanner can follow is left out, with all that comes after it.
    length: usize,
    step_back: usize,
}

impl Parse {
    /// `None` when `should_pause` said so. The next call goes on from there.
    fn run(&mut self, should_pause: impl Fn() -> bool) -> Option<Tree> {
        loop {
            self.grammar.enter();
            let (text, mut reached) = (&self.text[..self.length], self.length);
            let mut should_stop = |state: &ParseState| {
                reached = state.current_byte_offset();
                grammar::has_overflowed() || should_pause()
            };
            let options = ParseOptions::new().progress_callback(&mut should_stop);
            let mut read = |byte, _| text.get(byte..).unwrap_or_default();
            let tree = self.parser.parse_with_options(&mut read, self.old.as_ref(), Some(options));
            if !grammar::has_overflowed() || self.length == 0 {
                return tree.map(|tree| Tree { tree, is_cut: self.length < self.text.len() });
            }
            self.length = if tree.is_some() { self.length } else { reached.min(self.length) };
            (self.length, self.step_back) = (self.length.saturating_sub(self.step_back), self.step_back * 2);
            self.old = None;
            self.parser.reset();
        }
    }
}

/// `parse(grammar, text, old_tree, ranges, microseconds)`: the tree, or if it takes longer, nil and a job for it.
/// The job gives the tree, the microseconds that it took, and where it differs from the old one.
pub fn parse(lua: Lua) -> Outcome {
    let (grammar, text) = (lua.object::<Grammar>(1)?.clone(), lua.object::<Text>(2)?.bytes());
    let old = lua.object::<Tree>(3).ok().filter(|old| !old.is_cut).map(|old| old.tree.clone());
    let mut parser = Parser::new();
    parser.set_language(&grammar.language).map_err(|error| error.to_string())?;
    parser.set_included_ranges(&tree::ranges_at(lua, 4)?).map_err(|_| "the ranges of a region are out of order")?;
    let mut parse = Parse { grammar, parser, length: text.len(), text, old, step_back: FIRST_STEP_BACK };

    let (time, start) = (Duration::from_micros(lua.number(5)? as u64), Instant::now());
    if let Some(tree) = (!time.is_zero()).then(|| parse.run(|| start.elapsed() >= time)).flatten() {
        return lua.give(Whole(tree));
    }
    let job = Job::start(move |is_unwanted| {
        let tree = parse.run(|| is_unwanted.load(Ordering::Relaxed));
        let changes = parse.old.as_ref().zip(tree.as_ref());
        let changes = changes.map(|(old, new)| Vec::from_iter(old.changed_ranges(&new.tree).map(tree::numbers_of)));
        let spent = start.elapsed().as_micros() as usize;
        Box::new(move |lua| {
            let changes = changes.map(|ranges| List(ranges.into_iter().map(|numbers| List(numbers.into_iter()))));
            lua.give((Whole(tree.ok_or("the parse was given up")?), (spent, changes)))
        })
    })?;
    lua.give((None::<bool>, Object(job)))
}
