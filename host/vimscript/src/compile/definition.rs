//! Lambdas, and the commands that define functions.

use std::rc::Rc;

use tenon_editor::value::Type;
use tenon_editor::{Dict, Editor, Result, Str, Value, bail};

use super::code::{Action, simple};
use super::locals::Storage;
use super::names::spell_out;
use super::place::{Location, Selector};
use super::{Code, Compiler, Surroundings, Typed, check, function};
use crate::ast::{Attributes, Binding, Body, Expr, FunctionDefinition, Header, Lambda, Name, Target};
use crate::parse::Syntax;
use crate::runtime::callee::{script_function, without_script_prefix};
use crate::runtime::frame::Frame;
use crate::runtime::function::{Function, FunctionName, Template};
use crate::runtime::{listing, subscript};

/// The name of a function, as a definition or `:delfunction` gives it.
enum Title {
    Named(Vec<Code>),
    Member(Code, Selector),
}

impl Title {
    fn member(owner: &Code, selector: &Selector, ed: &mut Editor, frame: &Rc<Frame>) -> Result<(Dict, Str)> {
        let Value::Dict(dict) = owner.eval(ed, frame)? else { bail!("E718: Funcref required") };
        match selector {
            Selector::Member(key) => Ok((dict, key.clone())),
            Selector::Index(key) => Ok((dict, key.eval(ed, frame)?.to_str()?)),
            Selector::Slice(..) => bail!("E719: Cannot slice a Dictionary"),
        }
    }
}

