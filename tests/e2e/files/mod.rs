//! Reading and writing files as they really come.

pub mod faults;
mod journals;
mod leaving;
mod random;
mod reading;
mod survival;
mod terminal;
mod writing;

use crate::support::Home;
use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Stdio;

/// Writes the file as it is, and then with `X` before its first character.
fn check(settings: &str, before: &[u8], after: &[u8]) {
    let home = Home::new();
    home.write("file", before);
    assert_eq!(home.script(&format!("set nofixendofline {settings}\nedit file\nwrite copy\nnormal! ggiX\nwrite")), "");
    assert_eq!(home.bytes("copy"), before);
    assert_eq!(home.bytes("file"), after);
}

#[test]
fn line_endings_stay() {
    for content in ["a\nb\n", "a\r\nb\r\n", "a\r\nb\nc\r", "a\rb\r", "a\nb", "a\r\nb", "a\r\r\n\x1a"] {
        check("", content.as_bytes(), format!("X{content}").as_bytes());
    }
    check("fileformats=mac", b"a\rb\nc\r", b"Xa\rb\nc\r");
    check("", b"", b"X\n");
}

#[test]
fn marks_and_encodings_stay() {
    check("", b"\xEF\xBB\xBFa\r\n", b"\xEF\xBB\xBFXa\r\n");
    check("", b"\xFF\xFEa\0\x3D\xD8\x00\xDE\n\0", b"\xFF\xFEX\0a\0\x3D\xD8\x00\xDE\n\0");
    check("", b"\xFE\xFF\0a\0\r\0\n", b"\xFE\xFF\0X\0a\0\r\0\n");
    check("fileencodings=utf-8,sjis", b"\x93\xFA\x96\x7B\n", b"X\x93\xFA\x96\x7B\n");
    check("fileencodings=cp1252", b"\x80\x81\n", b"X\x80\x81\n");
}

#[test]
fn bytes_that_are_no_text_stay() {
    let odd: &[&[u8]] = &[
        b"caf\xE9\n",
        b"a\0b\n\0",
        b"\xC3\xA9\xFF\xC3\n",
        "\u{e000}\u{10ff80}\u{10ffff}\n".as_bytes(),
        b"\xED\xA0\x80\xC0\x80\n",
    ];
    for content in odd {
        for settings in ["", "fileencodings=utf-8", "binary"] {
            check(settings, content, &[b"X", *content].concat());
        }
    }
    check("", b"\xFF\xFEa\0\0\xD8", b"X\xFF\xFEa\0\0\xD8");
}

#[test]
fn fixendofline_adds_the_last_line_break() {
    let home = Home::new();
    home.write("file", "a");
    home.script("edit file | write");
    assert_eq!(home.read("file"), "a\n");
}

#[test]
fn text_that_the_encoding_lacks_stops_the_write() {
    let home = Home::new();
    home.write("file", b"caf\xE9\n");
    let messages = home.script("edit file | call append(1, '日本')\nwq\necho &modified");
    assert!(messages.contains("E513") && messages.contains("line 2") && messages.ends_with('1'), "{messages}");
    assert_eq!(home.bytes("file"), b"caf\xE9\n");
}

#[test]
fn a_name_is_never_a_command() {
    let home = Home::new();
    let names: [&[u8]; 8] =
        [b"a b", b"+quit", b"|!touch owned", b"`touch owned`", b"$(touch owned);x", b"%#*", b"new\nline", b"\xFF.txt"];
    for name in names.map(OsStr::from_bytes) {
        home.write(name, "text\n");
        let arguments = [
            "--headless",
            "--clean",
            "-n",
            "-c",
            "silent !cat ./% > seen",
            "-c",
            "normal! x",
            "-c",
            "mksession! | wq",
            "--",
        ];
        assert!(home.tenon(&arguments).arg(name).output().unwrap().status.success());
        assert_eq!((home.read(name), home.read("seen")), ("ext\n".into(), "text\n".into()), "{name:?}");
        home.script("source Session.vim");
    }
    assert!(!home.path("owned").exists());
}

#[test]
fn standard_input_is_read_whole() {
    let home = Home::new();
    let mut editor = home
        .tenon(&["--headless", "-u", "NONE", "-i", "NONE", "-", "-c", "wq out"])
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    editor.stdin.take().unwrap().write_all(b"a\xFF\r\nb\0\r\n").unwrap();
    assert!(editor.wait().unwrap().success());
    assert_eq!(home.bytes("out"), b"a\xFF\r\nb\0\r\n");
}

#[test]
fn scripts_may_have_a_mark_and_crlf() {
    let home = Home::new();
    home.write("a.vim", "\u{feff}let g:a =\r\n  \\ 'vim'\r\n");
    home.write("b.lua", "\u{feff}vim.g.b = [[lua]]\r\n");
    assert_eq!(home.script("source a.vim\nsource b.lua\necho g:a g:b"), "vim lua");
}

