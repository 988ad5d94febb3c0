//! The buffer list and the argument list.

use tenon_editor::{Args, Buffer, BufferId, Builtin, Editor, Result, Value, WindowId, dict, error, list};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(0..=2, bufnr, "bufnr([{buf} [, {create}]]): the number of a buffer, or -1.")
        .types("(string|number, bool): number"),
    Builtin::new(0..=1, bufname, "bufname([{buf}]): the name of a buffer.").types("(string|number): string"),
    Builtin::new(
        1..=1,
        |ed, args| test(ed, args, |_| true),
        "bufexists({buf}): whether there is a buffer of exactly this number or name.",
    )
    .types("(string|number): number"),
    Builtin::new(1..=1, |ed, args| test(ed, args, Buffer::is_listed), "buflisted({buf}): whether a buffer is listed.")
        .types("(string|number): number"),
    Builtin::new(
        1..=1,
        |ed, args| test(ed, args, |buffer| buffer.loaded),
        "bufloaded({buf}): whether a buffer is loaded.",
    )
    .types("(string|number): number"),
    Builtin::new(
        1..=1,
        |ed, args| Ok(ed.buffer_for(&args.string(0)?, false)?.into()),
        "bufadd({name}): the buffer for a file, added unlisted if need be.",
    )
    .types("(string): number"),
    Builtin::new(1..=1, bufload, "bufload({buf}): load a buffer without showing it.").types("(string|number): void"),
    Builtin::new(
        1..=1,
        |ed, args| Ok(window_on(ed, args)?.map_or((-1).into(), Value::from)),
        "bufwinid({buf}): the first window of this tab page on a buffer, or -1.",
    )
    .types("(string|number): number"),
    Builtin::new(
        1..=1,
        |ed, args| Ok(window_on(ed, args)?.and_then(|id| ed.window_number(id)).map_or((-1).into(), Value::from)),
        "bufwinnr({buf}): bufwinid(), as a window number.",
    )
    .types("(string|number): number"),
    Builtin::new(0..=1, getbufinfo, "getbufinfo([{buf} or {dict}]): a dictionary about each buffer.")
        .types("(string|number|dict): list<dict>"),
    Builtin::new(0..=1, argc, "argc([{winid}]): the length of the argument list.").types("(number): number"),
    Builtin::new(
        0..=0,
        |ed, _| Ok(ed.win().argument_index.into()),
        "argidx(): the index of the current file in the argument list.",
    )
    .types("(): number"),
    Builtin::new(0..=2, argv, "argv([{nr} [, {winid}]]): one file of the argument list, or all.")
        .types("(number, number): list<string>/any"),
    Builtin::new(
        0..=2,
        arglistid,
        "arglistid([{winnr} [, {tabnr}]]): identifies a window's argument list; 0 for the global one.",
    )
    .types("(number, number): number"),
];

fn given_or_current(ed: &mut Editor, args: Args) -> Result<Option<BufferId>> {
    let Some(given) = args.first() else { return Ok(Some(ed.buf().id)) };
    ed.check_number_or_string(given).map(|()| ed.buffer_from(given))
}

fn bufnr(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(match given_or_current(ed, args)? {
        Some(id) => id.into(),
        None if args.flag(1)? => ed.buffer_for(&args.string(0)?, false)?.into(),
        None => (-1).into(),
    })
}

fn bufname(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(given_or_current(ed, args)?.and_then(|id| ed.buffer(id).ok()).map(Buffer::name).unwrap_or_default().into())
}

fn test(ed: &mut Editor, args: Args, holds: fn(&Buffer) -> bool) -> Result<Value> {
    let id = if let Value::String(name) = &args[0] { ed.buffer_named(name) } else { ed.buffer_from(&args[0]) };
    Ok(Value::flag(id.and_then(|id| ed.buffer(id).ok()).is_some_and(holds)))
}

