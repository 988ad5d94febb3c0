//! Finding and running modules, and owning what they put in Lua's shared tables.

use super::{function, results};
use crate::bridge::{Bridge, notify};
use crate::commands::with_place;
use bstr::ByteSlice;
use mlua::Table;
use std::cell::Cell;
use std::path::PathBuf;
use tenon_editor::options::opt;
use tenon_editor::owner::{Context, Owner, Slot};
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value};

/// Module names and their source.
const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=1, library_module, "library_module({name}): the source of one of our modules."),
    Builtin::new(1..=1, find_module, "find_module({name}): its file on 'runtimepath'."),
    Builtin::new(2..=2, run_module, "run_module({path}, {load}): calls {load} as the file's plugin, and gives that."),
    Builtin::new(
        1..=2,
        use_plugin,
        "use_plugin({owner}, {action}): notes a use of its code, and calls {action} as it.",
    ),
    Builtin::new(2..=2, claim_field, "claim_field({table}, {key}): comes before a change to a shared table."),
];

pub fn library_source(name: &[u8]) -> Option<&'static str> {
    LIBRARY.iter().find(|(own, _)| own.as_bytes() == name).map(|&(_, source)| source)
}

fn library_module(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(library_source(&args.string(0)?).map_or(Value::Null, Value::from))
}

/// The `lua/` folders of one value of 'runtimepath'.
#[derive(Default)]
struct ModuleFolders {
    runtimepath: Str,
    folders: Vec<PathBuf>,
}

impl ModuleFolders {
    /// A relative entry of 'runtimepath' is left out, so that no module comes from the current folder unasked.
    fn scan(ed: &mut Editor) {
        let folders = ed.runtime_and_package_files(b"lua").into_iter().filter(|folder| folder.is_absolute()).collect();
        *ed.state() = ModuleFolders { runtimepath: ed.string(opt::runtimepath), folders };
    }

    fn find(&self, stem: &[u8], endings: &[&str]) -> Option<PathBuf> {
        let names: Vec<Str> = endings.iter().map(|ending| Str::concat(&[stem, ending.as_bytes()])).collect();
        let mut paths = self.folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name.as_path())));
        paths.find(|path| path.is_file())
    }
}

fn find_module(ed: &mut Editor, args: Args) -> Result<Value> {
    const SOURCES: &[&str] = &[".lua", "/init.lua"];
    let stem = args.string(0)?.replace(".", "/");
    let stem = stem.trim_start_with(|c| c == '/');
    let runtimepath = ed.string(opt::runtimepath);
    let known = ed.state::<ModuleFolders>();
    let found = (known.runtimepath == runtimepath).then(|| known.find(stem, SOURCES)).flatten().or_else(|| {
        ModuleFolders::scan(ed);
        let known = ed.state::<ModuleFolders>();
        known.find(stem, SOURCES).or_else(|| known.find(stem, &[".so"]))
    });
    Ok(found.map_or(Value::Null, |path| Str::from(path.as_path()).into()))
}

fn run_module(ed: &mut Editor, args: Args) -> Result<Value> {
    let (name, load) = (args.string(0)?, function(args, 1)?);
    let owner = Cell::new(Owner::USER);
    let fast = Bridge::of(ed)?.in_fast_event.get();
    ed.run_file(name.as_path(), &|ed| {
        owner.set(ed.context.owner);
        notify(ed, &load, &[], fast).map_err(|error| with_place(error, &name))
    })?;
    Ok(results((owner.get() != Owner::USER).then(|| owner.get().0.into())))
}

fn use_plugin(ed: &mut Editor, args: Args) -> Result<Value> {
    let used = Owner(args.number(0)? as u32);
    ed.ledger.note_use(used);
    // Only a call made while a plugin loads is made again after a reload. Any other keeps what it registers.
    let owner = if ed.ledger.loading() == Owner::USER { ed.context.owner } else { used };
    if let Some(action) = super::optional_function(args, 1) {
        let fast = Bridge::of(ed)?.in_fast_event.get();
        ed.with_context(Context { owner, ..ed.context }, |ed| notify(ed, &action, &[], fast))?;
    }
    Ok(Value::Null)
}

/// A field of one of the tables in `vim._host.shared`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Field {
    table: String,
    key: String,
}

impl Field {
    fn table(&self, ed: &Editor) -> Option<Table> {
        let bridge = ed.states.get::<Option<&'static Bridge>>()?.as_ref()?;
        bridge.lua.named_registry_value::<Table>("tenon.shared").ok()?.raw_get(self.table.as_str()).ok()
    }
}

impl Slot for Field {
    /// mlua has room for only a few thousand direct references, so the value is kept in the registry.
    type State = Option<std::rc::Rc<mlua::RegistryKey>>;

    fn read(&self, ed: &Editor) -> Self::State {
        let value: mlua::Value =
            self.table(ed)?.raw_get(self.key.as_str()).ok().filter(|value: &mlua::Value| !value.is_nil())?;
        let lua = ed.states.get::<Option<&'static Bridge>>()?.as_ref()?.lua;
        lua.expire_registry_values();
        lua.create_registry_value(value).ok().map(Into::into)
    }

    fn write(&self, ed: &mut Editor, value: Self::State) {
        if let Some(table) = self.table(ed) {
            // This fails only when Lua is out of memory.
            let _ = table.raw_set(self.key.as_str(), value.as_deref());
        }
    }

    fn describe(&self) -> String {
        format!("Lua {} {}", self.table, self.key)
    }
}

fn claim_field(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.claim(Field { table: args.string(0)?.to_string(), key: args.string(1)?.to_string() });
    Ok(Value::Null)
}
