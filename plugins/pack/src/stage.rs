//! Getting one plugin ready beside the installed ones, where a failure harms nothing.

use crate::archive::Archive;
use crate::git;
use crate::lockfile::Entry;
use crate::source::{Kind, Spec};
use crate::store::{self, Store};
use serde::Deserialize;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;
use tenon_sdk::{Error, Result, bail};

/// How much of a failed build's output is shown.
const BUILD_OUTPUT_LINES: usize = 20;

pub struct Job {
    pub spec: Spec,
    /// The exact revision, when the lockfile decides.
    pub rev: Option<String>,
}

pub struct Staged {
    pub name: String,
    pub entry: Entry,
    pub old: Option<Entry>,
    pub folder: PathBuf,
    /// The commits that an update brings.
    pub incoming: Vec<String>,
    pub dependencies: Vec<String>,
    pub build_command: Option<String>,
    _scratch: TempDir,
}

/// The part of `plugin.toml` that installing needs.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Manifest {
    pub dependencies: Vec<String>,
    build: Vec<String>,
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Self> {
        let text = fs::read_to_string(folder.join("plugin.toml")).unwrap_or_default();
        toml::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| Error::new(format!("plugin.toml: {}", cause.message())))
    }

    /// What `tenon --plugin build` would run, if the plugin is native.
    fn build_command(&self, folder: &Path) -> Option<String> {
        let mentions = |path: &Path, word| fs::read_to_string(path).is_ok_and(|text| text.contains(word));
        let mut sources = fs::read_dir(folder.join("src")).into_iter().flatten().flatten();
        match folder.join("Cargo.toml") {
            _ if !self.build.is_empty() => Some(format!("{:?}", self.build)),
            cargo if cargo.exists() => mentions(&cargo, "tenon-sdk").then(|| "cargo build --release".into()),
            _ => sources.any(|source| mentions(&source.path(), "tenon.h")).then(|| "cc -shared src/*.c".into()),
        }
    }
}

pub fn refuse_to_lose_changes(store: &Store, name: &str) -> Result<()> {
    let folder = store.folder(name, false);
    let changed = match store.installed(name) {
        Some(entry) => entry.kind() == Kind::Git && git::has_local_changes(&folder, &entry.rev)?,
        None => folder.exists(),
    };
    if changed {
        bail!("{} has local changes; --force discards them", folder.display());
    }
    Ok(())
}

/// `None` when what is installed is what the job asks for.
pub fn fetch(store: &Store, Job { spec, rev }: &Job, force: bool) -> Result<Option<Staged>> {
    let old = store.installed(&spec.name);
    let is_installed = |rev: &str| {
        old.as_ref().is_some_and(|old| {
            (old.kind(), &old.src, &old.version) == (spec.kind, &spec.src, &spec.version) && old.rev.starts_with(rev)
        })
    };
    if rev.as_deref().is_some_and(is_installed) {
        return Ok(None);
    }
    let scratch = store.scratch()?;
    let folder = scratch.path().join(&spec.name);
    let fetched = match spec.kind {
        Kind::Git => {
            let needs_lookup = rev.is_none() && (old.is_some() || spec.version.is_some());
            let commit =
                if needs_lookup { Some(git::resolve(&spec.src, spec.version.as_deref())?) } else { rev.clone() };
            if commit.as_deref().is_some_and(is_installed) {
                return Ok(None);
            }
            let earlier = old.as_ref().map(|_| store.folder(&spec.name, false));
            git::clone(&spec.src, commit.as_deref(), earlier.as_deref(), &folder)?
        }
        Kind::Archive => unpack(&spec.src, rev.as_deref(), &folder)?,
        Kind::Link if !Path::new(&spec.src).is_dir() => bail!("{} is not a folder", spec.src),
        Kind::Link => std::os::unix::fs::symlink(&spec.src, &folder).map(|()| String::new())?,
    };
    if is_installed(&fetched) {
        return Ok(None);
    }
    if !force {
        refuse_to_lose_changes(store, &spec.name)?;
    }
    let (entry, manifest) = (Entry::new(spec, fetched), Manifest::read(&folder)?);
    if spec.kind != Kind::Link {
        store::write_receipt(&folder, &entry)?;
    }
    let earlier_commit = old.as_ref().filter(|old| old.kind() == Kind::Git && spec.kind == Kind::Git);
    let incoming = earlier_commit.map(|old| git::incoming(&folder, &old.rev)).unwrap_or_default();
    let (name, build_command) = (spec.name.clone(), manifest.build_command(&folder));
    Ok(Some(Staged {
        name,
        entry,
        old,
        folder,
        incoming,
        dependencies: manifest.dependencies,
        build_command,
        _scratch: scratch,
    }))
}

fn unpack(src: &str, locked: Option<&str>, folder: &Path) -> Result<String> {
    let archive = Archive::fetch(src)?;
    let digest = archive.digest();
    if locked.is_some_and(|locked| locked != digest) {
        bail!("{src} is no longer the archive that the lockfile names");
    }
    archive.unpack(folder).map(|()| digest)
}

impl Staged {
    pub fn build(&self) -> Result<()> {
        let mut tenon = Command::new(std::env::current_exe()?);
        let output = tenon.args(["--plugin", "build"]).arg(&self.folder).stdin(Stdio::null()).output()?;
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr);
            let lines: Vec<_> = said.lines().collect();
            bail!("the build failed:\n{}", lines[lines.len().saturating_sub(BUILD_OUTPUT_LINES)..].join("\n"));
        }
        Ok(())
    }
}
