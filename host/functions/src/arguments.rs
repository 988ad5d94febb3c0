//! Arguments that must be of one type, with no conversion.

use tenon_editor::{Args, Blob, List, Result, Value, bail};

pub trait Exact {
    fn blob(self, index: usize) -> Result<Blob>;
    /// A Number or a Float.
    fn float(self, index: usize) -> Result<f64>;
    /// 0, 1 or a boolean; false when it is left out.
    fn switch(self, index: usize) -> Result<bool>;
    /// The items of a List or Tuple.
    fn sequence(self, index: usize) -> Option<List>;
}

impl Exact for Args<'_> {
    fn blob(self, index: usize) -> Result<Blob> {
        match self.get(index) {
            Some(Value::Blob(blob)) => Ok(blob.clone()),
            _ => bail!("E1238: Blob required for argument {}", index + 1),
        }
    }

    fn float(self, index: usize) -> Result<f64> {
        match self.get(index) {
            Some(number @ (Value::Float(_) | Value::Number(_))) => number.to_float(),
            _ => bail!("E808: Number or Float required"),
        }
    }

    fn switch(self, index: usize) -> Result<bool> {
        match self.number(index)? {
            number @ (0 | 1) => Ok(number == 1),
            number => bail!("E1023: Using a Number as a Bool: {number}"),
        }
    }

    fn sequence(self, index: usize) -> Option<List> {
        match self.get(index)? {
            Value::List(list) => Some(list.clone()),
            Value::Tuple(tuple) => Some(List::clone(tuple)),
            _ => None,
        }
    }
}

/// Vim9 script refuses an empty name as the first argument.
pub fn check_not_empty(ed: &tenon_editor::Editor, name: &[u8]) -> Result<()> {
    if ed.context.vim9 && name.is_empty() {
        bail!("E1175: Non-empty string required for argument 1");
    }
    Ok(())
}

pub fn tuple(items: Vec<Value>) -> Value {
    Value::Tuple(std::rc::Rc::new(items.into()))
}

pub fn byte(value: &Value) -> Result<u8> {
    let number = value.to_number()?;
    u8::try_from(number).map_err(|_| tenon_editor::error!("E1239: Invalid value for blob: 0x{number:X}"))
}

/// A position, or -1 for none.
pub fn index_value(index: Option<usize>) -> Value {
    index.map_or(Value::Number(-1), Value::from)
}
