//! `:source` and `:scriptnames`.

use std::path::Path;
use tenon_editor::ex::{Address, ExCommand, Invocation, Modifier};
use tenon_editor::files::path::{absolute, with_tilde};
use tenon_editor::input::Remap;
use tenon_editor::{Editor, Result, Str, bail, error, keys, opt, takes};

pub const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "so[urce]",
        takes!(RANGE WHOLE BANG ARG BAR ONE_FILE),
        source,
        "Run a script or library, or lines of this buffer.",
    ),
    ExCommand::new(
        "scr[iptnames]",
        takes!(RANGE COUNT BANG ARG BAR),
        scriptnames,
        "List the sourced files, or edit one.",
    )
    .address(Address::Other),
];

fn source(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let path = call.arg.as_path();
    match (call.arg.is_empty() || call.arg == "++clear", call.bang) {
        (true, true) => bail!("E471: Argument required"),
        (true, false) => source_lines(ed, call),
        _ if call.arg.starts_with(b"++clear") => call.invalid_argument(),
        _ if call.addresses > 0 => bail!("E481: No range allowed"),
        (false, true) => {
            let typed = std::fs::read(path).map_err(|_| error!("E484: Can't open file {}", call.arg))?;
            ed.typeahead.prepend(&keys::decode(&typed), Remap::Yes)
        }
        (false, false) if path.is_dir() => bail!("E484: Can't open file {}: it is a directory", call.arg),
        (false, false) => ed.source(path),
    }
}

/// The files that stand for buffers while these are sourced. One buffer keeps one name, and so its `s:` variables.
#[derive(Default)]
struct BufferScripts(Option<tempfile::TempDir>);

fn source_lines(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let failed = |cause| error!("E482: Can't create a file to source the buffer from: {cause}");
    let is_lua = ed.string(opt::filetype) == "lua" || ed.buf().name().ends_with(b".lua");
    let name = format!("buffer{}.{}", ed.buf().id.0, if is_lua { "lua" } else { "vim" });
    // Blank lines keep the numbers in error messages right.
    let (blank, lines) = (vec![b'\n'; call.line1.saturating_sub(1)], ed.buf().text().block(call.line1..call.line2 + 1));
    let as_vim9 = ed.modifiers.has(Modifier::VIM9CMD) && !is_lua && !lines.trim_ascii_start().starts_with(b"vim9s");
    let heading: &[u8] = if call.arg == "++clear" { b"vim9script | " } else { b"vim9script noclear | " };
    let text = [if as_vim9 { heading } else { b"" }, &blank, &lines].concat();
    let home = absolute(ed.buf().name().as_path().parent().unwrap_or(Path::new(".")));
    let scripts = &mut ed.state::<BufferScripts>().0;
    let folder = match scripts {
        Some(folder) => folder,
        None => scripts
            .insert(tempfile::tempdir_in(tenon_runtime::folders::private_cache().map_err(failed)?).map_err(failed)?),
    };
    let path = folder.path().join(name);
    std::fs::write(&path, text).map_err(failed)?;
    let id = ed.script_files.id_of(&path);
    ed.script_files.buffer_folders.insert(id, home);
    let result = ed.source(&path);
    // It is gone already if the buffer has sourced itself.
    _ = std::fs::remove_file(&path);
    result
}

fn scriptnames(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let chosen = match call.count() {
        Some(id) => Some(Str::from(ed.script_files.path(id as u32).ok_or_else(|| error!("E474: Invalid argument"))?)),
        None => Some(call.arg.clone()).filter(|name| !name.is_empty()),
    };
    if let Some(name) = chosen {
        return ed.execute_on(if call.bang { b"edit!" } else { b"edit" }, &[name]);
    }
    let files = &ed.script_files;
    let flag = |id| if files.unread.contains(&id) { " A" } else { "" };
    let lines: Vec<_> =
        files.all().map(|(id, path)| format!("{id:>3}{}: {}", flag(id), with_tilde(&Str::from(path)))).collect();
    for line in lines {
        if ed.passes_filter(line.as_bytes()) {
            ed.echo(line);
        }
    }
    Ok(())
}
