//! Putting new content in a file so that a failure leaves the old content there.

use super::stand_in::{self, StandIn};
use std::ffi::CString;
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use xattr::FileExt;

pub use stand_in::interrupted_write;

const MAX_LINKS: usize = 40;
const OWNER_WRITE: u32 = 0o200;
const SET_IDS: u32 = 0o6000;

/// Writes the new content to the output that it is given, as often as it is asked.
pub type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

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

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Waits until a file's data is on the disk, where the file system can do that at all.
pub fn sync(file: &File) -> io::Result<()> {
    let is_unsupported = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
            || error.raw_os_error() == Some(libc::ENOTSUP)
    };
    file.sync_all().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_out_of_room(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
}

/// Whether `content` takes no more than `room` bytes.
fn fits(content: Content<'_>, room: u64) -> bool {
    struct Room(u64);
    impl Write for Room {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(bytes.len() as u64).ok_or(ErrorKind::StorageFull)?;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    content(&mut Room(room)).is_ok()
}

/// Writes a file, keeping its links, owner, mode and extended attributes.
pub fn write_file(path: &Path, content: Content<'_>, care: Care) -> io::Result<()> {
    write_file_warily(path, content, care, &mut || ())
}

/// The same. `before_overwriting` is called if the old content has to be touched before the new is whole.
pub(super) fn write_file_warily(
    path: &Path,
    content: Content<'_>,
    care: Care,
    before_overwriting: &mut dyn FnMut(),
) -> io::Result<()> {
    let target = if care.breaks_symbolic_link { path.to_owned() } else { follow_links(path) };
    let old = match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let new = StandIn::create(folder_of(&target), &target, 0o666)?;
            return fill(&new, content, care).and_then(|()| put_in_place(new, &target, care));
        }
        Ok(old) if !old.is_file() => return content(&mut OpenOptions::new().write(true).open(path)?),
        old => old?,
    };
    let breaks_link = care.breaks_hard_links && old.nlink() > 1 || target.is_symlink();
    if (breaks_link || !care.in_place && old.nlink() == 1)
        && let Ok(twin) = twin_of(&target, &old)
    {
        match fill(&twin, content, care) {
            Err(error) if is_out_of_room(&error) && fits(content, old.len()) => {}
            Err(error) => return Err(error),
            Ok(()) if put_in_place(twin, &target, care).is_ok() => return Ok(()),
            // A file that is mounted by itself cannot be renamed over.
            Ok(()) => {}
        }
    }
    let unlocks = old.mode() & OWNER_WRITE == 0
        && fs::set_permissions(&target, Permissions::from_mode(old.mode() | OWNER_WRITE)).is_ok();
    let result = overwrite(&target, content, care, before_overwriting);
    if unlocks {
        fs::set_permissions(&target, old.permissions())?;
    }
    result
}

/// An empty file beside `path` that differs from it in nothing else. It is private until it has the same owner.
fn twin_of(path: &Path, old: &Metadata) -> io::Result<StandIn> {
    let twin = StandIn::create(folder_of(path), path, old.mode() & 0o600 | OWNER_WRITE)?;
    let file = &twin.file;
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

fn fill(new: &StandIn, content: Content<'_>, care: Care) -> io::Result<()> {
    let permissions = new.file.metadata()?.permissions();
    content(&mut &new.file)?;
    // Writing has cleared these bits.
    if permissions.mode() & SET_IDS != 0 {
        new.file.set_permissions(permissions)?;
    }
    if care.sync { sync(&new.file) } else { Ok(()) }
}

fn put_in_place(new: StandIn, target: &Path, care: Care) -> io::Result<()> {
    new.replace(target)?;
    if care.sync
        && let Ok(folder) = File::open(folder_of(target))
    {
        // Some file systems cannot sync a folder; the data itself is safe by now.
        folder.sync_all().ok();
    }
    Ok(())
}

/// What a file held before it was overwritten.
enum OldContent {
    Copied(StandIn),
    /// No disk had room for a copy.
    Held(Vec<u8>),
}

impl OldContent {
    fn keep(target: &Path, mut file: &File, care: Care) -> io::Result<OldContent> {
        let copy_to = |folder: PathBuf| -> io::Result<StandIn> {
            let (mut copy, mut file) = (StandIn::create(&folder, target, 0o600)?, file);
            file.rewind().and_then(|()| io::copy(&mut file, &mut copy.file))?;
            if care.sync {
                sync(&copy.file)?;
            }
            copy.mark_as_old_content().map(|()| copy)
        };
        if let Some(copy) = stand_in::folders_for(target).into_iter().find_map(|folder| copy_to(folder).ok()) {
            return Ok(OldContent::Copied(copy));
        }
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| OldContent::Held(bytes))
    }

    fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        match self {
            OldContent::Copied(copy) => {
                (&copy.file).rewind().and_then(|()| io::copy(&mut &copy.file, output)).map(drop)
            }
            OldContent::Held(bytes) => output.write_all(bytes),
        }
    }
}

/// Writes into the same inode. The old content is put back if that fails.
fn overwrite(target: &Path, content: Content<'_>, care: Care, before: &mut dyn FnMut()) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).write(true).open(target)?;
    before();
    let (old, old_len) = (OldContent::keep(target, &file, care)?, file.metadata()?.len());
    let mut put = |content: Content<'_>| {
        let mut attempt = || {
            file.rewind()?;
            content(&mut file)?;
            let len = file.stream_position()?;
            file.set_len(len)?;
            if care.sync { sync(&file) } else { Ok(()) }
        };
        // What was added may be what fills the disk.
        attempt().inspect_err(|_| _ = file.set_len(old_len))
    };
    let Err(error) = put(content) else { return Ok(()) };
    Err(match (put(&|output| old.write(output)), old) {
        (Ok(()), _) => error,
        (_, OldContent::Copied(copy)) => {
            io::Error::other(format!("{error}; the old content is in {}", copy.leave().display()))
        }
        (_, OldContent::Held(_)) => {
            io::Error::other(format!("{error}; the file is damaged, so write the text elsewhere"))
        }
    })
}

/// Adds to the end of a file, or else leaves it as long as it was.
pub fn append_to_file(path: &Path, content: Content<'_>, care: Care) -> io::Result<()> {
    let mut file = OpenOptions::new().append(true).create(true).open(path)?;
    let old = file.metadata()?;
    let result = content(&mut file).and_then(|()| if care.sync && old.is_file() { sync(&file) } else { Ok(()) });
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
    let new = StandIn::create(folder_of(path), path, 0o600)?;
    fill(&new, &|file| file.write_all(bytes), Care::USUAL).and_then(|()| put_in_place(new, path, Care::USUAL))
}
