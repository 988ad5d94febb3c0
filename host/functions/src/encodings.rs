//! Text in other encodings: character sets, Base64, URIs and digests.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bstr::ByteSlice;
use sha2::{Digest, Sha256};
use tenon_editor::{Args, Blob, Builtin, Editor, Error, Result, Str, Value, bail, error};
use tenon_text::encoding::Encoding;

use crate::arguments::Exact;

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        3..=3,
        iconv,
        "iconv({string}, {from}, {to}): {string} in another encoding, with ? for what that lacks.",
    )
    .types("(string, string, string): string"),
    Builtin::new(1..=2, str2blob, "str2blob({list} [, {options}]): lines as bytes, in the `encoding` of {options}.")
        .types("(list<string>, dict): blob"),
    Builtin::new(1..=2, blob2str, "blob2str({blob} [, {options}]): bytes in the `encoding` of {options} as lines.")
        .types("(blob, dict): list<string>"),
    Builtin::new(
        1..=1,
        |_, args| Ok(BASE64_STANDARD.encode(&*args.blob(0)?.borrow()).into()),
        "base64_encode({blob}): {blob} in Base64.",
    )
    .types("(blob): string"),
    Builtin::new(1..=1, base64_decode, "base64_decode({string}): the bytes that Base64 text stands for.")
        .types("(string): blob"),
    Builtin::new(1..=1, uri_encode, "uri_encode({string}): {string} with %XX for each byte that a URI reserves.")
        .types("(string): string"),
    Builtin::new(1..=1, uri_decode, "uri_decode({string}): {string} with the byte for each %XX.")
        .types("(string): string"),
    Builtin::new(1..=1, sha256, "sha256({expr}): the SHA-256 digest of a String or Blob, in hexadecimal.")
        .types("(string|blob): string"),
];

fn iconv(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let text = args.string(0)?;
    let Some((from, to)) = Encoding::named(&args.string(1)?).zip(Encoding::named(&args.string(2)?)) else {
        return Ok(text.into());
    };
    let decoded = from.decode(&text);
    let one_by_one = || {
        decoded
            .char_indices()
            .flat_map(|(start, end, _)| to.encode(&decoded[start..end]).map_or(b"?".to_vec(), Vec::from))
            .collect()
    };
    Ok(to.encode(&decoded).map_or_else(one_by_one, Vec::from).into())
}

/// The encoding that the options name, if any. "none" asks for the bytes as they are.
fn chosen_encoding(args: Args<'_>, failure: impl Fn(&Str) -> Error) -> Result<Option<(Str, Encoding)>> {
    let name = args.dict(1)?.string("encoding")?.filter(|name| !name.is_empty() && name != "none");
    name.map(|name| Encoding::named(&name).ok_or_else(|| failure(&name)).map(|encoding| (name, encoding))).transpose()
}

fn str2blob(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let failure = |name: &Str| error!("E1516: Unable to convert to '{name}' encoding");
    let texts = args
        .list(0)?
        .to_vec()
        .into_iter()
        .filter_map(|item| if let Value::String(text) = item { Some(text) } else { None });
    let bytes = texts.map(|text| text.replace("\n", "\0")).collect::<Vec<_>>().join(&b'\n');
    Ok(Blob::new(match chosen_encoding(args, failure)? {
        Some((name, encoding)) => encoding.encode(&bytes).ok_or_else(|| failure(&name))?.into(),
        None => bytes,
    })
    .into())
}

fn blob2str(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let failure = |name: &Str| error!("E1515: Unable to convert from '{name}' encoding");
    let mut bytes = args.blob(0)?.borrow().clone();
    match chosen_encoding(args, failure)? {
        Some((name, encoding)) => bytes = encoding.decode_exactly(&bytes).ok_or_else(|| failure(&name))?.into(),
        None if !args.dict(1)?.contains("encoding") && !bytes.is_utf8() => return Err(failure(&"utf-8".into())),
        None => {}
    }
    let lines = bytes.split(|&byte| byte == b'\n').filter(|_| !bytes.is_empty());
    Ok(Value::list(lines.map(|line| line.replace("\0", "\n"))))
}

fn base64_decode(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let text = args.exact_string(0)?;
    Ok(Blob::new(BASE64_STANDARD.decode(&text).map_err(|_| Error::invalid_argument(&text))?).into())
}

fn uri_encode(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let encode = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte) {
            char::from(byte).into()
        } else {
            format!("%{byte:02X}")
        }
    };
    Ok(args.exact_string(0)?.iter().map(encode).collect::<String>().into())
}

fn uri_decode(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, mut out) = (args.exact_string(0)?, Vec::new());
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let mut rest = &text[..];
    while let [first, after @ ..] = rest {
        rest = after;
        match after {
            [high, low, more @ ..]
                if *first == b'%'
                    && let Some((high, low)) = digit(high).zip(digit(low)) =>
            {
                out.push((high * 16 + low) as u8);
                rest = more;
            }
            _ => out.push(*first),
        }
    }
    Ok(out.into())
}

fn sha256(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let digest = match &args[0] {
        Value::Blob(blob) => Sha256::digest(&*blob.borrow()),
        Value::List(_) | Value::Dict(_) => bail!("E1221: String or Blob required for argument 1"),
        other => Sha256::digest(other.to_str()?),
    };
    Ok(format!("{digest:x}").into())
}
