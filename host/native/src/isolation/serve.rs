//! The editor's side of a call into an isolated plugin: it answers the plugin's requests until that returns.

use super::message::*;
use super::process::Process;
use crate::frame::Frame;
use crate::generation::Link;
use crate::slots::{TABLE, block_of_lines};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};
use tenon_abi::*;

/// After CTRL-C, a plugin has this long to return by itself.
const GRACE: Duration = Duration::from_millis(500);

/// The `data` of a callback that lives in the plugin's process.
struct Remote {
    process: Weak<Process>,
    link: Arc<Link>,
    id: CallbackId,
}

impl Remote {
    fn boxed(process: &Arc<Process>, link: &Arc<Link>, id: CallbackId) -> *mut c_void {
        Box::into_raw(Box::new(Remote { process: Arc::downgrade(process), link: link.clone(), id })).cast()
    }
}

unsafe extern "C" fn run_remote(
    context: *mut TenonContext,
    data: *mut c_void,
    arguments: *const TenonValue,
    count: usize,
) -> TenonStatus {
    // SAFETY: `data` is from `Remote::boxed`, and the editor lends the arguments and a live context.
    unsafe {
        let remote = &*data.cast::<Remote>();
        let call = ToPlugin::Call(remote.id, Data::copy_all(borrow_slice(arguments, count), 0));
        remote.process.upgrade().map_or(TENON_FAILED, |process| converse(&process, context, &call))
    }
}

unsafe extern "C" fn release_remote(data: *mut c_void) {
    // SAFETY: `data` is from `Remote::boxed`, and is released once.
    let remote = unsafe { Box::from_raw(data.cast::<Remote>()) };
    // Unloading releases all that is left.
    if let Some(process) = remote.process.upgrade().filter(|_| !remote.link.cancelled.load(Ordering::SeqCst)) {
        process.send(&ToPlugin::Release(remote.id)).ok();
    }
}

pub fn take_notice(process: &Arc<Process>, link: &Arc<Link>, notice: Notice) {
    match notice {
        Notice::ReleaseHandle(handle) => link.release(handle),
        // SAFETY: the link is live, and the callback and the release are those for the data.
        Notice::Post(id) => unsafe {
            (TABLE.post)(Arc::as_ptr(link).cast(), run_remote, Remote::boxed(process, link, id), Some(release_remote));
        },
    }
}

pub fn run_init(process: &Arc<Process>, frame: &mut Frame<'_>) -> TenonStatus {
    // SAFETY: the context is that of the running call.
    unsafe { converse(process, frame.context(), &ToPlugin::Init) }
}

/// # Safety
/// `context` must be that of the running call.
unsafe fn converse(process: &Arc<Process>, context: *mut TenonContext, opening: &ToPlugin) -> TenonStatus {
    // SAFETY: passed on to the caller. No reference from this is held across a slot.
    let frame = || unsafe { Frame::of(context) };
    let mut interrupted_at = None;
    let mut is_overdue =
        || frame().is_interrupted() && interrupted_at.get_or_insert_with(Instant::now).elapsed() > GRACE;
    process.share_surroundings();
    let mut sent = process.send(opening);
    while sent.is_ok() && !is_overdue() {
        // SAFETY: the context is live, and what is lent to a slot outlives its call.
        unsafe {
            match process.receive(&mut is_overdue) {
                Ok(ToEditor::Returned(status)) => return status,
                Ok(ToEditor::Request(request)) => {
                    let can_change_things = request.can_change_things();
                    let answer = answer(process, context, request);
                    if can_change_things {
                        process.share_surroundings();
                    }
                    sent = process.send(&answer);
                }
                Ok(ToEditor::SetResult(value)) => _ = (TABLE.set_result)(context, Lent::new(value).values.as_ptr()),
                Ok(ToEditor::Fail(message)) => _ = (TABLE.fail)(context, message.lend()),
                Ok(ToEditor::Notice(notice)) => take_notice(process, &frame().generation.link, notice),
                Ok(ToEditor::Opened(_)) | Err(_) => break,
            }
        }
    }
    if is_overdue() {
        process.kill("did not stop for CTRL-C, and was ended");
    }
    frame().fail_with(process.obituary())
}

fn places(found: &TenonMatch) -> Payload {
    Payload::Places(
        found.groups.iter().chain(&found.external).flat_map(|span| [span.start, span.end]).map(place).collect(),
    )
}

