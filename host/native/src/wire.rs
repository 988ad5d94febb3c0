//! Turns the editor's values into the ABI's borrowed form and back.

use crate::frame::Frame;
use crate::generation::{Generation, Held};
use tenon_abi::*;
use tenon_editor::value::Entries;
use tenon_editor::{Blob, Dict, List, Result, Str, Value, bail};

/// Also ends a value that contains itself.
const MAX_DEPTH: usize = 100;

/// Keeps alive what lent values point at.
#[derive(Default)]
pub struct Loan {
    /// None of these ever grows beyond its first capacity.
    bytes: Vec<Vec<u8>>,
    arrays: Vec<Vec<TenonValue>>,
}

impl Loan {
    pub fn lend(&mut self, frame: &mut Frame<'_>, value: &Value) -> Result<TenonValue> {
        self.lend_nested(frame, value, 0)
    }

    fn lend_nested(&mut self, frame: &mut Frame<'_>, value: &Value, depth: usize) -> Result<TenonValue> {
        let (kind, items) = match value {
            Value::Null | Value::None => return Ok(TenonValue::NULL),
            Value::Bool(flag) => return Ok(TenonValue::with_number(TENON_BOOL, i64::from(*flag))),
            Value::Number(number) => return Ok(TenonValue::with_number(TENON_NUMBER, *number)),
            Value::Float(float) => return Ok(TenonValue::with_float(*float)),
            Value::String(text) => return Ok(self.lend_bytes(TENON_STRING, text)),
            Value::Blob(blob) => return Ok(self.lend_bytes(TENON_BLOB, &blob.borrow())),
            Value::Object(object) => return Ok(self.lend_bytes(TENON_STRING, &object.opaque().describe())),
            Value::Func(func) => {
                return Ok(TenonValue::with_number(TENON_FUNCTION, frame.lend_handle(Held::Function(func.clone()))));
            }
            _ if depth >= MAX_DEPTH => bail!("E724: Variable nested too deep for a native plugin"),
            Value::List(list) => (TENON_LIST, self.lend_all(frame, &list.borrow().items, depth + 1)?),
            Value::Tuple(tuple) => (TENON_LIST, self.lend_all(frame, &tuple.borrow().items, depth + 1)?),
            Value::Dict(dict) => {
                let mut items = Vec::with_capacity(2 * dict.len());
                for (key, item) in &dict.borrow().entries {
                    items.extend([self.lend_bytes(TENON_STRING, key), self.lend_nested(frame, item, depth + 1)?]);
                }
                (TENON_DICT, items)
            }
        };
        let lent = TenonValue::with_items(kind, &items);
        self.arrays.push(items);
        Ok(lent)
    }

    pub fn lend_all(&mut self, frame: &mut Frame<'_>, values: &[Value], depth: usize) -> Result<Vec<TenonValue>> {
        let mut lent = Vec::with_capacity(values.len());
        for value in values {
            lent.push(self.lend_nested(frame, value, depth)?);
        }
        Ok(lent)
    }

    /// Copies, since a short `Str` lives inline and would move.
    fn lend_bytes(&mut self, kind: TenonKind, bytes: &[u8]) -> TenonValue {
        const BLOCK_BYTES: usize = 1024;
        let block = match self.bytes.last_mut() {
            Some(block) if block.capacity() - block.len() >= bytes.len() => block,
            _ => self.bytes.push_mut(Vec::with_capacity(bytes.len().max(BLOCK_BYTES))),
        };
        block.extend_from_slice(bytes);
        TenonValue::with_bytes(kind, &block[block.len() - bytes.len()..])
    }
}

/// # Safety
/// `values` must be lent by the plugin and still valid.
pub unsafe fn take_all(generation: &Generation, values: &[TenonValue], depth: usize) -> Result<Vec<Value>> {
    let mut taken = Vec::with_capacity(values.len());
    for value in values {
        // SAFETY: passed on from the caller.
        taken.push(unsafe { take(generation, value, depth) }?);
    }
    Ok(taken)
}

/// # Safety
/// As for [`take_all`].
#[inline]
pub unsafe fn take(generation: &Generation, value: &TenonValue, depth: usize) -> Result<Value> {
    // SAFETY: what a value points at is as valid as it is.
    unsafe {
        Ok(match value.kind {
            TENON_NULL => Value::Null,
            TENON_BOOL => Value::Bool(value.number != 0),
            TENON_NUMBER => Value::Number(value.number),
            TENON_FLOAT => Value::Float(value.real),
            TENON_STRING => Str::from(value.bytes.as_slice()).into(),
            TENON_BLOB => Value::Blob(Blob::new(value.bytes.as_slice().to_vec())),
            TENON_LIST | TENON_DICT if depth >= MAX_DEPTH => {
                bail!("E724: Value from a native plugin is nested too deep")
            }
            TENON_LIST => Value::List(List::from(take_all(generation, value.children(), depth + 1)?)),
            TENON_DICT => take_dict(generation, value.children(), depth + 1)?.into(),
            TENON_FUNCTION => match generation.held(value.number)? {
                Held::Function(func) => Value::Func(func),
                Held::Pattern(_) => bail!("Handle {} is not a function", value.number),
            },
            kind => bail!("A native plugin gave a value of the unknown kind {kind}"),
        })
    }
}

/// # Safety
/// As for [`take_all`].
unsafe fn take_dict(generation: &Generation, keys_and_values: &[TenonValue], depth: usize) -> Result<Dict> {
    let mut entries = Entries::with_capacity(keys_and_values.len() / 2);
    for [key, value] in keys_and_values.as_chunks().0 {
        // SAFETY: passed on from the caller.
        unsafe { entries.insert(take(generation, key, depth)?.to_str()?, take(generation, value, depth)?) };
    }
    Ok(entries.into())
}
