//! The table through which a plugin reaches the editor, and the entry through which the editor reaches a plugin.

use crate::types::*;
use std::ffi::c_void;

/// A function of the plugin. To give a result it calls `set_result`. To fail it returns `TENON_FAILED`,
/// after `fail` or after a host call that failed, whose error then travels on.
pub type TenonCallback = unsafe extern "C" fn(
    context: *mut TenonContext,
    data: *mut c_void,
    arguments: *const TenonValue,
    count: usize,
) -> TenonStatus;

/// Frees the plugin's `data`; may be null. It is called exactly once and has no context.
pub type TenonRelease = Option<unsafe extern "C" fn(data: *mut c_void)>;

/// What a library's `tenon_plugin_entry` function returns.
#[repr(C)]
pub struct TenonPlugin {
    /// `TENON_ABI_VERSION`.
    pub abi_version: u32,
    /// `sizeof(TenonHost)` as the plugin knows it. An editor with a shorter table refuses the plugin.
    pub host_size: usize,
    /// Runs each time the library is sourced. `host` stays valid for the life of the process.
    pub init: unsafe extern "C" fn(host: *const TenonHost, context: *mut TenonContext) -> TenonStatus,
}

/// The editor's functions. A stale or unknown handle gives `TENON_FAILED`.
#[repr(C)]
pub struct TenonHost {
    /// The size of this table in bytes.
    pub size: usize,
    pub abi_version: u32,

    /// Calls a row of the API table (`getline`, `nvim_buf_set_extmark`) or a global script function.
    pub call: unsafe extern "C" fn(
        context: *mut TenonContext,
        name: TenonBytes,
        arguments: *const TenonValue,
        count: usize,
        result: *mut TenonValue,
    ) -> TenonStatus,
    /// Runs Ex command lines.
    pub execute: unsafe extern "C" fn(context: *mut TenonContext, commands: TenonBytes) -> TenonStatus,
    /// Gives the result of the running callback.
    pub set_result: unsafe extern "C" fn(context: *mut TenonContext, value: *const TenonValue) -> TenonStatus,
    /// Gives the error of the running callback. Returns `TENON_FAILED`.
    pub fail: unsafe extern "C" fn(context: *mut TenonContext, message: TenonBytes) -> TenonStatus,
    /// Why the last call on this context failed.
    pub error_message: unsafe extern "C" fn(context: *mut TenonContext) -> TenonBytes,

    /// Makes a function value of a callback. `release` is called when nothing refers to it any more.
    pub function_new: unsafe extern "C" fn(
        context: *mut TenonContext,
        callback: TenonCallback,
        data: *mut c_void,
        release: TenonRelease,
    ) -> TenonFunction,
    /// Calls a function value.
    pub function_call: unsafe extern "C" fn(
        context: *mut TenonContext,
        function: TenonFunction,
        arguments: *const TenonValue,
        count: usize,
        result: *mut TenonValue,
    ) -> TenonStatus,
    /// Makes a function or pattern handle outlive the running callback, until `handle_release` or unloading.
    pub handle_keep: unsafe extern "C" fn(context: *mut TenonContext, handle: i64) -> TenonStatus,
    /// Gives up a kept handle.
    pub handle_release: unsafe extern "C" fn(link: *const TenonLink, handle: i64),

    pub current_buffer: unsafe extern "C" fn(context: *mut TenonContext) -> TenonBuffer,
    pub current_window: unsafe extern "C" fn(context: *mut TenonContext) -> TenonWindow,
    pub line_count:
        unsafe extern "C" fn(context: *mut TenonContext, buffer: TenonBuffer, count: *mut usize) -> TenonStatus,
    /// A number that grows with each change of the buffer.
    pub changed_tick:
        unsafe extern "C" fn(context: *mut TenonContext, buffer: TenonBuffer, tick: *mut u64) -> TenonStatus,
    /// One line, without its line break.
    pub line: unsafe extern "C" fn(
        context: *mut TenonContext,
        buffer: TenonBuffer,
        line: usize,
        text: *mut TenonBytes,
    ) -> TenonStatus,
    /// Replaces `removed` lines from `first` on. The edits of one command are one undo step.
    pub set_lines: unsafe extern "C" fn(
        context: *mut TenonContext,
        buffer: TenonBuffer,
        first: usize,
        removed: usize,
        lines: *const TenonBytes,
        count: usize,
    ) -> TenonStatus,
    /// Replaces a span; a line feed in `text` breaks the line.
    pub set_text: unsafe extern "C" fn(
        context: *mut TenonContext,
        buffer: TenonBuffer,
        span: TenonSpan,
        text: TenonBytes,
    ) -> TenonStatus,
    pub cursor: unsafe extern "C" fn(
        context: *mut TenonContext,
        window: TenonWindow,
        position: *mut TenonPosition,
    ) -> TenonStatus,
    pub set_cursor:
        unsafe extern "C" fn(context: *mut TenonContext, window: TenonWindow, position: TenonPosition) -> TenonStatus,

    /// Compiles a Vim pattern, with 'magic' on. `keyword_chars` has the form of 'iskeyword'; empty is the buffer's.
    pub pattern_compile: unsafe extern "C" fn(
        context: *mut TenonContext,
        source: TenonBytes,
        flags: u32,
        keyword_chars: TenonBytes,
        pattern: *mut TenonPattern,
    ) -> TenonStatus,
    /// Finds the first match in `text` that begins at or after byte `from`.
    pub pattern_match: unsafe extern "C" fn(
        context: *mut TenonContext,
        pattern: TenonPattern,
        text: TenonBytes,
        from: usize,
        found: *mut TenonMatch,
    ) -> TenonStatus,
    /// Finds the first match that begins in the line of `from`, at or after its column. It may end on a later line.
    /// `external` points at `external_count` texts for `\z1` and on.
    pub pattern_search: unsafe extern "C" fn(
        context: *mut TenonContext,
        pattern: TenonPattern,
        buffer: TenonBuffer,
        from: TenonPosition,
        external: *const TenonBytes,
        external_count: usize,
        found: *mut TenonMatch,
    ) -> TenonStatus,

    /// The link of the calling plugin.
    pub link: unsafe extern "C" fn(context: *mut TenonContext) -> *const TenonLink,
    /// From any thread: runs `callback` on the editor's thread, then `release`. After unloading only `release` runs.
    /// The screen is then drawn again, unless the callback's result is false.
    pub post: unsafe extern "C" fn(
        link: *const TenonLink,
        callback: TenonCallback,
        data: *mut c_void,
        release: TenonRelease,
    ) -> TenonStatus,
    /// From any thread: whether this generation was unloaded, so that its threads should end.
    pub cancelled: unsafe extern "C" fn(link: *const TenonLink) -> bool,
    /// Calls `release` when this generation is unloaded for good.
    pub on_unload: unsafe extern "C" fn(context: *mut TenonContext, data: *mut c_void, release: TenonRelease),

    /// Whether CTRL-C was pressed during this callback. Long work should ask now and then, and return.
    /// From then on the other slots fail. Added after the first release.
    pub interrupted: unsafe extern "C" fn(context: *mut TenonContext) -> bool,
}
