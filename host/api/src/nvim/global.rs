//! The editor as a whole: its mode, messages, folders and screen.

use super::args::{ApiArgs, done, mistyped, one_or_many, row};
use tenon_editor::input::KeyWait;
use tenon_editor::messages::Chunk;
use tenon_editor::options::opt;
use tenon_editor::{Args, Builtin, Editor, Error, Result, Str, Value, bail, dict};

pub const ROWS: &[Builtin] = &[
    row!(0, get_mode, "nvim_get_mode(): the `mode`, as `mode(1)` gives it, and whether the editor is `blocking`.")
        .types("(): dict"),
    row!(
        3,
        echo,
        "nvim_echo({chunks}, {history}, {opts}): shows pieces of text with highlight groups; `err` is an error."
    )
    .types("(list, bool|number, dict): any"),
    row!(1, write_output, "nvim_out_write({text}): shows text once a line break ends it. Deprecated.")
        .types("(string): any"),
    row!(1, write_error_line, "nvim_err_writeln({text}): shows an error. Deprecated.").types("(string): any"),
    row!(1, write_error, "nvim_err_write({text}): shows an error once a line break ends it. Deprecated.")
        .types("(string): any"),
    row!(3, notify, "nvim_notify({text}, {level}, {opts}): calls `vim.notify()`. Deprecated.")
        .types("(string, number, dict): any"),
    row!(1, width, "nvim_strwidth({text}): its screen cells, with joined emoji as one.").types("(string): number"),
    row!(2, runtime_files, "nvim_get_runtime_file({pattern}, {all}): the first or all matches on 'runtimepath'.")
        .types("(string, bool|number): list<string>"),
    row!(0, runtime_paths, "nvim_list_runtime_paths(): the folders of 'runtimepath' that exist.")
        .types("(): list<string>"),
    row!(1, set_directory, "nvim_set_current_dir({folder}): changes the global working folder.").types("(string): any"),
    row!(
        0,
        |ed, _| Ok(tenon_rpc::ui::list(ed)),
        "nvim_list_uis(): the terminal, and the clients that show the screen."
    )
    .types("(): list"),
    row!(1, redraw, "nvim__redraw({opts}): draws the screen now, when `flush` or `cursor` is given.")
        .types("(dict): any"),
    row!(0, cancel_redo, "nvim__cancel_redo(): has `.` repeat the change before the last.").types("(): any"),
];

fn cancel_redo(ed: &mut Editor, _: Args) -> Result<Value> {
    ed.forget_last_change();
    Ok(Value::Null)
}

fn get_mode(ed: &mut Editor, _: Args) -> Result<Value> {
    let mode = match &ed.messages.area.prompt {
        Some(prompt) if prompt.group == "Question" => "r?".into(),
        Some(_) if ed.messages.area.rows_below > 0 => "rm".into(),
        Some(_) => "r".into(),
        None => ed.mode_name(),
    };
    Ok(dict! { "mode" => mode, "blocking" => ed.typeahead.wait == Some(KeyWait::Blocked) }.into())
}

fn echo(ed: &mut Editor, args: Args) -> Result<Value> {
    let chunk = |value: &Value| {
        let Value::List(parts) = value else { return Err(mistyped("Array", "chunk", value)) };
        if parts.len() > 2 {
            bail!("Invalid chunk: expected Array with 1 or 2 Strings");
        }
        let group = match parts.get(1).unwrap_or_default() {
            Value::Bool(_) => bail!("Invalid hl_group: text highlight"),
            Value::String(name) => name,
            Value::Number(id) => ed.highlights.name(tenon_editor::highlight::GroupId(id as u32)),
            _ => Str::new(),
        };
        Ok(Chunk { text: parts.get(0).map_or(Ok(Str::new()), |text| text.to_str())?, group })
    };
    let chunks = one_or_many(args.first().cloned()).iter().map(chunk).collect::<Result<Vec<_>>>()?;
    let whole: Str = bstr::concat(chunks.iter().map(|chunk| &chunk.text)).into();
    if args.options(2)?.flag("err") {
        ed.show_error(&Error::new(whole));
        return Ok(Value::Null);
    }
    if args.flag(1)? {
        ed.remember_message(Chunk { text: whole, ..chunks.first().cloned().unwrap_or_default() });
    }
    ed.echo_chunks(chunks);
    Ok(Value::Null)
}

/// What is held until its line is whole: of output, and of errors.
#[derive(Default)]
struct PartialLines([Vec<u8>; 2]);

fn write(ed: &mut Editor, text: &[u8], is_error: bool) -> Value {
    for piece in text.split_inclusive(|&byte| byte == b'\n') {
        let line = &mut ed.state::<PartialLines>().0[usize::from(is_error)];
        line.extend_from_slice(piece);
        if line.pop_if(|last| *last == b'\n').is_some() {
            let line = std::mem::take(line);
            if is_error { ed.show_error(&Error::new(line)) } else { ed.message_in(line, "") }
        }
    }
    Value::Null
}

fn write_output(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(write(ed, &args.text(0)?, false))
}

fn write_error(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(write(ed, &args.text(0)?, true))
}

fn write_error_line(ed: &mut Editor, args: Args) -> Result<Value> {
    let held = std::mem::take(&mut ed.state::<PartialLines>().0[1]);
    ed.show_error(&Error::new([&held, args.text(0)?.trim_ascii_end()].concat()));
    Ok(Value::Null)
}

fn notify(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.call("luaeval", &["vim.notify(unpack(_A))".into(), args.to_vec().into()])
}

fn width(_: &mut Editor, args: Args) -> Result<Value> {
    let (text, mut joins_emoji) = (args.text(0)?, true);
    let mut swap = || tenon_text::cells::change_rules(|rules| std::mem::swap(&mut rules.joins_emoji, &mut joins_emoji));
    swap();
    let width = tenon_text::chars::str_width(&text);
    swap();
    Ok(width.into())
}

fn runtime_files(ed: &mut Editor, args: Args) -> Result<Value> {
    let (pattern, limit) = (args.text(0)?, if args.flag(1)? { usize::MAX } else { 1 });
    ed.prepare_search(&pattern)?;
    let files = pattern.split(|&byte| byte == b' ').flat_map(|pattern| ed.runtime_and_package_files(pattern));
    let ending: &[u8] = if pattern.ends_with(b"/") { b"/" } else { b"" };
    Ok(Value::list(files.take(limit).map(|path| Str::concat(&[&Str::from(path.components().as_path()), ending]))))
}

fn runtime_paths(ed: &mut Editor, _: Args) -> Result<Value> {
    let folders = tenon_editor::options::split_list(&ed.string(opt::runtimepath));
    Ok(Value::list(folders.iter().flat_map(|folder| ed.glob(folder))))
}

fn set_directory(ed: &mut Editor, args: Args) -> Result<Value> {
    done(ed.execute_on(b"cd", &[args.text(0)?]))
}

fn redraw(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(0)?;
    if options.contains("valid") || options.contains("range") {
        ed.invalidate_decorations();
    }
    done(if options.flag("flush") || options.flag("cursor") { ed.redraw() } else { Ok(()) })
}
