//! Calls of functions by name.

use std::rc::Rc;

use tenon_editor::value::{FuncType, Type};
use tenon_editor::{Builtin, Editor, Func, Result, Str, Value, bail, error};

use super::code::with_arguments;
use super::names::spell_out;
use super::signatures::Origin;
use super::{Code, Compiler, Typed, check, signatures};
use crate::ast::{Binding, Body, Call, Expr, Lambda, Name, Step, TypeExpr};
use crate::parse::Parser;
use crate::runtime::callee::{Entry, or_void, script_function, without_script_prefix};
use crate::runtime::frame::Frame;
use crate::runtime::function::{CallSite, CompileState, Function};
use crate::runtime::variable::{Scope, Variable};
use crate::vim9;

/// What is known of a function before the call runs.
pub enum Callee {
    Builtin(&'static Builtin),
    /// A name in legacy script. A variable that holds a function comes first.
    Legacy {
        slot: Option<usize>,
        variable: Variable,
        entry: Rc<Entry>,
    },
    /// A function that existed when a `:def` was compiled.
    Defined(Rc<Entry>),
    /// Code that gives the name, which is then looked up.
    Named(Vec<Code>),
    Value(Code),
}

impl Callee {
    /// The function as a value, for a call that is put off or repeated.
    pub fn find(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Func> {
        match self {
            Callee::Builtin(builtin) => frame.engine.reference(ed, builtin.name.as_bytes()),
            Callee::Legacy { variable, entry, .. } => match variable.peek(ed, frame) {
                Some(Value::Func(func)) => Ok(func),
                _ => match (entry.load(ed)?, variable.peek(ed, frame)) {
                    (Some(func), _) | (None, Some(Value::Func(func))) => Ok(func),
                    (None, Some(_)) => bail!("E1085: Not a callable type: {}", variable.text),
                    (None, None) => bail!("E117: Unknown function: {}", variable.text),
                },
            },
            Callee::Defined(entry) => {
                entry.load(ed)?.ok_or_else(|| error!("E933: Function was deleted: {}", entry.name))
            }
            Callee::Named(parts) => {
                let name = spell_out(parts, ed, frame)?;
                frame.engine.callable(ed, &name)
            }
            Callee::Value(code) => match code.eval(ed, frame)? {
                Value::Func(func) => Ok(func),
                other => bail!("E1085: Not a callable type: {}", other.to_display()?),
            },
        }
    }

    /// The function written in Vim script that it is, when that takes no search.
    #[inline(always)]
    fn direct(&self, frame: &Frame) -> Option<Rc<Function>> {
        match self {
            Callee::Legacy { slot: Some(slot), .. } if frame.is_set(*slot) => None,
            Callee::Legacy { entry, .. } | Callee::Defined(entry) => entry.get(),
            _ => None,
        }
    }

    pub fn call(&self, ed: &mut Editor, frame: &Rc<Frame>, args: &[Value]) -> Result<Value> {
        match (self, self.direct(frame)) {
            (Callee::Builtin(builtin), _) => builtin.call(ed, args),
            (_, Some(function)) if !ed.context.vim9 => function.invoke(ed, args, CallSite::default()),
            _ => {
                let func = self.find(ed, frame)?;
                func.call(ed, args).map(|result| or_void(ed, &func, result))
            }
        }
    }

    fn call_with(&self, ed: &mut Editor, frame: &Rc<Frame>, arguments: &[Code], is_method: bool) -> Result<Value> {
        with_arguments(arguments, ed, frame, |ed, args| {
            if is_method { self.call_as_method(ed, frame, args) } else { self.call(ed, frame, args) }
        })
    }

    /// The first argument is the value before `->`.
    pub fn call_as_method(&self, ed: &mut Editor, frame: &Rc<Frame>, args: &[Value]) -> Result<Value> {
        match self {
            Callee::Builtin(_) | Callee::Defined(_) => self.call(ed, frame, args),
            _ => {
                let func = self.find(ed, frame)?;
                call_with_base(ed, &func, args)
            }
        }
    }
}

/// The value before `->` comes before the arguments that a partial holds.
pub fn call_with_base(ed: &mut Editor, func: &Func, args: &[Value]) -> Result<Value> {
    let (base, rest) = args.split_at(args.len().min(1));
    func.target.call(ed, &[base, &func.args, rest].concat(), func.this.as_ref()).map(|result| or_void(ed, func, result))
}

impl Compiler<'_> {
    /// What a `:def` knows of a container that `expression` gives.
    pub(super) fn origin(&mut self, expression: &Expr) -> Origin {
        match expression.bare() {
            _ if !self.checks() => Origin::Computed,
            Expr::Variable(Name::Plain(name)) => {
                let own = self.local(name).map(|local| local.binding);
                let binding = own.or_else(|| self.declaration(name).map(|declaration| declaration.binding));
                if binding == Some(Binding::Const) { Origin::Constant } else { Origin::Variable }
            }
            Expr::Chain(base, steps)
                if steps.iter().all(|step| matches!(step, Step::Member(_) | Step::Index(_)))
                    && self.origin(base) != Origin::Computed =>
            {
                Origin::Variable
            }
            _ => Origin::Computed,
        }
    }

