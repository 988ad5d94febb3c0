//! The input is what a terminal sends, after one byte that says into what pieces it is cut.
#![no_main]

#[path = "../../../../host/tenon/src/terminal/decode.rs"]
#[expect(dead_code, reason = "the program reads the terminal's answers")]
mod decode;

use decode::{Decoded, Decoder};

fn decode_in_pieces(bytes: &[u8], size: usize) -> Vec<Decoded> {
    let mut decoder = Decoder::for_terminal(b"xterm");
    let mut all: Vec<Decoded> = bytes.chunks(size).flat_map(|piece| decoder.feed(piece)).collect();
    all.extend(decoder.time_out());
    assert_eq!(decoder.awaited(), None, "a time-out leaves nothing pending");
    all
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&size, bytes)) = input.split_first() else { return };
    let (in_pieces, at_once) = (decode_in_pieces(bytes, usize::from(size) + 1), decode_in_pieces(bytes, usize::MAX));
    // A CTRL-C that comes by itself ends a paste.
    if !bytes.contains(&0x03) {
        assert_eq!(format!("{in_pieces:?}"), format!("{at_once:?}"));
    }
    let mut rxvt = Decoder::for_terminal(b"rxvt");
    for piece in bytes.chunks(usize::from(size) + 1) {
        rxvt.feed(piece);
        rxvt.time_out();
    }
});
