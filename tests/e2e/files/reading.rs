//! Encodings, reloading, and the other readers of text.

use crate::support::Home;
use std::process::Command;

#[test]
fn files_in_vims_encodings_are_read_and_written_back_as_they_were() {
    let files: [(&str, &[u8], &str); 8] = [
        ("cp932", b"\xEE\xE0\x87\x90\n", "cp932 髙≒"),
        ("cp932", b"\xFB\xFC\x81\xE0\n", "cp932 髙≒"),
        ("japan", b"\x8F\xB0\xA1\xA1\xC1\n", "euc-jp 丂〜"),
        ("big5", b"\xA4\xA4\xA2\xCC\n", "big5 中十"),
        ("cp437", b"\xE9\n", "cp437 Θ"),
        ("cp850", b"\xD0\n", "cp850 ð"),
        ("latin9", b"\xA4\n", "iso-8859-15 €"),
        ("ascii,latin1", b"\x80\xE9\n", "latin1 \u{80}é"),
    ];
    for (encodings, bytes, shown) in files {
        let home = Home::new();
        home.write("file", bytes);
        let script = "edit file\ncall writefile([&fileencoding . ' ' . getline(1)], 'shown')\nnormal! iX\nwrite";
        assert_eq!(home.script(&format!("set fileencodings=utf-8,{encodings}\n{script}")), "");
        assert_eq!((home.read("shown").trim_end(), home.bytes("file")), (shown, [b"X", bytes].concat()));
    }
}

#[test]
fn a_forced_encoding_that_does_not_fit_names_the_line() {
    let home = Home::new();
    home.write("file", b"a\nb\xE9\n");
    let messages = home.script("set shortmess-=F\nedit ++enc=ascii file\necho getline(2) &readonly");
    assert!(messages.contains("[CONVERSION ERROR in line 2]") && messages.ends_with("b? 1"), "{messages}");
}

#[test]
fn a_reload_keeps_the_encoding_and_the_format() {
    let home = Home::new();
    home.write("file", b"\xD0\r\n");
    let script = "set autoread\nedit ++enc=cp850 file\ncall writefile(0zD00D0A610A, 'file')\nchecktime";
    assert_eq!(home.script(&format!("{script}\necho &fileencoding &fileformat getline(1, 2)")), "cp850 dos ['ð', 'a']");
}

#[test]
fn a_file_that_cannot_be_read_again_costs_no_text() {
    let home = Home::new();
    home.write("file", "last copy\n");
    // Not even root can read a link that leads to itself.
    let script =
        "set undoreload=0\nedit file\ncall system('rm file; ln -s file file')\nedit\nsilent undo\necho getline(1)";
    let messages = home.script(script);
    assert!(messages.contains("Cannot be read") && messages.ends_with("last copy"), "{messages}");
}

#[test]
fn a_fifo_is_not_read_again() {
    let home = Home::new();
    assert!(Command::new("mkfifo").arg(home.path("fifo")).status().unwrap().success());
    let script = "set autoread\ncall job_start(['sh', '-c', 'echo text > fifo'])\nedit fifo\n\
                  call system('touch -t 203001010000 fifo')\nchecktime\necho getline(1)";
    assert_eq!(home.script(script), "text");
}

#[test]
fn commands_get_and_give_text_in_the_form_of_the_file() {
    let files: [(&str, &[u8]); 6] = [
        ("", b"\xE9\r\nb\r\n"),
        ("++enc=sjis", b"\x93\xFA\n"),
        ("++enc=utf-16le", b"h\0\n\0"),
        ("++ff=mac", b"a\rb\r"),
        ("++bin", b"a\r\n\xFF\r\nb"),
        ("++ff=unix", b"a\r\nb\r\n"),
    ];
    for (options, bytes) in files {
        let home = Home::new();
        home.write("file", bytes);
        home.script(&format!("edit {options} file\nsilent write !tee sent\nsilent %!tee filtered\nwrite copy"));
        assert_eq!(["sent", "filtered", "copy"].map(|name| home.bytes(name)), [bytes; 3], "{options}");
    }
    assert_eq!(Home::new().script("read ++enc=cp437 !printf '\\351\\r\\n' | cat\necho getline(2)"), "Θ");
}

#[test]
fn scripts_help_and_word_lists_may_be_in_utf16() {
    let home = Home::new();
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    home.write("a.vim", utf16("let g:a = 'é'\r\n"));
    home.write("b.lua", utf16("vim.g.b = 'ü'\r\n"));
    home.write("doc/mine.txt", utf16("first\r\n*mine-tag* text\r\n"));
    home.write("words", utf16("zebra\r\n"));
    let script = "source a.vim\nsource b.lua\nset dictionary=words\nexecute \"normal! ize\\<C-X>\\<C-K>\"\nlet word = getline(1)\n\
                  let &runtimepath .= ',' . getcwd()\nhelptags doc\nhelp mine-tag\necho g:a g:b word getline('.')";
    assert!(home.script(script).ends_with("é ü zebra *mine-tag* text"));
}

#[test]
fn a_name_stays_a_name_in_the_commands_of_plugins() {
    for name in ["a|tabnew", "a\ntabnew", "a b\"c", "~", "+tabnew", "%*`ls`", "a\\"] {
        let home = Home::new();
        home.write(name, "text\n");
        home.write("name", name);
        let script = "let name = join(readfile('name', 'b'), \"\\n\")\ncall execute_on('edit', name)\necho getline(1)\n\
                      enew\nexecute 'diffsplit' fnameescape('./' . name)\necho getline(1) tabpagenr('$')";
        assert_eq!(home.script(script), "text\ntext 1", "{name}");
    }
}
