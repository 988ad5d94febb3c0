//! Deleting, yanking, putting, moving, copying, joining, shifting and entering whole lines.

use std::ops::Range;

use bstr::ByteSlice;
use tenon_editor::ex::{Address, Invocation, RangeSpec};
use tenon_editor::extmarks::Move;
use tenon_editor::registers::Register;
use tenon_text::Edit;

use super::print::{self, Style};
use tenon_modes::cmdline::{self, Prompt};
use tenon_modes::operator::put::{self, Put};
use tenon_modes::operator::{Region, transform, yank};
use tenon_modes::prelude::*;
use tenon_modes::{format, indent};

/// The lines of the command, as a count at the start of `text` changes them, and the rest of `text`.
pub fn with_count<'a>(ed: &Editor, call: &Invocation, text: &'a [u8]) -> Result<(Range<usize>, &'a [u8])> {
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let lines = match show(digits).to_string().parse::<i32>() {
        _ if digits.is_empty() => call.line1..call.line2 + 1,
        Ok(0) => bail!("E939: Positive count required"),
        Ok(count) if count < i32::MAX => call.line2..(call.line2 + count as usize).min(ed.line_count() + 1),
        _ => bail!("E1510: Value too large: {}", show(digits)),
    };
    Ok((lines, chars::skip_blanks(rest)))
}

/// Runs `edit`, and then shows the cursor's line if `flags` ask for that.
fn then_print(ed: &mut Editor, flags: &[u8], edit: impl FnOnce(&mut Editor) -> Result<()>) -> Result<()> {
    let style = Style::parse(flags)?;
    edit(ed)?;
    style.into_iter().for_each(|style| print::show_line(ed, ed.cursor().line, style));
    Ok(())
}

fn start_at(ed: &mut Editor, line: usize) {
    if !super::global::in_global(ed) {
        ed.push_jump();
    }
    ed.go_to_line(line);
}

pub fn delete(ed: &mut Editor, call: &Invocation) -> Result<()> {
    // It reads as a register, which cannot be written.
    if call.arg == "#" && call.register.is_none() {
        return Err(tenon_editor::Error::trailing(&call.arg));
    }
    then_print(ed, &call.arg, |ed| {
        start_at(ed, call.line1);
        yank::delete(ed, &Region::of_lines(call.line1, call.line2), call.register)
    })
}

pub fn yank(ed: &mut Editor, call: &Invocation) -> Result<()> {
    yank::yank(ed, &Region::of_lines(call.line1, call.line2), call.register)
}

/// So that the register `"` is not taken for a comment.
pub fn register_len(tail: &[u8]) -> usize {
    let name = tail.iter().position(|byte| !b"! \t".contains(byte));
    name.filter(|&at| {
        tail[at] == b'"' && tail.get(at + 1).is_none_or(|&next| next == b'|' || tail[at + 1..].trim_ascii().is_empty())
    })
    .map_or(0, |at| at + 1)
}

pub fn put(ed: &mut Editor, call: &Invocation) -> Result<()> {
    match (call.register, call.arg.is_empty()) {
        (_, true) => {}
        (Some('='), _) => ed.set_register('=', Register { lines: vec![call.arg.clone()], ..Register::default() })?,
        _ => return Err(Error::trailing(&call.arg)),
    }
    let direction = Direction::forward_if(call.line2 > 0 && !call.bang);
    let announced = put::Announced { register: call.register, direction, visual: false };
    let contents = Register { kind: Kind::Lines, ..announced.begin(ed)? };
    ed.set_cursor(Pos { line: call.line2, ..ed.cursor() });
    Put { direction, count: 1, fit_indent: call.name == "iput", ..Put::default() }.run(ed, &contents)?;
    ed.go_to_text(ed.cursor().line + contents.lines.len() - 1);
    announced.end(ed, &contents)
}

/// How much of what follows the name is an address, which may hold a pattern.
pub fn address_len(tail: &[u8]) -> usize {
    tail.len() - RangeSpec::parse(chars::skip_blanks(tail)).1.len()
}

fn destination<'a>(ed: &mut Editor, argument: &'a [u8]) -> Result<(usize, &'a [u8])> {
    let (address, flags) = RangeSpec::parse(argument);
    let line = if address.is_empty() { -1 } else { address.resolve(ed, Address::Lines)?.last };
    Ok((
        usize::try_from(line)
            .ok()
            .filter(|&line| line <= ed.line_count())
            .ok_or_else(|| error!("E16: Invalid range"))?,
        flags,
    ))
}

/// Adds a copy of `lines` below line `below`, and returns where it is.
fn duplicate(ed: &mut Editor, lines: Range<usize>, below: usize) -> Result<Range<usize>> {
    let text = if ed.buf().text().is_empty() { b"\n".to_vec() } else { ed.buf().text().block(lines.clone()) };
    ed.edit(ed.buf().id, Edit::block(below + 1, 0, text))?;
    Ok(below + 1..below + 1 + lines.len())
}

fn end_at(ed: &mut Editor, lines: Range<usize>) {
    ed.set_change_marks(Pos::new(lines.start, 0), Pos::new(lines.end - 1, 0));
    ed.go_to_line(lines.end - 1);
}

pub fn copy(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let ((below, flags), lines_before) = (destination(ed, &call.arg)?, ed.line_count());
    then_print(ed, flags, |ed| {
        let copy = duplicate(ed, call.line1..call.line2 + 1, below)?;
        end_at(ed, copy);
        ed.report_growth(lines_before);
        Ok(())
    })
}

