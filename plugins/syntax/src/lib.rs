//! The bundled `syntax` plugin: `:syntax`, and highlighting by the items that it defines.
#![forbid(unsafe_code)]

mod buffers;
mod define;
mod engine;
mod items;
mod query;
mod switch;

use tenon_sdk::{Command, Function, Host, Result};

tenon_sdk::plugin!(init);

const SUBCOMMANDS: &str = "case clear cluster conceal enable foldlevel include iskeyword keyword list manual match off on region reset spell sync";

fn init(host: &mut Host) -> Result<()> {
    let completer = Function::new(host, |_, given| {
        Ok(SUBCOMMANDS.split(' ').filter(|name| name.starts_with(&*given[0].text())).collect::<Vec<_>>())
    });
    let command = Command::new("sy[ntax]", "Define, list or clear syntax items, or switch highlighting on or off.");
    host.command(command.arguments().finds_own_end().complete(completer), |host, call| {
        define::run(host, &call.arguments)
    })?;
    query::define_functions(host)?;
    buffers::install(host)?;
    switch::restore(host)
}
