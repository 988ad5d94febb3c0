//! The bundled `syntax` plugin: `:syntax`, and highlighting by the items that it defines.
#![forbid(unsafe_code)]

mod buffers;
mod define;
mod engine;
mod items;
mod query;
mod switch;
mod timing;

use tenon_sdk::{Command, Function, Host, Result, Value};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

const NO_ITEMS: &str = "No Syntax items defined for this buffer";
const SUBCOMMANDS: &str = "case clear cluster conceal enable foldlevel include iskeyword keyword list manual match off on region reset spell sync";

/// Given the word, the command line and the cursor's offset.
fn complete(host: &mut Host, given: &Value) -> Result<Value> {
    let (word, line) = (given[0].text(), given[1].text());
    let before = line.get(..given[2].size().saturating_sub(word.len())).unwrap_or_default();
    let choices =
        match before.split_whitespace().skip_while(|own| !own.trim_start_matches(':').starts_with("sy")).nth(1) {
            None => SUBCOMMANDS,
            Some("case") => "ignore match",
            Some("conceal") => "off on",
            Some("foldlevel") => "minimum start",
            Some("spell") => "default notoplevel toplevel",
            Some("sync") => "ccomment clear fromstart linebreaks= linecont lines= match maxlines= minlines= region",
            Some("clear" | "keyword" | "list" | "match" | "region") => {
                return host.call("getcompletion", (word, "highlight"));
            }
            Some(_) => "",
        };
    Ok(choices.split_whitespace().filter(|name| name.starts_with(&*word)).collect())
}

fn init(host: &mut Host) -> Result<()> {
    let completer = Function::new(host, complete);
    let command = Command::new("sy[ntax]", "Define, list or clear syntax items, or switch highlighting on or off.");
    host.command(command.arguments().finds_own_end().complete(completer), |host, call| {
        define::run(host, &call.arguments)
    })?;
    let command = Command::new("ow[nsyntax]", "Give this window a syntax of its own.");
    host.command(command.arguments().complete("syntax"), switch::load_own)?;
    timing::define_command(host)?;
    query::define_functions(host)?;
    buffers::install(host)?;
    switch::restore(host)
}
