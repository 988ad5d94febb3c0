//! One line of C, and what it looks like.

use super::Pos;
use crate::{is_blank, skip_blanks};
use std::borrow::Cow;
use tenon_sdk::{BString, ByteSlice};

pub(super) struct Line {
    pub number: usize,
    pub text: BString,
    /// The text with comments turned to blanks and the insides of literals to `_`.
    pub masked: Vec<u8>,
    pub indent: isize,
    pub tabstop: usize,
    /// The screen column of each byte and of the end, unless all are printable ASCII or tabs.
    pub columns: Vec<usize>,
    /// Whether it starts with `#`, or continues such a line.
    pub is_directive: bool,
    /// The `/*` of the comment that it starts in.
    pub comment: Option<Pos>,
    pub in_raw_string: bool,
    /// The offset of its `//`.
    pub line_comment: Option<usize>,
}

pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

pub fn name_at(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| is_name_byte(byte)).count()]
}

pub fn starts_with_lone_colon(text: &[u8]) -> bool {
    skip_blanks(text).strip_prefix(b":").is_some_and(|rest| !rest.starts_with(b":"))
}

impl Line {
    pub fn trimmed(&self) -> &[u8] {
        skip_blanks(&self.text)
    }

    /// Without comments, and without blanks at its ends.
    pub fn code(&self) -> &[u8] {
        self.masked.trim_ascii()
    }

