//! `matchadd()`, its kin, and `:match`.

use tenon_editor::ex::{Address, ExCommand, Invocation, parse_delimited};
use tenon_editor::highlight::{Match, MatchTarget};
use tenon_editor::{
    Args, Builtin, Dict, Editor, Error, Result, Str, Value, WindowId, bail, dict, error, list, show, takes,
};

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        2..=5,
        add_pattern,
        "matchadd({group}, {pattern} [, {priority} [, {id} [, {options}]]]): highlights matches.",
    )
    .types("(string, string, number, number, dict): number"),
    Builtin::new(
        2..=5,
        add_positions,
        "matchaddpos({group}, {places} [, {priority} [, {id} [, {options}]]]): highlights places.",
    )
    .types("(string, list, number, number, dict): number"),
    Builtin::new(1..=2, delete, "matchdelete({id} [, {window}]): removes a match.").types("(number, number): number"),
    Builtin::new(0..=1, clear, "clearmatches([{window}]): removes all matches.").types("(number): void"),
    Builtin::new(0..=1, get, "getmatches([{window}]): a list that describes the matches.")
        .types("(number): list<dict>"),
    Builtin::new(1..=2, set, "setmatches({list} [, {window}]): restores matches from `getmatches()`.")
        .types("(list, number): number"),
    Builtin::new(1..=1, argument, "matcharg({number}): the group and pattern of `:match`, `:2match` or `:3match`.")
        .types("(number): list<string>"),
];

pub const COMMANDS: &[ExCommand] =
    &[ExCommand::new("mat[ch]", takes!(RANGE ARG BAR VERBATIM), match_command, "Highlight a pattern in this window.")
        .address(Address::Other)
        .complete("highlight")
        .opaque(pattern_end)];

const DEFAULT_PRIORITY: i64 = 10;
/// The ids of `:match`, `:2match` and `:3match`.
const COMMAND_IDS: std::ops::RangeInclusive<i64> = 1..=3;
const ROOM_ABOVE_CHOSEN_ID: i64 = 99;
const FIRST_FREE_ID: i64 = 1000;
const ANY_ID: i64 = -1;

/// Window state: the highest id that has been used.
#[derive(Default)]
struct LastMatchId(i64);

fn window(ed: &Editor, number: Option<&Value>) -> Result<WindowId> {
    ed.window_from(number.map_or(Ok(0), Value::to_number)?).ok_or_else(|| error!("E957: Invalid window number"))
}

fn pattern_target(ed: &mut Editor, source: Str) -> Result<MatchTarget> {
    Ok(MatchTarget::Pattern { compiled: ed.pattern(&source, false)?, source })
}

fn positions_target(places: &[Value]) -> Result<MatchTarget> {
    let mut positions = Vec::new();
    for place in places {
        let numbers = match place {
            Value::List(list) if list.is_empty() => bail!("E5030: Empty list in a position"),
            Value::List(list) => list.to_vec(),
            Value::Number(_) => vec![place.clone()],
            _ => bail!("E290: List or number required"),
        };
        let numbers = Args(&numbers);
        if let (line @ 1.., col @ 0.., length @ 0..) =
            (numbers.number(0)?, numbers.number(1)?, numbers.number_or(2, 1)?)
        {
            positions.push((line as usize, col as usize, length as usize));
        }
    }
    Ok(MatchTarget::Positions(positions))
}

/// `options` holds `group`, and may hold `id`, `priority` and `conceal`.
fn add(ed: &mut Editor, window: WindowId, target: MatchTarget, options: &Dict) -> Result<Value> {
    let name = options.string("group")?.unwrap_or_default();
    if name.is_empty() || matches!(&target, MatchTarget::Pattern { source, .. } if source.is_empty()) {
        return Ok(ANY_ID.into());
    }
    let wanted = options.number("id")?.unwrap_or(ANY_ID);
    if wanted < 1 && wanted != ANY_ID {
        bail!("E799: Invalid ID: {wanted} (must be greater than or equal to 1)");
    }
    if ed.window_matches(window).iter().any(|old| old.id == wanted) {
        bail!("E801: ID already taken: {wanted}");
    }
    let group = match ed.highlights.find(&name) {
        Some(group) => group,
        None if ed.speaks_neovim() => ed.highlights.intern(&name)?,
        None => bail!("E28: No such highlight group name: {name}"),
    };
    let last = &mut ed.window_mut(window)?.state::<LastMatchId>().0;
    let id = if wanted == ANY_ID { FIRST_FREE_ID.max(last.saturating_add(1)) } else { wanted };
    // Room is left above a number that was asked for, where its owner is likely to want the next ones.
    *last = id.saturating_add(if wanted == ANY_ID { 0 } else { ROOM_ABOVE_CHOSEN_ID }).max(*last);
    let priority = options.number("priority")?.unwrap_or(DEFAULT_PRIORITY);
    let conceal = options.string("conceal")?.map(|text| text[..tenon_text::chars::cluster_len(&text)].into());
    ed.add_match(window, Match { id, group, priority, target, conceal });
    Ok(id.into())
}

