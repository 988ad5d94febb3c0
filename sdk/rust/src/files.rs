//! Files and their names.

use crate::{Call, Host, Result, Value};
use bstr::BString;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

impl Host {
    /// A file's text as a buffer would have it: in UTF-8, with line feeds and no byte order mark.
    pub fn read_text(&mut self, file: impl AsRef<Path>) -> Result<BString> {
        Ok(self.call("readtext", (file.as_ref(),))?.bytes().into())
    }

    /// Runs one Ex command, such as `vertical split`, on files of exactly these names.
    /// Unlike a name in [`Host::execute`], these can never be read as a command or a wildcard.
    pub fn execute_on(&mut self, command: impl AsRef<[u8]>, files: &[impl AsRef<Path>]) -> Result<()> {
        let names: Vec<Value> = files.iter().map(|file| file.as_ref().into()).collect();
        self.call("execute_on", (command.as_ref(), names)).map(drop)
    }

    /// A name under modifiers such as `:p:h`.
    pub fn modify_name(&mut self, name: impl AsRef<[u8]>, modifiers: impl AsRef<[u8]>) -> Result<BString> {
        Ok(self.call("fnamemodify", (name.as_ref(), modifiers.as_ref()))?.bytes().into())
    }

    /// What a word such as `%:h`, `~/*.txt` or `<cword>` stands for.
    pub fn expand(&mut self, word: impl AsRef<[u8]>) -> Result<BString> {
        Ok(self.call("expand", (word.as_ref(),))?.bytes().into())
    }

    /// A name that is not in use, in a private folder that goes when the editor ends.
    pub fn temporary_name(&mut self) -> Result<PathBuf> {
        Ok(OsStr::from_bytes(self.call("tempname", ())?.bytes()).into())
    }

    /// Edits a file in the current window.
    pub fn edit(&mut self, file: impl AsRef<Path>) -> Result<()> {
        self.execute_on("edit", &[file])
    }
}

impl Call {
    /// The files that the arguments name, with wildcards expanded and backslashes taken off.
    /// The command should be declared with `complete("file")`, which fills in `%` and its like.
    pub fn files(&self, host: &mut Host) -> Result<Vec<PathBuf>> {
        let names = host.call("expand_files", (&self.arguments,))?;
        Ok(names.items().iter().map(|name| OsStr::from_bytes(name.bytes()).into()).collect())
    }
}
