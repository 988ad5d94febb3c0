//! The sources that the editor or another plugin has a list for.

use tenon_sdk::{BString, ByteSlice, Host, Pattern, Result, Value, bail};

use super::{Group, Request};
use crate::item::Item;
use crate::settings;
use crate::words::{self, Words};

const REGISTERS: &str = "0123456789abcdefghijklmnopqrstuvwxyz-";
const MOST_SUGGESTIONS: usize = 25;

pub fn texts(list: &Value) -> Vec<BString> {
    list.items().iter().map(|text| text.bytes().into()).collect()
}

pub fn files(host: &mut Host, line: &[u8], is_fuzzy: bool) -> Result<Group> {
    let start = Pattern::new(host, r"\f*$")?.find(host, line, 0)?.map_or(line.len(), |name| name.range().start);
    let typed = &line[start..];
    let (folder, name) =
        typed.split_at(if is_fuzzy { typed.rfind_byte(b'/').map_or(0, |at| at + 1) } else { typed.len() });
    let mut paths = host.completions(folder, "file")?;
    paths.retain(|path| words::has_in_order(path.strip_prefix(folder).unwrap_or(path), name));
    Ok(Group::listed(start, paths.into_iter().map(Item::of)))
}

pub fn commands(host: &mut Host, line: &[u8]) -> Result<Group> {
    let found = host.completions(line, "cmdline")?;
    let begins_all = |&start: &usize| found.iter().all(|word| words::starts_with(word, &line[start..], true));
    let word = Words::new().last_start(host, line)?;
    let start = (0..word).find(begins_all).filter(|_| !found.is_empty()).unwrap_or(word);
    Ok(Group::listed(start, found.into_iter().map(Item::of)))
}

/// The last word of `line` that is badly spelled, or else the last one.
pub fn misspelling(host: &mut Host, line: &[u8]) -> Result<std::ops::Range<usize>> {
    if !settings::flag(host, "spell")? {
        bail!("E756: Spell checking is not possible");
    }
    let spans = Words::new().spans(host, line)?;
    for span in spans.iter().rev() {
        if host.call("spellbadword", (&line[span.clone()],))?[0].is_truthy() {
            return Ok(span.clone());
        }
    }
    Ok(spans.last().cloned().unwrap_or(line.len()..line.len()))
}

pub fn suggestions(host: &mut Host, line: &[u8]) -> Result<Group> {
    let start = Words::new().last_start(host, line)?;
    let found = texts(&host.call("spellsuggest", (&line[start..], MOST_SUGGESTIONS))?);
    Ok(Group::listed(start, found.into_iter().map(Item::of)))
}

/// The words in the registers; when a match is extended, their lines.
pub fn registers(host: &mut Host, line: &[u8], request: &Request) -> Result<Group> {
    let (mut words, mut found) = (Words::new(), Vec::new());
    for name in REGISTERS.chars() {
        for text in texts(&host.call("getreg", (name.to_string(), 1, true))?) {
            match request.extends {
                Some(_) => found.push(text),
                None => found.extend(words.spans(host, &text)?.into_iter().map(|span| text[span].into())),
            }
        }
    }
    let start = request.extends.map_or_else(|| words.last_start(host, line), |start| Ok(start.min(line.len())))?;
    found.retain(|word| words::starts_with(word, &line[start..], request.settings.ignores_case_of(&line[start..])));
    Ok(Group::listed(start, found.into_iter().map(|word| Item { is_scanned: true, ..Item::of(word) })))
}
