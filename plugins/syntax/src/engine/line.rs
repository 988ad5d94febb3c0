//! Parses one line: steps from each place where something begins or ends to the next.

use super::Rules;
use super::find::{Finder, Opening};
use super::menu::Menu;
use super::state::{Contents, Frame, State};
use crate::items::{Definitions, Group, Item};
use std::ops::Range;
use std::rc::Rc;
use tenon_sdk::{ByteSlice, Position, Result};

/// Items that match nothing could otherwise lead on to each other for ever.
const MAX_OPENINGS_AT_ONE_PLACE: usize = 100;
const MAX_DEPTH: usize = 1000;

/// A stretch of a line in which the same items are open.
#[derive(Clone, Default)]
pub struct Run {
    pub columns: Range<usize>,
    pub group: Group,
    pub shown: Group,
    /// Outermost first.
    pub stack: Vec<Group>,
    pub fold_level: usize,
    /// What the item that shows may hold, which says whether its spelling is checked.
    pub contents: Option<Contents>,
    /// If it is concealed: what stands for it, and a number that it shares with the rest of its item.
    pub conceal: Option<(Option<char>, usize)>,
}

impl Run {
    pub fn is_spell_checked(&self, definitions: &Definitions) -> bool {
        match &self.contents {
            None | Some(Contents::TopLevel) => definitions.checks_top(),
            Some(Contents::Nothing) => definitions.checks_inside(None),
            Some(Contents::Listed(list)) => definitions.checks_inside(Some(list)),
        }
    }
}

/// What is known of the next item to begin.
enum Lookahead {
    Unknown,
    Found(Option<Opening>),
}

pub struct LineParser<'a> {
    rules: &'a mut Rules,
    finder: Finder<'a>,
    state: State,
    column: usize,
    lookahead: Lookahead,
    /// The lookahead holds for this column only.
    look_again: bool,
    /// The openers that began at this column, and so may not do it again.
    spent: Vec<(*const Item, usize)>,
    words: Vec<Range<usize>>,
}

impl<'a> LineParser<'a> {
    pub fn new(rules: &'a mut Rules, mut finder: Finder<'a>, state: State) -> Result<Self> {
        let words = rules.words(&mut finder)?;
        Ok(Self {
            rules,
            finder,
            state,
            column: 0,
            lookahead: Lookahead::Unknown,
            look_again: false,
            spent: Vec::new(),
            words,
        })
    }

    /// Returns the state for the next line. `runs` gets the highlighting, if that is wanted.
    pub fn parse(mut self, mut runs: Option<&mut Vec<Run>>) -> Result<State> {
        let (length, reach) = (self.finder.text.len(), self.rules.reach());
        self.enter_line()?;
        self.state.entry_fold_level = self.state.fold_level();
        loop {
            if self.column >= reach {
                return Ok(State::default());
            }
            let menu = self.open_items()?;
            let next = self.next_stop(&menu).min(length).min(reach);
            if let Some(runs) = runs.as_deref_mut().filter(|_| self.column < length) {
                runs.push(self.run(next));
            }
            self.close_items()?;
            if self.column >= length {
                break;
            }
            self.column = next;
            self.spent.clear();
            if std::mem::take(&mut self.look_again) {
                self.lookahead = Lookahead::Unknown;
            }
            self.close_items()?;
            if self.column >= length {
                break;
            }
        }
        if length > 0 {
            self.state.leader.take_if(|leader| !leader.options.skip_newline && !leader.options.skip_empty);
        }
        Ok(self.state)
    }

    fn here(&self) -> Position {
        Position::new(self.finder.line, self.column)
    }

    fn enter_line(&mut self) -> Result<()> {
        let here = self.here();
        // A match that a region inside it carried to this line ends with that region.
        for frame in self
            .state
            .frames
            .iter_mut()
            .filter(|frame| !frame.item.is_region() && frame.end.is_some_and(|end| end.line < here.line))
        {
            (frame.end, frame.highlight_end) = (Some(Position::default()), None);
        }
        self.refresh_ends(true)?;
        self.close_items()
    }

