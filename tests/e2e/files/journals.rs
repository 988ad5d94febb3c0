//! The journal under hard conditions.

use super::faults::{editor_on_file, messages, with_fault};
use crate::support::{Home, Session, eventually};
use std::fs;
use std::io::Write;
use std::process::Stdio;
use std::time::{Duration, SystemTime};
use tenon_storage::recovery::Journal;

const USUAL: &str = ".local/state/tenon/recovery";
const BARE: [&str; 4] = ["-u", "NONE", "-i", "NONE"];

fn journals(home: &Home, folder: &str) -> Vec<Journal> {
    let files = fs::read_dir(home.path(folder)).into_iter().flatten().flatten().map(|entry| entry.path());
    let files = files.filter(|path| path.extension().is_some_and(|extension| extension == "journal"));
    files.filter_map(|path| Journal::parse(&fs::read(path).ok()?).ok()).collect()
}

#[track_caller]
fn wait_for_journal(home: &Home, folder: &str, line: &str) {
    let holds = |journal: &Journal| journal.work.as_ref().is_some_and(|(text, _)| text.line(1) == line);
    assert!(eventually(|| journals(home, folder).iter().any(holds)), "no journal holds {line}");
}

/// Types a line, and is killed once that is in the journal.
fn die_typing(home: &Home, mut session: Session, folder: &str) {
    session.send("Sunsaved\x1b");
    wait_for_journal(home, folder, "unsaved");
}

fn open(home: &Home, name: &str) -> Session {
    home.terminal(&[&BARE[..], &[name]].concat())
}

#[test]
fn keys_typed_ahead_do_not_answer_and_a_discarded_journal_is_kept() {
    let home = Home::new();
    die_typing(&home, open(&home, "file"), USUAL);
    let pause = "redraw | while !filereadable('typed') | sleep 10m | endwhile";
    let mut session = home.terminal(&[&BARE[..], &["--cmd", pause, "file"]].concat());
    session.send("jjdd");
    home.write("typed", "");
    session.wait_for("[R]ecover");
    assert_eq!(journals(&home, USUAL).iter().filter(|journal| journal.work.is_some()).count(), 1);
    session.send("d");
    session.wait_for("Discarded");
    drop(session);
    let listing = messages(home.tenon(&["-r"]));
    let journal = listing.split_whitespace().find(|word| word.ends_with(".journal")).unwrap();
    messages(home.tenon(&[&BARE[..], &["--headless", "-r", journal, "-c", "wq"]].concat()));
    assert_eq!(home.read("file"), "unsaved\n");
}

#[test]
fn recovery_warns_of_a_newer_file() {
    let home = Home::new();
    home.write("file", "one\n");
    die_typing(&home, open(&home, "file"), USUAL);
    assert!(!messages(editor_on_file(&home, "")).contains("E308"));
    let file = fs::File::options().write(true).open(home.path("file")).unwrap();
    file.set_modified(SystemTime::now() + Duration::from_secs(60)).unwrap();
    assert_eq!(messages(editor_on_file(&home, "recover")).matches("E308").count(), 2);
}

#[test]
fn a_new_file_is_found_by_any_way_to_its_folder() {
    let home = Home::new();
    fs::create_dir(home.path("real")).unwrap();
    std::os::unix::fs::symlink("real", home.path("link")).unwrap();
    die_typing(&home, open(&home, "link/new"), USUAL);
    messages(home.tenon(&[&BARE[..], &["--headless", "-r", "real/new", "-c", "wq"]].concat()));
    assert_eq!(home.read("real/new"), "unsaved\n");
}

#[test]
fn a_journal_that_has_failed_goes_on_when_it_can() {
    let home = Home::new();
    let mut session = Session::start(with_fault(home.tenon(&[&BARE[..], &["file"]].concat()), "journal"));
    session.send("ione\x1b");
    wait_for_journal(&home, USUAL, "one");
    home.write("disk-is-full", "");
    session.send("A two\x1b");
    session.wait_for("E303");
    fs::remove_file(home.path("disk-is-full")).unwrap();
    wait_for_journal(&home, USUAL, "one two");
}

#[test]
fn a_deleted_state_folder_comes_back() {
    let home = Home::new();
    let mut session = open(&home, "file");
    session.send("ione\x1b");
    wait_for_journal(&home, USUAL, "one");
    fs::remove_dir_all(home.path(".local")).unwrap();
    wait_for_journal(&home, USUAL, "one");
    die_typing(&home, session, USUAL);
}

#[test]
fn journals_work_without_locks() {
    let home = Home::new();
    let session = Session::start(with_fault(home.tenon(&[&BARE[..], &["file"]].concat()), "plain"));
    assert!(eventually(|| journals(&home, USUAL).len() == 1));
    assert!(messages(with_fault(editor_on_file(&home, ""), "plain")).contains("already being edited"));
    die_typing(&home, session, USUAL);
    messages(with_fault(editor_on_file(&home, "recover | write"), "plain"));
    assert_eq!(home.read("file"), "unsaved\n");
}

#[test]
fn standard_input_is_in_the_journal_before_any_edit() {
    let home = Home::new();
    let mut editor = home.tenon(&[&BARE[..], &["--headless", "-", "-c", "sleep 100"]].concat());
    let mut editor = editor.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    editor.stdin.take().unwrap().write_all(b"piped\n").unwrap();
    wait_for_journal(&home, USUAL, "piped");
    editor.kill().unwrap();
    editor.wait().unwrap();
}

#[test]
fn the_list_follows_the_configured_folder() {
    let home = Home::new();
    home.write(".config/tenon/init.vim", "set directory=~/journals//");
    die_typing(&home, home.terminal(&["file"]), "journals");
    assert!(messages(home.tenon(&["-r"])).contains("/file  (1 lines)"));
}

#[test]
fn a_later_change_of_encoding_is_recovered() {
    let home = Home::new();
    let mut session = open(&home, "file");
    session.send("ié\x1b:setlocal fileencoding=latin1 fileformat=dos\rA!\x1b");
    wait_for_journal(&home, USUAL, "é!");
    drop(session);
    messages(editor_on_file(&home, "recover | write"));
    assert_eq!(home.bytes("file"), b"\xE9!\r\n");
}

#[test]
fn noswapfile_removes_the_journal_and_swapfile_brings_it_back() {
    let home = Home::new();
    let mut session = open(&home, "file");
    session.send("ione\x1b");
    wait_for_journal(&home, USUAL, "one");
    session.send(":setlocal noswapfile\rA secret\x1b");
    session.wait_for("one secret");
    assert!(eventually(|| journals(&home, USUAL).is_empty()));
    session.send(":setlocal swapfile\r");
    wait_for_journal(&home, USUAL, "one secret");
}
