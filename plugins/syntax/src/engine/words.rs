//! The words of a line, which are where a keyword can be.

use super::find::Finder;
use std::ops::Range;
use tenon_sdk::{Pattern, PatternOptions, Position, Result};

pub struct Words {
    pattern: Pattern,
    /// A bit for each ASCII character that `pattern` takes. Most lines have no others, and need no search.
    ascii: u128,
}

impl Words {
    /// With no `keyword_chars`, those of the buffer count.
    pub fn new(finder: &mut Finder<'_>, keyword_chars: &[u8]) -> Result<Words> {
        let of_buffer = finder.host.option(finder.buffer, "iskeyword")?;
        let keyword_chars = if keyword_chars.is_empty() { of_buffer.bytes() } else { keyword_chars };
        let pattern =
            Pattern::with_options(finder.host, r"\k\+", PatternOptions { keyword_chars, ..Default::default() })?;
        let (all, mut ascii, mut from) = (Vec::from_iter(0..128), 0, 0);
        while let Some(found) = pattern.find(finder.host, &all, from)? {
            ascii = found.range().fold(ascii, |bits, code| bits | 1 << code);
            from = found.range().end;
        }
        Ok(Words { pattern, ascii })
    }

    /// Up to the first that goes as far as `reach`.
    pub fn find(&self, finder: &mut Finder<'_>, reach: usize) -> Result<Vec<Range<usize>>> {
        let (mut words, mut from) = (Vec::new(), 0);
        let is_ascii = finder.text.len() <= reach && finder.text.is_ascii();
        while from < reach {
            let next = match is_ascii {
                true => self.next_in_ascii(finder.text, from),
                false => finder
                    .find(&self.pattern, Position::new(finder.line, from), &[])?
                    .map(|found| found.start.column..found.end.column),
            };
            let Some(word) = next else { break };
            from = word.end;
            words.push(word);
        }
        Ok(words)
    }

    fn next_in_ascii(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let is_keyword = |byte: &u8| self.ascii >> byte & 1 == 1;
        let start = from + text[from..].iter().position(is_keyword)?;
        Some(start..start + text[start..].iter().take_while(|byte| is_keyword(byte)).count())
    }
}
