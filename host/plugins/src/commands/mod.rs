//! The Ex commands that source files and manage plugins.

mod manage;
pub mod runtime;
mod source;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    for rows in [manage::COMMANDS, runtime::COMMANDS, source::COMMANDS] {
        ed.commands.add(rows);
    }
}
