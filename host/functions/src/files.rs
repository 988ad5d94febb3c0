//! Reading, writing and describing files and folders.

use std::fs::{self, DirBuilder, File, Metadata, OpenOptions, Permissions};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::Path;

use bstr::ByteSlice;
use tenon_editor::files::path::absolute;
use tenon_editor::value::{MAX_VALUE_BYTES, check_size};
use tenon_editor::{Args, Blob, Builtin, Dict, Editor, Error, Result, Str, Value, bail, dict, error};

use crate::arguments::check_not_empty;
use crate::iteration::Callback;

pub static ROWS: &[Builtin] = &[
    Builtin::new(1..=3, readfile, "readfile({fname} [, {type} [, {max}]]): the lines of a file.")
        .types("(string, string, number): list<string>"),
    Builtin::new(
        1..=3,
        |_, args| bytes_of(&args.string(0)?, args.number(1)?, args.number_or(2, -1)?),
        "readblob({fname} [, {offset} [, {size}]]): the bytes of a file.",
    )
    .types("(string, number, number): blob"),
    Builtin::new(2..=3, writefile, "writefile({object}, {fname} [, {flags}]): writes lines or a Blob to a file.")
        .types("(list|blob, string, string): number")
        .restricted(),
    Builtin::new(
        1..=3,
        |ed, args| readdir(ed, args, false),
        "readdir({directory} [, {expr} [, {dict}]]): the names in a folder.",
    )
    .types("(string, any, dict): list<string>"),
    Builtin::new(
        1..=3,
        |ed, args| readdir(ed, args, true),
        "readdirex({directory} [, {expr} [, {dict}]]): a description of each entry of a folder.",
    )
    .types("(string, any, dict): list<dict>"),
    Builtin::new(
        1..=3,
        mkdir,
        "mkdir({name} [, {flags} [, {prot}]]): makes a folder; flag p makes those above it too.",
    )
    .types("(string, string, number): number")
    .restricted(),
    Builtin::new(
        1..=2,
        delete,
        "delete({fname} [, {flags}]): removes a file, with d an empty folder, and with rf any.",
    )
    .types("(string, string): number")
    .restricted(),
    Builtin::new(2..=2, rename, "rename({from}, {to}): moves a file. Gives 0 on success.")
        .types("(string, string): number")
        .restricted(),
    Builtin::new(2..=2, filecopy, "filecopy({from}, {to}): copies a file to a name that is not in use.")
        .types("(string, string): number")
        .restricted(),
    Builtin::new(0..=0, tempname, "tempname(): a file name that is not in use, in a private folder that goes at exit.")
        .types("(): string"),
    Builtin::new(1..=1, filereadable, "filereadable({file}): whether {file} exists, is no folder and can be read.")
        .types("(string): number"),
    Builtin::new(
        1..=1,
        filewritable,
        "filewritable({file}): 1 for a file that can be written, 2 for such a folder, and otherwise 0.",
    )
    .types("(string): number"),
    Builtin::new(
        1..=1,
        |_, args| Ok(Value::flag(args.string(0)?.as_path().is_dir())),
        "isdirectory({directory}): whether it exists and is a folder.",
    )
    .types("(string): number"),
    Builtin::new(
        1..=1,
        |_, args| described(args, size, -1),
        "getfsize({fname}): the size in bytes, 0 for a folder, or -1.",
    )
    .types("(string): number"),
    Builtin::new(
        1..=1,
        |_, args| described(args, |file| file.mtime().into(), -1),
        "getftime({fname}): when it was last changed, in seconds since 1970, or -1.",
    )
    .types("(string): number"),
    Builtin::new(
        1..=1,
        |_, args| described(args, permissions, ""),
        "getfperm({fname}): its permissions, as in rwxr-x---.",
    )
    .types("(string): string"),
    Builtin::new(
        1..=1,
        |_, args| Ok(args.string(0)?.as_path().symlink_metadata().map_or("", |file| kind(&file)).into()),
        "getftype({fname}): file, dir, link or another kind.",
    )
    .types("(string): string"),
    Builtin::new(2..=2, setfperm, "setfperm({fname}, {mode}): sets permissions given as in rwxr-x---.")
        .types("(string, string): number")
        .restricted(),
];

