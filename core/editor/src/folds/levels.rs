//! Builds folds from what each line says about its level.

use super::tree::Fold;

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
pub fn of_last(lines: &[Levels]) -> Option<usize> {
    let is_absolute = |levels: &Levels| matches!(levels[..], [Level::Is(_) | Level::Start(_)]);
    let lines = &lines[lines.iter().rposition(is_absolute).unwrap_or(0)..];
    let is_known = !matches!(lines.last()?[..], [] | [Level::Undefined]);
    is_known.then(|| super::tree::around(&build(lines), lines.len()).count())
}

#[derive(Default)]
struct Builder {
    done: Vec<Fold>,
    open: Vec<Fold>,
}

impl Builder {
    fn close_to(&mut self, depth: usize, last: usize) {
        while self.open.len() > depth
            && let Some(fold) = self.open.pop()
        {
            let siblings = self.open.last_mut().map_or(&mut self.done, |parent| &mut parent.nested);
            siblings.extend((fold.first <= last).then_some(Fold { last, ..fold }));
        }
    }

    fn open_to(&mut self, depth: usize, line: usize) {
        self.open.resize(depth.min(MAX_DEPTH).max(self.open.len()), Fold::new(line, line));
    }
}

pub fn build(lines: &[Levels]) -> Vec<Fold> {
    let mut builder = Builder::default();
    let mut last_defined = 0;
    for (line, levels) in (1..).zip(lines) {
        let mut after = None;
        for &level in levels {
            let depth = after.take().unwrap_or(builder.open.len());
            match level {
                Level::Undefined => continue,
                Level::Same => {}
                Level::Is(wanted) | Level::End(wanted) => {
                    builder.close_to(wanted.into(), last_defined);
                    builder.open_to(wanted.into(), line);
                    after = matches!(level, Level::End(_)).then_some(usize::from(wanted).saturating_sub(1));
                }
                Level::Start(wanted) => {
                    // Undefined lines before it leave the nested folds that it ends, but stay in a fold of level 1.
                    builder.close_to(usize::from(wanted).saturating_sub(1).max(1), last_defined);
                    builder.close_to(usize::from(wanted).saturating_sub(1), line - 1);
                    builder.open_to(wanted.into(), line);
                }
                Level::Add(more) => {
                    builder.close_to(depth, line - 1);
                    builder.open_to(depth + usize::from(more), line);
                }
                Level::Close(level) => after = Some(depth.min(usize::from(level).saturating_sub(1))),
                Level::Subtract(fewer) => after = Some(depth.saturating_sub(fewer.into())),
            }
            last_defined = line;
        }
        if let Some(depth) = after {
            builder.close_to(depth, line);
        }
    }
    builder.close_to(0, last_defined);
    builder.done
}
