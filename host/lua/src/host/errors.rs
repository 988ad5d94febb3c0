//! The system's errors, as luv reports them.

use std::io;
use tenon_editor::{Builtin, Dict, Value};

pub const ROWS: &[Builtin] = &[
    Builtin::new(0..=0, |_, _| Ok(numbers().into()), "error_numbers(): by name, and negative."),
    Builtin::new(
        1..=1,
        |_, args| Ok(super::failed(&io::Error::from_raw_os_error(args.number(0)?.unsigned_abs() as i32))),
        "failure({number}): nothing, a message and a name.",
    ),
];

const NAMES: &[(&str, i32)] = super::named_constants! {
    E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EAGAIN EALREADY EBADF EBUSY ECANCELED ECONNABORTED ECONNREFUSED
    ECONNRESET EDESTADDRREQ EEXIST EFAULT EFBIG EHOSTDOWN EHOSTUNREACH EILSEQ EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR
    ELOOP EMFILE EMLINK EMSGSIZE ENAMETOOLONG ENETDOWN ENETUNREACH ENFILE ENOBUFS ENODEV ENOENT ENOEXEC ENOMEM
    ENOPROTOOPT ENOSPC ENOSYS ENOTCONN ENOTDIR ENOTEMPTY ENOTSOCK ENOTSUP ENOTTY ENXIO EOVERFLOW EPERM EPIPE EPROTO
    EPROTONOSUPPORT EPROTOTYPE ERANGE EROFS ESHUTDOWN ESOCKTNOSUPPORT ESPIPE ESRCH ETIMEDOUT ETXTBSY EXDEV
};

/// Where libuv's words are not the system's.
const WORDINGS: [(i32, &str); 2] =
    [(libc::EEXIST, "file already exists"), (libc::EISDIR, "illegal operation on a directory")];

fn numbers() -> Dict {
    NAMES.iter().map(|&(name, number)| (name, (-number).into())).collect()
}

/// Nothing, `ENOENT: no such file or directory: {subject}`, and `ENOENT`.
pub fn os_failure(error: &io::Error, subject: &str) -> [Value; 3] {
    let number = error.raw_os_error().unwrap_or(libc::EINVAL);
    let name = NAMES.iter().find(|(_, own)| *own == number).map_or("UNKNOWN", |(name, _)| name);
    let text = error.to_string().to_lowercase();
    let usual = text.split(" (os error").next().unwrap_or_default();
    let reason = WORDINGS.iter().find(|(own, _)| *own == number).map_or(usual, |(_, words)| words);
    let separator = if subject.is_empty() { "" } else { ": " };
    [Value::Null, format!("{name}: {reason}{separator}{subject}").into(), name.into()]
}