const BYTE_ORDER_MARK: &str = "\u{feff}";
const PERMISSION_LETTERS: &[u8; 9] = b"rwxrwxrwx";
const FOLDER_MODE: i64 = 0o755;

fn open(name: &Str) -> Result<File> {
    if name.as_path().is_dir() {
        bail!("E17: \"{name}\" is a directory");
    }
    File::open(name.as_path())
        .map_err(|_| error!("E484: Can't open file {}", if name.is_empty() { "<empty>".into() } else { name.clone() }))
}

fn cannot_read(name: &Str) -> Error {
    error!("E485: Can't read file {name}")
}

fn bytes_of(name: &Str, offset: i64, size: i64) -> Result<Value> {
    let (mut file, mut bytes) = (open(name)?, Vec::new());
    let length = file.metadata().map_or(0, |file| file.len());
    if offset != 0 {
        let start = if offset < 0 { length.saturating_sub(offset.unsigned_abs()) } else { offset.unsigned_abs() };
        file.seek(SeekFrom::Start(start)).map_err(|_| cannot_read(name))?;
    }
    let limit = u64::try_from(size).unwrap_or(u64::MAX).min(MAX_VALUE_BYTES as u64 + 1);
    file.take(limit).read_to_end(&mut bytes).map_err(|_| cannot_read(name))?;
    check_size(bytes.len(), 1)?;
    Ok(Blob::new(bytes).into())
}

fn readfile(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    const READ_BYTES: usize = 32 << 10;
    check_not_empty(ed, &args.string(0)?)?;
    let (name, kind, most) = (args.string(0)?, args.string(1)?, args.number_or(2, i64::MAX)?);
    if kind == "B" {
        return bytes_of(&name, 0, -1);
    }
    let (binary, mut reader) =
        (kind == "b", BufReader::with_capacity(READ_BYTES, open(&name)?.take(MAX_VALUE_BYTES as u64 + 1)));
    let (mut lines, mut line, mut total) = (Vec::<Value>::new(), Vec::new(), 0);
    while most < 0 || (lines.len() as i64) < most {
        line.clear();
        total += reader.read_until(b'\n', &mut line).map_err(|_| cannot_read(&name))?;
        check_size(total, 1)?;
        let is_whole = line.pop_if(|byte| *byte == b'\n').is_some();
        while is_whole && !binary && line.pop_if(|byte| *byte == b'\r').is_some() {}
        if !line.is_ascii() && !binary {
            line = line.replace(BYTE_ORDER_MARK, "");
        }
        if is_whole || binary || !line.is_empty() {
            lines.push(if line.find_byte(0).is_some() { line.replace("\0", "\n").into() } else { line[..].into() });
        }
        if !is_whole {
            break;
        }
    }
    if most < 0 {
        lines.drain(..lines.len().saturating_sub(most.unsigned_abs() as usize));
    }
    Ok(lines.into())
}

/// Lines as a file holds them, with a NUL for each line feed inside one.
pub fn joined_lines(lines: &[Value], ends_last: bool) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for line in lines {
        let (start, line) = (bytes.len(), line.to_str()?);
        bytes.extend_from_slice(&line);
        memchr::memchr_iter(b'\n', &line).for_each(|at| bytes[start + at] = 0);
        bytes.push(b'\n');
    }
    if !ends_last {
        bytes.pop();
    }
    Ok(bytes)
}

fn delete_later(ed: &mut Editor, path: &Path, flags: &str) -> Result<()> {
    let delete = ed.to_func(&"delete".into())?;
    tenon_vimscript::defer(ed, delete, vec![Str::from(absolute(path).as_path()).into(), flags.into()])
}

fn writefile(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let flags = args.string(2)?;
    let bytes = match &args[0] {
        Value::List(lines) => {
            lines.borrow().items.iter().try_for_each(|line| ed.check_number_or_string(line))?;
            joined_lines(&lines.borrow().items, !flags.contains(&b'b'))?
        }
        Value::Blob(blob) => blob.borrow().clone(),
        _ => bail!("E475: Invalid argument: writefile() first argument must be a List or a Blob"),
    };
    let (name, append) = (args.string(1)?, flags.contains(&b'a'));
    if flags.contains(&b'D') {
        delete_later(ed, name.as_path(), "")?;
    }
    if let Some(folder) = name.as_path().parent().filter(|_| flags.contains(&b'p')) {
        fs::create_dir_all(folder).map_err(|_| error!("E739: Cannot create directory: {}", folder.display()))?;
    }
    let file = OpenOptions::new().create(true).write(true).append(append).truncate(!append).open(name.as_path());
    let mut file = file.map_err(|_| {
        error!("E482: Can't create file {}", if name.is_empty() { "<empty>".into() } else { name.clone() })
    })?;
    let written = file.write_all(&bytes).and_then(|()| if flags.contains(&b's') { file.sync_all() } else { Ok(()) });
    written.map(|()| 0.into()).map_err(|cause| error!("E80: Error while writing: {cause}"))
}

