//! Functions on the characters of Strings, and conversions between the ways of counting them.

use tenon_editor::value::push_code_point;
use tenon_editor::{Args, Builtin, Editor, Result, Value, bail};
use tenon_text::chars::{self, Class};

use crate::arguments::{Exact, index_value};

pub static ROWS: &[Builtin] = &[
    Builtin::new(1..=2, char2nr, "char2nr({string} [, {utf8}]): the code of the first character.")
        .types("(string, bool): number"),
    Builtin::new(1..=2, |_, args| encoded(&args[..1]), "nr2char({expr} [, {utf8}]): the character with this code.")
        .types("(number, bool): string"),
    Builtin::new(1..=2, str2list, "str2list({string} [, {utf8}]): the codes of the characters.")
        .types("(string, bool): list<number>"),
    Builtin::new(
        1..=2,
        |_, args| encoded(&args.list(0)?.to_vec()),
        "list2str({list} [, {utf8}]): the characters with these codes.",
    )
    .types("(list<number>, bool): string"),
    Builtin::new(
        1..=2,
        strchars,
        "strchars({string} [, {skipcc}]): the number of characters; {skipcc} leaves out combining ones.",
    )
    .types("(string, bool): number"),
    Builtin::new(
        1..=1,
        |_, args| Ok(chars::clusters(&args.string(0)?).count().into()),
        "strcharlen({string}): the number of characters, without combining ones.",
    )
    .types("(string|number): number"),
    Builtin::new(1..=2, strutf16len, "strutf16len({string} [, {countcc}]): the number of UTF-16 code units.")
        .types("(string, bool): number"),
    Builtin::new(1..=1, strwidth, "strwidth({string}): the number of screen cells, with one for a tab.")
        .types("(string): number"),
    Builtin::new(
        1..=2,
        strdisplaywidth,
        "strdisplaywidth({string} [, {col}]): the number of screen cells when it starts at {col}.",
    )
    .types("(string, number): number"),
    Builtin::new(
        2..=4,
        strcharpart,
        "strcharpart({src}, {start} [, {len} [, {skipcc}]]): {len} characters from character {start}.",
    )
    .types("(string, number, number, bool): string"),
    Builtin::new(2..=2, strgetchar, "strgetchar({string}, {index}): the code of character {index}, or -1.")
        .types("(string, number): number"),
    Builtin::new(
        2..=3,
        |_, args| byteidx(args, false),
        "byteidx({string}, {nr} [, {utf16}]): the byte index of character {nr}, or -1.",
    )
    .types("(string, number, bool): number"),
    Builtin::new(
        2..=3,
        |_, args| byteidx(args, true),
        "byteidxcomp({string}, {nr} [, {utf16}]): as byteidx(), counting combining characters.",
    )
    .types("(string, number, bool): number"),
    Builtin::new(
        2..=4,
        charidx,
        "charidx({string}, {idx} [, {countcc} [, {utf16}]]): the index of the character at byte {idx}, or -1.",
    )
    .types("(string, number, bool, bool): number"),
    Builtin::new(
        2..=4,
        utf16idx,
        "utf16idx({string}, {idx} [, {countcc} [, {charidx}]]): the UTF-16 index of byte {idx}, or -1.",
    )
    .types("(string, number, bool, bool): number"),
    Builtin::new(
        1..=1,
        charclass,
        "charclass({string}): 0 for a blank, 1 for punctuation, 2 for a word character, 3 for an emoji, or a script.",
    )
    .types("(string): number"),
];

/// The characters of `text`; combining ones are separate only if `separately`.
fn units(mut text: &[u8], separately: bool) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = match if separately { chars::char_len(text) } else { chars::cluster_len(text) } {
            1 if !text[0].is_ascii() => chars::decode_code(text).1,
            length => length,
        };
        let unit;
        (unit, text) = text.split_at(length);
        (length > 0).then_some(unit)
    })
}

/// The code of the first character; a byte that is no UTF-8 stands for itself.
fn code(unit: &[u8]) -> u32 {
    chars::decode_code(unit).0
}

