//! What a plugin with a library needs of the loader: isolation, a Lua module, and a last word.

use crate::functions::{offer, offered};
use crate::manifest::Manifest;
use crate::registry::{self, Registry, State, plugin};
use crate::{lazy, load, paths, reload};
use std::path::PathBuf;
use tenon_editor::autocmd::Event;
use tenon_editor::owner::Owner;
use tenon_editor::{Args, Builtin, Dict, Editor, Error, Func, Result, Str, Value, dict};
use tenon_native::Supervisor;

const MODULE: &str = "lua_module";
const BEFORE_UNLOAD: &str = "before_unload";

const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=2, module, "plugin_module({name} [, {fields}]): offer {fields} to Lua's require(); without them, find what was offered.").types("(string, dict): any").restricted(),
    Builtin::new(1..=1, before_unload, "plugin_before_unload({func}): call {func} before the caller is unloaded or reloaded, and before the editor ends.").types("(string|func): any").restricted(),
];

pub fn install(ed: &mut Editor) {
    tenon_native::install(ed);
    tenon_native::supervise(ed, Supervisor { wants_isolation, on_death });
    ed.functions.add(FUNCTIONS);
}

fn wants_isolation(ed: &mut Editor, owner: Owner) -> bool {
    let names = ed.variables.global.get("plugin_isolated").and_then(|names| names.to_lines().ok()).unwrap_or_default();
    let is_all = names.iter().any(|name| name == "*");
    registry::find(ed, owner).map_or(is_all, |plugin| {
        let asks = || Manifest::read(&plugin.root).is_ok_and(|manifest| manifest.isolated);
        names.contains(&plugin.name) || !plugin.is_bundled && (is_all || asks())
    })
}

fn on_death(ed: &mut Editor, owner: Owner, news: &Error) -> Result<()> {
    if registry::find(ed, owner).is_none() {
        return Ok(());
    }
    let plugin = plugin(ed, owner);
    (plugin.current.state, plugin.error) = (State::Failed, news.to_string().into());
    reload::bury(ed, owner)
}

fn offered_by_owner(ed: &mut Editor, kind: &str) -> Vec<Dict> {
    offered(ed, kind.into())
        .iter()
        .filter_map(|entry| if let Value::Dict(entry) = entry { Some(entry.clone()) } else { None })
        .collect()
}

fn module(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let name = args.string(0)?;
    if args.len() > 1 {
        offer(
            ed,
            MODULE.into(),
            dict! { "name" => name, "fields" => args.dict(1)?, "owner" => ed.context.owner.0 }.into(),
        );
        return Ok(Value::Null);
    }
    let find = |ed: &mut Editor| {
        offered_by_owner(ed, MODULE)
            .into_iter()
            .rfind(|entry| entry.string("name").ok().flatten().as_ref() == Some(&name))
    };
    // The init file runs before any plugin has started.
    if find(ed).is_none()
        && let Some(root) = native_plugin_named(ed, &name)
    {
        let owner = Registry::of(ed).add(&root);
        if !plugin(ed, owner).is_held {
            load::start(ed, owner)?;
        }
    }
    Ok(find(ed).map_or(Value::Null, Value::from))
}

/// As for a module in Lua, a package in `opt` does not count until it has been added.
fn native_plugin_named(ed: &mut Editor, name: &Str) -> Option<PathBuf> {
    let mut roots = paths::runtime_folders(ed).to_vec();
    roots.extend(paths::packages(ed, "start", name));
    roots.into_iter().filter(|root| root.file_name() == Some(name.as_path().as_os_str())).find(|root| {
        load::first_files(ed, root).iter().any(|file| file.extension().is_some_and(tenon_native::is_extension))
    })
}

fn before_unload(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let func = ed.to_func(&args[0])?;
    offer(ed, BEFORE_UNLOAD.into(), dict! { "func" => func.clone(), "owner" => ed.context.owner.0 }.into());
    let without_arguments = Func::from_closure("<before unload>", move |ed, _| func.call(ed, &[]));
    lazy::listen(ed, Event::VimLeavePre, "*", &without_arguments).map(|()| Value::Null)
}

/// An error in a last word is shown, and keeps nothing loaded.
pub fn take_leave(ed: &mut Editor, owners: &[Owner]) -> Result<()> {
    for entry in offered_by_owner(ed, BEFORE_UNLOAD).iter().rev() {
        let owner = Owner(entry.number("owner")?.unwrap_or(0) as u32);
        let is_alive = registry::find(ed, owner).is_some_and(|plugin| plugin.current.state == State::Loaded);
        if let Some(Value::Func(func)) = entry.get("func").filter(|_| is_alive && owners.contains(&owner)) {
            let result = func.call(ed, &[]).map(drop);
            ed.carry_on(result)?;
        }
    }
    Ok(())
}
