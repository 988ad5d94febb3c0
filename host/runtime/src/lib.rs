//! The bundled plugins and the SDK's source, carried inside the binary.
//!
//! Each bundle is unpacked when it is first needed, so start-up pays only for those that it uses.

pub mod declarations;
pub mod folders;

use std::path::{Path, PathBuf};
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
    /// Compressed with LZ4, which gives them back about as fast as they can be written.
    libraries: &'static [(&'static str, &'static [u8])],
}

include!(concat!(env!("OUT_DIR"), "/bundles.rs"));

pub fn plugin(name: &str) -> Option<&'static Bundle> {
    PLUGINS.iter().find(|bundle| bundle.name == name)
}

impl Bundle {
    /// The bundle's folder. It appears whole or not at all, even when two editors unpack it at once.
    pub fn unpack(&self) -> io::Result<PathBuf> {
        let runtime = folders::private_cache()?.join("runtime");
        let destination = runtime.join(self.digest);
        let folder = destination.join(self.name);
        if folder.exists() {
            return Ok(folder);
        }
        fs::create_dir_all(&runtime)?;
        let staging = tempfile::tempdir_in(&runtime)?;
        let write = |name: &str, contents: &[u8]| {
            let path = staging.path().join(self.name).join(name);
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::write(path, contents)
        };
        for (name, contents) in self.files {
            write(name, contents)?;
        }
        for (name, compressed) in self.libraries {
            write(name, &lz4_flex::block::decompress_size_prepended(compressed).map_err(io::Error::other)?)?;
        }
        match fs::rename(staging.path(), &destination) {
            Err(error) if !folder.exists() => Err(error),
            _ => Ok(folder),
        }
    }
}

/// Whether `path` lies in an unpacked plugin.
pub fn holds(path: &Path) -> bool {
    let names = || path.iter().map(|name| name.as_encoded_bytes());
    let is_bundle = |(digest, name): (&[u8], &[u8])| {
        PLUGINS.iter().any(|bundle| bundle.digest.as_bytes() == digest && bundle.name.as_bytes() == name)
    };
    names().zip(names().skip(1)).any(is_bundle)
}
