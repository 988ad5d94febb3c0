//! Looking for changes, on file systems that tell of none.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use tenon_native::Stamp;

/// Links may lead in a circle.
const MAX_DEPTH: usize = 12;

pub type Listing = BTreeMap<PathBuf, Option<Stamp>>;

/// Network, virtual machine and user-space file systems take a watch, but say nothing of what another side changes.
#[cfg(target_os = "linux")]
pub fn sends_events(folder: &Path) -> bool {
    const SILENT: [(&str, u32); 9] = [
        ("9p", 0x0102_1997),
        ("afs", 0x5346_414f),
        ("ceph", 0x00c3_6400),
        ("cifs", 0xff53_4d42),
        ("fuse", 0x6573_5546),
        ("nfs", 0x6969),
        ("smb", 0x517b),
        ("smb2", 0xfe53_4d42),
        ("vboxsf", 0x786f_4256),
    ];
    rustix::fs::statfs(folder).is_ok_and(|system| SILENT.iter().all(|(_, magic)| *magic != system.f_type as u32))
}

#[cfg(not(target_os = "linux"))]
pub fn sends_events(_: &Path) -> bool {
    true
}

/// The file at `top` or those in it, and all below `folders`.
pub fn list(top: &Path, folders: &[PathBuf]) -> Listing {
    let mut listing = Listing::new();
    add(&mut listing, top, 1);
    folders.iter().for_each(|folder| add(&mut listing, folder, MAX_DEPTH));
    listing
}

fn add(listing: &mut Listing, path: &Path, depth: usize) {
    if path.is_file() {
        listing.insert(path.to_owned(), Stamp::of(path));
    } else if depth > 0 {
        std::fs::read_dir(path)
            .into_iter()
            .flatten()
            .flatten()
            .for_each(|entry| add(listing, &entry.path(), depth - 1));
    }
}

pub fn differences(old: &Listing, new: &Listing) -> Vec<PathBuf> {
    let changed = new.iter().filter(|(path, stamp)| old.get(*path) != Some(stamp)).map(|(path, _)| path);
    changed.chain(old.keys().filter(|path| !new.contains_key(*path))).cloned().collect()
}
