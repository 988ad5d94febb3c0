//! Sharing the terminal with other programs, and terminals that are no xterm.

use crate::support::{Home, Session};

fn open_on(home: &Home, term: &str) -> Session {
    home.write("file", "text\n");
    let mut editor = home.tenon(&["-u", "NONE", "-i", "NONE", "-n", "file"]);
    editor.env("TERM", term).env_remove("TERM_PROGRAM").env_remove("VTE_VERSION");
    let session = Session::start(editor);
    session.wait_for("text\n~");
    session
}

fn open(home: &Home) -> Session {
    open_on(home, "xterm-256color")
}

#[test]
fn a_command_whose_output_is_taken_can_ask_on_the_terminal() {
    let ask = "read x </dev/tty; echo got $x";
    for command in [format!(":read !{ask}"), format!(":%!{ask}"), format!(":put =system('{ask}')")] {
        let home = Home::new();
        let mut session = open(&home);
        session.send(format!("{command}\r"));
        session.wait_until("the question", Session::is_cooked);
        session.send("secret\r");
        session.wait_for("got secret\n~");
        session.send(":wq\r");
        assert!(session.wait_for_exit().success());
    }
}

#[test]
fn ctrl_c_in_a_filter_leaves_the_text() {
    let home = Home::new();
    let mut session = open(&home);
    session.send(":%!echo half; touch started; sleep 100\r");
    session.wait_until("the filter", |_| home.path("started").exists());
    session.send("\x03");
    session.wait_for("Interrupted");
    assert_eq!(session.rows()[0], "text");
}

#[test]
fn ctrl_backslash_ends_the_command_and_not_the_editor() {
    let home = Home::new();
    let mut session = open(&home);
    session.send(":!ulimit -c 0; touch started; sleep 100\r");
    session.wait_until("the command", |_| home.path("started").exists());
    session.send("\x1c");
    session.wait_for("Press ENTER");
    session.wait_until("raw mode", |session| !session.is_cooked());
    session.send("\r:quit\r");
    assert!(session.wait_for_exit().success());
}

#[test]
fn a_stop_from_outside_gives_the_terminal_back_until_fg() {
    let home = Home::new();
    home.write("file", "text\n");
    let mut shell = home.limited(home.tenon(&["-u", "NONE", "-i", "NONE", "-n", "file"]), "-c 0");
    let arguments: Vec<_> = shell.get_args().skip(2).map(ToOwned::to_owned).collect();
    let mut with_jobs = std::process::Command::new("sh");
    with_jobs.args(["-mc", "\"$@\"; echo stopped; read x; fg"]).args(arguments).current_dir(home.path(""));
    with_jobs.envs(shell.env("TERM", "xterm").get_envs().filter_map(|(name, value)| Some((name, value?))));
    let mut session = Session::start(with_jobs);
    session.send(":call job_start(['kill', '-TSTP', string(getpid())])\r");
    session.wait_for("stopped");
    assert!(session.is_cooked() && !session.screen().alternate_screen());
    session.send("\r");
    session.wait_for("text\n~");
    session.send("x");
    session.wait_until("the edit", |session| session.rows()[0] == "ext");
    session.send(":quit!\r");
    session.wait_for_exit();
}

#[test]
fn reports_and_keys_of_other_terminals_are_not_typed() {
    let home = Home::new();
    let mut session = open_on(&home, "rxvt-unicode");
    session.send(":set mouse=a | nnoremap <F1> A1<Esc>| nnoremap <S-Up> A2<Esc>| nnoremap <C-Del> A3<Esc>| nnoremap <S-Home> A4<Esc>\r");
    session.send("\x1bP1$r0m\x1b\\\x1b_Gi=1;OK\x1b\\\x1bP>|xterm(390)\x1b\\\x1b[?2026;2$y\x1b[12;40R");
    session.send("\x1b[[A\x1b[a\x1b[3^\x1b[7$\x1b[M \"!\x1b[M#\"!r_");
    session.wait_until("the keys", |session| session.rows()[..2] == ["t_xt1234", "~"]);
}

#[test]
fn a_paste_without_its_end_mark_ends() {
    let home = Home::new();
    let mut session = open(&home);
    session.send("i\x1b[200~pasted ");
    session.wait_for("pasted text");
    session.send("\x1b:wq\r");
    session.wait_for_exit();
    assert_eq!(home.read("file"), "pasted text\n");
}

#[test]
fn a_large_paste_arrives_whole() {
    let (home, lines) = (Home::new(), "a line of text\r".repeat(300_000));
    let mut session = open(&home);
    session.send(format!("i\x1b[200~{lines}\x1b[201~\x1b:wq\r"));
    session.wait_for_exit();
    assert!(home.read("file") == lines.replace('\r', "\n") + "text\n");
}

#[test]
fn output_keeps_to_what_the_terminal_can_do() {
    let terminals: [(&str, &[&str], &[&str]); 4] = [
        ("dumb", &[], &["\x1b[?", "\x1b[0", "\x1b]"]),
        ("vt100", &["\x1b[0;4m"], &["?1049", "?2004", ";31", "58;", "\x1b]"]),
        ("xterm-256color", &["\x1b[0;4;31m"], &["58;", "4:3"]),
        ("xterm-kitty", &["4:3;31;58;5;2m"], &[]),
    ];
    for (term, sent, not_sent) in terminals {
        let home = Home::new();
        let mut session = open_on(&home, term);
        session
            .send(":set title | highlight Odd cterm=undercurl ctermfg=1 ctermul=2 | match Odd /text/\r:echo 6 * 7\r");
        session.wait_for("42");
        let output = String::from_utf8_lossy(&session.take_output()).into_owned();
        assert!(sent.iter().all(|code| output.contains(code)), "{term}: {output:?}");
        assert!(!not_sent.iter().any(|code| output.contains(code)), "{term}: {output:?}");
    }
}

#[test]
fn with_no_terminal_commands_still_run_but_keys_are_not_awaited() {
    let home = Home::new();
    let run = |command: &str| {
        let mut editor = home.tenon(&["-u", "NONE", "-i", "NONE", "-c", command]);
        // SAFETY: the call is async-signal-safe.
        unsafe { std::os::unix::process::CommandExt::pre_exec(&mut editor, || Ok(_ = libc::setsid())) };
        editor.stdin(std::process::Stdio::null()).output().unwrap()
    };
    assert!(run("call writefile(['ran'], 'proof') | quit").status.success() && home.read("proof") == "ran\n");
    let waiting = run("echo 1");
    assert!(!waiting.status.success() && String::from_utf8_lossy(&waiting.stderr).contains("cannot use the terminal"));
}
