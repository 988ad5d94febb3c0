//! Reading, changing and removing the items of containers. `strict` asks for Vim9's rules.

use std::ops::Range;
use std::rc::Rc;

use tenon_editor::value::FuncData;
use tenon_editor::{Blob, Dict, Error, List, Result, Str, Value, bail, error, show};
use tenon_text::chars;

use super::operators::{self, number};
use crate::ast::BinaryOp;

/// The position that an index, which may count from the end, stands for.
#[inline]
pub fn position(index: i64, length: usize) -> Option<usize> {
    let from_start = if index < 0 { index.checked_add(length as i64)? } else { index };
    usize::try_from(from_start).ok().filter(|&position| position < length)
}

pub fn list_position(list: &List, index: i64) -> Result<usize> {
    position(index, list.len()).ok_or_else(|| error!("E684: List index out of range: {index}"))
}

fn blob_out_of_range(index: i64) -> Error {
    error!("E979: Blob index out of range: {index}")
}

pub fn missing_key(key: &[u8]) -> Error {
    error!("E716: Key not present in Dictionary: \"{}\"", show(key))
}

fn not_indexable(value: &Value) -> Error {
    match value {
        Value::Func(_) => error!("E695: Cannot index a Funcref"),
        Value::Float(_) => error!("E806: Using a Float as a String"),
        Value::Number(_) => error!("E1062: Cannot index a Number"),
        _ => error!("E909: Cannot index a special variable"),
    }
}

pub fn entry(dict: &Dict, key: &[u8]) -> Result<Value> {
    dict.get(key).ok_or_else(|| missing_key(key))
}

/// A dictionary function remembers the Dictionary that it is read from.
#[inline]
pub fn bound(value: Value, dict: &Dict) -> Value {
    match &value {
        Value::Func(func) if (func.this.is_none() || func.auto_bound) && func.target.takes_self() => {
            Value::Func(FuncData { this: Some(dict.clone()), auto_bound: true, ..FuncData::clone(func) }.into())
        }
        _ => value,
    }
}

/// An index may be a key, so one that is neither is refused as a String.
#[inline]
fn check_index(index: &Value, strict: bool) -> Result<()> {
    if matches!(index, Value::List(_) | Value::Dict(_) | Value::Blob(_)) || !strict && matches!(index, Value::Func(_)) {
        index.to_str()?;
    }
    Ok(())
}

pub fn index(container: &Value, index: &Value, strict: bool) -> Result<Value> {
    check_index(index, strict)?;
    match container {
        Value::List(list) => {
            let (index, items) = (number(index, strict)?, &list.borrow().items);
            let item = position(index, items.len()).map(|position| items[position].clone());
            item.ok_or_else(|| error!("E684: List index out of range: {index}"))
        }
        Value::Dict(dict) => Ok(bound(entry(dict, &operators::text(index, strict)?)?, dict)),
        Value::Tuple(tuple) => {
            let index = number(index, strict)?;
            let item = position(index, tuple.len()).and_then(|position| tuple.get(position));
            item.ok_or_else(|| error!("E1519: Tuple index out of range: {index}"))
        }
        Value::Blob(blob) => {
            let (index, bytes) = (number(index, strict)?, blob.borrow());
            Ok(i64::from(bytes[position(index, bytes.len()).ok_or_else(|| blob_out_of_range(index))?]).into())
        }
        Value::String(text) if strict => {
            let index = number(index, strict)?;
            // In ASCII that nothing combines with, a character is a byte.
            if let Ok(at) = usize::try_from(index)
                && at < text.len()
                && text[..text.len().min(at + 2)].is_ascii()
            {
                return Ok(text[at..=at].into());
            }
            let from_start =
                if index < 0 { position(index, chars::clusters(text).count()) } else { Some(index as usize) };
            Ok(from_start.and_then(|at| chars::clusters(text).nth(at)).map_or(&b""[..], |(_, cluster)| cluster).into())
        }
        Value::String(_) | Value::Number(_) if !strict => {
            let (text, index) = (container.to_str()?, usize::try_from(index.to_number()?).ok());
            Ok(index.and_then(|index| text.get(index..=index)).unwrap_or_default().into())
        }
        other => Err(not_indexable(other)),
    }
}

