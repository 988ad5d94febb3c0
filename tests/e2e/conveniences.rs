//! What tenon's own profile adds for everyday work: folders, manual pages, .editorconfig, compressed files, compilers.

use crate::support::Home;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

/// Runs `script` with no configuration, and with the home's `bin` first on the path.
fn passes(home: &Home, script: &str) {
    home.write(
        ".test.vim",
        format!("let $PATH = getcwd() . '/bin:' . $PATH\n{script}\ncall writefile(v:errors, '.errors')"),
    );
    let mut editor = home.tenon(&["--headless", "--clean", "-n", "-S", ".test.vim", "-c", "qall!"]);
    let messages = String::from_utf8(editor.stdin(Stdio::null()).output().unwrap().stderr).unwrap();
    assert!(!messages.contains("Error"), "{messages}");
    assert_eq!(home.read(".errors"), "");
}

fn program(home: &Home, name: &str, script: &str) {
    let path = format!("bin/{name}");
    home.write(&path, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(home.path(path), fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn the_nearest_editorconfig_wins_up_to_the_root() {
    let home = Home::new();
    home.write(".editorconfig", "[*]\nmax_line_length = 11\n");
    home.write(
        "p/.editorconfig",
        "root = true\n[*]\nindent_style = space\nindent_size = 3\n[{Makefile,*.mk}]\nindent_style = tab\nindent_size = unset\n\
         [lib/**.txt]\nend_of_line = crlf\ntrim_trailing_whitespace = true\ninsert_final_newline = true\n[f{1..3}.[!a]]\ntab_width = 7\n[{[]\n",
    );
    home.write("p/lib/.editorconfig", "[*.txt]\nINDENT_SIZE = 5\n");
    home.write("p/lib/deep/a.txt", "text  ");
    passes(
        &home,
        "edit p/a.c | call assert_equal([1, 3, 3, 0], [&expandtab, &shiftwidth, &tabstop, &textwidth])
         edit p/sub/rules.mk | call assert_equal([0, 0], [&expandtab, &shiftwidth])
         edit p/f2.b | call assert_equal(7, &tabstop)
         edit p/f4.b | call assert_equal(3, &tabstop)
         edit p/lib/deep/a.txt | call assert_equal([5, 0], [&shiftwidth, &modified])
         write
         let g:editorconfig = v:false
         edit p/b.txt | call assert_equal(8, &tabstop)",
    );
    assert_eq!(home.read("p/lib/deep/a.txt"), "text\r\n");
}

#[test]
fn a_compressed_file_is_edited_as_its_text() {
    let home = Home::new();
    home.write("-a $(b).c", b"caf\xe9\r\n");
    assert!(Command::new("gzip").arg(home.path("-a $(b).c")).status().unwrap().success());
    home.write("plain.gz", "not compressed\n");
    passes(
        &home,
        "execute 'edit' fnameescape('./-a $(b).c.gz')
         call assert_equal([['café'], 'c', 0], [getline(1, '$'), &filetype, &modified])
         call append(1, 'more') | write | call assert_false(&modified)
         edit plain.gz | call assert_equal([['not compressed'], 1], [getline(1, '$'), &readonly])",
    );
    let unpacked = Command::new("gzip").arg("-dc").arg(home.path("-a $(b).c.gz")).output().unwrap();
    assert_eq!(unpacked.stdout, b"caf\xe9\r\nmore\r\n");
}

#[test]
fn a_compressor_that_fails_loses_nothing() {
    let home = Home::new();
    program(&home, "gzip", "echo no room; exit 1");
    passes(
        &home,
        "edit new.gz | call setline(1, 'text') | silent! wq
         call assert_equal([1, 0], [&modified, filereadable('new.gz')])",
    );
}

#[test]
fn man_shows_a_page_and_follows_a_name() {
    let home = Home::new();
    program(&home, "man", r#"shift; [ "$*" != none ] && printf 'N\bNAME %s\n   see other(5).\n' "$*""#);
    passes(
        &home,
        "Man 3 printf
         call assert_equal(['NAME 3 printf', 'man', 2], [getline(1), &filetype, winnr('$')])
         normal 2GfoK
         call assert_equal(['NAME 5 other', 2], [getline(1), winnr('$')])
         call assert_match('No manual entry for none', execute('Man none'))",
    );
}

#[test]
fn cargos_messages_become_places() {
    let home = Home::new();
    let output = "   Compiling a\nwarning: unused\n --> src/a.rs:2:9\n  |\nerror[E0425]: no value\n  --> src/b.rs:13:5\nerror: could not compile `a`";
    program(&home, "cargo", &format!("cat <<'END'\n{output}\nEND"));
    passes(
        &home,
        "compiler cargo | silent make! build
         let places = map(getqflist(), {_, item -> [bufname(item.bufnr), item.lnum, item.col, item.type, item.text]})
         call assert_equal([['src/a.rs', 2, 9, 'W', 'unused'], ['src/b.rs', 13, 5, 'E', 'no value']], places)",
    );
}

#[test]
fn explore_creates_renames_and_deletes() {
    let home = Home::new();
    home.write("work/old", "text\n");
    home.write("work/spare", "");
    let mut session = home.terminal(&["--clean", "work/old"]);
    session.send(":Explore\rR\x15new\r");
    session.wait_until("the new name", |session| session.rows()[1].trim() == "new");
    session.send("dsub\r");
    session.wait_for("sub/");
    session.send("GD");
    session.wait_for("Delete spare?");
    session.send("y");
    session.wait_until("the file to go", |_| !home.path("work/spare").exists());
    session.send(":buffer new\rAs\x1b:wq\r");
    session.wait_for_exit();
    assert_eq!((home.read("work/new"), home.path("work/old").exists()), ("texts\n".into(), false));
}

#[test]
fn the_start_screen_names_a_configuration_that_could_be_used() {
    let home = Home::new();
    home.write(".vimrc", "");
    home.terminal(&[]).wait_for("--config-from vim");
}

#[test]
fn checkhealth_names_a_failed_plugin_with_its_remedy() {
    let home = Home::new();
    home.write("broken/plugin/broken.lua", "error('at fault')");
    passes(
        &home,
        "silent! call plugin_load('broken')
         checkhealth tenon
         call assert_match('Terminal.*Clipboard.*ERROR broken: .*at fault.*:PluginReload broken', join(getline(1, '$')))",
    );
}

#[test]
fn spelling_uses_a_hunspell_dictionary() {
    let home = Home::new();
    home.write("words/xx_YY.aff", "SET ISO8859-1\nTRY abcdefghijklmnopqrstuvwxyz\nSFX S Y 1\nSFX S 0 s .\n");
    home.write("words/xx_YY.dic", b"2\ncaf\xe9/S\ntable/S\n");
    passes(
        &home,
        "let $DICPATH = getcwd() . '/words'
         set spell spelllang=xx spellcapcheck=
         call assert_equal(['tabel', 'bad'], spellbadword('Tables cafés tabel'))
         call assert_equal('table', spellsuggest('tabel')[0])
         call assert_equal([v:true, ['table']], [hunspell#accepts('words/xx_YY.dic', 'tables'), hunspell#suggest('words/xx_YY.dic', 'tabel')[:0]])
         spellgood! tabel
         call assert_equal(['', ''], spellbadword('tabel'))",
    );
}
