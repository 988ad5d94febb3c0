//! The type rules that a `:def` is checked against while it is compiled.

use std::rc::Rc;

use tenon_editor::value::{Fit, FuncType, TupleType, Type};
use tenon_editor::{Blob, Dict, Editor, Func, List, Result, Value, bail};

use super::{Code, Surroundings, Typed};
use crate::ast::{BinaryOp, FuncTypeExpr, Header, Relation, TypeExpr};
use crate::runtime::compare::{cannot_compare, kind_name};
use crate::vim9;

pub fn check_is_value(of: &Type) -> Result<()> {
    match of {
        Type::Void => bail!("E1031: Cannot use void value"),
        Type::Class(Some(class)) if class.is_enum() => {
            bail!("E1421: Enum \"{}\" cannot be used as a value", class.name())
        }
        Type::Class(Some(class)) => bail!("E1405: Class \"{}\" cannot be used as a value", class.name()),
        Type::Class(None) => bail!("E1405: Class \"\" cannot be used as a value"),
        Type::Alias(_, target) if let Type::Object(Some(class)) = target.as_ref() => {
            check_is_value(&Type::Class(Some(class.clone())))
        }
        Type::Alias(name, _) => bail!("E1403: Type alias \"{name}\" cannot be used as a value"),
        _ => Ok(()),
    }
}

pub fn check_is_text(of: &Type) -> Result<()> {
    match of {
        Type::Any | Type::Unknown | Type::String | Type::Number | Type::Float | Type::Bool | Type::Special => Ok(()),
        Type::Class(_) | Type::Alias(..) => check_is_value(of),
        other => bail!("E1105: Cannot convert {} to string", kind_name(other)),
    }
}

/// Code that gives a value of type `wanted`. `argument` is its position in a call, from 1.
pub fn coerce(typed: Typed, wanted: &Type, argument: Option<usize>) -> Result<Code> {
    let mismatch = move |wanted: &Type, actual: &Type| match argument {
        Some(position) => wanted.argument_mismatch(actual, position),
        None => wanted.mismatch(actual),
    };
    let Typed { code, of } = typed;
    check_is_value(&of)?;
    let converts = matches!((wanted, &of), (Type::Bool | Type::Float, Type::Number));
    match (wanted.fit(&of), code.constant()) {
        (Fit::Always, _) => Ok(code),
        (_, Some(value)) => wanted.convert(value).map(Code::Constant).ok_or_else(|| mismatch(wanted, &of)),
        (Fit::Never, _) if !converts => Err(mismatch(wanted, &of)),
        _ => {
            let wanted = wanted.clone();
            Ok(Code::new(move |ed, frame| {
                let value = code.eval(ed, frame)?;
                wanted.convert(&value).ok_or_else(|| mismatch(&wanted, &Type::of(&value)))
            }))
        }
    }
}

pub fn arithmetic(operator: BinaryOp, left: &Type, right: &Type) -> Result<Type> {
    let numeric = |of: &Type| matches!(of, Type::Number | Type::Float) || of.is_dynamic();
    let whole = |of: &Type| matches!(of, Type::Number) || of.is_dynamic();
    Ok(match (operator, left, right) {
        (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, ..) if whole(left) && whole(right) => Type::Number,
        (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, ..) => {
            return Err(Type::Number.mismatch(if whole(left) { right } else { left }));
        }
        (BinaryOp::Add, Type::List(_), Type::List(_)) | (BinaryOp::Add, Type::Blob, Type::Blob) => left.common(right),
        (BinaryOp::Add, Type::Tuple(left), Type::Tuple(right)) => match left.rest {
            Some(_) => Type::Any,
            None => Type::Tuple(Rc::new(TupleType {
                items: [&left.items[..], &right.items].concat(),
                rest: right.rest.clone(),
            })),
        },
        (BinaryOp::Add, Type::List(_) | Type::Tuple(_) | Type::Blob, Type::Any)
        | (BinaryOp::Add, Type::Any, Type::List(_) | Type::Tuple(_) | Type::Blob) => Type::Any,
        (BinaryOp::Add, ..) if !(numeric(left) && numeric(right)) => bail!("E1051: Wrong argument type for +"),
        _ if !(numeric(left) && numeric(right)) => {
            bail!("E1036: {} requires number or float arguments", operator.symbol())
        }
        (BinaryOp::Modulo, ..) if !(whole(left) && whole(right)) => bail!("E1035: % requires number arguments"),
        (BinaryOp::Modulo, ..) | (_, Type::Number, Type::Number) => Type::Number,
        (_, Type::Float, _) | (_, _, Type::Float) => Type::Float,
        _ => Type::Any,
    })
}

/// `has_none` when one side is `v:none`, which unlike `null` compares only with a String.
pub fn check_comparison(relation: Relation, own: &Type, other: &Type, has_none: bool) -> Result<()> {
    [own, other].into_iter().filter(|of| !matches!(of, Type::Void | Type::Class(None))).try_for_each(check_is_value)?;
    match (own, other) {
        _ if own.is_dynamic() || other.is_dynamic() => return Ok(()),
        (Type::Number | Type::Float, Type::Number | Type::Float) => {}
        _ if own.same_kind(other) => {}
        (Type::Special, Type::String) | (Type::String, Type::Special) => {}
        (Type::Special, _) | (_, Type::Special) if !has_none => {}
        _ => return Err(cannot_compare(own, other)),
    }
    let is_scalar = matches!(own, Type::Bool | Type::Special | Type::Number | Type::Float);
    if relation.is_identity() && is_scalar && own.same_kind(other) {
        bail!("E1037: Cannot use \"{}\" with {own}", if relation == Relation::Is { "is" } else { "isnot" });
    }
    let is_ordered = matches!(own, Type::String) || matches!(own, Type::Number | Type::Float) && !relation.is_match();
    if !relation.is_identity() && !relation.is_equality() && !is_ordered {
        if matches!(own, Type::Object(_)) {
            bail!("E1153: Invalid operation for object");
        }
        return Err(cannot_compare(own, other));
    }
    Ok(())
}

