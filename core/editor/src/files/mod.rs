//! Files: their names, and reading and writing them.

pub mod glob;
pub mod path;
mod shell;

use crate::{Result, bail};
use bstr::ByteSlice;
use tenon_text::Str;

/// The `++` options of a command that reads or writes.
#[derive(Clone, Debug, Default)]
pub struct FileOptions {
    pub encoding: Option<Str>,
    pub format: Option<Str>,
    pub binary: Option<bool>,
    /// `++edit`: `:read` sets the buffer's options as `:edit` would.
    pub edit: bool,
    /// `++p`: make the folder first.
    pub parents: bool,
}

impl FileOptions {
    /// Takes one option, without its `++`.
    pub fn take(&mut self, option: &[u8]) -> Result<()> {
        match option.split_once_str("=").unwrap_or((option, b"")) {
            (b"enc" | b"encoding", name @ [_, ..]) => self.encoding = Some(name.to_ascii_lowercase().into()),
            (b"ff" | b"fileformat", name @ (b"unix" | b"dos" | b"mac")) => self.format = Some(name.into()),
            (b"bin" | b"binary", b"") => self.binary = Some(true),
            (b"nobin" | b"nobinary", b"") => self.binary = Some(false),
            (b"edit", b"") => self.edit = true,
            (b"p", b"") => self.parents = true,
            (b"bad", b"keep") => {}
            _ => bail!("E474: Invalid argument"),
        }
        Ok(())
    }
}
