//! Programs in terminal buffers, as a user sees them.

use crate::support::{Home, Session};

fn shell(home: &Home, flags: &[&str]) -> Session {
    let mut editor = home.tenon(&[flags, &["-i", "NONE", "-n"]].concat());
    editor.env("SHELL", "/bin/sh").env("PS1", "ready> ").env("ENV", "");
    let mut session = Session::start(editor);
    session.send(":terminal\r");
    session.wait_for("ready>");
    session
}

#[test]
fn vims_terminal_takes_keys_at_once_and_keeps_its_job() {
    let home = Home::new();
    let mut session = shell(&home, &[]);
    session.send("printf '\\033[31m%s\\033[0m\\n' $((6 * 7))\r");
    session.wait_for("\n42\n");
    assert_eq!(session.screen().cell(1, 0).unwrap().fgcolor(), vt100::Color::Idx(1));
    session.wait_for("[running]");
    session.send("\x17:bdelete\r");
    session.wait_for("E948");
    session.send("\x17Nggy$\x17jp");
    session.wait_until("the copy", |session| session.rows().iter().filter(|row| row.contains("printf")).count() == 2);
    session.send("\x17kiexit\r");
    session.wait_until("one window", |session| !session.rows().iter().any(|row| row.contains("!/bin/sh")));
}

#[test]
fn neovims_terminal_has_a_mode_and_follows_the_window() {
    let home = Home::new();
    let mut session = shell(&home, &["--config-from", "nvim"]);
    session.send("i");
    session.wait_for("-- TERMINAL --");
    session.send("\x1c\x0f:vertical new\r");
    session.wait_for("-- INSERT --");
    session.send("\x1b:vertical resize 29\r\x17listty size\r");
    session.wait_for("22 50");
    session.send("\x1c\x0e:bdelete\r");
    session.wait_for("E89");
    session.send("\r:startinsert\rexit\r");
    session.wait_until("one window", |session| !session.rows().iter().any(|row| row.contains("term://")));
}

#[test]
fn a_flood_blocks_no_typing_and_keeps_only_the_scrollback() {
    let home = Home::new();
    let mut session = shell(&home, &[]);
    session.send("\x17:setlocal termwinscroll=50\ryes\r");
    session.wait_for("y\ny\ny\n");
    session.send("\x17jityped meanwhile\x1b");
    session.wait_for("typed meanwhile");
    session.send(":echo 'bounded:' len(getbufline(term_list()[0], 1, '$')) <= 50 + &lines\r");
    session.wait_for("bounded: 1");
}

#[test]
fn a_reload_leaves_a_terminal_running() {
    let home = Home::new();
    let configuration =
        |label| format!("nnoremap T <Cmd>call term_start('cat')<CR>\nset laststatus=2 statusline={label}\n");
    home.write(".config/tenon/init.vim", configuration("first"));
    let mut session = home.terminal(&["-i", "NONE", "-n"]);
    session.send("Tone\r");
    session.wait_for("one\none");
    home.write(".config/tenon/init.vim", configuration("second"));
    session.wait_for("second");
    session.send("two\r");
    session.wait_for("one\none\ntwo\ntwo");
}
