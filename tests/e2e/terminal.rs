use crate::support::{Home, Session};

fn open(home: &Home, content: &str) -> Session {
    home.write("file.txt", content);
    home.terminal(&["-u", "NONE", "-i", "NONE", "file.txt"])
}

#[test]
fn edits_and_saves_a_file_and_restores_the_terminal() {
    let home = Home::new();
    let mut session = open(&home, "one\ntwo\n");
    session.wait_for("\"file.txt\" 2L, 8B");
    session.send("jA and three");
    session.wait_for("-- INSERT --");
    session.send("\x1b:wq\r");
    assert!(session.wait_for_exit().success());
    assert_eq!(home.read("file.txt"), "one\ntwo and three\n");
    session.wait_until("the first screen", |session| {
        !session.screen().alternate_screen() && !session.screen().bracketed_paste()
    });
    assert!(session.is_cooked());
}

#[test]
fn wraps_numbers_and_places_wide_characters() {
    let home = Home::new();
    let mut session = open(&home, &format!("{}日本\ne\u{301}\tx\n", "a".repeat(75)));
    session.send(":set number\rj$");
    session.wait_for(&format!("  1 {}>\n    日本\n  2 e\u{301}       x\n~", "a".repeat(75)));
    session.wait_until("the cursor on x", |session| session.screen().cursor_position() == (2, 12));
}

#[test]
fn control_characters_are_shown_and_never_sent() {
    let home = Home::new();
    let mut session = open(&home, "\x1b]0;title\x07\u{9b}2J\n");
    session.send(":set laststatus=2 | let &statusline = getline(1) | echo getline(1)\r");
    session.wait_until("all three", |session| {
        session.rows().iter().filter(|row| row.starts_with("^[]0;title^G<9b>2J")).count() == 3
    });
    assert!(!String::from_utf8_lossy(&session.take_output()).contains("\x1b]0;"));
}

#[test]
fn only_changed_cells_are_drawn() {
    let home = Home::new();
    let mut session = open(&home, &"a long line of text that stays as it is\n".repeat(30));
    session.wait_for("Top");
    session.take_output();
    session.send("rX");
    session.wait_for("X long line");
    assert!(!String::from_utf8_lossy(&session.take_output()).contains("line of text"));
}

#[test]
fn scrolling_moves_the_rows_that_the_terminal_has() {
    let home = Home::new();
    let mut session = open(&home, &(1..=99).map(|number| format!("line {number} of many\n")).collect::<String>());
    session.wait_for("Top");
    for (keys, first) in [("3\x05", 4), ("2\x19", 2)] {
        session.take_output();
        session.send(keys);
        let wanted: Vec<String> = (first..first + 23).map(|number| format!("line {number} of many")).collect();
        session.wait_until("the scrolled text", |session| session.rows().starts_with(&wanted));
        assert!(String::from_utf8_lossy(&session.take_output()).matches("of many").count() <= 3);
    }
}

#[test]
fn highlights_matches_and_the_selection() {
    let home = Home::new();
    let mut session = open(&home, "one two\n");
    session.send(":set hlsearch\r/two\r0vl");
    session.wait_for("-- VISUAL --");
    let background = |session: &Session, col| session.screen().cell(0, col).unwrap().bgcolor();
    session.wait_until("colours", |session| {
        [1, 2, 5].map(|col| background(session, col) != vt100::Color::Default) == [true, false, true]
    });
}

#[test]
fn a_paste_is_text_and_not_keys() {
    let home = Home::new();
    let mut session = open(&home, "");
    session.send(":set autoindent | inoremap d D\ri\x1b[200~  dd\r:q\x1b[201~\x1b:wq\r");
    session.wait_for_exit();
    assert_eq!(home.read("file.txt"), "  dd\n:q\n");
}

#[test]
fn the_debugger_keeps_what_was_said_above_its_prompt() {
    let home = Home::new();
    let mut session = open(&home, "");
    session.send(":debug echo 'done'\recho 6 * 7\recho 'again'\r");
    session.wait_until("the whole talk", |session| {
        session.rows().windows(4).any(|rows| rows == [">echo 6 * 7", "42", ">echo 'again'", "again"])
    });
}

#[test]
fn follows_a_resize_and_the_mouse() {
    let home = Home::new();
    let mut session = open(&home, "one\ntwo words\n");
    session.resize(10, 40);
    session.wait_until("the ruler in the new last row", |session| session.rows()[9].ends_with("All"));
    session.send(":set mouse=a\r\x1b[<0;5;2M\x1b[<0;5;2mx");
    session.wait_for("two ords");
}

#[test]
fn the_command_line_has_history_and_completion() {
    let home = Home::new();
    let mut session = open(&home, "");
    session.send(":let g:answer = 41\r:\x1b[A+1\r:echo g:ans\t\r");
    session.wait_until("42", |session| session.rows()[23].starts_with("42"));
}

