//! Notices saved files. Folders are watched, not files, since editors save by rename.
//!
//! An event only says that a plugin may have changed. Comparing its files with those it was loaded from decides,
//! and doing the same once a watch is set catches what was saved before that.

use crate::layout::FOLDERS;
use crate::manifest::Manifest;
use crate::registry::{self, Plugin, plugin};
use crate::{load, paths, rebuild, reload};
use notify::{EventKind, RecursiveMode, Watcher};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;
use tenon_editor::owner::Owner;
use tenon_editor::{Editor, Result, opt};
use tenon_events::Poster;
use tenon_native::Stamp;

/// A burst of writes has ended when it pauses this long.
const QUIET: Duration = Duration::from_millis(10);
const CODE_EXTENSIONS: [&str; 4] = ["vim", "lua", "toml", tenon_native::EXTENSION];

enum Target {
    /// A plugin's folder, with the folders in it that hold code.
    Plugin(PathBuf),
    /// The folder of one file.
    File(PathBuf),
}

enum Message {
    Watch(Owner, Target),
    Changed(Vec<PathBuf>),
    /// The system dropped events.
    Overflow,
}

#[derive(Default)]
struct Watching {
    plugins: FxHashSet<Owner>,
    files: FxHashSet<(Owner, PathBuf)>,
    thread: Option<Sender<Message>>,
    /// The files of each plugin as they were when it last failed to reload.
    rejected: FxHashMap<Owner, Vec<(PathBuf, Option<Stamp>)>>,
}

pub fn plugin_folder(ed: &mut Editor, owner: Owner) {
    if ed.state::<Watching>().plugins.insert(owner) {
        let root = plugin(ed, owner).root.clone();
        if !tenon_runtime::holds(&root) && root.is_dir() {
            request(ed, owner, Target::Plugin(root));
        }
    }
}

pub fn loose_file(ed: &mut Editor, owner: Owner, path: &Path) {
    if ed.state::<Watching>().files.insert((owner, path.to_owned())) {
        request(ed, owner, Target::File(path.to_owned()));
    }
}

/// Waits for the first turn of the event loop, so that start-up and scripts that never wait pay nothing.
fn request(ed: &mut Editor, owner: Owner, target: Target) {
    tenon_events::poster(ed).post(move |ed| {
        let poster = tenon_events::poster(ed);
        let thread = ed.state::<Watching>().thread.get_or_insert_with(|| {
            let (sender, receiver) = channel();
            let events = sender.clone();
            // Without the thread nothing is watched, and sending does no harm.
            let _ = std::thread::Builder::new().name("watch".into()).spawn(move || run(&receiver, events, &poster));
            sender
        });
        let _ = thread.send(Message::Watch(owner, target));
    });
}

fn run(messages: &Receiver<Message>, events: Sender<Message>, poster: &Poster) {
    let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let message = match event {
            Ok(event) if matches!(event.kind, EventKind::Access(_)) => return,
            Ok(event) if !event.need_rescan() => Message::Changed(event.paths),
            _ => Message::Overflow,
        };
        let _ = events.send(message);
    });
    let mut folders = match watcher {
        Ok(watcher) => Folders { watcher, poster, targets: Vec::new(), warned: false },
        Err(cause) => return warn(poster, &cause),
    };
    while let Ok(first) = messages.recv() {
        let mut touched = BTreeMap::new();
        for message in std::iter::once(first).chain(std::iter::from_fn(|| messages.recv_timeout(QUIET).ok())) {
            folders.take(message, &mut touched);
        }
        for (owner, paths) in touched {
            poster.try_post(move |ed| on_change(ed, owner, &paths));
        }
    }
}

fn warn(poster: &Poster, cause: &notify::Error) {
    let text = format!("Not all plugins can be watched ({cause}); :PluginReload still works");
    poster.post(move |ed| ed.warn(text));
}

struct Folders<'a> {
    watcher: notify::RecommendedWatcher,
    poster: &'a Poster,
    /// By their real paths, which events carry.
    targets: Vec<(Owner, Target)>,
    warned: bool,
}

