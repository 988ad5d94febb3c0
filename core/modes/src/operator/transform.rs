//! Operators that rewrite text where it stands: case, `r`, shifts, `=` and CTRL-A.

use std::ops::Range;

use tenon_editor::buffers::LineEdits;

use super::Region;
use super::number::{Formats, Scope};
use crate::indent;
use crate::motion::is_blank_line;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Toggle,
    Lower,
    Upper,
    Rot13,
}

impl Case {
    pub fn apply(self, text: &[u8]) -> Vec<u8> {
        self.convert(text, false)
    }

    /// Under 'casemap'.
    pub fn apply_in(self, ed: &Editor, text: &[u8]) -> Vec<u8> {
        self.convert(text, has_dotted_i(ed))
    }

    fn convert(self, text: &[u8], dotted: bool) -> Vec<u8> {
        if text.is_ascii() && !dotted {
            return match self {
                Case::Lower => text.to_ascii_lowercase(),
                Case::Upper => text.to_ascii_uppercase(),
                Case::Toggle => text.iter().map(|byte| byte ^ (u8::from(byte.is_ascii_alphabetic()) << 5)).collect(),
                Case::Rot13 => text.iter().copied().map(rot13).collect(),
            };
        }
        let mut changed = Vec::with_capacity(text.len());
        for (at, c) in chars::char_indices(text) {
            let new = match (self, c) {
                _ if !c.is_ascii() && chars::decode(&text[at..]).1 == 1 => {
                    changed.push(text[at]);
                    continue;
                }
                (Case::Rot13, _) if c.is_ascii() => rot13(c as u8).into(),
                (Case::Rot13, _) => c,
                (Case::Upper | Case::Toggle, 'ß') => 'ẞ',
                (Case::Upper | Case::Toggle, 'i') if dotted => 'İ',
                (Case::Lower | Case::Toggle, 'I') if dotted => 'ı',
                (Case::Upper, _) => chars::to_upper(c),
                (Case::Toggle, _) if chars::to_lower(c) == c => chars::to_upper(c),
                (Case::Lower | Case::Toggle, _) => chars::to_lower(c),
            };
            chars::push_char(&mut changed, new);
        }
        changed
    }
}

fn rot13(byte: u8) -> u8 {
    match byte | 0x20 {
        b'a'..=b'm' => byte + 13,
        b'n'..=b'z' => byte - 13,
        _ => byte,
    }
}

/// Whether 'casemap' leaves ASCII letters to a locale in which `i` and `I` are different letters.
fn has_dotted_i(ed: &Editor) -> bool {
    !ed.option_has(opt::casemap, "keepascii")
        && !ed.option_has(opt::casemap, "internal")
        && ed.vvar("ctype").to_str().is_ok_and(|locale| locale.starts_with(b"tr") || locale.starts_with(b"az"))
}

fn report_changed(ed: &mut Editor, lines: usize, what: &str) {
    ed.report_lines(lines, || format!("{lines} line{} {what}", plural(lines)));
}

pub fn change_case(ed: &mut Editor, region: &Region, case: Case) -> Result<()> {
    ed.check_modifiable()?;
    let dotted = has_dotted_i(ed);
    region.edit_lines(ed, |ed, edits, line| {
        let text = ed.line(line);
        let bytes = match region.start {
            // As in Vim, where the end of an empty region steps back out of the line.
            Pos::START if region.is_empty() => 0..next_col(&text, 0),
            Pos { col: 0, .. } if region.is_empty() => 0..text.len(),
            _ => region.bytes_in(ed, line),
        };
        let changed = case.convert(&text[bytes.clone()], dotted);
        if changed == text[bytes.clone()] { Ok(()) } else { edits.splice(ed, line, bytes, &changed) }
    })?;
    if region.kind == Kind::Lines {
        let last = crate::motion::last_char(&ed.line(region.end.line));
        ed.set_change_marks(Pos::new(region.start.line, 0), Pos::new(region.end.line, last));
    } else {
        region.mark(ed);
    }
    report_changed(ed, region.line_count(), "changed");
    ed.messages.area.is_fresh = false;
    Ok(())
}