#[test]
fn long_output_waits_to_be_read() {
    let home = Home::new();
    let mut session = open(&home, "text\n");
    session.send(":echo join(range(100, 130), \"\\n\")\r");
    session.wait_for("122\n-- More --");
    session.send(" ");
    session.wait_for("130\nPress ENTER");
    session.send("\r");
    session.wait_for("text\n~");
}

#[test]
fn ctrl_c_stops_scripts_and_patterns() {
    let home = Home::new();
    let mut session = open(&home, "");
    let endless = [
        "while 1 | endwhile",
        "lua while true do end",
        "lua while true do pcall(function() while true do end end) end",
        "sleep 1000",
    ];
    for (round, command) in endless.iter().enumerate() {
        session.send(format!(":call writefile([], 'started{round}') | {command}\r"));
        session.wait_until("the loop", |_| home.path(format!("started{round}")).exists());
        session.send("\x03");
        session.wait_for("Interrupted");
        session.send(format!("\x1b:redraw | echo 'alive' . {round}\r"));
        session.wait_until("an answer", |session| session.rows()[23].starts_with(&format!("alive{round}")));
    }
}

#[test]
fn lends_the_terminal_to_a_shell_command() {
    let home = Home::new();
    let mut session = open(&home, "text\n");
    session.send(":!printf 'name? '; read name; echo hello $name\r");
    session.wait_until("the question", |session| {
        !session.screen().alternate_screen() && session.rows().concat().contains("name?")
    });
    session.send("you\r");
    session.wait_for("hello you\n\nPress ENTER");
    session.wait_until("raw mode", |session| !session.is_cooked());
    session.send("\r");
    session.wait_for("text\n~");
}

#[test]
fn a_signal_restores_the_terminal() {
    let home = Home::new();
    let mut session = open(&home, "text\n");
    session.signal(libc::SIGTERM);
    assert_eq!(session.wait_for_exit().code(), Some(128 + libc::SIGTERM));
    assert!(session.is_cooked());
}

#[test]
fn shows_the_mode_and_the_unfinished_command_where_asked() {
    let home = Home::new();
    let mut session = open(&home, "añb\n");
    session.send(":set laststatus=2 noruler showcmdloc=statusline\rvl");
    session.wait_until("the size", |session| session.rows()[22].trim_end().ends_with(" 2-3"));
    session.send("\x1b:set iminsert=1\ri");
    session.wait_for("-- INSERT (lang) --");
    session.send("\x0fv");
    session.wait_for("-- (insert) VISUAL --");
}

#[test]
fn names_the_terminal_and_its_icon() {
    let home = Home::new();
    let mut session = open(&home, "text\n");
    session.send(":set title icon titlelen=15 titlestring=a-long-way-to-%t iconstring=in-%t\r:echo 6 * 7\r");
    session.wait_for("42");
    let output = String::from_utf8_lossy(&session.take_output()).into_owned();
    assert!(output.contains(";<to-file.txt\x07") && output.contains("\x1b]1;in-file.txt\x07"), "{output:?}");
}

#[test]
fn changed_text_stays_until_it_is_typed_over_when_asked() {
    let home = Home::new();
    let mut session = open(&home, "one three two\n");
    session.send(":set cpoptions+=$\rwcwab");
    session.wait_for("one abre$ two");
    session.send("\x1b");
    session.wait_for("one ab two");
}

#[test]
fn a_modeline_cannot_hide_the_end_of_a_line() {
    let home = Home::new();
    let mut session = open(&home, &format!("{:80}hidden\n# vim: nowrap\n", "seen"));
    session.send(":set modeline nomodelinestrict | edit\r");
    session.wait_for(&format!("{:79}>", "seen"));
}

#[test]
fn marks_where_a_register_will_go_and_keeps_warnings_in_view() {
    let home = Home::new();
    let mut session = open(&home, "text\n");
    session.send(":set readonly\ria");
    session.wait_for("W10");
    session.send("\x12");
    session.wait_for("a\"ext");
}

#[test]
fn a_click_on_the_cross_closes_a_tab_page() {
    let home = Home::new();
    let mut session = open(&home, "text\n");
    session.send(":set mouse=a | tabnew other\r");
    session.wait_until("the cross", |session| session.rows()[0].ends_with('X'));
    session.send("\x1b[<0;80;1M\x1b[<0;80;1m");
    session.wait_until("one page", |session| session.rows()[0].starts_with("text"));
}

#[test]
fn shows_the_start_of_a_mapping_while_it_waits() {
    let home = Home::new();
    let mut session = open(&home, "text\n");
    session.send(":set notimeout noruler | nnoremap ,,a i| inoremap jk <Esc>\r,,");
    session.wait_until("the keys", |session| session.rows()[23].trim_end().ends_with("  ,,"));
    session.send("aj");
    session.wait_for("jext");
}
