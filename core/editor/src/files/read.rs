//! Reading files into buffers.

use super::{FileOptions, Moment, Stamp, path, safe_write};
use crate::autocmd::Event;
use crate::buffers::{Cause, Changed};
use crate::options::{opt, split_list};
use crate::{BufferId, Editor, Result, bail, error};
use std::fs::File;
use std::io::{self, Read, Seek};
use tenon_text::encoding::{Encoding, LineEnding};
use tenon_text::{Edit, Pos, Str, Text, TextBuilder};

const READ_BYTES: usize = 256 * 1024;

/// A file's text, and all that is needed to write the same bytes again.
struct Contents {
    text: Text,
    encoding: Str,
    ending: LineEnding,
    has_mark: bool,
    has_last_ending: bool,
    /// A DOS file ended in CTRL-Z.
    has_end_mark: bool,
    /// Whether a forced encoding or line ending cannot give the same bytes back.
    lossy: bool,
}

/// What to try, in order.
struct Guesses {
    encodings: Vec<Str>,
    endings: Vec<LineEnding>,
    /// Whether the one encoding was asked for.
    forced: bool,
}

impl Guesses {
    fn decode(&self, bytes: &[u8]) -> Contents {
        let attempt = |name: &Str| {
            let (name, encoding) = match Encoding::from_mark(bytes) {
                Some((name, encoding))
                    if self.encodings[0] == "ucs-bom"
                        || self.forced && Encoding::named(&self.encodings[0]) == Some(encoding) =>
                {
                    (name.into(), encoding)
                }
                _ => (name.clone(), Encoding::named(name)?),
            };
            let body = bytes
                .strip_prefix(encoding.mark())
                .filter(|_| self.forced || self.encodings[0] == "ucs-bom")
                .unwrap_or(bytes);
            let exact = encoding.decode_exactly(body);
            let lossy = exact.is_none() && encoding != Encoding::Utf8;
            Some((exact.or_else(|| self.forced.then(|| encoding.decode(body)))?, name, body.len() < bytes.len(), lossy))
        };
        let (text, encoding, has_mark, lossy) =
            self.encodings.iter().find_map(attempt).unwrap_or((bytes.into(), Str::new(), false, false));
        let ending = LineEnding::detect(&text, &self.endings).unwrap_or(LineEnding::Unix);
        let has_end_mark = ending == LineEnding::Dos && text.ends_with(b"\n\x1a");
        let text = ending.normalize(&text[..text.len() - usize::from(has_end_mark)]);
        Contents {
            has_end_mark,
            text: Text::from_bytes(&text),
            encoding,
            ending,
            has_mark,
            has_last_ending: text.last().is_none_or(|&last| last == b'\n'),
            lossy,
        }
    }

