//! Statements that are neither assignments, blocks nor definitions.

use std::rc::Rc;

use tenon_editor::ex;
use tenon_editor::messages::Chunk;
use tenon_editor::value::Type;
use tenon_editor::{Dict, Editor, Error, ErrorKind, Func, Result, Str, Value, bail, error};

use super::call::Callee;
use super::code::{Action, Flow, OnError, action, eval_all, simple};
use super::locals::Local;
use super::{Code, Compiler, Place, check};
use crate::ast::{Call, Expr, Name, Output, Redirection, Statement, StatementKind, Step, Target};
use crate::parse::{Parser, Rest, Syntax, is_word};
use crate::runtime::callee::script_function;
use crate::runtime::frame::Frame;
use crate::runtime::redirect::{self, Destination};
use crate::runtime::variable::Scope;
use crate::runtime::{listing, operators};
use crate::vim9;

impl Compiler<'_> {
    pub(super) fn statement(&mut self, kind: &StatementKind) -> Result<Action> {
        match kind {
            StatementKind::Invalid(error) => Err(error.clone()),
            StatementKind::Unclosed(block, error) => self.unclosed(block, error.clone()),
            StatementKind::Ex(command) => self.editor_command(command.clone()),
            StatementKind::Modified(modifiers, inner) => {
                self.check_tab_exists(modifiers)?;
                let (modifiers, program) = (modifiers.clone(), self.compile_statement(inner)?);
                let silences = self.checks() && modifiers.has(ex::Modifier::SILENT_ERRORS);
                action(move |ed, frame| {
                    let outer = frame.engine.silenced_by_def.replace(silences);
                    let flow = ed.with_modifiers(&modifiers, |ed| program.run(ed, frame));
                    frame.engine.silenced_by_def.set(outer);
                    flow
                })
            }
            StatementKind::Dialect(vim9, inner) => self.in_dialect(*vim9, inner),
            StatementKind::Assign(assignment) => self.assignment(assignment),
            StatementKind::ListVariables(targets) => self.list_variables(targets),
            &StatementKind::Unlet { ref targets, quiet } => {
                let places = self.places(targets, "unlet")?;
                simple(move |ed, frame| places.iter().try_for_each(|place| place.remove(ed, frame, quiet)))
            }
            &StatementKind::Lock { ref targets, depth, locked } => {
                let places = self.places(targets, "lock")?;
                simple(move |ed, frame| places.iter().try_for_each(|place| place.lock(ed, frame, depth, locked)))
            }
            StatementKind::Output(output, expressions, text) => self.output(*output, expressions, text.clone()),
            StatementKind::EchoHighlight(group) => {
                let group = if group.eq_ignore_ascii_case(b"none") { Str::new() } else { group.clone() };
                simple(move |ed, _| {
                    ed.messages.echo_group = group.clone();
                    Ok(())
                })
            }
            StatementKind::Vim9Call(expression @ Expr::Call(call)) if !self.checks() => {
                self.vim9_call(expression, call)
            }
            StatementKind::Evaluate(expression) | StatementKind::Vim9Call(expression) => {
                let code = self.expression(expression)?.code;
                simple(move |ed, frame| code.eval(ed, frame).map(drop))
            }
            StatementKind::CallOverRange(range, call) => self.call_over_range(range.clone(), call),
            StatementKind::Defer(call) => {
                if let (Expr::Call(call), true) = (call, self.checks())
                    && matches!(&call.name, Name::Plain(name) if name[0].is_ascii_uppercase() && call.type_arguments.is_empty())
                {
                    self.variable(&call.name)?;
                }
                let (callee, arguments) = self.call_parts(call)?;

                simple(move |ed, frame| {
                    let (func, args) = (callee.find(ed, frame)?, eval_all(&arguments, ed, frame)?);
                    script_function(&func)
                        .map_or(Ok(()), |function| function.check_count(func.args.len() + args.len()))?;
                    frame.engine.defer(func, args)
                })
            }
            StatementKind::Return(value) => self.return_command(value),
            StatementKind::Throw(value) => self.throw(value),
            StatementKind::If(branches, otherwise) => self.conditional(branches, otherwise),
            StatementKind::While(branch) => self.while_loop(branch),
            StatementKind::For(targets, branch) => self.for_loop(targets, branch),
            StatementKind::Try(body, catches, finally) => self.try_block(body, catches, finally),
            StatementKind::Scope(body) => self.scope(body),
            StatementKind::Break => action(|_, _| Ok(Flow::Break)),
            StatementKind::Continue => action(|_, _| Ok(Flow::Continue)),
            StatementKind::Finish => {
                action(|ed, frame| match frame.function.is_some() || ed.script_files.sourcing.is_empty() {
                    true => bail!("E168: :finish used outside of a sourced file"),
                    false => Ok(Flow::Finish),
                })
            }
            StatementKind::Function(definition) => self.define(definition),
            StatementKind::ListFunctions(pattern) => {
                let pattern = pattern.clone().unwrap_or_default();
                simple(move |ed, frame| listing::show_functions(ed, &frame.engine, &pattern))
            }
            StatementKind::ShowFunction(name) => self.show_function(name),
            StatementKind::DeleteFunction { name, quiet } => self.delete_function(name, *quiet),
            StatementKind::Redirect(redirection) => self.redirect(redirection),
            _ => self.script_declaration(kind),
        }
    }

    /// What describes a script or declares something in it. The runner of a file has acted on those that it allows.
    fn script_declaration(&mut self, kind: &StatementKind) -> Result<Action> {
        let at = self.at.clone();
        match kind {
            StatementKind::Import(import) => {
                let (path, alias, autoload) = (self.value(&import.path)?.code, import.alias.clone(), import.autoload);
                let text = import.text.clone();
                simple(move |ed, frame| {
                    if frame.function.is_some() || at.script.id == 0 {
                        bail!("E1094: Import can only be used in a script");
                    }
                    let path = match path.eval(ed, frame)? {
                        Value::String(path) if !path.is_empty() => path,
                        _ => bail!("E1071: Invalid string for :import: {text}"),
                    };
                    vim9::import(ed, &frame.engine, &at.script, &path, alias.as_ref(), autoload)
                })
            }
            StatementKind::Class(definition) => {
                let definition = definition.clone();
                simple(move |ed, frame| vim9::define_class(ed, frame, &at.now(), &definition))
            }
            &StatementKind::TypeAlias { ref name, ref target, exported } => {
                let (name, target) = (name.clone(), target.clone());
                simple(move |ed, frame| {
                    let target = check::resolve_type(ed, &at, &target)?;
                    vim9::define_alias(ed, &frame.engine, &at.script, &name, target, exported)
                })
            }
            StatementKind::CompileFunctions(name) => {
                let name = name.clone();
                simple(move |ed, frame| vim9::compile_functions(ed, &frame.engine, &at.script, &name))
            }
            StatementKind::Vim9Script { .. } => bail!("E1038: \"vim9script\" can only be used in a script"),
            &StatementKind::ScriptVersion(version) if self.counts_lines && self.layout.is_none() && !self.strict() => {
                simple(move |_, _| {
                    at.script.syntax.set(Syntax { version, ..Syntax::LEGACY });
                    Ok(())
                })
            }
            StatementKind::ScriptVersion(_) => bail!("E984: :scriptversion used outside of a sourced file"),
            StatementKind::ScriptEncoding(_) if self.counts_lines && self.layout.is_none() => simple(|_, _| Ok(())),
            _ => bail!("E167: :scriptencoding used outside of a sourced file"),
        }
    }

    fn unclosed(&mut self, block: &StatementKind, error: Error) -> Result<Action> {
        let block = self.statement(block)?;
        if self.checks() {
            return Err(error);
        }
        action(move |ed, frame| match block(ed, frame)? {
            Flow::Next => Err(error.clone()),
            other => Ok(other),
        })
    }

    /// A `:def` wants the tab page of a `:tab` modifier to be there when it is compiled.
    fn check_tab_exists(&self, modifiers: &ex::Modifiers) -> Result<()> {
        match modifiers.tab.as_ref().and_then(ex::RangeSpec::plain_number) {
            Some(number) if self.checks() && number as usize > self.ed.tabs.pages.len() => bail!("E16: Invalid range"),
            _ => Ok(()),
        }
    }

    fn in_dialect(&mut self, vim9: bool, inner: &Statement) -> Result<Action> {
        let result = self.functions.last().map(|scope| scope.result.clone()).filter(|of| !matches!(of, Type::Void));
        let outer = (self.at.syntax, self.layout.take(), std::mem::take(&mut self.functions), self.on_error);
        (self.at.syntax, self.on_error) = (if vim9 { Syntax::VIM9 } else { Syntax::LEGACY }, OnError::Raise);
        let program = self.compile_statement(inner);
        (self.at.syntax, self.layout, self.functions, self.on_error) = outer;
        let program = program?;
        action(move |ed, frame| {
            let outer = std::mem::replace(&mut ed.context.vim9, vim9);
            let flow = program.run(ed, frame);
            ed.context.vim9 = outer;
            if let (Ok(Flow::Return), Some(result)) = (&flow, &result) {
                let checked = result.check(&frame.take_result()?)?;
                Code::Constant(checked).eval_result(ed, frame)?;
            }
            flow
        })
    }

    fn editor_command(&mut self, command: Rc<ex::Statement>) -> Result<Action> {
        let exposed = self.locals_in_expressions(&command);
        if self.checks() {
            self.check_tab_exists(&command.head.modifiers)?;
            for text in command.expressions()? {
                let expression = Parser::of_text(self.ed, text, self.at.syntax).only_expression()?;
                self.value(&expression)?;
            }
        }
        action(move |ed, frame| {
            let engine = &frame.engine;
            engine.command_line.set(ed.context.line);
            let shown = ed.messages.errors_shown;
            let outcome = if exposed.is_empty() {
                command.run(ed)
            } else {
                let locals: Dict = exposed.iter().map(|local| (&local.name, local.storage.get(frame))).collect();
                let outer = engine.exposed_locals.replace(Some(locals));
                let outcome = command.run(ed);
                engine.exposed_locals.replace(outer);
                outcome
            };
            match outcome {
                Ok(ex::Flow::SkipLine) => Ok(Flow::SkipLine),
                // A beep is no error.
                Err(error) if error.kind != ErrorKind::Failed || ed.messages.errors_shown != shown => Err(error),
                _ => Ok(Flow::Next),
            }
        })
    }

    /// The variables of a `:def` that an expression inside an editor command may use, as in `:put =name`.
    fn locals_in_expressions(&mut self, command: &ex::Statement) -> Vec<Local> {
        if !self.checks() {
            return Vec::new();
        }
        let name = command.head.command.map(|row| row.name()).unwrap_or_default();
        let has = |marker: &[u8]| memchr::memmem::find(&command.text, marker).is_some();
        let has_expression =
            has(b"`=") || has(b"\\=") || name.ends_with(b"expr") || name.ends_with(b"put") && has(b"=");
        let words = command.text.split(|&byte| !is_word(byte)).filter(|_| has_expression);
        words.collect::<Vec<_>>().into_iter().filter_map(|word| self.local(word)).collect()
    }

    fn places(&mut self, targets: &[Target], verb: &str) -> Result<Vec<Place>> {
        let mut places = Vec::new();
        for target in targets {
            if let (Expr::Variable(Name::Plain(name)), true) = (&target.place, self.checks()) {
                let is_own = matches!(self.named(name).scope, Scope::Script(_));
                match self.local(name) {
                    _ if verb == "unlet" && is_own => bail!("E1081: Cannot unlet {name}"),
                    Some(local) if !local.is_argument && name != "this" => {
                        bail!("E1178: Cannot lock or unlock a local variable")
                    }
                    None if is_own
                        && self.declaration(name).is_none()
                        && self.at.script.is_vim9()
                        && self.at.class.is_none() =>
                    {
                        bail!("E1246: Cannot find variable to (un)lock: {name}")
                    }
                    _ => {}
                }
            }
            let unranged = |error: Error| match error.message.starts_with(b"E1165") {
                true => error!("E1166: Cannot use a range with a dictionary"),
                false => error,
            };
            places.push(self.place(target).map_err(unranged)?);
        }
        Ok(places)
    }

    fn list_variables(&mut self, targets: &[Target]) -> Result<Action> {
        let mut wanted = Vec::new();
        for target in targets {
            let name = match &target.place {
                Expr::Variable(Name::Curly(parts)) => self.codes(parts)?,
                _ => vec![Code::Constant((&target.text).into())],
            };
            wanted.push((name, self.expression(&target.place)?.code));
        }
        let everything = ["g:", "b:", "w:", "t:", "v:", "s:", "l:"].map(|scope| self.named(&scope.into()));
        simple(move |ed, frame| {
            for scope in everything.iter().filter(|_| wanted.is_empty()) {
                let prefix = if matches!(scope.scope, Scope::Global) { b"" } else { &scope.text[..] };
                scope.home(ed, frame).map_or(Ok(()), |variables| listing::show_scope(ed, prefix, &variables))?;
            }
            wanted.iter().try_for_each(|(name, code)| {
                let text = super::names::spell_out(name, ed, frame)?;
                match (code.eval(ed, frame)?, &text[..]) {
                    (Value::Dict(variables), b"g:") => listing::show_scope(ed, b"", &variables),
                    (Value::Dict(variables), [_, b':']) => listing::show_scope(ed, &text, &variables),
                    (value, _) => listing::show_variable(ed, &text, &value),
                }
            })
        })
    }

    fn output(&mut self, output: Output, expressions: &[Expr], text: Rest) -> Result<Action> {
        let no_value = move || error!("E1186: Expression does not result in a value: {text}");
        let mut codes = Vec::new();
        for expression in expressions {
            let typed = self.expression(expression)?;
            if self.checks() && typed.of == Type::Void {
                return Err(no_value());
            }
            codes.push(typed.code);
        }
        let (strict, compiled, script) = (self.strict(), self.checks(), self.at.script.clone());
        let text_of = move |value: Value| match value {
            Value::Bool(_) | Value::Null if strict => operators::text(&value, true),
            Value::Object(_) if Type::of(&value) == Type::Void => {
                if compiled {
                    check::check_is_value(&Type::Void).map(|()| Str::new())
                } else {
                    Err(no_value())
                }
            }
            Value::Object(_) if compiled && output == Output::Message && value.equals_null() => {
                operators::text(&value, true)
            }
            Value::Float(_) | Value::List(_) | Value::Dict(_) | Value::Object(_)
                if output == Output::Execute && (strict || matches!(value, Value::Object(_))) =>
            {
                bail!(
                    "E908: Using an invalid value as a String: {}",
                    crate::runtime::compare::kind_name(&Type::of(&value))
                )
            }
            _ if output == Output::Execute => value.to_str(),
            _ => value.displayed(strict),
        };
        if matches!(output, Output::Echo | Output::EchoN) {
            return simple(move |ed, frame| echo(ed, frame, &codes, output == Output::Echo, &text_of));
        }
        action(move |ed, frame| {
            let mut text = Str::new();
            for (index, code) in codes.iter().enumerate() {
                let value = code.eval(ed, frame)?;
                let piece = text_of(if output == Output::Execute { value } else { vim9::as_shown(ed, &value)? })?;
                if index == 0 { text = piece } else { text.push(&[b" ", &piece[..]].concat()) }
            }
            match output {
                _ if codes.is_empty() => {}
                Output::Execute => return frame.engine.run_text(ed, frame, &script, &text, false),
                Output::Error if strict => return Err(Error::new(text)),
                // It does not abort a legacy function.
                Output::Error => ed.report(frame.engine.locate(ed, Error::new(text).in_command("echoerr")))?,
                _ => {
                    ed.set_vvar("statusmsg", &text);
                    ed.messages.next_kind = Some("echomsg");
                    ed.message_in(text, &ed.messages.echo_group.clone().lossy());
                }
            }
            Ok(Flow::Next)
        })
    }

    /// The function and the arguments of a call that is made later, or more than once.
    pub(super) fn call_parts(&mut self, call: &Expr) -> Result<(Callee, Vec<Code>)> {
        let ((callee, signature), name, arguments) = match call {
            Expr::Call(call) => {
                let name = if let Name::Plain(name) = &call.name { name.clone() } else { Str::new() };
                (self.callee(&call.name, &call.type_arguments)?, name, &call.arguments)
            }
            Expr::Chain(base, steps) if let [path @ .., Step::Call(arguments)] = &steps[..] => {
                let function = self.chain(base, path)?;
                ((Callee::Value(function.code), function.of), Str::new(), arguments)
            }
            _ => bail!("E129: Function name required"),
        };
        let arguments = self.values(arguments)?;
        if let Callee::Builtin(builtin) = callee {
            if !builtin.arity.contains(&arguments.len()) {
                return Err(super::call::arity_error(&name, arguments.len() < *builtin.arity.start()));
            }
            if let Some(signature) = super::Signature::of(builtin).filter(|_| self.checks()) {
                signature.check(&arguments, super::signatures::Origin::Computed)?;
            }
        }
        Ok((callee, self.arguments(&name, &signature, arguments)?.0))
    }

    fn vim9_call(&mut self, expression: &Expr, call: &Call) -> Result<Action> {
        let own = self.expression(expression)?.code;
        let name = match &call.name {
            Name::Plain(name) if name[0].is_ascii_uppercase() => name.clone(),
            _ => return simple(move |ed, frame| own.eval(ed, frame).map(drop)),
        };
        let global = Call { name: Name::Plain(Str::concat(&[b"g:", &name])), ..call.clone() };
        let (global, script) = (self.call(&global, None)?.code, self.at.script.clone());
        let variable = self.named(&name);
        simple(move |ed, frame| {
            let is_global = frame.engine.defined(&name).is_some()
                && frame.engine.full_name(&script, &name, true)? == name
                && variable.peek(ed, frame).is_none();
            if is_global { &global } else { &own }.eval(ed, frame).map(drop)
        })
    }

    fn call_over_range(&mut self, range: ex::RangeSpec, call: &Expr) -> Result<Action> {
        let (callee, arguments) = self.call_parts(call)?;
        simple(move |ed, frame| {
            let range = range.resolve(ed, ex::Address::Lines)?;
            if range.first > range.last {
                bail!("E493: Backwards range given");
            }
            if range.first < 0 || range.last > ed.buf().line_count() as i64 {
                bail!("E16: Invalid range");
            }
            let func: Func = callee.find(ed, frame)?;
            let lines = (range.first.max(1) as usize, range.last.max(1) as usize);
            crate::runtime::callee::call_over_range(ed, &func, lines, |ed| eval_all(&arguments, ed, frame))
        })
    }

    fn redirect(&mut self, redirection: &Redirection) -> Result<Action> {
        if let Some(scope) = self.functions.last_mut() {
            let was_open = std::mem::replace(&mut scope.redirects, matches!(redirection, Redirection::Variable { .. }));
            if was_open && !matches!(redirection, Redirection::End) {
                bail!("E1092: Cannot nest :redir");
            }
        }
        match *redirection {
            Redirection::End => simple(|ed, frame| redirect::finish(ed, &frame.engine)),
            Redirection::Register { name, append } => {
                simple(move |ed, frame| redirect::start(ed, &frame.engine, Destination::Register(name), append))
            }
            Redirection::File { ref name, append, replace } => {
                let name = name.clone();
                simple(move |ed, frame| {
                    redirect::finish(ed, &frame.engine)?;
                    redirect::to_file(ed, &name, append, replace)
                })
            }
            Redirection::Variable { ref target, append } => {
                let place = Rc::new(self.place(target)?);
                if self.checks() && place.of.fit(&Type::String) == tenon_editor::value::Fit::Never {
                    return Err(place.of.mismatch(&Type::String));
                }
                simple(move |ed, frame| {
                    redirect::start(ed, &frame.engine, Destination::Variable(place.clone(), frame.clone()), append)
                })
            }
        }
    }
}

fn echo(
    ed: &mut Editor,
    frame: &Rc<Frame>,
    codes: &[Code],
    spaced: bool,
    text_of: impl Fn(Value) -> Result<Str>,
) -> Result<()> {
    for (index, code) in codes.iter().enumerate() {
        let value = code.eval(ed, frame)?;
        let text = text_of(vim9::as_shown(ed, &value)?)?;
        let group = ed.messages.echo_group.clone();
        match index {
            0 if spaced => {
                ed.messages.next_kind = Some("echo");
                ed.echo_chunks([Chunk { text, group }]);
            }
            _ if spaced => ed.put_message(Chunk { text: Str::concat(&[b" ", &text]), group }),
            _ => ed.put_message(Chunk { text, group }),
        }
    }
    Ok(())
}
