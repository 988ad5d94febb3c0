//! Putting new content in a file so that a failure leaves the old content there.

use std::ffi::CString;
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, Seek, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;
use xattr::FileExt;

const MAX_LINKS: usize = 40;
const OWNER_WRITE: u32 = 0o200;

/// Writes the new content to the file that it is given.
pub type Content<'a> = &'a dyn Fn(&mut File) -> io::Result<()>;

#[derive(Clone, Copy, Debug)]
pub struct Care {
    /// Wait until the data is on the disk.
    pub sync: bool,
    /// Keep the file's inode even when it could be replaced, as 'backupcopy' `yes` asks.
    pub in_place: bool,
    /// Leave the old content to the file's other names.
    pub breaks_hard_links: bool,
    /// Put a file in place of a symbolic link, and leave what it led to alone.
    pub breaks_symbolic_link: bool,
}

impl Care {
    /// Synced, with every link kept.
    pub const USUAL: Care = Care { sync: true, in_place: false, breaks_hard_links: false, breaks_symbolic_link: false };
}

pub fn is_writable(path: &Path) -> bool {
    let Ok(name) = CString::new(path.as_os_str().as_bytes()) else { return false };
    // SAFETY: `name` is a live, NUL-terminated string, which access() only reads.
    let allowed = unsafe { libc::access(name.as_ptr(), libc::W_OK) } == 0;
    path.metadata().map_or(true, |metadata| allowed && !metadata.permissions().readonly())
}

/// The end of a chain of symbolic links, which need not exist.
pub fn follow_links(path: &Path) -> PathBuf {
    let hops = std::iter::successors(Some(path.to_owned()), |link| Some(folder_of(link).join(link.read_link().ok()?)));
    hops.take(MAX_LINKS).last().unwrap_or_default()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary_in(folder: &Path, mode: u32) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".tenon-").permissions(Permissions::from_mode(mode)).tempfile_in(folder)
}

/// Writes a file, keeping its links, owner, mode and extended attributes.
pub fn write_file(path: &Path, content: Content<'_>, care: Care) -> io::Result<()> {
    let target = if care.breaks_symbolic_link { path.to_owned() } else { follow_links(path) };
    let old = match path.metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return replace(temporary_in(folder_of(&target), 0o666)?, &target, content, care);
        }
        Ok(old) if !old.is_file() => return content(&mut OpenOptions::new().write(true).open(path)?),
        old => old?,
    };
    let breaks_link = care.breaks_hard_links && old.nlink() > 1 || target.is_symlink();
    if (breaks_link || !care.in_place && old.nlink() == 1)
        && let Ok(twin) = twin_of(&target, &old)
    {
        return replace(twin, &target, content, care);
    }
    let unlocks = old.mode() & OWNER_WRITE == 0
        && fs::set_permissions(&target, Permissions::from_mode(old.mode() | OWNER_WRITE)).is_ok();
    let result = overwrite(&target, content, care);
    if unlocks {
        fs::set_permissions(&target, old.permissions())?;
    }
    result
}

/// An empty file beside `path` that differs from it in nothing else. It is private until it has the same owner.
fn twin_of(path: &Path, old: &Metadata) -> io::Result<NamedTempFile> {
    let twin = temporary_in(folder_of(path), old.mode() & 0o600 | OWNER_WRITE)?;
    let file = twin.as_file();
    let new = file.metadata()?;
    if new.dev() != old.dev() {
        return Err(io::ErrorKind::CrossesDevices.into());
    }
    if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
        fchown(file, Some(old.uid()), Some(old.gid()))?;
    }
    let attributes: Vec<_> = xattr::list(path).map(Iterator::collect).unwrap_or_default();
    for inherited in file.list_xattr().into_iter().flatten().filter(|name| !attributes.contains(name)) {
        file.remove_xattr(inherited)?;
    }
    for name in attributes {
        file.set_xattr(&name, &xattr::get(path, &name)?.unwrap_or_default())?;
    }
    file.set_permissions(old.permissions())?;
    Ok(twin)
}

fn replace(mut new: NamedTempFile, target: &Path, content: Content<'_>, care: Care) -> io::Result<()> {
    // Writing clears the set-user-ID bit, so the mode is set once more afterwards.
    let permissions = new.as_file().metadata()?.permissions();
    content(new.as_file_mut())?;
    new.as_file().set_permissions(permissions)?;
    if care.sync {
        new.as_file().sync_all()?;
    }
    new.persist(target)?;
    if care.sync
        && let Ok(folder) = File::open(folder_of(target))
    {
        // Some file systems cannot sync a folder; the data itself is safe by now.
        folder.sync_all().ok();
    }
    Ok(())
}

/// Writes into the same inode. A private copy of the old content is put back if that fails.
fn overwrite(target: &Path, content: Content<'_>, care: Care) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).write(true).open(target)?;
    let mut backup = temporary_in(folder_of(target), 0o600).or_else(|_| NamedTempFile::new())?;
    let old_len = io::copy(&mut file, backup.as_file_mut())?;
    backup.as_file().sync_all()?;
    let mut fill = |content: Content<'_>| {
        file.rewind()?;
        content(&mut file)?;
        let len = file.stream_position()?;
        file.set_len(len)?;
        if care.sync { file.sync_all() } else { Ok(()) }
    };
    let Err(error) = fill(content) else { return Ok(()) };
    if fill(&|file| file.set_len(old_len).and_then(|()| io::copy(&mut backup.reopen()?, file)).map(drop)).is_err() {
        let kept = backup.keep()?.1;
        return Err(io::Error::other(format!("{error}; the old content is in {}", kept.display())));
    }
    Err(error)
}

/// Adds to the end of a file, or else leaves it as long as it was.
pub fn append_to_file(path: &Path, content: Content<'_>, care: Care) -> io::Result<()> {
    let mut file = OpenOptions::new().append(true).create(true).open(path)?;
    let old = file.metadata()?;
    let result = content(&mut file).and_then(|()| if care.sync && old.is_file() { file.sync_all() } else { Ok(()) });
    if result.is_err() && old.is_file() {
        file.set_len(old.len())?;
    }
    result
}

/// Makes a folder, with those above it, that only the user can enter.
pub fn make_private_folder(folder: &Path) -> io::Result<()> {
    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)
}

/// Replaces one of the editor's own files at once. Only the user can read it.
pub fn write_private(path: &Path, bytes: &[u8]) -> io::Result<()> {
    make_private_folder(folder_of(path))?;
    replace(temporary_in(folder_of(path), 0o600)?, path, &|file| file.write_all(bytes), Care::USUAL)
}