    fn read(&self, mut file: File) -> io::Result<Contents> {
        if file.metadata()?.is_file() {
            if let Some(contents) = self.stream(&mut file)? {
                return Ok(contents);
            }
            file.rewind()?;
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(self.decode(&bytes))
    }

    /// Reads the usual kind of file, UTF-8 with LF, without holding it twice. `None` for any other.
    fn stream(&self, file: &mut File) -> io::Result<Option<Contents>> {
        let first = self.encodings.iter().find(|name| *name != "ucs-bom");
        let mut block = vec![0; READ_BYTES.min(file.metadata()?.len() as usize + 1)];
        let mut len = file.read(&mut block)?;
        let start = &block[..len];
        let is_usual = first.is_some_and(|name| *name == "utf-8")
            && Encoding::from_mark(start).is_none()
            && start.contains(&b'\n')
            && LineEnding::detect(start, &self.endings) == Some(LineEnding::Unix);
        let (mut builder, mut last) = (TextBuilder::default(), 0);
        while is_usual && len > 0 && builder.is_plain() {
            builder.push(&block[..len]);
            last = block[len - 1];
            len = file.read(&mut block)?;
        }
        Ok((is_usual && builder.is_plain() && builder.ends_whole()).then(|| Contents {
            text: builder.finish(),
            encoding: "utf-8".into(),
            ending: LineEnding::Unix,
            has_mark: false,
            has_end_mark: false,
            has_last_ending: last == b'\n',
            lossy: false,
        }))
    }
}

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
        let notes = [
            (readonly, self.wording('r', "[RO]", "[readonly]").to_string()),
            (!contents.has_last_ending, self.wording('i', "[noeol]", "[Incomplete last line]").into()),
            (contents.lossy, "[CONVERSION ERROR]".into()),
            (Encoding::named(&contents.encoding) != Some(Encoding::Utf8), "[converted]".into()),
            self.ending_note(contents.ending),
        ];
        let lines = if contents.text.is_empty() { 0 } else { contents.text.line_count() };
        let bytes = contents.text.byte_count() + lines * (contents.ending.bytes().len() - 1)
            - usize::from(!contents.has_last_ending);
        self.file_message(self.file_summary(name, &notes, (lines, bytes)));
    }

    /// Like [`Guesses::read`], but each encoding that the editor does not know is left to 'charconvert' in its turn.
    fn read_converting(&mut self, guesses: &Guesses, mut file: File) -> io::Result<Contents> {
        let is_foreign = |name: &Str| *name != "ucs-bom" && Encoding::named(name).is_none();
        if self.string(opt::charconvert).is_empty() || !guesses.encodings.iter().any(is_foreign) {
            return guesses.read(file);
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        for (index, name) in guesses.encodings.iter().enumerate().filter(|(_, name)| is_foreign(name)) {
            let among = |encodings: &[Str]| Guesses {
                encodings: encodings.to_vec(),
                endings: guesses.endings.clone(),
                forced: false,
            };
            let earlier = among(&guesses.encodings[..index]).decode(&bytes);
            if !earlier.encoding.is_empty() {
                return Ok(earlier);
            }
            if let Ok(Some(text)) = self.convert_externally(&bytes, name, b"utf-8") {
                return Ok(Contents { encoding: name.clone(), ..among(&[]).decode(&text) });
            }
        }
        let contents = guesses.decode(&bytes);
        Ok(Contents { lossy: guesses.forced, ..contents })
    }

    fn guesses(&self, options: &FileOptions) -> Result<Guesses> {
        let binary = options.binary.unwrap_or(self.flag(opt::binary));
        let own_or =
            |list, own| Some(self.string(list)).filter(|list| !list.is_empty()).unwrap_or_else(|| self.string(own));
        let encodings = match &options.encoding {
            Some(name) if Encoding::named(name).is_none() && self.string(opt::charconvert).is_empty() => {
                bail!("E213: Cannot convert from {name}")
            }
            Some(name) => vec![name.clone()],
            None if binary => Vec::new(),
            None => split_list(&own_or(opt::fileencodings, opt::fileencoding)),
        };
        let endings = options
            .format
            .clone()
            .unwrap_or_else(|| if binary { "unix".into() } else { own_or(opt::fileformats, opt::fileformat) });
        let endings = split_list(&endings).iter().filter_map(|name| LineEnding::named(name)).collect();
        Ok(Guesses { encodings, endings, forced: options.encoding.is_some() })
    }

    fn adopt_format(&mut self, contents: &Contents) {
        let options = &mut self.buf_mut().options;
        options.store(opt::fileencoding, &contents.encoding);
        options.store(opt::fileformat, contents.ending.name());
        options.store(opt::bomb, contents.has_mark);
        options.store(opt::endofline, contents.has_last_ending);
        options.store(opt::endoffile, contents.has_end_mark);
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

    /// Loads the current buffer from its file, with the events of that. A reload can be undone, within 'undoreload'.
    pub fn read_current_buffer(&mut self, options: &FileOptions) -> Result<()> {
        // An autocommand that opens several files has the type of each detected.
        self.autocmds.did_filetype = false;
        let (id, was_loaded) = (self.buf().id, self.buf().loaded);
        let result = self.fill_current_buffer(options);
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
        if let Some(binary) = options.binary {
            self.buf_mut().options.store(opt::binary, binary);
        }
        let has_no_file = self.buf().is_scratch() && self.string(opt::buftype) != "nowrite";
        if name.is_empty() || self.handles(Event::BufReadCmd, &name) || has_no_file {
            if reloading {
                self.replace_all_text(id, Text::default())?;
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
        match File::open(full_name.as_path()).and_then(|file| self.read_converting(&guesses, file)) {
            Ok(contents) => self.take_contents(contents, reloading)?,
            Err(error) => return self.start_empty(&error, &guesses),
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
        if contents.lossy || !safe_write::is_writable(self.buf().full_name.as_path()) {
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
        let (marks, readonly) = (self.buf().marks.clone(), self.flag(opt::readonly));
        self.end_undo_step();
        self.buf_mut().options.store(opt::readonly, false);
        let result = self.edit(id, Edit::block(1, lines, contents.text.block(1..usize::MAX)));
        self.end_undo_step();
        let buffer = self.buf_mut();
        buffer.marks = marks;
        buffer.options.store(opt::readonly, readonly);
        buffer.set_modified(false);
        result
    }

    /// A file that exists but cannot be read is marked read-only, so that the empty buffer does not replace it.
    fn start_empty(&mut self, error: &io::Error, guesses: &Guesses) -> Result<()> {
        let (id, name) = (self.buf().id, path::with_tilde(&self.buf().name()));
        self.replace_all_text(id, Text::default())?;
        if !matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) {
            self.buf_mut().options.store(opt::readonly, true);
            self.warn(match error.kind() {
                io::ErrorKind::PermissionDenied => format!("\"{name}\" [Permission Denied]"),
                kind => format!("\"{name}\" [Cannot be read: {kind}]"),
            });
            return Ok(());
        }
        if let Some(ending) = guesses.endings.first() {
            self.buf_mut().options.store(opt::fileformat, ending.name());
        }
        if guesses.forced {
            self.buf_mut().options.store(opt::fileencoding, &guesses.encodings[0]);
        }
        self.file_message(format!("\"{name}\" {}", self.wording('n', "[New]", "[New File]")));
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
        self.fire(Event::StdinReadPost).map(drop)
    }

    /// `:read`: puts a file below `line`.
    pub fn read_file_below(&mut self, line: usize, name: &Str, options: &FileOptions) -> Result<()> {
        self.set_change_marks(Pos::new(line, 0), Pos::new(line, 0));
        if self.fire_for_name(Event::FileReadCmd, name)? {
            return Ok(());
        }
        let file = File::open(name.as_path()).ok().filter(|_| !name.as_path().is_dir());
        let file = file.ok_or_else(|| error!("E484: Can't open file {name}"))?;
        self.fire_for_name(Event::FileReadPre, name)?;
        let contents = self
            .read_converting(&self.guesses(options)?, file)
            .map_err(|error| error!("E485: Can't read file {name}: {error}"))?;
        if options.edit {
            self.adopt_format(&contents);
        }
        self.insert_below(line, &contents.text)?;
        self.report_reading(&contents, name, false);
        self.fire_for_name(Event::FileReadPost, name).map(drop)
    }

    /// The output of a command, as text.
    pub fn decode_output(&self, bytes: &[u8]) -> Text {
        let endings =
            split_list(&self.string(opt::fileformats)).iter().filter_map(|name| LineEnding::named(name)).collect();
        Guesses { encodings: Vec::new(), endings, forced: false }.decode(bytes).text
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
    pub fn file_message(&mut self, mut text: String) {
        let room = self.screen_size().1.saturating_sub(1);
        if self.is_interactive() && text.len() > room && self.option_has(opt::shortmess, "t") {
            text = format!("<{}", &text[text.ceil_char_boundary(text.len() + 1 - room)..]);
        }
        if !self.option_has(opt::shortmess, "F") {
            self.message(text);
        }
    }
}
