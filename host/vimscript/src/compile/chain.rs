//! Subscripts, members and calls that follow a value.
//!
//! In legacy script `a.b` is a member if `a` is a Dictionary and a concatenation otherwise. Such a chain gives a row
//! of parts, which are joined once the operators that bind tighter than a concatenation have had the outer ones.

use std::cell::Cell;
use std::rc::Rc;

use tenon_editor::value::Type;
use tenon_editor::{Dict, Editor, Result, Str, Value, bail};

use super::call::{Callee, call_with_base};
use super::code::{eval_all, with_arguments};
use super::signatures::Origin;
use super::{Code, Compiler, Typed, check};
use crate::ast::{BinaryOp, Call, Expr, Name, Step, TypeExpr};
use crate::runtime::callee::call_value;
use crate::runtime::frame::Frame;
use crate::runtime::{operators, subscript};
use crate::vim9::{self, Class};

/// A step of a chain in which a dot may concatenate.
enum Link {
    Index(Code),
    Slice(Option<Code>, Option<Code>),
    /// The key, and the variable or number that it is when the dot concatenates.
    Member(Key, Code),
    MemberCall(Key, Callee, Vec<Code>),
    IndexCall(Code, Vec<Code>),
    Call(Vec<Code>),
    /// Where among the arguments the value goes.
    Method(Callee, usize, Vec<Code>),
}

/// The name of a member, and where it was in the last Dictionary. Those that are built alike have it in one place.
struct Key {
    name: Str,
    hint: Cell<usize>,
}

impl Key {
    fn new(name: &Str) -> Key {
        Key { name: name.clone(), hint: Cell::default() }
    }

    #[inline]
    fn get(&self, dict: &Dict) -> Result<Value> {
        dict.get_hinted(&self.name, &self.hint).ok_or_else(|| subscript::missing_key(&self.name))
    }
}

pub struct Parts {
    base: Code,
    links: Vec<Link>,
}

