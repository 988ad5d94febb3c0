//! What is of no more use in all likelihood, but is kept for a while: discarded journals, and the old content of files
//! whose writing was cut short.

use crate::format::key_for;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use tenon_editor::files::safe_write::{interrupted_write, make_private_folder};
use tenon_editor::{BufferId, Editor, Result};

pub const KEPT_DAYS: u64 = 14;
const KEPT_FOR: Duration = Duration::from_secs(KEPT_DAYS * 24 * 60 * 60);

fn folder(ed: &mut Editor) -> PathBuf {
    ed.state::<crate::StateFolder>().0.join("set-aside")
}

/// The files that are set aside. Those that have been there long enough are removed.
pub fn files(ed: &mut Editor) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        fs::read_dir(folder(ed)).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    let age = |path: &Path| path.metadata().and_then(|file| file.modified()).ok()?.elapsed().ok();
    files.retain(|path| age(path).is_none_or(|age| age < KEPT_FOR) || fs::remove_file(path).is_err());
    files
}

/// Moves a file aside under `name`, and says where it is now.
pub fn put(ed: &mut Editor, file: &Path, name: impl AsRef<Path>) -> io::Result<PathBuf> {
    files(ed);
    let place = make_private_folder(&folder(ed)).map(|()| folder(ed).join(name))?;
    fs::rename(file, &place).or_else(|_| {
        fs::copy(file, &place).inspect_err(|_| _ = fs::remove_file(&place))?;
        fs::remove_file(file)
    })?;
    File::options().write(true).open(&place).and_then(|file| file.set_modified(SystemTime::now())).ok();
    Ok(place)
}

/// Says so if an editor died while it was overwriting the buffer's file.
pub fn report_interrupted_write(ed: &mut Editor, id: BufferId) -> Result<()> {
    let (name, file) = (ed.buffer(id)?.display_name(), ed.buffer(id)?.full_name());
    let Some(copy) = interrupted_write(file.as_path()) else { return Ok(()) };
    let stamp = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    let kept = put(ed, &copy, format!("{}-{stamp}.old", key_for(&file))).unwrap_or(copy);
    ed.unsilenced(|ed| {
        ed.warn(format!("E325: ATTENTION: a write of \"{name}\" was interrupted, so the file may be half written"));
        ed.warn(format!("Its old content is in {}", kept.display()));
    });
    Ok(())
}
