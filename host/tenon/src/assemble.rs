//! Puts the crates together into one editor.

use tenon_editor::Editor;

pub fn editor() -> Editor {
    let mut ed = Editor::new();
    tenon_commands::install(&mut ed);
    tenon_storage::install(&mut ed, crate::places::state());
    tenon_modes::install(&mut ed);
    tenon_functions::install(&mut ed);
    tenon_api::install(&mut ed);
    ed.functions.add(crate::screen::FUNCTIONS);
    tenon_events::install(&mut ed);
    tenon_rpc::install(&mut ed);
    // The Vim script engine comes before Lua, and plugins after both: that is the order in which files are sourced.
    tenon_vimscript::install(&mut ed);
    tenon_lua::install(&mut ed);
    tenon_lua::keep_bytecode_in(&mut ed, || Some(tenon_runtime::folders::private_cache().ok()?.join("bytecode")));
    tenon_plugins::install(&mut ed);
    ed
}
