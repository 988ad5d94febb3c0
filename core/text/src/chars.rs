//! Characters in byte strings: decoding, widths, classes and case.
//!
//! A byte that is not part of valid UTF-8 counts as one character, the Latin-1 one of that value.
//! A *cluster* is a character with the combining characters that follow it; the cursor moves by clusters.

use crate::{Stops, cells};
use std::ops::RangeInclusive;
use unicode_width::UnicodeWidthChar;

/// The first character of `bytes` and its length; NUL and 0 when there is none.
#[inline]
pub fn decode(bytes: &[u8]) -> (char, usize) {
    match bytes.first() {
        None => ('\0', 0),
        Some(&byte) if byte.is_ascii() => (char::from(byte), 1),
        Some(&byte) => decode_long(bytes).unwrap_or((char::from(byte), 1)),
    }
}

#[inline]
fn decode_long(bytes: &[u8]) -> Option<(char, usize)> {
    let (lead, len, least) = match *bytes {
        [lead @ 0xc2..=0xdf, 0x80..=0xbf, ..] => (lead & 0x1f, 2, 0x80),
        [lead @ 0xe0..=0xef, 0x80..=0xbf, 0x80..=0xbf, ..] => (lead & 0x0f, 3, 0x800),
        [lead @ 0xf0..=0xf4, 0x80..=0xbf, 0x80..=0xbf, 0x80..=0xbf, ..] => (lead & 0x07, 4, 0x1_0000),
        _ => return None,
    };
    let code = bytes[1..len].iter().fold(u32::from(lead), |code, byte| code << 6 | u32::from(byte & 0x3f));
    Some((char::from_u32(code).filter(|_| code >= least)?, len))
}

/// The length that [`decode`] gives.
#[inline(always)]
pub fn char_len(bytes: &[u8]) -> usize {
    match *bytes {
        [] => 0,
        [..0x80, ..] => 1,
        [0xc2..=0xdf, 0x80..=0xbf, ..] => 2,
        [0xe1..=0xec, 0x80..=0xbf, 0x80..=0xbf, ..] => 3,
        _ => decode(bytes).1,
    }
}

/// As [`decode`], but half of a UTF-16 surrogate pair, which `"\uD83C"` gives and no `char` can hold, is one code too.
#[inline]
pub fn decode_code(bytes: &[u8]) -> (u32, usize) {
    match (decode(bytes), bytes) {
        (('\u{ed}', 1), &[_, high @ 0xa0..=0xbf, low @ 0x80..=0xbf, ..]) => {
            (0xd000 | u32::from(high & 0x3f) << 6 | u32::from(low & 0x3f), 3)
        }
        ((c, len), _) => (c.into(), len),
    }
}

/// The last character of `bytes` and its length; NUL and 0 when there is none.
#[inline]
pub fn decode_last(bytes: &[u8]) -> (char, usize) {
    match bytes.last() {
        None => ('\0', 0),
        Some(&byte) if byte.is_ascii() => (char::from(byte), 1),
        Some(&byte) => match bstr::decode_last_utf8(bytes) {
            (Some(c), len) => (c, len),
            (None, _) => (char::from(byte), 1),
        },
    }
}

#[inline]
pub fn push_char(bytes: &mut Vec<u8>, c: char) {
    if c.is_ascii() { bytes.push(c as u8) } else { bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()) }
}

/// Characters that take no cell but are not combining, and so are shown as `<200b>`.
const INVISIBLE: [RangeInclusive<char>; 8] = [
    '\u{070f}'..='\u{070f}',
    '\u{180e}'..='\u{180e}',
    '\u{200b}'..='\u{200f}',
    '\u{2028}'..='\u{202e}',
    '\u{2060}'..='\u{206f}',
    '\u{feff}'..='\u{feff}',
    '\u{fff9}'..='\u{fffb}',
    '\u{fffe}'..='\u{ffff}',
];

/// Whether `c` can be sent to a terminal as it is.
#[inline]
pub fn is_printable(c: char) -> bool {
    match c {
        _ if c.is_control() => false,
        '\u{a0}'..='\u{ff}' => !cells::with_rules(|rules| rules.unprintable.contains(&c)),
        ..'\u{0700}' | '\u{2070}'..'\u{feff}' => true,
        _ => !INVISIBLE.iter().any(|range| range.contains(&c)),
    }
}

