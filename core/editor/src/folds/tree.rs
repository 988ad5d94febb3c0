//! Nested folds, whatever method made them.

use std::ops::{Range, RangeInclusive};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first: usize,
    pub last: usize,
    /// `None` leaves it to 'foldlevel'.
    pub closed: Option<bool>,
}

impl Fold {
    pub fn new(first: usize, last: usize) -> Fold {
        Fold { first, last, closed: None }
    }

    pub fn lines(&self) -> RangeInclusive<usize> {
        self.first..=self.last
    }

    /// `depth` is 1 for an outermost fold.
    pub fn is_closed(&self, depth: usize, foldlevel: usize) -> bool {
        self.closed.unwrap_or(depth > foldlevel)
    }
}

/// One list for each depth, in order. Flat lists are quick to search, and to move when lines come or go.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    /// None is empty.
    rows: Vec<Vec<Fold>>,
}

/// Those of a row that have a line in common with `lines`.
fn touching(row: &[Fold], lines: &RangeInclusive<usize>) -> Range<usize> {
    let start = row.partition_point(|fold| fold.last < *lines.start());
    start..start + row[start..].partition_point(|fold| fold.first <= *lines.end())
}

fn holding(row: &[Fold], line: usize) -> Option<&Fold> {
    row.get(row.partition_point(|fold| fold.last < line)).filter(|fold| fold.first <= line)
}

/// A new fold is open in one that was opened by hand, and else like the one before it there.
fn state_of_new(parent: Option<&Fold>, before: Option<&Fold>) -> Option<bool> {
    let inherited = parent.and_then(|parent| parent.closed);
    match before.filter(|before| parent.is_none_or(|parent| parent.first <= before.first)) {
        Some(before) if inherited != Some(false) => before.closed,
        _ => inherited,
    }
}

/// The replacement of `old` lines from `start` on by `new` lines.
#[derive(Clone, Copy)]
pub struct Replaced {
    pub start: usize,
    pub old: usize,
    pub new: usize,
}

impl Replaced {
    /// Moves the first and last lines of some items that are in order, and drops those whose lines are gone.
    pub fn adjust<T>(
        self,
        items: &mut Vec<T>,
        ends: impl Fn(&mut T) -> (&mut usize, &mut usize),
        last_of: impl Fn(&T) -> usize,
    ) {
        let Replaced { start, old, new } = self;
        let (old_end, new_end) = (start + old, start + new);
        let first_touched = items.partition_point(|item| last_of(item) < start);
        let (mut index, mut kept) = (first_touched, first_touched);
        while let Some((first, last)) = items.get_mut(index).map(&ends).filter(|(first, _)| **first < old_end) {
            *first = new_end.min(*first);
            // Lines that are split off the last one stay in the fold.
            *last = if *last >= old_end || *last + 1 == old_end && new > old {
                *last + new - old
            } else {
                (new_end - 1).min(*last)
            };
            if first <= last {
                items.swap(kept, index);
                kept += 1;
            }
            index += 1;
        }
        let distance = new.wrapping_sub(old);
        for (first, last) in items[index..].iter_mut().map(&ends) {
            (*first, *last) = (first.wrapping_add(distance), last.wrapping_add(distance));
        }
        items.drain(kept..index);
    }
}

impl Tree {
    pub const EMPTY: Tree = Tree { rows: Vec::new() };

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The depth of the most nested fold.
    pub fn deepest(&self) -> usize {
        self.rows.len()
    }

    /// The folds of one depth, from 1.
    pub fn row(&self, depth: usize) -> &[Fold] {
        self.rows.get(depth.wrapping_sub(1)).map_or(&[], Vec::as_slice)
    }

    /// The folds of one depth that have a line in common with `lines`.
    pub fn touching(&self, depth: usize, lines: RangeInclusive<usize>) -> &[Fold] {
        &self.row(depth)[touching(self.row(depth), &lines)]
    }

