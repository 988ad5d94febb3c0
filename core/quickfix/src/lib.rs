//! Quickfix and location lists. A command whose name starts with `l` acts on the window's own list.

mod errorformat;
mod fill;
mod functions;
mod jump;
mod list;
mod window;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    for table in [fill::COMMANDS, fill::EVALUATIONS, fill::SEARCHES, jump::COMMANDS, window::COMMANDS] {
        ed.commands.add(table);
    }
    ed.functions.add(functions::FUNCTIONS);
    ed.change_listeners.push(list::follow_change);
    ed.tabs.copy_listeners.push(list::copy_to_window);
}

/// Rows for a command and its twin on the location list: `"cn[ext]" "lne[xt]" takes, run, doc;`.
macro_rules! twins {
    ($($($spelling:literal)+ = $takes:expr, $run:expr, $doc:literal;)*) => {
        &[$($(tenon_editor::ex::ExCommand::new($spelling, $takes, $run, $doc).address(crate::address_of($spelling)),)+)*]
    };
}
pub(crate) use twins;

/// Only the commands that read a buffer count lines.
const fn address_of(spelling: &str) -> tenon_editor::ex::Address {
    match spelling.as_bytes() {
        [.., b'f', b'e', b'r', b']'] => tenon_editor::ex::Address::Lines,
        _ => tenon_editor::ex::Address::Other,
    }
}
