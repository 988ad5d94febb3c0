//! The variables and type names of a Vim9 script.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use tenon_editor::value::{Object, Opaque, Type};
use tenon_editor::{Dict, Editor, Func, Result, Str, Value, bail, error};

use super::imports;
use crate::ast::Binding;
use crate::compile::{Surroundings, check_is_value, is_reserved};
use crate::runtime::callee::script_function;
use crate::runtime::engine::Engine;
use crate::runtime::function::{CompileState, Function};
use crate::runtime::script::{Declaration, Script};
use crate::runtime::variable::Variable;

const TYPE_ALIAS_CODE: i64 = 14;

struct Alias(Str, Rc<Type>);

impl Opaque for Alias {
    fn type_code(&self) -> i64 {
        TYPE_ALIAS_CODE
    }

    fn describe(&self) -> Str {
        self.0.clone()
    }

    fn value_type(&self) -> Type {
        Type::Alias(self.0.clone(), self.1.clone())
    }
}

/// The dictionary and key that hold the value. What an autoload script exports is a global with `#` in its name.
fn home(ed: &Editor, script: &Script, declaration: &Declaration) -> (Dict, Str) {
    if let Some(retired) = declaration.retired.borrow().clone() {
        return (retired, declaration.name.clone());
    }
    match declaration.exported.then(|| script.autoload_name(&declaration.name)).flatten() {
        Some(global) => (ed.variables.global.clone(), global),
        None => (script.variables(), declaration.name.clone()),
    }
}

pub fn read(ed: &Editor, script: &Script, declaration: &Declaration) -> Result<Value> {
    let (home, key) = home(ed, script, declaration);
    home.get_hinted(&key, &declaration.hint).ok_or_else(|| gone(declaration))
}

pub fn write(ed: &mut Editor, script: &Script, declaration: &Declaration, value: Value) -> Result<()> {
    check_is_value(&declaration.declared)?;
    // `+=` has changed the container in place, which `:final` allows.
    let is_same = |old: Value| matches!((&old, &value), (Value::List(old), Value::List(new)) if old.is(new));
    if declaration.binding == Binding::Final && read(ed, script, declaration).is_ok_and(is_same) {
        return Ok(());
    }
    if declaration.binding != Binding::Var {
        bail!("E46: Cannot change read-only variable \"{}\"", declaration.name);
    }
    let value = declaration.declared.check(&value)?;
    declaration.declared.impose(&value);
    let (home, key) = home(ed, script, declaration);
    let Some(value) = home.try_replace(&key, &declaration.hint, value) else { return Ok(()) };
    if !home.contains(&key) {
        return Err(gone(declaration));
    }
    home.assign(&key, value, &declaration.name)
}

fn gone(declaration: &Declaration) -> tenon_editor::Error {
    error!("E1149: Script variable is invalid after reload: {}", declaration.name)
}

/// What a name means in a script when `s:` has no such key: an export, an import, or in Vim9 a function.
pub fn script_item(ed: &Editor, script: &Script, name: &Str) -> Option<Value> {
    let engine = Engine::of(ed);
    if let Some(local) = engine.exposed_locals.borrow().as_ref().and_then(|locals| locals.get(name)) {
        return Some(local);
    }
    if let Some(declaration) = script.declaration(name).or_else(|| engine.frame().block_declaration(name)) {
        return read(ed, script, &declaration).ok();
    }
    if let Some((_, local)) = engine.frame().find_variable(name).filter(|_| ed.context.vim9) {
        return Some(local);
    }
    if let Some(import) = script.import(name) {
        return Some(imports::module(import));
    }
    let full = engine
        .full_name(script, name, true)
        .ok()
        .filter(|full| ed.context.vim9 && (full != name || !script.is_vim9()))?;
    engine.defined(&full).map(|_| Func::new(engine.entry(&full)).into())
}

/// An assignment to a variable of a Vim9 script, found by its name.
pub fn assign(ed: &mut Editor, script: &Script, variable: &Variable, value: Value) -> Result<()> {
    let name = &variable.key;
    match script.declaration(name).or_else(|| Engine::of(ed).frame().block_declaration(name)) {
        Some(declaration) => write(ed, script, &declaration, value),
        None if script.import(name).is_some() => bail!("E1236: Cannot use {name} itself, it is imported"),
        None if is_reserved(name) => bail!("E1034: Cannot use reserved name {name}"),
        None if ed.context.vim9 => bail!("E1089: Unknown variable: {name}"),
        None => bail!("E1269: Cannot create a Vim9 script variable in a function: {}", variable.text),
    }
}

pub struct NewVariable<'a> {
    pub name: &'a Str,
    pub declared: Option<Type>,
    pub binding: Binding,
    pub exported: bool,
    /// The variable of a `:for`, which is declared again for each turn.
    pub of_loop: bool,
}

pub(super) fn check_unused(engine: &Engine, script: &Script, name: &Str) -> Result<()> {
    if is_reserved(name) {
        bail!("E1034: Cannot use reserved name {name}");
    }
    if script.import(name).is_some() {
        bail!("E1213: Redefining imported item \"{name}\"");
    }
    let is_function = engine.defined(&script.function_name(name)).is_some();
    if is_function || script.declaration(name).is_some_and(|old| old.generation == script.generation.get()) {
        bail!("E1041: Redefining script item: \"{name}\"");
    }
    Ok(())
}

