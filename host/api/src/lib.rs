//! The rows of the API table that act on the editor: Vim's, Neovim's and our own.

mod launch;
mod nvim;
mod tenon;
mod vim;

pub use nvim::functions::neovim_folder;
use tenon_editor::autocmd::Event;
use tenon_editor::ex::ExCommand;
use tenon_editor::{Editor, takes};

const CLIPBOARD_COMMANDS: &[ExCommand] =
    &[ExCommand::new("clip[reset]", takes!(BAR), |ed, _| ed.choose_clipboard(), "Choose again from 'clipmethod'.")];

pub fn install(ed: &mut Editor) {
    vim::install(ed);
    nvim::install(ed);
    tenon::install(ed);
    ed.commands.add(CLIPBOARD_COMMANDS);
    ed.watch_option(tenon_editor::opt::clipmethod, |ed, _| ed.choose_clipboard());
    ed.watch_option(tenon_editor::opt::term, |ed, _| ed.fire(Event::TermChanged).map(drop));
}
