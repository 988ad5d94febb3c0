//! Copying the folders of plugins.

use std::path::Path;
use std::{fs, io};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Files {
    Copied,
    /// Where the file system allows it. The output of a build can be gigabytes.
    Linked,
}

/// Copies a file, link or folder. What `to` already has stays as it is.
pub fn fill_in(from: &Path, to: &Path, files: Files) -> io::Result<()> {
    let (kind, present) = (from.symlink_metadata()?.file_type(), to.symlink_metadata().ok());
    match present {
        Some(present) if !(present.is_dir() && kind.is_dir()) => Ok(()),
        _ if kind.is_dir() => {
            fs::create_dir_all(to)?;
            fs::read_dir(from)?.try_for_each(|entry| {
                entry.and_then(|entry| fill_in(&entry.path(), &to.join(entry.file_name()), files))
            })
        }
        _ if kind.is_symlink() => std::os::unix::fs::symlink(fs::read_link(from)?, to),
        _ if !kind.is_file() || files == Files::Linked && fs::hard_link(from, to).is_ok() => Ok(()),
        _ => fs::copy(from, to).map(drop),
    }
}
