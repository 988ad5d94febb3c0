//! Matching patterns against Strings.

use std::rc::Rc;

use tenon_editor::value::check_size;
use tenon_editor::{Args, Builtin, Dict, Editor, Func, Result, Str, Value, bail, dict, list, opt};
use tenon_pattern::{Captures, Destination, Pattern, Replacement};
use tenon_text::chars;
use tenon_vimscript::{Expression, position};

use crate::arguments::index_value;

/// The whole match, and `\1` to `\9`.
const GROUPS: usize = 10;

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        2..=4,
        |ed, args| offset(ed, args, false),
        "match({expr}, {pat} [, {start} [, {count}]]): where {pat} first matches, or -1.",
    )
    .types("(string|list, string, number, number): number"),
    Builtin::new(
        2..=4,
        |ed, args| offset(ed, args, true),
        "matchend({expr}, {pat} [, {start} [, {count}]]): where the match ends, or -1.",
    )
    .types("(string|list, string, number, number): number"),
    Builtin::new(2..=4, matchstr, "matchstr({expr}, {pat} [, {start} [, {count}]]): the text that {pat} matches.")
        .types("(string|list, string, number, number): string"),
    Builtin::new(
        2..=4,
        matchstrpos,
        "matchstrpos({expr}, {pat} [, {start} [, {count}]]): the matching text with its start and end.",
    )
    .types("(string|list, string, number, number): list"),
    Builtin::new(
        2..=4,
        matchlist,
        "matchlist({expr}, {pat} [, {start} [, {count}]]): the match and its nine groups, or an empty List.",
    )
    .types("(string|list, string, number, number): list<string>"),
    Builtin::new(2..=3, matchstrlist, "matchstrlist({list}, {pat} [, {dict}]): all matches in a List of Strings.")
        .types("(list<string>, string, dict): list"),
    Builtin::new(
        4..=5,
        matchbufline,
        "matchbufline({buf}, {pat}, {lnum}, {end} [, {dict}]): all matches in some lines of a buffer.",
    )
    .types("(string|number, string, string|number, string|number, dict): list"),
    Builtin::new(
        1..=3,
        split,
        "split({string} [, {pattern} [, {keepempty}]]): the pieces between matches, or between blanks.",
    )
    .types("(string, string, bool): list<string>"),
    Builtin::new(
        4..=4,
        substitute,
        "substitute({string}, {pat}, {sub}, {flags}): {string} with the first match replaced, or with flag g all.",
    )
    .types("(string, string, string|func, string): string"),
    Builtin::new(1..=2, submatch, "submatch({nr} [, {list}]): a group of the match that a substitution is replacing.")
        .types("(number, bool): string/any"),
];

fn compile(ed: &mut Editor, source: &[u8]) -> Result<Rc<Pattern>> {
    ed.pattern(source, ed.flag(opt::ignorecase))
}

fn group<'a>(text: &'a [u8], captures: &Captures, group: usize) -> &'a [u8] {
    &text[captures.group(group).unwrap_or_default()]
}

struct Found {
    /// The index and the item, when a List was searched.
    item: Option<(usize, Value)>,
    text: Str,
    /// How many bytes at the start of `text` the pattern did not see.
    skipped: usize,
    captures: Captures,
}

impl Found {
    fn group(&self, number: usize) -> &[u8] {
        group(&self.text[self.skipped..], &self.captures, number)
    }

    fn range(&self) -> (usize, usize) {
        (self.skipped + self.captures.range().start, self.skipped + self.captures.range().end)
    }
}

fn find(ed: &mut Editor, args: Args<'_>) -> Result<Option<Found>> {
    let (start, mut remaining) = (args.number(2)?, args.number_or(3, 1)?);
    if let Value::List(list) = &args[0] {
        let (pattern, first) = (compile(ed, &args.string(1)?)?, position(start, list.len()).unwrap_or(usize::MAX));
        let shown = Args(&[tenon_vimscript::as_shown(ed, &args[0])?]).list(0)?;
        for (index, item) in list.to_vec().into_iter().enumerate().skip(first) {
            let text = shown.get(index).unwrap_or_default().to_display()?;
            let Some(captures) = ed.find_in_str(&pattern, &text, 0)? else { continue };
            remaining = remaining.saturating_sub(1);
            if remaining <= 0 {
                return Ok(Some(Found { item: Some((index, item)), text, skipped: 0, captures }));
            }
        }
        return Ok(None);
    }
    let (text, start) = (args.string(0)?, start.max(0) as usize);
    let pattern = compile(ed, &args.string(1)?)?;
    // With no count the text is cut, so that `^` matches at the start index.
    let (skipped, mut from) = if args.len() > 3 { (0, start) } else { (start, 0) };
    while skipped + from <= text.len() {
        let Some(captures) = ed.find_in_str(&pattern, &text[skipped..], from)? else { break };
        remaining = remaining.saturating_sub(1);
        if remaining <= 0 {
            return Ok(Some(Found { item: None, text, skipped, captures }));
        }
        from = captures.range().start + chars::cluster_len(&text[skipped + captures.range().start..]).max(1);
    }
    Ok(None)
}

