//! `declarations.toml`: the rows that a plugin adds to the editor's tables, which are there before it is loaded.

use crate::registry::{self, Registry, State, plugin};
use crate::{lazy, load};
use rustc_hash::FxHashMap;
use std::collections::hash_map;
use std::{fs, io};
use tenon_editor::ex::ExCommand;
use tenon_editor::extend::{DefaultKey, Fields, KeyAction, Point, intern};
use tenon_editor::options::OptionId;
use tenon_editor::owner::{Context, Owner};
use tenon_editor::{Builtin, Editor, Error, Func, Result, Value, bail, error};
use tenon_runtime::declarations::{self, Declaration, FILE_NAME, Field};

struct Entry<'a>(&'a Declaration);

impl Entry<'_> {
    fn field(&self, key: &str) -> Option<Field> {
        self.0.fields.iter().find(|(own, _)| *own == key).map(|(_, field)| *field)
    }

    fn size(&self, key: &str) -> Result<Option<usize>> {
        self.value(key).map(|value| Ok(value.to_number()?.max(0) as usize)).transpose()
    }

    /// The function that it names, which loads `plugin` when it is called.
    fn function(&self, plugin: &'static str) -> Result<Func> {
        match self.text("function")? {
            "" => bail!("E475: It names no function"),
            name => Ok(Func::from_closure(name, move |ed, given| ed.call_in_plugin(plugin, name, given))),
        }
    }
}

impl Fields for Entry<'_> {
    fn value(&self, key: &str) -> Option<Value> {
        self.field(key).map(|field| match field {
            Field::Flag(flag) => flag.into(),
            Field::Number(number) => number.into(),
            Field::Text(text) => text.into(),
        })
    }

    fn other_key(&self, known: &[&str]) -> Option<String> {
        self.0.fields.iter().find(|(key, _)| !known.contains(key)).map(|(key, _)| (*key).to_owned())
    }

    fn text(&self, key: &str) -> Result<&'static str> {
        match self.field(key) {
            None => Ok(""),
            Some(Field::Text(text)) => Ok(text),
            Some(_) => bail!("E928: String required for {key}"),
        }
    }
}

fn function_row(plugin: &'static str, entry: &Entry) -> Result<Builtin> {
    entry.check_keys(&["min", "max", "method_base", "restricted", "references", "types", "doc"])?;
    let least = entry.size("min")?.unwrap_or(0);
    let row = Builtin::declared(plugin, entry.0.name, least..=entry.size("max")?.unwrap_or(least), entry.text("doc")?);
    Ok(Builtin {
        types: entry.text("types")?,
        references: entry.text("references")?,
        harmless: !entry.is_set("restricted"),
        ..row.method_base(entry.size("method_base")?.unwrap_or(0))
    })
}

fn declare_key(ed: &mut Editor, plugin: &'static str, entry: &Entry) -> Result<()> {
    entry.check_keys(&["command", "function", "quiet", "doc"])?;
    let (modes, keys) = entry.0.name.split_once(' ').unwrap_or(("n", entry.0.name));
    let action = match entry.text("command")? {
        "" => KeyAction::Func(entry.function(plugin)?),
        command => KeyAction::Command(command.into()),
    };
    let (keys, quiet, doc) = (ed.parse_keys(keys.as_bytes()), entry.is_set("quiet"), entry.text("doc")?);
    ed.add_default_key(modes.as_bytes(), DefaultKey { keys, action, quiet, doc, context: ed.context })
}

/// The rows that were made of each declaration. The tables keep them for good, so a reload has to use them again.
#[derive(Default)]
struct Made {
    /// By the name of a plugin and the text of its file.
    files: FxHashMap<(&'static str, String), &'static [Declaration]>,
    commands: FxHashMap<*const Declaration, &'static ExCommand>,
    functions: FxHashMap<*const Declaration, &'static Builtin>,
}

fn made_once<Row>(
    made: &mut FxHashMap<*const Declaration, &'static Row>,
    entry: &Entry,
    make: impl FnOnce() -> Result<Row>,
) -> Result<&'static Row> {
    let key = std::ptr::from_ref(entry.0);
    Ok(match made.entry(key) {
        hash_map::Entry::Occupied(known) => *known.get(),
        hash_map::Entry::Vacant(place) => *place.insert(Box::leak(Box::new(make()?))),
    })
}

