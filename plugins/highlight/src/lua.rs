//! The little of Lua's C API that this module needs, made safe.
//!
//! mlua's userdata cost a finalizer and a look-up by type each, and plugins make nodes by the hundred thousand.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{mem, ptr, slice};

const REGISTRY: c_int = -10_000;
const FIRST_UPVALUE: c_int = -10_003;
const NUMBER: c_int = 3;
const STRING: c_int = 4;
const TABLE: c_int = 5;

type Function = extern "C-unwind" fn(Lua) -> c_int;

// Every call below passes the state that Lua gave to the running function, and indices on its stack. Of the 20
// slots that Lua reserves for a call, no function here uses more than 12.
unsafe extern "C-unwind" {
    safe fn lua_createtable(lua: Lua, items: c_int, fields: c_int);
    safe fn lua_error(lua: Lua) -> c_int;
    safe fn lua_getfenv(lua: Lua, index: c_int);
    safe fn lua_gettop(lua: Lua) -> c_int;
    safe fn lua_newuserdata(lua: Lua, size: usize) -> *mut c_void;
    safe fn lua_objlen(lua: Lua, index: c_int) -> usize;
    safe fn lua_pushboolean(lua: Lua, value: c_int);
    safe fn lua_pushcclosure(lua: Lua, function: Function, upvalues: c_int);
    safe fn lua_pushlightuserdata(lua: Lua, pointer: *mut c_void);
    safe fn lua_pushnil(lua: Lua);
    safe fn lua_pushnumber(lua: Lua, value: f64);
    safe fn lua_pushvalue(lua: Lua, index: c_int);
    safe fn lua_rawgeti(lua: Lua, index: c_int, key: c_int);
    safe fn lua_rawset(lua: Lua, index: c_int);
    safe fn lua_rawseti(lua: Lua, index: c_int, key: c_int);
    safe fn lua_replace(lua: Lua, index: c_int);
    safe fn lua_setfenv(lua: Lua, index: c_int) -> c_int;
    safe fn lua_setmetatable(lua: Lua, index: c_int) -> c_int;
    safe fn lua_settop(lua: Lua, index: c_int);
    safe fn lua_toboolean(lua: Lua, index: c_int) -> c_int;
    safe fn lua_tolstring(lua: Lua, index: c_int, length: &mut usize) -> *const u8;
    safe fn lua_tonumber(lua: Lua, index: c_int) -> f64;
    safe fn lua_touserdata(lua: Lua, index: c_int) -> *mut c_void;
    safe fn lua_type(lua: Lua, index: c_int) -> c_int;
    fn lua_getfield(lua: Lua, index: c_int, name: *const c_char);
    fn lua_pushlstring(lua: Lua, bytes: *const u8, length: usize);
    fn lua_setfield(lua: Lua, index: c_int, name: *const c_char);
    fn luaL_testudata(lua: Lua, index: c_int, name: *const c_char) -> *mut c_void;
}

/// The state of one call from Lua. What is borrowed from it must stay on the stack while it is used.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Lua<'call>(*mut c_void, PhantomData<&'call ()>);

/// How many values were pushed, or the error to raise.
pub type Outcome = Result<c_int, String>;
pub type Method = fn(Lua) -> Outcome;

/// A type that Lua holds as userdata.
pub trait Class: Sized + 'static {
    const NAME: &CStr;
    /// Its metamethods too.
    const METHODS: &[(&str, Method)];
}

/// One value, or with tuples several.
pub trait Push {
    fn push(self, lua: Lua);
}

extern "C-unwind" fn call_method(lua: Lua) -> c_int {
    // SAFETY: `push_functions` gives each closure a `Method` as its upvalue.
    let method = unsafe { mem::transmute::<*mut c_void, Method>(lua_touserdata(lua, FIRST_UPVALUE)) };
    match catch_unwind(AssertUnwindSafe(|| method(lua))) {
        Ok(Ok(count)) => return count,
        Ok(Err(message)) => message.as_str().push(lua),
        Err(_) => "tree-sitter: internal error".push(lua),
    }
    lua_error(lua)
}

