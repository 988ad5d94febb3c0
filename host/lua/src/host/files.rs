//! The file calls of `vim.uv`.

use super::work::{Lane, Plain, in_background};
use super::{checked, function, os_failure, results};
use std::ffi::{CString, OsStr};
use std::fs::{self, File, FileType, Metadata, Permissions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::Path;
use std::time::UNIX_EPOCH;
use tenon_editor::{Args, Builtin, Editor, Result, Value, dict};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=usize::MAX, now, "fs({operation}, ...): its result, or a failure."),
    Builtin::new(2..=usize::MAX, later, "fs_later({callback}, {operation}, ...): the same on a worker thread."),
];

const DONE: Plain = Plain::Bool(true);
const COPY_EXCLUSIVE: i64 = 1;

struct Request {
    operation: String,
    args: Vec<Plain>,
}

fn now(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(Request::new(args)?.run().map_or_else(|failure| results(answer(Err(failure))), Value::from))
}

fn later(ed: &mut Editor, args: Args) -> Result<Value> {
    let request = Request::new(Args(&args[1..]))?;
    in_background(ed, Lane::Files, function(args, 0)?, move |_| request.run(), |outcome| Ok(answer(outcome)))
}

fn answer(outcome: Result<Plain, (io::Error, String)>) -> Vec<Value> {
    match outcome {
        Ok(result) => vec![result.into()],
        Err((error, subject)) => os_failure(&error, &subject).into(),
    }
}

fn invalid() -> io::Error {
    io::Error::from_raw_os_error(libc::EINVAL)
}

fn path_value(path: &Path) -> Plain {
    Plain::Bytes(path.as_os_str().as_bytes().to_vec())
}

impl Request {
    fn new(args: Args) -> Result<Request> {
        let plain = |arg: &Value| match arg {
            Value::Dict(flags) => Ok(Plain::Number(if flags.flag("excl") { COPY_EXCLUSIVE } else { 0 })),
            Value::List(parts) => Ok(Plain::Bytes(Value::List(parts.clone()).to_lines()?.concat())),
            other => Plain::of(other),
        };
        Ok(Request {
            operation: args.string(0)?.lossy().into_owned(),
            args: args[1..].iter().map(plain).collect::<Result<_>>()?,
        })
    }

    fn bytes(&self, index: usize) -> io::Result<&[u8]> {
        match self.args.get(index) {
            Some(Plain::Bytes(bytes)) => Ok(bytes),
            _ => Err(invalid()),
        }
    }

    fn path(&self, index: usize) -> io::Result<&Path> {
        Ok(Path::new(OsStr::from_bytes(self.bytes(index)?)))
    }

    fn number(&self, index: usize) -> Option<i64> {
        match self.args.get(index)? {
            Plain::Number(number) => Some(*number),
            Plain::Float(number) => Some(*number as i64),
            _ => None,
        }
    }

    fn unsigned<T: TryFrom<i64>>(&self, index: usize) -> Option<T> {
        self.number(index).filter(|&number| number >= 0)?.try_into().ok()
    }

    fn mode(&self, index: usize) -> io::Result<u32> {
        self.unsigned(index).ok_or_else(invalid)
    }

    fn file(&self) -> io::Result<ManuallyDrop<File>> {
        self.file_at(0)
    }

    fn file_at(&self, index: usize) -> io::Result<ManuallyDrop<File>> {
        let fd = self.unsigned(index).ok_or_else(|| io::Error::from_raw_os_error(libc::EBADF))?;
        // SAFETY: the file is never dropped, and calls on a descriptor that is not open just fail.
        Ok(ManuallyDrop::new(unsafe { File::from_raw_fd(fd) }))
    }

    fn run(&self) -> Result<Plain, (io::Error, String)> {
        self.perform().map_err(|error| (error, self.path(0).map(|path| path.display().to_string()).unwrap_or_default()))
    }

    fn perform(&self) -> io::Result<Plain> {
        match self.operation.as_str() {
            "stat" => Ok(status(fs::metadata(self.path(0)?)?)),
            "lstat" => Ok(status(fs::symlink_metadata(self.path(0)?)?)),
            "fstat" => Ok(status(self.file()?.metadata()?)),
            "readlink" => Ok(path_value(&fs::read_link(self.path(0)?)?)),
            "realpath" => Ok(path_value(&fs::canonicalize(self.path(0)?)?)),
            "scandir" => list_folder(self.path(0)?),
            "statfs" => self.describe_file_system(),
            "access" => self.access(),
            "open" => self.open(),
            "read" => self.read(),
            "write" => self.write(),
            "sendfile" => self.send_file(),
            "mkdtemp" | "mkstemp" => self.make_temporary(),
            _ => self.change().map(|()| DONE),
        }
    }