pub fn move_lines(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let ((below, flags), lines) = (destination(ed, &call.arg)?, call.line1..call.line2 + 1);
    if (call.line1..call.line2).contains(&below) {
        bail!("E134: Cannot move a range of lines into itself");
    }
    let first = if below >= call.line2 { below + 1 - lines.len() } else { below + 1 };
    then_print(ed, flags, |ed| {
        if first != lines.start {
            relocate(ed, lines.clone(), below, first as isize - lines.start as isize)?;
            ed.report_lines(lines.len(), || format!("{} line{} moved", lines.len(), plural(lines.len())));
        }
        end_at(ed, first..first + lines.len());
        Ok(())
    })
}

/// Moves lines by `distance`, with the marks, decorations and folds on them.
fn relocate(ed: &mut Editor, lines: Range<usize>, below: usize, distance: isize) -> Result<()> {
    let (named, visual) = (ed.buf().marks.named.clone(), ed.buf().marks.visual);
    let decorations = ed.buf_mut().extmarks.take_lines(lines.clone());
    let previous = ed.win().jumps.previous;
    // Folds that are computed anew take over the states of those that stand in their place.
    ed.update_folds();
    let moved_by =
        |distance| lines.start.saturating_add_signed(distance)..=lines.end.saturating_add_signed(distance) - 1;
    let folds = (!ed.win().folds().is_empty())
        .then(|| ed.win_mut().reshape_folds(moved_by(0), |folds| folds.take_within(moved_by(0))));
    duplicate(ed, lines.clone(), below)?;
    let original = if distance < 0 { lines.end } else { lines.start };
    ed.replace_lines(original, lines.len(), [b""; 0])?;
    for fold in folds.into_iter().flatten() {
        ed.win_mut().reshape_folds(moved_by(distance), |folds| folds.put_moved(fold, distance));
    }
    let moved =
        |pos: Pos| lines.contains(&pos.line).then(|| Pos { line: pos.line.saturating_add_signed(distance), ..pos });
    ed.win_mut().jumps.previous = previous.and_then(moved).or(ed.win().jumps.previous);
    let buffer = ed.buf_mut();
    buffer.extmarks.put_moved(decorations, distance);
    buffer.extmarks.remember_move(Move { step: buffer.undo.current, original, copy: below + 1, count: lines.len() });
    buffer.marks.named.extend(
        named
            .iter()
            .filter(|(name, _)| name.is_ascii_alphanumeric())
            .filter_map(|(&name, &pos)| Some((name, moved(pos)?))),
    );
    if let (Some(old), Some(new)) = (visual, &mut buffer.marks.visual) {
        (new.anchor, new.cursor) = (moved(old.anchor).unwrap_or(new.anchor), moved(old.cursor).unwrap_or(new.cursor));
    }
    Ok(())
}

pub fn join(ed: &mut Editor, call: &Invocation) -> Result<()> {
    ed.set_cursor(Pos { line: call.line1, ..ed.cursor() });
    if call.line1 == call.line2 && (call.addresses >= 2 || call.line1 == ed.line_count()) {
        if call.addresses < 2 {
            ed.beep();
        }
        return Ok(());
    }
    then_print(ed, &call.arg, |ed| {
        format::join(ed, (call.line2 + 1 - call.line1).max(2), !call.bang)?;
        ed.go_to_text(call.line1);
        Ok(())
    })
}

/// `:>` and `:<`
pub fn shift(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let more = call.arg.iter().take_while(|&&arrow| arrow == call.name[0]).count();
    let (lines, flags) = with_count(ed, call, chars::skip_blanks(&call.arg[more..]))?;
    then_print(ed, flags, |ed| {
        start_at(ed, lines.start);
        transform::shift(
            ed,
            &Region::of_lines(lines.start, lines.end - 1),
            Direction::forward_if(call.name == ">"),
            more + 1,
        )?;
        ed.go_to_line(lines.end - 1);
        Ok(())
    })
}

/// The lines of text up to a `.`, from the rest of the command or else from the user, and the commands after them.
fn text_lines<'a>(ed: &mut Editor, argument: &'a [u8]) -> Result<(Vec<Str>, &'a [u8])> {
    let mut lines = Vec::new();
    if argument.is_empty() {
        while let Some(line) = cmdline::read(ed, Prompt { kind: '-', ..Prompt::default() })?.filter(|line| *line != ".")
        {
            ed.echo(&line);
            lines.push(line);
        }
        return Ok((lines, b""));
    }
    let mut rest =
        argument.strip_prefix(b"|").or(argument.strip_prefix(b"\n")).ok_or_else(|| Error::trailing(argument))?;
    while !rest.is_empty() || lines.is_empty() && argument == b"\n" && super::global::in_global(ed) {
        let line;
        (line, rest) = rest.split_once_str("\n").unwrap_or((rest, b""));
        if line == b"." {
            break;
        }
        lines.push(line.into());
    }
    Ok((lines, rest))
}

/// `:append`, `:insert` and `:change`
pub fn enter_text(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (mut lines, rest) = text_lines(ed, &call.arg)?;
    let (first, replaced) = match call.name.as_bytes() {
        _ if ed.buf().text().is_empty() => (1, usize::from(!lines.is_empty())),
        b"append" => (call.line2 + 1, 0),
        b"insert" => (call.line2.max(1), 0),
        _ => (call.line1, call.line2 + 1 - call.line1),
    };
    if ed.flag(opt::autoindent) != call.bang && call.arg.is_empty() {
        let mut width = indent::of_line(ed, call.line1.max(1));
        for line in &mut lines {
            *line = Str::concat(&[&indent::blanks(ed, 0..width)?, line]);
            width = indent::indent_width(line, &ed.tab_stops());
        }
    }
    if replaced > 0 || !lines.is_empty() {
        ed.replace_lines(first, replaced, &lines)?;
    }
    end_at(ed, first.min(ed.line_count())..(first + lines.len()).max(2));
    if rest.is_empty() { Ok(()) } else { ed.execute(rest) }
}
