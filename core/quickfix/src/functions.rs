//! Lists as scripts see them.

use crate::errorformat::Tail;
use crate::list::{Entry, List, Stack, buffer_for, location, location_or_new, push_list, quickfix, watch};
use crate::{errorformat, window};
use tenon_editor::{Args, BufferId, Builtin, Dict, Editor, Result, Str, Value, bail, dict, list, opt};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        0..=1,
        getqflist,
        "getqflist([{what}]): the entries of the quickfix list, or the properties that {what} names.",
    ),
    Builtin::new(1..=2, getloclist, "getloclist({nr} [, {what}]): getqflist() for a window's location list."),
    Builtin::new(
        1..=3,
        setqflist,
        "setqflist({list} [, {action} [, {what}]]): make, add to (a), replace (r, u) or free (f) quickfix lists.",
    ),
    Builtin::new(
        2..=4,
        setloclist,
        "setloclist({nr}, {list} [, {action} [, {what}]]): setqflist() for a window's location list.",
    )
    .method_base(1),
];

const PROPERTIES: [&str; 11] =
    ["title", "nr", "winid", "items", "context", "id", "idx", "size", "changedtick", "qfbufnr", "quickfixtextfunc"];

fn describe(ed: &Editor, entry: &Entry) -> Dict {
    let details = dict! {
        "bufnr" => entry.buffer.filter(|&id| ed.buffer(id).is_ok()).unwrap_or_default(), "module" => &entry.module,
        "lnum" => entry.line, "end_lnum" => entry.end_line, "col" => entry.col, "end_col" => entry.end_col,
        "vcol" => Value::flag(entry.virtual_col), "nr" => entry.number, "pattern" => &entry.pattern, "text" => &entry.text,
        "type" => Vec::from_iter((entry.kind != 0).then_some(entry.kind)), "valid" => Value::flag(entry.valid),
    };
    if let Some(data) = &entry.user_data {
        details.insert("user_data", data.clone());
    }
    details
}

fn describe_all(ed: &Editor, entries: &[Entry]) -> Value {
    Value::list(entries.iter().map(|entry| describe(ed, entry)))
}

fn entry_from(ed: &mut Editor, details: &Dict) -> Result<Entry> {
    let size = |key| Ok::<_, tenon_editor::Error>(details.number(key)?.unwrap_or(0).max(0) as usize);
    let text = |key| Ok::<_, tenon_editor::Error>(details.string(key)?.unwrap_or_default());
    let buffer = match (BufferId(size("bufnr")?), text("filename")?) {
        (BufferId(0), name) if name.is_empty() => None,
        (BufferId(0), name) => Some(buffer_for(ed, &name)?),
        (id, _) if ed.buffer(id).is_err() => {
            ed.report(tenon_editor::error!("E92: Buffer {id} not found")).map(|()| None)?
        }
        (id, _) => (watch(ed, id), Some(id)).1,
    };
    let (line, pattern) = (size("lnum")?, text("pattern")?);
    Ok(Entry {
        valid: if details.contains("valid") {
            details.flag("valid")
        } else {
            buffer.is_some() && (line > 0 || !pattern.is_empty())
        },
        buffer,
        module: text("module")?,
        line,
        end_line: size("end_lnum")?,
        col: size("col")?,
        end_col: size("end_col")?,
        virtual_col: details.flag("vcol"),
        pattern,
        number: details.number("nr")?.unwrap_or(0),
        kind: text("type")?.first().copied().unwrap_or(0),
        text: text("text")?,
        user_data: details.get("user_data"),
        is_adrift: false,
    })
}

fn entries_from(ed: &mut Editor, items: &tenon_editor::List) -> Result<Vec<Entry>> {
    items
        .to_vec()
        .iter()
        .filter_map(|item| if let Value::Dict(details) = item { Some(entry_from(ed, details)) } else { None })
        .collect()
}

/// For the `lines` of {what}; `None` when they or its `efm` have the wrong type.
fn parse_lines(ed: &mut Editor, what: &Dict, tail: &mut Tail) -> Result<Option<Vec<Entry>>> {
    match (what.get("lines"), what.get("efm").unwrap_or_else(|| ed.options.global.string(opt::errorformat).into())) {
        (Some(Value::List(items)), Value::String(format)) => {
            let lines: Vec<Str> = items
                .to_vec()
                .into_iter()
                .filter_map(|item| if let Value::String(line) = item { Some(line) } else { None })
                .collect();
            errorformat::parse(ed, &format, &lines, tail).map(Some)
        }
        _ => Ok(None),
    }
}

