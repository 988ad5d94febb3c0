//! What is kept between runs, and what is left after a crash.

use crate::support::{Home, Session, eventually};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

const STATE: &str = ".local/state/tenon";

fn stored(home: &Home, folder: &str) -> Vec<PathBuf> {
    fs::read_dir(home.path(STATE).join(folder))
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
        .collect()
}

fn headless(home: &Home, arguments: &[&str]) -> String {
    let output =
        home.run(&[&["--headless", "-u", "NONE", "--cmd", "set shortmess+=F"], arguments, &["-c", "qall!"]].concat());
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).trim().into()
}

/// An editor on `file` whose journal holds `one two!` and a second line.
fn typing(home: &Home) -> Session {
    home.write("file", "one\n");
    let mut session = home.terminal(&["-u", "NONE", "file"]);
    session.send("A two!\x1bothird~\x1b");
    session.wait_for("third~");
    assert!(eventually(|| stored(home, "recovery")
        .iter()
        .any(|journal| tenon_storage::recovery::Journal::parse(&fs::read(journal).unwrap_or_default())
            .is_ok_and(|journal| journal.work.is_some_and(|(text, _)| text.line(2) == "third~")))));
    session
}

fn killed_while_typing(signal: i32) -> Home {
    let home = Home::new();
    let mut session = typing(&home);
    session.signal(signal);
    session.wait_for_exit();
    home
}

#[test]
fn work_survives_a_kill_a_hang_up_and_a_crash() {
    for signal in [libc::SIGKILL, libc::SIGHUP, libc::SIGABRT] {
        let home = killed_while_typing(signal);
        assert!(String::from_utf8_lossy(&home.run(&["-r"]).stdout).contains("/file  (2 lines)"));
        headless(&home, &["-r", "file", "-c", "write"]);
        assert_eq!(home.read("file"), "one two!\nthird~\n");
        assert_eq!(stored(&home, "recovery"), Vec::<PathBuf>::new());
    }
}

#[test]
fn opening_the_file_offers_recovery_and_keeps_it_until_saved() {
    let home = killed_while_typing(libc::SIGKILL);
    for ending in [":q!\r", "u\x12:wq\r"] {
        let mut session = home.terminal(&["-u", "NONE", "file"]);
        session.wait_for("[R]ecover");
        session.send("r");
        session.wait_for("one two!\nthird~");
        session.send(ending);
        session.wait_for_exit();
    }
    assert_eq!(home.read("file"), "one two!\nthird~\n");
}

#[test]
fn an_unnamed_buffer_is_recovered_by_its_journal() {
    let home = Home::new();
    headless(&home, &["-c", "call setline(1, 'notes') | call system('kill -HUP $PPID') | sleep 60", "-c", "sleep 60"]);
    let listing = String::from_utf8(home.run(&["-r"]).stdout).unwrap();
    let journal = listing.split_whitespace().find(|word| word.ends_with(".journal")).unwrap();
    headless(&home, &["-r", journal, "-c", "write saved"]);
    assert_eq!(home.read("saved"), "notes\n");
}

#[test]
fn a_journal_cut_anywhere_gives_its_whole_records() {
    let home = killed_while_typing(libc::SIGKILL);
    let bytes = fs::read(&stored(&home, "recovery")[0]).unwrap();
    let text_at =
        |len: usize| Some(tenon_storage::recovery::Journal::parse(&bytes[..len]).ok()?.work?.0.block(1..usize::MAX));
    let mut texts: Vec<Vec<u8>> = (0..=bytes.len()).filter_map(text_at).collect();
    texts.dedup();
    assert!(
        texts.len() > 1 && texts.iter().all(|text| b"one two!\nthird~\n".starts_with(&text[..text.len() - 1])),
        "{texts:?}"
    );
}

#[test]
fn a_second_editor_is_warned() {
    let home = Home::new();
    let first = typing(&home);
    assert!(
        headless(&home, &["file"])
            .contains(&format!("already being edited by another tenon, process {}", first.child.id()))
    );
}

#[test]
fn undo_history_registers_and_marks_last_across_runs_in_private_files() {
    let home = Home::new();
    home.write("file", "one\ntwo\n");
    let first_run = "call feedkeys(\"j\\\"ayymmmG:s/two/2/\\r\", 'tx') | write";
    headless(&home, &["--cmd", "set undofile", "file", "-c", first_run]);
    let second_run =
        "echo @a histget(':') line(\"'m\") line(\"'G\") line('''\"') len(v:oldfiles) | silent undo | echo getline(2)";
    assert_eq!(headless(&home, &["--cmd", "set undofile", "file", "-c", second_run]), "two\n s/two/2/ 2 2 2 1\ntwo");
    for path in [stored(&home, ""), stored(&home, "undo"), vec![home.path(STATE)]].concat() {
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o077, 0, "{path:?}");
    }
}

#[test]
fn an_undo_file_for_other_text_is_not_used() {
    let home = Home::new();
    headless(&home, &["--cmd", "set undofile", "file", "-c", "call setline(1, 'one') | write"]);
    home.write("file", "other\n");
    assert_eq!(headless(&home, &["--cmd", "set undofile", "file", "-c", "echo undotree().seq_last"]), "0");
}

#[test]
fn damaged_files_are_reported_and_set_aside() {
    let home = killed_while_typing(libc::SIGKILL);
    headless(&home, &["-n", "--cmd", "set undofile", "file", "-c", "normal! x", "-c", "write | trust"]);
    let files = [stored(&home, ""), stored(&home, "undo"), stored(&home, "recovery")].concat();
    files.iter().for_each(|file| fs::write(file, "nonsense").unwrap());
    let messages = headless(&home, &["--cmd", "set undofile", "file", "-c", "trust"]);
    assert_eq!((files.len(), messages.matches("is damaged").count()), (4, 4), "{messages}");
    assert!(files.iter().all(|file| fs::read(file.with_added_extension("damaged1")).unwrap() == b"nonsense"));
}

#[test]
fn a_later_version_of_a_file_is_left_alone() {
    let home = Home::new();
    home.write(format!("{STATE}/history"), "tenon history 2\nfuture");
    assert!(headless(&home, &[]).contains("later version"));
    assert_eq!(home.read(format!("{STATE}/history")), "tenon history 2\nfuture");
}

#[test]
fn version_1_files_still_open() {
    let (home, fixtures) = (Home::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/stored"));
    for (fixture, place) in
        [("history", "history"), ("trust", "trust"), ("undo", "old.undo"), ("recovery", "recovery/old.journal")]
    {
        home.write(format!("{STATE}/{place}"), fs::read(fixtures.join(format!("{fixture}-1"))).unwrap());
    }
    home.write("file", "after\n");
    let commands =
        format!("echo @a histget(':') | rundo {STATE}/old.undo | silent undo | echo getline(1) | silent trust ++deny");
    assert_eq!(headless(&home, &["-n", "file", "-c", &commands]), "kept echo 1\nbefore");
    assert!(home.read(format!("{STATE}/trust")).contains("/tmp/project/.exrc"));
    let journal = home.path(STATE).join("recovery/old.journal");
    assert!(
        headless(&home, &["-r", journal.to_str().unwrap(), "-c", "echo getline(1, 2)"])
            .ends_with("['unsaved', 'work']")
    );
}
