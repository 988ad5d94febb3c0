//! Gathers the `help/*.help` files of every crate and plugin, and a page about the Lua library, into one text.

mod lua_library;

use std::path::{Path, PathBuf};
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let workspace = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..");
    let mut pages = String::new();
    let mut library = String::from("# lua-library  The functions of the Lua library\n");
    for part in ["core", "host", "plugins"].iter().flat_map(|layer| entries(&workspace.join(layer))) {
        for page in watched_files(&part.join("help")) {
            pages += &fs::read_to_string(page)?;
        }
        let modules = part.join("lua");
        for file in watched_files(&modules.join("vim")) {
            let module = file.strip_prefix(&modules)?.with_extension("").to_string_lossy().replace('/', ".");
            library += &lua_library::entries(&module, &fs::read_to_string(&file)?);
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("pages.help"), pages + &library)?)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    entries.sort();
    entries
}

fn watched_files(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.into()];
    }
    if path.is_dir() {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    entries(path).iter().flat_map(|entry| watched_files(entry)).collect()
}
