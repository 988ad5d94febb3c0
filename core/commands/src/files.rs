//! Editing, reading and writing files, and the current folder.

use crate::shell;
use tenon_editor::buffers::Opening;
use tenon_editor::ex::{Address, ExCommand, ExMode, Invocation, Modifier, Takes};
use tenon_editor::files::{DirectoryScope, Writing, path};
use tenon_editor::options::{Target, split_list};
use tenon_editor::{Args, BufferId, Builtin, Editor, Pos, Result, Str, Value, bail, error, opt, takes};
use tenon_text::chars::{is_blank, skip_blanks};

const EDITS: Takes = takes!(BANG ONE_FILE PLUS BAR SWITCHES RESTRICTED);
pub(crate) const WRITES: Takes = takes!(RANGE WHOLE BANG ARG BAR RESTRICTED);
const CHANGES_FOLDER: Takes = takes!(BANG ONE_FILE BAR RESTRICTED);

pub(crate) const COMMANDS: &[ExCommand] = &[
    ExCommand::new("e[dit]", EDITS, edit, "Edit a file, or read the current one again."),
    ExCommand::new("vi[sual]", EDITS, visual, "Leave Ex mode. Outside it, the same as :edit."),
    ExCommand::new(
        "o[pen]",
        takes!(RANGE BANG ARG SWITCHES),
        open,
        "Like :visual, with the cursor on a match in a line.",
    ),
    ExCommand::new("ex", EDITS, edit, "The same as :edit."),
    ExCommand::new("vie[w]", EDITS, edit, "Edit a file read-only."),
    ExCommand::new(
        "ene[w]",
        takes!(BANG BAR SWITCHES),
        |ed, call| ed.edit_file(b"", &call.into()),
        "Edit a new, unnamed buffer.",
    ),
    ExCommand::new("fin[d]", EDITS.union(takes!(RANGE NEEDS_ARG)), edit, "Edit a file found on 'path'.")
        .address(Address::Other)
        .complete("file_in_path"),
    ExCommand::new(
        "r[ead]",
        takes!(RANGE ZERO BANG_IN_ARG ARG BAR MODIFIES RESTRICTED),
        read,
        "Insert a file, or with !{cmd} the output of a command.",
    )
    .opaque(read_command_length)
    .complete("file"),
    ExCommand::new("w[rite]", WRITES, write, "Write the buffer: to its file, another, >> the end of one, or !{cmd}.")
        .opaque(write_command_length)
        .complete("file"),
    ExCommand::new("up[date]", WRITES, update, "Write the buffer if it was changed.").complete("file"),
    ExCommand::new(
        "sav[eas]",
        takes!(BANG ONE_FILE NEEDS_ARG PLUS BAR RESTRICTED),
        save_as,
        "Write the buffer under a new name, which it keeps.",
    ),
    ExCommand::new("wa[ll]", takes!(BANG BAR RESTRICTED), write_all, "Write every changed buffer."),
    ExCommand::new(
        "f[ile]",
        takes!(RANGE ZERO BANG ONE_FILE BAR),
        file,
        "Show the file's name and state, or rename the buffer.",
    )
    .address(Address::Other),
    ExCommand::new(
        "checkt[ime]",
        takes!(RANGE COUNT ARG BAR),
        check_time,
        "Look for files that were changed outside the editor.",
    )
    .address(Address::Buffers),
    ExCommand::new("cd", CHANGES_FOLDER, change_folder, "Change the current folder.").complete("dir_in_path"),
    ExCommand::new("chd[ir]", CHANGES_FOLDER, change_folder, "The same as :cd.").complete("dir_in_path"),
    ExCommand::new("lc[d]", CHANGES_FOLDER, change_folder, "Change the current folder of this window.")
        .complete("dir_in_path"),
    ExCommand::new("lch[dir]", CHANGES_FOLDER, change_folder, "The same as :lcd.").complete("dir_in_path"),
    ExCommand::new("tc[d]", CHANGES_FOLDER, change_folder, "Change the current folder of this tab page.")
        .complete("dir_in_path"),
    ExCommand::new("tch[dir]", CHANGES_FOLDER, change_folder, "The same as :tcd.").complete("dir_in_path"),
    ExCommand::new("pw[d]", takes!(BAR), print_folder, "Show the current folder."),
];

