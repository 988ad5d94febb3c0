//! `:vimgrep`.

use crate::fill::{as_typed, fill};
use crate::list::{Buffers, Entry};
use tenon_sdk::{BString, ByteSlice, Host, Invocation, Result, Value, bail, dict, list, pattern_end};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("vimgrep lvimgrep vimgrepadd lvimgrepadd", from_search)
}

/// The pattern, between delimiters or as one word, and what follows it.
fn split_pattern(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&first, rest) = text.split_first()?;
    if first.is_ascii_alphanumeric() || first == b'_' || !first.is_ascii() {
        return Some(text.split_at(text.find_byteset(b" \t").unwrap_or(text.len())));
    }
    let end = pattern_end(rest, first);
    Some((&rest[..end], rest.get(end + 1..)?))
}

/// The entries for the places in the line of `whole` where the characters of `wanted` stand in order.
fn fuzzy_matches(host: &mut Host, whole: &Entry, wanted: &BString, all_in_line: bool) -> Result<Vec<Entry>> {
    let (mut found, mut from) = (Vec::new(), 0);
    while from < whole.text.len() && (all_in_line || found.is_empty()) {
        let rest = &whole.text[from..];
        let matched = host.call("matchfuzzypos", (list![rest], wanted))?;
        let indexes: Vec<usize> = matched[1][0].items().iter().map(Value::size).collect();
        let Some((first, last)) = indexes.first().zip(indexes.iter().max()) else { break };
        let mut offset = |index: usize| Ok::<_, tenon_sdk::Error>(from + host.call("byteidx", (rest, index))?.size());
        let (start, end) = (offset(*first)?, offset(last + 1)?);
        found.push(Entry { col: start + 1, end_col: end + 1, ..whole.clone() });
        from = end.max(from + 1);
    }
    Ok(found)
}

pub fn from_search(host: &mut Host, call: &Invocation) -> Result<()> {
    let Some((source, rest)) = split_pattern(&call.arguments) else {
        bail!("E682: Invalid search pattern or delimiter")
    };
    let (flags, files) = rest.split_at(rest.iter().take_while(|flag| b"gjf".contains(flag)).count());
    if files.trim_ascii().is_empty() {
        bail!("E683: File name missing or invalid pattern");
    }
    let source = if source.is_empty() { host.call("getreg", ("/",))?.to_text()? } else { source.into() };
    if source.is_empty() {
        bail!("E35: No previous regular expression");
    }
    let (is_fuzzy, all_in_line, most) =
        (flags.contains(&b'f'), flags.contains(&b'g'), call.count.unwrap_or(usize::MAX));
    let found = fill(host, call, !flags.contains(&b'j'), |host, _| {
        let (pattern, details) = if is_fuzzy {
            ("^".into(), dict! {})
        } else {
            (source.clone(), dict! { "all" => all_in_line, "max" => most })
        };
        let (mut entries, mut buffers) = (Vec::new(), Buffers::default());
        for file in host.call("matchfiles", (files.trim_ascii_start(), pattern, details))?.items() {
            for place in file[1].items() {
                let [line, col, end_line, end_col] = [0, 1, 2, 3].map(|index| place[index].size());
                let entry = Entry {
                    line,
                    col,
                    end_line,
                    end_col,
                    text: place[4].bytes().into(),
                    valid: true,
                    ..Entry::default()
                };
                for entry in if is_fuzzy { fuzzy_matches(host, &entry, &source, all_in_line)? } else { vec![entry] } {
                    entries.push(Entry { buffer: Some(buffers.for_file(host, file[0].bytes())?), ..entry });
                }
            }
        }
        entries.truncate(most);
        Ok((as_typed(call), entries))
    })?;
    if found == 0 {
        bail!("E480: No match: {source}");
    }
    Ok(())
}