fn finalize<T: Class>(lua: Lua) -> Outcome {
    // Another build of this library has taken over the name, and Lua would print an error over the screen.
    let Ok(object) = lua.pointer::<T>(1) else { return Ok(0) };
    lua_pushnil(lua);
    lua_setmetatable(lua, 1);
    // SAFETY: it is a `T`, and without its metatable it is never taken for one again.
    unsafe { object.drop_in_place() };
    Ok(0)
}

impl<'call> Lua<'call> {
    pub fn give(self, values: impl Push) -> Outcome {
        let before = lua_gettop(self);
        values.push(self);
        Ok(lua_gettop(self) - before)
    }

    pub fn push_table(self) {
        lua_createtable(self, 0, 0);
    }

    /// Sets a field of the table on top.
    pub fn set(self, key: impl Push, value: impl Push) {
        key.push(self);
        value.push(self);
        lua_rawset(self, -3);
    }

    pub fn push_functions(self, functions: &[(&str, Method)]) {
        self.push_table();
        functions.iter().for_each(|&(name, method)| self.set(name, method));
    }

    /// After a reload the class stays, since objects of it are still about.
    pub fn declare<T: Class>(self) {
        const MARK: c_int = 1;
        let library = call_method as *mut c_void;
        // SAFETY: the name ends in NUL.
        unsafe { lua_getfield(self, REGISTRY, T::NAME.as_ptr()) };
        let is_declared = lua_type(self, -1) == TABLE && {
            lua_rawgeti(self, -1, MARK);
            lua_touserdata(self, -1) == library
        };
        lua_settop(self, 0);
        if is_declared {
            return;
        }
        self.push_functions(T::METHODS);
        lua_pushlightuserdata(self, library);
        lua_rawseti(self, -2, MARK);
        self.set("__index", With(|lua: Lua| lua_pushvalue(lua, -2)));
        if mem::needs_drop::<T>() {
            self.set("__gc", finalize::<T> as Method);
        }
        // SAFETY: the name ends in NUL.
        unsafe { lua_setfield(self, REGISTRY, T::NAME.as_ptr()) };
    }

    fn pointer<T: Class>(self, index: c_int) -> Result<*mut T, String> {
        // SAFETY: the name ends in NUL.
        let object = unsafe { luaL_testudata(self, index, T::NAME.as_ptr()) };
        if object.is_null() { Err(expected(index, &T::NAME.to_string_lossy())) } else { Ok(object.cast()) }
    }

    pub fn object<T: Class>(self, index: c_int) -> Result<&'call T, String> {
        // SAFETY: only `Object::push` gives out this metatable, and an argument lives as long as the call.
        self.pointer(index).map(|object| unsafe { &*object })
    }

    pub fn flag(self, index: c_int) -> bool {
        lua_toboolean(self, index) != 0
    }

    /// A negative number stands for the largest.
    pub fn number(self, index: c_int) -> Result<usize, String> {
        self.optional_number(index).ok_or_else(|| expected(index, "number"))
    }

    pub fn optional_number(self, index: c_int) -> Option<usize> {
        let number = (lua_type(self, index) == NUMBER).then(|| lua_tonumber(self, index))?;
        Some(if number < 0.0 { u32::MAX } else { number as u32 } as usize)
    }

    pub fn bytes(self, index: c_int) -> Result<&'call [u8], String> {
        if lua_type(self, index) != STRING {
            return Err(expected(index, "string"));
        }
        let mut length = 0;
        let start = lua_tolstring(self, index, &mut length);
        // SAFETY: a string neither moves nor changes while an argument refers to it.
        Ok(unsafe { slice::from_raw_parts(start, length) })
    }

    /// Reads each item of a list, which is at the index that `read` is given.
    pub fn items<T>(self, list: c_int, read: impl Fn(c_int) -> Result<T, String>) -> Result<Vec<T>, String> {
        if lua_type(self, list) != TABLE {
            return Err(expected(list, "table"));
        }
        let item = |key| {
            lua_rawgeti(self, list, key);
            let item = read(lua_gettop(self));
            lua_settop(self, -2);
            item
        };
        (1..=lua_objlen(self, list) as c_int).map(item).collect()
    }

    /// Adds a value to the list under `key` in the table on top.
    pub fn append_under(self, key: c_int, value: impl Push) {
        lua_rawgeti(self, -1, key);
        if lua_type(self, -1) != TABLE {
            lua_settop(self, -2);
            lua_createtable(self, 1, 0);
            lua_pushvalue(self, -1);
            lua_rawseti(self, -3, key);
        }
        let length = lua_objlen(self, -1) as c_int;
        value.push(self);
        lua_rawseti(self, -2, length + 1);
        lua_settop(self, -2);
    }
}

