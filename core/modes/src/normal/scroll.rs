//! Scrolling: CTRL-E, CTRL-D, CTRL-F, `zt`, `zl` and their kin.

use super::motions::line_away;
use super::{Command, smooth};
use crate::operator::region::pos_at_column;
use crate::prelude::*;

/// The line nearest to `line` on which the cursor would not make the window scroll.
pub fn within_margins(ed: &Editor, line: usize) -> usize {
    let (window, last) = (ed.win(), ed.line_count());
    let (margin, bottom) = (ed.scroll_margin(window), ed.bottom_line(window));
    let first = window.lines_down(window.top_line, last).take(if window.top_line == 1 { 1 } else { margin + 1 }).last();
    let lowest = match bottom == last {
        true if ed.pads_margin(window) => {
            window.lines_down(window.top_line, last).take(window.rect.height - margin).last()
        }
        true => Some(last),
        false => window.lines_up(bottom).take(margin + 1).last(),
    };
    line.min(lowest.unwrap_or(line)).max(first.unwrap_or(line))
}

fn keep_cursor_in_view(ed: &mut Editor) {
    let line = within_margins(ed, ed.cursor().line);
    if ed.win().fold_start(line) != ed.win().fold_start(ed.cursor().line) {
        ed.go_to_wanted_column(line);
    }
}

fn set_top(ed: &mut Editor, top: usize) {
    let window = ed.win_mut();
    (window.top_line, window.skipped_rows) = (top, 0);
}

/// The virtual lines above a line scroll one at a time. Tells whether there was any way to go.
fn by_line_or_filler(ed: &mut Editor, direction: Direction) -> bool {
    let top = ed.win().top_line;
    let shown = ed.virtual_rows(ed.win(), top)[0];
    ed.win_mut().top_fill = None;
    let (window, all) = (ed.win(), ed.virtual_rows(ed.win(), top)[0]);
    let next = match direction {
        Forward if shown > 0 => Some((top, shown - 1)),
        Forward => window.lines_down(top, ed.line_count()).nth(1).map(|line| (line, usize::MAX)),
        Backward if shown < all => Some((top, shown + 1)),
        Backward => window.lines_up(top).nth(1).map(|line| (line, 0)),
    };
    let (line, fill) = next.unwrap_or((top, shown));
    set_top(ed, line);
    ed.win_mut().top_fill = Some((line, fill));
    next.is_some()
}

pub fn by_lines(ed: &mut Editor, direction: Direction, count: usize) {
    ed.scroll_to_cursor(ed.win().id);
    if ed.win().scrolls_by_rows() {
        return smooth::by_rows(ed, direction, count);
    }
    if ed.buf().extmarks.takes_room() {
        (0..count).take_while(|_| by_line_or_filler(ed, direction)).for_each(drop);
        return keep_cursor_in_view(ed);
    }
    let (window, last) = (ed.win(), ed.line_count());
    let top = match direction {
        Forward => window.lines_down(window.top_line, last).take(count + 1).last(),
        Backward => window.lines_up(window.top_line).take(count + 1).last(),
    };
    set_top(ed, top.unwrap_or(1));
    keep_cursor_in_view(ed);
}

/// CTRL-E and CTRL-Y
pub fn lines(ed: &mut Editor, command: &mut Command) -> Result<()> {
    by_lines(ed, Direction::forward_if(command.char() == ctrl('e')), command.count());
    Ok(())
}

/// CTRL-D and CTRL-U
pub fn half_page(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ed.scroll_to_cursor(ed.win().id);
    let (direction, height) = (Direction::forward_if(command.char() == ctrl('d')), ed.win().rect.height);
    if let Some(count) = command.count {
        ed.win_mut().options.store(opt::scroll, count.min(height));
    }
    let rows = Some(ed.size(opt::scroll)).filter(|&rows| rows > 0).unwrap_or(height / 2).clamp(1, height.max(1));
    if ed.win().scrolls_by_rows() {
        return smooth::with_cursor(ed, direction, rows);
    }
    let (window, layout, last) = (ed.win(), ed.line_layout(ed.win()), ed.line_count());
    let mut passed = 0;
    let mut fits = |&line: &usize| {
        passed += ed.line_rows(window, &layout, line);
        passed <= rows
    };
    let (lines, top) = if direction.is_forward() {
        let lines = window.lines_down(window.top_line, last).take_while(&mut fits).count().max(1);
        let top = window.lines_down(window.top_line, last).take(lines + 1).last().unwrap_or(1);
        (lines, top.min(ed.top_line_ending(window, last)).max(window.top_line))
    } else {
        let lines = window.lines_up(window.top_line).skip(1).take_while(&mut fits).count();
        let top = window.lines_up(window.top_line).take(lines.max(1) + 1).last().unwrap_or(1);
        (if top == 1 { rows } else { lines.max(1) }, top)
    };
    let line = line_away(ed, direction, if window.top_line == top { rows } else { lines })?;
    set_top(ed, top);
    ed.go_to_line(within_margins(ed, line));
    Ok(())
}

