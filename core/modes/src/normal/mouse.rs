//! The mouse: clicks place the cursor, drags select or resize, and the wheel scrolls.

use tenon_editor::WindowId;
use tenon_editor::options::list_number;
use tenon_editor::windows::TabClick;
use tenon_editor::windows::layout::Axis;

use super::{Command, Motion, motions, scroll, visual};
use crate::prelude::*;

/// What the button went down on, and so what dragging changes.
#[derive(Clone, Copy, Default, PartialEq)]
enum Grabbed {
    #[default]
    Text,
    /// After a double click, the selection grows by words.
    Word,
    /// A status line or separator.
    Edge(WindowId, Axis),
    TabLabel,
    Nothing,
}

fn label_under_pointer(ed: &mut Editor) -> Option<TabClick> {
    let (row, col) = ed.typeahead.mouse;
    ed.tabs.labels.iter().find(|(label, _)| label.contains(row, col)).map(|label| label.1)
}

fn points_at_tab_line(ed: &Editor) -> bool {
    ed.typeahead.mouse.0 < ed.tab_line_height() && ed.window_columns().contains(&ed.typeahead.mouse.1)
}

/// A click in the fold column opens a closed fold, and closes an open one.
fn switch_fold(ed: &mut Editor) -> Result<()> {
    let gutter = ed.gutter(ed.win());
    let col = ed.typeahead.mouse.1.saturating_sub(ed.win().rect.col);
    if (gutter.kind..gutter.kind + gutter.folds).contains(&col) && !ed.flag(opt::rightleft) {
        *ed.state() = Grabbed::Nothing;
        crate::folding::toggle_at_cursor(ed);
    }
    Ok(())
}

/// Puts the cursor where the pointer is, in the current window.
fn point(ed: &mut Editor) {
    let ((row, col), rect) = (ed.typeahead.mouse, ed.win().rect);
    if row < rect.row || row >= rect.row + rect.height {
        scroll::by_lines(ed, Direction::forward_if(row >= rect.row), 1);
    }
    let row = row.saturating_sub(rect.row).min(rect.height.saturating_sub(1));
    let pos = ed.pos_at_cell(ed.win(), row, col.saturating_sub(rect.col));
    ed.set_cursor(pos);
    if pos.col > 0 && pos.col == ed.cursor_line().len() && ed.visual.is_none() {
        ed.win_mut().wanted_column = Some(Pos::MAX_COL);
    }
}

/// A click as the motion of an operator.
pub fn motion(ed: &mut Editor, _: &mut Command) -> Result<Motion> {
    ensure(ed.win().rect.contains(ed.typeahead.mouse.0, ed.typeahead.mouse.1))?;
    point(ed);
    Ok(Motion::EXCLUSIVE)
}

/// Goes to the window and the text under the pointer.
pub fn click(ed: &mut Editor) -> Result<()> {
    let (row, col) = ed.typeahead.mouse;
    visual::end(ed);
    *ed.state() = Grabbed::Text;
    if let Some(click) = label_under_pointer(ed) {
        *ed.state() = if matches!(click, TabClick::Enter(_)) { Grabbed::TabLabel } else { Grabbed::Nothing };
        return match click {
            TabClick::Enter(index) if index < ed.tabs.pages.len() => ed.enter_tab(index),
            TabClick::Enter(_) => Ok(()),
            TabClick::Close(index) if index < ed.tabs.pages.len() => {
                super::invoke(ed, Call::new("tabclose").count(Some(index + 1)))
            }
            TabClick::Close(_) => super::invoke(ed, Call::new("tabclose")),
        };
    }
    if points_at_tab_line(ed) {
        *ed.state() = Grabbed::Nothing;
        return super::invoke(ed, Call::new("tabnext"));
    }
    let Some(id) = ed.window_at(row, col).filter(|&id| ed.window(id).is_ok_and(|window| !window.is_popup())) else {
        return Ok(());
    };
    let rect = ed.window(id)?.rect;
    let edge = if row >= rect.row + rect.height {
        Some(Axis::Height)
    } else {
        (col >= rect.col + rect.width).then_some(Axis::Width)
    };
    *ed.state() = edge.map_or(Grabbed::Text, |axis| Grabbed::Edge(id, axis));
    ed.enter_window(id)?;
    if edge.is_none() {
        point(ed);
        switch_fold(ed)?;
    }
    Ok(())
}

