//! The histories of what was typed on the command line.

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
