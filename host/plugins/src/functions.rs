//! The rows of the API table through which plugins extend it, and learn about and load one another.

use crate::manifest::{Dialect, Manifest, command_name};
use crate::registry::{self, Registry, State, plugin};
use crate::{commands, lazy, load, reference, reload};
use std::cell::Cell;
use std::collections::BTreeMap;
use tenon_editor::ex::{Completion, Takes, UserAction, UserCommand};
use tenon_editor::files::path::absolute;
use tenon_editor::options::OptionId;
use tenon_editor::owner::{Epoch, Slot};
use tenon_editor::{Args, Builtin, Dict, Editor, Func, Result, Str, Value, bail, dict};

/// The kind under which added functions offer their documentation.
pub const FUNCTION_DOC: &str = "function_doc";
const MAX_DEPTH: usize = 200;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(0..=0, reference::reference, "api_reference(): the functions, commands, options, events and keys, with their documentation, and the types of functions.").types("(): dict"),
    Builtin::new(0..=1, info, "plugin_info([{name}]): a plugin's state, generation, error and more; without {name}, a list for all.").types("(string): any"),
    Builtin::new(0..=1, state, "plugin_state([{entries}]): the calling plugin's dictionary that outlives reloads, extended with {entries}.").types("(dict): dict"),
    Builtin::new(0..=0, caller, "plugin_caller(): a number for the present generation of the plugin that called this one; 0 for the user.").types("(): number"),
    Builtin::new(1..=1, is_current, "plugin_is_current({caller}): whether a result of plugin_caller() has been neither reloaded nor unloaded.").types("(number): any"),
    Builtin::new(0..=1, adopt_defaults, "adopt_defaults([{dialect}]): make the present options and highlights the defaults, and \"vim\" or \"neovim\" the usual dialect.").types("(string): any").restricted(),
    Builtin::new(1..=2, load_folder, "plugin_load({folder} [, {lazily}]): load or reload the plugin in {folder}; with {lazily}, as its manifest asks.").types("(string, bool): any").restricted(),
    Builtin::new(2..=3, add_function, "plugin_function({name}, {func} [, {details}]): add a function of any name; {details} has min, max and doc.").types("(string, string|func, dict): any").restricted(),
    Builtin::new(2..=3, add_command, "plugin_command({name}, {func} [, {details}]): add an Ex command of any name, such as sy[ntax], or replace a built-in one.").types("(string, string|func, dict): any").restricted(),
    Builtin::new(2..=2, register, "plugin_register({kind}, {value}): offer {value} to other plugins until the caller is unloaded.").types("(string, any): any").restricted(),
    Builtin::new(1..=1, registered, "plugin_registered({kind}): the values offered as {kind}, in load order.").types("(string): list"),
    Builtin::new(1..=1, source_runtime, "source_runtime({patterns}): like :runtime!, but an error in one file does not stop the rest.").types("(any): any").restricted(),
    Builtin::new(1..=2, eval_option, "eval_option({name} [, {files}]): evaluate an option such as 'diffexpr', with the v:fname variables in {files}.").types("(string, dict): any").restricted(),
    Builtin::new(0..=0, source_file, "source_file(): the full path of the innermost file that is being sourced.").types("(): string"),
    Builtin::new(1..=2, autocmd_fired, "autocmd_fired({event} [, {flag}]): whether FileType fired in this run of autocommands; {flag} overrules that.").types("(string, bool): any"),
];

fn info(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    if args.is_empty() {
        return Ok(Value::list(all_plugins(ed)));
    }
    let name = args.string(0)?;
    let known =
        registry::named(ed, &name).and_then(|owner| registry::find(ed, owner)).map(|plugin| plugin.describe(ed));
    Ok(known.or_else(|| Some(describe_bundle(tenon_runtime::plugin(&name.lossy())?))).unwrap_or_default().into())
}

/// What `plugin_info()` says of each plugin, the bundled ones that were never needed included.
pub fn all_plugins(ed: &Editor) -> Vec<Dict> {
    let unmet = tenon_runtime::PLUGINS.iter().filter(|bundle| registry::named(ed, bundle.name.as_bytes()).is_none());
    Registry::all(ed).iter().map(|plugin| plugin.describe(ed)).chain(unmet.map(describe_bundle)).collect()
}