    /// In a `:def`, a literal string that a builtin would evaluate is compiled as a lambda, so that it sees the locals.
    fn inline_expression(&self, builtin: &Builtin, position: usize, argument: &Expr) -> Result<Option<Expr>> {
        let text = match (builtin.name, position, argument.bare()) {
            _ if !self.checks() => None,
            ("substitute", 2, Expr::String(text)) => text.strip_prefix(b"\\="),
            ("search" | "searchpos" | "searchpair" | "searchpairpos", 4, Expr::String(text)) => Some(&text[..]),
            _ => None,
        };
        let Some(text) = text.filter(|text| !text.is_empty()) else { return Ok(None) };
        let body = Body::Expression(Parser::of_text(self.ed, text, self.at.syntax).only_expression()?);
        Ok(Some(Expr::Lambda(Rc::new(Lambda { header: Rc::default(), body, vim9: true }))))
    }

    /// `base` is the value before `->`, with its origin.
    pub(super) fn call(&mut self, call: &Call, base: Option<(Typed, Origin)>) -> Result<Typed> {
        let origin = match (&base, call.arguments.first()) {
            (Some((_, origin)), _) => *origin,
            (None, first) => first.map_or(Origin::Computed, |first| self.origin(first)),
        };
        let base = base.map(|(base, _)| base);
        let (callee, signature) = match self.callee(&call.name, &call.type_arguments) {
            Ok(found) => found,
            Err(error) => return self.fail(error),
        };
        let is_type_query = matches!(callee, Callee::Builtin(builtin) if signatures::takes_types(builtin.name));
        let mut arguments = Vec::new();
        for (position, argument) in (usize::from(base.is_some())..).zip(&call.arguments) {
            let inlined = match callee {
                Callee::Builtin(builtin) => self.inline_expression(builtin, position, argument)?,
                _ => None,
            };
            let typed = self.expression(inlined.as_ref().unwrap_or(argument))?;
            arguments.push(if is_type_query { typed } else { self.argument(typed)? });
        }
        let Callee::Builtin(builtin) = callee else {
            let name = match (&callee, &call.name) {
                (Callee::Defined(entry), _) => entry.name.clone(),
                (_, Name::Plain(name)) => name.clone(),
                (_, Name::Curly(_)) => Str::new(),
            };
            let is_method = base.is_some();
            let (arguments, of) = self.arguments(&name, &signature, base.into_iter().chain(arguments).collect())?;
            if self.strict() && !self.checks() {
                // Only now is it known what the variable of this name was declared as, and what the function gives.
                let script = self.at.script.clone();
                let code = Code::new(move |ed, frame| {
                    let declared = script.declaration(&name).map(|declaration| declaration.declared.clone());
                    with_arguments(&arguments, ed, frame, |ed, args| {
                        declared.map_or(Ok(()), |declared| check_declared_parameters(&declared, args))?;
                        if is_method { callee.call_as_method(ed, frame, args) } else { callee.call(ed, frame, args) }
                    })
                });
                return Ok(Typed { code, of });
            }
            let code = Code::new(move |ed, frame| match callee.direct(frame) {
                Some(function) => function.invoke_with(ed, frame, &arguments),
                None => callee.call_with(ed, frame, &arguments, is_method),
            });
            return Ok(Typed { code, of });
        };
        match base {
            Some(_) if builtin.method_base > arguments.len() => {
                self.fail(error!("E119: Not enough arguments for function: {}", builtin.name))
            }
            Some(_) if *builtin.arity.end() == 0 => {
                self.fail(error!("E276: Cannot use function as a method: {}", builtin.name))
            }
            Some(base) => {
                let base = if is_type_query { base } else { self.argument(base)? };
                arguments.insert(builtin.method_base, base);
                self.builtin_call(builtin, arguments, origin)
            }
            None => self.builtin_call(builtin, arguments, origin),
        }
    }

