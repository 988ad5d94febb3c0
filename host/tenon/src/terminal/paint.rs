//! The bytes that turn one grid into the next.

use super::abilities::ABILITIES;
use super::scroll::Scroll;
use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::queue;
use crossterm::terminal::{Clear, ClearType};
use std::io::{self, Write};
use tenon_draw::{Cell, Glyph, Grid, Row};
use tenon_editor::highlight::{Attributes, Color, Style};

/// Unchanged cells between two changes are sent again when that is shorter than moving the cursor.
const SHORT_GAP: usize = 4;

const ATTRIBUTES: [(Attributes, &str); 10] = [
    (Attributes::BOLD, "1"),
    (Attributes::ITALIC, "3"),
    (Attributes::UNDERLINE, "4"),
    (Attributes::UNDERDOUBLE, "4:2"),
    (Attributes::UNDERCURL, "4:3"),
    (Attributes::UNDERDOTTED, "4:4"),
    (Attributes::UNDERDASHED, "4:5"),
    (Attributes::REVERSE, "7"),
    (Attributes::STANDOUT, "7"),
    (Attributes::STRIKETHROUGH, "9"),
];

/// The nearest that the terminal can show. `normal` is the background of plain text.
fn within_abilities(mut style: Style, normal: Option<Color>) -> Style {
    let styled = Attributes::UNDERDOUBLE | Attributes::UNDERCURL | Attributes::UNDERDOTTED | Attributes::UNDERDASHED;
    if !ABILITIES.styled_underlines {
        style.special = None;
        if style.attributes.intersects(styled) {
            style.attributes = style.attributes.difference(styled) | Attributes::UNDERLINE;
        }
    }
    if !ABILITIES.colours {
        style.attributes &= Attributes::BOLD | Attributes::UNDERLINE | Attributes::REVERSE | Attributes::STANDOUT;
        // A selection must still show.
        if style.bg.is_some() && style.bg != normal {
            style.attributes |= Attributes::REVERSE;
        }
        (style.fg, style.bg) = (None, None);
    }
    style
}

/// As one sequence, where crossterm would send one for each part.
fn set_style(style: Style, bytes: &mut Vec<u8>) -> io::Result<()> {
    bytes.extend(b"\x1b[0");
    for (_, code) in ATTRIBUTES.iter().filter(|(attribute, _)| style.attributes.contains(*attribute)) {
        write!(bytes, ";{code}")?;
    }
    for (color, layer) in [(style.fg, 30), (style.bg, 40), (style.special, 50)] {
        match color {
            Some(Color::Indexed(index @ 0..8)) if layer < 50 => write!(bytes, ";{}", layer + index)?,
            Some(Color::Indexed(index)) => write!(bytes, ";{};5;{index}", layer + 8)?,
            Some(Color::Rgb([red, green, blue])) => write!(bytes, ";{};2;{red};{green};{blue}", layer + 8)?,
            None => {}
        }
    }
    bytes.write_all(b"m")
}

/// The colour of text does not show on a plain blank.
fn look_alike(one: &Cell, other: &Cell) -> bool {
    let is_plain_blank = |cell: &Cell| cell.text == Glyph::BLANK && cell.style.attributes.is_empty();
    one == other || is_plain_blank(one) && is_plain_blank(other) && one.style.bg == other.style.bg
}

struct Pen<'a> {
    bytes: &'a mut Vec<u8>,
    style: Option<Style>,
    normal: Option<Color>,
    /// `None` after a character whose width the terminal may judge differently.
    place: Option<(usize, usize)>,
}

impl Pen<'_> {
    fn prepare(&mut self, row: usize, col: usize, style: Style) -> io::Result<()> {
        if self.place.replace((row, col)) != Some((row, col)) {
            queue!(self.bytes, MoveTo(col as u16, row as u16))?;
        }
        if self.style.replace(style) == Some(style) || !ABILITIES.attributes {
            return Ok(());
        }
        set_style(within_abilities(style, self.normal), self.bytes)
    }

    fn row(&mut self, row: usize, old: &[Cell], new: &[Cell]) -> io::Result<()> {
        let changed = |col: usize| old.get(col).is_none_or(|old| !look_alike(old, &new[col]));
        let is_erased =
            |cell: &Cell| cell.text == Glyph::BLANK && cell.style.attributes.is_empty() && cell.style.bg.is_none();
        let blank_from = new.iter().rposition(|cell| !is_erased(cell)).map_or(0, |last| last + 1);
        for (col, cell) in new[..blank_from].iter().enumerate().filter(|(_, cell)| !cell.text.is_empty()) {
            let bridges = self.place == Some((row, col)) && (col..blank_from.min(col + SHORT_GAP)).any(changed);
            if changed(col) || bridges || new.get(col + 1).is_some_and(|next| next.text.is_empty() && changed(col + 1))
            {
                self.prepare(row, col, cell.style)?;
                self.bytes.extend_from_slice(&cell.text);
                self.place = (cell.text.len() == 1).then_some((row, col + 1));
            }
        }
        if let Some(col) = (blank_from..new.len()).find(|&col| !old.get(col).is_some_and(is_erased)) {
            self.prepare(row, col, Style::default())?;
            queue!(self.bytes, Clear(ClearType::UntilNewLine))?;
        }
        Ok(())
    }
}

pub fn paint(old: Option<&Grid>, new: &Grid, normal: Option<Color>, bytes: &mut Vec<u8>) -> io::Result<()> {
    let old = old.filter(|old| (old.rows, old.columns) == (new.rows, new.columns));
    let old_row = |row| old?.row(row);
    let changed: Vec<bool> = (0..new.rows).map(|row| old_row(row) != new.row(row)).collect();
    let (start, scroll) =
        (bytes.len(), old.filter(|_| ABILITIES.scrolling).and_then(|old| Scroll::find(old, new, &changed)));
    if ABILITIES.extensions {
        queue!(bytes, Hide)?;
    }
    let hidden = bytes.len();
    scroll.iter().try_for_each(|scroll| scroll.send(bytes))?;
    let mut pen = Pen { bytes, style: None, normal, place: None };
    let cells = |row: Option<&Row>| row.into_iter().flat_map(Row::cells).take(new.columns).collect::<Vec<_>>();
    for (row, is_changed) in changed.into_iter().enumerate() {
        let shown = match scroll.as_ref().filter(|scroll| scroll.region.contains(&row)) {
            Some(scroll) => scroll.source_of(row).and_then(old_row),
            None if is_changed => old_row(row),
            None => continue,
        };
        if shown != new.row(row) {
            pen.row(row, &cells(shown), &cells(new.row(row)))?;
        }
    }
    if bytes.len() == hidden && old.is_some_and(|old| old.cursor == new.cursor) {
        bytes.truncate(start);
        return Ok(());
    }
    queue!(bytes, MoveTo(new.cursor.1 as u16, new.cursor.0 as u16))?;
    if ABILITIES.extensions { queue!(bytes, Show) } else { Ok(()) }
}
