//! The current folder and the environment, which a library in the editor's process would share with it.

use super::message::{Bytes, ToPlugin};
use std::env;
use std::ffi::{CStr, OsStr, c_char};
use std::hash::{Hash, Hasher};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

unsafe extern "C" {
    static environ: *const *const c_char;
}

/// Each `NAME=value`, with no copy: this runs for every call.
fn each_variable(mut visit: impl FnMut(&[u8])) {
    // SAFETY: the list ends in null and each item in NUL. Only this thread changes it.
    unsafe {
        let mut entry = environ;
        while !entry.is_null() && !(*entry).is_null() {
            visit(CStr::from_ptr(*entry).to_bytes());
            entry = entry.add(1);
        }
    }
}

pub fn fingerprint() -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    env::current_dir().unwrap_or_default().as_os_str().hash(&mut hasher);
    each_variable(|variable| variable.hash(&mut hasher));
    hasher.finish()
}

pub fn describe() -> ToPlugin {
    let mut variables = Vec::new();
    each_variable(|variable| variables.push(Bytes(variable.to_vec())));
    ToPlugin::Surroundings(Bytes(env::current_dir().unwrap_or_default().into_os_string().into_vec()), variables)
}

pub fn adopt(folder: &Bytes, variables: &[Bytes]) {
    env::set_current_dir(OsStr::from_bytes(&folder.0)).ok();
    let split = |Bytes(variable): &Bytes| {
        let at = variable.iter().position(|&byte| byte == b'=').filter(|&at| at > 0)?;
        Some((OsStr::from_bytes(&variable[..at]).to_owned(), OsStr::from_bytes(&variable[at + 1..]).to_owned()))
    };
    let wanted: rustc_hash::FxHashMap<_, _> = variables.iter().filter_map(split).collect();
    // SAFETY: a thread of the plugin that reads the environment meanwhile runs the same risk as it would in process.
    unsafe {
        env::vars_os().filter(|(name, _)| !wanted.contains_key(name)).for_each(|(name, _)| env::remove_var(name));
        let changed = wanted.iter().filter(|(name, value)| env::var_os(name).as_ref() != Some(value));
        changed.for_each(|(name, value)| env::set_var(name, value));
    }
}
