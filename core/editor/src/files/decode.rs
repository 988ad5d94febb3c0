//! From bytes to text: the one way in which byte order marks, encodings and line endings are found out.

use super::FileOptions;
use super::source::Source;
use crate::options::{opt, split_list};
use crate::{Editor, Result, bail, error, show};
use bstr::ByteSlice;
use std::borrow::Cow;
use std::io::{self, Read};
use tenon_text::encoding::{BadBytes, Encoding, LineEnding, Spellings, usual_name};
use tenon_text::{Str, Text, TextBuilder};

const READ_BYTES: usize = 256 * 1024;

/// A file's text, and all that is needed to write the same bytes again.
pub(super) struct Contents<T = Text> {
    pub text: T,
    pub encoding: Str,
    pub spellings: Spellings,
    pub ending: LineEnding,
    pub has_mark: bool,
    pub has_last_ending: bool,
    /// A DOS file ended in CTRL-Z.
    pub has_end_mark: bool,
    /// The first line that does not fit a forced encoding.
    pub faulty_line: Option<usize>,
    /// Whether bytes were replaced or dropped for that.
    pub is_lossy: bool,
    /// Whether a write would give the same characters in other bytes.
    pub is_respelled: bool,
}

impl<T> Contents<T> {
    fn plain(text: T, encoding: Str) -> Contents<T> {
        Contents {
            text,
            encoding,
            spellings: Spellings::default(),
            ending: LineEnding::Unix,
            has_mark: false,
            has_last_ending: true,
            has_end_mark: false,
            faulty_line: None,
            is_lossy: false,
            is_respelled: false,
        }
    }
}

impl Contents<Cow<'_, [u8]>> {
    fn into_text(self) -> Contents {
        Contents {
            text: Text::from_bytes(&self.text),
            encoding: self.encoding,
            spellings: self.spellings,
            ending: self.ending,
            has_mark: self.has_mark,
            has_last_ending: self.has_last_ending,
            has_end_mark: self.has_end_mark,
            faulty_line: self.faulty_line,
            is_lossy: self.is_lossy,
            is_respelled: self.is_respelled,
        }
    }
}

/// Buffer state: the spellings of its file, which hold for the encoding that it was read in.
#[derive(Default)]
pub(super) struct FileSpellings(pub Option<Encoding>, pub Spellings);

/// What to try, in order.
#[derive(Clone)]
pub(super) struct Guesses {
    pub encodings: Vec<Str>,
    pub endings: Vec<LineEnding>,
    /// Whether the one encoding was asked for.
    pub forced: bool,
    bad: Option<BadBytes>,
}