/// The positions from `first` to `last`, which is included. What lies outside is left out.
pub fn clamped(first: i64, last: i64, length: usize) -> Range<usize> {
    let from_start = |index: i64| if index < 0 { index.saturating_add(length as i64) } else { index };
    let start = from_start(first).clamp(0, length as i64);
    start as usize..from_start(last).saturating_add(1).clamp(start, length as i64) as usize
}

pub fn character_slice(text: &[u8], first: i64, last: i64) -> Str {
    if text.is_ascii() {
        return text[clamped(first, last, text.len())].into();
    }
    let starts: Vec<usize> = chars::clusters(text).map(|(start, _)| start).chain([text.len()]).collect();
    let range = clamped(first, last, starts.len() - 1);
    text[starts[range.start]..starts[range.end]].into()
}

pub fn slice(container: &Value, first: Option<&Value>, last: Option<&Value>, strict: bool) -> Result<Value> {
    [first, last].into_iter().flatten().try_for_each(|bound| check_index(bound, strict))?;
    let first = first.map_or(Ok(0), |first| number(first, strict))?;
    let last = last.map_or(Ok(-1), |last| number(last, strict))?;
    let items = |list: &List| {
        let before_start = !strict && first < -(list.len() as i64);
        List::from(list.borrow().items[if before_start { 0..0 } else { clamped(first, last, list.len()) }].to_vec())
    };
    Ok(match container {
        Value::List(list) => items(list).into(),
        Value::Tuple(tuple) => Value::Tuple(Rc::new(items(tuple))),
        Value::Blob(blob) => Blob::new(blob.borrow()[clamped(first, last, blob.borrow().len())].to_vec()).into(),
        Value::Dict(_) => bail!("E719: Cannot slice a Dictionary"),
        Value::String(text) if strict => character_slice(text, first, last).into(),
        Value::String(_) | Value::Number(_) if !strict => {
            let text = container.to_str()?;
            text[clamped(first, last, text.len())].into()
        }
        other => return Err(not_indexable(other)),
    })
}

/// How an assignment changes an item.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    pub operator: Option<BinaryOp>,
    pub strict: bool,
    pub compiled: bool,
    /// The target as it was written.
    pub name: &'a [u8],
}

