//! The host table of a plugin's process. Its slots rely on the same promises of the plugin as the editor's do.

use super::child::{self, IS_UNLOADED, ON_UNLOAD};
use super::message::*;
use crate::generation::Foreign;
use crate::lines::Lines;
use crate::lock;
use std::ffi::c_void;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use tenon_abi::*;

/// A loop may ask for CTRL-C at each step, and the editor is asked no more often than this.
const ASK_FOR_INTERRUPT_EVERY: Duration = Duration::from_millis(5);

/// What a context stands for here: all that one call into the plugin has been lent.
#[derive(Default)]
pub struct Call {
    result: Lent,
    lines: Lines,
    error: Bytes,
    /// When the editor was last asked for CTRL-C, and what it said.
    interrupt: Option<(Instant, bool)>,
}

impl Call {
    /// `take` is given the answer, unless the request has failed.
    fn ask(&mut self, request: Request, take: impl FnOnce(&mut Call, Payload)) -> TenonStatus {
        if request.can_change_things() {
            self.lines.forget();
        }
        let (status, payload) = child::ask(request);
        match payload {
            Payload::Error(message) => self.error = message,
            payload if status == TENON_OK => take(self, payload),
            _ => {}
        }
        status
    }

    fn ask_number(&mut self, request: Request, give: impl FnOnce(i64)) -> TenonStatus {
        self.ask(request, |_, payload| {
            if let Payload::Number(number) = payload {
                give(number);
            }
        })
    }

    /// For a request that cannot fail.
    fn number(&mut self, request: Request) -> i64 {
        let mut answer = 0;
        self.ask_number(request, |number| answer = number);
        answer
    }

    fn ask_value(&mut self, request: Request, result: Option<&mut TenonValue>) -> TenonStatus {
        self.ask(request, |call, payload| {
            if let (Payload::Values(values), Some(result)) = (payload, result) {
                call.result = Lent::new(values);
                *result = call.result.values[0];
            }
        })
    }

    fn ask_match(&mut self, request: Request, found: &mut TenonMatch) -> TenonStatus {
        self.ask(request, |_, payload| {
            let Payload::Places(places) = payload else { return };
            for (span, ends) in found.groups.iter_mut().chain(&mut found.external).zip(places.chunks_exact(2)) {
                *span = TenonSpan { start: position(ends[0]), end: position(ends[1]) };
            }
        })
    }

    fn tell(&mut self, request: Request) -> TenonStatus {
        self.ask(request, |_, _| ())
    }
}

/// Defines slots. Each body has the call at hand, and may use its pointers.
macro_rules! slots {
    ($(fn $name:ident($call:ident $(, $parameter:ident: $kind:ty)*) $(-> $result:ty)? $body:block)*) => {$(
        unsafe extern "C" fn $name(context: *mut TenonContext $(, $parameter: $kind)*) $(-> $result)? {
            // SAFETY: see the module's comment.
            unsafe {
                let $call = &mut *context.cast::<Call>();
                $body
            }
        }
    )*};
}

