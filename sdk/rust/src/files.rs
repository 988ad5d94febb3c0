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
