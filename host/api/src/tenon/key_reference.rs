//! The key tables of the modes as data, for manuals.

use std::collections::HashSet;
use tenon_editor::keys::{Key, key_name};
use tenon_editor::{Args, Builtin, Editor, Result, Value, dict};

pub(super) const FUNCTIONS: &[Builtin] =
    &[Builtin::new(0..=0, reference, "key_reference(): the keys of each mode, with their tags and what they do.")];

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

fn reference(_: &mut Editor, _: Args) -> Result<Value> {
    let mut seen = HashSet::new();
    let row = |(mode, sequences, doc): tenon_modes::KeyRow| {
        let names: Vec<String> = sequences.iter().map(|keys| spelled(keys)).collect();
        let tags = names.iter().map(|name| format!("{mode}{}", name.replace('*', "star").replace('|', "bar")));
        let tags: Vec<String> = tags.filter(|tag| seen.insert(tag.clone())).collect();
        dict! { "tags" => Value::list(tags), "usage" => names.join(" "), "doc" => doc }
    };
    Ok(Value::list(tenon_modes::key_rows().into_iter().map(row)))
}
