//! The types of Vim9 script. Containers remember the one they were declared with.

use super::Value;
use crate::{Error, Result, error};
use std::any::Any;
use std::fmt;
use std::rc::Rc;
use tenon_text::Str;

/// Inferring the type of a value stops at this depth, which also ends cycles.
const MAX_DEPTH: usize = 20;

/// A class, interface or enum.
pub trait Nominal: Any {
    fn name(&self) -> Str;
    fn is_enum(&self) -> bool;
    /// Whether it is `other`, extends it or implements it.
    fn is_a(&self, other: &dyn Nominal) -> bool;
    fn parent(&self) -> Option<Rc<dyn Nominal>>;
}

#[derive(Clone, Default)]
pub enum Type {
    #[default]
    Any,
    /// The items of an empty container, which fit anything.
    Unknown,
    Void,
    /// `null` and `v:none`.
    Special,
    Bool,
    Number,
    Float,
    String,
    Blob,
    Job,
    Channel,
    List(Rc<Type>),
    Dict(Rc<Type>),
    Tuple(Rc<TupleType>),
    Func(Rc<FuncType>),
    /// `None` for an object of any class.
    Object(Option<Rc<dyn Nominal>>),
    Class(Option<Rc<dyn Nominal>>),
    Alias(Str, Rc<Type>),
}

#[derive(Clone, Default)]
pub struct TupleType {
    pub items: Vec<Type>,
    pub rest: Option<Type>,
}

#[derive(Clone, Default)]
pub struct FuncType {
    /// `None` when they are not known.
    pub parameters: Option<Vec<Type>>,
    pub required: usize,
    pub rest: Option<Type>,
    pub result: Type,
}

/// Whether the values of one type belong to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Never,
    /// Only the value can tell.
    Maybe,
    Always,
}

impl Fit {
    fn when(yes: bool) -> Fit {
        if yes { Fit::Always } else { Fit::Never }
    }
}

impl TupleType {
    pub fn item(&self, index: usize) -> Option<&Type> {
        self.items.get(index).or(self.rest.as_ref())
    }

    fn fit(&self, actual: &TupleType) -> Fit {
        let shape = match actual.rest {
            Some(_) => Fit::Maybe,
            None => Fit::when(actual.items.is_empty() || actual.items.len() >= self.items.len()),
        };
        let items = actual.items.iter().enumerate();
        items.map(|(index, item)| self.item(index).map_or(Fit::Never, |own| own.fit(item))).fold(shape, Fit::min)
    }
}

impl FuncType {
    pub fn parameter(&self, index: usize) -> Option<&Type> {
        self.parameters.as_ref().map_or(Some(&Type::Any), |all| all.get(index).or(self.rest.as_ref()))
    }

    fn fit(&self, actual: &FuncType) -> Fit {
        let result = match (&self.result, &actual.result) {
            (Type::Unknown, _) | (Type::Void, Type::Void | Type::Unknown) => Fit::Always,
            (Type::Void, Type::Any) => Fit::Maybe,
            (wanted, given) => wanted.fit(given),
        };
        let Some(wanted) = &self.parameters else { return result };
        let Some(given) = &actual.parameters else { return result.min(Fit::Maybe) };
        let counts =
            Fit::when(actual.required <= wanted.len() && (wanted.len() <= given.len() || actual.rest.is_some()));
        let agree = |(wanted, given): (&Type, &Type)| match (wanted, given) {
            (Type::Object(_), Type::Object(_)) => wanted.fit(given).min(given.fit(wanted)),
            (_, Type::Any) => Fit::Always,
            _ => wanted.fit(given),
        };
        let rests = self.rest.iter().zip(&actual.rest);
        wanted.iter().zip(given).chain(rests).map(agree).fold(result.min(counts), Fit::min)
    }
}

impl Type {
    pub fn list(item: Type) -> Type {
        Type::List(Rc::new(item))
    }

    pub fn dict(item: Type) -> Type {
        Type::Dict(Rc::new(item))
    }

    /// A function of which nothing more is known.
    pub fn func(result: Type) -> Type {
        Type::Func(Rc::new(FuncType { result, ..FuncType::default() }))
    }