    fn argument(&self, typed: Typed) -> Result<Typed> {
        self.check_value(&typed.of)?;
        Ok(Typed { code: self.storable(typed.code), of: typed.of })
    }

    fn builtin_call(&mut self, builtin: &'static Builtin, arguments: Vec<Typed>, origin: Origin) -> Result<Typed> {
        let signature = self.strict().then(|| signatures::Signature::of(builtin)).flatten();
        let mut of = Type::Any;
        if self.checks() {
            if !builtin.arity.contains(&arguments.len()) {
                return Err(arity_error(builtin.name.as_bytes(), arguments.len() < *builtin.arity.start()));
            }
            if builtin.name == "flatten" {
                bail!("E1158: Cannot use flatten() in Vim9 script, use flattennew()");
            }
            if let Some(value) = self.folded(builtin, &arguments)? {
                return Ok(Typed::constant(value));
            }
            of = signature.as_ref().map_or(Ok(Type::Any), |signature| signature.check(&arguments, origin))?;
        }
        let compiled = self.checks();
        let signature = signature.filter(|signature| !compiled || signature.needs_values(&arguments));
        let arguments: Vec<Code> = arguments.into_iter().map(|argument| argument.code).collect();
        let code = match signature {
            Some(signature) if !compiled && signature.gives_nothing() => Code::new(move |ed, frame| {
                with_arguments(&arguments, ed, frame, |ed, args| {
                    signature.check_values(args, compiled)?;
                    builtin.call(ed, args).map(|_| Value::null_of(Type::Void))
                })
            }),
            Some(signature) => Code::new(move |ed, frame| {
                with_arguments(&arguments, ed, frame, |ed, args| {
                    signature.check_values(args, compiled)?;
                    builtin.call(ed, args)
                })
            }),
            None if failure_value(builtin.name).is_some() => Code::new(move |ed, frame| {
                with_arguments(&arguments, ed, frame, |ed, args| match builtin.call(ed, args) {
                    Err(error) if ed.silences_errors() => {
                        ed.report(error).map(|()| failure_value(builtin.name).unwrap_or_default())
                    }
                    outcome => outcome,
                })
            }),
            None => {
                Code::new(move |ed, frame| with_arguments(&arguments, ed, frame, |ed, args| builtin.call(ed, args)))
            }
        };
        Ok(Typed { code, of })
    }

