//! Getting one plugin ready beside the installed ones, where a failure harms nothing.

use crate::archive::Archive;
use crate::copy::{self, Files};
use crate::git;
use crate::lockfile::Entry;
use crate::request::Invocation;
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
    pub native: Option<Native>,
    _scratch: TempDir,
}

/// The native code of a plugin, which needs the user's consent.
pub struct Native {
    /// The libraries that it comes with, for this machine.
    libraries: Vec<String>,
    build_command: Option<String>,
    /// Whether it has libraries for any machine.
    has_prebuilt: bool,
}

impl Native {
    fn of(folder: &Path, manifest: &Manifest, kind: Kind) -> Option<Self> {
        let in_folder = |inside: String| {
            let names = fs::read_dir(folder.join(&inside)).into_iter().flatten().flatten().map(|entry| entry.path());
            let libraries = names.filter(|path| path.extension().is_some_and(|own| own == "so" || own == "dylib"));
            libraries.filter_map(move |path| Some(format!("{inside}/{}", path.file_name()?.display())))
        };
        let mut libraries: Vec<String> = in_folder(format!("prebuilt/{}", tenon_sdk::target())).collect();
        // What lies in a linked folder is the user's own work.
        libraries.extend(in_folder("plugin".into()).filter(|_| kind != Kind::Link));
        let native = Self {
            libraries,
            build_command: manifest.build_command(folder),
            has_prebuilt: folder.join("prebuilt").is_dir(),
        };
        (!native.libraries.is_empty() || native.build_command.is_some() || native.has_prebuilt).then_some(native)
    }

    /// What the user is asked to accept.
    pub fn describe(&self) -> String {
        match (self.libraries.join(", "), &self.build_command) {
            (libraries, Some(command)) if libraries.is_empty() => format!("build command {command}"),
            (libraries, Some(command)) => format!("native library {libraries} (or, if that does not fit, {command})"),
            (libraries, None) => format!("native library {libraries}"),
        }
    }

    pub fn is_out_of_reach(&self) -> bool {
        self.libraries.is_empty() && self.build_command.is_none()
    }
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
pub fn fetch(store: &Store, Job { spec, rev }: &Job, invocation: &Invocation) -> Result<Option<Staged>> {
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
    let installed = store.folder(&spec.name, false);
    let fetched = match spec.kind {
        Kind::Git if invocation.offline && old.is_some() => {
            let commit = rev.clone().map_or_else(|| git::resolve_offline(&installed, spec.version.as_deref()), Ok)?;
            if is_installed(&commit) {
                return Ok(None);
            }
            copy::fill_in(&installed, &folder, Files::Copied)?;
            git::check_out_offline(&folder, &commit)?
        }
        Kind::Git | Kind::Archive if invocation.offline && old.is_none() => bail!("it cannot be installed offline"),
        Kind::Archive if invocation.offline => return Ok(None),
        Kind::Git => {
            let needs_lookup = rev.is_none() && (old.is_some() || spec.version.is_some());
            let commit =
                if needs_lookup { Some(git::resolve(&spec.src, spec.version.as_deref())?) } else { rev.clone() };
            if commit.as_deref().is_some_and(is_installed) {
                return Ok(None);
            }
            let earlier = old.as_ref().map(|_| installed.as_path());
            git::clone(&spec.src, commit.as_deref(), earlier, &folder)?
        }
        Kind::Archive => unpack(&spec.src, rev.as_deref(), &folder)?,
        Kind::Link if !Path::new(&spec.src).is_dir() => bail!("{} is not a folder", spec.src),
        Kind::Link => std::os::unix::fs::symlink(&spec.src, &folder).map(|()| String::new())?,
    };
    if is_installed(&fetched) {
        return Ok(None);
    }
    if !invocation.force {
        refuse_to_lose_changes(store, &spec.name)?;
    }
    let (entry, manifest) = (Entry::new(spec, fetched), Manifest::read(&folder)?);
    if spec.kind != Kind::Link {
        store::write_receipt(&folder, &entry)?;
    }
    let earlier_commit = old.as_ref().filter(|old| old.kind() == Kind::Git && spec.kind == Kind::Git);
    let incoming = earlier_commit.map(|old| git::incoming(&folder, &old.rev)).unwrap_or_default();
    let (name, native) = (spec.name.clone(), Native::of(&folder, &manifest, spec.kind));
    if earlier_commit.is_some_and(|old| old.src == spec.src) {
        keep_ignored_files(&installed, &folder)?;
    }
    if earlier_commit.is_some() && native.is_some() {
        forget_old_library(&spec.name, &folder)?;
    }
    Ok(Some(Staged {
        name,
        entry,
        old,
        folder,
        incoming,
        dependencies: manifest.dependencies,
        native,
        _scratch: scratch,
    }))
}

/// Such as what a hook has built in the checkout.
fn keep_ignored_files(installed: &Path, folder: &Path) -> Result<()> {
    for name in git::ignored(installed)? {
        let target = folder.join(&name);
        // The new version may have a link or a file where the old one had a folder.
        let mut above = target.ancestors().skip(1).take_while(|above| *above != folder);
        if above.all(|above| above.symlink_metadata().map_or(true, |found| found.is_dir())) {
            target.parent().map_or(Ok(()), fs::create_dir_all)?;
            copy::fill_in(&installed.join(&name), &target, Files::Linked)?;
        }
    }
    Ok(())
}

/// What was built of the old version would take the place of the new one's library.
fn forget_old_library(name: &str, folder: &Path) -> Result<()> {
    let library = format!("plugin/{name}.{}", std::env::consts::DLL_EXTENSION);
    if folder.join(&library).exists() && !git::is_tracked(folder, &library) {
        fs::remove_file(folder.join(library))?;
    }
    Ok(())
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
    /// Builds it, unless it has a library that loads on this machine.
    pub fn build(&self) -> Result<()> {
        let mut tenon = Command::new(std::env::current_exe()?);
        let output =
            tenon.args(["--plugin", "build", "--unless-prebuilt"]).arg(&self.folder).stdin(Stdio::null()).output()?;
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr);
            let lines: Vec<_> = said.lines().collect();
            bail!("the build failed:\n{}", lines[lines.len().saturating_sub(BUILD_OUTPUT_LINES)..].join("\n"));
        }
        Ok(())
    }
}
