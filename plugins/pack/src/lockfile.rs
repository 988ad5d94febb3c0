//! `pack-lock.json`.

use crate::source::{self, Kind, Spec};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::{fs, io};
use tenon_sdk::{Error, Result, bail};

const FORMAT_VERSION: u32 = 1;

pub type Entries = BTreeMap<String, Entry>;

/// The fields are in alphabetical order, as they are written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub optional: bool,
    /// A commit, the SHA-256 of an archive, or nothing for a linked folder.
    pub rev: String,
    pub src: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Lockfile {
    version: u32,
    #[serde(default)]
    plugins: Entries,
}

impl Entry {
    pub fn new(spec: &Spec, rev: String) -> Self {
        Self { optional: spec.optional, rev, src: spec.src.clone(), version: spec.version.clone() }
    }

    pub fn kind(&self) -> Kind {
        match () {
            () if self.rev.is_empty() => Kind::Link,
            () if source::is_archive(&self.src) => Kind::Archive,
            () => Kind::Git,
        }
    }

    pub fn spec(&self, name: &str) -> Result<Spec> {
        Ok(Spec {
            kind: self.kind(),
            optional: self.optional,
            ..Spec::recorded(&self.src, Some(name), self.version.as_deref())?
        })
    }

    pub fn short_rev(&self) -> &str {
        const SHOWN: usize = 7;
        if self.rev.is_empty() { "linked" } else { self.rev.get(..SHOWN).unwrap_or(&self.rev) }
    }
}

/// A missing file has no entries.
pub fn read(path: &Path) -> Result<Entries> {
    let parsed = match fs::read_to_string(path) {
        Ok(text) => parse(&text),
        Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(Entries::new()),
        Err(cause) => Err(cause.into()),
    };
    parsed.map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))
}

fn parse(text: &str) -> Result<Entries> {
    let lockfile: Lockfile = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
    if lockfile.version != FORMAT_VERSION {
        bail!("it has version {}, and this tenon knows {FORMAT_VERSION}", lockfile.version);
    }
    for (name, entry) in &lockfile.plugins {
        source::check_name(name)?;
        if !entry.rev.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            bail!("the rev of {name} is not hexadecimal");
        }
    }
    Ok(lockfile.plugins)
}

pub fn write(path: &Path, plugins: Entries) -> Result<()> {
    let text = serde_json::to_string_pretty(&Lockfile { version: FORMAT_VERSION, plugins })? + "\n";
    replace(path, &text)
        .map_err(|cause| Error::new(format!("cannot write {}: {cause}; the next run will try again", path.display())))
}

/// Atomically, and through a link, since dotfiles are often linked.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let permissions = fs::metadata(&path).ok().map(|file| file.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(text.as_bytes())?;
    permissions.map_or(Ok(()), |permissions| file.as_file().set_permissions(permissions))?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str = include_str!("../tests/pack-lock-1.json");

    #[test]
    fn version_1_is_read_whole_and_written_back_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        write(&path, parse(&format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"))).unwrap()).unwrap();
        assert_eq!(fs::read_to_string(path).unwrap(), VERSION_1);
    }

    #[test]
    fn a_newer_or_hostile_file_is_refused() {
        for (good, bad) in [("\"version\": 1", "\"version\": 2"), ("\"linked\"", "\"../up\""), ("0123", "--01")] {
            assert!(parse(&VERSION_1.replace(good, bad)).is_err(), "{bad}");
        }
    }
}
