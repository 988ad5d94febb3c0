//! Editors on a file system that fails.

use crate::support::Home;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let library = Path::new(env!("CARGO_TARGET_TMPDIR")).join("faulty-disk.so");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/faulty-disk.c");
    let flags = ["-shared", "-fPIC", "-Wall", "-Werror", source, "-ldl", "-o"];
    assert!(Command::new("cc").args(flags).arg(&library).status().unwrap().success());
    library
});

/// `fault` is one of those in `faulty-disk.c`.
pub fn with_fault(mut editor: Command, fault: &str) -> Command {
    editor.env("LD_PRELOAD", &*LIBRARY).env("FAULT", fault);
    editor
}

/// An editor with journals that runs `commands` on `file`, which is replaced by rename where it can be.
pub fn editor_on_file(home: &Home, commands: &str) -> Command {
    let settings = "set shortmess+=F backupskip=";
    home.tenon(&["--headless", "-u", "NONE", "-i", "NONE", "--cmd", settings, "file", "-c", commands, "-c", "qall!"])
}

pub fn messages(mut editor: Command) -> String {
    let output = editor.stdin(std::process::Stdio::null()).output().unwrap();
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).trim().into()
}

pub fn stray_files(home: &Home) -> Vec<String> {
    let names = std::fs::read_dir(home.path("")).unwrap().map(|entry| entry.unwrap().file_name().display().to_string());
    names.filter(|name| name.starts_with(".tenon-")).collect()
}
