//! Where a plugin comes from, and what it is called.

use std::path::{Path, PathBuf};
use tenon_sdk::{Result, bail};

const ARCHIVE_ENDINGS: [&str; 3] = [".tar.gz", ".tgz", ".zip"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Git,
    Archive,
    /// A local folder, used where it is.
    Link,
}

#[derive(Clone, Debug)]
pub struct Spec {
    pub name: String,
    /// A URL or a full path.
    pub src: String,
    pub kind: Kind,
    pub version: Option<String>,
    /// Loaded only when a script asks for it.
    pub optional: bool,
}

impl Spec {
    /// For a word typed at the shell, where a path that exists is what the user means.
    pub fn typed(source: &str, name: Option<&str>, version: Option<&str>) -> Result<Self> {
        let is_here = Path::new(source).is_relative() && Path::new(source).exists();
        Self::new(&if is_here { format!("./{source}") } else { source.to_owned() }, name, version)
    }

    /// What lies in the current folder never decides what `owner/repo` or a URL means.
    pub fn new(source: &str, name: Option<&str>, version: Option<&str>) -> Result<Self> {
        for word in [Some(source), version].into_iter().flatten() {
            if word.is_empty() || word.starts_with('-') || word.contains(char::is_control) {
                bail!("{word:?} is not a valid source or version");
            }
        }
        let src = resolve(source)?;
        let folder = Path::new(&src);
        let is_repository =
            folder.join(".git").exists() || folder.join("HEAD").is_file() && folder.join("objects").is_dir();
        let kind = match () {
            () if is_archive(&src) => Kind::Archive,
            () if folder.is_dir() && !is_repository => Kind::Link,
            () => Kind::Git,
        };
        let name = name.unwrap_or_else(|| default_name(&src)).to_owned();
        check_name(&name)?;
        if version.is_some() && kind != Kind::Git {
            bail!("{name}: only a git source has versions");
        }
        Ok(Self { name, src, kind, version: version.map(str::to_owned), optional: false })
    }

    /// For a source in a manifest or the lockfile, where nothing may depend on the current folder.
    pub fn recorded(source: &str, name: Option<&str>, version: Option<&str>) -> Result<Self> {
        if !(source.starts_with('/') || source.starts_with("~/") || is_short_form(source) || is_url(source)) {
            bail!("{source} is a relative path; a manifest or lockfile needs a full one");
        }
        Self::new(source, name, version)
    }

    pub fn linked(self) -> Result<Self> {
        if !Path::new(&self.src).is_dir() {
            bail!("{}: {} is not a folder, so it cannot be linked", self.name, self.src);
        }
        Ok(Self { kind: Kind::Link, ..self })
    }
}

pub fn is_archive(src: &str) -> bool {
    ARCHIVE_ENDINGS.iter().any(|ending| src.ends_with(ending))
}

fn is_short_form(source: &str) -> bool {
    let is_word = |part: &str| {
        !part.is_empty() && part.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_.".contains(letter))
    };
    source.split_once('/').is_some_and(|(owner, repo)| is_word(owner) && !owner.starts_with('.') && is_word(repo))
}

fn is_url(source: &str) -> bool {
    source.split('/').next().is_some_and(|first| first.contains(':'))
}

/// Whether two sources differ at most in how they are spelled.
pub fn is_same(one: &str, other: &str) -> bool {
    let bare = |src: &str| {
        let src = src.trim_end_matches('/').trim_end_matches(".git");
        let path = src.split_once("://").map_or(src, |(_, path)| path);
        path.trim_start_matches("git@").replacen(':', "/", 1)
    };
    bare(one) == bare(other)
}

fn resolve(source: &str) -> Result<String> {
    let home = || std::env::var_os("HOME").map(PathBuf::from);
    let path = source.strip_prefix("~/").and_then(|rest| Some(home()?.join(rest))).unwrap_or_else(|| source.into());
    Ok(match () {
        () if is_short_form(source) => format!("https://github.com/{source}"),
        () if is_url(source) => source.to_owned(),
        () if path.exists() => path.canonicalize()?.to_string_lossy().into_owned(),
        () => std::path::absolute(path)?.to_string_lossy().into_owned(),
    })
}

pub fn default_name(src: &str) -> &str {
    let last = src.trim_end_matches('/').trim_end_matches("/.git").rsplit(['/', ':']).next().unwrap_or_default();
    ARCHIVE_ENDINGS.iter().chain(&[".git"]).find_map(|ending| last.strip_suffix(ending)).unwrap_or(last)
}

/// A name becomes one folder of the pack, and a word of Ex commands.
pub fn check_name(name: &str) -> Result<()> {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_.+@, ".contains(letter);
    if name.is_empty() || name.starts_with(['.', '-', ' ']) || !name.chars().all(is_plain) {
        bail!("{name:?} is not a valid plugin name");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sources_are_told_apart() {
        let read = |source| Spec::new(source, None, None).map(|spec| (spec.name, spec.src, spec.kind)).unwrap();
        assert_eq!(read("me/thing.vim"), ("thing.vim".into(), "https://github.com/me/thing.vim".into(), Kind::Git));
        assert_eq!(read("git@host:thing.git"), ("thing".into(), "git@host:thing.git".into(), Kind::Git));
        assert_eq!(read("/gone/thing.tar.gz"), ("thing".into(), "/gone/thing.tar.gz".into(), Kind::Archive));
    }

    #[test]
    fn nothing_passes_as_an_option_or_leaves_the_pack() {
        assert!(Spec::new("--upload-pack=x", None, None).is_err());
        assert!(Spec::new("a/b", None, Some("--force")).is_err());
        for name in ["", "..", "../a", "a/b", "-a", "a|b", "a\nb"] {
            assert!(check_name(name).is_err(), "{name}");
        }
    }
}
