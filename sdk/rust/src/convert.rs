//! Conversion between values and the plugin's own types, through serde.

use crate::{Error, Result, Value};
use bstr::{BStr, ByteSlice};
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde_json::Value as Json;

pub fn to_value(data: &impl serde::Serialize) -> Result<Value> {
    Ok(from_json(serde_json::to_value(data)?))
}

/// Reads scripts' data leniently: a number serves as a boolean, and Lua's empty table as a list or a dictionary.
/// An error names the field.
pub fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T> {
    T::deserialize(Reader(value)).map_err(|error| Error::bad_value(error.to_string()))
}

#[derive(Debug)]
struct DeError {
    problem: String,
    /// Such as `.window.sizes[2]`.
    path: String,
}

impl std::fmt::Display for DeError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.path.trim_start_matches('.') {
            "" => formatter.write_str(&self.problem),
            path => write!(formatter, "field `{path}`: {}", self.problem),
        }
    }
}

impl std::error::Error for DeError {}

impl serde::de::Error for DeError {
    fn custom<T: std::fmt::Display>(problem: T) -> Self {
        Self { problem: problem.to_string(), path: String::new() }
    }
}

/// A value within another. It adds its place to an error on that one's way out.
enum Inner<'a> {
    Entry(&'a BStr, &'a Value),
    Item(usize, &'a Value),
}

impl IntoDeserializer<'_, DeError> for Inner<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! with_place {
    ($($method:ident($($parameter:ident: $kind:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($parameter: $kind,)* visitor: V) -> Result<V::Value, DeError> {
            let (Inner::Entry(_, value) | Inner::Item(_, value)) = self;
            Reader(value).$method($($parameter,)* visitor).map_err(|DeError { problem, path }| match self {
                Inner::Entry(key, _) => DeError { problem, path: format!(".{key}{path}") },
                Inner::Item(index, _) => DeError { problem, path: format!("[{index}]{path}") },
            })
        }
    )*};
}

impl<'de> Deserializer<'de> for Inner<'_> {
    type Error = DeError;

    with_place! {
        deserialize_any() deserialize_bool() deserialize_option() deserialize_map() deserialize_ignored_any()
        deserialize_newtype_struct(name: &'static str)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct
        identifier
    }
}

fn from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(flag) => flag.into(),
        Json::Number(number) => number.as_i64().map_or_else(|| number.as_f64().into(), Value::Number),
        Json::String(text) => text.into(),
        Json::Array(items) => items.into_iter().map(from_json).collect(),
        Json::Object(entries) => {
            Value::Dict(entries.into_iter().map(|(key, item)| (key.into(), from_json(item))).collect())
        }
    }
}

struct Reader<'a>(&'a Value);

impl<'a> Reader<'a> {
    fn entries<'de>(self) -> MapDeserializer<'de, impl Iterator<Item = (String, Inner<'a>)>, DeError> {
        let entries = self.0.as_dict().into_iter().flatten();
        MapDeserializer::new(entries.map(|(key, item)| (key.to_string(), Inner::Entry(key.as_bstr(), item))))
    }
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = DeError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DeError> {
        match self.0 {
            Value::Null => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Number(number) => visitor.visit_i64(*number),
            Value::Float(float) => visitor.visit_f64(*float),
            Value::String(bytes) => match bytes.to_str() {
                Ok(text) => visitor.visit_str(text),
                Err(_) => visitor.visit_bytes(bytes),
            },
            Value::Blob(bytes) => SeqDeserializer::new(bytes.iter().copied()).deserialize_any(visitor),
            Value::List(items) => {
                SeqDeserializer::new(items.iter().enumerate().map(|(index, item)| Inner::Item(index, item)))
                    .deserialize_any(visitor)
            }
            Value::Dict(_) => self.entries().deserialize_any(visitor),
            Value::Function(_) => Err(DeError::custom("a function cannot be converted")),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DeError> {
        match self.0 {
            Value::Number(number) => visitor.visit_bool(*number != 0),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DeError> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, DeError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DeError> {
        match self.0 {
            Value::List(items) if items.is_empty() => self.entries().deserialize_any(visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, DeError> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, DeError> {
        match self.0 {
            Value::Dict(_) => visitor.visit_enum(MapAccessDeserializer::new(self.entries())),
            other => visitor.visit_enum(other.text().into_owned().into_deserializer()),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DeError> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct
        identifier
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{dict, list};
    use std::collections::BTreeMap;

    #[test]
    fn data_survives_the_round_trip() {
        let data = BTreeMap::from([("a".to_owned(), (1, Some(2.5), vec![true]))]);
        let value = to_value(&data).unwrap();
        assert_eq!(value, dict! { "a" => list![1, 2.5, list![true]] });
        assert_eq!(from_value(&value), Ok(data));
    }

    #[test]
    fn scripts_may_be_loose_but_not_wrong() {
        assert_eq!(from_value(&list![0, 1]), Ok((false, true)));
        assert_eq!(from_value(&list![]), Ok(BTreeMap::<String, u8>::new()));
        let wrong = from_value::<BTreeMap<String, Vec<u8>>>(&dict! { "sizes" => list![1, "x"] }).unwrap_err();
        assert_eq!(wrong.message(), "field `sizes[1]`: invalid type: string \"x\", expected u8");
    }
}
