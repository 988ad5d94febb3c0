//! Values, as all three languages share them. Lists and dictionaries cross the boundary as copies.

use crate::{Error, Function, Result};
use bstr::{BStr, BString, ByteSlice};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Index;

pub type Dict = BTreeMap<BString, Value>;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    Number(i64),
    Float(f64),
    String(BString),
    Blob(Vec<u8>),
    List(Vec<Value>),
    Dict(Dict),
    Function(Function),
}

/// Builds a [`Value::List`] from anything that converts to values.
#[macro_export]
macro_rules! list {
    ($($item:expr),* $(,)?) => { $crate::Value::List(vec![$($crate::Value::from($item)),*]) };
}

/// Builds a [`Value::Dict`]: `dict! { "name" => "x", "size" => 3 }`.
#[macro_export]
macro_rules! dict {
    ($($key:expr => $item:expr),* $(,)?) => {
        $crate::Value::from_entries([$(($crate::BString::from($key), $crate::Value::from($item))),*])
    };
}

impl Value {
    /// For [`dict!`]. With so few entries, adding each is quicker and far less code than sorting them.
    #[doc(hidden)]
    pub fn from_entries<const N: usize>(entries: [(BString, Value); N]) -> Self {
        let mut dict = Dict::new();
        dict.extend(entries);
        Self::Dict(dict)
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// Whether Vim script's `empty()` would say no.
    pub fn is_truthy(&self) -> bool {
        match self {
            Self::Null => false,
            Self::Bool(flag) => *flag,
            Self::Number(number) => *number != 0,
            Self::Float(float) => *float != 0.0,
            Self::String(bytes) => !bytes.is_empty(),
            Self::Blob(bytes) => !bytes.is_empty(),
            Self::List(items) => !items.is_empty(),
            Self::Dict(entries) => !entries.is_empty(),
            Self::Function(_) => true,
        }
    }

    /// A number, a boolean as 0 or 1, or a string of decimal digits.
    pub fn as_number(&self) -> Option<i64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Bool(flag) => Some(i64::from(*flag)),
            Self::String(digits) => digits.to_str().ok()?.parse().ok(),
            _ => None,
        }
    }

    /// Like [`Self::as_number`], but anything else is an error.
    pub fn number(&self) -> Result<i64> {
        self.as_number().ok_or_else(|| Error::bad_value("E1210: Number required"))
    }

    /// The value as a line number, count or offset; 0 if it is negative or no number.
    pub fn size(&self) -> usize {
        self.as_number().and_then(|number| usize::try_from(number).ok()).unwrap_or(0)
    }

    /// The bytes of a string or blob; empty for anything else.
    pub fn bytes(&self) -> &BStr {
        match self {
            Self::String(bytes) => bytes.as_bstr(),
            Self::Blob(bytes) => bytes.as_bstr(),
            _ => BStr::new(""),
        }
    }

    pub(crate) fn into_bytes(self) -> BString {
        if let Self::String(bytes) = self { bytes } else { self.bytes().into() }
    }

    /// A string, with invalid bytes replaced, or a number in decimal; empty for anything else.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Number(number) => number.to_string().into(),
            _ => self.bytes().to_str_lossy(),
        }
    }

    /// The items of a list; none for anything else.
    pub fn items(&self) -> &[Value] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn as_dict(&self) -> Option<&Dict> {
        if let Self::Dict(entries) = self { Some(entries) } else { None }
    }

    pub fn as_function(&self) -> Option<&Function> {
        if let Self::Function(function) = self { Some(function) } else { None }
    }

    /// An entry of a dictionary. Indexing gives [`Value::Null`] where this gives `None`.
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<&Value> {
        self.as_dict()?.get(key.as_ref().as_bstr())
    }

    /// Sets an entry; anything but a dictionary becomes one first.
    pub fn set(&mut self, key: impl Into<BString>, value: impl Into<Value>) {
        match self {
            Self::Dict(entries) => drop(entries.insert(key.into(), value.into())),
            other => *other = Self::from_entries([(key.into(), value.into())]),
        }
    }
}

impl Index<&str> for Value {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        self.get(key).unwrap_or(const { &Value::Null })
    }
}

impl Index<usize> for Value {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        self.items().get(index).unwrap_or(const { &Value::Null })
    }
}

macro_rules! conversions {
    ($($source:ty => |$from:pat_param| $value:expr;)*) => {
        $(impl From<$source> for Value {
            fn from($from: $source) -> Self {
                $value
            }
        })*
    };
}

conversions! {
    () => |()| Value::Null;
    bool => |flag| Value::Bool(flag);
    i32 => |number| Value::Number(number.into());
    u32 => |number| Value::Number(number.into());
    i64 => |number| Value::Number(number);
    usize => |number| Value::Number(i64::try_from(number).unwrap_or(i64::MAX));
    f64 => |float| Value::Float(float);
    &str => |text| Value::String(text.into());
    String => |text| Value::String(text.into());
    &String => |text| Value::String(text.as_str().into());
    Cow<'_, str> => |text| Value::String(text.into_owned().into());
    &[u8] => |bytes| Value::String(bytes.into());
    &BStr => |bytes| Value::String(bytes.into());
    BString => |bytes| Value::String(bytes);
    &BString => |bytes| Value::String(bytes.clone());
    &std::path::Path => |path| path.as_os_str().as_encoded_bytes().into();
    Dict => |entries| Value::Dict(entries);
    Function => |function| Value::Function(function);
    &Value => |value| value.clone();
    crate::Buffer => |buffer| Value::Number(buffer.0);
    crate::Window => |window| Value::Number(window.0);
    crate::Namespace => |namespace| Value::Number(namespace.0);
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

/// The arguments of a call: a tuple of things that convert to values, or a vector of values.
pub trait Arguments {
    fn into_values(self) -> Vec<Value>;
}

impl Arguments for Vec<Value> {
    fn into_values(self) -> Vec<Value> {
        self
    }
}

macro_rules! tuple_arguments {
    ($(($($kind:ident $index:tt),*))*) => {
        $(impl<$($kind: Into<Value>),*> Arguments for ($($kind,)*) {
            fn into_values(self) -> Vec<Value> {
                vec![$(self.$index.into()),*]
            }
        })*
    };
}

tuple_arguments! {
    () (A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4) (A 0, B 1, C 2, D 3, E 4, F 5)
}
