//! Scrolling: CTRL-E, CTRL-D, CTRL-F, `zt`, `zl` and their kin.

use tenon_editor::windows::Anchor;

use super::Command;
use super::screen::{go_to_column, move_by_rows};
use crate::prelude::*;

/// Takes the cursor as little as it must for the window to stay where it is.
fn keep_cursor_in_view(ed: &mut Editor, by_rows: bool) {
    let (window, own) = (ed.win(), ed.cursor().line);
    let bottom = ed.bottom_line(window);
    let line = ed.within_margins(if own > bottom { window.fold_start(bottom) } else { own.max(window.top_line) });
    if line != own {
        ed.go_to_wanted_column(line);
    }
    if by_rows {
        keep_cursor_in_top_line(ed);
    }
    ed.settle_view(ed.win().id);
}

/// In a line that is only partly shown, the cursor goes to a row that is.
fn keep_cursor_in_top_line(ed: &mut Editor) {
    let (line, width) = (ed.cursor().line, ed.text_width(ed.win()));
    if line != ed.win().top_line || !ed.flag(opt::wrap) || ed.win().closed_fold(line).is_some() {
        return;
    }
    let (free, column) = (ed.free_columns_of_top_line(), ed.cursor_column(ed.win()));
    let wanted = match column {
        _ if column < free.start => column + (free.start - column).next_multiple_of(width),
        _ if column >= free.end => column.saturating_sub((column + 1 - free.end).next_multiple_of(width)),
        _ => return,
    };
    ed.win_mut().wanted_column = Some(wanted);
    ed.go_to_wanted_column(line);
    let skipped = ed.win().skipped_rows * width;
    let is_hidden = ed.cursor_column(ed.win()) < skipped + ed.hidden_by_marker();
    if skipped > 0 && is_hidden && line < ed.line_count() {
        ed.set_cursor(Pos::new(line + 1, 0));
    }
}

pub fn by_lines(ed: &mut Editor, direction: Direction, count: usize) {
    ed.scroll_to_cursor(ed.win().id);
    let by_rows = ed.win().scrolls_by_rows();
    ed.scroll_by(direction.is_forward(), count, by_rows);
    keep_cursor_in_view(ed, by_rows);
}

/// CTRL-E and CTRL-Y
pub fn lines(ed: &mut Editor, command: &mut Command) -> Result<()> {
    by_lines(ed, Direction::forward_if(command.char() == ctrl('e')), command.count());
    Ok(())
}

/// Scrolls about `count` screen rows. Without 'smoothscroll' it stops short of a line that would be cut, unless it
/// would then not move at all. Returns by how many rows it has gone further.
fn by_rows(ed: &mut Editor, direction: Direction, count: usize) -> isize {
    let (is_forward, old_top) = (direction.is_forward(), ed.win().top_line);
    ed.scroll_by(is_forward, count, true);
    keep_cursor_in_view(ed, true);
    let (top, skipped) = (ed.win().top_line, ed.win().skipped_rows);
    if skipped == 0 || ed.win().scrolls_by_rows() {
        return 0;
    }
    let goes_on = top.abs_diff(old_top) <= usize::from(!is_forward);
    let rounds_down = is_forward == goes_on;
    let rows = if rounds_down { ed.line_layout(ed.win()).rows(&ed.line(top)) - skipped } else { (skipped - 1).max(1) };
    ed.scroll_by(rounds_down, rows, true);
    keep_cursor_in_view(ed, true);
    if goes_on { rows as isize } else { -(rows as isize) }
}

/// The cursor keeps its byte column, and the column that it wants.
fn move_to_line(ed: &mut Editor, line: usize) {
    let (cursor, wanted) = (ed.clamp(Pos { line, ..ed.cursor() }), ed.wanted_column());
    (ed.win_mut().cursor, ed.win_mut().wanted_column) = (cursor, Some(wanted));
}

/// Runs one of the commands that scroll and take the cursor along. It fails when neither has moved.
fn with_cursor(ed: &mut Editor, scroll: impl FnOnce(&mut Editor)) -> Result<()> {
    let state = |ed: &Editor| (ed.cursor(), ed.win().top_line, ed.win().skipped_rows, ed.win().top_fill);
    ed.scroll_to_cursor(ed.win().id);
    let before = state(ed);
    scroll(ed);
    let line = ed.win().fold_start(ed.within_margins(ed.cursor().line));
    move_to_line(ed, line);
    ensure(state(ed) != before)?;
    if !ed.flag(opt::smoothscroll) {
        ed.win_mut().skipped_rows *= usize::from(line == ed.win().top_line);
        ed.go_to_line(line);
    } else if ed.flag(opt::startofline) {
        super::screen::go_to_row_start(ed);
    }
    if ed.scroll_margin(ed.win()) > 0 {
        ed.settle_view(ed.win().id);
    }
    Ok(())
}

/// CTRL-D and CTRL-U
pub fn half_page(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (direction, height) = (Direction::forward_if(command.char() == ctrl('d')), ed.win().rect.height);
    if let Some(count) = command.count {
        ed.win_mut().options.store(opt::scroll, count.min(height));
    }
    let rows = Some(ed.size(opt::scroll)).filter(|&rows| rows > 0).unwrap_or(height / 2).clamp(1, height.max(1));
    with_cursor(ed, |ed| {
        let (cursor, wanted_column) = (ed.cursor(), ed.wanted_column());
        let scrolled = if direction.is_forward() { ed.rows_below_window(rows) } else { rows };
        let further = if scrolled > 0 { by_rows(ed, direction, scrolled) } else { 0 };
        (ed.win_mut().cursor, ed.win_mut().wanted_column) = (cursor, Some(wanted_column));
        let distance = rows.saturating_add_signed(further);
        if ed.flag(opt::wrap) {
            // It goes as far as the text does.
            move_by_rows(ed, direction, distance).ok();
        } else {
            let (window, last) = (ed.win(), ed.line_count());
            let line = match direction {
                Forward => window.lines_down(cursor.line, last).take(distance + 1).last(),
                Backward => window.lines_up(cursor.line).take(distance + 1).last(),
            };
            ed.go_to_wanted_column(line.unwrap_or(cursor.line));
        }
    })
}

