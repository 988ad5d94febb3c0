//! The input is a file. Whatever its modelines say, nothing is run and no secure option changes.
#![no_main]

use tenon_editor::{Editor, opt};
use tenon_text::Text;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut ed = Editor::new();
    ed.options.global.store(opt::modelinestrict, input.len() % 2 == 0);
    ed.replace_all_text(ed.buf().id, Text::from_bytes(input)).unwrap();
    let asked_for_scripts = ed.apply_modelines().is_err_and(|error| error.message.starts_with(b"E319"));
    assert!(!asked_for_scripts && ed.string(opt::shell) == "sh" && ed.string(opt::foldexpr) == "0");
});