    pub fn is_dynamic(&self) -> bool {
        matches!(self, Type::Any | Type::Unknown)
    }

    pub fn same_kind(&self, other: &Type) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    pub fn of(value: &Value) -> Type {
        Type::infer(value, &mut Vec::new())
    }

    /// As [`Type::of`], without a look at the items.
    pub fn kind_of(value: &Value) -> Type {
        match value {
            Value::List(_) => Type::list(Type::Any),
            Value::Dict(_) => Type::dict(Type::Any),
            other => Type::of(other),
        }
    }

    /// The type of a variable that is declared with this value and no type.
    pub fn declared_for(value: &Value) -> Type {
        let declared = match value {
            Value::List(list) => list.borrow().item_type.clone().map(Type::list),
            Value::Dict(dict) => dict.borrow().item_type.clone().map(Type::dict),
            _ => None,
        };
        declared.unwrap_or_else(|| Type::of(value).settled())
    }

    fn infer(value: &Value, outer: &mut Vec<usize>) -> Type {
        let mut item_type = |address: usize, declared: &Option<Type>, items: &mut dyn Iterator<Item = &Value>| {
            if let Some(declared) = declared.as_ref().filter(|declared| !declared.is_dynamic()) {
                return declared.clone();
            }
            if outer.len() > MAX_DEPTH || outer.contains(&address) {
                return Type::Any;
            }
            outer.push(address);
            let common = items.fold(Type::Unknown, |common, item| common.common(&Type::infer(item, outer)));
            outer.pop();
            common
        };
        match value {
            Value::Null | Value::None => Type::Special,
            Value::Bool(_) => Type::Bool,
            Value::Number(_) => Type::Number,
            Value::Float(_) => Type::Float,
            Value::String(_) => Type::String,
            Value::Blob(_) => Type::Blob,
            Value::List(list) => {
                let data = list.borrow();
                Type::list(item_type(list.address(), &data.item_type, &mut data.items.iter()))
            }
            Value::Dict(dict) => {
                let data = dict.borrow();
                Type::dict(item_type(dict.address(), &data.item_type, &mut data.entries.values()))
            }
            Value::Tuple(tuple) => tuple.borrow().item_type.clone().unwrap_or_else(|| {
                let one = |item| item_type(tuple.address(), &None, &mut std::iter::once(item));
                let items = tuple.borrow().items.iter().map(one).collect();
                Type::Tuple(Rc::new(TupleType { items, rest: None }))
            }),
            Value::Func(func) => func.value_type(),
            Value::Object(object) => object.opaque().value_type(),
        }
    }

