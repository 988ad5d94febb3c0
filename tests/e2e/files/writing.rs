//! Saving where the usual way fails, and being killed on the way.

use super::faults::{editor_on_file, messages, stray_files, with_fault};
use crate::support::Home;
use std::os::unix::fs::MetadataExt;

#[test]
fn saves_a_mounted_file_on_a_plain_file_system_and_shorter_on_a_full_disk() {
    for fault in ["mounted", "plain", "full"] {
        let home = Home::new();
        home.write("file", "one\ntwo\n");
        let said = messages(with_fault(editor_on_file(&home, "2delete | write | echo &modified"), fault));
        assert_eq!((said.as_str(), home.read("file").as_str()), ("0", "one\n"), "{fault}");
        assert_eq!(stray_files(&home), [""; 0]);
    }
}

#[test]
fn a_longer_text_on_a_full_disk_leaves_the_file_alone() {
    let home = Home::new();
    home.write("file", "one\n");
    assert!(messages(with_fault(editor_on_file(&home, "copy 0 | write"), "full")).contains("E514"));
    assert_eq!(home.read("file"), "one\n");
}

#[test]
fn the_inode_changes_unless_the_backup_is_skipped() {
    for (skipped, stays) in [("", false), ("*/file", true)] {
        let home = Home::new();
        home.write("file", "one\n");
        // An open file keeps its number from being used again.
        let before = std::fs::File::open(home.path("file")).unwrap();
        messages(editor_on_file(&home, &format!("set backupskip={skipped} | copy 0 | write")));
        assert_eq!(home.path("file").metadata().unwrap().ino() == before.metadata().unwrap().ino(), stays);
    }
}

#[test]
fn a_kill_in_the_middle_of_overwriting_loses_neither_text() {
    let home = Home::new();
    let (old, new) = ("old line\n".repeat(20_000), "new line\n".repeat(20_000));
    home.write("file", &old);
    std::fs::hard_link(home.path("file"), home.path("twin")).unwrap();
    messages(with_fault(editor_on_file(&home, "%substitute/old/new/ | write"), "kill"));
    assert!(home.read("file").starts_with("new") && home.read("file").ends_with("old line\n"));
    let said = messages(editor_on_file(&home, "recover | write"));
    assert!(said.contains("was interrupted") && home.read("twin") == new, "{said}");
    let copy = said.lines().find_map(|line| line.strip_prefix("Its old content is in ")).unwrap();
    assert!(home.read(copy) == old && stray_files(&home).is_empty());
}

#[test]
fn what_a_kill_leaves_of_a_new_file_is_cleared_up() {
    let home = Home::new();
    home.write("file", "one\n");
    messages(with_fault(editor_on_file(&home, "set noswapfile | copy 0 | write"), "kill-early"));
    assert_eq!(stray_files(&home).len(), 1);
    assert_eq!(messages(editor_on_file(&home, "echo getline(1, '$')")), "['one']");
    assert_eq!(stray_files(&home), [""; 0]);
}

#[test]
fn rename_copies_a_file_out_of_a_folder_that_cannot_be_written() {
    let home = Home::new();
    home.write("file", "");
    home.write("sealed/old", "text");
    let said = messages(with_fault(editor_on_file(&home, "echo rename('sealed/old', 'new')"), "sealed"));
    assert_eq!([said, home.read("new"), home.read("sealed/old")], ["0", "text", "text"]);
}
