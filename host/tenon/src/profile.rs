//! Which editor's defaults and configuration are used. What they are is data, in the bundled plugin `profiles`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs, io};
use tenon_editor::Str;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    #[default]
    Tenon,
    Vim,
    Neovim,
}

impl Profile {
    pub fn of_program(name: &[u8]) -> Profile {
        match name {
            b"vim" | b"vi" | b"view" | b"vimdiff" => Profile::Vim,
            b"nvim" => Profile::Neovim,
            _ => Profile::Tenon,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Profile::Tenon => "tenon",
            Profile::Vim => "vim",
            Profile::Neovim => "nvim",
        }
    }

    /// `v:progpath`: a path that starts this program with this profile.
    pub fn program(self) -> io::Result<PathBuf> {
        let real = env::current_exe()?;
        if self == Profile::Tenon || real.ends_with(self.name()) {
            return Ok(real);
        }
        let started_as = PathBuf::from(env::args_os().next().unwrap_or_default());
        let folders = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
        let candidates = folders
            .iter()
            .map(PathBuf::as_path)
            .chain(started_as.parent())
            .rev()
            .map(|folder| folder.join(self.name()));
        let is_ours = |link: &PathBuf| link.is_absolute() && link.canonicalize().is_ok_and(|target| target == real);
        candidates.into_iter().find(is_ours).map_or_else(|| self.link_to(&real).or(Ok(real.clone())), Ok)
    }

    /// Each installed copy has a folder of its own.
    fn link_to(self, program: &Path) -> io::Result<PathBuf> {
        let copy = std::hash::BuildHasher::hash_one(
            &std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::new(),
            program,
        );
        let folder = tenon_runtime::folders::private_cache()?.join(format!("names/{copy:016x}"));
        let link = folder.join(self.name());
        fs::create_dir_all(folder)?;
        match std::os::unix::fs::symlink(program, &link) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
            _ => Ok(link),
        }
    }
}

/// The name that the program was started under.
pub fn program_name() -> Str {
    let path = PathBuf::from(env::args_os().next().unwrap_or_else(|| OsString::from("tenon")));
    path.file_name().unwrap_or_default().into()
}
