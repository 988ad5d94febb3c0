//! The screen after typed keys, against the one that Vim showed: `tests/screens/*.jsonl`, a case a line.
//!
//! A case has a `size` in columns and rows, the `text` of a file, `setup` commands, and `keys` in bursts, after each of
//! which the editor comes to rest. With `RECORD_FROM=/path/to/vim` the test writes what that Vim shows into `want`.

use crate::support::{Home, Session, eventually};
use serde_json::{Value, json};
use std::fs;
use std::path::Path;
use std::process::Command;

const PRELUDE: &str = "set encoding=utf-8 ttimeout ttimeoutlen=0 belloff=all shell=/bin/sh\ncall cursor(1, 1)\n";
const ARGUMENTS: [&str; 9] = ["-u", "NONE", "-i", "NONE", "-n", "-N", "-S", ".setup.vim", "sample.txt"];

fn lines(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|line| line.as_str().unwrap())
}

fn key_bytes(keys: &str) -> String {
    let controls = ('@'..='_').map(|letter| (format!("<C-{letter}>"), char::from(letter as u8 & 0x1f)));
    let named = [("CR", '\r'), ("Esc", '\x1b'), ("Tab", '\t'), ("BS", '\x7f'), ("Space", ' '), ("lt", '<')];
    let all = controls.chain(named.map(|(name, key)| (format!("<{name}>"), key)));
    all.fold(keys.to_owned(), |keys, (name, key)| keys.replace(&name, key.encode_utf8(&mut [0; 4])))
}

fn screen(session: &Session) -> Value {
    let (row, col) = session.screen().cursor_position();
    json!({ "rows": session.rows(), "cursor": [row, col] })
}

fn play(home: &Home, editor: Command, case: &Value) -> Session {
    let file = |list| lines(list).map(|line| format!("{line}\n")).collect::<String>();
    home.write("sample.txt", file(&case["text"]));
    home.write(".setup.vim", PRELUDE.to_owned() + &file(&case["setup"]));
    let size = |index: usize| case["size"][index].as_u64().unwrap() as u16;
    let mut session = Session::start_sized(editor, size(1), size(0));
    lines(&case["keys"]).for_each(|keys| session.send_and_rest(&key_bytes(keys)));
    session
}

fn record(vim: &str, case: &mut Value) {
    let (home, mut editor) = (Home::new(), Command::new(vim));
    editor.args(ARGUMENTS).current_dir(home.path("")).env_clear();
    editor.env("HOME", home.path("")).envs([("TERM", "screen-256color"), ("LANG", "C.UTF-8")]);
    case["want"] = screen(&play(&home, editor, case));
}

fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../tests/screens/{name}.jsonl"));
    let mut cases: Vec<Value> =
        fs::read_to_string(&path).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    if let Ok(vim) = std::env::var("RECORD_FROM") {
        cases.iter_mut().for_each(|case| record(&vim, case));
        fs::write(&path, cases.iter().map(|case| format!("{case}\n")).collect::<String>()).unwrap();
    }
    for case in &cases {
        let home = Home::new();
        let session = play(&home, home.tenon(&ARGUMENTS), case);
        let is_same = eventually(|| screen(&session) == case["want"]);
        assert!(is_same, "{}: wanted {:#}\nfound {:#}", case["name"], case["want"], screen(&session));
    }
}

#[test]
fn single_rules() {
    check("rules");
}

#[test]
fn random_keys() {
    check("random");
}