/// The list that the `id` or `nr` of {what} names.
fn chosen(stack: &Stack, what: &Dict) -> Option<usize> {
    let stack = stack.borrow();
    let index = match (what.get("id"), what.get("nr")) {
        (Some(Value::Number(id @ 1..)), _) => stack.lists.iter().position(|list| list.id as i64 == id),
        (None | Some(Value::Number(0)), None | Some(Value::Number(0))) => Some(stack.current),
        (None | Some(Value::Number(0)), Some(Value::Number(number))) => usize::try_from(number - 1).ok(),
        (_, Some(Value::String(last))) if last == "$" => stack.lists.len().checked_sub(1),
        _ => None,
    };
    index.filter(|&index| index < stack.lists.len())
}

fn get(ed: &mut Editor, stack: &Stack, args: Args) -> Result<Value> {
    let what = args.dict(0)?;
    if what.contains("lines") {
        return Ok(parse_lines(ed, &what, &mut Tail::default())?
            .map_or(dict! {}, |entries| dict! { "items" => describe_all(ed, &entries) })
            .into());
    }
    let (index, data, nothing) = (chosen(stack, &what), stack.borrow(), List::default());
    let list = index.map_or(&nothing, |index| &data.lists[index]);
    if args.is_empty() {
        return Ok(describe_all(ed, &list.entries));
    }
    let only = match what.get("idx") {
        None | Some(Value::Number(0)) => None,
        Some(Value::Number(number)) => Some(usize::try_from(number).unwrap_or(usize::MAX)),
        Some(_) => return Ok(dict! {}.into()),
    };
    let property = |name: &str| match name {
        "title" => Value::from(&list.title),
        "nr" => index.map_or(0, |index| index + 1).into(),
        "winid" => window::window_of(ed, stack).unwrap_or_default().into(),
        "items" => describe_all(
            ed,
            only.map_or(&list.entries[..], |number| list.entries.get(number - 1..number).unwrap_or_default()),
        ),
        "context" => list.context.clone().unwrap_or_else(|| "".into()),
        "id" => list.id.into(),
        "idx" => only
            .filter(|&number| number <= list.entries.len())
            .unwrap_or(list.index + usize::from(!list.entries.is_empty()))
            .into(),
        "size" => list.entries.len().into(),
        "changedtick" => list.changedtick.into(),
        "qfbufnr" => data.buffer.filter(|&id| ed.buffer(id).is_ok()).unwrap_or_default().into(),
        _ => list.text_function.clone().map_or("".into(), Value::from),
    };
    Ok(Dict::from_iter(
        PROPERTIES
            .into_iter()
            .filter(|name| what.contains(name) || what.contains("all"))
            .map(|name| (name, property(name))),
    )
    .into())
}

fn getqflist(ed: &mut Editor, args: Args) -> Result<Value> {
    let stack = quickfix(ed);
    get(ed, &stack, args)
}

fn getloclist(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(id) = ed.window_from(args.number(0)?) else {
        return Ok(if args.len() > 1 { dict! {}.into() } else { list![] });
    };
    let (stack, what) = (location(ed, id).unwrap_or_default(), args.dict(1)?);
    let answer = get(ed, &stack, Args(&args[1..]))?;
    if let Value::Dict(answer) = &answer
        && (what.contains("filewinid") || what.contains("all"))
    {
        let shows_list = window::window_of(ed, &stack) == Some(id);
        let owner = ed
            .windows()
            .find(|window| shows_list && window.id != id && location(ed, window.id).is_some_and(|own| own.is(&stack)));
        answer.insert("filewinid", owner.map(|window| window.id).unwrap_or_default());
    }
    Ok(answer)
}

