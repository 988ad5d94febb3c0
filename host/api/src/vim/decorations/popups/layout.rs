//! Working out a popup's size, border and place from its options and text.

use super::{Popup, options_of, state_of};
use tenon_editor::messages::Chunk;
use tenon_editor::options::opt;
use tenon_editor::windows::float::{Float, Scrollbar};
use tenon_editor::{Dict, Editor, Pos, Result, Str, Value, WindowId, dict};
use tenon_text::chars::str_width;

/// The sides from the top, clockwise, and then the corners from the top left, as `borderchars` gives them.
const DOUBLE_LINES: [&str; 8] = ["═", "║", "═", "║", "╔", "╗", "╝", "╚"];

const RESIZE_HANDLE: &str = "⇲";

/// The screen row and column, from 1.
pub fn cursor_on_screen(ed: &mut Editor) -> (usize, usize) {
    ed.scroll_to_cursor(ed.win().id);
    let ((row, col), rect) = (ed.cursor_cell(ed.win()), ed.win().rect);
    (rect.row + row + 1, rect.col + col + 1)
}

fn items(options: &Dict, key: &str) -> Option<Vec<Value>> {
    options.get(key).and_then(|value| if let Value::List(list) = value { Some(list.to_vec()) } else { None })
}

/// `border` or `padding`: above, right, below and left. Those left out of a list are 1.
pub fn sides(options: &Dict, key: &str) -> [usize; 4] {
    let most = if key == "border" { 1 } else { i64::from(u8::MAX) };
    let side = |given: &[Value], index: usize| {
        given.get(index).and_then(|size| size.to_number().ok()).unwrap_or(1).clamp(0, most) as usize
    };
    items(options, key).map_or([0; 4], |given| std::array::from_fn(|index| side(&given, index)))
}

/// A title with no border above it gets a row of its own.
fn border(options: &Dict, own_group: &Str, has_title: bool) -> Result<Option<[Chunk; 8]>> {
    let texts = |key| items(options, key).unwrap_or_default().iter().map(Value::to_str).collect::<Result<Vec<Str>>>();
    let (shown, given, groups) = (sides(options, "border"), texts("borderchars")?, texts("borderhighlight")?);
    let character = |index: usize| match given.len() {
        0 => DOUBLE_LINES[index].into(),
        1 | 2 => given[(index / 4).min(given.len() - 1)].clone(),
        _ => given.get(index).cloned().unwrap_or(DOUBLE_LINES[index].into()),
    };
    let own_group = if own_group.is_empty() { "PopupBorder".into() } else { own_group.clone() };
    let part = |position: usize| {
        let (side, is_corner) = (position / 2, position.is_multiple_of(2));
        let text = match shown[side] {
            0 if side == 0 && has_title && !is_corner => " ".into(),
            0 if !is_corner => Str::new(),
            1 if (side, is_corner) == (2, true) && options.flag("resize") => RESIZE_HANDLE.into(),
            _ => character(side + if is_corner { 4 } else { 0 }),
        };
        Chunk {
            text,
            group: groups.get(side % groups.len().max(1)).filter(|name| !name.is_empty()).unwrap_or(&own_group).clone(),
        }
    };
    Ok((has_title || shown != [0; 4]).then(|| std::array::from_fn(part)))
}

fn mask(options: &Dict) -> Vec<[i64; 4]> {
    let area = |area: Value| {
        let Value::List(area) = area else { return None };
        Some(std::array::from_fn(|index| area.get(index).and_then(|edge| edge.to_number().ok()).unwrap_or(0)))
    };
    items(options, "mask").unwrap_or_default().into_iter().filter_map(area).collect()
}

/// The window that shows the text property which the popup is attached to.
pub fn host_window(options: &Dict) -> Option<WindowId> {
    options.string("textprop").ok()?.filter(|name| !name.is_empty())?;
    Some(WindowId(options.number("textpropwin").ok()?? as usize))
}

/// Of the longest line, shown or not, so that scrolling keeps the width.
fn text_width(ed: &mut Editor, id: WindowId) -> Result<usize> {
    let version = ed.window(id).map(|window| (window.buffer, ed.buffer_of(window).changedtick()))?;
    if let Some((_, width)) = state_of(ed, id).and_then(|popup| popup.measured).filter(|(seen, _)| *seen == version) {
        return Ok(width);
    }
    let (buffer, layout) = (ed.buffer(version.0)?, ed.line_layout(ed.window(id)?));
    let width = buffer.text().lines(1..buffer.line_count() + 1).map(|line| layout.width(&line)).max().unwrap_or(0);
    state_of(ed, id).into_iter().for_each(|popup| popup.measured = Some((version, width)));
    Ok(width)
}

