//! Commands that describe the text at the cursor: `g8` and `g CTRL-G`.

use tenon_editor::messages::Chunk;

use super::Command;
use crate::prelude::*;

/// `g8`
pub fn bytes(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if command.count == Some(8) {
        return find_illegal_byte(ed);
    }
    let (line, col) = (ed.cursor_line(), ed.cursor().col);
    let cluster = &line[col..next_col(&line, col)];
    let hex = |(at, _)| {
        let own = &cluster[at..at + chars::decode(&cluster[at..]).1];
        own.iter().map(|&byte| format!("{:02x} ", if byte == b'\n' { 0 } else { byte })).collect::<String>()
    };
    let parts: Vec<String> = chars::char_indices(cluster).map(hex).collect();
    ed.message(if parts.is_empty() { "NUL".into() } else { parts.join("+ ") });
    Ok(())
}

/// `8g8`
fn find_illegal_byte(ed: &mut Editor) -> Result<()> {
    let cursor = ed.cursor();
    let in_line = |line: usize| {
        let from = if line == cursor.line { cursor.col } else { 0 };
        std::str::from_utf8(&ed.line(line)[from..]).err().map(|error| Pos::new(line, from + error.valid_up_to()))
    };
    ed.set_cursor((cursor.line..=ed.line_count()).find_map(in_line).ok_or_else(Error::failed)?);
    Ok(())
}

/// `g CTRL-G`
pub fn counts(ed: &mut Editor, _: &mut Command) -> Result<()> {
    ed.messages.area.outranks_mode = true;
    if ed.buf().text().is_empty() {
        ed.message("--No lines in buffer--");
        return Ok(());
    }
    let (counts, scope) = (crate::word_count(ed), if ed.visual.is_some() { "visual" } else { "cursor" });
    let part = |unit: &str, label: &str| {
        let number = |key: &str| counts.number(key).ok().flatten().unwrap_or(0);
        let (own, all) = (number(&format!("{scope}_{unit}")), number(unit));
        (
            own,
            all,
            if scope == "visual" { format!("{own} of {all} {label}s") } else { format!("{label} {own} of {all}") },
        )
    };
    let (words, letters, bytes) = (part("words", "Word"), part("chars", "Char"), part("bytes", "Byte"));
    let letters = if (letters.0, letters.1) == (bytes.0, bytes.1) { String::new() } else { format!("{}; ", letters.2) };
    let (cursor, line, lines) = (ed.cursor(), ed.cursor_line(), ed.line_count());
    let both = |col: usize, column: usize| if col == column { col.to_string() } else { format!("{col}-{column}") };
    let place = match ed.visual {
        Some(visual) => {
            let region =
                crate::operator::region::region_between(ed, (visual.anchor, cursor), visual.kind, false, false);
            let width =
                if visual.kind == Kind::Block { format!("{} Cols; ", region.columns.len()) } else { String::new() };
            format!("Selected {width}{} of {lines} Lines", region.line_count())
        }
        None => {
            let (own, all) = (
                both(cursor.col + 1, ed.cursor_column(ed.win()) + 1),
                both(line.len(), ed.line_layout(ed.win()).virtual_width(&line)),
            );
            format!("Col {own} of {all}; Line {} of {lines}", cursor.line)
        }
    };
    ed.brief_message(Chunk::new(format!("{place}; {}; {letters}{}", words.2, bytes.2), ""), |_, text| text.into());
    Ok(())
}
