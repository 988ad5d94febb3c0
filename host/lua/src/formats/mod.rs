//! JSON and MessagePack, straight to and from Lua's own values, as the module `vim._formats`.
//!
//! They do not pass through the editor's values, which would cost a copy and cannot have numbers as keys.

mod json;
mod mpack;

use crate::bridge::Bridge;
use mlua::ffi::{self, lua_State};
use std::ffi::{CStr, c_int};

const MAX_DEPTH: usize = 1000;
/// So many items of a table wait on the stack, for it to be made at its full size.
const GATHERED: c_int = 8;
const NULL: c_int = 1;
const EMPTY_DICT_METATABLE: c_int = 2;

type Outcome<T = ()> = Result<T, String>;

/// The stack of a running function of this module. Those functions have both upvalues, and make room before each level.
#[derive(Clone, Copy)]
struct Lua(*mut lua_State);

/// The value on top of the stack.
enum Item<'a> {
    Null,
    Bool(bool),
    Number(f64),
    Text(&'a [u8]),
    Table,
    Other(&'static CStr),
}

impl Lua {
    fn descend(self, depth: usize) -> Outcome {
        // SAFETY: the state is that of the running function.
        if depth > MAX_DEPTH || unsafe { ffi::lua_checkstack(self.0, 4 + 2 * GATHERED) } == 0 {
            return Err(format!("nested more than {MAX_DEPTH} deep"));
        }
        Ok(())
    }

    /// Text is good for as long as the value stays on the stack.
    #[inline]
    fn item<'a>(self, index: c_int) -> Item<'a> {
        // SAFETY: each arm reads the type that is there, and type names are static.
        unsafe {
            match ffi::lua_type(self.0, index) {
                ffi::LUA_TNONE | ffi::LUA_TNIL => Item::Null,
                ffi::LUA_TUSERDATA if ffi::lua_rawequal(self.0, index, ffi::lua_upvalueindex(NULL)) != 0 => Item::Null,
                ffi::LUA_TBOOLEAN => Item::Bool(ffi::lua_toboolean(self.0, index) != 0),
                ffi::LUA_TNUMBER => Item::Number(ffi::lua_tonumber(self.0, index)),
                ffi::LUA_TSTRING => {
                    let mut length = 0;
                    let start = ffi::lua_tolstring(self.0, index, &mut length);
                    Item::Text(std::slice::from_raw_parts(start.cast(), length))
                }
                ffi::LUA_TTABLE => Item::Table,
                other => Item::Other(CStr::from_ptr(ffi::lua_typename(self.0, other))),
            }
        }
    }

    #[inline]
    fn push(self, item: Item) {
        // SAFETY: there is room, and Lua copies text.
        unsafe {
            match item {
                Item::Bool(yes) => ffi::lua_pushboolean(self.0, yes.into()),
                Item::Number(number) => ffi::lua_pushnumber(self.0, number),
                Item::Text(text) => _ = ffi::lua_pushlstring(self.0, text.as_ptr().cast(), text.len()),
                Item::Table => ffi::lua_createtable(self.0, 0, 0),
                Item::Null | Item::Other(_) => ffi::lua_pushvalue(self.0, ffi::lua_upvalueindex(NULL)),
            }
        }
    }

    /// Puts the `count` values on top into a new list, which takes their place. A `nil` leaves a hole.
    fn gather_list(self, count: c_int) {
        // SAFETY: callers have pushed so many, and made room for one more.
        unsafe {
            ffi::lua_createtable(self.0, count, 0);
            ffi::lua_insert(self.0, -count - 1);
            (1..=count).rev().for_each(|index| ffi::lua_rawseti_(self.0, -index - 1, index));
        }
    }

    /// Puts the `count` pairs of a string and a value on top into a new table, which takes their place.
    fn gather_table(self, count: c_int) {
        // SAFETY: callers have pushed so many, and made room for three more.
        unsafe {
            ffi::lua_createtable(self.0, 0, count);
            let first = ffi::lua_gettop(self.0) - 2 * count;
            for key in (0..count).map(|index| first + 2 * index) {
                ffi::lua_pushvalue(self.0, key);
                ffi::lua_pushvalue(self.0, key + 1);
                ffi::lua_rawset(self.0, -3);
            }
            if count > 0 {
                ffi::lua_replace(self.0, first);
                ffi::lua_settop(self.0, first);
            }
        }
    }

    fn push_nil(self) {
        // SAFETY: there is room.
        unsafe { ffi::lua_pushnil(self.0) };
    }

    /// Whether the table on top has a string as its first key, and so is no list.
    fn starts_with_name(self) -> bool {
        // SAFETY: a table is on top, there is room, and what `lua_next` pushes is popped again.
        unsafe {
            ffi::lua_pushnil(self.0);
            ffi::lua_next(self.0, -2) != 0 && {
                let is_name = ffi::lua_type(self.0, -2) == ffi::LUA_TSTRING;
                self.pop(2);
                is_name
            }
        }
    }

    fn pop(self, count: c_int) {
        // SAFETY: callers pop what they have pushed.
        unsafe { ffi::lua_pop(self.0, count) };
    }

    /// Pops a value into the table below it.
    fn store_at(self, index: usize) {
        // SAFETY: callers have pushed a table and a value.
        unsafe { ffi::lua_rawseti(self.0, -2, index as ffi::lua_Integer) };
    }

    /// Pops a key, which is not NaN, and a value into the table below them.
    fn store(self) {
        // SAFETY: callers have pushed the three.
        unsafe { ffi::lua_rawset(self.0, -3) };
    }

    fn mark_as_dictionary(self) {
        // SAFETY: a table is on top, and there is room.
        unsafe {
            ffi::lua_pushvalue(self.0, ffi::lua_upvalueindex(EMPTY_DICT_METATABLE));
            ffi::lua_setmetatable(self.0, -2);
        }
    }

    /// Visits each entry of the table on top, with its key and value pushed.
    fn each_entry(self, mut visit: impl FnMut() -> Outcome) -> Outcome {
        // SAFETY: a table is on top, there is room, and `visit` leaves the stack as it is.
        unsafe {
            ffi::lua_pushnil(self.0);
            while ffi::lua_next(self.0, -2) != 0 {
                visit()?;
                self.pop(1);
            }
        }
        Ok(())
    }

    /// Visits the first items of the table on top, with each pushed.
    fn each_item(self, count: usize, mut visit: impl FnMut(usize) -> Outcome) -> Outcome {
        (1..=count).try_for_each(|index| {
            // SAFETY: a table is on top, and there is room.
            unsafe { ffi::lua_rawgeti(self.0, -1, index as ffi::lua_Integer) };
            visit(index).inspect(|()| self.pop(1))
        })
    }

    /// The number of entries of the table on top, and its last index if it is a list.
    fn measure(self) -> Outcome<(usize, Option<usize>)> {
        let (mut count, mut last) = (0, Some(0));
        self.each_entry(|| {
            count += 1;
            last = match self.item(-2) {
                Item::Number(key) if key >= 1.0 && key as usize as f64 == key => {
                    last.map(|last| (key as usize).max(last))
                }
                _ => None,
            };
            Ok(())
        })?;
        // SAFETY: a table is on top, and there is room for its metatable, which is popped again.
        let is_marked = unsafe {
            count == 0 && ffi::lua_getmetatable(self.0, -1) != 0 && {
                let is_ours = ffi::lua_rawequal(self.0, -1, ffi::lua_upvalueindex(EMPTY_DICT_METATABLE)) != 0;
                self.pop(1);
                is_ours
            }
        };
        Ok((count, last.filter(|_| !is_marked)))
    }

    fn flag(self, argument: c_int) -> bool {
        matches!(self.item(argument), Item::Bool(true))
    }

    fn text_argument<'a>(self) -> Outcome<&'a [u8]> {
        if let Item::Text(text) = self.item(1) { Ok(text) } else { Err("bad argument #1: string expected".into()) }
    }

    /// Leaves only the first argument.
    fn keep_first(self) {
        // SAFETY: any function may set the size of its own stack to 1.
        unsafe { ffi::lua_settop(self.0, 1) };
    }
}

const FUNCTIONS: [fn(Lua) -> Outcome<c_int>; 4] = [json::encode, json::decode, mpack::encode, mpack::decode];

unsafe extern "C-unwind" fn enter<const INDEX: usize>(state: *mut lua_State) -> c_int {
    match FUNCTIONS[INDEX](Lua(state)) {
        Ok(count) => return count,
        Err(problem) => {
            Lua(state).keep_first();
            Lua(state).push(Item::Text(problem.as_bytes()));
        }
    }
    // SAFETY: the message is on top, and nothing is left to drop.
    unsafe { ffi::lua_error(state) }
}

pub fn install(bridge: &Bridge) {
    let state = bridge.main;
    let functions: [(&CStr, ffi::lua_CFunction); 4] = [
        (c"json_encode", enter::<0>),
        (c"json_decode", enter::<1>),
        (c"mpack_encode", enter::<2>),
        (c"mpack_decode", enter::<3>),
    ];
    // SAFETY: a new state has room for these few values, and the stack is left as it was.
    unsafe {
        ffi::lua_getfield(state, ffi::LUA_REGISTRYINDEX, c"_LOADED".as_ptr());
        ffi::lua_newtable(state);
        for (name, function) in functions {
            bridge.nil.push(state);
            bridge.empty_dict_metatable.push(state);
            ffi::lua_pushcclosure(state, function, 2);
            ffi::lua_setfield(state, -2, name.as_ptr());
        }
        ffi::lua_setfield(state, -2, c"vim._formats".as_ptr());
        ffi::lua_pop(state, 1);
    }
}
