//! A second, quicker form for a function that only computes with numbers and calls others like it.
//!
//! Such a function has no effect, and nothing can look at it while it runs, so it needs no frame and no values. Where
//! anything unusual happens, such as a division by zero, this form gives up, and the usual one runs from the start.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use tenon_editor::value::{FuncType, Type, with_stack};
use tenon_editor::{Editor, Str, Value};

use super::Compiler;
use super::call::Callee;
use crate::ast::{Assignment, BinaryOp, Branch, Call, Expr, Header, Name, Relation, Statement, StatementKind};
use crate::ast::{Attributes, Target, Targets, TypeExpr, UnaryOp};
use crate::runtime::callee::Entry;
use crate::runtime::function::Template;
use crate::runtime::operators::simple_arithmetic;
use crate::runtime::variable::UNPREFIXED;

const MAX_LOCALS: usize = 16;
const CALLS_PER_STACK_CHECK: usize = 16;

struct Locals<'a> {
    numbers: [i64; MAX_LOCALS],
    /// How many calls deeper 'maxfuncdepth' allows.
    room: usize,
    interrupt: &'a AtomicBool,
}

impl Locals<'_> {
    #[inline(always)]
    fn at(&mut self, index: usize) -> &mut i64 {
        &mut self.numbers[index % MAX_LOCALS]
    }

    #[inline(always)]
    fn goes_on(&self) -> Option<()> {
        (!self.interrupt.load(Ordering::Relaxed)).then_some(())
    }
}

/// `None` gives up.
type Closure<T> = Box<dyn Fn(&mut Locals) -> Option<T>>;

/// A truth value is 0 or 1.
enum Term {
    Constant(i64),
    Local(usize),
    Computed(Closure<i64>),
}

impl Term {
    fn new(run: impl Fn(&mut Locals) -> Option<i64> + 'static) -> Term {
        Term::Computed(Box::new(run))
    }

    #[inline(always)]
    fn eval(&self, locals: &mut Locals) -> Option<i64> {
        match self {
            Term::Local(index) => Some(*locals.at(*index)),
            Term::Constant(number) => Some(*number),
            Term::Computed(run) => run(locals),
        }
    }

    fn combined(self, right: Term, combine: impl Fn(i64, i64) -> Option<i64> + 'static) -> Term {
        match (self, right) {
            (Term::Local(index), Term::Constant(right)) => Term::new(move |locals| combine(*locals.at(index), right)),
            (left, right) => Term::new(move |locals| combine(left.eval(locals)?, right.eval(locals)?)),
        }
    }

    fn arithmetic(self, operator: BinaryOp, right: Term) -> Option<Term> {
        // One closure for each operator lets the compiler drop the choice between them.
        macro_rules! each {
            ($($name:ident),*) => { match operator {
                $(BinaryOp::$name => Some(self.combined(right, |left, right| simple_arithmetic(BinaryOp::$name, left, right))),)*
                _ => None,
            } };
        }
        each!(Add, Subtract, Multiply, Divide, Modulo)
    }

    fn compared(self, relation: Relation, right: Term) -> Option<Term> {
        macro_rules! each {
            ($($name:ident),*) => { match relation {
                $(Relation::$name => Some(self.combined(right, |left, right| Some(Relation::$name.holds(left.cmp(&right)).into()))),)*
                _ => None,
            } };
        }
        each!(Equal, NotEqual, Greater, GreaterOrEqual, Less, LessOrEqual)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Next,
    Break,
    Continue,
    Return(i64),
}

struct Block(Vec<Closure<Flow>>);

impl Block {
    #[inline(always)]
    fn run(&self, locals: &mut Locals) -> Option<Flow> {
        for step in &self.0 {
            match step(locals)? {
                Flow::Next => {}
                other => return Some(other),
            }
        }
        Some(Flow::Next)
    }

