//! Folds. Each window keeps a tree of them, and from it the flat list of closed ones that the rest of the editor reads.

mod levels;
mod methods;
pub mod tree;

pub use tree::Fold;

use self::levels::Levels;
use self::methods::Source;
use crate::buffers::{Cause, Changed};
use crate::options::opt;
use crate::{BufferId, Editor, Result, States, Str, Value, Window, WindowId};
use bstr::ByteSlice;
use tenon_text::{Change, chars};

#[derive(Clone, Default)]
pub struct Folds {
    pub tree: Vec<Fold>,
    buffer: BufferId,
    /// What `levels` were computed by.
    source: Source,
    /// For each line, under a method that computes folds.
    levels: Vec<Levels>,
    /// The first and last of the lines whose levels are out of date.
    stale: Option<(usize, usize)>,
    /// The 'foldlevel' that folds with no state of their own follow.
    foldlevel: usize,
    /// The line that 'foldexpr' is running for, which may ask about folds itself.
    updating: Option<usize>,
}

impl Folds {
    fn follow(&mut self, change: &Change) {
        let (start, old, new) = (change.start.line, change.old_lines(), change.new_lines());
        if old != new {
            tree::adjust(&mut self.tree, start, old, new);
        }
        if start + old <= self.levels.len() + 1 {
            self.levels.splice(start - 1..start - 1 + old, std::iter::repeat_n(Levels::new(), new));
        }
        let (first, last) = self.stale.unwrap_or((start, start));
        self.stale = Some((first.min(start - 1).max(1), (last + new.saturating_sub(old)).max(start + new)));
    }

    fn collect_closed(&self, folds: &[Fold], depth: usize, least_lines: usize, closed: &mut Vec<(usize, usize)>) {
        for fold in folds {
            if !fold.is_closed(depth, self.foldlevel) {
                self.collect_closed(&fold.nested, depth + 1, least_lines, closed);
            } else if fold.last - fold.first >= least_lines {
                closed.push((fold.first, fold.last));
            }
        }
    }
}

impl Window {
    /// As of the last [`Editor::update_folds`].
    pub fn folds(&self) -> &[Fold] {
        self.states.get::<Folds>().filter(|folds| folds.buffer == self.buffer).map_or(&[], |folds| &folds.tree)
    }

    pub(crate) fn refresh_closed_folds(&mut self) {
        self.closed_folds.clear();
        if let Some(folds) = self.states.get::<Folds>().filter(|_| self.options.flag(opt::foldenable)) {
            folds.collect_closed(&folds.tree, 1, self.options.size(opt::foldminlines), &mut self.closed_folds);
        }
    }

    /// Changes the folds or their states.
    pub fn change_folds<T>(&mut self, change: impl FnOnce(&mut Vec<Fold>) -> T) -> T {
        let (buffer, foldlevel) = (self.buffer, self.options.size(opt::foldlevel));
        let folds = self.state::<Folds>();
        if folds.buffer != buffer {
            *folds = Folds { buffer, foldlevel, ..Folds::default() };
        }
        let result = change(&mut folds.tree);
        self.refresh_closed_folds();
        result
    }

    /// Opens just enough folds to show `line`.
    pub fn reveal(&mut self, line: usize) {
        if self.closed_fold(line).is_some() {
            self.change_folds(|folds| {
                for depth in 1..=tree::around(folds, line).count() {
                    tree::locate(folds, line, depth)
                        .into_iter()
                        .for_each(|(folds, index)| folds[index].closed = Some(false));
                }
            });
        }
    }
}

/// Keeps the folds of every window on their lines. It is a [`crate::buffers::ChangeListener`].
pub fn follow_change(ed: &mut Editor, changed: &Changed) {
    let is_load = changed.cause == Cause::Load;
    let follow = |states: &mut States| match states.get::<Folds>() {
        Some(_) if is_load => drop(states.remove::<Folds>()),
        Some(_) => states.get_mut::<Folds>().follow(&changed.change),
        None => {}
    };
    ed.buffer_mut(changed.buffer).into_iter().for_each(|buffer| follow(&mut buffer.states));
    for window in ed.windows.iter_mut().filter(|window| window.buffer == changed.buffer) {
        follow(&mut window.states);
        if changed.change.added_lines() != 0 || is_load {
            window.refresh_closed_folds();
        }
    }
}