/// Visual `r`. `None` breaks the lines of a block.
pub fn replace(ed: &mut Editor, region: &Region, with: Option<&[u8]>) -> Result<()> {
    let mut region = region.clone();
    region.fill_void(ed)?;
    region.materialize(ed)?;
    match with {
        Some(with) => region.edit_lines(ed, |ed, edits, line| replace_in_line(ed, edits, &region, line, with))?,
        None => {
            for line in region.lines().rev() {
                let cut = region.cut(ed, line);
                let (from, to) = (Pos::new(line, cut.outer.start), Pos::new(line, cut.outer.end));
                if !cut.outer.is_empty() {
                    ed.replace_text(from, to, [spaces(cut.left_outside), Vec::new()])?;
                }
            }
        }
    }
    ed.place(if region.kind == Kind::Lines { Pos::new(region.start.line, 0) } else { region.start });
    region.mark(ed);
    Ok(())
}

fn replace_in_line(ed: &mut Editor, edits: &mut LineEdits, region: &Region, line: usize, with: &[u8]) -> Result<()> {
    if region.kind != Kind::Block {
        let bytes = region.bytes_in(ed, line);
        let filling = with.repeat(chars::clusters(&ed.line(line)[bytes.clone()]).count());
        return if bytes.is_empty() { Ok(()) } else { edits.splice(ed, line, bytes, &filling) };
    }
    let (cut, fills_void) = (region.cut(ed, line), region.is_virtual && !region.to_line_ends);
    let (cells, width) =
        (region.columns.len() - if fills_void { 0 } else { cut.short_of_end }, chars::str_width(with).max(1));
    check_width(cells.saturating_add(cut.short_of_start))?;
    if cells == 0 {
        return Ok(());
    }
    let odd = if cut.short_of_end == 0 { cells % width } else { 0 };
    let filling = [spaces(cut.short_of_start), with.repeat(cells / width), spaces(odd)].concat();
    edits.splice(ed, line, cut.outer.clone(), &cut.around(&filling))
}

pub fn shift(ed: &mut Editor, region: &Region, direction: Direction, steps: usize) -> Result<()> {
    ed.check_modifiable()?;
    let keeps_directives = ed.flag(opt::smartindent) && !ed.flag(opt::cindent)
        || ed.flag(opt::cindent) && ed.option_has(opt::cinkeys, "0#");
    region.edit_lines(ed, |ed, edits, line| {
        let text = ed.buf().text().peek(line);
        let (old, new) = if region.kind == Kind::Block {
            let Some(change) = shifted_in_block(ed, region, line, direction, steps)? else { return Ok(()) };
            change
        } else if text.is_empty() || keeps_directives && text[0] == b'#' {
            return Ok(());
        } else {
            let width = indent::indent_width(&text, &ed.tab_stops());
            let width = indent::shifted(ed, width, direction, steps, ed.flag(opt::shiftround));
            (0..indent_len(&text), indent::for_line(ed, &text, width)?)
        };
        if region.kind != Kind::Block && text[old.clone()] == new { Ok(()) } else { edits.splice(ed, line, old, &new) }
    })?;
    if region.kind != Kind::Block {
        ed.go_to_line(region.start.line);
    }
    if !ed.win().closed_folds.is_empty() {
        ed.update_folds();
        ed.win_mut().reveal(region.start.line);
    }
    let arrow = if direction.is_forward() { '>' } else { '<' };
    report_changed(ed, region.line_count(), &format!("{arrow}ed {steps} time{}", plural(steps)));
    ed.set_change_marks(region.start, Pos::new(region.end.line, ed.line(region.end.line).len().saturating_sub(1)));
    Ok(())
}

