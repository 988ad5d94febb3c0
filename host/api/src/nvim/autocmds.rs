//! Autocommands and their groups.

use super::args::{ApiArgs, ApiOptions, buffer_handle, mistyped, one_or_many, row};
use tenon_editor::autocmd::{Action, Autocmd, Event, GroupId, Occasion, Subject};
use tenon_editor::options::opt;
use tenon_editor::{Args, BufferId, Builtin, Dict, Editor, Func, Result, Str, Value, bail, dict, error};

pub const ROWS: &[Builtin] = &[
    row!(
        2,
        create,
        "nvim_create_autocmd({event}, {opts}): adds a `command` or `callback` for events, and gives its id."
    )
    .types("(any, dict): number"),
    row!(1, delete, "nvim_del_autocmd({id}): removes an autocommand.").types("(number): any"),
    row!(1, clear, "nvim_clear_autocmds({opts}): removes those of an `event`, `pattern`, `buffer` and `group`.")
        .types("(dict): any"),
    row!(1, list, "nvim_get_autocmds({opts}): those of an `event`, `pattern`, `buffer`, `group` and `id`.")
        .types("(dict): list"),
    row!(2, execute, "nvim_exec_autocmds({event}, {opts}): runs autocommands, and passes them `data`.")
        .types("(any, dict): any"),
    row!(2, create_group, "nvim_create_augroup({name}, {opts}): a group's id; it is emptied unless `clear` is false.")
        .types("(string, dict): number"),
    row!(1, delete_group, "nvim_del_augroup_by_id({id}): removes a group and its autocommands.").types("(number): any"),
    row!(1, delete_group, "nvim_del_augroup_by_name({name}): removes a group and its autocommands.")
        .types("(string): any"),
];

/// One string, or a list of them.
fn strings(value: Option<Value>, name: &str) -> Result<Vec<Str>> {
    let item = |item: Value| match item {
        Value::String(text) => Ok(text),
        other => bail!("Invalid '{name}' item: expected String, got {}", other.api_type()),
    };
    match value {
        Some(other @ (Value::Bool(_) | Value::Number(_) | Value::Func(_))) => {
            Err(mistyped("String or Array", name, &other))
        }
        Some(Value::Dict(empty)) if empty.is_empty() => Ok(Vec::new()),
        value => one_or_many(value).into_iter().map(item).collect(),
    }
}

fn events(value: Option<Value>) -> Result<Vec<Event>> {
    if matches!(value, Some(Value::Bool(_) | Value::Number(_))) {
        bail!("Invalid 'event': expected String or Array");
    }
    let find = |name: &Str| Event::find(name).ok_or_else(|| error!("Invalid 'event': '{name}'"));
    strings(value, "event")?.iter().map(find).collect()
}

fn group(ed: &Editor, value: &Value) -> Result<GroupId> {
    match value {
        Value::Number(id) if *id > 0 && ed.autocmds.group_name(*id as GroupId).is_some() => Ok(*id as GroupId),
        Value::Number(id) => bail!("Invalid 'group': {id}"),
        Value::String(name) => ed.autocmds.find_group(name).ok_or_else(|| error!("Invalid 'group': '{name}'")),
        other => Err(mistyped("String or Integer", "group", other)),
    }
}

fn optional_group(ed: &Editor, options: &Dict) -> Result<Option<GroupId>> {
    options.given("group").map(|value| group(ed, &value)).transpose()
}

/// Empty when neither `buffer` nor `pattern` is given.
fn subjects(ed: &Editor, options: &Dict) -> Result<Vec<Subject>> {
    let (buffers, patterns) = (one_or_many(options.given("buffer")), strings(options.given("pattern"), "pattern")?);
    if !buffers.is_empty() && !patterns.is_empty() {
        bail!("Cannot use both 'pattern' and 'buffer' for the same autocmd");
    }
    if let Some(other) = buffers.iter().find(|buffer| !matches!(buffer, Value::Number(_))) {
        let is_item = matches!(options.given("buffer"), Some(Value::List(_)));
        return Err(mistyped(if is_item { "Integer" } else { "Integer or Array" }, "buffer", other));
    }
    let mut subjects =
        buffers.iter().map(|buffer| buffer_handle(ed, buffer).map(Subject::Buffer)).collect::<Result<Vec<_>>>()?;
    for pattern in patterns {
        subjects.extend(ed.autocmd_subjects(if pattern == "<buffer=0>" { b"<buffer>" } else { &pattern })?);
    }
    Ok(subjects)
}

/// The ids that `nvim_create_autocmd()` has given out, as only those are reported.
#[derive(Default)]
struct MadeHere(std::collections::BTreeSet<usize>);

fn note_made(ed: &mut Editor, id: usize) {
    // Plugins make and delete autocommands without end.
    if ed.state::<MadeHere>().0.len() % 4096 == 4095 {
        let living: std::collections::BTreeSet<_> = ed.autocmds.all().map(|autocmd| autocmd.id).collect();
        ed.state::<MadeHere>().0.retain(|id| living.contains(id));
    }
    ed.state::<MadeHere>().0.insert(id);
}