fn offset(ed: &mut Editor, args: Args<'_>, end: bool) -> Result<Value> {
    let offset =
        |found: Found| found.item.as_ref().map_or(if end { found.range().1 } else { found.range().0 }, |item| item.0);
    Ok(index_value(find(ed, args)?.map(offset)))
}

fn matchstr(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(match find(ed, args)? {
        Some(Found { item: Some((_, item)), .. }) => item,
        Some(found) => found.group(0).into(),
        None => "".into(),
    })
}

fn matchstrpos(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(match (find(ed, args)?, &args[0]) {
        (Some(ref found @ Found { item: Some((index, _)), .. }), _) => {
            list![found.group(0), index, found.range().0, found.range().1]
        }
        (Some(found), _) => list![found.group(0), found.range().0, found.range().1],
        (None, Value::List(list)) if !list.is_null() => list!["", -1, -1, -1],
        (None, _) => list!["", -1, -1],
    })
}

fn matchlist(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(find(ed, args)?.map_or(list![], |found| Value::list((0..GROUPS).map(|number| found.group(number)))))
}

/// A Dictionary for each match in the texts, which are numbered from `first` under `key`.
fn all_matches(
    ed: &mut Editor,
    texts: &[Value],
    source: &Str,
    options: &Dict,
    key: &str,
    first: usize,
) -> Result<Value> {
    let with_groups = match options.get("submatches") {
        Some(Value::Bool(wanted)) => wanted,
        Some(Value::Number(wanted @ (0 | 1))) => wanted == 1,
        Some(_) => bail!("E475: Invalid value for argument submatches"),
        None => false,
    };
    let (pattern, mut all) = (compile(ed, source)?, Vec::new());
    for (number, text) in (first..).zip(texts) {
        let (Value::String(text), mut from) = (text, 0) else { continue };
        while let Some(captures) = ed.find_in_str(&pattern, text, from)? {
            let entry =
                dict! { key => number, "byteidx" => captures.range().start, "text" => group(text, &captures, 0) };
            if with_groups {
                entry.insert("submatches", Value::list((1..GROUPS).map(|number| group(text, &captures, number))));
            }
            all.push(entry);
            if captures.range().end >= text.len() || captures.range().end <= from {
                break;
            }
            from = captures.range().end;
        }
    }
    Ok(Value::list(all))
}

fn matchstrlist(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    all_matches(ed, &args.list(0)?.to_vec(), &args.exact_string(1)?, &args.dict(2)?, "idx", 0)
}

fn matchbufline(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    if !matches!(args[0], Value::String(_) | Value::Number(_)) {
        bail!("E1220: String or Number required for argument 1");
    }
    let (source, options) = (args.exact_string(1)?, args.dict(4)?);
    let buffer = ed.call("bufnr", &args[..1])?;
    if buffer.to_number()? < 0 {
        bail!("E158: Invalid buffer name: {}", args.string(0)?);
    }
    if !ed.call("bufloaded", std::slice::from_ref(&buffer))?.is_truthy() {
        bail!("E681: Buffer is not loaded");
    }
    let lines = |ed: &mut Editor, first: Value, last: &Value| {
        Args(&[ed.call("getbufline", &[buffer.clone(), first, last.clone()])?]).list(0)
    };
    let line_number = |ed: &mut Editor, index: usize| match &args[index] {
        Value::Number(line) => Ok(*line),
        line @ Value::String(_) => lines(ed, 1.into(), line).map(|all| all.len() as i64),
        _ => bail!("E1220: String or Number required for argument {}", index + 1),
    };
    let (first, last) = (line_number(ed, 2)?, line_number(ed, 3)?);
    if first < 1 || last < first {
        bail!("E475: Invalid value for argument {}", if first < 1 { "lnum" } else { "end_lnum" });
    }
    let texts = lines(ed, first.into(), &last.into())?.to_vec();
    all_matches(ed, &texts, &source, &options, "lnum", first as usize)
}

