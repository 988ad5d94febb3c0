//! Assignments and declarations.

use tenon_editor::value::{Fit, Type};
use tenon_editor::{Editor, Result, Value, bail};

use super::code::{Action, simple};
use super::place::{Location, Place, Selector};
use super::store::Manner;
use super::{Code, Compiler, Typed, check};
use crate::ast::{Assignment, BinaryOp, Binding, Expr, Name, Target, Targets, TypeExpr};
use crate::runtime::frame::Frame;
use crate::runtime::operators::{self, simple_arithmetic};

impl Compiler<'_> {
    pub(super) fn assignment(&mut self, assignment: &Assignment) -> Result<Action> {
        let Assignment { binding, operator, exported, .. } = *assignment;
        let manner = Manner { binding, operator, exported, of_loop: false };
        if let (Targets::One(target), None, Some(value)) = (&assignment.targets, binding, &assignment.value) {
            return self.plain_assignment(target, operator, value);
        }
        if self.strict() && matches!(&assignment.targets, Targets::One(target) if target.text == "_") {
            bail!("E1181: Cannot use an underscore here");
        }
        let value = match (&assignment.value, &assignment.targets) {
            (Some(value), Targets::One(Target { declared: Some(declared), .. })) if self.checks() => {
                let value = self.expression(value)?;
                if value.of == Type::Void {
                    return Err(self.variable_type(declared)?.mismatch(&Type::Void));
                }
                self.check_value(&value.of).map(|()| value)?
            }
            (Some(value), _) => self.value(value)?,
            (None, Targets::One(Target { declared: Some(declared), .. })) => self.unstated_value(declared)?,
            (None, _) => bail!("E1022: Type or initialization required"),
        };
        let is_literal =
            matches!(assignment.value.as_ref().map(Expr::bare), Some(Expr::List(_) | Expr::Dict(_) | Expr::Tuple(_)));
        let value = match (&assignment.targets, &assignment.value) {
            (Targets::One(target), _) if self.checks() => {
                return self.compiled_declaration(
                    target,
                    manner,
                    value,
                    assignment.value.as_ref().is_some_and(is_all_literal),
                );
            }
            (Targets::Unpack { items, rest }, Some(Expr::List(given))) if self.checks() => {
                if given.len() < items.len() || given.len() > items.len() && rest.is_none() {
                    bail!("E1093: Expected {} items but got {}", items.len(), given.len());
                }
                value
            }
            _ => value,
        };
        let (store, code) = (self.store(&assignment.targets, manner, &value.of)?, self.storable(value.code));
        let locks_deeply = binding == Some(Binding::Const) && !self.strict() && is_literal;
        simple(move |ed, frame| {
            let value = code.eval(ed, frame)?;
            if locks_deeply {
                value.lock_unshared(0)?;
            }
            store(ed, frame, value)
        })
    }

    fn unstated_value(&mut self, declared: &TypeExpr) -> Result<Typed> {
        if self.checks() {
            let of = check::resolve_type(self.ed, &self.at, declared)?;
            let kept = of.clone();
            return Ok(Typed { code: Code::new(move |_, _| Ok(check::default_value(&kept))), of });
        }
        let (at, declared) = (self.at.clone(), declared.clone());
        Ok(Typed::any(Code::new(move |ed, _| Ok(check::default_value(&check::resolve_type(ed, &at, &declared)?)))))
    }

    fn compiled_declaration(
        &mut self,
        target: &Target,
        manner: Manner,
        value: Typed,
        is_literal: bool,
    ) -> Result<Action> {
        let wanted = target.declared.as_ref().map(|declared| self.variable_type(declared)).transpose()?;
        let value = match wanted {
            Some(of) if is_literal && of.is_container() && of.fit(&value.of) != Fit::Always => {
                return Err(of.mismatch(&value.of));
            }
            Some(of) => Typed { code: check::coerce(value, &of, None)?, of },
            None => value,
        };
        let (store, code) = (self.store_one(target, manner, &value.of)?, value.code);
        simple(move |ed, frame| {
            let value = code.eval(ed, frame)?;
            store(ed, frame, value)
        })
    }

    pub(super) fn variable_type(&mut self, declared: &TypeExpr) -> Result<Type> {
        match check::resolve_type(self.ed, &self.at, declared)? {
            Type::Void => bail!("E1330: Invalid type used in variable declaration: void"),
            of => Ok(of),
        }
    }

    fn plain_assignment(&mut self, target: &Target, operator: Option<BinaryOp>, value: &Expr) -> Result<Action> {
        if self.strict() && target.text == "_" {
            bail!("E1181: Cannot use an underscore here");
        }
        if self.checks() {
            self.check_assignable(target)?;
        }
        let (place, value) = (self.place(target)?, self.value(value)?);
        let code = if self.checks() { operand_for(&place, operator, value)? } else { self.storable(value.code) };
        match (place.slot(), operator) {
            (Some(slot), Some(BinaryOp::Concatenate)) => simple(move |ed, frame| {
                let value = code.eval(ed, frame)?;
                if let (Some(Some(Value::String(text))), Value::String(more)) =
                    (frame.slots.borrow_mut().get_mut(slot), &value)
                {
                    return operators::append(text, more);
                }
                place.assign(ed, frame, operator, value)
            }),
            (Some(slot), Some(arithmetic)) => {
                assign_numbers_quickly(place, operator, code, move |_, frame, operand| {
                    let new = frame.number(slot).and_then(|old| simple_arithmetic(arithmetic, old, operand));
                    new.is_some_and(|new| frame.replace_number(slot, new))
                })
            }
            (Some(slot), None) if !place.of.is_container() => {
                assign_numbers_quickly(place, operator, code, move |_, frame, number| {
                    frame.replace_number(slot, number)
                })
            }
            (_, None) if self.checks() && place.of.is_container() && matches!(place.location, Location::Local(_)) => {
                simple(move |ed, frame| {
                    let value = code.eval(ed, frame)?;
                    place.of.impose(&value);
                    place.assign(ed, frame, None, value)
                })
            }
            _ => assign_numbers_quickly(place, operator, code, move |place, frame, number| match &place.location {
                Location::Item(Code::Slot(slot, _), Selector::Index(index), _) if operator.is_none() => {
                    index.ready_number(frame).is_some_and(|index| frame.replace_number_in_list(*slot, index, number))
                }
                _ => false,
            }),
        }
    }
}

