//! The types of text properties.

use super::{existing_buffer, properties};
use indexmap::IndexMap;
use tenon_editor::owner::Slot;
use tenon_editor::{Args, BufferId, Builtin, Dict, Editor, Result, Str, Value, bail, dict, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(2..=2, add, "prop_type_add({name}, {options}): defines a type of text property.")
        .types("(string, dict): void"),
    Builtin::new(2..=2, change, "prop_type_change({name}, {options}): changes a type.").types("(string, dict): void"),
    Builtin::new(1..=2, delete, "prop_type_delete({name} [, {options}]): removes a type, and so its properties.")
        .types("(string, dict): void"),
    Builtin::new(1..=2, get, "prop_type_get({name} [, {options}]): a type's options.").types("(string, dict): dict"),
    Builtin::new(0..=1, list, "prop_type_list([{options}]): the names of the global types, or of a `bufnr`'s.")
        .types("(dict): list<string>"),
];

const FLAGS: [&str; 4] = ["combine", "start_incl", "end_incl", "override"];

/// A type's name, and the buffer that it is local to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TypeKey {
    pub buffer: Option<BufferId>,
    pub name: Str,
}

/// The options of each type, as `prop_type_get()` gives them.
#[derive(Default)]
struct Types(IndexMap<TypeKey, Dict>);

impl Slot for TypeKey {
    type State = Option<Dict>;

    fn read(&self, ed: &Editor) -> Option<Dict> {
        ed.states.get::<Types>()?.0.get(self).cloned()
    }

    fn write(&self, ed: &mut Editor, options: Option<Dict>) {
        let all = &mut ed.state::<Types>().0;
        match options {
            Some(options) => all.insert(self.clone(), options),
            None => all.shift_remove(self),
        };
        properties::refresh(ed, self);
    }

    fn describe(&self) -> String {
        format!("property type {}", self.name)
    }
}

/// The buffer's own type of that name, or else the global one.
pub fn find(ed: &Editor, buffer: BufferId, name: &Str) -> Result<TypeKey> {
    let mut keys = [Some(buffer), None].into_iter().map(|buffer| TypeKey { buffer, name: name.clone() });
    keys.find(|key| key.read(ed).is_some()).ok_or_else(|| error!("E971: Property type {name} does not exist"))
}

/// The option `bufnr`, where 0 is the same as none.
pub fn buffer_option(ed: &mut Editor, options: &Dict) -> Result<Option<BufferId>> {
    let given = options.get("bufnr").filter(|buffer| !matches!(buffer, Value::Number(0)));
    given.map(|buffer| existing_buffer(ed, &buffer)).transpose()
}

fn key(ed: &mut Editor, args: Args) -> Result<TypeKey> {
    let name = args.string(0)?;
    if name.is_empty() {
        bail!("E475: Invalid argument: \"\"");
    }
    Ok(TypeKey { buffer: buffer_option(ed, &args.dict(1).map_err(|_| error!("E715: Dictionary required"))?)?, name })
}

fn store(ed: &mut Editor, key: TypeKey, old: &Dict, changes: &Dict) -> Result<Value> {
    let options = Dict::from_iter(old.to_vec());
    // An unknown group is an error, but the rest of the type still counts.
    let mut result = Ok(0.into());
    if let Some(name) = changes.string("highlight")? {
        match ed.highlights.find(&name) {
            Some(group) => drop(options.insert("highlight", ed.highlights.name(group))),
            None => result = Err(error!("E970: Unknown highlight group name: '{name}'")),
        }
    }
    if let Some(priority) = changes.number("priority")? {
        options.insert("priority", priority);
    }
    for flag in FLAGS.into_iter().filter(|flag| changes.contains(flag)) {
        options.insert(flag, Value::flag(changes.flag(flag)));
    }
    ed.register(key, Some(options));
    result
}

fn add(ed: &mut Editor, args: Args) -> Result<Value> {
    let key = key(ed, args)?;
    if key.read(ed).is_some() {
        bail!("E969: Property type {} already defined", key.name);
    }
    let usual = dict! { "priority" => 0, "combine" => 1, "start_incl" => 0, "end_incl" => 0 };
    usual.borrow_mut().entries.extend(key.buffer.map(|buffer| ("bufnr".into(), buffer.into())));
    store(ed, key, &usual, &args.dict(1)?)
}

fn change(ed: &mut Editor, args: Args) -> Result<Value> {
    let key = key(ed, args)?;
    let old = key.read(ed).ok_or_else(|| error!("E971: Property type {} does not exist", key.name))?;
    store(ed, key, &old, &args.dict(1)?)
}

fn delete(ed: &mut Editor, args: Args) -> Result<Value> {
    let key = key(ed, args)?;
    ed.register(key, None);
    Ok(0.into())
}

fn get(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Dict::from_iter(key(ed, args)?.read(ed).unwrap_or_default().to_vec()).into())
}

fn list(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = buffer_option(ed, &args.dict(0).map_err(|_| error!("E715: Dictionary required"))?)?;
    Ok(Value::list(ed.state::<Types>().0.keys().filter(|key| key.buffer == buffer).map(|key| &key.name)))
}
