//! Files as they come: encodings, byte order marks and line endings.
//!
//! An encoding is accepted only when encoding the text again gives the very same bytes.

use bstr::ByteSlice;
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
    Legacy(&'static encoding_rs::Encoding),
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
    /// By any of Vim's names, or a label of the Encoding Standard.
    pub fn named(name: &[u8]) -> Option<Encoding> {
        let name = name.to_ascii_lowercase();
        let name = name.strip_prefix(b"8bit-").or_else(|| name.strip_prefix(b"2byte-")).unwrap_or(&name);
        let label: &[u8] = match name.replace("-", "").replace("_", "").as_slice() {
            b"" | b"utf8" | b"default" => return Some(Encoding::Utf8),
            b"latin1" | b"iso88591" | b"ansi" => return Some(Encoding::Latin1),
            b"utf16" | b"utf16be" | b"ucs2" | b"ucs2be" | b"unicode" => {
                return Some(Encoding::Utf16 { big_endian: true });
            }
            b"utf16le" | b"ucs2le" => return Some(Encoding::Utf16 { big_endian: false }),
            b"utf32" | b"utf32be" | b"ucs4" | b"ucs4be" => return Some(Encoding::Utf32 { big_endian: true }),
            b"utf32le" | b"ucs4le" => return Some(Encoding::Utf32 { big_endian: false }),
            b"cp932" => b"sjis",
            b"cp936" | b"euccn" | b"prc" => b"gbk",
            b"cp949" | b"korea" => b"euc-kr",
            b"cp950" | b"taiwan" => b"big5",
            b"japan" => b"euc-jp",
            b"macroman" => b"macintosh",
            b"cp874" => b"windows-874",
            _ => name,
        };
        encoding_rs::Encoding::for_label_no_replacement(label).map(Encoding::Legacy)
    }

    /// The encoding whose byte order mark `bytes` start with, and its name.
    pub fn from_mark(bytes: &[u8]) -> Option<(&'static str, Encoding)> {
        UNICODE.iter().find(|(.., mark)| bytes.starts_with(mark)).map(|&(name, encoding, _)| (name, encoding))
    }

    /// Empty for one that has none.
    pub fn mark(self) -> &'static [u8] {
        UNICODE.iter().find(|(_, encoding, _)| *encoding == self).map_or(b"", |(.., mark)| mark)
    }

    /// `bytes` as UTF-8, with U+FFFD for what is malformed.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        let units = |width: usize, big_endian: bool| {
            let value = move |unit: &[u8]| {
                unit.iter()
                    .enumerate()
                    .map(|(at, &byte)| u32::from(byte) << (8 * if big_endian { width - 1 - at } else { at }))
                    .sum::<u32>()
            };
            bytes.chunks(width).map(value)
        };
        let text: String = match self {
            Encoding::Utf8 => return Cow::Borrowed(bytes),
            Encoding::Latin1 => bytes.iter().map(|&byte| char::from(byte)).collect(),
            Encoding::Utf16 { big_endian } => char::decode_utf16(units(2, big_endian).map(|unit| unit as u16))
                .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
            Encoding::Utf32 { big_endian } => {
                units(4, big_endian).map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
            }
            Encoding::Legacy(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        };
        Cow::Owned(text.into_bytes())
    }

    /// Like [`Encoding::decode`], but only when nothing is lost and `bytes` are valid.
    pub fn decode_exactly(self, bytes: &[u8]) -> Option<Cow<'_, [u8]>> {
        let text = self.decode(bytes);
        let exact = if self == Encoding::Utf8 {
            std::str::from_utf8(bytes).is_ok()
        } else {
            self.encode(&text).is_some_and(|again| again == bytes)
        };
        exact.then_some(text)
    }

    /// `None` when the encoding cannot hold all of `text`.
    pub fn encode(self, text: &[u8]) -> Option<Cow<'_, [u8]>> {
        if self == Encoding::Utf8 {
            return Some(Cow::Borrowed(text));
        }
        let text = std::str::from_utf8(text).ok()?;
        Some(Cow::Owned(match self {
            Encoding::Utf8 | Encoding::Latin1 => text.chars().map(|c| u8::try_from(c).ok()).collect::<Option<_>>()?,
            Encoding::Utf16 { big_endian } => {
                text.encode_utf16().flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect()
            }
            Encoding::Utf32 { big_endian } => text
                .chars()
                .map(u32::from)
                .flat_map(if big_endian { u32::to_be_bytes } else { u32::to_le_bytes })
                .collect(),
            Encoding::Legacy(encoding) => match encoding.encode(text) {
                (bytes, _, false) => bytes.into_owned(),
                _ => return None,
            },
        }))
    }
}

/// 'fileformat'.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnding {
    Unix,
    Dos,
    Mac,
}

impl LineEnding {
    pub fn named(name: &[u8]) -> Option<LineEnding> {
        [LineEnding::Unix, LineEnding::Dos, LineEnding::Mac].into_iter().find(|ending| ending.name().as_bytes() == name)
    }

    pub fn name(self) -> &'static str {
        ["unix", "dos", "mac"][self as usize]
    }

    pub fn bytes(self) -> &'static [u8] {
        [&b"\n"[..], b"\r\n", b"\r"][self as usize]
    }

    /// The one of `allowed` that all lines of `text` end in. Mixed endings count as Unix, which keeps each CR in its line.
    pub fn detect(text: &[u8], allowed: &[LineEnding]) -> Option<LineEnding> {
        let found = match memchr::memchr(b'\n', text) {
            None if text.contains(&b'\r') => LineEnding::Mac,
            None => return allowed.first().copied(),
            Some(_) if memchr::memchr_iter(b'\n', text).all(|at| at > 0 && text[at - 1] == b'\r') => LineEnding::Dos,
            Some(_) => LineEnding::Unix,
        };
        match allowed {
            [] => None,
            [only] => Some(*only),
            _ => Some(if allowed.contains(&found) { found } else { LineEnding::Unix }),
        }
    }

    /// `text` in file form.
    pub fn normalize(self, text: &[u8]) -> Cow<'_, [u8]> {
        match self {
            LineEnding::Unix => Cow::Borrowed(text),
            LineEnding::Dos => Cow::Owned(text.replace("\r\n", "\n")),
            LineEnding::Mac => self.restore(text),
        }
    }

    /// Text in file form, with these endings. For Mac, CR and LF change places.
    pub fn restore(self, text: &[u8]) -> Cow<'_, [u8]> {
        match self {
            LineEnding::Unix => Cow::Borrowed(text),
            LineEnding::Dos => Cow::Owned(text.replace("\n", "\r\n")),
            LineEnding::Mac => text
                .iter()
                .map(|&byte| if matches!(byte, b'\r' | b'\n') { b'\r' + b'\n' - byte } else { byte })
                .collect(),
        }
    }
}
