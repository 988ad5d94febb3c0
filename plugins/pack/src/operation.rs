//! Carries out a request, for the shell and the editor alike.

use crate::lockfile::{Entries, Entry};
use crate::request::{Invocation, Request};
use crate::source::{self, Spec};
use crate::stage::{self, Job, Manifest, Staged};
use crate::store::Store;
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use tenon_sdk::{Error, Result, bail};

/// The work is mostly waiting for the network.
const PARALLEL_JOBS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    Install,
    Update,
    Delete,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub kind: ChangeKind,
    pub name: String,
    pub folder: PathBuf,
    pub entry: Entry,
}

pub enum Question {
    Update,
    Build,
}

/// Called from any thread.
pub trait Interface: Sync {
    /// `done` says that nothing more will happen to this plugin.
    fn progress(&self, name: &str, status: &str, done: bool);
    fn confirm(&self, question: Question, lines: &[String]) -> bool;
    fn before(&self, _change: &Change) {}
    fn is_cancelled(&self) -> bool {
        false
    }
}

#[derive(Default)]
pub struct Report {
    /// Dependencies come before what needs them.
    pub changes: Vec<Change>,
    pub errors: Vec<String>,
}

struct Operation<'a> {
    store: &'a Store,
    interface: &'a dyn Interface,
    invocation: &'a Invocation,
    locked: Entries,
    failed: HashSet<String>,
    report: Report,
}

pub fn run(invocation: &Invocation, interface: &dyn Interface) -> Report {
    let attempt = || -> Result<Report> {
        let store = &Store::locate()?;
        let _lock = store.lock(|| interface.progress("pack", "waiting for another tenon", true))?;
        let mut operation = Operation {
            store,
            interface,
            invocation,
            locked: store.entries()?,
            failed: HashSet::new(),
            report: Report::default(),
        };
        let failures = [operation.perform().err(), store.save().err()];
        operation.report.errors.extend(failures.iter().flatten().map(Error::to_string));
        Ok(operation.report)
    };
    attempt().unwrap_or_else(|error| Report { changes: Vec::new(), errors: vec![error.to_string()] })
}

fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let (next, (sender, receiver)) = (AtomicUsize::new(0), std::sync::mpsc::channel());
    let worker = || {
        let indexes =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < items.len());
        indexes.for_each(|index| drop(sender.send((index, work(&items[index])))));
    };
    std::thread::scope(|scope| (0..PARALLEL_JOBS.min(items.len())).for_each(|_| drop(scope.spawn(worker))));
    receiver.try_iter().collect::<BTreeMap<_, _>>().into_values().collect()
}

