//! Values to and from the Lua stack.

use crate::bridge::{Bridge, Exported, LuaFunction, call_exported};
use crate::reference::Reference;
use mlua::ffi::{self, lua_State};
use std::ffi::c_int;
use std::rc::Rc;
use tenon_editor::value::{Blob, Entries};
use tenon_editor::{Dict, Func, Result, Value, bail};

/// Deeper values, and so those that hold themselves, do not cross.
const MAX_DEPTH: usize = 200;
/// The most slots that one level of a conversion takes.
const SLOTS_PER_LEVEL: c_int = 4;

const LONGEST_HOLE: usize = 1 << 20;

/// The values of `vim.types`.
const FLOAT_TYPE: i64 = 3;
const LIST_TYPE: i64 = 5;
const DICTIONARY_TYPE: i64 = 6;

/// How values cross in a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    /// As for `vim.fn`: null is `vim.NIL`, and a string with a NUL in it is a Blob.
    Vim,
    /// As for `vim.api`: null is `nil` outside containers, and a tuple is several results.
    Api,
}

/// The stack of a running Lua thread.
#[derive(Clone, Copy)]
pub struct Stack {
    bridge: &'static Bridge,
    state: *mut lua_State,
    convention: Convention,
}

impl Stack {
    /// # Safety
    /// `state` is a thread of `bridge` that may be used for as long as the result is.
    pub unsafe fn new(bridge: &'static Bridge, state: *mut lua_State, convention: Convention) -> Stack {
        Stack { bridge, state, convention }
    }

    /// The library's own functions may do in a fast event what plugins may not, as they know what they do.
    pub fn is_called_by_library(self) -> bool {
        // SAFETY: the state is usable, and Lua fills in `frame` before it is read.
        unsafe {
            let mut frame: ffi::lua_Debug = std::mem::zeroed();
            ffi::lua_getstack(self.state, 1, &mut frame) != 0
                && ffi::lua_getinfo(self.state, c"S".as_ptr(), &mut frame) != 0
                && std::ffi::CStr::from_ptr(frame.source).to_bytes().starts_with(b"=vim.")
        }
    }

    fn make_room(self, depth: usize) -> Result<()> {
        // SAFETY: the state is usable.
        if depth > MAX_DEPTH || unsafe { ffi::lua_checkstack(self.state, SLOTS_PER_LEVEL) } == 0 {
            bail!("E5101: Value is nested too deeply, or holds itself");
        }
        Ok(())
    }

    /// Pushes an argument or a result. After an error the stack holds leftovers, which the caller drops.
    #[inline]
    pub fn push(self, value: &Value) -> Result<()> {
        self.make_room(0)?;
        if self.convention == Convention::Api && value.is_null() {
            // SAFETY: there is room.
            unsafe { ffi::lua_pushnil(self.state) };
            return Ok(());
        }
        self.push_nested(value, 0)
    }

    /// The caller has made room.
    fn push_nested(self, value: &Value, depth: usize) -> Result<()> {
        let state = self.state;
        // SAFETY: each arm pushes one value, for which there is room, and Lua copies the bytes that it is given.
        unsafe {
            match value {
                Value::Null | Value::None => self.bridge.nil.push(state),
                Value::Bool(yes) => ffi::lua_pushboolean(state, c_int::from(*yes)),
                Value::Number(number) => ffi::lua_pushnumber(state, *number as f64),
                Value::Float(number) => ffi::lua_pushnumber(state, *number),
                Value::String(text) => self.push_bytes(text),
                Value::Blob(blob) => self.push_bytes(&blob.borrow()),
                Value::List(list) => self.push_list(&list.borrow().items, depth + 1)?,
                Value::Tuple(tuple) => self.push_list(&tuple.borrow().items, depth + 1)?,
                Value::Dict(dict) => self.push_dict(dict, depth + 1)?,
                Value::Func(func) => self.push_function(func),
                Value::Object(_) => self.push_exported(value.clone()),
            }
        }
        Ok(())
    }

    pub fn push_bytes(self, bytes: &[u8]) {
        // SAFETY: every caller has room for one value, and Lua copies the bytes.
        unsafe { ffi::lua_pushlstring(self.state, bytes.as_ptr().cast(), bytes.len()) };
    }

