//! Finds the syntax items in a buffer, and remembers the state at the start of each line that it has passed.

mod find;
mod line;
mod menu;
mod state;
mod words;

pub use line::Run;

use crate::items::{Definitions, Group};
use find::Finder;
use line::LineParser;
use menu::{Menu, Menus};
use state::State;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use tenon_sdk::{BString, Buffer, ByteSlice, Host, Position, Result};
use words::Words;

/// Parsing on from a known state this far away is cheap enough, and surer than any sync point.
const NEAR_LINES: usize = 300;
/// How far back to look for a sync point when `maxlines` is not given.
const SYNC_SEARCH_LINES: usize = 2000;
const REMEMBERED_LINES: usize = 2000;

/// The definitions, and what is derived from them.
#[derive(Default)]
struct Rules {
    definitions: Definitions,
    menus: Menus,
    words: Option<Words>,
    serial: usize,
    /// 'synmaxcol'.
    max_column: usize,
}

impl Rules {
    /// How much of a line is parsed.
    fn reach(&self) -> usize {
        if self.max_column == 0 { usize::MAX } else { self.max_column }
    }

    fn menu(&mut self, state: &State) -> Rc<Menu> {
        self.menus.at(&self.definitions, state)
    }

    /// The places in a line where a keyword can be.
    fn words(&mut self, finder: &mut Finder<'_>) -> Result<Vec<Range<usize>>> {
        if self.definitions.keywords.iter().all(|table| table.is_empty()) {
            return Ok(Vec::new());
        }
        let reach = self.reach();
        let words = match &self.words {
            Some(words) => words,
            None => self.words.insert(Words::new(finder, &self.definitions.keyword_chars)?),
        };
        words.find(finder, reach)
    }
}

#[derive(Default)]
pub struct Syntax {
    rules: Rules,
    /// By the line that they hold at the start of.
    states: BTreeMap<usize, Rc<State>>,
    lines: BTreeMap<usize, Rc<[Run]>>,
}

impl Syntax {
    pub fn definitions(&self) -> &Definitions {
        &self.rules.definitions
    }

    pub fn definitions_mut(&mut self) -> &mut Definitions {
        self.forget_from(1);
        (self.rules.menus, self.rules.words) = (Menus::default(), None);
        &mut self.rules.definitions
    }

    /// 'iskeyword' may have changed.
    pub fn forget_words(&mut self) {
        self.rules.words = None;
    }

    pub fn set_max_column(&mut self, column: usize) {
        if std::mem::replace(&mut self.rules.max_column, column) != column {
            self.forget_from(1);
        }
    }

    /// The text has changed from `line` on.
    pub fn forget_from(&mut self, line: usize) {
        let first = line.saturating_sub(self.rules.definitions.sync.line_breaks).max(1);
        self.states.split_off(&(first + 1));
        self.lines.split_off(&first);
    }

    pub fn runs(&mut self, host: &mut Host, buffer: Buffer, line: usize) -> Result<Rc<[Run]>> {
        if let Some(runs) = self.lines.get(&line) {
            return Ok(runs.clone());
        }
        let (state, mut runs) = (self.state_at(host, buffer, line)?, Vec::new());
        self.parse(host, buffer, line, state, Some(&mut runs))?;
        if self.lines.len() >= REMEMBERED_LINES {
            self.lines.clear();
        }
        Ok(self.lines.entry(line).or_insert(runs.into()).clone())
    }

    /// For a line that has been parsed.
    pub fn groups_open_after(&self, line: usize) -> Vec<Group> {
        self.states.get(&(line + 1)).iter().flat_map(|state| &state.frames).map(|frame| frame.group).collect()
    }