#[inline]
pub fn is_combining(c: char) -> bool {
    c >= '\u{0300}' && c.width() == Some(0) && is_printable(c)
}

const JOINER: char = '\u{200d}';

/// Whether an emoji starts at `at` that a joiner ties to the one before.
fn is_joined(bytes: &[u8], at: usize) -> bool {
    let is_emoji = |c| matches!(c, '\u{2600}'..='\u{2bff}' | '\u{fe0f}' | '\u{1f000}'..='\u{1faff}');
    let before = bytes[..at].strip_suffix("\u{200d}".as_bytes()).filter(|before| !before.is_empty());
    before.is_some_and(|before| is_emoji(decode_last(before).0) && is_emoji(decode(&bytes[at..]).0))
        && cells::with_rules(|rules| rules.joins_emoji)
}

/// The length of the cluster that `bytes` starts with; 0 when it is empty.
#[inline(always)]
pub fn cluster_len(bytes: &[u8]) -> usize {
    if let [..0x80, ..0x80, ..] = bytes { 1 } else { any_cluster_len(bytes) }
}

#[inline]
fn any_cluster_len(bytes: &[u8]) -> usize {
    let len = char_len(bytes);
    if bytes.get(len).is_some_and(|&byte| may_combine(byte)) { with_marks(bytes, len) } else { len }
}

/// Whether a combining character or a joiner can start with this byte. No Latin letter or common ideograph can.
#[inline]
fn may_combine(first: u8) -> bool {
    matches!(first, 0xcc..=0xe3 | 0xea | 0xed..)
}

fn with_marks(bytes: &[u8], mut len: usize) -> usize {
    while bytes.get(len).is_some_and(|&byte| may_combine(byte)) {
        match decode(&bytes[len..]) {
            (c, more) if is_combining(c) => len += more,
            (JOINER, more) if is_joined(bytes, len + more) => len += more + decode(&bytes[len + more..]).1,
            _ => break,
        }
    }
    len
}

/// The start of the cluster that holds byte `col`; the length of `line` when `col` is past it.
#[inline]
pub fn cluster_start(line: &[u8], col: usize) -> usize {
    match line.get(col) {
        None => line.len(),
        Some(byte) if byte.is_ascii() => col,
        Some(_) => start_of_long_cluster(line, col),
    }
}

fn start_of_long_cluster(line: &[u8], col: usize) -> usize {
    let mut start = (col.saturating_sub(3)..col).find(|&at| at + decode(&line[at..]).1 > col).unwrap_or(col);
    let continues = |at: usize| match decode(&line[at..]) {
        (JOINER, len) => is_joined(line, at + len),
        (c, _) => is_combining(c) || !c.is_ascii() && is_joined(line, at),
    };
    while start > 0 && continues(start) {
        start -= decode_last(&line[..start]).1;
    }
    start
}

/// The start of the cluster before `col`; 0 at the start.
#[inline]
pub fn previous_cluster(line: &[u8], col: usize) -> usize {
    cluster_start(line, col.min(line.len()).saturating_sub(1))
}

/// Each cluster with its offset.
#[inline]
pub fn clusters(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    pieces(bytes, cluster_len)
}

/// Each character, combining ones too, with its offset.
pub fn char_indices(bytes: &[u8]) -> impl Iterator<Item = (usize, char)> {
    pieces(bytes, char_len).map(|(at, piece)| (at, decode(piece).0))
}

fn pieces(bytes: &[u8], first_len: impl Fn(&[u8]) -> usize) -> impl Iterator<Item = (usize, &[u8])> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next;
        next += first_len(&bytes[start..]);
        (next > start).then(|| (start, &bytes[start..next]))
    })
}

/// How a cluster that cannot be sent to a terminal is shown instead: `^A`, `<ff>` or `<200b>`.
pub fn placeholder(cluster: &[u8]) -> Option<String> {
    match decode(cluster) {
        (c, _) if c.is_ascii_control() && cells::with_rules(|rules| rules.controls_in_hex) => {
            Some(format!("<{:02x}>", if c == '\n' { 0 } else { c as u8 }))
        }
        ('\n', _) => Some("^@".into()),
        (c, _) if c.is_ascii_control() => Some(format!("^{}", char::from(c as u8 ^ 0x40))),
        (c, len) if is_printable(c) && len == c.len_utf8() => None,
        (c, _) if u32::from(c) < 0x100 => Some(format!("<{:02x}>", u32::from(c))),
        (c, _) => Some(format!("<{:04x}>", u32::from(c))),
    }
}

