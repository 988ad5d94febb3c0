//! Folds. Each window keeps a tree of them, and from it the flat list of closed ones that the rest of the editor reads.

mod levels;
mod methods;
mod tree;

pub use tree::{Fold, Tree};

use self::levels::Level;
use self::methods::Source;
use self::tree::Replaced;
use crate::buffers::{Cause, Changed};
use crate::options::opt;
use crate::{BufferId, Editor, Result, States, Str, Value, Window, WindowId};
use bstr::ByteSlice;
use std::ops::RangeInclusive;
use tenon_text::chars;

pub const ALL_LINES: RangeInclusive<usize> = 0..=usize::MAX;

#[derive(Clone, Default)]
pub struct Folds {
    tree: Tree,
    buffer: BufferId,
    /// What the tree was built by.
    source: Source,
    /// How many lines the edits that it has followed leave. Any other number means that all must be built anew.
    line_count: usize,
    /// For each line, under a method that asks a script or a plugin.
    answers: Vec<Level>,
    /// The first and last of the lines whose levels are out of date.
    stale: Option<(usize, usize)>,
    /// The first and last of the lines where a fold may be too short for 'foldminlines', and yet take enough rows.
    unmeasured: Option<(usize, usize)>,
    /// The 'foldlevel' that folds with no state of their own follow.
    foldlevel: usize,
    /// The line that 'foldexpr' is running for, which may ask about folds itself.
    updating: Option<usize>,
}

impl Folds {
    fn follow(&mut self, replaced @ Replaced { start, old, new }: Replaced) {
        if old != new {
            self.tree.adjust(replaced);
            if self.source.asks() && start + old <= self.answers.len() + 1 {
                self.answers.splice(start - 1..start - 1 + old, std::iter::repeat_n(Level::Undefined, new));
            }
        }
        self.line_count = if start + old <= self.line_count + 1 { self.line_count + new - old } else { 0 };
        let (first, last) = self.stale.unwrap_or((start, start));
        self.stale = Some((first.min(start - 1).max(1), last.saturating_add(new.saturating_sub(old)).max(start + new)));
    }
}

impl Window {
    /// As of the last [`Editor::update_folds`].
    pub fn folds(&self) -> &Tree {
        static NONE: Tree = Tree::EMPTY;
        self.states.get::<Folds>().filter(|folds| folds.buffer == self.buffer).map_or(&NONE, |folds| &folds.tree)
    }

    pub(crate) fn refresh_closed_folds(&mut self) {
        self.refresh_closed_folds_at(ALL_LINES);
    }

    /// After a change to folds that all touch `lines`.
    fn refresh_closed_folds_at(&mut self, lines: RangeInclusive<usize>) {
        let Some(folds) = self.states.get::<Folds>().filter(|_| self.options.flag(opt::foldenable)) else {
            return self.closed_folds.clear();
        };
        let known = &mut self.closed_folds;
        let widened = |(first, last): (usize, usize), spans: &[(usize, usize)]| {
            (spans.first().map_or(first, |span| span.0.min(first)), spans.last().map_or(last, |span| span.1.max(last)))
        };
        let touching =
            |(first, last)| known.partition_point(|span| span.1 < first)..known.partition_point(|span| span.0 <= last);
        let ends = widened(lines.clone().into_inner(), &known[touching(lines.into_inner())]);
        let closed = folds.tree.collect_closed(ends.0..=ends.1, folds.foldlevel, self.options.size(opt::foldminlines));
        let outdated = touching(widened(ends, &closed));
        known.splice(outdated, closed);
        let unmeasured = &mut self.state::<Folds>().unmeasured;
        *unmeasured = Some(widened(ends, unmeasured.as_slice()));
    }

    /// Opens or closes folds that touch `lines`.
    pub fn change_folds<T>(&mut self, lines: RangeInclusive<usize>, change: impl FnOnce(&mut Tree) -> T) -> T {
        let (buffer, foldlevel) = (self.buffer, self.options.size(opt::foldlevel));
        let folds = self.state::<Folds>();
        let is_new = folds.buffer != buffer;
        if is_new {
            *folds = Folds { buffer, foldlevel, ..Folds::default() };
        }
        let result = change(&mut folds.tree);
        self.refresh_closed_folds_at(if is_new { ALL_LINES } else { lines });
        result
    }

