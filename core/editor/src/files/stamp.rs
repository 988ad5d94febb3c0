//! Noticing that a file has changed on disk.

use super::{FileOptions, path};
use crate::autocmd::Event;
use crate::options::opt;
use crate::{BufferId, Editor, Result, error};
use std::os::unix::fs::MetadataExt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub modified: (i64, i64),
    pub size: u64,
    pub mode: u32,
}

impl Stamp {
    /// `None` when there is no such file.
    pub fn of(name: &[u8]) -> Option<Stamp> {
        let metadata = path::as_path(name).metadata().ok()?;
        Some(Stamp { modified: (metadata.mtime(), metadata.mtime_nsec()), size: metadata.len(), mode: metadata.mode() })
    }

    pub fn content_differs(&self, other: &Stamp) -> bool {
        (self.modified, self.size) != (other.modified, other.size)
    }
}

/// What the user was last warned of. The buffer's own stamp stays, so that a write still asks first.
#[derive(Default)]
struct Warned(Option<Option<Stamp>>);

impl Editor {
    /// `:checktime`.
    pub fn check_files(&mut self) -> Result<()> {
        let ids: Vec<BufferId> = self.buffers().map(|buffer| buffer.id).collect();
        ids.into_iter().try_for_each(|id| self.check_file(id))
    }

    pub fn check_file(&mut self, id: BufferId) -> Result<()> {
        let Ok(buffer) = self.buffer_mut(id) else { return Ok(()) };
        let is_a_file = buffer.loaded
            && !buffer.renamed
            && !buffer.name.is_empty()
            && buffer.options.string(opt::buftype).is_empty();
        let now = Stamp::of(&buffer.full_name);
        if !is_a_file
            || now == buffer.stamp
            || buffer.full_name.as_path().is_dir()
            || buffer.state::<Warned>().0.replace(now) == Some(now)
        {
            return Ok(());
        }
        let (name, modified) = (buffer.name(), buffer.is_modified());
        let (reason, warning) = match (buffer.stamp, now) {
            (_, None) => ("deleted", format!("E211: File \"{name}\" no longer available")),
            (None, _) => ("changed", format!("W13: Warning: File \"{name}\" has been created after editing started")),
            (Some(then), Some(now)) if !now.content_differs(&then) => {
                ("mode", format!("W16: Warning: Mode of file \"{name}\" has changed since editing started"))
            }
            _ if modified => (
                "conflict",
                format!("W12: Warning: File \"{name}\" has changed and the buffer was changed in tenon as well"),
            ),
            _ => ("changed", format!("W11: Warning: File \"{name}\" has changed since editing started")),
        };
        let autoread = self.setting_for(opt::autoread, self.win(), self.buffer(id)?).number() != 0;
        if autoread && !modified && now.is_some() || self.decide_on_reload(id, reason, warning)? {
            self.in_buffer(id, |ed| {
                let cursor = ed.cursor();
                ed.read_current_buffer(&FileOptions::default())?;
                ed.set_cursor(cursor);
                Ok(())
            })?;
        }
        self.fire_for(Event::FileChangedShellPost, id).map(drop)
    }

    fn decide_on_reload(&mut self, id: BufferId, reason: &str, warning: String) -> Result<bool> {
        self.set_vvar("fcs_reason", reason);
        self.set_vvar("fcs_choice", "");
        if self.fire_for(Event::FileChangedShell, id)? && self.vvar("fcs_choice").to_str()? != "ask" {
            return Ok(
                reason != "deleted" && matches!(self.vvar("fcs_choice").to_str()?.as_bytes(), b"reload" | b"edit")
            );
        }
        if reason == "deleted" {
            return self.report(error!("{warning}")).map(|()| false);
        }
        self.warn(warning);
        Ok(self.ask("[O]K, (L)oad File:", "ol")? == Some('l'))
    }
}
