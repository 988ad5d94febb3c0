//! The table of functions that scripts define, and finding a function by its name.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use tenon_editor::owner::Slot;
use tenon_editor::services::Missing;
use tenon_editor::value::{FuncType, Type};
use tenon_editor::{Builtin, Callable, Dict, Editor, Func, Result, Str, Value, bail, error, show};

use super::engine::Engine;
use super::function::{CallSite, Function};
use super::script::Script;

/// The place of one name in the table. Calls hold on to it, so that they need no lookup.
pub struct Entry {
    engine: Weak<Engine>,
    pub name: Str,
    function: RefCell<Option<Rc<Function>>>,
}

impl Entry {
    #[inline]
    pub fn get(&self) -> Option<Rc<Function>> {
        self.function.borrow().clone()
    }

    pub fn is_defined(&self, ed: &Editor) -> bool {
        self.get().is_some() || ed.functions.added(&self.name).is_some()
    }

    /// Defines or deletes the function, as the running plugin.
    pub fn set(&self, ed: &mut Editor, function: Option<Rc<Function>>) {
        ed.register(Definition(self.name.clone()), function);
    }

    /// The function of any language that has this name, after loading what may define it.
    pub fn load(&self, ed: &mut Editor) -> Result<Option<Func>> {
        let find =
            |ed: &Editor| self.get().map(|own| Func::new(own)).or_else(|| ed.functions.added(&self.name).cloned());
        if let Some(found) = find(ed) {
            return Ok(Some(found));
        }
        ed.provide(Missing::Function(&self.name))?;
        if find(ed).is_none() {
            ed.fire_for_name(tenon_editor::autocmd::Event::FuncUndefined, &self.name)?;
        }
        if let (None, Some(engine)) = (find(ed), self.engine.upgrade()) {
            engine.autoload(ed, &self.name)?;
        }
        Ok(find(ed))
    }

    pub fn require(&self, ed: &mut Editor) -> Result<Func> {
        self.load(ed)?.ok_or_else(|| error!("E117: Unknown function: {}", self.name))
    }
}

/// What `function()` gives: it calls whatever has the name at the time.
impl Callable for Entry {
    fn name(&self) -> Str {
        self.name.clone()
    }

    fn call(&self, ed: &mut Editor, args: &[Value], this: Option<&Dict>) -> Result<Value> {
        match self.get() {
            Some(function) => function.call(ed, args, this),
            None => self.require(ed)?.target.call(ed, args, this),
        }
    }

    fn signature(&self) -> Option<Rc<FuncType>> {
        self.get()?.signature()
    }

