//! How popups answer to the mouse: closing, dragging, resizing and scrolling.

use super::{close, layout, options, options_of, under_pointer, visible};
use tenon_editor::keys::{Key, Named};
use tenon_editor::{Args, Dict, Editor, Result, Value, WindowId, dict};

/// What the callback gets when the mouse closes a popup.
const CLOSED_BY_MOUSE: i64 = -2;
const WHEEL_LINES: isize = 3;

#[derive(Clone, Copy)]
enum Grip {
    /// At this row and column of the popup.
    Moving(usize, usize),
    Resizing,
    /// It only keeps the drag from selecting the text below.
    Idle,
}

/// The popup that the button went down on.
#[derive(Default)]
struct Held(Option<(WindowId, Grip)>);

/// What comes before the filters: the close button, a drag under way, and `mousemoved`. True when the key is used up.
pub fn intercept(ed: &mut Editor, key: Key) -> Result<bool> {
    let Key::Named(name, _) = key else { return Ok(false) };
    if (Named::LeftMouse..=Named::WheelLeft).contains(&name) {
        close_those_left(ed)?;
    }
    match name {
        Named::LeftMouse => {
            ed.state::<Held>().0 = None;
            let Some(id) = under_pointer(ed) else { return Ok(false) };
            let (window, (row, col)) = (ed.window(id)?, ed.typeahead.mouse);
            let outline = window.outline();
            let is_on_button = window.float.as_ref().is_some_and(|float| float.has_close_button)
                && (row, col + 1) == (outline.row, outline.col + outline.width);
            if is_on_button {
                close(ed, id, CLOSED_BY_MOUSE.into())?;
            }
            Ok(is_on_button)
        }
        Named::LeftDrag => ed.state::<Held>().0.map_or(Ok(false), |(id, grip)| drag(ed, id, grip).map(|()| true)),
        Named::LeftRelease => Ok(ed.state::<Held>().0.take().is_some()),
        _ => Ok(false),
    }
}

/// A click or a turn of the wheel that no filter took. True when it was on a popup.
pub fn handle(ed: &mut Editor, key: Key) -> Result<bool> {
    let Key::Named(name @ (Named::LeftMouse | Named::WheelUp | Named::WheelDown), _) = key else { return Ok(false) };
    let Some(id) = under_pointer(ed) else { return Ok(false) };
    match name {
        Named::LeftMouse => press(ed, id),
        _ => scroll(ed, id, if name == Named::WheelUp { -WHEEL_LINES } else { WHEEL_LINES }),
    }
    .map(|()| true)
}

fn close_those_left(ed: &mut Editor) -> Result<()> {
    let ((row, col), pointed) = (ed.typeahead.mouse, under_pointer(ed));
    for id in visible(ed).into_iter().filter(|&id| Some(id) != pointed) {
        let Some(Value::List(bounds)) = options_of(ed, id).and_then(|options| options.get("mousemoved")) else {
            continue;
        };
        let bounds = bounds.to_vec();
        let bounds @ [own_row, first, last] = [0, 1, 2].map(|index| Args(&bounds).number(index).unwrap_or(0) as usize);
        if bounds != [0; 3] && (row != own_row || !(first..=last).contains(&col)) {
            close(ed, id, CLOSED_BY_MOUSE.into())?;
        }
    }
    Ok(())
}

fn press(ed: &mut Editor, id: WindowId) -> Result<()> {
    let (options, window) = (options_of(ed, id).unwrap_or_default(), ed.window(id)?);
    if options.string("close")?.is_some_and(|how| how == "click") {
        return close(ed, id, CLOSED_BY_MOUSE.into());
    }
    let (outline, core, (row, col)) = (window.outline(), window.rect, ed.typeahead.mouse);
    let [top, right, bottom, left] = layout::sides(&options, "border");
    let (inner_row, inner_col) = (row - outline.row, col - outline.col);
    let (is_at_bottom, is_at_right) = (inner_row + bottom >= outline.height, inner_col + right >= outline.width);
    let is_on_border = inner_row < top || inner_col < left || is_at_bottom || is_at_right;
    let is_on_scrollbar = window.float.as_ref().is_some_and(|float| float.scrollbar.is_some())
        && inner_col + right + 1 == outline.width
        && !is_on_border;
    let grip = match () {
        () if is_at_bottom && is_at_right && options.flag("resize") => Grip::Resizing,
        () if is_on_scrollbar => Grip::Idle,
        () if is_on_border && options.flag("drag") || options.flag("dragall") => Grip::Moving(inner_row, inner_col),
        () => Grip::Idle,
    };
    ed.state::<Held>().0 = Some((id, grip));
    if is_on_scrollbar { scroll(ed, id, if row < core.row + core.height / 2 { -1 } else { 1 }) } else { Ok(()) }
}

fn drag(ed: &mut Editor, id: WindowId, grip: Grip) -> Result<()> {
    let (Ok(window), (row, col)) = (ed.window(id), ed.typeahead.mouse) else { return Ok(()) };
    let (outline, core, (rows, columns)) = (window.outline(), window.rect, ed.screen_size());
    let at = |row: usize, col: usize| -> Dict {
        dict! { "pos" => "topleft", "line" => row + 1, "col" => col + 1, "textprop" => "", "posinvert" => false }
    };
    let changes = match grip {
        Grip::Idle => return Ok(()),
        Grip::Moving(held_row, held_col) => at(
            row.saturating_sub(held_row).min(rows.saturating_sub(outline.height)),
            col.saturating_sub(held_col).min(columns.saturating_sub(outline.width)),
        ),
        Grip::Resizing => {
            let height = (core.height + row + 1).saturating_sub(outline.row + outline.height).max(1);
            let width = (core.width + col + 1).saturating_sub(outline.col + outline.width).max(1);
            let changes = at(outline.row, outline.col);
            for (key, size) in [("minheight", height), ("maxheight", height), ("minwidth", width), ("maxwidth", width)]
            {
                changes.insert(key, size);
            }
            changes
        }
    };
    options::apply(ed, id, &changes)
}

/// Never so far that rows are left empty.
fn scroll(ed: &mut Editor, id: WindowId, lines: isize) -> Result<()> {
    let window = ed.window(id)?;
    if window.float.as_ref().is_none_or(|float| float.scrollbar.is_none()) {
        return Ok(());
    }
    let last_page = ed.top_line_ending(window, ed.buffer_of(window).line_count());
    let top = window.top_line.saturating_add_signed(lines).clamp(1, last_page);
    layout::show_from(ed, id, top)?;
    let options = options_of(ed, id).unwrap_or_default();
    if options.number("firstline")? != Some(0) {
        options.insert("firstline", top);
    }
    Ok(())
}
