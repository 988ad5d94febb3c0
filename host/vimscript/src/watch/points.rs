//! The functions and scripts that `:breakadd` and `:profile` name.

use tenon_editor::files::glob::glob_to_pattern;
use tenon_editor::files::path;
use tenon_editor::value::parse_number;
use tenon_editor::{Editor, Error, Result, Str, bail};
use tenon_text::chars::{is_blank, skip_blanks};

use super::Subject;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Function,
    File,
    Expression,
}

#[derive(Clone)]
pub struct Point {
    pub kind: Kind,
    /// A pattern as autocommands have it, or the expression.
    pub name: Str,
    /// 0 when none was given.
    pub line: usize,
}

/// The first word, and what follows its blanks.
pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = text.split_at(text.iter().position(|&byte| is_blank(byte)).unwrap_or(text.len()));
    (word, skip_blanks(rest))
}

impl Point {
    /// `func [lnum] {name}`, `file [lnum] {name}`, `expr {expression}` or `here`.
    pub fn parse(ed: &Editor, text: &[u8]) -> Result<Point> {
        let (word, rest) = split_word(text);
        let (line, name) = match split_word(rest) {
            (digits, name) if word != b"expr" && !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => {
                (parse_number(digits).0 as usize, name)
            }
            _ => (0, rest),
        };
        let (kind, name) = match (word, name) {
            (b"here", []) if ed.buf().name().is_empty() => bail!("E32: No file name"),
            (b"here", []) => return Ok(Point { kind: Kind::File, name: ed.buf().full_name(), line: ed.cursor().line }),
            (b"func", [_, ..]) if !name.ends_with(b"()") => {
                (Kind::Function, name.strip_prefix(b"g:").unwrap_or(name).into())
            }
            (b"file", [b'*', ..]) => (Kind::File, name.into()),
            (b"file", [_, ..]) => (Kind::File, path::full_name(&path::expand_environment(name))),
            (b"expr", [_, ..]) => (Kind::Expression, name.into()),
            _ => return Err(Error::invalid_argument(text)),
        };
        if kind != Kind::Expression {
            glob_to_pattern(&name)?;
        }
        Ok(Point { kind, name, line })
    }

    /// Whether `:breakdel` with the arguments `given` means this one.
    pub fn is_named_by(&self, given: &Point) -> bool {
        self.kind == given.kind && self.name == given.name && (given.line == 0 || self.line == given.line)
    }

    pub fn matches_name(&self, ed: &mut Editor, name: &[u8]) -> bool {
        let pattern = glob_to_pattern(&self.name).and_then(|source| ed.pattern(&source, false));
        pattern.is_ok_and(|pattern| ed.matches(&pattern, name))
    }

    /// A script's own function also matches without its `<SNR>` prefix.
    pub fn matches(&self, ed: &mut Editor, subject: &Subject) -> bool {
        let name = subject.name(ed);
        let own = name.strip_prefix(b"<SNR>").and_then(|rest| rest.splitn(2, |&byte| byte == b'_').nth(1));
        matches!((self.kind, subject), (Kind::Function, Subject::Function(_)) | (Kind::File, Subject::Script(..)))
            && [Some(&name[..]), own].into_iter().flatten().any(|name| self.matches_name(ed, name))
    }
}