pub(crate) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        1..=2,
        |ed, args| Ok(ed.read_text(&args.string(0)?, Some(&args.string(1)?))?.into()),
        "readtext({fname} [, {encoding}]): a file's text as a buffer would have it: one String, in UTF-8 with LF.",
    )
    .types("(string, string): string"),
    Builtin::new(
        2..=2,
        execute_on,
        "execute_on({command}, {names}): runs one command on files of exactly these names.",
    )
    .types("(string, string|list): any"),
    Builtin::new(
        1..=1,
        |ed, args| Ok(Value::list(ed.expand_file_names(&args.string(0)?)?)),
        "expand_files({arguments}): the names that the arguments of a command with -complete=file stand for.",
    )
    .types("(string): list<string>"),
];

fn execute_on(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let names = match &args[1] {
        Value::List(names) => names.to_vec().iter().map(Value::to_str).collect::<Result<_>>()?,
        name => vec![name.to_str()?],
    };
    ed.execute_on(&args.string(0)?, &names).map(|()| 0.into())
}

/// The file that the argument of `:edit`, `:find` or one of their splitting forms names.
pub(crate) fn file_to_edit(ed: &mut Editor, call: &Invocation) -> Result<Str> {
    if !call.name.ends_with(b"find") {
        return Ok(call.arg.clone());
    }
    let found = match ed.find_by_function(&call.arg, false)? {
        Some(found) => found,
        None => ed.find_files(tenon_editor::files::find::Wanted { name: &call.arg, ..Default::default() })?,
    };
    match found.get(call.count().unwrap_or(1).saturating_sub(1)) {
        Some(name) => Ok(name.clone()),
        None if found.is_empty() => bail!("E345: Can't find file \"{}\" in path", call.arg),
        None => bail!("E347: No more file \"{}\" found in path", call.arg),
    }
}

fn edit(ed: &mut Editor, call: &Invocation) -> Result<()> {
    match file_to_edit(ed, call)? {
        name if !name.is_empty() => ed.edit_file(&name, &call.into())?,
        _ if ed.buf().name().is_empty() && !(call.bang && ed.buf().is_scratch()) => bail!("E32: No file name"),
        _ => ed.reload_buffer(&Opening::from(call))?,
    }
    if call.name == "view" { ed.set_option(opt::readonly, true, Target::Local) } else { Ok(()) }
}

fn visual(ed: &mut Editor, call: &Invocation) -> Result<()> {
    match ed.is_in_ex_mode() {
        true if crate::editing::global::in_global(ed) => tenon_modes::normal::ex_mode::interrupt(ed),
        true => {
            *ed.state() = ExMode::Off;
            if call.arg.is_empty() { Ok(()) } else { edit(ed, call) }
        }
        false => edit(ed, call),
    }
}

fn open(ed: &mut Editor, call: &Invocation) -> Result<()> {
    ed.go_to_line(call.line2);
    let mut call = call.clone();
    if let Some(source) = call.arg.strip_prefix(b"/") {
        let pattern = ed.typed_pattern(&source[..tenon_pattern::skip_pattern(source, b'/', true)])?;
        let found = ed.match_in_line(&pattern, Pos::new(call.line2, 0))?.ok_or_else(|| error!("E479: No match"))?;
        ed.set_cursor(found.start);
        call.arg = Str::new();
    } else if !call.arg.is_empty() {
        call.arg = ed.expand_file_name(&call.arg)?;
    }
    visual(ed, &call)
}

/// Up to a line feed with no backslash before it.
fn line_length(text: &[u8]) -> usize {
    (0..text.len()).find(|&at| text[at] == b'\n' && !text[..at].ends_with(b"\\")).unwrap_or(text.len())
}

fn read_command_length(text: &[u8]) -> usize {
    let mut words = text.split(|&byte| is_blank(byte)).filter(|word| !word.is_empty());
    if words.find(|word| !word.starts_with(b"++")).is_some_and(|word| word.starts_with(b"!")) {
        line_length(text)
    } else {
        0
    }
}

fn write_command_length(text: &[u8]) -> usize {
    if text.starts_with(b"!") { 0 } else { read_command_length(text) }
}

/// Takes the `++` options at the start of `text`.
fn take_options<'a>(mut text: &'a [u8], options: &mut tenon_editor::files::FileOptions) -> Result<&'a [u8]> {
    while let Some(rest) = text.strip_prefix(b"++") {
        let (option, after) = crate::split_word(rest);
        options.take(option)?;
        text = after;
    }
    Ok(text)
}

