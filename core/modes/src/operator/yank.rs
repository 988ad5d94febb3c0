//! `y` and `d`, and which registers they fill.

use tenon_editor::dict;
use tenon_editor::registers::{Register, is_writable};

use super::Region;
use crate::prelude::*;

fn check_writable(register: Option<char>) -> Result<()> {
    ensure(register.is_none_or(is_writable))
}

/// Stores `contents` and makes the unnamed register stand for it.
fn store(ed: &mut Editor, name: char, mut contents: Register) -> Result<()> {
    let lower = name.to_ascii_lowercase();
    if let Some(mut old) = ed.registers.stored.remove(&lower).filter(|_| name != lower) {
        old.kind = if contents.kind == Kind::Lines { Kind::Lines } else { old.kind };
        if let (Kind::Chars, Some(last), false) = (old.kind, old.lines.last_mut(), ed.has_cpo(">")) {
            last.push(&contents.lines.remove(0));
        }
        old.lines.append(&mut contents.lines);
        contents = old;
    }
    ed.registers.unnamed = Some(lower);
    ed.set_register(lower, contents)
}

fn announce(ed: &mut Editor, region: &Region, register: Option<char>, operator: char) -> Result<()> {
    if !ed.autocmds.has(Event::TextYankPost) {
        return Ok(());
    }
    let contents = ed.registers.unnamed.and_then(|name| ed.registers.stored.get(&name)).cloned().unwrap_or_default();
    announce_contents(ed, region, &contents, register, operator)
}

pub fn announce_contents(
    ed: &mut Editor,
    region: &Region,
    contents: &Register,
    register: Option<char>,
    operator: char,
) -> Result<()> {
    let event = dict! {
        "regcontents" => Value::list(&contents.lines), "regtype" => contents.type_name(), "operator" => operator,
        "regname" => register.map(String::from).unwrap_or_default(), "inclusive" => region.inclusive, "visual" => region.selected,
    };
    ed.with_event(event, |ed| ed.with_text_lock(|ed| ed.fire(Event::TextYankPost))).map(drop)
}

pub fn yank(ed: &mut Editor, region: &Region, register: Option<char>) -> Result<()> {
    check_writable(register)?;
    if register == Some('_') {
        return Ok(());
    }
    let contents = region.contents(ed);
    if let Some(clipboard) = ed.clipboard_register().filter(|_| register.is_none()) {
        ed.set_register(clipboard, contents.clone())?;
    }
    store(ed, register.filter(|&name| name != '"').unwrap_or('0'), contents)?;
    let lines = if region.kind == Kind::Chars && region.line_count() == 1 { 0 } else { region.line_count() };
    ed.report_lines(lines, || {
        let (block, into) =
            (if region.kind == Kind::Block { "block of " } else { "" }, register.map(|name| format!(" into \"{name}")));
        format!("{block}{lines} line{} yanked{}", plural(lines), into.unwrap_or_default())
    });
    match region.kind {
        Kind::Lines => ed.set_change_marks(Pos::new(region.start.line, 0), Pos::new(region.end.line, Pos::MAX_COL)),
        _ => region.mark(ed),
    }
    announce(ed, region, register, 'y')
}

fn store_deleted(ed: &mut Editor, region: &Region, register: Option<char>) -> Result<()> {
    let contents = region.contents(ed);
    let is_small = region.kind != Kind::Lines && region.line_count() == 1;
    if let Some(name) = register.or(ed.clipboard_register()) {
        store(ed, if name == '"' { '0' } else { name }, contents.clone())?;
    }
    if !is_small || region.numbered {
        for digit in (b'1'..b'9').rev() {
            let (stored, next) = (&mut ed.registers.stored, char::from(digit + 1));
            match stored.remove(&char::from(digit)) {
                Some(older) => stored.insert(next, older),
                None => stored.remove(&next),
            };
        }
        ed.registers.stored.insert('1', contents.clone());
        if !register.is_some_and(|name| name.is_ascii_uppercase()) {
            ed.registers.unnamed = Some('1');
        }
    }
    if is_small && register.is_none() {
        store(ed, '-', contents)?;
    }
    Ok(())
}

/// Fills the registers for a delete or a change, and tells whether there is anything to remove.
pub fn take(ed: &mut Editor, region: &Region, register: Option<char>, operator: char) -> Result<bool> {
    if ed.buf().text().is_empty() || region.is_empty() {
        return Ok(false);
    }
    ed.check_modifiable()?;
    if operator == 'd'
        && region.kind != Kind::Lines
        && region.line_count() == 1
        && ed.line(region.start.line).is_empty()
    {
        return ensure(!ed.has_cpo("E")).map(|()| false);
    }
    check_writable(register)?;
    if register != Some('_') {
        store_deleted(ed, region, register)?;
        announce(ed, region, register, operator)?;
    }
    Ok(true)
}

/// Removes the text, and leaves the cursor where it began, which may be past the end of the line.
pub fn remove(ed: &mut Editor, region: &Region) -> Result<()> {
    let (mut region, lines_before) = (region.clone(), ed.line_count());
    region.materialize(ed)?;
    let mut end = region.start;
    match region.kind {
        Kind::Lines => {
            ed.replace_lines(region.start.line, region.line_count(), [b""; 0])?;
            ed.go_to_text(region.start.line);
        }
        Kind::Chars => {
            remove_characters(ed, region.start, region.stop(ed))?;
            ed.place(region.start);
        }
        Kind::Block => {
            let first = region.cut(ed, region.start.line);
            region.edit_lines(ed, |ed, edits, line| {
                let cut = region.cut(ed, line);
                if cut.outer.is_empty() { Ok(()) } else { edits.splice(ed, line, cut.outer.clone(), &cut.around(b"")) }
            })?;
            ed.place(Pos::new(region.start.line, first.outer.start + first.left_outside));
            end.line = region.end.line;
        }
    }
    ed.report_growth(lines_before);
    ed.set_change_marks(region.start, end);
    Ok(())
}

fn remove_characters(ed: &mut Editor, start: Pos, stop: Pos) -> Result<()> {
    if stop.line == start.line {
        return ed.replace_text(start, stop, [b""]);
    }
    // Vim counts the end of the first line, any lines between, any start of the last line, and the join.
    let ticks = 1 + usize::from(stop.line > start.line + 1) + usize::from(stop.col > 0) + crate::format::JOIN_TICKS;
    ed.batch(ed.buf().id, Ticks::before(ticks), |ed| ed.replace_text(start, stop, [b""]))
}

pub fn delete(ed: &mut Editor, region: &Region, register: Option<char>) -> Result<()> {
    if !take(ed, region, register, 'd')? {
        return Ok(());
    }
    match last_combining_mark(ed, region) {
        Some(mark) => ed.splice(region.start.line, mark, b"").map(|()| ed.place(region.start)),
        None => remove(ed, region),
    }
}

/// Under 'delcombine', deleting one character takes only its last combining mark.
fn last_combining_mark(ed: &Editor, region: &Region) -> Option<std::ops::Range<usize>> {
    if !ed.flag(opt::delcombine) || region.selected || region.kind != Kind::Chars || region.line_count() > 1 {
        return None;
    }
    let (line, stop) = (ed.line(region.start.line), region.stop(ed).col);
    let (last, len) = chars::decode_last(line.get(..stop).filter(|text| !text.is_empty())?);
    (chars::is_combining(last) && chars::previous_cluster(&line, stop) == region.start.col).then(|| stop - len..stop)
}
