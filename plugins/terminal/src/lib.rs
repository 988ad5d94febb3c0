//! Terminals in buffers, with the commands and functions of both Vim and Neovim.
//!
//! The editor runs the programs and has Terminal mode. This plugin turns output into lines, and keys into input.

#![forbid(unsafe_code)]

mod emulator;
mod input;
mod line;
mod neovim;
mod palette;
mod scan;
mod session;
mod vim;

use tenon_sdk::{Host, Result};

tenon_sdk::plugin!(init);

fn init(host: &mut Host) -> Result<()> {
    host.implement_commands("terminal", |host, call| {
        if call.eval(host, b"has('nvim')")?.is_truthy() {
            neovim::command(host, call)
        } else {
            vim::command(host, call)
        }
    })?;
    neovim::install(host)?;
    vim::install(host)
}