    /// Runs it for as long as `next` says so.
    #[inline(always)]
    fn repeat(&self, locals: &mut Locals, mut next: impl FnMut(&mut Locals) -> Option<bool>) -> Option<Flow> {
        while next(locals)? {
            locals.goes_on()?;
            match self.run(locals)? {
                Flow::Next | Flow::Continue => {}
                Flow::Break => break,
                result => return Some(result),
            }
        }
        Some(Flow::Next)
    }
}

pub struct Numeric {
    parameters: usize,
    body: Term,
    /// Once it has, it is not tried again, so that no work is done many times over.
    has_given_up: Cell<bool>,
}

impl Numeric {
    /// `room` is how many calls may be made, this one too. `None` leaves the call to the usual form.
    pub fn call(&self, ed: &Editor, arguments: &[Option<Value>], room: usize) -> Option<i64> {
        let mut locals = Locals { numbers: [0; _], room: room.checked_sub(1)?, interrupt: &ed.interrupt };
        for (local, argument) in locals.numbers.iter_mut().zip(arguments.get(..self.parameters)?) {
            let Some(Value::Number(number)) = argument else { return None };
            *local = *number;
        }
        let result = (!self.has_given_up.get()).then(|| with_stack(|| self.body.eval(&mut locals)))?;
        self.has_given_up.set(result.is_none() && !ed.is_interrupted());
        result
    }
}

#[inline(always)]
fn call(entry: &Entry, arguments: &[Term], caller: &mut Locals) -> Option<i64> {
    caller.goes_on()?;
    let mut locals = Locals { numbers: [0; _], room: caller.room.checked_sub(1)?, interrupt: caller.interrupt };
    for (index, argument) in arguments.iter().enumerate() {
        *locals.at(index) = argument.eval(caller)?;
    }
    let function = entry.get()?;
    let callee = function.template.compiled.get()?.numeric.as_ref().filter(|own| own.parameters == arguments.len())?;
    match locals.room % CALLS_PER_STACK_CHECK {
        0 => with_stack(|| callee.body.eval(&mut locals)),
        _ => callee.body.eval(&mut locals),
    }
}

/// It is given code that the usual compiler has accepted. `None` is for anything that is not about numbers alone.
struct Translator<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    /// The locals that can be seen, by their indexes.
    names: Vec<Str>,
    /// In a `:function`, any number is a condition, and the first `:let` of a name declares it.
    is_legacy: bool,
}

impl Compiler<'_> {
    pub(super) fn numeric(
        &mut self,
        header: &Header,
        signature: &FuncType,
        statements: &[Statement],
    ) -> Option<Numeric> {
        let parameters = signature.parameters.as_ref().filter(|all| all.iter().all(|own| *own == Type::Number))?;
        let is_plain = header.rest.is_none() && signature.required == parameters.len() && self.at.class.is_none();
        if !is_plain || signature.result != Type::Number || parameters.len() > MAX_LOCALS || self.functions.len() > 1 {
            return None;
        }
        let names = header.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        Translator { compiler: self, names, is_legacy: false }.function(statements)
    }

    pub(super) fn legacy_numeric(&mut self, template: &Template, statements: &[Statement]) -> Option<Numeric> {
        let Header { parameters, rest, .. } = template.header.as_ref();
        let is_plain = rest.is_none()
            && parameters.iter().all(|parameter| parameter.default.is_none())
            && (template.attributes - Attributes::ABORT).is_empty();
        if !is_plain || parameters.len() > MAX_LOCALS || self.strict() {
            return None;
        }
        let names = parameters.iter().map(|parameter| Str::concat(&[b"a:", &parameter.name])).collect();
        Translator { compiler: self, names, is_legacy: true }.function(statements)
    }
}

fn plain_name(expression: &Expr) -> Option<&Str> {
    if let Expr::Variable(Name::Plain(name)) = expression.bare() { Some(name) } else { None }
}

