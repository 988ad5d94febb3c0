//! Searching one line for the next item to begin, and for the end of a region.

use super::menu::Menu;
use crate::items::{Anchor, Group, Item, LastSearch, Offset, Shape, SyntaxPattern};
use crate::timing::IsTiming;
use std::rc::Rc;
use std::time::Instant;
use tenon_sdk::{BString, Buffer, ByteSlice, Host, Match, Pattern, Position, Result, Span};

/// A match or a region's start.
#[derive(Clone)]
pub struct Opening {
    pub item: Rc<Item>,
    pub pattern: usize,
    pub column: usize,
    pub highlight_start: Position,
    /// Of the match, or of the region's start pattern.
    pub end: Position,
    pub highlight_end: Position,
    /// Where a region's body starts.
    pub body: Position,
    pub external: Rc<[BString]>,
}

pub struct Ending {
    pub end: Position,
    pub highlight_end: Position,
    pub closing: Option<(Group, Position)>,
    pub takes_line_end: bool,
}

pub struct Finder<'a> {
    pub host: &'a mut Host,
    pub buffer: Buffer,
    pub line: usize,
    pub text: &'a [u8],
    /// Counts from 1.
    serial: u64,
    /// What the last search has found.
    found: Match,
    is_timing: bool,
}

#[derive(Default)]
struct LinesParsed(u64);

impl<'a> Finder<'a> {
    pub fn new(host: &'a mut Host, buffer: Buffer, line: usize, text: &'a [u8]) -> Self {
        let is_timing = host.state::<IsTiming>().borrow().0;
        let parsed = host.state::<LinesParsed>();
        parsed.borrow_mut().0 += 1;
        let serial = parsed.borrow().0;
        Self { host, buffer, line, text, serial, found: Match::default(), is_timing }
    }

    #[inline]
    pub fn find(&mut self, pattern: &Pattern, from: Position, external: &[BString]) -> Result<Option<Span>> {
        Ok(pattern.search_into(self.host, self.buffer, from, external, &mut self.found)?.then(|| self.found.span()))
    }

    fn search(&mut self, pattern: &SyntaxPattern, from: Position, external: &[BString]) -> Result<Option<Span>> {
        let from = Position::new(from.line, from.column.saturating_sub(pattern.offsets.leading_context));
        if from.line != self.line && from.line > self.buffer.line_count(self.host)? {
            return Ok(None);
        }
        let start = self.is_timing.then(Instant::now);
        let found = self.find(&pattern.compiled, from, external);
        if let Some(start) = start {
            pattern.timing.update(|timing| timing.with_try(start.elapsed(), matches!(found, Ok(Some(_)))));
        }
        found
    }

    /// A search from further left answers for this column too, unless its match may have begun before it.
    #[inline]
    fn search_opener(&mut self, pattern: &SyntaxPattern, column: usize) -> Result<Option<Span>> {
        let (last, here) = (pattern.last_search.get(), Position::new(self.line, column));
        let still_holds = || last.found.is_none_or(|found| found.start > here && !pattern.sets_start);
        if last.parse == self.serial && (last.column == column || last.column < column && still_holds()) {
            return Ok(last.found);
        }
        let found = self.search(pattern, here, &[])?;
        pattern.last_search.set(LastSearch { parse: self.serial, column, found });
        Ok(found)
    }

    /// `count` characters on from `at`, within its line.
    fn step(&mut self, at: Position, count: isize) -> Result<Position> {
        if count == 0 || at.line > self.buffer.line_count(self.host)? {
            return Ok(at);
        }
        let text = self.buffer.line(self.host, at.line)?;
        let (before, after) = text.split_at(at.column.min(text.len()));
        let column = match count > 0 {
            true => at.column + after.char_indices().take(count.unsigned_abs()).last().map_or(0, |(_, end, _)| end),
            false => before.char_indices().rev().take(count.unsigned_abs()).last().map_or(0, |(start, ..)| start),
        };
        Ok(Position::new(at.line, column))
    }

    /// An offset that names a first character.
    fn start_of(&mut self, span: Span, offset: Offset) -> Result<Position> {
        match offset.unwrap_or((Anchor::Start, 0)) {
            (Anchor::Start, count) => self.step(span.start, count),
            (Anchor::End, count) => self.step(span.end, count - 1),
        }
    }

    /// An offset that names where something stops. In an end pattern, `s` means after the first character.
    fn end_of(&mut self, span: Span, offset: Offset, in_end_pattern: bool) -> Result<Position> {
        match offset.unwrap_or((Anchor::End, 0)) {
            (Anchor::Start, count) => self.step(span.start, count + isize::from(in_end_pattern)),
            (Anchor::End, count) => self.step(span.end, count),
        }
    }