/// False when {what} names no list, or nothing to set.
fn set(ed: &mut Editor, stack: &Stack, title: &str, args: Args) -> Result<bool> {
    let Value::List(given) = &args[0] else { bail!("E714: List required") };
    let action = match args.get(1) {
        None => b' ',
        Some(Value::String(action)) if let [action @ (b'a' | b'r' | b'u' | b'f' | b' ')] = action[..] => action,
        Some(Value::String(action)) => bail!("E927: Invalid action: '{action}'"),
        Some(_) => bail!("E928: String required"),
    };
    let what = if args.len() > 2 {
        args.dict(2)?
    } else {
        dict! { "items" => given.clone() }
    };
    if args.len() <= 2 && action == b'r' {
        what.insert("title", title);
    }
    if args.len() > 2 && !given.is_empty() {
        bail!("E475: Invalid argument: cannot have both a list and a \"what\" argument");
    }
    if action == b'f' {
        let mut data = stack.borrow_mut();
        (data.lists, data.current) = (Vec::new(), 0);
        let is_unseen = |id: &mut BufferId| ed.buffer(*id).is_ok() && ed.windows().all(|window| window.buffer != *id);
        let is_local = data.is_local;
        let unused = data.buffer.take_if(|id| is_local && is_unseen(id));
        drop(data);
        return unused.map_or(Ok(()), |id| ed.execute(format!("silent bwipeout! {id}"))).map(|()| true);
    }
    let continued = chosen(stack, &what).filter(|_| action == b'a');
    let mut tail = continued.map(|index| Tail::of(&stack.borrow().lists[index])).unwrap_or_default();
    let entries = match what.get("items") {
        Some(Value::List(items)) => Some(entries_from(ed, &items)?),
        _ => parse_lines(ed, &what, &mut tail)?,
    };
    let (index, count) = (chosen(stack, &what), stack.borrow().lists.len());
    let is_next = what.number("nr").ok().flatten() == Some(count as i64 + 1);
    if is_next || action == b' ' && index.is_some() || count == 0 && !what.flag("nr") && !what.flag("id") {
        stack.borrow_mut().current = index.unwrap_or(count.saturating_sub(1));
        push_list(ed, stack, title.into());
    } else if index.is_none() {
        return Ok(false);
    }
    let function = what
        .get("quickfixtextfunc")
        .filter(|value| value.to_str().map_or(true, |name| !name.is_empty()))
        .map(|value| ed.to_func(&value))
        .transpose()?;
    let mut data = stack.borrow_mut();
    let index = index.filter(|_| action != b' ').unwrap_or(data.current);
    if entries.is_some() {
        tail.put_back(&mut data.lists[index]);
    }
    update(&mut data.lists[index], &what, entries, action, function)
}

fn update(
    list: &mut List,
    what: &Dict,
    entries: Option<Vec<Entry>>,
    action: u8,
    function: Option<tenon_editor::Func>,
) -> Result<bool> {
    let changes =
        entries.is_some() || ["title", "context", "idx", "quickfixtextfunc"].iter().any(|key| what.contains(key));
    let tick = list.changedtick + usize::from(changes);
    if let Some(entries) = entries {
        let kept = list.entries.get(list.index).filter(|_| action == b'u').cloned();
        if action != b'a' {
            (list.entries, list.index) = (Vec::new(), 0);
        }
        list.add(entries);
        let distance = |old: &Entry, new: &Entry| {
            (old.buffer != new.buffer, old.line.abs_diff(new.line), old.col.abs_diff(new.col))
        };
        list.index = kept
            .and_then(|old| (0..list.entries.len()).min_by_key(|&index| distance(&old, &list.entries[index])))
            .unwrap_or(list.index);
    }
    list.title = what.string("title")?.unwrap_or(list.title.clone());
    list.context = what.get("context").or(list.context.take());
    list.text_function = if what.contains("quickfixtextfunc") { function } else { list.text_function.take() };
    list.changedtick = tick.max(1);
    let wanted = what
        .get("idx")
        .map(|idx| if idx.to_str().is_ok_and(|idx: Str| idx == "$") { Ok(i64::MAX) } else { idx.to_number() })
        .transpose()?;
    if let Some(number @ 1..) = wanted {
        list.index = (number as usize).min(list.entries.len()).saturating_sub(1);
    }
    Ok(changes && wanted.is_none_or(|number| number > 0))
}

/// The window is being filled for a function that has set a list.
#[derive(Default)]
struct IsSetting(bool);

fn set_and_show(ed: &mut Editor, stack: &Stack, title: &str, args: Args) -> Result<Value> {
    if ed.state::<IsSetting>().0 {
        bail!("E952: Autocommand caused recursive behavior");
    }
    let done = set(ed, stack, title, args)?;
    ed.state::<IsSetting>().0 = true;
    let shown = window::refresh_after(ed, stack, args.string(1).is_ok_and(|action| action == "a"));
    ed.state::<IsSetting>().0 = false;
    shown?;
    Ok(Value::from(if done { 0 } else { -1 }))
}

fn setqflist(ed: &mut Editor, args: Args) -> Result<Value> {
    let stack = quickfix(ed);
    set_and_show(ed, &stack, ":setqflist()", args)
}

fn setloclist(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(id) = ed.window_from(args.number(0)?) else { return Ok((-1).into()) };
    let stack = location_or_new(ed, id)?;
    set_and_show(ed, &stack, ":setloclist()", Args(&args[1..]))
}
