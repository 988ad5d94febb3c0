//! `:syntax on` and `off`: loading the file that a buffer's 'syntax' names.

use crate::buffers;
use tenon_sdk::{Buffer, Call, Event, Host, Listener, Result, Scope};

const LOADING_GROUP: &str = "syntaxload";
const FOLLOWING_GROUP: &str = "syntaxset";

/// After a reload, switches on again if it was on.
pub fn restore(host: &mut Host) -> Result<()> {
    match host.kept("automatic")? {
        tenon_sdk::Value::Bool(automatic) => turn_on(host, automatic),
        _ => Ok(()),
    }
}

fn remove_autocommands(host: &mut Host) -> Result<()> {
    [LOADING_GROUP, FOLLOWING_GROUP]
        .into_iter()
        .try_for_each(|group| host.execute(format!("if exists('#{group}')\nautocmd! {group}\nendif")))
}

/// With `automatic`, 'syntax' follows 'filetype'.
pub fn turn_on(host: &mut Host, automatic: bool) -> Result<()> {
    remove_autocommands(host)?;
    host.keep("automatic", automatic)?;
    host.set_variable(Scope::Global, "syntax_on", 1)?;
    host.on(Listener::new(&["Syntax"]).group(LOADING_GROUP), load)?;
    if automatic {
        host.on(Listener::new(&["FileType"]).group(FOLLOWING_GROUP), |host, event| {
            follow_filetype(host, event.buffer)
        })?;
    } else {
        host.set_variable(Scope::Global, "syntax_manual", 1)?;
    }
    if host.variable(Scope::Global, "did_load_filetypes")?.is_null() {
        host.execute("filetype on")?;
        return host
            .execute("silent doautoall filetypedetect BufRead")
            .and_then(|()| follow_everywhere(host, automatic));
    }
    follow_everywhere(host, automatic)
}

fn loaded_buffers(host: &mut Host) -> Result<Vec<Buffer>> {
    let numbers = host.eval("map(getbufinfo({'bufloaded': 1}), 'v:val.bufnr')")?;
    numbers.items().iter().map(|number| number.number().map(Buffer)).collect()
}

fn follow_everywhere(host: &mut Host, automatic: bool) -> Result<()> {
    for buffer in loaded_buffers(host)? {
        if automatic
            && host.option(buffer, "filetype")?.is_truthy()
            && !buffers::get(host, buffer).as_ref().is_some_and(buffers::has_items)
        {
            follow_filetype(host, buffer)?;
        }
    }
    Ok(())
}

fn follow_filetype(host: &mut Host, buffer: Buffer) -> Result<()> {
    let filetype = host.option(buffer, "filetype")?;
    host.set_option(buffer, "syntax", filetype)
}

pub fn turn_off(host: &mut Host) -> Result<()> {
    remove_autocommands(host)?;
    host.keep("automatic", ())?;
    buffers::drop_own(host, |_, _| true);
    for buffer in loaded_buffers(host)? {
        if let Some(syntax) = buffers::get(host, buffer) {
            *syntax.borrow_mut().definitions_mut() = Default::default();
        }
        // It may not be set.
        let _ = host.remove_variable(buffer, "current_syntax");
    }
    host.set_variable(Scope::Global, "syntax_switched_off", 1)?;
    host.execute("unlet! g:syntax_on g:syntax_manual")
}

/// `:ownsyntax`. A syntax file looks at `b:current_syntax` and sets it, so that is put aside meanwhile.
pub fn load_own(host: &mut Host, call: &Call) -> Result<()> {
    let (window, buffer) = (host.current_window(), host.current_buffer());
    if !buffers::has_own(host) {
        buffers::attach(host, buffer, Some(window))?;
        host.set_option(window, "spell", false)?;
    }
    let shared = host.variable(buffer, "current_syntax")?;
    host.execute("unlet! b:current_syntax")?;
    let loaded = host.emit("Syntax", &call.arguments, ());
    let own = host.variable(buffer, "current_syntax")?;
    host.execute("unlet! b:current_syntax")?;
    for (scope, name) in [(Scope::Window(window), own), (Scope::Buffer(buffer), shared)] {
        if !name.is_null() {
            host.set_variable(scope, "current_syntax", name)?;
        }
    }
    loaded
}

fn load(host: &mut Host, event: &Event) -> Result<()> {
    crate::define::run(host, b"clear")?;
    let names = match &*event.matched.to_string() {
        "OFF" => String::new(),
        "ON" => host.option(event.buffer, "filetype")?.text().into_owned(),
        names => names.to_owned(),
    };
    let is_plain = |name: &&str| {
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
    };
    for name in names.split('.').filter(is_plain) {
        host.source_runtime(&format!("syntax/{name}.vim syntax/{name}.lua syntax/{name}/*.vim syntax/{name}/*.lua"))?;
    }
    Ok(())
}
