//! The core's `Loader`: sources each file as the plugin that holds it.

use crate::layout::Role;
use crate::manifest::Dialect;
use crate::registry::{self, Registry, Sourced, State, plugin};
use crate::{lazy, paths, watch};
use std::path::Path;
use std::time::Instant;
use tenon_editor::owner::{Owner, Tie};
use tenon_editor::services::{Loader, Missing, ModuleUse};
use tenon_editor::{Editor, ErrorKind, Func, Result, Value};
use tenon_native::Stamp;

pub struct PluginLoader;

impl Loader for PluginLoader {
    fn source(&self, ed: &mut Editor, path: &Path, source: &dyn Fn(&mut Editor) -> Result<()>) -> Result<()> {
        // A loose file is part of the plugin whose loading asks for it.
        let asker = registry::find(ed, ed.ledger.loading()).map(|plugin| (plugin.owner, Role::Other));
        match holder(ed, path).or(asker) {
            Some((_, Role::Choice)) if ed.context.owner == Owner::USER => source(ed),
            Some((owner, Role::Plugin)) if plugin(ed, owner).is_held && ed.is_replaying() => Ok(()),
            Some((owner, role)) => source_as(ed, owner, role, path, source),
            None => source(ed),
        }
    }

    fn note_module(&self, ed: &mut Editor, path: &Path, used: ModuleUse) -> Result<Option<Owner>> {
        let ModuleUse { user, again, even_loose } = used;
        let around = |ed: &mut Editor| path.ancestors().skip(1).find_map(|folder| Registry::of(ed).at(folder));
        let loose = registry::find(ed, user).filter(|_| even_loose).map(|plugin| plugin.owner);
        let Some(owner) = holder(ed, path).map(|(owner, _)| owner).or_else(|| around(ed)).or(loose) else {
            return Ok(None);
        };
        if lazy::waits(&plugin(ed, owner).current) {
            lazy::wake(ed, owner)?;
        }
        ed.ledger.tie(user, owner, Tie::Hold);
        let was_asked_for = user == Owner::USER;
        note_file(
            ed,
            owner,
            path,
            Sourced { role: Role::Module, stamp: Stamp::of(path), by: user, was_asked_for, again },
        );
        let epoch = ed.ledger.epoch();
        plugin(ed, owner).epoch.get_or_insert(epoch);
        Ok(Some(owner))
    }

    fn provide(&self, ed: &mut Editor, missing: Missing<'_>) -> Result<bool> {
        lazy::provide(ed, missing)
    }

    fn wake(&self, ed: &mut Editor, plugin: &str) -> Result<()> {
        crate::declarations::wake(ed, plugin)
    }

    fn offers(&self, ed: &Editor, plugin: &str) -> bool {
        crate::declarations::offers(ed, plugin)
    }

    fn name_of(&self, ed: &Editor, owner: Owner) -> Option<String> {
        Some(registry::find(ed, owner)?.name.to_string())
    }

    fn speaks_neovim(&self, ed: &Editor, owner: Owner) -> bool {
        let usual = ed.states.get::<Registry>().and_then(|registry| registry.dialect);
        registry::find(ed, owner).map_or(usual == Some(Dialect::Neovim), |plugin| plugin.speaks_neovim(usual))
    }

    fn completions(&self, ed: &Editor, kind: &[u8]) -> Vec<String> {
        let bundles = tenon_runtime::PLUGINS.iter();
        let scheme = |(file, _): &(&str, _)| Some(file.strip_prefix("colors/")?.strip_suffix(".vim")?.to_owned());
        match kind {
            b"command" => lazy::commands(ed),
            b"color" => bundles.flat_map(|bundle| bundle.files).filter_map(scheme).collect(),
            b"packadd" => bundles
                .filter(|bundle| bundle.files.iter().all(|(file, _)| !file.ends_with("/first.vim")))
                .map(|bundle| bundle.name.into())
                .collect(),
            b"plugin" => Registry::all(ed).iter().map(|plugin| plugin.name.to_string()).collect(),
            _ => Vec::new(),
        }
    }
}

