//! The bundled `tags` plugin: jumping to tags, the tag stack, and searching the files that a buffer includes.
#![forbid(unsafe_code)]

mod address;
mod choose;
mod file;
mod find;
mod includes;
mod jump;
mod keys;
mod search;
mod sorted;
mod stack;

use tenon_sdk::{Host, Result};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

fn init(host: &mut Host) -> Result<()> {
    find::install(host)?;
    jump::install(host)?;
    keys::install(host)?;
    search::install(host)?;
    stack::install(host)
}