/// Where the property that it is attached to starts and ends on the screen; `None` when that is out of sight.
fn property_cells(ed: &mut Editor, options: &Dict, window: WindowId) -> Result<Option<(usize, usize, usize)>> {
    let Ok(buffer) = ed.window(window).map(|window| window.buffer) else { return Ok(None) };
    ed.scroll_to_cursor(window);
    let name = options.string("textprop")?.unwrap_or_default();
    let query = dict! { "type" => name, "bufnr" => buffer, "lnum" => ed.window(window)?.top_line };
    if let Some(id @ 1..) = options.number("textpropid")? {
        query.insert("id", id);
        query.insert("both", true);
    }
    let Ok(Value::Dict(found)) = ed.call("prop_find", &[query.into()]) else { return Ok(None) };
    let number = |key| found.number(key).map(|number| number.unwrap_or(0) as usize);
    let (window, start) = (ed.window(window)?, Pos::new(number("lnum")?, number("col")?.saturating_sub(1)));
    let cell = ed.cell_in_window(window, start).filter(|_| !found.is_empty());
    let length = number("length")?;
    Ok(cell.map(|(row, col)| (window.rect.row + row + 1, window.rect.col + col + 1, window.rect.col + col + length)))
}

/// The start, from 0, of something of `size` that is wanted at `place`, from 1. Place 0 is the middle.
fn start(place: i64, size: usize, room: usize, is_far_edge: bool) -> usize {
    match place {
        ..=0 => room.saturating_sub(size) / 2,
        _ if is_far_edge => (place as usize).saturating_sub(size),
        _ => place as usize - 1,
    }
}