    /// The narrowest type that holds the values of both.
    pub fn common(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Unknown, known) | (known, Type::Unknown) => known.clone(),
            (Type::List(left), Type::List(right)) => Type::list(left.common(right)),
            (Type::Dict(left), Type::Dict(right)) => Type::dict(left.common(right)),
            _ if self == other => self.clone(),
            (Type::Tuple(_), Type::Tuple(_)) => {
                Type::Tuple(Rc::new(TupleType { items: vec![], rest: Some(Type::Any) }))
            }
            (Type::Func(left), Type::Func(right)) => {
                let pairs = left.parameters.as_ref().zip(right.parameters.as_ref());
                let parameters = pairs
                    .filter(|(left, right)| left.len() == right.len())
                    .map(|(left, right)| left.iter().zip(right).map(|(left, right)| left.common(right)).collect());
                let (required, result) = (left.required.min(right.required), left.result.common(&right.result));
                Type::Func(Rc::new(FuncType { parameters, required, rest: None, result }))
            }
            (Type::Object(Some(left)), Type::Object(Some(right))) => {
                let mut ancestors = std::iter::successors(Some(left.clone()), |class| class.parent());
                Type::Object(ancestors.find(|ancestor| right.is_a(ancestor.as_ref())))
            }
            (Type::Object(_), Type::Object(_)) => Type::Object(None),
            _ => Type::Any,
        }
    }

    /// Whether values of type `actual` can be stored as this type.
    pub fn fit(&self, actual: &Type) -> Fit {
        match (self, actual) {
            (Type::Any | Type::Unknown, Type::Void) => Fit::Never,
            (Type::Any | Type::Unknown, _) | (_, Type::Unknown) => Fit::Always,
            (_, Type::Any) | (Type::Object(Some(_)), Type::Object(None)) => Fit::Maybe,
            (Type::List(own), Type::List(other)) | (Type::Dict(own), Type::Dict(other)) => own.fit(other),
            (Type::Tuple(own), Type::Tuple(other)) => own.fit(other),
            (Type::Func(own), Type::Func(other)) => own.fit(other),
            (Type::Object(Some(own)), Type::Object(Some(other))) => Fit::when(other.is_a(own.as_ref())),
            _ => Fit::when(self.same_kind(actual)),
        }
    }

    /// Whether `value` belongs to this type.
    #[inline]
    pub fn admits(&self, value: &Value) -> bool {
        match (self, value) {
            (Type::Any | Type::Unknown, _)
            | (Type::Number, Value::Number(_))
            | (Type::String, Value::String(_))
            | (Type::Bool, Value::Bool(_)) => true,
            _ => self.admits_compound(value),
        }
    }

    fn admits_compound(&self, value: &Value) -> bool {
        let all = |item: &Type, declared: &Option<Type>, mut items: &mut dyn Iterator<Item = &Value>| match declared
            .as_ref()
            .map_or(Fit::Maybe, |declared| item.fit(declared))
        {
            Fit::Maybe if !item.is_dynamic() => (&mut items).all(|value| item.admits(value)),
            fit => fit != Fit::Never,
        };
        match (self, value) {
            (Type::List(item), Value::List(list)) => {
                all(item, &list.borrow().item_type, &mut list.borrow().items.iter())
            }
            (Type::Dict(item), Value::Dict(dict)) => {
                all(item, &dict.borrow().item_type, &mut dict.borrow().entries.values())
            }
            (Type::Tuple(shape), Value::Tuple(tuple)) => {
                let admits = |(index, value)| shape.item(index).is_some_and(|item| item.admits(value));
                tuple.is_empty()
                    || tuple.len() >= shape.items.len() && tuple.borrow().items.iter().enumerate().all(admits)
            }
            _ => self.fit(&Type::of(value)) != Fit::Never,
        }
    }

    /// `value` as this type: 0 and 1 become a bool, and a number a float. `None` when it does not belong.
    #[inline]
    pub fn convert(&self, value: &Value) -> Option<Value> {
        match (self, value) {
            (Type::Bool, Value::Number(number @ (0 | 1))) => Some(Value::Bool(*number == 1)),
            (Type::Float, Value::Number(number)) => Some(Value::Float(*number as f64)),
            _ => self.admits(value).then(|| value.clone()),
        }
    }

    #[inline]
    pub fn check(&self, value: &Value) -> Result<Value> {
        self.convert(value).ok_or_else(|| self.mismatch(&Type::of(value)))
    }

    pub fn mismatch(&self, actual: &Type) -> Error {
        error!("E1012: Type mismatch; expected {self} but got {actual}")
    }

    /// `position` counts from 1.
    pub fn argument_mismatch(&self, actual: &Type, position: usize) -> Error {
        error!("E1013: Argument {position}: type mismatch, expected {self} but got {actual}")
    }

    /// Makes a container, and those in it, refuse items of another type from now on.
    pub fn impose(&self, value: &Value) {
        match (self, value) {
            (Type::List(item), Value::List(list)) if !list.is_null() && list.borrow().item_type.is_none() => {
                list.borrow_mut().item_type = Some(Type::clone(item));
                if item.is_container() {
                    list.to_vec().iter().for_each(|inner| item.impose(inner));
                }
            }
            (Type::Dict(item), Value::Dict(dict)) if !dict.is_null() && dict.borrow().item_type.is_none() => {
                dict.borrow_mut().item_type = Some(Type::clone(item));
                if item.is_container() {
                    dict.to_vec().iter().for_each(|(_, inner)| item.impose(inner));
                }
            }
            (Type::Tuple(shape), Value::Tuple(tuple))
                if shape.rest.as_ref().is_none_or(|rest| !rest.is_dynamic()) && tuple.borrow().item_type.is_none() =>
            {
                tuple.borrow_mut().item_type = Some(self.clone());
                let items = tuple.to_vec().into_iter().enumerate();
                items.for_each(|(index, item)| shape.item(index).into_iter().for_each(|own| own.impose(&item)));
            }
            _ => {}
        }
    }

    pub fn is_container(&self) -> bool {
        matches!(self, Type::List(_) | Type::Dict(_) | Type::Tuple(_))
    }

    /// The type that a variable gets when it starts with a value of this one.
    pub fn settled(&self) -> Type {
        match self {
            Type::Unknown => Type::Any,
            Type::List(item) => Type::list(item.settled()),
            Type::Dict(item) => Type::dict(item.settled()),
            Type::Tuple(shape) if shape.items.is_empty() && shape.rest.is_none() => {
                Type::Tuple(Rc::new(TupleType { items: Vec::new(), rest: Some(Type::Any) }))
            }
            other => other.clone(),
        }
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::List(own), Type::List(other)) | (Type::Dict(own), Type::Dict(other)) => own == other,
            (Type::Tuple(own), Type::Tuple(other)) => own.items == other.items && own.rest == other.rest,
            (Type::Func(own), Type::Func(other)) => {
                own.parameters == other.parameters && own.rest == other.rest && own.result == other.result
            }
            (Type::Object(own), Type::Object(other)) | (Type::Class(own), Type::Class(other)) => match (own, other) {
                (Some(own), Some(other)) => Rc::ptr_eq(own, other),
                _ => own.is_none() && other.is_none(),
            },
            _ => self.same_kind(other),
        }
    }
}

