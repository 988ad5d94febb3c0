//! Making and changing Lists, Dictionaries and Blobs.

use tenon_editor::value::{Type, check_size, with_stack};
use tenon_editor::{Args, Blob, Builtin, Dict, Editor, Error, List, Result, Value, bail, error};
use tenon_text::chars;
use tenon_vimscript::{character_slice, clamped, note_store, position};

use crate::arguments::{Exact, byte, tuple};
use crate::containers::elements;
use crate::iteration::in_function;
use crate::values::copy;

/// How deep `flatten()` goes at most, which ends cycles.
const MAX_FLATTEN_DEPTH: i64 = 10_000;

pub static ROWS: &[Builtin] = &[
    Builtin::new(2..=2, add, "add({object}, {expr}): appends {expr} to a List or Blob.")
        .types("(mut list|blob, new): same"),
    Builtin::new(2..=3, insert, "insert({object}, {item} [, {idx}]): puts {item} before {idx}, or at the start.")
        .types("(mut list|blob, item, number): same"),
    Builtin::new(
        2..=3,
        remove,
        "remove({container}, {key} [, {end}]): removes an item or a range of them, and gives that.",
    )
    .types("(mut list|dict|blob, key, number): item/same"),
    Builtin::new(
        2..=3,
        |ed, args| extend(ed, args[0].clone(), args, "extend()"),
        "extend({expr1}, {expr2} [, {expr3}]): adds the items of {expr2} to {expr1}.",
    )
    .types("(mut list|dict|blob, same, place): same"),
    Builtin::new(2..=3, extendnew, "extendnew({expr1}, {expr2} [, {expr3}]): as extend(), on a copy.")
        .types("(list|dict|blob, alike, place): alike"),
    Builtin::new(
        1..=1,
        reverse,
        "reverse({object}): reverses a List or Blob in place, or gives a reversed Tuple or String.",
    )
    .types("(mut list|blob|string|tuple): same"),
    Builtin::new(1..=3, range, "range({expr} [, {max} [, {stride}]]): a List of numbers.")
        .types("(number, number, number): list<number>"),
    Builtin::new(2..=2, repeat, "repeat({expr}, {count}): {expr} joined to itself {count} times.")
        .types("(string|number|list|blob|tuple, number): alike"),
    Builtin::new(2..=3, slice, "slice({expr}, {start} [, {end}]): the items or characters from {start} up to {end}.")
        .types("(list|blob|string|tuple, number, number): same"),
    Builtin::new(1..=2, flatten, "flatten({list} [, {maxdepth}]): replaces the Lists in {list} by their items.")
        .types("(list, number): list"),
    Builtin::new(
        1..=2,
        |_, args| flattened(args, "flatten()").map(Value::from),
        "flattennew({list} [, {maxdepth}]): as flatten(), on a copy.",
    )
    .types("(list, number): list"),
    Builtin::new(
        1..=1,
        |_, args| Ok(tuple(args.list(0)?.to_vec())),
        "list2tuple({list}): a Tuple with the items of {list}.",
    )
    .types("(list): tuple"),
    Builtin::new(1..=1, tuple2list, "tuple2list({tuple}): a List with the items of {tuple}.").types("(tuple): list"),
    Builtin::new(1..=1, list2blob, "list2blob({list}): a Blob with these bytes.").types("(list<number>): blob"),
    Builtin::new(
        1..=1,
        |_, args| Ok(elements(&args.blob(0)?.into()).unwrap_or_default().into()),
        "blob2list({blob}): the bytes of {blob}.",
    )
    .types("(blob): list<number>"),
];

fn list_or_blob() -> Error {
    error!("E897: List or Blob required")
}

fn list_position(list: &List, index: i64) -> Result<usize> {
    position(index, list.len()).ok_or_else(|| error!("E684: List index out of range: {index}"))
}

