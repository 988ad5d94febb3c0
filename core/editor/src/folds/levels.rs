//! Builds folds from what each line says about its level.

use super::tree::{Fold, Tree};
use std::ops::RangeInclusive;

/// Folds nest no deeper, whatever a line asks for.
pub const MAX_DEPTH: usize = 20;

/// The values of 'foldexpr'; the other methods speak in the same terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Is(u8),
    /// The lower of the levels around it.
    Undefined,
    Same,
    /// This many folds start here.
    Add(u8),
    /// This many folds end here.
    Subtract(u8),
    /// A fold of this level starts here.
    Start(u8),
    /// A fold of this level ends here, if one is open.
    Close(u8),
    /// An end marker: the line has this level, and that fold ends with it.
    End(u8),
}

impl Level {
    pub fn of(depth: usize) -> u8 {
        depth.min(MAX_DEPTH) as u8
    }

    pub fn parse(value: &[u8]) -> Level {
        let number = |digits| Level::of(crate::value::parse_number(digits).0.max(0) as usize);
        match value {
            [b'-', ..] => Level::Undefined,
            [b'=', ..] => Level::Same,
            [b'a', digits @ ..] => Level::Add(number(digits)),
            [b's', digits @ ..] => Level::Subtract(number(digits)),
            [b'>', digits @ ..] => Level::Start(number(digits)),
            [b'<', digits @ ..] => Level::Close(number(digits)),
            digits => Level::Is(number(digits)),
        }
    }
}

/// What one line says: most say one thing, but a line can hold several markers.
pub type Levels = smallvec::SmallVec<[Level; 4]>;

/// The level of the last of `lines`, as far as they tell it.
pub fn of_last(lines: &[Level]) -> Option<usize> {
    let lines = &lines[lines.iter().rposition(|level| matches!(level, Level::Is(_) | Level::Start(_))).unwrap_or(0)..];
    if *lines.last()? == Level::Undefined {
        return None;
    }
    let mut tree = Tree::EMPTY;
    rebuild(&mut tree, 1..=lines.len(), lines.len(), |line| Levels::from_slice(&lines[line - 1..line]));
    Some(tree.around(lines.len()).count())
}

#[derive(Default)]
struct Builder {
    /// By depth. The last fold in each of the first `depth` rows is open.
    rows: Vec<Vec<Fold>>,
    depth: usize,
    last_defined: usize,
}

impl Builder {
    fn close_to(&mut self, depth: usize, last: usize) {
        while self.depth > depth {
            self.depth -= 1;
            let row = &mut self.rows[self.depth];
            match row.last_mut() {
                Some(fold) if fold.first <= last => fold.last = last,
                _ => _ = row.pop(),
            }
        }
    }

    fn open_to(&mut self, depth: usize, line: usize) {
        while self.depth < depth.min(MAX_DEPTH) {
            self.rows.resize(self.rows.len().max(self.depth + 1), Vec::new());
            self.rows[self.depth].push(Fold::new(line, line));
            self.depth += 1;
        }
    }

    fn add_line(&mut self, line: usize, levels: &[Level]) {
        let mut after = None;
        for &level in levels {
            let depth = after.take().unwrap_or(self.depth);
            match level {
                Level::Undefined => continue,
                Level::Same => {}
                Level::Is(wanted) | Level::End(wanted) => {
                    self.close_to(wanted.into(), self.last_defined);
                    self.open_to(wanted.into(), line);
                    after = matches!(level, Level::End(_)).then_some(usize::from(wanted).saturating_sub(1));
                }
                Level::Start(wanted) => {
                    // Undefined lines before it leave the nested folds that it ends, but stay in a fold of level 1.
                    self.close_to(usize::from(wanted).saturating_sub(1).max(1), self.last_defined);
                    self.close_to(usize::from(wanted).saturating_sub(1), line - 1);
                    self.open_to(wanted.into(), line);
                }
                Level::Add(more) => {
                    self.close_to(depth, line - 1);
                    self.open_to(depth + usize::from(more), line);
                }
                Level::Close(level) => after = Some(depth.min(usize::from(level).saturating_sub(1))),
                Level::Subtract(fewer) => after = Some(depth.saturating_sub(fewer.into())),
            }
            self.last_defined = line;
        }
        if let Some(depth) = after {
            self.close_to(depth, line);
        }
    }
}

/// Whether the folds that are open after a line are just those around it, so that building can start or stop there.
fn is_plain(levels: &[Level]) -> bool {
    matches!(levels, [Level::Is(_) | Level::Same | Level::Start(_) | Level::Add(_)])
}

/// Builds the folds anew around the `stale` ones of `count` lines, and returns the lines that it went through.
pub fn rebuild(
    tree: &mut Tree,
    stale: RangeInclusive<usize>,
    count: usize,
    levels_of: impl Fn(usize) -> Levels,
) -> RangeInclusive<usize> {
    let start = (1..*stale.start()).rfind(|&line| is_plain(&levels_of(line))).unwrap_or(0);
    let rows: Vec<Vec<Fold>> = tree.around(start).map(|fold| vec![Fold::new(fold.first, start)]).collect();
    let mut builder = Builder { depth: rows.len(), rows, last_defined: start };
    // From a line that is as deep as it was, all that follows is as it was.
    let end = (start + 1..=count).find(|&line| {
        let levels = levels_of(line);
        builder.add_line(line, &levels);
        line > *stale.end() && is_plain(&levels) && tree.around(line).count() == builder.depth
    });
    match end {
        Some(end) => {
            let open = builder.rows.iter_mut().filter_map(|row| row.last_mut());
            open.zip(tree.around(end)).for_each(|(fold, old)| fold.last = old.last);
        }
        None => builder.close_to(0, builder.last_defined),
    }
    let lines = start..=end.unwrap_or(usize::MAX);
    tree.replace(lines.clone(), builder.rows);
    lines
}

#[cfg(test)]
mod tests {
    use super::super::tree::Replaced;
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    fn line() -> impl Strategy<Value = Levels> {
        let says = ["0", "1", "2", "3", "-1", "=", "=", "a1", "s1", ">1", ">2", "<1", "<2"]
            .map(|text| Level::parse(text.as_bytes()));
        let markers = [Level::Add(1), Level::Subtract(1), Level::Start(2), Level::End(1), Level::End(2)];
        prop_oneof![
            5 => prop::sample::select(says.to_vec()).prop_map(|level| Levels::from_slice(&[level])),
            1 => prop::collection::vec(prop::sample::select(markers.to_vec()), 1..3).prop_map(Levels::from_vec),
        ]
    }

    fn built(lines: &[Levels]) -> Tree {
        let mut tree = Tree::EMPTY;
        rebuild(&mut tree, 1..=lines.len(), lines.len(), |line| lines[line - 1].clone());
        tree
    }

    proptest! {
        #![proptest_config(Config { cases: 500, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

        #[test]
        fn rebuilding_around_an_edit_equals_building_all(
            mut lines in prop::collection::vec(line(), 5..40),
            edits in prop::collection::vec((0..40usize, 0..3usize, prop::collection::vec(line(), 0..3)), 1..6),
        ) {
            let mut tree = built(&lines);
            for (place, old, new) in edits {
                let index = place % (lines.len() + 1);
                let replaced = Replaced { start: index + 1, old: old.min(lines.len() - index), new: new.len() };
                lines.splice(index..index + replaced.old, new);
                tree.adjust(replaced);
                rebuild(&mut tree, index.max(1)..=replaced.start + replaced.new, lines.len(), |line| lines[line - 1].clone());
                prop_assert_eq!(&tree, &built(&lines));
            }
        }
    }
}