impl Guesses {
    /// `bytes` as UTF-8, if they fit the encoding `name` or that is forced.
    fn attempt<'a>(&self, name: &Str, bytes: &'a [u8]) -> Option<Contents<Cow<'a, [u8]>>> {
        let (name, encoding, has_mark) = match Encoding::from_mark(bytes) {
            Some((name, encoding)) if self.encodings[0] == "ucs-bom" => (name.into(), encoding, true),
            _ => {
                let encoding = Encoding::named(name)?;
                let has_mark = self.forced && !encoding.mark().is_empty() && bytes.starts_with(encoding.mark());
                (usual_name(name).into(), encoding, has_mark)
            }
        };
        let body = &bytes[if has_mark { encoding.mark().len() } else { 0 }..];
        let Some(text) = encoding.decode_exactly(body) else {
            return self.forced.then(|| Contents { has_mark, ..self.force(encoding, name, body) });
        };
        let mut contents = Contents { has_mark, ..Contents::plain(text, name) };
        if matches!(encoding, Encoding::System(_) | Encoding::Web(_))
            && encoding.encode(&contents.text).as_deref() != Some(body)
        {
            contents.spellings = Spellings::of(encoding, body);
            let again = contents.spellings.encode(encoding, &contents.text);
            if again.is_none() && !self.forced {
                return None;
            }
            contents.is_respelled = again.as_deref() != Some(body);
        }
        Some(contents)
    }

    /// Stray bytes in UTF-8 can be written back, so they stay unless `++bad` says otherwise.
    fn force<'a>(&self, encoding: Encoding, name: Str, bytes: &'a [u8]) -> Contents<Cow<'a, [u8]>> {
        let is_utf8 = encoding == Encoding::Utf8;
        let bad = self.bad.unwrap_or(if is_utf8 { BadBytes::Keep } else { BadBytes::USUAL });
        let (text, fault) = encoding.decode_with(bytes, bad);
        let faulty_line = fault.map(|at| memchr::memchr_iter(b'\n', &text[..at]).count() + 1);
        Contents { faulty_line, is_lossy: !is_utf8 || bad != BadBytes::Keep, ..Contents::plain(text, name) }
    }

    /// With the text in file form.
    fn convert<'a>(&self, bytes: &'a [u8]) -> Contents<Cow<'a, [u8]>> {
        let fitting = self.encodings.iter().find_map(|name| self.attempt(name, bytes));
        let mut contents = fitting.unwrap_or_else(|| Contents::plain(bytes.into(), Str::new()));
        contents.ending = LineEnding::detect(&contents.text, &self.endings).unwrap_or(LineEnding::Unix);
        contents.has_end_mark = contents.ending == LineEnding::Dos && contents.text.ends_with(b"\x1a");
        if contents.ending != LineEnding::Unix {
            let len = contents.text.len() - usize::from(contents.has_end_mark);
            contents.text = contents.ending.normalize(&contents.text[..len]).into_owned().into();
        }
        contents.has_last_ending = contents.text.last().is_none_or(|&last| last == b'\n');
        contents
    }

    pub fn decode(&self, bytes: &[u8]) -> Contents {
        self.convert(bytes).into_text()
    }

    /// Reads the usual kind of file, UTF-8 with LF, without holding it twice. `None` for any other.
    fn stream(&self, file: &mut Source) -> io::Result<Option<Contents>> {
        let first = self.encodings.iter().find(|name| *name != "ucs-bom");
        let Some(size) = file.size.filter(|_| first.is_some_and(|name| *name == "utf-8")) else { return Ok(None) };
        let mut block = vec![0; READ_BYTES.min(size as usize + 1)];
        let mut len = file.read(&mut block)?;
        let start = &block[..len];
        let is_usual = Encoding::from_mark(start).is_none()
            && start.contains(&b'\n')
            && LineEnding::detect(start, &self.endings) == Some(LineEnding::Unix);
        if !is_usual {
            return Ok(None);
        }
        let (mut builder, mut last) = (TextBuilder::default(), 0);
        // The start of a character that the next read completes.
        let mut held = 0;
        while len > held {
            let whole = match block[..len].is_ascii() {
                true => len,
                false => match str::from_utf8(&block[..len]) {
                    Ok(_) => len,
                    Err(fault) if fault.error_len().is_none() => fault.valid_up_to(),
                    Err(_) => return Ok(None),
                },
            };
            builder.push(&block[..whole]);
            (last, held) = (block[len - 1], len - whole);
            block.copy_within(whole..len, 0);
            len = held + file.read(&mut block[held..])?;
        }
        Ok((held == 0)
            .then(|| Contents { has_last_ending: last == b'\n', ..Contents::plain(builder.finish(), "utf-8".into()) }))
    }
}

/// The source of a script as UTF-8. Only a byte order mark says that it is anything else.
pub fn decode_script(bytes: Vec<u8>) -> Vec<u8> {
    match Encoding::from_mark(&bytes) {
        Some((_, encoding)) => encoding.decode(&bytes[encoding.mark().len()..]).into_owned(),
        None => bytes,
    }
}

impl Editor {
    /// For the current buffer.
    pub(super) fn guesses(&self, options: &FileOptions) -> Result<Guesses> {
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
        Ok(Guesses { encodings, endings, forced: options.encoding.is_some(), bad: options.bad })
    }

    pub(super) fn read_contents(&mut self, guesses: &Guesses, mut file: Source) -> io::Result<Contents> {
        match guesses.stream(&mut file)? {
            Some(contents) => Ok(contents),
            None => Ok(self.convert(guesses, &file.all_bytes()?).into_text()),
        }
    }

