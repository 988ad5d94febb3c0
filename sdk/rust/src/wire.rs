//! Turns values into the ABI's borrowed form and back.

use crate::{Function, Host, Value};
use tenon_abi::*;

/// Keeps the arrays of encoded lists and dictionaries alive. Strings stay borrowed from the values.
#[derive(Default)]
pub(crate) struct Encoder {
    arrays: Vec<Vec<TenonValue>>,
}

impl Encoder {
    pub fn encode(&mut self, value: &Value) -> TenonValue {
        match value {
            Value::Null => TenonValue::NULL,
            Value::Bool(flag) => TenonValue::with_number(TENON_BOOL, i64::from(*flag)),
            Value::Number(number) => TenonValue::with_number(TENON_NUMBER, *number),
            Value::Float(float) => TenonValue::with_float(*float),
            Value::String(bytes) => TenonValue::with_bytes(TENON_STRING, bytes),
            Value::Blob(bytes) => TenonValue::with_bytes(TENON_BLOB, bytes),
            Value::Function(function) => TenonValue::with_number(TENON_FUNCTION, function.handle()),
            Value::List(items) => {
                let items = self.encode_all(items);
                self.lend(TENON_LIST, items)
            }
            Value::Dict(entries) => {
                let mut items = Vec::with_capacity(2 * entries.len());
                for (key, item) in entries {
                    items.extend([TenonValue::with_bytes(TENON_STRING, key), self.encode(item)]);
                }
                self.lend(TENON_DICT, items)
            }
        }
    }

    pub fn encode_all(&mut self, values: &[Value]) -> Vec<TenonValue> {
        values.iter().map(|value| self.encode(value)).collect()
    }

    fn lend(&mut self, kind: TenonKind, items: Vec<TenonValue>) -> TenonValue {
        let value = TenonValue::with_items(kind, &items);
        self.arrays.push(items);
        value
    }
}

/// # Safety
/// `value` must be lent by the editor and still valid.
pub(crate) unsafe fn decode(host: &mut Host, value: &TenonValue) -> Value {
    // SAFETY: everything that `value` points at is as valid as it is. Keeping a handle does not end the loan.
    unsafe {
        match value.kind {
            TENON_BOOL => Value::Bool(value.number != 0),
            TENON_NUMBER => Value::Number(value.number),
            TENON_FLOAT => Value::Float(value.real),
            TENON_STRING => Value::String(value.bytes.as_slice().into()),
            TENON_BLOB => Value::Blob(value.bytes.as_slice().into()),
            TENON_LIST => Value::List(value.children().iter().map(|item| decode(host, item)).collect()),
            TENON_DICT => {
                let mut entries = crate::Dict::new();
                for pair in value.children().chunks_exact(2) {
                    entries.insert(pair[0].bytes.as_slice().into(), decode(host, &pair[1]));
                }
                Value::Dict(entries)
            }
            TENON_FUNCTION => Value::Function(Function::keep(host, value.number)),
            _ => Value::Null,
        }
    }
}
