//! A native plugin gets copies of lists and dictionaries. One that only keeps a value for its caller, as the context of a
//! quickfix list is kept, is given a function in its place, which turns back into the very same value on its way out.

use crate::{Callable, Dict, Editor, Func, Result, Str, Value};
use std::rc::Rc;

/// An argument, the list in it, and the dictionaries in that.
const MAX_DEPTH: usize = 3;

struct Reference(Value);

impl Callable for Reference {
    fn name(&self) -> Str {
        "<reference>".into()
    }

    fn call(&self, _: &mut Editor, _: &[Value], _: Option<&Dict>) -> Result<Value> {
        Ok(self.0.clone())
    }
}

/// `value` with `change` made to the entries under `keys`, copying only what holds a change. `None` when there is none.
fn changed(value: &Value, keys: &[&str], change: fn(&Value) -> Option<Value>, depth: usize) -> Option<Value> {
    match value {
        _ if depth == 0 => None,
        Value::List(list) => {
            let mut copy = None;
            for (index, item) in list.borrow().items.iter().enumerate() {
                if let Some(new) = changed(item, keys, change, depth - 1) {
                    copy.get_or_insert_with(|| list.to_vec())[index] = new;
                }
            }
            copy.map(Value::from)
        }
        Value::Dict(dict) if depth < MAX_DEPTH && keys.iter().all(|key| !dict.contains(key)) => None,
        Value::Dict(dict) => {
            let own = keys.iter().filter_map(|&key| Some((Str::from(key), change(&dict.get(key)?)?)));
            let entries = if depth == MAX_DEPTH { dict.to_vec() } else { Vec::new() };
            let is_searched = |(key, _): &(Str, Value)| !keys.iter().any(|own| key == own);
            let below = entries.into_iter().filter(is_searched);
            let changes: Vec<_> = own
                .chain(below.filter_map(|(key, item)| Some((key, changed(&item, keys, change, depth - 1)?))))
                .collect();
            (!changes.is_empty()).then(|| dict.to_vec().into_iter().chain(changes).collect::<Dict>().into())
        }
        _ => None,
    }
}

pub fn hide(value: &Value, keys: &str) -> Value {
    let wrap = |value: &Value| {
        let is_copied_whole = matches!(value, Value::Number(_) | Value::String(_) | Value::Bool(_) | Value::Func(_));
        (!is_copied_whole).then(|| Func::new(Rc::new(Reference(value.clone()))).into())
    };
    changed(value, &Vec::from_iter(keys.split(' ')), wrap, MAX_DEPTH).unwrap_or_else(|| value.clone())
}

pub fn reveal(value: Value, keys: &str) -> Value {
    let unwrap = |value: &Value| match value {
        Value::Func(func) => func.target_as::<Reference>().map(|reference| reference.0.clone()),
        _ => None,
    };
    changed(&value, &Vec::from_iter(keys.split(' ')), unwrap, MAX_DEPTH).unwrap_or(value)
}
