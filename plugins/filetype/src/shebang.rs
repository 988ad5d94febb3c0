//! Finds the program in a `#!` line.

use tenon_sdk::ByteSlice;

/// The name of the program that runs the file, looking through `env` and `busybox`.
pub fn interpreter(first_line: &[u8]) -> Option<&[u8]> {
    let words = first_line.strip_prefix(b"#!")?.fields_with(char::is_whitespace);
    let programs = words
        .map(|word| word.strip_prefix(b"--split-string=").unwrap_or(word))
        .filter(|word| !word.starts_with(b"-") && !word.contains(&b'='));
    let mut names = programs.filter_map(|path| path.rsplit(|byte| b"/\\".contains(byte)).next());
    names.find(|name| !matches!(*name, b"env" | b"busybox"))
}

#[cfg(test)]
mod tests {
    use super::interpreter;

    #[test]
    fn options_and_variables_of_env_are_skipped() {
        assert_eq!(interpreter(b"#! /bin/sh -e"), Some(&b"sh"[..]));
        assert_eq!(interpreter(b"#!/usr/bin/env -S A=/b perl -w"), Some(&b"perl"[..]));
        assert_eq!(interpreter(b"# sh"), None);
    }
}
