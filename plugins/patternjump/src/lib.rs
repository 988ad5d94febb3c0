//! The bundled `patternjump` plugin: moves the cursor to the next match of any of a set of patterns.
#![forbid(unsafe_code)]

mod jump;
mod rules;
mod search;
mod settings;

use rules::Direction;
use tenon_sdk::{Command, Host, Mapping, Result, Scope};

tenon_sdk::plugin!(init);

fn init(host: &mut Host) -> Result<()> {
    host.set_variable(Scope::Global, "loaded_patternjump", 1)?;
    let default_keys = host.variable(Scope::Global, "patternjump_no_default_key_mappings")?.is_null();
    for (direction, key) in [(Direction::Forward, "<M-l>"), (Direction::Backward, "<M-h>")] {
        let name = format!("patternjump#{}", direction.name());
        let doc = format!("{name}({{mode}} [, {{patterns}} [, {{count}} [, {{options}}]]]): jump to a pattern.");
        host.function(&name, 1..=4, &doc, move |host, arguments| jump::run(host, direction, arguments))?;

        let plug = format!("<Plug>(patternjump-{})", direction.name());
        for mode in ["n", "x", "o"] {
            host.map_keys(Mapping::new(mode, &plug), &format!("<Cmd>call {name}('{mode}')<CR>"))?;
        }
        host.map_keys(Mapping::new("i", &plug).silent(), &format!("<C-R>={name}('i')<CR>"))?;
        host.map_keys(Mapping::new("c", &plug), &format!("<C-R>={name}('c')<CR>"))?;
        for mode in ["n", "x", "o", "i", "c"].into_iter().filter(|_| default_keys) {
            if !host.is_mapped(mode, key)? {
                host.map_keys(Mapping::new(mode, key).remap(), &plug)?;
            }
        }
    }
    define_switch(host, "Caching", "caching")?;
    define_switch(host, "DebugMode", "debug_mode")?;
    host.command(Command::new("PatternjumpDeleteCache", "Forget this buffer's cached patterns."), |host, _| {
        jump::forget_cache(host);
        Ok(())
    })
}

fn define_switch(host: &mut Host, title: &str, setting: &str) -> Result<()> {
    for (action, wanted) in [("On", Some(true)), ("Off", Some(false)), ("Toggle", None)] {
        let variable = format!("patternjump_{setting}");
        let command = Command::new(&format!("Patternjump{title}{action}"), &format!("Switch g:{variable}."));
        host.command(command, move |host, _| {
            let is_on = host.variable(Scope::Global, &variable)?.is_truthy();
            host.set_variable(Scope::Global, &variable, i64::from(wanted.unwrap_or(!is_on)))
        })?;
    }
    Ok(())
}
