//! The pack folder and its lockfile.
//!
//! Each installed folder carries a receipt, so one rename changes a plugin and its record together. A mark in
//! `unsaved/` says that the lockfile has yet to learn of it, which covers both a crash and an unwritable lockfile.

use crate::lockfile::{self, Entries, Entry};
use rustix::fs::{CWD, RenameFlags, renameat_with};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::{env, io};
use tempfile::TempDir;
use tenon_sdk::{Error, Result};

const START: &str = "start";
const OPTIONAL: &str = "opt";
const STAGING: &str = "staging";
/// The plugins as they were before the last update.
const PREVIOUS: &str = "previous";
const UNSAVED: &str = "unsaved";
/// Where the file system cannot exchange two folders, the old one waits here for a moment.
const DISPLACED: &str = "displaced";

pub struct Store {
    root: PathBuf,
    pub lockfile: PathBuf,
}

fn base_folder(variable: &str, below_home: &str) -> Result<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = absolute(variable).or_else(|| Some(absolute("HOME")?.join(below_home)));
    Ok(base.ok_or_else(|| Error::new(format!("neither {variable} nor HOME is set")))?.join("tenon"))
}

fn receipt_path(folder: &Path) -> PathBuf {
    let git = folder.join(".git");
    if git.is_dir() { git.join("tenon-pack.json") } else { folder.join(".tenon-pack.json") }
}

pub fn write_receipt(folder: &Path, entry: &Entry) -> Result<()> {
    let path = receipt_path(folder);
    // An archive may have brought a file of this name.
    let _ = fs::remove_file(&path);
    Ok(fs::write(path, serde_json::to_vec(entry)?)?)
}

fn read_receipt(folder: &Path) -> Option<Entry> {
    match fs::read_link(folder) {
        Ok(target) => Some(Entry { src: target.to_string_lossy().into_owned(), ..Entry::default() }),
        Err(_) => serde_json::from_slice(&fs::read(receipt_path(folder)).ok()?).ok(),
    }
}

