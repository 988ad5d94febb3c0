//! Files as they come: encodings, byte order marks and line endings.

mod iconv;
mod line_ending;
mod names;
mod spellings;

pub use line_ending::LineEnding;
pub use names::usual_name;
pub use spellings::Spellings;

use encoding_rs::mem;
use iconv::SystemName;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Any bytes pass through unchanged.
    Utf8,
    /// True ISO 8859-1, in which every byte is a character.
    Latin1,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    Ascii,
    System(SystemName),
    /// The web's tables differ from Vim's, so they serve only where the system has no converter.
    Web(&'static encoding_rs::Encoding),
}

/// `++bad`: what becomes of bytes that are not valid in an encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadBytes {
    Keep,
    Drop,
    Replace(u8),
}

impl BadBytes {
    pub const USUAL: BadBytes = BadBytes::Replace(b'?');
}

/// Text in UTF-8 as it is being decoded.
struct Decoded {
    text: Vec<u8>,
    bad: BadBytes,
    /// The offset in `text` of the first bytes that were not valid.
    first_fault: Option<usize>,
}

impl Decoded {
    fn push(&mut self, c: char) {
        self.text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }

    fn push_invalid(&mut self, bytes: &[u8]) {
        self.first_fault.get_or_insert(self.text.len());
        match self.bad {
            BadBytes::Keep => self.text.extend_from_slice(bytes),
            BadBytes::Drop => {}
            BadBytes::Replace(byte) => self.text.push(byte),
        }
    }

    /// UTF-16 or UTF-32, by the `width` of a unit.
    fn push_units(&mut self, mut bytes: &[u8], width: usize, big_endian: bool) {
        let unit = |bytes: &[u8], index: usize| {
            let (unit, add) =
                (bytes.chunks_exact(width).nth(index)?, |sum: u32, byte: &u8| sum << 8 | u32::from(*byte));
            Some(if big_endian { unit.iter().fold(0, add) } else { unit.iter().rev().fold(0, add) })
        };
        while !bytes.is_empty() {
            let (c, units) = match unit(bytes, 0) {
                Some(high @ 0xD800..0xDC00) if let (2, Some(low @ 0xDC00..0xE000)) = (width, unit(bytes, 1)) => {
                    (char::from_u32(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00)), 2)
                }
                code => (code.and_then(char::from_u32), 1),
            };
            let (used, rest) = bytes.split_at(bytes.len().min(units * width));
            match c {
                Some(c) => self.push(c),
                None => self.push_invalid(used),
            }
            bytes = rest;
        }
    }
}

/// With UTF-32 before the UTF-16 whose mark starts the same.
const UNICODE: [(&str, Encoding, &[u8]); 5] = [
    ("utf-8", Encoding::Utf8, b"\xEF\xBB\xBF"),
    ("ucs-4le", Encoding::Utf32 { big_endian: false }, b"\xFF\xFE\0\0"),
    ("ucs-4", Encoding::Utf32 { big_endian: true }, b"\0\0\xFE\xFF"),
    ("utf-16le", Encoding::Utf16 { big_endian: false }, b"\xFF\xFE"),
    ("utf-16", Encoding::Utf16 { big_endian: true }, b"\xFE\xFF"),
];

impl Encoding {
    /// By any of Vim's names, or of the system's.
    pub fn named(name: &[u8]) -> Option<Encoding> {
        if matches!(name, b"" | b"utf-8") {
            return Some(Encoding::Utf8);
        }
        Some(match usual_name(name).as_slice() {
            b"" | b"ucs-bom" => return None,
            b"utf-8" => Encoding::Utf8,
            b"latin1" => Encoding::Latin1,
            b"ascii" | b"us-ascii" => Encoding::Ascii,
            b"utf-16" | b"utf-16be" | b"utf16be" | b"ucs-2" => Encoding::Utf16 { big_endian: true },
            b"utf-16le" | b"ucs-2le" => Encoding::Utf16 { big_endian: false },
            b"ucs-4" => Encoding::Utf32 { big_endian: true },
            b"ucs-4le" => Encoding::Utf32 { big_endian: false },
            usual if let Some(name) = SystemName::find(usual) => Encoding::System(name),
            usual => Encoding::Web(encoding_rs::Encoding::for_label_no_replacement(names::web_label(usual))?),
        })
    }

    /// The encoding whose byte order mark `bytes` start with, and its name.
    pub fn from_mark(bytes: &[u8]) -> Option<(&'static str, Encoding)> {
        UNICODE.iter().find(|(.., mark)| bytes.starts_with(mark)).map(|&(name, encoding, _)| (name, encoding))
    }

