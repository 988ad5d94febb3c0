//! `matchfuzzy()` and `matchfuzzypos()`.

use tenon_editor::{Args, Builtin, Dict, Editor, Result, Str, Value, bail, list};
use tenon_text::fuzzy::Query;

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        2..=3,
        matchfuzzy,
        "matchfuzzy({list}, {str} [, {dict}]): the items that match {str} fuzzily, best first.",
    )
    .types("(list, string, dict): list"),
    Builtin::new(
        2..=3,
        matchfuzzypos,
        "matchfuzzypos({list}, {str} [, {dict}]): as matchfuzzy(), with the matching positions and the scores.",
    )
    .types("(list, string, dict): list"),
];

fn text_of(ed: &mut Editor, item: &Value, options: &Dict) -> Result<Option<Str>> {
    let text = match (item, options.get("key"), options.get("text_cb")) {
        (Value::Dict(dict), Some(key), _) => dict.get(key.to_str()?),
        (Value::Dict(_), None, Some(callback)) => Some(ed.to_func(&callback)?.call(ed, std::slice::from_ref(item))?),
        _ => Some(item.clone()),
    };
    Ok(if let Some(Value::String(text)) = text { Some(text) } else { None })
}

/// Each matching item with its score and positions, best first.
fn ranked(ed: &mut Editor, args: Args<'_>, name: &str) -> Result<Vec<(Value, i64, Vec<usize>)>> {
    let Value::List(items) = &args[0] else { bail!("E686: Argument of {name} must be a List") };
    let Value::String(typed) = &args[1] else { bail!("E475: Invalid argument: {}", args.string(1)?) };
    let options = args.dict(2)?;
    for (key, value) in options.to_vec() {
        let is_valid = match (key.as_bytes(), &value) {
            (b"key", Value::String(name)) => !name.is_empty(),
            (b"key", _) => value.to_str().map(|_| false)?,
            (b"limit", _) => matches!(value, Value::Number(_)),
            (b"text_cb", Value::Func(func)) => !func.name().is_empty(),
            _ => true,
        };
        if !is_valid {
            bail!("E475: Invalid value for argument {key}: {}", value.to_display()?);
        }
    }
    let limit = options.number("limit")?.filter(|&limit| limit > 0).map_or(usize::MAX, |limit| limit as usize);
    let (query, mut matches) = (Query::new(typed, options.contains("matchseq")), Vec::new());
    for item in items.to_vec() {
        ed.check_interrupt()?;
        let text = text_of(ed, &item, &options)?.filter(|_| matches.len() < limit);
        if let Some((text, (score, positions))) = text.and_then(|text| query.score(&text).map(|found| (text, found))) {
            let start = positions.first().and_then(|&first| tenon_text::chars::char_indices(&text).nth(first));
            let is_exact = start.is_some_and(|(at, _)| text[at..].starts_with(typed));
            matches.push(((item, score, positions), is_exact));
        }
    }
    matches.sort_by_key(|&((_, score, _), is_exact)| (-score, !is_exact));
    Ok(matches.into_iter().map(|(found, _)| found).collect())
}

fn matchfuzzy(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(Value::list(ranked(ed, args, "matchfuzzy()")?.into_iter().map(|(item, ..)| item)))
}

fn matchfuzzypos(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let matches = ranked(ed, args, "matchfuzzypos()")?;
    let positions = Value::list(matches.iter().map(|(.., positions)| Value::list(positions.iter().copied())));
    Ok(list![
        Value::list(matches.iter().map(|(item, ..)| item.clone())),
        positions,
        Value::list(matches.iter().map(|found| found.1))
    ])
}
