//! Reading files into buffers.

use super::decode::{Contents, FileSpellings, Guesses};
use super::source::Source;
use super::{FileOptions, Moment, Stamp, path, safe_write};
use crate::autocmd::Event;
use crate::buffers::{Cause, Changed};
use crate::options::opt;
use crate::{BufferId, Editor, Error, Result, bail, error};
use std::io;
use tenon_text::encoding::{Encoding, LineEnding};
use tenon_text::{Edit, Pos, Str, Text};

impl Editor {
    /// The short or long form of a part of a file message, as `flag` of 'shortmess' decides.
    pub fn wording(&self, flag: char, short: &'static str, long: &'static str) -> &'static str {
        if self.string(opt::shortmess).iter().any(|&own| own == b'a' || own == flag as u8) { short } else { long }
    }

    pub(super) fn ending_note(&self, ending: LineEnding) -> (bool, String) {
        (ending != LineEnding::Unix, format!("[{}{}]", ending.name(), self.wording('x', "", " format")))
    }

    /// Each of the `notes` comes with whether it applies.
    pub(super) fn file_summary(&self, name: &[u8], notes: &[(bool, String)], (lines, bytes): (usize, usize)) -> String {
        let notes: String = notes.iter().filter(|note| note.0).map(|note| note.1.as_str()).collect();
        let size = match self.wording('l', "short", "long") {
            "short" => format!("{lines}L, {bytes}B"),
            _ => format!(
                "{lines} line{}, {bytes} byte{}",
                if lines == 1 { "" } else { "s" },
                if bytes == 1 { "" } else { "s" }
            ),
        };
        format!("\"{}\" {notes}{}{size}", path::with_tilde(name), if notes.is_empty() { "" } else { " " })
    }

    fn report_reading(&mut self, contents: &Contents, name: &[u8], readonly: bool) {
        let is_converted = Encoding::named(&contents.encoding) != Some(Encoding::Utf8);
        let fault = if is_converted { "CONVERSION ERROR" } else { "ILLEGAL BYTE" };
        let notes = [
            (readonly, self.wording('r', "[RO]", "[readonly]").to_string()),
            (!contents.has_last_ending, self.wording('i', "[noeol]", "[Incomplete last line]").into()),
            (contents.faulty_line.is_some(), format!("[{fault} in line {}]", contents.faulty_line.unwrap_or(0))),
            (contents.is_respelled, "[respelled]".into()),
            (is_converted, "[converted]".into()),
            self.ending_note(contents.ending),
        ];
        let lines = if contents.text.is_empty() { 0 } else { contents.text.line_count() };
        let bytes = contents.text.byte_count() + lines * (contents.ending.bytes().len() - 1)
            - usize::from(!contents.has_last_ending);
        self.file_message(self.file_summary(name, &notes, (lines, bytes)));
    }

    fn adopt_format(&mut self, contents: &Contents) {
        let options = &mut self.buf_mut().options;
        options.store(opt::fileencoding, &contents.encoding);
        options.store(opt::fileformat, contents.ending.name());
        options.store(opt::bomb, contents.has_mark);
        options.store(opt::endofline, contents.has_last_ending);
        options.store(opt::endoffile, contents.has_end_mark);
        *self.buf_mut().state() = FileSpellings(Encoding::named(&contents.encoding), contents.spellings.clone());
    }

    /// Replaces all of a buffer's text, outside the undo tree.
    pub fn replace_all_text(&mut self, id: BufferId, text: Text) -> Result<()> {
        let buffer = self.buffer_mut(id)?;
        let change = tenon_text::Change {
            new_end: Pos::new(text.line_count() + 1, 0),
            ..Edit::block(1, buffer.line_count(), Vec::new()).change()
        };
        let last = text.line_count();
        buffer.text = text;
        buffer.undo = Default::default();
        buffer.tick();
        buffer.set_modified(false);
        for window in self.windows.iter_mut().filter(|window| window.buffer == id) {
            (window.cursor.line, window.top_line) = (window.cursor.line.min(last), window.top_line.min(last));
        }
        self.announce(&Changed { buffer: id, change, removed: b"", inserted: b"", cause: Cause::Load });
        Ok(())
    }

    /// Adds lines in file form at the end of a buffer, and drops its undo tree.
    pub fn append_text(&mut self, id: BufferId, lines: Vec<u8>) -> Result<()> {
        let edit = Edit::block(self.buffer(id)?.line_count() + 1, 0, lines);
        self.apply(id, &edit, Cause::Edit)?;
        let buffer = self.buffer_mut(id)?;
        buffer.undo = Default::default();
        buffer.set_modified(false);
        Ok(())
    }

    /// Loads the current buffer from its file, with the events of that. A reload can be undone, within 'undoreload'.
    pub fn read_current_buffer(&mut self, options: &FileOptions) -> Result<()> {
        // An autocommand that opens several files has the type of each detected.
        self.autocmds.did_filetype = false;
        let (id, was_loaded) = (self.buf().id, self.buf().loaded);
        let result = self.with_cmdarg(options, |ed| ed.fill_current_buffer(options));
        if !was_loaded && let Ok(buffer) = self.buffer_mut(id) {
            buffer.announced_tick = buffer.changedtick();
        }
        result
    }

    fn fill_current_buffer(&mut self, options: &FileOptions) -> Result<()> {
        self.guesses(options)?;
        let (id, name) = (self.buf().id, self.buf().name());
        let reloading = std::mem::replace(&mut self.buf_mut().loaded, true);
        self.buf_mut().renamed = false;
        self.follow_renamed_folder(id)?;
        if let Some(binary) = options.binary {
            self.buf_mut().options.store(opt::binary, binary);
        }
        let has_no_file = self.buf().is_scratch() && self.string(opt::buftype) != "nowrite";
        if name.is_empty() || self.handles(Event::BufReadCmd, &name) || has_no_file {
            if reloading {
                self.replace_all_text(id, Text::default())?;
            } else {
                self.buf_mut().tick();
            }
            self.fire(Event::BufReadCmd)?;
            let buffer = self.buffer_mut(id)?;
            buffer.undo = Default::default();
            buffer.set_modified(false);
            (buffer.stamp, buffer.renamed) = (Stamp::of(&buffer.full_name), false);
            return Ok(());
        }
        let full_name = self.buf().full_name();
        if full_name.as_path().is_dir() {
            self.file_message(format!("\"{}\" is a directory", path::with_tilde(&name)));
            return Ok(());
        }
        if Stamp::of(&full_name).is_some() && self.fire(Event::BufReadPre)? && Stamp::of(&full_name).is_none() {
            self.buffer_mut(id)?.options.store(opt::readonly, true);
            bail!("E200: *ReadPre autocommands made the file unreadable");
        }
        if self.buf().id != id {
            bail!("E201: *ReadPre autocommands must not change current buffer");
        }
        // Only now, since an autocommand may have set 'binary'.
        let guesses = self.guesses(options)?;
        self.buf_mut().stamp = Stamp::of(&full_name);
        match Source::open(full_name.as_path(), &self.interrupt).and_then(|file| self.read_contents(&guesses, file)) {
            Ok(contents) => self.take_contents(contents, reloading)?,
            Err(error) => return self.start_empty(&error, &guesses, reloading),
        }
        self.set_change_marks(Pos::START, Pos::new(self.buf().line_count(), 0));
        self.tell_file_listeners(id, Moment::Read)?;
        let filetypes_set = self.autocmds.filetypes_set;
        self.announce_reading(id)?;
        // A type that was not detected, but is left from before, is announced again.
        if self.buf().id == id && self.autocmds.filetypes_set == filetypes_set && !self.string(opt::filetype).is_empty()
        {
            self.filetype_was_set(false)?;
        }
        if self.buf().id == id { self.apply_modelines() } else { Ok(()) }
    }

    /// What `BufReadPost` does to the text, such as unpacking it, is no change unless it sets 'modified' itself.
    fn announce_reading(&mut self, id: BufferId) -> Result<()> {
        let was_modified = self.buf().is_modified();
        self.buf_mut().declared_modified = false;
        self.fire(Event::BufReadPost)?;
        if let Ok(buffer) = self.buffer_mut(id)
            && buffer.is_modified()
            && !was_modified
            && !buffer.declared_modified
        {
            buffer.undo.open = false;
            buffer.set_modified(false);
        }
        Ok(())
    }

    fn take_contents(&mut self, contents: Contents, reloading: bool) -> Result<()> {
        let (id, lines) = (self.buf().id, self.buf().line_count());
        self.adopt_format(&contents);
        if contents.is_lossy || !safe_write::is_writable(self.buf().full_name.as_path()) {
            self.buf_mut().options.store(opt::readonly, true);
        }
        self.report_reading(&contents, &self.buf().name(), self.flag(opt::readonly));
        let reach = self.number(opt::undoreload);
        if !reloading
            || !self.flag(opt::modifiable)
            || reach >= 0 && lines.max(contents.text.line_count()) as i64 > reach
        {
            return self.replace_all_text(id, contents.text);
        }
        self.reload_undoably(&contents.text)
    }

    /// Makes `text` the current buffer's unmodified text, as one undo step.
    fn reload_undoably(&mut self, text: &Text) -> Result<()> {
        let (id, lines, marks) = (self.buf().id, self.buf().line_count(), self.buf().marks.clone());
        let (readonly, modifiable) = (self.flag(opt::readonly), self.flag(opt::modifiable));
        self.end_undo_step();
        self.buf_mut().options.store(opt::readonly, false);
        self.buf_mut().options.store(opt::modifiable, true);
        let result = self.open_undo_step().and_then(|()| {
            let undo = &mut self.buf_mut().undo;
            undo.current_step().is_reload |= undo.open;
            self.edit(id, Edit::block(1, lines, text.block(1..usize::MAX)))
        });
        self.end_undo_step();
        let buffer = self.buf_mut();
        buffer.marks = marks;
        buffer.options.store(opt::readonly, readonly);
        buffer.options.store(opt::modifiable, modifiable);
        buffer.set_modified(false);
        result
    }

    /// A file that exists but cannot be read is marked read-only, so that the empty buffer does not replace it.
    fn start_empty(&mut self, error: &io::Error, guesses: &Guesses, reloading: bool) -> Result<()> {
        let (id, name) = (self.buf().id, path::with_tilde(&self.buf().name()));
        match reloading {
            false => self.replace_all_text(id, Text::default())?,
            true if self.buf().text().is_empty() => self.buf_mut().set_modified(false),
            // The buffer may hold the last copy of the text, so 'undoreload' is no limit here.
            true => self.reload_undoably(&Text::default())?,
        }
        self.clamp_cursor();
        if !matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) {
            self.buf_mut().options.store(opt::readonly, true);
            self.warn(match error.kind() {
                io::ErrorKind::PermissionDenied => format!("\"{name}\" [Permission Denied]"),
                _ => format!("\"{name}\" [Cannot be read: {error}]"),
            });
            return self.check_interrupt();
        }
        if let Some(ending) = guesses.endings.first() {
            self.buf_mut().options.store(opt::fileformat, ending.name());
        }
        if guesses.forced {
            self.buf_mut().options.store(opt::fileencoding, &guesses.encodings[0]);
        }
        if !self.is_silent() && self.messages.captures.is_empty() {
            self.file_message(format!("\"{name}\" {}", self.wording('n', "[New]", "[New File]")));
        }
        self.tell_file_listeners(id, Moment::Read)?;
        self.fire(Event::BufNewFile).map(drop)
    }

    /// Fills the current buffer from standard input's bytes.
    pub fn read_standard_input(&mut self, bytes: &[u8]) -> Result<()> {
        self.fire(Event::StdinReadPre)?;
        let contents = self.guesses(&FileOptions::default())?.decode(bytes);
        self.adopt_format(&contents);
        self.replace_all_text(self.buf().id, contents.text)?;
        let modified = !bytes.is_empty() && !self.flag(opt::readonly);
        self.buf_mut().set_modified(modified);
        self.tell_file_listeners(self.buf().id, Moment::Piped)?;
        self.fire(Event::StdinReadPost).map(drop)
    }

    /// `:read`: puts a file below `line`.
    pub fn read_file_below(&mut self, line: usize, name: &Str, options: &FileOptions) -> Result<()> {
        self.set_change_marks(Pos::new(line, 0), Pos::new(line, 0));
        if self.with_cmdarg(options, |ed| ed.fire_for_name(Event::FileReadCmd, name))? {
            return Ok(());
        }
        let file = Source::open(name.as_path(), &self.interrupt).ok().filter(|_| !name.as_path().is_dir());
        let file = file.ok_or_else(|| error!("E484: Can't open file {name}"))?;
        self.fire_for_name(Event::FileReadPre, name)?;
        let contents =
            self.read_contents(&self.guesses(options)?, file).map_err(|error| self.read_error(name, &error))?;
        if options.edit {
            self.adopt_format(&contents);
        }
        self.insert_below(line, &contents.text)?;
        self.report_reading(&contents, name, false);
        self.fire_for_name(Event::FileReadPost, name).map(drop)
    }

    pub(super) fn read_error(&self, name: &[u8], error: &io::Error) -> Error {
        self.check_interrupt().err().unwrap_or_else(|| error!("E485: Can't read file {}: {error}", crate::show(name)))
    }

    /// Puts `text` below `line`, and the cursor on its first line.
    pub fn insert_below(&mut self, line: usize, text: &Text) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.edit(self.buf().id, Edit::block(line + 1, 0, text.block(1..usize::MAX)))?;
        self.set_change_marks(Pos::new(line + 1, 0), Pos::new(line + text.line_count(), 0));
        self.set_cursor(self.first_non_blank(line + 1));
        Ok(())
    }

    /// Says something about a file, cut at the front so that it calls for no prompt.
    pub fn file_message(&mut self, text: String) {
        if !self.option_has(opt::shortmess, "F") {
            self.brief_message(crate::messages::Chunk::new(text, ""), Editor::shortened_at_start);
        }
    }
}
