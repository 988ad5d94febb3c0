//! Snapshots of the bundled plugins' screens: the text of each row, and under it which cells are highlighted.

use crate::support::{Home, Session};

/// Each row that has anything, followed by the digit of each cell's background among the colours 1 to 7.
pub fn snapshot(session: &Session, height: usize) -> String {
    let screen = session.screen();
    let digit = |row, col| match screen.cell(row, col).unwrap().bgcolor() {
        vt100::Color::Idx(number @ 1..=7) => char::from(b'0' + number),
        _ => ' ',
    };
    let mut lines = Vec::new();
    for (row, text) in (0..).zip(session.rows()).take(height) {
        let colors: String = (0..screen.size().1).map(|col| digit(row, col)).collect();
        lines.extend([text, colors.trim_end().to_owned()].into_iter().filter(|line| !line.is_empty()));
    }
    lines.join("\n")
}

#[track_caller]
fn wait_for_snapshot(session: &Session, height: usize, lines: &[&str]) {
    let wanted = lines.join("\n");
    let matches = crate::support::eventually(|| snapshot(session, height) == wanted);
    assert!(matches, "wanted:\n{wanted}\nfound:\n{}", snapshot(session, height));
}

fn start(home: &Home, setup: &str) -> Session {
    home.write("setup.vim", setup);
    let session = home.terminal(&["-u", "NONE", "-S", "setup.vim"]);
    session.resize(24, 41);
    session
}

fn start_diff(home: &Home, left: &str, right: &str, settings: &str) -> Session {
    home.write("left", left);
    home.write("right", right);
    let setup = format!(
        "set columns=41 diffopt=filler,foldcolumn:0 {settings}
         hi DiffAdd ctermbg=2 | hi DiffChange ctermbg=4 | hi DiffText ctermbg=5 | hi DiffTextAdd ctermbg=3
         hi DiffDelete ctermbg=1 | hi clear VertSplit
         silent edit right | silent vertical diffsplit left"
    );
    start(home, &setup)
}

#[test]
fn syntax_items_are_coloured_and_concealed() {
    let home = Home::new();
    let setup = r#"call setline(1, ['', 'if "a\n" # if', 'x -> y'])
        syntax keyword Word if
        syntax region Text start=/"/ end=/"/ contains=Escape
        syntax match Escape /\\./ contained
        syntax match Note /#.*/
        syntax match Arrow /->/ conceal cchar=→
        hi Word ctermbg=1 | hi Text ctermbg=2 | hi Escape ctermbg=3 | hi Note ctermbg=4 | hi Conceal ctermbg=5
        set conceallevel=2"#;
    wait_for_snapshot(&start(&home, setup), 3, &[r#"if "a\n" # if"#, "11 22332 4444", "x → y", "  5"]);
}

#[test]
fn tree_sitter_colours_code_and_leaves_its_spelling_alone() {
    let home = Home::new();
    home.write("words", "good\n");
    let setup = r#"call setline(1, 'let zork = "good blip"; // good plugh')
        silent mkspell mine.utf-8.spl words
        hi @keyword ctermbg=4 | hi @string ctermbg=2 | hi @comment ctermbg=3 | hi SpellBad ctermbg=1
        setlocal spelllang=mine.utf-8.spl spellcapcheck=
        call spellbadword('')
        Highlight rust"#;
    let (mut session, text) = (start(&home, setup), r#"let zork = "good blip"; // good plugh"#);
    wait_for_snapshot(&session, 1, &[text, "444        22222222222  3333333333333"]);
    session.send(":set spell\r");
    wait_for_snapshot(&session, 1, &[text, "444        22222211112  3333333311111"]);
    session.send(":spellgood! blip\r");
    wait_for_snapshot(&session, 1, &[text, "444        22222222222  3333333311111"]);
}

#[test]
fn diff_marks_changes_within_a_line_as_inline_says() {
    let home = Home::new();
    let mut session = start_diff(&home, "cat and dog\ngone\n", "cut and dog too\n", "diffopt+=inline:simple");
    let rows = |colors| {
        [
            "cat and dog         |cut and dog too",
            colors,
            "gone                |--------------------",
            "22222222222222222222 11111111111111111111",
        ]
    };
    wait_for_snapshot(&session, 2, &rows("45555555555444444444 45555555555555544444"));
    session.send(":set diffopt+=inline:none\r");
    wait_for_snapshot(&session, 2, &rows("44444444444444444444 44444444444444444444"));

    let home = Home::new();
    let mut session = start_diff(&home, "cat and dog\n", "cut and dog too\n", "diffopt+=inline:char");
    wait_for_snapshot(&session, 1, &rows("45444444444444444444 45444444444333344444")[..2]);
    session.send(":set diffopt+=inline:word\r");
    wait_for_snapshot(&session, 1, &rows("55544444444444444444 55544444444333344444")[..2]);
}

#[test]
fn diff_lines_up_its_anchors() {
    let home = Home::new();
    let session = start_diff(&home, "mark\na\nb\n", "a\nb\nmark\n", "diffopt+=anchor diffanchors=1;/mark/");
    let (added, removed) = ("11111111111111111111 22222222222222222222", "22222222222222222222 11111111111111111111");
    let rows = [
        "--------------------|a",
        added,
        "--------------------|b",
        added,
        "mark                |mark",
        "a                   |--------------------",
        removed,
    ];
    wait_for_snapshot(&session, 4, &rows);
}

#[test]
fn diff_mode_starts_at_the_top_of_the_first_file() {
    let home = Home::new();
    home.write("left", "first\nsame\n");
    home.write("right", "same\n");
    let mut session = home.terminal(&["-u", "NONE", "-d", "left", "right"]);
    session.send("I>");
    session.wait_for(">first");
}

#[test]
fn help_opens_at_its_tag_and_follows_links() {
    let home = Home::new();
    home.write("own/doc/own.txt", "*own.txt*  Title\n\nSee |own-end|.\n\n*own-end*\nLast words.\n");
    let mut session =
        start(&home, "syntax on | set runtimepath+=own | hi helpTarget ctermbg=1 | hi helpLink ctermbg=2");
    session.send(":help own.txt\r");
    session.wait_for("Title");
    session.send("jjjj");
    wait_for_snapshot(&session, 3, &["own.txt  Title", "1111111", "See own-end.", "    2222222"]);
    session.send("3Gfo\x1d");
    session.wait_until("the cursor on the tag", |session| {
        session.rows()[usize::from(session.screen().cursor_position().0) + 1] == "Last words."
    });
    session.send(":help folds\r");
    session.wait_for("How folds are made.");
}
