//! MessagePack-RPC, from a client that knows only the protocol.

use crate::support::{Home, eventually};
use rmpv::Value;
use std::io::{BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::process::{Child, Stdio};

macro_rules! values {
    ($($item:expr),*) => { Value::Array(vec![$(Value::from($item)),*]) };
}

struct Client {
    input: Box<dyn Write>,
    output: Box<dyn Read>,
    notifications: Vec<Value>,
}

impl Client {
    fn connect(home: &Home) -> Client {
        assert!(eventually(|| UnixStream::connect(home.path("socket")).is_ok()));
        let socket = UnixStream::connect(home.path("socket")).unwrap();
        let output = Box::new(BufReader::new(socket.try_clone().unwrap()));
        Client { input: Box::new(socket), output, notifications: Vec::new() }
    }

    fn send(&mut self, message: Value) {
        let mut bytes = Vec::new();
        rmpv::encode::write_value(&mut bytes, &message).unwrap();
        self.input.write_all(&bytes).unwrap();
    }

    fn receive(&mut self) -> Value {
        rmpv::decode::read_value(&mut self.output).unwrap()
    }

    /// The error and the result.
    fn try_call(&mut self, method: &str, args: Value) -> (Value, Value) {
        self.send(values![0, 7, method, args]);
        loop {
            let message = self.receive();
            if message[0] == 1.into() {
                return (message[2].clone(), message[3].clone());
            }
            self.notifications.push(message);
        }
    }

    #[track_caller]
    fn call(&mut self, method: &str, args: Value) -> Value {
        let (error, result) = self.try_call(method, args);
        assert_eq!(error, Value::Nil);
        result
    }

    fn eval(&mut self, expression: &str) -> Value {
        self.call("nvim_eval", values![expression])
    }

    /// Reads until an event of a screen, as text, holds `wanted`.
    fn await_event(&mut self, name: &str, wanted: &str) {
        loop {
            for message in self.notifications.drain(..) {
                let mut groups = message[2].as_array().unwrap().iter();
                if groups.any(|group| group[0] == name.into() && group.to_string().contains(wanted)) {
                    return;
                }
            }
            let next = self.receive();
            self.notifications.push(next);
        }
    }
}

struct Editor(Child);

impl Drop for Editor {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

fn embed(home: &Home, more: &[&str]) -> (Editor, Client) {
    let mut command = home.tenon(&[&["--embed", "-u", "NONE", "-i", "NONE"], more].concat());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    (Editor(child), Client { input: Box::new(input), output: Box::new(output), notifications: Vec::new() })
}

fn listening(home: &Home) -> (Editor, Client) {
    embed(home, &["--headless", "--listen", "./socket"])
}

#[test]
fn calls_give_results_handles_and_errors() {
    let (_editor, mut client) = embed(&Home::new(), &["--headless"]);
    assert_eq!(client.eval("[has('nvim'), 'a', 0.5, v:null]"), values![1, "a", 0.5, Value::Nil]);
    let buffer = client.call("nvim_create_buf", values![true, false]);
    assert_eq!(buffer, Value::Ext(0, vec![2]));
    client.call("nvim_buf_set_lines", values![buffer.clone(), 0, -1, true, values!["a\0b"]]);
    assert_eq!(client.call("nvim_buf_get_lines", values![buffer, 0, -1, true]), values!["a\0b"]);
    assert_eq!(client.try_call("nvim_eval", values!["x"]).0, values![0, "Vim:E121: Undefined variable: x"]);
    assert_eq!(client.try_call("strlen", values!["x"]).0, values![0, "Invalid method: strlen"]);
    assert_eq!(client.try_call("nvim_eval", values![]).0[1], "Wrong number of arguments: expecting 1 but got 0".into());
}

#[test]
fn a_call_waits_for_the_keys_before_it_and_for_an_unfinished_command() {
    let (_editor, mut client) = embed(&Home::new(), &["--headless"]);
    client.call("nvim_input", values!["ione<Esc>0f"]);
    client.send(values![2, "nvim_command", values!["let g:column = col('.')"]]);
    assert_eq!(client.call("nvim_get_mode", values![]).to_string(), r#"{"mode": "n", "blocking": true}"#);
    client.call("nvim_input", values!["e"]);
    assert_eq!(client.eval("g:column"), 3.into());
}

#[test]
fn requests_nest_in_both_directions() {
    let (_editor, mut client) = embed(&Home::new(), &["--headless"]);
    client.send(values![0, 1, "nvim_eval", values!["1 + rpcrequest(1, 'ask', 20)"]]);
    let question = client.receive();
    assert_eq!((&question[2], &question[3]), (&"ask".into(), &values![20]));
    let answer = client.eval("2 * 20");
    client.send(values![1, question[1].clone(), Value::Nil, answer]);
    assert_eq!(client.receive(), values![1, 1, Value::Nil, 41]);
}

#[test]
fn a_client_hears_of_changes_to_a_buffer() {
    let (_editor, mut client) = embed(&Home::new(), &["--headless"]);
    client.call("nvim_buf_attach", values![0, true, Value::Map(Vec::new())]);
    client.call("nvim_command", values!["call append(1, 'new')"]);
    client.call("nvim_buf_detach", values![0]);
    let rest = |message: &Value| Value::from(message[2].as_array().unwrap().get(2..).unwrap_or_default().to_vec());
    let heard: Vec<_> =
        client.notifications.iter().map(|message| format!("{} {}", message[1], rest(message))).collect();
    let lines = [r#""nvim_buf_lines_event" [0, -1, [""], false]"#, r#""nvim_buf_lines_event" [1, 1, ["new"], false]"#];
    assert_eq!(heard, [lines[0], lines[1], r#""nvim_buf_detach_event" []"#]);
}

#[test]
fn the_configuration_waits_for_a_screen_which_then_gets_the_grid_and_its_widgets() {
    let (_editor, mut client) = embed(&Home::new(), &["--cmd", "let g:width = &columns"]);
    assert_eq!(client.eval("exists('g:width')"), 0.into());
    let options = Value::Map(vec![("ext_linegrid".into(), true.into()), ("ext_messages".into(), true.into())]);
    client.call("nvim_ui_attach", values![30, 6, options]);
    client.call("nvim_input", values!["iab<Esc>:echo g:width"]);
    client.await_event("cmdline_show", r#"[[0, "echo g:width", 0]], 12, ":""#);
    client.call("nvim_input", values!["<CR>"]);
    client.await_event("msg_show", r#"["echo", [[0, "30", 0]], false, false]"#);
    client.call("nvim_input", values!["rc"]);
    client.await_event("grid_line", r#"[1, 0, 1, [["c", 0]], false]"#);
}

#[test]
fn nothing_listens_until_asked_and_then_only_for_the_user() {
    let home = Home::new();
    let (mut editor, mut client) = embed(&home, &["--headless"]);
    let pid = editor.0.id().to_string();
    assert_eq!(client.eval("1"), 1.into());
    let sockets = std::fs::read_to_string("/proc/net/unix").unwrap();
    assert!(!sockets.contains(&format!("nvim.{pid}.")));
    let address = std::path::PathBuf::from(client.eval("v:servername").as_str().unwrap());
    let mode = |path: &std::path::Path| path.metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!((mode(&address), mode(address.parent().unwrap())), (0o600, 0o700));
    drop(client);
    assert!(editor.0.wait().unwrap().success());
    assert!(!address.exists());
}

#[test]
fn a_bad_message_closes_only_its_channel() {
    let home = Home::new();
    let (_editor, mut owner) = listening(&home);
    let cases: [(&[u8], &str); 4] = [
        (b"\xc1", "invalid MessagePack"),
        (b"\x01", "a message is no array"),
        (b"\x94\x00\x01\xdb\x7f\xff\xff\xff", "a message is larger than 256 MiB"),
        (&[0x91; 1000], "a message is nested more than 200 deep"),
    ];
    for (bytes, reason) in cases {
        let mut client = Client::connect(&home);
        client.input.write_all(bytes).unwrap();
        assert_eq!(client.output.read(&mut [0]).unwrap_or(0), 0);
        assert!(owner.eval("v:errmsg").as_str().unwrap().ends_with(reason));
    }
}

#[test]
fn a_client_that_reads_nothing_holds_up_no_other() {
    let home = Home::new();
    let (_editor, mut owner) = listening(&home);
    let mut stalled = Client::connect(&home);
    stalled.send(values![0, 1, "nvim_eval", values!["[repeat('x', 5000000), execute('let g:asked = 1')]"]]);
    assert!(eventually(|| owner.eval("exists('g:asked')") == 1.into()));
    drop(stalled);
    assert!(eventually(|| owner.eval("len(nvim_list_chans())") == 2.into()));
}

#[test]
fn the_remote_flags_open_files_type_and_evaluate() {
    let home = Home::new();
    let (_editor, mut owner) = listening(&home);
    owner.eval("1");
    let remote = |words: &[&str]| home.run(&[&["--server", "./socket"], words].concat());
    home.write("a |%b.txt", "one\ntwo\n");
    assert!(remote(&["--remote", "+2", "a |%b.txt"]).status.success());
    remote(&["--remote-send", "Ax<Esc>"]);
    assert_eq!(remote(&["--remote-expr", "expand('%:t') . getline('.')"]).stdout, b"a |%b.txttwox");
    let mut waiting = home.tenon(&["--server", "./socket", "--remote-tab-wait", "other"]).spawn().unwrap();
    assert!(eventually(|| owner.eval("exists('#WinClosed')") == 1.into()));
    assert!(waiting.try_wait().unwrap().is_none());
    owner.call("nvim_command", values!["quit"]);
    assert!(waiting.wait().unwrap().success());
    assert_eq!(home.run(&["--server", "./none", "--remote-expr", "1"]).status.code(), Some(2));
}

/// Neovim does this only once it has started, so no recorded case can hold it.
#[test]
fn autochdir_follows_windows_and_new_names() {
    let home = Home::new();
    home.write("one/two/b", "");
    let (_editor, mut client) = listening(&home);
    for command in [
        "set autochdir | let g:seen = []",
        "autocmd DirChanged auto call add(g:seen, fnamemodify(v:event.cwd, ':t'))",
        "edit one/a | split two/b | wincmd w | file two/c",
    ] {
        client.call("nvim_command", values![command]);
    }
    assert_eq!(client.eval("join(g:seen)"), "one two one two".into());
}

#[test]
fn a_screen_that_detaches_is_announced() {
    let home = Home::new();
    let (_editor, mut client) = listening(&home);
    client.call("nvim_command", values!["autocmd UILeave * let g:left = v:event.chan"]);
    client.call("nvim_ui_attach", values![30, 5, Value::Map(Vec::new())]);
    client.call("nvim_ui_detach", values![]);
    assert_eq!(client.eval("g:left"), client.call("nvim_get_api_info", values![])[0]);
}

#[test]
fn idle_events_tell_only_of_what_follows_their_definition() {
    let home = Home::new();
    let (_editor, mut client) = listening(&home);
    let define = "vnew | let g:heard = [] | autocmd CursorMoved * call add(g:heard, 'moved')";
    client.call("nvim_command", values![define]);
    client.call("nvim_input", values!["\"a"]);
    client.call("nvim_command", values!["autocmd SafeState * call add(g:heard, mode())"]);
    assert_eq!(client.eval("join(g:heard)"), "".into());
    client.call("nvim_input", values![":"]);
    assert_eq!(client.eval("join(g:heard)"), "c".into());
}

#[test]
fn ctrl_c_stops_a_busy_editor_and_the_keys_after_it_are_typed() {
    let home = Home::new();
    let (_editor, mut piped) = listening(&home);
    let mut connected = Client::connect(&home);
    for (client, spin) in [(&mut piped, "while 1 | endwhile"), (&mut connected, "lua while true do end")] {
        client.send(values![2, "nvim_command", values![format!("call writefile([], 'busy') | {spin}")]]);
        assert!(eventually(|| std::fs::remove_file(home.path("busy")).is_ok()));
        assert_eq!(client.call("nvim_input", values!["<C-c>ccfree<Esc>"]), 16.into());
        assert_eq!(client.eval("getline(1)"), "free".into());
        client.call("nvim_command", values!["delete"]);
    }
}

#[test]
fn calls_are_served_while_a_script_asks_the_user() {
    let (_editor, mut client) = embed(&Home::new(), &[]);
    client.call("nvim_ui_attach", values![40, 10, Value::Map(vec![("ext_linegrid".into(), true.into())])]);
    for (question, keys) in [("inputlist(['Which?', 'a', 'b'])", "2<CR>"), ("confirm('Sure?', \"&Yes\\n&No\")", "n")] {
        client.call("nvim_input", values![format!(":let g:answer = 'asking' | let g:answer = {question}<CR>")]);
        assert_eq!(client.eval("g:answer"), "asking".into());
        client.call("nvim_input", values![format!("{keys}<Esc>")]);
        assert_eq!(client.eval("g:answer"), 2.into());
    }
}

#[test]
fn a_screen_learns_the_kinds_of_old_messages() {
    let (_editor, mut client) = embed(&Home::new(), &[]);
    client.call("nvim_ui_attach", values![40, 10, Value::Map(vec![("ext_messages".into(), true.into())])]);
    client.call("nvim_input", values![":echomsg 'one' | lua print('two')<CR>:messages<CR>"]);
    client.await_event("msg_history_show", r#"[["echomsg", [[0, "one", 0]]], ["lua_print", [[0, "two", 0]]]]"#);
}
