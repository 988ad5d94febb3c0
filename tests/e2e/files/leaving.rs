//! Every command that can quit, abandon, unload or reload a buffer, against what Vim 9.2 does with unsaved text.

use crate::support::Home;
use std::process::Stdio;

const PROBE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/leaving/probe.vim");
/// A row for each command and a column for each setting, as the probe has recorded them in Vim.
const TABLE: &str = include_str!("../../fixtures/leaving/vim.tsv");

fn outcome(command: &str, setting: &str) -> String {
    let home = Home::new();
    let mut editor = home.tenon(&["--headless", "-u", "NONE", "-i", "NONE", "-n", "-S", PROBE, "-c", "cquit"]);
    editor.envs([("COMMAND", command), ("SETTING", setting)]).stdin(Stdio::null()).output().unwrap();
    home.read("outcome").trim().into()
}

/// Where tenon departs from Vim on purpose.
fn wanted<'a>(command: &str, in_vim: &'a str) -> &'a str {
    match in_vim {
        // With another window open, Vim drops text that was only written elsewhere.
        "gone" if !command.contains('!') && !command.contains("ZQ") => "kept,E37",
        _ => in_vim,
    }
}

#[test]
fn unsaved_text_goes_only_where_it_does_in_vim() {
    let mut rows = TABLE.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let (settings, mut differences) = (rows.next().unwrap(), Vec::new());
    for row in rows {
        for (setting, in_vim) in settings.iter().zip(&row).skip(1) {
            let (wanted, got) = (wanted(row[0], in_vim), outcome(row[0], setting));
            // Which error comes first is no matter, as long as the text is safe.
            if got.split('E').next() != wanted.split('E').next() {
                differences.push(format!(":{} after :{setting}: wanted {wanted}, got {got}", row[0]));
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn a_question_that_can_destroy_takes_no_answer_from_typeahead() {
    let home = Home::new();
    home.write("file", "one\n");
    let mut session = home.terminal(&["-u", "NONE", "-i", "NONE", "file"]);
    session.send("x:confirm quit\rnnn");
    session.wait_for("Save changes");
    session.send("y");
    session.wait_for_exit();
    assert_eq!(home.read("file"), "ne\n");
}