/// An assignment in which `shortcut` may store a number, and says whether it did.
fn assign_numbers_quickly(
    place: Place,
    operator: Option<BinaryOp>,
    code: Code,
    shortcut: impl Fn(&Place, &Frame, i64) -> bool + 'static,
) -> Result<Action> {
    simple(move |ed, frame| {
        let other = |ed: &mut Editor, value| {
            if let (Value::Float(new), Some(slot), None) = (&value, place.slot(), operator)
                && let Some(Some(Value::Float(old))) = frame.slots.borrow_mut().get_mut(slot)
            {
                *old = *new;
                return Ok(());
            }
            place.assign(ed, frame, operator, value)
        };
        match code.eval_number(ed, frame, other)? {
            Some(number) if !shortcut(&place, frame, number) => {
                place.assign(ed, frame, operator, Value::Number(number))
            }
            _ => Ok(()),
        }
    })
}

/// The right side of an assignment in a `:def`, checked against the type of the target.
fn operand_for(place: &Place, operator: Option<BinaryOp>, value: Typed) -> Result<Code> {
    let target = &place.of;
    match (operator, target) {
        (None, _) => check::coerce(value, target, None),
        (Some(BinaryOp::Concatenate), Type::String | Type::Any) => check::check_is_text(&value.of).map(|()| value.code),
        (Some(_), Type::Object(_)) => bail!("E1411: Missing dot after object \"{}\"", place.text),
        (Some(BinaryOp::Concatenate), Type::List(_)) => Err(target.mismatch(&value.of)),
        (Some(BinaryOp::Concatenate), _) => bail!("E1019: Can only concatenate to string"),
        (Some(operator), Type::Dict(_) | Type::Tuple(_)) => Err(operators::wrong_variable_type(operator)),
        (Some(operator), _) => {
            let given = value.of.clone();
            let code = check::coerce(value, target, None)?;
            check::arithmetic(operator, target, &given).map(|_| code)
        }
    }
}

/// Whether the types of all items in a container are plain to see.
fn is_all_literal(expression: &Expr) -> bool {
    match expression.bare() {
        Expr::List(items) | Expr::Tuple(items) => items.iter().all(is_all_literal),
        Expr::Dict(entries) => entries.iter().all(|(_, value)| is_all_literal(value)),
        Expr::Variable(Name::Plain(name)) => name == "true" || name == "false",
        other => matches!(other, Expr::Number(_) | Expr::Float(_) | Expr::String(_) | Expr::Blob(_)),
    }
}