impl Editor {
    /// Brings the folds of the current window up to date with its text and options. Cheap when it has none.
    #[inline]
    pub fn update_folds(&mut self) {
        let window = self.win();
        let is_manual = matches!(window.options.get(opt::foldmethod).map(|setting| &setting.value), Some(Value::String(method)) if *method == "manual");
        if !is_manual || window.states.get::<Folds>().is_some() {
            self.recompute_folds();
        }
    }

    /// Before `window` shows `buffer`: its folds wait with the buffer that it leaves, and it takes those that wait there.
    pub(crate) fn swap_folds(&mut self, window: WindowId, buffer: BufferId) -> Result<()> {
        if let Some(left) = self.window_mut(window)?.states.remove::<Folds>()
            && let Ok(old) = self.buffer_mut(left.buffer)
        {
            *old.state() = left;
        }
        if let Some(waiting) = self.buffer_mut(buffer)?.states.remove::<Folds>() {
            *self.window_mut(window)?.state() = waiting;
        }
        Ok(())
    }

    /// [`Editor::update_folds`] for any window.
    pub fn update_folds_in(&mut self, window: WindowId) {
        if self.window(window).is_ok() {
            let current = std::mem::replace(&mut self.current_window, window);
            self.update_folds();
            self.current_window = current;
        }
    }

    /// Makes the next update compute every level anew.
    pub fn forget_fold_levels(&mut self) {
        self.win_mut().state::<Folds>().levels.clear();
    }

    fn recompute_folds(&mut self) {
        let (source, count) = (Source::of(self), self.buf().line_count());
        let (buffer, foldlevel) = (self.buf().id, self.size(opt::foldlevel));
        let folds = self.win_mut().state::<Folds>();
        if folds.updating.is_some() {
            return;
        }
        if !source.is_computed() && folds.source.is_computed() && folds.buffer == buffer && folds.stale.take().is_some()
        {
            // Manual folds start out as those of the method before, which must first catch up with the text.
            let previous = folds.source.clone();
            folds.levels = vec![Levels::new(); count];
            self.compute_levels(&previous, 1, count);
        }
        let folds = self.win_mut().state::<Folds>();
        let is_new = folds.buffer != buffer || folds.source != source;
        if folds.buffer != buffer || is_new && source.is_computed() {
            *folds = Folds { buffer, foldlevel, ..Folds::default() };
        }
        let level_changed = std::mem::replace(&mut folds.foldlevel, foldlevel) != foldlevel;
        if level_changed {
            tree::visit(&mut folds.tree, 1, &mut |fold, _| fold.closed = None);
        }
        if is_new || folds.levels.len() != count {
            (folds.levels, folds.stale) =
                (vec![Levels::new(); if source.is_computed() { count } else { 0 }], Some((1, count)));
        }
        folds.source = source.clone();
        let stale = folds.stale.take().filter(|_| source.is_computed());
        if let Some((first, last)) = stale {
            self.compute_levels(&source, first.min(count), last.min(count));
        }
        if is_new || level_changed || stale.is_some() {
            self.win_mut().refresh_closed_folds();
        }
    }

    /// Lines after `last` may depend on those before, so it goes on for as long as their levels turn out different.
    fn compute_levels(&mut self, source: &Source, first: usize, last: usize) {
        for line in first..=self.win_mut().state::<Folds>().levels.len() {
            self.win_mut().state::<Folds>().updating = Some(line);
            let level = source.levels(self, line);
            let Some(known) = self.win_mut().state::<Folds>().levels.get_mut(line - 1) else { break };
            if std::mem::replace(known, level) == *known && line >= last {
                break;
            }
        }
        let folds = self.win_mut().state::<Folds>();
        let old = std::mem::replace(&mut folds.tree, levels::build(&folds.levels));
        tree::inherit_states(&mut folds.tree, &old);
        folds.updating = None;
    }

