//! Bugs, absurd sizes, endless work and a damaged cache cost no session.

use super::faults::{messages, with_fault};
use crate::support::{Home, Session};
use std::fs;
use std::os::unix::process::ExitStatusExt;

fn open(home: &Home) -> Session {
    home.write("file", "text\n");
    let mut editor = home.tenon(&["-u", "NONE", "-i", "NONE", "file"]);
    editor.env("TENON_TEST_FAULTS", "1");
    Session::start(editor)
}

#[test]
fn a_panic_is_an_error_message() {
    let ways = [":call test_panic()\r", ":lua vim.fn.test_panic()\r", ":nnoremap <expr> Q test_panic()\rQ"];
    for keys in ways {
        let home = Home::new();
        let mut session = open(&home);
        session.send(keys);
        session.wait_for("E685: Internal error: panicked at");
        assert!(!session.is_cooked() && session.screen().alternate_screen());
        session.send(":delete | wq\r");
        assert!(session.wait_for_exit().success() && home.read("file").is_empty(), "{keys}");
    }
}

#[test]
fn a_fatal_signal_restores_the_terminal_and_says_how_to_recover() {
    for signal in [libc::SIGSEGV, libc::SIGABRT, libc::SIGBUS] {
        let home = Home::new();
        let mut session = open(&home);
        session.send("Amore\x1b");
        session.wait_for("textmore");
        session.signal(signal);
        assert_eq!(session.wait_for_exit().signal(), Some(signal));
        session.wait_for("tenon -r");
        assert!(session.is_cooked() && !session.screen().alternate_screen());
    }
}

#[test]
fn absurd_widths_are_errors() {
    let requests = [
        "right 99999999999",
        "left 99999999999",
        "center 99999999999",
        "normal! V999999999>",
        "execute \"normal! \\<C-V>999999999>\"",
        "call setreg('a', 'x', 'b99999999999') | normal! \"ap",
        "set virtualedit=all | execute 'normal! 999999999|ix'",
        "set expandtab shiftwidth=9999 | normal! V99999>",
    ];
    let home = Home::new();
    for request in requests {
        let editor = home.tenon(&["--headless", "-u", "NONE", "-n", "-c", "normal! ix", "-c", request, "-c", "qall!"]);
        let output = home.limited(editor, "-v 4000000").output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && said.contains("E1240"), "{request}: {} {said:.300}", output.status);
    }
}

#[test]
fn ctrl_c_ends_long_work() {
    let works = [
        "call glob(repeat('{a,b}', 40))",
        "call setline(1, map(range(100000), '\"<t\" . v:val . \">\"')) | execute 'normal! Gvit'",
        "call setline(1, repeat(['x'], 100000)) | execute 'normal! ggVG99999>'",
        "call system('mkfifo fifo') | read fifo",
    ];
    for work in works {
        let home = Home::new();
        let mut session = open(&home);
        let (setup, work) = work.rsplit_once(" | ").unwrap_or(("echo", work));
        session.send(format!(":{setup} | call writefile([], 'started') | {work}\r"));
        session.wait_until("the work", |_| home.path("started").exists());
        session.send("\x03");
        session.wait_for("Interrupted");
    }
}

#[test]
fn the_cache_moves_from_where_nothing_may_run() {
    let home = Home::new();
    fs::create_dir(home.path("tmp")).unwrap();
    let mut editor = home.tenon(&["--headless", "--clean", "-n", "a.rs", "-c", "echo &filetype", "-c", "qall!"]);
    editor.env("XDG_CACHE_HOME", home.path("noexec")).env("TMPDIR", home.path("tmp"));
    assert!(messages(with_fault(editor, "noexec")).ends_with("rust"));
    assert!(!home.path("noexec/tenon/runtime").exists());
}

#[test]
fn the_cache_mends_itself_at_the_start_and_while_running() {
    let home = Home::new();
    let run = |commands: &str| {
        let mut editor = home.tenon(&["--headless", "--clean", "-n", "a.rs", "-c", commands, "-c", "qall!"]);
        editor.env("XDG_CACHE_HOME", home.path("cache"));
        messages(editor)
    };
    let (clean, show) = ("call system('find cache -type f -delete')", "echo &filetype &commentstring");
    let wanted = run(&format!("edit b.py | {show} | {clean}"));
    assert!(wanted.ends_with("python # %s"), "{wanted}");
    assert_eq!(run(&format!("edit b.py | {show}")), wanted);
    assert_eq!(run(&format!("{clean} | sleep 1100m | edit b.py | {show}")), wanted);
}

#[test]
fn a_function_that_is_its_own_body_is_an_error() {
    let said = Home::new()
        .script("call plugin_function('again', {-> again()})\ncall plugin_function('again', 'again')\ncall again()");
    assert!(said.contains("E132"), "{said}");
}

#[test]
fn no_function_overflows_on_the_least_or_the_greatest_number() {
    let home = Home::new();
    home.write("extremes.vim", include_str!("../../fixtures/extremes.vim"));
    let said = home.script("source extremes.vim");
    assert!(!said.contains("panicked"), "{said}");
    assert!(home.read("calls").trim().parse::<usize>().unwrap() > 1000);
}