    /// Adds or removes folds that touch `lines`. A method that computes folds will look at those lines again.
    pub fn reshape_folds<T>(&mut self, lines: RangeInclusive<usize>, change: impl FnOnce(&mut Tree) -> T) -> T {
        let result = self.change_folds(lines.clone(), change);
        let (folds, (first, last)) = (self.state::<Folds>(), lines.into_inner());
        let stale = folds.stale.unwrap_or((first, last));
        folds.stale = Some((stale.0.min(first).max(1), stale.1.max(last)));
        result
    }

    /// Opens just enough folds to show `line`. All those around it then count as opened by hand.
    pub fn reveal(&mut self, line: usize) {
        if self.options.flag(opt::foldenable) && self.folds().around(line).any(|fold| fold.closed != Some(false)) {
            self.change_folds(line..=line, |folds| folds.set_closed(line..=line, 1..=usize::MAX, false));
        }
    }
}

/// Keeps the folds of every window on their lines. It is a [`crate::buffers::ChangeListener`].
pub fn follow_change(ed: &mut Editor, changed: &Changed) {
    let (change, is_load) = (changed.change, changed.cause == Cause::Load);
    let replaced = Replaced { start: change.start.line, old: change.old_lines(), new: change.new_lines() };
    let follow = |states: &mut States| match states.get::<Folds>() {
        Some(_) if is_load => drop(states.remove::<Folds>()),
        Some(_) => states.get_mut::<Folds>().follow(replaced),
        None => {}
    };
    ed.buffer_mut(changed.buffer).into_iter().for_each(|buffer| follow(&mut buffer.states));
    for window in ed.windows.iter_mut().filter(|window| window.buffer == changed.buffer) {
        follow(&mut window.states);
        if is_load {
            window.refresh_closed_folds();
        } else if replaced.old != replaced.new {
            replaced.adjust(&mut window.closed_folds, |(first, last)| (first, last), |span| span.1);
            window.refresh_closed_folds_at(replaced.start - 1..=replaced.start + replaced.new);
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
        self.win_mut().state::<Folds>().line_count = 0;
    }

    fn recompute_folds(&mut self) {
        let (source, count) = (Source::of(self), self.buf().line_count());
        let (buffer, foldlevel) = (self.buf().id, self.size(opt::foldlevel));
        let folds = self.win_mut().state::<Folds>();
        if folds.updating.is_some() {
            return;
        }
        if !source.is_computed() && folds.source.is_computed() && folds.buffer == buffer && folds.stale.is_some() {
            // Manual folds start out as those of the method before, which must first catch up with the text.
            let previous = folds.source.clone();
            self.catch_up_with_text(&previous, count);
        }
        let folds = self.win_mut().state::<Folds>();
        let is_new = folds.buffer != buffer || folds.source != source;
        if folds.buffer != buffer || is_new && source.is_computed() {
            *folds = Folds { buffer, foldlevel, ..Folds::default() };
        }
        let level_changed = std::mem::replace(&mut folds.foldlevel, foldlevel) != foldlevel;
        if level_changed {
            folds.tree.all_mut().for_each(|fold| fold.closed = None);
        }
        if is_new {
            (folds.source, folds.answers) = (source.clone(), Vec::new());
        }
        let rebuilt = if source.is_computed() { self.catch_up_with_text(&source, count) } else { None };
        if let Some(lines) = (is_new || level_changed).then_some(ALL_LINES).or(rebuilt) {
            self.win_mut().refresh_closed_folds_at(lines);
        }
        self.close_tall_folds();
    }

    /// 'foldminlines' counts the rows of the screen, of which a wrapped line takes several.
    fn close_tall_folds(&mut self) {
        let Some((first, last)) = self.win_mut().state::<Folds>().unmeasured.take() else { return };
        let (window, least, text) = (self.win(), self.size(opt::foldminlines), self.buf().text());
        if least == 0 || !self.flag(opt::wrap) || !self.flag(opt::foldenable) {
            return;
        }
        let mut tall = window.folds().collect_closed(first..=last, self.size(opt::foldlevel), 0);
        tall.retain(|&(first, last)| {
            last - first < least && last <= self.buf().line_count() && window.closed_fold(first).is_none()
        });
        if tall.is_empty() {
            return;
        }
        let layout = self.line_layout(window);
        let rows = |line| layout.rows_up_to(&text.peek(line), least + 1);
        tall.retain(|&(first, last)| (first..=last).map(rows).sum::<usize>() > least);
        if !tall.is_empty() {
            let closed = &mut self.win_mut().closed_folds;
            closed.append(&mut tall);
            closed.sort();
        }
    }

    /// Returns the lines whose folds it has built anew, if any.
    fn catch_up_with_text(&mut self, source: &Source, count: usize) -> Option<RangeInclusive<usize>> {
        let folds = self.win_mut().state::<Folds>();
        if std::mem::replace(&mut folds.line_count, count) != count {
            (folds.answers, folds.stale) =
                (vec![Level::Undefined; if source.asks() { count } else { 0 }], Some((1, count)));
        }
        let (first, mut last) = folds.stale.take().map(|(first, last)| (first.min(count), last.min(count)))?;
        if source.asks() {
            last = self.ignoring_errors(|ed| ed.ask_for_levels(source, first, last));
        }
        let text = &self.buffers.get(self.win().buffer.0 - 1)?.text;
        let Folds { tree, answers, .. } = self.windows.get_mut(self.current_window.index())?.state();
        Some(levels::rebuild(tree, first..=last, count, |line| match answers.get(line - 1) {
            Some(&level) => smallvec::smallvec![level],
            None => source.read(&text.peek(line)),
        }))
    }

    /// Lines after `last` may depend on those before, so it goes on for as long as their levels turn out different.
    /// Returns the last that it asked about.
    fn ask_for_levels(&mut self, source: &Source, first: usize, last: usize) -> usize {
        let mut line = first;
        loop {
            self.win_mut().state::<Folds>().updating = Some(line);
            let (level, end) = source.ask(self, line);
            let folds = self.win_mut().state::<Folds>();
            let end = end.min(folds.answers.len()).max(line);
            let known = folds.answers.get_mut(line - 1..end).unwrap_or_default();
            let is_same = known.last().is_none_or(|known| *known == level);
            known.fill(level);
            line = end;
            if is_same && line >= last || line >= folds.answers.len() {
                folds.updating = None;
                return line;
            }
            line += 1;
        }
    }

    /// How many folds are around a line. While 'foldexpr' runs, that is known only of the lines above its own.
    pub fn fold_level(&mut self, line: usize) -> Option<usize> {
        self.update_folds();
        match self.win().states.get::<Folds>().and_then(|folds| Some((folds.updating?, &folds.answers))) {
            Some((current, answers)) => levels::of_last(answers.get(..line).filter(|_| line < current)?),
            None => Some(self.win().folds().around(line).count()),
        }
    }

    /// Follows the options that only decide which folds count as closed.
    pub fn refresh_folds(&mut self) {
        self.win_mut().refresh_closed_folds();
        self.update_folds();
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
            self.win_mut().change_folds(ALL_LINES, |folds| {
                let left = folds.all_mut().filter(|fold| !fold.lines().contains(&line));
                left.for_each(|fold| _ = fold.closed.take_if(|closed| !*closed));
            });
        }
        if self.option_has(opt::foldopen, "all") {
            self.win_mut().reveal(line);
        }
    }

    /// What stands for the closed fold from `first` to `last` in the current window.
    pub fn fold_text(&mut self, first: usize, last: usize) -> Result<Str> {
        let is_closed = |(depth, fold): (usize, &Fold)| fold.is_closed(depth, self.size(opt::foldlevel));
        let depth = (1..).zip(self.win().folds().around(first)).position(is_closed).unwrap_or(0) + 1;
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
