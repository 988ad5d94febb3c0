//! Lua modules in C and Rust, which find Lua's C API in the editor.

use crate::support::Home;
use std::process::Command;

const IN_C: &str = r#"
typedef struct lua_State lua_State;
double luaL_checknumber(lua_State *, int);
void lua_pushnumber(lua_State *, double);
void lua_pushcclosure(lua_State *, int (*)(lua_State *), int);
static int twice(lua_State *lua) { lua_pushnumber(lua, 2 * luaL_checknumber(lua, 1)); return 1; }
int luaopen_twice(lua_State *lua) { lua_pushcclosure(lua, twice, 0); return 1; }
"#;

const IN_RUST: &str = r#"
use std::ffi::{c_int, c_void};
extern "C-unwind" {
    fn luaL_checknumber(lua: *mut c_void, index: c_int) -> f64;
    fn lua_pushnumber(lua: *mut c_void, number: f64);
    fn lua_pushcclosure(lua: *mut c_void, function: unsafe extern "C-unwind" fn(*mut c_void) -> c_int, count: c_int);
}
unsafe extern "C-unwind" fn twice(lua: *mut c_void) -> c_int { lua_pushnumber(lua, 2.0 * luaL_checknumber(lua, 1)); 1 }
#[no_mangle]
unsafe extern "C-unwind" fn luaopen_twice(lua: *mut c_void) -> c_int { lua_pushcclosure(lua, twice, 0); 1 }
"#;

fn check(file: &str, source: &str, compiler: &[&str]) {
    let home = Home::new();
    home.write(file, source);
    home.write("lua/.keep", "");
    let mut compile = Command::new(compiler[0]);
    assert!(
        compile
            .args(&compiler[1..])
            .arg(home.path(file))
            .arg("-o")
            .arg(home.path("lua/twice.so"))
            .status()
            .unwrap()
            .success()
    );
    let script = "set runtimepath^=$HOME\nlua local twice = require('twice') print(twice(21), (pcall(twice, 'x')))";
    assert_eq!(home.script(script), "42 false");
}

#[test]
fn a_module_in_c_loads() {
    check("twice.c", IN_C, &["cc", "-shared", "-fPIC"]);
}

#[test]
fn a_module_in_rust_loads() {
    check("twice.rs", IN_RUST, &["rustc", "--edition=2021", "--crate-type=cdylib"]);
}

#[test]
fn bytecode_is_used_only_while_it_is_whole_and_its_file_is_unchanged() {
    let home = Home::new();
    let save = |answer: &str| {
        home.write("lua/big.lua", format!("return '{answer}' --{}", "-".repeat(2000)));
        let file = std::fs::File::options().write(true).open(home.path("lua/big.lua")).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
    };
    let run = || {
        let commands = ["--cmd", "let &runtimepath = getcwd()", "-c", "lua print(require('big'))", "-c", "quit"];
        let mut editor = home.tenon(&[&["--headless", "-u", "NONE", "-i", "NONE"], &commands[..]].concat());
        let output = editor.env("XDG_CACHE_HOME", home.path("cache")).output().unwrap();
        String::from_utf8_lossy(&output.stderr).trim().to_owned()
    };
    save("first");
    assert_eq!([run(), run()], ["first", "first"]);
    save("other");
    assert_eq!(run(), "other");

    let kept = std::fs::read_dir(home.path("cache/tenon/bytecode")).unwrap().next().unwrap().unwrap().path();
    let mut bytes = std::fs::read(&kept).unwrap();
    let answer = bytes.windows(5).rposition(|word| word == b"other").unwrap();
    bytes[answer] = b'O';
    std::fs::write(kept, bytes).unwrap();
    assert_eq!(run(), "other");
}