fn create(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(1)?;
    options.check_keys("buffer:I callback command:S desc:S group nested:B once:B pattern")?;
    let events = Some(events(args.first().cloned())?)
        .filter(|all| !all.is_empty())
        .ok_or_else(|| error!("Required: 'event'"))?;
    let action = match (options.given("callback"), options.given("command")) {
        (Some(_), Some(_)) => bail!("Cannot use both 'callback' and 'command'"),
        (Some(Value::Func(callback)), _) => Action::Func(callback),
        // A function of Vim script that is given by name gets no arguments.
        (Some(Value::String(name)), _) => {
            Action::Func(Func::from_closure(name.clone(), move |ed, _| ed.call(&name, &[])))
        }
        (Some(other), _) => return Err(mistyped("Lua function or Vim function name", "callback", &other)),
        (None, Some(command)) => Action::Command(command.to_str()?),
        (None, None) => bail!("Required: 'command' or 'callback'"),
    };
    let mut subjects = subjects(ed, &options)?;
    if subjects.is_empty() {
        subjects = ed.autocmd_subjects(b"*")?;
    }
    let (id, group) = (ed.autocmds.new_id(), optional_group(ed, &options)?.unwrap_or(0));
    let (once, nested, description) =
        (options.flag("once"), options.flag("nested"), options.string("desc")?.unwrap_or_default());
    note_made(ed, id);
    for event in events {
        for subject in subjects.iter().cloned() {
            let (action, description) = (action.clone(), description.clone());
            ed.add_autocmd(Autocmd {
                id,
                event,
                group,
                subject,
                action,
                once,
                nested,
                description,
                context: ed.context,
            });
        }
    }
    Ok(id.into())
}

fn delete(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = args.integer(0)? as usize;
    ed.remove_autocmds(|autocmd| autocmd.id == id);
    Ok(Value::Null)
}

fn selector(ed: &Editor, options: &Dict, group: Option<GroupId>) -> Result<impl Fn(&Autocmd) -> bool + use<>> {
    let (events, subjects, id) = (events(options.given("event"))?, subjects(ed, options)?, options.number("id")?);
    Ok(move |autocmd: &Autocmd| {
        group.is_none_or(|group| group == autocmd.group)
            && id.is_none_or(|id| id as usize == autocmd.id)
            && (events.is_empty() || events.contains(&autocmd.event))
            && (subjects.is_empty() || subjects.contains(&autocmd.subject))
    })
}

fn clear(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(0)?;
    ed.remove_autocmds(selector(ed, &options, optional_group(ed, &options)?.or(Some(0)))?);
    Ok(Value::Null)
}

fn describe(ed: &Editor, autocmd: &Autocmd) -> Dict {
    let entry = dict! {
        "event" => autocmd.event.name(), "pattern" => autocmd.subject.text(), "once" => autocmd.once,
        "command" => "", "buflocal" => matches!(autocmd.subject, Subject::Buffer(_)),
    };
    if ed.states.get::<MadeHere>().is_some_and(|made| made.0.contains(&autocmd.id)) {
        entry.insert("id", autocmd.id);
    }
    match &autocmd.action {
        Action::Command(command) => entry.insert("command", command),
        Action::Func(callback) => entry.insert("callback", callback.clone()),
    };
    if let Subject::Buffer(buffer) = autocmd.subject {
        entry.insert("buffer", buffer);
    }
    if let Some(name) = ed.autocmds.group_name(autocmd.group) {
        entry.insert("group", autocmd.group);
        entry.insert("group_name", name);
    }
    if !autocmd.description.is_empty() {
        entry.insert("desc", &autocmd.description);
    }
    entry
}

fn list(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(0)?;
    let is_wanted = selector(ed, &options, optional_group(ed, &options)?)?;
    Ok(Value::list(ed.autocmds.all().filter(|autocmd| is_wanted(autocmd)).map(|autocmd| describe(ed, autocmd))))
}

fn execute(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(1)?;
    if options.given("buffer").and(options.given("pattern")).is_some() {
        bail!("Cannot use both 'pattern' and 'buffer' for the same autocmd");
    }
    let buffer = match options.given("buffer") {
        Some(number @ Value::Number(_)) => Some(buffer_handle(ed, &number)?),
        Some(other) => return Err(mistyped("Buffer", "buffer", &other)),
        None => None,
    };
    let (group, data) = (optional_group(ed, &options)?, options.get("data").unwrap_or_default());
    let mut files =
        one_or_many(options.given("pattern")).iter().map(|name| name.to_str().map(Some)).collect::<Result<Vec<_>>>()?;
    files.resize(files.len().max(1), None);
    let events = events(args.first().cloned())?;
    // An autocommand's error is shown, and is no failure of the plugin that sent the event.
    let mut occasions = events.iter().flat_map(|&event| files.iter().map(move |file| (event, file.clone())));
    let result = ed.without_catching(|ed| {
        occasions.try_for_each(|(event, file)| {
            let matched = buffer.and_then(|buffer| subject(ed, event, buffer));
            let data = data.clone();
            ed.fire_with(Occasion { buffer, file, matched, group, data, ..Occasion::new(event).forced() }).map(drop)
        })
    });
    result.map(|()| Value::Null)
}

/// What the patterns of `event` are matched against for `buffer`, where that is not its name.
fn subject(ed: &Editor, event: Event, buffer: BufferId) -> Option<Str> {
    let option = match event {
        Event::FileType => opt::filetype,
        Event::Syntax => opt::syntax,
        _ => return None,
    };
    Some(ed.buffer(buffer).ok()?.options.get(option)?.string())
}

fn create_group(ed: &mut Editor, args: Args) -> Result<Value> {
    let group = ed.autocmd_group(&args.text(0)?);
    if args.options(1)?.flag_or("clear", true) {
        ed.remove_autocmds(|autocmd| autocmd.group == group);
    }
    Ok(group.into())
}

fn delete_group(ed: &mut Editor, args: Args) -> Result<Value> {
    let group = group(ed, &args[0]).map_err(|_| match &args[0] {
        Value::String(name) => error!("E367: No such group: \"{name}\""),
        Value::Number(0) => error!("E367: No such group: \"[NULL]\""),
        _ => error!("E367: No such group: \"--Deleted--\""),
    })?;
    ed.delete_autocmd_group(group);
    Ok(Value::Null)
}
