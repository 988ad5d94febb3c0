//! What a file's place in a plugin's folder says about it.

use std::path::{Component, Path};

/// The folders of a plugin that hold code.
pub const FOLDERS: [(&str, Role); 13] = [
    ("plugin", Role::Plugin),
    ("prebuilt", Role::Plugin),
    ("ftdetect", Role::Detection),
    ("autoload", Role::Module),
    ("import", Role::Module),
    ("lua", Role::Module),
    ("lsp", Role::Module),
    ("ftplugin", Role::Other),
    ("indent", Role::Other),
    ("syntax", Role::Other),
    ("compiler", Role::Choice),
    ("keymap", Role::Choice),
    ("colors", Role::Colors),
];

/// The files at the top of a plugin that hold code.
const TOP_FILES: [(&str, Role); 8] = [
    ("init.vim", Role::Config),
    ("init.lua", Role::Config),
    ("vimrc", Role::Config),
    ("filetype.vim", Role::Detection),
    ("filetype.lua", Role::Detection),
    ("ftplugin.vim", Role::Detection),
    ("indent.vim", Role::Detection),
    ("scripts.vim", Role::Other),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Config,
    Plugin,
    /// Sourced when a part of `:filetype` is switched on.
    Detection,
    /// Loaded once, for whoever needs it first.
    Module,
    Colors,
    /// Settings that are the user's own when the user picks them.
    Choice,
    /// Sourced for one buffer, or by another file.
    Other,
}

impl Role {
    /// `inside` is a path from the plugin's folder. `None` for a file that is no part of the usual layout.
    pub fn of(inside: &Path) -> Option<Role> {
        let mut parts = inside.strip_prefix("after").unwrap_or(inside).components();
        let Some(Component::Normal(first)) = parts.next() else { return None };
        let table: &[_] = if parts.next().is_some() { &FOLDERS } else { &TOP_FILES };
        table.iter().find(|(name, _)| first == *name).map(|&(_, role)| role)
    }

    pub fn is_shared(self) -> bool {
        self == Role::Module
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_folder_decides() {
        let role = |path| Role::of(Path::new(path));
        assert_eq!(role("after/plugin/a/b.lua"), Some(Role::Plugin));
        assert_eq!(role("lua/plugin/init.lua"), Some(Role::Module));
        assert_eq!(role("init.lua"), Some(Role::Config));
        assert_eq!(role("test/plugin/a.vim"), None);
    }
}
