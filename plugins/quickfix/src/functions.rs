//! Lists as scripts see them.

use crate::errorformat::{self, Tail};
use crate::list::{Buffers, Entry, List, Stack, has_location, location_in_use, location_or_new, push_list, quickfix};
use crate::{fill, window};
use std::rc::Rc;
use tenon_sdk::{BString, Buffer, Dict, Function, Host, Result, Value, Window, bail, dict, list};

const PROPERTIES: [&str; 11] =
    ["title", "nr", "winid", "items", "context", "id", "idx", "size", "changedtick", "qfbufnr", "quickfixtextfunc"];

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_function("getqflist", |host, given| get(host, &quickfix(host), given, 0))?;
    host.implement_function("getloclist", getloclist)?;
    host.implement_function("setqflist", |host, given| set_and_show(host, &quickfix(host), ":setqflist()", given, 0))?;
    host.implement_function("setloclist", |host, given| match Window::from_argument(host, &given[0])? {
        Some(window) => {
            let stack = location_or_new(host, window);
            set_and_show(host, &stack, ":setloclist()", given, 1)
        }
        None => Ok(-1),
    })
}

fn describe_all(host: &mut Host, entries: &[Entry]) -> Result<Value> {
    let mut buffers = Buffers::default();
    let describe = |entry: &Entry| {
        let buffer = buffers.name(host, entry.buffer)?.and(entry.buffer).unwrap_or(Buffer(0));
        let fields = [
            ("bufnr", buffer.into()),
            ("col", entry.col.into()),
            ("end_col", entry.end_col.into()),
            ("end_lnum", entry.end_line.into()),
            ("lnum", entry.line.into()),
            ("module", (&entry.module).into()),
            ("nr", entry.number.into()),
            ("pattern", (&entry.pattern).into()),
            ("text", (&entry.text).into()),
            ("type", (entry.kind != 0).then_some(entry.kind).as_slice().into()),
            ("valid", i64::from(entry.valid).into()),
            ("vcol", i64::from(entry.virtual_col).into()),
        ];
        // A map is built much sooner from keys that are in order.
        let mut details = Value::Dict(fields.map(|(key, value)| (BString::from(key), value)).into());
        entry.user_data.iter().for_each(|data| details.set("user_data", data));
        Ok(details)
    };
    entries.iter().map(describe).collect()
}

fn entry_from(host: &mut Host, buffers: &mut Buffers, details: &Dict) -> Result<Entry> {
    let (mut entry, mut number, mut name, mut valid) = (Entry::default(), 0, BString::default(), None);
    for (key, value) in details {
        let size = || value.to_number().map(|number| number.max(0) as usize);
        match key.as_slice() {
            b"bufnr" => number = size()?,
            b"filename" => name = value.to_text()?,
            b"valid" => valid = Some(value.is_truthy()),
            b"module" => entry.module = value.to_text()?,
            b"lnum" => entry.line = size()?,
            b"end_lnum" => entry.end_line = size()?,
            b"col" => entry.col = size()?,
            b"end_col" => entry.end_col = size()?,
            b"vcol" => entry.virtual_col = value.is_truthy(),
            b"pattern" => entry.pattern = value.to_text()?,
            b"nr" => entry.number = value.to_number()?,
            b"type" => entry.kind = value.to_text()?.first().copied().unwrap_or(0),
            b"text" => entry.text = value.to_text()?,
            b"user_data" => entry.user_data = Some(value.clone()),
            _ => {}
        }
    }
    entry.buffer = match Buffer(number as i64) {
        Buffer(0) if name.is_empty() => None,
        Buffer(0) => Some(buffers.for_file(host, &name)?),
        buffer if buffers.follow(host, buffer)? => Some(buffer),
        _ => host.call("report_error", (format!("E92: Buffer {number} not found"),)).map(|_| None)?,
    };
    entry.valid = valid.unwrap_or(entry.buffer.is_some() && (entry.line > 0 || !entry.pattern.is_empty()));
    Ok(entry)
}

fn entries_from(host: &mut Host, items: &[Value]) -> Result<Vec<Entry>> {
    let mut buffers = Buffers::default();
    items.iter().filter_map(Value::as_dict).map(|item| entry_from(host, &mut buffers, item)).collect()
}

/// For the `lines` of {what}; `None` when they or its `efm` have the wrong type.
fn parse_lines(host: &mut Host, what: &Value, tail: &mut Tail) -> Result<Option<Vec<Entry>>> {
    let Value::List(items) = &what["lines"] else { return Ok(None) };
    let global = || host.call("nvim_get_option_value", ("errorformat", dict! { "scope" => "global" }));
    let Value::String(format) = what.get("efm").cloned().map_or_else(global, Ok)? else { return Ok(None) };
    errorformat::parse(host, &format, &fill::strings_in(items.clone()), tail).map(Some)
}