fn bufload(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = ed.buffer_from(&args[0]).ok_or_else(|| error!("E158: Invalid buffer name: {:?}", args[0]))?;
    ed.silently(|ed| ed.load_buffer(id)).map(|()| 0.into())
}

fn window_on(ed: &mut Editor, args: Args) -> Result<Option<WindowId>> {
    let id = given_or_current(ed, args)?;
    let shows_it = |&window: &WindowId| ed.window(window).is_ok_and(|window| Some(window.buffer) == id);
    Ok(ed.numbered_windows(ed.tab()).into_iter().find(shows_it))
}

fn getbufinfo(ed: &mut Editor, args: Args) -> Result<Value> {
    let (only, wanted) = match args.first() {
        Some(Value::Dict(wanted)) => (None, wanted.clone()),
        Some(value) if let Some(id) = ed.buffer_from(value) => (Some(id), dict! {}),
        Some(_) => return Ok(list![]),
        None => (None, dict! {}),
    };
    let passes = |buffer: &&Buffer| {
        let tests =
            [("buflisted", buffer.is_listed()), ("bufloaded", buffer.loaded), ("bufmodified", buffer.is_modified())];
        only.is_none_or(|id| id == buffer.id) && tests.into_iter().all(|(key, holds)| holds || !wanted.flag(key))
    };
    let describe = |buffer: &Buffer| {
        let showing = |popup: bool| {
            Value::list(
                ed.windows()
                    .filter(|window| window.buffer == buffer.id && window.is_popup() == popup)
                    .map(|window| window.id),
            )
        };
        dict! {
            "bufnr" => buffer.id, "name" => buffer.full_name(), "changedtick" => buffer.changedtick(),
            "lnum" => if buffer.id == ed.buf().id { ed.cursor().line } else { buffer.last_cursor().line },
            "linecount" => if buffer.loaded { buffer.line_count() } else { 0 }, "lastused" => buffer.last_used as i64,
            "loaded" => Value::flag(buffer.loaded), "listed" => Value::flag(buffer.is_listed()),
        "command" => Value::flag(ed.display.command_window.is_some_and(|(id, _)| ed.window(id).is_ok_and(|window| window.buffer == buffer.id))),
            "changed" => Value::flag(buffer.is_modified()), "hidden" => Value::flag(buffer.loaded && ed.window_count(buffer.id) == 0),
            "variables" => buffer.variables.clone(), "windows" => showing(false), "popups" => showing(true),
        }
    };
    Ok(Value::list(ed.buffers().filter(passes).map(describe)))
}

/// Those of a window, or with -1 the global ones.
fn argument_names(ed: &mut Editor, window: i64) -> Result<Option<Vec<tenon_editor::Str>>> {
    if window == -1 {
        return Ok(Some(ed.tabs.global_arguments.borrow().iter().map(|argument| argument.name.clone()).collect()));
    }
    ed.window_from(window).map(|window| ed.in_window(window, |ed| Ok(ed.argument_names()))).transpose()
}

fn argc(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(argument_names(ed, args.number(0)?)?.map_or((-1).into(), |names| names.len().into()))
}

fn argv(ed: &mut Editor, args: Args) -> Result<Value> {
    let names = argument_names(ed, args.number(1)?)?.unwrap_or_default();
    Ok(match args.number_or(0, -1)? {
        -1 => Value::list(names),
        index => names.get(index as usize).cloned().unwrap_or_default().into(),
    })
}

fn arglistid(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(window) = super::windows::window_in_tab(ed, args.number(1)?, args.number(0)?) else {
        return Ok((-1).into());
    };
    let own = &ed.window(window)?.arguments;
    let mut lists: Vec<usize> = ed.windows().map(|window| window.arguments.address()).collect();
    lists.insert(0, ed.tabs.global_arguments.address());
    Ok(indexmap::IndexSet::<_>::from_iter(lists).get_index_of(&own.address()).unwrap_or(0).into())
}