fn readdir(ed: &mut Editor, args: Args<'_>, described: bool) -> Result<Value> {
    let folder = args.string(0)?;
    let entries = fs::read_dir(folder.as_path()).map_err(|_| error!("E484: Can't open file {folder}"))?;
    let mut names: Vec<Str> = entries.flatten().map(|entry| Path::new(&entry.file_name()).into()).collect();
    match args.dict(2)?.string("sort")?.as_deref() {
        None if args.len() > 2 => bail!("E857: Dictionary key \"sort\" required"),
        Some(b"none") => {}
        Some(b"icase") => names.sort_by_key(|name| name.lossy().to_lowercase()),
        _ => names.sort(),
    }
    let filter = args.get(1).filter(|given| given.is_truthy() && !matches!(given, Value::Number(_)));
    let (filter, mut kept) = (filter.map(|given| Callback::new(ed, given)).transpose()?, Vec::new());
    Callback::scope(ed, |ed| {
        for name in names {
            let entry = if described {
                description(&folder.as_path().join(name.as_path()), name).into()
            } else {
                Value::from(name)
            };
            let verdict = match &filter {
                Some(Callback::Function(func)) => func.call(ed, std::slice::from_ref(&entry))?.to_number()?,
                Some(expression) => expression.run(ed, 0.into(), entry.clone())?.to_number()?,
                None => 1,
            };
            match verdict {
                ..0 => break,
                0 => {}
                _ => kept.push(entry),
            }
        }
        Ok(kept.into())
    })
}

fn description(path: &Path, name: Str) -> Dict {
    let entry =
        dict! { "name" => name, "type" => "", "size" => -1, "time" => -1, "perm" => "", "user" => "", "group" => "" };
    if let Ok(own) = path.symlink_metadata() {
        let file = path.metadata().unwrap_or_else(|_| own.clone());
        entry.insert("type", if own.is_symlink() && file.is_dir() { "linkd" } else { kind(&own) });
        entry.insert("size", size(&file));
        entry.insert("time", file.mtime());
        entry.insert("perm", permissions(&file));
        entry.insert("user", account_name("/etc/passwd", file.uid()));
        entry.insert("group", account_name("/etc/group", file.gid()));
    }
    entry
}

fn account_name(table: &str, id: u32) -> String {
    let (rows, id) = (fs::read_to_string(table).unwrap_or_default(), id.to_string());
    let row = rows.lines().find(|row| row.split(':').nth(2) == Some(&id));
    row.and_then(|row| row.split(':').next()).unwrap_or_default().to_owned()
}

fn mkdir(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (name, mode, flags) = (args.string(0)?, args.number_or(2, FOLDER_MODE)?, args.string(1)?);
    check_not_empty(ed, &name)?;
    if name.is_empty() {
        return Ok(0.into());
    }
    let path = name.as_path();
    let first_new = path.ancestors().take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists()).last();
    let made = DirBuilder::new().recursive(flags.contains(&b'p')).mode(mode as u32).create(path);
    made.map_err(|_| error!("E739: Cannot create directory: {name}"))?;
    if let Some(first_new) = first_new.filter(|_| flags.contains(&b'D') || flags.contains(&b'R')) {
        delete_later(ed, first_new, if flags.contains(&b'R') { "rf" } else { "d" })?;
    }
    Ok(1.into())
}

fn status<T>(outcome: std::io::Result<T>) -> Value {
    Value::Number(if outcome.is_ok() { 0 } else { -1 })
}

