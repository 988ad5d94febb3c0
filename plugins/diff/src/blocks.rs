//! The differences between any number of texts.

use crate::compare::Hunk;
use crate::options::Options;
use std::ops::Range;
use tenon_alignment::linematch;
use tenon_sdk::{BString, Result};

/// Compares two texts.
pub type Differ<'a> = dyn FnMut(&[BString], &[BString]) -> Result<Vec<Hunk>> + 'a;

/// For each text, the lines that differ, as indexes from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block(pub Vec<Range<usize>>);

impl Block {
    /// The rows that it takes on the screen.
    pub fn height(&self) -> usize {
        self.0.iter().map(Range::len).max().unwrap_or(0)
    }
}

fn match_lines(texts: &[&[BString]], block: Block, options: &Options) -> Vec<Block> {
    let normalize = options.normalizer();
    let line = |side: usize, index: usize| normalize(&texts[side][index]);
    linematch::split(block.0, options.number("linematch").unwrap_or(0), line).into_iter().map(Block).collect()
}

/// `anchors` has, for each text, the sorted indexes of the lines that must line up.
pub fn compute(
    texts: &[Vec<BString>],
    anchors: &[Vec<usize>],
    options: &Options,
    differ: &mut Differ<'_>,
) -> Result<Vec<Block>> {
    let sections = anchors.iter().map(Vec::len).min().unwrap_or(0);
    let edge = |side: usize, index: usize| match index {
        0 => 0,
        _ if index > sections => texts[side].len(),
        _ => anchors[side][index - 1].min(texts[side].len()),
    };
    let mut blocks = Vec::new();
    for section in 0..=sections {
        let parts: Vec<_> =
            (0..texts.len()).map(|side| &texts[side][edge(side, section)..edge(side, section + 1)]).collect();
        for Block(ranges) in between(&parts, differ)?.into_iter().flat_map(|block| match_lines(&parts, block, options))
        {
            let moved = ranges
                .iter()
                .enumerate()
                .map(|(side, range)| range.start + edge(side, section)..range.end + edge(side, section));
            blocks.push(Block(moved.collect()));
        }
    }
    Ok(blocks)
}

/// Compares each text with the first, and joins the hunks that touch there.
fn between(texts: &[&[BString]], differ: &mut Differ<'_>) -> Result<Vec<Block>> {
    let Some((base, others)) = texts.split_first() else { return Ok(Vec::new()) };
    let all = others.iter().map(|other| differ(base, other)).collect::<Result<Vec<_>>>()?;
    if let [hunks] = &all[..] {
        return Ok(hunks.iter().map(|hunk| Block(hunk.to_vec())).collect());
    }
    let mut spans: Vec<_> = all.iter().flatten().map(|[removed, _]| removed.clone()).collect();
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, kept| (next.start <= kept.end).then(|| kept.end = kept.end.max(next.end)).is_some());
    let block = |span: Range<usize>| {
        let in_other = |hunks: &Vec<Hunk>| {
            let shifted = |line: usize, passed: usize| {
                hunks[..passed].last().map_or(line, |[removed, added]| line - removed.end + added.end)
            };
            let (before, within) = (
                hunks.partition_point(|hunk| hunk[0].start < span.start),
                hunks.partition_point(|hunk| hunk[0].start <= span.end),
            );
            shifted(span.start, before)..shifted(span.end, within)
        };
        Block([span.clone()].into_iter().chain(all.iter().map(in_other)).collect())
    };
    Ok(spans.into_iter().map(block).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_texts_share_their_blocks() {
        let texts = ["a b c d", "a B c d e", "a c d"].map(|text| text.split(' ').map(BString::from).collect());
        let options = Options::default();
        let blocks =
            compute(&texts, &[], &options, &mut |old, new| Ok(crate::compare::lines(old, new, &options))).unwrap();
        assert_eq!(blocks, [Block(vec![1..2, 1..2, 1..1]), Block(vec![4..4, 4..5, 3..3])]);
    }
}
