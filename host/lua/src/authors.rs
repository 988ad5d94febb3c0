//! Whose Lua code is running. Plugins call one another without the editor seeing it, so the stack has to tell.

use crate::bridge::Bridge;
use bstr::ByteSlice;
use mlua::ffi::{self, lua_Debug, lua_State};
use std::ffi::CStr;
use tenon_editor::owner::{Owner, Witness};
use tenon_editor::scripts::ScriptId;
use tenon_editor::value::parse_number;
use tenon_editor::{Editor, Error, Str};

pub const WITNESS: Witness = Witness { author, catch_up };

pub fn existing_bridge(ed: &Editor) -> Option<&'static Bridge> {
    *ed.states.get::<Option<&'static Bridge>>()?
}

/// What the user calls is the user's, but for what a module does while it loads.
fn author(ed: &Editor) -> Option<Owner> {
    match ed.context.owner {
        Owner::USER if !existing_bridge(ed)?.has_loaded_module.get() => None,
        owner => innermost_plugin(ed, owner == Owner::USER),
    }
}

/// The plugin of the innermost function that has one; or of the innermost file that is being run.
pub fn innermost_plugin(ed: &Editor, only_files: bool) -> Option<Owner> {
    let thread = existing_bridge(ed)?.calling_thread.get();
    // SAFETY: the thread is waiting for its call of the editor to return, and Lua fills in `frame` before it is read.
    unsafe {
        let mut frame: lua_Debug = std::mem::zeroed();
        let mut level = 1;
        while !thread.is_null() && ffi::lua_getstack(thread, level, &mut frame) != 0 {
            ffi::lua_getinfo(thread, c"S".as_ptr(), &mut frame);
            if let Some(owner) = owner_of(ed, &frame).filter(|_| !only_files || CStr::from_ptr(frame.what) == c"main") {
                return Some(owner);
            }
            level += 1;
        }
    }
    None
}

/// The innermost line of a Lua file that is running, for `:verbose`. It is too slow to ask at every call.
pub fn calling_line(ed: &mut Editor) -> Option<(ScriptId, u32)> {
    let thread = existing_bridge(ed)?.calling_thread.get();
    // SAFETY: as in `innermost_plugin`.
    unsafe {
        let mut frame: lua_Debug = std::mem::zeroed();
        let mut level = 1;
        while !thread.is_null() && ffi::lua_getstack(thread, level, &mut frame) != 0 {
            ffi::lua_getinfo(thread, c"Sl".as_ptr(), &mut frame);
            if let [b'@', path @ ..] = CStr::from_ptr(frame.source).to_bytes() {
                let path = std::path::absolute(Str::from(path).as_path()).ok()?;
                return Some((ed.script_files.id_of(&path), frame.currentline.max(0) as u32));
            }
            level += 1;
        }
    }
    None
}

/// The plugin whose file defines a function.
///
/// # Safety
/// `state` is usable and has room for a value, and `index` is valid.
pub unsafe fn of_function(ed: &Editor, state: *mut lua_State, index: i32) -> Option<Owner> {
    // SAFETY: passed on from the caller. `lua_getinfo` pops the copy.
    unsafe {
        if ed.script_files.owners.is_empty() || ffi::lua_type(state, index) != ffi::LUA_TFUNCTION {
            return None;
        }
        let mut frame: lua_Debug = std::mem::zeroed();
        ffi::lua_pushvalue(state, index);
        ffi::lua_getinfo(state, c">S".as_ptr(), &mut frame);
        owner_of(ed, &frame)
    }
}

/// # Safety
/// `lua_getinfo` has just filled in the source.
unsafe fn owner_of(ed: &Editor, frame: &lua_Debug) -> Option<Owner> {
    // SAFETY: passed on from the caller.
    let source = unsafe { CStr::from_ptr(frame.source) };
    ed.script_files.owners.get(source.to_bytes().strip_prefix(b"@")?).copied()
}

/// A plugin's callback that loads a module, as a plugin manager's does, counts as loading from then on.
pub fn catch_up(ed: &mut Editor) {
    let Some(bridge) = existing_bridge(ed).filter(|bridge| bridge.has_run.get()) else { return };
    let is_loading = ed.ledger.loading() != Owner::USER || bridge.has_loaded_module.get();
    let owner = if is_loading { ed.context.owner } else { Owner::USER };
    let (has_loaded, args) = (bridge.has_loaded_module.take(), [(owner != Owner::USER).into()]);
    // It fails only in the sandbox, where no Lua has run either.
    let _ = ed.on_behalf_of(owner, |ed| Bridge::call_library(ed, "vim._shared", "catch_up", &args));
    bridge.has_loaded_module.set(has_loaded);
    bridge.has_run.set(!bridge.calling_thread.get().is_null());
}

/// The last error with a place of its own that was handed to Lua, which keeps only its message.
#[derive(Default)]
pub struct PassedOn(pub Option<Error>);

/// Puts first in an error's trace where it arose, if that is not where Lua raised it: in a script that Lua sourced,
/// or in a module that did not compile.
pub fn locate(ed: &mut Editor, mut error: Error) -> Error {
    let passed_on = ed.state::<PassedOn>().0.take().filter(|inner| error.message.contains_str(&inner.message));
    let place = passed_on.and_then(|inner| inner.trace.first().cloned()).or_else(|| {
        let (before, after) = error.message.lines().next()?.split_once_str(".lua:")?;
        // Lua shows only the end of a long name.
        let shown = before.rsplit_once_str("...").or_else(|| before.split_once_str("/")).map(|(_, shown)| shown)?;
        let is_shown = |file: &&Str| file.strip_suffix(b".lua").is_some_and(|stem| stem.ends_with(shown));
        Some((ed.script_files.owners.keys().find(is_shown)?.clone(), parse_number(after).0.max(0) as usize))
    });
    if let Some(place) = place.filter(|place| error.trace.first() != Some(place)) {
        error.trace.insert(0, place);
    }
    error
}
