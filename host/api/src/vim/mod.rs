//! Vim's functions that act on the editor.

mod autocmds;
mod buffers;
mod decorations;
mod editing;
mod files;
pub mod jobs;
mod lines;
pub mod mappings;
pub mod positions;
mod timers;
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
        timers::ROWS,
        variables::FUNCTIONS,
        windows::FUNCTIONS,
    ] {
        ed.functions.add(table);
    }
    editing::install(ed);
    decorations::install(ed);
    jobs::TABLES.into_iter().for_each(|table| ed.functions.add(table));
}
