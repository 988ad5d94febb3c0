//! Makes a plugin from a template.

use super::{Outcome, build, name_of, write_file};
use bstr::ByteSlice;
use std::path::Path;

pub fn create(language: &str, folder: &Path) -> Outcome {
    let prefix = format!("templates/{language}/");
    let template =
        tenon_runtime::SDK.files.iter().filter_map(|(path, contents)| Some((path.strip_prefix(&prefix)?, contents)));
    let template: Vec<_> = template.collect();
    let name = name_of(folder);
    if template.is_empty() {
        return Err(format!("there is no template for {language}: choose rust, c, lua or vim"));
    }
    if name.is_empty() || !name.chars().all(|letter| letter.is_alphanumeric() || " _-.".contains(letter)) {
        return Err(format!("a plugin's name has only letters, digits, spaces and _-. but this is '{name}'"));
    }
    if folder
        .read_dir()
        .is_ok_and(|mut entries| entries.any(|entry| entry.is_ok_and(|entry| entry.file_name() != ".git")))
    {
        return Err(format!("{} is not empty", folder.display()));
    }
    let identifier = identifier(&name);
    let fill = |text: &[u8]| text.replace("__NAME__", &name).replace("__ID__", &identifier);
    for (path, contents) in template {
        // Some names end in `.in`, so that Cargo and git do not take the templates for part of this project.
        let path = fill(path.trim_end_matches(".in").as_bytes());
        write_file(&folder.join(&*path.to_str_lossy()), &fill(contents))?;
    }
    build::provide_sdk(folder)?;
    println!("Made {0}. Try it with: tenon --plugin test {0}", folder.display());
    Ok(())
}

/// The name as all four languages accept it.
fn identifier(name: &str) -> String {
    let plain: String = name
        .chars()
        .map(|letter| if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { '_' })
        .collect();
    if plain.starts_with(|first: char| first.is_ascii_alphabetic()) { plain } else { format!("plugin_{plain}") }
}
