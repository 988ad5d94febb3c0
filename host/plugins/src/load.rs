//! Loading plugins for the first time: at start-up, by `:packadd`, and as dependencies.

use crate::manifest::Manifest;
use crate::registry::{self, Generation, Registry, State, plugin};
use crate::{authoring, lazy, paths, watch};
use std::path::{Path, PathBuf};
use tenon_editor::autocmd::Event;
use tenon_editor::owner::{Owner, Tie};
use tenon_editor::{Editor, Error, Result, Str, bail, error, show};

#[derive(Default)]
struct Progress {
    packages_loaded: bool,
    /// Whether `after/plugin` is still to be sourced for all of 'runtimepath'.
    after_pending: bool,
    /// The plugins whose dependencies are being loaded, outermost first.
    needing: Vec<Owner>,
}

pub fn forget_progress(ed: &mut Editor) {
    *ed.state() = Progress::default();
}

/// The start-up step: `plugin/` of each folder of 'runtimepath', then the start packages, then `after/plugin`.
pub fn load_plugins(ed: &mut Editor) -> Result<()> {
    ed.state::<Progress>().after_pending = true;
    let folders = paths::runtime_folders(ed);
    let packages = ed.on_behalf_of(Owner::START_UP, add_start_packages)?;
    let roots = folders.iter().filter(|folder| !paths::is_after(folder) && folder.is_dir()).chain(&packages);
    let mut owners: Vec<_> = roots.map(|root| Registry::of(ed).add(root)).collect();
    owners.retain(|&owner| !plugin(ed, owner).is_held);
    let ours: Vec<_> = owners.iter().copied().filter(|&owner| plugin(ed, owner).current.started_by.is_none()).collect();
    for owner in owners {
        let result = start(ed, owner);
        ed.carry_on(result)?;
    }
    for owner in ours {
        let starter = &mut plugin(ed, owner).current.started_by;
        *starter = starter.map(|starter| if starter == Owner::USER { Owner::START_UP } else { starter });
    }
    ed.state::<Progress>().after_pending = false;
    for folder in paths::runtime_folders(ed).iter().filter(|folder| paths::is_after(folder)) {
        source_all(ed, &paths::scripts_in(ed, folder, "plugin/**/*"))?;
    }
    Ok(())
}

/// `:packloadall`.
pub fn load_start_packages(ed: &mut Editor, again: bool) -> Result<()> {
    if ed.state::<Progress>().packages_loaded && !again {
        return Ok(());
    }
    for root in add_start_packages(ed)? {
        let result = load(ed, &root);
        ed.carry_on(result)?;
    }
    Ok(())
}

/// Puts all on 'runtimepath' first, since one may use another's `autoload/`. Returns those that are not lazy.
fn add_start_packages(ed: &mut Editor) -> Result<Vec<PathBuf>> {
    ed.state::<Progress>().packages_loaded = true;
    let mut eager = Vec::new();
    for root in paths::packages(ed, "start", b"*") {
        let owner = Registry::of(ed).add(&root);
        // A bad manifest is reported when the plugin starts.
        match Manifest::read(&root).ok().filter(|manifest| manifest.lazy.is_some() && !plugin(ed, owner).is_active()) {
            _ if plugin(ed, owner).is_held => {}
            Some(manifest) => lazy::postpone(ed, owner, manifest)?,
            None => eager.push(root),
        }
    }
    paths::add(ed, &eager)?;
    Ok(eager)
}

/// The folder of the plugin with this name. The user's own copy comes before a bundled one.
pub fn locate(ed: &mut Editor, name: &[u8]) -> Result<Option<PathBuf>> {
    let known = registry::named(ed, name).map(|owner| plugin(ed, owner).root.clone()).filter(|root| root.is_dir());
    let on_path = |ed: &mut Editor| {
        paths::runtime_folders(ed).iter().find(|folder| folder.ends_with(Str::from(name).as_path())).cloned()
    };
    let installed =
        |ed: &Editor| ["start", "opt"].iter().find_map(|kind| paths::packages(ed, kind, name).into_iter().next());
    match known.or_else(|| on_path(ed)).or_else(|| installed(ed)) {
        None => unpack_bundled(name),
        found => Ok(found),
    }
}

pub fn unpack_bundled(name: &[u8]) -> Result<Option<PathBuf>> {
    let bundle = std::str::from_utf8(name).ok().and_then(tenon_runtime::plugin);
    let folder = bundle.map(|bundle| bundle.unpack()).transpose();
    folder.map_err(|cause| error!("Cannot unpack the bundled plugin {}: {cause}", show(name)))
}

/// Puts a plugin on 'runtimepath' and sources it, even if that was done before.
pub fn load(ed: &mut Editor, root: &Path) -> Result<()> {
    let owner = Registry::of(ed).add(root);
    if plugin(ed, owner).is_held && ed.is_replaying() {
        return Ok(());
    }
    plugin(ed, owner).is_held = false;
    if plugin(ed, owner).current.state == State::Lazy {
        ed.disown(owner);
    }
    paths::add(ed, &[root.to_owned()])?;
    let was_started = plugin(ed, owner).current.started_by.is_some();
    // A library has no load guard.
    if was_started && plugin(ed, owner).is_bundled {
        return Ok(());
    }
    prepare(ed, owner)?;
    source_all(ed, &first_files(ed, root))?;
    if !ed.starting && !ed.state::<Progress>().after_pending {
        source_all(ed, &paths::scripts_in(ed, root, "after/plugin/**/*"))?;
    }
    if was_started { Ok(()) } else { announce(ed, Event::PluginLoaded, owner) }
}

