//! Builds a native plugin into `plugin/NAME.so`.

use super::{Outcome, name_of, write_file};
use crate::manifest::Manifest;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};
use tenon_native::EXTENSION;

/// Where a plugin finds the SDK of the tenon that builds it.
const SDK_FOLDER: &str = ".tenon";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Release,
    Debug,
}

/// Where the library of the plugin in `folder` goes.
pub fn library_of(folder: &Path) -> PathBuf {
    folder.join(format!("plugin/{}.{EXTENSION}", name_of(folder)))
}

/// Whether it has anything to be built from.
pub fn has_source(folder: &Path) -> bool {
    folder.join("Cargo.toml").exists()
        || !c_sources(folder).is_empty()
        || Manifest::read(folder).is_ok_and(|own| !own.build.is_empty())
}

/// With `Stdio::piped` as `messages`, an error holds what the compiler said.
pub fn build(folder: &Path, messages: fn() -> Stdio) -> Outcome {
    build_as(folder, Profile::Release, messages)
}

pub fn build_as(folder: &Path, profile: Profile, messages: fn() -> Stdio) -> Outcome {
    let manifest = Manifest::read(folder).map_err(|error| format!("plugin.toml: {error}"))?;
    provide_sdk(folder)?;
    if let Some((program, arguments)) = manifest.build.split_first() {
        return run(Command::new(program).args(arguments), folder, messages).map(drop);
    }
    let library = if folder.join("Cargo.toml").exists() {
        build_rust(folder, profile, messages)?
    } else if !c_sources(folder).is_empty() {
        build_c(folder, profile, messages)?
    } else {
        return Ok(());
    };
    // Renamed into place, so that a running editor never sees half of it.
    let (staged, installed) = (folder.join(SDK_FOLDER).join("staged"), library_of(folder));
    let install = || {
        fs::create_dir_all(folder.join("plugin")).and(fs::copy(&library, &staged)).and(fs::rename(&staged, &installed))
    };
    install().map_err(|cause| format!("cannot write {}: {cause}", installed.display()))
}

pub fn provide_sdk(folder: &Path) -> Outcome {
    let needed: &[&str] = match folder.join("Cargo.toml").exists() {
        true => &["abi/", "rust/"],
        false if c_sources(folder).is_empty() => return Ok(()),
        false => &["include/"],
    };
    // The SDK is meant to be committed, so that a fresh clone builds with no tenon. An author may choose otherwise.
    let ignored = folder.join(SDK_FOLDER).join(".gitignore");
    if !ignored.exists() {
        write_file(&ignored, b"/built\n/staged\n")?;
    }
    let files = tenon_runtime::SDK.files.iter().filter(|(path, _)| needed.iter().any(|part| path.starts_with(part)));
    files.into_iter().try_for_each(|(path, contents)| write_file(&folder.join(SDK_FOLDER).join(path), contents))
}

fn c_sources(folder: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder.join("src")).into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "c")).collect()
}

fn build_rust(folder: &Path, profile: Profile, messages: fn() -> Stdio) -> Outcome<PathBuf> {
    let mut cargo = Command::new("cargo");
    cargo.args(["build", "--lib", "--message-format=json-render-diagnostics"]);
    let report =
        run(cargo.args((profile == Profile::Release).then_some("--release")).stdout(Stdio::piped()), folder, messages)?;
    let artifacts = report.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let files = artifacts.filter_map(|artifact| artifact["filenames"].as_array().cloned()).flatten();
    let library = files
        .filter_map(|name| Some(PathBuf::from(name.as_str()?)))
        .rfind(|path| path.extension() == Some(EXTENSION.as_ref()));
    library.ok_or_else(|| "Cargo built no shared library: its crate-type must be cdylib".to_owned())
}

fn build_c(folder: &Path, profile: Profile, messages: fn() -> Stdio) -> Outcome<PathBuf> {
    let library = folder.join(SDK_FOLDER).join("built");
    let mut compiler = Command::new(env::var_os("CC").unwrap_or_else(|| "cc".into()));
    compiler
        .args([
            "-shared",
            "-fPIC",
            if profile == Profile::Debug { "-g" } else { "-O2" },
            "-Wall",
            &format!("-I{SDK_FOLDER}/include"),
            "-o",
        ])
        .arg(&library);
    run(compiler.args(c_sources(folder)), folder, messages).map(|_| library)
}

/// Returns the standard output, if that is piped.
fn run(command: &mut Command, folder: &Path, messages: fn() -> Stdio) -> Outcome<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.current_dir(folder).stdin(Stdio::null()).stderr(messages()).output();
    let output = output.map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => {
            format!("cannot run {program}: it is not installed, and {} is built with it", name_of(folder))
        }
        _ => format!("cannot run {program}: {cause}"),
    })?;
    if !output.status.success() {
        return Err(format!(
            "{}{program} failed for {} ({})",
            String::from_utf8_lossy(&output.stderr),
            name_of(folder),
            output.status
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
