//! Builds LuaJIT, and compiles the modules of the `vim.*` library for embedding.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    build_luajit(&out)?;

    println!("cargo::rerun-if-changed=lua");
    let mut rows = String::new();
    // Read now and not when this script is compiled, since the checkout may have moved.
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("Cargo sets CARGO_MANIFEST_DIR"));
    list_modules(&package.join("lua/vim"), "vim", &out, &mut rows)?;
    fs::write(out.join("library.rs"), format!("&[{rows}]"))
}

/// This script runs again for every change to the library, and LuaJIT takes a while, so its result is kept.
fn build_luajit(out: &Path) -> io::Result<()> {
    let built = out.join("luajit-is-built");
    if !built.exists() {
        // Without this flag a hook cannot stop a compiled loop, and CTRL-C could not either.
        const CHECKS_HOOK: &str = "-DLUAJIT_ENABLE_CHECKHOOK";
        // It inlines the step that each function of the C API starts with, which is dear to an editor of small calls.
        let level = if env::var("PROFILE").is_ok_and(|profile| profile == "release") { "-O3" } else { "" };
        // SAFETY: a build script has one thread.
        unsafe { env::set_var("TARGET_CFLAGS", format!("{CHECKS_HOOK} {level}")) };
        luajit_src::Build::new().debug(false).build();
        fs::write(built, "")?;
    }
    println!("cargo::rustc-link-search=native={}", out.join("lib").display());
    println!("cargo::rustc-link-lib=static:+whole-archive=luajit");
    Ok(())
}

fn list_modules(folder: &Path, package: &str, out: &Path, rows: &mut String) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = if stem == "init" { package.to_owned() } else { format!("{package}.{stem}") };
        if path.is_dir() {
            list_modules(&path, &name, out, rows)?;
        } else {
            let code = compile(&path, &name, out).unwrap_or(path);
            writeln!(rows, "({name:?}, include_bytes!({code:?})),").map_err(io::Error::other)?;
        }
    }
    Ok(())
}

/// The file of a module's bytecode, which loads several times sooner than its source.
/// `None` where the interpreter that was just built does not run, as for another processor.
fn compile(source: &Path, name: &str, out: &Path) -> Option<PathBuf> {
    const DUMP: &str = "io.write(string.dump(assert(loadstring(io.read('*a'), '=' .. os.getenv('MODULE'))), 'd'))";
    let mut luajit = Command::new(out.join("luajit-build/src/luajit"));
    luajit.args(["-E", "-e", DUMP]).env("MODULE", name).stdin(fs::File::open(source).ok()?);
    let dumped = luajit.output().ok().filter(|output| output.status.success())?;
    let compiled = out.join(format!("{name}.luac"));
    fs::write(&compiled, dumped.stdout).ok().map(|()| compiled)
}