    /// The result of a call that decides which code is compiled.
    fn folded(&mut self, builtin: &Builtin, arguments: &[Typed]) -> Result<Option<Value>> {
        let constant = if let [only] = arguments { only.code.constant() } else { None };
        match (builtin.name, constant) {
            ("exists_compiled", Some(Value::String(name))) if self.local(name).is_some() => Ok(Some(Value::Number(1))),
            ("exists_compiled", Some(name @ Value::String(_))) => {
                self.ed.call("exists", std::slice::from_ref(name)).map(Some)
            }
            ("exists_compiled", _) => bail!("E1232: Argument of exists_compiled() must be a literal string"),
            ("has" | "len", Some(text @ Value::String(name))) if name != "vim_starting" => {
                builtin.call(self.ed, std::slice::from_ref(text)).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Checks arguments against the type of what is called. Gives their code and the type of the result.
    pub(super) fn arguments(&mut self, name: &[u8], callee: &Type, arguments: Vec<Typed>) -> Result<(Vec<Code>, Type)> {
        let unchecked = FuncType::default();
        let signature = match callee {
            Type::Func(signature) if self.checks() => signature,
            Type::Any | Type::Unknown | Type::Func(_) => &unchecked,
            _ if self.checks() => bail!("E1085: Not a callable type: {}", tenon_editor::show(name)),
            _ => &unchecked,
        };
        if arguments.len() < signature.required {
            return Err(arity_error(name, true));
        }
        if arguments.len().checked_sub(1).is_some_and(|last| signature.parameter(last).is_none()) {
            return Err(arity_error(name, false));
        }
        let mut codes = Vec::new();
        for (index, argument) in arguments.into_iter().enumerate() {
            let wanted = signature.parameter(index).unwrap_or(&Type::Any);
            let is_left_out = index >= signature.required && matches!(argument.code.constant(), Some(Value::None));
            let unchecked = is_left_out || !self.checks();
            codes.push(if unchecked { argument.code } else { check::coerce(argument, wanted, Some(index + 1))? });
        }
        Ok((codes, if signature.result.is_dynamic() { Type::Any } else { signature.result.clone() }))
    }

    pub(super) fn callee(&mut self, name: &Name, type_arguments: &[TypeExpr]) -> Result<(Callee, Type)> {
        let plain = match name {
            Name::Plain(plain) => plain,
            Name::Curly(parts) => return Ok((Callee::Named(self.codes(parts)?), Type::Any)),
        };
        if let Some(builtin) = self.ed.functions.builtin(plain) {
            if !type_arguments.is_empty() {
                bail!("E1560: Not a generic function: {plain}");
            }
            if builtin.method_base == 0 && self.at.shadowed_builtins.contains(&builtin.name) {
                // The parameter comes first if it holds a function, as in `{resolve -> resolve(1)}`.
                self.layout.inspect(|layout| layout.mention(plain));
                return Ok((Callee::Named(vec![Code::Constant(plain.into())]), Type::Any));
            }
            return Ok((Callee::Builtin(builtin), Type::Any));
        }
        if !type_arguments.is_empty() {
            let generic = self.generic_function(name)?;
            let instance = self.instantiate(generic, type_arguments)?;
            return Ok((Callee::Value(instance.code), instance.of));
        }
        self.check_script_prefix(plain)?;
        let by_name = || Ok((Callee::Named(vec![Code::Constant(plain.into())]), Type::Any));
        let variable = self.named(plain);
        let is_own_name = matches!(variable.scope, Scope::Script(_)) && crate::parse::starts_word(plain[0]);
        if plain.starts_with(b"v:lua.") || self.nested_legacy_functions.contains(plain) {
            return by_name();
        }
        if self.checks() && is_own_name {
            return self.compiled_callee(name, &variable);
        }
        let slot = self.slot_of(&variable);
        if self.at.script.is_vim9() && variable.key == *plain {
            let own = self.at.script.function_name(plain);
            if self.engine.defined(&own).is_some() {
                return Ok((Callee::Legacy { slot, variable, entry: self.engine.entry(&own) }, Type::Any));
            }
        }
        if self.strict() && is_own_name {
            return by_name();
        }
        let entry = self.engine.entry(&self.engine.full_name(&self.at.script, plain, false)?);
        Ok(match entry.get().filter(|_| self.checks()) {
            Some(function) if function.is_def() => (Callee::Defined(entry), function.call_type()),
            Some(function) => (Callee::Legacy { slot, variable, entry }, function.call_type()),
            None => (Callee::Legacy { slot, variable, entry }, Type::Any),
        })
    }

    fn compiled_callee(&mut self, name: &Name, variable: &Variable) -> Result<(Callee, Type)> {
        let is_variable = self.local(&variable.text).is_some()
            || self.declaration(&variable.key).is_some()
            || self.at.class.as_ref().is_some_and(|class| class.has_static(&variable.key))
            || !self.at.script.is_vim9() && self.at.script.variables().contains(&variable.key);
        if is_variable {
            let typed = self.variable(name)?;
            return Ok((Callee::Value(typed.code), typed.of));
        }
        if self.at.script.import(&variable.key).is_some() {
            bail!("E1236: Cannot use {} itself, it is imported", variable.key);
        }
        self.at.class.as_ref().map_or(Ok(()), |class| class.check_not_inherited(&variable.key))?;
        let entry = self
            .visible_function(&variable.text)?
            .ok_or_else(|| error!("E117: Unknown function: {}", variable.text))?;
        let func = Func::new(entry.clone());
        script_function(&func).map_or(Ok(()), |function| vim9::check_not_generic(&function))?;
        Ok((Callee::Defined(entry), script_function(&func).map_or(Type::Any, |function| function.call_type())))
    }

    /// The function that a `:def` means by a name with no scope. It is compiled too, so that its type is complete.
    pub(super) fn visible_function(&mut self, name: &Str) -> Result<Option<Rc<Entry>>> {
        let script = &self.at.script;
        let full = self.engine.full_name(script, name, true)?;
        let is_hidden = full == *name && without_script_prefix(name).is_none();
        if self.engine.defined(&full).is_none() {
            self.ed.provide(tenon_editor::services::Missing::Function(&full))?;
        }
        if self.ed.functions.added(&full).is_some() {
            return Ok(Some(self.engine.entry(&full)));
        }
        let Some(function) = self.engine.defined(&full).filter(|_| !is_hidden) else { return Ok(None) };
        let is_generic = !function.template.header.type_parameters.is_empty();
        match function.template.state.get() {
            CompileState::Failed => bail!("E1191: Call to function that failed to compile: {full}"),
            CompileState::Waiting if function.is_def() && !is_generic => drop(function.compiled(self.ed)?),
            _ => {}
        }
        Ok(Some(self.engine.entry(&full)))
    }

    /// The function that a name before type arguments stands for.
    pub(super) fn generic_function(&mut self, name: &Name) -> Result<Typed> {
        self.has_type_arguments = true;
        let generic = self.variable(name);
        self.has_type_arguments = false;
        generic
    }

    /// A generic function with its type arguments filled in.
    pub(super) fn instantiate(&mut self, generic: Typed, written: &[TypeExpr]) -> Result<Typed> {
        let resolve = |ed: &mut Editor, at: &_, written: &[TypeExpr]| -> Result<Vec<Type>> {
            written.iter().map(|one| check::resolve_type(ed, at, one)).collect()
        };
        if self.checks() {
            let types = resolve(self.ed, &self.at, written)?;
            if let Some(function) = generic.code.constant() {
                return vim9::instantiate(self.ed, function, types).map(Typed::constant);
            }
        }
        let (at, written) = (self.at.clone(), written.to_vec());
        Ok(Typed::any(Code::new(move |ed, frame| {
            let (function, types) = (generic.code.eval(ed, frame)?, resolve(ed, &at, &written)?);
            vim9::instantiate(ed, &function, types)
        })))
    }
}

fn check_declared_parameters(declared: &Type, args: &[Value]) -> Result<()> {
    let Type::Func(signature) = declared else { return Ok(()) };
    args.iter().enumerate().try_for_each(|(index, argument)| match signature.parameter(index) {
        Some(wanted) if wanted.convert(argument).is_none() && !matches!(argument, Value::None) => {
            Err(wanted.argument_mismatch(&Type::of(argument), index + 1))
        }
        _ => Ok(()),
    })
}

/// What a function that can fail for reasons outside the script gives when `:silent!` hides its error.
fn failure_value(name: &str) -> Option<Value> {
    Some(match name {
        "readfile" | "readdir" | "readdirex" | "systemlist" | "taglist" | "matchlist" => {
            Value::list(Vec::<Value>::new())
        }
        "system" | "glob" | "globpath" | "expand" | "execute" | "win_execute" | "iconv" | "matchstr" => "".into(),
        "writefile" | "delete" | "rename" | "matchadd" | "matchaddpos" | "matchdelete" | "match" | "matchend" => {
            Value::Number(-1)
        }
        "mkdir" | "eval" | "search" | "searchpair" => Value::Number(0),
        _ => return None,
    })
}

pub fn arity_error(name: &[u8], too_few: bool) -> tenon_editor::Error {
    let (code, amount) = if too_few { (119, "Not enough") } else { (118, "Too many") };
    error!("E{code}: {amount} arguments for function: {}", tenon_editor::show(name))
}
