//! Nested folds, whatever method made them.

use std::ops::RangeInclusive;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first: usize,
    pub last: usize,
    /// `None` leaves it to 'foldlevel'.
    pub closed: Option<bool>,
    /// In order, and apart from each other.
    pub nested: Vec<Fold>,
}

impl Fold {
    pub fn new(first: usize, last: usize) -> Fold {
        Fold { first, last, closed: None, nested: Vec::new() }
    }

    pub fn lines(&self) -> RangeInclusive<usize> {
        self.first..=self.last
    }

    /// `depth` is 1 for an outermost fold.
    pub fn is_closed(&self, depth: usize, foldlevel: usize) -> bool {
        self.closed.unwrap_or(depth > foldlevel)
    }
}

fn index_holding(folds: &[Fold], line: usize) -> Option<usize> {
    let index = folds.partition_point(|fold| fold.last < line);
    folds.get(index).filter(|fold| fold.first <= line).map(|_| index)
}

/// The folds that hold `line`, outermost first.
pub fn around(mut folds: &[Fold], line: usize) -> impl Iterator<Item = &Fold> {
    std::iter::from_fn(move || {
        let fold = &folds[index_holding(folds, line)?];
        folds = &fold.nested;
        Some(fold)
    })
}

/// The list that holds the fold of `depth` around `line`, and its index there.
pub fn locate(mut folds: &mut Vec<Fold>, line: usize, depth: usize) -> Option<(&mut Vec<Fold>, usize)> {
    for _ in 1..depth {
        let index = index_holding(folds, line)?;
        folds = &mut folds[index].nested;
    }
    let index = index_holding(folds, line).filter(|_| depth > 0)?;
    Some((folds, index))
}

/// Visits every fold with its depth, each before those in it.
pub fn visit(folds: &mut [Fold], depth: usize, action: &mut impl FnMut(&mut Fold, usize)) {
    for fold in folds {
        action(fold, depth);
        visit(&mut fold.nested, depth + 1, action);
    }
}

/// Adds a closed fold. It grows to hold the folds that it overlaps.
pub fn insert(folds: &mut Vec<Fold>, first: usize, last: usize) {
    let overlapping = folds.partition_point(|fold| fold.last < first)..folds.partition_point(|fold| fold.first <= last);
    if let [parent] = &mut folds[overlapping.clone()]
        && parent.first <= first
        && last <= parent.last
    {
        return insert(&mut parent.nested, first, last);
    }
    let nested: Vec<Fold> = folds.drain(overlapping.clone()).collect();
    let first = nested.first().map_or(first, |fold| fold.first.min(first));
    let last = nested.last().map_or(last, |fold| fold.last.max(last));
    folds.insert(overlapping.start, Fold { first, last, closed: Some(true), nested });
}

/// Follows the replacement of `old` lines from `start` on by `new` lines.
pub fn adjust(folds: &mut Vec<Fold>, start: usize, old: usize, new: usize) {
    let (old_end, new_end) = (start + old, start + new);
    folds.retain_mut(|fold| {
        if fold.last < start {
            return true;
        }
        fold.first = if fold.first >= old_end { fold.first + new - old } else { fold.first.min(new_end) };
        // Lines that are split off the last one stay in the fold.
        fold.last = if fold.last >= old_end || fold.last + 1 == old_end && new > old {
            fold.last + new - old
        } else {
            fold.last.min(new_end - 1)
        };
        adjust(&mut fold.nested, start, old, new);
        fold.first <= fold.last
    });
}

/// Takes out the folds that lie wholly within `lines`.
pub fn take_within(folds: &mut Vec<Fold>, lines: &RangeInclusive<usize>) -> Vec<Fold> {
    let mut taken: Vec<Fold> =
        folds.extract_if(.., |fold| lines.contains(&fold.first) && lines.contains(&fold.last)).collect();
    folds.iter_mut().for_each(|fold| taken.extend(take_within(&mut fold.nested, lines)));
    taken
}

/// Puts back a fold from [`take_within`], `distance` lines from where it was.
pub fn put_moved(folds: &mut Vec<Fold>, fold: Fold, distance: isize) {
    let mut moved = [fold];
    visit(&mut moved, 1, &mut |fold, _| {
        (fold.first, fold.last) =
            (fold.first.saturating_add_signed(distance), fold.last.saturating_add_signed(distance))
    });
    let [fold] = moved;
    let mut siblings = folds;
    while let Some(index) = index_holding(siblings, fold.first) {
        siblings = &mut siblings[index].nested;
    }
    siblings.insert(siblings.partition_point(|sibling| sibling.first < fold.first), fold);
}

/// Gives each fold the state of the old one in its place.
pub fn inherit_states(folds: &mut [Fold], old: &[Fold]) {
    for fold in folds {
        if let Some(index) = index_holding(old, fold.first).or_else(|| index_holding(old, fold.last)) {
            fold.closed = old[index].closed;
            inherit_states(&mut fold.nested, &old[index].nested);
        }
    }
}
