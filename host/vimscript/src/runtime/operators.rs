//! Arithmetic and concatenation. `strict` asks for Vim9's rules, which convert less.

use std::rc::Rc;

use tenon_editor::value::{Type, check_size};
use tenon_editor::{Blob, Error, List, Result, Str, Value, bail, error};

use crate::ast::{BinaryOp, UnaryOp};

pub fn strict_number(value: &Value) -> Result<i64> {
    match value {
        Value::String(text) => bail!("E1030: Using a String as a Number: \"{text}\""),
        Value::Bool(_) => bail!("E1138: Using a Bool as a Number"),
        Value::Null | Value::None => bail!("E611: Using a Special as a Number"),
        other => other.to_number(),
    }
}

#[inline]
pub fn number(value: &Value, strict: bool) -> Result<i64> {
    match value {
        Value::Number(number) => Ok(*number),
        other if strict => strict_number(other),
        other => other.to_number(),
    }
}

/// The value as a condition.
#[inline]
pub fn truth(value: &Value, strict: bool) -> Result<bool> {
    match value {
        Value::Bool(yes) => Ok(*yes),
        Value::Number(number) if !strict || matches!(number, 0 | 1) => Ok(*number != 0),
        Value::Number(number) => bail!("E1023: Using a Number as a Bool: {number}"),
        Value::String(text) if strict => bail!("E1135: Using a String as a Bool: \"{text}\""),
        other => other.to_bool(),
    }
}

/// A truth value as the dialect gives it.
#[inline]
pub fn boolean(yes: bool, strict: bool) -> Value {
    if strict { Value::Bool(yes) } else { Value::flag(yes) }
}

#[inline]
pub fn text(value: &Value, strict: bool) -> Result<Str> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Bool(_) | Value::Null if strict => Ok(value.to_str()?["v:".len()..].into()),
        Value::Object(object) => match object.opaque().value_type() {
            of @ (Type::Class(_) | Type::Alias(..)) => {
                crate::compile::check_is_value(&of).and_then(|()| value.to_str())
            }
            Type::Object(Some(class)) if class.is_enum() => {
                bail!("E1425: Using an Enum \"{}\" as a String", class.name())
            }
            Type::Object(_) => bail!("E1324: Using an Object as a String"),
            other if strict => bail!("E908: Using an invalid value as a String: {other}"),
            _ => value.to_str(),
        },
        other => other.to_str(),
    }
}

pub fn unary(operator: UnaryOp, value: &Value, strict: bool) -> Result<Value> {
    Ok(match (operator, value) {
        (UnaryOp::Not, _) if strict => Value::Bool(!value.is_truthy()),
        (UnaryOp::Not, Value::Float(float)) => Value::Float(f64::from(*float == 0.0)),
        (UnaryOp::Not, _) => Value::flag(!value.to_bool()?),
        (UnaryOp::Minus, Value::Float(float)) => Value::Float(-float),
        (UnaryOp::Plus, Value::Float(float)) => Value::Float(*float),
        (UnaryOp::Minus, _) => number(value, strict)?.wrapping_neg().into(),
        (UnaryOp::Plus, _) => number(value, strict)?.into(),
    })
}

/// `None` when the operands need more thought than machine arithmetic.
#[inline(always)]
pub fn simple_arithmetic(operator: BinaryOp, left: i64, right: i64) -> Option<i64> {
    match operator {
        BinaryOp::Add => Some(left.wrapping_add(right)),
        BinaryOp::Subtract => Some(left.wrapping_sub(right)),
        BinaryOp::Multiply => Some(left.wrapping_mul(right)),
        BinaryOp::Divide => left.checked_div(right),
        BinaryOp::Modulo => left.checked_rem(right),
        _ => None,
    }
}

fn integers(operator: BinaryOp, left: i64, right: i64, strict: bool) -> Result<i64> {
    if let Some(result) = simple_arithmetic(operator, left, right) {
        return Ok(result);
    }
    Ok(match operator {
        _ if strict && right == 0 => bail!("E1154: Divide by zero"),
        BinaryOp::Divide if left == 0 => i64::MIN,
        BinaryOp::Divide if left < 0 && right == 0 => -i64::MAX,
        BinaryOp::Divide => i64::MAX,
        _ => 0,
    })
}

fn floats(operator: BinaryOp, left: f64, right: f64) -> Result<f64> {
    Ok(match operator {
        BinaryOp::Add => left + right,
        BinaryOp::Subtract => left - right,
        BinaryOp::Multiply => left * right,
        BinaryOp::Divide => left / right,
        _ => bail!("E804: Cannot use '%' with Float"),
    })
}

fn shift(operator: BinaryOp, left: &Value, right: &Value) -> Result<i64> {
    let (Value::Number(bits), Value::Number(amount)) = (left, right) else {
        bail!("E1282: Bitshift operands must be numbers");
    };
    if *amount < 0 {
        bail!("E1283: Bitshift amount must be a positive number");
    }
    let (bits, amount) = (bits.cast_unsigned(), u32::try_from(*amount).unwrap_or(u32::MAX));
    let shifted = if operator == BinaryOp::ShiftLeft { bits.checked_shl(amount) } else { bits.checked_shr(amount) };
    Ok(shifted.unwrap_or(0).cast_signed())
}

