//! The `pack#` functions, on which `vim.pack` stands too.

use crate::editor::run_to_end;
use crate::lockfile::Entry;
use crate::request::{Invocation, Request};
use crate::source::Spec;
use crate::store::Store;
use std::collections::HashMap;
use std::path::Path;
use tenon_sdk::{Host, Result, Value, bail, dict};

const SPEC_KEYS: [&str; 4] = ["src", "name", "version", "data"];

/// The `data` of each spec that was added in this run.
#[derive(Default)]
struct Added(HashMap<String, Value>);

pub fn define_functions(host: &mut Host) -> Result<()> {
    let doc = "pack#add({specs} [, {options}]): install what is missing, and load it.";
    host.function("pack#add", 1..=2, doc, |host, given| add(host, &given[0], &given[1]))?;
    host.function("pack#get", 0..=1, "pack#get([{names}]): what is known of installed plugins.", |host, given| {
        get(host, &given[0])
    })?;
    let doc = "pack#update([{names} [, {options}]]): update plugins, or all of them.";
    host.function("pack#update", 0..=2, doc, |host, given| run(host, Request::Update(names(&given[0])), &given[1]))?;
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
    check_keys(options, &["yes", "force", "load"])?;
    run_to_end(host, Invocation { request, yes: options["yes"].is_truthy(), force: options["force"].is_truthy() })
}

fn read_spec(host: &mut Host, given: &Value) -> Result<Spec> {
    check_keys(given, &SPEC_KEYS)?;
    let (name, version) = (given.get("name").map(Value::text), given.get("version").map(Value::text));
    let spec = Spec::new(&given.get("src").unwrap_or(given).text(), name.as_deref(), version.as_deref())?;
    host.state::<Added>().borrow_mut().0.insert(spec.name.clone(), given["data"].clone());
    Ok(Spec { optional: true, ..spec })
}

/// With everything installed, as at most start-ups, this runs no program and takes no lock.
fn add(host: &mut Host, specs: &Value, options: &Value) -> Result<()> {
    let store = Store::locate()?;
    let specs = one_or_many(specs).iter().map(|given| read_spec(host, given)).collect::<Result<Vec<_>>>()?;
    let is_missing = |spec: &&Spec| {
        store.installed(&spec.name).is_none_or(|entry| (&entry.src, &entry.version) != (&spec.src, &spec.version))
    };
    let missing: Vec<_> = specs.iter().filter(is_missing).cloned().collect();
    let result = if missing.is_empty() { Ok(()) } else { run(host, Request::Add(missing), options) };
    let bang = if options.get("load").is_none_or(Value::is_truthy) { "" } else { "!" };
    for (name, entry) in specs.iter().filter_map(|spec| Some((&spec.name, store.installed(&spec.name)?))) {
        if let Some(load) = options["load"].as_function() {
            let plugin = describe(host, name, &entry, &store.folder(name, entry.optional))?;
            load.call(host, (plugin,))?;
        } else {
            host.execute(format!("packadd{bang} {name}"))?;
        }
    }
    result
}

fn get(host: &mut Host, wanted: &Value) -> Result<Value> {
    let store = Store::locate()?;
    let entries = store.entries()?;
    let wanted = if wanted.is_truthy() { names(wanted) } else { entries.keys().cloned().collect() };
    let one = |name: &String| match entries.get(name) {
        Some(entry) => describe(host, name, entry, &store.folder(name, entry.optional)),
        None => bail!("Pack: {name}: no such plugin is installed"),
    };
    wanted.iter().map(one).collect()
}

pub fn describe(host: &mut Host, name: &str, entry: &Entry, folder: &Path) -> Result<Value> {
    let mut spec = dict! { "name" => name, "src" => &entry.src };
    let data = host.state::<Added>().borrow().0.get(name).cloned();
    for (key, value) in [("version", Value::from(entry.version.clone())), ("data", data.into())] {
        if !value.is_null() {
            spec.set(key, value);
        }
    }
    let active = matches!(&*host.call("plugin_info", (name,))?["state"].text(), "loaded" | "lazy" | "failed");
    Ok(dict! { "spec" => spec, "path" => folder, "rev" => &entry.rev, "active" => active })
}