fn holder(ed: &mut Editor, path: &Path) -> Option<(Owner, Role)> {
    if let Some(vimrc) = Registry::of(ed).at(path) {
        return Some((vimrc, Role::Config));
    }
    let mut folders =
        path.ancestors().skip(1).filter_map(|folder| Some((folder, Role::of(path.strip_prefix(folder).ok()?)?)));
    let (folder, role) = folders.find(|(folder, _)| is_plugin_folder(ed, folder))?;
    let root =
        folder.parent().filter(|parent| paths::is_after(folder) && is_plugin_folder(ed, parent)).unwrap_or(folder);
    Some((Registry::of(ed).add(root), role))
}

fn is_plugin_folder(ed: &mut Editor, folder: &Path) -> bool {
    let above = |levels: usize, names: &[&str]| {
        folder.ancestors().nth(levels).is_some_and(|own| names.iter().any(|name| own.ends_with(name)))
    };
    let is_package = above(1, &["start", "opt"]) && above(3, &["pack"]);
    is_package || Registry::of(ed).at(folder).is_some() || paths::is_on_runtimepath(ed, folder)
}

fn source_as(
    ed: &mut Editor,
    owner: Owner,
    role: Role,
    path: &Path,
    source: &dyn Fn(&mut Editor) -> Result<()>,
) -> Result<()> {
    if plugin(ed, owner).current.state == State::Lazy {
        lazy::wake(ed, owner)?;
    }
    let (loading, by) = (ed.ledger.loading(), registry::asker(ed));
    let is_served = registry::find(ed, ed.context.owner).is_some_and(|plugin| plugin.is_bundled);
    match role {
        Role::Module if loading == Owner::USER => {}
        Role::Module => ed.ledger.tie(by, owner, Tie::Call),
        Role::Detection | Role::Other if is_served => {}
        _ => ed.ledger.tie(by, owner, Tie::Hold),
    }
    let file = path.to_owned();
    let again =
        role.is_shared().then(|| Func::from_closure("source", move |ed, _| ed.source(&file).map(|()| Value::Null)));
    note_file(ed, owner, path, Sourced { role, stamp: Stamp::of(path), by, was_asked_for: false, again });
    // A file that another plugin sources goes and comes with that one. A module stays, since others may use it too.
    let responsible = if loading == Owner::USER || role.is_shared() { owner } else { loading };
    let (errors, start) = (ed.messages.errors_shown, Instant::now());
    let result = ed.load_as(responsible, |ed| {
        let (epoch, window) = (ed.ledger.epoch(), ed.win().id);
        plugin(ed, owner).window.get_or_insert(window);
        plugin(ed, owner).epoch.get_or_insert(epoch);
        ed.on_behalf_of(owner, source)
    });

    let shown = ed.messages.last_error.clone().filter(|_| ed.messages.errors_shown > errors);
    let returned = result.as_ref().err().filter(|error| matches!(error.kind, ErrorKind::Message | ErrorKind::Thrown));
    let plugin = plugin(ed, owner);
    if loading != owner {
        plugin.current.load_time += start.elapsed();
    }
    if let Some(error) = returned.or(shown.as_ref()) {
        plugin.note_error(error, path);
        if matches!(role, Role::Config | Role::Plugin) {
            plugin.current.state = State::Failed;
        }
    }
    result
}

fn note_file(ed: &mut Editor, owner: Owner, path: &Path, file: Sourced) {
    let plugin = plugin(ed, owner);
    if !plugin.is_active() {
        plugin.current.state = State::Loaded;
    }
    if file.role == Role::Plugin {
        plugin.current.started_by.get_or_insert(file.by);
    }
    plugin.current.files.insert(path.to_owned(), file);
    watch::plugin_folder(ed, owner);
    watch::file(ed, owner, path);
}
