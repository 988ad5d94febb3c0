//! The bodies of functions: their parameters, statements and results.

use super::code::{Action, Flow, OnError, action};
use super::control::leaves;
use super::locals::{FunctionScope, Storage};
use super::{Code, Compiler, Typed, check};
use crate::ast::{Attributes, Binding, Body, Expr, Header, Statement};
use crate::parse::{Cursor, Lines, Parser, Syntax};
use crate::runtime::engine::Engine;
use crate::runtime::function::{Compiled, CompiledBody, Template};
use std::rc::Rc;
use tenon_editor::services::Missing;
use tenon_editor::value::{FuncType, Type};
use tenon_editor::{Editor, Result, Str, Value, bail};

impl Compiler<'_> {
    /// The plugins that provide the commands of a `:def` are loaded, since they decide how it is read.
    fn parse_body(&mut self, lines: &Lines) -> Result<Vec<Statement>> {
        let (statements, unknown) = self.parse_lines(lines);
        let mut loaded = false;
        for name in unknown {
            loaded |= self.ed.provide(Missing::Command(&name))?;
        }
        Ok(if loaded { self.parse_lines(lines).0 } else { statements })
    }

    fn parse_lines(&self, lines: &Lines) -> (Vec<Statement>, Vec<Str>) {
        let is_variable = |name: &[u8]| {
            self.local_names().any(|local| local.name == name)
                || self.declaration(name).is_some()
                || self.at.script.declares(name)
                || self.at.class.as_ref().is_some_and(|class| class.has_static(name))
        };
        let mut parser = Parser::new(self.ed, Cursor::new(lines.clone()), self.at.syntax).with_variables(&is_variable);
        (parser.statements(), parser.unknown_commands)
    }

    fn legacy_body(&mut self, template: &Template) -> Result<Compiled> {
        let (header, layout) = (&template.header, &template.layout);
        let prefix: &[u8] = if matches!(template.body, Body::Lines(_)) { b"a:" } else { b"" };
        for parameter in &header.parameters {
            layout.slot(&Str::concat(&[prefix, &parameter.name]));
        }
        let mut defaults = Vec::new();
        for parameter in &header.parameters {
            defaults
                .push(parameter.default.as_deref().map(|(default, _)| self.compile_expression(default)).transpose()?);
        }
        let mut uses_range = template.attributes.contains(Attributes::RANGE);
        let mut numeric = None;
        let body = match &template.body {
            Body::Expression(expression) => CompiledBody::Expression(self.compile_expression(expression)?),
            Body::Lines(lines) => {
                uses_range |= lines.mention(b"stline");
                let statements = self.parse_body(lines)?;
                let program = self.block(&statements)?;
                numeric = self.legacy_numeric(template, &statements);
                CompiledBody::Statements(program)
            }
        };
        let receiver = template.attributes.contains(Attributes::DICT).then(|| layout.slot(&"self".into()));
        let required = defaults.iter().take_while(|default| default.is_none()).count();
        let plain_count = (required == defaults.len() && receiver.is_none() && !uses_range).then_some(required);
        Ok(Compiled {
            defaults,
            parameter_types: Vec::new(),
            plain_count,
            required,
            slots: layout.len(),
            receiver,
            uses_range,
            body,
            numeric,
        })
    }

    /// Also gives the variables that it takes from the function around it.
    pub(super) fn def_body(&mut self, template: &Template) -> Result<(Compiled, Vec<Storage>)> {
        let signature = match template.signature.borrow().as_deref() {
            Some(signature) => signature.clone(),
            None => check::resolve_signature(self.ed, &self.at, &template.header, Type::Unknown)?,
        };
        let infers_result = signature.result == Type::Unknown;
        self.functions.push(FunctionScope {
            result: signature.result.clone(),
            infers_result,
            ..FunctionScope::default()
        });
        let outer = (self.at.syntax, self.on_error, self.layout.take(), self.counts_lines);
        (self.at.syntax, self.on_error, self.counts_lines) = (Syntax::DEF, OnError::Raise, true);
        let compiled = self.def_in_scope(template, signature);
        (self.at.syntax, self.on_error, self.layout, self.counts_lines) = outer;
        let FunctionScope { captures, ever, .. } = self.functions.pop().unwrap_or_default();
        template.locals.replace(ever);
        Ok((compiled?, captures))
    }

    fn def_in_scope(&mut self, template: &Template, mut signature: FuncType) -> Result<Compiled> {
        let is_method = self.at.has_this && self.functions.len() == 1;
        let (defaults, mut parameter_types) = self.parameters(&template.header, &signature)?;
        signature.parameters = Some(parameter_types.clone());
        if let Some((rest, item)) = template.header.rest.as_ref().zip(signature.rest.clone()) {
            parameter_types.push(Type::list(item.clone()));
            self.add_local(&rest.name, Type::list(item), Binding::Var, true);
        }
        let this = self.at.class.as_ref().filter(|_| is_method).map(|class| class.object_type());
        let receiver = this.map(|of| self.add_local(&"this".into(), of, Binding::Final, false));
        self.in_constructor |= is_method && template.is_constructor;
        let mut numeric = None;
        let body = match &template.body {
            Body::Expression(expression) => {
                self.line(template.first_line as usize + 1);
                let typed = self.expression(expression)?;
                CompiledBody::Expression(if signature.result == Type::Void && typed.of == Type::Void {
                    typed.code
                } else {
                    self.result(typed)?
                })
            }
            Body::Lines(lines) => {
                let statements = self.parse_body(lines)?;
                let program = self.def_statements(&statements, lines, template.is_constructor)?;
                numeric = self.numeric(&template.header, &signature, &statements);
                CompiledBody::Statements(program)
            }
        };
        let scope = self.functions.last().map(|scope| (scope.slots, scope.result.clone())).unwrap_or_default();
        signature.result = if scope.1 == Type::Unknown { Type::Void } else { scope.1 };
        let required = signature.required;
        template.signature.replace(Some(Rc::new(signature)));
        let plain_count = (required == parameter_types.len() && receiver.is_none()).then_some(required);
        Ok(Compiled {
            defaults,
            parameter_types,
            plain_count,
            required,
            slots: scope.0,
            receiver,
            uses_range: false,
            body,
            numeric,
        })
    }

    fn parameters(&mut self, header: &Header, signature: &FuncType) -> Result<(Vec<Option<Code>>, Vec<Type>)> {
        let (mut defaults, mut types) = (Vec::new(), Vec::new());
        for (index, parameter) in header.parameters.iter().enumerate() {
            let mut of = signature.parameter(index).cloned().unwrap_or_default();
            let default = match parameter.default.as_deref() {
                Some(_) if parameter.sets_member => Some(Code::Constant(Value::None)),
                Some((default, _)) => {
                    let default = self.value(default)?;
                    if parameter.declared.is_none() && default.of != Type::Special {
                        of = default.of.settled();
                    }
                    let is_null = default.of == Type::Special;
                    Some(if is_null { default.code } else { check::coerce(default, &of, Some(index + 1))? })
                }
                None => None,
            };
            let name = if parameter.sets_member { "_".into() } else { parameter.name.clone() };

            if name != "_" {
                self.check_unused(&name, true)?;
            }
            self.add_local(&name, of.clone(), Binding::Var, true);
            defaults.push(default);
            types.push(of);
        }
        Ok((defaults, types))
    }

    fn def_statements(
        &mut self,
        statements: &[Statement],
        lines: &Lines,
        is_constructor: bool,
    ) -> Result<super::Program> {
        if is_constructor && let Some(scope) = self.functions.last_mut() {
            scope.result = Type::Void;
        }
        let program = self.block(statements)?;
        if self.functions.last().is_some_and(|scope| scope.redirects) {
            bail!("E1185: Missing :redir END");
        }
        let needs_result =
            self.functions.last().is_some_and(|scope| !matches!(scope.result, Type::Void | Type::Unknown));
        if needs_result && leaves(statements).is_none() {
            self.line(lines.first_row() + lines.len());
            bail!("E1027: Missing return statement");
        }
        Ok(program)
    }

    /// The value that a `:def` returns, checked against its type or, in a lambda, deciding it.
    fn result(&mut self, value: Typed) -> Result<Code> {
        let Some(scope) = self.functions.last_mut() else { return Ok(value.code) };
        if scope.infers_result {
            scope.result = scope.result.common(&value.of);
            return Ok(value.code);
        }
        if scope.result == Type::Void {
            bail!("E1096: Returning a value in a function without a return type");
        }
        check::coerce(value, &scope.result, None)
    }

    pub(super) fn return_command(&mut self, value: &Option<Expr>) -> Result<Action> {
        let code = match value {
            Some(value) if self.checks() => {
                let typed = self.expression(value)?;
                if matches!(typed.of, Type::Alias(..)) {
                    self.check_value(&typed.of)?;
                }
                self.result(typed)?
            }
            Some(value) => self.expression(value)?.code,
            None if self.checks()
                && self.functions.last().is_some_and(|scope| !matches!(scope.result, Type::Void | Type::Unknown)) =>
            {
                bail!("E1003: Missing return value")
            }
            None => Code::Constant(Value::Number(0)),
        };
        if self.checks() {
            return action(move |ed, frame| code.eval_result(ed, frame).map(|()| Flow::Return));
        }
        action(move |ed, frame| {
            if frame.function.is_none() {
                bail!("E133: :return not inside a function");
            }
            match code.eval_result(ed, frame) {
                // The function returns even when its value fails.
                Err(error) if !frame.function.as_ref().is_some_and(|own| own.has(Attributes::ABORT)) => {
                    let error = frame.engine.locate(ed, error.in_command("return"));
                    ed.report(error).map(|()| Flow::Return)
                }
                outcome => outcome.map(|()| Flow::Return),
            }
        })
    }
}

/// Compiles the body of a function that no `:def` encloses.
pub fn function(ed: &mut Editor, engine: &Rc<Engine>, template: &Template) -> Result<Compiled> {
    let mut compiler = Compiler::new(ed, engine, template.surroundings.clone()).counting_lines(true);
    if template.attributes.contains(Attributes::DEF) {
        return Ok(compiler.def_body(template)?.0);
    }
    compiler.layout = Some(&template.layout);
    compiler.on_error = if template.attributes.contains(Attributes::ABORT) { OnError::Stop } else { OnError::GoOn };
    compiler.legacy_body(template)
}
