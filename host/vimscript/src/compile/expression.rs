//! Literals and operators.

use std::rc::Rc;

use tenon_editor::value::{Entries, TupleType, Type, with_stack};
use tenon_editor::{Blob, Dict, Editor, Error, Result, Str, Value, bail, error};

use super::code::{Test, eval_all};
use super::{Code, Compiler, Typed, check};
use crate::ast::{BinaryOp, Comparison, Expr, Name, Step, UnaryOp};
use crate::runtime::compare::compare;
use crate::runtime::frame::Frame;
use crate::runtime::operators::{self, boolean, simple_arithmetic};

/// Compiled code recurses as deep as its tree.
const MAX_TREE_DEPTH: usize = 1500;

impl Compiler<'_> {
    pub(super) fn expression(&mut self, expression: &Expr) -> Result<Typed> {
        if self.depth >= MAX_TREE_DEPTH {
            return self.fail(error!("E1169: Expression too recursive"));
        }
        self.depth += 1;
        let compiled = with_stack(|| self.any_expression(expression));
        self.depth -= 1;
        compiled
    }

    /// An expression that must give something that can be stored.
    pub(super) fn value(&mut self, expression: &Expr) -> Result<Typed> {
        let typed = self.expression(expression)?;
        self.check_value(&typed.of)?;
        if self.checks() && typed.of.is_dynamic() && self.calls_a_value(expression) {
            return Ok(Typed { code: checked_value(typed.code), of: typed.of });
        }
        Ok(typed)
    }

    /// Whether it ends by calling what a variable holds, which may turn out to give nothing.
    fn calls_a_value(&mut self, expression: &Expr) -> bool {
        match expression.bare() {
            Expr::Call(call) => matches!(&call.name, Name::Plain(name) if self.local(name).is_some()),
            Expr::Chain(_, steps) => matches!(steps.last(), Some(Step::Call(_) | Step::MethodValue(..))),
            _ => false,
        }
    }

    /// Code that runs as part of another line than the one its command starts on.
    fn on_line(&mut self, line: u32, inner: &Expr) -> Result<Typed> {
        let line = self.line(line as usize);
        let Typed { code, of } = self.expression(inner)?;
        let code = match code {
            Code::Computed(run) if line != 0 => Code::new(move |ed, frame| {
                ed.context.line = line;
                run(ed, frame)
            }),
            at_hand => at_hand,
        };
        Ok(Typed { code, of })
    }

    fn spoiled(&mut self, inner: &Expr, error: Error) -> Result<Typed> {
        let code = self.expression(inner)?.code;
        if self.checks() {
            return Err(error);
        }
        Ok(Typed::any(Code::new(move |ed, frame| code.eval(ed, frame).and_then(|_| Err(error.clone())))))
    }

    pub(super) fn check_value(&self, of: &Type) -> Result<()> {
        match of {
            _ if !self.checks() => Ok(()),
            Type::Alias(_, target) if !matches!(**target, Type::Object(Some(_))) => {
                bail!("E1407: Cannot use a Typealias as a variable or value")
            }
            of => check::check_is_value(of),
        }
    }

    pub(super) fn values(&mut self, expressions: &[Expr]) -> Result<Vec<Typed>> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    pub(super) fn codes(&mut self, expressions: &[Expr]) -> Result<Vec<Code>> {
        Ok(self.values(expressions)?.into_iter().map(|typed| typed.code).collect())
    }

    fn any_expression(&mut self, expression: &Expr) -> Result<Typed> {
        match expression {
            Expr::Number(number) => Ok(Typed::constant(*number)),
            Expr::Float(float) => Ok(Typed::constant(*float)),
            Expr::String(text) => Ok(Typed::constant(text)),
            Expr::Blob(bytes) => {
                let bytes = bytes.clone();
                Ok(Typed { code: Code::new(move |_, _| Ok(Blob::new(bytes.clone()).into())), of: Type::Blob })
            }
            Expr::Interpolation(parts) => self.interpolation(parts),
            Expr::List(items) => self.list(items),
            Expr::Tuple(items) => self.tuple(items),
            Expr::Dict(entries) => self.dict(entries),
            Expr::Variable(name) => self.variable(name),
            Expr::Option(_) | Expr::Environment(_) | Expr::Register(_) => self.setting(expression),
            Expr::Lambda(lambda) => self.lambda(lambda),
            Expr::Call(call) => self.call(call, None),
            Expr::OnLine(line, inner) => self.on_line(*line, inner),
            Expr::Spoiled(inner, error) => self.spoiled(inner, error.clone()),
            Expr::Chain(base, steps) => self.chain(base, steps),
            Expr::Parenthesized(inner) => self.expression(inner),
            Expr::Unary(operator, operand) => self.unary(*operator, operand),
            Expr::Binary(BinaryOp::Concatenate, ..) => self.concatenation(expression),
            Expr::Binary(operator, left, right) => self.arithmetic(*operator, left, right),
            Expr::Compare(..) | Expr::And(..) | Expr::Or(..) => {
                let strict = self.strict();
                let code = match self.test(expression)? {
                    Test::Known(yes) => Code::Constant(boolean(yes, strict)),
                    Test::Computed(test) => Code::new(move |ed, frame| Ok(boolean(test(ed, frame)?, strict))),
                };
                Ok(Typed { code, of: Type::Bool })
            }
            Expr::Falsy(first, otherwise) => self.falsy(first, otherwise),
            Expr::Ternary(parts) => self.ternary(parts),
            Expr::Cast(wanted, operand) => self.cast(wanted, operand),
            Expr::Invalid(error) => self.fail(error.clone()),
        }
    }

    fn interpolation(&mut self, parts: &[Expr]) -> Result<Typed> {
        let (parts, strict) = (self.codes(parts)?, self.strict());
        let code = Code::new(move |ed, frame| {
            joined(&parts, ed, frame, |value| match value {
                container @ (Value::List(_) | Value::Tuple(_) | Value::Dict(_)) => container.written(strict),
                other => operators::text(&other, strict),
            })
        });
        Ok(Typed { code, of: Type::String })
    }

    /// The items of a container, which at script level are checked to be values as they are computed.
    fn items(&mut self, items: &[Expr]) -> Result<(Vec<Code>, Vec<Type>)> {
        let (mut codes, mut types) = (Vec::with_capacity(items.len()), Vec::with_capacity(items.len()));
        for item in items {
            let Typed { code, of } = self.value(item)?;
            codes.push(self.storable(code));
            types.push(of);
        }
        Ok((codes, types))
    }

    /// Adds the check that a `:def` makes while it is compiled: a class or a type is no value.
    pub(super) fn storable(&self, code: Code) -> Code {
        let is_plain = code.constant().is_some_and(|value| !matches!(value, Value::Object(_)));
        if !self.strict() || self.checks() || is_plain { code } else { checked_value(code) }
    }

    fn list(&mut self, items: &[Expr]) -> Result<Typed> {
        let (items, types) = self.items(items)?;
        let item_type = types.iter().fold(Type::Unknown, |common, item| common.common(item));
        Ok(Typed {
            code: Code::new(move |ed, frame| Ok(eval_all(&items, ed, frame)?.into())),
            of: Type::list(item_type),
        })
    }

    fn tuple(&mut self, items: &[Expr]) -> Result<Typed> {
        let (codes, items) = self.items(items)?;
        let code = Code::new(move |ed, frame| Ok(Value::Tuple(Rc::new(eval_all(&codes, ed, frame)?.into()))));
        Ok(Typed { code, of: Type::Tuple(Rc::new(TupleType { items, rest: None })) })
    }

    fn dict(&mut self, entries: &[(Expr, Expr)]) -> Result<Typed> {
        let (mut compiled, mut item_type) = (Vec::<(Code, Code)>::with_capacity(entries.len()), Type::Unknown);
        let (mut constant_keys, checks, strict) = (Entries::default(), self.checks(), self.strict());
        for (key, value) in entries {
            let (key, value) = (self.value(key)?, self.value(value)?);
            if self.checks() {
                check::check_is_text(&key.of)?;
                if let Some(Value::String(key)) = key.code.constant()
                    && constant_keys.insert(key.clone(), Value::Null).is_some()
                {
                    return Err(duplicate_key(key));
                }
            }
            item_type = item_type.common(&value.of);
            compiled.push((key.code, self.storable(value.code)));
        }
        let code = Code::new(move |ed, frame| {
            let mut entries = Entries::with_capacity(compiled.len());
            for (key, value) in &compiled {
                let key = key.eval(ed, frame)?;
                if checks && !key.is_scalar() {
                    check::check_is_text(&Type::of(&key))?;
                }
                let key = operators::text(&key, strict)?;
                if entries.insert(key.clone(), value.eval(ed, frame)?).is_some() {
                    return Err(duplicate_key(&key));
                }
            }
            Ok(Dict::from(entries).into())
        });
        Ok(Typed { code, of: Type::dict(item_type) })
    }

    fn unary(&mut self, operator: UnaryOp, operand: &Expr) -> Result<Typed> {
        let strict = self.strict();
        if strict && operator != UnaryOp::Not && matches!(operand, Expr::Unary(inner, _) if *inner == operator) {
            return self.fail(error!("E15: Invalid expression: the same sign twice"));
        }
        if let Some(parts) = self.dotted_parts(operand)? {
            return Ok(parts.map_first(move |first| operators::unary(operator, first, strict)));
        }
        let Typed { code, of } = self.value(operand)?;
        if let Some(value) = code.constant().filter(|_| self.checks()) {
            return operators::unary(operator, value, strict).map(Typed::constant);
        }
        let of = match of {
            _ if operator == UnaryOp::Not => Type::Bool,
            Type::Number | Type::Float | Type::Any | Type::Unknown => of,
            Type::Blob if self.checks() => bail!("E974: Using a Blob as a Number"),
            _ if self.checks() => return Err(Type::Number.mismatch(&of)),
            _ => Type::Any,
        };
        let (code, wants_number) = (self.storable(code), self.checks() && operator != UnaryOp::Not);
        let code = Code::new(move |ed, frame| match code.eval(ed, frame)? {
            value if wants_number && !matches!(value, Value::Number(_) | Value::Float(_)) => {
                Err(Type::Number.mismatch(&Type::of(&value)))
            }
            value => operators::unary(operator, &value, strict),
        });
        Ok(Typed { code, of })
    }

    /// A run of `..` builds one string.
    fn concatenation(&mut self, mut expression: &Expr) -> Result<Typed> {
        let mut operands = Vec::new();
        while let Expr::Binary(BinaryOp::Concatenate, left, right) = expression {
            operands.push(right.as_ref());
            expression = left;
        }
        let mut parts = Vec::new();
        for operand in std::iter::once(expression).chain(operands.into_iter().rev()) {
            let part = self.expression(operand)?;
            if self.checks() {
                check::check_is_text(&part.of)?;
            }
            parts.push(part.code);
        }
        let (strict, compiled) = (self.strict(), self.checks());
        let code = Code::new(move |ed, frame| {
            joined(&parts, ed, frame, |value| {
                if compiled {
                    check::check_is_text(&Type::of(&value))?;
                }
                operators::text(&value, strict)
            })
        });
        Ok(Typed { code, of: Type::String })
    }

    fn arithmetic(&mut self, operator: BinaryOp, left: &Expr, right: &Expr) -> Result<Typed> {
        if let Some(code) = self.dotted_arithmetic(operator, left, right)? {
            return Ok(code);
        }
        let (left, right, strict) = (self.value(left)?, self.value(right)?, self.strict());
        let is_shift = matches!(operator, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
        let is_folded_shift = is_shift
            && left.code.constant().is_some_and(|value| !matches!(value, Value::Bool(_)))
            && right.code.constant().is_some();
        let of = if self.checks() && !is_folded_shift {
            check::arithmetic(operator, &left.of, &right.of)?
        } else {
            Type::Any
        };
        if let Some((left, right)) = left.code.constant().zip(right.code.constant()).filter(|_| self.checks()) {
            return operators::binary(operator, left, right, strict).map(Typed::constant);
        }
        let (left, right) = (left.code, right.code);
        // One closure for each common operator lets the compiler drop the choice between them.
        macro_rules! specialised {
            ($($name:ident),*) => { match operator {
                $(BinaryOp::$name => Code::new(move |ed, frame| calculate(BinaryOp::$name, &left, &right, strict, ed, frame)),)*
                _ => Code::new(move |ed, frame| calculate(operator, &left, &right, strict, ed, frame)),
            } };
        }
        Ok(Typed { code: specialised!(Add, Subtract, Multiply, Divide, Modulo), of })
    }

    pub(super) fn test(&mut self, expression: &Expr) -> Result<Test> {
        let strict = self.strict();
        match expression {
            Expr::Compare(comparison, left, right) => self.comparison(*comparison, left, right),
            Expr::And(left, right) => self.logical(false, left, right),
            Expr::Or(left, right) => self.logical(true, left, right),
            Expr::Parenthesized(inner) => self.test(inner),
            Expr::OnLine(line, inner) if !self.checks() => {
                let (line, test) = (self.line(*line as usize), self.test(inner)?);
                Ok(Test::new(move |ed, frame| {
                    ed.context.line = if line == 0 { ed.context.line } else { line };
                    test.holds(ed, frame)
                }))
            }
            _ => {
                let Typed { code, of } = self.value(expression)?;
                if self.checks() {
                    if let Some(value) = code.constant() {
                        return operators::truth(value, strict).map(Test::Known);
                    }
                    if !matches!(of, Type::Bool | Type::Number | Type::Any | Type::Unknown) {
                        return Err(Type::Bool.mismatch(&of));
                    }
                }
                Ok(Test::new(move |ed, frame| operators::truth(&code.eval(ed, frame)?, strict)))
            }
        }
    }

    fn test_at_run_time(&mut self, expression: &Expr) -> Result<Test> {
        let (code, strict) = (self.value(expression)?.code, self.strict());
        Ok(Test::new(move |ed, frame| operators::truth(&code.eval(ed, frame)?, strict)))
    }

    /// `||` when `decisive` is true, and `&&` when it is false.
    fn logical(&mut self, decisive: bool, left: &Expr, right: &Expr) -> Result<Test> {
        let mut operand = |operand: &Expr| match *operand.bare() {
            Expr::String(_) | Expr::Number(2..) if self.checks() => Err(Type::Bool.mismatch(&self.value(operand)?.of)),
            Expr::Number(number @ (0 | 1)) => Ok(Test::new(move |_, _| Ok(number == 1))),
            _ => with_stack(|| self.test(operand)),
        };
        Ok(match operand(left)? {
            Test::Known(yes) if yes == decisive => Test::Known(yes),
            Test::Known(_) => operand(right)?,
            Test::Computed(left) => {
                let right = operand(right)?;
                Test::new(
                    move |ed, frame| if left(ed, frame)? == decisive { Ok(decisive) } else { right.holds(ed, frame) },
                )
            }
        })
    }

    fn comparison(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Result<Test> {
        let (left, right, strict) = (self.expression(left)?, self.expression(right)?, self.strict());
        let relation = comparison.relation;
        if self.checks() {
            let has_none = [&left, &right].iter().any(|typed| matches!(typed.code.constant(), Some(Value::None)));
            check::check_comparison(relation, &left.of, &right.of, has_none)?;
            if let Some((left, right)) = left.code.constant().zip(right.code.constant()) {
                return compare(self.ed, comparison, left, right, strict).map(Test::Known);
            }
        }
        let (left, right) = (left.code, right.code);
        let orders_numbers = !(relation.is_match() || strict && relation.is_identity());
        Ok(Test::new(move |ed, frame| {
            if orders_numbers && let (Some(left), Some(right)) = (left.ready_number(frame), right.ready_number(frame)) {
                return Ok(relation.holds(left.cmp(&right)));
            }
            let left = left.eval(ed, frame);
            let left = left.as_ref().map_err(Clone::clone)?;
            match (left, right.eval(ed, frame).as_ref().map_err(Clone::clone)?) {
                (Value::Number(left), Value::Number(right)) if orders_numbers => Ok(relation.holds(left.cmp(right))),
                (left, right) => compare(ed, comparison, left, right, strict),
            }
        }))
    }

    fn falsy(&mut self, first: &Expr, otherwise: &Expr) -> Result<Typed> {
        let (first, otherwise) = (self.value(first)?, self.value(otherwise)?);
        let of = first.of.common(&otherwise.of);
        let first = self.storable(first.code);
        let code = Code::new(move |ed, frame| match first.eval(ed, frame)? {
            value if value.is_truthy() => Ok(value),
            _ => otherwise.code.eval(ed, frame),
        });
        Ok(Typed { code, of })
    }

    fn ternary(&mut self, [condition, then, otherwise]: &[Expr; 3]) -> Result<Typed> {
        // A container as the condition is refused only when it is reached.
        let condition = if matches!(condition, Expr::List(_) | Expr::Dict(_)) {
            self.test_at_run_time(condition)?
        } else {
            self.test(condition)?
        };
        let condition = match condition {
            Test::Known(yes) => return self.expression(if yes { then } else { otherwise }),
            Test::Computed(condition) => condition,
        };
        let (then, otherwise) = (self.expression(then)?, self.expression(otherwise)?);
        let (of, then, otherwise) = (then.of.common(&otherwise.of), then.code, otherwise.code);
        let code = Code::new(
            move |ed, frame| if condition(ed, frame)? { then.eval(ed, frame) } else { otherwise.eval(ed, frame) },
        );
        Ok(Typed { code, of })
    }

    fn cast(&mut self, wanted: &crate::ast::TypeExpr, operand: &Expr) -> Result<Typed> {
        let operand = self.value(operand)?;
        if !self.checks() {
            let (wanted, at) = (wanted.clone(), self.at.clone());
            let code = move |ed: &mut Editor, frame: &Rc<Frame>| {
                check::resolve_type(ed, &at, &wanted)?.check(&operand.code.eval(ed, frame)?)
            };
            return Ok(Typed::any(Code::new(code)));
        }
        let of = check::resolve_type(self.ed, &self.at, wanted)?;
        // An object may turn out to be of a class that extends the one it is declared with.
        let narrows = matches!((&of, &operand.of), (Type::Object(_), Type::Object(_)));
        let operand = if narrows { Typed::any(operand.code) } else { operand };
        if of == Type::Void {
            bail!("E1031: Cannot use void value");
        }
        if of == Type::Float && operand.of != Type::Float {
            // A cast checks, and converts nothing.
            let code = Code::new(move |ed, frame| match operand.code.eval(ed, frame)? {
                value @ Value::Float(_) => Ok(value),
                other => Err(Type::Float.mismatch(&Type::of(&other))),
            });
            return Ok(Typed { code, of });
        }
        Ok(Typed { code: check::coerce(operand, &of, None)?, of })
    }
}

pub(super) fn checked_value(code: Code) -> Code {
    Code::new(move |ed, frame| {
        let value = code.eval(ed, frame)?;
        if let Value::Object(object) = &value {
            check::check_is_value(&object.opaque().value_type())?;
        }
        Ok(value)
    })
}

/// One string of the values of `parts`. `convert` is for those that are neither strings nor numbers.
#[inline(always)]
fn joined(parts: &[Code], ed: &mut Editor, frame: &Rc<Frame>, convert: impl Fn(Value) -> Result<Str>) -> Result<Value> {
    let mut text = smallvec::SmallVec::<[u8; 128]>::new();
    for part in parts {
        let piece = match part.eval(ed, frame)? {
            Value::String(piece) => piece,
            Value::Number(number) => Str::of_number(number),
            other => convert(other)?,
        };
        tenon_editor::value::check_size(text.len() + piece.len(), 1)?;
        text.extend_from_slice(&piece);
    }
    Ok(if text.spilled() { text.into_vec().into() } else { text[..].into() })
}

fn duplicate_key(key: &Str) -> Error {
    error!("E721: Duplicate key in Dictionary: \"{key}\"")
}

#[inline(always)]
fn calculate(
    operator: BinaryOp,
    left: &Code,
    right: &Code,
    strict: bool,
    ed: &mut Editor,
    frame: &Rc<Frame>,
) -> Result<Value> {
    let mut other = None;
    let mut keep = |_: &mut Editor, value| {
        other = Some(value);
        Ok(())
    };
    let Some(left) = left.eval_number(ed, frame, &mut keep)? else {
        return match (operator, other.unwrap_or_default(), right.eval(ed, frame)?) {
            (BinaryOp::Add, Value::Float(left), Value::Float(right)) => Ok(Value::Float(left + right)),
            (BinaryOp::Subtract, Value::Float(left), Value::Float(right)) => Ok(Value::Float(left - right)),
            (BinaryOp::Multiply, Value::Float(left), Value::Float(right)) => Ok(Value::Float(left * right)),
            (_, left, right) => operators::binary(operator, &left, &right, strict),
        };
    };
    let Some(right) = right.eval_number(ed, frame, &mut keep)? else {
        return operators::binary(operator, &left.into(), &other.unwrap_or_default(), strict);
    };
    std::mem::forget(other);
    match simple_arithmetic(operator, left, right) {
        Some(result) => Ok(Value::Number(result)),
        None => operators::binary(operator, &left.into(), &right.into(), strict),
    }
}
