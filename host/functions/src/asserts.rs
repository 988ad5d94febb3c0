//! The `assert_` functions. Each gives 0, or adds a line to `v:errors` and gives 1.

use bstr::ByteSlice;
use tenon_editor::{Args, Builtin, Dict, Editor, Error, Result, Str, Value, bail};

use crate::arguments::Exact;

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        2..=3,
        |ed, args| equal(ed, args, true),
        "assert_equal({expected}, {actual} [, {msg}]): checks that two values are equal.",
    )
    .types("(any, any, any): number")
    .method_base(1),
    Builtin::new(
        2..=3,
        |ed, args| equal(ed, args, false),
        "assert_notequal({expected}, {actual} [, {msg}]): checks that two values differ.",
    )
    .types("(any, any, any): number")
    .method_base(1),
    Builtin::new(
        1..=2,
        |ed, args| truth(ed, args, true),
        "assert_true({actual} [, {msg}]): checks for v:true or a Number other than 0.",
    )
    .types("(any, any): number"),
    Builtin::new(
        1..=2,
        |ed, args| truth(ed, args, false),
        "assert_false({actual} [, {msg}]): checks for v:false or 0.",
    )
    .types("(any, any): number"),
    Builtin::new(
        2..=3,
        |ed, args| matching(ed, args, true),
        "assert_match({pattern}, {actual} [, {msg}]): checks that a pattern matches.",
    )
    .types("(string, string, string): number")
    .method_base(1),
    Builtin::new(
        2..=3,
        |ed, args| matching(ed, args, false),
        "assert_notmatch({pattern}, {actual} [, {msg}]): checks that a pattern does not match.",
    )
    .types("(string, string, string): number")
    .method_base(1),
    Builtin::new(
        3..=4,
        inrange,
        "assert_inrange({lower}, {upper}, {actual} [, {msg}]): checks that a number lies between two.",
    )
    .types("(number|float, number|float, number|float, string): number")
    .method_base(2),
    Builtin::new(1..=2, exception, "assert_exception({error} [, {msg}]): checks that v:exception holds {error}.")
        .types("(string, string): number"),
    Builtin::new(
        1..=5,
        fails,
        "assert_fails({cmd} [, {error} [, {msg} [, {lnum} [, {context}]]]]): checks that a command gives an error.",
    )
    .types("(string|number, string|list, any, number, string): number"),
    Builtin::new(1..=1, |ed, args| beeps(ed, args, true), "assert_beeps({cmd}): checks that a command beeps.")
        .types("(string): number"),
    Builtin::new(
        1..=1,
        |ed, args| beeps(ed, args, false),
        "assert_nobeep({cmd}): checks that a command does not beep.",
    )
    .types("(string): number"),
    Builtin::new(
        2..=3,
        equalfile,
        "assert_equalfile({fname1}, {fname2} [, {msg}]): checks that two files hold the same bytes.",
    )
    .types("(string, string, string): number"),
    Builtin::new(
        1..=1,
        |ed, args| verdict(ed, None, Some(args.string(0)?.to_string())),
        "assert_report({msg}): reports a failure.",
    )
    .types("(string): number"),
];

fn verdict(ed: &mut Editor, note: Option<&Value>, problem: Option<String>) -> Result<Value> {
    let Some(problem) = problem else { return Ok(0.into()) };
    let place = match tenon_vimscript::call_stack(ed) {
        (chain, _) if chain.is_empty() => chain,
        (chain, line) => format!("{chain} line {line}: "),
    };
    let note = note.filter(|note| note.is_truthy()).map(Value::to_display).transpose()?.map(|note| format!("{note}: "));
    ed.vvar_list("errors").push(format!("{place}{}{problem}", note.unwrap_or_default()));
    Ok(1.into())
}

/// A value on one line.
fn shown(value: &Value) -> Result<String> {
    let escape = |c: char| match c {
        '\\' | '\n' | '\r' | '\t' => c.escape_default().to_string(),
        '\x1b' => "\\e".into(),
        _ if c.is_ascii_control() => format!("\\x{:02x}", u32::from(c)),
        _ => c.into(),
    };
    Ok(value.to_literal()?.lossy().chars().map(escape).collect())
}

fn equal(ed: &mut Editor, args: Args<'_>, wanted: bool) -> Result<Value> {
    let problem = match args[0].equals(&args[1], false) {
        same if same == wanted => None,
        true => Some(format!("Expected not equal to {}", shown(&args[0])?)),
        false => Some(difference(&args[0], &args[1])?),
    };
    verdict(ed, args.get(2), problem)
}

/// Of two dictionaries it shows only the entries that differ.
fn difference(expected: &Value, actual: &Value) -> Result<String> {
    let (Value::Dict(expected), Value::Dict(actual)) = (expected, actual) else {
        return Ok(format!("Expected {} but got {}", shown(expected)?, shown(actual)?));
    };
    let without = |own: &Dict, other: &Dict| {
        let mut entries = own.to_vec();
        entries.retain(|(key, value)| !other.get(key).is_some_and(|other| other.equals(value, false)));
        entries.sort_by(|left, right| left.0.cmp(&right.0));
        Dict::from_iter(entries)
    };
    let (missing, extra) = (without(expected, actual), without(actual, expected));
    let omitted = match expected.len() - missing.len() {
        0 => String::new(),
        1 => " - 1 equal item omitted".into(),
        count => format!(" - {count} equal items omitted"),
    };
    Ok(format!("Expected {} but got {}{omitted}", shown(&missing.into())?, shown(&extra.into())?))
}

