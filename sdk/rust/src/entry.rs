//! The symbols that a plugin exports, and the guard that keeps its panics on its side of the boundary.

use crate::{Error, Host, Poster, Result};
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
pub use tenon_abi as abi;
use tenon_abi::{TENON_OK, TenonBytes, TenonContext, TenonHost, TenonLink, TenonStatus};

/// Makes the crate a plugin. The function, a `fn(&mut Host) -> Result<()>`, runs when the library is sourced.
#[macro_export]
macro_rules! plugin {
    ($init:path) => {
        const _: () = {
            use $crate::entry::abi::{self, abi_stable};

            unsafe extern "C" fn start(host: *const abi::TenonHost, context: *mut abi::TenonContext) -> u32 {
                $crate::entry::set_plugin_name(env!("CARGO_PKG_NAME"));
                // SAFETY: the editor passes its table and a live context.
                unsafe { $crate::entry::start(host, context, $init) }
            }

            #[unsafe(no_mangle)]
            extern "C" fn tenon_plugin_entry() -> &'static abi::TenonPlugin {
                &abi::TenonPlugin {
                    abi_version: abi::TENON_ABI_VERSION,
                    host_size: size_of::<abi::TenonHost>(),
                    init: start,
                }
            }

            extern "C" fn root() -> abi_stable::library::RootModuleResult {
                abi_stable::library::__call_root_module_loader(abi::root::root)
            }

            // The name and value that `abi_stable::export_root_module` gives, which would need that crate in the plugin.
            #[unsafe(export_name = "_1as_0lib_1header_0root_bmodule_bloader")]
            // SAFETY: the constructor returns the root module of the named type.
            static HEADER: abi_stable::library::LibHeader = unsafe {
                use abi_stable::library::{CheckTypeLayout, LibHeader};
                LibHeader::from_constructor::<abi::root::RootRef>(root, CheckTypeLayout::Yes)
            };
        };
    };
}

/// The editor that loaded this copy of the library.
pub(crate) struct Connection {
    pub table: &'static TenonHost,
    pub link: *const TenonLink,
}

// SAFETY: the ABI lets any thread use a link.
unsafe impl Send for Connection {}
// SAFETY: as for `Send`.
unsafe impl Sync for Connection {}

static CONNECTION: OnceLock<Connection> = OnceLock::new();

static PLUGIN_NAME: OnceLock<&str> = OnceLock::new();

pub fn set_plugin_name(name: &'static str) {
    PLUGIN_NAME.get_or_init(|| name);
}

pub(crate) fn plugin_name() -> &'static str {
    PLUGIN_NAME.get().unwrap_or(&"?")
}

thread_local! {
    /// Whether a panic on this thread will be caught and shown.
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
    static LAST_PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

pub(crate) fn connection() -> &'static Connection {
    CONNECTION.get().expect("hosts and handles exist only after the editor started the plugin")
}

/// # Safety
/// The arguments must be those that the editor gave to `TenonPlugin::init`.
pub unsafe fn start(table: *const TenonHost, context: *mut TenonContext, init: fn(&mut Host) -> Result<()>) -> u32 {
    CONNECTION.get_or_init(|| {
        // The default hook would write over the editor's screen.
        std::panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(|place| format!(" at {}:{}", place.file(), place.line()));
            let cause = panic.payload_as_str().unwrap_or("no message");
            let message = format!("panicked{}: {cause}", place.unwrap_or_default());
            if IS_CONTAINED.get() {
                LAST_PANIC.set(message);
            } else if let Some(connection) = CONNECTION.get() {
                Poster::of(connection).post(move |_| Err(Error::new(message)));
            }
        }));
        // SAFETY: the table lives as long as the process, and the context is live.
        unsafe {
            ((*table).on_unload)(context, std::ptr::null_mut(), Some(crate::host::drop_states));
            Connection { table: &*table, link: ((*table).link)(context) }
        }
    });
    // SAFETY: the context is live.
    unsafe { enter(context, init) }
}

/// Runs `work` and turns a panic into an error.
pub(crate) fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = IS_CONTAINED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_CONTAINED.set(outer);
    outcome.unwrap_or_else(|_| Err(Error::new(LAST_PANIC.take())))
}

/// Runs plugin code for the editor and tells it the outcome.
///
/// # Safety
/// `context` must be that of the running callback.
pub(crate) unsafe fn enter(context: *mut TenonContext, work: impl FnOnce(&mut Host) -> Result<()>) -> TenonStatus {
    let table = connection().table;
    match contain(|| work(&mut Host { table, context })) {
        Ok(()) => TENON_OK,
        // SAFETY: the context is live and the message outlives the call.
        Err(error) => unsafe { (table.fail)(context, TenonBytes::new(error.in_call("").message().as_bytes())) },
    }
}

/// A `TenonRelease` for data made by `Box::<T>::into_raw`.
pub(crate) unsafe extern "C" fn release_box<T>(data: *mut std::ffi::c_void) {
    // SAFETY: the editor releases each datum once.
    let boxed = unsafe { Box::from_raw(data.cast::<T>()) };
    // There is no context to report a panicking destructor to.
    let _ = catch_unwind(AssertUnwindSafe(|| drop(boxed)));
}
