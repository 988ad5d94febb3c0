//! Working out a popup's size, border and place from its options and text.

use super::options_of;
use tenon_editor::messages::Chunk;
use tenon_editor::options::opt;
use tenon_editor::windows::Rect;
use tenon_editor::windows::float::Float;
use tenon_editor::{Dict, Editor, Pos, Result, Str, Value, Window, WindowId, dict};
use tenon_text::chars::str_width;

/// The sides from the top, clockwise, and then the corners from the top left, as `borderchars` gives them.
const DOUBLE_LINES: [&str; 8] = ["═", "║", "═", "║", "╔", "╗", "╝", "╚"];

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
fn border(options: &Dict, has_title: bool) -> Result<Option<[Chunk; 8]>> {
    let texts = |key| items(options, key).unwrap_or_default().iter().map(Value::to_str).collect::<Result<Vec<Str>>>();
    let (shown, given, groups) = (sides(options, "border"), texts("borderchars")?, texts("borderhighlight")?);
    let character = |index: usize| match given.len() {
        0 => DOUBLE_LINES[index].into(),
        1 | 2 => given[(index / 4).min(given.len() - 1)].clone(),
        _ => given.get(index).cloned().unwrap_or(DOUBLE_LINES[index].into()),
    };
    let own_group = options.string("highlight")?.filter(|name| !name.is_empty()).unwrap_or("Pmenu".into());
    let part = |position: usize| {
        let (side, is_corner) = (position / 2, position.is_multiple_of(2));
        let text = match shown[side] {
            0 if side == 0 && has_title && !is_corner => " ".into(),
            0 if !is_corner => Str::new(),
            _ => character(side + if is_corner { 4 } else { 0 }),
        };
        Chunk {
            text,
            group: groups.get(side % groups.len().max(1)).filter(|name| !name.is_empty()).unwrap_or(&own_group).clone(),
        }
    };
    Ok((has_title || shown != [0; 4]).then(|| std::array::from_fn(part)))
}

/// Where the property that it is attached to starts and ends on the screen; `None` when that is out of sight.
fn property_cells(ed: &mut Editor, options: &Dict, name: Str) -> Result<Option<(usize, usize, usize)>> {
    let window = WindowId(options.number("textpropwin")?.unwrap_or(0) as usize);
    let Ok(buffer) = ed.window(window).map(|window| window.buffer) else { return Ok(None) };
    let query = dict! { "type" => name, "bufnr" => buffer, "lnum" => ed.window(window)?.top_line };
    if let Some(id @ 1..) = options.number("textpropid")? {
        query.insert("id", id);
        query.insert("both", true);
    }
    let Value::Dict(found) = ed.call("prop_find", &[query.into()])? else { return Ok(None) };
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
    let mut float = Float {
        popup: true,
        hidden: options.flag("hidden"),
        everywhere: number("tabpage")? < 0,
        zindex: number("zindex")?,
        border: border(&options, !title.is_empty())?,
        padding: sides(&options, "padding"),
        ..Float::default()
    };
    if let Some(name) = options.string("textprop")?.filter(|name| !name.is_empty()) {
        let cells = property_cells(ed, &options, name)?;
        let (row, first, last) = cells.unwrap_or_default();
        float.hidden |= cells.is_none();
        line += row as i64 + if from_bottom { -1 } else { 1 };
        col += if from_right { first as i64 - 1 } else { last as i64 + 1 };
    }
    let ([above, right, below, left], (rows, columns)) = (float.margins(), ed.screen_size());
    let window = ed.window(id)?;
    let (buffer, wraps) = (ed.buffer_of(window), window.options.flag(opt::wrap));
    let first = usize::try_from(number("firstline")?).unwrap_or(0).min(buffer.line_count());
    let lines = || buffer.text().lines(first.max(1)..buffer.line_count().min(first + rows) + 1);
    let layout = ed.line_layout(window);
    let gutter = ed.gutter(window).width();

    // Text that does not wrap moves the popup to the left, unless it is fixed.
    let keeps_column = col > 0 && !from_right && (wraps || options.flag("fixed"));
    let taken = if keeps_column { (col as usize).min(columns.saturating_sub(3)) - 1 } else { 0 };
    let most_width = columns.saturating_sub(taken + left + right).min(limit("maxwidth")?.unwrap_or(usize::MAX)).max(1);
    let title_width = str_width(&title).saturating_sub(float.padding[1] + float.padding[3]);
    let text_width = lines().map(|line| layout.width(&line)).max().unwrap_or(0) + gutter;
    float.width = text_width.max(title_width).max(limit("minwidth")?.unwrap_or(1)).min(most_width);

    let width = float.width.saturating_sub(gutter).max(1);
    let text_rows: usize = lines().map(|line| if wraps { layout.width(&line).div_ceil(width).max(1) } else { 1 }).sum();
    let wanted = text_rows.max(limit("minheight")?.unwrap_or(1)).min(limit("maxheight")?.unwrap_or(usize::MAX));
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
    float.row = start(line, float.height + above + below, rows, from_bottom) as f64;
    float.col = start(col, float.width + left + right, columns, from_right) as f64;
    let title_group = float.border.as_ref().map(|border| border[1].group.clone()).unwrap_or_default();
    float.title.extend((!title.is_empty()).then_some(Chunk { text: title, group: title_group }));

    let (last, height) = (buffer.line_count(), float.height);
    let window = ed.window_mut(id)?;
    window.float = Some(float);
    let last_page = (last + 1).saturating_sub(height).max(1);
    window.top_line = window.top_line.min(last_page);
    window.cursor.line = window.cursor.line.min(last);
    if number("firstline")? != 0 {
        window.top_line = if number("firstline")? < 0 { last_page } else { first };
        window.cursor.line = window.cursor.line.clamp(window.top_line, window.top_line + height - 1).min(last);
    }
    ed.place_floats();
    ed.scroll_to_cursor(id);
    Ok(())
}

/// With its border and padding.
pub fn outline(window: &Window) -> Rect {
    let ([above, right, below, left], core) =
        (window.float.as_ref().map(Float::margins).unwrap_or_default(), window.rect);
    let (row, col) = (core.row.saturating_sub(above), core.col.saturating_sub(left));
    Rect { row, col, height: core.height + above + below, width: core.width + left + right }
}

pub fn report(ed: &mut Editor, id: WindowId) -> Result<Dict> {
    // Nothing tells a popup that the text which it is attached to has moved.
    if options_of(ed, id).is_some_and(|options| options.contains("textprop")) {
        arrange(ed, id)?;
    }
    ed.scroll_to_cursor(id);
    let window = ed.window(id)?;
    let (outer, core, last) = (outline(window), window.rect, ed.bottom_line(window));
    let is_cut = window.top_line > 1 || last < ed.buffer_of(window).line_count();
    let has_scrollbar = is_cut && options_of(ed, id).is_some_and(|options| options.flag("scrollbar"));
    Ok(dict! {
        "line" => outer.row + 1, "col" => outer.col + 1, "width" => outer.width, "height" => outer.height,
        "core_line" => core.row + 1, "core_col" => core.col + 1, "core_width" => core.width, "core_height" => core.height,
        "firstline" => window.top_line, "lastline" => last, "scrollbar" => Value::flag(has_scrollbar),
        "visible" => Value::flag(super::visible(ed).contains(&id)),
    })
}
