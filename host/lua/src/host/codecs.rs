//! Base64 and text encodings.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use encoding_rs::Encoding;
use tenon_editor::{Args, Builtin, Editor, Result, Value, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=1, |_, args| Ok(BASE64_STANDARD.encode(args.string(0)?).into()), "base64_encode({bytes}): text."),
    Builtin::new(1..=1, base64_decode, "base64_decode({text}): bytes."),
    Builtin::new(3..=4, iconv, "iconv({text}, {from}, {to}): the text in another encoding, if it can be converted."),
];

fn base64_decode(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(BASE64_STANDARD.decode(args.string(0)?).map_err(|_| error!("Invalid input"))?.into())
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