impl Translator<'_, '_> {
    fn function(&mut self, statements: &[Statement]) -> Option<Numeric> {
        let parameters = self.names.len();
        let body = match statements {
            [Statement { kind: StatementKind::Return(Some(result)), .. }] => self.number(result)?,
            _ => {
                let block = self.block(statements)?;
                Term::new(move |locals| if let Flow::Return(result) = block.run(locals)? { Some(result) } else { None })
            }
        };
        Some(Numeric { parameters, body, has_given_up: Cell::new(false) })
    }

    fn local(&self, expression: &Expr) -> Option<usize> {
        self.names.iter().rposition(|own| Some(own) == plain_name(expression))
    }

    fn declare(&mut self, target: &Target) -> Option<usize> {
        let is_number =
            target.declared.as_ref().is_none_or(|of| matches!(of, TypeExpr::Named(name) if name == "number"));
        let is_new = |name: &&Str| {
            let is_vims = self.is_legacy && UNPREFIXED.iter().any(|own| *name == own);
            !is_vims && !name.iter().any(|byte| b":#".contains(byte)) && !self.names.contains(name)
        };
        self.names.push(plain_name(&target.place).filter(|name| is_number && is_new(name))?.clone());
        Some(self.names.len() - 1).filter(|&index| index < MAX_LOCALS)
    }

    fn number(&mut self, expression: &Expr) -> Option<Term> {
        with_stack(|| match expression.bare() {
            Expr::Number(number) => Some(Term::Constant(*number)),
            Expr::Variable(_) => self.local(expression).map(Term::Local),
            Expr::Parenthesized(inner) => self.number(inner),
            Expr::Unary(UnaryOp::Minus, operand) => {
                Some(Term::Constant(0).combined(self.number(operand)?, i64::checked_sub))
            }
            Expr::Binary(operator, left, right) => self.number(left)?.arithmetic(*operator, self.number(right)?),
            Expr::Ternary(parts) => {
                let (condition, then, otherwise) =
                    (self.truth(&parts[0])?, self.number(&parts[1])?, self.number(&parts[2])?);
                Some(Term::new(
                    move |locals| if condition.eval(locals)? != 0 { then.eval(locals) } else { otherwise.eval(locals) },
                ))
            }
            Expr::Call(call) => self.call(call),
            _ => None,
        })
    }

    fn truth(&mut self, expression: &Expr) -> Option<Term> {
        with_stack(|| match expression.bare() {
            Expr::Parenthesized(inner) => self.truth(inner),
            Expr::Variable(Name::Plain(name)) if name == "true" && !self.is_legacy => Some(Term::Constant(1)),
            Expr::Compare(how, left, right) => self.number(left)?.compared(how.relation, self.number(right)?),
            Expr::Unary(UnaryOp::Not, operand) => self.truth(operand)?.compared(Relation::Equal, Term::Constant(0)),
            both @ (Expr::And(left, right) | Expr::Or(left, right)) => {
                let (left, right, decisive) =
                    (self.truth(left)?, self.truth(right)?, i64::from(matches!(both, Expr::Or(..))));
                Some(Term::new(
                    move |locals| if left.eval(locals)? == decisive { Some(decisive) } else { right.eval(locals) },
                ))
            }
            other if self.is_legacy => self.number(other)?.compared(Relation::NotEqual, Term::Constant(0)),
            _ => None,
        })
    }

    fn numbers(&mut self, expressions: &[Expr]) -> Option<Vec<Term>> {
        expressions.iter().map(|expression| self.number(expression)).collect()
    }

    fn call(&mut self, written: &Call) -> Option<Term> {
        let mut arguments = self.numbers(&written.arguments).filter(|all| all.len() <= MAX_LOCALS)?;
        let entry: Rc<Entry> = match self.compiler.callee(&written.name, &written.type_arguments).ok()?.0 {
            Callee::Defined(entry) => entry,
            Callee::Legacy { entry, .. } if matches!(&written.name, Name::Plain(name) if !self.names.contains(name)) => {
                entry
            }
            Callee::Builtin(builtin) if builtin.arity.contains(&arguments.len()) => {
                let (right, left) = (arguments.pop()?, arguments.pop().unwrap_or(Term::Constant(0)));
                return match builtin.name {
                    "abs" => Some(left.combined(right, |_, number| number.checked_abs())),
                    "and" => Some(left.combined(right, |left, right| Some(left & right))),
                    "or" => Some(left.combined(right, |left, right| Some(left | right))),
                    "xor" => Some(left.combined(right, |left, right| Some(left ^ right))),
                    _ => None,
                };
            }
            _ => return None,
        };
        Some(Term::new(move |locals| call(&entry, &arguments, locals)))
    }

