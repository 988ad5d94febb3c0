//! Finding the file of a module on 'runtimepath'.

use bstr::ByteSlice;
use rustc_hash::{FxHashMap, FxHashSet};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};
use tenon_editor::files::path::absolute;
use tenon_editor::options::{opt, split_list};
use tenon_editor::services::Missing;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value};

pub const ROWS: &[Builtin] = &[Builtin::new(1..=1, find_module, "find_module({name}): its file on 'runtimepath'.")];

const LUA_ENDINGS: &[&str] = &[".lua", "/init.lua"];
const NATIVE_ENDINGS: &[&str] = &[".so"];

/// The `lua/` folders of one value of 'runtimepath'.
#[derive(Default)]
struct ModuleFolders {
    searched: (Str, usize),
    current_folder: Option<PathBuf>,
    folders: Vec<Folder>,
    /// The entries where another may turn up.
    unsure: Vec<Str>,
}

struct Folder {
    path: PathBuf,
    /// The first parts of the names in it, with the time of its last change before they were read.
    listing: Option<(Duration, FxHashSet<Str>)>,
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
        let found = ed.runtime_and_package_files(b"lua");
        let mut unsure = split_list(&ed.string(opt::runtimepath));
        unsure.retain(|entry| !found.contains(&entry.as_path().join("lua")));
        let mut earlier: FxHashMap<_, _> =
            ed.state::<ModuleFolders>().folders.drain(..).map(|folder| (folder.path, folder.listing)).collect();
        let folder = |path| Folder { listing: earlier.remove(&path).flatten(), path };
        let folders = found.iter().map(|path| absolute(path)).map(folder).collect();
        let (searched, current_folder) = (ModuleFolders::search_path(ed), std::env::current_dir().ok());
        *ed.state() = ModuleFolders { searched, current_folder, folders, unsure };
    }

    fn lacks_a_folder(&self, ed: &Editor) -> bool {
        let on_path = self.unsure.iter().flat_map(|entry| ed.files_below(entry, b"lua"));
        let mut found = on_path.chain(ed.start_package_files(b"lua")).map(|path| absolute(&path));
        self.current_folder != std::env::current_dir().ok()
            || found.any(|path| self.folders.iter().all(|folder| folder.path != path))
    }

    fn find(&mut self, stem: &[u8]) -> Option<PathBuf> {
        let (first, mut likely) = (first_part(stem), Vec::new());
        for folder in &mut self.folders {
            if folder.may_have(&first) {
                match file_in(&folder.path, stem, LUA_ENDINGS) {
                    None => likely.push(&folder.path),
                    found => return found,
                }
            }
        }
        likely.into_iter().find_map(|folder| file_in(folder, stem, NATIVE_ENDINGS))
    }
}

impl Folder {
    /// One call of the system tells this, where looking for each ending takes three.
    fn may_have(&mut self, first: &[u8]) -> bool {
        let Ok(status) = self.path.metadata() else { return false };
        let changed = Duration::new(status.ctime().max(0) as u64, status.ctime_nsec() as u32);
        if self.listing.as_ref().is_none_or(|(listed, _)| *listed != changed) {
            // A second change within one tick of the file system's clock would leave the time as it is.
            let tick = if changed.subsec_nanos() == 0 { Duration::from_secs(2) } else { Duration::from_millis(20) };
            let is_settled = UNIX_EPOCH.elapsed().is_ok_and(|now| now > changed + tick);
            self.listing = is_settled.then(|| first_parts_in(&self.path)).flatten().map(|names| (changed, names));
        }
        self.listing.as_ref().is_none_or(|(_, names)| names.contains(first))
    }
}

/// In lower case, which some file systems do not tell apart.
fn first_part(name: &[u8]) -> Str {
    name.split(|byte| b"./".contains(byte)).next().unwrap_or(name).to_ascii_lowercase().into()
}

fn first_parts_in(folder: &Path) -> Option<FxHashSet<Str>> {
    let entries = std::fs::read_dir(folder).ok()?.flatten();
    Some(entries.map(|entry| first_part(entry.file_name().as_encoded_bytes())).collect())
}

fn file_in(folder: &Path, stem: &[u8], endings: &[&str]) -> Option<PathBuf> {
    endings
        .iter()
        .map(|ending| folder.join(Str::concat(&[stem, ending.as_bytes()]).as_path()))
        .find(|path| path.is_file())
}

/// Looks only in the folders that had a name like it when they were first listed.
fn find_by_listings(ed: &mut Editor, stem: &[u8]) -> Option<PathBuf> {
    let entries = ed.search_path();
    let listings = &mut ed.state::<Listings>().0;
    let (first, mut likely) = (first_part(stem), Vec::new());
    for entry in entries {
        if !entry.starts_with(b"/") || entry.find_byteset(b"*?[{$\\").is_some() {
            return None;
        }
        let folder = || entry.as_path().join("lua");
        if listings
            .entry(entry.clone())
            .or_insert_with(|| first_parts_in(&folder()).unwrap_or_default())
            .contains(&first)
        {
            likely.push(absolute(&folder()));
        }
    }
    [LUA_ENDINGS, NATIVE_ENDINGS]
        .into_iter()
        .find_map(|endings| likely.iter().find_map(|own| file_in(own, stem, endings)))
}

fn find_anywhere(ed: &mut Editor, stem: &[u8]) -> Option<PathBuf> {
    if ModuleFolders::search_path(ed) == ed.state::<ModuleFolders>().searched {
        let found = ed.state::<ModuleFolders>().find(stem);
        if found.is_some() || !ed.states.get::<ModuleFolders>()?.lacks_a_folder(ed) {
            return found;
        }
    }
    ModuleFolders::scan(ed);
    ed.state::<ModuleFolders>().find(stem)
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
