//! Environment variables.

use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use tenon_editor::Str;

fn is_valid(name: &[u8]) -> bool {
    !name.is_empty() && !name.contains(&b'=') && !name.contains(&0)
}

pub fn getenv(name: &[u8]) -> Option<Str> {
    is_valid(name).then(|| std::env::var_os(OsStr::from_bytes(name)))?.map(|value| value.into_vec().into())
}

/// `None` removes the variable. A name that no variable can have is ignored.
pub fn setenv(name: &[u8], value: Option<&[u8]>) {
    if !is_valid(name) {
        return;
    }
    let name = OsStr::from_bytes(name);
    let value = value.map(|value| OsStr::from_bytes(&value[..memchr::memchr(0, value).unwrap_or(value.len())]));
    // SAFETY: only the editor's thread changes the environment, and the others read it through std, which takes a lock.
    unsafe {
        match value {
            Some(value) => std::env::set_var(name, value),
            None => std::env::remove_var(name),
        }
    }
}
