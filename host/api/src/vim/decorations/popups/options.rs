//! Checking, storing and reporting the options of a popup.

use super::{Popup, close, layout, options_of};
use std::time::Duration;
use tenon_editor::options::{OptionId, opt};
use tenon_editor::value::parse_number;
use tenon_editor::{Args, Dict, Editor, Error, Pos, Result, Str, Value, WindowId, bail, dict, list};
use tenon_events::timer;

const DEFAULT_ZINDEX: i64 = 50;
const HIGHEST_ZINDEX: i64 = 32000;
const PLACE_KEYS: &str =
    "line col pos posinvert fixed minwidth minheight maxwidth maxheight textprop textpropid textpropwin clipwindow";
const NUMBER_KEYS: &str = "minwidth minheight maxwidth maxheight firstline time tabpage textpropid textpropwin";
const FLAG_KEYS: &str = "posinvert fixed wrap drag dragall resize scrollbar cursorline mapping hidden flip clipwindow";
const TEXT_KEYS: &str = "title highlight highlights scrollbarhighlight thumbhighlight filtermode textprop";
const POSITIONS: [&str; 5] = ["topleft", "topright", "botleft", "botright", "center"];

fn is_among(key: &[u8], keys: &str) -> bool {
    keys.split(' ').any(|own| own.as_bytes() == key)
}

pub fn is_about_place(key: &[u8]) -> bool {
    is_among(key, PLACE_KEYS)
}

pub fn initial() -> Dict {
    dict! {
        "line" => 0, "col" => 0, "minwidth" => 0, "minheight" => 0, "maxwidth" => 0, "maxheight" => 0, "firstline" => 0,
        "scrollbar" => 1, "zindex" => DEFAULT_ZINDEX, "fixed" => 0, "title" => "", "wrap" => 1, "drag" => 0, "dragall" => 0,
        "mapping" => 1, "resize" => 0, "posinvert" => 1, "cursorline" => 0, "highlight" => "", "tabpage" => 0,
        "moved" => list![0, 0, 0], "mousemoved" => list![0, 0, 0], "pos" => "topleft", "close" => "none", "time" => 0,
        "clipwindow" => 0,
    }
}

/// A popup starts from the default of every window option, and not from the current window's.
pub fn reset_window_options(ed: &mut Editor, id: WindowId) -> Result<()> {
    let defaults = ed.options.defaults.clone();
    let options = &mut ed.window_mut(id)?.options;
    for option in OptionId::all().filter(|option| option.row().scope == tenon_editor::options::Scope::Window) {
        options.put(option, defaults.get(option).cloned());
    }
    options.store(opt::scroll, 0);
    options.store(opt::scrolloff, 0);
    options.store(opt::scrolloffpad, 0);
    options.store(opt::fillchars, "eob: ");
    Ok(())
}

/// A number, or `cursor` with an offset.
fn coordinate(value: &Value, cursor: usize) -> Result<i64> {
    let Value::String(text) = value else { return value.to_number() };
    let offset = text.strip_prefix(b"cursor").map(|rest| rest.strip_prefix(b"+").unwrap_or(rest));
    match offset.map(|offset| (parse_number(offset), offset.len())) {
        Some(((offset, used), length)) if used == length => Ok((cursor as i64 + offset).max(1)),
        _ => bail!("E15: Invalid expression: \"{text}\""),
    }
}

/// The screen row, and the first and last cells, all from 0, within which the mouse pointer may move.
fn pointer_bounds(ed: &mut Editor, value: &Value) -> Result<Value> {
    let (row, col) = ed.typeahead.mouse;
    let window = ed.window_at(row, col).and_then(|id| ed.window(id).ok());
    let window = window.filter(|window| window.rect.contains(row, col) && matches!(value, Value::String(_)));
    let Some(window) = window else { return bounds(Pos::new(row, col), b"", value) };
    let pos = ed.pos_at_cell(window, row - window.rect.row, col - window.rect.col);
    let (line, layout) = (ed.buffer_of(window).line(pos.line), ed.line_layout(window));
    let word = Args(&[bounds(pos, &line, value)?]).list(0)?.to_vec();
    let cell = |index| Args(&word).number(index).map(|at| layout.columns_of(&line, (at as usize).min(line.len())));
    let pointed = layout.columns_of(&line, pos.col);
    Ok(list![row, col.saturating_sub(pointed.start - cell(1)?.start), col + cell(2)?.end - pointed.end])
}

/// The line, and the first and last columns from 0, within which `cursor` may move.
fn bounds(cursor: Pos, line: &[u8], value: &Value) -> Result<Value> {
    let is_inside: fn(&u8) -> bool = match value {
        Value::List(bounds) if bounds.len() == 3 => return Ok(Value::list(bounds.to_vec())),
        Value::List(bounds) if bounds.len() == 2 => {
            return Ok([vec![cursor.line.into()], bounds.to_vec()].concat().into());
        }
        Value::String(kind) if *kind == "any" => |_| false,
        Value::String(kind) if *kind == "WORD" => |byte| !byte.is_ascii_whitespace(),
        Value::String(kind) if *kind == "word" || *kind == "expr" => {
            |byte| byte.is_ascii_alphanumeric() || *byte == b'_' || *byte > 0x7f
        }
        other => return Err(Error::invalid_argument(&other.to_str().unwrap_or_default())),
    };
    let (before, after) = line.split_at(cursor.col.min(line.len()));
    let length = after.iter().take_while(|byte| is_inside(byte)).count();
    let back = if length == 0 { 0 } else { before.iter().rev().take_while(|byte| is_inside(byte)).count() };
    Ok(list![cursor.line, cursor.col - back, cursor.col + length.saturating_sub(1)])
}