    /// Pushes a list of the lines of `block`, each of which ends in a line feed.
    pub fn push_lines(self, block: &[u8]) -> Result<()> {
        self.make_room(0)?;
        let (ends, mut start) = (memchr::memchr_iter(b'\n', block), 0);
        // SAFETY: there is room, and the table stays just below each item.
        unsafe {
            ffi::lua_createtable(self.state, ends.clone().count() as c_int, 0);
            for (index, end) in (1..).zip(ends) {
                self.push_bytes(&block[std::mem::replace(&mut start, end + 1)..end]);
                ffi::lua_rawseti_(self.state, -2, index);
            }
        }
        Ok(())
    }

    fn push_list(self, items: &[Value], depth: usize) -> Result<()> {
        self.make_room(depth)?;
        // SAFETY: there is room, and the table stays just below each item.
        unsafe {
            ffi::lua_createtable(self.state, items.len() as c_int, 0);
            for (index, item) in (1..).zip(items) {
                self.push_nested(item, depth)?;
                ffi::lua_rawseti_(self.state, -2, index);
            }
        }
        Ok(())
    }

    fn push_dict(self, dict: &Dict, depth: usize) -> Result<()> {
        self.make_room(depth)?;
        // SAFETY: there is room, and the table stays just below each key and value.
        unsafe {
            ffi::lua_createtable(self.state, 0, dict.len() as c_int);
            for (key, value) in &dict.borrow().entries {
                self.push_bytes(key);
                self.push_nested(value, depth)?;
                ffi::lua_rawset(self.state, -3);
            }
            if dict.is_empty() {
                self.bridge.empty_dict_metatable.push(self.state);
                ffi::lua_setmetatable(self.state, -2);
            }
        }
        Ok(())
    }

    fn push_function(self, func: &Func) {
        match func.target_as::<LuaFunction>().filter(|_| func.args.is_empty()) {
            // SAFETY: there is room, and an editor has one bridge, so the reference is of this one.
            Some(own) => unsafe { own.reference.push(self.state) },
            None => {
                self.push_exported(func.clone().into());
                // SAFETY: the upvalue is the userdata that `call_exported` expects.
                unsafe { ffi::lua_pushcclosure(self.state, call_exported, 1) };
            }
        }
    }

    fn push_exported(self, value: Value) {
        // SAFETY: the block is of the right size and aligned to 8, and the metatable's `__gc` drops its content.
        unsafe {
            let block = ffi::lua_newuserdata(self.state, size_of::<Exported>());
            block.cast::<Exported>().write(Exported::new(self.bridge, value));
            self.bridge.exported_metatable.push(self.state);
            ffi::lua_setmetatable(self.state, -2);
        }
    }

    /// # Safety
    /// `index` is positive, and at most the top of the stack.
    #[inline]
    pub unsafe fn read(self, index: c_int) -> Result<Value> {
        // SAFETY: passed on from the caller.
        unsafe { self.read_into(index, 0, |value| value) }
    }

    /// Inlined, so that a number or a string goes straight to the place where `put` wants it.
    ///
    /// # Safety
    /// As for [`Stack::read`].
    #[inline(always)]
    pub unsafe fn read_into<T>(self, index: c_int, depth: usize, put: impl FnOnce(Value) -> T) -> Result<T> {
        let state = self.state;
        // SAFETY: the index is valid, and each arm reads the type that is there.
        unsafe {
            Ok(match ffi::lua_type(state, index) {
                ffi::LUA_TNUMBER => match ffi::lua_tonumber(state, index) {
                    number if number as i64 as f64 == number => put(Value::Number(number as i64)),
                    number => put(Value::Float(number)),
                },
                ffi::LUA_TSTRING => match self.bytes(index) {
                    bytes if self.convention == Convention::Vim && bytes.contains(&0) => {
                        put(Blob::new(bytes.to_vec()).into())
                    }
                    bytes => put(bytes.into()),
                },
                kind => put(self.read_other(kind, index, depth)?),
            })
        }
    }

    #[inline]
    unsafe fn read_other(self, kind: c_int, index: c_int, depth: usize) -> Result<Value> {
        // SAFETY: the index is valid, and each arm reads the type that is there.
        unsafe {
            match kind {
                ffi::LUA_TNIL => Ok(Value::Null),
                ffi::LUA_TBOOLEAN => Ok(Value::Bool(ffi::lua_toboolean(self.state, index) != 0)),
                ffi::LUA_TTABLE => self.read_table(index, depth + 1),
                ffi::LUA_TFUNCTION => self.read_function(index),
                ffi::LUA_TUSERDATA => self.read_userdata(index),
                _ => bail!("E5101: Cannot convert given Lua type"),
            }
        }
    }

