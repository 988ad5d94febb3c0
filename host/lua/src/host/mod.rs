//! What the library needs of the host and is no part of the API: the module `vim._host`.

mod bytecode;
mod codecs;
mod diff;
mod editor;
mod errors;
mod files;
mod handles;
mod module_files;
mod modules;
mod network;
mod resources;
mod sockets;
mod system;
mod threads;
mod work;

pub use bytecode::keep_bytecode_in;
pub use modules::{library_code, search_current_folder};

use crate::bridge::Offered;
use errors::os_failure;
use std::io;
use std::rc::Rc;
use tenon_editor::{Args, Builtin, Dict, Func, List, Result, Value, bail};

pub fn table() -> Dict {
    let rows = [
        bytecode::ROWS,
        codecs::ROWS,
        errors::ROWS,
        network::ROWS,
        resources::ROWS,
        sockets::ROWS,
        threads::ROWS,
        diff::ROWS,
        editor::ROWS,
        files::ROWS,
        handles::ROWS,
        module_files::ROWS,
        modules::ROWS,
        system::ROWS,
        work::ROWS,
    ];
    let offer = |row: &'static Builtin| Offered::Host { row, is_passive: !matches!(row.name, "print" | "pump") };
    rows.into_iter().flatten().map(|row| (row.name, offer(row).into_value())).collect()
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

macro_rules! named_constants {
    ($($name:ident)*) => { &[$((stringify!($name), libc::$name)),*] };
}
use named_constants;

fn checked(status: libc::c_int) -> io::Result<libc::c_int> {
    if status < 0 { Err(io::Error::last_os_error()) } else { Ok(status) }
}

fn failed(error: &io::Error) -> Value {
    results(os_failure(error, ""))
}

fn answer(outcome: io::Result<Value>) -> Value {
    outcome.unwrap_or_else(|error| failed(&error))
}
