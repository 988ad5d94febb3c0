//! The commands that find files on 'runtimepath' and 'packpath'.

use crate::registry::Registry;
use crate::{load, paths};
use bstr::ByteSlice;
use std::path::{Path, PathBuf};
use tenon_editor::autocmd::{Event, Occasion};
use tenon_editor::ex::{ExCommand, Invocation, UserAction, UserCommand, split_words};
use tenon_editor::files::glob::has_wildcard;
use tenon_editor::owner::{Epoch, Owner};
use tenon_editor::{Editor, Result, Str, Value, bail, takes};

pub const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "ru[ntime]",
        takes!(BANG ARG NEEDS_ARG BAR),
        runtime,
        "Source the first match on 'runtimepath'; with ! all.",
    )
    .complete("runtime"),
    ExCommand::new(
        "pa[ckadd]",
        takes!(BANG ARG NEEDS_ARG BAR),
        packadd,
        "Load an optional or bundled plugin; with ! only add it to 'runtimepath'.",
    )
    .complete("packadd"),
    ExCommand::new(
        "packl[oadall]",
        takes!(BANG BAR),
        |ed, call| load::load_start_packages(ed, call.bang),
        "Load the start packages.",
    ),
    ExCommand::new("colo[rscheme]", takes!(ARG BAR), colorscheme, "Load a colour scheme, or show its name.")
        .complete("color"),
    ExCommand::new(
        "comp[iler]",
        takes!(BANG ARG BAR),
        compiler,
        "Set this buffer's options for a compiler; with ! the global ones.",
    )
    .complete("compiler"),
];

/// The files for the argument of `:runtime`, in order, up to `limit`.
pub fn find(ed: &mut Editor, argument: &[u8], limit: usize) -> Result<Vec<PathBuf>> {
    let words = split_words(argument);
    let (on_runtimepath, kinds, patterns): (_, &[&str], _) = match words.split_first() {
        Some((place, rest)) if *place == "START" => (false, &["start"], rest),
        Some((place, rest)) if *place == "OPT" => (false, &["opt"], rest),
        Some((place, rest)) if *place == "PACK" => (false, &["start", "opt"], rest),
        Some((place, rest)) if *place == "ALL" => (true, &["start", "opt"], rest),
        _ => (true, &[], &words[..]),
    };
    let mut folders = if on_runtimepath { paths::search_folders(ed) } else { Vec::new() };
    folders.extend(kinds.iter().flat_map(|kind| paths::packages(ed, kind, b"*")));
    let top = |pattern: &Str| pattern.split_once_str("/").map(|(top, _)| Str::from(top));
    // Most folders lack `ftplugin/` or `syntax/`, and one look then answers for all the patterns.
    let shared_top =
        patterns.iter().map(top).reduce(|one, other| one.filter(|top| Some(top) == other.as_ref())).flatten();
    if let Some(top) = shared_top.filter(|top| patterns.len() > 1 && top.iter().all(u8::is_ascii_alphanumeric)) {
        folders.retain(|folder| folder.join(top.as_path()).exists());
    }
    let alike = || patterns.chunk_by(|one, other| wild_stem(one).is_some_and(|stem| wild_stem(other) == Some(stem)));
    let in_folder = |folder: &PathBuf| Vec::from_iter(alike().flat_map(|alike| files_of_alike(ed, folder, alike)));
    Ok(folders.iter().flat_map(in_folder).filter(|path| !path.is_dir()).take(limit).collect())
}

/// What comes before the extension of a pattern that has a wildcard only there.
fn wild_stem(pattern: &[u8]) -> Option<&[u8]> {
    let (stem, extension) = pattern.rsplit_once_str(".")?;
    (has_wildcard(stem) && extension.iter().all(u8::is_ascii_alphabetic)).then_some(stem)
}

/// The patterns differ only in their extensions, so a folder is listed once for all of them.
fn files_of_alike(ed: &Editor, folder: &Path, patterns: &[Str]) -> Vec<PathBuf> {
    let Some(stem) = wild_stem(&patterns[0]).filter(|_| patterns.len() > 1) else {
        return paths::files_in(ed, folder, &patterns[0]);
    };
    let found = paths::files_in(ed, folder, &[stem, b".*"].concat());
    let ending_in = |end| found.iter().filter(move |path| path.as_os_str().as_encoded_bytes().ends_with(end));
    patterns.iter().flat_map(|pattern| ending_in(&pattern[stem.len()..])).cloned().collect()
}

fn runtime(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let files = find(ed, &call.arg, if call.bang { usize::MAX } else { 1 })?;
    if files.is_empty() && ed.number(tenon_editor::opt::verbose) > 0 {
        let (option, names) = match call.arg.split_once_str(" ") {
            Some((b"START" | b"OPT" | b"PACK" | b"ALL", names)) => ("packpath", names),
            _ => ("runtimepath", &call.arg[..]),
        };
        ed.message(format!("not found in '{option}': \"{}\"", tenon_editor::show(names)));
    }
    files.iter().try_for_each(|file| {
        let result = ed.source(file);
        ed.carry_on(result)
    })
}

