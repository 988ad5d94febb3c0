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
        let stretch = Vec::from_iter((0..texts.len()).map(|side| edge(side, section)..edge(side, section + 1)));
        blocks.extend(within(texts, &stretch, options, differ)?);
    }
    Ok(blocks)
}

/// The blocks of a `stretch` of each text.
fn within(
    texts: &[Vec<BString>],
    stretch: &[Range<usize>],
    options: &Options,
    differ: &mut Differ<'_>,
) -> Result<Vec<Block>> {
    let parts = Vec::from_iter(texts.iter().zip(stretch).map(|(text, lines)| &text[lines.clone()]));
    let moved = |Block(ranges): Block| {
        Block(ranges.iter().zip(stretch).map(|(own, part)| own.start + part.start..own.end + part.start).collect())
    };
    Ok(between(&parts, differ)?.into_iter().flat_map(|block| match_lines(&parts, block, options)).map(moved).collect())
}

/// Some lines of one text, and how many stand in their place now.
pub struct Edit {
    pub side: usize,
    pub replaced: Range<usize>,
    pub count: usize,
}

/// Brings `blocks` up to date by comparing only the lines around an edit.
pub fn mend(
    blocks: &mut Vec<Block>,
    texts: &[Vec<BString>],
    Edit { side, replaced, count }: Edit,
    options: &Options,
    differ: &mut Differ<'_>,
) -> Result<()> {
    const MARGIN: usize = 20;
    let growth = count.cast_signed() - replaced.len().cast_signed();
    let old_length = texts[side].len().saturating_add_signed(-growth);
    let (mut start, mut end) = (replaced.start.saturating_sub(MARGIN), old_length.min(replaced.end + MARGIN));
    let first = blocks.partition_point(|block| block.0[side].end < start);
    let after = blocks.partition_point(|block| block.0[side].start <= end);
    if first < after {
        (start, end) = (start.min(blocks[first].0[side].start), end.max(blocks[after - 1].0[side].end));
    }
    // Between blocks the texts go in step.
    let beside = |line: usize, passed: usize, other: usize| {
        blocks[..passed].last().map_or(line, |block| line - block.0[side].end + block.0[other].end)
    };
    let mut stretch =
        Vec::from_iter((0..texts.len()).map(|other| beside(start, first, other)..beside(end, after, other)));
    stretch[side].end = end.saturating_add_signed(growth);
    for Block(ranges) in &mut blocks[after..] {
        ranges[side] = ranges[side].start.saturating_add_signed(growth)..ranges[side].end.saturating_add_signed(growth);
    }
    blocks.splice(first..after, within(texts, &stretch, options, differ)?);
    Ok(())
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
    fn mending_after_each_edit_gives_what_a_whole_comparison_does() {
        let (options, mut blocks) = (Options::default(), Vec::new());
        let mut differ = |old: &[BString], new: &[BString]| Ok(crate::compare::lines(old, new, &options));
        let mut texts = [(); 2].map(|()| Vec::from_iter((0..300).map(|number| BString::from(format!("{number}")))));
        for step in 0..120 {
            let (side, count) = (step % 2, step % 5 / 2);
            let start = step * 67 % (texts[side].len() + 1);
            let replaced = start..texts[side].len().min(start + step % 3);
            texts[side].splice(replaced.clone(), (0..count).map(|line| format!("new {step} {line}").into()));
            mend(&mut blocks, &texts, Edit { side, replaced, count }, &options, &mut differ).unwrap();
            assert_eq!(blocks, compute(&texts, &[], &options, &mut differ).unwrap(), "step {step}");
        }
    }

    #[test]
    fn three_texts_share_their_blocks() {
        let texts = ["a b c d", "a B c d e", "a c d"].map(|text| text.split(' ').map(BString::from).collect());
        let options = Options::default();
        let blocks =
            compute(&texts, &[], &options, &mut |old, new| Ok(crate::compare::lines(old, new, &options))).unwrap();
        assert_eq!(blocks, [Block(vec![1..2, 1..2, 1..1]), Block(vec![4..4, 4..5, 3..3])]);
    }
}
