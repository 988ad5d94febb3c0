//! Lua values that Rust keeps alive.

use mlua::ffi::{self, lua_State};
use std::cell::RefCell;
use std::ffi::c_int;

/// The registry of one Lua state, which is never closed while a reference into it lives.
pub struct Registry {
    main: *mut lua_State,
    /// Places that were ours and stay so. Callbacks come and go by the thousand, and Lua's own list of them is slow.
    free: RefCell<Vec<c_int>>,
}

impl Registry {
    pub fn of(main: *mut lua_State) -> &'static Registry {
        Box::leak(Box::new(Registry { main, free: RefCell::default() }))
    }

    /// # Safety
    /// `state` is a thread of this Lua, and has a value on top.
    pub unsafe fn pop(&'static self, state: *mut lua_State) -> Reference {
        let free = self.free.borrow_mut().pop();
        // SAFETY: passed on from the caller.
        let key = unsafe {
            free.inspect(|&key| ffi::lua_rawseti_(state, ffi::LUA_REGISTRYINDEX, key))
                .unwrap_or_else(|| ffi::luaL_ref(state, ffi::LUA_REGISTRYINDEX))
        };
        Reference { registry: self, key }
    }
}

pub struct Reference {
    registry: &'static Registry,
    pub key: c_int,
}

impl Reference {
    /// # Safety
    /// `state` is a thread of the same Lua, and has room for a value.
    pub unsafe fn push(&self, state: *mut lua_State) {
        // SAFETY: passed on from the caller.
        unsafe { ffi::lua_rawgeti_(state, ffi::LUA_REGISTRYINDEX, self.key) };
    }

    /// # Safety
    /// As for [`Reference::push`], and `index` is valid.
    pub unsafe fn is_at(&self, state: *mut lua_State, index: c_int) -> bool {
        // SAFETY: passed on from the caller.
        unsafe {
            let index = ffi::lua_absindex(state, index);
            self.push(state);
            let is_same = ffi::lua_rawequal(state, index, -1) != 0;
            ffi::lua_pop(state, 1);
            is_same
        }
    }
}

impl Drop for Reference {
    fn drop(&mut self) {
        let Registry { main, free } = self.registry;
        // SAFETY: the state is open, and this is its thread, since a reference is not `Send`. Lua keeps spare slots on each
        // stack. A nil would let `luaL_ref` give the place to another.
        unsafe {
            ffi::lua_pushboolean(*main, 0);
            ffi::lua_rawseti_(*main, ffi::LUA_REGISTRYINDEX, self.key);
        }
        free.borrow_mut().push(self.key);
    }
}
