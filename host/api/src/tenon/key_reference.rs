//! The key tables of the modes as data, for manuals.

use std::collections::HashSet;
use tenon_editor::input::MapModes;
use tenon_editor::keys::{Key, key_name};
use tenon_editor::{Args, Builtin, Editor, Result, Value, dict};
use tenon_modes::KeyRow;

pub(super) const FUNCTIONS: &[Builtin] =
    &[Builtin::new(0..=0, reference, "key_reference(): the keys of each mode, with their tags and what they do.")
        .types("(): dict")];

/// As Vim's manual writes a key: `CTRL-W`, `<Left>`, `gg`.
fn spelled(keys: &[Key]) -> String {
    let name = |key: &Key| match *key {
        Key::Char(c @ '\x01'..='\x1f') if !matches!(c, '\t' | '\r' | '\x1b') => {
            format!("CTRL-{}", (c as u8 ^ 0x40) as char)
        }
        Key::Char(c) if c.is_ascii_graphic() => c.to_string(),
        Key::Char(' ') => "<Space>".to_owned(),
        key => key_name(key),
    };
    let names: Vec<String> = keys.iter().map(name).collect();
    names.join(if names.iter().any(|name| name.starts_with("CTRL-")) { "_" } else { "" })
}

/// Each stands once, under the first of its modes.
fn rows_of_plugins(ed: &Editor) -> Vec<KeyRow> {
    let mut keys: Vec<_> = ed.default_keys.all().filter(|(_, key)| !key.doc.is_empty()).collect();
    keys.sort_by_cached_key(|(mode, key)| (spelled(&key.keys), mode.bits()));
    keys.dedup_by_key(|(_, key)| std::ptr::from_ref(*key));
    let prefix = |mode| match mode {
        MapModes::VISUAL => "v_",
        MapModes::OPERATOR => "o_",
        MapModes::INSERT => "i_",
        _ => "",
    };
    keys.into_iter().map(|(mode, key)| (prefix(mode), vec![key.keys.clone()], key.doc)).collect()
}

fn reference(ed: &mut Editor, _: Args) -> Result<Value> {
    let mut seen = HashSet::new();
    let row = |(mode, sequences, doc): KeyRow| {
        let names: Vec<String> = sequences.iter().map(|keys| spelled(keys)).collect();
        let tags = names.iter().map(|name| format!("{mode}{}", name.replace('*', "star").replace('|', "bar")));
        let tags: Vec<String> = tags.filter(|tag| seen.insert(tag.clone())).collect();
        dict! { "tags" => Value::list(tags), "usage" => names.join(" "), "doc" => doc }
    };
    Ok(Value::list(tenon_modes::key_rows().into_iter().chain(rows_of_plugins(ed)).map(row)))
}
