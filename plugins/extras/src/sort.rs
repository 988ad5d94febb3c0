//! `:sort` and `:uniq`.

use std::borrow::Cow;
use std::cmp::Ordering;
use tenon_sdk::{ByteSlice, Host, Invocation, Match, Pattern, PatternOptions, Result, bail, pattern_end};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("sort", sort)?;
    host.implement_commands("uniq", uniq)
}

struct Options {
    letters: Vec<u8>,
    pattern: Option<Pattern>,
}

enum SortKey<'a> {
    Text(Cow<'a, [u8]>),
    /// Lines with no number come first.
    Number(Option<i64>),
    Float(f64),
}

impl Options {
    fn parse(host: &mut Host, call: &Invocation, allowed: &[u8]) -> Result<Options> {
        let (mut options, mut rest) = (Options { letters: Vec::new(), pattern: None }, &call.arguments[..]);
        while let [first, after @ ..] = rest.trim_ascii_start() {
            if allowed.contains(first) {
                options.letters.push(*first);
                rest = after;
                continue;
            }
            if first.is_ascii_alphanumeric() || options.pattern.is_some() {
                bail!("E475: Invalid argument: {}", rest.trim_ascii_start().as_bstr());
            }
            let end = pattern_end(after, *first);
            let Some(more) = after.get(end + 1..) else {
                bail!("E654: Missing delimiter after search pattern: {}", after.as_bstr());
            };
            rest = more;
            let source = if end == 0 { host.call("getreg", ("/",))?.to_text()? } else { after[..end].into() };
            if source.is_empty() {
                bail!("E35: No previous regular expression");
            }
            let ignore_case = host.option_value("ignorecase")?.is_truthy();
            options.pattern =
                Some(Pattern::with_options(host, source, PatternOptions { ignore_case, ..Default::default() })?);
        }
        if options.letters.iter().filter(|letter| b"nfbox".contains(letter)).count() > 1 {
            bail!("E474: Invalid argument");
        }
        Ok(options)
    }

    fn has(&self, letter: u8) -> bool {
        self.letters.contains(&letter)
    }

    fn folded<'a>(&self, text: &'a [u8]) -> Cow<'a, [u8]> {
        if self.has(b'i') { text.to_ascii_lowercase().into() } else { text.into() }
    }

    /// The part of `line` that counts; `None` when the pattern does not match.
    fn part<'a>(&self, host: &mut Host, line: &'a [u8], found: &mut Match) -> Result<Option<&'a [u8]>> {
        let Some(pattern) = &self.pattern else { return Ok(Some(line)) };
        Ok(pattern
            .find_into(host, line, 0, found)?
            .then(|| if self.has(b'r') { &line[found.range()] } else { &line[found.range().end..] }))
    }

    fn key<'a>(&self, text: &'a [u8]) -> SortKey<'a> {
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

/// Lines in one block, which is quicker to make, to sort by and to free than a string for each.
struct Lines {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Lines {
    fn len(&self) -> usize {
        self.ends.len()
    }

    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.bytes[std::mem::replace(start, end)..end]))
    }
}

fn lines_in(host: &mut Host, call: &Invocation) -> Result<Lines> {
    let (buffer, mut lines) = (host.current_buffer(), Lines { bytes: Vec::new(), ends: Vec::new() });
    for line in call.range.clone() {
        lines.bytes.extend_from_slice(buffer.line(host, line)?);
        lines.ends.push(lines.bytes.len());
    }
    Ok(lines)
}

fn replace(host: &mut Host, call: &Invocation, old: &Lines, new: &[&[u8]]) -> Result<()> {
    if old.len() < 2 {
        return Ok(());
    }
    let first = *call.range.start();
    if !old.iter().eq(new.iter().copied()) {
        host.current_buffer().set_lines(host, first..first + old.len(), new)?;
    }
    match old.len() - new.len() {
        lost if lost <= host.option_value("report")?.size() => {}
        1 => host.message("1 line less")?,
        lost => host.message(format!("{lost} fewer lines"))?,
    }
    let last = host.current_buffer().line_count(host)?;
    crate::go_to_text(host, first.min(last))
}

fn sort(host: &mut Host, call: &Invocation) -> Result<()> {
    let (options, old) = (Options::parse(host, call, b"bfilnorux")?, lines_in(host, call)?);
    let (mut lines, mut found) = (Vec::with_capacity(old.len()), Match::default());
    for line in old.iter() {
        lines.push((options.key(options.part(host, line, &mut found)?.unwrap_or_default()), line));
    }
    lines.sort_by(|a, b| compare(&a.0, &b.0));
    if call.bang {
        lines.reverse();
    }
    if options.has(b'u') {
        lines.dedup_by_key(|(_, line)| options.folded(line));
    }
    replace(host, call, &old, &lines.into_iter().map(|(_, line)| line).collect::<Vec<_>>())
}

/// With `!` it keeps only lines that are repeated, and with `u` only those that are not.
fn uniq(host: &mut Host, call: &Invocation) -> Result<()> {
    let (options, old) = (Options::parse(host, call, b"ilru")?, lines_in(host, call)?);
    let (mut lines, mut found) = (Vec::with_capacity(old.len()), Match::default());
    for line in old.iter() {
        lines.push((options.folded(options.part(host, line, &mut found)?.unwrap_or(line)), line));
    }
    let is_kept = |len: usize| if call.bang { len > 1 } else { len == 1 || !options.has(b'u') };
    let kept = lines.chunk_by(|a, b| a.0 == b.0).filter(|run| is_kept(run.len())).map(|run| run[0].1);
    replace(host, call, &old, &kept.collect::<Vec<_>>())
}
