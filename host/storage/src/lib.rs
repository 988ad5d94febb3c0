//! What is kept between runs: recovery journals, undo files, history and trust.
//!
//! Every file is private to the user and starts with its kind and version. The types that are stored are separate
//! from the editor's own, so that those can change while released formats stay as they are.

mod format;
mod history;
pub mod recovery;
mod trust;
mod undo;

pub use history::load as load_history;
pub use trust::run_project_file;

use std::path::PathBuf;
use tenon_editor::Editor;

/// The folder for all of these files.
#[derive(Default)]
struct StateFolder(PathBuf);

pub fn install(ed: &mut Editor, folder: PathBuf) {
    ed.state::<StateFolder>().0 = folder;
    for table in [history::COMMANDS, recovery::COMMANDS, trust::COMMANDS, undo::COMMANDS] {
        ed.commands.add(table);
    }
    ed.functions.add(trust::FUNCTIONS);
    ed.functions.add(undo::FUNCTIONS);
    ed.functions.add(recovery::FUNCTIONS);
    ed.file_listeners.extend([undo::follow_file, history::follow_file, recovery::follow_file]);
    ed.change_listeners.push(recovery::follow_change);
    recovery::watch_options(ed);
}

/// The editor is ending in good order.
pub fn finish(ed: &mut Editor) {
    if let Err(error) = history::save(ed) {
        ed.show_error(&error);
    }
    recovery::finish(ed);
}
