//! The variables of a `:def`, and those that its closures take from it.

use std::rc::Rc;

use tenon_editor::value::Type;
use tenon_editor::{Result, Str, Value, bail};

use super::{Code, Compiler, is_reserved};
use crate::ast::Binding;
use crate::runtime::frame::{Frame, SharedVariable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Slot(usize),
    /// An index into the captures of the running closure.
    Captured(usize),
}

impl Storage {
    pub fn share(self, frame: &Frame) -> SharedVariable {
        match self {
            Storage::Slot(slot) => frame.share(slot),
            Storage::Captured(index) => frame.captured(index),
        }
    }

    /// False for a variable of a block that has not run.
    pub fn is_filled(self, frame: &Frame) -> bool {
        match self {
            Storage::Slot(slot) => frame.is_set(slot) || frame.extras().shared.contains_key(&slot),
            Storage::Captured(_) => true,
        }
    }

    pub fn read(self) -> Code {
        let shared = move |_: &mut _, frame: &Rc<Frame>| Ok(self.share(frame).borrow().clone());
        match self {
            Storage::Slot(slot) => Code::Slot(slot, Box::new(shared)),
            Storage::Captured(_) => Code::new(shared),
        }
    }

    #[inline]
    pub fn get(self, frame: &Frame) -> Value {
        let own = if let Storage::Slot(slot) = self { frame.get(slot) } else { None };
        own.unwrap_or_else(|| self.share(frame).borrow().clone())
    }

    #[inline]
    pub fn set(self, frame: &Frame, value: Value) {
        match self {
            Storage::Slot(slot) if frame.is_set(slot) => frame.put(slot, value),
            _ => drop(self.share(frame).replace(value)),
        }
    }
}

#[derive(Clone)]
pub struct Local {
    pub name: Str,
    pub storage: Storage,
    pub declared: Type,
    pub binding: Binding,
    pub is_argument: bool,
}

#[derive(Default)]
pub struct FunctionScope {
    /// Whether a `:redir` to a variable has begun and not ended.
    pub redirects: bool,
    /// Those in scope, in the order of their declarations.
    pub locals: Vec<Local>,
    pub slots: usize,
    /// All that it has had or captured, each with the line that declares it.
    pub ever: Vec<(Str, Storage, u32)>,
    /// Where the enclosing function keeps each variable that this one captures.
    pub captures: Vec<Storage>,
    /// `Unknown` until a lambda's first `:return` says.
    pub result: Type,
    pub infers_result: bool,
}

impl Compiler<'_> {
    pub(super) fn local(&mut self, name: &[u8]) -> Option<Local> {
        let declares = |scope: &FunctionScope| scope.locals.iter().rfind(|local| local.name == name).cloned();
        let (level, mut local) =
            self.functions.iter().enumerate().rev().find_map(|(level, scope)| Some((level, declares(scope)?)))?;
        for scope in &mut self.functions[level + 1..] {
            let known = scope.captures.iter().position(|&source| source == local.storage);
            let index = known.unwrap_or_else(|| {
                scope.ever.push((local.name.clone(), Storage::Captured(scope.captures.len()), 0));
                scope.captures.push(local.storage);
                scope.captures.len() - 1
            });
            local.storage = Storage::Captured(index);
        }
        Some(local)
    }

    pub(super) fn local_names(&self) -> impl Iterator<Item = &Local> {
        self.functions.iter().flat_map(|scope| &scope.locals)
    }

    /// Fails if a new variable would hide another.
    pub(super) fn check_unused(&self, name: &Str, is_argument: bool) -> Result<()> {
        if is_reserved(name) {
            bail!("E1034: Cannot use reserved name {name}");
        }
        match self.local_names().find(|local| local.name == *name) {
            Some(_) if is_argument => bail!("E1167: Argument name shadows existing variable: {name}"),
            Some(local) if local.is_argument => bail!("E1006: {name} is used as an argument"),
            Some(_) => bail!("E1017: Variable already declared: {name}"),
            None => {}
        }
        if self.at.class.as_ref().is_some_and(|class| class.has_static(name)) {
            let (code, what) = if is_argument { (1340, "Argument") } else { (1341, "Variable") };
            bail!("E{code}: {what} already declared in the class: {name}");
        }
        if self.declaration(name).is_some() {
            let (code, what) = if is_argument { (1168, "Argument") } else { (1054, "Variable") };
            bail!("E{code}: {what} already declared in the script: {name}");
        }
        if self.at.script.import(name).is_some() {
            bail!("E1054: Variable already declared in the script: {name}");
        }
        if !is_argument
            && self.at.script.is_vim9()
            && self.engine.defined(&self.at.script.function_name(name)).is_some()
        {
            bail!("E1073: Name already defined: {name}");
        }
        Ok(())
    }

    pub(super) fn slot_count(&self) -> usize {
        self.functions.last().map_or(0, |scope| scope.slots)
    }

    /// Gives a new variable its slot.
    pub(super) fn add_local(&mut self, name: &Str, declared: Type, binding: Binding, is_argument: bool) -> usize {
        let Some(scope) = self.functions.last_mut() else { return 0 };
        let slot = scope.slots;
        scope.slots += 1;
        if name != "_" {
            scope.ever.push((name.clone(), Storage::Slot(slot), if is_argument { 0 } else { self.current_line }));
            scope.locals.push(Local {
                name: name.clone(),
                storage: Storage::Slot(slot),
                declared,
                binding,
                is_argument,
            });
        }
        slot
    }

    /// Compiles a block, whose variables end with it.
    pub(super) fn scoped<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.functions.last().map_or(0, |scope| scope.locals.len());
        let result = compile(self);
        if let Some(scope) = self.functions.last_mut() {
            scope.locals.truncate(outer);
        }
        result
    }
}