pub fn arrange(ed: &mut Editor, id: WindowId) -> Result<()> {
    let options = options_of(ed, id).unwrap_or_default();
    let number = |key| options.number(key).map(Option::unwrap_or_default);
    let limit = |key| number(key).map(|cells| usize::try_from(cells).ok().filter(|&cells| cells > 0));
    let (title, position) = (options.string("title")?.unwrap_or_default(), options.string("pos")?.unwrap_or_default());
    let (mut from_bottom, from_right) = (position.starts_with(b"bot"), position.ends_with(b"right"));
    let (mut line, mut col) = if position == "center" { (0, 0) } else { (number("line")?, number("col")?) };
    let own_group = ed.window(id)?.options.string(opt::wincolor);
    let mut float = Float {
        popup: true,
        hidden: options.flag("hidden"),
        everywhere: number("tabpage")? < 0,
        zindex: number("zindex")?,
        border: border(&options, &own_group, !title.is_empty())?,
        has_close_button: options.string("close")?.is_some_and(|how| how == "button"),
        mask: mask(&options),
        padding: sides(&options, "padding"),
        ..Float::default()
    };
    if let Some(host) = host_window(&options) {
        let cells = property_cells(ed, &options, host)?;
        float.clip = ed.window(host).ok().filter(|_| options.flag("clipwindow")).map(|host| host.rect);
        let (row, first, last) = cells.unwrap_or_default();
        float.hidden |= cells.is_none();
        line += row as i64 + if from_bottom { -1 } else { 1 };
        col += if from_right { first as i64 - 1 } else { last as i64 + 1 };
    }
    let ([above, right, below, left], (rows, columns)) = (float.margins(), ed.screen_size());
    // A terminal takes the size of the popup, and not the other way round.
    let is_terminal = ed.buffer_of(ed.window(id)?).terminal().is_some();
    let (least_height, least_width) = if is_terminal { (5, 20) } else { (1, 1) };
    let (text_width, window) = (if is_terminal { 0 } else { text_width(ed, id)? }, ed.window(id)?);
    let (buffer, wraps) = (ed.buffer_of(window), window.options.flag(opt::wrap));
    let first = usize::try_from(number("firstline")?).unwrap_or(0).min(buffer.line_count());
    let lines = || buffer.text().lines(first.max(1)..buffer.line_count().min(first + rows) + 1);
    let layout = ed.line_layout(window);
    let gutter = ed.gutter(window).width();

    // Long text moves the popup to the left, unless it is fixed or has a width to wrap at.
    let keeps_column = col > 0 && !from_right && (options.flag("fixed") || wraps && limit("maxwidth")?.is_some());
    let taken = if keeps_column { (col as usize).min(columns.saturating_sub(3)) - 1 } else { 0 };
    let most_width = columns.saturating_sub(taken + left + right).min(limit("maxwidth")?.unwrap_or(usize::MAX)).max(1);
    let title_width = str_width(&title).saturating_sub(float.padding[1] + float.padding[3]);
    float.width = (text_width + gutter).max(title_width).max(limit("minwidth")?.unwrap_or(least_width)).min(most_width);

    let width = float.width.saturating_sub(gutter).max(1);
    let text_rows: usize = lines()
        .filter(|_| !is_terminal)
        .map(|line| if wraps { layout.width(&line).div_ceil(width).max(1) } else { 1 })
        .sum();
    let wanted =
        text_rows.max(limit("minheight")?.unwrap_or(least_height)).min(limit("maxheight")?.unwrap_or(usize::MAX));
    let room = |line: i64, from_bottom| {
        if line <= 0 {
            rows
        } else if from_bottom {
            line as usize
        } else {
            (rows + 1).saturating_sub(line as usize)
        }
    };
    if options.flag("posinvert")
        && room(line, from_bottom) < wanted + above + below
        && room(line, !from_bottom) > room(line, from_bottom) + 2
    {
        (line, from_bottom) = (line + if from_bottom { 2 } else { -2 }, !from_bottom);
    }
    float.height = wanted.min(room(line, from_bottom).saturating_sub(above + below)).max(1);
    if options.flag("scrollbar") && (first > 1 || text_rows > float.height) {
        let group = |key, usual: &str| options.string(key).map(|name| name.unwrap_or(usual.into()));
        let (track, thumb) = (group("scrollbarhighlight", "PmenuSbar")?, group("thumbhighlight", "PmenuThumb")?);
        float.scrollbar = Some(Scrollbar { track, thumb });
        float.width = float.width.min(columns.saturating_sub(taken + left + right + 1).max(1));
    }
    let right = float.margins()[1];
    float.row = start(line, float.height + above + below, rows, from_bottom) as f64;
    float.col = start(col, float.width + left + right, columns, from_right) as f64;
    let title_group = float.border.as_ref().map(|border| border[1].group.clone());
    let title_group = title_group.filter(|group| *group != "PopupBorder").unwrap_or("PopupTitle".into());
    float.title.extend((!title.is_empty()).then_some(Chunk { text: title, group: title_group }));

    let (last, version) = (buffer.line_count(), Some((buffer.id, buffer.changedtick())));
    let window = ed.window_mut(id)?;
    window.float = Some(float);
    window.cursor.line = window.cursor.line.min(last);
    let is_scrolled = std::mem::replace(&mut window.state::<Popup>().scrolled_for, version) == version;
    ed.place_floats();
    if ed.follow_terminal(id) {
        return Ok(());
    }
    let window = ed.window(id)?;
    let last_page = ed.top_line_ending(window, last);
    let top = match number("firstline")? {
        0 => window.top_line.min(last_page),
        ..0 => last_page,
        1.. if is_scrolled && !window.options.flag(opt::cursorline) => window.top_line,
        1.. => first,
    };
    if !window.options.flag(opt::cursorline) && number("firstline")? != 0 {
        return show_from(ed, id, top);
    }
    ed.window_mut(id)?.top_line = top;
    ed.scroll_to_cursor(id);
    // A highlighted line is kept in sight, and takes `firstline` with it.
    if first > 0 {
        options.insert("firstline", ed.window(id)?.top_line);
    }
    Ok(())
}

/// Makes `top` the first line shown, and brings the cursor along.
pub fn show_from(ed: &mut Editor, id: WindowId, top: usize) -> Result<()> {
    let top = top.clamp(1, ed.buffer_of(ed.window(id)?).line_count());
    ed.window_mut(id)?.top_line = top;
    let bottom = ed.bottom_line(ed.window(id)?).max(top);
    let cursor = &mut ed.window_mut(id)?.cursor;
    cursor.line = cursor.line.clamp(top, bottom);
    Ok(())
}

pub fn report(ed: &mut Editor, id: WindowId) -> Result<Dict> {
    arrange(ed, id)?;
    let window = ed.window(id)?;
    let (outer, core, last) = (window.outline(), window.rect, ed.bottom_line(window));
    let has_scrollbar = window.float.as_ref().is_some_and(|float| float.scrollbar.is_some());
    Ok(dict! {
        "line" => outer.row + 1, "col" => outer.col + 1, "height" => outer.height,
        "width" => outer.width - usize::from(has_scrollbar),
        "core_line" => core.row + 1, "core_col" => core.col + 1, "core_width" => core.width, "core_height" => core.height,
        "firstline" => window.top_line, "lastline" => last, "scrollbar" => Value::flag(has_scrollbar),
        "visible" => Value::flag(super::visible(ed).contains(&id)),
    })
}
