//! Functions of Neovim's Vim script that Vim lacks.

use std::path::PathBuf;
use std::time::{Duration, Instant};
use tenon_editor::files::path;
use tenon_editor::{Args, Builtin, Editor, ErrorKind, Result, Str, Value, bail};

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        1..=1,
        standard_path,
        "stdpath({what}): the folder for `config`, `data`, `state`, `cache`, `log` or `run`.",
    )
    .types("(string): any"),
    Builtin::new(
        2..=3,
        wait,
        "wait({ms}, {condition} [, {interval}]): 0 once it holds, -1 after {ms}, -2 after CTRL-C.",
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
fn program_folder(ed: &Editor) -> &'static str {
    if ed.user_speaks_neovim() { "nvim" } else { "tenon" }
}

fn standard_path(ed: &mut Editor, args: Args) -> Result<Value> {
    let folder = match args.string(0)?.as_bytes() {
        b"config" => path::base_folder("XDG_CONFIG_HOME", ".config").join(program_folder(ed)),
        b"data" => path::base_folder("XDG_DATA_HOME", ".local/share").join(program_folder(ed)),
        b"state" | b"log" => path::base_folder("XDG_STATE_HOME", ".local/state").join("tenon"),
        b"cache" => path::base_folder("XDG_CACHE_HOME", ".cache").join("tenon"),
        b"run" => std::env::var_os("XDG_RUNTIME_DIR").map_or_else(std::env::temp_dir, PathBuf::from),
        b"config_dirs" | b"data_dirs" => return Ok(Vec::<Value>::new().into()),
        _ => bail!("E6100: \"{}\" is not a valid stdpath", args.string(0)?),
    };
    // Plugins open their log files here without making the folder.
    if matches!(args.string(0)?.as_bytes(), b"state" | b"log" | b"cache") {
        let _ =
            std::os::unix::fs::DirBuilderExt::mode(std::fs::DirBuilder::new().recursive(true), 0o700).create(&folder);
    }
    Ok(Str::from(folder.as_path()).into())
}

fn wait(ed: &mut Editor, args: Args) -> Result<Value> {
    let (start, time) = (Instant::now(), u64::try_from(args.number(0)?).map_or(Duration::MAX, Duration::from_millis));
    let interval = Duration::from_millis(args.number_or(2, DEFAULT_INTERVAL_MS)?.max(1) as u64);
    loop {
        let holds = match &args[1] {
            Value::Func(condition) => condition.call(ed, &[])?,
            expression => ed.eval(expression.to_str()?)?,
        };
        let Some(left) = time.checked_sub(start.elapsed()).filter(|_| !matches!(holds.to_bool(), Ok(true))) else {
            return Ok(if holds.to_bool()? { 0 } else { -1 }.into());
        };
        match ed.wait(Some(left.min(interval))).and_then(|()| ed.check_interrupt()) {
            Err(error) if error.kind == ErrorKind::Interrupt => return Ok((-2).into()),
            other => other?,
        }
    }
}
