//! The histories of what was typed on the command line.

use tenon_editor::ex::Invocation;
use tenon_editor::value::parse_number;

use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HistoryKind {
    Command,
    Search,
    Expression,
    Input,
    Debug,
}

impl HistoryKind {
    pub const ALL: [HistoryKind; 5] = [Self::Command, Self::Search, Self::Expression, Self::Input, Self::Debug];

    pub fn name(self) -> &'static str {
        ["cmd", "search", "expr", "input", "debug"][self as usize]
    }

    pub fn of_prompt(kind: char) -> Option<HistoryKind> {
        [":", "/?", "=", "@", ">"].iter().position(|kinds| kinds.contains(kind)).map(|index| Self::ALL[index])
    }

    /// By the start of its name, or by its prompt.
    pub fn named(name: &[u8]) -> Option<HistoryKind> {
        let by_name = Self::ALL
            .into_iter()
            .find(|kind| !name.is_empty() && kind.name().as_bytes().starts_with(&name.to_ascii_lowercase()));
        by_name.or_else(|| if let [prompt] = *name { Self::of_prompt(prompt.into()) } else { None })
    }
}

#[derive(Clone)]
pub struct Entry {
    pub number: usize,
    pub text: Str,
}

#[derive(Default)]
struct Histories([Vec<Entry>; HistoryKind::ALL.len()]);

/// Oldest first.
pub fn entries(ed: &mut Editor, kind: HistoryKind) -> &mut Vec<Entry> {
    let limit = ed.size(opt::history);
    let entries = &mut ed.state::<Histories>().0[kind as usize];
    entries.drain(..entries.len().saturating_sub(limit));
    entries
}

pub fn add(ed: &mut Editor, kind: HistoryKind, text: &[u8]) {
    let entries = entries(ed, kind);
    let number = entries.last().map_or(0, |last| last.number) + 1;
    entries.retain(|entry| entry.text != text);
    entries.push(Entry { number, text: text.into() });
}

/// `:history`
pub fn command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (name, range) = call
        .arg
        .split_at(call.arg.iter().take_while(|byte| byte.is_ascii_alphabetic() || b":=@>/?".contains(byte)).count());
    let kinds = match HistoryKind::named(name) {
        Some(kind) => vec![kind],
        None if name.is_empty() => vec![HistoryKind::Command],
        None if b"all".starts_with(name) => HistoryKind::ALL.to_vec(),
        None => return Err(Error::trailing(&call.arg)),
    };
    let bound = |text: &[u8]| match (text.trim_ascii(), parse_number(text.trim_ascii())) {
        (b"", _) => Ok(None),
        (text, (number, len)) if len == text.len() => Ok(Some(number)),
        (text, _) => Err(Error::trailing(text)),
    };
    let (first, last) = bstr::ByteSlice::split_once_str(range, ",").unwrap_or((range, range));
    let (first, last) = (bound(first)?.unwrap_or(1), bound(last)?.unwrap_or(-1));
    for kind in kinds {
        ed.echo(format!("      #  {} history", kind.name()));
        let entries = entries(ed, kind).clone();
        let resolve = |bound: i64| {
            usize::try_from(bound).unwrap_or_else(|_| {
                entries.iter().nth_back(bound.unsigned_abs() as usize - 1).map_or(0, |entry| entry.number)
            })
        };
        for entry in entries.iter().filter(|entry| (resolve(first)..=resolve(last)).contains(&entry.number)) {
            if ed.passes_filter(&entry.text) {
                let marker = if entry.number == resolve(-1) { '>' } else { ' ' };
                ed.echo(format!("{marker}{:6}  {}", entry.number, entry.text));
            }
        }
    }
    Ok(())
}
