//! Looking up, saving and restoring mappings.

use std::rc::Rc;
use tenon_commands::mappings::{right_side, right_side_text};
use tenon_editor::input::{MapAction, MapModes, MapTarget, Mapping, Remap};
use tenon_editor::keys::{self, to_notation};
use tenon_editor::owner::Context;
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, bail, dict, error};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        1..=4,
        maparg,
        "maparg({name} [, {mode} [, {abbr} [, {dict}]]]): the right-hand side of a mapping, or all about it.",
    )
    .types("(string, string, bool, bool): string/string/string/any"),
    Builtin::new(
        1..=3,
        mapcheck,
        "mapcheck({name} [, {mode} [, {abbr}]]): the right-hand side of a mapping that overlaps {name}.",
    )
    .types("(string, string, bool): string"),
    Builtin::new(1..=3, hasmapto, "hasmapto({what} [, {mode} [, {abbr}]]): whether some right-hand side holds {what}.")
        .types("(string, string, bool): number"),
    Builtin::new(0..=1, maplist, "maplist([{abbr}]): the dictionary of every mapping.").types("(bool): list<dict>"),
    Builtin::new(1..=3, mapset, "mapset([{mode}, {abbr},] {dict}): restore a mapping from its dictionary.")
        .types("(string|dict, bool, dict): void")
        .restricted(),
];

/// The buffer's table and then the global one.
fn targets(ed: &Editor, modes: MapModes, abbreviation: bool) -> [MapTarget; 2] {
    [Some(ed.buf().id), None].map(|buffer| MapTarget { modes, buffer, abbreviation })
}

fn given_targets(ed: &Editor, args: Args) -> Result<[MapTarget; 2]> {
    Ok(targets(ed, MapModes::parse(&args.string(1)?).unwrap_or(MapModes::COMMANDS), args.flag(2)?))
}

/// Each with the modes that it really has.
fn all(ed: &Editor, targets: [MapTarget; 2]) -> impl Iterator<Item = (MapTarget, Rc<Mapping>)> {
    let of_table = |target: MapTarget| {
        ed.map_table(target)
            .map(|table| table.all(target.modes))
            .unwrap_or_default()
            .into_iter()
            .map(move |(modes, mapping)| (MapTarget { modes, ..target }, mapping))
    };
    targets.into_iter().flat_map(of_table)
}

/// What Neovim gives for the script of a mapping that a client made.
const CLIENT_SCRIPT: i64 = -9;

pub fn describe(target: MapTarget, mapping: &Mapping) -> Dict {
    const MODE_BITS: [i64; 8] = [0x01, 0x04, 0x02, 0x40, 0x10, 0x08, 0x20, 0x80];
    let bits: i64 = MapModes::all()
        .iter()
        .zip(MODE_BITS)
        .filter(|(mode, _)| target.modes.contains(*mode))
        .map(|(_, bit)| bit)
        .sum();
    let details = dict! {
        "lhs" => to_notation(&mapping.lhs, " "), "lhsraw" => keys::encode(&mapping.lhs), "mode" => target.modes.letters(),
        "noremap" => Value::flag(mapping.remap != Remap::Yes), "script" => Value::flag(mapping.remap == Remap::Script),
        "expr" => Value::flag(mapping.expr), "silent" => Value::flag(mapping.silent), "nowait" => Value::flag(mapping.nowait),
        "buffer" => Value::flag(target.buffer.is_some()), "abbr" => Value::flag(target.abbreviation), "mode_bits" => bits,
        "sid" => mapping.context.script, "lnum" => mapping.context.line, "scriptversion" => if mapping.context.vim9 { 999_999 } else { 1 },
    };
    match &mapping.action {
        MapAction::Keys(_) => details.insert("rhs", &mapping.written),
        MapAction::Func(func) => details.insert("callback", func.clone()),
    };
    if !mapping.description.is_empty() {
        details.insert("desc", &mapping.description);
    }
    if mapping.is_by_client {
        details.insert("sid", CLIENT_SCRIPT);
    }
    if mapping.replace_keycodes {
        details.insert("replace_keycodes", 1);
    }
    details
}

