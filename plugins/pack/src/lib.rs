//! The bundled `pack` plugin: installs, updates and removes plugins.
//!
//! Every change is made whole in a staging folder and then swapped in by one rename.
#![forbid(unsafe_code)]

mod archive;
mod copy;
mod editor;
mod git;
mod lockfile;
mod operation;
mod request;
mod script;
mod shell;
mod source;
mod stage;
mod store;

use request::{Invocation, Request};
use store::Store;
use tenon_sdk::{Call, Command, Function, Host, Result, Value};

tenon_sdk::plugin!(init);

fn init(host: &mut Host) -> Result<()> {
    let completer = Function::new(host, |_, given| complete(&given[0].text(), &given[1].text()));
    let doc = "Add, update, remove, list, sync or roll back plugins. With ! nothing is asked.";
    host.command(Command::new("Pack", doc).arguments().bang().complete(completer), command)?;
    let doc = "pack#shell({arguments}): what `tenon --pack` does; returns the exit status.";
    host.function("pack#shell", 1..=1, doc, |host, given| {
        Ok(shell::run(host, &given[0].items().iter().map(|word| word.text().into_owned()).collect::<Vec<_>>()))
    })?;
    script::define_functions(host)
}

fn command(host: &mut Host, call: &Call) -> Result<()> {
    let mut words = request::split_words(&call.arguments.to_string());
    if words.is_empty() {
        words.push("list".into());
    }
    if let Some(help) = request::help(&words) {
        return host.echo(help.replace("tenon --pack", ":Pack"));
    }
    let mut invocation = Invocation::parse(&words, source::Spec::new)?;
    invocation.yes |= call.bang;
    match invocation.request {
        Request::List => Store::locate()?.describe_all()?.iter().try_for_each(|line| host.echo(line)),
        _ => editor::start(host, invocation),
    }
}

fn complete(lead: &str, line: &str) -> Result<Value> {
    let verb = line.split_whitespace().nth(1).filter(|verb| !line.ends_with(verb));
    let choices = match verb {
        None => request::VERBS.map(String::from).to_vec(),
        Some("update" | "remove") => Store::locate()?.entries()?.into_keys().collect(),
        Some(_) => Vec::new(),
    };
    Ok(choices.into_iter().filter(|choice| choice.starts_with(lead)).collect())
}