slots! {
    fn call(call, name: TenonBytes, arguments: *const TenonValue, count: usize, result: *mut TenonValue) -> TenonStatus {
        let (name, arguments) = (Bytes::copy(name), Data::copy_all(borrow_slice(arguments, count), 0));
        call.ask_value(Request::Call { name, arguments, wants_result: !result.is_null() }, result.as_mut())
    }

    fn function_call(
        call, function: TenonFunction, arguments: *const TenonValue, count: usize, result: *mut TenonValue
    ) -> TenonStatus {
        let arguments = Data::copy_all(borrow_slice(arguments, count), 0);
        call.ask_value(Request::FunctionCall { function, arguments, wants_result: !result.is_null() }, result.as_mut())
    }

    fn execute(call, commands: TenonBytes) -> TenonStatus {
        call.tell(Request::Execute(Bytes::copy(commands)))
    }

    fn set_result(_call, value: *const TenonValue) -> TenonStatus {
        child::queue(&ToEditor::SetResult(Data::copy_all(borrow_slice(value, 1), 0)));
        TENON_OK
    }

    fn fail(call, message: TenonBytes) -> TenonStatus {
        let message = Bytes::copy(message);
        child::queue(&ToEditor::Fail(Bytes(message.0.clone())));
        call.error = message;
        TENON_FAILED
    }

    fn error_message(call) -> TenonBytes {
        call.error.lend()
    }

    fn function_new(call, callback: TenonCallback, data: *mut c_void, release: TenonRelease) -> TenonFunction {
        call.number(Request::FunctionNew(child::remember(callback, Foreign { data, release })))
    }

    fn handle_keep(call, handle: i64) -> TenonStatus {
        call.tell(Request::HandleKeep(handle))
    }

    fn current_buffer(call) -> TenonBuffer {
        call.number(Request::CurrentBuffer)
    }

    fn current_window(call) -> TenonWindow {
        call.number(Request::CurrentWindow)
    }

    fn line_count(call, buffer: TenonBuffer, count: *mut usize) -> TenonStatus {
        call.ask_number(Request::LineCount(buffer), |number| *count = number as usize)
    }

    fn changed_tick(call, buffer: TenonBuffer, tick: *mut u64) -> TenonStatus {
        call.ask_number(Request::ChangedTick(buffer), |number| *tick = number as u64)
    }

    fn line(call, buffer: TenonBuffer, line: usize, text: *mut TenonBytes) -> TenonStatus {
        let source = (buffer, 0);
        if call.lines.get(source, line).is_none() {
            let request = Request::Lines { buffer, first: line, count: call.lines.worth_reading(source, line) };
            let status = call.ask(request, |call, payload| {
                if let Payload::Lines(block) = payload {
                    call.lines.fill(source, line, block.0);
                }
            });
            if status != TENON_OK {
                return status;
            }
        }
        *text = TenonBytes::new(call.lines.get(source, line).unwrap_or_default());
        TENON_OK
    }

    fn set_lines(call, buffer: TenonBuffer, first: usize, removed: usize, lines: *const TenonBytes, count: usize) -> TenonStatus {
        let lines = borrow_slice(lines, count).iter().map(|line| Bytes::copy(*line)).collect();
        call.tell(Request::SetLines { buffer, first, removed, lines })
    }

    fn set_text(call, buffer: TenonBuffer, span: TenonSpan, text: TenonBytes) -> TenonStatus {
        call.tell(Request::SetText { buffer, start: place(span.start), end: place(span.end), text: Bytes::copy(text) })
    }

    fn cursor(call, window: TenonWindow, result: *mut TenonPosition) -> TenonStatus {
        call.ask(Request::Cursor(window), |_, payload| {
            if let Payload::Places(places) = payload {
                *result = position(places[0]);
            }
        })
    }

    fn set_cursor(call, window: TenonWindow, position: TenonPosition) -> TenonStatus {
        call.tell(Request::SetCursor(window, place(position)))
    }

    fn pattern_compile(call, source: TenonBytes, flags: u32, keyword_chars: TenonBytes, pattern: *mut TenonPattern) -> TenonStatus {
        let request = Request::PatternCompile { source: Bytes::copy(source), flags, keyword_chars: Bytes::copy(keyword_chars) };
        call.ask_number(request, |handle| *pattern = handle)
    }

    fn pattern_match(call, pattern: TenonPattern, text: TenonBytes, from: usize, found: *mut TenonMatch) -> TenonStatus {
        call.ask_match(Request::PatternMatch { pattern, text: Bytes::copy(text), from }, &mut *found)
    }

    fn pattern_search(
        call, pattern: TenonPattern, buffer: TenonBuffer, from: TenonPosition,
        external: *const TenonBytes, external_count: usize, found: *mut TenonMatch
    ) -> TenonStatus {
        let external = borrow_slice(external, external_count).iter().map(|text| Bytes::copy(*text)).collect();
        call.ask_match(Request::PatternSearch { pattern, buffer, from: place(from), external }, &mut *found)
    }

    fn link(_call) -> *const TenonLink {
        (&raw const IS_UNLOADED).cast()
    }

    fn on_unload(_call, data: *mut c_void, release: TenonRelease) {
        lock(&ON_UNLOAD).push(Foreign { data, release });
    }

    fn interrupted(call) -> bool {
        if call.interrupt.is_none_or(|(asked, was_pressed)| !was_pressed && asked.elapsed() > ASK_FOR_INTERRUPT_EVERY) {
            let was_pressed = call.number(Request::Interrupted) != 0;
            call.interrupt = Some((Instant::now(), was_pressed));
        }
        call.interrupt.is_some_and(|(_, was_pressed)| was_pressed)
    }
}

extern "C" fn handle_release(_: *const TenonLink, handle: i64) {
    if !IS_UNLOADED.load(Ordering::SeqCst) {
        child::notify(Notice::ReleaseHandle(handle));
    }
}

extern "C" fn post(
    _: *const TenonLink,
    callback: TenonCallback,
    data: *mut c_void,
    release: TenonRelease,
) -> TenonStatus {
    let data = Foreign { data, release };
    if IS_UNLOADED.load(Ordering::SeqCst) {
        return TENON_FAILED;
    }
    child::notify(Notice::Post(child::remember(callback, data)));
    TENON_OK
}

extern "C" fn cancelled(_: *const TenonLink) -> bool {
    IS_UNLOADED.load(Ordering::SeqCst)
}

pub static TABLE: TenonHost = TenonHost {
    size: size_of::<TenonHost>(),
    abi_version: TENON_ABI_VERSION,
    call,
    execute,
    set_result,
    fail,
    error_message,
    function_new,
    function_call,
    handle_keep,
    handle_release,
    current_buffer,
    current_window,
    line_count,
    changed_tick,
    line,
    set_lines,
    set_text,
    cursor,
    set_cursor,
    pattern_compile,
    pattern_match,
    pattern_search,
    link,
    post,
    cancelled,
    on_unload,
    interrupted,
};
