//! The `pack#` functions, on which `vim.pack` stands too.

use crate::editor::run_to_end;
use crate::git;
use crate::lockfile::Entry;
use crate::request::{Invocation, Request};
use crate::source::{self, Kind, Spec};
use crate::store::Store;
use std::collections::HashMap;
use std::path::Path;
use tenon_sdk::{Host, Result, Value, bail, dict};

/// `range` is the table of a `vim.VersionRange`, which `version` spells out.
const SPEC_KEYS: [&str; 5] = ["src", "name", "version", "data", "range"];

/// A plugin as the first script of this run has asked for it.
#[derive(Clone)]
struct Wanted {
    spec: Spec,
    given: Value,
    /// Whether it was installed and has been put to use.
    is_active: bool,
}

#[derive(Default)]
struct Added(HashMap<String, Wanted>);

pub fn define_functions(host: &mut Host) -> Result<()> {
    let doc = "pack#add({specs} [, {options}]): install what is missing, and load it.";
    host.function("pack#add", 1..=2, doc, |host, given| add(host, &given[0], &given[1]))?;
    let doc = "pack#get([{names} [, {options}]]): what is known of installed plugins.";
    host.function("pack#get", 0..=2, doc, |host, given| get(host, &given[0], &given[1]))?;
    let doc = "pack#update([{names} [, {options}]]): update plugins, or all of them.";
    host.function("pack#update", 0..=2, doc, |host, given| {
        let request = match &*given[1]["target"].text() {
            "" | "version" => Request::Update(names(&given[0])),
            "lockfile" => Request::Restore(names(&given[0])),
            other => bail!("Pack: the target is 'version' or 'lockfile', not '{other}'"),
        };
        run(host, request, &given[1])
    })?;
    let doc = "pack#remove({names} [, {options}]): remove plugins.";
    host.function("pack#remove", 1..=2, doc, |host, given| run(host, Request::Remove(names(&given[0])), &given[1]))?;
    let doc = "pack#sync([{options}]): make the installed plugins those of the lockfile.";
    host.function("pack#sync", 0..=1, doc, |host, given| run(host, Request::Sync, &given[0]))?;
    let doc = "pack#rollback([{options}]): undo the last update.";
    host.function("pack#rollback", 0..=1, doc, |host, given| run(host, Request::Rollback, &given[0]))
}

fn one_or_many(value: &Value) -> &[Value] {
    if matches!(value, Value::List(_) | Value::Null) { value.items() } else { std::slice::from_ref(value) }
}

fn names(value: &Value) -> Vec<String> {
    one_or_many(value).iter().map(|name| name.text().into_owned()).collect()
}

fn check_keys(value: &Value, known: &[&str]) -> Result<()> {
    match value
        .as_dict()
        .into_iter()
        .flat_map(|entries| entries.keys())
        .find(|key| !known.iter().any(|known| key == known))
    {
        Some(key) => bail!("Pack: unknown key '{key}'; the keys are {}", known.join(", ")),
        None => Ok(()),
    }
}

fn run(host: &mut Host, request: Request, options: &Value) -> Result<()> {
    check_keys(options, &["yes", "force", "load", "offline", "target"])?;
    let [yes, force, offline] = ["yes", "force", "offline"].map(|key| options[key].is_truthy());
    run_to_end(host, Invocation { request, yes, force, offline })
}

fn read_spec(given: &Value) -> Result<Wanted> {
    check_keys(given, &SPEC_KEYS)?;
    let (name, version) = (given.get("name").map(Value::text), given.get("version").map(Value::text));
    let spec = Spec::new(&given.get("src").unwrap_or(given).text(), name.as_deref(), version.as_deref())?;
    Ok(Wanted { spec: Spec { optional: true, ..spec }, given: given.clone(), is_active: false })
}

/// Those of `specs` that no script has added yet. Adding a plugin again does nothing.
fn not_yet_added(host: &mut Host, specs: &Value) -> Result<Vec<Wanted>> {
    let (added, mut new) = (host.state::<Added>(), Vec::<Wanted>::new());
    for wanted in one_or_many(specs).iter().map(read_spec) {
        let wanted = wanted?;
        let Spec { name, src, version, .. } = &wanted.spec;
        let active = added.borrow().0.get(name).filter(|earlier| earlier.is_active).cloned();
        match new.iter().find(|earlier| earlier.spec.name == *name).or(active.as_ref()) {
            Some(earlier) if !source::is_same(&earlier.spec.src, src) => {
                bail!("Pack: {name}: that name is taken by {}; give it another `name`", earlier.spec.src)
            }
            Some(earlier) if !earlier.is_active && version.is_some() && earlier.spec.version != *version => {
                bail!("Pack: {name} is asked for in two versions")
            }
            Some(_) => {}
            None => new.push(wanted),
        }
    }
    Ok(new)
}

