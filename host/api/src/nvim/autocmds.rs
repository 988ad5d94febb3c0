//! Autocommands and their groups.

use super::args::{ApiArgs, ApiOptions, buffer_handle, one_or_many, row};
use tenon_editor::autocmd::{Action, Autocmd, Event, GroupId, Occasion, Subject};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, bail, dict, error};

pub const ROWS: &[Builtin] = &[
    row!(
        2,
        create,
        "nvim_create_autocmd({event}, {opts}): adds a `command` or `callback` for events, and gives its id."
    ),
    row!(1, delete, "nvim_del_autocmd({id}): removes an autocommand."),
    row!(1, clear, "nvim_clear_autocmds({opts}): removes those of an `event`, `pattern`, `buffer` and `group`."),
    row!(1, list, "nvim_get_autocmds({opts}): those of an `event`, `pattern`, `buffer`, `group` and `id`."),
    row!(2, execute, "nvim_exec_autocmds({event}, {opts}): runs autocommands, and passes them `data`."),
    row!(2, create_group, "nvim_create_augroup({name}, {opts}): a group's id; it is emptied unless `clear` is false."),
    row!(1, delete_group, "nvim_del_augroup_by_id({id}): removes a group and its autocommands."),
    row!(1, delete_group, "nvim_del_augroup_by_name({name}): removes a group and its autocommands."),
];

fn events(value: Option<Value>) -> Result<Vec<Event>> {
    let mut events = Vec::new();
    for names in one_or_many(value) {
        for name in names.to_str()?.split(|&byte| byte == b',') {
            events.push(Event::find(name).ok_or_else(|| error!("Invalid 'event': '{}'", tenon_editor::show(name)))?);
        }
    }
    Ok(events)
}

fn group(ed: &Editor, value: &Value) -> Result<GroupId> {
    let found = match value {
        Value::Number(id) => Some(*id as GroupId).filter(|&id| ed.autocmds.group_name(id).is_some()),
        name => ed.autocmds.find_group(&name.to_str()?),
    };
    found.ok_or_else(|| error!("Invalid 'group': {value:?}"))
}

fn optional_group(ed: &Editor, options: &Dict) -> Result<Option<GroupId>> {
    options.given("group").map(|value| group(ed, &value)).transpose()
}

/// Empty when neither `buffer` nor `pattern` is given.
fn subjects(ed: &Editor, options: &Dict) -> Result<Vec<Subject>> {
    let (buffers, patterns) = (one_or_many(options.given("buffer")), one_or_many(options.given("pattern")));
    if !buffers.is_empty() && !patterns.is_empty() {
        bail!("Cannot use both 'pattern' and 'buffer'");
    }
    let mut subjects =
        buffers.iter().map(|buffer| buffer_handle(ed, buffer).map(Subject::Buffer)).collect::<Result<Vec<_>>>()?;
    for pattern in patterns {
        subjects.extend(ed.autocmd_subjects(&pattern.to_str()?)?);
    }
    Ok(subjects)
}

fn create(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(1)?;
    options.check_keys("buffer callback command desc group nested once pattern")?;
    let action = match (options.function(ed, "callback")?, options.given("command")) {
        (Some(callback), None) => Action::Func(callback),
        (None, Some(command)) => Action::Command(command.to_str()?),
        _ => bail!("Required: one of 'command' and 'callback'"),
    };
    let mut subjects = subjects(ed, &options)?;
    if subjects.is_empty() {
        subjects = ed.autocmd_subjects(b"*")?;
    }
    let (id, group) = (ed.autocmds.new_id(), optional_group(ed, &options)?.unwrap_or(0));
    let (once, nested, description) =
        (options.flag("once"), options.flag("nested"), options.string("desc")?.unwrap_or_default());
    for event in events(args.first().cloned())? {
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
        "id" => autocmd.id, "event" => autocmd.event.name(), "pattern" => autocmd.subject.text(), "once" => autocmd.once,
        "command" => "", "buflocal" => matches!(autocmd.subject, Subject::Buffer(_)),
    };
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
    let buffer = options.given("buffer").map(|buffer| buffer_handle(ed, &buffer)).transpose()?;
    let (group, data) = (optional_group(ed, &options)?, options.get("data").unwrap_or_default());
    let mut files =
        one_or_many(options.given("pattern")).iter().map(|name| name.to_str().map(Some)).collect::<Result<Vec<_>>>()?;
    files.resize(files.len().max(1), None);
    let events = events(args.first().cloned())?;
    // An autocommand's error is shown, and is no failure of the plugin that sent the event.
    let mut occasions = events.iter().flat_map(|&event| files.iter().map(move |file| (event, file.clone())));
    let result = ed.without_catching(|ed| {
        occasions.try_for_each(|(event, file)| {
            ed.fire_with(Occasion { buffer, file, group, data: data.clone(), ..Occasion::new(event).forced() })
                .map(drop)
        })
    });
    result.map(|()| Value::Null)
}

fn create_group(ed: &mut Editor, args: Args) -> Result<Value> {
    let group = ed.autocmd_group(&args.text(0)?);
    if args.options(1)?.flag_or("clear", true) {
        ed.remove_autocmds(|autocmd| autocmd.group == group);
    }
    Ok(group.into())
}

fn delete_group(ed: &mut Editor, args: Args) -> Result<Value> {
    let group = group(ed, &args[0]).map_err(|_| error!("E367: No such group: {:?}", args[0]))?;
    ed.delete_autocmd_group(group);
    Ok(Value::Null)
}