    /// The folds that hold `line`, outermost first.
    pub fn around(&self, line: usize) -> impl Iterator<Item = &Fold> {
        self.rows.iter().map_while(move |row| holding(row, line))
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut Fold> {
        self.rows.iter_mut().flatten()
    }

    /// Opens or closes the folds of these depths that have a line in common with `lines`.
    pub fn set_closed(&mut self, lines: RangeInclusive<usize>, depths: RangeInclusive<usize>, closed: bool) {
        for row in self.rows.iter_mut().take(*depths.end()).skip(depths.start().saturating_sub(1)) {
            let folds = touching(row, &lines);
            row[folds].iter_mut().for_each(|fold| fold.closed = Some(closed));
        }
    }

    /// The outermost closed folds that touch `lines` and have more than `least_lines`, in order.
    pub fn collect_closed(
        &self,
        lines: RangeInclusive<usize>,
        foldlevel: usize,
        least_lines: usize,
    ) -> Vec<(usize, usize)> {
        let (mut closed, mut open) = (Vec::new(), vec![(*lines.start(), *lines.end())]);
        for (depth, row) in (1..).zip(&self.rows) {
            let mut parents = std::mem::take(&mut open).into_iter().peekable();
            for fold in &row[touching(row, &lines)] {
                while parents.next_if(|parent| parent.1 < fold.first).is_some() {}
                match parents.peek() {
                    None => break,
                    Some(parent) if parent.0 > fold.last => {}
                    _ if !fold.is_closed(depth, foldlevel) => open.push((fold.first, fold.last)),
                    _ if fold.last - fold.first >= least_lines => closed.push((fold.first, fold.last)),
                    _ => {}
                }
            }
        }
        closed.sort();
        closed
    }

    fn trim(&mut self) {
        self.rows.truncate(self.rows.iter().take_while(|row| !row.is_empty()).count());
    }

    /// Takes out the folds of `depth` and below that touch `lines`.
    fn take(&mut self, depth: usize, lines: RangeInclusive<usize>) -> Tree {
        let rows = self.rows.iter_mut().skip(depth - 1).map(|row| row.drain(touching(row, &lines)).collect());
        let mut taken = Tree { rows: rows.collect() };
        taken.trim();
        self.trim();
        taken
    }

    /// Adds folds whose outermost get `depth`, where there are none of that depth.
    fn put(&mut self, depth: usize, folds: Tree) {
        self.rows.resize(self.rows.len().max(depth - 1 + folds.rows.len()), Vec::new());
        for (row, new) in self.rows[depth - 1..].iter_mut().zip(folds.rows) {
            let index = row.partition_point(|fold| fold.first < new[0].first);
            row.splice(index..index, new);
        }
        self.trim();
    }

    /// Adds a closed fold. It grows to hold the folds that it overlaps.
    pub fn insert(&mut self, first: usize, last: usize) {
        let depth = 1 + self.around(first).take_while(|parent| last <= parent.last).count();
        let overlapping = self.touching(depth, first..=last);
        let first = overlapping.first().map_or(first, |fold| fold.first.min(first));
        let last = overlapping.last().map_or(last, |fold| fold.last.max(last));
        let mut new = self.take(depth, first..=last);
        new.rows.insert(0, vec![Fold { first, last, closed: Some(true) }]);
        self.put(depth, new);
    }

    /// Removes the fold of `depth` that has these lines, and perhaps those in it. Returns them, each before those in it.
    pub fn remove(&mut self, depth: usize, lines: RangeInclusive<usize>, nested_too: bool) -> Vec<Fold> {
        let mut removed = self.take(depth, lines);
        if !nested_too && !removed.is_empty() {
            self.put(depth, Tree { rows: removed.rows.split_off(1) });
        }
        let mut folds = removed.rows.concat();
        folds.sort_by_key(|fold| fold.first);
        folds
    }

    pub fn adjust(&mut self, replaced: Replaced) {
        for row in &mut self.rows {
            replaced.adjust(row, |fold| (&mut fold.first, &mut fold.last), |fold| fold.last);
        }
        self.trim();
    }

    /// Takes out the folds that lie wholly within `lines`.
    pub fn take_within(&mut self, lines: RangeInclusive<usize>) -> Vec<Tree> {
        let mut taken = Vec::new();
        for depth in 1..=self.deepest() {
            let folds = self.touching(depth, lines.clone()).iter();
            let within = folds.filter(|fold| lines.contains(&fold.first) && lines.contains(&fold.last));
            if let Some((first, last)) = within.map(|fold| (fold.first, fold.last)).reduce(|all, next| (all.0, next.1))
            {
                taken.push(self.take(depth, first..=last));
            }
        }
        taken
    }

    /// Puts back folds from [`Tree::take_within`], `distance` lines from where they were.
    pub fn put_moved(&mut self, mut folds: Tree, distance: isize) {
        for fold in folds.all_mut() {
            (fold.first, fold.last) =
                (fold.first.saturating_add_signed(distance), fold.last.saturating_add_signed(distance));
        }
        if let Some(first) = folds.row(1).first() {
            self.put(self.around(first.first).count() + 1, folds);
        }
    }

    /// Puts `rows` in the place of the folds that touch `lines`. Each takes the state of the old one in its place.
    pub(super) fn replace(&mut self, lines: RangeInclusive<usize>, mut rows: Vec<Vec<Fold>>) {
        let deepest = self.rows.len().max(rows.len());
        self.rows.resize(deepest, Vec::new());
        rows.resize(deepest, Vec::new());
        for (depth, mut new) in rows.into_iter().enumerate() {
            let (above, rest) = self.rows.split_at_mut(depth);
            let (parents, row) = (above.last().map_or(&[][..], Vec::as_slice), &mut rest[0]);
            let old = touching(row, &lines);
            let has_more = new.len() > old.len() && !(row.is_empty() && parents.is_empty());
            if has_more || row[old.clone()].iter().any(|fold| fold.closed.is_some()) {
                let (mut before, old) = (row[..old.start].last().cloned(), &row[old.clone()]);
                for fold in &mut new {
                    fold.closed = match holding(old, fold.first).or_else(|| holding(old, fold.last)) {
                        Some(old) => old.closed,
                        None => state_of_new(holding(parents, fold.first), before.as_ref()),
                    };
                    before = Some(*fold);
                }
            }
            row.splice(old, new);
        }
        self.trim();
    }
}
