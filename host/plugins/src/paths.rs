//! 'runtimepath' and 'packpath'.

use crate::registry::Registry;
use bstr::ByteSlice;
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use tenon_editor::files::glob::has_wildcard;
use tenon_editor::files::path::{absolute, escape, expand_environment};
use tenon_editor::options::{Target, split_list};
use tenon_editor::{Editor, Result, Str, opt};

const GLOB_SPECIALS: &[u8] = b"*?[{$\\";

/// The folders of one value of 'runtimepath'.
#[derive(Default)]
struct Parsed {
    value: Str,
    folders: Rc<[PathBuf]>,
    members: FxHashSet<PathBuf>,
}

fn parsed(ed: &mut Editor) -> &Parsed {
    let value = ed.string(opt::runtimepath);
    if ed.state::<Parsed>().value != value {
        let folders: Rc<[PathBuf]> = split_list(&value).iter().flat_map(|entry| expand(ed, entry)).collect();
        *ed.state() = Parsed { value, members: folders.iter().cloned().collect(), folders };
    }
    ed.state::<Parsed>()
}

fn expand(ed: &Editor, entry: &[u8]) -> Vec<PathBuf> {
    // A stray comma must not bring in the current folder.
    if entry.is_empty() {
        return Vec::new();
    }
    if has_wildcard(entry) || entry.contains(&b'\\') {
        return ed.glob(entry).iter().map(|name| absolute(name.as_path())).collect();
    }
    vec![absolute(Str::from(expand_environment(entry)).as_path())]
}

/// As full paths, in order.
pub fn runtime_folders(ed: &mut Editor) -> Rc<[PathBuf]> {
    parsed(ed).folders.clone()
}

/// Those, with the bundled plugins in use that they lack.
pub fn search_folders(ed: &mut Editor) -> Vec<PathBuf> {
    let mut folders = runtime_folders(ed).to_vec();
    let missing: Vec<_> = ed.script_files.bundled.iter().filter(|folder| !folders.contains(folder)).cloned().collect();
    let first_after = folders.iter().position(|folder| is_after(folder)).unwrap_or(folders.len());
    folders.splice(first_after..first_after, missing);
    folders
}

pub fn is_on_runtimepath(ed: &mut Editor, folder: &Path) -> bool {
    parsed(ed).members.contains(folder)
}

pub fn is_after(folder: &Path) -> bool {
    folder.ends_with("after")
}

/// The files that match `pattern` in a folder whose own name is no pattern.
pub fn files_in(ed: &Editor, folder: &Path, pattern: &[u8]) -> Vec<PathBuf> {
    ed.files_below(&escape(&Str::from(folder), GLOB_SPECIALS), pattern)
}

/// The files of every language that match `stem`, one language after the other.
pub fn scripts_in(ed: &Editor, folder: &Path, stem: &str) -> Vec<PathBuf> {
    let found = files_in(ed, folder, format!("{stem}.*").as_bytes());
    let of_language = |&(extension, _): &(&'static str, _)| {
        found.iter().filter(move |path| path.extension().is_some_and(|own| own == extension) && !path.is_dir())
    };
    ed.script_files.languages.iter().flat_map(of_language).cloned().collect()
}

/// The folders `pack/*/{kind}/{name}` of 'packpath'; `name` is a pattern.
pub fn packages(ed: &Editor, kind: &str, name: &[u8]) -> Vec<PathBuf> {
    let pattern = [format!("pack/*/{kind}/").as_bytes(), name].concat();
    let found = split_list(&ed.string(opt::packpath)).into_iter().flat_map(|entry| ed.files_below(&entry, &pattern));
    found.filter(|path| path.is_dir()).map(|path| absolute(&path)).collect()
}

/// Puts each plugin after the entry that holds it, or else before the `after` folders, and its own `after` before those.
pub fn add(ed: &mut Editor, roots: &[PathBuf]) -> Result<()> {
    let roots: Vec<_> = roots.iter().filter(|root| !add_bundled(ed, root) && !is_on_runtimepath(ed, root)).collect();
    if roots.is_empty() {
        return Ok(());
    }
    let mut entries = entries(ed);
    let entry = |folder: &Path| (Str::from(escape(&Str::from(folder), GLOB_SPECIALS)), folder.to_owned());
    for root in roots {
        let first_after = entries.iter().position(|(_, folder)| is_after(folder)).unwrap_or(entries.len());
        let site = root.ancestors().nth(4).filter(|site| root.starts_with(site.join("pack")));
        let holder = entries[..first_after].iter().position(|(_, folder)| Some(folder.as_path()) == site);
        if root.join("after").is_dir() {
            entries.insert(first_after, entry(&root.join("after")));
        }
        entries.insert(holder.map_or(first_after, |index| index + 1), entry(root));
    }
    store(ed, &entries)
}

/// Says whether that is all: one that loads on first use leaves the option alone, as a built-in feature would.
fn add_bundled(ed: &mut Editor, root: &Path) -> bool {
    let name = root.file_name().and_then(|name| name.to_str());
    let Some(bundle) = name.and_then(tenon_runtime::plugin).filter(|_| tenon_runtime::holds(root)) else {
        return false;
    };
    if !ed.script_files.bundled.iter().any(|known| known == root) {
        Registry::of(ed).add(root);
        ed.script_files.bundled.push(root.to_owned());
    }
    bundle.manifest.contains("[lazy]")
}

pub fn remove(ed: &mut Editor, root: &Path) -> Result<()> {
    ed.script_files.bundled.retain(|known| known != root);
    if !is_on_runtimepath(ed, root) {
        return Ok(());
    }
    let mut entries = entries(ed);
    entries.retain(|(_, folder)| folder != root && *folder != root.join("after"));
    store(ed, &entries)
}

/// Each as it is written, and as a full path. They are read as `+=` does, so that the change is one's own share.
fn entries(ed: &Editor) -> Vec<(Str, PathBuf)> {
    let with_path = |entry: Str| {
        let folder = expand(ed, &entry).pop().unwrap_or_default();
        (entry, folder)
    };
    split_list(&ed.option(opt::runtimepath, Target::Both).to_str().unwrap_or_default())
        .into_iter()
        .map(with_path)
        .collect()
}

fn store(ed: &mut Editor, entries: &[(Str, PathBuf)]) -> Result<()> {
    let value = bstr::join(",", entries.iter().map(|(written, _)| written.replace(",", "\\,")));
    ed.set_option(opt::runtimepath, Str::from(value), Target::Both)
}