impl Change<'_> {
    #[inline]
    pub fn apply(self, old: impl FnOnce() -> Result<Value>, value: Value) -> Result<Value> {
        match self.operator {
            Some(operator) => operators::compound(operator, old()?, &value, self.strict, self.name),
            None => Ok(value),
        }
    }

    fn not_a_container(self, container: &Value) -> Error {
        let kind = super::compare::kind_name(&tenon_editor::value::Type::of(container));
        match container {
            Value::Tuple(_) => error!("E1532: Cannot modify a tuple"),
            _ => error!("E689: Index not allowed after a {kind}: {}", show(self.name)),
        }
    }

    pub fn entry(self, dict: &Dict, key: &Str, value: Value) -> Result<()> {
        dict.assign(key, self.apply(|| entry(dict, key), value)?, self.name).map_err(|error| match dict.contains(key) {
            true => self.if_locked(error, "E1121: Cannot change dict item"),
            false => self.if_locked(error, "E1120: Cannot change dict"),
        })
    }

    /// A `:def` has numbers of its own for a locked container.
    #[cold]
    fn if_locked(self, error: Error, message: &str) -> Error {
        if self.compiled && error.message.starts_with(b"E741") { Error::new(message) } else { error }
    }

    pub fn item(self, container: &Value, index: &Value, value: Value) -> Result<()> {
        match container {
            Value::List(list) => self.list_item(list, number(index, self.strict)?, value),
            Value::Dict(dict) => self.entry(dict, &operators::text(index, self.strict)?, value),
            Value::Blob(blob) => self.byte(blob, number(index, self.strict)?, &value),
            other => Err(self.not_a_container(other)),
        }
    }

    #[inline]
    fn list_item(self, list: &List, index: i64, value: Value) -> Result<()> {
        if self.strict && list.is_null() {
            bail!("E1147: List not set");
        }
        let may_grow = self.compiled || self.strict && list.check_open(self.name).is_ok();
        if may_grow && self.operator.is_none() && index == list.len() as i64 {
            list.check_open(self.name).map_err(|error| self.if_locked(error, "E1118: Cannot change locked list"))?;
            list.push(list.admit(value)?);
            return Ok(());
        }
        let position = list_position(list, index)?;
        list.check_item(position, self.name)
            .map_err(|error| self.if_locked(error, "E1119: Cannot change locked list item"))?;
        let value = list.admit(self.apply(|| Ok(list.get(position).unwrap_or_default()), value)?)?;
        list.borrow_mut().items[position] = value;
        Ok(())
    }

    fn byte(self, blob: &Blob, index: i64, value: &Value) -> Result<()> {
        if let Some(operator) = self.operator {
            return Err(operators::wrong_variable_type(operator));
        }
        if self.compiled && blob.is_null() {
            bail!("E1184: Blob not set");
        }
        blob.check_open(self.name)?;
        let byte = number(value, self.strict)?;
        let byte = u8::try_from(byte).map_err(|_| error!("E1239: Invalid value for blob: 0x{byte:X}"))?;
        let mut bytes = blob.borrow_mut();
        match position(index, bytes.len()) {
            Some(position) => bytes[position] = byte,
            None if index == bytes.len() as i64 => bytes.push(byte),
            None => return Err(blob_out_of_range(index)),
        }
        Ok(())
    }

    pub fn range(self, container: &Value, first: Option<i64>, last: Option<i64>, value: &Value) -> Result<()> {
        match (container, value) {
            (Value::List(list), Value::List(items)) => self.list_range(list, first.unwrap_or(0), last, items.to_vec()),
            (Value::Blob(blob), Value::Blob(bytes)) => {
                blob.check_open(self.name)?;
                let (bytes, length) = (bytes.borrow().clone(), blob.borrow().len());
                let (first, last) = (first.unwrap_or(0), last.unwrap_or(length as i64 - 1));
                let start =
                    position(first, length + 1).filter(|_| first >= 0).ok_or_else(|| blob_out_of_range(first))?;
                let end = position(last, length)
                    .filter(|&end| end >= start && last >= 0)
                    .ok_or_else(|| blob_out_of_range(last))?;
                match self.operator {
                    Some(operator) => return Err(operators::wrong_variable_type(operator)),
                    None if end + 1 - start != bytes.len() => {
                        bail!("E972: Blob value does not have the right number of bytes")
                    }
                    None => blob.borrow_mut()[start..=end].copy_from_slice(&bytes),
                }
                Ok(())
            }
            (Value::Dict(_), _) => bail!("E719: Cannot slice a Dictionary"),
            (Value::Tuple(_), _) => bail!("E1533: Cannot slice a tuple"),
            (Value::List(_) | Value::Blob(_), _) => bail!("E709: [:] requires a List or Blob value"),
            (other, _) => Err(self.not_a_container(other)),
        }
    }

    fn list_range(self, list: &List, first: i64, last: Option<i64>, items: Vec<Value>) -> Result<()> {
        let appends = self.strict && first == list.len() as i64;
        let start = if appends { list.len() } else { list_range(list, first, last)?.start };
        let end = last.map(|last| if last < 0 { list_position(list, last) } else { Ok(last as usize) }).transpose()?;
        let wanted = end.map_or(list.len(), |end| end + 1).saturating_sub(start);
        (start..list.len().min(start + items.len())).try_for_each(|position| list.check_item(position, self.name))?;
        if end.is_some() && items.len() > wanted {
            bail!("E710: List value has more items than targets");
        }
        if items.len() < wanted {
            bail!("E711: List value does not have enough items");
        }
        for (position, item) in (start..).zip(items) {
            let item = list.admit(self.apply(|| Ok(list.get(position).unwrap_or(Value::Number(0))), item)?)?;
            if position < list.len() { list.borrow_mut().items[position] = item } else { list.push(item) }
        }
        Ok(())
    }
}

/// The items that `list[first : last]` names as a target.
pub fn list_range(list: &List, first: i64, last: Option<i64>) -> Result<Range<usize>> {
    let start = if first < -(list.len() as i64) && !list.is_empty() { 0 } else { list_position(list, first)? };
    let end = match last {
        Some(last) if last < 0 => list_position(list, last)?,
        Some(last) => last as usize,
        None => list.len() - 1,
    };
    if end < start {
        bail!("E684: List index out of range: {}", last.unwrap_or(first));
    }
    Ok(start..list.len().min(end + 1))
}