    /// Empty for one that has none.
    pub fn mark(self) -> &'static [u8] {
        UNICODE.iter().find(|(_, encoding, _)| *encoding == self).map_or(b"", |(.., mark)| mark)
    }

    /// `bytes` as UTF-8, with `?` for what is malformed. UTF-8 itself stays as it is.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        if self == Encoding::Utf8 { bytes.into() } else { self.decode_with(bytes, BadBytes::USUAL).0 }
    }

    /// `bytes` as UTF-8, if they are valid.
    pub fn decode_exactly(self, bytes: &[u8]) -> Option<Cow<'_, [u8]>> {
        match self {
            Encoding::Utf8 => str::from_utf8(bytes).is_ok().then_some(bytes.into()),
            Encoding::System(name) => name.decoder()?.convert_whole(bytes).map(Cow::Owned),
            _ => {
                let (text, fault) = self.decode_with(bytes, BadBytes::Drop);
                fault.is_none().then_some(text)
            }
        }
    }

    /// `bytes` as UTF-8, and the offset in that of the first that were not valid.
    pub fn decode_with(self, bytes: &[u8], bad: BadBytes) -> (Cow<'_, [u8]>, Option<usize>) {
        if let Encoding::Utf16 { big_endian } = self
            && let encoding = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE }
            && let Some(valid) = encoding.decode_without_bom_handling_and_without_replacement(bytes)
        {
            return (valid.into_owned().into_bytes().into(), None);
        }
        let mut decoded = Decoded { text: Vec::with_capacity(bytes.len()), bad, first_fault: None };
        match self {
            Encoding::Utf8 => {
                for chunk in bytes.utf8_chunks() {
                    decoded.text.extend_from_slice(chunk.valid().as_bytes());
                    chunk.invalid().chunks(1).for_each(|byte| decoded.push_invalid(byte));
                }
            }
            Encoding::Latin1 => return (mem::decode_latin1(bytes).into_owned().into_bytes().into(), None),
            Encoding::Ascii => {
                for &byte in bytes {
                    if byte.is_ascii() { decoded.text.push(byte) } else { decoded.push_invalid(&[byte]) }
                }
            }
            Encoding::Utf16 { big_endian } => decoded.push_units(bytes, 2, big_endian),
            Encoding::Utf32 { big_endian } => decoded.push_units(bytes, 4, big_endian),
            Encoding::System(name) => {
                let (Some(mut decoder), mut rest) = (name.decoder(), bytes) else { return (bytes.into(), Some(0)) };
                while let [invalid, after @ ..] = decoder.convert(rest, &mut decoded.text) {
                    decoded.push_invalid(&[*invalid]);
                    rest = after;
                }
            }
            Encoding::Web(encoding) => {
                for c in encoding.decode_without_bom_handling(bytes).0.chars() {
                    if c == char::REPLACEMENT_CHARACTER { decoded.push_invalid(b"?") } else { decoded.push(c) }
                }
            }
        }
        (decoded.text.into(), decoded.first_fault)
    }

    /// `None` when the encoding cannot hold all of `text`.
    pub fn encode(self, text: &[u8]) -> Option<Cow<'_, [u8]>> {
        if self == Encoding::Utf8 {
            return Some(Cow::Borrowed(text));
        }
        let text = std::str::from_utf8(text).ok()?;
        Some(Cow::Owned(match self {
            Encoding::Utf8 | Encoding::Latin1 if !mem::is_str_latin1(text) => return None,
            Encoding::Utf8 | Encoding::Latin1 => mem::encode_latin1_lossy(text).into_owned(),
            Encoding::Utf16 { big_endian } => {
                let mut units = vec![0; text.len()];
                let count = mem::convert_str_to_utf16(text, &mut units);
                let bytes = |unit: &u16| if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() };
                Vec::from_iter(units[..count].iter().map(bytes)).into_flattened()
            }
            Encoding::Utf32 { big_endian } => text
                .chars()
                .map(u32::from)
                .flat_map(if big_endian { u32::to_be_bytes } else { u32::to_le_bytes })
                .collect(),
            Encoding::Ascii => text.is_ascii().then(|| text.into())?,
            Encoding::System(name) => name.encoder()?.convert_whole(text.as_bytes())?,
            Encoding::Web(encoding) => match encoding.encode(text) {
                (bytes, _, false) => bytes.into_owned(),
                _ => return None,
            },
        }))
    }
}
