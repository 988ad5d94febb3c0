//! A reversible escape that lets the rope, which takes only UTF-8, hold any bytes.
//!
//! A byte from 0x80 up that is not part of a character is stored as the private-use character `BASE + byte`.
//! Text that really holds one of those 128 characters has each of its bytes stored that way.

use std::borrow::Cow;

const BASE: u32 = 0x10_FF00;
/// The first byte of every escape in UTF-8.
const LEAD: u8 = 0xF4;

fn escaped_byte(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(BASE)?).ok().filter(|byte| !byte.is_ascii())
}

/// Borrowed exactly when nothing needed an escape.
pub fn encode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes)
        && memchr::memchr(LEAD, bytes).is_none()
    {
        return Cow::Borrowed(text);
    }
    let escape = |byte: u8| char::from_u32(BASE + u32::from(byte));
    let mut stored = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match escaped_byte(c) {
                Some(_) => stored.extend(c.encode_utf8(&mut [0; 4]).bytes().filter_map(escape)),
                None => stored.push(c),
            }
        }
        stored.extend(chunk.invalid().iter().copied().filter_map(escape));
    }
    Cow::Owned(stored)
}

pub fn decode_into(stored: &str, bytes: &mut Vec<u8>) {
    let mut copied = 0;
    for at in memchr::memchr_iter(LEAD, stored.as_bytes()) {
        if let Some(byte) = stored[at..].chars().next().and_then(escaped_byte) {
            bytes.extend_from_slice(&stored.as_bytes()[copied..at]);
            bytes.push(byte);
            copied = at + char::MAX.len_utf8();
        }
    }
    bytes.extend_from_slice(&stored.as_bytes()[copied..]);
}
