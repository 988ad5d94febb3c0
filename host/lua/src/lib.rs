//! The bridge to LuaJIT, and Neovim's `vim.*` library, which is written in Lua under `lua/`.
//!
//! Lua reaches the editor only by calling [`Func`] values: the rows of the API table, Vim script
//! functions, and the private rows in [`host`]. So all `unsafe` use of the Lua stack is in [`bridge`], [`convert`]
//! and [`formats`].
//! The Lua state is made when the first line of Lua runs.

mod authors;
mod bridge;
mod commands;
mod convert;
mod formats;
mod host;
mod memory;
mod offered;
mod reference;
mod schedule;
mod stubs;

pub use commands::run_script;
pub use host::{keep_bytecode_in, search_current_folder};
pub use stubs::stubs;

use tenon_editor::{Editor, Func};

pub fn install(ed: &mut Editor) {
    ed.ledger.witness = Some(authors::WITNESS);
    ed.commands.add(commands::COMMANDS);
    ed.functions.add(commands::FUNCTIONS);
    ed.add_function("lua_complete".into(), Func::from_closure("lua_complete", commands::complete));
    ed.script_files.languages.push(("lua", commands::source));
}
