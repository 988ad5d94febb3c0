//! Where in its file a tag is. A tag file may come from a stranger, so an address is read here, and never run.

use crate::file::Tag;
use tenon_sdk::{BString, ByteSlice, Host, Result, bail, escape, leading_number};

enum Step<'a> {
    Line(usize),
    Search { pattern: &'a [u8], forward: bool },
}

/// Line numbers and searches between semicolons, and their length.
fn steps(text: &[u8]) -> (Vec<Step<'_>>, usize) {
    let (mut steps, mut len) = (Vec::new(), 0);
    loop {
        let start = len + usize::from(!steps.is_empty());
        let (step, size) = match text.get(start..).unwrap_or_default() {
            _ if !steps.is_empty() && text.get(len) != Some(&b';') => break,
            rest @ [b'0'..=b'9', ..] => (Step::Line(leading_number(rest).0 as usize), leading_number(rest).1),
            [delimiter @ (b'/' | b'?'), rest @ ..] => {
                let mut end = 0;
                while end < rest.len() && rest[end] != *delimiter {
                    end += if rest[end] == b'\\' { 2 } else { 1 };
                }
                let Some(pattern) = rest.get(..end).filter(|_| end < rest.len()) else { break };
                (Step::Search { pattern, forward: *delimiter == b'/' }, end + 2)
            }
            _ => break,
        };
        steps.push(step);
        len = start + size;
    }
    (steps, len)
}

/// The address that the end of a tag's line starts with, and the fields after it.
pub fn split_off(text: &[u8]) -> (&[u8], &[u8]) {
    let (address, rest) = text.split_at(steps(text).1);
    match rest.strip_prefix(b";\"") {
        Some(fields) => (address, fields),
        None => text.split_once_str("|;\"").or_else(|| text.split_once_str(";\"\t")).unwrap_or((text, b"")),
    }
}

/// Whether 'tagfunc' may give it: it could stand in a tag file.
pub fn is_well_formed(address: &[u8]) -> bool {
    match address.first() {
        Some(b'/' | b'?' | b'0'..=b'9') => steps(address).1 == address.len(),
        _ => !address.contains(&b'\t'),
    }
}

/// The line that a search looks for, as plain text; or else the address.
pub fn as_text(address: &[u8]) -> BString {
    let Some(Step::Search { pattern, .. }) = steps(address).0.pop() else { return address.into() };
    let pattern = pattern.strip_prefix(b"^").unwrap_or(pattern);
    let mut bytes = pattern.strip_suffix(b"$").unwrap_or(pattern).iter().copied();
    std::iter::from_fn(|| bytes.next().map(|byte| if byte == b'\\' { bytes.next().unwrap_or(byte) } else { byte }))
        .collect()
}

/// The line and column of `call cursor(3, 5)` or `normal! 3G5|`.
fn position(address: &[u8]) -> Option<(i64, i64)> {
    let compact: Vec<u8> = address.iter().copied().filter(|byte| *byte != b' ').collect();
    let called = || compact.strip_prefix(b"callcursor(")?.strip_suffix(b")")?.split_once_str(",");
    let typed = || {
        compact.strip_prefix(b"normal!").or(compact.strip_prefix(b"normal"))?.strip_suffix(b"|")?.split_once_str("G")
    };
    let (line, column) = called().or_else(typed)?;
    line.to_str().ok()?.parse().ok().zip(column.to_str().ok()?.parse().ok())
}

fn search(host: &mut Host, case: &str, pattern: &[u8], flags: &str) -> Result<bool> {
    Ok(host.call("search", ([case.as_bytes(), pattern].concat().as_slice(), flags))?.is_truthy())
}

/// The line has changed since the tags were made, so look for what seems to define a function of that name.
fn guess(host: &mut Host, name: &[u8]) -> Result<()> {
    for start in [r"^", r"^[#a-zA-Z_].*\<"] {
        if search(host, r"\c\m", &[start.as_bytes(), br"\V", &escape(name, b"\\"), br"\s\*("].concat(), "cW")? {
            return host.message("E435: Couldn't find tag, just guessing!");
        }
    }
    bail!("E434: Can't find tag pattern")
}

/// Moves the cursor to the tag, in the current buffer.
pub fn go_to(host: &mut Host, tag: &Tag) -> Result<()> {
    let (steps, len) = steps(&tag.address);
    if len < tag.address.len() || steps.is_empty() {
        let Some(place) = position(&tag.address) else {
            bail!("E12: Command not allowed from exrc/vimrc in current dir or tag search");
        };
        return host.call("cursor", place).map(drop);
    }
    let buffer = host.current_buffer();
    let last = buffer.line_count(host)?;
    let hinted = tag.field("line").map_or(0, |line| leading_number(line).0.max(0) as usize).clamp(1, last);
    for (index, step) in steps.iter().enumerate() {
        match *step {
            Step::Line(line) => {
                let line = line.clamp(1, last);
                let indent = buffer.line(host, line)?.iter().take_while(|byte| b" \t".contains(byte)).count();
                host.call("cursor", (line, indent + 1))?;
            }
            Step::Search { pattern, forward } => {
                match (index, forward) {
                    (0, true) => host.call("cursor", (hinted, 1))?,
                    (0, false) => host.call("cursor", (last, i32::MAX))?,
                    _ => 0.into(),
                };
                if host.option_value("cpoptions")?.bytes().contains(&b't') {
                    host.call("setreg", ("/", pattern))?;
                }
                let flags = if forward { "cw" } else { "cbw" };
                if !search(host, r"\C\M", pattern, flags)? && !search(host, r"\c\M", pattern, flags)? {
                    host.call("cursor", (1, 1))?;
                    return guess(host, &tag.name);
                }
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_may_hold_what_ends_one() {
        assert_eq!(split_off(b"/^a;\"\tb\\/$/;\"\tf"), (&b"/^a;\"\tb\\/$/"[..], &b"\tf"[..]));
        assert_eq!(split_off(b"3;/x/;\""), (&b"3;/x/"[..], &b""[..]));
        assert_eq!(split_off(b"call cursor(1, 2)|;\"\tv"), (&b"call cursor(1, 2)"[..], &b"\tv"[..]));
    }
}
