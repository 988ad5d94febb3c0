//! The bundled `extras` plugin: those of Vim's commands that are too small to be worth a library each.
#![forbid(unsafe_code)]

mod digraphs;
mod listings;
mod menus;
mod sessions;
mod sort;
mod whitespace;

use tenon_sdk::{Host, Result, Value, list};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

fn init(host: &mut Host) -> Result<()> {
    digraphs::install(host)?;
    listings::install(host)?;
    menus::install(host)?;
    sessions::install(host)?;
    sort::install(host)?;
    whitespace::install(host)
}

/// Keeps `value` as the doing of the script that called, so that it goes with that script's plugin.
fn store(host: &mut Host, table: &str, key: &[u8], value: impl Into<Value>) -> Result<()> {
    host.call("as_caller", ("plugin_store", list![table, key, value.into()])).map(drop)
}

fn indent_len(text: &[u8]) -> usize {
    text.iter().take_while(|byte| b" \t".contains(byte)).count()
}

/// Puts the cursor on the first non-blank of a line.
fn go_to_text(host: &mut Host, line: usize) -> Result<()> {
    let text = host.current_buffer().line(host, line)?;
    let column = indent_len(text).min(text.len().saturating_sub(1));
    host.call("cursor", (line, column + 1)).map(drop)
}
