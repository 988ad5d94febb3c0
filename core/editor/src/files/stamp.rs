//! Noticing that a file has changed on disk.

use super::source::Source;
use super::{FileOptions, Moment, path};
use crate::autocmd::Event;
use crate::options::opt;
use crate::{BufferId, Editor, Result, bail};
use std::os::unix::fs::MetadataExt;

#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    pub modified: (i64, i64),
    pub size: u64,
    pub mode: u32,
    inode: u64,
}

/// Some file systems make up a new inode number at any time.
impl PartialEq for Stamp {
    fn eq(&self, other: &Stamp) -> bool {
        !self.content_differs(other) && self.mode == other.mode
    }
}

impl Stamp {
    /// `None` when there is no such file.
    pub fn of(name: &[u8]) -> Option<Stamp> {
        let metadata = path::as_path(name).metadata().ok()?;
        Some(Stamp {
            modified: (metadata.mtime(), metadata.mtime_nsec()),
            size: metadata.len(),
            mode: metadata.mode(),
            inode: metadata.ino(),
        })
    }

    fn is_regular(&self) -> bool {
        self.mode as libc::mode_t & libc::S_IFMT == libc::S_IFREG
    }

    pub fn content_differs(&self, other: &Stamp) -> bool {
        (self.modified, self.size) != (other.modified, other.size)
    }
}

#[derive(Default)]
struct CheckIsDue(bool);