    /// Looks anew for the ends that matter now: that of the innermost item, and those from a `keepend` item inwards.
    fn refresh_ends(&mut self, at_line_start: bool) -> Result<()> {
        let frames = &self.state.frames;
        let Some(innermost) = frames.len().checked_sub(1) else { return Ok(()) };
        let first = frames
            .iter()
            .position(Frame::keeps_end)
            .map_or(innermost, |kept| frames.iter().rposition(Frame::extends).unwrap_or(0).max(kept));
        let mut inside_kept = false;
        for index in first..=innermost {
            let keeps_end = self.state.frames[index].keeps_end();
            if keeps_end || if at_line_start { index == innermost } else { inside_kept } {
                let is_known = self.state.frames[index].end.is_some_and(|end| end.line >= self.finder.line);
                if !at_line_start || !is_known {
                    self.find_end(index, self.here())?;
                }
                inside_kept |= keeps_end;
            }
        }
        self.state.enforce_kept_ends();
        Ok(())
    }

    fn find_end(&mut self, index: usize, from: Position) -> Result<()> {
        let frame = &mut self.state.frames[index];
        if !frame.is_open_region() {
            return Ok(());
        }
        match self.finder.ending(&frame.item, from, &frame.external)? {
            Some(ending) => {
                (frame.end, frame.highlight_end) = (Some(ending.end), Some(ending.highlight_end));
                (frame.closing, frame.takes_line_end) = (ending.closing, ending.takes_line_end);
            }
            None => {
                let end = frame.item.options.oneline.then(|| Position::new(self.finder.line, self.finder.text.len()));
                (frame.end, frame.highlight_end, frame.closing) = (end, end, None);
            }
        }
        Ok(())
    }

    /// Begins all that begins here, and returns what may begin from here on.
    fn open_items(&mut self) -> Result<Rc<Menu>> {
        let mut led_by_empty_match = false;
        for _ in 0..MAX_OPENINGS_AT_ONE_PLACE {
            let menu = self.rules.menu(&self.state);
            if self.open_keyword(&menu) {
                self.state.leader = None;
                break;
            }
            match self.opening_here(&menu)? {
                Some(opening)
                    if opening.end == self.here()
                        && !opening.item.is_region()
                        && opening.item.options.next_group.is_some() =>
                {
                    self.spent.push((Rc::as_ptr(&opening.item), opening.pattern));
                    (self.state.leader, self.lookahead, led_by_empty_match) =
                        (Some(opening.item), Lookahead::Unknown, true);
                }
                Some(opening) => {
                    self.state.leader = None;
                    self.open(opening)?;
                }
                None if self.state.leader.is_none() || self.leader_waits() => return Ok(menu),
                None => {
                    (self.state.leader, self.lookahead) = (None, Lookahead::Unknown);
                    if led_by_empty_match {
                        break;
                    }
                }
            }
        }
        self.look_again = true;
        Ok(self.rules.menu(&self.state))
    }

    /// Whether the `nextgroup` that did not match here gets another chance further on.
    fn leader_waits(&self) -> bool {
        let (text, Some(leader)) = (self.finder.text, &self.state.leader) else { return false };
        leader.options.skip_white && matches!(text.get(self.column), Some(b' ' | b'\t'))
            || leader.options.skip_empty && text.is_empty()
    }

    fn keyword_at(&self, word: &Range<usize>, menu: &Menu) -> Option<Rc<Item>> {
        let (text, [exact, folded]) = (&self.finder.text[word.clone()], &self.rules.definitions.keywords);
        let allowed = |items: &Vec<Rc<Item>>| items.iter().rfind(|item| menu.has_keyword(item)).cloned();
        let in_any_case = || folded.get(text.to_ascii_lowercase().as_bstr()).and_then(allowed);
        exact.get(text.as_bstr()).and_then(allowed).or_else(|| if folded.is_empty() { None } else { in_any_case() })
    }