    /// How many items with `fold` hold a line, and whether one of them begins in it.
    pub fn fold_level(&mut self, host: &mut Host, buffer: Buffer, line: usize) -> Result<(usize, bool)> {
        let runs = self.runs(host, buffer, line)?;
        let before = self.states.get(&(line + 1)).map_or(0, |state| state.entry_fold_level);
        let after = if line < buffer.line_count(host)? {
            self.runs(host, buffer, line + 1)?;
            self.states.get(&(line + 2)).map_or(0, |state| state.entry_fold_level)
        } else {
            before
        };
        let lowest = runs.iter().map(|run| run.fold_level).min().filter(|_| self.definitions().minimum_fold_level);
        Ok(lowest
            .filter(|&lowest| lowest < after)
            .map_or((before.max(after), after > before), |lowest| (lowest, false)))
    }

    fn parse(
        &mut self,
        host: &mut Host,
        buffer: Buffer,
        line: usize,
        state: Rc<State>,
        runs: Option<&mut Vec<Run>>,
    ) -> Result<Rc<State>> {
        let text = BString::from(buffer.line(host, line)?);
        let parser = LineParser::new(&mut self.rules, Finder::new(host, buffer, line, &text), (*state).clone())?;
        let next = Rc::new(parser.parse(runs)?);
        self.states.insert(line + 1, next.clone());
        Ok(next)
    }

    fn state_at(&mut self, host: &mut Host, buffer: Buffer, line: usize) -> Result<Rc<State>> {
        let known = self.states.range(..=line).next_back().map(|(line, state)| (*line, state.clone()));
        let (mut first, mut state) = known.unwrap_or((1, Rc::default()));
        let sync = &self.definitions().sync;
        let looks_back = sync.min_lines > 0 || sync.comment.is_some() || !sync.points.is_empty();
        let mut latest_start = line.saturating_sub(if looks_back { sync.min_lines.max(NEAR_LINES) } else { 0 });
        while let Some(continuation) = sync.continuation.as_ref().filter(|_| first < latest_start)
            && continuation.search(host, buffer, Position::new(latest_start - 1, 0), &[])?.is_some()
        {
            latest_start -= 1;
        }
        if first < latest_start {
            (first, state) =
                self.synchronize(host, buffer, first..latest_start)?.unwrap_or((latest_start, Rc::default()));
        }
        (first..line).try_fold(state, |state, line| self.parse(host, buffer, line, state, None))
    }

    /// The last place in `lines` whose state a sync point or a C comment gives away.
    fn synchronize(
        &mut self,
        host: &mut Host,
        buffer: Buffer,
        lines: Range<usize>,
    ) -> Result<Option<(usize, Rc<State>)>> {
        let sync = self.definitions().sync.clone();
        let reach = if sync.max_lines > 0 { sync.max_lines } else { SYNC_SEARCH_LINES };
        let latest = lines.end;
        for line in lines.rev().take(reach).filter(|_| sync.comment.is_some() || !sync.points.is_empty()) {
            let text = buffer.line(host, line)?;
            match (text.rfind("/*"), text.rfind("*/")) {
                (opened, closed) if sync.comment.is_some() && opened > closed => {
                    return Ok(Some((line, Rc::default())));
                }
                (_, Some(_)) if sync.comment.is_some() => return Ok(Some((line + 1, Rc::default()))),
                _ => {}
            }
            for point in sync.points.iter().rev() {
                if point.pattern.compiled.search(host, buffer, Position::new(line, 0), &[])?.is_some() {
                    let line = if point.holds_there { latest - 1 } else { line };
                    return self.start_at_point(host, buffer, line, point.region).map(Some);
                }
            }
        }
        Ok(None)
    }

    fn start_at_point(
        &mut self,
        host: &mut Host,
        buffer: Buffer,
        line: usize,
        region: Option<Group>,
    ) -> Result<(usize, Rc<State>)> {
        let item =
            self.definitions().items.iter().rfind(|item| item.is_region() && Some(item.group) == region).cloned();
        let Some(item) = item else { return Ok((line, Rc::default())) };
        let parser = LineParser::new(&mut self.rules, Finder::new(host, buffer, line, b""), State::default())?;
        Ok((line + 1, Rc::new(parser.inside(item))))
    }
}
