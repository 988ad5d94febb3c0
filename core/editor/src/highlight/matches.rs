//! What `matchadd()` and `:match` highlight in a window.

use super::GroupId;
use crate::owner::Slot;
use crate::{Editor, WindowId};
use std::rc::Rc;
use tenon_pattern::Pattern;
use tenon_text::Str;

#[derive(Clone)]
pub enum MatchTarget {
    Pattern {
        source: Str,
        compiled: Rc<Pattern>,
    },
    /// Line, column from 1 and length in bytes. Column 0 stands for the whole line.
    Positions(Vec<(usize, usize, usize)>),
}

#[derive(Clone)]
pub struct Match {
    pub id: i64,
    pub group: GroupId,
    /// 'hlsearch' has priority 0.
    pub priority: i64,
    pub target: MatchTarget,
    pub conceal: Option<Str>,
}

/// Window state: its matches, lowest priority first.
#[derive(Default)]
pub struct Matches(pub Vec<Match>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct MatchSlot(WindowId, i64);

impl Slot for MatchSlot {
    type State = Option<Match>;

    fn read(&self, ed: &Editor) -> Option<Match> {
        ed.window_matches(self.0).iter().find(|found| found.id == self.1).cloned()
    }

    fn write(&self, ed: &mut Editor, new: Option<Match>) {
        let Ok(window) = ed.window_mut(self.0) else { return };
        let matches = &mut window.states.get_mut::<Matches>().0;
        matches.retain(|old| old.id != self.1);
        if let Some(new) = new {
            matches.insert(matches.partition_point(|old| old.priority <= new.priority), new);
        }
    }

    fn describe(&self) -> String {
        format!("match {}", self.1)
    }
}

impl Editor {
    pub fn window_matches(&self, window: WindowId) -> &[Match] {
        self.window(window).ok().and_then(|window| window.states.get::<Matches>()).map_or(&[], |matches| &matches.0)
    }

    pub fn add_match(&mut self, window: WindowId, new: Match) {
        self.register(MatchSlot(window, new.id), Some(new));
    }

    pub fn delete_match(&mut self, window: WindowId, id: i64) {
        MatchSlot(window, id).write(self, None);
        self.release(MatchSlot(window, id));
    }
}