/// Where to insert: also just after the last item.
fn gap(list: &List, index: i64) -> Result<usize> {
    if index == list.len() as i64 { Ok(list.len()) } else { list_position(list, index) }
}

/// Says whether a container can take items. A null one is an error in Vim9 script, and otherwise stays as it is.
fn can_grow(ed: &Editor, container: &Value) -> Result<bool> {
    match container {
        _ if !container.equals_null() => Ok(true),
        Value::List(_) if ed.context.vim9 => bail!("E1130: Cannot add to null list"),
        Value::Blob(_) if ed.context.vim9 => bail!("E1131: Cannot add to null blob"),
        _ => Ok(false),
    }
}

fn add(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    ed.claim_contents(&args[0]);
    note_store(ed, &args[0], &args[1]);
    match &args[0] {
        Value::List(_) | Value::Blob(_) if !can_grow(ed, &args[0])? => return Ok(1.into()),
        Value::List(list) => {
            list.check_open("add() argument")?;
            check_size(list.len() + 1, size_of::<Value>())?;
            list.push(list.admit(args[1].clone())?);
        }
        Value::Blob(blob) => {
            blob.check_open("add() argument")?;
            let number = args.number(1)?;
            blob.borrow_mut().push(number as u8);
        }
        _ => return Err(list_or_blob()),
    }
    Ok(args[0].clone())
}

fn insert(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    ed.claim_contents(&args[0]);
    note_store(ed, &args[0], &args[1]);
    match &args[0] {
        Value::List(_) | Value::Blob(_) if !can_grow(ed, &args[0])? => return Ok(0.into()),
        Value::List(list) => {
            list.check_open("insert() argument")?;
            let at = gap(list, args.number(2)?)?;
            list.splice(at..at, vec![list.admit(args[1].clone())?]);
        }
        Value::Blob(blob) => {
            blob.check_open("insert() argument")?;
            let (index, number) = (args.number(2)?, args.number(1)?);
            let at = usize::try_from(index).ok().filter(|&at| at <= blob.borrow().len());
            let at = at.ok_or_else(|| error!("E475: Invalid argument: {index}"))?;
            blob.borrow_mut().insert(at, u8::try_from(number).map_err(|_| error!("E475: Invalid argument: {number}"))?);
        }
        _ => bail!("E899: Argument of insert() must be a List or Blob"),
    }
    Ok(args[0].clone())
}

fn remove(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    const NAME: &str = "remove() argument";
    match &args[0] {
        null if null.equals_null() && !null.is_scalar() => Ok(0.into()),
        Value::Dict(_) if args.len() > 2 => bail!("E118: Too many arguments for function: remove()"),
        Value::Dict(dict) => {
            let key = args.string(1)?;
            ed.claim_variable(dict, &key);
            dict.delete(&key, NAME)?.ok_or_else(|| error!("E716: Key not present in Dictionary: \"{key}\""))
        }
        Value::List(list) => {
            list.check_open(NAME)?;
            ed.claim_contents(&args[0]);
            let first = list_position(list, args.number(1)?)?;
            let last = if args.len() > 2 { list_position(list, args.number(2)?)? } else { first };
            if last < first {
                bail!("E16: Invalid range");
            }
            let mut removed = list.splice(first..last + 1, Vec::new());
            Ok(if args.len() > 2 { removed.into() } else { removed.pop().unwrap_or_default() })
        }
        Value::Blob(blob) => {
            blob.check_open(NAME)?;
            let find = |index: i64| {
                position(index, blob.borrow().len()).ok_or_else(|| error!("E979: Blob index out of range: {index}"))
            };
            let first = find(args.number(1)?)?;
            let last = if args.len() > 2 { find(args.number(2)?)? } else { first };
            if last < first {
                bail!("E979: Blob index out of range: {last}");
            }
            let removed: Vec<u8> = blob.borrow_mut().drain(first..=last).collect();
            Ok(if args.len() > 2 { Blob::new(removed).into() } else { i64::from(removed[0]).into() })
        }
        _ if ed.context.vim9 => bail!("E1228: List, Dictionary or Blob required for argument 1"),
        _ => bail!("E896: Argument of remove() must be a List, Dictionary or Blob"),
    }
}

