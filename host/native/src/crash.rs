//! Remembers which plugin was running when the process died, so that it is isolated at the next start.

use crate::library::Stamp;
use std::cell::Cell;
use std::ffi::{CString, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::{fs, mem, ptr};

const FORMAT: &str = "tenon crash note 1";
const FATAL_SIGNALS: [c_int; 5] = [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT];
const PRIVATE_FOLDER: libc::mode_t = 0o700;
const PRIVATE_FILE: c_int = 0o600;

/// A file to write on a crash, prepared beforehand since a signal handler may not allocate.
pub struct Note {
    /// Outermost first.
    folders: Vec<CString>,
    file: CString,
    text: Vec<u8>,
}

/// A library in this process, by the address at which it starts. The list is leaked, as libraries are.
struct Loaded {
    base: usize,
    note: &'static Note,
    earlier: *const Loaded,
}

// Globals, since a signal handler has nothing else.
static LAST_LOADED: AtomicPtr<Loaded> = AtomicPtr::new(ptr::null_mut());
static FORMER_HANDLERS: OnceLock<[libc::sigaction; FATAL_SIGNALS.len()]> = OnceLock::new();

thread_local! {
    /// The plugin that this thread is in a call to. Only the editor's thread makes such calls.
    static RUNNING: Cell<Option<&'static Note>> = const { Cell::new(None) };
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
fn file_name(library: &Path) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:016x}", library.as_os_str().as_bytes().iter().fold(0xcbf2_9ce4_8422_2325, step))
}

fn file_and_text(library: &Path, stamp: Option<Stamp>) -> (PathBuf, Vec<u8>) {
    let text = [format!("{FORMAT}\n{stamp:?}\n").as_bytes(), library.as_os_str().as_bytes()].concat();
    (crate::state_folder().join("crashes").join(file_name(library)), text)
}

/// Whether the library has crashed the editor, and has not changed since.
pub fn has_crashed(library: &Path, stamp: Option<Stamp>) -> bool {
    let (file, text) = file_and_text(library, stamp);
    match fs::read(&file) {
        Ok(written) if written == text => return true,
        Ok(_) => _ = fs::remove_file(&file),
        Err(_) => {}
    }
    false
}

impl Note {
    /// For a library that is about to be loaded into this process.
    pub fn prepare(library: &Path, stamp: Option<Stamp>) -> &'static Note {
        FORMER_HANDLERS.get_or_init(|| {
            // The first use loads a library, which a signal handler must not.
            stack(&mut [ptr::null_mut(); 1]);
            FATAL_SIGNALS.map(install_handler)
        });
        let (file, text) = file_and_text(library, stamp);
        let c_path = |path: &Path| CString::new(path.as_os_str().as_bytes()).unwrap_or_default();
        let mut folders: Vec<_> = file.ancestors().skip(1).map(c_path).collect();
        folders.reverse();
        Box::leak(Box::new(Note { folders, file: c_path(&file), text }))
    }

    /// Makes it the note for a crash on any thread that is running the library at `address`.
    pub fn watch_threads(&'static self, address: usize) {
        let (base, earlier) = (library_base(address as *const c_void), LAST_LOADED.load(Ordering::SeqCst));
        LAST_LOADED.store(Box::leak(Box::new(Loaded { base, note: self, earlier })), Ordering::SeqCst);
    }
}

/// Runs `action`, and has `note` written if the process dies in it.
#[inline]
pub fn blaming<T>(note: Option<&'static Note>, action: impl FnOnce() -> T) -> T {
    let outer = RUNNING.replace(note);
    let result = action();
    RUNNING.set(outer);
    result
}

/// 0 for an address in no library.
fn library_base(address: *const c_void) -> usize {
    // SAFETY: Dl_info is plain data, which dladdr() fills in. It does not read at `address`.
    unsafe {
        let mut info: libc::Dl_info = mem::zeroed();
        if libc::dladdr(address, &mut info) == 0 { 0 } else { info.dli_fbase as usize }
    }
}

/// The return addresses of this thread, innermost first.
fn stack(room: &mut [*mut c_void]) -> &[*mut c_void] {
    #[cfg(any(target_env = "gnu", target_vendor = "apple"))]
    // SAFETY: the pointer and the length are those of one slice.
    let depth = unsafe { libc::backtrace(room.as_mut_ptr(), room.len() as c_int) } as usize;
    #[cfg(not(any(target_env = "gnu", target_vendor = "apple")))]
    let depth = 0;
    &room[..depth]
}

/// The innermost plugin on this thread's stack.
fn culprit_on_stack() -> Option<&'static Note> {
    // SAFETY: the list is leaked, and an item never changes.
    let all = || unsafe {
        std::iter::successors(LAST_LOADED.load(Ordering::SeqCst).as_ref(), |loaded| loaded.earlier.as_ref())
    };
    let mut room = [ptr::null_mut(); 64];
    let mut bases = stack(&mut room).iter().map(|&address| library_base(address)).filter(|&base| base != 0);
    bases.find_map(|base| all().find(|loaded| loaded.base == base)).map(|loaded| loaded.note)
}

fn install_handler(signal: c_int) -> libc::sigaction {
    // SAFETY: all zeroes is a valid `sigaction`, and the handler has the signature that SA_SIGINFO asks for.
    unsafe {
        let (mut ours, mut former): (libc::sigaction, libc::sigaction) = (mem::zeroed(), mem::zeroed());
        ours.sa_sigaction = on_fatal_signal as *const () as usize;
        ours.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_NODEFER;
        libc::sigaction(signal, &ours, &mut former);
        former
    }
}

/// Writes the note, then leaves the signal to whoever had it before, who may restore the terminal.
extern "C" fn on_fatal_signal(signal: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
    let former = FORMER_HANDLERS.get().and_then(|all| Some(all[FATAL_SIGNALS.iter().position(|&own| own == signal)?]));
    // Walking a damaged stack can bring us here again.
    static HAS_LOOKED: AtomicBool = AtomicBool::new(false);
    let on_stack = || (!HAS_LOOKED.swap(true, Ordering::SeqCst)).then(culprit_on_stack)?;
    // SAFETY: these calls are all allowed in a signal handler.
    unsafe {
        if let Some(note) = RUNNING.get().or_else(on_stack) {
            note.folders.iter().for_each(|folder| _ = libc::mkdir(folder.as_ptr(), PRIVATE_FOLDER));
            let file = libc::open(note.file.as_ptr(), libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC, PRIVATE_FILE);
            libc::write(file, note.text.as_ptr().cast(), note.text.len());
            libc::close(file);
        }
        libc::sigaction(signal, &former.unwrap_or(mem::zeroed()), ptr::null_mut());
        libc::raise(signal);
    }
}