/// What a variable holds when it is declared with only a type.
pub fn default_value(of: &Type) -> Value {
    let value = match of {
        Type::Bool => false.into(),
        Type::Float => 0.0.into(),
        Type::String => tenon_editor::Str::NULL.into(),
        Type::Blob => Blob::default().into(),
        Type::List(_) => List::default().into(),
        Type::Dict(_) => Dict::default().into(),
        Type::Tuple(_) => Value::Tuple(Rc::default()),
        Type::Func(_) => Func::null().into(),
        Type::Object(_) | Type::Job | Type::Channel => Value::null_of(of.clone()),
        _ => Value::Number(0),
    };
    of.impose(&value);
    value
}

pub fn resolve_type(ed: &mut Editor, at: &Surroundings, written: &TypeExpr) -> Result<Type> {
    let mut item = |written: &TypeExpr| match resolve_type(ed, at, written)? {
        Type::Void => bail!("E1330: Invalid type used in variable declaration: void"),
        of => Ok(of),
    };
    Ok(match written {
        TypeExpr::List(member) => Type::list(item(member)?),
        TypeExpr::Dict(member) => Type::dict(item(member)?),
        TypeExpr::Object(class) => match item(class)? {
            Type::Any => Type::Object(None),
            of @ Type::Object(_) => of,
            other => bail!("E1353: Class name not found: <{other}>"),
        },
        TypeExpr::Tuple { items, rest } => {
            let items = items.iter().map(&mut item).collect::<Result<_>>()?;
            Type::Tuple(Rc::new(TupleType { items, rest: rest.as_deref().map(item).transpose()? }))
        }
        TypeExpr::Func(func) => Type::Func(Rc::new(resolve_func(ed, at, func)?)),
        TypeExpr::Named(name) => match &name[..] {
            b"any" => Type::Any,
            b"void" => Type::Void,
            b"bool" => Type::Bool,
            b"number" => Type::Number,
            b"float" => Type::Float,
            b"string" => Type::String,
            b"blob" => Type::Blob,
            b"job" => Type::Job,
            b"channel" => Type::Channel,
            _ => vim9::named_type(ed, at, name)?,
        },
    })
}

fn rest_item(ed: &mut Editor, at: &Surroundings, written: &TypeExpr) -> Result<Type> {
    match resolve_type(ed, at, written)? {
        Type::List(item) => Ok(Type::clone(&item)),
        other => bail!("E1180: Variable arguments type must be a list: {other}"),
    }
}

fn resolve_func(ed: &mut Editor, at: &Surroundings, func: &FuncTypeExpr) -> Result<FuncType> {
    let mut all =
        |written: &Vec<TypeExpr>| written.iter().map(|one| resolve_type(ed, at, one)).collect::<Result<Vec<_>>>();
    let parameters = func.parameters.as_ref().map(&mut all).transpose()?;
    let result = match &func.result {
        Some(result) => resolve_type(ed, at, result)?,
        None if parameters.is_some() => Type::Void,
        None => Type::Unknown,
    };
    let rest = func.rest.as_ref().map(|rest| rest_item(ed, at, rest)).transpose()?;
    Ok(FuncType { parameters, required: func.required, rest, result })
}

/// The type of a function with this header. `unstated` is its result when the header gives none.
pub fn resolve_signature(ed: &mut Editor, at: &Surroundings, header: &Header, unstated: Type) -> Result<FuncType> {
    let mut at = at.clone();
    at.type_arguments.extend(header.type_parameters.iter().map(|name| (name.clone(), Type::Any)));
    let mut parameters = Vec::new();
    for parameter in &header.parameters {
        let member =
            at.class.as_ref().filter(|_| parameter.sets_member).and_then(|class| class.field_type(&parameter.name));
        let of = parameter
            .declared
            .as_ref()
            .map_or(Ok(member.unwrap_or_default()), |declared| resolve_type(ed, &at, declared))?;
        if of == Type::Void {
            bail!("E1330: Invalid type used in variable declaration: void");
        }
        if matches!(of, Type::Func(_)) && matches!(parameter.name[..], [b'_', _, ..]) && !parameter.sets_member {
            bail!("E704: Funcref variable name must start with a capital: {}", parameter.name);
        }
        parameters.push(of);
    }
    let rest =
        header.rest.as_ref().map(|rest| rest.declared.as_ref().map_or(Ok(Type::Any), |list| rest_item(ed, &at, list)));
    Ok(FuncType {
        parameters: Some(parameters),
        required: header.parameters.iter().take_while(|parameter| parameter.default.is_none()).count(),
        rest: rest.transpose()?,
        result: header.result.as_ref().map_or(Ok(unstated), |result| resolve_type(ed, &at, result))?,
    })
}
