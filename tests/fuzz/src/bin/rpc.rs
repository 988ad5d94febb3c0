//! The input is what a client sends, after one byte that says into what pieces it is cut.
#![no_main]

use tenon_rpc::msgpack::{Inbox, pack};

/// Each message packed again, up to the first error.
fn messages(bytes: &[u8], size: usize) -> Vec<Vec<u8>> {
    let (mut inbox, mut all) = (Inbox::default(), Vec::new());
    for piece in bytes.chunks(size) {
        inbox.push(piece);
        loop {
            match inbox.next_value() {
                Ok(Some(message)) => all.push(pack(&message)),
                Ok(None) => break,
                Err(_) => return all,
            }
        }
    }
    all
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&size, bytes)) = input.split_first() else { return };
    assert_eq!(messages(bytes, usize::from(size) + 1), messages(bytes, usize::MAX));
});
