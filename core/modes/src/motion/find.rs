//! `f`, `F`, `t` and `T`.

use tenon_text::{Str, chars};

use super::{Direction, next_col};

#[derive(Clone, Debug, Default)]
pub struct CharSearch {
    /// A character, with any composing characters that must go with it.
    pub target: Str,
    pub direction: Direction,
    /// Stop just before the target.
    pub until: bool,
}

impl CharSearch {
    pub fn of(ed: &mut tenon_editor::Editor) -> &mut CharSearch {
        ed.state()
    }
}

impl CharSearch {
    /// The column reached from `col`. `skip_adjacent` lets a repeated `t` move on.
    pub fn find(&self, line: &[u8], mut col: usize, count: usize, mut skip_adjacent: bool) -> Option<usize> {
        let step = |col, direction: Direction| match direction {
            Direction::Forward => Some(next_col(line, col)).filter(|&next| next < line.len()),
            Direction::Backward => (col > 0).then(|| chars::previous_cluster(line, col)),
        };
        let mut left = count;
        while left > 0 {
            col = step(col, self.direction)?;
            if !std::mem::take(&mut skip_adjacent) && line[col..].starts_with(&self.target) {
                left -= 1;
            }
        }
        Some(match (self.until, self.direction) {
            (false, _) => col,
            (true, Direction::Forward) => chars::previous_cluster(line, col),
            // Just after the target as it was typed, which is still its own character when that has further marks.
            (true, Direction::Backward) => chars::cluster_start(line, col + self.target.len()),
        })
    }
}
