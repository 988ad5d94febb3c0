//! Digraphs: the mnemonics of RFC 1345 and a few more, and those that the user adds.

use std::collections::BTreeMap;

use tenon_editor::ex::Invocation;
use tenon_editor::owner::Slot;

use crate::prelude::*;

/// Each entry is the two characters and then the code in hexadecimal.
const DEFAULTS: &str = include_str!("digraphs.txt");

pub type Digraph = ([char; 2], char);

#[derive(Default)]
struct UserDigraphs(BTreeMap<[char; 2], char>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct DigraphSlot([char; 2]);

impl Slot for DigraphSlot {
    type State = Option<char>;

    fn read(&self, ed: &Editor) -> Option<char> {
        ed.states.get::<UserDigraphs>()?.0.get(&self.0).copied()
    }

    fn write(&self, ed: &mut Editor, result: Option<char>) {
        let defined = &mut ed.state::<UserDigraphs>().0;
        match result {
            Some(result) => defined.insert(self.0, result),
            None => defined.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("digraph {}{}", self.0[0], self.0[1])
    }
}

pub fn defaults() -> impl Iterator<Item = Digraph> {
    DEFAULTS.split_ascii_whitespace().filter_map(|entry| {
        let (name, code) = entry.split_at_checked(2)?;
        Some((
            [name.as_bytes()[0].into(), name.as_bytes()[1].into()],
            char::from_u32(u32::from_str_radix(code, 16).ok()?)?,
        ))
    })
}

pub fn user_defined(ed: &Editor) -> impl Iterator<Item = Digraph> + '_ {
    ed.states.get::<UserDigraphs>().into_iter().flat_map(|user| user.0.iter().map(|(name, result)| (*name, *result)))
}

pub fn set(ed: &mut Editor, name: [char; 2], result: char) {
    ed.register(DigraphSlot(name), Some(result));
}

/// In either order; the second character when there is none.
pub fn get(ed: &Editor, first: char, second: char) -> char {
    let find = |name| user_defined(ed).chain(defaults()).find(|digraph| digraph.0 == name).map(|digraph| digraph.1);
    let with_high_bit = (first == ' ' && second.is_ascii()).then(|| char::from(second as u8 | 0x80));
    find([first, second]).or_else(|| find([second, first])).or(with_high_bit).unwrap_or(second)
}

pub fn name_of(ed: &Editor, result: char) -> Option<String> {
    user_defined(ed).chain(defaults()).find(|digraph| digraph.1 == result).map(|digraph| digraph.0.iter().collect())
}

/// `:digraphs`
pub fn command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if call.arg.is_empty() {
        list(ed);
    }
    let text = call.arg.lossy();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let mut letters = rest.chars();
        let (Some(first), Some(second)) = (letters.next(), letters.next()) else {
            bail!("E1214: Digraph must be just two characters: {rest}")
        };
        if [first, second].contains(&'\x1b') {
            bail!("E104: Escape not allowed in digraph");
        }
        rest = letters.as_str().trim_start();
        let (digits, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        set(
            ed,
            [first, second],
            digits.parse().ok().and_then(char::from_u32).ok_or_else(|| error!("E39: Number expected"))?,
        );
        rest = after.trim_start();
    }
    Ok(())
}

fn list(ed: &mut Editor) {
    const CELL: usize = 13;
    let cell = |([first, second], result): Digraph| {
        let shown = chars::printable(result.to_string().as_bytes());
        let text = format!(
            "{first}{second} {}{} {:3}",
            show(&shown),
            " ".repeat(2usize.saturating_sub(chars::str_width(&shown))),
            u32::from(result)
        );
        format!("{text}{}", " ".repeat(CELL.saturating_sub(chars::str_width(text.as_bytes()))))
    };
    let cells: Vec<String> = defaults().chain(user_defined(ed)).map(cell).collect();
    for row in cells.chunks((ed.screen_size().1 / CELL).max(1)) {
        ed.echo(row.concat().trim_end());
    }
}
