//! The rows that neither Vim nor Neovim has, through which plugins do what is built in there.

mod completion;
mod extend;
mod key_reference;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    for rows in [completion::FUNCTIONS, extend::FUNCTIONS, key_reference::FUNCTIONS] {
        ed.functions.add(rows);
    }
}
