//! 'langmap': typing Normal commands on a keyboard that is set to another alphabet.

use crate::prelude::*;
use crate::typed;

/// The key that `key` stands for in a command.
pub fn translate(ed: &Editor, key: Key) -> Key {
    let key = typed::without_keypad(key);
    let applies = ed.typeahead.last_typed || ed.typeahead.last_remappable && ed.flag(opt::langremap);
    if applies { ed.langmapped(key) } else { key }
}
