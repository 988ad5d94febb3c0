//! The bundled `diff` plugin: diff mode and `diff()`.
#![forbid(unsafe_code)]

mod anchors;
mod binding;
mod blocks;
mod compare;
mod copy;
mod display;
mod external;
mod function;
mod inline;
mod mode;
mod options;
mod session;

use tenon_sdk::{Host, Result};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

fn init(host: &mut Host) -> Result<()> {
    function::define(host)?;
    mode::define_commands(host)?;
    copy::define_commands(host)?;
    binding::install(host)?;
    display::install(host)
}