fn optional(code: &Option<Code>, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Option<Value>> {
    code.as_ref().map(|code| code.eval(ed, frame)).transpose()
}

fn call_member(
    ed: &mut Editor,
    frame: &Rc<Frame>,
    owner: &Value,
    key: &Key,
    arguments: &[Code],
    from: Option<&Rc<Class>>,
) -> Result<Value> {
    match owner {
        Value::Dict(dict) => {
            let callee = key.get(dict)?;
            with_arguments(arguments, ed, frame, |ed, args| call_value(ed, &callee, args, Some(dict)))
        }
        _ => with_arguments(arguments, ed, frame, |ed, args| vim9::call_method(ed, owner, &key.name, args, from)),
    }
}

fn call_item(
    ed: &mut Editor,
    frame: &Rc<Frame>,
    owner: &Value,
    index: &Code,
    arguments: &[Code],
    strict: bool,
) -> Result<Value> {
    let callee = subscript::index(owner, &index.eval(ed, frame)?, strict)?;
    let this = if let Value::Dict(dict) = owner { Some(dict) } else { None };
    with_arguments(arguments, ed, frame, |ed, args| call_value(ed, &callee, args, this))
}

impl Parts {
    /// The last part. Those before it, of which there are usually none, are added to `earlier`.
    #[inline]
    fn eval(&self, ed: &mut Editor, frame: &Rc<Frame>, earlier: &mut Vec<Value>) -> Result<Value> {
        let mut value = self.base.eval(ed, frame)?;
        for link in &self.links {
            value = match (link, &value) {
                (Link::Member(key, _), Value::Dict(dict)) => subscript::bound(key.get(dict)?, dict),
                (Link::Member(key, _), Value::Object(object)) if vim9::has_members(object) => {
                    vim9::member(ed, &value, &key.name, None)?
                }
                (Link::MemberCall(key, _, arguments), Value::Dict(_)) => {
                    call_member(ed, frame, &value, key, arguments, None)?
                }
                (Link::MemberCall(key, _, arguments), Value::Object(object)) if vim9::has_members(object) => {
                    call_member(ed, frame, &value, key, arguments, None)?
                }
                (Link::Member(_, operand), _) => {
                    earlier.push(value);
                    operand.eval(ed, frame)?
                }
                (Link::MemberCall(_, callee, arguments), _) => {
                    earlier.push(value);
                    with_arguments(arguments, ed, frame, |ed, args| callee.call(ed, frame, args))?
                }
                (Link::Index(index), _) => subscript::index(&value, &index.eval(ed, frame)?, false)?,
                (Link::Slice(first, last), _) => subscript::slice(
                    &value,
                    optional(first, ed, frame)?.as_ref(),
                    optional(last, ed, frame)?.as_ref(),
                    false,
                )?,
                (Link::IndexCall(index, arguments), _) => call_item(ed, frame, &value, index, arguments, false)?,
                (Link::Call(arguments), _) => {
                    with_arguments(arguments, ed, frame, |ed, args| call_value(ed, &value, args, None))?
                }
                (Link::Method(callee, position, arguments), _) => {
                    let mut args = eval_all(arguments, ed, frame)?;
                    args.insert(args.len().min(*position), value);
                    callee.call_as_method(ed, frame, &args)?
                }
            };
        }
        Ok(value)
    }

    pub fn map_first(self, change: impl Fn(&Value) -> Result<Value> + 'static) -> Typed {
        Typed::any(Code::new(move |ed, frame| {
            let mut parts = Vec::new();
            let last = self.eval(ed, frame, &mut parts)?;
            let Some(first) = parts.first_mut() else { return change(&last) };
            *first = change(first)?;
            join(&parts, last)
        }))
    }
}

#[inline]
fn join(earlier: &[Value], last: Value) -> Result<Value> {
    earlier.iter().rev().try_fold(last, |after, part| operators::binary(BinaryOp::Concatenate, part, &after, false))
}

impl Compiler<'_> {
    fn may_concatenate(&self, steps: &[Step]) -> bool {
        self.at.syntax.version < 2 && steps.iter().any(|step| matches!(step, Step::Member(_)))
    }

    /// `None` unless the expression is a chain in which a dot may concatenate.
    pub(super) fn dotted_parts(&mut self, expression: &Expr) -> Result<Option<Parts>> {
        match expression {
            Expr::Chain(base, steps) if self.may_concatenate(steps) => self.parts(base, steps).map(Some),
            _ => Ok(None),
        }
    }

    pub(super) fn dotted_arithmetic(&mut self, operator: BinaryOp, left: &Expr, right: &Expr) -> Result<Option<Typed>> {
        let is_dotted = |operand: &Expr| matches!(operand, Expr::Chain(_, steps) if self.may_concatenate(steps));
        if !(is_dotted(left) || is_dotted(right)) || matches!(operator, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) {
            return Ok(None);
        }
        let mut parts = |operand| match self.dotted_parts(operand)? {
            Some(parts) => Ok(parts),
            None => self.expression(operand).map(|typed| Parts { base: typed.code, links: Vec::new() }),
        };
        let (left, right) = (parts(left)?, parts(right)?);
        let binds_tighter = !matches!(operator, BinaryOp::Add | BinaryOp::Subtract);
        Ok(Some(Typed::any(Code::new(move |ed, frame| {
            let (mut before, mut after) = (Vec::new(), Vec::new());
            let mut operand = left.eval(ed, frame, &mut before)?;
            if !binds_tighter {
                operand = join(&std::mem::take(&mut before), operand)?;
            }
            let last = right.eval(ed, frame, &mut after)?;
            let result = operators::binary(operator, &operand, after.first().unwrap_or(&last), false)?;
            if after.is_empty() {
                return join(&before, result);
            }
            after[0] = result;
            join(&[before, after].concat(), last)
        }))))
    }

    /// Legacy script may leave out the `s:` before the name of an import.
    fn owner(&mut self, base: &Expr) -> Result<Typed> {
        match base {
            Expr::Variable(Name::Plain(name))
                if !self.strict()
                    && self.at.script.import(name).is_some()
                    && self.layout.is_none_or(|layout| layout.find(name).is_none()) =>
            {
                self.variable(&Name::Plain(Str::concat(&[b"s:", name])))
            }
            _ => {
                self.has_member = matches!(base, Expr::Variable(_));
                let owner = self.expression(base);
                self.has_member = false;
                owner
            }
        }
    }

    fn parts(&mut self, base: &Expr, mut steps: &[Step]) -> Result<Parts> {
        let base = self.owner(base)?.code;
        let mut links = Vec::new();
        while let [step, rest @ ..] = steps {
            steps = rest;
            links.push(match (step, rest) {
                (Step::Member(key), [Step::Call(arguments), rest @ ..]) => {
                    steps = rest;
                    Link::MemberCall(
                        Key::new(key),
                        self.callee(&Name::Plain(key.clone()), &[])?.0,
                        self.codes(arguments)?,
                    )
                }
                (Step::Index(index), [Step::Call(arguments), rest @ ..]) => {
                    steps = rest;
                    Link::IndexCall(self.value(index)?.code, self.codes(arguments)?)
                }
                (Step::Member(key), _) if key[0].is_ascii_digit() => {
                    Link::Member(Key::new(key), Code::Constant(tenon_editor::value::parse_number(key).0.into()))
                }
                (Step::Member(key), _) => Link::Member(Key::new(key), self.concatenated_variable(key)),
                (Step::Index(index), _) => Link::Index(self.value(index)?.code),
                (Step::Slice(first, last), _) => Link::Slice(self.bound(first)?, self.bound(last)?),
                (Step::Call(arguments), _) => Link::Call(self.codes(arguments)?),
                (Step::Method(call), _) => {
                    let callee = self.callee(&call.name, &[])?.0;
                    let position = if let Callee::Builtin(builtin) = callee { builtin.method_base } else { 0 };
                    Link::Method(callee, position, self.codes(&call.arguments)?)
                }
                (Step::MethodValue(callee, arguments), _) => {
                    Link::Method(Callee::Value(self.value(callee)?.code), 0, self.codes(arguments)?)
                }
                (Step::Instantiate(_) | Step::Line(_), _) => continue,
            });
        }
        Ok(Parts { base, links })
    }

    /// Most words after a dot are keys, so this takes no slot of its own.
    fn concatenated_variable(&mut self, name: &Str) -> Code {
        let variable = self.named(name);
        self.layout.inspect(|layout| layout.mention(name));
        Code::new(move |ed, frame| variable.get(ed, frame))
    }

    pub(super) fn chain(&mut self, base: &Expr, steps: &[Step]) -> Result<Typed> {
        if self.may_concatenate(steps) {
            let parts = self.parts(base, steps)?;
            return Ok(Typed::any(Code::new(move |ed, frame| {
                let mut earlier = Vec::new();
                let last = parts.eval(ed, frame, &mut earlier)?;
                join(&earlier, last)
            })));
        }
        let (mut value, mut steps) = self.chain_start(base, steps)?;
        let mut origin = self.origin(base);
        while let [step, rest @ ..] = steps {
            steps = rest;
            value = match (step, rest) {
                (Step::Member(key), [Step::Call(arguments), rest @ ..]) => {
                    steps = rest;
                    self.member_call(value, key, arguments)?
                }
                (Step::Index(index), [Step::Call(arguments), rest @ ..]) if !self.checks() => {
                    steps = rest;
                    let (index, arguments, strict) = (self.value(index)?.code, self.codes(arguments)?, self.strict());
                    Typed::any(Code::new(move |ed, frame| {
                        let owner = value.code.eval(ed, frame)?;
                        call_item(ed, frame, &owner, &index, &arguments, strict)
                    }))
                }
                (Step::Member(key), [Step::Instantiate(types), rest @ ..]) if self.checks() => {
                    steps = rest;
                    self.generic_method(value, key, types)?
                }
                (Step::Line(line), _) => self.then_on_line(value, *line),
                (Step::Member(key), _) => self.member(value, key)?,
                (Step::Index(index), _) => self.index(value, index)?,
                (Step::Slice(first, last), _) => self.slice(value, first, last)?,
                (Step::Instantiate(types), _) => self.instantiate(value, types)?,
                (Step::Call(arguments), _) => self.value_call(value, None, arguments)?,
                (Step::Method(call), _) => self.method(value, call, origin)?,
                (Step::MethodValue(callee, arguments), _) => {
                    let callee = self.value(callee)?;
                    self.value_call(callee, Some(value), arguments)?
                }
            };
            origin = match step {
                Step::Line(_) => origin,
                Step::Member(_) | Step::Index(_) if origin != Origin::Computed => Origin::Variable,
                _ => Origin::Computed,
            };
        }
        Ok(value)
    }

    /// Makes what is done with `value` part of another line.
    fn then_on_line(&mut self, value: Typed, line: u32) -> Typed {
        let (line, Typed { code, of }) = (self.line(line as usize), value);
        if line == 0 {
            return Typed { code, of };
        }
        Typed { code: Code::new(move |ed, frame| code.eval(ed, frame).inspect(|_| ed.context.line = line)), of }
    }

    /// `owner.key<types>` in a `:def`, where the class is known but not which override will run.
    fn generic_method(&mut self, owner: Typed, key: &Str, types: &[TypeExpr]) -> Result<Typed> {
        if Class::of_type(&owner.of).is_some() {
            self.member_type(&owner.of, key, true)?;
            vim9::check_method_types(&owner.of, key, types.len())?;
        }
        let method = self.member(owner, key)?;
        self.instantiate(method, types)
    }

    /// The start of a chain. `super` and the name of an import are no values, and take their member with them.
    pub(super) fn chain_start<'s>(&mut self, base: &Expr, steps: &'s [Step]) -> Result<(Typed, &'s [Step])> {
        if let Expr::Variable(Name::Plain(name)) = base
            && self.checks()
            && self.local(name).is_none()
        {
            let import = self.at.script.import(name.strip_prefix(b"s:").unwrap_or(name));
            match (steps, import) {
                ([Step::Member(key), rest @ ..], _) if name == "super" => return Ok((self.super_member(key)?, rest)),
                _ if name == "super" => bail!("E1356: \"super\" must be followed by a dot"),
                ([Step::Member(key), rest @ ..], Some(import)) => {
                    let (of, key) = (vim9::imported_type(self.ed, &import, key)?, key.clone());
                    let is_called = matches!(rest, [Step::Call(_), ..]);
                    let code = match of {
                        Type::Class(_) | Type::Alias(..) | Type::Func(_)
                            if import.script.declaration(&key).is_none() || !matches!(of, Type::Func(_)) =>
                        {
                            Code::Constant(vim9::imported(self.ed, &import, &key)?)
                        }
                        _ if import.autoload => Code::new(move |ed, _| vim9::autoloaded(ed, &import, &key, is_called)),
                        _ => Code::new(move |ed, _| vim9::imported(ed, &import, &key)),
                    };
                    return Ok((Typed { code, of }, rest));
                }
                _ => {}
            }
        }
        match (base, steps) {
            (Expr::Variable(name), [Step::Instantiate(_), ..]) => Ok((self.generic_function(name)?, steps)),
            _ => Ok((self.owner(base)?, steps)),
        }
    }

    fn super_member(&mut self, key: &Str) -> Result<Typed> {
        let (Some(class), Some(this)) = (self.at.class.clone(), self.local(b"this")) else {
            bail!("E1357: Using \"super\" not in a class method");
        };
        let Some(parent) = class.parent.clone() else { bail!("E1358: Using \"super\" not in a child class") };
        let (of, key) = (vim9::inherited_type(&parent, key, &class)?, key.clone());
        let code = Code::new(move |_, frame| vim9::inherited(&parent, &this.storage.get(frame), &key, &class));
        Ok(Typed { code, of })
    }

    pub(super) fn static_member(&mut self, class: Rc<Class>, name: &Str) -> Result<Typed> {
        self.member(Typed::constant(class.value()), name)
    }

    fn method(&mut self, base: Typed, call: &Call, origin: Origin) -> Result<Typed> {
        if self.checks() && base.of == Type::Void {
            bail!("E1031: Cannot use void value");
        }
        let code =
            if base.of.is_dynamic() && self.checks() { super::expression::checked_value(base.code) } else { base.code };
        self.call(call, Some((Typed { code, of: base.of }, origin)))
    }

    fn member_type(&mut self, owner: &Type, key: &Str, called: bool) -> Result<Type> {
        match owner {
            _ if !self.checks() => Ok(Type::Any),
            Type::Any | Type::Unknown | Type::Object(None) => Ok(Type::Any),
            Type::Dict(item) => Ok(item.settled()),
            Type::Object(_) | Type::Class(_) | Type::Alias(..) => {
                vim9::member_type(owner, key, called, self.at.class.as_ref())
            }
            other => bail!("E1229: Expected dictionary for using key \"{key}\", but got {other}"),
        }
    }

    pub(super) fn member(&mut self, owner: Typed, key: &Str) -> Result<Typed> {
        let (of, key, from) = (self.member_type(&owner.of, key, false)?, Key::new(key), self.at.class.clone());
        let (compiled, is_read, hint) = (self.checks(), self.strict(), vim9::FieldHint::default());
        let code = Code::new(move |ed, frame| match &owner.code.eval(ed, frame)? {
            Value::Dict(dict) => Ok(subscript::bound(key.get(dict)?, dict)),
            object @ Value::Object(_) => hint.member(ed, object, &key.name, from.as_ref()),
            _ if compiled => bail!("E715: Dictionary required"),
            Value::Number(_) | Value::String(_) if is_read => bail!("E488: Trailing characters: .{}", key.name),
            other => {
                bail!(
                    "E1203: Dot not allowed after a {}: {}",
                    crate::runtime::compare::kind_name(&Type::of(other)),
                    key.name
                )
            }
        });
        Ok(Typed { code, of })
    }

    fn member_call(&mut self, owner: Typed, key: &Str, arguments: &[Expr]) -> Result<Typed> {
        let (callee, arguments) = (self.member_type(&owner.of, key, true)?, self.values(arguments)?);
        if self.checks() {
            vim9::check_method_types(&owner.of, key, 0)?;
        }
        let ((arguments, of), key, from) =
            (self.arguments(key, &callee, arguments)?, Key::new(key), self.at.class.clone());
        let hint = vim9::MethodHint::default();
        let code = Code::new(move |ed, frame| match &owner.code.eval(ed, frame)? {
            owner @ Value::Object(_) => {
                with_arguments(&arguments, ed, frame, |ed, args| hint.call(ed, owner, &key.name, args, from.as_ref()))
            }
            owner => call_member(ed, frame, owner, &key, &arguments, from.as_ref()),
        });
        Ok(Typed { code, of })
    }

    fn value_call(&mut self, callee: Typed, base: Option<Typed>, arguments: &[Expr]) -> Result<Typed> {
        let is_method = base.is_some();
        let arguments = base.into_iter().chain(self.values(arguments)?).collect();
        let (arguments, of) = self.arguments(b"[expression]", &callee.of, arguments)?;
        let code = Code::new(move |ed, frame| {
            if is_method {
                let args = eval_all(&arguments, ed, frame)?;
                return match callee.code.eval(ed, frame)? {
                    Value::Func(func) => call_with_base(ed, &func, &args),
                    Value::String(name) => {
                        let func = frame.engine.callable(ed, &name)?;
                        call_with_base(ed, &func, &args)
                    }
                    _ => bail!("E1275: String or function required for ->(expr)"),
                };
            }
            let callee = callee.code.eval(ed, frame)?;
            with_arguments(&arguments, ed, frame, |ed, args| call_value(ed, &callee, args, None))
        });
        Ok(Typed { code, of })
    }

    /// The code of an index into a container of type `container`, and the type of the item.
    pub(super) fn subscript(&mut self, container: &Type, index: &Expr) -> Result<(Code, Type)> {
        let index = self.value(index)?;
        let item = match container {
            _ if !self.checks() || container.is_dynamic() => return Ok((index.code, Type::Any)),
            Type::Dict(item) => return check::check_is_text(&index.of).map(|()| (index.code, item.settled())),
            Type::List(item) => item.settled(),
            Type::Tuple(shape) => match index.code.constant() {
                Some(&Value::Number(at)) if at >= 0 => shape.item(at as usize).cloned().unwrap_or_default(),
                _ => Type::Any,
            },
            Type::String => Type::String,
            Type::Blob => Type::Number,
            other => return Err(not_indexable(other)),
        };
        Ok((check::coerce(index, &Type::Number, None)?, item))
    }

    pub(super) fn index(&mut self, container: Typed, index: &Expr) -> Result<Typed> {
        let ((index, of), strict) = (self.subscript(&container.of, index)?, self.strict());
        let container = container.code;
        let code = Code::new(move |ed, frame| {
            if let (Code::Slot(slot, _), Some(at)) = (&container, index.ready_number(frame))
                && let Some(item) = frame.list_item(*slot, at)
            {
                return Ok(item);
            }
            subscript::index(&container.eval(ed, frame)?, &index.eval(ed, frame)?, strict)
        });
        Ok(Typed { code, of })
    }

    pub(super) fn bound(&mut self, bound: &Option<Expr>) -> Result<Option<Code>> {
        let Some(bound) = bound else { return Ok(None) };
        let bound = self.value(bound)?;
        Ok(Some(if self.checks() { check::coerce(bound, &Type::Number, None)? } else { bound.code }))
    }

    fn slice(&mut self, container: Typed, first: &Option<Expr>, last: &Option<Expr>) -> Result<Typed> {
        let of = match &container.of {
            Type::List(_) | Type::String | Type::Blob => container.of.clone(),
            Type::Dict(_) if self.checks() => bail!("E719: Cannot slice a Dictionary"),
            Type::Any | Type::Unknown | Type::Tuple(_) => Type::Any,
            other if self.checks() => return Err(not_indexable(other)),
            _ => Type::Any,
        };
        let (first, last, strict) = (self.bound(first)?, self.bound(last)?, self.strict());
        let code = Code::new(move |ed, frame| {
            let container = container.code.eval(ed, frame)?;
            subscript::slice(
                &container,
                optional(&first, ed, frame)?.as_ref(),
                optional(&last, ed, frame)?.as_ref(),
                strict,
            )
        });
        Ok(Typed { code, of })
    }
}

fn not_indexable(of: &Type) -> tenon_editor::Error {
    tenon_editor::Error::new(match of {
        Type::Func(_) => "E695: Cannot index a Funcref",
        Type::Number | Type::Float => "E1107: String, List, Dict or Blob required",
        _ => "E909: Cannot index a special variable",
    })
}
