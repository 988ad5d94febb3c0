//! The process's share of the machine, and the system's constants, for `vim.uv`.

use super::{answer, checked, named_constants};
use std::io::{self, Read};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, dict};
use tenon_events::process::SIGNALS;

pub const ROWS: &[Builtin] = &[
    Builtin::new(0..=0, constants, "constants(): the system's, by name."),
    Builtin::new(0..=1, usage, "usage({of_thread}): what getrusage() gives."),
    Builtin::new(0..=0, load, "load_averages(): three of them."),
    Builtin::new(0..=0, memory, "total_memory(): in bytes."),
    Builtin::new(1..=2, priority, "priority({pid}, {new}): gets or sets how nice a process is."),
    Builtin::new(2..=2, set_identity, "set_identity({is_group}, {id}): setuid() or setgid()."),
    Builtin::new(1..=1, |_, args| Ok(answer(random(args.number(0)?))), "random({count}): unguessable bytes."),
];

const CONSTANTS: &[(&str, i32)] = named_constants! {
    AF_INET AF_INET6 AF_UNIX AF_APPLETALK AF_IPX AI_ADDRCONFIG AI_ALL AI_CANONNAME AI_NUMERICHOST AI_NUMERICSERV AI_PASSIVE
    AI_V4MAPPED F_OK R_OK W_OK X_OK O_APPEND O_CREAT O_DSYNC O_EXCL O_NOCTTY O_NONBLOCK O_RDONLY O_RDWR O_SYNC O_TRUNC
    O_WRONLY SOCK_DGRAM SOCK_RAW SOCK_RDM SOCK_SEQPACKET SOCK_STREAM
};

fn constants(_: &mut Editor, _: Args) -> Result<Value> {
    Ok(CONSTANTS.iter().chain(SIGNALS).map(|&(name, number)| (name, number.into())).collect::<Dict>().into())
}

fn usage(_: &mut Editor, args: Args) -> Result<Value> {
    /// Only Linux knows this one, and others refuse it.
    const OF_THREAD: i32 = 1;
    // SAFETY: rusage is plain data, which the call fills in.
    let (status, used) = unsafe {
        let mut used: libc::rusage = std::mem::zeroed();
        (libc::getrusage(if args.flag(0)? { OF_THREAD } else { libc::RUSAGE_SELF }, &mut used), used)
    };
    let time = |time: libc::timeval| dict! { "sec" => time.tv_sec, "usec" => time.tv_usec };
    Ok(answer(checked(status).map(|_| {
        Value::from(dict! {
            "utime" => time(used.ru_utime), "stime" => time(used.ru_stime), "maxrss" => used.ru_maxrss,
            "ixrss" => used.ru_ixrss, "idrss" => used.ru_idrss, "isrss" => used.ru_isrss, "minflt" => used.ru_minflt,
            "majflt" => used.ru_majflt, "nswap" => used.ru_nswap, "inblock" => used.ru_inblock, "oublock" => used.ru_oublock,
            "msgsnd" => used.ru_msgsnd, "msgrcv" => used.ru_msgrcv, "nsignals" => used.ru_nsignals,
            "nvcsw" => used.ru_nvcsw, "nivcsw" => used.ru_nivcsw,
        })
    })))
}

fn load(_: &mut Editor, _: Args) -> Result<Value> {
    let mut averages = [0.0; 3];
    // SAFETY: the call writes at most three numbers.
    unsafe { libc::getloadavg(averages.as_mut_ptr(), 3) };
    Ok(super::results(averages.map(Value::Float)))
}

fn memory(_: &mut Editor, _: Args) -> Result<Value> {
    // SAFETY: plain queries.
    Ok(unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) * libc::sysconf(libc::_SC_PAGESIZE) }.into())
}

fn priority(_: &mut Editor, args: Args) -> Result<Value> {
    let (pid, new) = (args.number(0)? as u32, args.get(1).map(Value::to_number).transpose()?);
    // SAFETY: plain system calls. Signal 0 only asks whether the process exists, since -1 is a priority too.
    Ok(answer(unsafe {
        match new {
            Some(new) => checked(libc::setpriority(libc::PRIO_PROCESS, pid, new as i32)).map(|_| true.into()),
            None => {
                checked(libc::kill(pid.cast_signed(), 0)).map(|_| libc::getpriority(libc::PRIO_PROCESS, pid).into())
            }
        }
    }))
}

fn set_identity(_: &mut Editor, args: Args) -> Result<Value> {
    let (set, id) = (if args.flag(0)? { libc::setgid } else { libc::setuid }, args.number(1)? as u32);
    // SAFETY: a plain system call.
    Ok(answer(checked(unsafe { set(id) }).map(|_| Value::Null)))
}

fn random(count: i64) -> io::Result<Value> {
    let wanted = u64::from(u32::try_from(count).map_err(|_| io::Error::from_raw_os_error(libc::E2BIG))?);
    let mut bytes = Vec::new();
    std::fs::File::open("/dev/urandom")?.take(wanted).read_to_end(&mut bytes)?;
    Ok(bytes.into())
}
