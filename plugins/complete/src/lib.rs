//! Completion in Insert mode, as a submode of it.
//!
//! Sources and autocommands run scripts that call back into this plugin, so the state is never borrowed across a call
//! to the editor: a completion is taken out to be changed, and put back before anyone is told.

#![forbid(unsafe_code)]

mod automatic;
mod completion;
mod display;
mod functions;
mod info;
mod item;
mod keys;
mod matches;
mod settings;
mod sources;
mod words;

use tenon_sdk::{Host, Result};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

fn init(host: &mut Host) -> Result<()> {
    host.execute("highlight default link PreInsert Added")?;
    let doc = "insert_complete({key}): start completing, as CTRL-N, CTRL-P or CTRL-X does in Insert mode.";
    host.function("insert_complete", 1..=1, doc, |host, given| keys::on_key(host, given[0].bytes()))?;
    let doc = "insert_autocomplete(): offer matches for what has just been typed, as 'autocomplete' does.";
    host.function("insert_autocomplete", 0..=0, doc, |host, _| automatic::after_typing(host))?;
    functions::add(host)
}
