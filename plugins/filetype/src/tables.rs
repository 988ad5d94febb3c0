//! Look-ups in the tables of names. Loading builds nothing: words are found in the text as it is.

use crate::glob::GlobTable;
use std::sync::LazyLock;
use tenon_sdk::ByteSlice;

const EXTENSIONS: &str = include_str!("../rules/extensions.txt");
const NAMES: &str = include_str!("../rules/names.txt");
const INTERPRETERS: &str = include_str!("../rules/interpreters.txt");
const PATHS: &str = include_str!("../rules/paths.txt");
const GUESSES: &str = include_str!("../rules/guesses.txt");

pub fn by_extension(extension: &[u8]) -> Option<&'static str> {
    by_word(EXTENSIONS, extension)
}

pub fn by_name(name: &[u8]) -> Option<&'static str> {
    by_word(NAMES, name)
}

pub fn by_interpreter(program: &[u8]) -> Option<&'static str> {
    by_word(INTERPRETERS, program.trim_end_with(|last| last.is_ascii_digit() || matches!(last, '.' | '-')))
}

pub fn by_path(path: &[u8]) -> impl Iterator<Item = &'static str> {
    static RULES: LazyLock<GlobTable> = LazyLock::new(|| GlobTable::parse(PATHS));
    RULES.answers(path)
}

pub fn by_guess(path: &[u8]) -> impl Iterator<Item = &'static str> {
    static RULES: LazyLock<GlobTable> = LazyLock::new(|| GlobTable::parse(GUESSES));
    RULES.answers(path)
}

/// The types that a name alone can give, some of them twice.
pub fn types() -> impl Iterator<Item = &'static str> {
    let lines = [EXTENSIONS, NAMES, INTERPRETERS, PATHS, GUESSES].into_iter().flat_map(str::lines);
    lines.filter_map(|line| line.split(' ').next()).filter(|name| name.starts_with(char::is_alphanumeric))
}

fn by_word(table: &'static str, word: &[u8]) -> Option<&'static str> {
    if word.is_empty() || word.iter().any(u8::is_ascii_whitespace) {
        return None;
    }
    let (bytes, needle) = (table.as_bytes(), [b" ", word].concat());
    let found = bytes.find_iter(&needle).find(|at| bytes.get(at + needle.len()).is_none_or(u8::is_ascii_whitespace))?;
    let line_start = table[..found].rfind('\n').map_or(0, |at| at + 1);
    table[line_start..].split(' ').next()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn words_match_whole() {
        assert_eq!(by_extension(b"rs"), Some("rust"));
        assert_eq!(by_extension(b"rust"), None);
        assert_eq!(by_interpreter(b"python3.12"), Some("python"));
    }

    #[test]
    fn a_path_rule_starts_at_a_folder() {
        assert_eq!(by_path(b"/chroot/etc/passwd").next(), Some("passwd"));
        assert_eq!(by_path(b"/fetc/passwd").next(), None);
    }

    #[test]
    fn no_word_has_two_answers() {
        for table in [EXTENSIONS, NAMES, INTERPRETERS] {
            let mut seen = HashSet::new();
            table
                .lines()
                .flat_map(|line| line.split(' ').skip(1))
                .for_each(|word| assert!(seen.insert(word), "{word}"));
        }
    }

    #[test]
    fn every_section_that_is_named_exists() {
        let lines = [EXTENSIONS, NAMES, PATHS, GUESSES].into_iter().flat_map(str::lines);
        for name in lines.filter_map(|line| line.split(' ').next()?.strip_prefix('?')) {
            assert!(crate::content::section(name).is_some(), "{name}");
        }
    }
}
