//! The cache folder, from which code is loaded and which therefore only its user may write.

use std::ffi::CString;
use std::fs::{self, DirBuilder, Permissions};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::{env, io};

const PRIVATE: u32 = 0o700;
const OPEN_TO_OTHERS: u32 = 0o077;

/// `$XDG_CACHE_HOME/tenon`, or where that cannot be written or run from, the first other place that can.
pub fn private_cache() -> io::Result<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = |name, below_home| absolute(name).or_else(|| Some(absolute("HOME")?.join(below_home)));
    let shared = |folder: &Path| Some(folder.join(format!("tenon-cache-{}", user())));
    let candidates = [
        base("XDG_CACHE_HOME", ".cache").map(|folder| folder.join("tenon")),
        shared(&env::temp_dir()),
        base("XDG_STATE_HOME", ".local/state").map(|folder| folder.join("tenon/cache")),
        absolute("XDG_RUNTIME_DIR").map(|folder| folder.join("tenon-cache")),
        shared(Path::new("/var/tmp")),
        shared(Path::new("/dev/shm")),
    ];
    // Scripts work even where libraries cannot be run.
    let mut fallback = Err(io::ErrorKind::NotFound.into());
    for folder in candidates.into_iter().flatten() {
        match make_private(&folder) {
            Ok(()) if can_run_from(&folder) => return Ok(folder),
            made if fallback.is_err() => fallback = made.map(|()| folder),
            _ => {}
        }
    }
    fallback
}

fn can_run_from(folder: &Path) -> bool {
    /// `ST_NOEXEC`, which only Linux reports.
    const NO_EXEC: libc::c_ulong = if cfg!(target_os = "linux") { 8 } else { 0 };
    let Ok(name) = CString::new(folder.as_os_str().as_encoded_bytes()) else { return false };
    // SAFETY: `name` ends in NUL, and statvfs is plain data, which the call fills in.
    unsafe {
        let mut mount: libc::statvfs = std::mem::zeroed();
        let is_barred = libc::statvfs(name.as_ptr(), &mut mount) == 0 && mount.f_flag & NO_EXEC != 0;
        !is_barred && libc::access(name.as_ptr(), libc::W_OK) == 0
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
