//! `api_reference()`: the tables of keys, functions, commands and options as data, for manuals.

use crate::{functions, lazy};
use tenon_editor::autocmd::Event;
use tenon_editor::ex::{ExCommand, Takes};
use tenon_editor::options::{Initial, OptionId};
use tenon_editor::{Args, Dict, Editor, Result, Value, dict};

/// Its tags, the first of which is its name; how it is written; and what it does.
type Row = (Vec<String>, String, String);

pub fn reference(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    // A bundled plugin brings the documentation of its rows when it loads.
    lazy::wake_bundled(ed)?;
    let added = functions::offered(ed, functions::FUNCTION_DOC.into());
    let added = added.iter().map(|doc| Ok(doc.to_str()?.to_string())).collect::<Result<Vec<_>>>()?;
    let functions =
        ed.functions.builtins().map(|row| row.doc).chain(added.iter().map(String::as_str)).map(function_row);
    // The script engine parses its own commands, whose rows accept anything.
    let takes = |row: &ExCommand| if row.is_script { Takes::empty() } else { row.takes };
    let builtin = ed.commands.builtins().map(|row| command_row(row.spelling, takes(row), row.doc));
    let described = ed.commands.user.values().filter(|command| !command.description.is_empty());
    let commands = builtin.chain(
        described.map(|command| command_row(&command.name.lossy(), command.takes, &command.description.lossy())),
    );
    let (functions, commands) = (sorted(functions), sorted(commands));
    let types = Dict::from_iter(ed.functions.builtins().map(|row| (row.name, row.types.into())));
    let events = Event::all().map(|event| (vec![event.name().into()], event.name().into(), event.doc().into()));
    let (keys, options) = (ed.call("key_reference", &[])?, sorted(OptionId::all().map(option_row)));
    let events = sorted(events);
    Ok(dict! { "keys" => keys, "functions" => functions, "commands" => commands, "options" => options, "events" => events, "types" => types }.into())
}

fn sorted(rows: impl Iterator<Item = Row>) -> Value {
    let mut rows: Vec<_> = rows.collect();
    rows.sort();
    Value::list(rows.into_iter().map(|(tags, usage, doc)| -> Dict {
        dict! { "tags" => Value::list(tags), "usage" => usage, "doc" => doc }
    }))
}

fn function_row(doc: &str) -> Row {
    let (usage, text) = doc.split_once("): ").map_or((doc, ""), |(usage, text)| (&doc[..=usage.len()], text));
    (vec![format!("{}()", usage.split('(').next().unwrap_or(usage))], usage.to_owned(), text.to_owned())
}

fn command_row(spelling: &str, takes: Takes, doc: &str) -> Row {
    let (name, shortest) = crate::manifest::command_name(spelling);
    let mut tags = vec![format!(":{name}"), format!(":{}", &name[..shortest])];
    tags.dedup();
    let part = |flag, text| if takes.contains(flag) { text } else { "" };
    let (range, bang) = (part(Takes::RANGE, "[range]"), part(Takes::BANG, "[!]"));
    let (register, count) = (part(Takes::REGISTER, " [register]"), part(Takes::COUNT, " [count]"));
    let arguments = part(Takes::ARG, " {arguments}");
    (tags, format!(":{range}{spelling}{bang}{register}{count}{arguments}"), doc.to_owned())
}

fn option_row(id: OptionId) -> Row {
    let row = id.row();
    let tags: Vec<_> =
        [row.name, row.short].iter().filter(|name| !name.is_empty()).map(|name| format!("'{name}'")).collect();
    let doc = if id.has_effect() { id.doc() } else { "Accepted, but has no effect." };
    let initial = match row.initial {
        Initial::Flag(on) => (if on { "on" } else { "off" }).to_owned(),
        Initial::Number(number) => number.to_string(),
        Initial::Text(text) | Initial::List(text) | Initial::Letters(text) => format!("{text:?}"),
    };
    (tags.clone(), tags.join(" "), format!("{doc} Scope: {:?}. Default: {initial}.", row.scope))
}
