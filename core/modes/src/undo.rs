//! Moving through the undo tree, and telling the user about it.

use tenon_editor::buffers::seconds_since_epoch;
use tenon_text::Shape;
use tenon_text::undo::{Move, Seq};

use crate::prelude::*;

#[derive(Clone, Copy)]
pub enum Distance {
    Changes(usize),
    Seconds(u64),
    Writes(usize),
}

/// How long ago `time` was, as a message says it.
fn age(time: u64) -> String {
    const RECENT_SECONDS: u64 = 100;
    match seconds_since_epoch().saturating_sub(time) {
        seconds @ ..RECENT_SECONDS => format!("{seconds} second{} ago", plural(seconds as usize)),
        _ => tenon_editor::buffers::time_of_day(time),
    }
}

fn cross(ed: &mut Editor, moves: impl IntoIterator<Item = Move>, is_absolute: bool) -> Result<()> {
    let (before, mut changes, mut last) = (ed.line_count(), 0, None);
    for step in moves {
        changes += ed.cross_undo_step(step)?.0;
        last = Some(step);
    }
    let Some(step @ (Move::Undo(seq) | Move::Redo(seq))) = last else { return Ok(()) };
    ed.update_folds();
    ed.open_fold_for("undo");
    let (undo, now) = (&ed.buf().undo, ed.line_count());
    let is_after = step == Move::Redo(seq) || is_absolute && undo.current != undo.root;
    let seq = if is_after { undo.current } else { seq };
    let time = undo.steps.get(&seq).map_or(0, |step| step.time);
    let what = match now.abs_diff(before) {
        0 => format!("{changes} change{}", plural(changes)),
        lines if now > before => format!("{lines} more line{}", plural(lines)),
        1 => "1 line less".into(),
        lines => format!("{lines} fewer lines"),
    };
    if ed.gives_reports() && !ed.option_has(opt::shortmess, "u") {
        let age = age(time);
        ed.message(format!("{what}; {} #{seq}  {age}", if is_after { "after" } else { "before" }));
    }
    Ok(())
}

fn report_end(ed: &mut Editor, direction: Direction) {
    if ed.option_has(opt::shortmess, "u") {
        return;
    }
    ed.message(if direction.is_forward() { "Already at newest change" } else { "Already at oldest change" });
}

/// Undoes, or going forward redoes, `count` changes.
pub fn step(ed: &mut Editor, direction: Direction, count: usize) -> Result<()> {
    ed.check_modifiable()?;
    let undo = &ed.buf().undo;
    let next = |seq: Seq| match direction {
        Forward => undo.steps.get(&seq)?.children.last().map(|&child| (Move::Redo(child), child)),
        Backward => (seq != undo.root).then(|| undo.steps.get(&seq).map(|step| (Move::Undo(seq), step.parent)))?,
    };
    let moves: Vec<Move> =
        std::iter::successors(next(undo.current), |&(_, seq)| next(seq)).take(count).map(|(step, _)| step).collect();
    let (none, all) = (moves.is_empty(), moves.len() == count);
    cross(ed, moves, false)?;
    if none {
        report_end(ed, direction);
    }
    if !all {
        ed.beep();
    }
    Ok(())
}

/// Goes to the state just after change `target`.
pub fn go_to(ed: &mut Editor, target: Seq) -> Result<()> {
    let undo = &ed.buf().undo;
    let moves = undo
        .path_to(if target == 0 { undo.root } else { target })
        .ok_or_else(|| error!("E830: Undo number {target} not found"))?;
    cross(ed, moves, true)
}

/// Goes to an earlier or later state, on whatever branch.
pub fn travel(ed: &mut Editor, direction: Direction, distance: Distance) -> Result<()> {
    let undo = &ed.buf().undo;
    let (earlier, later) = (undo.steps.range(..undo.current).rev(), undo.steps.range(undo.current + 1..));
    let mut steps = if direction.is_forward() { later.collect::<Vec<_>>() } else { earlier.collect() }.into_iter();
    let now = undo.steps.get(&undo.current).or(undo.steps.values().next()).map_or(0, |step| step.time);
    let found = match distance {
        Distance::Changes(0) | Distance::Writes(0) | Distance::Seconds(0) => return Ok(()),
        Distance::Changes(count) => steps.nth(count - 1),
        Distance::Writes(count) => steps.filter(|(_, step)| step.write.is_some()).nth(count - 1),
        Distance::Seconds(seconds) if direction.is_forward() => {
            let now = if now == 0 { undo.steps.values().nth(1).map_or(0, |step| step.time) } else { now };
            steps
                .take_while(|(_, step)| step.time <= now.saturating_add(seconds))
                .last()
                .or(undo.steps.range(undo.current + 1..).next())
        }
        Distance::Seconds(seconds) => steps.find(|(_, step)| step.time <= now.saturating_sub(seconds)),
    };
    let farthest = if direction.is_forward() { undo.steps.keys().next_back().copied().unwrap_or(0) } else { undo.root };
    let target = found.map_or(farthest, |(&seq, _)| seq);
    if target == undo.current {
        report_end(ed, direction);
    }
    go_to(ed, target)
}

/// What the last `U` replaced, and the tick of the buffer just after it.
#[derive(Default)]
struct LineUndo(Option<(usize, usize, Str)>);

/// The line that was changed last, as it was before the latest run of changes that stayed within it.
fn line_before_changes(ed: &Editor) -> Option<(usize, Str)> {
    let undo = &ed.buf().undo;
    let steps = std::iter::successors(undo.steps.get(&undo.current), |step| {
        (step.depth > 0).then(|| undo.steps.get(&step.parent))?
    });
    let mut edits = steps.flat_map(|step| step.edits.iter().rev()).peekable();
    let line = edits.peek()?.start.line;
    let (mut text, mut changed) = (ed.line(line).to_vec(), false);
    for edit in edits.take_while(|edit| {
        edit.start.line == line
            && edit.change().old_lines() == 1
            && (edit.change().new_lines() == 1 || ed.line_count() == 1)
    }) {
        let old = edit
            .text
            .strip_suffix(b"\n")
            .unwrap_or(&edit.text)
            .iter()
            .map(|&byte| if byte == 0 { b'\n' } else { byte });
        let end = if edit.shape == Shape::Lines { text.len() } else { edit.end.col.min(text.len()) };
        text.splice(edit.start.col.min(end)..end, old);
        changed = true;
    }
    changed.then(|| (line, text.into()))
}

/// `U`
pub fn undo_line(ed: &mut Editor) -> Result<()> {
    let tick = ed.buf().changedtick();
    let again =
        ed.buf_mut().state::<LineUndo>().0.take().filter(|last| last.0 == tick).map(|(_, line, text)| (line, text));
    let (line, text) = again.or_else(|| line_before_changes(ed)).ok_or_else(Error::failed)?;
    let current = ed.line(line);
    ed.replace_lines(line, 1, [&text])?;
    ed.set_cursor(Pos::new(line, current.iter().zip(text.iter()).take_while(|(old, new)| old == new).count()));
    let tick = ed.buf().changedtick();
    ed.buf_mut().state::<LineUndo>().0 = Some((tick, line, current));
    Ok(())
}