pub fn press(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if matches!(command.key, Key::Named(_, Mods::DOUBLE_CLICK)) && points_at_tab_line(ed) {
        let after =
            if let Some(TabClick::Enter(index)) = label_under_pointer(ed) { index } else { ed.tabs.pages.len() };
        return super::invoke(ed, Call::new("tabnew").count(Some(after)));
    }
    click(ed)?;
    let select = ed.option_has(opt::selectmode, "mouse");
    let on_bracket = ed.cursor_line().get(ed.cursor().col).is_some_and(|byte| b"()[]{}".contains(byte));
    match command.key {
        _ if *ed.state::<Grabbed>() != Grabbed::Text => {}
        Key::Named(_, Mods::DOUBLE_CLICK) if ed.string(opt::buftype) == "quickfix" => ed.typeahead.unread(Key::ENTER),
        Key::Named(_, Mods::DOUBLE_CLICK) if ed.string(opt::buftype) == "help" => {
            ed.typeahead.unread(Key::Char(ctrl(']')))
        }
        Key::Named(_, mods) if mods == Mods::DOUBLE_CLICK | Mods::TRIPLE_CLICK => {
            visual::start(ed, Kind::Block, select)
        }
        Key::Named(_, Mods::DOUBLE_CLICK) if on_bracket => {
            visual::start(ed, Kind::Chars, false);
            ed.typeahead.prepend(&crate::table::parse(if select { "%<C-G>" } else { "%" }), Remap::No)?;
        }
        Key::Named(_, Mods::DOUBLE_CLICK) => {
            visual::start(ed, Kind::Chars, select);
            *ed.state() = Grabbed::Word;
            ed.typeahead.unread(Key::Char('w'));
            command.key = Key::Char('i');
            motions::object(ed, command)?;
        }
        Key::Named(_, Mods::TRIPLE_CLICK) => visual::start(ed, Kind::Lines, select),
        Key::Named(_, Mods::CTRL) => ed.typeahead.unread(Key::Char(ctrl(']'))),
        _ => {}
    }
    Ok(())
}

/// The right button and Shift with the left one, between which 'mousemodel' shares out the work.
pub fn second_button(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (model, Key::Named(button, mods)) = (ed.string(opt::mousemodel), command.key) else { return fail() };
    match (button, model.as_bytes()) {
        (_, _) if mods == Mods::CTRL => ed.typeahead.unread(Key::Char(ctrl('t'))),
        (_, b"extend") if mods == Mods::SHIFT => {
            click(ed)?;
            ed.typeahead.unread(Key::Char(if button == Named::LeftMouse { '*' } else { '#' }));
        }
        (Named::LeftMouse, _) | (_, b"extend") => {
            *ed.state() = Grabbed::Text;
            drag(ed, command)?
        }
        (Named::RightDrag, _) => {}
        (_, model) => {
            if model == b"popup_setpos" && !points_into_selection(ed) {
                click(ed)?;
            }
            ed.ask_hook(tenon_editor::extend::Hook::POINTER_MENU, &[])?;
        }
    }
    Ok(())
}

fn points_into_selection(ed: &Editor) -> bool {
    let ((row, col), rect) = (ed.typeahead.mouse, ed.win().rect);
    ed.visual.filter(|_| rect.contains(row, col)).is_some_and(|visual| {
        let pos = ed.pos_at_cell(ed.win(), row - rect.row, col - rect.col);
        let region =
            crate::operator::region::region_between(ed, (visual.anchor, ed.cursor()), visual.kind, false, false);
        region.lines().contains(&pos.line) && region.bytes_in(ed, pos.line).contains(&pos.col)
    })
}

