//! `prebuilt/TARGET/NAME.so`: making it, and using it in place of a compiler.

use super::{Outcome, build, name_of, write_file};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use tenon_editor::Editor;
use tenon_native::{is_extension, probe, target};

fn libraries_in(folder: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(|path| path.extension().is_some_and(is_extension)).collect()
}

/// The library that the plugin in `root` has brought for this machine, unless one has been built here.
pub fn prebuilt_library(root: &Path) -> Option<PathBuf> {
    let mut libraries = libraries_in(&root.join("prebuilt").join(target()));
    if libraries.is_empty() || !libraries_in(&root.join("plugin")).is_empty() {
        return None;
    }
    // The plugin may be installed under another name, and may bring the libraries that it needs.
    libraries.sort_by_key(|path| {
        let stem = path.file_stem().unwrap_or_default();
        (Some(stem) != root.file_name(), stem.as_encoded_bytes().starts_with(b"lib"), path.clone())
    });
    libraries.into_iter().next()
}

pub fn package(ed: &Editor, folder: &Path) -> Outcome {
    build::build(folder, Stdio::inherit)?;
    let built = build::library_of(folder);
    let library = fs::read(&built).map_err(|_| format!("{} has no native code to package", name_of(folder)))?;
    probe(ed, &built).map_err(|refusal| refusal.to_string())?;
    let packaged = folder.join(format!("prebuilt/{}/{}.so", target(), name_of(folder)));
    write_file(&packaged, &library)?;
    println!("Made {}. Commit it, and users of this kind of machine need no compiler.", packaged.display());
    Ok(())
}

pub fn use_or_build(ed: &Editor, folder: &Path) -> Outcome {
    let lack = match prebuilt_library(folder).map(|library| probe(ed, &library)) {
        Some(Ok(_)) => return Ok(()),
        Some(Err(refusal)) => format!("its prebuilt library does not fit: {refusal}"),
        None => format!("it has no library in prebuilt/{}", target()),
    };
    match build::has_source(folder) {
        true => build::build(folder, Stdio::inherit).map_err(|problem| format!("{problem}; {lack}")),
        false if libraries_in(&folder.join("plugin")).is_empty() => {
            Err(format!("{lack}, and no source to build one from"))
        }
        false => Ok(()),
    }
}
