//! Blocks, conditions, loops and exceptions.

use std::rc::Rc;

use tenon_editor::value::Type;
use tenon_editor::{Editor, Error, ErrorKind, Result, Str, Value, bail, dict};
use tenon_text::chars;

use super::call::Callee;
use super::code::{Action, Command, Flow, OnError, Program, Test, action, eval_all};
use super::store::{Manner, Store};
use super::{Code, Compiler, Typed, check};
use crate::ast::{Binding, Block, Branch, Catch, Expr, Statement, StatementKind, Targets};
use crate::runtime::compare::string_matches;
use crate::runtime::frame::Frame;
use crate::runtime::script::Script;
use crate::vim9;
use crate::watch::Position;

/// A block, with the script whose variables it scopes when it is at the top level of Vim9 script.
struct Body {
    program: Program,
    scopes: Option<Rc<Script>>,
}

impl Body {
    #[inline]
    fn run(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Flow> {
        match &self.scopes {
            None => self.program.run(ed, frame),
            Some(script) => vim9::in_block(script, || self.program.run(ed, frame)),
        }
    }
}

struct Loop {
    store: Store,
    /// Those of its variables, in a `:def`.
    slots: std::ops::Range<usize>,
    /// That of its only variable, when that is a local.
    only_slot: Option<usize>,
    body: Body,
    line: u32,
}

impl Loop {
    /// Runs the body for each item that `next` gives.
    #[inline(always)]
    fn run(&self, ed: &mut Editor, frame: &Rc<Frame>, mut next: impl FnMut() -> Option<Value>) -> Result<Flow> {
        self.slots.clone().for_each(|slot| frame.put(slot, Value::Null));
        match &self.body.scopes {
            None => self.turns(ed, frame, next),
            Some(script) => vim9::in_block(script, || self.turns(ed, frame, &mut next as &mut dyn FnMut() -> _)),
        }
    }

    #[inline(always)]
    fn turns(&self, ed: &mut Editor, frame: &Rc<Frame>, mut next: impl FnMut() -> Option<Value>) -> Result<Flow> {
        while let Some(item) = next() {
            ed.check_interrupt()?;
            set_line(ed, self.line);
            match (&item, self.only_slot) {
                (&Value::Number(number), Some(slot)) if frame.replace_number(slot, number) => std::mem::forget(item),
                _ => (self.store)(ed, frame, item)?,
            }
            match self.body.run(ed, frame)? {
                Flow::Next | Flow::Continue => {}
                Flow::Break => break,
                other => return Ok(other),
            }
        }
        Ok(Flow::Next)
    }

    fn over(&self, ed: &mut Editor, frame: &Rc<Frame>, items: &Value) -> Result<Flow> {
        match items {
            Value::List(list) => {
                let mut items = list.walk();
                self.run(ed, frame, || items.next())
            }
            Value::Tuple(tuple) => {
                let mut items = tuple.to_vec().into_iter();
                self.run(ed, frame, || items.next())
            }
            Value::Blob(blob) => {
                let mut bytes = blob.borrow().clone().into_iter();
                self.run(ed, frame, || bytes.next().map(|byte| Value::Number(byte.into())))
            }
            Value::String(text) => {
                let mut clusters = chars::clusters(text);
                self.run(ed, frame, || clusters.next().map(|(_, cluster)| cluster.into()))
            }
            other if ed.context.vim9 && frame.function.is_some() => {
                bail!("E1177: For loop on {} not supported", Type::of(other))
            }
            _ => bail!("E1523: String, List, Tuple or Blob required"),
        }
    }
}

#[inline(always)]
fn set_line(ed: &mut Editor, line: u32) {
    if line != 0 {
        ed.context.line = line;
    }
}

/// Whether control never reaches the end of the block. Gives the command that sees to that.
pub fn leaves(block: &[Statement]) -> Option<&'static str> {
    let last = block.last()?;
    let both = |one: Option<_>, other: Option<_>| one.and(other);
    match &last.kind {
        StatementKind::Return(_) => Some("return"),
        StatementKind::Throw(_) => Some("throw"),
        StatementKind::Modified(_, inner) | StatementKind::Dialect(_, inner) => leaves(std::slice::from_ref(inner)),
        StatementKind::Scope(body) => leaves(body),
        StatementKind::If(branches, Some(otherwise)) => {
            branches.iter().map(|branch| leaves(&branch.body)).fold(leaves(otherwise), both)
        }
        StatementKind::Try(body, catches, finally) => {
            let may_miss = !catches.is_empty() && catches.iter().all(|catch| catch.pattern.is_some());
            let caught = catches.iter().map(|catch| leaves(&catch.body)).fold(leaves(body).filter(|_| !may_miss), both);
            finally.as_deref().and_then(leaves).or(caught)
        }
        _ => None,
    }
}

/// Whether the code after the block cannot be meant to run.
fn ends_flow(block: &[Statement]) -> Option<&'static str> {
    match &block.last()?.kind {
        StatementKind::Try(_, catches, _) if catches.iter().all(|catch| catch.pattern.is_some()) => None,
        StatementKind::Try(..) | StatementKind::If(..) => leaves(block).filter(|&command| command == "return"),
        _ => leaves(block),
    }
}

