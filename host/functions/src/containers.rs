//! Looking into Lists, Tuples, Dictionaries and Blobs.

use std::cmp::Ordering;

use bstr::ByteSlice;
use tenon_editor::{Args, Builtin, Dict, Editor, Error, Func, Result, Value, bail, dict, list};
use tenon_text::chars;
use tenon_vimscript::position;

use crate::arguments::{Exact, index_value};

pub static ROWS: &[Builtin] = &[
    Builtin::new(2..=3, get, "get({container}, {key} [, {default}]): an item, or {default} when there is none.")
        .types("(list|dict|blob|func|tuple, string|number, any): any"),
    Builtin::new(2..=2, has_key, "has_key({dict}, {key}): whether {dict} has {key}.")
        .types("(dict, string|number): number"),
    Builtin::new(
        1..=1,
        |_, args| Ok(Value::list(args.dict(0)?.borrow().entries.keys())),
        "keys({dict}): the keys of {dict}.",
    )
    .types("(dict): list<string>"),
    Builtin::new(
        1..=1,
        |_, args| Ok(Value::list(args.dict(0)?.borrow().entries.values().cloned())),
        "values({dict}): the values of {dict}.",
    )
    .types("(dict): items"),
    Builtin::new(1..=1, items, "items({expr}): a [key, value] pair for each item.")
        .types("(dict|list|string|blob|tuple): list<list>"),
    Builtin::new(2..=4, count, "count({container}, {expr} [, {ic} [, {start}]]): how often {expr} occurs.")
        .types("(string|list|dict|tuple, any, bool, number): number"),
    Builtin::new(2..=4, index, "index({container}, {expr} [, {start} [, {ic}]]): where {expr} first occurs, or -1.")
        .types("(list|blob|tuple, item, number, bool): number"),
    Builtin::new(
        1..=1,
        |ed, args| extreme(ed, args, Ordering::Greater, "max()"),
        "max({container}): the largest item, or 0.",
    )
    .types("(list|dict|tuple): any"),
    Builtin::new(
        1..=1,
        |ed, args| extreme(ed, args, Ordering::Less, "min()"),
        "min({container}): the smallest item, or 0.",
    )
    .types("(list|dict|tuple): any"),
    Builtin::new(1..=2, join, "join({list} [, {sep}]): the items as one String, with {sep} or a space between them.")
        .types("(list|tuple, string): string"),
];

fn get(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let found = match &args[0] {
        Value::Dict(dict) => match &args[1] {
            Value::String(key) => dict.get(key),
            key => dict.get(key.to_str()?),
        },
        Value::List(list) => position(args.number(1)?, list.len()).and_then(|at| list.get(at)),
        Value::Tuple(tuple) => position(args.number(1)?, tuple.len()).and_then(|at| tuple.get(at)),
        Value::Blob(blob) => {
            let byte = position(args.number(1)?, blob.borrow().len()).map(|at| i64::from(blob.borrow()[at]).into());
            byte.or_else(|| (args.len() == 2).then_some(Value::Number(-1)))
        }
        Value::Func(func) => function_detail(ed, func, &args.string(1)?)?,
        _ => bail!("E1531: Argument of get() must be a List, Tuple, Dictionary or Blob"),
    };
    Ok(found.or_else(|| args.get(2).cloned()).unwrap_or(Value::Number(0)))
}

fn function_detail(ed: &Editor, func: &Func, what: &[u8]) -> Result<Option<Value>> {
    Ok(match what {
        b"name" => Some(func.name().into()),
        b"func" => Some(Func::new(func.target.clone()).into()),
        b"dict" => func.this.clone().map(Value::Dict),
        b"args" => Some(func.args.clone().into()),
        b"arity" => {
            let (required, optional, varargs) = tenon_vimscript::arity(ed, func);
            let bound = func.args.len();
            let optional = optional.saturating_sub(bound.saturating_sub(required));
            Some(
                dict! { "required" => required.saturating_sub(bound), "optional" => optional, "varargs" => varargs }
                    .into(),
            )
        }
        _ => return Err(Error::invalid_argument(what)),
    })
}

fn has_key(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(Value::flag(args.dict(0)?.contains(args.string(1)?)))
}