fn extendnew(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    extend(ed, copy(&args[0]), args, "extendnew()")
}

fn extend(ed: &mut Editor, target: Value, args: Args<'_>, name: &str) -> Result<Value> {
    ed.claim_contents(&target);
    note_store(ed, &target, &args[1]);
    match (&target, &args[1]) {
        (Value::List(_), Value::List(_)) | (Value::Dict(_), Value::Dict(_))
            if target.equals_null() && !ed.context.vim9 => {}
        (Value::List(list), Value::List(_)) if list.is_null() => bail!("E1134: Cannot extend a null list"),
        (Value::Dict(dict), Value::Dict(_)) if dict.is_null() => bail!("E1133: Cannot extend a null dict"),
        (Value::List(list), Value::List(more)) => {
            list.check_open("extend() argument")?;
            check_size(list.len() + more.len(), size_of::<Value>())?;
            let at = if args.len() > 2 { gap(list, args.number(2)?)? } else { list.len() };
            check_items(list.borrow().item_type.clone().map(Type::list), &args[1])?;
            let more = more.to_vec().into_iter().map(|item| list.admit(item)).collect::<Result<_>>()?;
            list.splice(at..at, more);
        }
        (Value::Dict(dict), Value::Dict(more)) => {
            check_items(dict.borrow().item_type.clone().filter(|_| ed.context.vim9).map(Type::dict), &args[1])?;
            extend_dict(ed, dict, more, &args.get(2).map_or(Ok("force".into()), Value::to_str)?)?
        }
        (Value::Blob(blob), Value::Blob(more)) => {
            blob.check_open("extend() argument")?;
            let (more, length) = (more.borrow().clone(), blob.borrow().len());
            check_size(length + more.len(), 1)?;
            let index = args.number_or(2, length as i64)?;
            let at = position(index, length).or((index == length as i64).then_some(length));
            let at = at.ok_or_else(|| error!("E979: Blob index out of range: {index}"))?;
            blob.borrow_mut().splice(at..at, more);
        }
        _ => bail!("E896: Argument of {name} must be a List, Dictionary or Blob"),
    }
    Ok(target)
}

/// Fails unless all of `more` fits a container that was declared as `wanted`.
fn check_items(wanted: Option<Type>, more: &Value) -> Result<()> {
    match wanted.filter(|wanted| !wanted.admits(more)) {
        Some(wanted) => Err(in_function("extend()")(wanted.argument_mismatch(&Type::of(more), 2))),
        None => Ok(()),
    }
}

fn extend_dict(ed: &mut Editor, dict: &Dict, more: &Dict, action: &[u8]) -> Result<()> {
    if !matches!(action, b"keep" | b"force" | b"error") {
        return Err(Error::invalid_argument(action));
    }
    dict.check_open("extend() argument")?;
    for (key, value) in more.to_vec() {
        match action {
            b"error" if dict.contains(&key) => bail!("E737: Key already exists: {key}"),
            b"keep" if dict.contains(&key) => {}
            _ => {
                tenon_vimscript::check_variable_name(ed, dict, &key, &value)?;
                ed.claim_variable(dict, &key);
                dict.assign(&key, value, "extend() argument")?;
            }
        }
    }
    Ok(())
}

fn reverse(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    match &args[0] {
        Value::List(list) => list.check_open("reverse() argument").map(|()| list.borrow_mut().items.reverse())?,
        Value::Blob(blob) => blob.check_open("reverse() argument").map(|()| blob.borrow_mut().reverse())?,
        Value::Tuple(items) => return Ok(tuple(items.to_vec().into_iter().rev().collect())),
        Value::String(text) => {
            let clusters: Vec<&[u8]> = chars::clusters(text).map(|(_, cluster)| cluster).collect();
            return Ok(clusters.into_iter().rev().flatten().copied().collect::<Vec<u8>>().into());
        }
        _ => bail!("E1253: String, List, Tuple or Blob required for argument 1"),
    }
    Ok(args[0].clone())
}

