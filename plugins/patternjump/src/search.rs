//! Finds the places at which one rule stops the cursor.

use crate::rules::{Direction, Rule};
use std::time::Instant;
use tenon_sdk::{BString, Buffer, ByteSlice, Host, Match, Pattern, Position, Result};

pub enum Text {
    Buffer(Buffer),
    CommandLine(BString),
}

pub struct Search {
    pub text: Text,
    pub cursor: Position,
    pub direction: Direction,
    /// The cursor stands between characters, as in Insert mode, so a tail lies after its match.
    pub between_characters: bool,
    pub deadline: Option<Instant>,
}

impl Search {
    pub fn is_nearer(&self, one: Position, other: Position) -> bool {
        if self.direction == Direction::Forward { one < other } else { one > other }
    }

    /// The first `count` stops, nearest first, but none on a line beyond that of `limit`.
    pub fn stops(
        &self,
        host: &mut Host,
        rule: &Rule,
        pattern: &Pattern,
        count: usize,
        limit: Option<Position>,
    ) -> Result<Vec<Position>> {
        let last_line = match self.text {
            Text::Buffer(buffer) => buffer.line_count(host)?,
            Text::CommandLine(_) => 1,
        };
        let mut stops = Vec::new();
        let mut line = self.cursor.line;
        while (1..=last_line).contains(&line) && stops.len() < count {
            let mut found = self.stops_in_line(host, rule, pattern, line)?;
            if self.direction == Direction::Backward {
                found.reverse();
            }
            stops.extend(found);
            stops.dedup();
            if limit.is_some_and(|limit| limit.line == line) || self.deadline.is_some_and(|end| Instant::now() > end) {
                break;
            }
            line = if self.direction == Direction::Forward { line + 1 } else { line - 1 };
        }
        stops.truncate(count);
        Ok(stops)
    }

    fn stops_in_line(&self, host: &mut Host, rule: &Rule, pattern: &Pattern, line: usize) -> Result<Vec<Position>> {
        let mut stops = Vec::new();
        let mut column = 0;
        while let Some(found) = self.find(host, pattern, Position::new(line, column))? {
            let span = found.span();
            let stop = match rule.kind.tail {
                false => span.start,
                true if self.between_characters || span.start == span.end => span.end,
                true => self.character_before(host, span.end)?,
            };
            if self.is_ahead(host, stop, rule.kind.tail && self.between_characters && span.start != span.end)? {
                stops.push(stop);
            }
            let rest = self.line(host, line)?.get(span.end.column..).unwrap_or_default();
            if span.end.line != line || rest.is_empty() {
                break;
            }
            let stalled = span.start == span.end || span.end.column <= column;
            column =
                span.end.column + if stalled { rest.char_indices().next().map_or(1, |(_, end, _)| end) } else { 0 };
        }
        Ok(stops)
    }

    /// Going forward in a buffer, a cursor on the last character of a match or of the line has reached its end.
    fn is_ahead(&self, host: &mut Host, stop: Position, after_match: bool) -> Result<bool> {
        let at_end = stop.column > 0 && stop.column == self.line(host, stop.line)?.len();
        let reached = if (at_end || after_match)
            && matches!(self.text, Text::Buffer(_))
            && self.direction == Direction::Forward
        {
            self.character_before(host, stop)?
        } else {
            stop
        };
        Ok(self.is_nearer(self.cursor, reached))
    }

    fn character_before(&self, host: &mut Host, place: Position) -> Result<Position> {
        if place.column == 0 {
            let line = (place.line - 1).max(1);
            return Ok(Position::new(line, self.line(host, line)?.len()));
        }
        let before = &self.line(host, place.line)?[..place.column];
        Ok(Position::new(place.line, before.char_indices().next_back().map_or(0, |(start, ..)| start)))
    }

    fn find(&self, host: &mut Host, pattern: &Pattern, from: Position) -> Result<Option<Match>> {
        match &self.text {
            Text::Buffer(buffer) => pattern.search(host, *buffer, from, &[]),
            Text::CommandLine(line) => pattern.find(host, line, from.column),
        }
    }

    fn line<'a>(&'a self, host: &'a mut Host, number: usize) -> Result<&'a [u8]> {
        match &self.text {
            Text::Buffer(buffer) => Ok(buffer.line(host, number)?),
            Text::CommandLine(line) => Ok(line),
        }
    }
}
