//! The replacement text of `:substitute` and `substitute()`.

use tenon_text::chars::{self, push_char};

/// Where the result goes, which decides what `\r`, `\n` and a carriage return mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// A script's string: each is the character it names.
    String,
    /// Text in file form: `\r` and a carriage return break the line, and `\n` is NUL.
    Buffer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Case {
    Upper,
    Lower,
}

#[derive(Clone, Debug)]
enum Part {
    Text(Vec<u8>),
    Group(usize),
    /// `\u` and `\l`
    NextChar(Case),
    /// `\U`, `\L` and `\E`
    FromHere(Option<Case>),
}

/// A replacement parsed once, to be expanded for each match. The caller deals with `\=` and [`expand_tilde`].
#[derive(Clone, Debug)]
pub struct Replacement(Vec<Part>);

impl Replacement {
    pub fn new(source: &[u8], magic: bool, destination: Destination) -> Replacement {
        let (carriage_return, line_feed) = if destination == Destination::Buffer { (b'\n', 0) } else { (b'\r', b'\n') };
        let mut parts = Vec::new();
        let mut bytes = source.iter().copied();
        while let Some(first) = bytes.next() {
            let escaped = if first == b'\\' { bytes.next() } else { None };
            let literal = match (first, escaped) {
                (b'&', _) if magic => Err(Part::Group(0)),
                (_, Some(b'&')) if !magic => Err(Part::Group(0)),
                (_, Some(digit @ b'0'..=b'9')) => Err(Part::Group(usize::from(digit - b'0'))),
                (_, Some(b'u')) => Err(Part::NextChar(Case::Upper)),
                (_, Some(b'l')) => Err(Part::NextChar(Case::Lower)),
                (_, Some(b'U')) => Err(Part::FromHere(Some(Case::Upper))),
                (_, Some(b'L')) => Err(Part::FromHere(Some(Case::Lower))),
                (_, Some(b'E' | b'e')) => Err(Part::FromHere(None)),
                (b'\r', _) | (_, Some(b'r')) => Ok(carriage_return),
                (b'\n', _) | (_, Some(b'n' | b'\n')) => Ok(line_feed),
                (_, Some(b't')) => Ok(b'\t'),
                (_, Some(b'b')) => Ok(0x08),
                (byte, None) | (_, Some(byte)) => Ok(byte),
            };
            match (literal, parts.last_mut()) {
                (Ok(byte), Some(Part::Text(text))) => text.push(byte),
                (Ok(byte), _) => parts.push(Part::Text(vec![byte])),
                (Err(part), _) => parts.push(part),
            }
        }
        Replacement(parts)
    }

    /// Whether it adds lines to a buffer.
    pub fn breaks_lines(&self) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Text(text) if text.contains(&b'\n')))
    }

    /// Appends the replacement to `out`. `group` gives the text of each group, empty if it did not match.
    #[inline]
    pub fn expand<T: AsRef<[u8]>>(&self, out: &mut Vec<u8>, mut group: impl FnMut(usize) -> T) {
        let (mut next_char, mut from_here) = (None, None);
        for part in &self.0 {
            match *part {
                Part::Text(ref text) => push_cased(out, text, &mut next_char, from_here),
                Part::Group(index) => push_cased(out, group(index).as_ref(), &mut next_char, from_here),
                Part::NextChar(case) => next_char = Some(case),
                Part::FromHere(None) => (next_char, from_here) = (None, None),
                Part::FromHere(case) => from_here = case,
            }
        }
    }
}

#[inline]
fn push_cased(out: &mut Vec<u8>, mut text: &[u8], next_char: &mut Option<Case>, from_here: Option<Case>) {
    while !text.is_empty()
        && let Some(case) = next_char.take().or(from_here)
    {
        let (c, len) = chars::decode(text);
        if len == c.len_utf8() {
            push_char(out, if case == Case::Upper { chars::to_upper(c) } else { chars::to_lower(c) });
        } else {
            out.push(text[0]);
        }
        text = &text[len..];
    }
    out.extend_from_slice(text);
}

/// `source` with the `previous` replacement for each `~`, or each `\~` when not magic.
pub fn expand_tilde(source: &[u8], previous: &[u8], magic: bool) -> Vec<u8> {
    let mut expanded = Vec::with_capacity(source.len());
    let mut rest = source;
    while let Some(&first) = rest.first() {
        let (item, after) = rest.split_at(if first == b'\\' { rest.len().min(2) } else { 1 });
        let is_tilde = if magic { item == b"~" } else { item == b"\\~" };
        expanded.extend_from_slice(if is_tilde { previous } else { item });
        rest = after;
    }
    expanded
}
