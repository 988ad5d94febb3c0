//! Tells the linker what to export, and in what order to put the code.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

/// Lua's C modules expect LuaJIT's API in the program. Dynamic symbols are no debugging information, so `strip` leaves them.
const EXPORTED: &str = "{ lua_*; luaL_*; luaJIT_*; luaopen_*; tenon_resize_block; };\n";

/// The functions that a start runs, from `tests/bench/start_order.py`. One that is no longer there does no harm.
const START_ORDER: &str = "start-up.order";

/// The loader then reads 10 kB of them at each start, and not 600.
const PACKS_RELOCATIONS: &str = "-Wl,-z,pack-relative-relocs";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed={START_ORDER}");
    if env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-link-arg-bins=-Wl,-export_dynamic");
        return Ok(());
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let list = out.join("exported.list");
    fs::write(&list, EXPORTED)?;
    println!("cargo::rustc-link-arg-bins=-Wl,--dynamic-list={}", list.display());
    if env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        let script = out.join("start-up.ld");
        fs::write(&script, linker_script(&fs::read_to_string(START_ORDER)?))?;
        for flag in [format!("-Wl,-T,{}", script.display()), PACKS_RELOCATIONS.into()] {
            if works(&flag, &out)? {
                println!("cargo::rustc-link-arg-bins={flag}");
            }
        }
    }
    Ok(())
}

/// Puts each paragraph of `functions` side by side, so that a start maps little of the code and not nearly all of it.
fn linker_script(functions: &str) -> String {
    let sections = |name: &str| format!(".text.{name} .text.unlikely.{name}\n");
    let group = |names: &str| format!("*({})\n", String::from_iter(names.lines().map(sections)));
    let groups: String = functions.split("\n\n").map(group).collect();
    format!("SECTIONS {{ .text.start : {{ {groups} }} }} INSERT BEFORE .text;\n")
}

/// Whether a program that is linked with `flag` runs. Not every linker or loader knows it.
fn works(flag: &str, out: &Path) -> io::Result<bool> {
    let variable = |name| env::var(name).unwrap_or_default();
    let source = out.join("empty.rs");
    fs::write(&source, "fn main() { println!() }\n")?;
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(&source).arg("--out-dir").arg(out).args(["--target", &variable("TARGET")]);
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|own| !own.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    let is_linked = rustc.arg(format!("-Clink-arg={flag}")).stderr(Stdio::null()).status()?.success();
    Ok(is_linked && Command::new(out.join("empty")).output().is_ok_and(|run| run.status.success()))
}