fn truth(ed: &mut Editor, args: Args<'_>, wanted: bool) -> Result<Value> {
    let holds = matches!(args[0], Value::Bool(_) | Value::Number(_)) && args[0].is_truthy() == wanted;
    let problem = format!("Expected {} but got {}", if wanted { "True" } else { "False" }, shown(&args[0])?);
    verdict(ed, args.get(1), (!holds).then_some(problem))
}

fn is_match(ed: &mut Editor, pattern: &[u8], text: &[u8]) -> Result<bool> {
    let pattern = ed.pattern(pattern, false)?;
    Ok(ed.find_in_str(&pattern, text, 0)?.is_some())
}

fn matching(ed: &mut Editor, args: Args<'_>, wanted: bool) -> Result<Value> {
    let holds = is_match(ed, &args.string(0)?, &args.string(1)?)? == wanted;
    let problem =
        format!("Pattern {} does {}match {}", shown(&args[0])?, if wanted { "not " } else { "" }, shown(&args[1])?);
    verdict(ed, args.get(2), (!holds).then_some(problem))
}

fn inrange(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    if let Some(index) = args[..3].iter().position(|value| !matches!(value, Value::Number(_) | Value::Float(_))) {
        bail!("E1219: Float or Number required for argument {}", index + 1);
    }
    let holds = (args.float(0)?..=args.float(1)?).contains(&args.float(2)?);
    let has_float = args[..3].iter().any(|value| matches!(value, Value::Float(_)));
    let number = |index| if has_float { shown(&args.float(index)?.into()) } else { shown(&args[index]) };
    let problem = format!("Expected range {} - {}, but got {}", number(0)?, number(1)?, number(2)?);
    verdict(ed, args.get(3), (!holds).then_some(problem))
}

fn exception(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let caught = ed.vvar("exception");
    let problem = match caught.to_str()? {
        text if text.is_empty() => Some("v:exception is not set".into()),
        text if text.contains_str(args.string(0)?) => None,
        _ => Some(format!("Expected {} but got {}", shown(&args[0])?, shown(&caught)?)),
    };
    verdict(ed, args.get(1), problem)
}

/// What is wrong with the first and last errors that a command gave, if anything.
fn unexpected(ed: &mut Editor, args: Args<'_>, error: &Error, last: &Error) -> Result<Option<String>> {
    let messages = [error, last].map(|error| Str::from(error.to_string()));
    let missed = |wanted: &Value, message: &Str| {
        Ok(Some(format!("Expected {} but got {}", shown(wanted)?, shown(&message.into())?)))
    };
    match args.get(1) {
        Some(Value::List(patterns)) if matches!(patterns.len(), 1 | 2) => {
            for (pattern, message) in patterns.to_vec().iter().zip(&messages) {
                if !is_match(ed, &pattern.to_str()?, message)? {
                    return missed(pattern, message);
                }
            }
        }
        Some(Value::List(_)) => {
            bail!("E856: \"assert_fails()\" second argument must be a string or a list with one or two strings")
        }
        Some(text) if !messages[0].contains_str(text.to_str()?) => return missed(text, &messages[0]),
        _ => {}
    }
    let throwpoint = error.throwpoint.clone().unwrap_or_default().to_string();
    let (chain, line) = throwpoint.rsplit_once(", line ").unwrap_or((&throwpoint, "0"));
    match args.get(3) {
        Some(Value::Number(wanted @ 0..)) if wanted.to_string() != line => {
            return Ok(Some(format!("Expected {wanted} but got {line}")));
        }
        _ => {}
    }
    let context =
        chain.rsplit("]..").next().unwrap_or_default().trim_start_matches("function ").trim_start_matches("script ");
    match args.get(4) {
        Some(Value::String(wanted)) if !is_match(ed, wanted, context.as_bytes())? => {
            Ok(Some(format!("Expected '{wanted}' but got '{context}'")))
        }
        _ => Ok(None),
    }
}

fn fails(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let command = args.string(0)?;
    if !matches!(args.get(1), None | Some(Value::String(_) | Value::Number(_) | Value::List(_))) {
        bail!("E1222: String or List required for argument 2");
    }
    args.exact_number(3)?;
    args.exact_string(4)?;
    let note = args.get(2).filter(|note| note.is_truthy());
    let subject = note.map_or(Ok(command.clone()), Value::to_display)?;
    let errors = ed.expecting_errors(|ed| ed.execute(&command))?;
    ed.set_vvar("errmsg", "");
    let Some((first, last)) = errors.first().zip(errors.last()) else {
        return verdict(ed, None, Some(format!("command did not fail: {subject}")));
    };
    let problem = unexpected(ed, args, first, last)?.map(|problem| format!("{problem}: {subject}"));
    verdict(ed, note, problem)
}

fn beeps(ed: &mut Editor, args: Args<'_>, wanted: bool) -> Result<Value> {
    let (command, before) = (args.string(0)?, ed.messages.beeps);
    ed.expecting_errors(|ed| ed.execute(&command))?;
    let holds = (ed.messages.beeps > before) == wanted;
    verdict(ed, None, (!holds).then(|| format!("command did {}beep: {command}", if wanted { "not " } else { "" })))
}

fn equalfile(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let read = |name: Str| std::fs::read(name.as_path()).map_err(|_| format!("E485: Can't read file {name}"));
    let problem = match (read(args.string(0)?), read(args.string(1)?)) {
        (Err(problem), _) | (_, Err(problem)) => Some(problem),
        (Ok(first), Ok(second)) => match first.iter().zip(&second).position(|(left, right)| left != right) {
            Some(at) => Some(format!("difference at byte {at}, line {}", 1 + first[..at].find_iter("\n").count())),
            None if first.len() == second.len() => None,
            None => Some(format!("{} file is shorter", if first.len() < second.len() { "first" } else { "second" })),
        },
    };
    verdict(ed, args.get(2), problem)
}
