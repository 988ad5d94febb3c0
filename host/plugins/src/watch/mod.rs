//! Notices saved files.
//!
//! An event only says that a plugin may have changed. Comparing its files with those it was loaded from decides,
//! and doing the same once a watch is set catches what was saved before that.

mod poll;
mod targets;

use crate::manifest::Manifest;
use crate::registry::{self, Plugin, plugin};
use crate::reload::{self, Causes};
use crate::{load, paths, rebuild, start_up};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;
use targets::{Message, Target, Touched};
use tenon_editor::owner::Owner;
use tenon_editor::{Editor, Result, Str, opt};
use tenon_native::Stamp;

const CODE_EXTENSIONS: [&str; 4] = ["vim", "lua", "toml", tenon_native::EXTENSION];

#[derive(Default)]
struct Watching {
    known: FxHashSet<(Owner, PathBuf)>,
    /// Not yet given to the thread.
    pending: Vec<Target>,
    thread: Option<Sender<Message>>,
    /// The files of each plugin as they were when it last failed to reload.
    rejected: FxHashMap<Owner, Vec<(PathBuf, Option<Stamp>)>>,
}

pub fn plugin_folder(ed: &mut Editor, owner: Owner) {
    let plugin = plugin(ed, owner);
    if !plugin.is_bundled && !std::mem::replace(&mut plugin.is_watched, true) && plugin.root.is_dir() {
        let root = plugin.root.clone();
        request(ed, Target::new(owner, root, true));
    }
}

/// Also for one in the plugin's folder, since it may be a link to elsewhere.
pub fn file(ed: &mut Editor, owner: Owner, path: &Path) {
    let is_bundled = registry::find(ed, owner).is_some_and(|plugin| plugin.is_bundled);
    if !is_bundled && ed.state::<Watching>().known.insert((owner, path.to_owned())) {
        request(ed, Target::new(owner, path.to_owned(), false));
    }
}

/// Waits for the first turn of the event loop, so that start-up and scripts that never wait pay nothing.
fn request(ed: &mut Editor, target: Target) {
    let pending = &mut ed.state::<Watching>().pending;
    pending.push(target);
    if pending.len() == 1 {
        tenon_events::poster(ed).post(|ed| {
            let (poster, always_polls) = (tenon_events::poster(ed), ed.variables.global.flag("plugin_poll"));
            let watching = ed.state::<Watching>();
            let report = move |touched| poster.try_post(move |ed| on_change(ed, touched));
            let thread = watching.thread.get_or_insert_with(|| targets::spawn(always_polls, report));
            // Without the thread nothing is watched, and `:PluginReload` still works.
            let _ = thread.send(Message::Watch(std::mem::take(&mut watching.pending)));
        });
    }
}

fn on_change(ed: &mut Editor, touched: Touched) -> Result<()> {
    if !ed.flag(opt::hotreload) {
        return Ok(());
    }
    let cause = |(&owner, paths): (&Owner, &Vec<_>)| match registry::find(ed, owner).map(Plugin::is_active) {
        None => start_up::has_other_init_file(ed).then(|| (owner, "there is a new init file".into())),
        Some(true) => Some((owner, change_in(ed, owner, paths)?)),
        Some(false) => return_of(plugin(ed, owner)),
    };
    let causes: Causes = touched.iter().filter_map(cause).collect();
    if causes.is_empty() { Ok(()) } else { reload::reload_all(ed, causes) }
}

/// Who has to load a plugin whose folder was gone, if it is back.
fn return_of(plugin: &mut Plugin) -> Option<(Owner, Str)> {
    let starter = plugin.awaited_by.take_if(|_| plugin.root.exists()).filter(|_| !plugin.is_held)?;
    Some((if starter == Owner::USER { plugin.owner } else { starter }, format!("{} is back", plugin.name).into()))
}

