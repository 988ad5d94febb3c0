//! The rows of the API table that act on the editor.

mod decorations;
mod editing;
mod nvim;
mod vim;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    vim::install(ed);
    editing::install(ed);
    decorations::install(ed);
    nvim::install(ed);
}
