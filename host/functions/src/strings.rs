//! Functions on the bytes of Strings.

use bstr::ByteSlice;
use tenon_editor::files::path;
use tenon_editor::{Args, Builtin, Editor, Error, Result, Value, bail, keys, opt};
use tenon_text::chars;

use crate::arguments::index_value;

const NO_BREAK_SPACE: char = '\u{a0}';

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        1..=1,
        |_, args| Ok(args.string(0)?.len().into()),
        "strlen({string}): the length of {string} in bytes.",
    )
    .types("(string|number): number"),
    Builtin::new(
        1..=1,
        |_, args| Ok(recased(&args.string(0)?, u8::to_ascii_lowercase, chars::to_lower)),
        "tolower({string}): {string} in lower case.",
    )
    .types("(string): string"),
    Builtin::new(
        1..=1,
        |_, args| Ok(recased(&args.string(0)?, u8::to_ascii_uppercase, chars::to_upper)),
        "toupper({string}): {string} in upper case.",
    )
    .types("(string): string"),
    Builtin::new(
        2..=4,
        strpart,
        "strpart({src}, {start} [, {len} [, {chars}]]): {len} bytes or characters from byte {start}.",
    )
    .types("(string, number, number, bool): string"),
    Builtin::new(
        2..=3,
        stridx,
        "stridx({haystack}, {needle} [, {start}]): the byte index of the first {needle}, or -1.",
    )
    .types("(string, string, number): number"),
    Builtin::new(
        2..=3,
        strridx,
        "strridx({haystack}, {needle} [, {start}]): the byte index of the last {needle}, or -1.",
    )
    .types("(string, string, number): number"),
    Builtin::new(
        1..=3,
        trim,
        "trim({text} [, {mask} [, {dir}]]): {text} without white space, or the characters of {mask}, at its ends.",
    )
    .types("(string, string, number): string"),
    Builtin::new(
        3..=3,
        tr,
        "tr({src}, {fromstr}, {tostr}): {src} with each character of {fromstr} replaced by that of {tostr}.",
    )
    .types("(string, string, string): string"),
    Builtin::new(2..=2, escape, "escape({string}, {chars}): {string} with a backslash before each of {chars}.")
        .types("(string, string): string"),
    Builtin::new(1..=2, shellescape, "shellescape({string} [, {special}]): {string} as one word for the shell.")
        .types("(string, bool): string"),
    Builtin::new(
        1..=1,
        |_, args| Ok(path::escape_name(&args.string(0)?).into()),
        "fnameescape({string}): {string} as a file name in a command.",
    )
    .types("(string): string"),
    Builtin::new(1..=1, strtrans, "strtrans({string}): {string} with what cannot be shown spelled out, as in ^A.")
        .types("(string): string"),
    Builtin::new(
        1..=1,
        |ed, args| {
            Ok(keys::to_notation(
                &keys::decode(&args.exact_string(0)?),
                if ed.speaks_neovim() { " <" } else { " <|\\" },
            )
            .into())
        },
        "keytrans({string}): keys in <> notation.",
    )
    .types("(string): string"),
    Builtin::new(2..=2, bindtextdomain, "bindtextdomain({package}, {path}): true; messages are not translated.")
        .types("(string, string): bool"),
    Builtin::new(1..=2, gettext, "gettext({text} [, {package}]): {text}, since messages are not translated.")
        .types("(string, string): string"),
    Builtin::new(
        3..=4,
        ngettext,
        "ngettext({single}, {plural}, {number} [, {domain}]): {single} when {number} is 1, and otherwise {plural}.",
    )
    .types("(string, string, number, string): string"),
];

fn recased(text: &tenon_editor::Str, ascii: impl Fn(&u8) -> u8, convert: fn(char) -> char) -> Value {
    if text.iter().all(|byte| byte.is_ascii() && ascii(byte) == *byte) {
        return text.into();
    }
    if text.is_ascii() {
        return text.iter().map(ascii).collect::<Vec<u8>>().into();
    }
    let mut out = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        chunk.valid().chars().for_each(|c| chars::push_char(&mut out, convert(c)));
        out.extend_from_slice(chunk.invalid());
    }
    out.into()
}

fn strpart(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, start) = (args.string(0)?, args.number(1)?);
    let length = if args.len() > 2 { args.number(2)?.saturating_add(start.min(0)).max(0) as usize } else { usize::MAX };
    let rest = &text[start.clamp(0, text.len() as i64) as usize..];
    let end = if args.flag(3)? {
        chars::clusters(rest).nth(length).map_or(rest.len(), |(at, _)| at)
    } else {
        length.min(rest.len())
    };
    Ok(rest[..end].into())
}