fn range(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (first, last) =
        if args.len() == 1 { (0, i128::from(args.number(0)?) - 1) } else { (args.number(0)?, args.number(1)?.into()) };
    let stride = args.number_or(2, 1)?;
    if stride == 0 {
        bail!("E726: Stride is zero");
    }
    let distance = (last - i128::from(first)) * i128::from(stride.signum());
    if distance < -1 {
        bail!("E727: Start past end");
    }
    let count = usize::try_from(distance.div_euclid(i128::from(stride).abs()) + 1).unwrap_or(usize::MAX);
    check_size(count, size_of::<Value>())?;
    Ok(Value::list((0..count as i64).map(|step| first.wrapping_add(step.wrapping_mul(stride)))))
}

fn repeat(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let count = usize::try_from(args.number(1)?).unwrap_or(0);
    let bytes = |bytes: &[u8]| check_size(count, bytes.len()).map(|()| bytes.repeat(count));
    let Some(list) = args.sequence(0) else {
        return Ok(if let Value::Blob(blob) = &args[0] {
            Blob::new(bytes(&blob.borrow())?).into()
        } else {
            bytes(&args.string(0)?)?.into()
        });
    };
    check_size(count, list.len() * size_of::<Value>())?;
    let items = match &list.borrow().items[..] {
        [only] => vec![only.clone(); count],
        items => items.iter().cycle().take(count * items.len()).cloned().collect(),
    };
    Ok(if matches!(args[0], Value::List(_)) { items.into() } else { tuple(items) })
}

fn slice(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (first, end) = (args.number(1)?, args.number_or(2, i64::MAX)?);
    let last = if end == 0 { i64::MIN } else { end.saturating_sub(1) };
    Ok(match &args[0] {
        Value::List(list) => list.borrow().items[clamped(first, last, list.len())].to_vec().into(),
        Value::Tuple(items) => tuple(items.borrow().items[clamped(first, last, items.len())].to_vec()),
        Value::Blob(blob) => Blob::new(blob.borrow()[clamped(first, last, blob.borrow().len())].to_vec()).into(),
        other => character_slice(&other.to_str()?, first, last).into(),
    })
}

fn flatten(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    if ed.context.vim9 {
        bail!("E1158: Cannot use flatten() in Vim9 script, use flattennew()");
    }
    let (items, list) = (flattened(args, "flatten()")?, args.list(0)?);
    list.check_open("flatten() argument")?;
    list.splice(0..list.len(), items);
    Ok(list.into())
}

fn flattened(args: Args<'_>, name: &str) -> Result<Vec<Value>> {
    fn gather(list: &List, depth: i64, out: &mut Vec<Value>) -> Result<()> {
        for item in &list.borrow().items {
            match item {
                Value::List(inner) if depth > 0 => with_stack(|| gather(inner, depth - 1, out))?,
                other => out.push(other.clone()),
            }
        }
        check_size(out.len(), size_of::<Value>())
    }
    let Value::List(list) = &args[0] else { bail!("E686: Argument of {name} must be a List") };
    let depth = args.number_or(1, MAX_FLATTEN_DEPTH)?;
    if depth < 0 {
        bail!("E900: maxdepth must be non-negative number");
    }
    let mut out = Vec::new();
    gather(list, depth.min(MAX_FLATTEN_DEPTH), &mut out).map(|()| out)
}

fn tuple2list(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let Value::Tuple(tuple) = &args[0] else { bail!("E1534: Tuple required for argument 1") };
    Ok(tuple.to_vec().into())
}

fn list2blob(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(Blob::new(args.list(0)?.borrow().items.iter().map(byte).collect::<Result<_>>()?).into())
}