fn describe_bundle(bundle: &tenon_runtime::Bundle) -> Dict {
    let manifest = Manifest::parse(bundle.manifest).unwrap_or_default();
    let state = if manifest.lazy.is_some() { State::Lazy } else { State::Unloaded };
    dict! {
        "name" => bundle.name, "path" => "", "state" => state.name(), "generation" => 1, "error" => "", "reason" => "",
        "languages" => tenon_editor::list![], "load_time" => 0.0, "version" => manifest.version,
        "description" => manifest.description, "registered" => tenon_editor::list![],
    }
}

fn state(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let Some(kept) = registry::find(ed, ed.context.owner).map(|plugin| plugin.kept.clone()) else {
        bail!("plugin_state() was not called by a plugin");
    };
    args.dict(0)?.to_vec().into_iter().for_each(|(key, value)| _ = kept.insert(key, value));
    Ok(kept.into())
}

fn caller(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let Some(owner) = registry::find(ed, ed.ledger.caller()).map(|plugin| plugin.owner) else { return Ok(0.into()) };
    if plugin(ed, owner).current.serial == 0 {
        plugin(ed, owner).current.serial = Registry::of(ed).new_serial();
    }
    Ok(plugin(ed, owner).current.serial.into())
}

fn is_current(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let serial = args.number(0)?;
    Ok(Value::flag(serial == 0 || Registry::all(ed).iter().any(|plugin| plugin.current.serial == serial)))
}

fn adopt_defaults(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    match args.string(0)?.as_bytes() {
        b"" => {}
        b"vim" => Registry::of(ed).dialect = Some(Dialect::Vim),
        b"neovim" => {
            Registry::of(ed).dialect = Some(Dialect::Neovim);
            tenon_text::cells::change_rules(|rules| rules.joins_emoji = true);
        }
        other => return Err(tenon_editor::Error::invalid_argument(other)),
    }
    ed.options.defaults = ed.options.global.clone();
    ed.adopt_highlights();
    Ok(0.into())
}

fn load_folder(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let root = absolute(args.string(0)?.as_path());
    if !root.is_dir() {
        bail!("E344: Can't find directory \"{}\"", root.display());
    }
    let owner = Registry::of(ed).add(&root);
    let postponed = Manifest::read(&root).ok().filter(|manifest| manifest.lazy.is_some());
    match postponed {
        _ if plugin(ed, owner).is_active() => reload::reload(ed, owner),
        Some(manifest) if args.flag(1)? => lazy::postpone(ed, owner, manifest),
        _ => ed.as_user(|ed| load::load(ed, &root)),
    }
    .map(|()| Value::Number(0))
}

fn add_function(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (name, func, details) = (args.string(0)?, ed.to_func(&args[1])?, args.dict(2)?);
    if let Some(row) = ed.functions.builtin(&name) {
        if !row.plugin.is_empty() {
            ed.add_function(name, func);
            return Ok(Value::Number(0));
        }
        bail!("E122: Function {name} already exists");
    }
    let (least, most) = (details.number("min")?.unwrap_or(0), details.number("max")?.unwrap_or(i64::MAX));
    let (own_name, depth) = (name.clone(), Cell::new(0));
    let checked = Func::from_closure(name.clone(), move |ed, given| match given.len() as i64 {
        count if count < least => bail!("E119: Not enough arguments for function: {own_name}"),
        count if count > most => bail!("E118: Too many arguments for function: {own_name}"),
        // `func` may be the name of this very function.
        _ if depth.get() >= MAX_DEPTH => bail!("E132: Function call depth is higher than 'maxfuncdepth'"),
        _ => {
            depth.update(|depth| depth + 1);
            let result = func.call(ed, given);
            depth.update(|depth| depth - 1);
            result
        }
    });
    ed.add_function(name, checked);
    if let Some(doc) = details.string("doc")? {
        offer(ed, FUNCTION_DOC.into(), doc.into());
    }
    Ok(Value::Number(0))
}