pub fn by_pages(ed: &mut Editor, direction: Direction, count: usize) -> Result<()> {
    /// The lines of one page that the next shows too.
    const OVERLAP: usize = 2;
    with_cursor(ed, |ed| {
        let is_alone = ed.tab().layout.is(ed.win().id);
        let page = match ed.size(opt::window) {
            rows if is_alone && rows > 0 && rows + 1 < ed.screen_size().0 => rows.saturating_sub(OVERLAP).max(1),
            _ => ed.page_rows(direction.is_forward()),
        };
        let top = |ed: &Editor| (ed.win().top_line, ed.win().skipped_rows, ed.win().top_fill);
        let before = top(ed);
        by_rows(ed, direction, count.saturating_mul(page));
        if top(ed) != before {
            let line = if direction.is_forward() { ed.win().top_line } else { ed.bottom_line(ed.win()) };
            move_to_line(ed, line);
        }
    })
}

/// CTRL-F and CTRL-B
pub fn page(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let forward = command.char() == ctrl('f')
        || matches!(command.key, Key::Named(Named::PageDown | Named::Down, _))
        || command.is("\r");
    by_pages(ed, Direction::forward_if(forward), command.count())
}

/// `zt`, `zz`, `zb`, and those that also move to the first non-blank.
pub fn reposition(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ed.scroll_to_cursor(ed.win().id);
    let line = match (command.char(), command.count) {
        ('^', Some(count)) => ed.top_line_ending(ed.win(), count.min(ed.line_count())),
        (_, Some(count)) => count,
        ('+', None) => ed.bottom_line(ed.win()) + 1,
        ('^', None) => ed.win().top_line - 1,
        _ => ed.cursor().line,
    };
    if line != ed.cursor().line {
        ed.push_jump();
        ed.go_to_wanted_column(line);
    }
    if !command.is("tzb") {
        ed.go_to_text(ed.cursor().line);
    }
    let anchor = match command.char() {
        'z' | '.' => Anchor::Middle,
        'b' | '-' | '^' => Anchor::Bottom,
        _ => Anchor::Top,
    };
    ed.scroll_cursor_to(anchor);
    if anchor == Anchor::Bottom && ed.win().scrolls_by_rows() {
        keep_cursor_in_top_line(ed);
    }
    Ok(())
}

/// `z{height}<CR>`, or a count between `z` and its key.
pub fn with_number(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let mut number = 0usize;
    while command.char().is_ascii_digit() || command.key == Key::named(Named::Delete) {
        number = command
            .char()
            .to_digit(10)
            .map_or(number / 10, |digit| number.saturating_mul(10).saturating_add(digit as usize));
        command.key = command.argument(ed)?;
    }
    match command.key {
        Key::ENTER => super::invoke(ed, Call::new("resize").argument(number.to_string().as_bytes())),
        Key::Char('l' | 'h') | Key::Named(Named::Left | Named::Right, _) => {
            command.count = Some(command.count().saturating_mul(number));
            sideways(ed, command)
        }
        _ => fail(),
    }
}

/// Shows the text from screen column `left`, and brings the cursor along.
pub fn set_left_column(ed: &mut Editor, left: usize) {
    if ed.flag(opt::wrap) || left == ed.win().left_column {
        return;
    }
    let (end, column, margin) = (left + ed.text_width(ed.win()), ed.cursor_column(ed.win()), ed.side_margin(ed.win()));
    ed.win_mut().left_column = left;
    if column + margin >= end {
        go_to_column(ed, end.saturating_sub(margin + 1));
    } else if column < left + margin {
        go_to_column(ed, left + margin);
    }
    // All of the character must be in view.
    let columns = ed.cursor_columns(ed.win());
    if columns.end > end {
        go_to_column(ed, columns.start.saturating_sub(1));
    } else if columns.start < left {
        go_to_column(ed, columns.end);
        if ed.cursor_columns(ed.win()) == columns {
            ed.win_mut().left_column = columns.start;
        }
    }
}

/// `zl`, `zh`, `zL`, `zH`, `zs` and `ze`
pub fn sideways(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ed.scroll_to_cursor(ed.win().id);
    let window = ed.win();
    let (left, margin) = (window.left_column, ed.side_margin(window));
    let columns = if window.closed_fold(window.cursor.line).is_some() { 0..1 } else { ed.cursor_columns(window) };
    let step = if command.is("LH") { window.rect.width / 2 } else { 1 };
    let distance = command.count().saturating_mul(step).min(Pos::MAX_COL);
    match command.key {
        _ if ed.flag(opt::wrap) => {}
        Key::Char('s') => ed.win_mut().left_column = columns.start.saturating_sub(margin),
        Key::Char('e') => ed.win_mut().left_column = (columns.end + margin).saturating_sub(ed.text_width(window)),
        Key::Char('h' | 'H') | Key::Named(Named::Left, _) => set_left_column(ed, left.saturating_sub(distance)),
        _ => set_left_column(ed, left + distance),
    }
    Ok(())
}