    fn change(&self) -> io::Result<()> {
        match self.operation.as_str() {
            // SAFETY: the script owns the descriptor, and gives it up.
            "close" => checked(unsafe { libc::close(self.unsigned(0).unwrap_or(-1)) }).map(drop),
            "chmod" => fs::set_permissions(self.path(0)?, Permissions::from_mode(self.mode(1)?)),
            "fchmod" => self.file()?.set_permissions(Permissions::from_mode(self.mode(1)?)),
            "chown" => std::os::unix::fs::chown(self.path(0)?, self.unsigned(1), self.unsigned(2)),
            "copyfile" if self.number(2).unwrap_or(0) & COPY_EXCLUSIVE != 0 && self.path(1)?.exists() => {
                Err(io::Error::from_raw_os_error(libc::EEXIST))
            }
            // Copying a file onto itself would empty it.
            "copyfile" if is_same_file(self.path(0)?, self.path(1)?) => Ok(()),
            "copyfile" => fs::copy(self.path(0)?, self.path(1)?).map(drop),
            "fchown" => std::os::unix::fs::fchown(&*self.file()?, self.unsigned(1), self.unsigned(2)),
            "lchown" => std::os::unix::fs::lchown(self.path(0)?, self.unsigned(1), self.unsigned(2)),
            "fsync" => self.file()?.sync_all(),
            "fdatasync" => self.file()?.sync_data(),
            "ftruncate" => self.file()?.set_len(self.unsigned(1).ok_or_else(invalid)?),
            "link" => fs::hard_link(self.path(0)?, self.path(1)?),
            "symlink" => std::os::unix::fs::symlink(self.path(0)?, self.path(1)?),
            "mkdir" => fs::DirBuilder::new().mode(self.mode(1)?).create(self.path(0)?),
            "rename" => fs::rename(self.path(0)?, self.path(1)?),
            "rmdir" => fs::remove_dir(self.path(0)?),
            "unlink" => fs::remove_file(self.path(0)?),
            "utime" | "lutime" | "futime" => self.set_times(),
            _ => Err(io::Error::from_raw_os_error(libc::ENOTSUP)),
        }
    }

    fn set_times(&self) -> io::Result<()> {
        let time = |index| match self.args.get(index) {
            Some(&Plain::Number(seconds)) => libc::timespec { tv_sec: seconds, tv_nsec: 0 },
            Some(&Plain::Float(time)) => libc::timespec { tv_sec: time as i64, tv_nsec: (time.fract() * 1e9) as i64 },
            Some(Plain::Bytes(word)) if word == b"now" => libc::timespec { tv_sec: 0, tv_nsec: libc::UTIME_NOW },
            _ => libc::timespec { tv_sec: 0, tv_nsec: libc::UTIME_OMIT },
        };
        let (times, flags) =
            ([time(1), time(2)], if self.operation == "lutime" { libc::AT_SYMLINK_NOFOLLOW } else { 0 });
        // SAFETY: both calls read two times, and the path is a C string.
        let status = unsafe {
            match self.unsigned(0) {
                Some(fd) => libc::futimens(fd, times.as_ptr()),
                None => libc::utimensat(libc::AT_FDCWD, CString::new(self.bytes(0)?)?.as_ptr(), times.as_ptr(), flags),
            }
        };
        checked(status).map(drop)
    }

    #[allow(clippy::unnecessary_cast, reason = "the types of the fields differ between systems")]
    fn describe_file_system(&self) -> io::Result<Plain> {
        // SAFETY: the path is a C string, and statfs is plain data, which the call fills in.
        let own = unsafe {
            let mut own: libc::statfs = std::mem::zeroed();
            checked(libc::statfs(CString::new(self.bytes(0)?)?.as_ptr(), &mut own))?;
            own
        };
        let counts =
            [own.f_type as u64, own.f_bsize as u64, own.f_blocks, own.f_bfree, own.f_bavail, own.f_files, own.f_ffree];
        let names = ["type", "bsize", "blocks", "bfree", "bavail", "files", "ffree"];
        Ok(Plain::Record(names.into_iter().zip(counts.map(|count| Plain::Number(count.cast_signed()))).collect()))
    }

    fn send_file(&self) -> io::Result<Plain> {
        let (mut from, (offset, size)) =
            (self.file_at(1)?, self.unsigned(2).zip(self.unsigned(3)).ok_or_else(invalid)?);
        from.seek(SeekFrom::Start(offset))?;
        Ok(Plain::Number(io::copy(&mut (&*from).take(size), &mut *self.file()?)?.cast_signed()))
    }

    fn access(&self) -> io::Result<Plain> {
        let bit = |letter: &u8| match letter.to_ascii_uppercase() {
            b'R' => libc::R_OK,
            b'W' => libc::W_OK,
            b'X' => libc::X_OK,
            _ => libc::F_OK,
        };
        let mode = self.unsigned(1).unwrap_or_else(|| self.bytes(1).unwrap_or_default().iter().map(bit).sum());
        let path = CString::new(self.bytes(0)?)?;
        // SAFETY: the path is a C string.
        Ok(Plain::Bool(unsafe { libc::access(path.as_ptr(), mode) } == 0))
    }

