//! 'langmap': typing Normal commands on a keyboard that is set to another alphabet.

use tenon_editor::input::langmap_pairs;

use crate::prelude::*;
use crate::typed;

/// The key that `key` stands for in a command.
pub fn translate(ed: &Editor, key: Key) -> Key {
    let (key, langmap) = (typed::without_keypad(key), ed.string(opt::langmap));
    match key {
        Key::Char(c)
            if !langmap.is_empty()
                && (ed.typeahead.last_typed || ed.flag(opt::langremap) && ed.typeahead.last_remappable) =>
        {
            let pairs = langmap_pairs(&langmap).unwrap_or_default();
            Key::Char(pairs.into_iter().rfind(|(from, _)| *from == c).map_or(c, |(_, to)| to))
        }
        _ => key,
    }
}