impl Compiler<'_> {
    pub(super) fn line(&mut self, line: usize) -> u32 {
        self.current_line = line as u32;
        let line = if self.counts_lines { line as u32 } else { 0 };
        if self.checks() {
            set_line(self.ed, line);
        }
        line
    }

    pub(super) fn block(&mut self, statements: &[Statement]) -> Result<Program> {
        let mut commands = Vec::with_capacity(statements.len());
        for (index, statement) in statements.iter().enumerate() {
            let line = self.line(statement.line);
            if let Some(command) =
                ends_flow(&statements[..index]).filter(|_| self.checks() && !self.engine.overrides.get().unreachable)
            {
                bail!("E1095: Unreachable code after :{command}");
            }
            let (row, is_numbered) = (statement.line as u32, self.counts_lines);
            let position = statement.column.map(|column| Position { row, column: column as u32, is_numbered });
            self.position = position;
            let action = match self.statement(&statement.kind) {
                Err(error) if !self.checks() => action(move |_, _| Err(error.clone()))?,
                compiled => compiled?,
            };
            commands.push(Command {
                line,
                name: statement.command.clone(),
                after_bar: statement.after_bar,
                position,
                action,
            });
        }
        Ok(Program { commands, on_error: self.on_error, loop_head: None })
    }

    fn loop_body(&mut self, head: Option<Position>, statements: &[Statement]) -> Result<Body> {
        let mut body = self.body(statements)?;
        body.program.loop_head = head;
        Ok(body)
    }

    fn body(&mut self, statements: &[Statement]) -> Result<Body> {
        let scopes = (self.strict() && !self.checks()).then(|| self.at.script.clone());
        Ok(Body { program: self.scoped(|compiler| compiler.block(statements))?, scopes })
    }

    pub(super) fn scope(&mut self, statements: &[Statement]) -> Result<Action> {
        let body = self.body(statements)?;
        action(move |ed, frame| body.run(ed, frame))
    }

    pub(super) fn conditional(&mut self, branches: &[Branch], otherwise: &Option<Block>) -> Result<Action> {
        let (mut compiled, mut otherwise) = (Vec::new(), otherwise.as_ref());
        for branch in branches {
            let line = self.line(branch.line);
            match self.test(&branch.condition)? {
                Test::Known(false) => {}
                Test::Known(true) => {
                    otherwise = Some(&branch.body);
                    break;
                }
                test => compiled.push((line, test, self.body(&branch.body)?)),
            }
        }
        let otherwise = otherwise.map(|block| self.body(block)).transpose()?;
        action(move |ed, frame| {
            for (line, test, body) in &compiled {
                set_line(ed, *line);
                let holds = test.holds(ed, frame)?;
                if frame.engine.aborted.get() {
                    return Ok(Flow::Next);
                }
                if holds {
                    return body.run(ed, frame);
                }
            }
            otherwise.as_ref().map_or(Ok(Flow::Next), |body| body.run(ed, frame))
        })
    }

    pub(super) fn while_loop(&mut self, branch: &Branch) -> Result<Action> {
        let line = self.line(branch.line);
        if self.checks() && matches!(branch.condition, Expr::String(_)) {
            return Err(Type::Bool.mismatch(&Type::String));
        }
        let (head, test) = (self.position, self.test(&branch.condition)?);
        let body = self.loop_body(head, if matches!(test, Test::Known(false)) { &[] } else { &branch.body })?;
        action(move |ed, frame| {
            while test.holds(ed, frame)? && !frame.engine.aborted.get() {
                ed.check_interrupt()?;
                match body.run(ed, frame)? {
                    Flow::Next | Flow::Continue => set_line(ed, line),
                    Flow::Break => break,
                    other => return Ok(other),
                }
            }
            Ok(Flow::Next)
        })
    }

    pub(super) fn for_loop(&mut self, targets: &Targets, branch: &Branch) -> Result<Action> {
        let line = self.line(branch.line);
        let (head, counted) = (self.position, self.range_arguments(&branch.condition)?);
        let Typed { code, of } = match counted {
            Some(_) => Typed { code: Code::Constant(Value::Null), of: Type::list(Type::Number) },
            None => self.value(&branch.condition)?,
        };
        let item_type = match of {
            _ if !self.checks() => Type::Any,
            Type::List(item) => item.settled(),
            Type::Tuple(shape) => {
                shape.items.iter().chain(&shape.rest).fold(Type::Unknown, |all, item| all.common(item)).settled()
            }
            Type::String => Type::String,
            Type::Blob => Type::Number,
            other if self.checks() && !other.is_dynamic() => {
                bail!("E1177: For loop on {} not supported", crate::runtime::compare::kind_name(&other))
            }
            _ => Type::Any,
        };
        let manner =
            Manner { binding: self.strict().then_some(Binding::Final), operator: None, exported: false, of_loop: true };
        let each = self.scoped(|compiler| {
            let first = compiler.slot_count();
            if compiler.checks() && matches!(targets, Targets::One(target) if target.text.starts_with(b"s:")) {
                bail!("E1254: Cannot use script variable in for loop");
            }
            let store = compiler.store(targets, manner, &item_type)?;
            let only_slot = match targets {
                Targets::One(_) if compiler.checks() => (compiler.slot_count() > first).then_some(first),
                Targets::One(target) => compiler.place(target)?.slot(),
                Targets::Unpack { .. } => None,
            };
            Ok(Loop {
                store,
                only_slot,
                slots: first..compiler.slot_count(),
                body: compiler.loop_body(head, &branch.body)?,
                line,
            })
        })?;
        action(move |ed, frame| {
            let Some((range, arguments)) = &counted else {
                let items = code.eval(ed, frame)?;
                return each.over(ed, frame, &items);
            };
            let arguments = eval_all(arguments, ed, frame)?;
            match count_through(&arguments) {
                Some(mut numbers) => each.run(ed, frame, || numbers.next().map(Value::Number)),
                None => {
                    let items = range.call(ed, frame, &arguments)?;
                    each.over(ed, frame, &items)
                }
            }
        })
    }

    /// A loop over `range()` counts, and builds no List.
    fn range_arguments(&mut self, items: &Expr) -> Result<Option<(Callee, Vec<Code>)>> {
        match items {
            Expr::Call(call) if matches!(&call.name, crate::ast::Name::Plain(name) if name == "range") => {
                self.call_parts(items).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn throw(&mut self, thrown: &Expr) -> Result<Action> {
        let (Typed { code, of }, strict) = (self.value(thrown)?, self.strict());
        if self.checks() {
            check::check_is_text(&of)?;
        }
        action(move |ed, frame| {
            let text = crate::runtime::operators::text(&code.eval(ed, frame)?, strict)?;
            if matches!(text.strip_prefix(b"Vim"), Some([] | [b':' | b'(', ..])) {
                bail!("E608: Cannot :throw exceptions with 'Vim' prefix");
            }
            if text.is_empty() && strict {
                bail!("E1129: Throw with empty string");
            }
            Err(Error::of_kind(ErrorKind::Thrown, text))
        })
    }

    pub(super) fn try_block(&mut self, body: &Block, catches: &[Catch], finally: &Option<Block>) -> Result<Action> {
        let on_error = self.on_error;
        let body = self.body(body)?;
        let mut handlers = Vec::new();
        for catch in catches {
            handlers.push((catch.pattern.clone(), self.body(&catch.body)?));
        }
        let finally = finally.as_ref().map(|block| self.body(block)).transpose()?;
        action(move |ed, frame| {
            let outcome = ed.catching(|ed| {
                let outcome = body.run(ed, frame).or_else(|error| handle(ed, frame, &handlers, error));
                match (&finally, &outcome) {
                    (Some(_), Err(error)) if matches!(error.kind, ErrorKind::Exit(_)) => outcome,
                    (Some(finally), _) => match finally.run(ed, frame)? {
                        Flow::Next => outcome,
                        other => Ok(other),
                    },
                    (None, _) => outcome,
                }
            });
            // An error that has become an exception ends all callers, `abort` or not.
            outcome.map_err(|mut error| {
                error.escaped |= on_error != OnError::Raise;
                error
            })
        })
    }
}

fn handle(ed: &mut Editor, frame: &Rc<Frame>, handlers: &[(Option<Str>, Body)], error: Error) -> Result<Flow> {
    if matches!(error.kind, ErrorKind::Exit(_) | ErrorKind::Failed) {
        return Err(error);
    }
    let exception = error.exception();
    for (pattern, body) in handlers {
        if pattern.as_ref().map_or(Ok(true), |pattern| string_matches(ed, &exception, pattern, false))? {
            let trace = error.trace.iter().rev().map(|(file, line)| dict! { "filepath" => file, "lnum" => *line });
            let caught = [
                ("exception", exception.into()),
                ("throwpoint", error.throwpoint.clone().unwrap_or_default().into()),
                ("stacktrace", Value::list(trace)),
            ];
            let outer = caught.map(|(name, value)| (name, ed.set_vvar(name, value)));
            let outcome = body.run(ed, frame);
            outer.into_iter().for_each(|(name, value)| drop(ed.set_vvar(name, value)));
            return outcome;
        }
    }
    Err(error)
}

/// What `range()` would give for these arguments; `None` when it has something to say about them.
pub(super) fn count_through(arguments: &[Value]) -> Option<impl Iterator<Item = i64>> {
    let (first, last, stride) = match *arguments {
        [Value::Number(count)] => (0, count.checked_sub(1)?, 1),
        [Value::Number(first), Value::Number(last)] => (first, last, 1),
        [Value::Number(first), Value::Number(last), Value::Number(stride)] => (first, last, stride),
        _ => return None,
    };
    let distance = last.checked_sub(first)?.checked_mul(stride.signum())?;
    let count = match distance {
        -1 => 0,
        0.. => distance.checked_div(stride.checked_abs()?)?.checked_add(1)?,
        _ => return None,
    };
    Some((0..count).map(move |step| first + step * stride))
}