    fn takes_self(&self) -> bool {
        self.get().is_some_and(|function| function.takes_self())
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Definition(Str);

impl Slot for Definition {
    type State = Option<Rc<Function>>;

    fn read(&self, ed: &Editor) -> Self::State {
        Engine::of(ed).defined(&self.0)
    }

    fn write(&self, ed: &mut Editor, function: Self::State) {
        Engine::of(ed).entry(&self.0).function.replace(function);
    }

    fn describe(&self) -> String {
        format!("function {}()", self.0)
    }
}

pub struct BuiltinFunction(pub &'static Builtin);

impl Callable for BuiltinFunction {
    fn name(&self) -> Str {
        self.0.name.into()
    }

    fn call(&self, ed: &mut Editor, args: &[Value], _: Option<&Dict>) -> Result<Value> {
        self.0.call(ed, args)
    }

    fn signature(&self) -> Option<Rc<FuncType>> {
        Some(Rc::new(crate::compile::Signature::of_reference(self.0)))
    }
}

/// The function that a value calls, if it is written in Vim script.
pub fn script_function(func: &Func) -> Option<Rc<Function>> {
    let target: Rc<dyn std::any::Any> = func.target.clone();
    target.downcast::<Function>().ok().or_else(|| func.target_as::<Entry>()?.get())
}

/// Calls a function value. `this` is the Dictionary that it was just read from.
pub fn call_value(ed: &mut Editor, callee: &Value, args: &[Value], this: Option<&Dict>) -> Result<Value> {
    let Value::Func(func) = callee else { bail!("E1085: Not a callable type: {}", callee.to_display()?) };
    let this = this.filter(|_| func.this.is_none() || func.auto_bound && func.target.takes_self());
    let this = this.or(func.this.as_ref());
    let result = if func.args.is_empty() {
        func.target.call(ed, args, this)
    } else {
        func.target.call(ed, &[&func.args, args].concat(), this)
    };
    result.map(|result| or_void(ed, func, result))
}

/// A function with no result gives 0, except to Vim9 script, which cannot use what it gives.
#[inline]
pub fn or_void(ed: &Editor, func: &Func, result: Value) -> Value {
    let gives_nothing = || func.target.signature().is_some_and(|signature| matches!(signature.result, Type::Void));
    if ed.context.vim9 && matches!(result, Value::Number(0)) && gives_nothing() {
        Value::null_of(Type::Void)
    } else {
        result
    }
}

/// What follows `s:` or `<SID>` in a name.
pub fn without_script_prefix(name: &[u8]) -> Option<&[u8]> {
    name.strip_prefix(b"s:")
        .or_else(|| name.split_at_checked(5).filter(|(sid, _)| sid.eq_ignore_ascii_case(b"<SID>")).map(|split| split.1))
}

impl Engine {
    pub fn entry(self: &Rc<Self>, name: &Str) -> Rc<Entry> {
        let new = || Rc::new(Entry { engine: Rc::downgrade(self), name: name.clone(), function: RefCell::default() });
        self.functions.borrow_mut().entry(name.clone()).or_insert_with(new).clone()
    }

    /// The function that has this full name now.
    pub fn defined(&self, name: &[u8]) -> Option<Rc<Function>> {
        let named = self.functions.borrow().get(name).and_then(|entry| entry.get());
        named.or_else(|| self.anonymous.borrow().get(name)?.upgrade())
    }

    pub fn remember_anonymous(&self, name: &Str, function: &Weak<Function>) {
        let mut anonymous = self.anonymous.borrow_mut();
        if anonymous.len() == anonymous.capacity() {
            anonymous.retain(|_, function| function.strong_count() > 0);
        }
        anonymous.insert(name.clone(), function.clone());
    }

    /// The name in the table for `name` as it is written in `script`.
    pub fn full_name(&self, script: &Script, name: &[u8], vim9: bool) -> Result<Str> {
        if let Some(local) = without_script_prefix(name) {
            if script.id == 0 {
                bail!("E81: Using <SID> not in a script context");
            }
            return Ok(script.function_name(local));
        }
        if let Some(numbered) = name.strip_prefix(tenon_editor::keys::SNR_KEY) {
            return Ok(Str::concat(&[b"<SNR>", numbered]));
        }
        if let Some(global) = name.strip_prefix(b"g:") {
            return Ok(global.into());
        }
        if vim9 || script.is_vim9() {
            let mut own = [Some(script.function_name(name)), script.autoload_name(name)].into_iter().flatten();
            if let Some(found) = own.find(|own| self.defined(own).is_some()) {
                return Ok(found);
            }
        }
        Ok(name.into())
    }

    /// The function that `name` stands for in the running script. It need not be defined yet.
    pub fn reference(self: &Rc<Self>, ed: &mut Editor, name: &[u8]) -> Result<Func> {
        if let Some(builtin) = ed.functions.builtin(name) {
            return Ok(Func::new(Rc::new(BuiltinFunction(builtin))));
        }
        if name.starts_with(b"v:lua.") {
            let path = Str::from(&name["v:lua.".len()..]);
            return Ok(Func::from_closure(name, move |ed, args| {
                let call = format!("{path}(unpack(_A[2], 1, _A[1]))");
                ed.call("luaeval", &[call.into(), tenon_editor::list![args.len(), args.to_vec()]])
            }));
        }
        let script = self.script(ed.context.script);
        let name = self.full_name(&script, name, ed.context.vim9)?;
        if name.starts_with(b"<lambda>") || name.first().is_some_and(u8::is_ascii_digit) {
            return self
                .defined(&name)
                .map(|own| Func::new(own))
                .ok_or_else(|| error!("E117: Unknown function: {name}"));
        }
        Ok(Func::new(self.entry(&name)))
    }

    /// A function given by a string: the value of a variable of that name, or else the function.
    pub fn resolve(self: &Rc<Self>, ed: &mut Editor, name: &[u8]) -> Result<Func> {
        match self.function_variable(ed, name)? {
            Some(func) => Ok(func),
            None => self.reference(ed, name),
        }
    }

    fn function_variable(self: &Rc<Self>, ed: &mut Editor, name: &[u8]) -> Result<Option<Func>> {
        let is_path = name.contains(&b'.') && !name.starts_with(b"v:lua.") || name.contains(&b'[');
        let value = if is_path {
            self.evaluate(ed, without_script_prefix(name).map_or(name.into(), |own| self.own_name(ed, own)).as_bytes())
                .ok()
        } else {
            let script = self.script(ed.context.script);
            super::variable::Variable::new(&name.into(), &script, script.syntax_for(ed.context.vim9))
                .peek(ed, &self.frame())
        };
        Ok(if let Some(Value::Func(func)) = value { Some(func) } else { None })
    }

    fn own_name(&self, ed: &Editor, name: &[u8]) -> Str {
        Str::concat(&[if ed.context.vim9 { b"" } else { b"s:" }, name])
    }

    /// Sources the script that `name`, such as `a#b#Name`, belongs to. Says whether it did, which is only once.
    pub fn autoload(&self, ed: &mut Editor, name: &[u8]) -> Result<bool> {
        let Some(end) = name.iter().rposition(|&byte| byte == b'#').filter(|&end| end > 0) else { return Ok(false) };
        let stem: Vec<u8> = name[..end].iter().map(|&byte| if byte == b'#' { b'/' } else { byte }).collect();
        let extensions = ed.script_files.languages.iter().map(|&(extension, _)| extension);
        let patterns =
            extensions.filter(|&extension| extension != "lua").map(|end| format!("autoload/{}.{end}", show(&stem)));
        let Some(path) = patterns.filter_map(|pattern| ed.runtime_file(pattern.as_bytes())).next() else {
            return Ok(false);
        };
        let known = ed.script_files.find(&tenon_editor::files::path::absolute(&path));
        if known.is_some_and(|id| self.script(id).is_loaded()) {
            return Ok(false);
        }
        self.command_line.set(ed.context.line);
        ed.source(&path)?;
        Ok(true)
    }

    /// The function that a call by name means; it is loaded if need be.
    pub fn callable(self: &Rc<Self>, ed: &mut Editor, name: &Str) -> Result<Func> {
        let script = self.script(ed.context.script);
        let variable =
            super::variable::Variable::new(name, &script, script.syntax_for(ed.context.vim9)).peek(ed, &self.frame());
        if let Some(Value::Func(func)) = variable {
            return Ok(func);
        }
        if script.import(name).is_some() {
            bail!("E1236: Cannot use {name} itself, it is imported");
        }
        let func = self.reference(ed, name)?;
        match func.target_as::<Entry>() {
            Some(entry)
                if script.is_vim9()
                    && ed.context.vim9
                    && entry.name == *name
                    && entry.get().is_some()
                    && !name.contains(&b'#')
                    && !name.starts_with(b"<") =>
            {
                bail!("E117: Unknown function: {name}")
            }
            Some(entry) => entry.load(ed)?.ok_or_else(|| match variable {
                Some(_) => error!("E1085: Not a callable type: {name}"),
                None => error!("E117: Unknown function: {name}"),
            }),
            None => Ok(func),
        }
    }

    /// As `resolve`, for a name that may end in type arguments.
    pub fn resolve_generic(self: &Rc<Self>, ed: &mut Editor, name: &[u8]) -> Result<Func> {
        if let Some(end) = memchr::memrchr(b'<', name).filter(|&end| end > 0 && ed.context.vim9) {
            let unknown = |error: tenon_editor::Error| match error.message.starts_with(b"E121") {
                true => error!("E1558: Unknown generic function: {}", show(&name[..end])),
                false => error,
            };
            if let Value::Func(func) = self.evaluate(ed, name).map_err(unknown)? {
                return Ok(func);
            }
        }
        self.resolve(ed, name)
    }

    pub fn defined_functions(&self) -> Vec<Rc<Function>> {
        self.functions.borrow().values().filter_map(|entry| entry.get()).collect()
    }

    fn is_running(&self, function: &Rc<Function>) -> bool {
        self.stack.borrow().iter().any(|frame| frame.function.as_ref().is_some_and(|own| Rc::ptr_eq(own, function)))
    }

    pub fn define(self: &Rc<Self>, ed: &mut Editor, name: &Str, function: Rc<Function>, replace: bool) -> Result<()> {
        if let Some(old) = self.defined(name) {
            let is_from_last_run =
                old.context.script == function.context.script && old.generation != function.generation;
            if !replace && !is_from_last_run {
                if ed.context.vim9 && name.starts_with(b"<") {
                    bail!("E1073: Name already defined: {name}");
                }
                bail!("E122: Function {name} already exists, add ! to replace it");
            }
            if self.is_running(&old) {
                bail!("E127: Cannot redefine function {name}: It is in use");
            }
        }
        self.entry(name).set(ed, Some(function));
        Ok(())
    }

    pub fn delete(self: &Rc<Self>, ed: &mut Editor, written: &Str, quiet: bool) -> Result<()> {
        if written.strip_prefix(b"g:").is_some_and(|name| name.first().is_some_and(u8::is_ascii_digit)) {
            return Err(tenon_editor::Error::invalid_argument(written));
        }
        let func = self.resolve(ed, written)?;
        let name = func.name();
        if self.defined(&name).is_none() && !quiet {
            self.autoload(ed, &name)?;
        }
        match self.defined(&name) {
            None if quiet => {}
            None => bail!("E117: Unknown function: {written}"),
            Some(function) if self.is_running(&function) => {
                bail!("E131: Cannot delete function {written}: It is in use")
            }
            Some(function) if function.template.surroundings.script.is_vim9() && name.starts_with(b"<SNR>") => {
                bail!("E1084: Cannot delete Vim9 script function {written}")
            }
            Some(_) => self.entry(&name).set(ed, None),
        }
        Ok(())
    }
}

/// Calls `func` as `:call` with a range does: once, or for each line.
pub fn call_over_range(
    ed: &mut Editor,
    func: &Func,
    (first, last): (usize, usize),
    arguments: impl Fn(&mut Editor) -> Result<Vec<Value>>,
) -> Result<()> {
    let function = script_function(func);
    let once = function.as_ref().is_some_and(|function| function.has(crate::ast::Attributes::RANGE));
    for line in first..=if once { first } else { last } {
        if line > ed.buf().line_count() {
            bail!("E16: Invalid range");
        }
        ed.win_mut().cursor = tenon_editor::Pos::new(line, 0);
        let (args, receiver) = (arguments(ed)?, func.this.clone().map(Value::Dict));
        let site = CallSite { receiver: receiver.as_ref(), range: Some((first, last)) };
        match &function {
            Some(function) => function.invoke(ed, &[func.args.clone(), args].concat(), site)?,
            None => func.call(ed, &args)?,
        };
    }
    Ok(())
}
