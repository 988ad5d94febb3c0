//! Legacy Vim script's automatic conversions.

use super::{Type, Value};
use crate::{Result, bail};
use tenon_text::Str;

impl Value {
    /// The name of its type in Neovim's API.
    pub fn api_type(&self) -> &'static str {
        match self {
            Value::Null | Value::None => "nil",
            Value::Bool(_) => "Boolean",
            Value::Number(_) => "Integer",
            Value::Float(_) => "Float",
            Value::String(_) | Value::Blob(_) => "String",
            Value::List(_) | Value::Tuple(_) => "Array",
            Value::Dict(_) => "Dict",
            Value::Func(_) => "Function",
            Value::Object(_) => "Object",
        }
    }

    #[inline]
    pub fn to_number(&self) -> Result<i64> {
        Ok(match self {
            Value::Number(number) => *number,
            Value::Bool(yes) => i64::from(*yes),
            Value::String(text) => parse_number(text).0,
            Value::Null | Value::None => 0,
            Value::Float(_) => bail!("E805: Using a Float as a Number"),
            Value::Blob(_) => bail!("E974: Using a Blob as a Number"),
            Value::List(_) => bail!("E745: Using a List as a Number"),
            Value::Tuple(_) => bail!("E1520: Using a Tuple as a Number"),
            Value::Dict(_) => bail!("E728: Using a Dictionary as a Number"),
            Value::Func(_) => bail!("E703: Using a Funcref as a Number"),
            Value::Object(object) => match object.opaque().value_type() {
                Type::Job => bail!("E910: Using a Job as a Number"),
                Type::Channel => bail!("E913: Using a Channel as a Number"),
                Type::Void => bail!("E1031: Cannot use void value"),
                Type::Object(Some(class)) if class.is_enum() => {
                    bail!("E1424: Using an Enum \"{}\" as a Number", class.name())
                }
                Type::Class(Some(class)) if class.is_enum() => {
                    bail!("E1421: Enum \"{}\" cannot be used as a value", class.name())
                }
                Type::Class(Some(class)) => bail!("E1405: Class \"{}\" cannot be used as a value", class.name()),
                Type::Alias(name, _) => bail!("E1403: Type alias \"{name}\" cannot be used as a value"),
                _ => bail!("E1320: Using an Object as a Number"),
            },
        })
    }

    pub fn to_float(&self) -> Result<f64> {
        Ok(match self {
            Value::Float(number) => *number,
            Value::Number(number) => *number as f64,
            Value::String(_) => bail!("E892: Using a String as a Float"),
            Value::Bool(_) => bail!("E362: Using a boolean value as a Float"),
            Value::Null | Value::None => bail!("E907: Using a special value as a Float"),
            Value::Blob(_) => bail!("E975: Using a Blob as a Float"),
            Value::List(_) => bail!("E893: Using a List as a Float"),
            Value::Tuple(_) => bail!("E1521: Using a Tuple as a Float"),
            Value::Dict(_) => bail!("E894: Using a Dictionary as a Float"),
            Value::Func(_) => bail!("E891: Using a Funcref as a Float"),
            Value::Object(_) => bail!("E1322: Using an Object as a Float"),
        })
    }

    #[inline]
    pub fn to_bool(&self) -> Result<bool> {
        Ok(self.to_number()? != 0)
    }

    #[inline]
    pub fn to_str(&self) -> Result<Str> {
        if let Value::String(text) = self { Ok(text.clone()) } else { self.converted_to_str() }
    }

    fn converted_to_str(&self) -> Result<Str> {
        Ok(match self {
            Value::String(text) => text.clone(),
            Value::Number(number) => Str::of_number(*number),
            Value::Bool(true) => "v:true".into(),
            Value::Bool(false) => "v:false".into(),
            Value::Null => "v:null".into(),
            Value::None => "v:none".into(),
            Value::Float(number) => format_float(*number).into(),
            Value::Object(object) => object.opaque().describe(),
            Value::Blob(_) => bail!("E976: Using a Blob as a String"),
            Value::List(_) => bail!("E730: Using a List as a String"),
            Value::Tuple(_) => bail!("E1522: Using a Tuple as a String"),
            Value::Dict(_) => bail!("E731: Using a Dictionary as a String"),
            Value::Func(_) => bail!("E729: Using a Funcref as a String"),
        })
    }

    /// The items of a list as strings, or any other value as one string.
    pub fn to_lines(&self) -> Result<Vec<Str>> {
        match self {
            Value::List(list) => list.borrow().items.iter().map(Value::to_str).collect(),
            other => Ok(vec![other.to_str()?]),
        }
    }
}

/// The number that `text` starts with (decimal, `0x`, `0b`, `0o` or a leading 0), and its length. It saturates.
pub fn parse_number(text: &[u8]) -> (i64, usize) {
    let negative = text.first() == Some(&b'-');
    let unsigned = &text[usize::from(negative)..];
    let (radix, prefix) = match unsigned {
        [b'0', b'x' | b'X', next, ..] if next.is_ascii_hexdigit() => (16, 2),
        [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, 2),
        [b'0', b'o' | b'O', b'0'..=b'7', ..] => (8, 2),
        [b'0', rest @ ..] if rest.iter().take_while(|byte| byte.is_ascii_digit()).all(|&byte| byte < b'8') => (8, 0),
        _ => (10, 0),
    };
    let (mut magnitude, mut digits) = (0u64, 0);
    for digit in unsigned[prefix..].iter().map_while(|&byte| char::from(byte).to_digit(radix)) {
        magnitude = magnitude.saturating_mul(radix.into()).saturating_add(digit.into());
        digits += 1;
    }
    let number =
        if negative { 0i64.saturating_sub_unsigned(magnitude) } else { 0i64.saturating_add_unsigned(magnitude) };
    (number, if digits == 0 { 0 } else { usize::from(negative) + prefix + digits })
}

/// As `string()` shows a float.
pub fn format_float(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    let plain = number == 0.0 || (0.001..10_000_000.0).contains(&number.abs());
    let text = if plain { format!("{number:.6}") } else { format!("{number:.6e}") };
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let digits = digits.trim_end_matches('0');
    format!("{digits}{}{exponent}", if digits.ends_with('.') { "0" } else { "" })
}

/// Encodes as UTF-8 did before it was narrowed: Vim also takes surrogates and numbers of up to 31 bits.
pub fn push_code_point(bytes: &mut Vec<u8>, code: u32) {
    if code < 0x80 {
        return bytes.push(code as u8);
    }
    let following = (1..5).find(|count| code < 1 << (5 * count + 6)).unwrap_or(5);
    bytes.push((0xff80_u32 >> following) as u8 | (code >> (6 * following)) as u8);
    bytes.extend((0..following).rev().map(|index| 0x80 | (code >> (6 * index)) as u8 & 0x3f));
}

impl crate::Editor {
    /// Neovim refuses other types where Vim converts them, or finds no buffer by them.
    pub fn check_number_or_string(&self, value: &Value) -> Result<()> {
        let (code, found) = match value {
            Value::String(_) | Value::Number(_) => return Ok(()),
            _ if !self.speaks_neovim() => return Ok(()),
            Value::Null => bail!("E5300: Expected a Number or a String"),
            Value::Bool(_) => (5299, "Boolean"),
            Value::List(_) => (745, "List"),
            Value::Dict(_) => (728, "Dictionary"),
            Value::Float(_) => (805, "Float"),
            Value::Func(_) => (703, "Funcref"),
            _ => return Ok(()),
        };
        bail!("E{code}: Expected a Number or a String, {found} found")
    }
}
