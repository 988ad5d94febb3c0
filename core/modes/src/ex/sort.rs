//! `:sort` and `:uniq`.

use std::cmp::Ordering;
use std::rc::Rc;

use tenon_editor::ex::Invocation;
use tenon_pattern::{Pattern, skip_pattern};

use crate::prelude::*;

struct Options {
    letters: Vec<u8>,
    pattern: Option<Rc<Pattern>>,
}

enum SortKey {
    Text(Str),
    /// Lines with no number come first.
    Number(Option<i64>),
    Float(f64),
}

/// How much of what follows the name ends with the pattern.
pub fn opaque_len(tail: &[u8]) -> usize {
    let start = tail.iter().enumerate().position(|(at, &byte)| byte.is_ascii_punctuation() && (at, byte) != (0, b'!'));
    start
        .filter(|&at| !b"|\"".contains(&tail[at]))
        .map_or(0, |at| at + 2 + skip_pattern(&tail[at + 1..], tail[at], true))
}

impl Options {
    fn parse(ed: &mut Editor, call: &Invocation, allowed: &[u8]) -> Result<Options> {
        let (mut options, mut rest) = (Options { letters: Vec::new(), pattern: None }, &call.arg[..]);
        while let [first, after @ ..] = chars::skip_blanks(rest) {
            if allowed.contains(first) {
                options.letters.push(*first);
                rest = after;
                continue;
            }
            if first.is_ascii_alphanumeric() || options.pattern.is_some() {
                return Err(Error::invalid_argument(chars::skip_blanks(rest)));
            }
            let end = skip_pattern(after, *first, true);
            rest = after
                .get(end + 1..)
                .ok_or_else(|| error!("E654: Missing delimiter after search pattern: {}", show(after)))?;
            let source = if end == 0 { ed.search.pattern.clone() } else { after[..end].into() };
            if source.is_empty() {
                bail!("E35: No previous regular expression");
            }
            options.pattern = Some(ed.pattern(&source, ed.flag(opt::ignorecase))?);
        }
        if options.letters.iter().filter(|letter| b"nfbox".contains(letter)).count() > 1 {
            bail!("E474: Invalid argument");
        }
        Ok(options)
    }

    fn has(&self, letter: u8) -> bool {
        self.letters.contains(&letter)
    }

    fn folded(&self, text: &[u8]) -> Str {
        if self.has(b'i') { text.to_ascii_lowercase().into() } else { text.into() }
    }

    /// The part of `line` that counts; `None` when the pattern does not match.
    fn part<'a>(&self, ed: &Editor, line: &'a [u8]) -> Result<Option<&'a [u8]>> {
        let Some(pattern) = &self.pattern else { return Ok(Some(line)) };
        Ok(ed
            .find_in_str(pattern, line, 0)?
            .map(|found| if self.has(b'r') { &line[found.range()] } else { &line[found.range().end..] }))
    }

    fn key(&self, text: &[u8]) -> SortKey {
        let radixes = [(b'n', 10), (b'x', 16), (b'o', 8), (b'b', 2)];
        match radixes.into_iter().find(|&(letter, _)| self.has(letter)) {
            Some((letter, radix)) => SortKey::Number(first_number(text, letter, radix)),
            None if self.has(b'f') => SortKey::Float(leading_float(text.trim_ascii())),
            None => SortKey::Text(self.folded(text)),
        }
    }
}

fn first_number(text: &[u8], prefix: u8, radix: u32) -> Option<i64> {
    let digit = |byte: &u8| char::from(*byte).to_digit(radix);
    let start = text.iter().position(|byte| digit(byte).is_some())?;
    let digits = match &text[start..] {
        [b'0', letter, rest @ ..] if radix != 10 && letter.to_ascii_lowercase() == prefix => rest,
        digits => digits,
    };
    let sign = if text[..start].ends_with(b"-") { -1 } else { 1 };
    let value = digits
        .iter()
        .map_while(digit)
        .fold(0i64, |value, digit| value.saturating_mul(radix.into()).saturating_add(sign * i64::from(digit)));
    Some(value)
}

fn leading_float(text: &[u8]) -> f64 {
    let text = text.strip_prefix(b"+").map_or(text, <[u8]>::trim_ascii_start);
    let len = text.iter().take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte)).count();
    let longest = (1..=len).rev().find_map(|len| std::str::from_utf8(&text[..len]).ok()?.parse().ok());
    longest.unwrap_or(if text.is_empty() { f64::MIN } else { 0.0 })
}

fn compare(a: &SortKey, b: &SortKey) -> Ordering {
    match (a, b) {
        (SortKey::Text(a), SortKey::Text(b)) => a.cmp(b),
        (SortKey::Number(a), SortKey::Number(b)) => a.cmp(b),
        (SortKey::Float(a), SortKey::Float(b)) => a.total_cmp(b),
        _ => Ordering::Equal,
    }
}

fn replace(ed: &mut Editor, call: &Invocation, lines: Vec<Str>) -> Result<()> {
    let (old, lines_before) = (call.line1..call.line2 + 1, ed.line_count());
    if !ed.buf().text().lines(old.clone()).eq(lines.iter().cloned()) {
        ed.replace_lines(old.start, old.len(), lines)?;
    }
    ed.report_growth(lines_before);
    ed.go_to_text(old.start);
    Ok(())
}

pub fn sort(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let options = Options::parse(ed, call, b"bfilnorux")?;
    let keyed = |line: Str| Ok((options.key(options.part(ed, &line)?.unwrap_or_default()), line));
    let mut lines = ed.buf().text().lines(call.line1..call.line2 + 1).map(keyed).collect::<Result<Vec<_>>>()?;
    lines.sort_by(|a, b| compare(&a.0, &b.0));
    if call.bang {
        lines.reverse();
    }
    if options.has(b'u') {
        lines.dedup_by_key(|(_, line)| options.folded(line));
    }
    replace(ed, call, lines.into_iter().map(|(_, line)| line).collect())
}

/// With `!` it keeps only lines that are repeated, and with `u` only those that are not.
pub fn uniq(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let options = Options::parse(ed, call, b"ilru")?;
    let keyed = |line: Str| Ok((options.folded(options.part(ed, &line)?.unwrap_or(&line)), line));
    let lines = ed.buf().text().lines(call.line1..call.line2 + 1).map(keyed).collect::<Result<Vec<_>>>()?;
    let is_kept = |run: &&[(Str, Str)]| if call.bang { run.len() > 1 } else { run.len() == 1 || !options.has(b'u') };
    replace(ed, call, lines.chunk_by(|a, b| a.0 == b.0).filter(is_kept).map(|run| run[0].1.clone()).collect())
}
