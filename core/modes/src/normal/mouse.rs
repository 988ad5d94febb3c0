//! The mouse: clicks place the cursor, drags select or resize, and the wheel scrolls.

use tenon_editor::WindowId;
use tenon_editor::options::list_number;
use tenon_editor::windows::layout::Axis;
use tenon_editor::windows::{TabClick, TabLabels};

use super::{Command, motions, scroll, visual};
use crate::prelude::*;

/// The status line or separator that the button went down on.
#[derive(Default)]
struct Grabbed(Option<(WindowId, Axis)>);

/// Puts the cursor where the pointer is, in the current window.
fn point(ed: &mut Editor) {
    let ((row, col), rect) = (ed.typeahead.mouse, ed.win().rect);
    if row < rect.row || row >= rect.row + rect.height {
        scroll::by_lines(ed, Direction::forward_if(row >= rect.row), 1);
    }
    let row = row.saturating_sub(rect.row).min(rect.height.saturating_sub(1));
    ed.set_cursor(ed.pos_at_cell(ed.win(), row, col.saturating_sub(rect.col)));
}

/// Goes to the window and the text under the pointer.
pub fn click(ed: &mut Editor) -> Result<()> {
    let (row, col) = ed.typeahead.mouse;
    visual::end(ed);
    ed.state::<Grabbed>().0 = None;
    if let Some(&(_, click)) = ed.state::<TabLabels>().0.iter().find(|(label, _)| label.contains(row, col)) {
        return match click {
            TabClick::Enter(index) if index < ed.tabs.pages.len() => ed.enter_tab(index),
            TabClick::Enter(_) => Ok(()),
            TabClick::Close(index) if index < ed.tabs.pages.len() => {
                super::run_ex(ed, format!("tabclose {}", index + 1))
            }
            TabClick::Close(_) => super::run_ex(ed, "tabclose"),
        };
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
    ed.state::<Grabbed>().0 = edge.map(|axis| (id, axis));
    ed.enter_window(id)?;
    if edge.is_none() {
        point(ed);
    }
    Ok(())
}

pub fn press(ed: &mut Editor, command: &mut Command) -> Result<()> {
    click(ed)?;
    let select = ed.option_has(opt::selectmode, "mouse");
    match command.key {
        Key::Named(_, Mods::DOUBLE_CLICK) if ed.string(opt::buftype) == "quickfix" => ed.typeahead.unread(Key::ENTER),
        Key::Named(_, Mods::DOUBLE_CLICK) if ed.string(opt::buftype) == "help" => {
            ed.typeahead.unread(Key::Char(ctrl(']')))
        }
        Key::Named(_, mods) if mods == Mods::DOUBLE_CLICK | Mods::TRIPLE_CLICK => {
            visual::start(ed, Kind::Block, select)
        }
        Key::Named(_, Mods::DOUBLE_CLICK) => {
            visual::start(ed, Kind::Chars, select);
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
        (Named::LeftMouse, _) | (_, b"extend") => drag(ed, command)?,
        (Named::RightDrag, _) => {}
        (_, model) => {
            if model == b"popup_setpos" && !points_into_selection(ed) {
                click(ed)?;
            }
            super::run_ex(ed, "silent! popup! PopUp")?;
        }
    }
    Ok(())
}

fn points_into_selection(ed: &Editor) -> bool {
    let ((row, col), rect) = (ed.typeahead.mouse, ed.win().rect);
    ed.visual.filter(|_| rect.contains(row, col)).is_some_and(|visual| {
        let pos = ed.pos_at_cell(ed.win(), row - rect.row, col - rect.col);
        let region = visual::region_between(ed, (visual.anchor, ed.cursor()), visual.kind, false, false);
        region.lines().contains(&pos.line) && region.bytes_in(ed, pos.line).contains(&pos.col)
    })
}

/// Extends the selection to the pointer, or resizes the window whose edge was grabbed.
pub fn drag(ed: &mut Editor, _: &mut Command) -> Result<()> {
    let ((row, col), anchor) = (ed.typeahead.mouse, ed.cursor());
    if let Some((id, axis)) = ed.state::<Grabbed>().0 {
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
    if !was_selecting && ed.cursor() == anchor {
        ed.visual = None;
    }
    Ok(())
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