#[test]
fn links_mode_owner_and_attributes_stay() {
    let home = Home::new();
    for name in ["plain", "linked"] {
        home.write(name, "old\n");
        fs::set_permissions(home.path(name), Permissions::from_mode(0o640)).unwrap();
        // Only root can give a file away, and not every file system has attributes.
        std::os::unix::fs::chown(home.path(name), Some(12345), Some(12345)).ok();
        xattr::set(home.path(name), "user.note", b"kept").ok();
    }
    symlink("plain", home.path("inner")).unwrap();
    symlink("inner", home.path("outer")).unwrap();
    fs::hard_link(home.path("linked"), home.path("twin")).unwrap();
    let facts = |name| {
        fs::metadata(home.path(name))
            .map(|file| {
                (file.mode(), file.uid(), file.gid(), file.nlink(), xattr::get(home.path(name), "user.note").ok())
            })
            .unwrap()
    };
    let before = [facts("plain"), facts("linked")];
    assert_eq!(home.script("set backupskip=\nedit outer | s/old/new/ | write\nedit linked | s/old/n/ | write"), "");
    assert_eq!([home.read("plain"), home.read("twin")], ["new\n", "n\n"]);
    assert!(home.path("outer").is_symlink() && home.path("inner").is_symlink());
    assert_eq!([facts("plain"), facts("linked")], before);
}

#[test]
fn a_failed_write_leaves_the_old_content_and_the_editor_open() {
    for hard_linked in [false, true] {
        let home = Home::new();
        home.write("file", "old\n");
        if hard_linked {
            fs::hard_link(home.path("file"), home.path("twin")).unwrap();
        }
        home.script("");
        let grow = "call setline(1, repeat(['a line of text'], 100000))";
        let editor = home.tenon(&[
            "--headless",
            "-u",
            "NONE",
            "-i",
            "NONE",
            "-n",
            "--cmd",
            "set backupskip=",
            "file",
            "-c",
            grow,
            "-c",
            "wq",
            "-c",
            "echo 'modified' &modified",
            "-c",
            "cquit 7",
        ]);
        let output = home.limited(editor, "-f 64").output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(
            messages.contains("E514") && messages.contains("modified 1") && output.status.code() == Some(7),
            "{messages}"
        );
        assert_eq!(home.read("file"), "old\n");
        assert!(
            !fs::read_dir(home.path("")).unwrap().any(|entry| entry
                .unwrap()
                .file_name()
                .as_bytes()
                .starts_with(b".tenon-"))
        );
    }
}

#[test]
fn a_full_disk_or_a_missing_folder_is_an_error() {
    let messages = Home::new().script("call setline(1, 'text')\nwq! /dev/full\nwq nowhere/file\necho 'still here'");
    assert!(messages.contains("E514") && messages.contains("E212") && messages.ends_with("still here"), "{messages}");
}

#[test]
fn a_change_on_disk_is_noticed() {
    let home = Home::new();
    home.write("file", "one\n");
    let script = "edit file\nset autoread\ncall writefile(['two!'], 'file')\nchecktime\necho getline(1)\n\
                  autocmd FileChangedShell * echo v:fcs_reason\nnormal! x\ncall writefile(['three'], 'file')\nchecktime\nsilent! write";
    assert_eq!(home.script(script), "two!\nconflict");
    assert_eq!(home.read("file"), "three\n");
}

#[test]
fn overwriting_a_changed_file_asks_first() {
    let home = Home::new();
    home.write("file", "one\n");
    let mut session = home.terminal(&["-u", "NONE", "-i", "NONE", "file"]);
    home.write("file", "someone else's\n");
    session.send("x:wq\r");
    session.wait_for("Do you really want to write to it");
    assert_eq!(home.read("file"), "someone else's\n");
    session.send("y");
    session.wait_for_exit();
    assert_eq!(home.read("file"), "ne\n");
}

#[test]
fn a_session_restores_windows_and_folds() {
    let home = Home::new();
    for name in ["a", "b", "c"] {
        home.write(name, "1\n2\n3\n4\n");
    }
    let describe = "echo map(range(1, 3), {_, n -> [bufname(winbufnr(n)), winheight(n), winwidth(n)]}) winnr() tabpagenr('$') line('.') foldclosedend(2)";
    let before = home
        .script(&format!("edit a\ntabnew b\ntabfirst\nsplit b\nvsplit c\nresize 5\n2,3fold\n4\nmksession\n{describe}"));
    assert_eq!(home.script(&format!("source Session.vim\n{describe}")), before);
}
