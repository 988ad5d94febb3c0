//! What `.` repeats, and keeping that and the last search safe from functions and autocommands.

use crate::keys::Key;
use crate::mode::Kind;
use crate::search::LastSearch;
use crate::{Editor, Func, Str, Value};

/// The size of a selection, to be laid out again from the cursor.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub kind: Kind,
    pub lines: usize,
    /// Its width; the column of its end when it is characters over several lines; or `Pos::MAX_COL` after `$`.
    pub columns: usize,
}

#[derive(Clone, Default)]
pub struct LastChange {
    pub register: Option<char>,
    pub count: Option<usize>,
    /// The command, and then any text that was typed.
    pub keys: Vec<Key>,
    pub selection: Option<Extent>,
    /// The function behind a `Named::Callback` among the keys.
    pub callback: Option<Func>,
}

/// The state that a running function or autocommand found, taken when it first changed any of it.
struct Preserved {
    depth: u32,
    change: LastChange,
    pattern: Str,
    search: LastSearch,
    flags: [Value; 2],
}

const SEARCH_FLAGS: [&str; 2] = ["searchforward", "hlsearch"];

#[derive(Default)]
pub struct Repeat {
    last: LastChange,
    before_last: LastChange,
    depth: u32,
    preserved: Vec<Preserved>,
}

impl Editor {
    pub fn last_change(&self) -> &LastChange {
        &self.typeahead.repeat.last
    }

    pub fn last_change_mut(&mut self) -> &mut LastChange {
        self.preserve_for_caller();
        &mut self.typeahead.repeat.last
    }

    pub fn begin_change(&mut self, change: LastChange) {
        self.typeahead.repeat.before_last = std::mem::replace(self.last_change_mut(), change);
    }

    /// Has `.` repeat the change before the last.
    pub fn forget_last_change(&mut self) {
        *self.last_change_mut() = self.typeahead.repeat.before_last.clone();
    }

    /// Runs a user's function or autocommand, whose changes and searches `.` and `n` do not repeat afterwards.
    #[inline]
    pub fn keeping_repeats<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.typeahead.repeat.depth += 1;
        let result = action(self);
        self.typeahead.repeat.depth -= 1;
        if !self.typeahead.repeat.preserved.is_empty() {
            self.restore_repeats();
        }
        result
    }

    /// To be called before the last change or search is altered.
    pub fn preserve_for_caller(&mut self) {
        let depth = self.typeahead.repeat.depth;
        if depth > self.typeahead.repeat.preserved.last().map_or(0, |preserved| preserved.depth) {
            let (change, pattern, search) =
                (self.typeahead.repeat.last.clone(), self.search.pattern.clone(), self.search.last.clone());
            let flags = SEARCH_FLAGS.map(|name| self.vvar(name));
            self.typeahead.repeat.preserved.push(Preserved { depth, change, pattern, search, flags });
        }
    }

    fn restore_repeats(&mut self) {
        let depth = self.typeahead.repeat.depth;
        let Some(preserved) = self.typeahead.repeat.preserved.pop_if(|preserved| preserved.depth > depth) else {
            return;
        };
        let searches = (
            std::mem::replace(&mut self.search.pattern, preserved.pattern),
            std::mem::replace(&mut self.search.last, preserved.search),
        );
        let flags = [0, 1].map(|index| self.set_vvar(SEARCH_FLAGS[index], preserved.flags[index].clone()));
        self.typeahead.repeat.last = preserved.change;
        // As in Vim, a search lasts until the outermost function ends.
        if depth > 0 {
            self.preserve_for_caller();
            (self.search.pattern, self.search.last) = searches;
            SEARCH_FLAGS.into_iter().zip(flags).for_each(|(name, value)| _ = self.set_vvar(name, value));
        }
    }

    /// Keeps the search as it is now even when the running function ends, as `:let @/ = ...` does.
    pub fn keep_search(&mut self) {
        let forward = self.vvar(SEARCH_FLAGS[0]);
        for preserved in &mut self.typeahead.repeat.preserved {
            (preserved.pattern, preserved.search) = (self.search.pattern.clone(), self.search.last.clone());
            preserved.flags[0] = forward.clone();
        }
    }
}
