//! Writing buffers to files.

use super::safe_write::{self, Care};
use super::{FileOptions, Moment, Stamp, path};
use crate::autocmd::Event;
use crate::ex::Modifier;
use crate::options::opt;
use crate::{Editor, Error, Result, bail, error};
use std::io;
use std::ops::Range;
use tenon_text::{Pos, Str};

/// A request to write the current buffer.
#[derive(Clone, Debug, Default)]
pub struct Writing {
    /// `None` for the buffer's own file.
    pub name: Option<Str>,
    /// `None` for all of them.
    pub lines: Option<Range<usize>>,
    pub append: bool,
    pub force: bool,
    pub options: FileOptions,
}

impl Editor {
    /// `:write` and its kin, with their checks and events.
    pub fn write_buffer(&mut self, writing: &Writing) -> Result<()> {
        self.check_sandbox()?;
        let id = self.buf().id;
        self.follow_renamed_folder(id)?;
        if !self.flag(opt::write) {
            bail!("E142: File not written: Writing is disabled by 'write' option");
        }
        let name = writing.name.clone().unwrap_or_else(|| self.buf().name());
        let own = writing.name.as_ref().is_none_or(|name| self.buffer_named(name) == Some(id));
        if own && self.buf().is_scratch() {
            bail!("E382: Cannot write, 'buftype' option is set");
        }
        if name.is_empty() {
            bail!("E32: No file name");
        }
        let whole = writing.lines.as_ref().is_none_or(|lines| *lines == (1..self.buf().line_count() + 1));
        self.check_may_write(writing, &name, own, whole)?;
        let adopts = self.buf().name().is_empty()
            && whole
            && !self.buf().is_scratch()
            && self.option_has(opt::cpoptions, if writing.append { "FP" } else { "F" });
        if adopts {
            self.rename_buffer(id, &name)?;
        } else if !own && self.option_has(opt::cpoptions, "A") && !self.modifiers.has(Modifier::KEEPALT) {
            self.win_mut().alternate = Some(self.buffer_for(&name, false)?);
        }

        let [replaced, before, after] = match (writing.append, whole) {
            (true, _) => [Event::FileAppendCmd, Event::FileAppendPre, Event::FileAppendPost],
            (_, true) => [Event::BufWriteCmd, Event::BufWritePre, Event::BufWritePost],
            _ => [Event::FileWriteCmd, Event::FileWritePre, Event::FileWritePost],
        };
        let (count, mut lines) =
            (self.buf().line_count(), writing.lines.clone().unwrap_or(1..self.buf().line_count() + 1));
        let marks = self.buf().marks.named.clone();
        self.buf_mut().marks.named.extend([('[', Pos::new(lines.start, 0)), (']', Pos::new(lines.end - 1, 0))]);
        self.set_vvar("cmdbang", crate::Value::flag(writing.force));
        if self.with_cmdarg(&writing.options, |ed| ed.fire_for_name(replaced, &name))? {
            let buffer = self.buffer_mut(id)?;
            buffer.stamp = Stamp::of(&buffer.full_name);
            return Ok(());
        }
        if own && self.string(opt::buftype) == "acwrite" {
            bail!("E676: No matching autocommands for buftype=acwrite buffer");
        }
        self.fire_for_name(before, &name)?;
        if self.buf().id != id || !self.buf().loaded {
            bail!("E203: Autocommands deleted or unloaded buffer to be written");
        }
        lines.end = (lines.end + self.buf().line_count()).saturating_sub(count);
        if lines.is_empty() {
            bail!("E204: Autocommand changed number of lines in unexpected way");
        }
        let saves = (own || adopts) && whole && !writing.append;
        self.write_lines(&if own { self.buf().full_name() } else { name.clone() }, lines, writing, saves)?;
        if saves {
            self.note_saved(writing.force)?;
        } else if own || adopts {
            self.buf_mut().stamp = Stamp::of(&name);
        } else if whole && self.option_has(opt::cpoptions, "+") {
            self.buf_mut().set_modified(false);
        }
        self.buf_mut().marks.named.extend(marks.into_iter().filter(|(name, _)| "[]".contains(*name)));
        if adopts && self.string(opt::filetype).is_empty() {
            self.detect_filetype()?;
        }
        self.fire_for_name(after, &name).map(drop)
    }

    /// Runs filetype detection for a buffer that has just got its name.
    pub fn detect_filetype(&mut self) -> Result<()> {
        let Some(group) = self.autocmds.find_group(b"filetypedetect") else { return Ok(()) };
        self.fire_with(crate::autocmd::Occasion {
            group: Some(group),
            ..crate::autocmd::Occasion::new(Event::BufReadPost)
        })
        .map(drop)
    }

