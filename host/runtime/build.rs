//! Builds the bundled plugins and writes the table of bundles that the library includes.
//!
//! Cargo cannot hand one crate's shared library to another, so this runs Cargo itself, with a target folder of its own.

#[path = "src/declarations.rs"]
#[expect(dead_code, reason = "the fields are read by printing them")]
mod declarations;

use std::env::{self, consts};
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{error::Error, fs, io};

/// What a plugin's folder holds only for building it.
const BUILD_ONLY: [&str; 7] = ["Cargo.toml", "build", "build.rs", "help", "src", "rules", "tests"];

/// Beside the libraries. What a plugin's build script leaves in `$TENON_BUNDLE_FILES/NAME` joins its bundle.
const GENERATED: &str = "generated";

/// The names of files in a bundle, each with the file that it is made from.
type Files = Vec<(String, PathBuf)>;

fn main() -> Result<(), Box<dyn Error>> {
    let workspace = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for folder in ["docs", "libs", "plugins", "sdk"] {
        println!("cargo::rerun-if-changed={}", workspace.join(folder).display());
    }
    // The `help` plugin reads these.
    for (_, part) in [entries(&workspace.join("core"))?, entries(&workspace.join("host"))?].concat() {
        for folder in ["help", "lua/vim"].map(|name| part.join(name)).iter().filter(|folder| folder.is_dir()) {
            println!("cargo::rerun-if-changed={}", folder.display());
        }
    }
    let plugins = entries(&workspace.join("plugins"))?;
    let is_native = |folder: &Path| folder.join("Cargo.toml").exists();
    let native: Vec<_> =
        plugins.iter().filter(|(_, folder)| is_native(folder)).map(|(name, _)| name.as_str()).collect();
    let libraries = build(&workspace, &out, &native)?;

    let mut table = String::from("pub static PLUGINS: &[Bundle] = &[\n");
    for (name, folder) in &plugins {
        let mut files = files_below(folder)?;
        files.retain(|(name, _)| !BUILD_ONLY.iter().any(|skipped| Path::new(name).starts_with(skipped)));
        if is_native(folder) {
            let built = format!("{}tenon_{}{}", consts::DLL_PREFIX, name.replace('-', "_"), consts::DLL_SUFFIX);
            // A library that does not use the SDK is a Lua module.
            let place = match fs::read_to_string(folder.join("Cargo.toml"))?.contains("tenon-sdk") {
                true => format!("plugin/{name}{}", consts::DLL_SUFFIX),
                false => format!("lua/tenon_{name}.so"),
            };
            files.push((place, libraries.join(built)));
            files.extend(files_below(&libraries.join(GENERATED).join(name)).unwrap_or_default());
        }
        if name == "help" {
            let pages = entries(&workspace.join("docs"))?.into_iter().filter(|(page, _)| page.ends_with(".md"));
            files.extend(pages.map(|(page, path)| (format!("manual/{page}"), path)));
        }
        writeln!(table, "{},", bundle(name, &files, &out)?)?;
    }
    let mut sdk = files_below(&workspace.join("sdk"))?;
    sdk.retain(|(name, _)| !name.contains("/tests/"));
    writeln!(table, "];\npub static SDK: Bundle = {};", bundle("sdk", &sdk, &out)?)?;
    Ok(fs::write(out.join("bundles.rs"), table)?)
}

/// Returns the folder that holds the libraries.
fn build(workspace: &Path, out: &Path, names: &[&str]) -> Result<PathBuf, Box<dyn Error>> {
    let (target, profile) = (env::var("TARGET")?, env::var("PROFILE")?);
    // Beside `build/`, where `cargo check`, `clippy` and `build` share it, though each has its own `OUT_DIR`.
    let target_folder = out.ancestors().nth(3).unwrap_or(out).join("bundled");
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.current_dir(workspace).env_remove("RUSTC_WORKSPACE_WRAPPER").stdout(io::stderr());
    cargo.args(["build", "--target", &target, "--target-dir"]).arg(&target_folder);
    cargo.args(names.iter().map(|name| format!("--package=tenon-{name}")));
    cargo.args((profile == "release").then_some("--release"));
    // Smaller libraries unpack and load sooner.
    cargo.env("CARGO_PROFILE_RELEASE_STRIP", "symbols").env("CARGO_PROFILE_DEV_STRIP", "symbols");
    let libraries = target_folder.join(target).join(profile);
    cargo.env("TENON_BUNDLE_FILES", libraries.join(GENERATED));
    if !cargo.status()?.success() {
        return Err("the bundled plugins did not build".into());
    }
    Ok(libraries)
}

/// Only a release is worth the time: the tests unpack their libraries again and again.
fn compress(contents: &[u8]) -> std::io::Result<Vec<u8>> {
    let is_release = std::env::var("PROFILE").is_ok_and(|profile| profile == "release");
    let level = if is_release { flate2::Compression::best() } else { flate2::Compression::none() };
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), level);
    std::io::Write::write_all(&mut encoder, contents)?;
    encoder.finish()
}

/// The source of one `Bundle`. Its libraries are compressed into `out`.
fn bundle(name: &str, files: &Files, out: &Path) -> Result<String, Box<dyn Error>> {
    let mut hasher = DefaultHasher::new();
    let (mut texts, mut libraries, mut manifest) = (String::new(), String::new(), String::new());
    let mut declared = String::new();
    for (file, path) in files {
        let contents = fs::read(path)?;
        (file, &contents).hash(&mut hasher);
        if file.ends_with(consts::DLL_SUFFIX) {
            let compressed = out.join(format!("{name}-{}.deflate", file.replace('/', "-")));
            fs::write(&compressed, compress(&contents)?)?;
            write!(libraries, "({file:?}, {}, include_bytes!({compressed:?})),", contents.len())?;
        } else {
            write!(texts, "({file:?}, include_bytes!({path:?})),")?;
        }
        if file == "plugin.toml" {
            manifest = String::from_utf8(contents)?;
        } else if file == declarations::FILE_NAME {
            declared = declarations_source(path)?;
        }
    }
    let digest = hasher.finish();
    Ok(format!(
        "Bundle {{ name: {name:?}, manifest: {manifest:?}, declarations: &[{declared}], digest: \"{digest:016x}\", files: &[{texts}], libraries: &[{libraries}] }}"
    ))
}

fn declarations_source(path: &Path) -> Result<String, Box<dyn Error>> {
    let parsed = declarations::parse(&fs::read_to_string(path)?);
    let mut source = String::new();
    for declarations::Declaration { section, name, fields } in
        parsed.map_err(|(line, message)| format!("{}:{line}: {message}", path.display()))?
    {
        write!(source, "declarations::Declaration {{ section: {section:?}, name: {name:?}, fields: &[")?;
        fields.iter().try_for_each(|(key, field)| write!(source, "({key:?}, declarations::Field::{field:?}),"))?;
        source.push_str("] },");
    }
    Ok(source)
}

fn entries(folder: &Path) -> io::Result<Files> {
    let named = |entry: fs::DirEntry| (entry.file_name().to_string_lossy().into_owned(), entry.path());
    let mut entries = fs::read_dir(folder)?.map(|entry| entry.map(named)).collect::<io::Result<Files>>()?;
    entries.sort();
    Ok(entries)
}

fn files_below(folder: &Path) -> io::Result<Files> {
    let mut files = Vec::new();
    for (name, path) in entries(folder)? {
        if path.is_dir() {
            files.extend(files_below(&path)?.into_iter().map(|(inner, path)| (format!("{name}/{inner}"), path)));
        } else {
            files.push((name, path));
        }
    }
    Ok(files)
}
