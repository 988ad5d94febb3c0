//! Operator-pending mode: from an operator and a motion to a region.

use tenon_editor::input::MapModes;
use tenon_editor::mode::Visual;

use super::{Action, Command, Motion, Move, cancelled, motions, visual};
use crate::motion::is_blank_line;
use crate::operator::region::pos_at_column;
use crate::operator::{Operands, Operator, Region};
use crate::prelude::*;
use crate::typed::{self, Embedded};
use crate::{cmdline, events, folding};

/// Reads the motion for `operator`, and applies it.
pub fn await_motion(ed: &mut Editor, command: &mut Command, operator: &'static Operator) -> Result<()> {
    let (own_prefix, own_key) = (command.prefix, command.key);
    let name: Vec<Key> = own_prefix.into_iter().chain([own_key]).collect();
    ed.set_vvar("operator", tenon_editor::keys::encode(&name));
    if *operator == Operator::Fold {
        folding::check_may_create(ed)?;
    }
    ed.mode = Mode::OperatorPending(None);
    let motion: Move = loop {
        // Scripted keys that end here never get to wait for a motion.
        if !ed.is_scripted() || ed.typeahead.has_keys() {
            events::mode_changed(ed)?;
        }
        command.read_count(ed)?;
        if let Some(kind) = visual::kind_of(command.key) {
            command.keys.push(command.key);
            ed.mode = Mode::OperatorPending(Some(kind));
            continue;
        }
        if let Some(key) = ed.default_keys.get(MapModes::NORMAL, &[&name[..], &[command.key]].concat()) {
            (ed.mode, command.default_key) = (Mode::Normal, Some(key));
            return command.run_default_key(ed);
        }
        if ed.default_keys.get(MapModes::OPERATOR, &[command.key]).is_some() {
            command.read_action(ed)?;
            break by_default_key;
        }
        let doubles = (if super::is_mirrored(ed) { super::mirrored(command.key) } else { command.key }) == own_key
            && own_prefix != Some(Key::Char('z'))
            && *operator != Operator::FormatInPlace;
        match command.key {
            Key::Named(Named::Ignore, _) => continue,
            Key::ESC | Key::CTRL_C => return Err(cancelled()),
            _ if doubles || command.key == own_key && own_key == Key::Char('w') => {
                command.keys.push(command.key);
                break motions::whole_lines;
            }
            Key::Char('i' | 'a') => {
                command.keys.push(command.key);
                break motions::object;
            }
            Key::Char(':') | Key::Named(Named::Cmd | Named::ScriptCmd | Named::Callback, _) => break by_command,
            Key::Named(Named::LeftMouse, _) => break super::mouse::motion,
            _ => {}
        }
        match command.read_action(ed)? {
            Action::Move(motion) => break motion,
            Action::OfPlugin => break by_default_key,
            Action::Operate(second) if second == operator => break motions::whole_lines,
            _ => return fail(),
        }
    };
    operate(ed, command, operator, motion)
}

fn by_default_key(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let start = ed.cursor();
    command.run_default_key(ed)?;
    ensure(start.line <= ed.line_count()).map(|()| Motion::EXCLUSIVE)
}

/// An Ex command or a function as the motion.
fn by_command(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (start, errors) = (ed.cursor(), ed.messages.errors_shown);
    command.keys.push(command.key);
    if command.key == Key::Char(':') {
        let line = cmdline::read_command(ed, b"")?.ok_or_else(cancelled)?;
        command.keys.extend(typed::literal_keys(&typed::keys_of_text(&line)).into_iter().chain([Key::ENTER]));
        cmdline::run_lines(ed, &line)?;
    } else {
        let embedded = Embedded::read(ed, command.key)?;
        match &embedded {
            Embedded::Command { script: Some(_), .. } => {
                let own = embedded.clone();
                command.keys.pop();
                command.keys.push(Key::named(Named::Callback));
                command.callback = Some(tenon_editor::Func::from_closure("<ScriptCmd>", move |ed, _| {
                    own.run(ed).map(|()| Value::Null)
                }));
            }
            Embedded::Command { keys, .. } => command.keys.extend(keys.iter().chain(&[Key::ENTER])),
            Embedded::Callback(function) => command.callback = Some(function.clone()),
        }
        embedded.run(ed)?;
    }
    if ed.messages.errors_shown != errors || start.line > ed.line_count() {
        return Err(cancelled());
    }
    Ok(Motion::EXCLUSIVE)
}

