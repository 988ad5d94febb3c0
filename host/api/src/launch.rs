//! What `job_start()` and `jobstart()` share in setting up a command.

use std::io;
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

/// Such as `permission denied`.
pub fn reason(error: &io::Error) -> String {
    error.to_string().to_lowercase().split(" (os error").next().unwrap_or_default().to_owned()
}
