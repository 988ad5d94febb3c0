//! `i"`, `a'` and `` i` ``, within one line.

use tenon_editor::mode::Kind;
use tenon_text::{Pos, chars};

use super::{Extent, Request};
use crate::motion::{next_col, trimmed_len};

struct Quotes<'a> {
    line: &'a [u8],
    quote: u8,
    escapes: &'a [u8],
}

impl Quotes<'_> {
    fn is_at(&self, col: usize) -> bool {
        self.line.get(col) == Some(&self.quote)
    }

    /// The first quote from `col` on; backslashes mean nothing outside a string.
    fn next_opening(&self, col: usize) -> Option<usize> {
        Some(col + memchr::memchr(self.quote, self.line.get(col..)?)?)
    }

    fn closing(&self, opening: usize) -> Option<usize> {
        let mut col = opening + 1;
        while *self.line.get(col)? != self.quote {
            col += if self.escapes.contains(&self.line[col]) { 2 } else { 1 };
        }
        Some(col)
    }

    fn previous(&self, col: usize, heed_escapes: bool) -> Option<usize> {
        let escapes_before =
            |col: usize| self.line[..col].iter().rev().take_while(|byte| self.escapes.contains(byte)).count();
        (0..col).rev().find(|&col| self.is_at(col) && !(heed_escapes && escapes_before(col) % 2 == 1))
    }

    fn string_from(&self, col: usize) -> Option<(usize, usize)> {
        let opening = self.next_opening(col)?;
        Some((opening, self.closing(opening)?))
    }

    /// Counting from the start of the line, the string that holds `col`.
    fn string_holding(&self, col: usize) -> Option<(usize, usize)> {
        std::iter::successors(self.string_from(0), |&(_, closing)| self.string_from(closing + 1))
            .find(|&(_, closing)| closing >= col)
            .filter(|&(opening, _)| opening <= col)
    }

    /// The string that a selection whose cursor is at `col` grows to.
    fn string_beyond(&self, col: usize, forward: bool) -> Option<(usize, usize)> {
        match (self.is_at(col), forward) {
            (true, true) => {
                let next = self.next_opening(col + 1)?;
                Some(self.closing(next).map_or((col, next), |closing| (next, closing)))
            }
            (true, false) => {
                let previous = self.previous(col, false)?;
                Some(self.previous(previous, true).map_or((previous, col), |opening| (opening, previous)))
            }
            (false, true) => self.string_holding(self.next_opening(col)?),
            (false, false) => self.string_holding(self.previous(col, false).unwrap_or(0)),
        }
    }
}

pub fn select(request: &Request, quote: u8) -> Option<Extent> {
    let number = request.cursor.line;
    let line = request.text.line(number);
    let quotes = Quotes { line: &line, quote, escapes: request.quote_escapes };
    let anchor = request.anchor().unwrap_or(request.cursor);
    if anchor.line != number {
        return None;
    }
    let (low, mut high) = (anchor.col.min(request.cursor.col), anchor.col.max(request.cursor.col));
    if request.exclusive && low < high {
        high = chars::previous_cluster(&line, high);
    }
    let (is_point, forward) = (low == high, anchor <= request.cursor);
    let col = if forward { high } else { low };
    let (mut start, mut end) = match is_point {
        false => quotes.string_beyond(col, forward)?,
        true if quotes.is_at(col) => quotes.string_holding(col)?,
        true => quotes.string_from(quotes.previous(col, true).unwrap_or(0))?,
    };
    let fills_string = !is_point && low > 0 && quotes.is_at(low - 1) && quotes.is_at(high + 1);
    end += 1;
    if request.around && line.get(end).is_some_and(|&byte| chars::is_blank(byte)) {
        end = line.len() - chars::skip_blanks(&line[end..]).len();
    } else if request.around {
        start = trimmed_len(&line[..start]);
    } else if request.count < 2 && !fills_string {
        (start, end) = (start + 1, end - 1);
    }
    let at = |col| Pos::new(number, col);
    let Some((_, kind)) = request.selection else { return Some(Extent::chars(at(start), at(end), false)) };
    let last = if request.exclusive { end } else { chars::previous_cluster(&line, end) };
    let holds_quote = (low..=high).any(|col| quotes.is_at(col));
    let (anchor, cursor) = if is_point || forward {
        let keeps_anchor = !is_point && (holds_quote || !fills_string && low > 0 && quotes.is_at(low - 1));
        (if keeps_anchor { low } else { start }, last)
    } else {
        let keeps_anchor = !fills_string && (holds_quote || quotes.is_at(next_col(&line, high)));
        (if keeps_anchor { anchor.col } else { last }, start)
    };
    Some(Extent {
        start: at(anchor),
        end: at(cursor),
        kind: if kind == Kind::Lines { Kind::Chars } else { kind },
        inclusive: true,
    })
}
