//! `linematch`: splits a block so that the lines most like each other stand side by side.

use crate::blocks::Block;
use crate::compare;
use crate::options::Options;
use std::collections::HashMap;
use tenon_sdk::BString;

/// A block that would take more steps than this stays whole.
const MOST_WORK: usize = 2_000_000;

/// A bit for each text that gives a line to a row.
type Row = usize;

/// How many bytes two lines have in common, in order.
fn likeness(one: &[u8], other: &[u8]) -> usize {
    one.len() - compare::tokens(one.iter(), other.iter()).iter().map(|[removed, _]| removed.len()).sum::<usize>()
}

pub fn split(texts: &[&[BString]], block: Block, options: &Options) -> Vec<Block> {
    let lengths: Vec<usize> = block.0.iter().map(|range| range.len()).collect();
    let work = lengths.iter().fold(1_usize << lengths.len(), |work, length| work.saturating_mul(length + 1));
    let is_small = lengths.iter().sum::<usize>() <= options.number("linematch").unwrap_or(0) && work <= MOST_WORK;
    if !is_small || lengths.iter().filter(|&&length| length > 0).count() < 2 {
        return vec![block];
    }
    let normalize = options.normalizer();
    let lines: Vec<Vec<BString>> = texts
        .iter()
        .zip(&block.0)
        .map(|(text, range)| text[range.clone()].iter().map(|line| normalize(line)).collect())
        .collect();
    let mut ends: Vec<usize> = block.0.iter().map(|range| range.start).collect();
    let as_block = |rows: &[Row]| {
        let take = |(side, end): (usize, &mut usize)| {
            let start = *end;
            *end += rows.len() * (rows[0] >> side & 1);
            start..*end
        };
        Block(ends.iter_mut().enumerate().map(take).collect())
    };
    best_rows(&lines).chunk_by(|one, other| one == other).map(as_block).collect()
}

/// A state is the number of lines passed in each text, written as the digits of one number.
fn best_rows(lines: &[Vec<BString>]) -> Vec<Row> {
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
                    .or_insert_with(|| likeness(&lines[one][own], &lines[other][theirs]))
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
        let texts: Vec<Vec<BString>> = texts.iter().map(|text| text.split('|').map(BString::from).collect()).collect();
        let whole = Block(texts.iter().map(|text| 0..text.len()).collect());
        split(&texts.iter().map(Vec::as_slice).collect::<Vec<_>>(), whole, &Options::parse("linematch:9"))
    }

    #[test]
    fn like_lines_stand_side_by_side() {
        assert_eq!(blocks(&["zzz|hello", "hello!"]), [Block(vec![0..1, 0..0]), Block(vec![1..2, 0..1])]);
        let three = [Block(vec![0..1, 0..0, 0..1]), Block(vec![1..2, 0..1, 1..2]), Block(vec![2..2, 1..2, 2..2])];
        assert_eq!(blocks(&["zzz|hello", "hello!|qq", "zz|hallo"]), three);
    }
}
