//! `:import`, and reaching what another script exports.

use std::path::PathBuf;
use std::rc::Rc;

use tenon_editor::files::path::absolute;
use tenon_editor::value::{Object, Opaque, Type};
use tenon_editor::{Editor, Error, Func, Result, Str, Value, bail, error};

use super::variables::{read, write};
use crate::ast::Binding;
use crate::runtime::engine::Engine;
use crate::runtime::script::{Declaration, Import, Script};

/// The name of an import, on its way to the member that must follow it.
pub struct Module(pub Rc<Import>);

impl Opaque for Module {
    fn type_code(&self) -> i64 {
        -1
    }

    fn describe(&self) -> Str {
        self.0.path.as_path().into()
    }
}

pub fn module(import: Rc<Import>) -> Value {
    Object::new(Module(import)).into()
}

pub fn is_module(value: &Value) -> bool {
    matches!(value, Value::Object(object) if object.get::<Module>().is_some())
}

pub fn expected_dot(name: &Str) -> Error {
    error!("E1060: Expected dot after name: {name}")
}

fn locate(ed: &Editor, script: &Script, name: &Str, autoload: bool) -> Option<PathBuf> {
    let path = if name.starts_with(b".") {
        ed.script_files.folder(script.id)?.join(name.as_path())
    } else if name.as_path().is_absolute() {
        name.as_path().to_owned()
    } else {
        let folder: &[u8] = if autoload { b"autoload/" } else { b"import/" };
        ed.runtime_file(&[folder, name].concat())?
    };
    path.is_file().then(|| absolute(&path))
}

pub fn import(
    ed: &mut Editor,
    engine: &Engine,
    script: &Script,
    name: &Str,
    alias: Option<&Str>,
    autoload: bool,
) -> Result<()> {
    let path = locate(ed, script, name, autoload).ok_or_else(|| error!("E1053: Could not import \"{name}\""))?;
    let real = path.canonicalize().unwrap_or_else(|_| path.clone());
    let known = ed.script_files.all().find(|(_, other)| {
        *other == path || other.file_name() == real.file_name() && other.canonicalize().is_ok_and(|other| other == real)
    });
    let (known, path) = (known.map(|(id, _)| id), known.map_or(path.clone(), |(_, other)| other.to_owned()));
    let id = known.unwrap_or_else(|| ed.script_files.id_of(&path));
    if known.is_none() {
        ed.script_files.unread.push(id);
    }
    if id == script.id {
        bail!("E1088: Script cannot import itself");
    }
    let import = Rc::new(Import { path, script: engine.script(id), autoload, generation: script.generation.get() });
    if !autoload || engine.overrides.get().autoload {
        load(ed, &import)?;
    }
    let alias = match (alias, tenon_editor::files::path::tail(name).strip_suffix(b".vim")) {
        (Some(alias), _) => alias.clone(),
        (None, Some([])) => bail!("E1261: Cannot import .vim without using \"as\""),
        (None, Some(stem)) => stem.into(),
        (None, None) => bail!("E1257: Imported script must use \"as\" or end in .vim: {name}"),
    };
    script
        .contents
        .borrow_mut()
        .imports
        .retain(|other, earlier| earlier.generation == import.generation || *other != alias && earlier.script.id != id);
    if script
        .contents
        .borrow()
        .imports
        .iter()
        .any(|(other, earlier)| earlier.script.id == id && (*other != alias || script.is_vim9()))
    {
        bail!("E1262: Cannot import the same script twice: {name}");
    }
    if script.declaration(&alias).is_some() {
        bail!("E1054: Variable already declared in the script: {alias}");
    }
    if script.is_vim9() && script.import(&alias).is_some() || engine.defined(&script.function_name(&alias)).is_some() {
        bail!("E1073: Name already defined: {alias}");
    }
    script.contents.borrow_mut().imports.insert(alias, import);
    Ok(())
}

fn load(ed: &mut Editor, import: &Import) -> Result<()> {
    if import.script.is_loaded() {
        return Ok(());
    }
    Engine::of(ed).command_line.set(ed.context.line);
    ed.source(&import.path)
}

enum Export {
    Variable(Rc<Declaration>),
    Function(Func),
}

fn find(ed: &mut Editor, import: &Import, name: &Str) -> Result<Export> {
    load(ed, import)?;
    let (script, engine) = (&import.script, Engine::of(ed));
    let names = [script.autoload_name(name), Some(script.function_name(name))];
    let function = names.into_iter().flatten().find_map(|full| engine.defined(&full));
    match (script.declaration(name), function) {
        (Some(declaration), _) if declaration.exported => Ok(Export::Variable(declaration)),
        (None, Some(function)) if function.exported => Ok(Export::Function(Func::new(engine.entry(&function.title())))),
        (None, None) => bail!("E1048: Item not found in script: {name}"),
        _ => bail!("E1049: Item not exported in script: {name}"),
    }
}

pub fn imported(ed: &mut Editor, import: &Import, name: &Str) -> Result<Value> {
    match find(ed, import, name)? {
        Export::Variable(declaration) => read(ed, &import.script, &declaration),
        Export::Function(func) => Ok(func.into()),
    }
}

/// As `imported`, for a `:def` that was compiled before the script was loaded and knows only the global name.
pub fn autoloaded(ed: &mut Editor, import: &Import, name: &Str, is_called: bool) -> Result<Value> {
    imported(ed, import, name).map_err(|error| match import.script.autoload_name(name) {
        _ if !error.message.starts_with(b"E104") => error,
        Some(global) if name[0].is_ascii_uppercase() => error!("E117: Unknown function: {global}"),
        Some(global) => error!("E1048: Item not found in script: {global}"),
        None if name[0].is_ascii_uppercase() && !is_called => error!("E121: Undefined variable: {name}"),
        None => error,
    })
}

/// The type of an export for a `:def`, which must not load an autoload script to learn it.
pub fn imported_type(ed: &mut Editor, import: &Import, name: &Str) -> Result<Type> {
    if import.autoload && !import.script.is_loaded() {
        return Ok(Type::Any);
    }
    Ok(match find(ed, import, name)? {
        Export::Variable(declaration) => declaration.declared.clone(),
        Export::Function(func) => func.value_type(),
    })
}

pub fn set_imported(ed: &mut Editor, import: &Import, name: &Str, value: Value) -> Result<()> {
    match find(ed, import, name)? {
        Export::Variable(declaration) if import.autoload && declaration.binding == Binding::Const => {
            bail!("E741: Value is locked: {name}")
        }
        Export::Variable(declaration) => write(ed, &import.script, &declaration, value),
        Export::Function(_) => bail!("E46: Cannot change read-only variable \"{name}\""),
    }
}
