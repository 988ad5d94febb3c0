//! Reading arguments as Neovim's API does: by type, with none of Vim script's conversions.

use std::cell::RefCell;
use tenon_editor::extmarks::Namespace;
use tenon_editor::{Args, BufferId, Dict, Editor, Error, Func, Result, Str, TabId, Value, WindowId, bail, error};

/// A row that takes exactly `count` arguments.
macro_rules! row {
    ($count:literal, $run:expr, $doc:literal) => {
        tenon_editor::Builtin::new($count..=$count, $run, $doc).restricted()
    };
}
pub(crate) use row;

pub fn expected(kind: &str, name: &str) -> Error {
    error!("Invalid '{name}': expected {kind}")
}

pub fn mistyped(kind: &str, name: &str, value: &Value) -> Error {
    expected(&format!("{kind}, got {}", value.api_type()), name)
}

#[inline]
pub fn integer(value: &Value, name: &str) -> Result<i64> {
    match value {
        Value::Number(number) => Ok(*number),
        _ => Err(expected("Integer", name)),
    }
}

/// Two integers in a list.
pub fn pair(value: &Value, name: &str) -> Result<(i64, i64)> {
    match value {
        Value::List(list) => match list.borrow().items[..] {
            [Value::Number(first), Value::Number(second)] => Ok((first, second)),
            _ => Err(expected("2 Integer items", name)),
        },
        _ => Err(expected("Array", name)),
    }
}

/// The items of a list, or any other value as the one item.
pub fn one_or_many(value: Option<Value>) -> Vec<Value> {
    match value {
        Some(Value::List(list)) => list.to_vec(),
        other => other.into_iter().collect(),
    }
}

#[inline]
pub fn buffer_handle(ed: &Editor, value: &Value) -> Result<BufferId> {
    match integer(value, "buffer")? {
        0 => Ok(ed.win().buffer),
        number => ed
            .buffer(BufferId(number as usize))
            .map(|buffer| buffer.id)
            .map_err(|_| error!("Invalid buffer id: {number}")),
    }
}

#[inline]
pub fn window_handle(ed: &Editor, value: &Value) -> Result<WindowId> {
    match integer(value, "window")? {
        0 => Ok(ed.win().id),
        number => ed
            .window(WindowId(number as usize))
            .map(|window| window.id)
            .map_err(|_| error!("Invalid window id: {number}")),
    }
}

pub fn tab_handle(ed: &Editor, value: &Value) -> Result<TabId> {
    match integer(value, "tabpage")? {
        0 => Ok(ed.tab().id),
        number => Ok(ed.tabs.get(TabId(number as usize))?.id),
    }
}

/// Lua cannot tell an empty dictionary from an empty list.
pub fn dictionary(value: Option<&Value>, name: &str) -> Result<Dict> {
    match value {
        Some(Value::Dict(dict)) => Ok(dict.clone()),
        Some(Value::List(list)) if list.is_empty() => Ok(Dict::default()),
        None | Some(Value::Null) => Ok(Dict::default()),
        Some(_) => Err(expected("Dict", name)),
    }
}

pub trait ApiArgs {
    fn integer(self, index: usize) -> Result<i64>;
    fn text(self, index: usize) -> Result<Str>;
    fn options(self, index: usize) -> Result<Dict>;
    /// A namespace that exists, or the global one.
    fn namespace(self, ed: &mut Editor, index: usize) -> Result<Namespace>;
}

impl ApiArgs for Args<'_> {
    #[inline]
    fn integer(self, index: usize) -> Result<i64> {
        match self[index] {
            Value::Number(number) => Ok(number),
            _ => Err(error!("Invalid argument {}: expected Integer", index + 1)),
        }
    }

    #[inline]
    fn text(self, index: usize) -> Result<Str> {
        match &self[index] {
            Value::String(text) => Ok(text.clone()),
            _ => Err(error!("Invalid argument {}: expected String", index + 1)),
        }
    }

    fn options(self, index: usize) -> Result<Dict> {
        dictionary(self.get(index), "opts")
    }

    fn namespace(self, ed: &mut Editor, index: usize) -> Result<Namespace> {
        let number = self.integer(index)?;
        let namespace = u32::try_from(number).ok().map(Namespace);
        let exists = |&namespace: &Namespace| namespace == Namespace::GLOBAL || ed.namespaces().exists(namespace);
        namespace.filter(exists).ok_or_else(|| error!("Invalid 'ns_id': {number}"))
    }
}

pub trait ApiOptions {
    /// Leaves out a null, which stands for a missing value.
    fn given(&self, key: &str) -> Option<Value>;
    fn flag_or(&self, key: &str, default: bool) -> bool;
    /// Refuses a key that is not among the words of `known`. After a colon, a word may ask for a Boolean, an Integer,
    /// a String or an Array by its first letter.
    fn check_keys(&self, known: &'static str) -> Result<()>;
    fn function(&self, ed: &mut Editor, key: &str) -> Result<Option<Func>>;
}

/// The letter that `known` gives to `key`, or `*` if it gives none.
fn kind_of(key: &Str, known: &'static str) -> Option<u8> {
    const PLACES: usize = 128;
    type Answer = (&'static str, Str, u8);
    thread_local! {
        /// Each answer has one place here, which it keeps until another needs it.
        static ANSWERS: RefCell<[Option<Answer>; PLACES]> = const { RefCell::new([const { None }; PLACES]) };
    }
    let place = (known.len() + 11 * key.len() + 5 * usize::from(*key.first()?) + usize::from(*key.last()?)) % PLACES;
    ANSWERS.with_borrow_mut(|answers| match &mut answers[place] {
        Some((list, own, kind)) if std::ptr::eq(*list, known) && own.is(key) => Some(*kind),
        stale => {
            let mut words = known.split_ascii_whitespace().map(|word| word.split_once(':').unwrap_or((word, "*")));
            let kind = words.find(|(name, _)| key == name)?.1.bytes().next()?;
            *stale = Some((known, key.clone(), kind));
            Some(kind)
        }
    })
}

impl ApiOptions for Dict {
    #[inline(always)]
    fn given(&self, key: &str) -> Option<Value> {
        self.option(key).filter(|value| !value.is_null())
    }

    fn check_keys(&self, known: &'static str) -> Result<()> {
        for (key, value) in &self.borrow().entries {
            let wanted = match (kind_of(key, known), value) {
                (None, _) => bail!("invalid key: {key}"),
                (Some(b'*'), _) | (_, Value::Null) | (Some(b'B'), Value::Bool(_) | Value::Number(_)) => continue,
                (Some(b'I'), Value::Number(_)) | (Some(b'S'), Value::String(_) | Value::Blob(_)) => continue,
                (Some(b'A'), Value::List(_)) => continue,
                (Some(b'A'), Value::Dict(empty)) if empty.is_empty() => continue,
                (Some(b'B'), _) => bail!("{key} is not a boolean"),
                (Some(b'I'), _) => "Integer",
                (Some(b'S'), _) => "String",
                _ => "Array",
            };
            return Err(mistyped(wanted, &key.lossy(), value));
        }
        Ok(())
    }

    #[inline(always)]
    fn flag_or(&self, key: &str, default: bool) -> bool {
        self.given(key).map_or(default, |value| value.to_bool().unwrap_or(false))
    }

    fn function(&self, ed: &mut Editor, key: &str) -> Result<Option<Func>> {
        self.given(key).map(|value| ed.to_func(&value)).transpose()
    }
}

/// For a row that returns nothing.
pub fn done<T>(result: Result<T>) -> Result<Value> {
    result.map(|_| Value::Null)
}
