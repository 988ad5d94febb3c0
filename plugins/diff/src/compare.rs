//! The differences between two sequences.

use crate::options::Options;
use imara_diff::{Algorithm, Diff, IndentHeuristic, IndentLevel, InternedInput, Interner, NoSliderHeuristic, Token};
use std::hash::Hash;
use std::ops::Range;
use tenon_sdk::BString;

const TAB_WIDTH: u8 = 8;

/// What was replaced, and by what, as indexes from 0.
pub type Hunk = [Range<usize>; 2];

fn intern<T: Eq + Hash>(old: impl Iterator<Item = T>, new: impl Iterator<Item = T>) -> InternedInput<T> {
    let mut input = InternedInput { before: Vec::new(), after: Vec::new(), interner: Interner::new(old.size_hint().0) };
    input.update_before(old);
    input.update_after(new);
    input
}

fn hunks(diff: &Diff) -> impl Iterator<Item = Hunk> {
    diff.hunks().map(|hunk| [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize))
}

/// All tokens are numbers below `count`.
pub fn tokens(old: &[Token], new: &[Token], count: u32) -> Vec<Hunk> {
    let mut diff = Diff::default();
    diff.compute_with(Algorithm::Myers, old, new, count);
    diff.postprocess_with(old, new, NoSliderHeuristic);
    hunks(&diff).collect()
}

pub fn lines(old: &[BString], new: &[BString], options: &Options) -> Vec<Hunk> {
    let normalized = (!options.is_exact())
        .then(|| [old, new].map(|text| Vec::from_iter(text.iter().map(|line| &line[..]).map(options.normalizer()))));
    let [before, after] = normalized.as_ref().map_or([old, new], |[old, new]| [old, new]);
    let input = intern(before.iter(), after.iter());
    let mut diff = match options.value("algorithm") {
        Some("patience") => tenon_alignment::patience::compute(&input),
        Some("minimal") => Diff::compute(Algorithm::MyersMinimal, &input),
        Some("histogram") => Diff::compute(Algorithm::Histogram, &input),
        _ => Diff::compute(Algorithm::Myers, &input),
    };
    if options.has("indent-heuristic") {
        let indent = |token| IndentLevel::for_ascii_line(input.interner[token].iter().copied(), TAB_WIDTH);
        diff.postprocess_with_heuristic(&input, IndentHeuristic::new(indent));
    } else {
        diff.postprocess_no_heuristic(&input);
    }
    let is_blank = |[removed, added]: &Hunk| {
        old[removed.clone()].iter().chain(&new[added.clone()]).all(|line| line.trim_ascii().is_empty())
    };
    let ignores_blank = options.has("iblank");
    hunks(&diff).filter(|hunk| !(ignores_blank && is_blank(hunk))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(words: &str) -> Vec<BString> {
        words.split('|').map(BString::from).collect()
    }

    #[test]
    fn the_flags_say_what_is_equal() {
        let (old, new) = (text("A  b||c"), text("a b |c"));
        assert_eq!(lines(&old, &new, &Options::parse("")), [[0..2, 0..1]]);
        assert!(lines(&old, &new, &Options::parse("icase,iwhite,iblank")).is_empty());
    }

    #[test]
    fn patience_holds_on_to_the_unique_lines() {
        let (old, new) = (text("x|x|x|once"), text("once|x|x|x"));
        assert_eq!(lines(&old, &new, &Options::parse("")), [[0..0, 0..1], [3..4, 4..4]]);
        assert_eq!(lines(&old, &new, &Options::parse("algorithm:patience")), [[0..3, 0..0], [4..4, 1..4]]);
    }
}
