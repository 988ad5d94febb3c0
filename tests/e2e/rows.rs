//! Guards the tables: a function, command, option or event cannot be added without a test that names it.

use crate::support::Home;
use serde_json::Value;
use std::collections::HashSet;
use std::fs;
use std::path::Path;

/// Events that a script may listen to, and that nothing here fires.
const NEVER_FIRED: &str = "EncodingChanged GUIEnter GUIFailed RemoteReply Signal SpellFileMissing";

/// Rows that only a bundled plugin calls, and that are tested through it.
const BEHIND_PLUGINS: &str = "api_reference highlight_stack nvim__paste_in_terminal terminal_attach terminal_default \
    terminal_fire terminal_info terminal_show_job terminal_start_job terminal_type terminal_update";

fn reference() -> Value {
    let home = Home::new();
    home.script("call writefile([json_encode(api_reference())], 'reference')");
    serde_json::from_str(&home.read("reference")).unwrap()
}

fn words_under(path: &Path, words: &mut HashSet<String>) {
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| words_under(&entry.unwrap().path(), words));
    } else if path.extension().is_some_and(|extension| extension != "want") && !path.ends_with("e2e/rows.rs") {
        let text = String::from_utf8_lossy(&fs::read(path).unwrap()).replace("\\n", " ").replace("\\r", " ");
        let found = text.split(|c: char| !c.is_ascii_alphanumeric() && !"_#".contains(c));
        words.extend(found.map(|word| word.trim_start_matches(char::is_numeric).to_owned()));
    }
}

fn names(row: &Value) -> impl Iterator<Item = &str> {
    row["tags"].as_array().unwrap().iter().map(|tag| tag.as_str().unwrap().trim_matches([':', '\'', '(', ')']))
}

#[test]
fn a_test_names_each_row() {
    let (reference, tests) = (reference(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests"));
    let mut words: HashSet<_> =
        [NEVER_FIRED, BEHIND_PLUGINS].into_iter().flat_map(str::split_whitespace).map(str::to_owned).collect();
    ["cases", "e2e", "fixtures"].into_iter().for_each(|folder| words_under(&tests.join(folder), &mut words));

    let mut missing = Vec::new();
    for table in ["functions", "commands", "options", "events"] {
        for row in reference[table].as_array().unwrap() {
            let name = names(row).next().unwrap();
            let is_named = match table {
                "options" => names(row).any(|name| words.contains(name) || words.contains(&format!("no{name}"))),
                _ => words.contains(name),
            };
            let has_effect = !row["doc"].as_str().unwrap().starts_with("Accepted, but has no effect");
            if !is_named && has_effect && name.starts_with(char::is_alphabetic) {
                missing.push(row["tags"][0].as_str().unwrap());
            }
        }
    }
    assert!(missing.is_empty(), "no file under tests/ names these: {}", missing.join(" "));
}

fn is_type(text: &str) -> bool {
    const WORDS: &str = "string number float bool list blob dict tuple func object job channel void any \
        line same alike item items new key place mapper test visitor order";
    let inner = ["list<", "dict<"].iter().find_map(|container| text.strip_prefix(container)?.strip_suffix('>'));
    inner.map_or_else(|| WORDS.split(' ').any(|word| word == text), is_type)
}

#[test]
fn each_function_states_its_types() {
    let reference = reference();
    let is_stated = |types: &str| {
        let parts = types.strip_prefix('(').and_then(|rest| rest.split_once("): "));
        parts.is_some_and(|(parameters, result)| {
            let parameters = parameters.strip_prefix("mut ").unwrap_or(parameters);
            result.split('/').all(is_type)
                && parameters.split_terminator(", ").flat_map(|one| one.split('|')).all(is_type)
        })
    };
    let rows = reference["types"].as_object().unwrap().iter();
    let wrong: Vec<_> = rows.filter(|(_, types)| !is_stated(types.as_str().unwrap())).collect();
    assert!(wrong.is_empty(), "see Builtin::types: {wrong:?}");
}
