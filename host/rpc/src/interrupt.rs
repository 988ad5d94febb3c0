//! CTRL-C from a client, which stops a busy editor as the key does.

use crate::channel;
use bstr::ByteSlice;
use tenon_editor::{Editor, Str};
use tenon_events::stream;

/// The keys after the last CTRL-C, if there is one.
fn keys_after(keys: &[u8]) -> Option<&[u8]> {
    let ends = |spelling: &[u8]| keys.to_ascii_lowercase().rfind(spelling).map(|at| at + spelling.len());
    ends(b"<c-c>").max(ends(b"\x03")).map(|end| &keys[end..])
}

/// The short string that is the only item of the MessagePack array with which `bytes` start.
fn lone_string(bytes: &[u8]) -> Option<&[u8]> {
    match bytes {
        [0x91, marker @ 0xa0..=0xbf, rest @ ..] => rest.get(..usize::from(marker & 0x1f)),
        [0x91, 0xd9 | 0xc4, length, rest @ ..] => rest.get(..usize::from(*length)),
        _ => None,
    }
}

/// Whether `bytes`, which may start within a message, hold a call that types CTRL-C.
pub fn is_asked_for(bytes: &[u8]) -> bool {
    bytes.split_str("vim_input").skip(1).filter_map(lone_string).any(|keys| keys_after(keys).is_some())
}

/// Lets a CTRL-C in the keys of `nvim_input()` interrupt, and gives those that are then left to type.
pub fn apply(ed: &mut Editor, client: i64, keys: &[u8]) -> Option<Str> {
    let rest = keys_after(keys)?;
    let source = channel::find(ed, client).and_then(|channel| channel.streams[1].get());
    if !source.is_some_and(|source| stream::take_interruption(ed, source)) {
        let is_alone = keys == b"\x03" || keys.eq_ignore_ascii_case(b"<c-c>");
        if !(is_alone && ed.typeahead.input.is_empty() || rest.is_empty() && ed.typeahead.wait.is_none()) {
            return None;
        }
        // A wait for a key turns this back into one.
        tenon_events::poster(ed).interrupt();
    }
    ed.typeahead.input.clear();
    Some(rest.into())
}
