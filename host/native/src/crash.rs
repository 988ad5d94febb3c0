//! Remembers which plugin was running when the process died, and holds it back at the next start.

use crate::library::Stamp;
use std::ffi::{CString, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{env, fs, mem, ptr};
use tenon_editor::{Result, bail};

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

/// A global, since a signal handler has nothing else.
static RUNNING: AtomicPtr<Note> = AtomicPtr::new(ptr::null_mut());
static FORMER_HANDLERS: OnceLock<[libc::sigaction; FATAL_SIGNALS.len()]> = OnceLock::new();

fn folder() -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(absolute("XDG_STATE_HOME").or_else(|| Some(absolute("HOME")?.join(".local/state")))?.join("tenon/crashes"))
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
fn file_name(library: &Path) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:016x}", library.as_os_str().as_bytes().iter().fold(0xcbf2_9ce4_8422_2325, step))
}

pub fn note_unless_held_back(library: &Path, stamp: Option<Stamp>) -> Result<Option<Note>> {
    let Some(folder) = folder() else { return Ok(None) };
    let file = folder.join(file_name(library));
    let text = [format!("{FORMAT}\n{stamp:?}\n").as_bytes(), library.as_os_str().as_bytes()].concat();
    match fs::read(&file) {
        Ok(written) if written == text => {
            bail!(
                "The library {} crashed tenon and is held back until it changes or you use :PluginReload",
                library.display()
            )
        }
        Ok(_) => _ = fs::remove_file(&file),
        Err(_) => {}
    }
    FORMER_HANDLERS.get_or_init(|| FATAL_SIGNALS.map(install_handler));
    let c_path = |path: &Path| CString::new(path.as_os_str().as_bytes()).unwrap_or_default();
    let mut folders: Vec<_> = folder.ancestors().map(c_path).collect();
    folders.reverse();
    Ok(Some(Note { folders, file: c_path(&file), text }))
}

/// Lets a library that crashed load again.
pub fn pardon(library: &Path) {
    if let Some(folder) = folder() {
        // Most libraries have no note.
        let _ = fs::remove_file(folder.join(file_name(library)));
    }
}

/// Runs `action`, and has `note` written if the process dies meanwhile.
#[inline]
pub fn blaming<T>(note: Option<&Note>, action: impl FnOnce() -> T) -> T {
    let outer = RUNNING.load(Ordering::Relaxed);
    RUNNING.store(note.map_or(ptr::null_mut(), |note| ptr::from_ref(note).cast_mut()), Ordering::Relaxed);
    let result = action();
    RUNNING.store(outer, Ordering::Relaxed);
    result
}

fn install_handler(signal: c_int) -> libc::sigaction {
    // SAFETY: all zeroes is a valid `sigaction`, and the handler has the signature that SA_SIGINFO asks for.
    unsafe {
        let (mut ours, mut former): (libc::sigaction, libc::sigaction) = (mem::zeroed(), mem::zeroed());
        ours.sa_sigaction = on_fatal_signal as *const () as usize;
        ours.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(signal, &ours, &mut former);
        former
    }
}

/// Writes the note, then leaves the signal to whoever had it before, who may restore the terminal.
extern "C" fn on_fatal_signal(signal: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
    let former = FORMER_HANDLERS.get().and_then(|all| Some(all[FATAL_SIGNALS.iter().position(|&own| own == signal)?]));
    // SAFETY: the note outlives `blaming`, and these calls are all allowed in a signal handler.
    unsafe {
        if let Some(note) = RUNNING.load(Ordering::Relaxed).as_ref() {
            note.folders.iter().for_each(|folder| _ = libc::mkdir(folder.as_ptr(), PRIVATE_FOLDER));
            let file = libc::open(note.file.as_ptr(), libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC, PRIVATE_FILE);
            libc::write(file, note.text.as_ptr().cast(), note.text.len());
            libc::close(file);
        }
        libc::sigaction(signal, &former.unwrap_or(mem::zeroed()), ptr::null_mut());
        libc::raise(signal);
    }
}
