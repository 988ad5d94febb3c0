//! Functions on values of any type.

use std::collections::HashMap;

use tenon_editor::value::{MAX_NESTING, Type};
use tenon_editor::{Args, Blob, Builtin, Dict, Editor, Error, Func, List, Result, Str, Value, bail};
use tenon_vimscript::call_builtin_method;

use crate::arguments::{Exact, tuple};

pub static ROWS: &[Builtin] = &[
    Builtin::new(1..=1, type_of, "type({expr}): the number of the type of {expr}, one of the v:t_ variables.")
        .types("(any): number"),
    Builtin::new(1..=1, typename, "typename({expr}): the Vim9 type of {expr}.").types("(any): string"),
    Builtin::new(1..=1, string, "string({expr}): {expr} as text that eval() reads back.").types("(any): string"),
    Builtin::new(1..=1, empty, "empty({expr}): whether {expr} is zero, false, null or has nothing in it.")
        .types("(any): number"),
    Builtin::new(1..=1, len, "len({expr}): the number of bytes or items in {expr}.")
        .types("(list|string|number|blob|dict|tuple|object): number"),
    Builtin::new(1..=1, |_, args| Ok(copy(&args[0])), "copy({expr}): a new container with the same items.")
        .types("(any): same"),
    Builtin::new(1..=2, deepcopy, "deepcopy({expr} [, {noref}]): a copy of {expr} and of all containers in it.")
        .types("(any, bool): same"),
    Builtin::new(1..=1, id, "id({item}): text that identifies a container for as long as it exists.")
        .types("(any): string"),
    Builtin::new(0..=1, collect, "garbagecollect([{atexit}]): frees containers that only refer to each other.")
        .types("(bool): void"),
    Builtin::new(0..=0, collect, "test_garbagecollect_now(): as garbagecollect().").types("(): void"),
    Builtin::new(0..=0, collect, "test_garbagecollect_soon(): as garbagecollect().").types("(): void"),
    Builtin::new(0..=0, |_, _| Err(Error::interrupt()), "interrupt(): acts as CTRL-C does.").types("(): void"),
    Builtin::new(0..=1, err_teapot, "err_teapot([{expr}]): gives error 418, or 503 when {expr} is true.")
        .types("(any): void"),
    Builtin::new(0..=0, |_, _| Ok(Value::null_of(Type::Void)), "test_void(): what a function with no result gives.")
        .types("(): void"),
    Builtin::new(0..=0, |_, _| Ok(Str::NULL.into()), "test_null_string(): null_string.").types("(): string"),
    Builtin::new(0..=0, |_, _| Ok(List::null().into()), "test_null_list(): null_list.").types("(): list"),
    Builtin::new(0..=0, |_, _| Ok(Value::Tuple(List::null().into())), "test_null_tuple(): null_tuple.")
        .types("(): tuple"),
    Builtin::new(0..=0, |_, _| Ok(Dict::null().into()), "test_null_dict(): null_dict.").types("(): dict"),
    Builtin::new(0..=0, |_, _| Ok(Blob::null().into()), "test_null_blob(): null_blob.").types("(): blob"),
    Builtin::new(0..=0, |_, _| Ok(Func::null().into()), "test_null_function(): null_function.").types("(): func"),
    Builtin::new(0..=0, |_, _| Ok(Func::null().into()), "test_null_partial(): null_partial.").types("(): func"),
    Builtin::new(0..=0, |_, _| Ok(Value::null_of(Type::Job)), "test_null_job(): null_job.").types("(): job"),
    Builtin::new(0..=0, |_, _| Ok(Value::null_of(Type::Channel)), "test_null_channel(): null_channel.")
        .types("(): channel"),
];

fn typename(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let of = Type::of(&args[0]);
    let of = match &of {
        Type::Alias(_, target) if let Type::Object(class @ Some(_)) = target.as_ref() => Type::Class(class.clone()),
        _ => of.clone(),
    };
    Ok(of.to_string().into())
}

/// Fails for what a function with no result gives.
fn check_not_void(value: &Value) -> Result<()> {
    if matches!(value, Value::Object(object) if object.opaque().value_type() == Type::Void) {
        bail!("E1031: Cannot use void value");
    }
    Ok(())
}