pub fn declare(ed: &mut Editor, engine: &Engine, script: &Script, new: NewVariable<'_>, value: Value) -> Result<()> {
    let NewVariable { name, binding, exported, .. } = new;
    let is_next_turn = new.of_loop
        && script
            .block_declarations
            .borrow()
            .iter()
            .rev()
            .take_while(|own| own.depth == script.block_depth.get())
            .any(|own| own.name == *name);
    if is_next_turn {
        let value = new.declared.map_or(Ok(value.clone()), |declared| declared.check(&value))?;
        script.variables().insert(name, value);
        return Ok(());
    }
    check_unused(engine, script, name)?;
    compile_functions_in(ed, &value, true)?;
    let declared = new.declared.unwrap_or_else(|| if new.of_loop { Type::Any } else { Type::declared_for(&value) });
    if declared == Type::Void {
        bail!("E1330: Invalid type used in variable declaration: void");
    }
    if matches!(value, Value::Func(_)) && !name[0].is_ascii_uppercase() {
        bail!("E704: Funcref variable name must start with a capital: {name}");
    }
    let value = declared.check(&value)?;
    declared.impose(&value);
    let generation = script.generation.get();
    let declaration = Rc::new(Declaration {
        name: name.clone(),
        declared,
        binding,
        exported,
        generation,
        depth: script.block_depth.get(),
        hint: Cell::default(),
        retired: RefCell::default(),
    });
    let (home, key) = home(ed, script, &declaration);
    ed.claim_variable(&home, &key);
    home.remove(&key);
    home.insert(key, value);
    if script.block_depth.get() > 0 {
        script.block_declarations.borrow_mut().push(declaration.clone());
    }
    script.contents.borrow_mut().declarations.insert(name.clone(), declaration);
    Ok(())
}

/// The type of a variable includes those of the functions that it holds, which only compiling them gives.
fn compile_functions_in(ed: &mut Editor, value: &Value, looks_inside: bool) -> Result<()> {
    let items = match value {
        Value::Func(func) => {
            let waits = |own: &Rc<Function>| {
                own.is_def() && !own.template.is_generic() && own.template.state.get() == CompileState::Waiting
            };
            return script_function(func).filter(waits).map_or(Ok(()), |function| function.compiled(ed).map(drop));
        }
        Value::List(list) if looks_inside && matches!(list.get(0), Some(Value::Func(_))) => list.to_vec(),
        Value::Dict(dict) if looks_inside && !dict.is(&ed.variables.global) => {
            dict.borrow().entries.values().filter(|item| matches!(item, Value::Func(_))).cloned().collect()
        }
        _ => return Ok(()),
    };
    items.iter().try_for_each(|item| compile_functions_in(ed, item, false))
}

pub fn define_alias(
    ed: &mut Editor,
    engine: &Engine,
    script: &Script,
    name: &Str,
    target: Type,
    exported: bool,
) -> Result<()> {
    if script.declaration(name).is_some_and(|old| matches!(old.declared, Type::Alias(..))) {
        bail!("E1396: Type alias \"{name}\" already exists");
    }
    let value = Object::new(Alias(name.clone(), Rc::new(target)));
    declare(
        ed,
        engine,
        script,
        NewVariable { name, declared: None, binding: Binding::Final, exported, of_loop: false },
        value.into(),
    )
}

/// Runs a block at script level. The variables that it declares end with it.
pub fn in_block<T>(script: &Script, run: impl FnOnce() -> T) -> T {
    let outer = script.block_declarations.borrow().len();
    script.block_depth.set(script.block_depth.get() + 1);
    let result = run();
    script.block_depth.set(script.block_depth.get().saturating_sub(1));
    let ended = { script.block_declarations.borrow_mut().extract_if(outer.., |_| true).collect::<Vec<_>>() };
    for declaration in ended {
        script.contents.borrow_mut().declarations.remove(&declaration.name);
        let value = script.variables().remove(&declaration.name);
        declaration.retired.replace(value.map(|value| Dict::from_iter([(&declaration.name, value)])));
    }
    result
}

/// Prepares a Vim9 script to be sourced again. Unless `clear` is false it loses its variables and functions.
pub fn restart(ed: &mut Editor, engine: &Rc<Engine>, script: &Script, clear: bool) {
    if !clear {
        return;
    }
    script.contents.borrow_mut().imports.clear();
    let declarations = std::mem::take(&mut script.contents.borrow_mut().declarations);
    for declaration in declarations.values() {
        let (home, key) = home(ed, script, declaration);
        home.remove(&key);
    }
    let prefixes = [Some(script.function_name(b"")), script.autoload_name(b"")];
    for function in engine.defined_functions().iter().filter(|function| function.context.script == script.id) {
        if prefixes.iter().flatten().any(|prefix| function.title().starts_with(prefix)) {
            engine.entry(&function.title()).set(ed, None);
        }
    }
}

/// The type that a class, an alias or a type variable names.
pub fn named_type(ed: &mut Editor, at: &Surroundings, name: &Str) -> Result<Type> {
    if let Some((_, of)) = at.type_arguments.iter().rfind(|(variable, _)| variable == name) {
        return Ok(of.clone());
    }
    let found =
        match memchr::memchr(b'.', name).and_then(|dot| Some((at.script.import(&name[..dot])?, &name[dot + 1..]))) {
            Some((import, item)) => match imports::imported(ed, &import, &item.into()) {
                Err(error) if error.message.starts_with(b"E1048") => None,
                found => Some(Type::of(&found?)),
            },
            None => {
                let in_block = at.blocks.iter().rfind(|declaration| declaration.name == *name).cloned();
                in_block.or_else(|| at.script.declaration(name)).map(|declaration| declaration.declared.clone())
            }
        };
    match found {
        Some(Type::Class(class)) => Ok(Type::Object(class)),
        Some(Type::Alias(_, target)) => Ok(Type::clone(&target)),
        _ => bail!("E1010: Type not recognized: {name}"),
    }
}
