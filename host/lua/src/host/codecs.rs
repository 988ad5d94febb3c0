//! Base64 and text encodings.

use super::results;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use encoding_rs::Encoding;
use tenon_editor::{Args, Builtin, Editor, Result, Value, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=1, |_, args| Ok(BASE64_STANDARD.encode(args.string(0)?).into()), "base64_encode({bytes}): text."),
    Builtin::new(1..=1, base64_decode, "base64_decode({text}): bytes."),
    Builtin::new(3..=4, iconv, "iconv({text}, {from}, {to}): the text in another encoding, if it can be converted."),
    Builtin::new(
        4..=4,
        walk_text,
        "walk_text({text}, {is_utf16}, {bytes}, {units}): the bytes and code units behind, once either limit is reached.",
    ),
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

fn walk_text(_: &mut Editor, args: Args) -> Result<Value> {
    let (text, is_utf16) = (args.string(0)?, args.number(1)? != 0);
    let limit = |index| super::float(args, index).map(|limit| limit.ceil() as usize);
    let (byte_limit, unit_limit) = (limit(2)?.min(text.len()), limit(3)?);
    let (mut bytes, mut units) = (0, 0);
    while bytes < byte_limit && units < unit_limit {
        let length = sequence_length(&text[bytes..]);
        bytes += length;
        units += if length == 4 && is_utf16 { 2 } else { 1 };
    }
    Ok(results([bytes.into(), units.into()]))
}

/// The length that the first byte announces, or 1 where the bytes after it do not keep the promise.
fn sequence_length(text: &[u8]) -> usize {
    let announced = match text[0] {
        ..0xC0 => return 1,
        0xC0..0xE0 => 2,
        0xE0..0xF0 => 3,
        _ => 4,
    };
    let is_whole = text.get(1..announced).is_some_and(|rest| rest.iter().all(|byte| byte & 0xC0 == 0x80));
    if is_whole { announced } else { 1 }
}
