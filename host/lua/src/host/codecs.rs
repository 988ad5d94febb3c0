//! JSON, MessagePack, Base64 and text encodings.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use encoding_rs::Encoding;
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, bail, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=1, json_decode, "json_decode({text}): its value."),
    Builtin::new(1..=1, mpack_encode, "mpack_encode({value}): its bytes."),
    Builtin::new(1..=1, mpack_decode, "mpack_decode({bytes}): their value."),
    Builtin::new(1..=1, |_, args| Ok(BASE64_STANDARD.encode(args.string(0)?).into()), "base64_encode({bytes}): text."),
    Builtin::new(1..=1, base64_decode, "base64_decode({text}): bytes."),
    Builtin::new(3..=4, iconv, "iconv({text}, {from}, {to}): the text in another encoding, if it can be converted."),
];

fn json_decode(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(from_json(serde_json::from_slice(&args.string(0)?).map_err(|error| error!("Invalid JSON: {error}"))?))
}

fn from_json(json: serde_json::Value) -> Value {
    use serde_json::Value as Json;
    match json {
        Json::Null => Value::Null,
        Json::Bool(yes) => yes.into(),
        Json::Number(number) => number.as_f64().unwrap_or_default().into(),
        Json::String(text) => text.into(),
        Json::Array(items) => Value::list(items.into_iter().map(from_json)),
        Json::Object(fields) => Dict::from_iter(fields.into_iter().map(|(key, field)| (key, from_json(field)))).into(),
    }
}

fn mpack_encode(_: &mut Editor, args: Args) -> Result<Value> {
    let mut bytes = Vec::new();
    rmpv::encode::write_value(&mut bytes, &to_mpack(&args[0])?).map_err(|error| error!("{error}"))?;
    Ok(bytes.into())
}

fn to_mpack(value: &Value) -> Result<rmpv::Value> {
    let text = |bytes: &[u8]| std::str::from_utf8(bytes).map_or_else(|_| bytes.into(), rmpv::Value::from);
    Ok(match value {
        Value::Null => rmpv::Value::Nil,
        Value::Bool(yes) => (*yes).into(),
        Value::Number(number) => (*number).into(),
        Value::Float(number) => (*number).into(),
        Value::String(bytes) => text(bytes),
        Value::List(list) => rmpv::Value::Array(list.to_vec().iter().map(to_mpack).collect::<Result<_>>()?),
        Value::Dict(dict) => rmpv::Value::Map(
            dict.to_vec().iter().map(|(key, item)| Ok((text(key), to_mpack(item)?))).collect::<Result<_>>()?,
        ),
        _ => bail!("Cannot serialize a function or an object"),
    })
}

fn mpack_decode(_: &mut Editor, args: Args) -> Result<Value> {
    from_mpack(rmpv::decode::read_value(&mut args.string(0)?.as_bytes()).map_err(|error| error!("{error}"))?)
}

fn from_mpack(value: rmpv::Value) -> Result<Value> {
    use rmpv::Value as Packed;
    Ok(match value {
        Packed::Nil => Value::Null,
        Packed::Boolean(yes) => yes.into(),
        Packed::Integer(_) | Packed::F32(_) | Packed::F64(_) => value.as_f64().unwrap_or_default().into(),
        Packed::String(text) => text.into_bytes().into(),
        Packed::Binary(bytes) | Packed::Ext(_, bytes) => bytes.into(),
        Packed::Array(items) => items.into_iter().map(from_mpack).collect::<Result<Vec<_>>>()?.into(),
        Packed::Map(entries) => {
            let entries = entries.into_iter().map(|(key, item)| Ok((from_mpack(key)?.to_str()?, from_mpack(item)?)));
            entries.collect::<Result<Dict>>()?.into()
        }
    })
}

fn base64_decode(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(BASE64_STANDARD.decode(args.string(0)?).map_err(|error| error!("Invalid Base64: {error}"))?.into())
}

fn iconv(_: &mut Editor, args: Args) -> Result<Value> {
    let (Some(from), Some(to)) = (Encoding::for_label(&args.string(1)?), Encoding::for_label(&args.string(2)?)) else {
        return Ok(Value::Null);
    };
    let bytes = args.string(0)?;
    let text = from.decode_without_bom_handling(&bytes).0;
    let converted: Vec<u8> = match to.name() {
        "UTF-16LE" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => to.encode(&text).0.into_owned(),
    };
    Ok(converted.into())
}
