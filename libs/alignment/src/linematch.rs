//! `linematch`: splits a block so that the lines most like each other stand side by side.

use imara_diff::{Algorithm, Diff, Token};
use std::collections::HashMap;
use std::ops::Range;

/// For each text, the indexes of the lines that differ.
pub type Block = Vec<Range<usize>>;

/// A block that would take more steps than this stays whole.
const MOST_WORK: usize = 2_000_000;

/// A bit for each text that gives a line to a row.
type Row = usize;

/// How many bytes two lines have in common, in order.
fn likeness(one: &[u8], other: &[u8]) -> usize {
    let [one, other] = [one, other].map(|line| line.iter().map(|&byte| Token(byte.into())).collect::<Vec<_>>());
    let mut diff = Diff::default();
    diff.compute_with(Algorithm::MyersMinimal, &one, &other, 1 << u8::BITS);
    one.len() - diff.count_removals() as usize
}

/// A block of more than `most_lines` stays whole. `line` gives the line of a text at an index, as it is compared.
pub fn split<L: AsRef<[u8]>>(block: Block, most_lines: usize, line: impl Fn(usize, usize) -> L) -> Vec<Block> {
    let lengths: Vec<usize> = block.iter().map(|range| range.len()).collect();
    let work = lengths.iter().fold(1_usize << lengths.len(), |work, length| work.saturating_mul(length + 1));
    let is_small = lengths.iter().sum::<usize>() <= most_lines && work <= MOST_WORK;
    if !is_small || lengths.iter().filter(|&&length| length > 0).count() < 2 {
        return vec![block];
    }
    let lines: Vec<Vec<L>> =
        block.iter().enumerate().map(|(side, range)| range.clone().map(|index| line(side, index)).collect()).collect();
    let mut ends: Vec<usize> = block.iter().map(|range| range.start).collect();
    let as_block = |rows: &[Row]| {
        let take = |(side, end): (usize, &mut usize)| {
            let start = *end;
            *end += rows.len() * (rows[0] >> side & 1);
            start..*end
        };
        ends.iter_mut().enumerate().map(take).collect()
    };
    best_rows(&lines).chunk_by(|one, other| one == other).map(as_block).collect()
}

/// A state is the number of lines passed in each text, written as the digits of one number.
fn best_rows(lines: &[Vec<impl AsRef<[u8]>>]) -> Vec<Row> {
    let (mut strides, mut states) = (Vec::new(), 1);
    for text in lines {
        strides.push(states);
        states *= text.len() + 1;
    }
    let sides = |row: Row| (0..lines.len()).filter(move |side| row >> side & 1 == 1);
    let passed = |state: usize, side: usize| state / strides[side] % (lines[side].len() + 1);
    let after = |state: usize, row: Row| state + sides(row).map(|side| strides[side]).sum::<usize>();
    // Of equally good rows, the fullest is taken.
    let mut rows: Vec<Row> = (1..1 << lines.len()).collect();
    rows.sort_by_key(|row| row.count_zeros());
    let (mut known, mut best) = (HashMap::new(), vec![(0, 0); states]);
    for state in (0..states - 1).rev() {
        for &row in rows.iter().filter(|&&row| sides(row).all(|side| passed(state, side) < lines[side].len())) {
            let pairs =
                sides(row).flat_map(|one| sides(row).filter(move |&other| other > one).map(move |other| (one, other)));
            let score = |(one, other): (usize, usize)| {
                let (own, theirs) = (passed(state, one), passed(state, other));
                *known
                    .entry((one, own, other, theirs))
                    .or_insert_with(|| likeness(lines[one][own].as_ref(), lines[other][theirs].as_ref()))
            };
            let total = pairs.map(score).sum::<usize>() + best[after(state, row)].0;
            if best[state].1 == 0 || total > best[state].0 {
                best[state] = (total, row);
            }
        }
    }
    let path =
        std::iter::successors(Some(0), |&state| Some(after(state, best[state].1)).filter(|&next| next < states - 1));
    path.map(|state| best[state].1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blocks(texts: &[&str]) -> Vec<Block> {
        let texts: Vec<Vec<&str>> = texts.iter().map(|text| text.split('|').collect()).collect();
        split(texts.iter().map(|text| 0..text.len()).collect(), 9, |side, index| texts[side][index])
    }

    #[test]
    fn like_lines_stand_side_by_side() {
        assert_eq!(blocks(&["zzz|hello", "hello!"]), [[0..1, 0..0], [1..2, 0..1]]);
        let three = [[0..1, 0..0, 0..1], [1..2, 0..1, 1..2], [2..2, 1..2, 2..2]];
        assert_eq!(blocks(&["zzz|hello", "hello!|qq", "zz|hallo"]), three);
    }
}