fn maparg(ed: &mut Editor, args: Args) -> Result<Value> {
    let lhs = ed.parse_keys(&args.string(0)?);
    let found = given_targets(ed, args)?.into_iter().find_map(|target| {
        let table = ed.map_table(target).ok()?;
        table.get(target.modes, &lhs).map(|mapping| (MapTarget { modes: table.modes_of(mapping), ..target }, mapping))
    });
    Ok(match args.flag(3)? {
        true => found.map(|(target, mapping)| describe(target, mapping)).unwrap_or_default().into(),
        false => found.map(|(_, mapping)| right_side_text(mapping)).unwrap_or_default().into(),
    })
}

fn mapcheck(ed: &mut Editor, args: Args) -> Result<Value> {
    let lhs = ed.parse_keys(&args.string(0)?);
    let overlaps =
        |mapping: &Rc<Mapping>| !lhs.is_empty() && (mapping.lhs.starts_with(&lhs) || lhs.starts_with(&mapping.lhs));
    let found = given_targets(ed, args)?
        .into_iter()
        .find_map(|target| ed.map_table(target).ok()?.newest(target.modes, overlaps));
    Ok(found.map(|mapping| right_side_text(mapping)).unwrap_or_default().into())
}

fn hasmapto(ed: &mut Editor, args: Args) -> Result<Value> {
    let wanted = ed.parse_keys(&args.string(0)?);
    let holds = |mapping: &Mapping| matches!(&mapping.action, MapAction::Keys(keys) if wanted.is_empty() || keys.windows(wanted.len()).any(|part| part == wanted));
    Ok(Value::flag(given_targets(ed, args)?.into_iter().any(|target| {
        ed.map_table(target).is_ok_and(|table| table.in_modes(target.modes).any(|mapping| holds(mapping)))
    })))
}

fn maplist(ed: &mut Editor, args: Args) -> Result<Value> {
    let [local, global] = targets(ed, MapModes::all(), args.flag(0)?);
    Ok(Value::list(all(ed, [global, local]).map(|(target, mapping)| describe(target, &mapping))))
}

fn mapset(ed: &mut Editor, args: Args) -> Result<Value> {
    let details = args.dict(if args.len() == 1 { 0 } else { 2 })?;
    let missing = || error!("E460: Entries missing in mapset() dict argument");
    let (letters, abbreviation) = if args.len() == 1 {
        (details.string("mode")?.ok_or_else(missing)?, details.flag("abbr"))
    } else {
        (args.string(0)?, args.flag(1)?)
    };
    let is_one_family = |modes: &MapModes| {
        modes.bits().count_ones() == 1
            || [MapModes::COMMANDS, MapModes::TYPING].iter().any(|family| family.contains(*modes))
    };
    let Some(modes) = MapModes::parse(&letters).filter(is_one_family) else {
        bail!("E1276: Illegal map mode string: '{letters}'")
    };
    let number = |key| Ok::<_, tenon_editor::Error>(details.number(key)?.unwrap_or(0).max(0) as u32);
    let context =
        Context { script: number("sid")?, line: number("lnum")?, vim9: number("scriptversion")? > 4, ..ed.context };
    let written = details.string("rhs")?;
    let action = match (details.get("callback"), &written) {
        (Some(Value::Func(func)), _) => MapAction::Func(func),
        (_, Some(written)) => MapAction::Keys(ed.with_context(context, |ed| right_side(ed, written))),
        _ => return Err(missing()),
    };
    let lhs = details
        .string("lhsraw")?
        .map(|raw| keys::decode(&raw))
        .or(details.string("lhs")?.map(|lhs| ed.parse_keys(&lhs)))
        .ok_or_else(missing)?;
    let mapping = Mapping {
        written: written.unwrap_or_default(),
        remap: if details.flag("script") {
            Remap::Script
        } else if details.flag("noremap") {
            Remap::No
        } else {
            Remap::Yes
        },
        silent: details.flag("silent"),
        expr: details.flag("expr"),
        nowait: details.flag("nowait"),
        replace_keycodes: details.flag("replace_keycodes"),
        description: details.string("desc")?.unwrap_or_default(),
        ..Mapping::new(lhs, action, context)
    };
    ed.map(MapTarget { modes, buffer: details.flag("buffer").then_some(ed.buf().id), abbreviation }, mapping, false)
        .map(|()| 0.into())
}
