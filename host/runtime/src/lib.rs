//! The bundled plugins and the SDK's source, carried inside the binary.
//!
//! Each bundle is unpacked when it is first needed, so start-up pays only for those that it uses.

pub mod declarations;
pub mod folders;

use rustix::fs::AtFlags;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

pub struct Bundle {
    pub name: &'static str,
    /// The text of its `plugin.toml`.
    pub manifest: &'static str,
    pub declarations: &'static [declarations::Declaration],
    /// Of its contents, so that different builds never share a folder.
    digest: &'static str,
    /// All but its shared libraries.
    pub files: &'static [(&'static str, &'static [u8])],
    /// The name, the size and the deflated contents of each.
    libraries: &'static [(&'static str, usize, &'static [u8])],
}

include!(concat!(env!("OUT_DIR"), "/bundles.rs"));

pub fn plugin(name: &str) -> Option<&'static Bundle> {
    PLUGINS.iter().find(|bundle| bundle.name == name)
}

/// The bundles that this process has unpacked, and where.
static IN_USE: Mutex<Vec<(&Bundle, PathBuf)>> = Mutex::new(Vec::new());

fn in_use() -> MutexGuard<'static, Vec<(&'static Bundle, PathBuf)>> {
    IN_USE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Bundle {
    /// The bundle's folder, with all of its files. Each appears whole, even when two editors unpack it at once.
    pub fn unpack(&'static self) -> io::Result<PathBuf> {
        let folder = folders::private_cache()?.join("runtime").join(self.digest).join(self.name);
        self.write_missing_files(&folder)?;
        let mut in_use = in_use();
        if !in_use.iter().any(|(_, known)| *known == folder) {
            in_use.push((self, folder.clone()));
        }
        Ok(folder)
    }

    /// Cleaners delete files and leave their folders, and a power cut can leave a file empty.
    fn write_missing_files(&self, folder: &Path) -> io::Result<()> {
        // To look from the open folder takes a third of the time that a full path does.
        let opened = fs::File::open(folder).ok();
        let size_of = |name: &str| Some(rustix::fs::statat(opened.as_ref()?, name, AtFlags::empty()).ok()?.st_size);
        let lacks = |name: &str, size: usize| size_of(name).is_none_or(|own| usize::try_from(own) != Ok(size));
        let write = |name: &str, contents: &[u8]| {
            let path = folder.join(name);
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut staged = tempfile::NamedTempFile::new_in(folder.parent().unwrap_or(folder))?;
            staged.write_all(contents)?;
            fs::rename(staged.path(), path)
        };
        for (name, contents) in self.files.iter().filter(|(name, contents)| lacks(name, contents.len())) {
            write(name, contents)?;
        }
        for (name, size, deflated) in self.libraries.iter().filter(|(name, size, _)| lacks(name, *size)) {
            let mut contents = vec![0; *size];
            flate2::bufread::DeflateDecoder::new(*deflated).read_exact(&mut contents)?;
            write(name, &contents)?;
        }
        Ok(())
    }
}

/// Puts back what has been deleted of the bundles that are in use.
pub fn mend() -> io::Result<()> {
    folders::private_cache()?;
    in_use().iter().try_for_each(|(bundle, folder)| bundle.write_missing_files(folder))
}

/// Whether `path` lies in an unpacked plugin.
pub fn holds(path: &Path) -> bool {
    let names = || path.iter().map(|name| name.as_encoded_bytes());
    let is_bundle = |(digest, name): (&[u8], &[u8])| {
        PLUGINS.iter().any(|bundle| bundle.digest.as_bytes() == digest && bundle.name.as_bytes() == name)
    };
    names().zip(names().skip(1)).any(is_bundle)
}
