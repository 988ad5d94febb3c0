//! `plugin.toml`.

use serde::Deserialize;
use std::path::Path;
use std::{fs, io};
use tenon_editor::{Error, Result};

pub const FILE_NAME: &str = "plugin.toml";

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    pub version: String,
    pub description: String,
    /// Each is a plugin's name or, for the pack manager, its source.
    pub dependencies: Vec<String>,
    /// A program and its arguments, run in the plugin's folder.
    pub build: Vec<String>,
    pub dialect: Option<Dialect>,
    /// Whether its library runs in a process of its own.
    pub isolated: bool,
    pub lazy: Option<Triggers>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    Vim,
    Neovim,
}

/// What loads a plugin on first use.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Triggers {
    /// A builtin-style name marks its shortest form: `sy[ntax]`.
    pub commands: Vec<String>,
    /// A name that ends in `#` stands for all that start with it.
    pub functions: Vec<String>,
    /// Keys as for `:map`, after their modes and a space unless they are for Normal mode: `nx gc`.
    pub keys: Vec<String>,
    pub filetypes: Vec<String>,
    /// Names for `require`. Each stands for the modules below it too.
    pub modules: Vec<String>,
    /// Options that start the plugin when they are set.
    pub options: Vec<String>,
}

impl Manifest {
    /// A folder without the file has the default manifest.
    pub fn read(folder: &Path) -> Result<Manifest> {
        let path = folder.join(FILE_NAME);
        let parsed = match fs::read_to_string(&path) {
            Ok(text) => Manifest::parse(&text),
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                Ok(Manifest::default())
            }
            Err(error) => Err((1, error.to_string())),
        };
        parsed.map_err(|(line, message)| {
            let mut error = Error::new(message);
            error.trace.push((path.as_path().into(), line));
            error
        })
    }

    /// An error comes with its line.
    pub fn parse(text: &str) -> Result<Manifest, (usize, String)> {
        let text = text.trim_start_matches('\u{feff}');
        toml::from_str(text).map_err(|error| {
            let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
            (before.matches('\n').count() + 1, error.message().to_owned())
        })
    }

    pub fn dependency_names(&self) -> impl Iterator<Item = &str> {
        let last_parts =
            self.dependencies.iter().filter_map(|source| source.trim_end_matches('/').rsplit(['/', ':']).next());
        last_parts.map(|name| {
            [".git", ".tar.gz", ".tgz", ".zip"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name)
        })
    }
}

/// The full name of a command such as `sy[ntax]`, and the length of its shortest form.
pub fn command_name(spelling: &str) -> (String, usize) {
    (spelling.replace(['[', ']'], ""), spelling.find('[').unwrap_or(spelling.len()))
}

impl Triggers {
    pub fn has_module(&self, name: &[u8]) -> bool {
        self.modules.iter().any(|own| matches!(name.strip_prefix(own.as_bytes()), Some([] | [b'.' | b'/', ..])))
    }

    pub fn has_command(&self, typed: &[u8]) -> bool {
        let is_spelled =
            |(name, shortest): (String, usize)| typed.len() >= shortest && name.as_bytes().starts_with(typed);
        self.commands.iter().map(|spelling| command_name(spelling)).any(is_spelled)
    }

    pub fn has_function(&self, name: &[u8]) -> bool {
        self.functions
            .iter()
            .any(|own| own.as_bytes() == name || own.ends_with('#') && name.starts_with(own.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_order_mark_and_crlf_change_nothing() {
        let manifest =
            Manifest::parse("\u{feff}dependencies = ['a/b.git', 'c']\r\n[lazy]\r\ncommands = ['sy[ntax]']\r\n")
                .unwrap();
        assert_eq!(manifest.dependency_names().collect::<Vec<_>>(), ["b", "c"]);
        let triggers = manifest.lazy.unwrap();
        assert!(triggers.has_command(b"syn") && !triggers.has_command(b"s"));
    }

    #[test]
    fn an_unknown_key_is_named_with_its_line() {
        let (line, message) = Manifest::parse("version = '1'\nneeds = []").unwrap_err();
        assert!(line == 2 && message.contains("needs"), "{line}: {message}");
    }

    #[test]
    fn the_bundled_manifests_are_valid() {
        tenon_runtime::PLUGINS.iter().for_each(|bundle| drop(Manifest::parse(bundle.manifest).unwrap()));
    }
}
