//! Where configuration, data and state are kept.

use crate::arguments::Configuration;
use crate::profile::Profile;
use std::path::{Path, PathBuf};
use tenon_api::neovim_folder;
use tenon_editor::Str;
use tenon_editor::files::path;
use tenon_plugins::Init;

fn home() -> PathBuf {
    std::env::home_dir().unwrap_or_else(|| "/nonexistent".into())
}

fn config(program: impl AsRef<Path>) -> PathBuf {
    path::base_folder("XDG_CONFIG_HOME", ".config").join(program)
}

fn site(program: impl AsRef<Path>) -> PathBuf {
    path::base_folder("XDG_DATA_HOME", ".local/share").join(program).join("site")
}

pub fn state() -> PathBuf {
    path::base_folder("XDG_STATE_HOME", ".local/state").join("tenon")
}

/// The runtime folder of the newest Vim that is installed. A vimrc counts on its colours, compilers and packages.
pub fn vim_runtime() -> Option<PathBuf> {
    const INSTALLED_IN: [&str; 3] = ["/usr/share/vim", "/usr/local/share/vim", "/opt/homebrew/share/vim"];
    let is_runtime = |folder: &PathBuf| folder.is_absolute() && folder.join("defaults.vim").is_file();
    std::env::var_os("VIMRUNTIME").map(PathBuf::from).filter(is_runtime).or_else(|| {
        let versions = INSTALLED_IN.iter().filter_map(|folder| std::fs::read_dir(folder).ok()).flatten().flatten();
        versions
            .map(|entry| entry.path())
            .filter(is_runtime)
            .max_by_key(|folder| folder.file_name().map(ToOwned::to_owned))
    })
}

/// The first 'runtimepath' and 'packpath'.
pub fn search_path(profile: Profile, configuration: &Configuration) -> Str {
    let folders = match profile {
        _ if *configuration == Configuration::BuiltIn => Vec::new(),
        Profile::Vim if !home().join(".vim").exists() && config("vim").exists() => vec![config("vim"), site("tenon")],
        Profile::Vim => vec![home().join(".vim"), site("tenon")],
        Profile::Neovim => vec![config(neovim_folder()), site(neovim_folder()), site("tenon")],
        Profile::Tenon => vec![config("tenon"), site("tenon")],
    };
    let vim = (profile == Profile::Vim).then(vim_runtime).flatten();
    let all = folders.iter().cloned().chain(vim).chain(folders.iter().rev().map(|folder| folder.join("after")));
    all.map(|folder| path::escape(&Str::from(folder), b",")).collect::<Vec<_>>().join(&b',').into()
}

pub fn init(profile: Profile, configuration: &Configuration) -> Init {
    match (configuration, profile) {
        (Configuration::Nothing, _) => Init::Nothing,
        (Configuration::Skipped, _) => Init::Skipped,
        (Configuration::BuiltIn, _) => Init::Found(Vec::new()),
        (Configuration::File(name), _) => Init::File(name.as_path().into()),
        (_, Profile::Vim) => {
            Init::Found(vec![home().join(".vimrc"), home().join(".vim/vimrc"), config("vim").join("vimrc")])
        }
        _ => {
            let folder = if profile == Profile::Neovim { config(neovim_folder()) } else { config(profile.name()) };
            Init::Found(["init.lua", "init.vim"].map(|name| folder.join(name)).into())
        }
    }
}
