//! Where Lua's values are kept.

use mlua::ffi::{self, lua_State};
use std::alloc::{Layout, alloc, dealloc, realloc};
use std::ffi::c_void;
use std::ptr::null_mut;

/// Null when there is no memory.
///
/// The editor's allocator keeps blocks of one size together, so it frees them quicker than LuaJIT's own. LuaJIT needs
/// addresses of 47 bits, which only x86-64 gives unasked.
pub fn new_state() -> *mut lua_State {
    // SAFETY: `resize` keeps the contract of `lua_Alloc`, and needs no data.
    unsafe { if cfg!(target_arch = "x86_64") { ffi::lua_newstate(resize, null_mut()) } else { ffi::luaL_newstate() } }
}

unsafe extern "C" fn resize(_: *mut c_void, block: *mut c_void, old: usize, new: usize) -> *mut c_void {
    const ALIGN: usize = 8;
    // SAFETY: Lua gives the size that a block was made with, and asks for none of more than 2 GB.
    unsafe {
        let layout = |size| Layout::from_size_align_unchecked(size, ALIGN);
        match (block.is_null(), new) {
            (true, 0) => null_mut(),
            (true, _) => alloc(layout(new)).cast(),
            (false, 0) => {
                dealloc(block.cast(), layout(old));
                null_mut()
            }
            (false, _) => realloc(block.cast(), layout(old), new).cast(),
        }
    }
}