/// The list that the `id` or `nr` of {what} names.
fn chosen(stack: &Stack, what: &Value) -> Option<usize> {
    let stack = stack.borrow();
    let index = match (what.get("id"), what.get("nr")) {
        (Some(&Value::Number(id @ 1..)), _) => stack.lists.iter().position(|list| list.id as i64 == id),
        (None | Some(Value::Number(0)), None | Some(Value::Number(0))) => Some(stack.current),
        (None | Some(Value::Number(0)), Some(Value::Number(number))) => usize::try_from(number.saturating_sub(1)).ok(),
        (_, Some(Value::String(last))) if last == "$" => stack.lists.len().checked_sub(1),
        _ => None,
    };
    index.filter(|&index| index < stack.lists.len())
}

/// {what} is the argument at `first`.
fn get(host: &mut Host, stack: &Stack, given: &Value, first: usize) -> Result<Value> {
    let what = given.dict_argument(first)?;
    if what.get("lines").is_some() {
        let Some(entries) = parse_lines(host, what, &mut Tail::default())? else { return Ok(dict! {}) };
        return Ok(dict! { "items" => describe_all(host, &entries)? });
    }
    let index = chosen(stack, what);
    let list = index.map(|index| stack.borrow().lists[index].clone()).unwrap_or_default();
    if given.items().len() <= first {
        return describe_all(host, &list.entries);
    }
    let only = match what.get("idx") {
        None | Some(Value::Number(0)) => None,
        Some(Value::Number(number)) => Some(usize::try_from(*number).unwrap_or(usize::MAX)),
        Some(_) => return Ok(dict! {}),
    };
    let mut answer = dict! {};
    for name in PROPERTIES.into_iter().filter(|name| what.get(name).or(what.get("all")).is_some()) {
        let property: Value = match name {
            "title" => (&list.title).into(),
            "nr" => index.map_or(0, |index| index + 1).into(),
            "winid" => window::window_of(host, stack)?.unwrap_or(Window(0)).into(),
            "items" => {
                describe_all(host, only.map_or(&list.entries[..], |n| list.entries.get(n - 1..n).unwrap_or_default()))?
            }
            "context" => list.context.clone().unwrap_or_else(|| "".into()),
            "id" => list.id.into(),
            "idx" => {
                let current = list.index + usize::from(!list.entries.is_empty());
                only.filter(|&number| number <= list.entries.len()).unwrap_or(current).into()
            }
            "size" => list.entries.len().into(),
            "changedtick" => list.changedtick.into(),
            "qfbufnr" => window::existing_buffer(host, stack)?.unwrap_or(Buffer(0)).into(),
            _ => list.text_function.clone().map_or("".into(), Value::from),
        };
        answer.set(name, property);
    }
    Ok(answer)
}

fn getloclist(host: &mut Host, given: &Value) -> Result<Value> {
    let Some(window) = Window::from_argument(host, &given[0])? else {
        return Ok(if given.items().len() > 1 {
            dict! {}
        } else {
            list![]
        });
    };
    let stack = location_in_use(host, window).unwrap_or_default();
    let mut answer = get(host, &stack, given, 1)?;
    if given[1].get("filewinid").or(given[1].get("all")).is_some() {
        let shows_list = window::window_of(host, &stack)? == Some(window);
        let windows = host.windows()?;
        let owner =
            windows.into_iter().find(|&other| shows_list && other != window && has_location(host, other, &stack));
        answer.set("filewinid", owner.unwrap_or(Window(0)));
    }
    Ok(answer)
}

/// Drops all lists, and the buffer of a location list that no window shows.
fn free(host: &mut Host, stack: &Stack) -> Result<()> {
    stack.borrow_mut().lists.clear();
    stack.borrow_mut().current = 0;
    let is_local = stack.borrow().is_local;
    match window::existing_buffer(host, stack)? {
        Some(buffer) if is_local && !host.call("win_findbuf", (buffer,))?.is_truthy() => {
            stack.borrow_mut().buffer = None;
            host.execute(format!("silent bwipeout! {}", buffer.0))
        }
        _ => Ok(()),
    }
}

fn text_function(host: &mut Host, what: &Value) -> Result<Option<Function>> {
    match &what["quickfixtextfunc"] {
        Value::Function(function) => Ok(Some(function.clone())),
        Value::String(name) if !name.is_empty() => {
            Ok(host.call("as_caller", ("function", list![name]))?.as_function().cloned())
        }
        Value::String(_) | Value::Null | Value::Number(0) => Ok(None),
        _ => bail!("E921: Invalid callback argument"),
    }
}