fn is_present(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

impl Store {
    pub fn locate() -> Result<Self> {
        let root = base_folder("XDG_DATA_HOME", ".local/share")?.join("site/pack/managed");
        Ok(Self { root, lockfile: base_folder("XDG_CONFIG_HOME", ".config")?.join("pack-lock.json") })
    }

    /// Waits for any other tenon, and clears away what a killed one left. The lock lasts as long as the result.
    pub fn lock(&self, on_wait: impl FnOnce()) -> io::Result<File> {
        fs::create_dir_all(&self.root)?;
        let lock = File::create(self.root.join("lock"))?;
        if lock.try_lock().is_err() {
            on_wait();
            lock.lock()?;
        }
        // A git that outlived its tenon may still be writing there; the next run gets what is left.
        let _ = fs::remove_dir_all(self.root.join(STAGING));
        [START, OPTIONAL, STAGING, PREVIOUS, UNSAVED]
            .iter()
            .try_for_each(|name| fs::create_dir_all(self.root.join(name)))?;
        for kind in [START, OPTIONAL] {
            for name in self.names_in(&format!("{DISPLACED}/{kind}")) {
                let (displaced, folder) =
                    (self.root.join(DISPLACED).join(kind).join(&name), self.root.join(kind).join(name));
                if is_present(&folder) { self.discard(&displaced) } else { fs::rename(displaced, folder) }?;
            }
        }
        Ok(lock)
    }

    /// Where a plugin is, or would be put.
    pub fn folder(&self, name: &str, optional: bool) -> PathBuf {
        let places = [START, OPTIONAL].map(|kind| self.root.join(kind).join(name));
        places.iter().find(|place| is_present(place)).unwrap_or(&places[usize::from(optional)]).clone()
    }

    pub fn installed(&self, name: &str) -> Option<Entry> {
        let folder = self.folder(name, false);
        read_receipt(&folder).map(|entry| Entry { optional: folder.starts_with(self.root.join(OPTIONAL)), ..entry })
    }

    pub fn installed_names(&self) -> Vec<String> {
        let names = [START, OPTIONAL].into_iter().flat_map(|kind| self.names_in(kind));
        names.filter(|name| self.installed(name).is_some()).collect()
    }

    fn names_in(&self, kind: &str) -> Vec<String> {
        let entries = fs::read_dir(self.root.join(kind)).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }

    /// The lockfile's entries, with the changes that it has yet to learn of.
    pub fn entries(&self) -> Result<Entries> {
        let mut entries = lockfile::read(&self.lockfile)?;
        for name in self.names_in(UNSAVED) {
            match self.installed(&name) {
                Some(entry) => entries.insert(name, entry),
                None => entries.remove(&name),
            };
        }
        Ok(entries)
    }

    /// Leaves the lockfile's bytes alone when nothing changed.
    pub fn save(&self) -> Result<()> {
        let entries = self.entries()?;
        if entries != lockfile::read(&self.lockfile)? {
            lockfile::write(&self.lockfile, entries)?;
        }
        Ok(self.names_in(UNSAVED).iter().try_for_each(|name| fs::remove_file(self.root.join(UNSAVED).join(name)))?)
    }

    pub fn mark_unsaved(&self, name: &str) -> io::Result<()> {
        File::create(self.root.join(UNSAVED).join(name)).map(drop)
    }

    pub fn scratch(&self) -> io::Result<TempDir> {
        tempfile::tempdir_in(self.root.join(STAGING))
    }

    /// Makes `new` the installed plugin. What was installed is then at `new`.
    pub fn swap_in(&self, name: &str, optional: bool, new: &Path) -> io::Result<()> {
        self.mark_unsaved(name)?;
        let folder = self.folder(name, optional);
        if !is_present(&folder) {
            return fs::rename(new, folder);
        }
        if renameat_with(CWD, new, CWD, &folder, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
        // After a kill between these steps, the next lock puts the old one back.
        let displaced = self.root.join(DISPLACED).join(folder.strip_prefix(&self.root).map_err(io::Error::other)?);
        displaced.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::rename(&folder, &displaced)?;
        fs::rename(new, &folder).inspect_err(|_| _ = fs::rename(&displaced, &folder))?;
        fs::rename(displaced, new)
    }

    /// Makes the next update follow another version, and leaves the files as they are.
    pub fn follow_version(&self, name: &str, version: Option<String>) -> Result<()> {
        let _lock = self.lock(|| ())?;
        let Some(installed) = self.installed(name) else { return Ok(()) };
        write_receipt(&self.folder(name, false), &Entry { version: version.clone(), ..installed })?;
        let mut entries = self.entries()?;
        match entries.get_mut(name) {
            // The lockfile may name another revision, which is still to be restored.
            Some(entry) => entry.version = version,
            None => return self.mark_unsaved(name).map_err(Error::from).and_then(|()| self.save()),
        }
        lockfile::write(&self.lockfile, entries)
    }

    pub fn remove(&self, name: &str) -> io::Result<()> {
        self.mark_unsaved(name)?;
        self.discard(&self.folder(name, false))?;
        self.discard(&self.previous(name))
    }

    /// Moves it away first, so that half of it is never left in place.
    fn discard(&self, path: &Path) -> io::Result<()> {
        if is_present(path) { fs::rename(path, self.scratch()?.path().join("discarded")) } else { Ok(()) }
    }

    pub fn previous(&self, name: &str) -> PathBuf {
        self.root.join(PREVIOUS).join(name)
    }

    pub fn previous_entries(&self) -> Entries {
        self.names_in(PREVIOUS)
            .into_iter()
            .filter_map(|name| Some((name.clone(), read_receipt(&self.previous(&name))?)))
            .collect()
    }

    pub fn forget_previous(&self) -> io::Result<()> {
        self.names_in(PREVIOUS).iter().try_for_each(|name| self.discard(&self.previous(name)))
    }

    /// A line for each plugin.
    pub fn describe_all(&self) -> Result<Vec<String>> {
        let describe = |(name, entry): (String, Entry)| {
            let version = entry.version.as_ref().map(|version| format!(" {version}")).unwrap_or_default();
            let missing = if self.installed(&name).is_none() { " (not installed: run sync)" } else { "" };
            format!("{name:<28} {:<8} {}{version}{missing}", entry.short_rev(), entry.src)
        };
        Ok(self.entries()?.into_iter().map(describe).collect())
    }
}