impl Operation<'_> {
    fn perform(&mut self) -> Result<()> {
        match &self.invocation.request {
            Request::Add(specs) => {
                let jobs = self.without_clashes(specs).into_iter().map(|spec| self.job_for(spec)).collect();
                self.install(jobs)
            }
            Request::Update(names) => self.install(self.locked_jobs(names, |_| None)?),
            Request::Restore(names) => self.install(self.locked_jobs(names, |entry| Some(entry.rev.clone()))?),
            Request::Remove(names) => self.remove(self.known(names)?),
            Request::Sync => self.sync(),
            Request::Rollback => self.roll_back(),
            Request::List => Ok(()),
        }
    }

    /// No names stand for all.
    fn locked_jobs(&self, names: &[String], rev: fn(&Entry) -> Option<String>) -> Result<Vec<Job>> {
        let names = if names.is_empty() { self.locked.keys().cloned().collect() } else { self.known(names)?.to_vec() };
        names.iter().map(|name| Ok(Job { spec: self.locked[name].spec(name)?, rev: rev(&self.locked[name]) })).collect()
    }

    /// Refuses each that would take the name of a plugin from another source. A script may move its own plugins.
    fn without_clashes(&mut self, specs: &[Spec]) -> Vec<Spec> {
        let mut accepted: Vec<Spec> = Vec::new();
        for spec in specs {
            let installed = self
                .store
                .installed(&spec.name)
                .filter(|old| !(self.invocation.force || old.optional && spec.optional));
            let earlier = accepted.iter().find(|other| other.name == spec.name).map(|other| other.src.clone());
            match earlier.or(installed.map(|old| old.src)).filter(|other| !source::is_same(other, &spec.src)) {
                Some(other) => {
                    let advice = if spec.optional {
                        "give it another `name`"
                    } else {
                        "choose another with --name, or replace it with --force"
                    };
                    self.report.errors.push(format!("{}: that name is taken by {other}; {advice}", spec.name));
                }
                None => accepted.push(spec.clone()),
            }
        }
        accepted
    }

    fn known<'n>(&self, names: &'n [String]) -> Result<&'n [String]> {
        match names.iter().find(|name| !self.locked.contains_key(*name)) {
            Some(name) => bail!("{name}: no such plugin is installed"),
            None => Ok(names),
        }
    }

    /// What the lockfile already has from this source and at this version is not moved on.
    fn job_for(&self, spec: Spec) -> Job {
        let locked = self
            .locked
            .get(&spec.name)
            .filter(|entry| (entry.kind(), &entry.src, &entry.version) == (spec.kind, &spec.src, &spec.version));
        Job { rev: locked.map(|entry| entry.rev.clone()), spec }
    }

    fn fail(&mut self, name: &str, error: &Error) {
        self.interface.progress(name, "failed", true);
        self.failed.insert(name.to_owned());
        self.report.errors.push(format!("{name}: {error}"));
    }

    fn sync(&mut self) -> Result<()> {
        if !self.store.lockfile.exists() {
            bail!("there is no {}", self.store.lockfile.display());
        }
        let extra: Vec<_> =
            self.store.installed_names().into_iter().filter(|name| !self.locked.contains_key(name)).collect();
        self.install(self.locked_jobs(&[], |entry| Some(entry.rev.clone()))?)?;
        self.remove(&extra)
    }

    fn install(&mut self, jobs: Vec<Job>) -> Result<()> {
        let mut staged = self.fetch_with_dependencies(jobs);
        self.confirm_updates(&mut staged);
        let staged = self.build(staged);
        if self.interface.is_cancelled() {
            bail!("cancelled");
        }
        if staged.iter().any(|plugin| plugin.old.is_some()) {
            self.store.forget_previous()?;
        }
        staged.iter().rev().for_each(|plugin| self.interface.before(&self.change_by(plugin)));
        for plugin in staged.iter().rev() {
            let is_missing = |name: &str| self.failed.contains(name) && self.store.installed(name).is_none();
            let result = match plugin.dependencies.iter().find(|source| is_missing(source::default_name(source))) {
                Some(source) => Err(Error::new(format!("its dependency {source} could not be installed"))),
                None => self.commit(plugin),
            };
            result.unwrap_or_else(|error| self.fail(&plugin.name, &error));
        }
        Ok(())
    }

    /// In rounds, so that a plugin comes before its dependencies.
    fn fetch_with_dependencies(&mut self, mut jobs: Vec<Job>) -> Vec<Staged> {
        let (mut staged, mut seen) = (Vec::new(), HashSet::new());
        let (store, interface, invocation) = (self.store, self.interface, self.invocation);
        while !jobs.is_empty() && !interface.is_cancelled() {
            jobs.retain(|job| seen.insert(job.spec.name.clone()));
            let results = in_parallel(&jobs, |job| {
                interface.progress(&job.spec.name, "fetching", false);
                let result = stage::fetch(store, job, invocation);
                interface.progress(&job.spec.name, "fetched", false);
                result
            });
            for (job, result) in std::mem::take(&mut jobs).iter().zip(results).rev() {
                match result.and_then(|plugin| Ok((self.missing_dependencies(job, plugin.as_ref())?, plugin))) {
                    Ok((more, Some(plugin))) => {
                        jobs.extend(more);
                        staged.push(plugin);
                    }
                    Ok((_, None)) => self.keep(&job.spec.name),
                    Err(error) => self.fail(&job.spec.name, &error),
                }
            }
        }
        staged
    }

    fn keep(&mut self, name: &str) {
        self.interface.progress(name, "up to date", true);
        if !self.locked.contains_key(name) {
            self.store.mark_unsaved(name).unwrap_or_else(|error| self.fail(name, &error.into()));
        }
    }

    /// A dependency without a slash or colon is only a name: the user installs it, or it is bundled.
    fn missing_dependencies(&self, job: &Job, plugin: Option<&Staged>) -> Result<Vec<Job>> {
        let sources =
            plugin.into_iter().flat_map(|plugin| &plugin.dependencies).filter(|source| source.contains(['/', ':']));
        let specs = sources.map(|source| Spec::recorded(source, None, None)).collect::<Result<Vec<_>>>()?;
        let missing = specs.into_iter().filter(|spec| self.store.installed(&spec.name).is_none());
        Ok(missing.map(|spec| self.job_for(Spec { optional: job.spec.optional, ..spec })).collect())
    }

    fn confirm_updates(&self, staged: &mut Vec<Staged>) {
        let mut lines = Vec::new();
        for plugin in staged.iter() {
            // A script that names another source has said what it wants.
            let is_moved = |old: &&Entry| plugin.entry.optional && old.src != plugin.entry.src;
            let Some(old) = plugin.old.as_ref().filter(|old| !is_moved(old)) else { continue };
            lines.push(format!("{}: {} -> {}", plugin.name, old.short_rev(), plugin.entry.short_rev()));
            lines.extend(plugin.incoming.iter().map(|commit| format!("    {commit}")));
        }
        if !lines.is_empty() && !self.invocation.yes && !self.interface.confirm(Question::Update, &lines) {
            staged.drain(..).for_each(|plugin| self.interface.progress(&plugin.name, "left as it was", true));
        }
    }

    fn build(&mut self, staged: Vec<Staged>) -> Vec<Staged> {
        let natives = staged.iter().filter_map(|plugin| Some((&plugin.name, plugin.native.as_ref()?)));
        let asked = natives.filter(|(_, native)| !native.is_out_of_reach());
        let asked: Vec<_> = asked.map(|(name, native)| format!("{name}: {}", native.describe())).collect();
        let interface = self.interface;
        let accepted = asked.is_empty() || self.invocation.yes || interface.confirm(Question::Build, &asked);
        let results = in_parallel(&staged, |plugin| match &plugin.native {
            None => Ok(()),
            Some(native) if native.is_out_of_reach() => {
                bail!("it has no library in prebuilt/{}, and no source to build one from", tenon_sdk::target())
            }
            Some(native) if !accepted => bail!("its {} was not accepted; --yes accepts it", native.describe()),
            Some(native) => {
                interface.progress(&plugin.name, &format!("preparing its {}", native.describe()), false);
                plugin.build()
            }
        });
        let built = |(plugin, result): (Staged, Result<()>)| {
            result.map_err(|error| self.fail(&plugin.name, &error)).ok().and(Some(plugin))
        };
        staged.into_iter().zip(results).filter_map(built).collect()
    }

    fn change_by(&self, plugin: &Staged) -> Change {
        let kind = if plugin.old.is_some() { ChangeKind::Update } else { ChangeKind::Install };
        self.change_of(kind, &plugin.name, &plugin.entry)
    }

    fn change_of(&self, kind: ChangeKind, name: &str, entry: &Entry) -> Change {
        Change { kind, name: name.to_owned(), folder: self.store.folder(name, entry.optional), entry: entry.clone() }
    }

    fn commit(&mut self, plugin: &Staged) -> Result<()> {
        self.make(self.change_by(plugin), |store| {
            store.swap_in(&plugin.name, plugin.entry.optional, &plugin.folder)?;
            plugin.old.as_ref().map_or(Ok(()), |_| std::fs::rename(&plugin.folder, store.previous(&plugin.name)))
        })
    }

    fn announce_and_make(&mut self, change: Change, make: impl FnOnce(&Store) -> std::io::Result<()>) -> Result<()> {
        self.interface.before(&change);
        self.make(change, make)
    }

    fn make(&mut self, change: Change, make: impl FnOnce(&Store) -> std::io::Result<()>) -> Result<()> {
        let Change { kind, name, entry, .. } = &change;
        make(self.store)?;
        let status = match kind {
            ChangeKind::Install => format!("installed ({})", entry.short_rev()),
            ChangeKind::Update => format!("now at {}", entry.short_rev()),
            ChangeKind::Delete => "removed".to_owned(),
        };
        self.interface.progress(name, &status, true);
        self.report.changes.push(change);
        Ok(())
    }

    fn remove(&mut self, names: &[String]) -> Result<()> {
        for name in names {
            let entry = self.store.installed(name).or_else(|| self.locked.get(name).cloned()).unwrap_or_default();
            let allowed = if self.invocation.force { Ok(()) } else { self.refuse_to_break(name, names) };
            let result = allowed.and_then(|()| {
                self.announce_and_make(self.change_of(ChangeKind::Delete, name, &entry), |store| store.remove(name))
            });
            result.unwrap_or_else(|error| self.fail(name, &error));
        }
        Ok(())
    }

    fn refuse_to_break(&self, name: &str, leaving: &[String]) -> Result<()> {
        for other in self.store.installed_names().iter().filter(|other| !leaving.contains(other)) {
            let needs = Manifest::read(&self.store.folder(other, false)).unwrap_or_default().dependencies;
            if needs.iter().any(|source| source::default_name(source) == name) {
                bail!("{other} needs it; --force removes it anyway");
            }
        }
        stage::refuse_to_lose_changes(self.store, name)
    }

    /// Swaps, so that doing it again returns to the update.
    fn roll_back(&mut self) -> Result<()> {
        let previous = self.store.previous_entries();
        if previous.is_empty() {
            bail!("there is no update to roll back");
        }
        for (name, entry) in &previous {
            let allowed = if self.invocation.force { Ok(()) } else { stage::refuse_to_lose_changes(self.store, name) };
            let swap = |store: &Store| store.swap_in(name, entry.optional, &store.previous(name));
            allowed
                .and_then(|()| self.announce_and_make(self.change_of(ChangeKind::Update, name, entry), swap))
                .unwrap_or_else(|error| self.fail(name, &error));
        }
        Ok(())
    }
}
