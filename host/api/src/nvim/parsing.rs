//! `nvim_parse_cmd()`.

use super::args::{ApiArgs, row};
use tenon_editor::ex::{Address, Statement, Takes, split_words};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Str, Value, bail, dict, error};

pub const ROWS: &[Builtin] =
    &[row!(2, parse, "nvim_parse_cmd({line}, {opts}): the parts of a command line, as `nvim_cmd()` takes them.")
        .types("(string, dict): dict")];

const FAILURE: &str = "Error while parsing command line";

pub fn address_name(address: Address) -> &'static str {
    match address {
        Address::Lines => "line",
        Address::Arguments => "arg",
        Address::Buffers => "buf",
        Address::LoadedBuffers => "load",
        Address::Windows => "win",
        Address::Tabs => "tab",
        Address::Other | Address::Count => "?",
    }
}

fn parse(ed: &mut Editor, args: Args) -> Result<Value> {
    let (line, cursor) = (args.text(0)?, ed.cursor());
    let parts = ed.keeping_repeats(|ed| parts_of(ed, &line));
    // A `;` in the range has moved it.
    ed.win_mut().cursor = cursor;
    match parts {
        Ok(Some(parts)) => Ok(parts.into()),
        Ok(None) => bail!("{FAILURE}"),
        Err(error) => bail!("{FAILURE}: {}", error.message),
    }
}

fn nargs_of(takes: Takes) -> char {
    let takes_any = takes.intersects(Takes::ARG | Takes::NEEDS_ARG | Takes::FILES | Takes::ONE_FILE);
    match (takes_any, takes.contains(Takes::NEEDS_ARG), takes.contains(Takes::ONE_FILE)) {
        _ if takes.contains(Takes::REGISTER) => '0',
        (false, ..) => '0',
        (_, true, true) => '1',
        (_, false, true) => '?',
        (_, true, false) => '+',
        (_, false, false) => '*',
    }
}

/// `None` for a line with no command.
fn parts_of(ed: &mut Editor, line: &Str) -> Result<Option<Dict>> {
    let (statement, next) = Statement::parse(ed, line, false)?;
    let head = &statement.head;
    if head.name.is_empty() || head.name.starts_with(b"\"") {
        return Ok(None);
    }
    let user_command = if head.command.is_none() { ed.find_user_command(&head.name)? } else { None };
    let (name, takes, address, nargs, usual_count) = match (head.command, user_command) {
        (Some(row), _) => (row.name(), row.takes, row.address, nargs_of(row.takes), None),
        (None, Some(own)) => (own.name.clone(), own.takes, own.address, own.nargs, own.default_count),
        _ => bail!("E492: Not an editor command: {line}"),
    };
    // The statements of Vim script are rows that accept anything.
    let takes =
        if head.command.is_some_and(|row| row.is_script) && name != "call" { takes - Takes::RANGE } else { takes };
    // These find their file themselves, after `>>` or `!`.
    let reads_file_name = head.command.is_some() && matches!(name.as_bytes(), b"write" | b"read" | b"update");
    let (takes, nargs) = if reads_file_name { (takes | Takes::ONE_FILE, '?') } else { (takes, nargs) };
    let rest = statement.text.get(head.name_end..).unwrap_or_default();
    let after_bang = rest.strip_prefix(b"!").filter(|_| !takes.contains(Takes::BANG_IN_ARG));
    if after_bang.is_some() && !takes.contains(Takes::BANG) {
        bail!("E477: No ! allowed");
    }
    if !head.range.is_empty() && !takes.contains(Takes::RANGE) {
        bail!("E481: No range allowed");
    }
    let mut rest = after_bang.unwrap_or(rest).trim_ascii();
    let (filter, modifiers) = (head.modifiers.filter.as_deref().cloned().unwrap_or_default(), head.modifiers.to_dict());
    modifiers.insert("filter", dict! { "pattern" => filter.0, "force" => filter.1 });
    let is_split_at_bar = takes.contains(Takes::BAR) && name != "substitute";
    let parts = dict! {
        "cmd" => name, "nargs" => nargs, "bang" => after_bang.is_some(), "mods" => modifiers,
        "nextcmd" => line[next..].trim_ascii(),
        "addr" => if takes.contains(Takes::RANGE) { address_name(address) } else { "none" },
        "magic" => dict! { "file" => takes.intersects(Takes::FILES | Takes::ONE_FILE), "bar" => is_split_at_bar },
    };
    if takes.contains(Takes::REGISTER) {
        let register = rest.split_off(..usize::from(rest.first().is_some_and(|first| !first.is_ascii_digit())));
        parts.insert("reg", register.unwrap_or_default());
        rest = rest.trim_ascii_start();
    }
    let resolved = head.range.resolve(ed, address).map_err(|_| error!("E16: Invalid range"))?;
    let mut range: Vec<i64> = [resolved.first, resolved.last][2 - resolved.count.min(2)..].to_vec();
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let count = str::from_utf8(&rest[..digits]).ok().and_then(|digits| digits.parse::<i64>().ok());
    if let Some(count) = count.filter(|_| takes.contains(Takes::COUNT)) {
        let from = range.last().copied().unwrap_or(resolved.last);
        range = if address == Address::Lines { vec![from, from.saturating_add(count - 1)] } else { vec![count] };
        rest = rest[digits..].trim_ascii_start();
    }
    if takes.contains(Takes::COUNT) {
        parts.insert("count", range.last().copied().or(usual_count).unwrap_or(0));
    }
    if takes.contains(Takes::RANGE) {
        parts.insert("range", Value::list(range));
    }
    let words = if matches!(nargs, '1' | '?') && !rest.is_empty() { vec![rest.into()] } else { split_words(rest) };
    parts.insert("args", Value::list(words));
    Ok(Some(parts))
}