fn add_from_arguments(ed: &mut Editor, args: Args, target: MatchTarget) -> Result<Value> {
    let extra = args.dict(4).map_err(|_| error!("E715: Dictionary required"))?;
    let id = args.number_or(3, ANY_ID)?;
    // 3 is left open for positions, to the plugins that show matching brackets.
    if matches!((id, &target), (1 | 2, _) | (3, MatchTarget::Pattern { .. })) {
        bail!("E798: ID is reserved for \":match\": {id}");
    }
    let options = dict! { "group" => args.string(0)?, "priority" => args.number_or(2, DEFAULT_PRIORITY)?, "id" => id };
    options.borrow_mut().entries.extend(extra.get("conceal").map(|text| ("conceal".into(), text)));
    add(ed, window(ed, extra.get("window").as_ref())?, target, &options)
}

fn add_pattern(ed: &mut Editor, args: Args) -> Result<Value> {
    let target = pattern_target(ed, args.string(1)?)?;
    add_from_arguments(ed, args, target)
}

fn add_positions(ed: &mut Editor, args: Args) -> Result<Value> {
    let places = args.list(1).map_err(|_| error!("E686: Argument of matchaddpos() must be a List"))?;
    if places.is_empty() {
        Ok(ANY_ID.into())
    } else {
        add_from_arguments(ed, args, positions_target(&places.to_vec())?)
    }
}

fn delete(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, window) = (args.number(0)?, window(ed, args.get(1))?);
    if id < 1 {
        bail!("E802: Invalid ID: {id} (must be greater than or equal to 1)");
    }
    if !ed.window_matches(window).iter().any(|old| old.id == id) {
        bail!("E803: ID not found: {id}");
    }
    ed.delete_match(window, id);
    Ok(0.into())
}

fn clear(ed: &mut Editor, args: Args) -> Result<Value> {
    let window = window(ed, args.first())?;
    let ids: Vec<_> = ed.window_matches(window).iter().map(|old| old.id).collect();
    ids.into_iter().for_each(|id| ed.delete_match(window, id));
    Ok(0.into())
}

fn get(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::list(ed.window_matches(window(ed, args.first())?).iter().map(|found| {
        let entry =
            dict! { "group" => ed.highlights.name(found.group), "priority" => found.priority, "id" => found.id };
        match &found.target {
            MatchTarget::Pattern { source, .. } => drop(entry.insert("pattern", source)),
            MatchTarget::Positions(positions) => {
                for (number, &(line, col, length)) in (1..).zip(positions) {
                    entry.insert(format!("pos{number}"), if col == 0 { list![line] } else { list![line, col, length] });
                }
            }
        }
        entry.borrow_mut().entries.extend(found.conceal.as_ref().map(|text| ("conceal".into(), text.into())));
        entry
    })))
}

fn set(ed: &mut Editor, args: Args) -> Result<Value> {
    let is_whole = |entry: &Dict| {
        ["group", "priority", "id"].iter().all(|key| entry.contains(key))
            && (entry.contains("pattern") || entry.contains("pos1"))
    };
    let items = args.list(0)?.to_vec();
    let entries = items.into_iter().map(|item| match item {
        Value::Dict(entry) if is_whole(&entry) => Ok(entry),
        _ => bail!("E474: Invalid argument"),
    });
    let (entries, window) = (entries.collect::<Result<Vec<_>>>()?, window(ed, args.get(1))?);
    clear(ed, Args(&args[1..]))?;
    for entry in entries {
        let places: Vec<_> = (1..).map_while(|number| entry.get(format!("pos{number}"))).collect();
        let target = match entry.string("pattern")? {
            Some(source) => pattern_target(ed, source)?,
            None if places.iter().all(|place| matches!(place, Value::List(_))) => positions_target(&places)?,
            None => return Ok((-1).into()),
        };
        add(ed, window, target, &entry)?;
    }
    Ok(0.into())
}

fn argument(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = args.number(0)?;
    Ok(match ed.window_matches(ed.win().id).iter().find(|found| found.id == id) {
        _ if !COMMAND_IDS.contains(&id) => list![],
        Some(Match { group, target: MatchTarget::Pattern { source, .. }, .. }) => {
            list![ed.highlights.name(*group), source]
        }
        _ => list!["", ""],
    })
}

fn split_group(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii_start();
    let (group, rest) = text.split_at(text.iter().position(|byte| b" \t|".contains(byte)).unwrap_or(text.len()));
    (group, rest.trim_ascii_start())
}

fn pattern_end(text: &[u8]) -> usize {
    let (group, rest) = split_group(text);
    let has_pattern = !group.is_empty() && !group.eq_ignore_ascii_case(b"none");
    parse_delimited(rest).filter(|_| has_pattern).map_or(0, |(_, after)| text.len() - after.len())
}

fn match_command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (id, window, (group, rest)) = (call.count().unwrap_or(1) as i64, ed.win().id, split_group(&call.arg));
    if !COMMAND_IDS.contains(&id) {
        bail!("E476: Invalid command");
    }
    ed.delete_match(window, id);
    if group.is_empty() || group.starts_with(b"\"") || group.eq_ignore_ascii_case(b"none") {
        return Ok(());
    }
    let (source, after) =
        parse_delimited(rest).filter(|_| !rest.is_empty()).ok_or_else(|| Error::invalid_argument(&call.arg))?;
    if !matches!(after.trim_ascii(), [] | [b'"', ..]) {
        bail!("E488: Trailing characters: {}", show(after));
    }
    let target = pattern_target(ed, source.into())?;
    add(ed, window, target, &dict! { "group" => group, "id" => id }).map(drop)
}
