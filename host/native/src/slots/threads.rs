//! Slots that work through a link, from any thread and at any time.

use super::slots;
use crate::function::NativeFunction;
use crate::generation::{Foreign, Link};
use std::ffi::c_void;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use tenon_abi::*;
use tenon_editor::{Callable, Value};

/// # Safety
/// `link` must come from the `link` slot.
unsafe fn resolve(link: *const TenonLink) -> Arc<Link> {
    // SAFETY: it is that of an `Arc`, which is leaked or held by the caller.
    unsafe {
        Arc::increment_strong_count(link.cast::<Link>());
        Arc::from_raw(link.cast())
    }
}

slots! {
    fn link(frame) -> *const TenonLink {
        Arc::as_ptr(&frame.generation.link).cast()
    }

    fn on_unload(frame, data: *mut c_void, release: TenonRelease) {
        frame.generation.on_unload.borrow_mut().push(Foreign { data, release });
    }
}

pub unsafe extern "C" fn handle_release(link: *const TenonLink, handle: i64) {
    // SAFETY: the plugin passes its link.
    unsafe { resolve(link) }.release(handle);
}

pub unsafe extern "C" fn cancelled(link: *const TenonLink) -> bool {
    // SAFETY: the plugin passes its link.
    unsafe { resolve(link) }.cancelled.load(Ordering::SeqCst)
}

pub unsafe extern "C" fn post(
    link: *const TenonLink,
    callback: TenonCallback,
    data: *mut c_void,
    release: TenonRelease,
) -> TenonStatus {
    // SAFETY: the plugin passes its link.
    let (link, data) = (unsafe { resolve(link) }, Foreign { data, release });
    if link.cancelled.load(Ordering::SeqCst) {
        return TENON_FAILED;
    }
    link.post(move |ed, generation| {
        let function = NativeFunction { generation: Rc::downgrade(&generation), callback, data };
        if let Value::Bool(false) = function.call(ed, &[], None)? {
            tenon_events::note_quiet_callback(ed);
        }
        Ok(())
    });
    TENON_OK
}