fn type_of(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    check_not_void(&args[0])?;
    Ok(Value::Number(match &args[0] {
        Value::Number(_) => 0,
        Value::String(_) => 1,
        Value::Func(_) => 2,
        Value::List(_) => 3,
        Value::Dict(_) => 4,
        Value::Float(_) => 5,
        Value::Bool(_) => 6,
        Value::Null | Value::None => 7,
        Value::Blob(_) => 10,
        Value::Tuple(_) => 17,
        Value::Object(object) => object.opaque().type_code(),
    }))
}

fn string(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    check_not_void(&args[0])?;
    let value = tenon_vimscript::as_shown(ed, &args[0])?;
    let is_neovims = ed.speaks_neovim() && !ed.context.vim9;
    if is_neovims { value.written_as_in_neovim() } else { value.written(ed.context.vim9) }.map(Value::from)
}

fn empty(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    check_not_void(&args[0])?;
    match call_builtin_method(ed, &args[0], "empty") {
        Some(answer) => Ok(Value::flag(answer?.is_truthy())),
        None => Ok(Value::flag(!args[0].is_truthy())),
    }
}

fn len(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(match &args[0] {
        Value::String(text) => text.len(),
        Value::Number(_) => args.string(0)?.len(),
        Value::List(list) => list.len(),
        Value::Tuple(tuple) => tuple.len(),
        Value::Dict(dict) => dict.len(),
        Value::Blob(blob) => blob.borrow().len(),
        other if let Some(length) = call_builtin_method(ed, other, "len") => return length,
        Value::Object(object) if object.opaque().fields().is_some() => 0,
        _ => bail!("E701: Invalid type for len()"),
    }
    .into())
}

pub fn copy(value: &Value) -> Value {
    match value {
        _ if value.equals_null() => value.clone(),
        Value::List(list) => list.to_vec().into(),
        Value::Tuple(items) => tuple(items.to_vec()),
        Value::Dict(dict) => Dict::from(dict.borrow().entries.clone()).into(),
        Value::Blob(blob) => Blob::new(blob.borrow().clone()).into(),
        other => other.clone(),
    }
}

fn address(value: &Value) -> Option<usize> {
    match value {
        _ if value.equals_null() => None,
        Value::List(list) => Some(list.address()),
        Value::Tuple(tuple) => Some(tuple.address()),
        Value::Dict(dict) => Some(dict.address()),
        Value::Blob(blob) => Some(blob.address()),
        Value::Object(object) => Some(object.address()),
        _ => None,
    }
}

fn id(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(address(&args[0]).map(|address| format!("{address:016x}")).unwrap_or_default().into())
}

fn deepcopy(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    if args.get(1).is_some_and(|flag| Type::Bool.convert(flag).is_none()) {
        bail!("E1212: Bool required for argument 2");
    }
    copy_deeply(&args[0], &mut (!args.switch(1)?).then(HashMap::new), 0)
}

/// `copies` makes a container that occurs twice the same one in the copy too.
fn copy_deeply(value: &Value, copies: &mut Option<HashMap<usize, Value>>, depth: usize) -> Result<Value> {
    if depth >= MAX_NESTING {
        bail!("E698: Variable nested too deep for making a copy");
    }
    let (Some(address), Value::List(_) | Value::Tuple(_) | Value::Dict(_)) = (address(value), value) else {
        return Ok(copy(value));
    };
    // One that only its container and the copy of that hold cannot be met again.
    let is_met_once = depth > 0
        && match value {
            Value::List(list) => list.holders() == 2,
            Value::Dict(dict) => dict.holders() == 2,
            _ => false,
        };
    if let Some(known) = copies.as_ref().filter(|_| !is_met_once).and_then(|copies| copies.get(&address)) {
        return Ok(known.clone());
    }
    let new = copy(value);
    if let Some(copies) = copies.as_mut().filter(|_| !is_met_once) {
        copies.insert(address, new.clone());
    }
    let mut renew = |item: &mut Value| copy_deeply(item, copies, depth + 1).map(|own| *item = own);
    if let Value::Dict(dict) = &new {
        dict.borrow_mut().entries.values_mut().try_for_each(&mut renew)?;
    } else if let Some(list) = Args(std::slice::from_ref(&new)).sequence(0) {
        list.borrow_mut().items.iter_mut().try_for_each(renew)?;
    }
    Ok(new)
}

fn collect(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    tenon_vimscript::collect_cycles(ed);
    Ok(0.into())
}

fn err_teapot(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    if args.flag(0)? { bail!("E503: Coffee is currently not available") } else { bail!("E418: I'm a teapot") }
}