/// {list} is the argument at `first`. False when {what} names no list, or nothing to set.
fn set(host: &mut Host, stack: &Stack, title: &str, given: &Value, first: usize) -> Result<bool> {
    let Value::List(listed) = &given[first] else { bail!("E714: List required") };
    let action = match given.items().get(first + 1) {
        None => b' ',
        Some(Value::String(action)) if let [action @ (b'a' | b'r' | b'u' | b'f' | b' ')] = action[..] => action,
        Some(Value::String(action)) => bail!("E927: Invalid action: '{action}'"),
        Some(_) => bail!("E928: String required"),
    };
    // Neovim takes a title in place of the dictionary.
    let own_title = given.items().get(first + 2).filter(|what| matches!(what, Value::String(_)));
    let own_title = if own_title.is_some() && host.call("as_caller", ("has", list!["nvim"]))?.is_truthy() {
        own_title
    } else {
        None
    };
    let has_what = given.items().len() > first + 2 && own_title.is_none();
    let is_retitled = own_title.is_some() || !has_what && action == b'r';
    let retitled = is_retitled.then(|| dict! { "title" => own_title.cloned().unwrap_or_else(|| title.into()) });
    let what = retitled.as_ref().map_or_else(|| given.dict_argument(first + 2), Ok)?;
    if has_what && !listed.is_empty() {
        bail!("E475: Invalid argument: cannot have both a list and a \"what\" argument");
    }
    if action == b'f' {
        return free(host, stack).map(|()| true);
    }
    let continued = chosen(stack, what).filter(|_| action == b'a');
    let mut tail = continued.map(|index| Tail::of(&stack.borrow().lists[index])).unwrap_or_default();
    let entries = match if has_what { &what["items"] } else { &given[first] } {
        Value::List(items) => Some(entries_from(host, items)?),
        _ => parse_lines(host, what, &mut tail)?,
    };
    let function = text_function(host, what)?;
    let (index, count) = (chosen(stack, what), stack.borrow().lists.len());
    let is_next = what["nr"] == Value::from(count + 1);
    if is_next || action == b' ' && index.is_some() || count == 0 && !what["nr"].is_truthy() && !what["id"].is_truthy()
    {
        stack.borrow_mut().current = index.unwrap_or(count.saturating_sub(1));
        push_list(host, stack, title.into())?;
    } else if index.is_none() {
        return Ok(false);
    }
    let mut data = stack.borrow_mut();
    let index = index.filter(|_| action != b' ').unwrap_or(data.current);
    if entries.is_some() {
        tail.put_back(&mut data.lists[index]);
    }
    update(&mut data.lists[index], what, entries, action, function)
}

fn update(
    list: &mut List,
    what: &Value,
    entries: Option<Vec<Entry>>,
    action: u8,
    function: Option<Function>,
) -> Result<bool> {
    let changes =
        entries.is_some() || ["title", "context", "idx", "quickfixtextfunc"].iter().any(|key| what.get(key).is_some());
    let tick = list.changedtick + usize::from(changes);
    if let Some(entries) = entries {
        let kept = list.entries.get(list.index).filter(|_| action == b'u').cloned();
        if action != b'a' {
            (list.entries, list.index) = (Rc::default(), 0);
        }
        list.add(entries);
        let distance = |old: &Entry, new: &Entry| {
            (old.buffer != new.buffer, old.line.abs_diff(new.line), old.col.abs_diff(new.col))
        };
        let nearest = |old: Entry| (0..list.entries.len()).min_by_key(|&index| distance(&old, &list.entries[index]));
        list.index = kept.and_then(nearest).unwrap_or(list.index);
    }
    if let Some(title) = what.get("title") {
        list.title = title.to_text()?;
    }
    list.context = what.get("context").cloned().or(list.context.take());
    list.text_function = if what.get("quickfixtextfunc").is_some() { function } else { list.text_function.take() };
    list.changedtick = tick.max(1);
    let wanted =
        what.get("idx").map(|idx| if idx.bytes() == "$" { Ok(i64::MAX) } else { idx.to_number() }).transpose()?;
    if let Some(number @ 1..) = wanted {
        list.index = (number as usize).min(list.entries.len()).saturating_sub(1);
    }
    Ok(changes && wanted.is_none_or(|number| number > 0))
}

/// The window is being filled for a function that has set a list.
#[derive(Default)]
struct IsSetting(bool);

fn set_and_show(host: &mut Host, stack: &Stack, title: &str, given: &Value, first: usize) -> Result<i64> {
    let is_setting = host.state::<IsSetting>();
    if is_setting.borrow().0 {
        bail!("E952: Autocommand caused recursive behavior");
    }
    let done = set(host, stack, title, given, first)?;
    is_setting.borrow_mut().0 = true;
    let shown = window::refresh_after(host, stack, given[first + 1].bytes() == "a");
    is_setting.borrow_mut().0 = false;
    shown.map(|()| if done { 0 } else { -1 })
}
