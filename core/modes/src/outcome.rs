//! How a command says that it has failed, or what it has done.

use tenon_editor::{Error, Result};

/// The command cannot be done: it beeps, and ends a mapping or macro.
pub fn fail<T>() -> Result<T> {
    Err(Error::failed())
}

pub fn ensure(condition: bool) -> Result<()> {
    if condition { Ok(()) } else { fail() }
}

pub fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}
