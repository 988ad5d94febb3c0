//! `:sign`.

use super::existing_buffer;
use super::signs::{self, ALL_GROUPS, ATTRIBUTES};
use bstr::ByteSlice;
use tenon_editor::ex::{ExCommand, Invocation, split_words};
use tenon_editor::messages::Chunk;
use tenon_editor::{Dict, Editor, Error, Result, Str, Value, bail, dict, takes};

pub const COMMANDS: &[ExCommand] =
    &[ExCommand::new("sig[n]", takes!(RANGE ARG NEEDS_ARG), sign, "Define, place, list, remove or go to signs.")
        .complete("sign")];

fn sign(ed: &mut Editor, call: &Invocation) -> Result<()> {
    // A file name may hold spaces, so it comes last and takes all that is left.
    let (text, file) =
        call.arg.split_once_str(" file=").map_or((&call.arg[..], None), |(text, file)| (text, Some(file.trim_ascii())));
    let words = split_words(text);
    let Some((action, words)) = words.split_first() else { bail!("E471: Argument required") };
    match (action.as_bytes(), words) {
        (b"define", [name, settings @ ..]) => define(ed, name, settings),
        (b"undefine", [name, ..]) => signs::undefine(ed, name),
        (b"list", []) => signs::definitions(ed).iter().try_for_each(|definition| list_definition(ed, definition)),
        (b"list", [name, ..]) => list_definition(ed, &signs::definition(ed, name)?),
        (b"define" | b"undefine", []) => bail!("E156: Missing sign name"),
        (b"place" | b"unplace" | b"jump", _) => {
            let options = placement(words, file)?;
            match action.as_bytes() {
                b"place" => place(ed, &options),
                b"unplace" => unplace(ed, &options),
                _ => jump(ed, &options),
            }
        }
        _ => bail!("E160: Unknown sign command: {}", call.arg),
    }
}

fn define(ed: &mut Editor, name: &[u8], settings: &[Str]) -> Result<()> {
    let options = Dict::default();
    for setting in settings {
        let known = setting.split_once_str("=").filter(|(key, _)| ATTRIBUTES.iter().any(|own| own.as_bytes() == *key));
        let (key, value) = known.ok_or_else(|| Error::invalid_argument(setting))?;
        options.insert(key, value);
    }
    signs::define(ed, name, &options)
}

fn list_definition(ed: &mut Editor, definition: &Dict) -> Result<()> {
    let mut line = format!("sign {}", definition.string("name")?.unwrap_or_default());
    for key in ATTRIBUTES {
        line.extend(
            definition
                .string(key)?
                .map(|value| format!(" {key}={value}{}", if key == "icon" { " (not supported)" } else { "" })),
        );
    }
    ed.echo(line);
    Ok(())
}

/// The words after `place`, `unplace` or `jump`, under the names that the functions use. `all` stands for `*`.
fn placement(words: &[Str], file: Option<&[u8]>) -> Result<Dict> {
    let options = Dict::from_iter(file.map(|name| ("buffer", name.into())));
    for (index, word) in words.iter().enumerate() {
        let number = |digits: &[u8]| Value::from(digits).to_number();
        match word.split_once_str("=") {
            None if index == 0 && word.iter().all(u8::is_ascii_digit) => options.insert("id", number(word)?),
            None if *word == "*" && !options.contains("id") => options.insert("all", true),
            Some((b"line", line)) => options.insert("lnum", number(line)?),
            Some((key @ (b"priority" | b"buffer"), digits)) => options.insert(key, number(digits)?),
            Some((key @ (b"name" | b"group"), text)) => options.insert(key, text),
            _ if options.contains("buffer") && file.is_none() => return Err(Error::trailing(word)),
            _ => bail!("E474: Invalid argument"),
        };
    }
    Ok(options)
}

fn has_any(options: &Dict, keys: &[&str]) -> bool {
    keys.iter().any(|key| options.contains(key))
}

fn place(ed: &mut Editor, options: &Dict) -> Result<()> {
    if !options.contains("id") && !has_any(options, &["lnum", "name", "all"]) {
        return list_placed(ed, options);
    }
    if !options.contains("id") || options.string("group")?.is_some_and(|group| group.is_empty()) {
        bail!("E474: Invalid argument");
    }
    if !options.contains("buffer") {
        options.insert("buffer", ed.buf().id);
    }
    if options.number("lnum")? == Some(0) {
        options.remove("lnum");
    }
    signs::place(ed, options).map(drop)
}

fn list_placed(ed: &mut Editor, options: &Dict) -> Result<()> {
    let buffers = options
        .get("buffer")
        .map_or(Ok(signs::all_buffers(ed)), |name| existing_buffer(ed, &name).map(|id| vec![id]))?;
    ed.begin_listing();
    ed.echo_chunks([Chunk::new("--- Signs ---", "Title")]);
    for buffer in buffers {
        if !signs::placed(ed, buffer, ALL_GROUPS.as_bytes())?.is_empty() {
            ed.echo_chunks([Chunk::new(format!("Signs for {}:", ed.buffer(buffer)?.display_name()), "Directory")]);
        }
        for mark in signs::placed(ed, buffer, &options.string("group")?.unwrap_or_default())? {
            let Some(placed) = signs::detail(&mark) else { continue };
            let group = if placed.group.is_empty() { String::new() } else { format!("  group={}", placed.group) };
            let name =
                if signs::definition(ed, &placed.name).is_ok() { placed.name.clone() } else { "[Deleted]".into() };
            ed.echo(format!(
                "    line={}  id={}{group}  name={name}  priority={}",
                mark.start.line, mark.id, placed.priority
            ));
        }
    }
    ed.echo("");
    Ok(())
}

fn unplace(ed: &mut Editor, options: &Dict) -> Result<()> {
    if has_any(options, &["lnum", "name"]) || options.string("group")?.is_some_and(|group| group.is_empty()) {
        bail!("E474: Invalid argument");
    }
    if has_any(options, &["id", "all"]) {
        return signs::unplace(ed, options).map(drop);
    }
    let (buffer, line) = (ed.buf().id, ed.cursor().line);
    let marks = signs::placed(ed, buffer, &options.string("group")?.unwrap_or_default())?;
    let Some((mark, placed)) =
        marks.iter().find(|mark| mark.start.line == line).and_then(|mark| Some((mark, signs::detail(mark)?)))
    else {
        bail!("E159: Missing sign number");
    };
    signs::unplace(ed, &dict! { "id" => mark.id, "group" => &placed.group, "buffer" => buffer }).map(drop)
}

fn jump(ed: &mut Editor, options: &Dict) -> Result<()> {
    if options.is_empty() {
        bail!("E471: Argument required");
    }
    let Some(id) = options.number("id")?.filter(|_| !has_any(options, &["lnum", "name"])) else {
        bail!("E474: Invalid argument")
    };
    let buffer = existing_buffer(ed, &options.get("buffer").unwrap_or("%".into()))?;
    signs::jump(ed, id, &options.string("group")?.unwrap_or_default(), buffer).map(drop)
}