fn packadd(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut roots = paths::packages(ed, "opt", &call.arg);
    if roots.is_empty() {
        roots.extend(load::locate(ed, &call.arg)?);
    }
    if roots.is_empty() {
        bail!("E919: Directory not found in 'packpath': \"pack/*/opt/{}\"", call.arg);
    }
    if call.bang { paths::add(ed, &roots) } else { roots.iter().try_for_each(|root| load::load(ed, root)) }
}

/// The files named `name` in `folder`, in any language, on 'runtimepath' or in any package.
fn find_named(ed: &mut Editor, folder: &str, name: &Str) -> Result<Vec<PathBuf>> {
    let patterns = ed.script_files.languages.iter().map(|(extension, _)| format!(" {folder}/{name}.{extension}"));
    let patterns: String = patterns.collect();
    match find(ed, patterns.trim_start().as_bytes(), usize::MAX)? {
        found if found.is_empty() => find(ed, format!("PACK{patterns}").as_bytes(), usize::MAX),
        found => Ok(found),
    }
}

fn bundled_colors(name: &Str) -> Result<Option<PathBuf>> {
    let file = format!("colors/{name}.vim");
    let holder = tenon_runtime::PLUGINS.iter().find(|bundle| bundle.files.iter().any(|(own, _)| *own == file));
    Ok(holder.map_or(Ok(None), |bundle| load::unpack_bundled(bundle.name.as_bytes()))?.map(|root| root.join(file)))
}

fn colorscheme(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if call.arg.is_empty() {
        ed.echo(ed.global_string("colors_name").unwrap_or_else(|| "default".into()));
        return Ok(());
    }
    let (before, epoch) = (ed.global_string("colors_name"), ed.ledger.epoch());
    let file = load_colors(ed, &call.arg)?;
    // Setting 'background' loads the same scheme again, and is no choice of one.
    if !ed.is_replaying() && before.as_ref() != Some(&call.arg) {
        let is_chosen = ed.ledger.loading() == Owner::USER && ed.autocmds.running.is_empty();
        let owner = file.ancestors().find_map(|folder| Registry::of(ed).at(folder)).filter(|_| is_chosen);
        *ed.state() = owner.map(|owner| ChosenColors { name: call.arg.clone(), file, owner, epoch: epoch + 1 });
    }
    Ok(())
}

/// The colour scheme that the user has picked, which outlasts a reload of its plugin and of the configuration.
#[derive(Clone)]
pub struct ChosenColors {
    pub name: Str,
    pub file: PathBuf,
    pub owner: Owner,
    pub epoch: Epoch,
}

/// Returns the scheme's file.
pub fn load_colors(ed: &mut Editor, name: &Str) -> Result<PathBuf> {
    ed.while_loading_colors(|ed| {
        // A plugin manager may put the scheme on 'runtimepath' only now.
        ed.fire_with(Occasion::matching(Event::ColorSchemePre, name.clone()))?;
        let own = find_named(ed, "colors", name)?.into_iter().next();
        let Some(file) = own.map_or_else(|| bundled_colors(name), |file| Ok(Some(file)))? else {
            bail!("E185: Cannot find color scheme '{name}'");
        };
        ed.source(&file)?;
        ed.fire_with(Occasion::matching(Event::ColorScheme, name.clone()))?;
        Ok(file)
    })
}

fn compiler(ed: &mut Editor, call: &Invocation) -> Result<()> {
    const VARIABLE: &str = "current_compiler";
    const SETTER: &str = "CompilerSet";
    if call.arg.is_empty() {
        ed.runtime_files(b"compiler/*.vim").iter().for_each(|path| ed.echo(path.as_path()));
        return Ok(());
    }
    let files = find_named(ed, "compiler", &call.arg)?;
    if files.is_empty() || call.arg.contains_str(" ") {
        bail!("E666: Compiler not supported: {}", call.arg);
    }
    let set = if call.bang { "set <args>" } else { "setlocal <args>" };
    let mut setter = UserCommand::new(SETTER.into(), UserAction::Text(set.into()), ed.context);
    ["nargs=*", "keepscript"].iter().try_for_each(|attribute| setter.set_attribute(ed, attribute.as_bytes()))?;
    ed.define_command(None, setter);
    let global = ed.variables.global.remove(VARIABLE);
    ed.buf().variables.remove(VARIABLE);

    let result = load::source_all(ed, &files);
    let chosen = if call.bang { ed.variables.global.get(VARIABLE) } else { ed.variables.global.remove(VARIABLE) };
    ed.buf().variables.insert(VARIABLE, chosen.unwrap_or_else(|| Value::from(&call.arg)));
    if let Some(global) = global.filter(|_| !call.bang) {
        ed.variables.global.insert(VARIABLE, global);
    }
    result.and(ed.delete_command(None, SETTER.as_bytes()))
}
