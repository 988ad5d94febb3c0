//! `:history`.

use tenon_editor::ex::Invocation;
use tenon_editor::value::parse_number;
use tenon_modes::cmdline::history::{HistoryKind, entries};
use tenon_modes::prelude::*;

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
        ed.begin_listing();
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
