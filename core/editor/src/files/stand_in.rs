//! The files that exist only while another is written.
//!
//! Their names follow from that file's, so that those of an editor that was killed are found without reading a folder.
//! One that ends in `.new` is unfinished. One that ends in `.old` has all of the old content of a file that is being
//! overwritten. Each is locked while its editor lives.

use super::safe_write::{folder_of, follow_links};
use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

const LONGEST_NAME: usize = 160;
/// Where there are no locks, a stand-in that has not been written for this long counts as abandoned.
const ABANDONED_AFTER: Duration = Duration::from_secs(60);

/// It is removed when dropped.
pub(super) struct StandIn {
    pub file: File,
    /// `None` once it is to stay.
    path: Option<PathBuf>,
}

/// Where a copy of `target` may go, best first.
pub(super) fn folders_for(target: &Path) -> [PathBuf; 2] {
    [folder_of(target).to_owned(), std::env::temp_dir()]
}

/// The inode tells apart files of one name whose copies are in the folder for temporary files.
fn usual_path(folder: &Path, target: &Path) -> PathBuf {
    let name = target.file_name().unwrap_or_default().as_bytes();
    let inode = format!("-{:x}.new", target.metadata().map_or(0, |file| file.ino()));
    let name = if name.len() > LONGEST_NAME { b"" } else { name };
    folder.join(OsStr::from_bytes(&[b".tenon-", name, inode.as_bytes()].concat()))
}

impl StandIn {
    pub fn create(folder: &Path, target: &Path, mode: u32) -> io::Result<StandIn> {
        let usual = usual_path(folder, target);
        let others = (0..100).map(|attempt| usual.with_extension(format!("{}-{attempt}.new", std::process::id())));
        if is_abandoned(&usual, target) {
            fs::remove_file(&usual).ok();
        }
        for path in [usual.clone()].into_iter().chain(others).filter(|path| !path.with_extension("old").exists()) {
            match File::options().read(true).write(true).create_new(true).mode(mode).open(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                file => {
                    let file = file?;
                    // Not every file system has locks.
                    file.try_lock().ok();
                    return Ok(StandIn { file, path: Some(path) });
                }
            }
        }
        Err(io::ErrorKind::AlreadyExists.into())
    }

    fn rename(&mut self, name: &Path) -> io::Result<()> {
        fs::rename(self.path.as_ref().ok_or(io::ErrorKind::NotFound)?, name)?;
        self.path = Some(name.to_owned());
        Ok(())
    }

    pub fn mark_as_old_content(&mut self) -> io::Result<()> {
        self.rename(&self.path.clone().unwrap_or_default().with_extension("old"))
    }

    pub fn replace(mut self, target: &Path) -> io::Result<()> {
        self.rename(target).map(|()| _ = self.leave())
    }

    /// Keeps the file, and says where it is.
    pub fn leave(mut self) -> PathBuf {
        self.path.take().unwrap_or_default()
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        if let Some(path) = &self.path {
            fs::remove_file(path).ok();
        }
    }
}

/// In a shared folder anyone can make a file of such a name, so the owner counts too.
fn is_abandoned(path: &Path, target: &Path) -> bool {
    let Ok(found) = path.symlink_metadata() else { return false };
    // SAFETY: the call has no arguments and cannot fail.
    let is_ours =
        found.uid() == unsafe { libc::geteuid() } || target.metadata().is_ok_and(|own| own.uid() == found.uid());
    let is_old = || found.modified().is_ok_and(|time| time.elapsed().is_ok_and(|age| age > ABANDONED_AFTER));
    found.is_file()
        && is_ours
        && File::open(path).is_ok_and(|file| match file.try_lock_shared() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => false,
            Err(TryLockError::Error(_)) => is_old(),
        })
}

/// Clears up after an editor that died while it wrote `path`. If the file may be half written, this gives the copy of
/// its old content.
pub fn interrupted_write(path: &Path) -> Option<PathBuf> {
    let target = follow_links(path);
    let unfinished = folders_for(&target).map(|folder| usual_path(&folder, &target));
    unfinished.iter().filter(|path| is_abandoned(path, &target)).for_each(|path| _ = fs::remove_file(path));
    unfinished.into_iter().map(|path| path.with_extension("old")).find(|path| is_abandoned(path, &target))
}
