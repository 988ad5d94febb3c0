//! The one table of functions. Vim script, Lua, the C ABI, completion and the reference all read its rows.

use crate::extend::references;
use crate::owner::Slot;
use crate::{Dict, Editor, Func, List, Result, Value, bail, show};
use rustc_hash::FxHashMap;
use std::ops::{Deref, RangeInclusive};
use tenon_text::Str;

pub type Run = fn(&mut Editor, Args<'_>) -> Result<Value>;

pub struct Builtin {
    pub name: &'static str,
    pub arity: RangeInclusive<usize>,
    pub run: Run,
    /// The signature, a colon and what it does: `strlen({string}): the length of {string} in bytes.`
    pub doc: &'static str,
    /// For Vim9 script: `(string|number, dict): list<string>`. Results for more arguments follow a `/`, and `mut` marks a
    /// first argument that is changed. `line` is a `{lnum}`. Some words refer to that argument: `same` is its type, `alike` another of its kind,
    /// `item` that of its items, `items` a List of them and `new` one that may be added; `key` and `place` index it; and
    /// `mapper`, `test`, `visitor` and `order` are called with its items.
    pub types: &'static str,
    /// Which argument, from 0, the value before `->` becomes.
    pub method_base: usize,
    /// Whether it may run in the sandbox.
    pub harmless: bool,
    /// The plugin that declares it and, once loaded, gives the function to run; empty for the editor's own.
    pub plugin: &'static str,
    /// The keys, between spaces, of the dictionary entries that its plugin only keeps and gives back.
    pub references: &'static str,
}

impl Builtin {
    /// The name is what `doc` starts with.
    pub const fn new(arity: RangeInclusive<usize>, run: Run, doc: &'static str) -> Builtin {
        let mut len = 0;
        while doc.as_bytes()[len] != b'(' {
            len += 1;
        }
        Builtin {
            name: doc.split_at(len).0,
            arity,
            run,
            doc,
            types: "",
            method_base: 0,
            harmless: true,
            plugin: "",
            references: "",
        }
    }

    /// The row of a function that `plugin` adds when it is loaded.
    pub fn declared(plugin: &'static str, name: &'static str, arity: RangeInclusive<usize>, doc: &'static str) -> Self {
        Builtin {
            name,
            arity,
            run: |_, _| Ok(Value::Null),
            doc,
            types: "",
            method_base: 0,
            harmless: true,
            plugin,
            references: "",
        }
    }

    pub const fn types(mut self, types: &'static str) -> Builtin {
        self.types = types;
        self
    }

    pub const fn method_base(mut self, index: usize) -> Builtin {
        self.method_base = index;
        self
    }

    /// Marks a function that reaches outside the editor, which the sandbox refuses.
    pub const fn restricted(mut self) -> Builtin {
        self.harmless = false;
        self
    }

    #[inline(never)]
    fn call_declared(&self, ed: &mut Editor, args: &[Value]) -> Result<Value> {
        if self.references.is_empty() {
            return ed.call_in_plugin(self.plugin, self.name, args);
        }
        let hidden: Vec<Value> = args.iter().map(|value| references::hide(value, self.references)).collect();
        ed.call_in_plugin(self.plugin, self.name, &hidden).map(|result| references::reveal(result, self.references))
    }

    #[inline]
    pub fn call(&self, ed: &mut Editor, args: &[Value]) -> Result<Value> {
        if args.len() < *self.arity.start() {
            bail!("E119: Not enough arguments for function: {}", self.name);
        }
        if args.len() > *self.arity.end() {
            bail!("E118: Too many arguments for function: {}", self.name);
        }
        if !self.harmless {
            ed.check_sandbox()?;
        }
        if self.plugin.is_empty() { ed.contain(|ed| (self.run)(ed, Args(args))) } else { self.call_declared(ed, args) }
    }
}

/// The arguments of a call. Indexes count from 0; the arity check has made sure of the required ones.
#[derive(Clone, Copy)]
pub struct Args<'a>(pub &'a [Value]);

impl Deref for Args<'_> {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        self.0
    }
}

