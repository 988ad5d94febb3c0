//! What `job_start()` and `jobstart()` share in setting up a command.

use std::io;
use std::os::fd::{FromRawFd, OwnedFd};
use std::process::Command;
use tenon_editor::{Dict, Result, Str, Value, bail};

/// A command for `argv`, with the options `cwd` and `env`.
pub fn command(argv: &[Str], options: &Dict) -> Result<Command> {
    let Some((program, arguments)) = argv.split_first() else { bail!("E474: Invalid argument") };
    let mut command = Command::new(program.as_path());
    command.args(arguments.iter().map(Str::as_path));
    if let Some(folder) = options.string("cwd")?.filter(|folder| !folder.is_empty()) {
        if !folder.as_path().is_dir() {
            bail!("E475: Invalid value for argument cwd: {folder}");
        }
        command.current_dir(folder.as_path());
    }
    if options.flag("clear_env") {
        command.env_clear();
    }
    if let Some(Value::Dict(variables)) = options.get("env") {
        for (name, value) in variables.to_vec() {
            command.env(name.as_path(), value.to_str()?.as_path());
        }
    }
    Ok(command)
}

/// A new pseudo-terminal: our end, and the child's.
pub fn open_terminal(rows: u16, columns: u16) -> io::Result<(OwnedFd, OwnedFd)> {
    let mut size = libc::winsize { ws_row: rows, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 };
    let (mut ours, mut theirs, none) = (0, 0, std::ptr::null_mut());
    // SAFETY: on success both descriptors are new, and so ours to own.
    let (ours, theirs) = unsafe {
        if libc::openpty(&mut ours, &mut theirs, none, none.cast(), &raw mut size) != 0 {
            return Err(io::Error::last_os_error());
        }
        (OwnedFd::from_raw_fd(ours), OwnedFd::from_raw_fd(theirs))
    };
    // The copies are closed on exec, as the originals would not be.
    Ok((ours.try_clone()?, theirs.try_clone()?))
}