fn read(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut options = Default::default();
    let name = match take_options(&call.arg, &mut options)? {
        [b'!', command @ ..] => return shell::read_output(ed, call.line2, command, &options),
        [] if ed.buf().name().is_empty() => bail!("E32: No file name"),
        [] => ed.buf().name(),
        name => ed.expand_file_name(name)?,
    };
    if !call.arg.is_empty() && ed.option_has(opt::cpoptions, "a") && name.as_path().is_file() {
        let buffer = ed.buffer_for(&name, false)?;
        if !ed.modifiers.has(Modifier::KEEPALT) {
            ed.win_mut().alternate = Some(buffer);
        }
    }
    if ed.buf().name().is_empty() && ed.option_has(opt::cpoptions, "f") {
        ed.rename_buffer(ed.buf().id, &name)?;
    }
    ed.read_file_below(call.line2, &name, &options)
}

pub(crate) fn write(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut writing = Writing { lines: Some(call.line1..call.line2 + 1), force: call.bang, ..Writing::default() };
    let name = match take_options(&call.arg, &mut writing.options)? {
        [b'!', command @ ..] => return shell::write_input(ed, call, command, &writing.options),
        [b'>', b'>', name @ ..] => {
            writing.append = true;
            skip_blanks(name)
        }
        [b'>', ..] => bail!("E494: Use w or w>>"),
        name => name,
    };
    if !name.is_empty() {
        writing.name = Some(ed.expand_file_name(name)?);
    }
    ed.write_buffer(&writing)
}

pub(crate) fn update(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if ed.buf().is_modified() { write(ed, call) } else { Ok(()) }
}

/// Gives the buffer a new name, and leaves the old one as the alternate file.
fn rename(ed: &mut Editor, name: &[u8]) -> Result<()> {
    let old = ed.buf().name();
    ed.rename_buffer(ed.buf().id, name)?;
    if !old.is_empty() {
        let alternate = ed.buffer_named(&old).map_or_else(|| ed.new_buffer(&old, false), Ok)?;
        if !ed.modifiers.has(Modifier::KEEPALT) {
            ed.win_mut().alternate = Some(alternate);
        }
    }
    Ok(())
}

fn save_as(ed: &mut Editor, call: &Invocation) -> Result<()> {
    match ed.buffer_named(&call.arg).filter(|&other| other != ed.buf().id) {
        Some(other) if ed.buffer(other)?.loaded => bail!("E139: File is loaded in another buffer"),
        _ if call.arg.as_path().exists() && !call.bang && ed.buffer_named(&call.arg) != Some(ed.buf().id) => {
            bail!("E13: File exists (add ! to override)")
        }
        _ => rename(ed, &call.arg)?,
    }
    if ed.string(opt::filetype).is_empty() {
        ed.detect_filetype()?;
    }
    ed.write_buffer(&Writing { force: true, options: call.file_options.clone(), ..Writing::default() })
}

pub(crate) fn write_all(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let changed: Vec<BufferId> = ed.buffers().filter(|buffer| buffer.is_modified()).map(|buffer| buffer.id).collect();
    for id in changed {
        let result = ed.in_buffer(id, |ed| {
            if ed.buf().name().is_empty() {
                bail!("E141: No file name for buffer {id}");
            }
            ed.write_buffer(&Writing { force: call.bang, ..Writing::default() })
        });
        ed.carry_on(result)?;
    }
    Ok(())
}

fn file(ed: &mut Editor, call: &Invocation) -> Result<()> {
    match call.count() {
        Some(0) if call.arg.is_empty() && call.addresses == 1 => rename(ed, b"")?,
        // CTRL-G with a count.
        Some(_) if call.bang && call.arg.is_empty() => {}
        Some(_) => bail!("E474: Invalid argument"),
        None if !call.arg.is_empty() => rename(ed, &call.arg)?,
        None => {}
    }
    if call.arg.is_empty() || !ed.option_has(opt::shortmess, "F") {
        // CTRL-G, which has the bang, is never cut short.
        let text = tenon_editor::messages::Chunk::new(describe_file(ed, call.count().unwrap_or(0)), "");
        ed.brief_message(text, |ed, text| if call.bang { text.into() } else { ed.shortened_at_start(text) });
    }
    Ok(())
}