/// Widens or narrows the blanks at the left edge of a block: the bytes to replace, and with what.
fn shifted_in_block(
    ed: &Editor,
    region: &Region,
    line: usize,
    direction: Direction,
    steps: usize,
) -> Result<Option<(Range<usize>, Vec<u8>)>> {
    let (text, cut) = (ed.line(line), region.cut(ed, line));
    if text.is_empty() || cut.short_of_start > 0 {
        return Ok(None);
    }
    let distance = steps.saturating_mul(ed.shift_width());
    let edge = cut.outer.start;
    let end = edge + indent_len(&text[edge..]);
    let column = |col| ed.columns_of(Pos::new(line, col)).start;
    if direction.is_forward() {
        let start = crate::motion::trimmed_len(&text[..edge]);
        return Ok(Some((start..end, indent::blanks(ed, column(start)..column(end).saturating_add(distance))?)));
    }
    let wanted = column(end).saturating_sub(distance).max(region.columns.start).min(column(end));
    let (kept, padding) = ed.line_layout(ed.win()).col_at(&text, wanted);
    Ok(Some((kept..end, spaces(padding))))
}

/// Indent scripts count on `b:changedtick` standing still while `=` goes through the lines.
fn indent_at_tick(ed: &mut Editor, line: usize, tick: usize) -> Result<usize> {
    ed.buf().variables.insert("changedtick", tick);
    let width = indent::computed(ed, line);
    ed.buf().variables.insert("changedtick", ed.buf().changedtick());
    width
}

/// `=`
pub fn reindent(ed: &mut Editor, region: &Region) -> Result<()> {
    ed.check_modifiable()?;
    let first_tick = ed.buf().changedtick();
    for line in region.lines() {
        ed.check_interrupt()?;
        ed.place(ed.first_non_blank(line));
        let keeps_first = ed.flag(opt::lisp) && line == region.start.line && region.line_count() > 1;
        if !keeps_first {
            let width = if is_blank_line(&ed.line(line)) { 0 } else { indent_at_tick(ed, line, first_tick)? };
            indent::set(ed, line, width)?;
        }
    }
    ed.go_to_line(region.start.line);
    report_changed(ed, region.line_count(), "indented ");
    ed.set_change_marks(region.start, region.end);
    Ok(())
}

fn formats(ed: &Editor) -> Formats {
    let has = |name| ed.option_has(opt::nrformats, name);
    Formats {
        alpha: has("alpha"),
        octal: has("octal"),
        hex: has("hex"),
        binary: has("bin"),
        unsigned: has("unsigned"),
        blank: has("blank"),
    }
}

/// Adds to one number of `line`, and returns where the result starts and ends.
pub fn add_in_line(ed: &mut Editor, line: usize, scope: Scope, delta: i128) -> Result<Option<(Pos, Pos)>> {
    let Some((bytes, number)) = formats(ed).add(&ed.line(line), scope, delta) else { return Ok(None) };
    ed.splice(line, bytes.clone(), &number)?;
    Ok(Some((Pos::new(line, bytes.start), Pos::new(line, bytes.start + number.len() - 1))))
}

/// Visual CTRL-A. When `progressive`, each number gets `delta` more than the one before.
pub fn add(ed: &mut Editor, region: &Region, delta: i128, progressive: bool) -> Result<()> {
    let (formats, mut changed, mut span) = (formats(ed), 0, None);
    region.edit_lines(ed, |ed, edits, line| {
        let amount = if progressive { delta * (changed as i128 + 1) } else { delta };
        let scope = Scope::Selection(region.bytes_in(ed, line));
        let Some((bytes, number)) = formats.add(&ed.line(line), scope, amount) else { return Ok(()) };
        let (start, end) = (Pos::new(line, bytes.start), Pos::new(line, bytes.start + number.len() - 1));
        (changed, span) = (changed + 1, Some((span.map_or(start, |(first, _)| first), end)));
        edits.splice(ed, line, bytes, &number)
    })?;
    if region.kind == Kind::Lines {
        ed.place_col(0);
    }
    if let Some((start, end)) = span {
        ed.set_change_marks(start, end);
    }
    report_changed(ed, changed, "changed");
    Ok(())
}
