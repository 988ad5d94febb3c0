//! The cache folder, from which code is loaded and which therefore only its user may write.

use std::fs::{self, DirBuilder, Permissions};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::{env, io};

const PRIVATE: u32 = 0o700;
const OPEN_TO_OTHERS: u32 = 0o077;

/// `$XDG_CACHE_HOME/tenon`, or a folder for temporary files where that cannot be had.
pub fn private_cache() -> io::Result<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let home = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")));
    match home.map(|home| home.join("tenon")).filter(|folder| make_private(folder).is_ok()) {
        Some(folder) => Ok(folder),
        None => {
            let folder = env::temp_dir().join(format!("tenon-cache-{}", user()));
            make_private(&folder).map(|()| folder)
        }
    }
}

fn user() -> u32 {
    // SAFETY: the call has no arguments and cannot fail.
    unsafe { libc::geteuid() }
}

fn make_private(folder: &Path) -> io::Result<()> {
    let link = fs::symlink_metadata(folder).or_else(|_| {
        DirBuilder::new().recursive(true).mode(PRIVATE).create(folder)?;
        fs::symlink_metadata(folder)
    })?;
    let target = if link.is_symlink() { fs::metadata(folder)? } else { link.clone() };
    if link.uid() != user() || target.uid() != user() {
        return Err(io::Error::other(format!("{} belongs to another user", folder.display())));
    }
    if target.mode() & OPEN_TO_OTHERS != 0 {
        fs::set_permissions(folder, Permissions::from_mode(PRIVATE))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_open_folder_is_closed() {
        let folder = tempfile::tempdir().unwrap();
        fs::set_permissions(folder.path(), Permissions::from_mode(0o777)).unwrap();
        make_private(folder.path()).unwrap();
        assert_eq!(fs::metadata(folder.path()).unwrap().mode() & 0o777, PRIVATE);
    }
}
