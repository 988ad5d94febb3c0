//! The editor's own Ex commands. Each module has its table beside its functions.

mod arguments;
mod autocmds;
mod buffers;
mod cell_widths;
mod editing;
mod editor;
pub mod files;
mod highlight;
pub mod mappings;
mod quit;
pub mod shell;
pub mod tabs;
mod user_commands;
pub mod wincmd;
pub mod windows;

pub use arguments::set_arguments;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    for table in [
        arguments::COMMANDS,
        autocmds::COMMANDS,
        buffers::COMMANDS,
        editor::COMMANDS,
        files::COMMANDS,
        mappings::COMMANDS,
        mappings::KEYMAP_COMMANDS,
        quit::COMMANDS,
        shell::COMMANDS,
        tabs::COMMANDS,
        user_commands::COMMANDS,
        wincmd::COMMANDS,
        windows::COMMANDS,
        highlight::COMMANDS,
        editing::COMMANDS,
    ] {
        ed.commands.add(table);
    }
    ed.change_listeners.push(editing::follow_change);
    ed.functions.add(cell_widths::FUNCTIONS);
    ed.functions.add(files::FUNCTIONS);
}

/// Splits off what stands before the first blank, and drops the blanks after it.
fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) =
        text.split_at(text.iter().position(|&byte| tenon_text::chars::is_blank(byte)).unwrap_or(text.len()));
    (word, tenon_text::chars::skip_blanks(rest))
}

/// The commands of `:windo` or its kin, in one place of many. An error there does not keep them from the others.
fn run_in_turn(ed: &mut Editor, commands: &[u8]) -> tenon_editor::Result<()> {
    let result = ed.execute(commands);
    ed.carry_on(result)
}