/// What CTRL-G says. A `detail` of 1 gives the full name, and a greater one the buffer's number too.
fn describe_file(ed: &Editor, detail: usize) -> String {
    let (buffer, line) = (ed.buf(), ed.cursor().line);
    let is_new = !buffer.name().is_empty() && !buffer.is_scratch() && buffer.stamp.is_none() && !buffer.renamed;
    let notes = [
        (buffer.is_modified(), ed.wording('m', "[+]", "[Modified]")),
        (buffer.renamed && !buffer.is_scratch(), "[Not edited]"),
        (is_new, ed.wording('n', "[New]", "[New File]")),
        (ed.flag(opt::readonly), ed.wording('r', "[RO]", "[readonly]")),
    ];
    let notes: String = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note).collect();
    let (count, percent) = (buffer.line_count(), line * 100 / buffer.line_count());
    let place = match count {
        _ if buffer.text().is_empty() => "--No lines in buffer--".into(),
        _ if !ed.flag(opt::ruler) => format!("line {line} of {count} --{percent}%-- col {}", ed.cursor().col + 1),
        1 => format!("1 line --{percent}%--"),
        _ => format!("{count} lines --{percent}%--"),
    };
    let arguments = ed.win().arguments.borrow().len();
    let among = if arguments > 1 {
        format!(" ({}{} of {arguments})", ed.wording('f', "", "file "), ed.win().argument_index + 1)
    } else {
        String::new()
    };
    let name = if detail > 0 && !buffer.name().is_empty() {
        tenon_editor::files::path::with_tilde(&buffer.full_name())
    } else {
        buffer.display_name()
    };
    let number = if detail > 1 { format!("buf {}: ", buffer.id) } else { String::new() };
    format!("{number}\"{name}\" {notes}{}{place}{among}", if notes.is_empty() { "" } else { " " })
}

fn check_time(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if call.addresses == 0 && call.arg.is_empty() {
        return ed.check_files();
    }
    let id = crate::buffers::named_buffer(ed, call)?;
    ed.check_file(id)
}

/// For `:cd -`.
#[derive(Default)]
struct PreviousFolder(Option<Str>);

fn change_folder(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let scope = match call.name[0] {
        b'l' => DirectoryScope::Window,
        b't' => DirectoryScope::Tab,
        _ => DirectoryScope::Global,
    };
    if ed.option_has(opt::cpoptions, ".") && ed.buf().is_modified() && !call.bang {
        bail!("E747: Cannot change directory, buffer is modified (add ! to override)");
    }
    go_to_folder(ed, &call.arg, scope)?;
    if ed.is_interactive() && ed.typeahead.last_typed && ed.context.script == 0 {
        print_folder(ed, call)?;
    }
    Ok(())
}

/// `:cd`, with `-`, the home folder and 'cdpath'.
pub fn go_to_folder(ed: &mut Editor, name: &Str, scope: DirectoryScope) -> Result<()> {
    let folder = match name.as_bytes() {
        b"" => path::home().ok_or_else(|| error!("E472: Command failed"))?,
        b"-" => ed.state::<PreviousFolder>().0.clone().ok_or_else(|| error!("E186: No previous directory"))?,
        [b'/' | b'.', ..] => name.clone(),
        _ => {
            let candidates =
                split_list(&ed.string(opt::cdpath)).into_iter().map(|parent| parent.as_path().join(name.as_path()));
            candidates.into_iter().find(|folder| folder.is_dir()).map_or(name.clone(), Str::from)
        }
    };
    let before = path::full_name(b".");
    ed.change_directory(&folder, scope)?;
    ed.state::<PreviousFolder>().0 = Some(before);
    Ok(())
}

fn print_folder(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let folder = Str::from(std::env::current_dir().map_err(|_| error!("E187: Directory unknown"))?);
    let scope = match ed.directory_scope() {
        _ if ed.number(opt::verbose) == 0 => "",
        _ if ed.flag(opt::autochdir) => "[autochdir] ",
        DirectoryScope::Global => "[global] ",
        DirectoryScope::Tab => "[tabpage] ",
        DirectoryScope::Window => "[window] ",
    };
    ed.message(Str::concat(&[scope.as_bytes(), &folder]));
    Ok(())
}