/// What the user was last warned of. The buffer's own stamp stays, so that a write still asks first.
#[derive(Default)]
struct Warned(Option<Option<Stamp>>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reload {
    /// In the buffer's encoding and format.
    AsBefore,
    /// Those are found out anew.
    Afresh,
}

impl Editor {
    /// `:checktime`.
    pub fn check_files(&mut self) -> Result<()> {
        let ids: Vec<BufferId> = self.buffers().map(|buffer| buffer.id).collect();
        ids.into_iter().try_for_each(|id| self.check_file(id))
    }

    /// For after a program has run: the script that ran it may be in the middle of moving files about.
    pub fn check_files_later(&mut self) {
        self.state::<CheckIsDue>().0 = true;
    }

    pub fn check_files_if_due(&mut self) -> Result<()> {
        if std::mem::take(&mut self.state::<CheckIsDue>().0) { self.check_files() } else { Ok(()) }
    }

    /// When the current folder has been renamed, a relative name still leads to the buffer's file.
    pub(super) fn follow_renamed_folder(&mut self, id: BufferId) -> Result<()> {
        let buffer = self.buffer_mut(id)?;
        let folder = buffer.full_name.as_path().parent();
        if buffer.name.starts_with(b"/") || buffer.is_scratch() || folder.is_none_or(|folder| folder.exists()) {
            return Ok(());
        }
        let moved = path::full_name(&buffer.name);
        let inode = |stamp: Option<Stamp>| stamp.map(|stamp| stamp.inode);
        if moved == buffer.full_name || inode(Stamp::of(&moved)) != inode(buffer.stamp) {
            return Ok(());
        }
        buffer.full_name = moved;
        self.tell_file_listeners(id, Moment::Renamed)
    }

    pub fn check_file(&mut self, id: BufferId) -> Result<()> {
        let is_a_file = self.buffer(id).is_ok_and(|buffer| {
            buffer.loaded
                && !buffer.renamed
                && !buffer.name.is_empty()
                && buffer.options.string(opt::buftype).is_empty()
        });
        if !is_a_file {
            return Ok(());
        }
        self.follow_renamed_folder(id)?;
        let buffer = self.buffer_mut(id)?;
        let (then, now) = (buffer.stamp, Stamp::of(&buffer.full_name));
        // Reading a fifo again would wait for a writer.
        if now == then
            || now.is_some_and(|now| !now.is_regular())
            || buffer.state::<Warned>().0.replace(now) == Some(now)
        {
            return Ok(());
        }
        let (name, modified) = (buffer.name(), buffer.is_modified());
        let mode_differs = then.zip(now).is_some_and(|(then, now)| then.mode != now.mode);
        let autoread = self.setting_for(opt::autoread, self.win(), self.buffer(id)?).number() != 0;
        let reload = if autoread && !modified && now.is_some() {
            Some(Reload::AsBefore)
        } else {
            let (reason, warning) = match (then, now) {
                (_, None) => ("deleted", format!("E211: File \"{name}\" no longer available")),
                (None, _) => {
                    ("changed", format!("W13: Warning: File \"{name}\" has been created after editing started"))
                }
                (Some(then), Some(now)) if !now.content_differs(&then) => {
                    ("mode", format!("W16: Warning: Mode of file \"{name}\" has changed since editing started"))
                }
                _ if modified => (
                    "conflict",
                    format!("W12: Warning: File \"{name}\" has changed and the buffer was changed in tenon as well"),
                ),
                (Some(then), Some(now)) if then.size == now.size && self.file_has_same_text(id)? => {
                    self.buffer_mut(id)?.stamp = Some(now);
                    ("time", String::new())
                }
                _ => ("changed", format!("W11: Warning: File \"{name}\" has changed since editing started")),
            };
            self.decide_on_reload(id, reason, warning)?
        };
        if let Some(reload) = reload {
            let result = self.in_buffer(id, |ed| ed.reload_changed_file(reload, mode_differs));
            self.carry_on(result)?;
        }
        self.fire_for(Event::FileChangedShellPost, id).map(drop)
    }

    /// What makes a file be read in the current buffer's encoding and format.
    fn own_file_options(&self) -> FileOptions {
        let own = |id| Some(self.string(id)).filter(|value| !value.is_empty() && !self.flag(opt::binary));
        FileOptions { encoding: own(opt::fileencoding), format: own(opt::fileformat), ..FileOptions::default() }
    }

    fn file_has_same_text(&mut self, id: BufferId) -> Result<bool> {
        self.in_buffer(id, |ed| {
            let guesses = ed.guesses(&ed.own_file_options())?;
            let file = Source::open(ed.buf().full_name.as_path(), &ed.interrupt);
            let read = file.and_then(|file| ed.read_contents(&guesses, file));
            Ok(read.is_ok_and(|contents| contents.text == *ed.buf().text()))
        })
    }

    fn reload_changed_file(&mut self, reload: Reload, mode_differs: bool) -> Result<()> {
        if let Err(problem) = Source::open(self.buf().full_name.as_path(), &self.interrupt) {
            bail!("E321: Could not reload \"{}\": {}", self.buf().name(), problem.kind());
        }
        let is_known = reload == Reload::AsBefore && self.buf().stamp.is_some_and(|stamp| stamp.size > 0);
        let (cursor, options) =
            (self.cursor(), if is_known { self.own_file_options() } else { FileOptions::default() });
        if mode_differs {
            self.buf_mut().options.store(opt::readonly, false);
        }
        self.read_current_buffer(&options)?;
        self.set_cursor(cursor);
        Ok(())
    }

    /// There is no `warning` for a file that was only touched.
    fn decide_on_reload(&mut self, id: BufferId, reason: &str, warning: String) -> Result<Option<Reload>> {
        self.set_vvar("fcs_reason", reason);
        self.set_vvar("fcs_choice", "");
        if self.fire_for(Event::FileChangedShell, id)? && self.vvar("fcs_choice").to_str()? != "ask" {
            return Ok(match self.vvar("fcs_choice").to_str()?.as_bytes() {
                _ if reason == "deleted" => None,
                b"reload" => Some(Reload::AsBefore),
                b"edit" => Some(Reload::Afresh),
                _ => None,
            });
        }
        match reason {
            "time" => return Ok(None),
            _ => self.warn(warning),
        }
        if reason == "deleted" {
            return Ok(None);
        }
        Ok(match self.ask_afresh("[O]K, (L)oad File, Load File (a)nd Options:", "ola")? {
            Some('l') => Some(Reload::AsBefore),
            Some('a') => Some(Reload::Afresh),
            _ => None,
        })
    }
}
