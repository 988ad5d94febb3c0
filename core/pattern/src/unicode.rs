//! Characters as numbers, since a pattern can name codes that are not valid `char`s.

use tenon_text::chars;

/// The lowest byte that can start a composing character.
pub const FIRST_COMPOSING_LEAD: u8 = 0xcc;

#[inline]
pub fn decode(text: &[u8], at: usize) -> (u32, usize) {
    chars::decode_code(&text[at..])
}

pub fn to_char(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

pub fn is_composing(code: u32) -> bool {
    chars::is_combining(to_char(code))
}

#[inline]
pub fn composing_at(text: &[u8], at: usize) -> bool {
    text.get(at).is_some_and(|&byte| byte >= FIRST_COMPOSING_LEAD) && is_composing(decode(text, at).0)
}

pub fn is_upper(code: u32) -> bool {
    lower(code) != code
}

pub fn lower(code: u32) -> u32 {
    char::from_u32(code).map_or(code, |c| chars::to_lower(c).into())
}

pub fn upper(code: u32) -> u32 {
    char::from_u32(code).map_or(code, |c| chars::to_upper(c).into())
}

/// The Latin letters that differ from `code` only by accents, for `[[=a=]]`.
pub fn equivalents(code: u32) -> Vec<u32> {
    let base = |code| {
        let mut first = None;
        unicode_normalization::char::decompose_canonical(to_char(code), |part| first = first.or(Some(part)));
        first
    };
    let latin = (0x41..=0x24f).chain(0x1e00..=0x1eff);
    latin.filter(|&other| base(other) == base(code)).chain([code]).collect()
}
