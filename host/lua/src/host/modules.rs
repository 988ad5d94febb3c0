//! The library's modules, and telling the ledger who loads them and who changes Lua's shared tables.

use super::function;
use crate::authors::{catch_up, existing_bridge, innermost_plugin};
use crate::bridge::{Bridge, LuaFunction, lua_error};
use mlua::RegistryKey;
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use tenon_editor::files::path::absolute;
use tenon_editor::owner::{Owner, Slot, Tie};
use tenon_editor::services::{Missing, ModuleUse};
use tenon_editor::{Args, Builtin, Editor, Func, Result, Str, Value};

/// Module names, with their bytecode or source.
const LIBRARY: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

#[derive(Default)]
struct SearchesCurrentFolder(bool);

/// Leaves `./?.lua` on `package.path`. It must come before any Lua runs.
pub fn search_current_folder(ed: &mut Editor) {
    *ed.state() = SearchesCurrentFolder(true);
}

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        0..=0,
        |ed, _| Ok(ed.state::<SearchesCurrentFolder>().0.into()),
        "searches_current_folder(): for modules.",
    ),
    Builtin::new(1..=1, library_module, "library_module({name}): one of our modules, for `loadstring`."),
    Builtin::new(1..=1, provide_module, "provide_module({name}): whether a plugin declares it, which is then loaded."),
    Builtin::new(
        3..=3,
        note_file,
        "note_file({path}, {module}, {even_loose}): comes before it runs; gives its plugin.",
    ),
    Builtin::new(
        1..=2,
        use_plugin,
        "use_plugin({owner} [, {user}]): notes that the running code holds something of it.",
    ),
    Builtin::new(1..=1, author_of, "author_of({function}): the plugin that defines it."),
    Builtin::new(2..=4, claim_place, "claim_place({id}, {description}, {author}, {owner}): comes before a change."),
];

pub fn library_code(name: &[u8]) -> Option<&'static [u8]> {
    LIBRARY.iter().find(|(own, _)| own.as_bytes() == name).map(|&(_, code)| code)
}

fn library_module(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(library_code(&args.string(0)?).map_or(Value::Null, Value::from))
}

fn provide_module(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(ed.provide(Missing::Module(&args.string(0)?))?.into())
}

fn running_plugin(ed: &Editor) -> Owner {
    innermost_plugin(ed, false).unwrap_or(ed.context.owner)
}

fn note_file(ed: &mut Editor, args: Args) -> Result<Value> {
    let (written, module) = (args.string(0)?, args[1].clone());
    let Some(loader) = ed.services.loader.clone() else { return Ok(Value::Null) };
    let again = (!module.is_null()).then(|| {
        Func::from_closure("require", move |ed, _| {
            Bridge::call_library(ed, "vim._boot", "require", std::slice::from_ref(&module))
        })
    });
    let used = ModuleUse { user: running_plugin(ed), again, even_loose: args.flag(2)? };
    let Some(owner) = loader.note_module(ed, &absolute(written.as_path()), used)? else { return Ok(Value::Null) };
    ed.script_files.owners.insert(written, owner);
    let bridge = Bridge::of(ed)?;
    if !bridge.has_loaded_module.get() && ed.ledger.loading() == Owner::USER {
        catch_up(ed);
    }
    bridge.has_loaded_module.set(true);
    Ok(owner.0.into())
}

fn use_plugin(ed: &mut Editor, args: Args) -> Result<Value> {
    let user = if args.len() > 1 { Owner(args.number(1)? as u32) } else { running_plugin(ed) };
    ed.ledger.tie(user, Owner(args.number(0)? as u32), Tie::Hold);
    Ok(Value::Null)
}

fn author_of(_: &mut Editor, args: Args) -> Result<Value> {
    let author = function(args, 0)?.target_as::<LuaFunction>().and_then(|function| function.author);
    Ok(author.map_or(Value::Null, |owner| owner.0.into()))
}

/// A field or an item of a shared table, which `vim._shared` reads and writes through one function.
#[derive(Clone)]
struct Place {
    id: i64,
    description: Str,
    /// mlua has room for only a few thousand direct references, so values are kept in the registry.
    access: Rc<RegistryKey>,
}

impl PartialEq for Place {
    fn eq(&self, other: &Place) -> bool {
        self.id == other.id
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}

impl Place {
    /// `None` also when Lua is out of memory.
    fn access(&self, ed: &Editor, is_write: bool, value: Option<&RegistryKey>) -> Option<mlua::Value> {
        let access: mlua::Function = existing_bridge(ed)?.lua.registry_value(&self.access).ok()?;
        access.call((is_write, value)).ok().filter(|value: &mlua::Value| !value.is_nil())
    }
}

impl Slot for Place {
    type State = Option<Rc<RegistryKey>>;

    fn read(&self, ed: &Editor) -> Self::State {
        let lua = existing_bridge(ed)?.lua;
        lua.expire_registry_values();
        lua.create_registry_value(self.access(ed, false, None)?).ok().map(Rc::new)
    }

    fn write(&self, ed: &mut Editor, value: Self::State) {
        self.access(ed, true, value.as_deref());
    }

    fn describe(&self) -> String {
        format!("Lua {}", self.description)
    }
}

fn claim_place(ed: &mut Editor, args: Args) -> Result<Value> {
    let lua = Bridge::of(ed)?.lua;
    let access = lua.named_registry_value::<mlua::Value>("tenon.place").and_then(|own| lua.create_registry_value(own));
    let place =
        Place { id: args.number(0)?, description: args.string(1)?, access: Rc::new(access.map_err(lua_error)?) };
    let owner_at = |index| match args.get(index) {
        Some(&Value::Number(owner)) => Some(Owner(owner as u32)),
        _ => None,
    };
    match (owner_at(2), owner_at(3)) {
        (_, Some(owner)) => ed.as_user(|ed| ed.claim_with_author(place, Some(owner))),
        (None, None) => ed.claim(place),
        (author, None) => ed.claim_with_author(place, author),
    }
    Ok(Some(ed.context.owner).filter(|&owner| owner != Owner::USER).map_or(Value::Null, |owner| owner.0.into()))
}