/// Loads a plugin, or as much of it as has not been sourced.
pub fn start(ed: &mut Editor, owner: Owner) -> Result<()> {
    let root = plugin(ed, owner).root.clone();
    match plugin(ed, owner).current {
        Generation { started_by: None, .. } => load(ed, &root),
        Generation { is_whole: true, .. } => Ok(()),
        _ => {
            let mut files = first_files(ed, &root);
            files.retain(|file| !plugin(ed, owner).current.files.contains_key(file));
            source_all(ed, &files)
        }
    }
}

/// Reads the manifest and loads the dependencies.
pub fn prepare(ed: &mut Editor, owner: Owner) -> Result<()> {
    let root = plugin(ed, owner).root.clone();
    watch::plugin_folder(ed, owner);
    ed.state::<Progress>().needing.push(owner);
    let manifest = Manifest::read(&root).and_then(|manifest| {
        manifest.dependency_names().try_for_each(|name| load_dependency(ed, owner, name))?;
        crate::declarations::of_folder(ed, owner)?;
        Ok(manifest)
    });
    ed.state::<Progress>().needing.pop();
    let (by, epoch) = (registry::asker(ed), ed.ledger.epoch());
    ed.ledger.tie(by, owner, Tie::Hold);
    let plugin = plugin(ed, owner);
    plugin.epoch.get_or_insert(epoch + u64::from(by == Owner::USER));
    match manifest {
        Ok(manifest) => {
            (plugin.current.manifest, plugin.current.state) = (manifest, State::Loaded);
            plugin.current.started_by.get_or_insert(by);
            plugin.current.is_whole = true;
            Ok(())
        }
        Err(error) => {
            plugin.note_error(&error, &root.join(crate::manifest::FILE_NAME));
            (plugin.current.state, plugin.current.started_by) = (State::Failed, Some(by));
            plugin.current.is_whole = true;
            Err(error)
        }
    }
}

fn load_dependency(ed: &mut Editor, dependent: Owner, name: &str) -> Result<()> {
    let Some(root) = locate(ed, name.as_bytes())? else {
        bail!("The plugin {} needs {name}, which is not installed", plugin(ed, dependent).name);
    };
    let owner = Registry::of(ed).add(&root);
    let needing = ed.state::<Progress>().needing.clone();
    if let Some(first) = needing.iter().position(|other| *other == owner) {
        let names: Vec<_> =
            needing[first..].iter().chain([&owner]).map(|&one| plugin(ed, one).name.to_string()).collect();
        return Err(Error::new(format!("Plugins depend on each other: {}", names.join(" -> "))));
    }
    ed.as_user(|ed| start(ed, owner))
}

/// What loading sources at once: `plugin/` or a prebuilt library, and `ftdetect/` if `:filetype on` has already had its turn.
pub fn first_files(ed: &Editor, root: &Path) -> Vec<PathBuf> {
    let mut files = paths::scripts_in(ed, root, "plugin/**/*");
    files.extend((!tenon_runtime::holds(root)).then(|| authoring::prebuilt_library(root)).flatten());
    let has_run = |path: &PathBuf| Registry::all(ed).iter().any(|plugin| plugin.current.files.contains_key(path));
    let detected = |path: &PathBuf| ed.starting && has_run(path);
    if ed.variables.global.contains("did_load_filetypes") {
        files.extend(paths::scripts_in(ed, root, "ftdetect/*").into_iter().filter(|path| !detected(path)));
    }
    files
}

/// An error in one file is reported, and the next is still sourced.
pub fn source_all(ed: &mut Editor, files: &[PathBuf]) -> Result<()> {
    for file in files {
        let outer = ed.autocmds.current_group;
        if file.parent().is_some_and(|folder| folder.ends_with("ftdetect")) {
            ed.autocmds.current_group = ed.autocmds.find_group(b"filetypedetect").unwrap_or(outer);
        }
        let result = ed.source(file);
        ed.autocmds.current_group = outer;
        ed.carry_on(result)?;
    }
    Ok(())
}

/// Runs `action` as part of the loading of `asker`, unless that is the user.
pub fn as_asked_by(ed: &mut Editor, asker: Owner, action: impl FnOnce(&mut Editor) -> Result<()>) -> Result<()> {
    if asker == Owner::USER { action(ed) } else { ed.load_as(asker, action) }
}

/// A reload announces all its plugins once it has succeeded.
pub fn announce(ed: &mut Editor, event: Event, owner: Owner) -> Result<()> {
    if ed.is_replaying() {
        return Ok(());
    }
    let name = plugin(ed, owner).name.clone();
    ed.fire_with(tenon_editor::autocmd::Occasion::matching(event, name).forced()).map(drop)
}