    fn open(&self) -> io::Result<Plain> {
        let flags = self.unsigned(1).map_or_else(|| open_flags(self.bytes(1)?), Ok)?;
        let path = CString::new(self.bytes(0)?)?;
        // SAFETY: the path is a C string.
        let fd = unsafe { libc::open(path.as_ptr(), flags | libc::O_CLOEXEC, self.mode(2).unwrap_or(0o666)) };
        Ok(Plain::Number(checked(fd)?.into()))
    }

    fn read(&self) -> io::Result<Plain> {
        const LEAST_READ: u64 = 64 * 1024;
        let mut file = self.file()?;
        let wanted = match self.unsigned::<u64>(1).ok_or_else(invalid)? {
            little @ ..=LEAST_READ => little,
            much => much.min(file.metadata()?.len().max(LEAST_READ)),
        };
        let mut bytes = vec![0; wanted as usize];
        let count = match self.unsigned(2) {
            Some(offset) => file.read_at(&mut bytes, offset)?,
            None => file.read(&mut bytes)?,
        };
        bytes.truncate(count);
        Ok(Plain::Bytes(bytes))
    }

    fn write(&self) -> io::Result<Plain> {
        let bytes = self.bytes(1)?;
        match self.unsigned(2) {
            Some(offset) => self.file()?.write_all_at(bytes, offset)?,
            None => self.file()?.write_all(bytes)?,
        }
        Ok(Plain::Number(bytes.len() as i64))
    }

    fn make_temporary(&self) -> io::Result<Plain> {
        let mut name = CString::new(self.bytes(0)?)?.into_bytes_with_nul();
        let template = name.as_mut_ptr().cast();
        // SAFETY: the template is a C string, which both calls fill in where it is.
        let fd = unsafe {
            match self.operation.as_str() {
                "mkstemp" => Some(checked(libc::mkostemp(template, libc::O_CLOEXEC))?),
                _ if libc::mkdtemp(template).is_null() => return Err(io::Error::last_os_error()),
                _ => None,
            }
        };
        name.pop();
        Ok(match fd {
            Some(fd) => Plain::List(vec![Plain::Number(fd.into()), Plain::Bytes(name)]),
            None => Plain::Bytes(name),
        })
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
    identity(one).is_some_and(|one| identity(other) == Some(one))
}

/// From a mode such as `r`, `w+` or `ax`.
fn open_flags(mode: &[u8]) -> io::Result<libc::c_int> {
    let (access, creation) = match mode.iter().find(|letter| b"rwa".contains(letter)).ok_or_else(invalid)? {
        b'r' => (libc::O_RDONLY, 0),
        b'w' => (libc::O_WRONLY, libc::O_CREAT | libc::O_TRUNC),
        _ => (libc::O_WRONLY, libc::O_CREAT | libc::O_APPEND),
    };
    let access = if mode.contains(&b'+') { libc::O_RDWR } else { access };
    Ok(access | creation | if mode.contains(&b'x') { libc::O_EXCL } else { 0 })
}

fn type_name(kind: FileType) -> &'static str {
    let names = [
        (kind.is_file(), "file"),
        (kind.is_dir(), "directory"),
        (kind.is_symlink(), "link"),
        (kind.is_fifo(), "fifo"),
        (kind.is_socket(), "socket"),
        (kind.is_char_device(), "char"),
        (kind.is_block_device(), "block"),
    ];
    names.into_iter().find(|(is, _)| *is).map_or("unknown", |(_, name)| name)
}

fn status(metadata: Metadata) -> Plain {
    Plain::Status(metadata.into())
}

pub fn describe(own: &Metadata) -> Value {
    let time = |seconds: i64, nanos: i64| dict! { "sec" => seconds, "nsec" => nanos };
    let born = own.created().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();
    let fields = dict! {
        "dev" => own.dev().cast_signed(), "ino" => own.ino().cast_signed(), "mode" => own.mode(),
        "nlink" => own.nlink().cast_signed(), "uid" => own.uid(), "gid" => own.gid(), "rdev" => own.rdev().cast_signed(),
        "size" => own.size().cast_signed(), "blksize" => own.blksize().cast_signed(), "blocks" => own.blocks().cast_signed(),
        "flags" => 0, "gen" => 0, "type" => type_name(own.file_type()),
        "atime" => time(own.atime(), own.atime_nsec()),
        "mtime" => time(own.mtime(), own.mtime_nsec()),
        "ctime" => time(own.ctime(), own.ctime_nsec()),
        "birthtime" => time(born.as_secs().cast_signed(), born.subsec_nanos().into()),
    };
    fields.into()
}

/// A name and then its type, for each entry.
fn list_folder(path: &Path) -> io::Result<Plain> {
    let describe = |entry: fs::DirEntry| Some((entry.file_name().into_encoded_bytes(), entry.file_type().ok()?));
    let mut entries =
        fs::read_dir(path)?.filter_map(|entry| entry.map(describe).transpose()).collect::<io::Result<Vec<_>>>()?;
    entries.sort_unstable_by(|one, other| one.0.cmp(&other.0));
    Ok(Plain::List(
        entries.into_iter().flat_map(|(name, kind)| [name, type_name(kind).into()].map(Plain::Bytes)).collect(),
    ))
}