pub fn by_pages(ed: &mut Editor, direction: Direction, count: usize) -> Result<()> {
    /// The lines of one page that the next shows too.
    const OVERLAP: usize = 2;
    ed.scroll_to_cursor(ed.win().id);
    for _ in 0..count {
        let (window, last) = (ed.win(), ed.line_count());
        let (top, bottom, overlap) =
            (window.top_line, ed.bottom_line(window), OVERLAP.min(window.rect.height.saturating_sub(OVERLAP + 1)));
        let fixed_page = Some(ed.size(opt::window))
            .filter(|&rows| rows + 1 < ed.screen_size().0 && ed.tab().layout.is(window.id))
            .map(|rows| rows.saturating_sub(OVERLAP).max(1));
        if window.scrolls_by_rows() {
            smooth::by_page(ed, direction, fixed_page.unwrap_or(window.rect.height - overlap))?;
            continue;
        }
        ensure(if direction.is_forward() { window.fold_end(top) < last } else { top > 1 })?;
        let new_top = match direction {
            Forward if let Some(lines) = fixed_page => {
                window.lines_down(top, last).take(lines + 1).last().unwrap_or(top)
            }
            Backward if let Some(lines) = fixed_page => window.lines_up(top).take(lines + 1).last().unwrap_or(top),
            Forward if bottom == last => window.fold_start(last),
            Forward => {
                window.lines_up(bottom + 1).take(overlap + 1).last().unwrap_or(top).max(window.fold_end(top) + 1)
            }
            Backward => {
                let kept = if top == last { None } else { window.lines_down(top, last).take(overlap).last() };
                ed.top_line_ending(window, kept.unwrap_or(top - 1)).min(window.fold_start(top - 1))
            }
        };
        set_top(ed, new_top);
        ed.go_to_line(within_margins(ed, if direction.is_forward() { new_top } else { last }));
    }
    Ok(())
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
    let (window, line) = (ed.win(), ed.cursor().line);
    let margin = ed.scroll_margin(window);
    let top = match command.char() {
        'z' | '.' => ed.top_line_centering(window, line),
        'b' | '-' | '^' => {
            ed.top_line_ending(window, window.lines_down(line, ed.line_count()).take(margin + 1).last().unwrap_or(line))
        }
        _ => ed.top_line_for(window, line, margin),
    };
    set_top(ed, top);
    if !command.is("tzb") {
        ed.go_to_text(line);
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
    if ed.flag(opt::wrap) || ed.win().closed_fold(ed.cursor().line).is_some() {
        return;
    }
    let (width, column) = (ed.text_width(ed.win()), ed.cursor_column(ed.win()));
    let margin = ed.size(opt::sidescrolloff).min((width - 1) / 2);
    let wanted = column.clamp(if left == 0 { 0 } else { left + margin }, left + width - 1 - margin);
    if wanted != column {
        ed.set_cursor(pos_at_column(ed, ed.cursor().line, wanted, ed.is_virtual_editing()));
    }
    ed.win_mut().left_column = left.min(ed.cursor_column(ed.win()));
}

/// `zl`, `zh`, `zL`, `zH`, `zs` and `ze`
pub fn sideways(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ed.scroll_to_cursor(ed.win().id);
    let (left, width, columns) = (ed.win().left_column, ed.text_width(ed.win()), ed.columns_of(ed.cursor()));
    let distance = command.count().saturating_mul(if command.is("LH") { width / 2 } else { 1 }).min(Pos::MAX_COL);
    let margin = ed.size(opt::sidescrolloff).min((width - 1) / 2);
    let new_left = match command.key {
        Key::Char('s') => columns.start.saturating_sub(margin),
        Key::Char('e') => (columns.end + margin).saturating_sub(width),
        Key::Char('h' | 'H') | Key::Named(Named::Left, _) => left.saturating_sub(distance),
        _ => left + distance,
    };
    set_left_column(ed, new_left);
    Ok(())
}
