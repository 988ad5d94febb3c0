//! Neovim's API: the `nvim_*` rows, which Lua, Vim script and native plugins all call.
//!
//! Rows count lines and columns from 0 unless they say otherwise, and a handle of 0 is the current one.
//! Those named `nvim__*` serve the Lua library and may change.

pub(crate) mod args;
mod attach;
mod autocmds;
mod buffers;
mod channels;
mod commands;
mod ex;
mod extents;
mod extmarks;
mod floats;
pub mod functions;
mod global;
mod highlights;
mod internals;
mod keymaps;
mod options;
mod packing;
mod parsing;
mod processes;
mod status_line;
mod text;
mod variables;
mod watchers;
mod windows;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    for rows in [
        attach::ROWS,
        autocmds::ROWS,
        buffers::ROWS,
        commands::ROWS,
        ex::ROWS,
        extmarks::ROWS,
        floats::ROWS,
        functions::ROWS,
        global::ROWS,
        highlights::ROWS,
        internals::ROWS,
        keymaps::ROWS,
        options::ROWS,
        packing::ROWS,
        parsing::ROWS,
        processes::ROWS,
        status_line::ROWS,
        text::ROWS,
        variables::ROWS,
        watchers::ROWS,
        windows::ROWS,
    ] {
        ed.functions.add(rows);
    }
    ed.commands.add(floats::COMMANDS);
    packing::install_types(ed);
    channels::TABLES.into_iter().for_each(|rows| ed.functions.add(rows));
}
