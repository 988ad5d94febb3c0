//! The differences between two sequences.

use crate::options::Options;
use imara_diff::{Algorithm, Diff, IndentHeuristic, IndentLevel, InternedInput, Interner};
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

pub fn tokens<T: Eq + Hash>(old: impl Iterator<Item = T>, new: impl Iterator<Item = T>) -> Vec<Hunk> {
    let input = intern(old, new);
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_no_heuristic(&input);
    hunks(&diff).collect()
}

pub fn lines(old: &[BString], new: &[BString], options: &Options) -> Vec<Hunk> {
    let normalize = options.normalizer();
    let input = intern(old.iter().map(|line| normalize(line)), new.iter().map(|line| normalize(line)));
    let mut diff = Diff::compute(options.algorithm(), &input);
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

/// How many bytes two lines have in common, in order.
fn likeness(one: &[u8], other: &[u8]) -> usize {
    one.len() - tokens(one.iter(), other.iter()).iter().map(|[removed, _]| removed.len()).sum::<usize>()
}

/// `linematch`: splits a hunk so that the lines most like each other stand side by side.
pub fn align(old: &[BString], new: &[BString], [removed, added]: Hunk) -> Vec<Hunk> {
    let (old, new) = (&old[removed.clone()], &new[added.clone()]);
    // The best score for what is left from each pair of lines on.
    let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
    for (row, column) in (0..old.len()).rev().flat_map(|row| (0..new.len()).rev().map(move |column| (row, column))) {
        let paired = likeness(&old[row], &new[column]) + best[row + 1][column + 1];
        best[row][column] = paired.max(best[row + 1][column]).max(best[row][column + 1]);
    }
    let (mut row, mut column, mut last_step) = (0, 0, (0, 0));
    let mut hunks: Vec<Hunk> = Vec::new();
    while row < old.len() || column < new.len() {
        let step = match (row < old.len(), column < new.len()) {
            (true, true) if best[row][column] == likeness(&old[row], &new[column]) + best[row + 1][column + 1] => {
                (1, 1)
            }
            (true, true) if best[row][column] == best[row + 1][column] => (1, 0),
            (true, false) => (1, 0),
            _ => (0, 1),
        };
        let (old_line, new_line) = (removed.start + row, added.start + column);
        match hunks.last_mut().filter(|_| step == last_step) {
            Some([before, after]) => (before.end, after.end) = (old_line + step.0, new_line + step.1),
            None => hunks.push([old_line..old_line + step.0, new_line..new_line + step.1]),
        }
        (row, column, last_step) = (row + step.0, column + step.1, step);
    }
    hunks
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
    fn like_lines_are_paired() {
        assert_eq!(align(&text("zzz|hello"), &text("hello!"), [0..2, 0..1]), [[0..1, 0..0], [1..2, 0..1]]);
    }
}