impl Folders<'_> {
    fn take(&mut self, message: Message, touched: &mut BTreeMap<Owner, Vec<PathBuf>>) {
        match message {
            Message::Watch(owner, target) => {
                touched.entry(owner).or_default();
                match target {
                    Target::Plugin(root) => self.add_plugin(owner, root.canonicalize().unwrap_or(root)),
                    Target::File(path) => self.add_file(owner, &path),
                }
            }
            Message::Overflow => self.targets.iter().for_each(|(owner, _)| _ = touched.entry(*owner).or_default()),
            Message::Changed(paths) => {
                for path in paths {
                    let holds = |target: &Target| matches!(target, Target::Plugin(place) | Target::File(place) if path.starts_with(place));
                    let owners: Vec<_> =
                        self.targets.iter().filter(|(_, target)| holds(target)).map(|(owner, _)| *owner).collect();
                    let is_top = |place: &Path| {
                        self.targets.iter().any(|(_, target)| matches!(target, Target::Plugin(root) if root == place))
                    };
                    if is_top(&path) {
                        // The whole folder was replaced, as an update does.
                        self.watch_plugin(&path);
                    } else if path.parent().is_some_and(is_top) && code_folders().any(|name| path.ends_with(name)) {
                        self.watch(&path, RecursiveMode::Recursive);
                    }
                    owners.into_iter().for_each(|owner| touched.entry(owner).or_default().push(path.clone()));
                }
            }
        }
    }

    fn add_plugin(&mut self, owner: Owner, root: PathBuf) {
        self.watch_plugin(&root);
        self.targets.push((owner, Target::Plugin(root)));
    }

    fn watch_plugin(&mut self, root: &Path) {
        self.watch(root, RecursiveMode::NonRecursive);
        code_folders().for_each(|name| self.watch(&root.join(name), RecursiveMode::Recursive));
    }

    /// Both a link and the file behind it may be replaced.
    fn add_file(&mut self, owner: Owner, path: &Path) {
        let link = path.parent().and_then(|folder| Some(folder.canonicalize().ok()?.join(path.file_name()?)));
        for file in [link, path.canonicalize().ok()].into_iter().flatten() {
            self.watch(file.parent().unwrap_or(&file), RecursiveMode::NonRecursive);
            self.targets.push((owner, Target::File(file)));
        }
    }

    fn watch(&mut self, folder: &Path, mode: RecursiveMode) {
        if folder.is_dir()
            && let Err(cause) = self.watcher.watch(folder, mode)
            && matches!(cause.kind, notify::ErrorKind::MaxFilesWatch)
            && !std::mem::replace(&mut self.warned, true)
        {
            warn(self.poster, &cause);
        }
    }
}

fn code_folders() -> impl Iterator<Item = &'static str> {
    FOLDERS.iter().map(|(name, _)| *name).chain(["after", "src"])
}

fn on_change(ed: &mut Editor, owner: Owner, touched: &[PathBuf]) -> Result<()> {
    if !ed.flag(opt::hotreload) || !plugin(ed, owner).is_active() {
        return Ok(());
    }
    rebuild::on_change(ed, owner, touched);
    let Some(plugin) = registry::find(ed, owner).filter(|plugin| plugin.root.exists()) else { return Ok(()) };
    let is_code =
        |path: &&PathBuf| path.extension().is_some_and(|own| CODE_EXTENSIONS.iter().any(|known| own == *known));
    let has_error = !plugin.error.is_empty();
    let mut files = present_files(ed, plugin, touched);
    // What mends a failed load may be a file that it never reached.
    let may_be_mended = has_error && touched.iter().any(|path| is_code(&path));
    if !may_be_mended && !has_changed(plugin, &files) && !has_new_filetype_file(ed, plugin, touched) {
        return Ok(());
    }
    files.extend(touched.iter().filter(is_code).map(|path| (path.clone(), Stamp::of(path))));
    files.sort_by(|one, other| one.0.cmp(&other.0));
    files.dedup();
    let rejected = &mut ed.state::<Watching>().rejected;
    if has_error && rejected.get(&owner).is_some_and(|tried| files.iter().all(|file| tried.contains(file))) {
        return Ok(());
    }
    rejected.insert(owner, files);
    reload::reload(ed, owner)
}

/// The files that the plugin was loaded from, and those that it would be loaded from now.
fn present_files(ed: &Editor, plugin: &Plugin, touched: &[PathBuf]) -> Vec<(PathBuf, Option<Stamp>)> {
    let mut files: Vec<_> = plugin.current.files.keys().cloned().collect();
    if plugin.current.started_by.is_some() {
        let wanted = [load::first_files(ed, &plugin.root), paths::scripts_in(ed, &plugin.root, "after/plugin/**/*")];
        // A script that picked its files has left the others out on purpose.
        files.extend(wanted.into_iter().flatten().filter(|path| plugin.current.is_whole || was_saved(path, touched)));
    }
    files.iter().map(|path| (path.clone(), Stamp::of(path))).collect()
}

fn was_saved(path: &Path, touched: &[PathBuf]) -> bool {
    path.canonicalize().is_ok_and(|real| touched.iter().any(|saved| real.starts_with(saved)))
}

/// Whether a file was saved that an open buffer would have sourced, had it been there.
fn has_new_filetype_file(ed: &Editor, plugin: &Plugin, touched: &[PathBuf]) -> bool {
    let is_new = |path: PathBuf| !plugin.current.files.contains_key(&path) && was_saved(&path, touched);
    !touched.is_empty()
        && ed.buffers().flat_map(|buffer| reload::filetype_files(ed, &plugin.root, buffer.id)).any(is_new)
}

fn has_changed(plugin: &Plugin, files: &[(PathBuf, Option<Stamp>)]) -> bool {
    let differs = |(path, stamp): &(PathBuf, Option<Stamp>)| {
        plugin.current.files.get(path).is_none_or(|file| file.stamp != *stamp)
    };
    files.iter().any(differs)
        || plugin.current.is_whole && Manifest::read(&plugin.root).ok().as_ref() != Some(&plugin.current.manifest)
}