fn declare(ed: &mut Editor, plugin: &'static str, declaration: &'static Declaration) -> Result<()> {
    let (entry, name) = (&Entry(declaration), declaration.name);
    let extend = |ed: &mut Editor, point| {
        entry.check_keys(&["function"])?;
        ed.extend(point, name.into(), entry.function(plugin)?)
    };
    match declaration.section {
        "commands" => made_once(&mut ed.state::<Made>().commands, entry, || ExCommand::declared(plugin, name, entry))
            .and_then(|row| ed.declare_command(row)),
        "functions" => made_once(&mut ed.state::<Made>().functions, entry, || function_row(plugin, entry))
            .and_then(|row| ed.declare_function(row)),
        "options" => ed.add_option(name, entry).map(drop),
        "loading_options" => declare_loading_option(ed, plugin, entry),
        "events" => ed.add_event(name, entry),
        "keys" => declare_key(ed, plugin, entry),
        "features" if declaration.fields.is_empty() => {
            ed.extend(Point::Feature, name.into(), Func::from_closure(name, |ed, _| Ok(ed.offers(plugin).into())))
        }
        "features" => extend(ed, Point::Feature),
        "foldmethods" => extend(ed, Point::FoldMethod),
        "completions" => extend(ed, Point::Completion),
        "hooks" => {
            entry.check_keys(&["function"])?;
            let func = entry.function(plugin)?;
            let if_offered = move |ed: &mut Editor, given: &[Value]| {
                if ed.offers(plugin) { func.call(ed, given) } else { Ok(Value::Null) }
            };
            ed.extend(Point::Hook, name.into(), Func::from_closure(name, if_offered))
        }
        _ => bail!("E475: Unknown section"),
    }
}

/// Unlike `OptionSet`, an effect runs at start-up and for a modeline too.
fn declare_loading_option(ed: &mut Editor, plugin: &'static str, entry: &Entry) -> Result<()> {
    entry.check_keys(&[])?;
    let name = entry.0.name;
    let id = OptionId::find(name.as_bytes()).ok_or_else(|| error!("E518: Unknown option: {name}"))?;
    let load = move |ed: &mut Editor, _: &[Value]| {
        if ed.setting(id).value.is_truthy() && ed.offers(plugin) {
            ed.wake(plugin)?;
        }
        Ok(Value::Null)
    };
    ed.extend(Point::OptionEffect, id.row().name.into(), Func::from_closure(name, load))
}

fn declare_all(ed: &mut Editor, plugin: &'static str, all: &'static [Declaration]) -> Result<()> {
    all.iter().try_for_each(|one| {
        declare(ed, plugin, one).map_err(|error| error!("{error} (in [{}] {})", one.section, one.name))
    })
}

/// Those of the bundled plugins are there from the start, and their options and events stay, so that no script fails on them.
pub fn of_bundles(ed: &mut Editor) {
    ed.state::<Made>().commands.reserve(tenon_runtime::PLUGINS.iter().map(|bundle| bundle.declarations.len()).sum());
    for bundle in tenon_runtime::PLUGINS {
        if let Err(error) = declare_all(ed, bundle.name, bundle.declarations) {
            ed.show_error(&error);
        }
    }
}

/// Declares what the file in a plugin's folder lists, as that plugin.
pub fn of_folder(ed: &mut Editor, owner: Owner) -> Result<()> {
    let (root, name) = (plugin(ed, owner).root.clone(), plugin(ed, owner).name.clone());
    if plugin(ed, owner).is_bundled {
        return Ok(());
    }
    let path = root.join(FILE_NAME);
    let at_line = |mut error: Error, line| {
        error.trace.push((path.as_path().into(), line));
        error
    };
    let text = match fs::read_to_string(&path) {
        Ok(text) => text,
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => return Ok(()),
        Err(error) => return Err(at_line(error!("{error}"), 1)),
    };
    let (name, files) = (intern(&name.lossy()), &mut ed.state::<Made>().files);
    let all = match files.get(&(name, text.clone())) {
        Some(all) => *all,
        None => {
            let all = declarations::parse(&text).map_err(|(line, message)| at_line(Error::new(message), line))?;
            *files.entry((name, text)).or_insert(all.leak())
        }
    };
    let result = ed.with_context(Context { owner, ..Context::default() }, |ed| declare_all(ed, name, all));
    result.map_err(|error| at_line(error, 1))
}

fn state_of(ed: &Editor, name: &str) -> Option<State> {
    match tenon_runtime::plugin(name) {
        Some(bundle) if lazy::is_untouched(ed, bundle) => Some(State::Lazy),
        _ => Some(registry::find(ed, registry::named(ed, name.as_bytes())?)?.current.state),
    }
}

pub fn offers(ed: &Editor, name: &str) -> bool {
    state_of(ed, name).is_some_and(|state| state != State::Unloaded)
}

pub fn wake(ed: &mut Editor, name: &str) -> Result<()> {
    if state_of(ed, name) != Some(State::Lazy) {
        return Ok(());
    }
    let Some(root) = load::locate(ed, name.as_bytes())? else { return Ok(()) };
    let owner = Registry::of(ed).add(&root);
    lazy::wake(ed, owner)
}
