//! The first line is a pattern, and the rest the text that it is matched against.
#![no_main]

use tenon_editor::Pos;
use tenon_text::Text;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (source, text) = input.split_at(input.iter().position(|&byte| byte == b'\n').unwrap_or(input.len()));
    tenon_fuzz::with_editor(|ed| {
        let Ok(pattern) = ed.pattern(source, text.len() % 2 == 0) else { return };
        if let Ok(Some(found)) = ed.find_in_str(&pattern, text, 0) {
            assert!((0..10).filter_map(|group| found.group(group)).all(|range| text.get(range).is_some()));
        }
        ed.replace_all_text(ed.buf().id, Text::from_bytes(text)).unwrap();
        ed.match_in_line(&pattern, Pos::new(ed.buf().line_count().min(2), 0)).ok();
    });
});