/// Extends the selection to the pointer, or resizes the window whose edge was grabbed.
pub fn drag(ed: &mut Editor, _: &mut Command) -> Result<()> {
    let ((row, col), anchor) = (ed.typeahead.mouse, ed.cursor());
    let grabbed = *ed.state::<Grabbed>();
    if let (Grabbed::TabLabel, Some(TabClick::Enter(index))) = (grabbed, label_under_pointer(ed)) {
        return super::invoke(ed, Call::new("tabmove").count(Some(index + usize::from(index > ed.tabs.current))));
    }
    if matches!(grabbed, Grabbed::TabLabel | Grabbed::Nothing) {
        return Ok(());
    }
    if let Grabbed::Edge(id, axis) = grabbed {
        let (rect, height) = ed.window(id).map(|window| (window.rect, window.height()))?;
        return match axis {
            Axis::Height => ed.set_window_height(id, (row + height).saturating_sub(rect.row + rect.height)),
            Axis::Width => ed.resize_window(id, axis, col.saturating_sub(rect.col)),
        };
    }
    let was_selecting = ed.visual.is_some();
    if !was_selecting {
        visual::start(ed, Kind::Chars, ed.option_has(opt::selectmode, "mouse"));
    }
    point(ed);
    if grabbed == Grabbed::Word {
        cover_word(ed);
    }
    if !was_selecting && ed.cursor() == anchor {
        ed.visual = None;
    }
    Ok(())
}

/// Moves the cursor on to the far end of its word.
fn cover_word(ed: &mut Editor) {
    let (cursor, line) = (ed.cursor(), ed.cursor_line());
    let is_word = |&col: &usize| ed.buf().keyword_chars.contains(chars::decode(&line[col..]).0);
    let starts: Vec<usize> = chars::clusters(&line).map(|(col, _)| col).collect();
    let end = if ed.visual.is_some_and(|visual| visual.anchor > cursor) {
        starts.iter().rev().copied().filter(|&col| col <= cursor.col).take_while(is_word).last()
    } else {
        starts.iter().copied().filter(|&col| col >= cursor.col).take_while(is_word).last()
    };
    ed.place_col(end.unwrap_or(cursor.col));
}

pub fn middle(ed: &mut Editor, command: &mut Command) -> Result<()> {
    click(ed)?;
    let put = command.prefix.and_then(Key::char).map_or("P".into(), |bracket| format!("{bracket}p"));
    ed.typeahead.prepend(&crate::table::parse(&format!("\"*{put}")), Remap::No)
}

/// `g` before a button does what CTRL with it does.
pub fn with_control(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ed.typeahead.unread(command.key.with(Mods::CTRL));
    Ok(())
}

/// Scrolls the window under the pointer.
pub fn turn_wheel(ed: &mut Editor, key: Key) -> Result<()> {
    let Key::Named(name, mods) = key else { return Ok(()) };
    let (row, col) = ed.typeahead.mouse;
    ed.in_window(ed.window_at(row, col).unwrap_or(ed.win().id), |ed| {
        let step = |name, usual, page| match list_number(&ed.string(opt::mousescroll), name) {
            _ if !mods.is_empty() => page,
            given => given.map_or(usual, |step| step.clamp(0, u16::MAX.into()) as usize),
        };
        let (left, rect) = (ed.win().left_column, ed.win().rect);
        let (lines, columns) = (step("ver", 3, rect.height), step("hor", 6, rect.width));
        match name {
            Named::WheelLeft => scroll::set_left_column(ed, left.saturating_sub(columns)),
            Named::WheelRight => scroll::set_left_column(ed, left + columns),
            _ => scroll::by_lines(ed, Direction::forward_if(name == Named::WheelDown), lines),
        }
        Ok(())
    })
}

pub fn wheel(ed: &mut Editor, command: &mut Command) -> Result<()> {
    turn_wheel(ed, command.key)
}
