//! The patience algorithm: lines that occur once in each text are matched first, and then what lies between them.

use imara_diff::{Algorithm, Diff, InternedInput, Token};
use std::collections::HashMap;
use std::ops::Range;

/// The index of a line in the old text and in the new.
type Pair = (usize, usize);

pub fn compute<T>(input: &InternedInput<T>) -> Diff {
    let (old, new) = (&input.before[..], &input.after[..]);
    // imara-diff takes no ready matches. When only those lines are equal, it can find nothing else.
    let before: Vec<Token> = (0..old.len() as u32).map(Token).collect();
    let mut after: Vec<Token> = (old.len()..old.len() + new.len()).map(|label| Token(label as u32)).collect();
    let mut waiting = vec![(0..old.len(), 0..new.len())];
    while let Some((mut left, mut right)) = waiting.pop() {
        let anchors = longest_ascent(&unique_pairs(old, new, &left, &right));
        if anchors.is_empty() {
            common_lines(&old[left.clone()], &new[right.clone()])
                .for_each(|(own, other)| after[right.start + other] = before[left.start + own]);
            continue;
        }
        for (mut own, mut other) in anchors.into_iter().chain([(left.end, right.end)]) {
            let next = (own + 1, other + 1);
            if own < left.end {
                after[other] = before[own];
                while own > left.start && other > right.start && old[own - 1] == new[other - 1] {
                    (own, other) = (own - 1, other - 1);
                    after[other] = before[own];
                }
            }
            while left.start < own && right.start < other && old[left.start] == new[right.start] {
                after[right.start] = before[left.start];
                (left.start, right.start) = (left.start + 1, right.start + 1);
            }
            waiting.extend((left.start < own && right.start < other).then_some((left.start..own, right.start..other)));
            (left.start, right.start) = next;
        }
    }
    let mut diff = Diff::default();
    diff.compute_with(Algorithm::MyersMinimal, &before, &after, (old.len() + new.len()) as u32);
    diff
}

/// In the order of the old text.
fn unique_pairs(old: &[Token], new: &[Token], left: &Range<usize>, right: &Range<usize>) -> Vec<Pair> {
    let places = |text: &[Token], range: &Range<usize>| {
        let mut places: HashMap<u32, Option<usize>> = HashMap::new();
        for index in range.clone() {
            places.entry(text[index].0).and_modify(|place| *place = None).or_insert(Some(index));
        }
        places
    };
    let (own, other) = (places(old, left), places(new, right));
    left.clone().filter_map(|index| own[&old[index].0].zip(*other.get(&old[index].0)?)).collect()
}

/// The most pairs that are in order in the new text too.
fn longest_ascent(pairs: &[Pair]) -> Vec<Pair> {
    let (mut tops, mut previous): (Vec<usize>, Vec<Option<usize>>) = Default::default();
    for (index, pair) in pairs.iter().enumerate() {
        let pile = tops.partition_point(|&top| pairs[top].1 < pair.1);
        previous.push(pile.checked_sub(1).map(|left| tops[left]));
        match tops.get_mut(pile) {
            Some(top) => *top = index,
            None => tops.push(index),
        }
    }
    let mut chain: Vec<Pair> =
        std::iter::successors(tops.last().copied(), |&index| previous[index]).map(|index| pairs[index]).collect();
    chain.reverse();
    chain
}

fn common_lines(old: &[Token], new: &[Token]) -> impl Iterator<Item = Pair> + use<> {
    let (mut diff, count) = (Diff::default(), old.iter().chain(new).map(|token| token.0 + 1).max().unwrap_or(0));
    diff.compute_with(Algorithm::Myers, old, new, count);
    let kept: Vec<usize> = (0..old.len()).filter(|&index| !diff.is_removed(index as u32)).collect();
    kept.into_iter().zip((0..new.len()).filter(move |&index| !diff.is_added(index as u32)))
}