impl Compiler<'_> {
    fn template(&self, header: &Rc<Header>, body: Body, attributes: Attributes) -> Template {
        let first_line = match &body {
            Body::Lines(lines) => lines.first_row() as u32,
            Body::Expression(_) => self.current_line.saturating_sub(1),
        };
        let syntax = if attributes.contains(Attributes::DEF) {
            Syntax::DEF
        } else if self.strict() {
            Syntax::LEGACY
        } else {
            self.at.syntax
        };
        Template::new(header.clone(), body, attributes, first_line, Surroundings { syntax, ..self.at.clone() })
    }

    pub(super) fn lambda(&mut self, lambda: &Rc<Lambda>) -> Result<Typed> {
        let attributes = if lambda.vim9 { Attributes::DEF | Attributes::ABORT } else { Attributes::ABORT };
        let mut template = self.template(&lambda.header, lambda.body.clone(), attributes);
        if !lambda.vim9 {
            let builtins =
                lambda.header.parameters.iter().filter_map(|parameter| self.ed.functions.builtin(&parameter.name));
            template.surroundings.shadowed_builtins.extend(builtins.map(|builtin| builtin.name));
            return self.legacy_lambda(Rc::new(template));
        }
        if self.checks() {
            return self.closure(template, None);
        }
        // At script level it sees the variables of the blocks that are running when it is made.
        Ok(Typed::any(Code::new(move |ed, frame| {
            let template = Rc::new(template.within(template.surroundings.now()));
            check::resolve_signature(ed, &template.surroundings, &template.header, Type::Unknown)?;
            let function = Function::new(ed, &frame.engine, template, frame.engine.next_lambda()).finish();
            function.compiled(ed)?;
            Ok(function.value())
        })))
    }

    fn legacy_lambda(&mut self, template: Rc<Template>) -> Result<Typed> {
        let compiled = function(self.ed, self.engine, &template)?;
        template.compiled.get_or_init(|| compiled);
        let mentioned = template.layout.mentioned(template.header.parameters.len());
        if let Some(layout) = self.layout {
            mentioned.iter().for_each(|name| layout.mention(name));
        }
        Ok(Typed::any(Code::new(move |ed, frame| {
            let mut function = Function::new(ed, &frame.engine, template.clone(), frame.engine.next_lambda());
            // Holding on to the frame only when it is needed keeps most lambdas out of cycles.
            if mentioned.iter().any(|name| frame.find_variable(name).is_some()) {
                function.capture(frame);
            }
            Ok(function.finish().value())
        })))
    }

    /// A lambda or nested `:def` inside a `:def`.
    fn closure(&mut self, template: Template, name: Option<Str>) -> Result<Typed> {
        let (line, engine, template) = (self.ed.context.line, self.engine, Rc::new(template));
        let current_line = self.current_line;
        // It is in the chain of calls while it is compiled, so that an error names it.
        let frame =
            Function::new(self.ed, engine, template.clone(), FunctionName::Lambda(0)).finish().empty_frame(line);
        engine.stack.borrow_mut().push(frame);
        let outcome = self.def_body(&template).map_err(|error| engine.locate(self.ed, error));
        engine.stack.borrow_mut().pop();
        (self.ed.context.line, self.current_line) = (line, current_line);
        let (compiled, captures) = outcome?;
        template.compiled.get_or_init(|| compiled);
        let of = Type::Func(template.signature.borrow().clone().unwrap_or_default());
        let code = Code::new(move |ed, frame| {
            let name = name.clone().map_or_else(|| frame.engine.next_lambda(), FunctionName::Named);
            let mut function = Function::new(ed, &frame.engine, template.clone(), name);
            function.captures = captures.iter().map(|source| source.share(frame)).collect();
            Ok(function.finish().value())
        });
        Ok(Typed { code, of })
    }

    fn nested_def(&mut self, definition: &FunctionDefinition) -> Result<Action> {
        let Expr::Variable(Name::Plain(name)) = &definition.name else {
            bail!("E1182: Cannot define a dict function in Vim9 script")
        };
        if definition.replace {
            bail!("E1117: Cannot use ! with nested :def");
        }
        let global = name.strip_prefix(b"g:").map(Str::from);
        if global.is_none() && name.contains(&b':') {
            bail!("E1075: Namespace not supported: {name}");
        }
        if !global.as_ref().unwrap_or(name).first().is_some_and(u8::is_ascii_uppercase) {
            bail!("E1267: Function name must start with a capital: {name}");
        }
        let mut template =
            self.template(&definition.header, Body::Lines(definition.body.clone()), definition.attributes);
        template.surroundings.has_this = false;
        let signature = Rc::new(check::resolve_signature(self.ed, &self.at, &definition.header, Type::Void)?);
        template.signature.replace(Some(signature.clone()));
        if let Some(global) = global {
            let code = self.closure(template, Some(global.clone()))?.code;
            return simple(move |ed, frame| {
                let function =
                    if let Value::Func(func) = code.eval(ed, frame)? { script_function(&func) } else { None };
                function.map_or(Ok(()), |function| frame.engine.define(ed, &global, function, false))
            });
        }
        if self.local(name).is_some() || self.check_unused(name, false).is_err() {
            bail!("E1073: Name already defined: {name}");
        }
        let slot = self.add_local(name, Type::Func(signature), Binding::Const, false);
        let outer = self.at.type_arguments.len();
        self.at.type_arguments.extend(definition.header.type_parameters.iter().map(|name| (name.clone(), Type::Any)));
        let closure = self.closure(template, None);
        self.at.type_arguments.truncate(outer);
        let code = closure?.code;
        simple(move |ed, frame| {
            // It is set before the closure is made, which may take it to call itself.
            frame.put(slot, Value::Null);
            Storage::Slot(slot).set(frame, code.eval(ed, frame)?);
            Ok(())
        })
    }

    fn title(&mut self, name: &Expr) -> Result<Title> {
        Ok(match name {
            Expr::Variable(Name::Plain(name)) => Title::Named(vec![Code::Constant(name.into())]),
            Expr::Variable(Name::Curly(parts)) => Title::Named(self.codes(parts)?),
            _ => match self.place(&Target { place: name.clone(), declared: None, text: Str::new() })?.location {
                Location::Item(owner, selector, _) => Title::Member(owner, selector),
                _ => bail!("E129: Function name required"),
            },
        })
    }

    pub(super) fn define(&mut self, definition: &Rc<FunctionDefinition>) -> Result<Action> {
        let is_def = definition.attributes.contains(Attributes::DEF);
        if self.checks() && is_def {
            return self.nested_def(definition);
        }
        if self.checks() && definition.replace {
            bail!("E1117: Cannot use ! with nested :function");
        }
        if let (Expr::Variable(Name::Plain(name)), true) = (&definition.name, self.checks()) {
            self.nested_legacy_functions.push(name.clone());
        }
        let title = self.title(&definition.name)?;
        let is_member = matches!(title, Title::Member(..));
        if is_member && self.strict() {
            bail!("E1182: Cannot define a dict function in Vim9 script");
        }
        let attributes =
            definition.attributes | if is_member && !is_def { Attributes::DICT } else { Attributes::empty() };
        let shared = Rc::new(self.template(&definition.header, Body::Lines(definition.body.clone()), attributes));
        let (definition, strict) = (definition.clone(), self.strict());
        simple(move |ed, frame| {
            let template = if is_def { Rc::new(shared.within(shared.surroundings.now())) } else { shared.clone() };
            if is_def {
                crate::vim9::check_parameters(&frame.engine, &template)?;
                let signature = check::resolve_signature(ed, &template.surroundings, &template.header, Type::Void)?;
                template.signature.replace(Some(Rc::new(signature)));
            }
            let build = |ed: &Editor, name| {
                let mut function = Function::new(ed, &frame.engine, template.clone(), name);
                function.exported = definition.exported;
                if attributes.contains(Attributes::CLOSURE) {
                    if frame.layout().is_none() {
                        bail!("E932: Closure function should not be at top level: {}", function.title());
                    }
                    function.capture(frame);
                }
                Ok(function.finish())
            };
            match &title {
                Title::Named(parts) => {
                    let written = spell_out(parts, ed, frame)?;
                    let name = name_to_define(ed, frame, &template.surroundings, &definition, &written, strict)?;
                    let function = build(ed, FunctionName::Named(name.clone()))?;
                    frame.engine.define(ed, &name, function.clone(), definition.replace)?;
                    if is_def && frame.engine.overrides.get().defcompile {
                        function.compiled(ed).map(drop)
                    } else {
                        Ok(())
                    }
                }
                Title::Member(owner, selector) => {
                    let (dict, key) = Title::member(owner, selector, ed, frame)?;
                    match dict.get(&key) {
                        _ if dict.is(&ed.variables.global) => bail!("E862: Cannot use g: here"),
                        Some(Value::Func(_)) if !definition.replace => bail!("E717: Dictionary entry already exists"),
                        Some(Value::Func(_)) | None => {
                            dict.assign(&key, build(ed, frame.engine.next_numbered())?.value(), &key)
                        }
                        Some(_) => bail!("E718: Funcref required"),
                    }
                }
            }
        })
    }

    pub(super) fn delete_function(&mut self, name: &Expr, quiet: bool) -> Result<Action> {
        let title = self.title(name)?;
        simple(move |ed, frame| match &title {
            Title::Named(parts) => {
                let name = spell_out(parts, ed, frame)?;
                frame.engine.delete(ed, &name, quiet)
            }
            Title::Member(owner, selector) => {
                let (dict, key) = Title::member(owner, selector, ed, frame)?;
                match dict.get(&key) {
                    Some(Value::Func(_)) => dict.delete(&key, &key).map(drop),
                    Some(_) => bail!("E718: Funcref required"),
                    None if quiet => Ok(()),
                    None => Err(subscript::missing_key(&key)),
                }
            }
        })
    }

    pub(super) fn show_function(&mut self, name: &Expr) -> Result<Action> {
        let local = if let Expr::Variable(Name::Plain(name)) = name { self.local(name) } else { None };
        let title = self.title(name)?;
        simple(move |ed, frame| {
            let (value, text) = match (&local, &title) {
                (Some(local), _) => (local.storage.get(frame), local.name.clone()),
                (None, Title::Named(parts)) => {
                    let name = spell_out(parts, ed, frame)?;
                    (frame.engine.resolve(ed, &name).map_or(Value::Null, Value::Func), name)
                }
                (None, Title::Member(owner, Selector::Member(key)))
                    if let Value::Object(_) = owner.eval(ed, frame)? =>
                {
                    let owner = owner.eval(ed, frame)?;
                    (crate::vim9::member(ed, &owner, key, None)?, key.clone())
                }
                (None, Title::Member(owner, selector)) => {
                    let (dict, key) = Title::member(owner, selector, ed, frame)?;
                    (subscript::entry(&dict, &key)?, key)
                }
            };
            let function = if let Value::Func(func) = &value { script_function(func) } else { None };
            let Some(function) = function else { bail!("E123: Undefined function: {text}") };
            listing::show_function(ed, &function);
            Ok(())
        })
    }
}

