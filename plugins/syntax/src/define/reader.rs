//! Reads the parts of a `:syntax` command.

use crate::items::{Anchor, Offsets};
use tenon_sdk::{ByteSlice, Result, bail};

pub struct Reader<'a> {
    rest: &'a [u8],
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text.trim_ascii_start() }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    fn advance(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_ascii_start();
        taken
    }

    /// At the end, a comment or the next command.
    pub fn is_done(&self) -> bool {
        matches!(self.rest, [] | [b'|' | b'"', ..] | [b'#'] | [b'#', b' ' | b'\t', ..])
    }

    /// The commands after a `|`.
    pub fn following(&self) -> Option<&'a [u8]> {
        self.rest.strip_prefix(b"|")
    }

    pub fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        self.advance(self.rest.iter().take_while(|byte| wanted(byte)).count())
    }

    pub fn word(&mut self) -> &'a [u8] {
        self.take_while(|byte| !is_blank(byte))
    }

    /// A word that a `|` also ends.
    pub fn name(&mut self) -> &'a [u8] {
        self.take_while(|byte| !is_blank(byte) && *byte != b'|')
    }

    pub fn eat(&mut self, byte: u8) -> bool {
        (self.rest.first() == Some(&byte)).then(|| self.advance(1)).is_some()
    }

    fn after(&self, name: &str) -> Option<&'a [u8]> {
        self.rest
            .split_at_checked(name.len())
            .filter(|(own, _)| own.eq_ignore_ascii_case(name.as_bytes()))
            .map(|(_, rest)| rest)
    }

    /// Whether `name` comes next, in any case, and stands alone.
    pub fn is_at(&self, name: &str) -> bool {
        self.after(name).is_some_and(|rest| matches!(rest, [] | [b' ' | b'\t' | b'|' | b'"', ..]))
    }

    /// Takes `name` if it does.
    pub fn flag(&mut self, name: &str) -> bool {
        self.is_at(name).then(|| self.advance(name.len())).is_some()
    }

    /// Takes `name=`, in any case.
    pub fn key(&mut self, name: &str) -> bool {
        let value = self.after(name).and_then(|rest| rest.trim_ascii_start().strip_prefix(b"="));
        value.map(|value| self.rest = value.trim_ascii_start()).is_some()
    }

    /// Takes `key` and the character right after it, if there is one, be that a blank.
    pub fn character_after(&mut self, key: &str) -> Option<Option<char>> {
        let found = self.after(key)?.char_indices().next();
        self.advance(key.len() + found.map_or(0, |(_, end, _)| end));
        Some(found.map(|(.., character)| character))
    }

    /// Words between commas.
    pub fn list(&mut self) -> Vec<&'a [u8]> {
        let mut names = Vec::new();
        while !self.is_done() {
            names.push(self.take_while(|byte| !is_blank(byte) && *byte != b','));
            if !self.eat(b',') {
                break;
            }
        }
        names
    }

    /// A pattern between two equal characters, and the offsets right after it.
    pub fn pattern(&mut self) -> Result<(&'a [u8], Offsets)> {
        let text = self.rest;
        let Some((end, source)) =
            text.split_first().and_then(|(&delimiter, rest)| Some((pattern_end(rest, delimiter)?, rest)))
        else {
            bail!("E401: Pattern delimiter not found: {}", text.as_bstr());
        };
        let (offsets, rest) = read_offsets(&source[end + 1..]);
        if !matches!(rest, [] | [b' ' | b'\t' | b'|' | b'"', ..]) {
            bail!("E402: Garbage after pattern: {}", text.as_bstr());
        }
        self.rest = rest.trim_ascii_start();
        Ok((&source[..end], offsets))
    }
}

