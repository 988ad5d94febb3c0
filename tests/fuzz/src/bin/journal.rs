//! The input is a recovery journal. Checksums are not checked in this build, so that any record can be reached.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((text, _)) = tenon_storage::recovery::Journal::parse(input).ok().and_then(|journal| journal.work) {
        assert_eq!(text.block(1..usize::MAX).len(), text.byte_count());
    }
});
