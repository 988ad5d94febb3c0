//! Files: their names, and reading and writing them.

mod backup;
mod child;
mod convert;
mod decode;
mod directory;
mod encode;
pub mod find;
pub mod glob;
pub mod path;
mod question;
mod read;
pub mod safe_write;
mod shell;
mod source;
mod stamp;
mod stand_in;
mod typed;
mod write;

pub use decode::decode_script;
pub use directory::DirectoryScope;
pub use shell::file_holding;
pub use stamp::Stamp;
pub use write::Writing;

use crate::{BufferId, Editor, Result, bail};
use bstr::ByteSlice;
use tenon_text::Str;
use tenon_text::encoding::BadBytes;

/// What has just happened to a buffer and its file. Recovery, undo files and stored marks follow these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// The buffer is current, and no autocommand has seen its text yet.
    Read,
    /// The text came from standard input, and is in no file.
    Piped,
    /// The file is about to be written in place, so that for a while it holds neither text.
    Overwriting,
    Written,
    Renamed,
    /// The text is still there.
    Unloading,
}

pub type FileListener = fn(&mut Editor, BufferId, Moment) -> Result<()>;

impl Editor {
    /// Runs `action` with `v:cmdarg` set, for the autocommands that read or write a file.
    fn with_cmdarg<T>(&mut self, options: &FileOptions, action: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = self.set_vvar("cmdarg", options.to_text());
        let result = action(self);
        self.set_vvar("cmdarg", outer);
        result
    }

    pub(crate) fn tell_file_listeners(&mut self, buffer: BufferId, moment: Moment) -> Result<()> {
        self.file_listeners.clone().into_iter().try_for_each(|listener| listener(self, buffer, moment))
    }
}

/// The `++` options of a command that reads or writes.
#[derive(Clone, Debug, Default)]
pub struct FileOptions {
    pub encoding: Option<Str>,
    pub format: Option<Str>,
    pub binary: Option<bool>,
    pub bad: Option<BadBytes>,
    /// `++edit`: `:read` sets the buffer's options as `:edit` would.
    pub edit: bool,
    /// `++p`: make the folder first.
    pub parents: bool,
}

impl FileOptions {
    /// As `v:cmdarg` gives them, each with a space before it.
    fn to_text(&self) -> String {
        let bad = self.bad.map(|bad| match bad {
            BadBytes::Keep => "bad=keep".into(),
            BadBytes::Drop => "bad=drop".into(),
            BadBytes::Replace(byte) => format!("bad={}", char::from(byte)),
        });
        let options = [
            self.binary.map(|binary| if binary { "bin" } else { "nobin" }.into()),
            self.edit.then(|| "edit".into()),
            self.format.as_ref().map(|format| format!("ff={format}")),
            self.encoding.as_ref().map(|encoding| format!("enc={encoding}")),
            bad,
            self.parents.then(|| "p".into()),
        ];
        options.into_iter().flatten().map(|option| format!(" ++{option}")).collect()
    }

    /// Takes one option, without its `++`.
    pub fn take(&mut self, option: &[u8]) -> Result<()> {
        match option.split_once_str("=").unwrap_or((option, b"")) {
            (b"enc" | b"encoding", name @ [_, ..]) => self.encoding = Some(name.to_ascii_lowercase().into()),
            (b"ff" | b"fileformat", name @ (b"unix" | b"dos" | b"mac")) => self.format = Some(name.into()),
            (b"bin" | b"binary", b"") => self.binary = Some(true),
            (b"nobin" | b"nobinary", b"") => self.binary = Some(false),
            (b"edit", b"") => self.edit = true,
            (b"p", b"") => self.parents = true,
            (b"bad", word) if word.eq_ignore_ascii_case(b"keep") => self.bad = Some(BadBytes::Keep),
            (b"bad", word) if word.eq_ignore_ascii_case(b"drop") => self.bad = Some(BadBytes::Drop),
            (b"bad", &[byte]) if byte.is_ascii() => self.bad = Some(BadBytes::Replace(byte)),
            _ => bail!("E474: Invalid argument"),
        }
        Ok(())
    }
}