fn expected(index: c_int, kind: &str) -> String {
    format!("bad argument #{index} ({kind} expected)")
}

/// A new userdata.
pub struct Object<T>(pub T);
/// A userdata that is kept alive by those that are [`Part`]s of it.
pub struct Whole<T>(pub T);
/// A userdata that keeps alive the [`Whole`] which the argument at this index is, or is part of.
pub struct Part<T>(pub T, pub c_int);
/// The [`Whole`] that an argument is part of.
pub struct WholeOf(pub c_int);
pub struct List<I>(pub I);
/// A value that a function pushes.
pub struct With<F>(pub F);

impl<T: Class> Push for Object<T> {
    fn push(self, lua: Lua) {
        const { assert!(align_of::<T>() <= 8, "Lua aligns userdata no further") };
        // SAFETY: the block has the size and alignment of a `T`, and the name ends in NUL.
        unsafe {
            ptr::write(lua_newuserdata(lua, size_of::<T>()).cast(), self.0);
            lua_getfield(lua, REGISTRY, T::NAME.as_ptr());
        }
        lua_setmetatable(lua, -2);
    }
}

impl<T: Class> Push for Whole<T> {
    fn push(self, lua: Lua) {
        Object(self.0).push(lua);
        lua_createtable(lua, 1, 0);
        lua_pushvalue(lua, -2);
        lua_rawseti(lua, -2, 1);
        lua_setfenv(lua, -2);
    }
}

impl<T: Class> Push for Part<T> {
    fn push(self, lua: Lua) {
        Object(self.0).push(lua);
        lua_getfenv(lua, self.1);
        lua_setfenv(lua, -2);
    }
}

impl Push for WholeOf {
    fn push(self, lua: Lua) {
        lua_getfenv(lua, self.0);
        lua_rawgeti(lua, -1, 1);
        lua_replace(lua, -2);
    }
}

impl<I: IntoIterator<Item: Push>> Push for List<I> {
    fn push(self, lua: Lua) {
        lua.push_table();
        for (item, key) in self.0.into_iter().zip(1..) {
            item.push(lua);
            lua_rawseti(lua, -2, key);
        }
    }
}

impl<F: FnOnce(Lua)> Push for With<F> {
    fn push(self, lua: Lua) {
        self.0(lua);
    }
}

impl Push for Method {
    fn push(self, lua: Lua) {
        lua_pushlightuserdata(lua, self as *mut c_void);
        lua_pushcclosure(lua, call_method, 1);
    }
}

impl Push for bool {
    fn push(self, lua: Lua) {
        lua_pushboolean(lua, self.into());
    }
}

impl Push for usize {
    fn push(self, lua: Lua) {
        lua_pushnumber(lua, self as f64);
    }
}

impl Push for &[u8] {
    fn push(self, lua: Lua) {
        // SAFETY: Lua copies that many bytes.
        unsafe { lua_pushlstring(lua, self.as_ptr(), self.len()) };
    }
}

impl Push for &str {
    fn push(self, lua: Lua) {
        self.as_bytes().push(lua);
    }
}

impl<T: Push> Push for Option<T> {
    fn push(self, lua: Lua) {
        self.map_or_else(|| lua_pushnil(lua), |value| value.push(lua));
    }
}

impl<const N: usize> Push for [usize; N] {
    fn push(self, lua: Lua) {
        self.into_iter().for_each(|number| number.push(lua));
    }
}

impl<A: Push, B: Push> Push for (A, B) {
    fn push(self, lua: Lua) {
        self.0.push(lua);
        self.1.push(lua);
    }
}
