//! Marks, the jump list and the change list.

use tenon_editor::buffers::Opening;
use tenon_editor::marks::Place;

use super::motions::{boundary_from, sentence_from};
use super::{Command, Motion, brackets};
use crate::motion::paragraph::Boundary;
use crate::prelude::*;

/// `m`
pub fn set_mark(ed: &mut Editor, command: &mut Command) -> Result<()> {
    match command.char_argument(ed)? {
        '\'' | '`' => ed.push_jump(),
        name if name.is_ascii_alphanumeric() || "[]<>\"".contains(name) => {
            ed.set_mark(name, Place { buffer: ed.buf().id, pos: ed.cursor() })?
        }
        _ => return fail(),
    }
    Ok(())
}

/// The marks that stand for the ends of the sentence and the paragraph.
pub fn motion_mark(ed: &Editor, name: char) -> Option<Pos> {
    match name {
        '(' | ')' => sentence_from(ed, Direction::forward_if(name == ')'), 1),
        _ => boundary_from(ed, Direction::forward_if(name == '}'), 1, Boundary::Paragraph).map(|found| found.0),
    }
}

pub fn find_mark(ed: &Editor, name: char) -> Result<Place> {
    match ed.mark(name) {
        _ if !name.is_ascii_alphanumeric() && !"'`\"^.[]<>(){}".contains(name) => bail!("E78: Unknown mark"),
        None if "'`\"".contains(name) => Ok(Place { buffer: ed.buf().id, pos: Pos::START }),
        found => found.ok_or_else(|| error!("E20: Mark not set")),
    }
}

fn enter(ed: &mut Editor, place: Place) -> Result<()> {
    if place.buffer != ed.buf().id {
        let modifiers = ed.modifiers.flags;
        ed.modifiers.flags |= Modifier::KEEPJUMPS;
        let result = ed.switch_buffer(place.buffer, &Opening::default());
        ed.modifiers.flags = modifiers;
        result?;
    }
    ed.set_cursor(place.pos);
    Ok(())
}

fn go_to(ed: &mut Editor, place: Place, by_line: bool, is_jump: bool) -> Result<Motion> {
    if place.buffer == ed.buf().id && place.pos.line > ed.line_count() {
        bail!("E19: Mark has invalid line number");
    }
    if is_jump {
        ed.push_jump();
    }
    enter(ed, place)?;
    if by_line {
        ed.go_to_text(ed.cursor().line);
    }
    ed.open_fold_for("mark");
    Ok(if by_line { Motion::LINES } else { Motion::JUMP })
}

/// `'`, `` ` ``, `g'` and `` g` ``
pub fn go_to_mark(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let name = command.char_argument(ed)?;
    let place = find_mark(ed, name)?;
    ensure(command.operator.is_none() || place.buffer == ed.buf().id)?;
    go_to(ed, place, command.is("'"), command.prefix.is_none())
}

/// `]'`, `` [` `` and their kin.
pub fn next_mark(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (by_line, mut pos) = (command.is("'"), ed.cursor());
    let order = |pos: &Pos| (pos.line, if by_line { 0 } else { pos.col });
    let marks = ed.buf().marks.named.iter().filter(|(name, _)| name.is_ascii_lowercase()).map(|(_, pos)| *pos);
    for _ in 0..command.count() {
        let next = match brackets::direction(command) {
            Forward => marks.clone().filter(|mark| order(mark) > order(&pos)).min(),
            Backward => marks.clone().filter(|mark| order(mark) < order(&pos)).max(),
        };
        let Some(next) = next else { break };
        pos = next;
    }
    go_to(ed, Place { buffer: ed.buf().id, pos }, by_line, true)
}

/// CTRL-O and CTRL-I
pub fn along_jumps(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let back = command.char() == ctrl('o');
    ed.tidy_jumps();
    let (here, jumps) = (Place { buffer: ed.buf().id, pos: ed.cursor() }, &mut ed.win_mut().jumps);
    let index = if back { jumps.index.checked_sub(command.count()) } else { Some(jumps.index + command.count()) };
    let (index, place) = index.and_then(|index| Some((index, *jumps.places.get(index)?))).ok_or_else(Error::failed)?;
    if jumps.index >= jumps.places.len() {
        jumps.places.push(here);
        jumps.previous = Some(here.pos);
    }
    enter(ed, place)?;
    ed.win_mut().jumps.index = index;
    ed.open_fold_for("mark");
    Ok(())
}

/// `g;` and `g,`
pub fn along_changes(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let changes = &ed.buf().marks.changes;
    let index = ed.win().jumps.change_index.min(changes.len());
    let index = match command.char() {
        _ if changes.is_empty() => bail!("E664: Changelist is empty"),
        ';' if index == 0 => bail!("E662: At start of changelist"),
        ';' => index.saturating_sub(command.count()),
        _ if index == changes.len() - 1 => bail!("E663: At end of changelist"),
        _ => (index + command.count()).min(changes.len() - 1),
    };
    ed.set_cursor(changes[index]);
    ed.win_mut().jumps.change_index = index;
    ed.open_fold_for("mark");
    Ok(())
}

/// `go` and `:goto`; the first byte is 1.
pub fn go_to_byte(ed: &mut Editor, byte: usize) {
    let end = Pos::new(ed.line_count(), Pos::MAX_COL);
    ed.push_jump();
    ed.set_cursor(ed.buf().text().pos_of_offset(byte.saturating_sub(1)).unwrap_or(end));
}
