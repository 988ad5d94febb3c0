//! Exports LuaJIT's C API from the program, which is where a Lua C module expects to find it.

use std::path::PathBuf;
use std::{env, fs, io};

/// Dynamic symbols are no debugging information, so `strip` leaves them.
const EXPORTED: &str = "{ lua_*; luaL_*; luaJIT_*; luaopen_*; };\n";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-link-arg-bins=-Wl,-export_dynamic");
        return Ok(());
    }
    let list = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR")).join("exported.list");
    fs::write(&list, EXPORTED)?;
    println!("cargo::rustc-link-arg-bins=-Wl,--dynamic-list={}", list.display());
    Ok(())
}