    /// The masked text, but with what follows `://` put back, since in prose a bracket may close after an address.
    pub fn with_address(&self) -> Cow<'_, [u8]> {
        match self.line_comment.filter(|&at| self.text[..at].ends_with(b":")) {
            Some(at) => [&self.masked[..at], &self.text[at..]].concat().into(),
            None => self.masked.as_slice().into(),
        }
    }

    /// The screen column of a byte.
    pub fn column(&self, col: usize) -> isize {
        let col = col.min(self.text.len());
        let step =
            |column: usize, byte: &u8| column + if *byte == b'\t' { self.tabstop - column % self.tabstop } else { 1 };
        self.columns.get(col).copied().unwrap_or_else(|| self.text[..col].iter().fold(0, step)) as isize
    }

    /// The offset of the first code from `col` on.
    pub fn code_from(&self, col: usize) -> Option<usize> {
        Some(col + self.masked.get(col..)?.iter().position(|&byte| !is_blank(byte))?)
    }

    /// Names, `::` and single other bytes, with their offsets.
    pub fn tokens(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let start = self.code_from(next)?;
            let rest = &self.masked[start..];
            next = start + if rest.starts_with(b"::") { 2 } else { name_at(rest).len().max(1) };
            Some((start, &self.masked[start..next]))
        })
    }

    pub fn starts_with(&self, byte: u8) -> bool {
        self.code().first() == Some(&byte)
    }

    pub fn starts_comment(&self) -> bool {
        matches!(self.trimmed(), [b'/', b'*' | b'/', ..])
    }

    pub fn has_backslash(&self) -> bool {
        self.text.ends_with(b"\\")
    }

    pub fn first_word(&self) -> &[u8] {
        name_at(self.code())
    }

    /// Also `} else`.
    pub fn is_else(&self) -> bool {
        let code = self.code();
        name_at(skip_blanks(code.strip_prefix(b"}").unwrap_or(code))) == b"else"
    }

    /// The `;`, `,` or brace that ends it. A line that starts with a brace is ended by that, for want of another.
    pub fn ending(&self) -> Option<u8> {
        let code = self.code();
        let leaves_else_open = self.is_else() && {
            let after = code.strip_prefix(b"}").unwrap_or(code);
            after.find_iter("{").count() > after.find_iter("}").count()
        };
        match *code {
            [.., b'{'] => Some(b'{'),
            [.., last @ (b';' | b'}' | b',')] if !leaves_else_open => Some(last),
            [first @ (b'{' | b'}'), ..] if !self.is_else() => Some(first),
            _ => None,
        }
    }

    /// Whether the statement goes on in the next line. After a brace that opens, it does: in the block.
    pub fn is_unfinished(&self) -> bool {
        match self.ending() {
            Some(b'{') => !(self.starts_with(b'{') || self.starts_with(b'}') && !self.is_else()),
            ending => matches!(ending, None | Some(b',')),
        }
    }

    pub fn has_name_and_colon(&self) -> bool {
        !self.first_word().is_empty() && starts_with_lone_colon(&self.code()[self.first_word().len()..])
    }

    /// Whether it starts an entry of a JavaScript object.
    pub fn has_key(&self) -> bool {
        let code = self.code();
        match code {
            [quote @ (b'"' | b'\''), rest @ ..] => {
                rest[name_at(rest).len()..].strip_prefix(&[*quote]).is_some_and(starts_with_lone_colon)
            }
            _ => self.has_name_and_colon(),
        }
    }

    pub fn is_case(&self) -> bool {
        match self.first_word() {
            b"case" => self.tokens().any(|(_, token)| token == b":"),
            b"default" => self.has_name_and_colon(),
            _ => false,
        }
    }

    /// The offset of the code after its labels.
    pub fn after_label(&self) -> Option<usize> {
        let ends = self.tokens().filter(|(_, token)| *token == b":").map(|(colon, _)| self.code_from(colon + 1));
        let is_more_cases = |col: usize| matches!(name_at(&self.masked[col..]), b"case" | b"default");
        ends.into_iter().find(|start| !start.is_some_and(is_more_cases))?
    }

    /// The offset of the last `closer` that has no `opener` before it on this line.
    pub fn last_unmatched(&self, opener: u8, closer: u8) -> Option<usize> {
        let (mut depth, mut last) = (0_usize, None);
        for (col, &byte) in self.masked.iter().enumerate() {
            match byte {
                _ if byte == opener => depth += 1,
                _ if byte == closer && depth > 0 => depth -= 1,
                _ if byte == closer => last = Some(col),
                _ => {}
            }
        }
        last
    }

    /// In a declaration such as `static int a,` the column of the name, for the next one to stand under.
    pub fn declared_name_column(&self) -> Option<isize> {
        let mut words = self.tokens().skip_while(|(_, word)| *word == b"static").peekable();
        let (start, first) = words.next().filter(|(_, word)| is_name_byte(word[0]))?;
        let takes_two = |(_, second): &(usize, &[u8])| match first {
            b"struct" | b"enum" => true,
            b"unsigned" | b"signed" => matches!(*second, b"int" | b"long" | b"short" | b"char"),
            _ => false,
        };
        let (start, kind) = words.next_if(takes_two).unwrap_or((start, first));
        let (name, _) = words.next().filter(|&(name, _)| name > start + kind.len())?;
        Some(self.column(name))
    }

    /// In `text = "one\`, the column of `one`, for the rest of the value to stand under.
    pub fn value_column(&self) -> Option<isize> {
        let equals = self.masked.find_byteset(b"=;{}\"'").filter(|&at| self.masked[at] == b'=')?;
        let value = self.code_from(equals + 1)?;
        Some(self.column(value + usize::from(self.text[value] == b'"')))
    }

    /// Whether it starts an enumeration, or an initial value that may be a list in braces.
    pub fn opens_list(&self) -> bool {
        const QUALIFIERS: [&[u8]; 5] = [b"typedef", b"static", b"public", b"protected", b"private"];
        let assigns = self.code().rsplit_once_str("=").is_some_and(|(_, value)| {
            let value = skip_blanks(value.trim_ascii_start().strip_prefix(b"&").unwrap_or(value));
            let after_cast = value.strip_prefix(b"(").and_then(|cast| cast.rsplit_once_str(")"));
            matches!(after_cast.map_or(value, |(_, rest)| skip_blanks(rest)), b"" | b"{")
        });
        assigns || self.tokens().map(|(_, word)| word).find(|word| !QUALIFIERS.contains(word)) == Some(b"enum")
    }
}
