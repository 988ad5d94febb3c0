//! 'diffanchors': the addresses of the lines that must line up.

use tenon_sdk::{Buffer, Error, Host, Pattern, Position, Result, Window};

/// The sorted indexes of a buffer's anchors.
pub fn resolve(host: &mut Host, window: Window, buffer: Buffer, mut addresses: &str) -> Result<Vec<usize>> {
    let (mut anchors, mut base) = (Vec::new(), window.cursor(host)?.line);
    while !addresses.is_empty() {
        let (line, rest) = address(host, buffer, base, addresses)?
            .ok_or_else(|| Error::new("E1550: Failed to find all diff anchors"))?;
        anchors.push(line - 1);
        base = if rest.starts_with(';') { line } else { base };
        addresses = rest.strip_prefix([',', ';']).unwrap_or_default();
    }
    anchors.sort_unstable();
    Ok(anchors)
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn address<'a>(
    host: &mut Host,
    buffer: Buffer,
    mut line: usize,
    mut text: &'a str,
) -> Result<Option<(usize, &'a str)>> {
    let last = buffer.line_count(host)?;
    while let Some(first) = text.chars().next().filter(|&first| first != ',' && first != ';') {
        let rest = &text[first.len_utf8()..];
        (line, text) = match first {
            '.' | ' ' => (line, rest),
            '$' => (last, rest),
            '0'..='9' => (split_digits(text).0.parse()?, split_digits(text).1),
            '+' | '-' => {
                let (digits, rest) = split_digits(rest);
                let count = digits.parse().unwrap_or(1);
                (if first == '+' { line.saturating_add(count) } else { line.saturating_sub(count) }, rest)
            }
            '\'' => {
                let Some((mark, rest)) = rest.split_at_checked(1) else { return Ok(None) };
                (host.call("nvim_buf_get_mark", (buffer, mark))?[0].size(), rest)
            }
            '/' | '?' => {
                let end = rest
                    .match_indices(first)
                    .map(|(at, _)| at)
                    .find(|&at| !rest[..at].ends_with('\\'))
                    .unwrap_or(rest.len());
                (search(host, buffer, &rest[..end], line, first == '/')?, rest.get(end + 1..).unwrap_or_default())
            }
            _ => return Ok(None),
        };
        if line == 0 {
            return Ok(None);
        }
    }
    Ok((line <= last + 1).then_some((line, text)))
}

/// The next line that matches, round the end of the buffer; 0 if none does.
fn search(host: &mut Host, buffer: Buffer, source: &str, from: usize, forward: bool) -> Result<usize> {
    let (pattern, count) = (Pattern::new(host, source)?, buffer.line_count(host)?);
    for distance in 1..=count {
        let line = (from - 1 + if forward { distance } else { count - distance }) % count + 1;
        if pattern.search(host, buffer, Position::new(line, 0), &[])?.is_some() {
            return Ok(line);
        }
    }
    Ok(0)
}