/// The cells that a cluster takes, a tab counting as `^I`.
#[inline]
pub fn cluster_width(cluster: &[u8]) -> usize {
    if let [b' '..=b'~', ..] = cluster {
        1
    } else {
        cells::width_of_common(cluster).unwrap_or_else(|| width_of_other(cluster))
    }
}

/// The cells of a single character that is sent to a terminal as it is.
#[inline]
pub fn glyph_width(cluster: &[u8]) -> Option<usize> {
    if let [b' '..=b'~'] = cluster {
        return Some(1);
    }
    cells::width_of_common(cluster).or_else(|| {
        let (c, len) = decode(cluster);
        (len > 1 && len == cluster.len() && is_printable(c) && !is_combining(c)).then(|| cells::width(c))
    })
}

fn width_of_other(cluster: &[u8]) -> usize {
    match (decode(cluster), cluster) {
        (_, [0xe2, _, _, 0xef, 0xb8, 0x8f, ..])
            if cells::with_rules(|rules| rules.joins_emoji && rules.emoji_are_wide) =>
        {
            2
        }
        ((c, 2..), _) if is_printable(c) => cells::width(c),
        ((c, _), _) if c.is_ascii_control() && !cells::with_rules(|rules| rules.controls_in_hex) => "^I".len(),
        ((c, _), _) => placeholder(cluster).map_or_else(|| cells::width(c), |shown| shown.len()),
    }
}

/// Whether each byte is a character of one cell.
#[inline]
pub fn is_plain(bytes: &[u8]) -> bool {
    // With no early exit, this is done with vector instructions. The last run overlaps, so that no byte is left over.
    let highest = |run: &[u8]| run.iter().fold(0, |highest, byte| highest.max(byte.wrapping_sub(b' ')));
    let highest = match bytes.last_chunk::<16>().filter(|_| bytes.len() <= 256) {
        Some(last) => highest(&bytes.as_chunks::<16>().0.iter().fold(*last, |worst, run| {
            std::array::from_fn(|at| worst[at].wrapping_sub(b' ').max(run[at].wrapping_sub(b' ')).wrapping_add(b' '))
        })),
        None => highest(bytes),
    };
    highest <= b'~' - b' '
}

/// The cells that a cluster takes when it starts in screen column `column`, counted from 0.
#[inline(always)]
pub fn width_at(cluster: &[u8], column: usize, stops: impl Stops) -> usize {
    match cluster {
        [b' '..=b'~', ..] => 1,
        [b'\t', ..] => stops.after(column) - column,
        _ => cluster_width(cluster),
    }
}

pub fn str_width(bytes: &[u8]) -> usize {
    if is_plain(bytes) { bytes.len() } else { clusters(bytes).map(|(_, cluster)| cluster_width(cluster)).sum() }
}

/// `bytes` with a placeholder for all that cannot be shown.
pub fn printable(bytes: &[u8]) -> Vec<u8> {
    if is_plain(bytes) {
        return bytes.to_vec();
    }
    let mut shown = Vec::with_capacity(bytes.len());
    for (_, cluster) in clusters(bytes) {
        shown.extend_from_slice(placeholder(cluster).as_ref().map_or(cluster, |text| text.as_bytes()));
    }
    shown
}

#[inline]
pub fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// `bytes` without leading spaces and tabs.
#[inline]
pub fn skip_blanks(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.iter().take_while(|&&byte| is_blank(byte)).count()..]
}

#[inline]
pub fn to_lower(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { c.to_lowercase().next().unwrap_or(c) }
}

/// One character for one: `ß` stays as it is.
#[inline]
pub fn to_upper(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_uppercase();
    }
    let mut upper = c.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(c) } else { c }
}

/// A word is a run of characters of one class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Blank,
    Punctuation,
    Word,
    Emoji,
    /// A script written without spaces, named by its first code point.
    Script(u32),
}

impl Class {
    pub fn is_word(self) -> bool {
        !matches!(self, Class::Blank | Class::Punctuation)
    }
}

