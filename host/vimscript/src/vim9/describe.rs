//! Values as text, where the objects in them have a `string()` method of their own.

use std::rc::Rc;

use tenon_editor::value::{Lock, MAX_NESTING, Object, Opaque, Shared};
use tenon_editor::{Dict, Editor, List, Result, Str, Value};

use super::call_builtin_method;
use crate::runtime::engine::Engine;

/// Stands for an object in a copy that is only shown.
struct Described(Str);

impl Opaque for Described {
    fn type_code(&self) -> i64 {
        -1
    }

    fn describe(&self) -> Str {
        self.0.clone()
    }
}

/// `value`, or a copy of it in which each object that has a `string()` method shows as what that gives.
#[inline]
pub fn as_shown(ed: &mut Editor, value: &Value) -> Result<Value> {
    if value.is_scalar() || !Engine::of(ed).has_string_methods.get() {
        return Ok(value.clone());
    }
    describe(ed, value, &mut Vec::new())
}

/// `open` are the containers around it. One that holds itself is left as it is.
fn describe(ed: &mut Editor, value: &Value, open: &mut Vec<usize>) -> Result<Value> {
    let mut items = |list: &List, open: &mut Vec<usize>| {
        inside(list, open, |open| list.to_vec().iter().map(|item| describe(ed, item, open)).collect::<Result<List>>())
    };
    Ok(match value {
        Value::List(list) => items(list, open)?.map(Value::List),
        Value::Tuple(tuple) => items(tuple, open)?.map(|items| Value::Tuple(Rc::new(items))),
        Value::Dict(dict) => {
            let entries = |open: &mut _| {
                dict.to_vec()
                    .into_iter()
                    .map(|(key, item)| Ok((key, describe(ed, &item, open)?)))
                    .collect::<Result<Dict>>()
            };
            inside(dict, open, entries)?.map(Value::Dict)
        }
        _ => match call_builtin_method(ed, value, "string") {
            Some(text) => Some(Object::new(Described(text?.to_str()?)).into()),
            None => None,
        },
    }
    .unwrap_or_else(|| value.clone()))
}

/// The methods that `copy` calls can neither add items to `container` nor remove any.
fn inside<D: Default, T>(
    container: &Shared<D>,
    open: &mut Vec<usize>,
    copy: impl FnOnce(&mut Vec<usize>) -> Result<T>,
) -> Result<Option<T>> {
    if open.len() >= MAX_NESTING || open.contains(&container.address()) {
        return Ok(None);
    }
    let before = container.lock();
    container.set_lock(if before == Lock::Open { Lock::Locked } else { before });
    open.push(container.address());
    let copied = copy(open);
    open.pop();
    container.set_lock(before);
    copied.map(Some)
}
