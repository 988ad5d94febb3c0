//! The editor's allocator, for a plugin that makes many small values.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_char, c_void};
use std::ptr::{null_mut, without_provenance_mut};
use std::sync::OnceLock;

/// Twice as fast as the system's on the editor's thread, and the system's on any other.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;
/// ```
pub struct EditorAllocator;

/// Takes a block or null, its size, its alignment, and its new size or 0.
type Resize = unsafe extern "C" fn(*mut u8, usize, usize, usize) -> *mut u8;

unsafe extern "C" {
    fn dlsym(library: *mut c_void, name: *const c_char) -> Option<Resize>;
}

/// `None` in a test, and in an editor that does not share its allocator.
#[inline]
fn of_editor() -> Option<Resize> {
    /// `RTLD_DEFAULT`
    const ANY_LIBRARY: usize = if cfg!(target_os = "linux") { 0 } else { usize::MAX - 1 };
    static FOUND: OnceLock<Option<Resize>> = OnceLock::new();
    // SAFETY: the name ends in NUL, and the editor exports a function of this type under it.
    *FOUND.get_or_init(|| unsafe { dlsym(without_provenance_mut(ANY_LIBRARY), c"tenon_resize_block".as_ptr()) })
}

// SAFETY: each call goes to the same one of two allocators, with the arguments that it was given.
unsafe impl GlobalAlloc for EditorAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller.
        unsafe {
            match of_editor() {
                Some(resize) => resize(null_mut(), 0, layout.align(), layout.size()),
                None => System.alloc(layout),
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe {
            match of_editor() {
                Some(resize) => _ = resize(block, layout.size(), layout.align(), 0),
                None => System.dealloc(block, layout),
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: passed on from the caller.
        unsafe {
            match of_editor() {
                Some(resize) => resize(block, layout.size(), layout.align(), size),
                None => System.realloc(block, layout, size),
            }
        }
    }
}
