//! `vim.schedule()`. Asynchronous plugins call it for each step, so its callback does not become a value of the editor.

use crate::bridge::Bridge;
use mlua::ffi::{self, lua_State};
use std::ffi::c_int;
use tenon_events::timer;

/// Makes it the module `vim._schedule`.
pub fn install(bridge: &Bridge) {
    // SAFETY: a new state has room for these few values, and the stack is left as it was.
    unsafe {
        ffi::lua_getfield(bridge.main, ffi::LUA_REGISTRYINDEX, c"_LOADED".as_ptr());
        ffi::lua_pushcfunction(bridge.main, schedule);
        ffi::lua_setfield(bridge.main, -2, c"vim._schedule".as_ptr());
        ffi::lua_pop(bridge.main, 1);
    }
}

unsafe extern "C-unwind" fn schedule(state: *mut lua_State) -> c_int {
    // SAFETY: Lua calls this, with room for a few values. Nothing is left to drop by the time of an error.
    unsafe {
        ffi::lua_settop(state, 1);
        if ffi::lua_type(state, 1) != ffi::LUA_TFUNCTION && ffi::luaL_getmetafield(state, 1, c"__call".as_ptr()) == 0 {
            return ffi::luaL_error(state, c"vim.schedule: expected function".as_ptr());
        }
        ffi::lua_settop(state, 1);
        Bridge::serve(state, |bridge, ed| {
            let callback = bridge.registry.pop(state);
            timer::schedule(ed, move |ed| bridge.notify(ed, &callback, &[], false));
        });
    }
    0
}
