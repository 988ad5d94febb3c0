//! The commands that make, open, close and delete folds.

use std::ops::Range;

use bstr::ByteSlice;
use tenon_editor::folds::{ALL_LINES, Fold};
use tenon_editor::options::Target;

use crate::normal::{Command, Motion};
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Open,
    OpenAll,
    Close,
    CloseAll,
    Delete,
    DeleteAll,
}

fn set_enabled(ed: &mut Editor, enabled: bool) {
    let is_bound = |window: &tenon_editor::Window| {
        window.options.flag(opt::scrollbind) && window.options.string(opt::foldmethod) == "diff"
    };
    // The windows of a diff must keep showing the same lines.
    let bound = ed.windows().filter(|window| is_bound(ed.win()) && is_bound(window) && window.tab == ed.win().tab);
    for window in bound.map(|window| window.id).chain([ed.win().id]).collect::<Vec<_>>() {
        // Each of these windows exists, and nothing here fails.
        let _ = ed.in_window(window, |ed| {
            if ed.flag(opt::foldenable) == enabled {
                ed.update_folds();
            } else {
                ed.win_mut().options.store(opt::foldenable, enabled);
                ed.refresh_folds();
            }
            Ok(())
        });
    }
}

/// Forgets which folds were opened or closed by hand.
pub fn follow_foldlevel(ed: &mut Editor) {
    ed.win_mut().change_folds(ALL_LINES, |folds| folds.all_mut().for_each(|fold| fold.closed = None));
    ed.update_folds();
}

fn markers(ed: &Editor) -> Option<(Str, Str)> {
    let markers = ed.string(opt::foldmarker);
    markers
        .split_once_str(",")
        .filter(|_| ed.string(opt::foldmethod) == "marker")
        .map(|(start, end)| (start.into(), end.into()))
}

fn commented(ed: &Editor, marker: &[u8]) -> Vec<u8> {
    let comment = ed.string(opt::commentstring);
    if comment.contains_str("%s") { comment.replacen("%s", marker, 1) } else { marker.to_vec() }
}

fn is_by_hand(ed: &Editor) -> bool {
    markers(ed).is_some() || ed.string(opt::foldmethod) == "manual"
}

pub fn check_may_create(ed: &Editor) -> Result<()> {
    if !is_by_hand(ed) {
        bail!("E350: Cannot create fold with current 'foldmethod'");
    }
    Ok(())
}

pub fn create(ed: &mut Editor, first: usize, last: usize) -> Result<()> {
    check_may_create(ed)?;
    if let Some((start, end)) = markers(ed) {
        for (line, marker) in [(first, start), (last, end)] {
            let text = ed.line(line);
            let in_comment = crate::format::comments_if(ed, true).is_open_at_end(&text);
            ed.splice(
                line,
                text.len()..text.len(),
                &if in_comment { marker.to_vec() } else { commented(ed, &marker) },
            )?;
        }
        return Ok(());
    }
    ed.update_folds();
    ed.win_mut().reshape_folds(first..=last, |folds| folds.insert(first, last));
    set_enabled(ed, true);
    Ok(())
}

/// How deep the outermost closed fold around `line` is, and how many folds are around it.
fn depths(ed: &Editor, line: usize) -> (Option<usize>, usize) {
    let (folds, foldlevel) = (ed.win().folds(), ed.size(opt::foldlevel));
    let closed = (1..).zip(folds.around(line)).find(|(depth, fold)| fold.is_closed(*depth, foldlevel));
    (closed.map(|(depth, _)| depth), folds.around(line).count())
}

fn fold_at(ed: &Editor, line: usize, depth: usize) -> Option<Fold> {
    ed.win().folds().around(line).nth(depth.checked_sub(1)?).copied()
}

/// Changes the folds at `line`, and returns the last line that this has dealt with; `None` when there are none.
fn change_at(ed: &mut Editor, line: usize, change: Change) -> Result<Option<usize>> {
    let (closed, deepest) = depths(ed, line);
    let set = |ed: &mut Editor, depth, closed, nested_too: bool| {
        let (fold, depths) = (fold_at(ed, line, depth)?, depth..=if nested_too { usize::MAX } else { depth });
        ed.win_mut().change_folds(fold.lines(), |folds| folds.set_closed(fold.lines(), depths, closed));
        Some(fold.last)
    };
    let last = match change {
        _ if deepest == 0 => return Ok(None),
        Change::Open => {
            // Those around it count as opened by hand too.
            let around = 1..=closed.unwrap_or(deepest);
            ed.win_mut().change_folds(line..=line, |folds| folds.set_closed(line..=line, around, false));
            closed.and_then(|depth| fold_at(ed, line, depth)).map(|fold| fold.last)
        }
        Change::OpenAll => set(ed, closed.unwrap_or(deepest), false, true),
        Change::Close => set(ed, closed.map_or(deepest, |depth| (depth - 1).max(1)), true, false),
        Change::CloseAll => (1..=deepest).filter_map(|depth| set(ed, depth, true, false)).last().map(|_| line),
        Change::Delete | Change::DeleteAll => {
            Some(delete(ed, line, closed.unwrap_or(deepest), change == Change::DeleteAll)?)
        }
    };
    Ok(Some(last.unwrap_or(line)))
}

fn delete(ed: &mut Editor, line: usize, depth: usize, nested_too: bool) -> Result<usize> {
    let Some(fold) = fold_at(ed, line, depth) else { return Ok(line) };
    let removed = ed.win_mut().reshape_folds(fold.lines(), |folds| folds.remove(depth, fold.lines(), nested_too));
    if let Some((start, end)) = markers(ed) {
        removed.iter().try_for_each(|fold| {
            remove_marker(ed, fold.first, &start).and_then(|()| remove_marker(ed, fold.last, &end))
        })?;
    }
    Ok(fold.last)
}