fn utf16_length(unit: &[u8]) -> usize {
    chars::decode(unit).0.len_utf16()
}

fn char2nr(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(code(&args.string(0)?).into())
}

fn str2list(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(Value::list(units(&args.string(0)?, true).map(code)))
}

fn encoded(codes: &[Value]) -> Result<Value> {
    let mut text = Vec::new();
    for code in codes {
        match code.to_number()? {
            ..=0 => {}
            code => push_code_point(&mut text, code.min(i32::MAX.into()) as u32),
        }
    }
    Ok(text.into())
}

fn strchars(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(units(&args.string(0)?, !args.switch(1)?).count().into())
}

fn switch(args: Args<'_>, index: usize) -> Result<bool> {
    match args.get(index) {
        None | Some(Value::Bool(_) | Value::Number(0 | 1)) => args.flag(index),
        Some(_) => bail!("E1212: Bool required for argument {}", index + 1),
    }
}

fn strutf16len(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(units(&args.exact_string(0)?, switch(args, 1)?).map(utf16_length).sum::<usize>().into())
}

fn strwidth(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let width = |cluster: &[u8]| if cluster[0].is_ascii() { 1 } else { chars::cluster_width(cluster) };
    let text = args.string(0)?;
    Ok(if text.is_ascii() { text.len() } else { units(&text, false).map(width).sum() }.into())
}

fn strdisplaywidth(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (start, stops) = (args.number(1)?.clamp(0, i32::MAX.into()) as usize, ed.buf().tab_stops());
    let end =
        units(&args.string(0)?, false).fold(start, |column, cluster| column + chars::width_at(cluster, column, &stops));
    Ok((end - start).into())
}

fn strcharpart(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, start) = (args.string(0)?, args.number(1)?);
    let length = if args.len() > 2 { args.number(2)?.saturating_add(start.min(0)).max(0) as usize } else { usize::MAX };
    Ok(units(&text, !args.switch(3)?)
        .skip(start.max(0) as usize)
        .take(length)
        .flatten()
        .copied()
        .collect::<Vec<u8>>()
        .into())
}

fn strgetchar(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, index) = (args.string(0)?, usize::try_from(args.number(1)?).ok());
    Ok(index.and_then(|index| units(&text, true).nth(index)).map_or(Value::Number(-1), |unit| code(unit).into()))
}

type Measure = fn(&[u8]) -> usize;

/// Where the character that holds position `index`, counted by `from`, starts when counted by `to`.
fn convert(text: &[u8], index: i64, separately: bool, from: Measure, to: Measure) -> Value {
    let Ok(mut left) = usize::try_from(index) else { return index_value(None) };
    let mut converted = 0;
    for unit in units(text, separately) {
        if left < from(unit) {
            return converted.into();
        }
        left -= from(unit);
        converted += to(unit);
    }
    index_value((left == 0).then_some(converted))
}

fn byteidx(args: Args<'_>, separately: bool) -> Result<Value> {
    let (text, index) = (args.string(0)?, args.number(1)?);
    Ok(convert(&text, index, separately, if args.switch(2)? { utf16_length } else { |_| 1 }, <[u8]>::len))
}

fn index_argument(args: Args<'_>) -> Result<i64> {
    if let Value::Number(index) = args[1] { Ok(index) } else { bail!("E1210: Number required for argument 2") }
}

fn charidx(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, index, separately) = (args.exact_string(0)?, index_argument(args)?, switch(args, 2)?);
    Ok(convert(&text, index, separately, if switch(args, 3)? { utf16_length } else { <[u8]>::len }, |_| 1))
}

fn utf16idx(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, index, separately) = (args.exact_string(0)?, index_argument(args)?, switch(args, 2)?);
    Ok(convert(&text, index, separately, if switch(args, 3)? { |_| 1 } else { <[u8]>::len }, utf16_length))
}

fn charclass(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(Value::Number(match chars::class(chars::decode(&args.exact_string(0)?).0, ed.pattern_context().keyword) {
        Class::Blank => 0,
        Class::Punctuation => 1,
        Class::Word => 2,
        Class::Emoji => 3,
        Class::Script(first) => first as i64,
    }))
}
