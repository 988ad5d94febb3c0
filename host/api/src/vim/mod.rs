//! Vim's functions that act on the editor.

mod autocmds;
mod buffers;
mod decorations;
mod editing;
mod files;
mod lines;
mod mappings;
pub mod positions;
mod variables;
mod windows;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    for table in [
        autocmds::FUNCTIONS,
        buffers::FUNCTIONS,
        files::FUNCTIONS,
        lines::FUNCTIONS,
        mappings::FUNCTIONS,
        positions::FUNCTIONS,
        variables::FUNCTIONS,
        windows::FUNCTIONS,
    ] {
        ed.functions.add(table);
    }
    editing::install(ed);
    decorations::install(ed);
}