    /// The first of `menu` to begin from `column` on. `is_spent` says which have had their turn at this column.
    /// The second result says that one was passed over, and might match a column later.
    pub fn next_opening(
        &mut self,
        menu: &Menu,
        column: usize,
        is_spent: &dyn Fn(&Rc<Item>, usize) -> bool,
    ) -> Result<(Option<Opening>, bool)> {
        let (mut best, mut passed_over): (Option<Opening>, _) = (None, false);
        for (item, (index, pattern)) in
            menu.items.iter().flat_map(|item| item.openers().iter().enumerate().map(move |opener| (item, opener)))
        {
            let Some(found) = self.search_opener(pattern, column)? else { continue };
            let start = self.start_of(found, pattern.offsets.match_start)?;
            if start.line != self.line || best.as_ref().is_some_and(|best| best.column <= start.column) {
                continue;
            }
            if is_spent(item, index) {
                passed_over = true;
                continue;
            }
            match self.opening(item, index, found, start)? {
                Some(opening) => best = Some(opening),
                None => passed_over |= found.start == found.end,
            }
            if best.as_ref().is_some_and(|best| best.column <= column) {
                break;
            }
        }
        Ok((best, passed_over))
    }

    fn opening(&mut self, item: &Rc<Item>, index: usize, span: Span, start: Position) -> Result<Option<Opening>> {
        let offsets = item.openers()[index].offsets;
        let external = self.external_texts(&item.openers()[index])?;
        let (mut end, mut highlight_end) = (span.end, span.end);
        if !item.is_region() {
            end = self.end_of(span, offsets.match_end, false)?;
            highlight_end = self.end_of(span, offsets.highlight_end, false)?.min(end);
        }
        if end < start && !item.is_region()
            || item.options.oneline && item.is_region() && self.ending(item, end, &external)?.is_none()
        {
            return Ok(None);
        }
        let highlight_start = self.start_of(span, offsets.highlight_start)?.max(start);
        let body = self.end_of(span, offsets.region_start, false)?;
        Ok(Some(Opening {
            item: item.clone(),
            pattern: index,
            column: start.column,
            highlight_start,
            end,
            highlight_end,
            body,
            external,
        }))
    }

    /// Those of the last search for `opener`.
    fn external_texts(&mut self, opener: &SyntaxPattern) -> Result<Rc<[BString]>> {
        let from = Position::new(self.line, opener.last_search.get().column);
        if !opener.has_externals || self.search(opener, from, &[])?.is_none() {
            return Ok(Rc::default());
        }
        let found = &self.found;
        let last = (1..=9).rfind(|&number| found.external_group(number).is_some()).unwrap_or(0);
        let text = |number| {
            found.external_group(number).map_or(Ok(BString::default()), |span| self.buffer.text(self.host, span))
        };
        (1..=last).map(text).collect()
    }

    /// The end of a region in the line of `from`, passing over what its `skip` pattern matches.
    pub fn ending(&mut self, item: &Item, from: Position, external: &[BString]) -> Result<Option<Ending>> {
        let Shape::Region { skip, ends, .. } = &item.shape else { return Ok(None) };
        let mut at = from;
        loop {
            let mut best: Option<(&SyntaxPattern, Span)> = None;
            for pattern in ends {
                let span = self.search(pattern, at, external)?;
                if let Some(span) =
                    span.filter(|span| best.is_none_or(|(_, best)| span.start.column < best.start.column))
                {
                    best = Some((pattern, span));
                }
            }
            let Some((pattern, span)) = best else { return Ok(None) };
            let skipped = skip.as_ref().map_or(Ok(None), |skip| {
                Ok::<_, tenon_sdk::Error>(self.search(skip, at, external)?.map(|span| (skip, span)))
            })?;
            let Some((skip, skipped)) = skipped.filter(|(_, skipped)| skipped.start.column <= span.start.column) else {
                return self.ending_at(item, pattern, span, from).map(Some);
            };
            let after = self.end_of(skipped, skip.offsets.match_end, true)?;
            at.column = after.column.max(at.column + 1);
            if after.line > at.line || at.column >= self.buffer.line(self.host, at.line)?.len() {
                return Ok(None);
            }
        }
    }

    fn ending_at(&mut self, item: &Item, pattern: &SyntaxPattern, span: Span, from: Position) -> Result<Ending> {
        let (offsets, takes_line_end) = (pattern.offsets, pattern.takes_line_end);
        let end = self.end_of(span, offsets.match_end, true)?.max(from);
        let highlight_end = self.end_of(span, offsets.highlight_end, true)?.max(from).min(end);
        let Some(group) = pattern.match_group.filter(|group| *group != item.group) else {
            return Ok(Ending { end, highlight_end, closing: None, takes_line_end });
        };
        let (anchor, count) = offsets.region_end.unwrap_or((Anchor::Start, 0));
        let body_end = self.step(if anchor == Anchor::End { span.end } else { span.start }, count)?.max(from).min(end);
        Ok(Ending { end: body_end, highlight_end: body_end, closing: Some((group, highlight_end)), takes_line_end })
    }
}
