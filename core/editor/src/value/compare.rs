//! Equality, identity and truth of values.

use super::{Dict, Func, Value};
use std::cmp::Ordering;
use tenon_text::chars;

/// Values that are equal down to this depth count as equal, which ends cycles.
const MAX_DEPTH: usize = 1000;

pub fn compare_text(left: &[u8], right: &[u8], ignore_case: bool) -> Ordering {
    if !ignore_case {
        return left.cmp(right);
    }
    let folded = |text| chars::char_indices(text).map(|(_, c)| chars::to_lower(c));
    folded(left).cmp(folded(right))
}

struct Equality {
    ignore_case: bool,
    /// Shrinks each time it is reached, so that branching cycles end quickly too.
    limit: usize,
}

impl Equality {
    fn values(&mut self, left: &Value, right: &Value, depth: usize) -> bool {
        if depth > self.limit {
            self.limit = self.limit.saturating_sub(1);
            return true;
        }
        match (left, right) {
            (Value::Null, Value::Null) | (Value::None, Value::None) => true,
            (Value::Bool(left), Value::Bool(right)) => left == right,
            (Value::Number(left), Value::Number(right)) => left == right,
            (Value::Float(left), Value::Float(right)) => left == right,
            (Value::String(left), Value::String(right)) => compare_text(left, right, self.ignore_case).is_eq(),
            _ => self.containers(left, right, depth),
        }
    }

    fn containers(&mut self, left: &Value, right: &Value, depth: usize) -> bool {
        super::with_stack(|| match (left, right) {
            (Value::Blob(left), Value::Blob(right)) => *left.borrow() == *right.borrow(),
            (Value::List(left), Value::List(right)) => {
                left.is(right) || self.items(&left.borrow().items, &right.borrow().items, depth)
            }
            (Value::Tuple(left), Value::Tuple(right)) => self.items(&left.borrow().items, &right.borrow().items, depth),
            (Value::Dict(left), Value::Dict(right)) => self.dicts(left, right, depth),
            (Value::Func(left), Value::Func(right)) => self.functions(left, right, depth),
            (Value::Object(left), Value::Object(right)) => {
                let (own, other) = (left.opaque(), right.opaque());
                let fields = || own.fields().zip(other.fields()).filter(|_| own.value_type() == other.value_type());
                left.is(right)
                    || own.is_null() && other.is_null()
                    || fields().is_some_and(|(own, other)| {
                        own.iter().zip(&other).all(|(own, other)| self.values(&own.1, &other.1, depth + 1))
                    })
            }
            _ => false,
        })
    }

    fn items(&mut self, left: &[Value], right: &[Value], depth: usize) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(left, right)| self.values(left, right, depth + 1))
    }

    fn dicts(&mut self, left: &Dict, right: &Dict, depth: usize) -> bool {
        let (own, other) = (&left.borrow().entries, &right.borrow().entries);
        let has = |(key, value): (&tenon_text::Str, _)| {
            other.get(key).is_some_and(|other| self.values(value, other, depth + 1))
        };
        left.is(right) || own.len() == other.len() && own.iter().all(has)
    }

    fn functions(&mut self, left: &Func, right: &Func, depth: usize) -> bool {
        let same_self = match (&left.this, &right.this) {
            (Some(left), Some(right)) => self.dicts(left, right, depth),
            (left, right) => left.is_none() && right.is_none(),
        };
        same_self && left.name() == right.name() && self.items(&left.args, &right.args, depth)
    }
}

impl Value {
    /// Equality as the items of two lists have it: no type is converted.
    #[inline]
    pub fn equals(&self, other: &Value, ignore_case: bool) -> bool {
        match (self, other) {
            (Value::Number(own), Value::Number(other)) => own == other,
            (Value::String(own), Value::String(other)) if !ignore_case => {
                own.last() == other.last() && own[..] == other[..]
            }
            _ => Equality { ignore_case, limit: MAX_DEPTH }.values(self, other, 0),
        }
    }

    /// What `!empty()` and Vim9's `!!` give.
    pub fn is_truthy(&self) -> bool {
        match self {
            Value::Null | Value::None => false,
            Value::Bool(yes) => *yes,
            Value::Number(number) => *number != 0,
            Value::Float(number) => *number != 0.0,
            Value::String(text) => !text.is_empty(),
            Value::Blob(blob) => !blob.borrow().is_empty(),
            Value::List(list) => !list.is_empty(),
            Value::Tuple(tuple) => !tuple.is_empty(),
            Value::Dict(dict) => !dict.is_empty(),
            Value::Func(_) | Value::Object(_) => !self.equals_null(),
        }
    }

    /// Whether it is `null`, or the null value of its type, such as `null_list`.
    pub fn equals_null(&self) -> bool {
        match self {
            Value::Null => true,
            Value::None | Value::Bool(_) | Value::Number(_) | Value::Float(_) => false,
            Value::String(text) => text.is_null(),
            Value::Blob(blob) => blob.is_null(),
            Value::List(list) => list.is_null(),
            Value::Tuple(tuple) => tuple.is_null(),
            Value::Dict(dict) => dict.is_null(),
            Value::Func(func) => func.is_null(),
            Value::Object(object) => object.opaque().is_null(),
        }
    }
}
