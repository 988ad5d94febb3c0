//! 'inccommand': showing what `:substitute`, or a user command with a `preview`, would do.

use crate::prelude::*;
use bstr::ByteSlice;
use std::rc::Rc;
use tenon_editor::ex::{Address, Statement};
use tenon_editor::extmarks::{Decoration, Extmark};
use tenon_pattern::skip_pattern;

/// These go round each replacement, to find it by afterwards. They are not characters that text may have.
const MARKERS: [&str; 2] = ["\u{fdd0}", "\u{fdd1}"];
const PRIORITY: i64 = i64::MAX;

pub fn update(ed: &mut Editor) {
    ed.end_preview();
    let typed = ed.cmdline.as_ref().filter(|line| line.kind == ':' && !line.silent);
    let Some(line) = typed.map(|line| line.text.clone()).filter(|_| !ed.string(opt::inccommand).is_empty()) else {
        return;
    };
    let Ok((statement, _)) = Statement::parse(ed, &line, false) else { return };
    match statement.head.command.map(|row| row.name()).as_deref() {
        Some(b"substitute" | b"smagic" | b"snomagic") => ed.make_preview(|ed| substitute(ed, &statement)),
        None if matches!(ed.find_user_command(&statement.head.name), Ok(Some(own)) if own.preview.is_some()) => {
            ed.make_preview(|ed| ed.execute(&statement.text).map(|()| true))
        }
        _ => {}
    }
}

/// Only in the lines that the window shows. An expression might do anything, and so it is not tried.
fn substitute(ed: &mut Editor, statement: &Statement) -> Result<bool> {
    let head = &statement.head;
    let Some((&delimiter, rest)) = statement.text[head.name_end..].trim_ascii_start().split_first() else {
        return Ok(false);
    };
    let (pattern, rest) = rest.split_at(skip_pattern(rest, delimiter, ed.flag(opt::magic)));
    let Some(rest) = rest.get(1..).filter(|_| delimiter.is_ascii_punctuation() && delimiter != b'\\') else {
        return Ok(false);
    };
    let mut length = 0;
    while rest.get(length).is_some_and(|&byte| byte != delimiter) {
        length += if rest[length] == b'\\' { 2 } else { 1 };
    }
    let Some((replacement, flags)) = rest.split_at_checked(length).filter(|_| !rest.starts_with(b"\\=")) else {
        return Ok(false);
    };
    let range = head.range.resolve(ed, Address::Lines)?;
    ed.scroll_to_cursor(ed.win().id);
    let (top, height) = (ed.win().top_line, ed.win().rect.height);
    let first = range.first.min(range.last).max(top as i64);
    let last = range.first.max(range.last).min(ed.bottom_line(ed.win()) as i64 + 1).min(ed.line_count() as i64);
    let flags: Vec<u8> = flags.iter().copied().filter(|flag| b"giI".contains(flag)).collect();
    let start = format!("keeppatterns keepjumps {first},{last}{}", head.name);
    let ([open, close], delimiter) = (MARKERS.map(str::as_bytes), &[delimiter][..]);
    if first > last {
        return Ok(false);
    }
    ed.execute(
        [start.as_bytes(), delimiter, pattern, delimiter, open, replacement, close, delimiter, &flags].concat(),
    )?;
    highlight(ed, first as usize..=(last as usize + height).min(ed.line_count())).map(|()| true)
}

/// Takes the markers out, and highlights what was between them.
fn highlight(ed: &mut Editor, lines: std::ops::RangeInclusive<usize>) -> Result<()> {
    let group = ed.highlights.find(b"Substitute").map_or_else(|| ed.highlights.intern(b"Search"), Ok)?;
    let look = Rc::new(Decoration { groups: vec![group], priority: PRIORITY, ..Decoration::default() });
    let mut edges = Vec::new();
    for line in lines {
        while let Some(col) = MARKERS.iter().filter_map(|marker| ed.line(line).find(marker)).min() {
            ed.replace_text(Pos::new(line, col), Pos::new(line, col + MARKERS[0].len()), [""])?;
            edges.push(Pos::new(line, col));
        }
    }
    for &[start, end] in edges.as_chunks().0 {
        let mark = Extmark { start, end: Some(end), decoration: Some(Rc::clone(&look)), ..Extmark::default() };
        ed.buf_mut().extmarks.set(mark);
    }
    Ok(())
}
