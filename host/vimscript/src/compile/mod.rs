//! The compiler. It turns the syntax tree into closures, with locals in slots and functions resolved.
//!
//! In a `:def` it also checks types, and an error stops it. Elsewhere an error becomes code that raises it.

mod assignment;
mod body;
mod call;
mod chain;
mod check;
mod code;
mod command;
mod control;
mod definition;
mod expression;
mod locals;
mod names;
mod numeric;
mod place;
mod signatures;
mod store;
mod target;

use std::rc::Rc;

use tenon_editor::value::Type;
use tenon_editor::{Editor, Error, Result, Str};

pub use body::function;
pub use call::arity_error;
pub use check::{check_comparison, check_is_value, default_value, resolve_signature, resolve_type};
pub use code::{Code, Flow, OnError, Program, eval_all};
pub use locals::Storage;
pub use names::is_reserved;
pub use numeric::Numeric;
pub use place::Place;
pub use signatures::Signature;
pub use store::cannot_declare;

use crate::ast::{Expr, Statement};
use crate::parse::Syntax;
use crate::runtime::engine::Engine;
use crate::runtime::frame::Layout;
use crate::runtime::script::{Declaration, Script};
use crate::vim9::Class;

/// What the text of a function can refer to, besides its own variables.
#[derive(Clone)]
pub struct Surroundings {
    pub script: Rc<Script>,
    pub syntax: Syntax,
    /// The variables of the script-level blocks that it is defined in.
    pub blocks: Vec<Rc<Declaration>>,
    pub class: Option<Rc<Class>>,
    /// Whether it is a method that has `this`.
    pub has_this: bool,
    pub type_arguments: Vec<(Str, Type)>,
    /// The builtin functions whose names the enclosing legacy lambdas use for parameters.
    pub shadowed_builtins: Vec<&'static str>,
}

impl Surroundings {
    pub fn new(script: Rc<Script>, syntax: Syntax) -> Surroundings {
        Surroundings {
            script,
            syntax,
            blocks: Vec::new(),
            class: None,
            has_this: false,
            type_arguments: Vec::new(),
            shadowed_builtins: Vec::new(),
        }
    }

    /// With the block variables that are visible at this moment.
    pub fn now(&self) -> Surroundings {
        Surroundings { blocks: self.script.block_declarations.borrow().clone(), ..self.clone() }
    }
}

/// Code, and what is known of its result.
pub struct Typed {
    pub code: Code,
    pub of: Type,
}

impl Typed {
    fn any(code: Code) -> Typed {
        Typed { code, of: Type::Any }
    }

    fn constant(value: impl Into<tenon_editor::Value>) -> Typed {
        let value = value.into();
        Typed { of: Type::of(&value), code: Code::Constant(value) }
    }
}

pub struct Compiler<'a> {
    ed: &'a mut Editor,
    engine: &'a Rc<Engine>,
    at: Surroundings,
    /// The slots of the legacy function that is being compiled.
    layout: Option<&'a Layout>,
    /// The `:def` that is being compiled, after those that enclose it.
    functions: Vec<locals::FunctionScope>,
    on_error: OnError,
    /// False for a command that runs as part of another one's line.
    counts_lines: bool,
    current_line: u32,
    /// That of the command that is being compiled.
    position: Option<crate::watch::Position>,
    /// Defined with `:function` inside a `:def`, and so unknown until it runs.
    nested_legacy_functions: Vec<Str>,
    in_constructor: bool,
    /// Whether a dot follows the variable that is being compiled.
    has_member: bool,
    /// Whether type arguments follow it.
    has_type_arguments: bool,
    depth: usize,
}

impl<'a> Compiler<'a> {
    /// For code that may run in any frame.
    pub fn new(ed: &'a mut Editor, engine: &'a Rc<Engine>, at: Surroundings) -> Compiler<'a> {
        let on_error = if at.syntax.vim9 { OnError::Raise } else { OnError::Stop };
        Compiler {
            ed,
            engine,
            at,
            layout: None,
            functions: Vec::new(),
            on_error,
            counts_lines: false,
            current_line: 0,
            position: None,
            nested_legacy_functions: Vec::new(),
            in_constructor: false,
            has_member: false,
            has_type_arguments: false,
            depth: 0,
        }
    }

    pub fn counting_lines(self, counts_lines: bool) -> Self {
        Compiler { counts_lines, ..self }
    }

    pub fn compile_block(&mut self, statements: &[Statement]) -> Result<Program> {
        self.block(statements)
    }

    pub fn compile_statement(&mut self, statement: &Statement) -> Result<Program> {
        self.block(std::slice::from_ref(statement))
    }

    pub fn compile_expression(&mut self, expression: &Expr) -> Result<Code> {
        Ok(self.expression(expression)?.code)
    }

    /// Whether Vim9's rules hold.
    fn strict(&self) -> bool {
        self.at.syntax.vim9
    }

    /// Whether types are checked now rather than when the code runs.
    fn checks(&self) -> bool {
        self.at.syntax.compiled
    }

    fn fail(&self, error: Error) -> Result<Typed> {
        if self.checks() { Err(error) } else { Ok(Typed::any(Code::new(move |_, _| Err(error.clone())))) }
    }
}