fn delete(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (name, flags) = (args.string(0)?, args.string(1)?);
    let path = name.as_path();
    Ok(status(match &flags[..] {
        _ if name.is_empty() => bail!("E474: Invalid argument"),
        b"d" => fs::remove_dir(path),
        b"rf" if path.symlink_metadata().is_ok_and(|file| file.is_dir()) => fs::remove_dir_all(path),
        b"" | b"rf" => fs::remove_file(path),
        _ => bail!("E15: Invalid expression: \"{flags}\""),
    }))
}

fn rename(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (from, to) = (args.string(0)?, args.string(1)?);
    let (from, to) = (from.as_path(), to.as_path());
    Ok(status(fs::rename(from, to).or_else(|cause| match cause.kind() {
        std::io::ErrorKind::CrossesDevices => fs::copy(from, to).and_then(|_| fs::remove_file(from)),
        // From a folder that cannot be written, the copy is all that can be done.
        std::io::ErrorKind::PermissionDenied if from.is_file() => fs::copy(from, to).map(drop),
        _ => Err(cause),
    })))
}

fn filecopy(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (from, to) = (args.string(0)?, args.string(1)?);
    let (from, to) = (from.as_path(), to.as_path());
    let copy = || match fs::read_link(from) {
        Ok(target) => std::os::unix::fs::symlink(target, to).is_ok(),
        Err(_) => from.is_file() && fs::copy(from, to).is_ok(),
    };
    Ok(Value::flag(to.symlink_metadata().is_err() && copy()))
}

/// The folder of `tempname()`, and how many names have been given out.
#[derive(Default)]
struct Temporary(Option<tempfile::TempDir>, usize);

fn tempname(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let Temporary(folder, count) = ed.state();
    if !folder.as_ref().is_some_and(|folder| folder.path().is_dir()) {
        let made = tempfile::Builder::new().prefix("tenon").permissions(Permissions::from_mode(0o700)).tempdir();
        *folder = Some(made.map_err(|cause| error!("E483: Can't get temp file name: {cause}"))?);
    }
    *count += 1;
    Ok(folder
        .as_ref()
        .map(|folder| Str::from(folder.path().join(count.to_string()).as_path()))
        .unwrap_or_default()
        .into())
}

fn may(name: &Str, access: libc::c_int) -> bool {
    // SAFETY: the name ends in NUL and outlives the call.
    std::ffi::CString::new(name.to_vec()).is_ok_and(|name| unsafe { libc::access(name.as_ptr(), access) } == 0)
}

fn filereadable(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let name = args.string(0)?;
    Ok(Value::flag(may(&name, libc::R_OK) && !name.as_path().is_dir()))
}

fn filewritable(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let name = args.string(0)?;
    let allowed = may(&name, libc::W_OK) && name.as_path().metadata().is_ok_and(|file| !file.permissions().readonly());
    Ok(Value::Number(if allowed { 1 + i64::from(name.as_path().is_dir()) } else { 0 }))
}

fn described(args: Args<'_>, describe: fn(&Metadata) -> Value, missing: impl Into<Value>) -> Result<Value> {
    Ok(args.string(0)?.as_path().metadata().map_or(missing.into(), |file| describe(&file)))
}

fn size(file: &Metadata) -> Value {
    Value::Number(if file.is_dir() { 0 } else { file.len().cast_signed() })
}

fn permissions(file: &Metadata) -> Value {
    let letters = PERMISSION_LETTERS.iter().zip((0..PERMISSION_LETTERS.len()).rev());
    letters.map(|(&letter, bit)| if file.mode() >> bit & 1 == 1 { letter } else { b'-' }).collect::<Vec<u8>>().into()
}

fn kind(file: &Metadata) -> &'static str {
    match file.file_type() {
        kind if kind.is_file() => "file",
        kind if kind.is_dir() => "dir",
        kind if kind.is_symlink() => "link",
        kind if kind.is_block_device() => "bdev",
        kind if kind.is_char_device() => "cdev",
        kind if kind.is_fifo() => "fifo",
        kind if kind.is_socket() => "socket",
        _ => "other",
    }
}

fn setfperm(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let letters = args.string(1)?;
    if letters.len() != PERMISSION_LETTERS.len() {
        return Err(Error::invalid_argument(&letters));
    }
    let mode = letters.iter().fold(0, |mode, &letter| mode << 1 | u32::from(letter != b'-'));
    Ok(Value::flag(fs::set_permissions(args.string(0)?.as_path(), Permissions::from_mode(mode)).is_ok()))
}