/// Why a loaded plugin has to be reloaded, if it does.
fn change_in(ed: &mut Editor, owner: Owner, touched: &[PathBuf]) -> Option<Str> {
    rebuild::on_change(ed, owner, touched);
    let plugin = registry::find(ed, owner)?;
    let has_error = !plugin.error.is_empty();
    let mut files = present_files(ed, plugin, touched);
    let differs =
        |(path, stamp): &&(PathBuf, _)| plugin.current.files.get(path).is_none_or(|file| file.stamp != *stamp);
    let saved_code = || touched.iter().filter(|path| is_code(path));
    let changed = (files.iter().find(differs).map(|(path, _)| path.clone()))
        .or_else(|| changed_manifest(plugin))
        // What mends a failed load may be a file that it never reached.
        .or_else(|| saved_code().find(|_| has_error).cloned())?;
    let name = changed.strip_prefix(&plugin.root).ok().filter(|inside| *inside != Path::new("")).unwrap_or(&changed);
    let why = format!("{} {}", name.display(), if changed.exists() { "was saved" } else { "is gone" });

    files.extend(saved_code().map(|path| (path.clone(), Stamp::of(path))));
    let rejected = &mut ed.state::<Watching>().rejected;
    if has_error && rejected.get(&owner).is_some_and(|tried| files.iter().all(|file| tried.contains(file))) {
        return None;
    }
    rejected.insert(owner, files);
    Some(why.into())
}

fn is_code(path: &Path) -> bool {
    path.extension().is_some_and(|own| CODE_EXTENSIONS.iter().any(|known| own == *known))
}

fn changed_manifest(plugin: &Plugin) -> Option<PathBuf> {
    let is_same =
        || plugin.root.exists() && Manifest::read(&plugin.root).ok().as_ref() == Some(&plugin.current.manifest);
    (plugin.current.is_whole && !is_same()).then(|| plugin.root.join(crate::manifest::FILE_NAME))
}

/// The files that the plugin was loaded from, and those that it would be loaded from now.
fn present_files(ed: &Editor, plugin: &Plugin, touched: &[PathBuf]) -> Vec<(PathBuf, Option<Stamp>)> {
    let mut files: Vec<_> = plugin.current.files.keys().cloned().collect();
    if plugin.current.started_by.is_some() {
        let wanted = [load::first_files(ed, &plugin.root), paths::scripts_in(ed, &plugin.root, "after/plugin/**/*")];
        // A script that picked its files has left the others out on purpose.
        files.extend(wanted.into_iter().flatten().filter(|path| plugin.current.is_whole || was_saved(path, touched)));
    }
    if !touched.is_empty() {
        let for_buffers = ed.buffers().flat_map(|buffer| reload::filetype_files(ed, &plugin.root, buffer.id));
        files.extend(for_buffers.chain(new_neighbours(plugin, touched)).filter(|path| was_saved(path, touched)));
    }
    files.iter().map(|path| (path.clone(), Stamp::of(path))).collect()
}

/// The saved files in folders whose other files have all been loaded, as by something that loads whatever is there.
fn new_neighbours(plugin: &Plugin, touched: &[PathBuf]) -> Vec<PathBuf> {
    let loaded = &plugin.current.files;
    let folders: FxHashSet<_> = loaded.keys().filter_map(|path| path.parent()).collect();
    let is_touched = |real: PathBuf| touched.iter().any(|path| is_code(path) && path.parent() == Some(&real));
    let is_inside = |folder: &Path| folder.starts_with(&plugin.root) && folder != plugin.root;
    let mut found = Vec::new();
    for folder in folders.into_iter().filter(|folder| is_inside(folder) && folder.canonicalize().is_ok_and(is_touched))
    {
        let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let (known, others): (Vec<_>, Vec<_>) =
            paths.filter(|path| is_code(path)).partition(|path| loaded.contains_key(path));
        let is_module = |path: &PathBuf| loaded[path].role.is_shared();
        if known.iter().all(is_module) && others.iter().all(|path| was_saved(path, touched)) {
            found.extend(others);
        }
    }
    found
}

fn was_saved(path: &Path, touched: &[PathBuf]) -> bool {
    path.canonicalize().is_ok_and(|real| touched.iter().any(|saved| real.starts_with(saved)))
}