/// The name in the table of a function that is defined as `written`.
fn name_to_define(
    ed: &Editor,
    frame: &Frame,
    at: &Surroundings,
    definition: &FunctionDefinition,
    written: &Str,
    strict: bool,
) -> Result<Str> {
    let (engine, script) = (&frame.engine, &at.script);
    let in_vim9 = strict && script.is_vim9();
    let own = without_script_prefix(written);
    let bare = own.or(written.strip_prefix(b"g:")).unwrap_or(written);
    let is_capital = bare.first().is_some_and(u8::is_ascii_uppercase);
    let is_lower_case = !is_capital && !bare.starts_with(b"_");
    match own {
        _ if bare.is_empty() => bail!("E129: Function name required"),
        _ if bare.contains(&b':') => bail!("E884: Function name cannot contain a colon: {written}"),
        Some(_) if in_vim9 && written.starts_with(b"s:") => bail!("E1268: Cannot use s: in Vim9 script: {written}"),
        _ if in_vim9 && bare.contains(&b'#') => {
            bail!("E1263: Cannot use name with # in Vim9 script, use export instead")
        }
        _ if in_vim9 && !is_capital => bail!("E1267: Function name must start with a capital: {written}"),
        None if is_lower_case && !bare.contains(&b'#') && !bare.starts_with(b"<") => {
            bail!("E128: Function name must start with a capital or \"s:\": {written}")
        }
        _ if !bare.iter().all(|&byte| crate::parse::is_word(byte) || b"#<>".contains(&byte)) => {
            return Err(tenon_editor::Error::invalid_argument(written));
        }
        _ => {}
    }
    if let Some(end) = bare.iter().rposition(|&byte| byte == b'#').filter(|_| own.is_none()) {
        let stem: Vec<u8> = bare[..end].iter().map(|&byte| if byte == b'#' { b'/' } else { byte }).collect();
        let file = ed.script_files.path(script.id).map(Str::from).unwrap_or_default();
        // Any script may replace one that exists, as tests do to mock it.
        if !file.ends_with(&[b"/", &stem[..], b".vim"].concat()) && engine.defined(bare).is_none() {
            bail!("E746: Function name does not match script file name: {written}");
        }
    }
    if !in_vim9 || written.starts_with(b"g:") {
        if definition.exported {
            bail!("E1044: Export with invalid argument");
        }
        let variables = if own.is_some() { script.variables() } else { ed.variables.global.clone() };
        // Inside a function a bare name is no global variable's.
        let is_in_sight = frame.function.is_none() || bare.len() < written.len();
        if is_in_sight && matches!(variables.get(bare), Some(Value::Func(_))) {
            bail!("E707: Function name conflicts with variable: {written}");
        }
        return engine
            .full_name(script, if own.is_some() { written } else { bare }, false)
            .map(|name| if own.is_some() { name } else { bare.into() });
    }
    if definition.replace {
        bail!("E477: No ! allowed");
    }
    if script.declaration(bare).is_some() {
        bail!("E1041: Redefining script item: \"{written}\"");
    }
    if script.import(bare).is_some() {
        bail!("E1213: Redefining imported item \"{written}\"");
    }
    Ok(script.autoload_name(bare).filter(|_| definition.exported).unwrap_or_else(|| script.function_name(bare)))
}
