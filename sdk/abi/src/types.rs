//! The plain data that crosses the boundary.

use abi_stable::StableAbi;
use std::ffi::c_void;

/// Libraries for any other number are refused. Additions to the host table do not change it.
pub const TENON_ABI_VERSION: u32 = 1;

/// The whole match and the nine groups.
pub const TENON_GROUP_COUNT: usize = 10;

/// `TENON_OK` or `TENON_FAILED`; matching also gives `TENON_NO_MATCH`.
pub type TenonStatus = u32;
pub const TENON_OK: TenonStatus = 0;
pub const TENON_FAILED: TenonStatus = 1;
pub const TENON_NO_MATCH: TenonStatus = 2;

/// Says which fields of a `TenonValue` count.
pub type TenonKind = u32;
pub const TENON_NULL: TenonKind = 0;
/// `number` is 0 or 1.
pub const TENON_BOOL: TenonKind = 1;
/// `number`.
pub const TENON_NUMBER: TenonKind = 2;
/// `real`.
pub const TENON_FLOAT: TenonKind = 3;
/// `bytes`.
pub const TENON_STRING: TenonKind = 4;
/// `bytes`.
pub const TENON_BLOB: TenonKind = 5;
/// `items` points at `count` values.
pub const TENON_LIST: TenonKind = 6;
/// `items` points at twice `count` values: a string key, its value, the next key, and so on.
pub const TENON_DICT: TenonKind = 7;
/// `number` is a `TenonFunction`.
pub const TENON_FUNCTION: TenonKind = 8;

/// Flag for `pattern_compile`: ignore case unless the pattern has `\C`.
pub const TENON_IGNORE_CASE: u32 = 1;
/// Flag for `pattern_compile`: allow `\z(` and `\z1`.
pub const TENON_EXTERNAL_GROUPS: u32 = 2;

/// A buffer number, or 0 for the current buffer.
pub type TenonBuffer = i64;
/// A window id, or 0 for the current window.
pub type TenonWindow = i64;
/// A function of any language.
pub type TenonFunction = i64;
/// A compiled pattern.
pub type TenonPattern = i64;

/// One call into the plugin. It ends when that call returns, and is for the editor's thread only.
pub type TenonContext = c_void;
/// One generation of the plugin. It never dangles, and any thread may use it.
pub type TenonLink = c_void;

/// Borrowed bytes: not terminated, and not always UTF-8. `data` may be null when `length` is 0.
#[repr(C)]
#[derive(Clone, Copy, Debug, StableAbi)]
pub struct TenonBytes {
    pub data: *const u8,
    pub length: usize,
}

/// A borrowed value.
#[repr(C)]
#[derive(Clone, Copy, Debug, StableAbi)]
pub struct TenonValue {
    pub kind: TenonKind,
    pub number: i64,
    pub real: f64,
    pub bytes: TenonBytes,
    pub items: *const TenonValue,
    pub count: usize,
}

/// A place in a text: the line counts from 1, the column in bytes from 0.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, StableAbi)]
pub struct TenonPosition {
    pub line: usize,
    pub column: usize,
}

/// The text from `start` up to, but without, `end`. A group that did not match starts on line 0.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, StableAbi)]
pub struct TenonSpan {
    pub start: TenonPosition,
    pub end: TenonPosition,
}

/// Where a pattern matched. In a string, everything is on line 1.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, StableAbi)]
pub struct TenonMatch {
    /// The whole match, then `\1` to `\9`.
    pub groups: [TenonSpan; TENON_GROUP_COUNT],
    /// The `\z(` groups, from index 1.
    pub external: [TenonSpan; TENON_GROUP_COUNT],
}

impl TenonBytes {
    pub const EMPTY: Self = Self { data: std::ptr::null(), length: 0 };

    #[inline]
    pub fn new(bytes: &[u8]) -> Self {
        Self { data: bytes.as_ptr(), length: bytes.len() }
    }

    /// # Safety
    /// The lender must keep the bytes alive and unchanged for `'a`.
    #[inline]
    pub unsafe fn as_slice<'a>(self) -> &'a [u8] {
        // SAFETY: passed on to the caller.
        unsafe { borrow_slice(self.data, self.length) }
    }
}

impl TenonValue {
    pub const NULL: Self =
        Self { kind: TENON_NULL, number: 0, real: 0.0, bytes: TenonBytes::EMPTY, items: std::ptr::null(), count: 0 };

    pub fn with_number(kind: TenonKind, number: i64) -> Self {
        Self { kind, number, ..Self::NULL }
    }

    pub fn with_float(real: f64) -> Self {
        Self { kind: TENON_FLOAT, real, ..Self::NULL }
    }

    pub fn with_bytes(kind: TenonKind, bytes: &[u8]) -> Self {
        Self { kind, bytes: TenonBytes::new(bytes), ..Self::NULL }
    }

    /// A list, or a dictionary of alternating keys and values.
    pub fn with_items(kind: TenonKind, items: &[Self]) -> Self {
        let count = if kind == TENON_DICT { items.len() / 2 } else { items.len() };
        Self { kind, items: items.as_ptr(), count, ..Self::NULL }
    }

    /// The items of a list, or the alternating keys and values of a dictionary.
    ///
    /// # Safety
    /// The lender must keep the items alive and unchanged for `'a`.
    pub unsafe fn children<'a>(&self) -> &'a [Self] {
        let length = if self.kind == TENON_DICT { self.count * 2 } else { self.count };
        // SAFETY: passed on to the caller.
        unsafe { borrow_slice(self.items, length) }
    }
}

impl TenonPosition {
    pub const fn new(line: usize, column: usize) -> Self {
        Self { line, column }
    }
}

/// A C array as a slice; null stands for an empty one.
///
/// # Safety
/// Unless it is null, `first` must point at `length` items that stay unchanged for `'a`.
#[inline]
pub unsafe fn borrow_slice<'a, T>(first: *const T, length: usize) -> &'a [T] {
    // SAFETY: passed on to the caller.
    if first.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(first, length) } }
}
