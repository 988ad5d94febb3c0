//! The bundled `quickfix` plugin. A command whose name starts with `l` acts on the window's own list.
#![forbid(unsafe_code)]

mod errorformat;
mod fill;
mod functions;
mod jump;
mod list;
mod listing;
mod placement;
mod search;
mod window;

use tenon_sdk::{Host, Result};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

fn init(host: &mut Host) -> Result<()> {
    list::install(host)?;
    fill::install(host)?;
    functions::install(host)?;
    jump::install(host)?;
    listing::install(host)?;
    search::install(host)?;
    window::install(host)
}
