//! Loading a parser's library, with a guard around its scanner.
//!
//! A scanner saves its state in 1024 bytes, and several write past them when text is nested deeply. So each gets
//! a far larger buffer to write in, and a state that does not fit is reported instead of copied.

use crate::lua::{Class, List, Lua, Method, Object, Outcome, With};
use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString, c_char, c_uint, c_void};
use std::mem::{MaybeUninit, offset_of};
use tree_sitter::{LANGUAGE_VERSION, Language, MIN_COMPATIBLE_LANGUAGE_VERSION};

const STATE_BYTES: usize = 1024;
/// A state is saved after each token, so it has seldom grown far past the limit. Untouched pages cost nothing.
const SPARE_BYTES: usize = 16 << 20;

type Serialize = unsafe extern "C" fn(scanner: *mut c_void, buffer: *mut c_char) -> c_uint;

/// `TSLanguage`, as parsers of ABI 13 to 15 lay it out.
#[repr(C)]
struct Tables {
    counts: [u32; 9],
    max_alias_sequence_length: u16,
    tables_and_lexers: [*const c_void; 15],
    keyword_capture_token: u16,
    scanner: [*const c_void; 5],
    serialize: Option<Serialize>,
    deserialize: *const c_void,
    since_abi_14: *const c_void,
    since_abi_15: [*const c_void; 2],
    max_reserved_word_set_size: u16,
    supertype_count: u32,
    supertypes: [*const c_void; 3],
    version: [u8; 3],
}

thread_local! {
    /// That of the grammar which is parsing on this thread.
    static SERIALIZE: Cell<Option<Serialize>> = const { Cell::new(None) };
    static HAS_OVERFLOWED: Cell<bool> = const { Cell::new(false) };
    static SPARE: RefCell<Vec<u8>> = RefCell::new(Vec::with_capacity(SPARE_BYTES));
}

unsafe extern "C" fn guarded_serialize(scanner: *mut c_void, buffer: *mut c_char) -> c_uint {
    let Some(serialize) = SERIALIZE.get() else { return 0 };
    let spare = SPARE.with_borrow_mut(Vec::as_mut_ptr).cast();
    // SAFETY: the scanner is this function's own, and tree-sitter's buffer has `STATE_BYTES`.
    unsafe {
        let length = serialize(scanner, spare);
        if length as usize > STATE_BYTES {
            HAS_OVERFLOWED.set(true);
            return 0;
        }
        buffer.copy_from_nonoverlapping(spare, length as usize);
        length
    }
}

/// Whether the scanner's state has outgrown its room since this thread began to parse.
pub fn has_overflowed() -> bool {
    HAS_OVERFLOWED.get()
}

#[derive(Clone)]
pub struct Grammar {
    pub language: Language,
    serialize: Option<Serialize>,
}

impl Grammar {
    /// Comes before a parse starts or goes on.
    pub fn enter(&self) {
        SERIALIZE.set(self.serialize);
        HAS_OVERFLOWED.set(false);
    }

    /// # Safety
    /// `original` is a `TSLanguage` of this ABI, in a library that stays loaded.
    unsafe fn guard(original: *const u8, abi: usize) -> Grammar {
        let size = match abi {
            13 => offset_of!(Tables, since_abi_14),
            14 => offset_of!(Tables, since_abi_15),
            _ => size_of::<Tables>(),
        };
        // Trees refer to it, so like the library it stays for good.
        let copy = Box::leak(Box::new(MaybeUninit::<Tables>::zeroed()));
        // SAFETY: the original has `size` bytes, and zeros are right for the fields that its ABI lacks.
        unsafe {
            copy.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(original, size);
            let serialize = copy.assume_init_mut().serialize.replace(guarded_serialize);
            Grammar { language: Language::from_raw(copy.as_ptr().cast()), serialize }
        }
    }
}

fn loader_error() -> String {
    // SAFETY: the result is null, or a string that lasts until the loader's next call on this thread.
    unsafe { libc::dlerror().as_ref().map(|text| CStr::from_ptr(text).to_string_lossy().into()).unwrap_or_default() }
}

/// `load_grammar(path, language, symbol)`. The errors have the words by which Neovim's users know them.
pub fn load(lua: Lua) -> Outcome {
    let text = |index| CString::new(lua.bytes(index)?).map_err(|error| error.to_string());
    let (path, name, symbol) = (text(1)?, String::from_utf8_lossy(lua.bytes(2)?), text(3)?);
    // SAFETY: a parser is code that the user has installed, whose entry point gives a `TSLanguage`. That starts with
    // its ABI, whichever it is.
    unsafe {
        let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
        if library.is_null() {
            return Err(format!("Failed to load parser for language '{name}': uv_dlopen: {}", loader_error()));
        }
        let entry: Option<extern "C" fn() -> *const u32> = std::mem::transmute(libc::dlsym(library, symbol.as_ptr()));
        let tables = entry.ok_or_else(|| format!("Failed to load parser: uv_dlsym: {}", loader_error()))?();
        let abi = tables.as_ref().map_or(0, |&abi| abi as usize);
        if !(MIN_COMPATIBLE_LANGUAGE_VERSION..=LANGUAGE_VERSION).contains(&abi) {
            return Err(format!(
                "ABI version mismatch for {}: supported between {MIN_COMPATIBLE_LANGUAGE_VERSION} and \
                 {LANGUAGE_VERSION}, found {abi}",
                path.to_string_lossy()
            ));
        }
        lua.give(Object(Grammar::guard(tables.cast(), abi)))
    }
}

fn inspect(lua: Lua) -> Outcome {
    let language = &lua.object::<Grammar>(1)?.language;
    let name_of = |id| language.node_kind_for_id(id).unwrap_or_default();
    let symbols = |lua: Lua| {
        lua.push_table();
        for id in 0..language.node_kind_count() as u16 {
            if language.node_kind_is_named(id) || language.node_kind_is_supertype(id) {
                lua.set(name_of(id), true);
            } else if language.node_kind_is_visible(id) {
                lua.set(format!("\"{}\"", name_of(id)).as_str(), false);
            }
        }
    };
    let supertypes = |lua: Lua| {
        lua.push_table();
        for &id in language.supertypes() {
            lua.set(name_of(id), List(language.subtypes_for_supertype(id).iter().map(|&id| name_of(id))));
        }
    };
    lua.push_table();
    lua.set("abi_version", language.abi_version());
    lua.set("fields", List((1..=language.field_count() as u16).filter_map(|id| language.field_name_for_id(id))));
    lua.set("state_count", language.parse_state_count());
    lua.set("supertypes", With(supertypes));
    lua.set("symbols", With(symbols));
    lua.set("_wasm", false);
    if let Some(version) = language.metadata() {
        let metadata = |lua: Lua| {
            lua.push_table();
            lua.set("major_version", usize::from(version.major_version));
            lua.set("minor_version", usize::from(version.minor_version));
            lua.set("patch_version", usize::from(version.patch_version));
        };
        lua.set("metadata", With(metadata));
    }
    Ok(1)
}

impl Class for Grammar {
    const NAME: &CStr = c"TSLanguage";
    const METHODS: &[(&str, Method)] = &[("inspect", inspect)];
}