fn joined(left: &List, right: &List) -> Result<List> {
    check_size(left.len() + right.len(), size_of::<Value>())?;
    Ok([&left.borrow().items[..], &right.borrow().items[..]].concat().into())
}

/// Only more of the same items can follow those of a tuple that is declared to have any number.
fn check_variadic(left: &List, right: &List) -> Result<()> {
    match (&left.borrow().item_type, &right.borrow().item_type) {
        (Some(Type::Tuple(left)), Some(Type::Tuple(right)))
            if left.rest.is_some() && (left.rest != right.rest || left.items.len() + right.items.len() > 0) =>
        {
            bail!("E1540: Cannot use a variadic tuple in concatenation")
        }
        _ => Ok(()),
    }
}

pub fn append(text: &mut Str, more: &[u8]) -> Result<()> {
    check_size(text.len() + more.len(), 1)?;
    text.push(more);
    Ok(())
}

pub fn binary(operator: BinaryOp, left: &Value, right: &Value, strict: bool) -> Result<Value> {
    let float = |value: &Value| match value {
        Value::Float(float) => Ok(*float),
        other => number(other, strict).map(|number| number as f64),
    };
    Ok(match (operator, left, right) {
        (BinaryOp::Concatenate, ..) => {
            let mut joined = text(left, strict)?;
            append(&mut joined, &text(right, strict)?)?;
            joined.into()
        }
        (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, ..) => shift(operator, left, right)?.into(),
        (BinaryOp::Add, Value::List(left), Value::List(right)) => joined(left, right)?.into(),
        (BinaryOp::Add, Value::Tuple(left), Value::Tuple(right)) => {
            check_variadic(left, right)?;
            Value::Tuple(Rc::new(joined(left, right)?))
        }
        (BinaryOp::Add, Value::Blob(left), Value::Blob(right)) => {
            check_size(left.borrow().len() + right.borrow().len(), 1)?;
            Blob::new([&left.borrow()[..], &right.borrow()[..]].concat()).into()
        }
        (_, Value::Float(_), _) | (_, _, Value::Float(_)) => floats(operator, float(left)?, float(right)?)?.into(),
        _ => integers(operator, number(left, strict)?, number(right, strict)?, strict)?.into(),
    })
}

pub fn wrong_variable_type(operator: BinaryOp) -> Error {
    error!("E734: Wrong variable type for {}=", operator.symbol())
}

/// `old {operator}= operand`. A List or Blob grows in place.
pub fn compound(operator: BinaryOp, old: Value, operand: &Value, strict: bool, name: &[u8]) -> Result<Value> {
    if let (Value::Number(old), Value::Number(operand)) = (&old, operand)
        && let Some(new) = simple_arithmetic(operator, *old, *operand)
    {
        return Ok(Value::Number(new));
    }
    let concatenates = operator == BinaryOp::Concatenate;
    if let Value::Object(object) = &old {
        crate::compile::check_is_value(&object.opaque().value_type())?;
    }
    match (&old, operand) {
        (Value::List(list), Value::List(more)) if operator == BinaryOp::Add => {
            if list.is_null() {
                return Ok(more.to_vec().into());
            }
            list.check_open(name)?;
            check_size(list.len() + more.len(), size_of::<Value>())?;
            let more = more.to_vec().into_iter().map(|item| list.admit(item)).collect::<Result<Vec<_>>>()?;
            list.borrow_mut().items.extend(more);
            Ok(old)
        }
        (Value::Blob(blob), Value::Blob(_)) if operator == BinaryOp::Add => {
            let Value::Blob(both) = binary(operator, &old, operand, strict)? else { return Ok(old) };
            if blob.is_null() {
                return Ok(both.into());
            }
            blob.check_open(name)?;
            *blob.borrow_mut() = std::mem::take(&mut both.borrow_mut());
            Ok(old)
        }
        (Value::Number(_) | Value::String(_), Value::Bool(_) | Value::Null | Value::None) if concatenates => {
            binary(operator, &old, operand, strict)
        }
        (Value::Float(_), _) | (_, Value::Float(_)) if operator == BinaryOp::Modulo => {
            Err(wrong_variable_type(operator))
        }
        (Value::Float(_), _) if concatenates => Err(wrong_variable_type(operator)),
        (
            Value::Number(_) | Value::String(_) | Value::Float(_),
            Value::Number(_) | Value::String(_) | Value::Float(_),
        ) => binary(operator, &old, operand, strict),
        (Value::Number(_) | Value::String(_), Value::Blob(_) | Value::Object(_)) => {
            binary(operator, &old, operand, strict)
        }
        _ => Err(wrong_variable_type(operator)),
    }
}
