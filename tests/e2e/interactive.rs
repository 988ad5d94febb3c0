//! Events and options that need a user at a terminal.

use crate::support::{Home, Session, eventually};
use std::io::Write;
use std::process::Stdio;

/// Each of `events` leaves a file of its name.
fn listening_to(events: &str) -> String {
    let listen = |event| format!("autocmd {event} * call writefile([], '{event}')\n");
    events.split_whitespace().map(listen).collect()
}

fn start(home: &Home, script: &str, arguments: &[&str]) -> Session {
    home.write("vimrc", script);
    let session = home.terminal(&[&["-u", "vimrc", "-i", "NONE"], arguments].concat());
    session.wait_for("~");
    session
}

#[track_caller]
fn await_events(home: &Home, events: &str) {
    for event in events.split_whitespace() {
        assert!(eventually(|| home.path(event).exists()), "no {event}");
    }
}

#[track_caller]
fn await_output(session: &Session, wanted: &str) {
    let mut output = Vec::new();
    let is_seen = eventually(|| {
        output.extend(session.take_output());
        String::from_utf8_lossy(&output).contains(wanted)
    });
    assert!(is_seen, "no {wanted:?} in {:?}", String::from_utf8_lossy(&output));
}

#[test]
fn typing_and_waiting_fire_events() {
    let steps = [
        ("", "UIEnter SafeState"),
        ("iword w", "TextChangedI CursorMovedI CursorHoldI"),
        ("ide w\x0e", "TextChangedP"),
        ("\x19", "CompleteDonePre"),
        ("\x1b0", "CursorMoved CursorHold"),
        ("\x1b[O\x1b[I", "FocusLost FocusGained"),
        (":split\r\x17+", "WinResized"),
        ("yy50pG", "WinScrolled"),
        (":call timer_start(1, {-> 0})\r", "SafeStateAgain"),
        (":diffthis | vnew | diffthis | diffupdate\r", "DiffUpdated"),
        (":set term=vt100\r", "TermChanged"),
    ];
    let (home, events) = (Home::new(), steps.map(|(_, events)| events).join(" ") + " VimResized SigUSR1");
    let mut session = start(&home, &(listening_to(&events) + "set updatetime=20 ttimeoutlen=10"), &[]);
    for (keys, events) in steps {
        session.send(keys);
        await_events(&home, events);
    }
    session.resize(20, 60);
    session.signal(libc::SIGUSR1);
    await_events(&home, "VimResized SigUSR1");
}

#[test]
fn answers_of_the_terminal_and_suspending_fire_events() {
    let home = Home::new();
    let mut session = start(&home, &listening_to("TermResponse TermResponseAll VimSuspend VimResume"), &[]);
    session.send("\x1b[>41;380;0c");
    await_events(&home, "TermResponse TermResponseAll");
    session.send(":suspend\r");
    await_events(&home, "VimSuspend");
    assert!(eventually(|| {
        session.signal(libc::SIGCONT);
        home.path("VimResume").exists()
    }));
}

#[test]
fn reading_standard_input_fires_events() {
    let home = Home::new();
    home.write("vimrc", listening_to("StdinReadPre StdinReadPost"));
    let mut editor = home.tenon(&["--headless", "-u", "vimrc", "-i", "NONE", "-c", "qall!", "-"]);
    let mut child = editor.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"text\n").unwrap();
    assert!(child.wait().unwrap().success());
    await_events(&home, "StdinReadPre StdinReadPost");
}

#[test]
fn a_second_editor_on_a_changed_file_fires_swap_exists() {
    let home = Home::new();
    home.write("file", "text\n");
    let mut first = start(&home, "", &["file"]);
    first.send("x:preserve | echo 'done' 1\r");
    first.wait_for("done 1");
    let _second =
        start(&home, &(listening_to("SwapExists") + "autocmd SwapExists * let v:swapchoice = 'e'"), &["file"]);
    await_events(&home, "SwapExists");
}

#[test]
fn options_reach_the_terminal() {
    let home = Home::new();
    let mut session = start(&home, "", &[]);
    for (keys, sequence) in [
        (":set guicursor=n:hor20-blinkon0\r", "\x1b[4 q"),
        (":set mouse=a mousemoveevent\r", "\x1b[?1003h"),
        (":set termsync\r", "\x1b[?2026h"),
        (":set keyprotocol=xterm:kitty\r", "\x1b[=1;1u"),
        (":call echoraw(\"\\e[5n\")\r", "\x1b[5n"),
        (":set errorbells belloff= | Missing\r", "\x07"),
        (":set title titleold=farewell\r", "\x1b]"),
        (":quit\r", "farewell"),
    ] {
        session.take_output();
        session.send(keys);
        await_output(&session, sequence);
    }
}

#[test]
fn options_change_what_keys_do_and_show() {
    let home = Home::new();
    let script = "set scrolloff=0 tabpagemax=2 noshowmode cedit=<C-Y> mouse=a mousescroll=ver:7 mousetime=60000 lazyredraw\n\
                  nnoremap <expr> Q ':echo ' .. screenrow() .. ' ' .. screencol() .. ' 7<CR>'";
    let mut session = start(&home, script, &["-p", "a", "b", "c"]);
    for (keys, shown) in [
        (":echoconsole 'pages' tabpagenr('$')\r", "pages 2"),
        (":call setline(1, range(100, 199))\rjl", "2,2"),
        ("Q", "3 2 7"),
        ("\x1b[<65;1;5M:echo 'top' line('w0')\r", "top 8"),
        ("\x1b[<0;1;2M\x1b[<0;1;2m\x1b[<0;1;2M\x1b[<0;1;2my:echo 'took' @0\r", "took 107"),
        (":set splitkeep=topline | split | echo 'kept' line('w0', win_getid(2)) | close\r", "kept 8"),
        (":\x19", "[Command Line]"),
        (":quit\r:set rightleft rightleftcmd=search\r/abc", "cba/"),
        ("\x03:set norightleft autocomplete autocompletedelay=30\rOextraordinary ext", " extraordinary\n"),
        ("\x03:set noautocomplete insertmode\rtyped", "typed"),
    ] {
        session.send(keys);
        session.wait_for(shown);
    }
    assert!(!session.rows()[23].contains("INSERT"));
}

#[test]
fn a_headless_editor_opens_its_standard_streams() {
    let script = "call chansend(stdioopen({}), 'written') | sleep 50m | qall!";
    let output = Home::new().run(&["--headless", "-u", "NONE", "-i", "NONE", "-c", script]);
    assert_eq!(output.stdout, b"written");
}
