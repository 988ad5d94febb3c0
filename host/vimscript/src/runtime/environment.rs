//! Environment variables.

use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use tenon_editor::owner::{Slot, merge_separated};
use tenon_editor::{Editor, Str};

fn is_valid(name: &[u8]) -> bool {
    !name.is_empty() && !name.contains(&b'=') && !name.contains(&0)
}

pub fn getenv(name: &[u8]) -> Option<Str> {
    is_valid(name).then(|| std::env::var_os(OsStr::from_bytes(name)))?.map(|value| value.into_vec().into())
}

/// `None` removes the variable. A name that no variable can have is ignored.
pub fn setenv(ed: &mut Editor, name: &[u8], value: Option<&[u8]>) {
    if is_valid(name) {
        ed.register(EnvironmentVariable(name.into()), value.map(Str::from));
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct EnvironmentVariable(Str);

impl Slot for EnvironmentVariable {
    type State = Option<Str>;

    fn read(&self, _: &Editor) -> Option<Str> {
        getenv(&self.0)
    }

    fn write(&self, _: &mut Editor, value: Option<Str>) {
        store(&self.0, value.as_deref());
    }

    fn describe(&self) -> String {
        format!("variable ${}", self.0)
    }

    fn may_build_on(&self, _: &Editor) -> bool {
        self.0.ends_with(b"PATH")
    }

    fn rebase(&self, before: &Option<Str>, after: &Option<Str>, other: &Option<Str>) -> Option<Str> {
        let [before, other] = [before, other].map(|value| value.as_deref().unwrap_or_default());
        Some(merge_separated(before, after.as_ref()?, other, Some(b':')).into())
    }
}

fn store(name: &[u8], value: Option<&[u8]>) {
    if name == b"HOME" && value.is_none() {
        tenon_editor::files::path::remember_home();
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
