//! `:Plugins`, `:PluginReload` and `:PluginUnload`.

use crate::functions::all_plugins;
use crate::registry::{self, Registry};
use crate::{load, reload};
use std::collections::BTreeMap;
use tenon_editor::ex::{ExCommand, Invocation};
use tenon_editor::input::{MapAction, MapModes, MapTarget, Mapping};
use tenon_editor::options::Target;
use tenon_editor::{BufferId, Dict, Editor, Func, Result, Str, Value, error, opt, takes};

pub const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "Plugins",
        takes!(BAR SWITCHES),
        |ed, _| ed.as_user(open),
        "Show each plugin's state and what it registered.",
    ),
    ExCommand::new(
        "PluginReload",
        takes!(ARG NEEDS_ARG BAR RESTRICTED),
        |ed, call| named(ed, call, reload_named),
        "Reload a plugin.",
    )
    .complete("plugin"),
    ExCommand::new(
        "PluginUnload",
        takes!(ARG NEEDS_ARG BAR RESTRICTED),
        |ed, call| named(ed, call, unload_named),
        "Unload a plugin.",
    )
    .complete("plugin"),
];

type PluginAction = fn(&mut Editor, &Str) -> Result<()>;

const HELP: &str = "<CR> details   r reload   u unload   l log   q close";
const KEYS: [(&str, PluginAction); 3] = [("<CR>", toggle_details), ("r", reload_named), ("u", unload_named)];

#[derive(Default)]
struct Listing {
    buffer: Option<BufferId>,
    /// The plugin that each line is about.
    names: Vec<Str>,
    detailed: Vec<Str>,
}

fn named(ed: &mut Editor, call: &Invocation, action: PluginAction) -> Result<()> {
    action(ed, &call.arg)
}

fn reload_named(ed: &mut Editor, name: &Str) -> Result<()> {
    let owner = match registry::named(ed, name) {
        Some(owner) => owner,
        None => {
            let root = load::locate(ed, name)?.ok_or_else(|| error!("E475: No plugin is named {name}"))?;
            Registry::of(ed).add(&root)
        }
    };
    reload::reload(ed, owner)
}

fn unload_named(ed: &mut Editor, name: &Str) -> Result<()> {
    reload::unload(ed, registry::require(ed, name)?)
}

fn toggle_details(ed: &mut Editor, name: &Str) -> Result<()> {
    let detailed = &mut ed.state::<Listing>().detailed;
    match detailed.iter().position(|shown| shown == name) {
        Some(index) => drop(detailed.swap_remove(index)),
        None => detailed.push(name.clone()),
    }
    Ok(())
}

fn open(ed: &mut Editor) -> Result<()> {
    let buffer = ed.state::<Listing>().buffer;
    let shown = ed.windows().find(|window| Some(window.buffer) == buffer).map(|window| window.id);
    if let Some(window) = shown {
        ed.enter_window(window)?;
        return fill(ed);
    }
    ed.execute(
        "new | setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nowrap nonumber | silent file [Plugins]",
    )?;
    ed.execute("nnoremap <buffer> <nowait> q <C-W>c")?;
    ed.execute("nnoremap <buffer> <nowait> l <Cmd>call execute_on('sview +$', plugin_log())<CR>")?;
    let buffer = Some(ed.buf().id);
    ed.state::<Listing>().buffer = buffer;
    for (keys, action) in KEYS {
        let run = Func::from_closure("<Plugins>", move |ed, _| act_on_line(ed, action).map(|()| Value::Null));
        let mapping =
            Mapping { nowait: true, ..Mapping::new(ed.parse_keys(keys.as_bytes()), MapAction::Func(run), ed.context) };
        ed.map(MapTarget { modes: MapModes::NORMAL, buffer, abbreviation: false }, mapping, false)?;
    }
    fill(ed)
}

fn act_on_line(ed: &mut Editor, action: PluginAction) -> Result<()> {
    let index = ed.cursor().line - 1;
    let Some(name) = ed.state::<Listing>().names.get(index).filter(|name| !name.is_empty()).cloned() else {
        return Ok(());
    };
    let result = action(ed, &name);
    if Some(ed.buf().id) == ed.state::<Listing>().buffer {
        fill(ed)?;
    }
    result
}

fn fill(ed: &mut Editor) -> Result<()> {
    let heading = format!("{:<24} {:<14} {:<8} {:>9}  REGISTERED", "PLUGIN", "LANGUAGE", "STATE", "LOAD TIME");
    let mut rows = vec![(Str::new(), HELP.to_owned()), (Str::new(), heading)];
    for info in all_plugins(ed) {
        let name = info.string("name")?.unwrap_or_default();
        let detailed = ed.state::<Listing>().detailed.contains(&name);
        rows.extend(describe(&info, detailed)?.into_iter().map(|line| (name.clone(), line)));
    }
    let (names, lines): (_, Vec<_>) = rows.into_iter().unzip();
    ed.state::<Listing>().names = names;
    let cursor = ed.cursor();
    ed.set_option(opt::modifiable, true, Target::Local)?;
    ed.replace_lines(1, ed.buf().line_count(), lines)?;
    ed.set_cursor(cursor);
    ed.set_option(opt::modifiable, false, Target::Local)
}

fn describe(info: &Dict, detailed: bool) -> Result<Vec<String>> {
    let text = |key| Ok::<_, tenon_editor::Error>(info.string(key)?.unwrap_or_default().to_string());
    let list = |key| {
        Ok::<Vec<_>, tenon_editor::Error>(
            info.get(key).unwrap_or_default().to_lines()?.iter().map(Str::to_string).collect(),
        )
    };
    let mut registered = list("registered")?;
    let mut counts = BTreeMap::new();
    registered
        .iter()
        .filter_map(|entry| entry.split(' ').next())
        .for_each(|kind| *counts.entry(kind).or_insert(0) += 1);
    let counts: Vec<_> = counts.iter().map(|(kind, count)| format!("{kind} {count}")).collect();
    let milliseconds = if let Some(Value::Float(seconds)) = info.get("load_time") { seconds * 1000.0 } else { 0.0 };
    let (name, languages, state) = (text("name")?, list("languages")?.join("+"), text("state")?);

    let total = Some(registered.len()).filter(|total| *total > 0).map(|total| total.to_string()).unwrap_or_default();
    let mut lines =
        vec![format!("{name:<24} {languages:<14} {state:<8} {milliseconds:>6.1} ms  {total}").trim_end().to_owned()];
    let reason = Some(text("reason")?).filter(|why| !why.is_empty()).map(|why| format!("reloaded because {why}"));
    let mut notes = Vec::from_iter([text("error")?].into_iter().chain(reason));
    if detailed {
        registered.sort();
        notes.extend([text("description")?, text("path")?, counts.join(", ")].into_iter().chain(registered));
    }
    lines.extend(notes.iter().flat_map(|note| note.lines()).map(|line| format!("    {line}")));
    Ok(lines)
}
