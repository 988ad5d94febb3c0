//! Letting the terminal move rows that it already shows, which takes a few bytes where repainting takes thousands.

use std::io::{self, Write};
use std::ops::Range;
use tenon_draw::{Grid, Row};

/// Moving fewer changed rows than this is not worth the search.
const LEAST_ROWS: usize = 4;

pub struct Scroll {
    pub region: Range<usize>,
    /// How many rows the text moves up; down when negative.
    by: isize,
}

/// A false match does no harm, since moved rows are still compared cell by cell.
fn fingerprints(grid: &Grid) -> Vec<u64> {
    (0..grid.rows).filter_map(|row| grid.row(row)).map(Row::fingerprint).collect()
}

impl Scroll {
    /// The scroll that brings the most `changed` rows to their new place.
    pub fn find(old: &Grid, new: &Grid, changed: &[bool]) -> Option<Scroll> {
        if changed.iter().filter(|&&is_changed| is_changed).count() < LEAST_ROWS {
            return None;
        }
        let (before, after) = (fingerprints(old), fingerprints(new));
        let (mut best, mut most_saved) = (None, LEAST_ROWS - 1);
        for by in (1..new.rows.cast_signed()).flat_map(|distance| [distance, -distance]) {
            let (mut start, mut saved) = (0, 0);
            for row in 0..new.rows {
                if row.checked_add_signed(by).and_then(|source| before.get(source)) != Some(&after[row]) {
                    (start, saved) = (row + 1, 0);
                    continue;
                }
                saved += usize::from(changed[row]);
                if saved > most_saved {
                    let region = start.saturating_add_signed(by.min(0))..(row + 1).saturating_add_signed(by.max(0));
                    (best, most_saved) = (Some(Scroll { region, by }), saved);
                }
            }
        }
        best
    }

    /// The old row that now stands at `row` of the region; `None` where the terminal put in an empty one.
    pub fn source_of(&self, row: usize) -> Option<usize> {
        row.checked_add_signed(self.by).filter(|source| self.region.contains(source))
    }

    /// Sets the scrolling region, deletes or inserts lines at its top, and gives the whole screen back.
    pub fn send(&self, bytes: &mut Vec<u8>) -> io::Result<()> {
        let (top, bottom, action) = (self.region.start + 1, self.region.end, if self.by > 0 { 'M' } else { 'L' });
        write!(bytes, "\x1b[0m\x1b[{top};{bottom}r\x1b[{top}H\x1b[{}{action}\x1b[r", self.by.abs())
    }
}
