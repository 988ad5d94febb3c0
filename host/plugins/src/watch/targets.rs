//! The thread that watches. It watches folders, not files, since editors save by rename.

use super::poll::{self, Listing};
use crate::layout::FOLDERS;
use notify::{EventKind, RecursiveMode, Watcher};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};
use tenon_editor::owner::Owner;

/// A burst of writes has ended when it pauses this long.
const QUIET: Duration = Duration::from_millis(10);
/// Writes that never pause are reported after this long all the same.
const LONGEST_BURST: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_secs(1);
const MAX_LINKS: usize = 40;

/// For each plugin, the real paths that may have changed.
pub type Touched = BTreeMap<Owner, Vec<PathBuf>>;

pub enum Message {
    Watch(Vec<Target>),
    Changed(Vec<PathBuf>),
    /// The system dropped events.
    Overflow,
}

/// A plugin's folder, with the folders in it that hold code; or one file. It need not exist.
pub struct Target {
    owner: Owner,
    path: PathBuf,
    is_folder: bool,
    /// Where the path leads, which is what events carry.
    real: PathBuf,
    /// The links on the way there, each of which may be replaced.
    links: Vec<PathBuf>,
    /// What was there at the last look, where events cannot be had.
    listing: Option<Listing>,
}

impl Target {
    pub fn new(owner: Owner, path: PathBuf, is_folder: bool) -> Target {
        Target { owner, real: path.clone(), path, is_folder, links: Vec::new(), listing: None }
    }

    fn code_folders(&self) -> Vec<PathBuf> {
        let names = FOLDERS.iter().map(|(name, _)| *name).chain(["after", "src"]);
        names.filter(|_| self.is_folder).map(|name| self.real.join(name)).collect()
    }

    /// Whether a change at `path` may make the target lead elsewhere, or to other folders.
    fn rests_on(&self, path: &Path) -> bool {
        self.links.iter().chain([&self.real]).any(|place| place.starts_with(path))
            || path.parent() == Some(&self.real) && self.code_folders().iter().any(|folder| folder == path)
    }

    fn list(&self) -> Listing {
        poll::list(&self.real, &self.code_folders())
    }
}

/// Like `canonicalize`, but the path need not exist, and the links that it passes are noted.
fn resolve(path: &Path, links: &mut Vec<PathBuf>) -> PathBuf {
    let mut real = PathBuf::new();
    for part in path.components() {
        if part == std::path::Component::ParentDir {
            real.pop();
            continue;
        }
        real.push(part);
        if let Some(destination) = std::fs::read_link(&real).ok().filter(|_| links.len() < MAX_LINKS) {
            links.push(real.clone());
            real.pop();
            real = resolve(&real.join(destination), links);
        }
    }
    real
}

pub fn spawn(always_polls: bool, report: impl Fn(Touched) + Send + 'static) -> Sender<Message> {
    let (sender, messages) = channel();
    let events = sender.clone();
    let run = move || {
        let forward = move |event: notify::Result<notify::Event>| {
            let _ = match event {
                Ok(event) if matches!(event.kind, EventKind::Access(_)) => return,
                Ok(event) if !event.need_rescan() => events.send(Message::Changed(event.paths)),
                _ => events.send(Message::Overflow),
            };
        };
        let watcher = notify::recommended_watcher(forward).ok().filter(|_| !always_polls);
        Targets { watches: Watches { watcher, folders: FxHashMap::default() }, all: Vec::new() }.run(&messages, report);
    };
    // If it cannot start, sending to it fails and does no harm.
    let _ = std::thread::Builder::new().name("watch".into()).spawn(run);
    sender
}

struct Watches {
    watcher: Option<notify::RecommendedWatcher>,
    folders: FxHashMap<PathBuf, RecursiveMode>,
}

impl Watches {
    /// Says whether changes in the folder will be heard of.
    fn add(&mut self, folder: &Path, mode: RecursiveMode) -> bool {
        let covers = |own: &Path| {
            self.folders
                .get(own)
                .is_some_and(|known| *known == RecursiveMode::Recursive || own == folder && *known == mode)
        };
        if folder.ancestors().any(covers) || !folder.is_dir() {
            return true;
        }
        let is_watched = poll::sends_events(folder)
            && self.watcher.as_mut().is_some_and(|watcher| watcher.watch(folder, mode).is_ok());
        if is_watched {
            self.folders.insert(folder.to_owned(), mode);
        }
        is_watched
    }

