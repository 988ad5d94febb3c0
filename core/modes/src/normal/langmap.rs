//! 'langmap': typing Normal commands on a keyboard that is set to another alphabet.

use tenon_editor::options::split_list;

use crate::prelude::*;
use crate::typed;

/// What one item, `aAbB` or `ab;AB`, makes of `typed`.
fn look_up(item: &str, typed: char) -> Option<char> {
    let (mut halves, mut letters) = (vec![Vec::new()], item.chars());
    while let Some(c) = letters.next() {
        match c {
            ';' => halves.push(Vec::new()),
            _ => halves.last_mut()?.push(if c == '\\' { letters.next().unwrap_or(c) } else { c }),
        }
    }
    match &halves[..] {
        [from, to] => from.iter().zip(to).find(|(from, _)| **from == typed).map(|(_, to)| *to),
        _ => halves[0].chunks_exact(2).find(|pair| pair[0] == typed).map(|pair| pair[1]),
    }
}

/// The key that `key` stands for in a command.
pub fn translate(ed: &Editor, key: Key) -> Key {
    let (key, langmap) = (typed::without_keypad(key), ed.string(opt::langmap));
    match key {
        Key::Char(c)
            if !langmap.is_empty()
                && (ed.typeahead.last_typed || ed.flag(opt::langremap) && ed.typeahead.last_remappable) =>
        {
            Key::Char(split_list(&langmap).iter().find_map(|item| look_up(&item.lossy(), c)).unwrap_or(c))
        }
        _ => key,
    }
}
