//! Other programs, the environment and the machine.

use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use tenon_editor::files::path;
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Str, Value, bail};
use tenon_vimscript::{getenv, setenv};

use crate::files::joined_lines;

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        1..=2,
        system,
        "system({expr} [, {input}]): the output of a shell command, or of a program given as a List.",
    )
    .types("(string|list, string|number|list): string")
    .restricted(),
    Builtin::new(1..=3, systemlist, "systemlist({expr} [, {input}]): as system(), a line for each item.")
        .types("(string|list, string|number|list): list<string>")
        .restricted(),
    Builtin::new(
        1..=1,
        |ed, args| Ok(Value::flag(program(&program_name(ed, args)?).is_some())),
        "executable({expr}): whether a program of this name can be run.",
    )
    .types("(string): number"),
    Builtin::new(1..=1, exepath, "exepath({expr}): the full path of the program of this name, or an empty String.")
        .types("(string): string"),
    Builtin::new(0..=0, environ, "environ(): the environment, as a Dictionary.").types("(): dict<string>"),
    Builtin::new(
        1..=1,
        |_, args| Ok(getenv(&args.string(0)?).map_or(Value::Null, Value::from)),
        "getenv({name}): an environment variable, or v:null.",
    )
    .types("(string): any"),
    Builtin::new(2..=2, set_variable, "setenv({name}, {val}): sets an environment variable; v:null removes it.")
        .types("(string, any): void")
        .method_base(1)
        .restricted(),
    Builtin::new(0..=0, |_, _| Ok(std::process::id().into()), "getpid(): the number of the editor's process.")
        .types("(): number"),
    Builtin::new(0..=0, hostname, "hostname(): the name of this machine.").types("(): string"),
];

const MAX_HOST_NAME: usize = 256;

fn output(ed: &mut Editor, args: Args<'_>) -> Result<Vec<u8>> {
    let input = match args.get(1) {
        Some(Value::List(lines)) => Some(joined_lines(&lines.to_vec(), false)?),
        Some(buffer @ Value::Number(number)) => {
            if !ed.call("bufexists", std::slice::from_ref(buffer))?.is_truthy() {
                bail!("E86: Buffer {number} does not exist");
            }
            let lines = ed.call("getbufline", &[buffer.clone(), 1.into(), "$".into()])?;
            Some(joined_lines(&Args(&[lines]).list(0)?.to_vec(), true)?)
        }
        other => other.map(Value::to_str).transpose()?.map(Str::into_vec),
    };
    let Value::List(_) = &args[0] else { return ed.shell_output(&args.string(0)?, input.as_deref()) };
    let words = args[0].to_lines()?;
    let Some((name, arguments)) = words.split_first() else { bail!("E474: Invalid argument") };
    if ed.speaks_neovim() && program(name).is_none() {
        ed.set_vvar("shell_error", -1);
        bail!("E475: Invalid value for argument cmd: '{name}' is not executable");
    }
    let mut command = std::process::Command::new(name.as_path());
    command.args(arguments.iter().map(Str::as_path));
    ed.capture(command, input.as_deref())
}

fn system(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(output(ed, args)?.replace("\0", "\x01").into())
}

fn systemlist(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let output = output(ed, args)?;
    let text = if args.flag(2)? { &output } else { output.strip_suffix(b"\n").unwrap_or(&output) };
    Ok(Value::list(
        text.split(|&byte| byte == b'\n').filter(|_| !output.is_empty()).map(|line| line.replace("\0", "\n")),
    ))
}

fn program(name: &Str) -> Option<PathBuf> {
    let can_run =
        |path: &Path| path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
    if name.contains(&b'/') {
        return can_run(name.as_path()).then(|| name.as_path().to_owned());
    }
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(name.as_path()))
        .find(|path| can_run(path))
}

fn program_name(ed: &Editor, args: Args<'_>) -> Result<Str> {
    if ed.speaks_neovim() && !matches!(args[0], Value::String(_)) {
        bail!("E1174: String required for argument 1");
    }
    args.string(0)
}

fn exepath(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    crate::arguments::check_not_empty(ed, &program_name(ed, args)?)?;
    Ok(program(&args.string(0)?).map(|found| Str::from(path::absolute(&found).as_path())).unwrap_or_default().into())
}

fn environ(_: &mut Editor, _: Args<'_>) -> Result<Value> {
    Ok(std::env::vars_os().map(|(name, value)| (name.into_vec(), value.into_vec().into())).collect::<Dict>().into())
}

fn set_variable(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let value = (!args[1].is_null()).then(|| args.string(1)).transpose()?;
    setenv(ed, &args.string(0)?, value.as_deref());
    Ok(0.into())
}

fn hostname(_: &mut Editor, _: Args<'_>) -> Result<Value> {
    let mut name = [0_u8; MAX_HOST_NAME];
    // SAFETY: the call writes at most the given number of bytes to `name`.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    Ok(name[..memchr::memchr(0, &name).unwrap_or(name.len())].into())
}
