//! `$ORIGIN`. The system takes it to be the folder of the copy that is loaded, so that folder is made to look like the
//! library's own, and the one above it like the plugin's.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// How many folders above the library's are mirrored: enough for `prebuilt/TARGET/../../lib`.
const LEVELS_UP: usize = 2;

pub fn is_mentioned_in(library: &[u8]) -> bool {
    ["$ORIGIN", "${ORIGIN}", "@loader_path"].iter().any(|word| memchr::memmem::find(library, word.as_bytes()).is_some())
}

/// A folder below `cache` with a link to all that lies beside `library`. It stays, for what the plugin opens later.
pub fn mirror(library: &Path, cache: &Path) -> io::Result<PathBuf> {
    let library = library.canonicalize()?;
    let mut folders: Vec<&Path> = library.ancestors().skip(1).take(LEVELS_UP + 1).collect();
    let key = BuildHasherDefault::<DefaultHasher>::default().hash_one(folders.first());
    let mut mirror = cache.join(format!("origins/{key:016x}"));
    while let Some(folder) = folders.pop() {
        let inner = folders.last().and_then(|inner| inner.file_name());
        fs::create_dir_all(&mirror)?;
        for entry in
            fs::read_dir(folder).into_iter().flatten().flatten().filter(|entry| Some(&*entry.file_name()) != inner)
        {
            // It is there already after the first time.
            std::os::unix::fs::symlink(entry.path(), mirror.join(entry.file_name())).ok();
        }
        mirror.extend(inner);
    }
    Ok(mirror)
}
