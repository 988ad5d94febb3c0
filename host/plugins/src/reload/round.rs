//! Reloading one closed set: all of it, or none.

use super::closed_set::because_they_read;
use super::inheritance::Inherited;
use super::leftovers::Leftovers;
use super::{Causes, Report, events};
use crate::commands::runtime::{ChosenColors, load_colors};
use crate::layout::Role;
use crate::registry::{self, Generation, Registry, State, plugin};
use crate::{load, paths, start_up};
use std::mem::{replace, take};
use std::path::{Path, PathBuf};
use tenon_editor::owner::{AFTER_START_UP, Dating, Epoch, Owner, Replay};
use tenon_editor::{Editor, Error, ErrorKind, Result, Str, error, opt};

/// A plugin as it was before the round.
struct Former {
    owner: Owner,
    generation: Generation,
    error: Str,
    epoch: Option<Epoch>,
    was_on_path: bool,
}

struct Round<'a> {
    owners: Vec<Owner>,
    /// Those that the reload is for, and not only tied to.
    causes: &'a Causes,
    formers: Vec<Former>,
    replay: Replay,
    leftovers: Leftovers,
}

/// Returns those who have to follow, because they read a setting that is now different.
pub fn run(ed: &mut Editor, set: &Causes, causes: &Causes, report: &mut Report) -> Result<Causes> {
    let owners: Vec<_> = set.keys().copied().collect();
    let were_active = active_plugins(ed);
    let old_globals = ed.options.global.clone();
    let leftovers = Leftovers::set_aside(ed, &owners)?;
    let formers = owners.iter().filter_map(|&owner| Former::take(ed, owner)).collect();
    let replay = ed.begin_replay(&owners, &leftovers.spared);
    let mut inherited = Inherited::note(ed, &owners, old_globals);
    let mut round = Round { owners, causes, formers, replay, leftovers };

    let outcome = events::undisturbed(ed, |ed| round.start_anew(ed, &mut inherited));
    let newcomers: Vec<_> = active_plugins(ed).into_iter().filter(|owner| !were_active.contains(owner)).collect();
    match outcome {
        Ok(mishaps) => {
            let misled = round.finish(ed, set, &newcomers, report)?;
            inherited.follow_user(ed);
            mishaps.iter().for_each(|error| ed.show_error(error));
            Ok(misled)
        }
        Err(error) => Err(round.roll_back(ed, &newcomers, inherited, error)),
    }
}

fn active_plugins(ed: &Editor) -> Vec<Owner> {
    Registry::all(ed).iter().filter(|plugin| plugin.is_active()).map(|plugin| plugin.owner).collect()
}

impl Former {
    fn take(ed: &mut Editor, owner: Owner) -> Option<Former> {
        let root = registry::find(ed, owner)?.root.clone();
        let was_on_path = paths::is_on_runtimepath(ed, &root);
        let plugin = plugin(ed, owner);
        // Its triggers stay, since a plugin that is replayed before it may be the one that woke it.
        let manifest = plugin.current.started_by.map(|_| plugin.current.manifest.clone()).unwrap_or_default();
        let generation =
            replace(&mut plugin.current, Generation { state: State::Loaded, manifest, ..Generation::default() });
        Some(Former { owner, generation, error: take(&mut plugin.error), epoch: plugin.epoch, was_on_path })
    }
}

