//! What goes wrong under the editor's feet: panics, fatal signals, and a cache that is deleted.

use crate::terminal;
use std::io::IsTerminal;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::{Duration, Instant};
use tenon_editor::files::Moment;
use tenon_editor::{BufferId, Builtin, Editor, Result};

const FATAL: [libc::c_int; 7] =
    [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT, libc::SIGTRAP, libc::SIGSYS];
/// The journal's thread runs on, and has the last changes written by then.
const FOR_THE_JOURNAL: Duration = Duration::from_millis(250);

/// The signal that is ending the editor, until the user has been told of it.
static ENDING: AtomicI32 = AtomicI32::new(0);

/// Only with `$TENON_TEST_FAULTS` set, so that the tests can see what a bug would do.
const FOR_TESTS: &[Builtin] =
    &[Builtin::new(0..=0, |_, _| panic!("as the test asked"), "test_panic(): panics.").types("(): void")];

pub fn prepare(ed: &mut Editor) {
    if std::env::var_os("TENON_TEST_FAULTS").is_some() {
        ed.functions.add(FOR_TESTS);
    }
    ed.state::<CacheCheckedAt>().0 = Some(Instant::now());
    ed.file_listeners.push(mend_cache);
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        tenon_editor::note_panic(panic);
        // On the screen it becomes an error message.
        if !(terminal::is_raw() && std::io::stderr().is_terminal()) {
            usual(panic);
        }
    }));
    for signal in FATAL {
        // SAFETY: all zeroes is a valid `sigaction`, and the handler does only what is allowed in one.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_fatal_signal as *const () as usize;
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND;
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

#[derive(Default)]
struct CacheCheckedAt(Option<Instant>);

/// A file that is read is about to need the bundled plugins' scripts.
fn mend_cache(ed: &mut Editor, _: BufferId, moment: Moment) -> Result<()> {
    const AT_MOST_EVERY: Duration = Duration::from_secs(1);
    let checked = ed.state::<CacheCheckedAt>().0.get_or_insert_with(Instant::now);
    if moment == Moment::Read && checked.elapsed() > AT_MOST_EVERY {
        *checked = Instant::now();
        tenon_runtime::mend()
            .unwrap_or_else(|problem| ed.warn(format!("Cannot unpack the bundled plugins: {problem}")));
    }
    Ok(())
}

extern "C" fn on_fatal_signal(signal: libc::c_int) {
    terminal::restore();
    note_ending(signal);
    say_how_to_recover();
    std::thread::sleep(FOR_THE_JOURNAL);
    // SAFETY: raise() takes no pointers. The handler was reset, so this ends the process as the signal would have.
    unsafe { libc::raise(signal) };
}

pub fn note_ending(signal: libc::c_int) {
    ENDING.store(signal, Ordering::SeqCst);
}

/// One line, if a signal is why the editor ends. A signal handler may call this.
pub fn say_how_to_recover() {
    let Some(name) = signal_hook::low_level::signal_name(ENDING.swap(0, Ordering::SeqCst)) else { return };
    for piece in ["tenon: ended by ", name, ". To recover unsaved changes, use: tenon -r\n"] {
        terminal::write_directly(libc::STDERR_FILENO, piece.as_bytes());
    }
}