pub fn operate(ed: &mut Editor, command: &mut Command, operator: &'static Operator, motion: Move) -> Result<()> {
    let forced = if let Mode::OperatorPending(forced) = ed.mode { forced } else { None };
    let (origin, wanted, buffer) = (ed.cursor(), ed.win().wanted_column, ed.buf().id);
    let wanted = wanted.or_else(|| (!ed.flag(opt::startofline)).then(|| ed.wanted_column()));
    (ed.mode, command.operator) = (Mode::OperatorPending(forced), Some(operator));
    let motion = motion(ed, command)?;
    let line_end = ed.win().wanted_column.filter(|&column| column == Pos::MAX_COL);
    ensure(ed.buf().id == buffer)?;
    if operator.is_repeatable(ed) {
        command.remember(ed);
    }
    let start = motion.start.unwrap_or(origin);
    if forced == Some(Kind::Block) {
        ed.visual =
            Some(Visual { anchor: ed.visual.map_or(start, |visual| visual.anchor), kind: Kind::Block, select: false });
    }
    let mut region = match ed.visual {
        Some(_) => visual::take_region(ed, operator, forced.is_none()).0,
        None => between(ed, start, motion, forced),
    };
    let end_adjusted = !motion.exact && leave_out_last_line(ed, &mut region);
    if *operator == Operator::Delete && forced.is_none() && is_whole_lines(ed, &region) {
        region.kind = Kind::Lines;
    }
    let is_exclusive = motion.kind == Kind::Chars && !motion.inclusive && motion.start.is_none();
    if *operator == Operator::Function && forced == Some(Kind::Block) && is_exclusive {
        // The block takes in both corners, but the `']` that the function gets is before the motion's end.
        region.end = Walker::new(ed.buf().text(), region.end).after(Walker::previous_char).pos();
    }
    apply(ed, operator, &region, Operands { register: command.register, count: 1, origin, end_adjusted })?;
    let deletes_lines = *operator == Operator::Delete && region.kind == Kind::Lines && !end_adjusted;
    if (deletes_lines || matches!(operator, Operator::Shift(_) | Operator::Indent)) && !ed.flag(opt::startofline) {
        ed.win_mut().wanted_column = line_end.filter(|_| region.kind != Kind::Lines).or(wanted);
        ed.go_to_wanted_column(ed.cursor().line);
    }
    Ok(())
}

pub fn apply(ed: &mut Editor, operator: &Operator, region: &Region, operands: Operands) -> Result<()> {
    if matches!(operator, Operator::Format | Operator::FormatInPlace) {
        // Undo goes back to where the cursor was, not to the start of the text.
        ed.place(operands.origin);
        ed.open_undo_step()?;
    }
    ed.place(region.start);
    if *operator != Operator::Function {
        ed.mode = Mode::Normal;
    }
    if operator.is_repeatable(ed) && !matches!(operator, Operator::Function | Operator::Filter | Operator::Yank) {
        ed.open_undo_step()?;
    }
    operator.apply(ed, region, operands)?;
    if region.kind == Kind::Block && region.is_virtual && !ed.is_virtual_editing() {
        let cursor = ed.cursor();
        ed.place(pos_at_column(ed, cursor.line, ed.columns_of(cursor).start, false));
    }
    Ok(())
}

fn between(ed: &Editor, origin: Pos, motion: Motion, forced: Option<Kind>) -> Region {
    let inclusive = match (forced, motion.kind) {
        (Some(Kind::Chars), Kind::Lines) => false,
        (Some(Kind::Chars), _) => !motion.inclusive,
        _ => motion.inclusive,
    };
    let kind = forced.unwrap_or(motion.kind);
    let (mut start, mut end) = (origin.min(ed.cursor()), origin.max(ed.cursor()));
    let takes_folds = origin < ed.cursor() || kind == Kind::Lines;
    if let Some((first, _)) = ed.win().closed_fold(start.line).filter(|_| takes_folds) {
        start = Pos::new(first, 0);
    }
    if let Some((_, last)) =
        ed.win().closed_fold(end.line).filter(|_| takes_folds && (end.col > 0 || inclusive || kind == Kind::Lines))
    {
        end = Pos::new(last, ed.line(last).len());
    }
    Region {
        start,
        end,
        kind,
        inclusive,
        is_virtual: ed.is_virtual_editing(),
        numbered: motion.numbered,
        ..Region::default()
    }
}

/// An exclusive motion that ends at the start of a line stops at the end of the line above instead.
pub fn leave_out_last_line(ed: &Editor, region: &mut Region) -> bool {
    let applies = region.kind == Kind::Chars && !region.inclusive && region.end.col == 0 && region.line_count() > 1;
    if !applies || region.selected && !ed.selection_is("old") {
        return false;
    }
    let above = ed.line(region.end.line - 1);
    region.end = Pos::new(region.end.line - 1, 0);
    if region.start.col <= indent_len(&ed.line(region.start.line)) {
        region.kind = Kind::Lines;
    } else {
        (region.end.col, region.inclusive) = (crate::motion::last_char(&above), !above.is_empty());
    }
    true
}

/// Whether characters over several lines have only blanks before and after them.
fn is_whole_lines(ed: &Editor, region: &Region) -> bool {
    region.kind == Kind::Chars
        && !region.selected
        && region.line_count() > 1
        && region.start.col <= indent_len(&ed.line(region.start.line))
        && is_blank_line(&ed.line(region.end.line)[region.stop(ed).col..])
}