fn add_command(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let ((name, shortest), details) = (command_name(&args.string(0)?.lossy()), args.dict(2)?);
    let row = ed.commands.builtin(name.as_bytes()).filter(|row| row.name() == name.as_str());
    if let Some(other) = ed.commands.builtin(name.as_bytes()).filter(|_| row.is_none()) {
        bail!("E174: :{name} is short for :{}", other.name());
    }
    let mut command = UserCommand::new(name.into(), UserAction::Func(ed.to_func(&args[1])?), ed.context);
    if let Some(row) = row {
        (command.takes, command.address, command.nargs) = (row.takes, row.address, '*');
    }
    (command.shortest, command.description) = (shortest, details.string("desc")?.unwrap_or_default());
    for (key, value) in details.to_vec().into_iter().filter(|(key, _)| *key != "desc") {
        match value {
            Value::Bool(false) => {}
            Value::Bool(true) if key == "brief" => command.is_brief = true,
            Value::Bool(true) if key == "own_end" => command.takes |= Takes::OWN_END | Takes::VERBATIM,
            Value::Bool(true) if key == "outer_lines" => command.takes |= Takes::RANGE | Takes::ZERO | Takes::PAST_END,
            Value::Bool(true) => command.set_attribute(ed, &key)?,
            Value::Func(_) => command.complete = Some(Completion { kind: "customlist".into(), function: Some(value) }),
            _ => command.set_attribute(ed, &Str::concat(&[&key, b"=", &value.to_str()?]))?,
        }
    }
    if let Some(row) = row {
        return ed.implement_command(row, command).map(|()| Value::Number(0));
    }
    if !command.takes.contains(Takes::BAR) {
        command.takes |= Takes::LINE;
    }
    ed.define_command(None, command);
    Ok(Value::Number(0))
}

#[derive(Default)]
struct Offers {
    values: BTreeMap<Offer, Value>,
    last: usize,
}

/// A kind, and a place in the load order.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Offer(Str, Epoch, usize);

impl Slot for Offer {
    type State = Option<Value>;

    fn read(&self, ed: &Editor) -> Option<Value> {
        ed.states.get::<Offers>()?.values.get(self).cloned()
    }

    fn write(&self, ed: &mut Editor, value: Option<Value>) {
        let values = &mut ed.state::<Offers>().values;
        match value {
            Some(value) => values.insert(self.clone(), value),
            None => values.remove(self),
        };
    }

    fn describe(&self) -> String {
        format!("entry for {}", self.0)
    }
}

pub fn offer(ed: &mut Editor, kind: Str, value: Value) {
    ed.state::<Offers>().last += 1;
    let slot = Offer(kind, ed.ledger.epoch(), ed.state::<Offers>().last);
    ed.register(slot, Some(value));
}

fn register(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    offer(ed, args.string(0)?, args[1].clone());
    Ok(Value::Number(0))
}

fn registered(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(Value::list(offered(ed, args.string(0)?)))
}

pub fn offered(ed: &mut Editor, kind: Str) -> Vec<Value> {
    let of_kind = Offer(kind.clone(), 0, 0)..=Offer(kind, Epoch::MAX, usize::MAX);
    ed.state::<Offers>().values.range(of_kind).map(|(_, value)| value.clone()).collect()
}

fn source_runtime(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let files = commands::runtime::find(ed, &args.string(0)?, usize::MAX)?;
    load::source_all(ed, &files).map(|()| files.len().into())
}

fn eval_option(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (option, variables) = (OptionId::named(&args.string(0)?)?, args.dict(1)?.to_vec());
    if let Some((name, _)) =
        variables.iter().find(|(name, _)| !name.starts_with(b"fname") || !ed.variables.vim.contains(name))
    {
        bail!("E461: Illegal variable name: v:{name}");
    }
    let outer: Vec<_> = variables.into_iter().map(|(name, value)| (ed.set_vvar(&name.lossy(), value), name)).collect();
    let result = ed.eval_option(option);
    outer.into_iter().for_each(|(value, name)| _ = ed.set_vvar(&name.lossy(), value));
    result
}

fn source_file(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let files = &ed.script_files;
    Ok(files.sourcing.last().and_then(|&script| files.path(script)).map(Str::from).unwrap_or_default().into())
}

fn autocmd_fired(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    if args.string(0)? != "FileType" {
        bail!("E475: Only FileType is remembered");
    }
    if args.len() > 1 {
        ed.autocmds.did_filetype = args.flag(1)?;
    }
    Ok(Value::flag(ed.autocmds.did_filetype))
}
