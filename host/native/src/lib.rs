//! Makes a shared library a third kind of script: loads it, and serves it the C ABI.

mod crash;
mod elf;
mod frame;
mod function;
mod generation;
mod libcall;
mod library;
mod slots;
mod wire;

pub use crash::pardon;
pub use library::{Library, Stamp};

use std::path::Path;
use tenon_editor::{Editor, Result};

/// `so`, or `dylib` on macOS.
pub const EXTENSION: &str = std::env::consts::DLL_EXTENSION;

pub fn install(ed: &mut Editor) {
    ed.script_files.languages.push((EXTENSION, source));
    ed.functions.add(libcall::ROWS);
}

fn source(ed: &mut Editor, path: &Path) -> Result<()> {
    ed.check_sandbox()?;
    let generation = generation::for_file(ed, path)?;
    let init = generation.library.init;
    // SAFETY: this is the call that the ABI prescribes, with a context that lasts for it.
    frame::enter(ed, &generation, |frame| unsafe { init(&slots::TABLE, frame.context()) }).map(drop)
}
