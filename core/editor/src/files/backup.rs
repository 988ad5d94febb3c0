//! The copies of a file's old content that 'backup' and 'patchmode' keep.

use super::path;
use crate::options::{opt, split_list};
use crate::{Editor, Result, bail};
use bstr::ByteSlice;
use std::path::PathBuf;
use tenon_text::Str;

/// Where the backup of `file` goes for one entry of 'backupdir', without 'backupext'.
fn place_in(folder: &[u8], file: &Str) -> PathBuf {
    let name = match folder.ends_with(b"//") {
        true => path::full_name(file).replace("/", "%"),
        false => path::tail(file).to_vec(),
    };
    let folder = match (folder, file.as_path().parent()) {
        (b"." | [b'.', b'/', ..], Some(beside)) => beside.join(path::as_path(folder)),
        _ => path::as_path(&path::expand_environment(folder)).to_owned(),
    };
    folder.join(path::as_path(&name))
}

impl Editor {
    /// Before `name` is written. With `force`, a copy that cannot be made stops nothing.
    pub(super) fn keep_old_content(&mut self, name: &Str, appends: bool, force: bool) -> Result<()> {
        let is_wanted = self.flag(opt::backup) || !self.string(opt::patchmode).is_empty();
        if !is_wanted || self.matches_any_glob(&self.string(opt::backupskip), name) {
            return Ok(());
        }
        let (exists, original) = (name.as_path().exists(), Str::concat(&[name, &self.string(opt::patchmode)]));
        if original != *name && !original.as_path().exists() && !appends {
            let kept = if exists {
                std::fs::copy(name.as_path(), original.as_path()).map(drop)
            } else {
                std::fs::write(original.as_path(), "")
            };
            if kept.is_err() && !force {
                bail!("E509: Cannot create backup file (add ! to override)");
            }
        }
        if exists && self.flag(opt::backup) && !self.back_up(name) && !force {
            bail!("E510: Can't make backup file (add ! to override)");
        }
        Ok(())
    }

    /// Copies a file to the first folder of 'backupdir' that takes it.
    fn back_up(&self, name: &Str) -> bool {
        split_list(&self.string(opt::backupdir)).iter().any(|folder| {
            let copy =
                Str::concat(&[&Str::from(place_in(folder.trim_ascii_start(), name)), &self.string(opt::backupext)]);
            if path::full_name(&copy) == path::full_name(name) {
                return false;
            }
            // Never write through a link that someone else left under that name.
            std::fs::remove_file(copy.as_path()).ok();
            std::fs::copy(name.as_path(), copy.as_path()).is_ok()
        })
    }
}
