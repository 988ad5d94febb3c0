//! Operators that go on to Insert mode: `c`, and `I` and `A` on a selection.

use super::region::{Cut, materialize, pos_at_column};
use super::{Region, yank};
use crate::indent;
use crate::insert::{self, Start};
use crate::prelude::*;

pub fn change(ed: &mut Editor, region: &Region, register: Option<char>) -> Result<()> {
    ed.check_modifiable()?;
    let has_text = yank::take(ed, region, register, 'c')?;
    let mut start = Start::default();
    if region.kind == Kind::Lines {
        let (first, lines_before) = (region.start.line, ed.line_count());
        start.opened.automatic = ed.flag(opt::autoindent) && !ed.flag(opt::paste);
        start.opened.is_untouched = true;
        let kept = if start.opened.automatic { indent_len(&ed.line(first)) } else { 0 };
        if has_text {
            if region.line_count() > 1 {
                ed.replace_lines(first + 1, region.line_count() - 1, [b""; 0])?;
            }
            ed.splice(first, kept..ed.line(first).len(), b"")?;
        }
        ed.place(Pos::new(first, kept));
        ed.report_growth(lines_before);
        if indent::is_computed(ed) || ed.flag(opt::lisp) && start.opened.automatic {
            indent::recompute_at_cursor(ed)?;
            start.opened.automatic = true;
        }
    } else if has_text {
        if region.kind == Kind::Chars && region.line_count() == 1 && ed.has_cpo("$") {
            let taken = ed.line(region.start.line)[region.bytes_in(ed, region.start.line)].into();
            ed.display.changed_text = Some((region.start, taken));
        }
        yank::remove(ed, region)?;
    }
    if region.kind != Kind::Block {
        let result = insert::run(ed, start);
        ed.display.changed_text = None;
        return result.map(drop);
    }
    if region.is_virtual {
        let real = materialize(ed, pos_at_column(ed, region.start.line, region.columns.start, true))?;
        ed.place(real);
    }
    type_into_block(ed, region, start, Some(region.columns.start), region.is_virtual).map(drop)
}

/// `I` before the selection, or `A` after it.
pub fn insert_beside(ed: &mut Editor, region: &Region, side: Direction, count: usize) -> Result<()> {
    let start = Start { count, ..Start::default() };
    if region.kind != Kind::Block {
        if side.is_forward() {
            let end = ed.clamp(region.end);
            let steps_over = !region.columns.is_empty();
            ed.place(Pos::new(end.line, if steps_over { next_col(&ed.line(end.line), end.col) } else { end.col }));
        }
        return insert::run(ed, start).map(drop);
    }
    let column = match side {
        Backward => Some(region.columns.start),
        Forward => (!region.to_line_ends).then_some(region.columns.end),
    };
    let line = region.start.line;
    let mut at = pos_at_column(ed, line, column.unwrap_or(Pos::MAX_COL), true);
    if at.col < ed.line(line).len() && !region.is_virtual {
        at = Pos::new(line, if side.is_forward() { region.cut(ed, line).outer.end } else { at.col });
    }
    let at = if side.is_forward() || region.is_virtual { materialize(ed, at)? } else { Pos::new(line, at.col) };
    ed.place(at);
    if type_into_block(ed, region, start, column, side.is_forward())? {
        ed.place(Pos::new(line, region.start.col));
    }
    Ok(())
}

/// Runs Insert mode, and copies what was typed to `column`, or to the end, of the other lines of the block.
fn type_into_block(ed: &mut Editor, region: &Region, start: Start, column: Option<usize>, pads: bool) -> Result<bool> {
    let (at, old, buffer) = (ed.cursor(), ed.cursor_line(), ed.buf().id);
    let is_whole = insert::run(ed, start)?;
    let new = ed.line(at.line);
    // What automatic indenting did to the first line is not part of the text.
    let reindented = if at.col > indent_len(&old) { indent_len(&new) as isize - indent_len(&old) as isize } else { 0 };
    let typed_len = (new.len() as isize - old.len() as isize - reindented).max(0) as usize;
    // The cursor may have been moved along the line before anything was typed.
    let is_insertion_at = |col: usize| old.get(..col) == new.get(..col) && old.get(col..) == new.get(col + typed_len..);
    let moved = ed
        .buf()
        .marks
        .get('[')
        .filter(|start| start.line == at.line && start.col != at.col && is_insertion_at(start.col));
    let from = moved.map_or(at.col.saturating_add_signed(reindented), |start| start.col);
    let shift = moved.map_or(0, |start| {
        ed.columns_of(start).start as isize - indent::width_of(&old[..at.col], &ed.tab_stops()) as isize
    });
    let left_the_block =
        moved.is_some_and(|start| ed.columns_of(start).start < region.columns.start) && column.is_none();
    let stayed = !left_the_block
        && (is_whole || ed.display.resume.is_some())
        && ed.buf().id == buffer
        && ed.cursor().line == at.line;
    let Some(typed) = new.get(from..from + typed_len).filter(|typed| stayed && !typed.is_empty()) else {
        return Ok(false);
    };
    let (layout, mut end) = (ed.line_layout(ed.win()), None);
    Region::of_lines(region.start.line + 1, region.end.line).edit_lines(ed, |ed, edits, line| {
        let text = ed.buf().text().peek(line);
        let column = column.unwrap_or_else(|| layout.width(&text)).saturating_add_signed(shift);
        let mut cut = Cut::new(&layout, &text, &(column..column));
        if text.get(cut.outer.start) != Some(&b'\t') {
            (cut.outer.end, cut.right_outside) = (cut.outer.start, 0);
        }
        if cut.short_of_start == 0 || pads {
            edits.splice(ed, line, cut.outer.clone(), &[padding(cut.short_of_start)?, cut.around(typed)].concat())?;
            end = Some(Pos::new(line, cut.outer.start + cut.short_of_start + cut.left_outside + typed.len()));
        }
        Ok(())
    })?;
    end.into_iter().for_each(|end| ed.set_change_marks(at, end));
    Ok(true)
}
