//! Functions of Neovim's Vim script that Vim lacks.

use std::path::{Component, PathBuf};
use std::time::{Duration, Instant};
use tenon_editor::files::path;
use tenon_editor::{Args, Builtin, Editor, ErrorKind, Result, Str, Value, bail};

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        1..=1,
        standard_path,
        "stdpath({what}): the folder for `config`, `data`, `state`, `cache`, `log` or `run`; a list for `config_dirs` or `data_dirs`.",
    )
    .types("(string): any"),
    Builtin::new(
        2..=3,
        wait,
        "wait({ms}, {condition} [, {interval}]): 0 once it holds, -1 after {ms}, -2 after CTRL-C, -3 after an error.",
    )
    .types("(number, any, number): number"),
    Builtin::new(1..=1, |ed, args| ed.call("bufexists", &args), "buffer_exists({buf}): as `bufexists()`. Deprecated.")
        .types("(string|number): number"),
    Builtin::new(0..=1, |ed, args| ed.call("bufname", &args), "buffer_name([{buf}]): as `bufname()`. Deprecated.")
        .types("(string|number): string"),
    Builtin::new(0..=1, |ed, args| ed.call("bufnr", &args), "buffer_number([{buf}]): as `bufnr()`. Deprecated.")
        .types("(string|number): number"),
    Builtin::new(0..=0, |ed, _| ed.call("bufnr", &["$".into()]), "last_buffer_nr(): `bufnr('$')`. Deprecated.")
        .types("(): number"),
    Builtin::new(
        1..=1,
        |ed, args| ed.call("filereadable", &args),
        "file_readable({file}): as `filereadable()`. Deprecated.",
    )
    .types("(string): number"),
];

const DEFAULT_INTERVAL_MS: i64 = 200;

/// A configuration borrowed from Neovim also finds its plugins' data where Neovim keeps it.
fn program_folder(ed: &Editor) -> PathBuf {
    if ed.user_speaks_neovim() { neovim_folder() } else { "tenon".into() }
}

/// `$NVIM_APPNAME` keeps several configurations apart. It cannot lead out of the folder that it is joined to.
pub fn neovim_folder() -> PathBuf {
    let is_below = |name: &PathBuf| name.components().all(|part| matches!(part, Component::Normal(_)));
    let name = std::env::var_os("NVIM_APPNAME").filter(|name| !name.is_empty()).map(PathBuf::from);
    name.filter(is_below).unwrap_or_else(|| "nvim".into())
}

fn shared_folders(ed: &Editor, variable: &str, usual: &str) -> Value {
    let list = std::env::var_os(variable).filter(|list| !list.is_empty()).unwrap_or_else(|| usual.into());
    Value::list(std::env::split_paths(&list).map(|folder| Str::from(folder.join(program_folder(ed)))))
}

fn standard_path(ed: &mut Editor, args: Args) -> Result<Value> {
    let folder = match args.string(0)?.as_bytes() {
        b"config" => path::base_folder("XDG_CONFIG_HOME", ".config").join(program_folder(ed)),
        b"data" => path::base_folder("XDG_DATA_HOME", ".local/share").join(program_folder(ed)),
        b"state" | b"log" => path::base_folder("XDG_STATE_HOME", ".local/state").join("tenon"),
        b"cache" => path::base_folder("XDG_CACHE_HOME", ".cache").join("tenon"),
        b"run" => std::env::var_os("XDG_RUNTIME_DIR").map_or_else(std::env::temp_dir, PathBuf::from),
        b"config_dirs" => return Ok(shared_folders(ed, "XDG_CONFIG_DIRS", "/etc/xdg")),
        b"data_dirs" => return Ok(shared_folders(ed, "XDG_DATA_DIRS", "/usr/local/share:/usr/share")),
        _ => bail!("E6100: \"{}\" is not a valid stdpath", args.string(0)?),
    };
    // Plugins open their log files here without making the folder.
    if matches!(args.string(0)?.as_bytes(), b"state" | b"log" | b"cache" | b"data") {
        let _ =
            std::os::unix::fs::DirBuilderExt::mode(std::fs::DirBuilder::new().recursive(true), 0o700).create(&folder);
    }
    Ok(Str::from(folder.as_path()).into())
}

fn wait(ed: &mut Editor, args: Args) -> Result<Value> {
    let Value::Number(time) = args[0] else { bail!("E475: Invalid value for argument 1") };
    let Value::Number(interval @ 1..) = args.get(2).cloned().unwrap_or(DEFAULT_INTERVAL_MS.into()) else {
        bail!("E475: Invalid value for argument 3")
    };
    let (start, time) = (Instant::now(), u64::try_from(time).map_or(Duration::MAX, Duration::from_millis));
    loop {
        let answer = match &args[1] {
            Value::Func(condition) => condition.call(ed, &[]),
            expression => expression.to_str().and_then(|expression| ed.eval(expression)),
        };
        let holds = match answer.and_then(|answer| answer.to_bool()) {
            Ok(holds) => holds,
            Err(error) => return ed.report(error).map(|()| (-3).into()),
        };
        let Some(left) = time.checked_sub(start.elapsed()).filter(|_| !holds) else {
            return Ok(if holds { 0 } else { -1 }.into());
        };
        match ed.wait(Some(left.min(Duration::from_millis(interval as u64)))).and_then(|()| ed.check_interrupt()) {
            Err(error) if error.kind == ErrorKind::Interrupt => return Ok((-2).into()),
            other => other?,
        }
    }
}
