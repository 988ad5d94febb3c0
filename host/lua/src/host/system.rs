//! Facts about the process and the machine, for `vim.uv`.

use super::{float, os_failure, results};
use std::ffi::{CStr, c_char};
use std::io;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::{Duration, Instant, UNIX_EPOCH};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Str, Value, dict, error};

/// Lua lets callers pass more arguments than a function uses.
const ANY: std::ops::RangeInclusive<usize> = 0..=usize::MAX;

pub const ROWS: &[Builtin] = &[
    Builtin::new(ANY, hrtime, "hrtime(): nanoseconds from some fixed moment."),
    Builtin::new(ANY, uptime, "uptime(): seconds since the system started."),
    Builtin::new(
        ANY,
        |_, _| Ok(std::os::unix::process::parent_id().into()),
        "parent_pid(): the id of the parent process.",
    ),
    Builtin::new(ANY, time_of_day, "time_of_day(): seconds and microseconds since the epoch."),
    Builtin::new(ANY, |_, _| Ok(path_or_failure(std::env::current_dir())), "cwd(): the current folder."),
    Builtin::new(ANY, |_, _| Ok(path_or_failure(std::env::current_exe())), "exepath(): the editor's binary."),
    Builtin::new(ANY, |_, _| Ok(std::process::id().into()), "pid(): the process id."),
    Builtin::new(ANY, parallelism, "parallelism(): how many threads can run at once."),
    Builtin::new(ANY, getenv, "getenv({name}): an environment variable."),
    Builtin::new(2..=2, |ed, args| ed.call("setenv", &args), "setenv({name}, {value}): also in a fast event."),
    Builtin::new(1..=1, change_folder, "chdir({folder}): moves the process, and tells nobody."),
    Builtin::new(ANY, environ, "environ(): all environment variables."),
    Builtin::new(ANY, uname, "uname(): the names of the system."),
    Builtin::new(ANY, passwd, "passwd(): the user's entry."),
    Builtin::new(1..=2, kill, "kill({pid}, {signal}): sends a signal."),
    Builtin::new(1..=1, sleep, "sleep({ms}): blocks."),
];

fn hrtime(_: &mut Editor, _: Args) -> Result<Value> {
    /// Scripts take a reading of 0 to mean "never".
    const HEAD_START: Duration = Duration::from_hours(1);
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    Ok(Value::Number((START.elapsed() + HEAD_START).as_nanos() as i64))
}

fn uptime(_: &mut Editor, _: Args) -> Result<Value> {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes one timespec, which `time` is.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time) };
    Ok(Value::Float(Duration::new(time.tv_sec as u64, time.tv_nsec as u32).as_secs_f64()))
}

fn time_of_day(_: &mut Editor, _: Args) -> Result<Value> {
    let now = UNIX_EPOCH.elapsed().unwrap_or_default();
    Ok(results([now.as_secs().cast_signed().into(), now.subsec_micros().into()]))
}

fn path_or_failure(path: io::Result<PathBuf>) -> Value {
    path.map_or_else(|error| results(os_failure(&error, "")), |path| Str::from(path.as_path()).into())
}

fn change_folder(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(super::answer(std::env::set_current_dir(args.string(0)?.as_path()).map(|()| 0.into())))
}

fn parallelism(_: &mut Editor, _: Args) -> Result<Value> {
    Ok(std::thread::available_parallelism().map_or(1, usize::from).into())
}

fn getenv(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(std::env::var_os(args.string(0)?.as_path()).map_or(Value::Null, |value| value.into_encoded_bytes().into()))
}

fn environ(_: &mut Editor, _: Args) -> Result<Value> {
    let entries =
        std::env::vars_os().map(|(name, value)| (name.into_encoded_bytes(), value.into_encoded_bytes().into()));
    Ok(Dict::from_iter(entries).into())
}

/// # Safety
/// `text` is a C string.
unsafe fn c_text(text: *const c_char) -> Value {
    // SAFETY: passed on from the caller.
    unsafe { CStr::from_ptr(text) }.to_bytes().into()
}

fn uname(_: &mut Editor, _: Args) -> Result<Value> {
    // SAFETY: all zeroes are valid and make empty strings, and `uname` leaves each field a C string.
    unsafe {
        let mut names: libc::utsname = std::mem::zeroed();
        libc::uname(&mut names);
        let fields = [
            ("sysname", &names.sysname),
            ("nodename", &names.nodename),
            ("release", &names.release),
            ("version", &names.version),
            ("machine", &names.machine),
        ];
        Ok(Dict::from_iter(fields.map(|(key, text)| (key, c_text(text.as_ptr())))).into())
    }
}

fn passwd(_: &mut Editor, _: Args) -> Result<Value> {
    // SAFETY: the call fills `entry` with C strings that lie in `room`, and says through `found` whether it did.
    unsafe {
        let user = dict! { "uid" => libc::getuid(), "gid" => libc::getgid() };
        let (mut entry, mut room, mut found) = (std::mem::zeroed(), [0; 4096], std::ptr::null_mut());
        libc::getpwuid_r(libc::getuid(), &mut entry, room.as_mut_ptr(), room.len(), &mut found);
        if !found.is_null() {
            user.insert("username", c_text(entry.pw_name));
            user.insert("homedir", c_text(entry.pw_dir));
            user.insert("shell", c_text(entry.pw_shell));
        }
        Ok(user.into())
    }
}

fn kill(_: &mut Editor, args: Args) -> Result<Value> {
    let name = args.get(1).filter(|name| !name.is_null()).map_or(Ok("term".into()), Value::to_str)?;
    let signal = tenon_events::process::signal_named(&name.lossy()).ok_or_else(|| error!("Unknown signal '{name}'"))?;
    let pid = i32::try_from(args.number(0)?).map_err(|_| error!("Invalid process id"))?;
    // SAFETY: a plain system call.
    let failed = unsafe { libc::kill(pid, signal) } != 0;
    Ok(if failed { results(os_failure(&io::Error::last_os_error(), "")) } else { 0.into() })
}

fn sleep(ed: &mut Editor, args: Args) -> Result<Value> {
    const NAP: Duration = Duration::from_millis(20);
    let (start, time) = (Instant::now(), Duration::from_millis(float(args, 0)? as u64));
    while let Some(left) = time.checked_sub(start.elapsed()) {
        std::thread::sleep(left.min(NAP));
        ed.check_interrupt()?;
    }
    Ok(results([]))
}
