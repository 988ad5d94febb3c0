//! Motions by what is on the screen: `gj`, `g0`, `g$`, `H`, `M` and `L`.

use super::motions::line_away;
use super::{Command, Motion};
use crate::motion::{last_char, trimmed_len};
use crate::prelude::*;

/// Moves within the line to a virtual column.
pub(super) fn go_to_column(ed: &mut Editor, column: usize) {
    ed.win_mut().wanted_column = Some(column);
    ed.go_to_wanted_column(ed.cursor().line);
    let is_divisible = ed.cursor_line().get(ed.cursor().col).is_none_or(|&byte| byte == b'\t');
    let window = ed.win_mut();
    (window.wanted_column, window.cursor.virt) = (None, if is_divisible { window.cursor.virt } else { 0 });
}

fn step_left(ed: &mut Editor) {
    ed.win_mut().cursor.col = chars::previous_cluster(&ed.cursor_line(), ed.cursor().col);
}

/// Moves by rows of wrapped lines. It fails when the text ends first.
pub fn move_by_rows(ed: &mut Editor, direction: Direction, count: usize) -> Result<()> {
    if !ed.flag(opt::wrap) {
        ed.go_to_wanted_column(line_away(ed, direction, count)?);
        return Ok(());
    }
    let (layout, width, wanted) = (ed.line_layout(ed.win()), ed.text_width(ed.win()), ed.wanted_column());
    let last_row = |line| match ed.win().closed_fold(line) {
        Some(_) => 0,
        None => layout.virtual_width(&ed.line(line)).saturating_sub(1) / width,
    };
    let (mut line, mut left, to_ends) = (ed.cursor().line, count, wanted == Pos::MAX_COL);
    let (mut row, cell) = match wanted / width {
        _ if to_ends => ((ed.cursor_column(ed.win()) / width).min(last_row(line)), width - 1),
        row if row > last_row(line) => (last_row(line), width - 1),
        row => (row, wanted % width),
    };
    loop {
        let within = left.min(if direction.is_forward() { last_row(line) - row } else { row });
        (row, left) = (if direction.is_forward() { row + within } else { row - within }, left - within);
        let edge = if direction.is_forward() { ed.win().fold_end(line) } else { ed.win().fold_start(line) };
        let Some(next) = direction.next_line(edge, ed.line_count()).filter(|_| left > 0) else { break };
        (line, row, left) =
            (ed.win().fold_start(next), if direction.is_forward() { 0 } else { last_row(next) }, left - 1);
    }
    let column = row * width + cell;
    ed.win_mut().wanted_column = Some(if to_ends && ed.is_virtual_editing() { wanted } else { column });
    ed.go_to_wanted_column(line);
    // A character that has been pushed on to the next row is not in this one.
    if cell > width / 2 && ed.cursor_column(ed.win()) > column + layout.marker_width() * usize::from(row > 0) {
        step_left(ed);
    }
    ed.win_mut().wanted_column = Some(if to_ends { wanted } else { column });
    ed.follow_cursor_in_top_line();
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

/// The virtual column at which the cursor's row starts.
fn row_start_column(ed: &mut Editor) -> usize {
    if !ed.flag(opt::wrap) {
        ed.scroll_to_cursor(ed.win().id);
    }
    let (window, width) = (ed.win(), ed.text_width(ed.win()));
    if ed.flag(opt::wrap) { ed.cursor_column(window) / width * width } else { window.left_column }
}

/// The first cell of the row that shows text.
pub(super) fn go_to_row_start(ed: &mut Editor) {
    let (start, window) = (row_start_column(ed), ed.win());
    let is_under_marker = window.cursor.line == window.top_line
        && window.skipped_rows > 0
        && start == window.skipped_rows * ed.text_width(window);
    go_to_column(ed, start + if is_under_marker { ed.hidden_by_marker() } else { 0 });
    ed.follow_cursor_in_top_line();
}

fn go_to_row_text(ed: &mut Editor) {
    go_to_row_start(ed);
    let (line, col) = (ed.cursor_line(), ed.cursor().col);
    ed.place_col((col + indent_len(&line[col..])).min(last_char(&line)));
}

/// `g0`, `g^` and `gm`
pub fn row_start(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    match command.char() {
        '^' => go_to_row_text(ed),
        'm' => {
            let start = row_start_column(ed);
            go_to_column(ed, start + ed.text_width(ed.win()) / 2);
        }
        _ => go_to_row_start(ed),
    }
    Ok(Motion::EXCLUSIVE)
}

/// `g$` and `g<End>`
pub fn row_end(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    if command.count() > 1 && ed.flag(opt::wrap) {
        ed.win_mut().wanted_column = Some(Pos::MAX_COL);
        move_by_rows(ed, Forward, command.count() - 1)?;
    } else {
        if command.count() > 1 && ed.cursor().line < ed.line_count() {
            move_by_rows(ed, Forward, command.count() - 1)?;
        }
        let last = row_start_column(ed) + ed.text_width(ed.win()) - 1;
        go_to_column(ed, last);
        let reached = if ed.flag(opt::wrap) { ed.cursor_column(ed.win()) } else { ed.cursor_columns(ed.win()).end - 1 };
        if reached > last {
            step_left(ed);
        }
    }
    if !command.is("$") {
        let line = ed.cursor_line();
        ed.place_col(chars::previous_cluster(&line, trimmed_len(&line[..next_col(&line, ed.cursor().col)])));
    }
    Ok(Motion::INCLUSIVE)
}

/// `gM`
pub fn line_middle(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (width, percent) = (
        ed.line_layout(ed.win()).virtual_width(&ed.cursor_line()),
        command.count.filter(|&count| count <= 100).unwrap_or(50),
    );
    go_to_column(ed, (width * percent / 100).min(width.saturating_sub(1)));
    Ok(Motion::EXCLUSIVE)
}

/// `H`, `M` and `L`
pub fn window_line(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    ed.scroll_to_cursor(ed.win().id);
    let window = ed.win();
    let shown: Vec<usize> = window.lines_down(window.top_line, ed.bottom_line(window)).collect();
    let line = match command.char() {
        'H' => shown.get(command.count() - 1).or(shown.last()).copied(),
        'L' if command.count() == 1 => Some(ed.bottom_line(window)),
        'L' => shown.get(shown.len().saturating_sub(command.count())).copied(),
        _ => Some(ed.middle_line(window)),
    };
    ed.push_jump();
    if command.operator.is_some() {
        ed.go_to_line(line.unwrap_or(1));
    } else {
        ed.go_to_line(ed.within_margins(line.unwrap_or(1)));
        ed.follow_cursor_in_top_line();
        ed.settle_view(ed.win().id);
    }
    Ok(Motion::LINES)
}
