//! The bundled `filetype` plugin. Its rules are the tables in `rules/`.
#![forbid(unsafe_code)]

mod added;
mod content;
mod detect;
mod glob;
mod shebang;
mod switches;
mod tables;

use detect::Subject;
use std::collections::BTreeSet;
use tenon_sdk::{BStr, BString, Buffer, ByteSlice, Call, Command, Host, Result, Value, bail};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

fn init(host: &mut Host) -> Result<()> {
    let doc = "Switch filetype detection, filetype plugins and indent files on or off.";
    host.command(Command::new("filet[ype]", doc).arguments(), switches::command)?;
    let doc = "Set 'filetype', unless that was done in this run of autocommands.";
    host.command(Command::new("setf[iletype]", doc).arguments().complete("filetype"), setfiletype)?;
    let doc = "did_filetype(): whether 'filetype' was set in this run of autocommands.";
    host.function("did_filetype", 0..=0, doc, |host, _| did_filetype(host).map(i64::from))?;
    let doc = "filetype#match({what}): the type of {what}'s \"filename\", \"contents\" or \"buf\"; empty if unknown.";
    host.function("filetype#match", 1..=1, doc, |host, arguments| match_subject(host, &arguments[0]))?;
    let doc = "filetype#switch_on({parts}): switch on those of \"filetype\", \"ftplugin\" and \"indent\" that were not switched off.";
    host.function("filetype#switch_on", 1..=1, doc, |host, arguments| switches::switch_on(host, &arguments[0]))?;
    host.completion("filetype", complete)?;
    switches::restore(host)
}

/// A type need have no files on 'runtimepath' here, since `runtime` describes many in tables.
fn complete(host: &mut Host, typed: &BStr) -> Result<Vec<BString>> {
    let mut names: BTreeSet<BString> = tables::types().map(BString::from).collect();
    let files = host.call("nvim_get_runtime_file", ("{syntax,indent,ftplugin}/*.{vim,lua}", true))?;
    for file in files.items() {
        names.extend(file.bytes().to_path()?.file_stem().map(|stem| stem.as_encoded_bytes().into()));
    }
    Ok(names.into_iter().filter(|name| name.starts_with(typed)).collect())
}

fn did_filetype(host: &mut Host) -> Result<bool> {
    Ok(host.call("autocmd_fired", ("FileType",))?.is_truthy())
}

fn setfiletype(host: &mut Host, call: &Call) -> Result<()> {
    match &call.words()[..] {
        [] => bail!("E471: Argument required"),
        _ if did_filetype(host)? => Ok(()),
        [fallback, name] if fallback == "FALLBACK" => set_fallback(host, name),
        words => set_type(host, &words.join(" ")),
    }
}

fn set_type(host: &mut Host, name: &str) -> Result<()> {
    let buffer = host.current_buffer();
    host.set_option(buffer, "filetype", name)
}

/// Sets a type that a later `:setfiletype` may overrule.
fn set_fallback(host: &mut Host, name: &str) -> Result<()> {
    set_type(host, name)?;
    host.call("autocmd_fired", ("FileType", false)).map(drop)
}

fn full_path(host: &mut Host, name: &Value) -> Result<BString> {
    match std::path::absolute(name.bytes().to_path()?) {
        Ok(path) if !name.bytes().starts_with(b"~") => Ok(path.into_os_string().into_encoded_bytes().into()),
        _ => host.modify_name(name.bytes(), ":p"),
    }
}

fn match_subject(host: &mut Host, what: &Value) -> Result<String> {
    let buffer = what["buf"].as_number().map(|number| if number == 0 { host.current_buffer() } else { Buffer(number) });
    let path = match (what.get("filename"), buffer) {
        (Some(name), _) => full_path(host, name)?,
        (None, Some(buffer)) => buffer.name(host)?,
        (None, None) => Default::default(),
    };
    let subject = Subject { path: &path, buffer, contents: what.get("contents").map(Value::items) };
    let found = match subject.by_name(host)? {
        None => subject.by_content(host)?,
        found => found,
    };
    Ok(found.unwrap_or_default())
}