    /// Each encoding that the editor does not know is left to 'charconvert' in its turn.
    fn convert<'a>(&mut self, guesses: &Guesses, bytes: &'a [u8]) -> Contents<Cow<'a, [u8]>> {
        if self.string(opt::charconvert).is_empty() {
            return guesses.convert(bytes);
        }
        let is_foreign = |name: &Str| *name != "ucs-bom" && Encoding::named(name).is_none();
        let among = |encodings: &[Str]| Guesses { encodings: encodings.to_vec(), forced: false, ..guesses.clone() };
        for (index, name) in guesses.encodings.iter().enumerate().filter(|(_, name)| is_foreign(name)) {
            let earlier = among(&guesses.encodings[..index]).convert(bytes);
            if !earlier.encoding.is_empty() {
                return earlier;
            }
            if let Ok(Some(text)) = self.convert_externally(bytes, name, b"utf-8") {
                let converted = among(&[]).convert(&text);
                return Contents { text: converted.text.into_owned().into(), encoding: name.clone(), ..converted };
            }
            if guesses.forced {
                return Contents { faulty_line: Some(1), is_lossy: true, ..guesses.convert(bytes) };
            }
        }
        guesses.convert(bytes)
    }

    /// The text of a file as a buffer would have it, in file form: UTF-8, with LF and no byte order mark.
    /// With no `encoding`, 'fileencodings' decides. Whatever reads text from a file should come through here.
    pub fn read_text(&mut self, name: &[u8], encoding: Option<&[u8]>) -> Result<Vec<u8>> {
        let file = Source::open(super::path::as_path(name), &self.interrupt)
            .map_err(|problem| error!("E484: Can't open file {}: {}", show(name), problem.kind()))?;
        let bytes = file.all_bytes().map_err(|problem| self.read_error(name, &problem))?;
        self.decode_text(bytes, encoding)
    }

    /// [`Editor::read_text`] for bytes that are at hand.
    pub fn decode_text(&mut self, bytes: Vec<u8>, encoding: Option<&[u8]>) -> Result<Vec<u8>> {
        let encoding = encoding.filter(|name| !name.is_empty()).map(Str::from);
        let mut guesses = self.guesses(&FileOptions { encoding, binary: Some(false), ..FileOptions::default() })?;
        if !guesses.forced && guesses.encodings.first().is_none_or(|first| *first != "ucs-bom") {
            guesses.encodings.insert(0, "ucs-bom".into());
        }
        Ok(match self.convert(&guesses, &bytes).text {
            Cow::Borrowed(text) if text.len() == bytes.len() => bytes,
            text => text.into_owned(),
        })
    }

    /// The output of a command, as `:read` would take it from a file.
    pub fn decode_output(&self, bytes: &[u8]) -> Text {
        self.guesses(&FileOptions::default()).map_or_else(|_| Text::from_bytes(bytes), |all| all.decode(bytes).text)
    }

    /// The same, under `++` options.
    pub fn decode_output_with(&mut self, bytes: &[u8], options: &FileOptions) -> Result<Text> {
        Ok(self.convert(&self.guesses(options)?, bytes).into_text().text)
    }

    /// What a filter has made of `input`. It most likely kept the current buffer's encoding and line endings.
    pub fn decode_filtered(&mut self, input: &[u8], output: &[u8]) -> Result<Text> {
        let mut guesses = self.guesses(&FileOptions::default())?;
        if !self.flag(opt::binary) {
            let own = self.string(opt::fileencoding);
            let is_wide = matches!(Encoding::named(&own), Some(Encoding::Utf16 { .. } | Encoding::Utf32 { .. }));
            let is_utf8 = output.is_utf8() && if is_wide { !output.contains(&0) } else { !output.is_ascii() };
            let has_stray_bytes = Encoding::named(&own) == Some(Encoding::Utf8) && !input.is_utf8();
            let first = ["ucs-bom".into(), if is_utf8 { "utf-8".into() } else { own }];
            guesses.encodings =
                first.into_iter().chain(guesses.encodings.into_iter().filter(|_| !has_stray_bytes)).collect();
            match LineEnding::named(&self.string(opt::fileformat)) {
                Some(LineEnding::Unix) if input.contains(&b'\r') => guesses.endings = vec![LineEnding::Unix],
                own => guesses.endings.extend(own.into_iter().chain([LineEnding::Unix])),
            }
        }
        Ok(self.convert(&guesses, output).into_text().text)
    }
}
