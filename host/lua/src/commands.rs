//! The ways into Lua from Vim script and from the command line.

use crate::bridge::Bridge;
use bstr::ByteSlice;
use std::path::Path;
use tenon_editor::ex::{ExCommand, Invocation};
use tenon_editor::owner::Context;
use tenon_editor::{Args, Builtin, Editor, Error, Result, Str, Value, bail, error, takes};

pub const COMMANDS: &[ExCommand] = &[
    ExCommand::new("lua", takes!(RANGE ARG RESTRICTED), lua, "Run Lua code or lines; `:lua ={expr}` shows a value.")
        .complete("lua"),
    ExCommand::new(
        "luad[o]",
        takes!(RANGE WHOLE ARG NEEDS_ARG LINE VERBATIM RESTRICTED),
        lua_do,
        "Run a Lua function body with `line` and `linenr` for each line; a string that it returns replaces the line.",
    ),
    ExCommand::new("luaf[ile]", takes!(RANGE ARG NEEDS_ARG ONE_FILE BAR RESTRICTED), lua_file, "Run a Lua file."),
    ExCommand::new("che[ckhealth]", takes!(ARG BAR SWITCHES), check_health, "Run the health checks of Lua plugins."),
];

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=2, lua_eval, "luaeval({expr} [, {arg}]): the value of a Lua expression, with {arg} as `_A`.")
        .types("(string, any): any")
        .restricted(),
    Builtin::new(
        3..=3,
        paste,
        "nvim_paste({text}, {crlf}, {phase}): hands text to `vim.paste()`; false asks for no more.",
    )
    .types("(string, bool|number, number): bool")
    .restricted(),
    Builtin::new(2..=2, exec_lua, "nvim_exec_lua({code}, {args}): runs a Lua chunk, with {args} as `...`.")
        .types("(string, list): any")
        .restricted(),
    Builtin::new(2..=2, exec_lua, "nvim_execute_lua({code}, {args}): as `nvim_exec_lua()`. Deprecated.")
        .types("(string, list): any")
        .restricted(),
];

fn run(ed: &mut Editor, name: &str, args: &[Value]) -> Result<Value> {
    Bridge::call_library(ed, "vim._commands", name, args)
}

/// `heading` starts the message of a syntax error.
fn run_chunk(ed: &mut Editor, code: Str, name: &[u8], heading: &str) -> Result<()> {
    Bridge::run_library(ed, "vim._commands", "chunk", &[code.into(), name.into(), heading.into()])
}

fn lua(ed: &mut Editor, call: &Invocation) -> Result<()> {
    const HEADING: &str = "E5107: Error loading lua ";
    let code = match call.arg.strip_prefix(b"=") {
        Some(expression) => Str::concat(&[b"require('vim._commands').show(", expression, b"\n)"]),
        None if !call.arg.is_empty() => call.arg.clone(),
        None if call.addresses > 0 => {
            let (code, name) =
                (ed.buf().text().block(call.line1..call.line2 + 1), format!(":{{range}}lua buffer={}", ed.buf().id));
            return run_chunk(ed, code.into(), name.as_bytes(), HEADING).map_err(|mut error| {
                error.throwpoint = Some(name.into());
                error
            });
        }
        None => bail!("E471: Argument required"),
    };
    run_chunk(ed, code, b":lua", HEADING)
}

fn lua_do(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let args = [call.arg.clone().into(), call.line1.into(), call.line2.into()];
    Bridge::run_library(ed, "vim._commands", "each_line", &args)
        .map_err(|error| crate::bridge::reworded(error, "E5111: Error calling lua: "))
}

fn lua_file(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let path = call.arg.as_path();
    let context = Context { script: ed.script_files.id_of(path), line: 0, ..ed.context };
    ed.with_context(context, |ed| source(ed, path))
        .map_err(|error| crate::bridge::reworded(error, "E5113: Error while calling lua chunk: "))
}

fn check_health(ed: &mut Editor, call: &Invocation) -> Result<()> {
    Bridge::call_library(ed, "vim.health", "_check", &[call.arg.clone().into()]).map(drop)
}

fn lua_eval(ed: &mut Editor, args: Args) -> Result<Value> {
    run(ed, "evaluate", &args)
}

fn exec_lua(ed: &mut Editor, args: Args) -> Result<Value> {
    let args = [vec![args[0].clone()], args.list(1)?.to_vec()].concat();
    run(ed, "execute", &args).map_err(|error| match error.message.strip_prefix(b"E5107: ") {
        Some(about_syntax) => Error::new(about_syntax),
        None => crate::bridge::reworded(error, "Error executing lua: "),
    })
}

fn paste(ed: &mut Editor, args: Args) -> Result<Value> {
    let (Value::String(text), Value::Number(phase)) = (&args[0], &args[2]) else {
        bail!("Invalid argument: expected a String and an Integer");
    };
    if !matches!(phase, -1 | 1..=3) {
        bail!("Invalid 'phase': {phase}");
    }
    let text = if args.flag(1)? { text.replace("\r\n", "\n").replace("\r", "\n") } else { text.to_vec() };
    let lines = Value::list(text.split_str("\n"));
    Bridge::call_library(ed, "vim._paste", "take", &[lines, args[2].clone()])
        .map_err(|error| crate::bridge::reworded(error, "Error executing lua: "))
}

/// Command-line completion of Lua names.
pub fn complete(ed: &mut Editor, args: &[Value]) -> Result<Value> {
    run(ed, "complete", args)
}

pub fn source(ed: &mut Editor, path: &Path) -> Result<()> {
    let code = std::fs::read(path).map_err(|_| error!("E484: Can't open file {}", path.display()))?;
    let name = Str::from(path);
    let chunk_name = Str::concat(&[b"@", &name]);
    run_chunk(
        ed,
        tenon_editor::files::decode_script(code).into(),
        &chunk_name,
        "E5112: Error while creating lua chunk: ",
    )
    .map_err(|error| with_place(error, &name))
}

/// A syntax error has no frame in the file, so its line is read from the message.
pub fn with_place(mut error: Error, file: &Str) -> Error {
    let line = error.message.split_once_str(".lua:").map(|(_, rest)| tenon_editor::value::parse_number(rest).0);
    if let (true, Some(line @ 1..)) = (error.trace.is_empty(), line) {
        error.trace.push((file.clone(), line as usize));
    }
    error
}

/// `tenon -l`: runs a script with `arguments` in the global `arg`.
pub fn run_script(ed: &mut Editor, path: &Path, arguments: &[Str]) -> Result<()> {
    run(ed, "set_arguments", &[Str::from(path).into(), Value::list(arguments)])?;
    let script = ed.script_files.id_of(path);
    ed.with_context(Context { script, ..ed.context }, |ed| source(ed, path))
}