/// A delimiter does not count after a backslash or inside `[]`.
fn pattern_end(text: &[u8], delimiter: u8) -> Option<usize> {
    let (mut at, mut magic) = (0, true);
    loop {
        at += match text.get(at..)? {
            [] => return None,
            [byte, ..] if *byte == delimiter => return Some(at),
            [b'[', rest @ ..] if magic => 1 + collection_length(rest),
            [b'\\', b'[', rest @ ..] if !magic => 2 + collection_length(rest),
            [b'\\', kind, ..] => {
                magic = *kind == b'v' || magic && *kind != b'V';
                2
            }
            _ => 1,
        };
    }
}

/// Up to and with the `]`; 0 if there is none, which makes the `[` a plain character.
fn collection_length(text: &[u8]) -> usize {
    let mut at = usize::from(text.starts_with(b"^"));
    at += usize::from(matches!(text.get(at), Some(b']' | b'-')));
    loop {
        at += match &text[at.min(text.len())..] {
            [] => return 0,
            [b']', ..] => return at + 1,
            [b'\\', b']' | b'^' | b'-' | b'\\', ..] => 2,
            [b'[', b':', rest @ ..] => {
                let name = rest.iter().take_while(|byte| byte.is_ascii_lowercase()).count();
                if rest[name..].starts_with(b":]") { name + 4 } else { 1 }
            }
            _ => 1,
        };
    }
}

fn read_number(text: &[u8]) -> (isize, &[u8]) {
    let sign = usize::from(matches!(text.first(), Some(b'+' | b'-')));
    let (number, rest) = text.split_at(sign + text[sign..].iter().take_while(|byte| byte.is_ascii_digit()).count());
    (number.to_str_lossy().parse().unwrap_or(0), rest)
}

fn read_offsets(mut text: &[u8]) -> (Offsets, &[u8]) {
    let mut offsets = Offsets::default();
    loop {
        let (name, anchor, rest) = match text {
            [b'l', b'c', b'=', rest @ ..] => (*b"lc", Anchor::Start, rest),
            [what, end, b'=', b's' | b'b', rest @ ..] => ([*what, *end], Anchor::Start, rest),
            [what, end, b'=', b'e', rest @ ..] => ([*what, *end], Anchor::End, rest),
            _ => return (offsets, text),
        };
        let (count, rest) = read_number(rest);
        let offset = Some((anchor, count));
        match &name {
            b"ms" => offsets.match_start = offset,
            b"me" => offsets.match_end = offset,
            b"hs" => offsets.highlight_start = offset,
            b"he" => offsets.highlight_end = offset,
            b"rs" => offsets.region_start = offset,
            b"re" => offsets.region_end = offset,
            b"lc" => {
                (offsets.leading_context, offsets.match_start) = (count.unsigned_abs(), offsets.match_start.or(offset))
            }
            _ => return (offsets, text),
        }
        match rest.strip_prefix(b",") {
            Some(more) => text = more,
            None => return (offsets, rest),
        }
    }
}

/// Whether a pattern has a `$` that stands for the end of the line.
pub fn has_line_end(source: &[u8]) -> bool {
    let very_magic = source.contains_str(r"\v");
    source.find_iter("$").any(|at| {
        let escapes = source[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
        let ends_branch = match &source[at + 1..] {
            [] | [b'\\', b'|' | b')' | b'&' | b'n', ..] => true,
            [b'|' | b')', ..] => very_magic,
            _ => false,
        };
        escapes % 2 == 0 && ends_branch && !source[..at].ends_with(b"\\%")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_ends_at_a_bare_delimiter() {
        let mut reader = Reader::new(br"/a[/]\/b/ms=s+1,he=e-2 contained");
        let (source, offsets) = reader.pattern().unwrap();
        assert_eq!(source, br"a[/]\/b");
        assert_eq!((offsets.match_start, offsets.highlight_end), (Some((Anchor::Start, 1)), Some((Anchor::End, -2))));
        assert!(reader.flag("contained") && reader.is_done());
        assert!(Reader::new(b"/open").pattern().is_err());
    }
}