fn remove_marker(ed: &mut Editor, line: usize, marker: &[u8]) -> Result<()> {
    let text = ed.line(line);
    let Some(at) = text.find(marker) else { return Ok(()) };
    let numbered = &text
        [at..at + marker.len() + text[at + marker.len()..].iter().take_while(|byte| byte.is_ascii_digit()).count()];
    let whole = commented(ed, numbered);
    ed.splice(line, text.find(&whole).map_or(at..at + numbered.len(), |start| start..start + whole.len()), b"")
}

pub fn change_range(ed: &mut Editor, lines: Range<usize>, change: Change) -> Result<()> {
    if matches!(change, Change::Delete | Change::DeleteAll) && !is_by_hand(ed) {
        bail!("E351: Cannot delete fold with current 'foldmethod'");
    }
    ed.update_folds();
    let (mut line, mut found) = (lines.start, false);
    while line < lines.end {
        let last = change_at(ed, line, change)?;
        (line, found) = (last.unwrap_or(line).max(line) + 1, found || last.is_some());
    }
    if !found {
        bail!("E490: No fold found");
    }
    if matches!(change, Change::Close | Change::CloseAll) {
        set_enabled(ed, true);
    }
    Ok(())
}

/// `zo`, `zc`, `zd` and their capitals.
pub fn at_cursor(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let change = match command.char() {
        'o' => Change::Open,
        'O' => Change::OpenAll,
        'c' => Change::Close,
        'C' => Change::CloseAll,
        'd' => Change::Delete,
        _ => Change::DeleteAll,
    };
    let line = ed.cursor().line;
    let times = if command.is("oc") { command.count().min(depths(ed, line).1.max(1)) } else { 1 };
    (0..times).try_for_each(|_| change_range(ed, line..line + 1, change))
}

/// `za` and `zA`
pub fn toggle(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let letter = if ed.win().closed_fold(ed.cursor().line).is_some() { 'o' } else { 'c' };
    command.key = Key::Char(if command.is("A") { letter.to_ascii_uppercase() } else { letter });
    at_cursor(ed, command)
}

/// `zv`, `zx`, `zm`, `zR`, `zi`, `zE` and their kin.
pub fn window_command(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (level, deepest) = (ed.size(opt::foldlevel), ed.win().folds().deepest());
    let new_level = match command.char() {
        'm' => Some(level.saturating_sub(command.count())),
        'M' => Some(0),
        'r' => Some((level + command.count()).min(deepest)),
        'R' => Some(deepest),
        _ => command.is("xX").then_some(level),
    };
    if let Some(level) = new_level {
        ed.set_option(opt::foldlevel, level, Target::Local)?;
        follow_foldlevel(ed);
    }
    match command.char() {
        'E' if !is_by_hand(ed) => {
            bail!("E352: Cannot erase folds with current 'foldmethod'")
        }
        'E' => {
            while let Some(line) = ed.win().folds().row(1).last().map(|fold| fold.first) {
                delete(ed, line, 1, true)?;
            }
        }
        'x' | 'X' => ed.forget_fold_levels(),
        _ => {}
    }
    let enabled = if command.is("i") {
        !ed.flag(opt::foldenable)
    } else {
        command.is("mMNxX") || ed.flag(opt::foldenable) && !command.is("n")
    };
    set_enabled(ed, enabled);
    if command.is("vx") {
        let line = ed.cursor().line;
        ed.win_mut().reveal(line);
    }
    Ok(())
}

/// The nearest start of a fold below `line`, or going backward the nearest end above, that no closed fold hides.
fn next_edge(ed: &Editor, line: usize, direction: Direction) -> Option<usize> {
    let (folds, (closed, deepest)) = (ed.win().folds(), depths(ed, line));
    let rows = (1..=closed.unwrap_or(deepest + 1)).map(|depth| folds.row(depth));
    match direction {
        Forward => rows.filter_map(|row| Some(row.get(row.partition_point(|fold| fold.first <= line))?.first)).min(),
        Backward => rows.filter_map(|row| Some(row[..row.partition_point(|fold| fold.last < line)].last()?.last)).max(),
    }
}

/// `zj`, `zk`, `[z` and `]z`
pub fn motion(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let next = |&line: &usize| {
        let closed = depths(ed, line).0;
        if command.is("z") && ed.win().closed_fold(line).is_some() && closed == Some(1) {
            return None;
        }
        let is_open = |fold: &&Fold| ed.win().closed_fold(line) != Some((fold.first, fold.last));
        let around = ed.win().folds().around(line).take(closed.unwrap_or(usize::MAX)).filter(is_open);
        match (command.char(), command.prefix == Some(Key::Char('['))) {
            ('j', _) => next_edge(ed, line, Forward),
            ('k', _) => next_edge(ed, line, Backward),
            (_, true) => around.map(|fold| fold.first).filter(|&first| first < line).max(),
            (_, false) => around.map(|fold| fold.last).filter(|&last| last > line).min(),
        }
    };
    let line = steps(ed.cursor().line, |line| next(&line)).take(command.count()).last().ok_or_else(Error::failed)?;
    ed.push_jump();
    ed.place(Pos::new(line, 0));
    Ok(Motion::EXCLUSIVE)
}

/// As `za` does, with no error where there is no fold.
pub fn toggle_at_cursor(ed: &mut Editor) {
    let line = ed.cursor().line;
    let change = if ed.win().closed_fold(line).is_some() { Change::Open } else { Change::Close };
    change_range(ed, line..line + 1, change).ok();
}