fn listed(items: &[Type], required: usize, rest: Option<&Type>) -> String {
    let items = items.iter().enumerate().map(|(index, item)| {
        let name = if matches!(item, Type::Unknown) { "[unknown]".into() } else { item.to_string() };
        format!("{}{name}", if index < required { "" } else { "?" })
    });
    items.chain(rest.map(|rest| format!("...list<{rest}>"))).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Any | Type::Unknown => f.write_str("any"),
            Type::Void => f.write_str("void"),
            Type::Special => f.write_str("special"),
            Type::Bool => f.write_str("bool"),
            Type::Number => f.write_str("number"),
            Type::Float => f.write_str("float"),
            Type::String => f.write_str("string"),
            Type::Blob => f.write_str("blob"),
            Type::Job => f.write_str("job"),
            Type::Channel => f.write_str("channel"),
            Type::List(item) => write!(f, "list<{item}>"),
            Type::Dict(item) => write!(f, "dict<{item}>"),
            Type::Tuple(shape) if shape.items.is_empty() && shape.rest.as_ref().is_none_or(Type::is_dynamic) => {
                f.write_str("tuple<any>")
            }
            Type::Tuple(shape) => write!(f, "tuple<{}>", listed(&shape.items, usize::MAX, shape.rest.as_ref())),
            Type::Func(func) => {
                let parameters = func.parameters.as_ref().map(|all| listed(all, func.required, func.rest.as_ref()));
                write!(f, "func({})", parameters.as_deref().unwrap_or("..."))?;
                match func.result {
                    Type::Void => Ok(()),
                    Type::Unknown => f.write_str(": unknown"),
                    _ => write!(f, ": {}", func.result),
                }
            }
            Type::Object(Some(class)) | Type::Class(Some(class)) if class.is_enum() => {
                write!(f, "enum<{}>", class.name())
            }
            Type::Object(Some(class)) => write!(f, "object<{}>", class.name()),
            Type::Class(Some(class)) => write!(f, "class<{}>", class.name()),
            Type::Object(None) => f.write_str("object<any>"),
            Type::Class(None) => f.write_str("class<any>"),
            Type::Alias(_, target) => write!(f, "typealias<{target}>"),
        }
    }
}