    fn check_may_write(&mut self, writing: &Writing, name: &Str, own: bool, whole: bool) -> Result<()> {
        if !own && self.buffer_named(name).is_some_and(|other| self.buffer(other).is_ok_and(|other| other.loaded)) {
            bail!("E139: File is loaded in another buffer");
        }
        let (stamp, buffer) = (Stamp::of(name), self.buf());
        let unread = !own || buffer.renamed || buffer.stamp.is_none() && !self.option_has(opt::cpoptions, "O");
        let refusal = match () {
            () if name.as_path().is_dir() && !self.handles(Event::BufWriteCmd, name) => {
                bail!("E502: \"{name}\" is a directory")
            }
            () if writing.force && self.option_has(opt::cpoptions, "W") && !safe_write::is_writable(name.as_path()) => {
                bail!("E504: \"{name}\" is read-only (cannot override: \"W\" in 'cpoptions')")
            }
            () if writing.force => return Ok(()),
            () if own && self.flag(opt::readonly) => error!("E45: 'readonly' option is set (add ! to override)"),
            () if self.handles(Event::BufWriteCmd, name) => return Ok(()),
            () if own && !whole && !writing.append && !self.flag(opt::writeany) => {
                error!("E140: Use ! to write partial buffer")
            }
            () if writing.append && stamp.is_none() && !self.handles(Event::FileAppendCmd, name) => {
                error!("E212: Can't open file for writing: {name} does not exist")
            }
            () if unread && !writing.append && name.as_path().is_file() && !self.flag(opt::writeany) => {
                error!("E13: File exists (add ! to override)")
            }
            () if !safe_write::is_writable(name.as_path()) => {
                error!("E505: \"{name}\" is read-only (add ! to override)")
            }
            () if !unread && stamp.zip(self.buf().stamp).is_some_and(|(now, then)| now.content_differs(&then)) => {
                return self.confirm_overwrite();
            }
            () => return Ok(()),
        };
        if self.wants_confirmation() && self.ask_afresh(&format!("{refusal}\nWrite anyway (y/n)?"), "ny")? == Some('y')
        {
            Ok(())
        } else {
            Err(refusal)
        }
    }

    /// Whether 'confirm' or `:confirm` asks for a question in place of an error.
    pub fn wants_confirmation(&self) -> bool {
        self.flag(opt::confirm) || self.modifiers.has(Modifier::CONFIRM)
    }

    fn confirm_overwrite(&mut self) -> Result<()> {
        self.warn("WARNING: The file has been changed since reading it!!!");
        match self.ask_afresh("Do you really want to write to it (y/n)?", "ny")? {
            Some('y') => Ok(()),
            Some(_) => Err(Error::failed()),
            None => bail!("E949: File changed since it was read (add ! to override)"),
        }
    }

    /// With `saves`, the file is the buffer's own and gets all of its text.
    fn write_lines(&mut self, name: &Str, lines: Range<usize>, writing: &Writing, saves: bool) -> Result<()> {
        let (mut encoded, target) = (self.encode(lines, &writing.options)?, name.as_path());
        if let Some(folder) = target.parent().filter(|_| writing.options.parents) {
            std::fs::create_dir_all(folder)
                .map_err(|error| error!("E739: Cannot create directory: {}: {error}", folder.display()))?;
        }
        let existed = target.exists();
        let kept_bytes = target.metadata().ok().filter(|_| writing.append).map_or(0, |file| file.len());
        self.keep_old_content(name, writing.append, writing.force)?;
        encoded.mark &= kept_bytes == 0;
        let (care, id, content) = (self.care(name), self.buf().id, |file: &mut dyn io::Write| encoded.write(file));
        let written = match writing.append {
            true => safe_write::append_to_file(target, &content, care),
            false => safe_write::write_file_warily(target, &content, care, &mut || {
                if saves {
                    self.tell_file_listeners(id, Moment::Overwriting).ok();
                }
            }),
        };
        written.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound
            | io::ErrorKind::PermissionDenied
            | io::ErrorKind::NotADirectory
            | io::ErrorKind::ReadOnlyFilesystem => {
                error!("E212: Can't open file for writing: {name}: {}", error.kind())
            }
            _ => error!("E514: Write error: {name}: {error}"),
        })?;
        let (count, bytes) = (
            if encoded.text.is_empty() { 0 } else { encoded.lines.len() },
            target.metadata().map_or(0, |file| file.len()),
        );
        let notes = [
            (encoded.is_converted(), "[converted]".into()),
            (existed && !target.is_file(), "[Device]".into()),
            (!existed, self.wording('n', "[New]", "[New File]").into()),
            (encoded.lacks_last_ending(), self.wording('i', "[noeol]", "[Incomplete last line]").into()),
            self.ending_note(encoded.ending),
        ];
        let summary =
            self.file_summary(&path::relative(name), &notes, (count, bytes.saturating_sub(kept_bytes) as usize));
        let verb = match writing.append {
            _ if self.option_has(opt::shortmess, "W") => "",
            true => self.wording('w', " [a]", " appended"),
            false => self.wording('w', " [w]", " written"),
        };
        self.file_message(summary + verb);
        Ok(())
    }

    /// Where it makes no backup Vim keeps the file's inode, which programs such as crontab rely on.
    fn care(&mut self, name: &[u8]) -> Care {
        let is_skipped = self.matches_any_glob(&self.string(opt::backupskip), name);
        let has = |item| self.option_has(opt::backupcopy, item);
        let makes_backup = !is_skipped && (self.flag(opt::writebackup) || self.flag(opt::backup));
        Care {
            sync: self.flag(opt::fsync),
            in_place: has("yes") || !has("no") && !makes_backup,
            breaks_hard_links: has("no") || has("breakhardlink"),
            breaks_symbolic_link: has("no") || has("breaksymlink"),
        }
    }

    fn note_saved(&mut self, forced: bool) -> Result<()> {
        let lifts_readonly = forced && !self.option_has(opt::cpoptions, "Z");
        self.end_undo_step();
        let buffer = self.buf_mut();
        if buffer.is_modified() {
            buffer.tick();
        }
        buffer.set_modified(false);
        buffer.undo.note_write();
        (buffer.stamp, buffer.renamed) = (Stamp::of(&buffer.full_name), false);
        if lifts_readonly {
            buffer.options.store(opt::readonly, false);
        }
        self.tell_file_listeners(self.buf().id, Moment::Written)
    }
}