fn stridx(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, needle, start) = (args.string(0)?, args.string(1)?, args.number(2)?.max(0) as usize);
    let rest = text.get(start..).filter(|rest| args.len() < 3 || !rest.is_empty());
    Ok(index_value(rest.and_then(|rest| rest.find(&needle)).map(|at| start + at)))
}

fn strridx(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, needle) = (args.string(0)?, args.string(1)?);
    let last = usize::try_from(args.number_or(2, i64::MAX)?).ok();
    Ok(index_value(last.and_then(|last| text[..last.saturating_add(needle.len()).min(text.len())].rfind(&needle))))
}

fn trim(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, mask, direction) = (args.string(0)?, args.exact_string(1)?, args.number(2)?);
    if !(0..=2).contains(&direction) {
        bail!("E475: Invalid argument: {direction}");
    }
    if mask.is_empty() && text.is_ascii() {
        let start = if direction == 2 { 0 } else { text.iter().take_while(|&&byte| byte <= b' ').count() };
        let cut = if direction == 1 { 0 } else { text[start..].iter().rev().take_while(|&&byte| byte <= b' ').count() };
        return Ok(text[start..text.len() - cut].into());
    }
    let is_kept = |&(_, cluster): &(usize, &[u8])| match chars::decode(cluster).0 {
        c if mask.is_empty() => c > ' ' && c != NO_BREAK_SPACE,
        c => !chars::char_indices(&mask).any(|(_, masked)| masked == c),
    };
    let start = if direction == 2 { 0 } else { chars::clusters(&text).find(is_kept).map_or(text.len(), |(at, _)| at) };
    let last = || chars::clusters(&text).filter(is_kept).last().map_or(start, |(at, cluster)| at + cluster.len());
    Ok(text[start..if direction == 1 { text.len() } else { last() }].into())
}

fn tr(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, from, to) = (args.string(0)?, args.string(1)?, args.string(2)?);
    if chars::clusters(&from).count() != chars::clusters(&to).count() && !text.is_empty() {
        return Err(Error::invalid_argument(&from));
    }
    let pairs: Vec<_> = chars::clusters(&from).zip(chars::clusters(&to)).map(|(from, to)| (from.1, to.1)).collect();
    let mut out = Vec::with_capacity(text.len());
    for (_, cluster) in chars::clusters(&text) {
        out.extend_from_slice(pairs.iter().find(|(from, _)| *from == cluster).map_or(cluster, |(_, to)| to));
    }
    Ok(out.into())
}

fn escape(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let special: Vec<u8> = args.string(1)?.iter().copied().filter(u8::is_ascii).collect();
    Ok(path::escape(&args.string(0)?, &special).into())
}

fn shellescape(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, special, shell) = (args.string(0)?, args.get(1).is_some_and(Value::is_truthy), ed.string(opt::shell));
    let (is_csh, is_fish) = (path::tail(&shell).contains_str("csh"), path::tail(&shell).contains_str("fish"));
    let mut out = vec![b'\''];
    for (at, &byte) in text.iter().enumerate() {
        let starts_item = || {
            ["<cword>", "<cWORD>", "<cfile>", "<sfile>", "<afile>"].iter().any(|item| text[at..].starts_with_str(item))
        };
        let backslashes = match byte {
            b'\'' => {
                out.extend_from_slice(b"'\\'");
                0
            }
            b'\n' | b'!' => usize::from(is_csh) + usize::from(special),
            b'%' | b'#' => usize::from(special),
            b'<' => usize::from(special && starts_item()),
            b'\\' => usize::from(is_fish),
            _ => 0,
        };
        out.extend(std::iter::repeat_n(b'\\', backslashes).chain([byte]));
    }
    out.push(b'\'');
    Ok(out.into())
}

fn strtrans(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    // A line feed in a String stands for a NUL.
    Ok(chars::printable(&args.string(0)?.replace("\n", "\0")).into())
}

fn bindtextdomain(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    match args.iter().position(|argument| !matches!(argument, Value::String(text) if !text.is_empty())) {
        Some(index) => bail!("E1175: Non-empty string required for argument {}", index + 1),
        None => Ok(true.into()),
    }
}

fn gettext(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    match args.exact_string(0)? {
        text if text.is_empty() => bail!("E1175: Non-empty string required for argument 1"),
        text => Ok(text.into()),
    }
}

fn ngettext(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(args.exact_string(usize::from(args.number(2)? != 1))?.into())
}
