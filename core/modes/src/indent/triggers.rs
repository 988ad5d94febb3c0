//! 'cinkeys' and 'indentkeys': which typed keys indent the line again.

use bstr::ByteSlice;
use tenon_editor::keys::parse_key_name;

use crate::motion::is_blank_line;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    /// `!`: the key only indents.
    Instead(Key),
    /// `*`
    Before(Key),
    After(Key),
    Opened(Direction),
}

pub fn fires(ed: &Editor, trigger: Trigger) -> bool {
    if !super::is_computed(ed) {
        return false;
    }
    let keys = ed.string(if ed.string(opt::indentexpr).is_empty() { opt::cinkeys } else { opt::indentkeys });
    let line = ed.cursor_line();
    let before = &line[..ed.cursor().col.min(line.len())];
    keys.split_str(",").map(chars::skip_blanks).any(|item| match (trigger, item) {
        (Trigger::Opened(Forward), b"o") | (Trigger::Opened(Backward), b"O") => true,
        (Trigger::Instead(key), [b'!', rest @ ..]) | (Trigger::Before(key), [b'*', rest @ ..]) => {
            let (at_start, spec) = without_zero(rest);
            key_of(spec) == Some(key) && (!at_start || is_blank_line(before))
        }
        (Trigger::After(key), _) => fires_after(ed, item, key, before),
        _ => false,
    })
}

fn without_zero(item: &[u8]) -> (bool, &[u8]) {
    item.strip_prefix(b"0").map_or((false, item), |rest| (true, rest))
}

fn key_of(spec: &[u8]) -> Option<Key> {
    match *spec {
        [b'^', letter] => Some(Key::Char(ctrl(letter.into()))),
        [b'<', byte, b'>'] | [byte] => Some(Key::Char(byte.into())),
        _ => parse_key_name(spec).map(|(key, _)| key),
    }
}

fn without_comments(text: &[u8]) -> Vec<u8> {
    let mut pieces = text.split_str("/*");
    let first = pieces.next().into_iter();
    let code = first.chain(pieces.map(|piece| piece.split_once_str("*/").map_or(&b"/*"[..], |(_, after)| after)));
    code.flatten().copied().collect::<Vec<_>>().trim_ascii().to_vec()
}

/// `before` is the line up to the cursor, which ends in the key.
fn fires_after(ed: &Editor, item: &[u8], key: Key, before: &[u8]) -> bool {
    let (at_start, spec) = without_zero(item);
    let typed = chars::skip_blanks(before);
    let ends_in_word = |word: &[u8], any_case: bool| {
        let Some((head, tail)) = typed.len().checked_sub(word.len()).map(|at| typed.split_at(at)) else { return false };
        let starts_word = head.is_empty() || !at_start && !ed.buf().keyword_chars.contains(chars::decode_last(head).0);
        starts_word && (tail == word || any_case && tail.eq_ignore_ascii_case(word))
    };
    match spec {
        b"o" | b"O" | [b'!' | b'*', _, ..] => false,
        b"e" => key == Key::Char('e') && typed == b"else",
        b":" => {
            let name = &without_comments(typed.trim_end_with(|c| c == ':'));
            key == Key::Char(':')
                && (typed.starts_with(b"case ")
                    || name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_'))
        }
        [b'=', b'~', word @ ..] => ends_in_word(word, true),
        [b'=', word @ ..] if !word.is_empty() => ends_in_word(word, false),
        _ => key_of(spec) == Some(key) && (!at_start || typed.len() == 1),
    }
}