impl Round<'_> {
    fn is_whole(&self) -> bool {
        self.owners.contains(&Owner::START_UP)
    }

    /// Returns the errors that are no reason to go back.
    fn start_anew(&mut self, ed: &mut Editor, inherited: &mut Inherited) -> Result<Vec<Error>> {
        let audience = ed.autocmds.new_id();
        if let Some(error) = ed.withholding_new_errors(|ed| self.load(ed))?.into_iter().next() {
            return Err(error);
        }
        inherited.follow_new_code(ed, &self.leftovers.spared);
        let background = ed.string(opt::background);
        ed.settle_replay(&mut self.replay);
        inherited.follow_user(ed);
        // The colours were chosen for the background that the configuration sets, and the user has set the other.
        if let Some(name) = ed.global_string("colors_name").filter(|_| ed.string(opt::background) != background) {
            self.replay.at(ed, AFTER_START_UP, Dating::Fixed, |ed| load_colors(ed, &name))?;
        }
        let first_epoch = self.formers.iter().filter_map(|former| former.epoch).min().unwrap_or(0);
        let folders = paths::search_folders(ed);
        let is_ours = |folder: &&PathBuf| self.owners.iter().any(|&owner| root_of(ed, owner).as_ref() == Some(folder));
        let roots: Vec<_> = folders.iter().filter(is_ours).cloned().collect();
        let sending = events::Sending { audience, owners: &self.owners, roots: &roots, leftovers: &self.leftovers };
        let send = |ed: &mut Editor| {
            self.replay.at(ed, first_epoch.max(AFTER_START_UP), Dating::AsBefore, |ed| sending.send(ed, inherited))
        };
        let errors = ed.withholding_new_errors(send)?;
        match errors.iter().find(|error| self.is_in_changed_code(ed, error)) {
            Some(error) => Err(error.clone()),
            None => Ok(errors),
        }
    }

    fn is_in_changed_code(&self, ed: &Editor, error: &Error) -> bool {
        let is_changed =
            |file: &Path| self.causes.keys().filter_map(|&owner| root_of(ed, owner)).any(|root| file.starts_with(root));
        error.trace.first().is_some_and(|(file, _)| is_changed(file.as_path()))
    }

    fn load(&self, ed: &mut Editor) -> Result<()> {
        let start_up = self.is_whole().then(|| (start_up::epoch(ed), None));
        let plugins = self.formers.iter().rev().map(|former| (former.epoch.unwrap_or(ed.ledger.epoch()), Some(former)));
        let mut steps: Vec<_> = start_up.into_iter().chain(plugins).collect();
        steps.sort_by_key(|(epoch, _)| *epoch);
        for &(epoch, former) in &steps {
            let result = match former {
                None => self.replay.at(ed, epoch, Dating::Stepping, |ed| self.start_up(ed)),
                Some(former) => self.replay.at(ed, epoch, Dating::Fixed, |ed| {
                    let was_started_early = former.epoch.is_some_and(|epoch| epoch < AFTER_START_UP);
                    start_up::as_if_starting(ed, was_started_early, |ed| self.start_plugin(ed, former))
                }),
            };
            start_up::go_on(ed, result)?;
        }
        for (epoch, former) in steps.into_iter().filter_map(|(epoch, former)| Some((epoch, former?))) {
            let result = self.replay.at(ed, epoch, Dating::Fixed, |ed| self.load_modules(ed, former));
            start_up::go_on(ed, result)?;
        }
        match ed.state::<Option<ChosenColors>>().clone().filter(|chosen| self.owners.contains(&chosen.owner)) {
            Some(chosen) if chosen.file.exists() => {
                let result =
                    self.replay.at(ed, chosen.epoch, Dating::Fixed, |ed| load_colors(ed, &chosen.name).map(drop));
                start_up::go_on(ed, result)
            }
            _ => Ok(()),
        }
    }

    fn start_up(&self, ed: &mut Editor) -> Result<()> {
        for former in self.formers.iter().filter(|former| former.epoch < Some(AFTER_START_UP) && !self.outlasts(former))
        {
            plugin(ed, former.owner).epoch = None;
        }
        start_up::again(ed)
    }

    /// Whether whoever started it stays, and so will not start it again.
    fn outlasts(&self, former: &Former) -> bool {
        former.generation.started_by.is_some_and(|by| !self.owners.contains(&by))
    }

    fn start_plugin(&self, ed: &mut Editor, former: &Former) -> Result<()> {
        let (owner, root) = (former.owner, plugin(ed, former.owner).root.clone());
        let window = plugin(ed, owner).window.filter(|&window| ed.window(window).is_ok()).unwrap_or(ed.win().id);
        ed.in_window(window, |ed| {
            if self.outlasts(former) && root.is_dir() && former.was_on_path {
                ed.on_behalf_of(owner, |ed| paths::add(ed, std::slice::from_ref(&root)))?;
            }
            for (path, file) in former.generation.files.iter().filter(|(_, file)| file.role == Role::Detection) {
                if !self.owners.contains(&file.by) && (self.outlasts(former) || !self.is_whole()) {
                    let source = |ed: &mut Editor| source_new(ed, owner, vec![path.clone()]);
                    load::as_asked_by(ed, file.by, source)?;
                }
            }
            if self.outlasts(former) && root.is_dir() {
                load::prepare(ed, owner)?;
                plugin(ed, owner).current.started_by = former.generation.started_by;
                source_new(ed, owner, load::first_files(ed, &root))?;
                source_new(ed, owner, paths::scripts_in(ed, &root, "after/plugin/**/*"))?;
            }
            Ok(())
        })
    }

    /// Others wait until they are needed. These are what the user loaded, and what was saved, which may have an error.
    fn load_modules(&self, ed: &mut Editor, former: &Former) -> Result<()> {
        let is_cause = self.causes.contains_key(&former.owner);
        for (path, file) in &former.generation.files {
            let is_wanted =
                file.by == Owner::USER && (is_cause || file.was_asked_for) || is_cause && file.has_changed(path);
            let is_there = path.exists() && !plugin(ed, former.owner).current.files.contains_key(path);
            if let Some(again) = file.again.as_ref().filter(|_| is_wanted && is_there && is_reachable(ed, path)) {
                again.call(ed, &[])?;
            }
        }
        Ok(())
    }

    fn finish(self, ed: &mut Editor, set: &Causes, newcomers: &[Owner], report: &mut Report) -> Result<Causes> {
        let misled = because_they_read(ed.commit_replay(self.replay));
        report.remains.extend(self.leftovers.remove(ed)?);
        ed.fit_layout();
        for former in &self.formers {
            let is_gone = !plugin_has_files(ed, former.owner);
            let plugin = plugin(ed, former.owner);
            plugin.reason = set[&former.owner].clone();
            if is_gone && plugin.current.state == State::Loaded {
                plugin.current = Generation::default();
                let starter = former.generation.started_by.unwrap_or(Owner::START_UP);
                plugin.awaited_by = (!plugin.root.exists()).then_some(starter);
            }
            plugin.generation += usize::from(plugin.is_active());
            report.plugins.push(former.owner);
        }
        report.plugins.extend(newcomers);
        Ok(misled)
    }

    /// Returns what to tell the user.
    fn roll_back(self, ed: &mut Editor, newcomers: &[Owner], inherited: Inherited, error: Error) -> Error {
        for &owner in newcomers {
            if !plugin(ed, owner).is_bundled {
                ed.disown(owner);
                plugin(ed, owner).current = Generation::default();
            }
        }
        ed.abort_replay(self.replay);
        inherited.put_back(ed);
        let restored = self.leftovers.put_back(ed, &self.owners);
        ed.fit_layout();
        for Former { owner, generation, error, epoch, .. } in self.formers {
            let plugin = plugin(ed, owner);
            (plugin.current, plugin.error, plugin.epoch) = (generation, error, epoch);
        }
        if let Err(error) = restored {
            ed.show_error(&error);
        }
        let changed =
            self.causes.keys().copied().find(|&owner| owner != Owner::START_UP).or_else(|| start_up::config(ed));
        match changed.map(|owner| plugin(ed, owner)) {
            Some(plugin) if !matches!(error.kind, ErrorKind::Exit(_)) => {
                let root = plugin.root.clone();
                plugin.note_error(&error, &root);
                error!("{} was not reloaded: {}", plugin.name, plugin.error)
            }
            _ => error,
        }
    }
}

fn root_of(ed: &Editor, owner: Owner) -> Option<PathBuf> {
    Some(registry::find(ed, owner)?.root.clone())
}

/// Whether it was started, or any file of it has run.
fn plugin_has_files(ed: &Editor, owner: Owner) -> bool {
    registry::find(ed, owner)
        .is_some_and(|plugin| plugin.current.started_by.is_some() || !plugin.current.files.is_empty())
}

/// A plugin that its manager has yet to load again is left to that.
fn is_reachable(ed: &mut Editor, path: &Path) -> bool {
    paths::search_folders(ed).iter().any(|folder| path.starts_with(folder))
}

/// Sources those of `files` that the new generation has not.
fn source_new(ed: &mut Editor, owner: Owner, mut files: Vec<PathBuf>) -> Result<()> {
    files.retain(|file| file.exists());
    files.into_iter().try_for_each(|file| match plugin(ed, owner).current.files.contains_key(&file) {
        true => Ok(()),
        false => load::source_all(ed, &[file]),
    })
}