/// The items of anything that has an order.
pub fn elements(value: &Value) -> Option<Vec<Value>> {
    Some(match value {
        Value::List(list) => list.to_vec(),
        Value::Tuple(tuple) => tuple.to_vec(),
        Value::Blob(blob) => blob.borrow().iter().map(|&byte| Value::Number(byte.into())).collect(),
        Value::String(text) => chars::clusters(text).map(|(_, cluster)| cluster.into()).collect(),
        _ => return None,
    })
}

fn items(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    if let Value::Dict(dict) = &args[0] {
        return Ok(Value::list(dict.borrow().entries.iter().map(|(key, value)| list![key, value.clone()])));
    }
    let Some(items) = elements(&args[0]) else {
        bail!("E1251: List, Tuple, Dictionary, Blob or String required for argument 1")
    };
    Ok(Value::list(items.into_iter().enumerate().map(|(index, item)| list![index, item])))
}

fn count(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (wanted, ignore_case) = (&args[1], args.flag(2)?);
    let matches = |item: &&Value| item.equals(wanted, ignore_case);
    if let Some(list) = args.sequence(0) {
        let index = args.number(3)?;
        let start = match position(index, list.len()) {
            None if args.len() > 3 && matches!(args[0], Value::List(_)) => {
                bail!("E684: List index out of range: {index}")
            }
            None if args.len() > 3 && !list.is_empty() => bail!("E1519: Tuple index out of range: {index}"),
            start => start.unwrap_or(0),
        };
        return Ok(list.borrow().items[start..].iter().filter(matches).count().into());
    }
    Ok(match &args[0] {
        Value::Dict(_) if args.len() > 3 => bail!("E474: Invalid argument"),
        Value::Dict(dict) => dict.borrow().entries.values().filter(matches).count(),
        Value::String(text) => match args.string(1)? {
            needle if needle.is_empty() => 0,
            needle if ignore_case => {
                text.lossy().to_lowercase().as_bytes().find_iter(&needle.lossy().to_lowercase()).count()
            }
            needle => text.find_iter(&needle).count(),
        },
        _ => bail!("E706: Argument of count() must be a List, String, Tuple or Dictionary"),
    }
    .into())
}

fn index(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (start, ignore_case) = (args.number(2)?, args.flag(3)?);
    let find =
        |items: &[Value], start: Option<usize>| {
            index_value(start.and_then(|start| {
                Some(start + items[start..].iter().position(|item| item.equals(&args[1], ignore_case))?)
            }))
        };
    match (&args[0], args.sequence(0)) {
        (_, Some(list)) => Ok(find(&list.borrow().items, position(start, list.len()))),
        (blob @ Value::Blob(_), _) => {
            let bytes = elements(blob).unwrap_or_default();
            Ok(find(&bytes, position(start.max(-(bytes.len() as i64)), bytes.len())))
        }
        _ => bail!("E1528: List or Tuple or Blob required for argument 1"),
    }
}

fn extreme(ed: &mut Editor, args: Args<'_>, wanted: Ordering, name: &str) -> Result<Value> {
    let values = |dict: &Dict| dict.borrow().entries.values().cloned().collect();
    let items: Vec<Value> = match (&args[0], args.sequence(0)) {
        (_, Some(list)) => list.to_vec(),
        (Value::Dict(dict), _) => values(dict),
        _ => bail!("E712: Argument of {name} must be a List or Dictionary"),
    };
    let mut items = items.into_iter();
    let first = items.next().unwrap_or(Value::Number(0));
    items.try_fold(first, |best, item| {
        let (larger, smaller) = if wanted.is_gt() { (&item, &best) } else { (&best, &item) };
        Ok(if tenon_vimscript::is_greater(ed, larger, smaller)? { item } else { best })
    })
}

fn join(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let shown = [tenon_vimscript::as_shown(ed, &args[0])?];
    let Some(list) = Args(&shown).sequence(0) else { bail!("E1529: List or Tuple required for argument 1") };
    let separator = if args.len() > 1 { args.exact_string(1)? } else { " ".into() };
    let mut joined = Vec::new();
    for (index, item) in list.borrow().items.iter().enumerate() {
        joined.extend_from_slice(if index > 0 { &separator } else { b"" });
        joined.extend_from_slice(&item.displayed(ed.context.vim9)?);
        tenon_editor::value::check_size(joined.len(), 1)?;
    }
    Ok(joined.into())
}
