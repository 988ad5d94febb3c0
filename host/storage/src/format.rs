//! The frame of every stored file: the line `tenon KIND VERSION`, then records.
//!
//! A record is its length (8 bytes), its CRC-32 (4 bytes), both little-endian, and a value in postcard's encoding.

use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use std::io::{self, Write};
use std::path::Path;
use tenon_editor::files::{path, safe_write};
use tenon_editor::{Editor, Pos, Result, Str, error};

pub type Bytes = Vec<u8>;
pub type Checksum = [u8; 32];
/// Line and column.
pub type StoredPos = (usize, usize);

pub fn store_pos(pos: Pos) -> StoredPos {
    (pos.line, pos.col)
}

pub fn restore_pos((line, col): StoredPos) -> Pos {
    Pos::new(line, col)
}

pub fn checksum(pieces: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Checksum {
    pieces.into_iter().fold(Sha256::new(), Digest::chain_update).finalize().into()
}

/// A short name that stands for a file's full name, and still shows which file that is.
pub fn key_for(full_name: &[u8]) -> String {
    literal_key_for(&Str::from(path::real(path::as_path(full_name))))
}

/// The same, with symbolic links left as they are.
pub fn literal_key_for(real: &[u8]) -> String {
    const READABLE: usize = 64;
    let readable: String = path::tail(real)
        .iter()
        .take(READABLE)
        .map(|&byte| if byte.is_ascii_alphanumeric() || byte == b'.' { char::from(byte) } else { '_' })
        .collect();
    checksum([real])[..8].iter().fold(readable + "-", |key, byte| key + &format!("{byte:02x}"))
}

#[derive(Clone, Copy)]
pub struct Format {
    pub kind: &'static str,
    pub version: u32,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Unreadable {
    Damaged,
    /// Written by a later release, which must still find it as it is.
    Newer,
}

pub fn write_record(output: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    let body = postcard::to_stdvec(value).map_err(io::Error::other)?;
    output.write_all(&(body.len() as u64).to_le_bytes())?;
    output.write_all(&crc32fast::hash(&body).to_le_bytes())?;
    output.write_all(&body)
}

/// The record that `bytes` start with, if it is whole. They then start after it.
pub fn take_record<T: DeserializeOwned>(bytes: &mut &[u8]) -> Option<T> {
    let (len, rest) = bytes.split_first_chunk()?;
    let (sum, rest) = rest.split_first_chunk()?;
    let (body, rest) = rest.split_at_checked(u64::from_le_bytes(*len).try_into().ok()?)?;
    let value = (cfg!(feature = "fuzzing") || crc32fast::hash(body) == u32::from_le_bytes(*sum))
        .then(|| postcard::from_bytes(body).ok())??;
    *bytes = rest;
    Some(value)
}

impl Format {
    pub fn heading(self) -> Bytes {
        format!("tenon {} {}\n", self.kind, self.version).into()
    }

    /// What follows the heading.
    pub fn records(self, bytes: &[u8]) -> std::result::Result<&[u8], Unreadable> {
        bytes.strip_prefix(self.heading().as_slice()).ok_or_else(|| {
            let version = bytes
                .strip_prefix(format!("tenon {} ", self.kind).as_bytes())
                .map(|rest| tenon_editor::value::parse_number(rest).0);
            if version.is_some_and(|version| version > self.version.into()) {
                Unreadable::Newer
            } else {
                Unreadable::Damaged
            }
        })
    }

    /// Replaces a file of one record.
    pub fn save(self, file: &Path, value: &impl Serialize) -> Result<()> {
        let mut bytes = self.heading();
        let written = write_record(&mut bytes, value).and_then(|()| safe_write::write_private(file, &bytes));
        written.map_err(|problem| error!("E828: Cannot write the {} file {}: {problem}", self.kind, file.display()))
    }

    /// A file of one record. `None` when there is none, or when it was damaged and has been set aside.
    pub fn load<T: DeserializeOwned>(self, ed: &mut Editor, file: &Path) -> Result<Option<T>> {
        let bytes = match std::fs::read(file) {
            Err(problem) if matches!(problem.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            bytes => bytes
                .map_err(|problem| error!("E822: Cannot read the {} file {}: {problem}", self.kind, file.display()))?,
        };
        match self.records(&bytes).and_then(|mut records| take_record(&mut records).ok_or(Unreadable::Damaged)) {
            Ok(value) => Ok(Some(value)),
            Err(reason) => self.refuse(ed, file, &reason).map(|()| None),
        }
    }

    pub fn refuse(self, ed: &mut Editor, file: &Path, reason: &Unreadable) -> Result<()> {
        let described = format!("The {} file {}", self.kind, file.display());
        if *reason == Unreadable::Newer {
            return Err(error!("E824: {described} is from a later version of tenon"));
        }
        if !file.starts_with(&ed.state::<crate::StateFolder>().0) {
            return Err(error!("E823: {described} is damaged, or is not one"));
        }
        let names = (1..).map(|number| file.with_added_extension(format!("damaged{number}")));
        let aside = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
        std::fs::rename(file, &aside)
            .map_err(|problem| error!("E823: {described} is damaged and cannot be moved: {problem}"))?;
        ed.warn(format!("{described} is damaged; it is now {}", aside.display()));
        Ok(())
    }
}
