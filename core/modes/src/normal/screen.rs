//! Motions by what is on the screen: `gj`, `g0`, `g$`, `H`, `M` and `L`.

use super::motions::line_away;
use super::{Command, Motion};
use crate::motion::{last_char, trimmed_len};
use crate::operator::region::pos_at_column;
use crate::prelude::*;

/// The column of the character shown at `cell` of `row` within `line`, or of the last one in that row.
pub(super) fn col_in_row(ed: &Editor, line: usize, row: usize, cell: usize) -> usize {
    let (layout, text) = (ed.line_layout(ed.win()), ed.line(line));
    let skip = (row * ed.text_width(ed.win())).saturating_sub(1);
    let reached = layout.place(&text, if text.is_ascii() { skip.min(text.len() / 2) } else { 0 });
    reached.take_while(|placed| (placed.row, placed.cell) <= (row, cell)).last().map_or(0, |placed| placed.bytes.start)
}

fn cursor_row(ed: &Editor) -> usize {
    ed.line_layout(ed.win()).cell_of(&ed.cursor_line(), ed.cursor().col).0
}

/// Moves by rows of wrapped lines. It fails when the text ends first.
pub fn move_by_rows(ed: &mut Editor, direction: Direction, count: usize) -> Result<()> {
    if !ed.flag(opt::wrap) {
        ed.go_to_wanted_column(line_away(ed, direction, count)?);
        return Ok(());
    }
    let (layout, width, wanted) = (ed.line_layout(ed.win()), ed.text_width(ed.win()), ed.wanted_column());
    let cell = if wanted == Pos::MAX_COL { wanted } else { wanted % width };
    let rows = |line| ed.line_rows(ed.win(), &layout, line);
    let (mut line, mut left) = (ed.cursor().line, count);
    let mut row = cursor_row(ed).min(rows(line) - 1);
    loop {
        let within = left.min(if direction.is_forward() { rows(line) - 1 - row } else { row });
        (row, left) = (if direction.is_forward() { row + within } else { row - within }, left - within);
        let edge = if direction.is_forward() { ed.win().fold_end(line) } else { ed.win().fold_start(line) };
        let Some(next) = direction.next_line(edge, ed.line_count()).filter(|_| left > 0) else { break };
        (line, row, left) =
            (ed.win().fold_start(next), if direction.is_forward() { 0 } else { rows(next) - 1 }, left - 1);
    }
    let to_line_end = wanted == Pos::MAX_COL && row + 1 == rows(line);
    ed.set_cursor(Pos::new(line, if to_line_end { wanted } else { col_in_row(ed, line, row, cell) }));
    ed.win_mut().wanted_column = Some(if wanted == Pos::MAX_COL { wanted } else { row * width + cell });
    ensure(left == 0)
}

/// `gj` and `gk`
pub fn row_vertical(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    move_by_rows(
        ed,
        Direction::forward_if(command.is("j") || command.key == Key::named(Named::Down)),
        command.count(),
    )?;
    Ok(if ed.flag(opt::wrap) { Motion::EXCLUSIVE } else { Motion::LINES })
}

fn go_to_cell(ed: &mut Editor, cell: usize) {
    ed.scroll_to_cursor(ed.win().id);
    let line = ed.cursor().line;
    let pos = match ed.flag(opt::wrap) && !ed.is_virtual_editing() {
        true => Pos::new(line, col_in_row(ed, line, cursor_row(ed), cell)),
        false => pos_at_column(
            ed,
            line,
            ed.win().left_column + cursor_row(ed) * ed.text_width(ed.win()) + cell,
            ed.is_virtual_editing(),
        ),
    };
    let is_past_end = ed.visual.is_some()
        && next_col(&ed.line(line), pos.col) == ed.line(line).len()
        && ed.line_layout(ed.win()).cell_of(&ed.line(line), pos.col).1 < cell;
    ed.set_cursor(if is_past_end { Pos::new(line, Pos::MAX_COL) } else { pos });
}

/// `g0`, `g^` and `gm`
pub fn row_start(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    go_to_cell(ed, if command.is("m") { ed.text_width(ed.win()) / 2 } else { 0 });
    if command.is("^") {
        let (line, col) = (ed.cursor_line(), ed.cursor().col);
        ed.place_col((col + indent_len(&line[col..])).min(last_char(&line)));
    }
    Ok(Motion::EXCLUSIVE)
}

/// `g$` and `g<End>`
pub fn row_end(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    if command.count() > 1 && (ed.cursor().line < ed.line_count() || ed.flag(opt::wrap)) {
        move_by_rows(ed, Forward, command.count() - 1)?;
    }
    go_to_cell(ed, ed.text_width(ed.win()) - 1);
    if !command.is("$") {
        let line = ed.cursor_line();
        ed.place_col(chars::previous_cluster(&line, trimmed_len(&line[..next_col(&line, ed.cursor().col)])));
    }
    Ok(Motion::INCLUSIVE)
}

/// `gM`
pub fn line_middle(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (width, percent) =
        (ed.line_layout(ed.win()).width(&ed.cursor_line()), command.count.filter(|&count| count <= 100).unwrap_or(50));
    ed.set_cursor(pos_at_column(ed, ed.cursor().line, width * percent / 100, false));
    Ok(Motion::EXCLUSIVE)
}

/// `H`, `M` and `L`
pub fn window_line(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    ed.scroll_to_cursor(ed.win().id);
    let window = ed.win();
    let shown: Vec<usize> = window.lines_down(window.top_line, ed.bottom_line(window)).collect();
    let index = match command.char() {
        'H' => command.count() - 1,
        'L' => shown.len().saturating_sub(command.count()),
        _ => shown.len().saturating_sub(1) / 2,
    };
    let line = shown.get(index).or(shown.last()).copied().unwrap_or(1);
    ed.push_jump();
    ed.go_to_line(if command.operator.is_none() { super::scroll::within_margins(ed, line) } else { line });
    Ok(Motion::LINES)
}
