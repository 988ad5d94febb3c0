//! What the library needs of the host and is no part of the API: the module `vim._host`.

mod codecs;
mod diff;
mod editor;
mod files;
mod handles;
mod modules;
mod system;
mod work;

pub use modules::library_source;

use crate::bridge::{ApiRow, Effect};
use std::io;
use std::rc::Rc;
use tenon_editor::{Args, Dict, Func, List, Result, Value, bail};

pub fn table() -> Dict {
    let rows =
        [codecs::ROWS, diff::ROWS, editor::ROWS, files::ROWS, handles::ROWS, modules::ROWS, system::ROWS, work::ROWS];
    let effect = |name| if matches!(name, "print" | "pump") { Effect::Unknown } else { Effect::Nothing };
    rows.into_iter().flatten().map(|row| (row.name, ApiRow { row, effect: effect(row.name) }.into_value())).collect()
}

/// Several results of one call.
fn results(values: impl IntoIterator<Item = Value>) -> Value {
    Value::Tuple(Rc::new(List::from_iter(values)))
}

fn optional_function(args: Args, index: usize) -> Option<Func> {
    match args.get(index) {
        Some(Value::Func(func)) => Some(func.clone()),
        _ => None,
    }
}

fn function(args: Args, index: usize) -> Result<Func> {
    let Some(func) = optional_function(args, index) else { bail!("expected a function") };
    Ok(func)
}

fn float(args: Args, index: usize) -> Result<f64> {
    match args.get(index) {
        Some(Value::Float(number)) => Ok(*number),
        _ => Ok(args.number(index)? as f64),
    }
}

macro_rules! error_names {
    ($($name:ident)*) => { &[$((libc::$name, stringify!($name))),*] };
}

const ERROR_NAMES: &[(i32, &str)] = error_names! {
    EACCES EAGAIN EBADF EBUSY ECONNRESET EEXIST EFBIG EINVAL EIO EISDIR ELOOP EMFILE EMLINK ENAMETOOLONG ENOENT ENOMEM
    ENOSPC ENOTDIR ENOTEMPTY ENOTSUP EPERM EPIPE EROFS ESPIPE ESRCH ETXTBSY EXDEV
};

/// As luv reports it: nothing, `ENOENT: no such file or directory: {subject}`, and `ENOENT`.
fn os_failure(error: &io::Error, subject: &str) -> [Value; 3] {
    let known = ERROR_NAMES.iter().find(|(number, _)| error.raw_os_error() == Some(*number));
    let name = known.map_or("EINVAL", |(_, name)| name);
    let text = error.to_string().to_lowercase();
    let reason = text.split(" (os error").next().unwrap_or_default();
    let separator = if subject.is_empty() { "" } else { ": " };
    [Value::Null, format!("{name}: {reason}{separator}{subject}").into(), name.into()]
}