    fn open_keyword(&mut self, menu: &Menu) -> bool {
        let word =
            self.words.binary_search_by_key(&self.column, |word| word.start).ok().map(|index| &self.words[index]);
        let Some((item, end)) =
            word.filter(|_| menu.has_keywords()).and_then(|word| Some((self.keyword_at(word, menu)?, word.end)))
        else {
            return false;
        };
        let end = Some(Position::new(self.finder.line, end));
        // Like a delimiter, it holds nothing, not even what asks to be `containedin` it.
        let frame =
            Frame { end, highlight_end: end, is_delimiter: true, contents: Contents::Nothing, ..self.frame(item) };
        self.push(frame);
        true
    }

    fn opening_here(&mut self, menu: &Menu) -> Result<Option<Opening>> {
        let is_stale = match &self.lookahead {
            Lookahead::Unknown => true,
            Lookahead::Found(opening) => opening.as_ref().is_some_and(|opening| opening.column < self.column),
        };
        if is_stale {
            let is_spent = |item: &Rc<Item>, index| self.spent.contains(&(Rc::as_ptr(item), index));
            let (opening, passed_over) = self.finder.next_opening(menu, self.column, &is_spent)?;
            (self.lookahead, self.look_again) = (Lookahead::Found(opening), passed_over);
        }
        Ok(match &mut self.lookahead {
            Lookahead::Found(opening) => {
                opening.take_if(|opening| opening.column == self.column && self.state.frames.len() < MAX_DEPTH)
            }
            Lookahead::Unknown => None,
        })
    }

    fn frame(&mut self, item: Rc<Item>) -> Frame {
        let (around, options) = (self.state.frames.last(), &item.options);
        let contents = match &options.contains {
            Some(list) => Contents::Listed(list.clone()),
            None if options.transparent => around.map_or(Contents::TopLevel, |frame| frame.contents.clone()),
            None => Contents::Nothing,
        };
        self.rules.serial += 1;
        Frame {
            group: item.group,
            shown: if options.transparent { around.map_or(0, |frame| frame.shown) } else { item.group },
            contents,
            is_delimiter: false,
            leads_on: true,
            end: None,
            highlight_start: self.here(),
            highlight_end: None,
            closing: None,
            takes_line_end: false,
            concealed: options.conceal || around.is_some_and(|frame| frame.concealed),
            external: Rc::new([]),
            serial: self.rules.serial,
            item,
        }
    }

    fn push(&mut self, frame: Frame) {
        self.state.frames.push(frame);
        self.state.enforce_kept_ends();
        self.lookahead = Lookahead::Unknown;
    }

    fn open(&mut self, opening: Opening) -> Result<()> {
        let Opening { item, highlight_start, external, .. } = opening;
        let pattern = &item.openers()[opening.pattern];
        self.spent.push((Rc::as_ptr(&item), opening.pattern));
        let frame = Frame { highlight_start, external, ..self.frame(item.clone()) };
        if !item.is_region() {
            let (end, highlight_end) = (Some(opening.end), Some(opening.highlight_end));
            self.push(Frame { end, highlight_end, takes_line_end: pattern.takes_line_end, ..frame });
            return Ok(());
        }
        self.state.frames.push(frame.clone());
        self.find_end(self.state.frames.len() - 1, opening.end)?;
        self.state.enforce_kept_ends();
        self.lookahead = Lookahead::Unknown;
        if let Some(group) = pattern.match_group {
            let delimiter = self.delimiter(frame, group, opening.body);
            self.push(Frame { leads_on: false, ..delimiter });
        }
        Ok(())
    }

