//! Finding the file of a module on 'runtimepath'.

use bstr::ByteSlice;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use tenon_editor::files::path::absolute;
use tenon_editor::options::opt;
use tenon_editor::services::Missing;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value};

pub const ROWS: &[Builtin] = &[Builtin::new(1..=1, find_module, "find_module({name}): its file on 'runtimepath'.")];

/// The `lua/` folders of one value of 'runtimepath'.
#[derive(Default)]
struct ModuleFolders {
    searched: (Str, usize),
    folders: Vec<PathBuf>,
}

/// The first parts of the names of the modules in each folder. A configuration asks for hundreds of modules among dozens
/// of folders, so while it starts, these say where to look first.
#[derive(Default)]
struct Listings(FxHashMap<Str, FxHashSet<Str>>);

impl ModuleFolders {
    fn search_path(ed: &Editor) -> (Str, usize) {
        (ed.string(opt::runtimepath), ed.script_files.bundled.len())
    }

    fn scan(ed: &mut Editor) {
        let folders = ed.runtime_and_package_files(b"lua").iter().map(|folder| absolute(folder)).collect();
        *ed.state() = ModuleFolders { searched: ModuleFolders::search_path(ed), folders };
    }
}

fn first_part(name: &[u8]) -> &[u8] {
    name.split(|byte| b"./".contains(byte)).next().unwrap_or(name)
}

fn first_parts_in(folder: &Path) -> FxHashSet<Str> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| first_part(entry.file_name().as_encoded_bytes()).into()).collect()
}

fn find_in(folders: &[PathBuf], stem: &[u8]) -> Option<PathBuf> {
    [&[".lua", "/init.lua"][..], &[".so"]].into_iter().find_map(|endings| {
        let names: Vec<Str> = endings.iter().map(|ending| Str::concat(&[stem, ending.as_bytes()])).collect();
        let mut paths = folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name.as_path())));
        paths.find(|path| path.is_file())
    })
}

/// Looks only in the folders that had a name like it when they were first listed.
fn find_by_listings(ed: &mut Editor, stem: &[u8]) -> Option<PathBuf> {
    let entries = ed.search_path();
    let listings = &mut ed.state::<Listings>().0;
    let mut likely = Vec::new();
    for entry in entries {
        if !entry.starts_with(b"/") || entry.find_byteset(b"*?[{$\\").is_some() {
            return None;
        }
        let folder = || entry.as_path().join("lua");
        if listings.entry(entry.clone()).or_insert_with(|| first_parts_in(&folder())).contains(first_part(stem)) {
            likely.push(absolute(&folder()));
        }
    }
    find_in(&likely, stem)
}

fn find_anywhere(ed: &mut Editor, stem: &[u8]) -> Option<PathBuf> {
    let is_current = ModuleFolders::search_path(ed) == ed.state::<ModuleFolders>().searched;
    let tried = if is_current { ed.state::<ModuleFolders>().folders.clone() } else { Vec::new() };
    find_in(&tried, stem).or_else(|| {
        ModuleFolders::scan(ed);
        let folders = &ed.state::<ModuleFolders>().folders;
        (*folders != tried).then(|| find_in(folders, stem)).flatten()
    })
}

fn find_module(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = args.string(0)?;
    let stem = name.replace(".", "/");
    let stem = stem.trim_start_with(|c| c == '/');
    let is_first_start = ed.starting && !ed.is_replaying();
    let mut found = is_first_start.then(|| find_by_listings(ed, stem)).flatten().or_else(|| find_anywhere(ed, stem));
    if found.is_none() && ed.provide(Missing::Module(&name))? {
        ModuleFolders::scan(ed);
        found = find_anywhere(ed, stem);
    }
    Ok(found.map_or(Value::Null, |path| Str::from(path.as_path()).into()))
}