/// With everything installed, as at most start-ups, this runs no program and takes no lock.
fn add(host: &mut Host, specs: &Value, options: &Value) -> Result<()> {
    let (store, added, new) = (Store::locate()?, host.state::<Added>(), not_yet_added(host, specs)?);
    let installed = |spec: &Spec| store.installed(&spec.name).filter(|entry| source::is_same(&entry.src, &spec.src));
    let mut missing = Vec::new();
    for Wanted { spec, .. } in &new {
        match installed(spec) {
            Some(entry) if entry.optional && entry.version != spec.version => {
                store.follow_version(&spec.name, spec.version.clone())?
            }
            Some(_) => {}
            None => missing.push(spec.clone()),
        }
    }
    added.borrow_mut().0.extend(new.iter().map(|wanted| (wanted.spec.name.clone(), wanted.clone())));
    let result = if missing.is_empty() { Ok(()) } else { run(host, Request::Add(missing), options) };
    for (spec, entry) in new.iter().filter_map(|wanted| Some((&wanted.spec, installed(&wanted.spec)?))) {
        added.borrow_mut().0.entry(spec.name.clone()).and_modify(|wanted| wanted.is_active = true);
        load(host, &spec.name, &entry, &store, options.get("load"))?;
    }
    result
}

fn load(host: &mut Host, name: &str, entry: &Entry, store: &Store, how: Option<&Value>) -> Result<()> {
    match how {
        Some(Value::Function(load)) => {
            let plugin = describe(host, name, entry, &store.folder(name, entry.optional))?;
            load.call(host, (plugin,)).map(drop)
        }
        // A name has no character that could end the command.
        _ => host.execute(format!("packadd{} {name}", if how.is_none_or(Value::is_truthy) { "" } else { "!" })),
    }
}

pub fn forget(host: &mut Host, name: &str) {
    host.state::<Added>().borrow_mut().0.entry(name.to_owned()).and_modify(|wanted| wanted.is_active = false);
}

fn get(host: &mut Host, wanted: &Value, options: &Value) -> Result<Value> {
    check_keys(options, &["info", "offline"])?;
    let store = Store::locate()?;
    let entries = store.entries()?;
    let wanted = if wanted.is_truthy() { names(wanted) } else { entries.keys().cloned().collect() };
    let one = |name: &String| {
        let Some(locked) = entries.get(name) else { bail!("Pack: {name}: no such plugin is installed") };
        let folder = store.folder(name, locked.optional);
        let mut plugin = describe(host, name, locked, &folder)?;
        if let Some(entry) =
            store.installed(name).filter(|entry| options["info"].is_truthy() && entry.kind() == Kind::Git)
        {
            if options.get("offline").is_some_and(|offline| !offline.is_truthy()) {
                git::fetch(&folder)?;
            }
            let [branches, tags] = git::branches_and_tags(&folder)?;
            plugin.set("branches", branches);
            plugin.set("tags", tags);
            plugin.set("rev_to", git::resolve_offline(&folder, locked.version.as_deref()).unwrap_or(entry.rev.clone()));
            plugin.set("rev", entry.rev);
        }
        Ok(plugin)
    };
    wanted.iter().map(one).collect()
}

pub fn describe(host: &mut Host, name: &str, entry: &Entry, folder: &Path) -> Result<Value> {
    let wanted = host.state::<Added>().borrow().0.get(name).cloned();
    let given = wanted.as_ref().map_or(&Value::Null, |wanted| &wanted.given);
    let version = given.get("range").cloned().unwrap_or_else(|| entry.version.clone().into());
    let mut spec = dict! { "name" => name, "src" => &entry.src };
    for (key, value) in [("version", version), ("data", given["data"].clone())] {
        if !value.is_null() {
            spec.set(key, value);
        }
    }
    let is_loaded = matches!(&*host.call("plugin_info", (name,))?["state"].text(), "loaded" | "lazy" | "failed");
    let active = is_loaded || wanted.is_some_and(|wanted| wanted.is_active);
    Ok(dict! { "spec" => spec, "path" => folder, "rev" => &entry.rev, "active" => active })
}
