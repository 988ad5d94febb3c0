//! Opening a library and checking that it is a plugin for this ABI.

use crate::{elf, origin};
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use tenon_abi::abi_stable::library::{AbiHeaderRef, ROOT_MODULE_LOADER_NAME_WITH_NUL};
use tenon_abi::root::RootRef;
use tenon_abi::{TENON_ABI_VERSION, TenonContext, TenonHost, TenonPlugin, TenonStatus};
use tenon_editor::{Result, error};

const ENTRY: &[u8] = b"tenon_plugin_entry\0";
/// Enough of a file to hold its program headers.
const HEAD_BYTES: u64 = 4096;

/// Tells one version of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    inode: u64,
    size: u64,
    modified: (i64, i64),
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Stamp> {
        let stamp =
            |file: Metadata| Stamp { inode: file.ino(), size: file.len(), modified: (file.mtime(), file.mtime_nsec()) };
        fs::metadata(path).ok().map(stamp)
    }
}

/// Never closed: its thread-local destructors and its threads may still run.
#[derive(Clone, Copy)]
pub struct Library {
    pub abi_version: u32,
    /// Somewhere within it.
    pub(crate) address: usize,
    pub(crate) init: unsafe extern "C" fn(*const TenonHost, *mut TenonContext) -> TenonStatus,
}

impl Library {
    /// Loads a private copy, since the system answers a path that it knows with the old code,
    /// and a compiler may overwrite the original while it is mapped.
    pub fn open_copy(path: &Path) -> Result<Library> {
        let open = || {
            let bytes = fs::read(path)?;
            elf::check(&bytes, bytes.len()).map_err(io::Error::other)?;
            let cache = tenon_runtime::folders::private_cache()?;
            let folder = if origin::is_mentioned_in(&bytes) { origin::mirror(path, &cache)? } else { cache };
            let mut copy = tempfile::Builder::new().rand_bytes(12).tempfile_in(folder)?;
            copy.write_all(&bytes)?;
            Library::map(copy.path(), true)
        };
        open().map_err(|cause| refusal(path, cause))
    }

    /// For a file that never changes, built together with the editor, and not loaded before.
    pub(crate) fn open_bundled(path: &Path) -> Result<Library> {
        let open = || {
            let (file, mut head) = (File::open(path)?, Vec::with_capacity(HEAD_BYTES as usize));
            let length = file.metadata()?.len() as usize;
            file.take(HEAD_BYTES).read_to_end(&mut head)?;
            elf::check(&head, length).map_err(io::Error::other)?;
            Library::map(path, false)
        };
        open().map_err(|cause| refusal(path, cause))
    }

    fn map(path: &Path, check_layouts: bool) -> io::Result<Library> {
        use libloading::os::unix::{Library as System, RTLD_LOCAL, RTLD_NOW};
        let refuse = |reason: String| Err(io::Error::other(reason));
        // SAFETY: loading runs the library's code, which is what sourcing a plugin means.
        let library = match unsafe { System::open(Some(path), RTLD_NOW | RTLD_LOCAL) } {
            Ok(library) => std::mem::ManuallyDrop::new(library),
            Err(cause) => return refuse(format!("cannot be loaded: {cause}")),
        };
        // SAFETY: the ABI gives the entry this signature, and what it returns lives as long as the library.
        let plugin = unsafe {
            library.get::<extern "C" fn() -> *const TenonPlugin>(ENTRY).ok().and_then(|entry| entry().as_ref())
        };
        let Some(plugin) = plugin else { return refuse("has no tenon_plugin_entry function".into()) };
        if plugin.abi_version != TENON_ABI_VERSION {
            return refuse(format!(
                "is for ABI version {}, and this tenon has {TENON_ABI_VERSION}",
                plugin.abi_version
            ));
        }
        if plugin.host_size > size_of::<TenonHost>() {
            return refuse("was built for a newer tenon".into());
        }
        // SAFETY: abi_stable exports its header under this name, and checks the header's magic bytes before using it.
        let header = unsafe { library.get::<AbiHeaderRef>(ROOT_MODULE_LOADER_NAME_WITH_NUL.as_bytes()) };
        if let Some(header) = header.ok().filter(|_| check_layouts)
            && let Err(cause) = header.upgrade().and_then(|header| header.init_root_module::<RootRef>())
        {
            return refuse(format!(
                "has other data layouts than this ABI: {}",
                cause.to_string().trim().lines().next().unwrap_or("")
            ));
        }
        Ok(Library { abi_version: plugin.abi_version, address: plugin.init as usize, init: plugin.init })
    }
}

fn refusal(path: &Path, cause: io::Error) -> tenon_editor::Error {
    let unreadable = if cause.kind() == io::ErrorKind::Other { "" } else { "cannot be read: " };
    error!("The library {} {unreadable}{cause}", path.display())
}
