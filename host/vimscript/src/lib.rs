//! The Vim script engine. Legacy and Vim9 script share one parser, one compiler and one runtime.
//!
//! Text is parsed once and compiled to closures: a function on its first call, and a string given to `:execute` or
//! `eval()` the first time it is seen.

mod ast;
mod builtins;
mod commands;
mod compile;
mod parse;
mod runtime;
mod vim9;
mod watch;

use std::rc::Rc;

use tenon_editor::{Dict, Editor, Func, Result, Str, Value};

use crate::compile::Code;
use crate::parse::Lines;
use crate::runtime::engine::{Engine, Service};
pub use crate::runtime::environment::{getenv, setenv};
use crate::runtime::frame::Frame;
pub use crate::runtime::operators::{text as operand_text, truth};
pub use crate::runtime::subscript::{character_slice, clamped, position};
use crate::runtime::variable::Variable;
pub use crate::vim9::{as_shown, call_builtin_method};
pub use crate::watch::{look_between_commands, step_from_now};

pub fn install(ed: &mut Editor) {
    let engine = ed.state::<Rc<Engine>>().clone();
    ed.services.scripts = Some(Rc::new(Service(engine)));
    ed.script_files.languages.insert(0, ("vim", runtime::source::source_file));
    ed.commands.add(commands::COMMANDS);
    ed.commands.add(watch::COMMANDS);
    ed.functions.add(builtins::BUILTINS);
}

/// Runs lines as the script that `ed.context` names, as `:source` does with a range.
pub fn source_lines(ed: &mut Editor, name: &Str, lines: &[Str]) -> Result<()> {
    runtime::source::source_lines(ed, name, Lines::of(lines.iter().map(Str::as_bytes), true))
}

/// Calls `func` when the running Vim script function ends.
pub fn defer(ed: &Editor, func: Func, args: Vec<Value>) -> Result<()> {
    Engine::of(ed).defer(func, args)
}

/// An expression that is compiled once and evaluated often, with the variables of the running function.
pub struct Expression {
    code: Rc<Code>,
    frame: Rc<Frame>,
}

impl Expression {
    pub fn compile(ed: &mut Editor, text: &Str) -> Result<Expression> {
        let engine = Engine::of(ed);
        Ok(Expression { code: engine.compile_expression(ed, text)?, frame: engine.frame() })
    }

    pub fn eval(&self, ed: &mut Editor) -> Result<Value> {
        self.frame.engine.nest(|| self.code.eval(ed, &self.frame))
    }
}

/// The chain of calls as `expand('<stack>')` gives it, without the line in its last link, and that line.
pub fn call_stack(ed: &Editor) -> (String, u32) {
    Engine::of(ed).describe_stack(ed)
}

/// The names of the functions that scripts have defined, for completion.
pub fn function_names(ed: &Editor) -> Vec<Str> {
    Engine::of(ed).defined_functions().iter().map(|function| function.title()).collect()
}

/// How many arguments a function needs, how many more it has names for, and whether it takes any number.
pub fn arity(ed: &Editor, func: &Func) -> (usize, usize, bool) {
    if let Some(function) = runtime::callee::script_function(func) {
        let header = &function.template.header;
        let optional = header.parameters.iter().filter(|parameter| parameter.default.is_some()).count();
        return (header.parameters.len() - optional, optional, header.rest.is_some() || function.is_legacy_lambda());
    }
    let builtin = ed.functions.builtin(&func.name());
    builtin.map_or((0, 0, !func.name().is_empty()), |builtin| {
        (*builtin.arity.start(), builtin.arity.end() - builtin.arity.start(), false)
    })
}

/// Whether `func`, as a callback of `map()` and its kin, may look at `v:key` and `v:val` beside its arguments.
pub fn may_read_item_variables(func: &Func) -> bool {
    runtime::callee::script_function(func)
        .is_some_and(|function| !function.is_def() && !function.template.header.ignores_item_variables)
}

/// Fails if `func` is a `:def` that cannot be called with a key and an item.
pub fn check_callback(func: &Func) -> Result<()> {
    runtime::callee::script_function(func).map_or(Ok(()), |function| function.check_callback_count(func.args.len() + 2))
}

/// Fails if `dict` is `g:` or `l:` and a variable called `name` cannot hold `value`.
pub fn check_variable_name(ed: &Editor, dict: &Dict, name: &Str, value: &Value) -> Result<()> {
    let engine = Engine::of(ed);
    let Some(variable) = Variable::in_dict(ed, &engine.frame(), dict, name) else { return Ok(()) };
    variable.check_name()?;
    if matches!(value, Value::Func(_)) { variable.check_function_name(&engine) } else { Ok(()) }
}

/// To be called when `stored` is put in `container`, so that a cycle through them can be freed.
#[inline]
pub fn note_store(ed: &Editor, container: &Value, stored: &Value) {
    if !stored.is_scalar() {
        Engine::of(ed).cycles.note_store(container, stored);
    }
}

pub fn collect_cycles(ed: &Editor) {
    Engine::of(ed).cycles.collect();
}

/// `left > right`, as `max()` and `min()` have it.
pub fn is_greater(ed: &mut Editor, left: &Value, right: &Value) -> Result<bool> {
    let comparison = ast::Comparison { relation: ast::Relation::Greater, ignore_case: Some(false) };
    if ed.context.vim9
        && matches!((left, right), (Value::String(_), Value::Number(_)) | (Value::Number(_), Value::String(_)))
    {
        runtime::operators::strict_number(left).and(runtime::operators::strict_number(right))?;
    }
    runtime::compare::compare(ed, comparison, left, right, false)
}