fn split(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, source, keep_empty) = (args.string(0)?, args.string(1)?, args.flag(2)?);
    if source.is_empty() && !keep_empty {
        return Ok(Value::list(text.split(|&byte| byte <= b' ').filter(|piece| !piece.is_empty())));
    }
    let pattern = ed.pattern(if source.is_empty() { b"[\\x01- ]\\+" } else { &source }, false)?;
    let context = ed.pattern_context();
    let (mut pieces, mut rest, mut from) = (Vec::<Value>::new(), &text[..], 0);
    while !rest.is_empty() || keep_empty {
        let found = if rest.is_empty() {
            None
        } else {
            pattern.find_in_str(rest, from, &context)?.map(|captures| captures.range())
        };
        let end = found.as_ref().map_or(rest.len(), |found| found.start);
        let is_between_separators = !pieces.is_empty() && found.as_ref().is_some_and(|found| end < found.end);
        if keep_empty || end > 0 || is_between_separators {
            pieces.push(rest[..end].into());
        }
        let Some(found) = found else { break };
        // After an empty match the next one must lie further on.
        from = if found.end > 0 { 0 } else { chars::cluster_len(rest) };
        rest = &rest[found.end..];
    }
    Ok(pieces.into())
}

/// What takes the place of a match.
enum Substitute {
    Text(Replacement),
    Expression(Expression),
    Function(Func),
}

impl Substitute {
    fn new(ed: &mut Editor, given: &Value) -> Result<Substitute> {
        Ok(match given {
            Value::Func(func) => Substitute::Function(func.clone()),
            other => match &other.to_str()?[..] {
                [b'\\', b'=', expression @ ..] => Substitute::Expression(Expression::compile(ed, &expression.into())?),
                text => Substitute::Text(Replacement::new(text, true, Destination::String)),
            },
        })
    }

    #[inline]
    fn append(&self, ed: &mut Editor, text: &[u8], captures: &Captures, out: &mut Vec<u8>) -> Result<()> {
        let groups = || (0..GROUPS).map(|number| Str::from(group(text, captures, number)));
        if let Substitute::Text(replacement) = self {
            replacement.expand(out, |number| group(text, captures, number));
            return Ok(());
        }
        let value = ed.with_submatches(groups().map(|text| vec![text]).collect(), |ed| match self {
            Substitute::Expression(expression) => expression.eval(ed),
            Substitute::Function(func) if matches!(tenon_vimscript::arity(ed, func), (0, 0, false)) => {
                func.call(ed, &[])
            }
            Substitute::Function(func) => func.call(ed, &[Value::list(groups())]),
            Substitute::Text(_) => Ok(Value::Null),
        });
        match value? {
            Value::List(lines) => lines
                .to_vec()
                .iter()
                .try_for_each(|line| line.to_display().map(|line| out.extend(line.iter().chain(b"\n")))),
            value @ (Value::Dict(_) | Value::Tuple(_)) => value.to_literal().map(|text| out.extend_from_slice(&text)),
            value @ Value::Object(_) => {
                tenon_vimscript::operand_text(&value, ed.context.vim9).map(|text| out.extend_from_slice(&text))
            }
            value => value.to_str().map(|text| out.extend_from_slice(&text)),
        }
    }
}

fn substitute(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, source, all) = (args.string(0)?, args.string(1)?, args.string(3)?.starts_with(b"g"));
    let pattern = compile(ed, &source)?;
    let Some(mut captures) = ed.find_in_str(&pattern, &text, 0)? else { return Ok(text.into()) };
    let substitute = Substitute::new(ed, &args[2])?;
    let (mut out, mut copied, mut last_empty) = (Vec::with_capacity(text.len() + text.len() / 2), 0, None);
    loop {
        let found = captures.range();
        let from = if found.is_empty() && last_empty.replace(found.start) == Some(found.start) {
            found.start + chars::cluster_len(&text[found.start..]).max(1)
        } else {
            out.extend_from_slice(&text[copied..found.start.max(copied)]);
            substitute.append(ed, &text, &captures, &mut out)?;
            check_size(out.len(), 1)?;
            copied = found.end.max(copied);
            if copied == text.len() || !all {
                break;
            }
            copied
        };
        match (from <= text.len()).then(|| ed.find_in_str(&pattern, &text, from)).transpose()?.flatten() {
            Some(next) => captures = next,
            None => break,
        }
    }
    out.extend_from_slice(&text[copied..]);
    Ok(out.into())
}

fn submatch(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let number = args.number(0)?;
    let Some(index) = usize::try_from(number).ok().filter(|&index| index < GROUPS) else {
        bail!("E935: Invalid submatch number: {number}");
    };
    Ok(match (ed.submatch(index), args.flag(1)?) {
        (lines, true) => Value::list(lines),
        ([only], false) => only.into(),
        (lines, false) => lines.join(&b'\n').into(),
    })
}