    fn delimiter(&mut self, region: Frame, group: Group, end: Position) -> Frame {
        self.rules.serial += 1;
        Frame {
            group,
            shown: group,
            contents: Contents::Nothing,
            is_delimiter: true,
            end: Some(end),
            highlight_end: Some(end),
            closing: None,
            concealed: region.concealed || region.item.options.conceal_ends,
            serial: self.rules.serial,
            ..region
        }
    }

    /// Ends all that ends here.
    fn close_items(&mut self) -> Result<()> {
        let (here, at_line_end) = (self.here(), self.column >= self.finder.text.len());
        while let Some(frame) = self.state.frames.pop_if(|frame| frame.end.is_some_and(|end| end <= here)) {
            self.lookahead = Lookahead::Unknown;
            if let Some((group, end)) = frame.closing.filter(|(_, end)| *end > here) {
                let delimiter = self.delimiter(frame, group, end);
                self.state.frames.push(delimiter);
                self.state.leader = None;
                break;
            }
            let options = &frame.item.options;
            let leads_on = frame.leads_on
                && options.next_group.is_some()
                && (!at_line_end || options.skip_newline || options.skip_empty);
            self.state.leader = leads_on.then(|| frame.item.clone());
            let is_kept = self.state.frames.iter().any(Frame::keeps_end);
            if is_kept && frame.leads_on && options.extend {
                self.refresh_ends(false)?;
            }
            // What was inside may have covered the end that the region had found.
            if self.state.frames.last().is_some_and(|around| around.is_open_region() && !around.keeps_end()) {
                self.find_end(self.state.frames.len() - 1, here)?;
                self.state.enforce_kept_ends();
                if frame.takes_line_end && at_line_end && !is_kept {
                    break;
                }
            }
        }
        Ok(())
    }

    /// The next column at which anything can change.
    fn next_stop(&self, menu: &Menu) -> usize {
        let next_character =
            self.column + self.finder.text[self.column..].char_indices().next().map_or(1, |(_, end, _)| end);
        let opening = match &self.lookahead {
            Lookahead::Found(opening) if !self.look_again && self.state.leader.is_none() => {
                opening.as_ref().map(|opening| opening.column)
            }
            _ if menu.items.is_empty() && self.state.leader.is_none() => None,
            _ => return next_character,
        };
        let top = self.state.frames.last().and_then(|frame| frame.end);
        if top.is_some_and(|end| end <= self.here()) {
            return next_character;
        }
        let edges = self
            .state
            .frames
            .iter()
            .flat_map(|frame| [Some(frame.highlight_start), frame.highlight_end])
            .chain([top])
            .flatten();
        let edges =
            edges.filter(|edge| edge.line == self.finder.line && edge.column > self.column).map(|edge| edge.column);
        let limit = edges.chain(opening).min().unwrap_or(usize::MAX);
        let later_words = &self.words[self.words.partition_point(|word| word.start <= self.column)..];
        let mut candidates = later_words.iter().take_while(|word| menu.has_keywords() && word.start < limit);
        candidates
            .find(|word| self.keyword_at(word, menu).is_some())
            .map_or(limit, |word| word.start)
            .max(next_character)
    }

    fn run(&self, end: usize) -> Run {
        let frames = &self.state.frames;
        let visible = frames.iter().rfind(|frame| frame.highlights(self.here()));
        Run {
            columns: self.column..end,
            group: visible.map_or(0, |frame| frame.group),
            shown: visible.map_or(0, |frame| frame.shown),
            stack: frames.iter().map(|frame| frame.group).collect(),
            fold_level: self.state.fold_level(),
            contents: visible.map(|frame| frame.contents.clone()),
            conceal: visible
                .filter(|frame| frame.concealed)
                .map(|frame| (frame.item.options.conceal_char, frame.serial)),
        }
    }

    /// The state in which a region of `group` is open, as a sync point says.
    pub fn inside(mut self, item: Rc<Item>) -> State {
        let frame = self.frame(item);
        State { frames: vec![frame], ..State::default() }
    }
}
