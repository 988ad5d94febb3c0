//! Makes a shared library a third kind of script: loads it, and serves it the C ABI.

mod crash;
mod elf;
mod frame;
mod function;
mod generation;
mod isolation;
mod libcall;
mod library;
mod lines;
pub mod log;
mod origin;
mod slots;
mod wire;

pub use isolation::{CHILD_FLAG, run_child};
pub use library::{Library, Stamp};
pub use tenon_abi::target;

use generation::Code;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tenon_editor::owner::Owner;
use tenon_editor::{Editor, Error, Result};

/// `so`, or `dylib` on macOS.
pub const EXTENSION: &str = std::env::consts::DLL_EXTENSION;
/// That of a prebuilt library, on every system.
const PORTABLE_EXTENSION: &str = "so";

pub fn is_extension(extension: &OsStr) -> bool {
    extension == EXTENSION || extension == PORTABLE_EXTENSION
}

/// What the loader of plugins decides about the library of one.
#[derive(Clone, Copy)]
pub struct Supervisor {
    pub wants_isolation: fn(&mut Editor, Owner) -> bool,
    /// Its process has ended, as the error says.
    pub on_death: fn(&mut Editor, Owner, &Error) -> Result<()>,
}

pub fn install(ed: &mut Editor) {
    ed.script_files.languages.push((EXTENSION, source));
    if EXTENSION != PORTABLE_EXTENSION {
        ed.script_files.languages.push((PORTABLE_EXTENSION, source));
    }
    ed.functions.add(libcall::ROWS);
    ed.functions.add(log::ROWS);
}

pub fn supervise(ed: &mut Editor, supervisor: Supervisor) {
    *ed.state() = Some(supervisor);
}

/// The ABI version of a library that can be loaded on this machine. That is tried in another process.
pub fn probe(ed: &Editor, library: &Path) -> Result<u32> {
    let (process, version) = isolation::Process::start(ed, library)?;
    process.kill("was only tried");
    Ok(version)
}

fn source(ed: &mut Editor, path: &Path) -> Result<()> {
    ed.check_sandbox()?;
    let generation = generation::for_file(ed, path)?;
    let result = frame::enter(ed, &generation, |frame| match &generation.code {
        // SAFETY: this is the call that the ABI prescribes, with a context that lasts for it.
        Code::InProcess(library) => unsafe { (library.init)(&slots::TABLE, frame.context()) },
        Code::Isolated(process) => isolation::run_init(process, frame),
    });
    generation.bury(ed)?;
    result.map(drop)
}

/// For messages: the folder's name for a library in its usual place, and otherwise the library's own.
fn plugin_name(library: &Path) -> String {
    let above = |levels| library.ancestors().nth(levels).and_then(Path::file_name);
    let folder = match () {
        () if above(1).is_some_and(|name| name == "plugin") => above(2),
        () if above(2).is_some_and(|name| name == "prebuilt") => above(3),
        () => None,
    };
    folder.or(library.file_stem()).unwrap_or_default().to_string_lossy().into_owned()
}

fn state_folder() -> PathBuf {
    tenon_editor::files::path::base_folder("XDG_STATE_HOME", ".local/state").join("tenon")
}

/// What these mutexes guard is whole between any two statements, so a panic elsewhere does not spoil it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
