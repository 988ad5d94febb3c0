//! `:global`: finding lines first, and then running a command on each, wherever it has got to by then.

use std::collections::VecDeque;

use bstr::ByteSlice;
use tenon_editor::BufferId;
use tenon_editor::buffers::Changed;
use tenon_editor::ex::Invocation;
use tenon_editor::search::PatternUse;
use tenon_text::Shape;

use super::substitute::{Tally, delimited_pattern};
use tenon_modes::cmdline::history::{self, HistoryKind};
use tenon_modes::prelude::*;

/// The lines still to be visited. Each is its entry plus `shift`, so that most changes move all of them at once.
struct Pending {
    buffer: BufferId,
    lines: VecDeque<isize>,
    shift: isize,
}

#[derive(Default)]
pub struct Global {
    pending: Option<Pending>,
    /// What the substitutions under it add up to.
    pub substituted: Tally,
}

pub fn in_global(ed: &Editor) -> bool {
    ed.states.get::<Global>().is_some_and(|global| global.pending.is_some())
}

/// Keeps the pending lines in place. It is a change listener.
pub fn follow_change(ed: &mut Editor, changed: &Changed) {
    let (change, added) = (changed.change, changed.change.added_lines());
    if added == 0 || !in_global(ed) {
        return;
    }
    let Some(pending) = ed.state::<Global>().pending.as_mut().filter(|pending| pending.buffer == changed.buffer) else {
        return;
    };
    let index_of = |line: usize| {
        let is_above = |&entry: &isize| entry + pending.shift < line as isize;
        if pending.lines.front().is_some_and(is_above) { pending.lines.partition_point(is_above) } else { 0 }
    };
    let kept = if change.shape == Shape::Chars { 1 } else { change.new_lines().min(change.old_lines()) };
    let removed = index_of(change.start.line + kept)..index_of(change.start.line + change.old_lines());
    pending.lines.drain(removed.clone());
    if removed.start < pending.lines.len() / 2 {
        pending.shift += added;
        pending.lines.range_mut(..removed.start).for_each(|entry| *entry -= added);
    } else {
        pending.lines.range_mut(removed.start..).for_each(|entry| *entry += added);
    }
}

fn next_line(ed: &mut Editor) -> Option<usize> {
    let buffer = ed.buf().id;
    let pending = ed.state::<Global>().pending.as_mut().filter(|pending| pending.buffer == buffer)?;
    usize::try_from(pending.lines.pop_front()? + pending.shift).ok()
}

fn run_on(ed: &mut Editor, lines: Vec<usize>, command: &[u8]) -> Result<()> {
    let (buffer, lines_before, errors) = (ed.buf().id, ed.line_count(), ed.messages.errors_shown);
    ed.push_jump();
    let pending = Pending { buffer, lines: lines.into_iter().map(|line| line as isize).collect(), shift: 0 };
    *ed.state() = Global { pending: Some(pending), substituted: Tally::default() };
    // The command is for one line, even in a closed fold.
    let (window, had_folds) = (ed.win().id, ed.flag(opt::foldenable) && !ed.win().closed_folds.is_empty());
    let enable_folds = |ed: &mut Editor, enabled: bool| {
        if let Some(window) = ed.window_mut(window).ok().filter(|_| had_folds) {
            window.options.store(opt::foldenable, enabled);
            window.change_folds(tenon_editor::folds::ALL_LINES, |_| ());
        }
    };
    enable_folds(ed, false);
    let result = ed.without_reports(|ed| {
        while ed.messages.errors_shown == errors
            && let Some(line) = next_line(ed)
        {
            ed.place(Pos::new(line.min(ed.line_count()), 0));
            ed.check_interrupt()?;
            ed.execute(command)?;
        }
        Ok(())
    });
    enable_folds(ed, true);
    let substituted = std::mem::take(ed.state::<Global>()).substituted;
    if substituted.lines > 0 {
        ed.go_to_text(ed.cursor().line);
    }
    ed.clamp_cursor();
    if !substituted.report(ed) && ed.buf().id == buffer {
        ed.report_growth(lines_before);
    }
    result
}

pub fn global(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let wanted = call.name == "global" && !call.bang;
    if call.arg.is_empty() {
        bail!("E148: Regular expression missing from :global");
    }
    let (source, _, command) = delimited_pattern(ed, &call.arg)?;
    let (source, command) =
        (if source.is_empty() { ed.search.pattern.clone() } else { source }, command.unwrap_or_default());
    let pattern = if source.is_empty() { ed.last_pattern()? } else { ed.typed_pattern(&source)? };
    if !ed.modifiers.has(Modifier::KEEPPATTERNS) {
        history::add(ed, HistoryKind::Search, &source);
        ed.remember_pattern(source.clone(), PatternUse::Both);
    }
    let command = &if command.trim_ascii().is_empty() { b"print".to_vec() } else { command.replace("\\\n", "\n") };
    if in_global(ed) {
        if call.addresses > 0 && (call.line1, call.line2) != (1, ed.line_count()) {
            bail!("E147: Cannot do :global recursive with a range");
        }
        let is_match = ed.match_in_line(&pattern, Pos::new(ed.cursor().line, 0))?.is_some();
        return if is_match == wanted { ed.execute(command) } else { Ok(()) };
    }
    let mut lines = Vec::new();
    for line in ed.candidate_lines(&pattern, call.line1..call.line2 + 1) {
        ed.check_interrupt()?;
        lines.extend(ed.match_in_line(&pattern, Pos::new(line, 0))?.map(|_| line));
    }
    if !wanted {
        let mut matching = lines.into_iter().peekable();
        lines = (call.line1..=call.line2).filter(|line| matching.next_if_eq(line).is_none()).collect();
    }
    if lines.is_empty() {
        ed.message(format!("Pattern {}: {source}", if wanted { "not found" } else { "found in every line" }));
        return Ok(());
    }
    run_on(ed, lines, command)
}

/// `:folddoopen` and `:folddoclosed`
pub fn fold_do(ed: &mut Editor, call: &Invocation) -> Result<()> {
    ed.update_folds();
    if in_global(ed) {
        bail!("E147: Cannot do :global recursive with a range");
    }
    let is_wanted = |&line: &usize| ed.win().closed_fold(line).is_some() == (call.name == "folddoclosed");
    run_on(ed, (call.line1..=call.line2).filter(is_wanted).collect(), &call.arg)
}
