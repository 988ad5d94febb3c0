//! Compiled Lua files, kept between runs. Parsing is a quarter of a large configuration's start-up.

use super::results;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::time::Duration;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value};

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        1..=1,
        find,
        "find_bytecode({path}): that of a file; or else nothing, and a stamp if it is worth keeping.",
    ),
    Builtin::new(3..=3, keep, "keep_bytecode({path}, {stamp}, {bytecode}): stores it, if it can."),
];

/// A shorter file is parsed in less time than it takes to look for its bytecode.
const LEAST_BYTES: u64 = 1024;
/// A file's times are coarse, so one that is younger than this could change and keep them.
const LEAST_AGE: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Store {
    /// Gives a folder that only the user can write.
    locate: Option<fn() -> Option<PathBuf>>,
    folder: Option<PathBuf>,
}

pub fn keep_bytecode_in(ed: &mut Editor, locate: fn() -> Option<PathBuf>) {
    ed.state::<Store>().locate = Some(locate);
}

fn place_of(ed: &mut Editor, source: &Str) -> Option<PathBuf> {
    let store = ed.state::<Store>();
    if let Some(locate) = store.locate.take() {
        store.folder = locate();
    }
    let mut hasher = DefaultHasher::new();
    source.as_bytes().hash(&mut hasher);
    Some(store.folder.as_ref()?.join(format!("{:016x}", hasher.finish())))
}

/// All that the bytecode depends on. LuaJIT itself refuses that of another format.
fn stamp_of(source: &Str) -> Option<Str> {
    let file = fs::metadata(source.as_path()).ok().filter(|file| file.is_file() && file.len() >= LEAST_BYTES)?;
    file.modified().ok()?.elapsed().map_or(true, |age| age >= LEAST_AGE).then(|| {
        let identity = (file.dev(), file.ino(), file.len(), file.ctime(), file.ctime_nsec());
        Str::concat(&[format!("{} {identity:?} ", env!("CARGO_PKG_VERSION")).as_bytes(), source, b"\n"])
    })
}

/// LuaJIT trusts bytecode, so a file that a power cut has damaged must never reach it.
fn checked<'a>(stored: &'a [u8], stamp: &[u8]) -> Option<&'a [u8]> {
    let (sum, bytecode) = stored.strip_prefix(stamp)?.split_first_chunk()?;
    (crc32fast::hash(bytecode) == u32::from_le_bytes(*sum)).then_some(bytecode)
}

fn find(ed: &mut Editor, args: Args) -> Result<Value> {
    let source = args.string(0)?;
    let Some((stamp, place)) = stamp_of(&source).and_then(|stamp| Some((stamp, place_of(ed, &source)?))) else {
        return Ok(Value::Null);
    };
    let stored = fs::read(place).unwrap_or_default();
    Ok(results([checked(&stored, &stamp).map_or(Value::Null, Value::from), stamp.into()]))
}

/// Two editors may write at once, since the checksum catches a mixture.
fn keep(ed: &mut Editor, args: Args) -> Result<Value> {
    let (stamp, bytecode) = (args.string(1)?, args.string(2)?);
    if let Some(place) = place_of(ed, &args.string(0)?) {
        let stored = [&stamp, &crc32fast::hash(&bytecode).to_le_bytes()[..], &bytecode].concat();
        place.parent().map(fs::create_dir_all);
        fs::write(place, stored).ok();
    }
    Ok(Value::Null)
}