/// # Safety
/// `context` must be that of the running call.
unsafe fn answer(process: &Arc<Process>, context: *mut TenonContext, request: Request) -> ToPlugin {
    let lend_all = |texts: &[Bytes]| texts.iter().map(Bytes::lend).collect::<Vec<_>>();
    let (mut value, mut found, mut number) = (TenonValue::NULL, TenonMatch::default(), 0);
    // SAFETY: the context is live, and each pointer is to a local that outlives the slot's call.
    unsafe {
        let (status, payload) = match request {
            Request::Call { name, arguments, wants_result } => {
                let (given, result) = (Lent::new(arguments), if wants_result { &raw mut value } else { null_mut() });
                let status = (TABLE.call)(context, name.lend(), given.values.as_ptr(), given.values.len(), result);
                (status, Payload::Values(Data::copy_all(&[value], 0)))
            }
            Request::FunctionCall { function, arguments, wants_result } => {
                let (given, result) = (Lent::new(arguments), if wants_result { &raw mut value } else { null_mut() });
                let status =
                    (TABLE.function_call)(context, function, given.values.as_ptr(), given.values.len(), result);
                (status, Payload::Values(Data::copy_all(&[value], 0)))
            }
            Request::Execute(commands) => ((TABLE.execute)(context, commands.lend()), Payload::Nothing),
            Request::FunctionNew(id) => {
                let data = Remote::boxed(process, &Frame::of(context).generation.link, id);
                (TENON_OK, Payload::Number((TABLE.function_new)(context, run_remote, data, Some(release_remote))))
            }
            Request::HandleKeep(handle) => ((TABLE.handle_keep)(context, handle), Payload::Nothing),
            Request::CurrentBuffer => (TENON_OK, Payload::Number((TABLE.current_buffer)(context))),
            Request::CurrentWindow => (TENON_OK, Payload::Number((TABLE.current_window)(context))),
            Request::LineCount(buffer) => {
                let mut count = 0;
                ((TABLE.line_count)(context, buffer, &mut count), Payload::Number(count as i64))
            }
            Request::ChangedTick(buffer) => {
                let mut tick = 0;
                ((TABLE.changed_tick)(context, buffer, &mut tick), Payload::Number(tick as i64))
            }
            Request::Lines { buffer, first, count } => {
                let mut block = Vec::new();
                let status = Frame::of(context).attempt(|frame| {
                    block = block_of_lines(frame.ed, buffer, first, count)?;
                    Ok(TENON_OK)
                });
                (status, Payload::Lines(Bytes(block)))
            }
            Request::SetLines { buffer, first, removed, lines } => (
                (TABLE.set_lines)(context, buffer, first, removed, lend_all(&lines).as_ptr(), lines.len()),
                Payload::Nothing,
            ),
            Request::SetText { buffer, start, end, text } => {
                let span = TenonSpan { start: position(start), end: position(end) };
                ((TABLE.set_text)(context, buffer, span, text.lend()), Payload::Nothing)
            }
            Request::Cursor(window) => {
                let mut cursor = TenonPosition::default();
                ((TABLE.cursor)(context, window, &mut cursor), Payload::Places(vec![place(cursor)]))
            }
            Request::SetCursor(window, cursor) => {
                ((TABLE.set_cursor)(context, window, position(cursor)), Payload::Nothing)
            }
            Request::PatternCompile { source, flags, keyword_chars } => (
                (TABLE.pattern_compile)(context, source.lend(), flags, keyword_chars.lend(), &mut number),
                Payload::Number(number),
            ),
            Request::PatternMatch { pattern, text, from } => {
                ((TABLE.pattern_match)(context, pattern, text.lend(), from, &mut found), places(&found))
            }
            Request::PatternSearch { pattern, buffer, from, external } => {
                let (from, texts) = (position(from), lend_all(&external));
                (
                    (TABLE.pattern_search)(context, pattern, buffer, from, texts.as_ptr(), texts.len(), &mut found),
                    places(&found),
                )
            }
            Request::Interrupted => (TENON_OK, Payload::Number((TABLE.interrupted)(context).into())),
        };
        match status {
            TENON_OK => ToPlugin::Answer(status, payload),
            TENON_FAILED => ToPlugin::Answer(status, Payload::Error(Bytes::copy((TABLE.error_message)(context)))),
            _ => ToPlugin::Answer(status, Payload::Nothing),
        }
    }
}
