//! The host table.
//!
//! Every slot relies on the same promises of the plugin, which `tenon.h` states: the context is that of the running
//! call, and each pointer is valid for what its parameter says.

mod calls;
mod patterns;
mod text;
mod threads;

pub use text::block_of_lines;

use tenon_abi::{TENON_ABI_VERSION, TenonHost};

/// Defines slots. Each body has the frame at hand, and may use its pointers.
macro_rules! slots {
    ($(fn $name:ident($frame:ident $(, $parameter:ident: $kind:ty)*) $(-> $result:ty)? $body:block)*) => {$(
        pub unsafe extern "C" fn $name(context: *mut TenonContext $(, $parameter: $kind)*) $(-> $result)? {
            // SAFETY: see the module's comment.
            unsafe {
                let $frame = crate::frame::Frame::of(context);
                $body
            }
        }
    )*};
}
use slots;

pub static TABLE: TenonHost = TenonHost {
    size: size_of::<TenonHost>(),
    abi_version: TENON_ABI_VERSION,
    call: calls::call,
    execute: calls::execute,
    set_result: calls::set_result,
    fail: calls::fail,
    error_message: calls::error_message,
    function_new: calls::function_new,
    function_call: calls::function_call,
    handle_keep: calls::handle_keep,
    handle_release: threads::handle_release,
    current_buffer: text::current_buffer,
    current_window: text::current_window,
    line_count: text::line_count,
    changed_tick: text::changed_tick,
    line: text::line,
    set_lines: text::set_lines,
    set_text: text::set_text,
    cursor: text::cursor,
    set_cursor: text::set_cursor,
    pattern_compile: patterns::compile,
    pattern_match: patterns::find_in_text,
    pattern_search: patterns::find_in_buffer,
    link: threads::link,
    post: threads::post,
    cancelled: threads::cancelled,
    on_unload: threads::on_unload,
    interrupted: calls::interrupted,
};
