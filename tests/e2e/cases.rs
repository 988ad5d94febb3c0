//! Runs the cases under `tests/cases`. Each is a script that reports values with `Out()`, beside the values that Vim or
//! Neovim reported: in a `.want` file, or on its own line of a `.jsonl` file.

use crate::support::Home;
use serde_json::Value;
use std::fs;
use std::path::Path;

const PRELUDE: &str = include_str!("../cases/prelude.vim");

struct Case {
    name: String,
    script: String,
    extension: String,
    wanted: Vec<Value>,
}

fn values(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap_or_else(|_| line.into())).collect()
}

fn load(path: &Path) -> Vec<Case> {
    let (text, extension) =
        (fs::read_to_string(path).unwrap(), path.extension().unwrap().to_string_lossy().into_owned());
    let from_row = |row: Value| {
        let field = |key: &str| row[key].as_str().unwrap().to_owned();
        Case {
            name: field("name"),
            script: field("script"),
            extension: "vim".into(),
            wanted: row["want"].as_array().unwrap().clone(),
        }
    };
    match extension.as_str() {
        "jsonl" => values(&text).into_iter().map(from_row).collect(),
        "want" => Vec::new(),
        _ => vec![Case {
            name: path.display().to_string(),
            script: text,
            extension,
            wanted: values(&fs::read_to_string(path.with_extension("want")).unwrap()),
        }],
    }
}

fn failure(case: &Case) -> Option<String> {
    let home = Home::new();
    home.write(format!("case.{}", case.extension), &case.script);
    home.write("main.vim", format!("{PRELUDE}source $CASE_HOME/case.{}\nqall!\n", case.extension));
    for folder in ["work", "pack/cases/opt"] {
        fs::create_dir_all(home.path(folder)).unwrap();
    }
    let mut editor = home.tenon(&["--headless", "-u", "NONE", "-i", "NONE", "-n", "-S", "../main.vim"]);
    let output =
        editor.current_dir(home.path("work")).env("CASE_HOME", home.path("work").parent().unwrap()).output().unwrap();
    let got = values(&home.read("out"));
    let index = (0..got.len().max(case.wanted.len())).find(|&index| got.get(index) != case.wanted.get(index))?;
    let show = |value: Option<&Value>| value.map_or("nothing".into(), Value::to_string);
    Some(format!(
        "{}: value {}\n  want {}\n  got  {}\n{}",
        case.name,
        index + 1,
        show(case.wanted.get(index)),
        show(got.get(index)),
        String::from_utf8_lossy(&output.stderr)
    ))
}

fn run_suite(name: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases").join(name.replace('_', "-"));
    let cases: Vec<Case> = fs::read_dir(folder).unwrap().flat_map(|entry| load(&entry.unwrap().path())).collect();
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();
    assert!(
        !cases.is_empty() && failures.is_empty(),
        "{} of {} failed:\n{}",
        failures.len(),
        cases.len(),
        failures.join("\n")
    );
}

macro_rules! suites {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            run_suite(stringify!($name));
        }
    )*};
}

suites! { bundled commands editing features files lua_api mappings options regex reload reload_state runtime script vim9 }