impl Args<'_> {
    /// Where nothing but a Number will do; 0 when it is left out.
    pub fn exact_number(self, index: usize) -> Result<i64> {
        match self.get(index) {
            Some(Value::Number(_)) | None => self.number(index),
            Some(_) => crate::bail!("E1210: Number required for argument {}", index + 1),
        }
    }

    /// Where nothing but a String will do; empty when it is left out.
    pub fn exact_string(self, index: usize) -> Result<Str> {
        match self.get(index) {
            Some(Value::String(_)) | None => self.string(index),
            Some(_) => crate::bail!("E1174: String required for argument {}", index + 1),
        }
    }
    #[inline]
    pub fn number(self, index: usize) -> Result<i64> {
        self.number_or(index, 0)
    }

    #[inline]
    pub fn number_or(self, index: usize, default: i64) -> Result<i64> {
        self.get(index).map_or(Ok(default), Value::to_number)
    }

    /// False when it is left out.
    pub fn flag(self, index: usize) -> Result<bool> {
        Ok(self.number(index)? != 0)
    }

    /// Empty when it is left out.
    #[inline]
    pub fn string(self, index: usize) -> Result<Str> {
        self.get(index).map_or(Ok(Str::new()), Value::to_str)
    }

    /// Empty when it is left out.
    pub fn list(self, index: usize) -> Result<List> {
        match self.get(index) {
            Some(Value::List(list)) => Ok(list.clone()),
            None => Ok(List::default()),
            Some(_) => bail!("E1211: List required for argument {}", index + 1),
        }
    }

    /// Empty when it is left out.
    pub fn dict(self, index: usize) -> Result<Dict> {
        match self.get(index) {
            Some(Value::Dict(dict)) => Ok(dict.clone()),
            None => Ok(Dict::default()),
            Some(_) => bail!("E1206: Dictionary required for argument {}", index + 1),
        }
    }
}

#[derive(Default)]
pub struct Functions {
    builtin: FxHashMap<&'static [u8], &'static Builtin>,
    added: FxHashMap<Str, Func>,
}

impl Functions {
    pub fn add(&mut self, rows: &'static [Builtin]) {
        const USUAL_COUNT: usize = 896;
        self.builtin.reserve(USUAL_COUNT.saturating_sub(self.builtin.len()));
        self.builtin.extend(rows.iter().map(|row| (row.name.as_bytes(), row)));
    }

    pub fn builtin(&self, name: &[u8]) -> Option<&'static Builtin> {
        self.builtin.get(name).copied()
    }

    pub fn builtins(&self) -> impl Iterator<Item = &'static Builtin> + '_ {
        self.builtin.values().copied()
    }

    /// A function that a plugin added, under any name.
    pub fn added(&self, name: &[u8]) -> Option<&Func> {
        self.added.get(name)
    }

    pub fn added_names(&self) -> impl Iterator<Item = &Str> {
        self.added.keys()
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct AddedFunction(Str);

impl Slot for AddedFunction {
    type State = Option<Func>;

    fn read(&self, ed: &Editor) -> Option<Func> {
        ed.functions.added(&self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, func: Option<Func>) {
        match func {
            Some(func) => ed.functions.added.insert(self.0.clone(), func),
            None => ed.functions.added.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("function {}()", show(&self.0))
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct DeclaredFunction(&'static str);

impl Slot for DeclaredFunction {
    type State = Option<&'static Builtin>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.functions.builtin(self.0.as_bytes())
    }

    fn write(&self, ed: &mut Editor, row: Self::State) {
        match row {
            Some(row) => ed.functions.builtin.insert(self.0.as_bytes(), row),
            None => ed.functions.builtin.remove(self.0.as_bytes()),
        };
    }

    fn describe(&self) -> String {
        format!("declaration of {}()", self.0)
    }
}

impl Editor {
    pub fn declare_function(&mut self, row: &'static Builtin) -> Result<()> {
        if self.functions.builtin(row.name.as_bytes()).is_some_and(|known| known.plugin.is_empty()) {
            bail!("E122: Function {} already exists", row.name);
        }
        self.register(DeclaredFunction(row.name), Some(row));
        Ok(())
    }

    /// Calls a function of `plugin`, which is loaded for that if it waits for its first use.
    pub fn call_in_plugin(&mut self, plugin: &str, name: &str, args: &[Value]) -> Result<Value> {
        if self.functions.added(name.as_bytes()).is_none() {
            self.wake(plugin)?;
        }
        match self.functions.added(name.as_bytes()).cloned() {
            Some(func) => self.serve(&func, args, self.context),
            None if self.offers(plugin) && self.functions.builtin(name.as_bytes()).is_none() => self.call(name, args),
            None => bail!("E117: Unknown function: {name}"),
        }
    }

    /// Adds a plugin's row to the table.
    pub fn add_function(&mut self, name: Str, func: Func) {
        self.register(AddedFunction(name), Some(func));
    }

    /// Calls a function of any language by name.
    pub fn call(&mut self, name: impl AsRef<[u8]>, args: &[Value]) -> Result<Value> {
        match self.functions.builtin(name.as_ref()) {
            Some(builtin) => builtin.call(self, args),
            None => self.scripts()?.function(self, name.as_ref())?.call(self, args),
        }
    }

    /// A callback given as a function or as the name of one.
    pub fn to_func(&mut self, value: &Value) -> Result<Func> {
        match value {
            Value::Func(func) => Ok(func.clone()),
            Value::String(name) => self.scripts()?.function(self, name),
            _ => bail!("E921: Invalid callback argument"),
        }
    }
}
