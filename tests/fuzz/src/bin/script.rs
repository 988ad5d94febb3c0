//! Compiles and runs the input as Vim script. With only the engine installed, and in the sandbox, it can touch no file.
#![no_main]

use tenon_editor::Str;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    tenon_fuzz::with_editor(|ed| {
        tenon_vimscript::install(ed);
        let lines: Vec<Str> = input.split(|&byte| byte == b'\n').map(Str::from).collect();
        ed.in_sandbox_if(true, |ed| tenon_vimscript::source_lines(ed, &"input".into(), &lines).ok());
    });
});