    /// A watch follows a folder that is moved, so one that is made in its place needs a new one.
    fn drop_below(&mut self, path: &Path) {
        for (folder, _) in self.folders.extract_if(|folder, _| folder.starts_with(path)) {
            // The system has dropped it already if the folder was deleted.
            let _ = self.watcher.as_mut().map(|watcher| watcher.unwatch(&folder));
        }
    }

    fn arm(&mut self, target: &mut Target) {
        target.links.clear();
        target.real = resolve(&target.path, &mut target.links);
        let mut is_heard = true;
        for place in target.links.iter().chain([&target.real]) {
            let nearest = place.ancestors().skip(1).find(|folder| folder.is_dir());
            is_heard &= nearest.is_none_or(|folder| self.add(folder, RecursiveMode::NonRecursive));
        }
        is_heard &= !target.is_folder || self.add(&target.real, RecursiveMode::NonRecursive);
        for folder in target.code_folders() {
            is_heard &= self.add(&folder, RecursiveMode::Recursive);
        }
        target.listing = (!is_heard).then(|| target.list());
    }
}

struct Targets {
    watches: Watches,
    all: Vec<Target>,
}

impl Targets {
    fn run(&mut self, messages: &Receiver<Message>, report: impl Fn(Touched)) {
        let mut last_look = Instant::now();
        loop {
            let polls = self.all.iter().any(|target| target.listing.is_some());
            let limit = if polls { POLL_INTERVAL.saturating_sub(last_look.elapsed()) } else { Duration::MAX };
            let mut touched = Touched::new();
            match messages.recv_timeout(limit) {
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    self.look(&mut touched);
                    last_look = Instant::now();
                }
                Ok(first) => {
                    let start = Instant::now();
                    let next =
                        || (start.elapsed() < LONGEST_BURST).then(|| messages.recv_timeout(QUIET).ok()).flatten();
                    std::iter::once(first).chain(std::iter::from_fn(next)).for_each(|one| self.take(one, &mut touched));
                }
            }
            if !touched.is_empty() {
                report(touched);
            }
        }
    }

    fn take(&mut self, message: Message, touched: &mut Touched) {
        match message {
            Message::Watch(targets) => {
                for mut target in targets {
                    self.watches.arm(&mut target);
                    touched.entry(target.owner).or_default();
                    self.all.push(target);
                }
            }
            Message::Overflow => self.on_change(Path::new("/"), touched),
            Message::Changed(paths) => paths.iter().for_each(|path| self.on_change(path, touched)),
        }
    }

    fn on_change(&mut self, path: &Path, touched: &mut Touched) {
        if self.all.iter().any(|target| target.rests_on(path)) {
            self.watches.drop_below(path);
        }
        for target in &mut self.all {
            let is_inside = path.starts_with(&target.real);
            if target.rests_on(path) {
                self.watches.arm(target);
            } else if !is_inside {
                continue;
            }
            touched.entry(target.owner).or_default().push(if is_inside {
                path.to_owned()
            } else {
                target.real.clone()
            });
        }
    }

    fn look(&mut self, touched: &mut Touched) {
        for target in &mut self.all {
            let Some(old) = target.listing.take() else { continue };
            self.watches.arm(target);
            let changed = poll::differences(&old, &target.listing.clone().unwrap_or_else(|| target.list()));
            if !changed.is_empty() {
                touched.entry(target.owner).or_default().extend(changed);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_an_overflow_everything_counts_as_touched() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        let watches = Watches { watcher: None, folders: FxHashMap::default() };
        let mut targets = Targets { watches, all: vec![Target::new(Owner(1), root.clone(), true)] };
        let mut touched = Touched::new();
        targets.take(Message::Overflow, &mut touched);
        assert_eq!(touched, Touched::from([(Owner(1), vec![root])]));
    }
}
