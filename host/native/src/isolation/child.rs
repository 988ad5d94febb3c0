//! The program that a plugin's process runs. It holds one library, so its state is global.

use super::forward::{Call, TABLE};
use super::message::*;
use super::socket::{Patience, Socket};
use super::surroundings;
use crate::generation::Foreign;
use crate::library::Library;
use crate::{lock, log};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{LazyLock, Mutex, OnceLock};
use std::time::{Duration, Instant};
use tenon_abi::*;

/// What the program is started with, before the library's name.
pub const CHILD_FLAG: &str = "--plugin-process";
/// After unloading, the plugin's threads have this long to end by themselves.
const FOR_THREADS: Duration = Duration::from_secs(2);

struct Connection {
    calls: Mutex<Socket>,
    notices: Mutex<Socket>,
}

static CONNECTION: OnceLock<Connection> = OnceLock::new();
static LIBRARY: OnceLock<Library> = OnceLock::new();
static CALLBACKS: LazyLock<Mutex<FxHashMap<CallbackId, (TenonCallback, Foreign)>>> = LazyLock::new(Mutex::default);
pub(super) static ON_UNLOAD: Mutex<Vec<Foreign>> = Mutex::new(Vec::new());
pub(super) static IS_UNLOADED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Whether this is the main thread, and the editor is waiting for what it says.
    static IS_HEARD: Cell<bool> = const { Cell::new(false) };
}

fn connection() -> &'static Connection {
    CONNECTION.get().expect("the library is loaded only after connecting")
}

/// With no handler and no destructor, since the plugin's threads may be anywhere.
fn leave() -> ! {
    // SAFETY: the call takes no pointers.
    unsafe { libc::_exit(0) }
}

/// Takes the sockets off the standard streams, where the plugin would use them.
fn connect() -> io::Result<Connection> {
    let calls = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let notices = UnixStream::from(io::stdout().as_fd().try_clone_to_owned()?);
    let (nothing, mut lifeline) = (File::open("/dev/null")?, notices.try_clone()?);
    // SAFETY: these calls take open descriptors and plain numbers.
    unsafe {
        libc::dup2(nothing.as_raw_fd(), libc::STDIN_FILENO);
        libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO);
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
    }
    log::flush_c_output_by_lines();
    let connection = Connection { calls: Socket::new(calls)?.into(), notices: Socket::new(notices)?.into() };
    // The editor never writes here, so this socket turns readable only when the editor has gone.
    let watch = move || {
        let mut wanted = libc::pollfd { fd: lifeline.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: `wanted` is one live pollfd, as the count says.
        while unsafe { libc::poll(&mut wanted, 1, -1) } < 0
            || lifeline.read(&mut [0]).is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
        {}
        leave()
    };
    std::thread::Builder::new().name("lifeline".into()).spawn(watch)?;
    Ok(connection)
}

pub fn run_child(library: &Path) -> ! {
    match connect() {
        Ok(connection) => _ = CONNECTION.set(connection),
        Err(problem) => {
            eprintln!("tenon: {CHILD_FLAG} is for the editor's own use: {problem}");
            std::process::exit(1);
        }
    }
    let opened = Library::open_copy(library).map(|library| LIBRARY.get_or_init(|| library).abi_version);
    send(&ToEditor::Opened(opened.map_err(|refusal| refusal.to_string())));
    await_answer();
    leave()
}

fn send(message: &ToEditor) {
    lock(&connection().calls).send(message, Patience::Endless).unwrap_or_else(|_| leave());
}

/// For what needs no answer. It goes with the next message.
pub(super) fn queue(message: &ToEditor) {
    lock(&connection().calls).queue(message);
}

pub(super) fn ask(request: Request) -> (TenonStatus, Payload) {
    send(&ToEditor::Request(request));
    await_answer()
}

/// From any thread. From within a callback it keeps its place among that one's requests.
pub(super) fn notify(notice: Notice) {
    if IS_HEARD.get() {
        queue(&ToEditor::Notice(notice));
    } else {
        lock(&connection().notices).send(&notice, Patience::Endless).ok();
    }
}

pub(super) fn remember(callback: TenonCallback, data: Foreign) -> CallbackId {
    static LAST: AtomicU64 = AtomicU64::new(0);
    let id = LAST.fetch_add(1, Ordering::Relaxed);
    lock(&CALLBACKS).insert(id, (callback, data));
    id
}

/// Does what the editor asks until it answers the last request.
fn await_answer() -> (TenonStatus, Payload) {
    let was_heard = IS_HEARD.replace(false);
    loop {
        let message = lock(&connection().calls).receive(Patience::Endless).unwrap_or_else(|_| leave());
        match message {
            ToPlugin::Answer(status, payload) => {
                IS_HEARD.set(was_heard);
                return (status, payload);
            }
            ToPlugin::Init => enter(|context| {
                // SAFETY: this is the call that the ABI prescribes, with a context that lasts for it.
                LIBRARY.get().map_or(TENON_FAILED, |library| unsafe { (library.init)(&TABLE, context) })
            }),
            ToPlugin::Call(id, arguments) => {
                let (given, known) =
                    (Lent::new(arguments), lock(&CALLBACKS).get(&id).map(|(callback, own)| (*callback, own.data)));
                enter(|context| {
                    // SAFETY: the plugin gave this callback for this data, which is not released while it runs.
                    known.map_or(TENON_FAILED, |(callback, data)| unsafe {
                        callback(context, data, given.values.as_ptr(), given.values.len())
                    })
                });
            }
            ToPlugin::Release(id) => {
                // The plugin's release may post, which takes the lock.
                let released = lock(&CALLBACKS).remove(&id);
                drop(released);
            }
            ToPlugin::Surroundings(folder, variables) => surroundings::adopt(&folder, &variables),
            ToPlugin::Unload => unload(),
        }
    }
}

fn enter(run: impl FnOnce(*mut TenonContext) -> TenonStatus) {
    let mut call = Call::default();
    IS_HEARD.set(true);
    let status = run((&raw mut call).cast());
    IS_HEARD.set(false);
    send(&ToEditor::Returned(status));
}

fn unload() -> ! {
    /// The main one and the lifeline.
    const OWN_THREADS: usize = 2;
    IS_UNLOADED.store(true, Ordering::SeqCst);
    let (callbacks, hooks) = (std::mem::take(&mut *lock(&CALLBACKS)), std::mem::take(&mut *lock(&ON_UNLOAD)));
    drop((hooks, callbacks));
    // SAFETY: null stands for all streams.
    unsafe { libc::fflush(std::ptr::null_mut()) };
    send(&ToEditor::Returned(TENON_OK));
    let start = Instant::now();
    let has_threads = || std::fs::read_dir("/proc/self/task").map_or(true, |threads| threads.count() > OWN_THREADS);
    while has_threads() && start.elapsed() < FOR_THREADS {
        std::thread::sleep(Duration::from_millis(2));
    }
    leave()
}