/// The value as it is stored; `None` for an unknown option.
fn checked(ed: &mut Editor, key: &Str, value: Value) -> Result<Option<Value>> {
    let (row, col) = layout::cursor_on_screen(ed);
    Ok(Some(match (key.as_bytes(), &value) {
        (b"line", _) => coordinate(&value, row)?.into(),
        (b"col", _) => coordinate(&value, col)?.into(),
        (b"zindex", _) => {
            Some(value.to_number()?).filter(|&z| z > 0).unwrap_or(DEFAULT_ZINDEX).min(HIGHEST_ZINDEX).into()
        }
        (b"pos", _) if POSITIONS.contains(&&*value.to_str()?.lossy()) => value,
        (b"close", _) if matches!(value.to_str()?.as_bytes(), b"none" | b"button" | b"click") => value,
        (b"pos" | b"close", _) => bail!("E475: Invalid value for argument {key}: {}", value.to_str()?),
        (b"tabpage", Value::Number(number)) if *number > ed.tabs.pages.len() as i64 => {
            bail!("E997: Tabpage not found: {number}")
        }
        (b"moved", _) => bounds(ed.cursor(), &ed.cursor_line(), &value)?,
        (b"mousemoved", _) => pointer_bounds(ed, &value)?,
        (b"opacity", _) => value.to_number()?.clamp(0, 100).into(),
        (b"filter" | b"callback", Value::String(name)) if name.is_empty() => Value::Null,
        (b"filter" | b"callback", _) => ed.to_func(&value)?.into(),
        (b"border" | b"padding" | b"borderhighlight" | b"borderchars", Value::List(list)) => Value::list(list.to_vec()),
        (b"mask", Value::List(areas))
            if areas.to_vec().iter().all(|area| matches!(area, Value::List(area) if area.len() == 4)) =>
        {
            value
        }
        (b"mask", _) => bail!("E475: Invalid value for argument mask"),
        (b"border" | b"padding" | b"borderhighlight" | b"borderchars", _) => bail!("E714: List required"),
        _ if is_among(key, NUMBER_KEYS) => value.to_number()?.into(),
        (_, Value::Number(number @ (..0 | 2..))) if ed.context.vim9 && is_among(key, FLAG_KEYS) => {
            bail!("E1023: Using a Number as a Bool: {number}")
        }
        _ if is_among(key, FLAG_KEYS) => Value::flag(value.to_bool()?),
        _ if is_among(key, TEXT_KEYS) => value.to_str()?.into(),
        _ => return Ok(None),
    }))
}

pub fn apply(ed: &mut Editor, id: WindowId, changes: &Dict) -> Result<()> {
    let options = options_of(ed, id).unwrap_or_default();
    for (key, value) in changes.to_vec() {
        match checked(ed, &key, value)? {
            Some(Value::Null) => options.remove(key),
            Some(value) => options.insert(key, value),
            None => None,
        };
    }
    if changes.contains("textprop") && layout::host_window(&options).is_none_or(|host| ed.window(host).is_err()) {
        options.insert("textpropid", options.get("textpropid").unwrap_or(0.into()));
        options.insert("textpropwin", ed.win().id);
    }
    if changes.contains("moved") {
        super::filters::watch_cursor(ed, id);
    }
    let window = ed.window_mut(id)?;
    for (key, option) in [("wrap", opt::wrap), ("cursorline", opt::cursorline), ("highlight", opt::wincolor)] {
        options
            .get(key)
            .filter(|_| changes.contains(key))
            .into_iter()
            .for_each(|value| window.options.store(option, value));
    }
    if let Some(overrides) = changes.string("highlights")? {
        window.options.store(opt::winhighlight, overrides);
    }
    if let Some(opacity) = options.number("opacity")? {
        window.options.store(opt::winblend, 100 - opacity);
    }
    if let Some(millis @ 1..) = changes.number("time")? {
        let timer =
            timer::start(ed, Duration::from_millis(millis as u64), None, move |ed, _| close(ed, id, (-2).into()));
        let earlier = ed.window_mut(id)?.state::<Popup>().timer.replace(timer);
        earlier.into_iter().for_each(|timer| tenon_events::cancel(ed, timer));
    }
    if let Some(number @ 1..) = changes.number("tabpage")? {
        let (tab, old) = (ed.tabs.pages[number as usize - 1].id, ed.window(id)?.tab);
        ed.tabs.get_mut(old)?.floats.retain(|&own| own != id);
        ed.tabs.get_mut(tab)?.floats.push(id);
        ed.window_mut(id)?.tab = tab;
    }
    ed.window_mut(id)?.state::<Popup>().scrolled_for = None;
    layout::arrange(ed, id)?;
    if let Some(first @ 1..) = changes.number("firstline")? {
        options.insert("firstline", first);
        layout::show_from(ed, id, first as usize)?;
    }
    Ok(())
}

pub fn report(ed: &Editor, id: WindowId) -> Result<Dict> {
    let (options, window) = (Dict::from_iter(options_of(ed, id).unwrap_or_default().to_vec()), ed.window(id)?);
    options.remove("hidden");
    options.insert("highlight", window.options.string(opt::wincolor));
    options.insert("wrap", Value::flag(window.options.flag(opt::wrap)));
    options.insert("cursorline", Value::flag(window.options.flag(opt::cursorline)));
    if options.number("tabpage")? >= Some(0) {
        options.insert(
            "tabpage",
            ed.tabs.index_of(window.tab).filter(|&index| index != ed.tabs.current).map_or(0, |index| index + 1),
        );
    }
    for key in ["border", "padding"] {
        match layout::sides(&options, key) {
            [0, 0, 0, 0] => options.remove(key),
            [1, 1, 1, 1] => options.insert(key, list![]),
            sides => options.insert(key, Value::list(sides)),
        };
    }
    Ok(options)
}
