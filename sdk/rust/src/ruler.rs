//! Screen columns within a line.

use crate::{Host, Result, list};
use bstr::ByteSlice;
use std::collections::HashMap;
use std::ops::Range;

const MAX_GAP: usize = 9999;

/// Tab stops, and the widths of the characters that it has met.
#[derive(Clone, Debug)]
pub struct Ruler {
    /// The columns of the first stops.
    listed: Vec<usize>,
    /// The gap between all later ones.
    gap: usize,
    widths: HashMap<Vec<u8>, usize>,
}

impl Ruler {
    pub fn every(gap: usize) -> Self {
        Self { listed: Vec::new(), gap: gap.max(1), widths: HashMap::new() }
    }

    /// From gaps between commas, as in 'vartabstop'. `None` for an empty list or a malformed one.
    pub fn parse(gaps: &[u8]) -> Option<Self> {
        gaps.to_str().ok()?.split(',').try_fold(Self::every(1), |mut ruler, item| {
            ruler.gap = item.parse().ok().filter(|gap| (1..=MAX_GAP).contains(gap) && !item.starts_with('+'))?;
            ruler.listed.push(ruler.listed.last().unwrap_or(&0) + ruler.gap);
            Some(ruler)
        })
    }

    /// By the 'vartabstop' or 'tabstop' of the current buffer.
    pub fn of_buffer(host: &mut Host) -> Result<Self> {
        let values = host.call("option_values", (list!["vartabstop", "tabstop"],))?;
        Ok(Self::parse(values[0].bytes()).unwrap_or_else(|| Self::every(values[1].size())))
    }

    /// The column that a tab at `column` reaches. Columns count from 0.
    pub fn stop_after(&self, column: usize) -> usize {
        let last = self.listed.last().copied().unwrap_or(0);
        let listed = self.listed.iter().copied().find(|&stop| stop > column);
        listed.unwrap_or_else(|| column + self.gap - (column - last) % self.gap)
    }

    /// The column after `text`, when that starts at `column`.
    pub fn advance(&mut self, host: &mut Host, mut column: usize, text: &[u8]) -> Result<usize> {
        if text.iter().fold(true, |all, byte| all & (b' '..=b'~').contains(byte)) {
            return Ok(column + text.len());
        }
        for (start, end, c) in text.char_indices() {
            column = match c {
                '\t' => self.stop_after(column),
                ' '..='~' => column + 1,
                _ => column + self.width(host, &text[start..end])?,
            };
        }
        Ok(column)
    }

    /// It is measured after a letter, where a combining character takes no room.
    fn width(&mut self, host: &mut Host, character: &[u8]) -> Result<usize> {
        if !self.widths.contains_key(character) {
            let with_letter = host.call("strdisplaywidth", ([b"x", character].concat().as_slice(),))?.size();
            self.widths.insert(character.to_vec(), with_letter.saturating_sub(1));
        }
        Ok(self.widths[character])
    }

    /// What fills `columns`: as many tabs as fit and then spaces, or with `expand` spaces alone.
    pub fn blanks(&self, columns: Range<usize>, expand: bool) -> Vec<u8> {
        let (mut blanks, mut column) = (Vec::new(), columns.start);
        while !expand && self.stop_after(column) <= columns.end {
            blanks.push(b'\t');
            column = self.stop_after(column);
        }
        blanks.resize(blanks.len() + columns.end.saturating_sub(column), b' ');
        blanks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_gap_repeats() {
        let ruler = Ruler::parse(b"2,3").unwrap();
        assert_eq!([0, 2, 4, 5, 9].map(|column| ruler.stop_after(column)), [2, 5, 5, 8, 11]);
        assert_eq!(ruler.blanks(1..9, false), b"\t\t\t ");
        assert!(Ruler::parse(b"2,0").is_none() && Ruler::parse(b"").is_none());
    }
}
