//! The comparison operators.

use std::cmp::Ordering;

use tenon_editor::value::{Type, compare_text};
use tenon_editor::{Editor, Error, Result, Value, bail, error, opt};

use super::operators::{number, text};
use crate::ast::{Comparison, Relation};
use crate::vim9::Instance;

impl Relation {
    #[inline(always)]
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Relation::Equal | Relation::Is | Relation::Matches => order.is_eq(),
            Relation::NotEqual | Relation::IsNot | Relation::DoesNotMatch => order.is_ne(),
            Relation::Greater => order.is_gt(),
            Relation::GreaterOrEqual => order.is_ge(),
            Relation::Less => order.is_lt(),
            Relation::LessOrEqual => order.is_le(),
        }
    }

    pub fn is_match(self) -> bool {
        matches!(self, Relation::Matches | Relation::DoesNotMatch)
    }

    pub fn is_identity(self) -> bool {
        matches!(self, Relation::Is | Relation::IsNot)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Relation::Equal | Relation::NotEqual)
    }

    fn given(self, same: bool) -> bool {
        self.holds(if same { Ordering::Equal } else { Ordering::Less })
    }
}

/// The name of a type without what it holds.
pub fn kind_name(of: &Type) -> String {
    of.to_string().chars().take_while(char::is_ascii_alphabetic).collect()
}

pub fn cannot_compare(left: &Type, right: &Type) -> Error {
    error!("E1072: Cannot compare {} with {}", kind_name(left), kind_name(right))
}

pub fn string_matches(ed: &mut Editor, text: &[u8], pattern: &[u8], ignore_case: bool) -> Result<bool> {
    let pattern = ed.pattern(pattern, ignore_case)?;
    Ok(ed.find_in_str(&pattern, text, 0)?.is_some())
}

fn identical(left: &Value, right: &Value, ignore_case: bool) -> bool {
    match (left, right) {
        (Value::List(left), Value::List(right)) => left.is(right) || left.is_null() && right.is_null(),
        (Value::Tuple(left), Value::Tuple(right)) => left.is(right) || left.is_null() && right.is_null(),
        (Value::Dict(left), Value::Dict(right)) => left.is(right) || left.is_null() && right.is_null(),
        (Value::Blob(left), Value::Blob(right)) => left.is(right) || left.is_null() && right.is_null(),
        (Value::Object(own), Value::Object(other)) => own.is(other) || left.equals_null() && right.equals_null(),
        (Value::Func(own), Value::Func(other)) if own.is_partial() || other.is_partial() => own.is(other),
        _ => left.equals(right, ignore_case),
    }
}

/// The messages for comparing a container with something else, and for an operator that it lacks.
fn container_errors(value: &Value) -> Option<(&'static str, &'static str)> {
    Some(match value {
        Value::Blob(_) => ("E977: Can only compare Blob with Blob", "E978: Invalid operation for Blob"),
        Value::List(_) => ("E691: Can only compare List with List", "E692: Invalid operation for List"),
        Value::Tuple(_) => ("E1517: Can only compare Tuple with Tuple", "E1518: Invalid operation for Tuple"),
        Value::Dict(_) => {
            ("E735: Can only compare Dictionary with Dictionary", "E736: Invalid operation for Dictionary")
        }
        _ => return None,
    })
}

pub fn compare(ed: &mut Editor, comparison: Comparison, left: &Value, right: &Value, strict: bool) -> Result<bool> {
    let relation = comparison.relation;
    let ignore_case = comparison.ignore_case.unwrap_or_else(|| ed.flag(opt::ignorecase));
    let same_kind = std::mem::discriminant(left) == std::mem::discriminant(right);
    let is_special = |value: &Value| matches!(value, Value::Null | Value::None);
    let is_plain_identity =
        || relation.is_identity() && (is_special(left) != is_special(right) || same_kind == is_special(left));
    if strict && !matches!((left, right), (Value::String(_), Value::String(_))) && !is_plain_identity() {
        if Instance::of(left).is_some() && !matches!(right, Value::Object(_)) && !is_special(right) {
            bail!("E1437: Can only compare Object with Object");
        }
        let has_none = matches!(left, Value::None) || matches!(right, Value::None);
        crate::compile::check_comparison(relation, &Type::kind_of(left), &Type::kind_of(right), has_none)?;
    }
    match (left, right) {
        (Value::String(left), Value::String(right)) if relation.is_match() => {
            Ok(relation.given(string_matches(ed, left, right, ignore_case)?))
        }
        (Value::String(left), Value::String(right)) if strict && relation.is_identity() => {
            Ok(relation.given(left == right && left.is_null() == right.is_null()))
        }
        (Value::String(left), Value::String(right)) => Ok(relation.holds(compare_text(left, right, ignore_case))),
        _ if relation.is_identity() => Ok(relation.given(same_kind && identical(left, right, ignore_case))),
        (Value::Null, other) | (other, Value::Null) if !same_kind && relation.is_equality() => {
            let is_zero = !strict && matches!(other, Value::Number(0) | Value::Float(0.0) | Value::Bool(false));
            Ok(relation.given(other.equals_null() || is_zero))
        }
        (Value::Object(_), _) | (_, Value::Object(_)) if strict || same_kind => {
            objects(relation, left, right, ignore_case)
        }
        _ => {
            let first = |is: fn(&Value) -> bool| [left, right].into_iter().find(|value| is(value));
            let container = first(|value| matches!(value, Value::Blob(_) | Value::List(_)));
            if let Some((mixed, invalid)) = container.into_iter().chain([left, right]).find_map(container_errors) {
                if !same_kind || !relation.is_equality() {
                    return Err(Error::new(if same_kind { invalid } else { mixed }));
                }
            } else if first(|value| matches!(value, Value::Func(_))).is_none() {
                return scalars(ed, relation, ignore_case, left, right, strict);
            } else if !relation.is_equality() {
                bail!("E694: Invalid operation for Funcrefs");
            }
            Ok(relation.given(left.equals(right, ignore_case)))
        }
    }
}

fn objects(relation: Relation, left: &Value, right: &Value, ignore_case: bool) -> Result<bool> {
    let (own, other) = (Type::of(left), Type::of(right));
    if !own.same_kind(&other) {
        return Err(cannot_compare(&own, &other));
    }
    if !relation.is_equality() {
        bail!("E1153: Invalid operation for {}", kind_name(&own));
    }
    Ok(relation.given(left.equals(right, ignore_case)))
}

fn scalars(
    ed: &mut Editor,
    relation: Relation,
    ignore_case: bool,
    left: &Value,
    right: &Value,
    strict: bool,
) -> Result<bool> {
    let either = |is: fn(&Value) -> bool| is(left) || is(right);
    if either(|value| matches!(value, Value::Float(_))) && !relation.is_match() {
        let order = left.to_float()?.partial_cmp(&right.to_float()?);
        return Ok(order.map_or(relation == Relation::NotEqual, |order| relation.holds(order)));
    }
    if either(|value| matches!(value, Value::Number(_))) && !relation.is_match() {
        return Ok(relation.holds(number(left, strict)?.cmp(&number(right, strict)?)));
    }
    let (left, right) = (text(left, false)?, text(right, false)?);
    if relation.is_match() {
        return Ok(relation.given(string_matches(ed, &left, &right, ignore_case)?));
    }
    Ok(relation.holds(compare_text(&left, &right, ignore_case)))
}
