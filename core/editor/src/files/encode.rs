//! From text to the bytes of a file.

use super::FileOptions;
use super::decode::FileSpellings;
use crate::options::opt;
use crate::{Editor, Result, bail, error};
use std::io::{self, Write};
use std::ops::Range;
use tenon_text::encoding::{Encoding, LineEnding, Spellings};
use tenon_text::{Str, Text};

/// Lines that are known to fit the form in which they are to be written.
pub(super) struct Encoded {
    pub text: Text,
    pub lines: Range<usize>,
    encoding: Encoding,
    spellings: Spellings,
    pub ending: LineEnding,
    pub mark: bool,
    last_ending: bool,
    /// CTRL-Z, for 'endoffile'.
    end_mark: bool,
    /// All of the bytes, when only 'charconvert' could make them.
    foreign: Option<Vec<u8>>,
}

impl Encoded {
    pub fn is_converted(&self) -> bool {
        self.encoding != Encoding::Utf8 || self.foreign.is_some()
    }

    pub fn lacks_last_ending(&self) -> bool {
        !self.last_ending && self.lines.end > self.text.line_count()
    }

    /// The first line that the encoding cannot hold.
    fn first_misfit(&self) -> Option<usize> {
        if self.encoding == Encoding::Utf8 {
            return None;
        }
        let misfits = |text: &[u8]| self.spellings.encode(self.encoding, text).is_none();
        let (mut lines, _) = self.text.blocks(self.lines.clone()).find(|(_, block)| misfits(block))?;
        lines.find(|&line| misfits(&self.text.line(line)))
    }

    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        if let Some(bytes) = &self.foreign {
            return output.write_all(bytes);
        }
        output.write_all(if self.mark { self.encoding.mark() } else { b"" })?;
        for (held, mut block) in self.text.blocks(self.lines.clone()) {
            if !self.last_ending && held.end > self.text.line_count() {
                block.pop();
            }
            let block = self.ending.restore(&block);
            output.write_all(&self.spellings.encode(self.encoding, &block).ok_or(io::ErrorKind::InvalidData)?)?;
        }
        output.write_all(&self.encoding.encode(b"\x1a").filter(|_| self.end_mark).unwrap_or_default())
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(&mut bytes).map_err(|problem| error!("E513: Write error, conversion failed: {problem}"))?;
        Ok(bytes)
    }
}

impl Editor {
    /// Lines of the current buffer, ready to be written.
    pub(super) fn encode(&mut self, lines: Range<usize>, options: &FileOptions) -> Result<Encoded> {
        let binary = options.binary.unwrap_or(self.flag(opt::binary));
        let own = |id, in_binary: &str| if binary { Str::from(in_binary) } else { self.string(id) };
        let name = options.encoding.clone().unwrap_or_else(|| own(opt::fileencoding, ""));
        let ending = options.format.clone().unwrap_or_else(|| own(opt::fileformat, "unix"));
        let (encoding, fixes_end) = (Encoding::named(&name), self.flag(opt::fixendofline) && !binary);
        let spellings = self.buf().states.get::<FileSpellings>().filter(|read| read.0 == encoding);
        let mut encoded = Encoded {
            text: self.buf().text().clone(),
            lines,
            encoding: encoding.unwrap_or(Encoding::Utf8),
            spellings: spellings.map(|read| read.1.clone()).unwrap_or_default(),
            ending: LineEnding::named(&ending).unwrap_or(LineEnding::Unix),
            mark: self.flag(opt::bomb) && !binary,
            last_ending: self.flag(opt::endofline) || fixes_end,
            end_mark: self.flag(opt::endoffile) && !fixes_end,
            foreign: None,
        };
        if encoding.is_none() {
            encoded.mark = false;
            let converted = self.convert_externally(&encoded.to_bytes()?, b"utf-8", &name)?;
            encoded.foreign = Some(converted.ok_or_else(|| error!("E213: Cannot convert to {name}"))?);
        }
        if let Some(line) = encoded.first_misfit() {
            bail!("E513: Write error, conversion failed in line {line} (make 'fenc' empty to override)");
        }
        Ok(encoded)
    }

    /// The bytes that `:write` would give for these lines of the current buffer.
    pub fn encode_lines(&mut self, lines: Range<usize>, options: &FileOptions) -> Result<Vec<u8>> {
        self.encode(lines, options)?.to_bytes()
    }
}
