//! The rows that neither Vim nor Neovim has, through which plugins do what is built in there.

mod buffers;
mod completion;
mod extend;
mod files;
mod key_reference;
mod navigation;
mod output;
mod serving;
mod terminals;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    for rows in [
        buffers::FUNCTIONS,
        completion::FUNCTIONS,
        extend::FUNCTIONS,
        files::FUNCTIONS,
        key_reference::FUNCTIONS,
        navigation::FUNCTIONS,
        output::FUNCTIONS,
        serving::FUNCTIONS,
        terminals::FUNCTIONS,
    ] {
        ed.functions.add(rows);
    }
    ed.change_listeners.push(buffers::tell_of_moved_lines);
}
