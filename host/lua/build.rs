//! Builds LuaJIT, and lists the modules of the `vim.*` library for embedding.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    build_luajit(&out)?;

    println!("cargo::rerun-if-changed=lua");
    let mut rows = String::new();
    // Read now and not when this script is compiled, since the checkout may have moved.
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("Cargo sets CARGO_MANIFEST_DIR"));
    list_modules(&package.join("lua/vim"), "vim", &mut rows)?;
    fs::write(out.join("library.rs"), format!("&[{rows}]"))
}

/// This script runs again for every change to the library, and LuaJIT takes a while, so its result is kept.
fn build_luajit(out: &Path) -> io::Result<()> {
    let built = out.join("luajit-built");
    if !built.exists() {
        // Without this flag a hook cannot stop a compiled loop, and CTRL-C could not either.
        // SAFETY: a build script has one thread.
        unsafe { env::set_var("TARGET_CFLAGS", "-DLUAJIT_ENABLE_CHECKHOOK") };
        luajit_src::Build::new().debug(false).build();
        fs::write(built, "")?;
    }
    println!("cargo::rustc-link-search=native={}", out.join("lib").display());
    println!("cargo::rustc-link-lib=static:+whole-archive=luajit");
    Ok(())
}

fn list_modules(folder: &Path, package: &str, rows: &mut String) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = if stem == "init" { package.to_owned() } else { format!("{package}.{stem}") };
        if path.is_dir() {
            list_modules(&path, &name, rows)?;
        } else {
            writeln!(rows, "({name:?}, include_str!({path:?})),").map_err(io::Error::other)?;
        }
    }
    Ok(())
}
