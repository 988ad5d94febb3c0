//! Questions about a pattern's source that need no tree.

use super::collection::collection_end;
use super::lexer::Magic;
use crate::unicode::{decode, is_upper};

/// The offset of the `delimiter` that ends the pattern at the start of `text`, or the length of `text`.
pub fn skip_pattern(text: &[u8], delimiter: u8, magic: bool) -> usize {
    let mut magic = Magic::from_option(magic);
    let mut at = 0;
    while at < text.len() && text[at] != delimiter {
        let opener = match text[at..] {
            [b'[', ..] if magic >= Magic::Normal => 1,
            [b'\\', b'[', ..] if magic < Magic::Normal => 2,
            [b'\\', letter, ..] => {
                magic = Magic::from_switch(letter).unwrap_or(magic);
                at += 2;
                continue;
            }
            _ => {
                at += 1;
                continue;
            }
        };
        match collection_end(&text[at + opener..]) {
            Some(len) => at += opener + len + 1,
            None => return text.len(),
        }
    }
    at
}

/// Whether 'smartcase' should make this pattern match case: items such as `\S` and `\%V` do not count.
pub fn has_uppercase(source: &[u8]) -> bool {
    let mut very_magic = false;
    let mut at = 0;
    while at < source.len() {
        at += match source[at..] {
            [b'\\', b'_' | b'%', _, ..] if !very_magic => 3,
            [b'%' | b'_', _, ..] if very_magic => 2,
            [b'\\', letter, ..] if letter.is_ascii() => {
                very_magic = Magic::from_switch(letter).map_or(very_magic, |magic| magic == Magic::Very);
                2
            }
            _ => match decode(source, at) {
                (code, _) if is_upper(code) => return true,
                (_, len) => len,
            },
        };
    }
    false
}
