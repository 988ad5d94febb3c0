//! Collections: `[a-z]`, `[^[:space:]]`, `[[=e=]]`.

use super::lexer::{Lexer, control_escape};
use crate::PatternError;
use crate::set::Set;
use crate::unicode::{decode, equivalents};

/// The offset of the `]` that closes the collection whose content starts `text`.
pub fn collection_end(text: &[u8]) -> Option<usize> {
    let mut at = usize::from(text.first() == Some(&b'^'));
    at += usize::from(matches!(text.get(at), Some(b']' | b'-')));
    loop {
        at += match text.get(at..)? {
            [] => return None,
            [b']', ..] => return Some(at),
            [b'\\', next, ..] if b"]^-n\\rtebdoxuU".contains(next) => 2,
            rest @ [b'[', ..] => bracketed(rest).map_or(1, |(_, len)| len),
            _ => 1,
        };
    }
}

enum Bracketed {
    Class(Set),
    Element(u32),
}

/// `[:name:]`, `[=a=]` or `[.a.]` at the start of `text`, and its length.
fn bracketed(text: &[u8]) -> Option<(Bracketed, usize)> {
    match *text {
        [b'[', b':', ref rest @ ..] => {
            let len = rest.iter().position(|byte| !byte.is_ascii_lowercase())?;
            let set = Set::named(&rest[..len]).filter(|_| rest[len..].starts_with(b":]"))?;
            Some((Bracketed::Class(set), len + 4))
        }
        [b'[', kind @ (b'=' | b'.'), _, ..] => {
            let (code, len) = decode(text, 2);
            let item = if kind == b'=' {
                Bracketed::Class(Set::of_chars(equivalents(code)))
            } else {
                Bracketed::Element(code)
            };
            text[2 + len..].starts_with(&[kind, b']']).then_some((item, len + 4))
        }
        _ => None,
    }
}

/// Parses what follows `[`. `None`, with nothing consumed, means that it is never closed.
pub fn collection(outer: &mut Lexer) -> Result<Option<Set>, PatternError> {
    let Some(len) = collection_end(outer.rest()) else { return Ok(None) };
    let mut lexer = Lexer { source: &outer.rest()[..len], at: 0, magic: outer.magic };
    outer.at += len + 1;
    let mut set = Set { negated: lexer.eat_bytes(b"^"), ..Set::default() };
    while !lexer.rest().is_empty() {
        if lexer.eat_bytes(b"\\n") {
            set.line_break |= !set.negated;
            set.add('\n'.into(), '\n'.into());
        } else if let Some((Bracketed::Class(class), len)) = bracketed(lexer.rest()) {
            set.include(class);
            lexer.at += len;
        } else {
            let first = element(&mut lexer);
            let is_range = matches!(lexer.rest(), [b'-', _, ..]) && !lexer.rest().starts_with(b"-\\n");
            lexer.at += usize::from(is_range);
            let last = if is_range { element(&mut lexer) } else { first };
            if i32::try_from(first.max(last)).is_err() {
                return Err(PatternError::invalid("E1541: Value too large, max Unicode codepoint is U+10FFFF"));
            }
            if last < first {
                return Err(PatternError::invalid("E944: Reverse range in character class"));
            }
            set.add(first, last);
        }
    }
    Ok(Some(set))
}

fn element(lexer: &mut Lexer) -> u32 {
    if let Some((Bracketed::Element(code), len)) = bracketed(lexer.rest()) {
        lexer.at += len;
        return code;
    }
    if let [b'\\', letter, ..] = *lexer.rest() {
        let start = lexer.at;
        lexer.at += 2;
        let plain = control_escape(letter).or(b"]^-\\".contains(&letter).then_some(letter));
        if let Some(code) = plain.map(u32::from).or_else(|| lexer.coded_char(letter)) {
            return code;
        }
        lexer.at = start;
    }
    let (code, len) = decode(lexer.source, lexer.at);
    lexer.at += len;
    code
}