    fn block(&mut self, statements: &[Statement]) -> Option<Block> {
        let outer = self.names.len();
        let steps =
            statements.iter().map(|statement| with_stack(|| self.statement(&statement.kind))).collect::<Option<_>>();
        self.names.truncate(outer);
        steps.map(Block)
    }

    fn statement(&mut self, statement: &StatementKind) -> Option<Closure<Flow>> {
        Some(match statement {
            StatementKind::Break => Box::new(|_| Some(Flow::Break)),
            StatementKind::Continue => Box::new(|_| Some(Flow::Continue)),
            StatementKind::Return(Some(result)) => {
                let result = self.number(result)?;
                Box::new(move |locals| result.eval(locals).map(Flow::Return))
            }
            StatementKind::Assign(assignment) => self.assignment(assignment)?,
            StatementKind::If(branches, otherwise) => {
                let branch = |own: &Branch| Some((self.truth(&own.condition)?, self.block(&own.body)?));
                let branches = branches.iter().map(branch).collect::<Option<Vec<_>>>()?;
                let otherwise = self.block(otherwise.as_deref().unwrap_or_default())?;
                Box::new(move |locals| {
                    for (condition, body) in &branches {
                        if condition.eval(locals)? != 0 {
                            return body.run(locals);
                        }
                    }
                    otherwise.run(locals)
                })
            }
            StatementKind::While(branch) => {
                let (condition, body) = (self.truth(&branch.condition)?, self.block(&branch.body)?);
                Box::new(move |locals| body.repeat(locals, |locals| Some(condition.eval(locals)? != 0)))
            }
            StatementKind::For(Targets::One(target), branch) => self.counting(target, branch)?,
            _ => return None,
        })
    }

    fn assignment(&mut self, assignment: &Assignment) -> Option<Closure<Flow>> {
        let Assignment { binding, targets: Targets::One(target), operator, value, .. } = assignment else {
            return None;
        };
        if self.is_legacy && (binding.is_some() || value.is_none() || plain_name(&target.place)?.starts_with(b"a:")) {
            return None;
        }
        let value = value.as_ref().map_or(Some(Term::Constant(0)), |value| self.number(value))?;
        let known = self.local(&target.place).filter(|_| binding.is_none());
        let declares = binding.is_some() || self.is_legacy && operator.is_none();
        let index = known.or_else(|| declares.then(|| self.declare(target))?)?;
        let value = match operator {
            Some(operator) => Term::Local(index).arithmetic(*operator, value)?,
            None => value,
        };
        Some(Box::new(move |locals| {
            *locals.at(index) = value.eval(locals)?;
            Some(Flow::Next)
        }))
    }

    /// `for … in range(…)`
    fn counting(&mut self, target: &Target, branch: &Branch) -> Option<Closure<Flow>> {
        let Expr::Call(items) = &branch.condition else { return None };
        let (Name::Plain(name), arguments) = (&items.name, &items.arguments) else { return None };
        let (bounds, index) = (self.numbers(arguments).filter(|_| name == "range")?, self.declare(target)?);
        let body = self.block(&branch.body)?;
        self.names.pop();
        Some(Box::new(move |locals| {
            let bounds =
                bounds.iter().map(|bound| bound.eval(locals).map(Value::Number)).collect::<Option<Vec<_>>>()?;
            let mut numbers = super::control::count_through(&bounds)?;
            body.repeat(locals, |locals| Some(numbers.next().map(|number| *locals.at(index) = number).is_some()))
        }))
    }
}