#[inline]
pub fn class(c: char, keyword: &CharSet) -> Class {
    match c {
        ' ' | '\t' | '\0' | '\u{a0}' => Class::Blank,
        ..='\u{ff}' if keyword.contains(c) => Class::Word,
        ..='\u{ff}' => Class::Punctuation,
        _ => wide_class(c),
    }
}

fn wide_class(c: char) -> Class {
    match u32::from(c) {
        _ if c.is_whitespace() => Class::Blank,
        0x200b => Class::Blank,
        0x2070..=0x207f => Class::Script(0x2070),
        0x2080..=0x2094 => Class::Script(0x2080),
        0x2800..=0x28ff => Class::Script(0x2800),
        0x3040..=0x309f => Class::Script(0x3040),
        0x30a0..=0x30ff => Class::Script(0x30a0),
        0x3300..=0x9fff | 0xf900..=0xfaff | 0x2_0000..=0x2_fa1f => Class::Script(0x4e00),
        0xac00..=0xd7a3 => Class::Script(0xac00),
        0x203c | 0x2049 | 0x1_f000..=0x1_faff => Class::Emoji,
        0x2300..=0x2bff if c.width() == Some(2) => Class::Emoji,
        0x2000..=0x2bff => Class::Punctuation,
        0xe000..=0xf8ff => Class::Word,
        _ if c.is_alphanumeric() || is_combining(c) => Class::Word,
        _ => Class::Punctuation,
    }
}

/// The characters named by an option such as 'iskeyword'. It decides only for those below 256.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CharSet([u64; 4]);

impl CharSet {
    /// `None` when `spec` is malformed.
    pub fn parse(spec: &[u8]) -> Option<CharSet> {
        let mut set = CharSet::default();
        let mut rest = spec;
        while !rest.is_empty() {
            let exclude = rest.len() > 1 && rest[0] == b'^';
            rest = &rest[usize::from(exclude)..];
            let first = Self::take_bound(&mut rest)?;
            let last = match rest {
                [b'-', _, ..] => {
                    rest = &rest[1..];
                    Some(Self::take_bound(&mut rest).filter(|&last| last >= first)?)
                }
                _ => None,
            };
            let letters = first == b'@' && last.is_none();
            let is_cased = |c| matches!(c, 'a'..='z' | 'A'..='Z' | 'µ' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ÿ');
            let members = if letters { 1..=u8::MAX } else { first..=last.unwrap_or(first) };
            members.filter(|&byte| !letters || is_cased(char::from(byte))).for_each(|byte| set.set(byte, !exclude));
            rest = match rest {
                [] => rest,
                [b',', more @ ..] if !more.is_empty() => &more[more.iter().take_while(|&&byte| byte == b' ').count()..],
                _ => return None,
            };
        }
        Some(set)
    }

    fn take_bound(rest: &mut &[u8]) -> Option<u8> {
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (bound, len) = match decode(rest) {
            _ if digits > 0 => (std::str::from_utf8(&rest[..digits]).ok()?.parse().ok()?, digits),
            (c, len) => (u8::try_from(c).ok()?, len),
        };
        *rest = &rest[len..];
        (bound > 0).then_some(bound)
    }

    fn set(&mut self, byte: u8, member: bool) {
        let (word, bit) = (&mut self.0[usize::from(byte / 64)], 1 << (byte % 64));
        *word = if member { *word | bit } else { *word & !bit };
    }

    /// From 256 up, the characters of a word class are members.
    #[inline]
    pub fn contains(&self, c: char) -> bool {
        match u8::try_from(c) {
            Ok(byte) => self.0[usize::from(byte / 64)] & (1 << (byte % 64)) != 0,
            Err(_) => wide_class(c).is_word(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcuts_hold_for_every_character() {
        for c in '\u{80}'..=char::MAX {
            let bytes = String::from(c).into_bytes();
            assert_eq!(decode(&bytes), (c, bytes.len()));
            assert!(may_combine(bytes[0]) || !is_combining(c), "{c:?}");
            assert!(!cells::is_always_wide(c) || c.width() == Some(2), "{c:?}");
        }
        for bad in [&b"\xc0\x80"[..], b"\xe0\x80\x80", b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\xe6\x97"] {
            assert_eq!(decode(bad), (char::from(bad[0]), 1));
        }
    }
}
