//! The three ways in which files end their lines.

use bstr::ByteSlice;
use std::borrow::Cow;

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
