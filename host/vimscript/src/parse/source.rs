//! Script text, cut into lines.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;
use tenon_text::Str;
use tenon_text::chars::skip_blanks;

/// Most of what `:execute` and `eval()` are given is one line of no more bytes than this.
const SHORT_TEXT: usize = 64;

#[derive(Debug, Default)]
struct Source {
    text: SmallVec<[u8; SHORT_TEXT]>,
    lines: SmallVec<[Range<usize>; 1]>,
}

/// A run of lines that shares its text with the script it comes from.
#[derive(Clone, Debug)]
pub struct Lines {
    source: Rc<Source>,
    rows: Range<usize>,
    /// Whether a leading backslash continues the line before.
    pub continues: bool,
}

impl Lines {
    /// The lines of a file, which may have CRLF endings.
    pub fn of_file(text: Vec<u8>) -> Self {
        let mut start = 0;
        let breaks: Vec<usize> = memchr::memchr_iter(b'\n', &text).collect();
        // A lone line that ends in CR is more likely a mapping of that key than a DOS line ending.
        let dos = !breaks.is_empty() && breaks.iter().all(|&at| text[..at].ends_with(b"\r"));
        let mut lines = Vec::with_capacity(breaks.len() + 1);
        for at in breaks {
            lines.push(start..at - usize::from(dos));
            start = at + 1;
        }
        if start < text.len() {
            lines.push(start..text.len());
        }
        Self::new(Source { text: text.into(), lines: lines.into() }, true)
    }

    /// Lines given one by one. A line break inside one of them separates commands like a `|`.
    pub fn of<'a>(items: impl IntoIterator<Item = &'a [u8]>, continues: bool) -> Self {
        let mut source = Source::default();
        for item in items {
            source.lines.push(source.text.len()..source.text.len() + item.len());
            source.text.extend_from_slice(item);
        }
        Self::new(source, continues)
    }

    fn new(source: Source, continues: bool) -> Self {
        Self { rows: 0..source.lines.len(), source: Rc::new(source), continues }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// How many lines of the script come before these.
    pub fn first_row(&self) -> usize {
        self.rows.start
    }

    pub fn get(&self, row: usize) -> Option<&[u8]> {
        (row < self.len()).then(|| &self.source.text[self.source.lines[self.rows.start + row].clone()])
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).filter_map(|row| self.get(row))
    }

    /// Whether `text` may be in one of them.
    pub fn mention(&self, text: &[u8]) -> bool {
        let own = &self.source.lines[self.rows.clone()];
        let all = own.first().zip(own.last()).map_or(0..0, |(first, last)| first.start..last.end);
        memchr::memmem::find(&self.source.text[all], text).is_some()
    }

    pub fn slice(&self, rows: Range<usize>) -> Self {
        Self { rows: self.rows.start + rows.start..self.rows.start + rows.end, ..self.clone() }
    }

    /// The line at `row` with its backslash continuations joined, and the row after them.
    pub fn joined(&self, row: usize, vim9: bool) -> Option<(Str, usize)> {
        let first = self.get(row)?;
        let mut joined = Vec::new();
        let mut end = row + 1;
        let mut next = end;
        while let Some(line) = self.get(next).filter(|_| self.continues).map(skip_blanks) {
            next += 1;
            if let Some(continuation) = line.strip_prefix(b"\\") {
                joined.extend_from_slice(continuation);
                end = next;
            } else if vim9 && line.starts_with(b"|") && !line.starts_with(b"||") {
                joined.push(b' ');
                joined.extend_from_slice(line);
                end = next;
            } else if line.starts_with(b"\"\\ ") || line.starts_with(b"#\\ ") {
                end = next;
            } else if !(vim9 && (line.is_empty() || line.starts_with(b"#"))) {
                break;
            }
        }
        Some((if joined.is_empty() { first.into() } else { [first, &joined].concat().into() }, end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crlf_is_dropped() {
        let lines = Lines::of_file(b"one\r\ntwo\r\n".to_vec());
        assert_eq!(lines.iter().collect::<Vec<_>>(), [b"one", b"two"]);
    }

    #[test]
    fn continuation_skips_its_comments() {
        let lines = Lines::of_file(b"let x = [\n  \"\\ note\n  \\ 1]\nnext".to_vec());
        let (line, next) = lines.joined(0, false).unwrap();
        assert_eq!((&line[..], next), (&b"let x = [ 1]"[..], 3));
    }
}