    /// # Safety
    /// A string is at `index`, and stays there while the result is used.
    pub unsafe fn bytes<'a>(self, index: c_int) -> &'a [u8] {
        let mut len = 0;
        // SAFETY: Lua gives the string's address and length.
        unsafe { std::slice::from_raw_parts(ffi::lua_tolstring(self.state, index, &mut len).cast(), len) }
    }

    unsafe fn read_function(self, index: c_int) -> Result<Value> {
        self.make_room(0)?;
        // SAFETY: there is room, and values are read only while Lua runs.
        Ok(Func::new(Rc::new(unsafe { LuaFunction::new(self.bridge, self.state, index) })).into())
    }

    unsafe fn read_userdata(self, index: c_int) -> Result<Value> {
        self.make_room(0)?;
        // SAFETY: there is room, and only blocks that hold an `Exported` have that metatable.
        unsafe {
            if self.bridge.nil.is_at(self.state, index) {
                return Ok(Value::Null);
            }
            if !self.has_metatable(index, &self.bridge.exported_metatable) {
                bail!("E5101: Cannot convert userdata");
            }
            Ok((*ffi::lua_touserdata(self.state, index).cast::<Exported>()).value.clone())
        }
    }

    unsafe fn has_metatable(self, index: c_int, wanted: &Reference) -> bool {
        // SAFETY: the caller has made room, and the metatable is popped again.
        unsafe {
            ffi::lua_getmetatable(self.state, index) != 0 && {
                let is_wanted = wanted.is_at(self.state, -1);
                ffi::lua_pop(self.state, 1);
                is_wanted
            }
        }
    }

    #[inline(never)]
    unsafe fn read_table(self, index: c_int, depth: usize) -> Result<Value> {
        self.make_room(depth)?;
        let state = self.state;
        let mut entries = Entries::default();
        // What `vim.val_idx` and `vim.type_idx` index.
        let mut marks = [None, None];
        // SAFETY: there is room for a key and a value, and the key is left as it is for the next step.
        unsafe {
            if ffi::luaL_getmetafield(state, index, c"__call".as_ptr()) != 0 {
                ffi::lua_pop(state, 1);
                return self.read_function(index);
            }
            let mut items = Vec::with_capacity(ffi::lua_objlen(state, index).min(LONGEST_HOLE));
            ffi::lua_pushnil(state);
            let top = ffi::lua_gettop(state) + 1;
            while ffi::lua_next(state, index) != 0 {
                match ffi::lua_type(state, top - 1) {
                    ffi::LUA_TSTRING => {
                        let key = self.bytes(top - 1);
                        self.read_into(top, depth, |value| entries.push(key.into(), value))?
                    }
                    ffi::LUA_TNUMBER => match ffi::lua_tonumber(state, top - 1) {
                        key if key == (items.len() + 1) as f64 => {
                            self.read_into(top, depth, |value| items.push(value))?
                        }
                        key => place(&mut items, key, self.read_into(top, depth, |value| value)?)?,
                    },
                    ffi::LUA_TBOOLEAN => {
                        let mark = &mut marks[usize::from(ffi::lua_toboolean(state, top - 1) != 0)];
                        self.read_into(top, depth, |value| *mark = Some(value))?
                    }
                    _ => return mixed_keys(),
                }
                ffi::lua_pop(state, 1);
            }
            match marks {
                [None, None] => {}
                [Some(number), Some(Value::Number(FLOAT_TYPE))] => return Ok(number.to_float()?.into()),
                [_, Some(Value::Number(LIST_TYPE))] => {
                    return Ok(Value::list(items.into_iter().take_while(|item| !item.is_null())));
                }
                [_, Some(Value::Number(DICTIONARY_TYPE))] => return Ok(Dict::from(entries).into()),
                _ => return mixed_keys(),
            }
            match (entries.is_empty(), items.is_empty()) {
                (false, false) => mixed_keys(),
                (true, false) => Ok(items.into()),
                (true, true) if !self.has_metatable(index, &self.bridge.empty_dict_metatable) => Ok(items.into()),
                _ => Ok(Dict::from(entries).into()),
            }
        }
    }
}

/// Holes in a list become nulls.
fn place(items: &mut Vec<Value>, key: f64, value: Value) -> Result<()> {
    let position = key as usize;
    if position as f64 != key || position == 0 || position > items.len() + LONGEST_HOLE {
        return mixed_keys();
    }
    if position > items.len() {
        items.resize(position, Value::Null);
    }
    items[position - 1] = value;
    Ok(())
}

fn mixed_keys<T>() -> Result<T> {
    bail!("E5100: Cannot convert given Lua table: table should contain either only integer keys or only string keys")
}
