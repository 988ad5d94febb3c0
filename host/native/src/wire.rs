//! Turns the editor's values into the ABI's borrowed form and back.

use crate::frame::Frame;
use crate::generation::{Generation, Held};
use tenon_abi::*;
use tenon_editor::{Blob, Dict, List, Result, Str, Value, bail};

/// Also ends a value that contains itself.
const MAX_DEPTH: usize = 100;

/// Keeps alive what lent values point at.
#[derive(Default)]
pub struct Loan {
    bytes: Vec<Box<[u8]>>,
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
            Value::List(list) => (TENON_LIST, list.to_vec()),
            Value::Tuple(tuple) => (TENON_LIST, tuple.to_vec()),
            Value::Dict(dict) => {
                (TENON_DICT, dict.to_vec().into_iter().flat_map(|(key, item)| [key.into(), item]).collect())
            }
        };
        let items = items.iter().map(|item| self.lend_nested(frame, item, depth + 1)).collect::<Result<Vec<_>>>()?;
        let lent = TenonValue::with_items(kind, &items);
        self.arrays.push(items);
        Ok(lent)
    }

    /// Copies, since a short `Str` lives inline and would move.
    fn lend_bytes(&mut self, kind: TenonKind, bytes: &[u8]) -> TenonValue {
        self.bytes.push(bytes.into());
        TenonValue::with_bytes(kind, &self.bytes[self.bytes.len() - 1])
    }
}

/// # Safety
/// `values` must be lent by the plugin and still valid.
pub unsafe fn take_all(generation: &Generation, values: &[TenonValue], depth: usize) -> Result<Vec<Value>> {
    if depth > MAX_DEPTH {
        bail!("E724: Value from a native plugin is nested too deep");
    }
    // SAFETY: what a value points at is as valid as it is.
    let take = |value: &TenonValue| unsafe {
        Ok(match value.kind {
            TENON_NULL => Value::Null,
            TENON_BOOL => Value::Bool(value.number != 0),
            TENON_NUMBER => Value::Number(value.number),
            TENON_FLOAT => Value::Float(value.real),
            TENON_STRING => Str::from(value.bytes.as_slice()).into(),
            TENON_BLOB => Value::Blob(Blob::new(value.bytes.as_slice().to_vec())),
            TENON_LIST => Value::List(List::from(take_all(generation, value.children(), depth + 1)?)),
            TENON_DICT => {
                let items = take_all(generation, value.children(), depth + 1)?;
                let pairs = items.chunks_exact(2).map(|pair| Ok((pair[0].to_str()?, pair[1].clone())));
                Value::Dict(pairs.collect::<Result<Dict>>()?)
            }
            TENON_FUNCTION => match generation.held(value.number)? {
                Held::Function(func) => Value::Func(func),
                Held::Pattern(_) => bail!("Handle {} is not a function", value.number),
            },
            kind => bail!("A native plugin gave a value of the unknown kind {kind}"),
        })
    };
    values.iter().map(take).collect()
}
