//! The rows of the API table that act on the editor.

mod decorations;
mod nvim;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    decorations::install(ed);
    nvim::install(ed);
}