    /// How many folds are around a line. While 'foldexpr' runs, that is known only of the lines above its own.
    pub fn fold_level(&mut self, line: usize) -> Option<usize> {
        self.update_folds();
        match self.win().states.get::<Folds>().and_then(|folds| Some((folds.updating?, &folds.levels))) {
            Some((current, levels)) => levels::of_last(levels.get(..line).filter(|_| line < current)?),
            None => Some(tree::around(self.win().folds(), line).count()),
        }
    }

    /// Follows the options that only decide which folds count as closed.
    pub fn refresh_folds(&mut self) {
        self.update_folds();
        self.win_mut().refresh_closed_folds();
    }

    /// Reveals the cursor, if 'foldopen' has `reason` and the command was typed.
    pub fn open_fold_for(&mut self, reason: &str) {
        if matches!(self.mode, crate::mode::Mode::OperatorPending(_)) {
            return;
        }
        let wanted = |ed: &Editor| ed.option_has(opt::foldopen, reason) || ed.option_has(opt::foldopen, "all");
        if !self.win().closed_folds.is_empty() && self.typeahead.last_typed && wanted(self) {
            let line = self.cursor().line;
            self.win_mut().reveal(line);
        }
    }

    /// With `all` in 'foldclose', the folds that the cursor has left close; with `all` in 'foldopen', its own open.
    pub fn follow_cursor_with_folds(&mut self) {
        if self.win().folds().is_empty() {
            return;
        }
        let line = self.cursor().line;
        if self.option_has(opt::foldclose, "all") {
            self.win_mut().change_folds(|folds| {
                tree::visit(folds, 1, &mut |fold, _| {
                    if !fold.lines().contains(&line) {
                        fold.closed.take_if(|closed| !*closed);
                    }
                })
            });
        }
        if self.option_has(opt::foldopen, "all") {
            self.win_mut().reveal(line);
        }
    }

    /// What stands for the closed fold from `first` to `last` in the current window.
    pub fn fold_text(&mut self, first: usize, last: usize) -> Result<Str> {
        let depth = tree::around(self.win().folds(), first).position(|fold| fold.last == last).unwrap_or(0) + 1;
        for (name, value) in [("foldstart", first), ("foldend", last), ("foldlevel", depth)] {
            self.set_vvar(name, value);
        }
        self.set_vvar("folddashes", "-".repeat(depth));
        match self.string(opt::foldtext).as_bytes() {
            b"" => Ok(format!("+--{:3} lines folded ", last + 1 - first).into()),
            b"foldtext()" => Ok(self.default_fold_text(first, last, depth)),
            _ => self.with_text_lock(|ed| ed.eval_option(opt::foldtext))?.to_str(),
        }
    }

    /// `foldtext()`: the first line with text, without fold markers and the comment around them.
    pub fn default_fold_text(&self, first: usize, last: usize, depth: usize) -> Str {
        let has_text = |line: &Str| !matches!(line.trim_ascii(), b"" | b"/*" | b"//");
        let line = self.buf().text().lines(first..last + 1).find(has_text).unwrap_or_default();
        let mut text = chars::skip_blanks(&line).to_vec();
        if self.buf().line(first).trim_ascii() == b"/*" && text.starts_with(b"*") {
            text.remove(0);
        } else if text.starts_with(b"//") || text.starts_with(b"/*") {
            text.drain(..2);
        }
        let (comment, markers) = (self.string(opt::commentstring), self.string(opt::foldmarker));
        for marker in markers.split_str(",").filter(|marker| !marker.is_empty()) {
            while let Some(at) = text.find(marker) {
                let digits = text[at + marker.len()..].iter().take_while(|byte| byte.is_ascii_digit()).count();
                text.drain(at..at + marker.len() + digits);
            }
        }
        for part in comment.split_str("%s").map(<[u8]>::trim_ascii).filter(|part| !part.is_empty()) {
            text = text.replacen(part, "", 1);
        }
        let count = last + 1 - first;
        let head = format!("+-{}{count:3} line{}: ", "-".repeat(depth), if count == 1 { "" } else { "s" });
        Str::concat(&[head.as_bytes(), chars::skip_blanks(&text)])
    }
}
