//! A row of cells as a line of a buffer.

use alacritty_terminal::term::cell::{Cell, Flags};
use alacritty_terminal::vte::ansi::{Color, NamedColor};

/// The most combining characters that a cell shows.
const MAX_COMBINING: usize = 5;
const SPACERS: Flags = Flags::WIDE_CHAR_SPACER.union(Flags::LEADING_WIDE_CHAR_SPACER);
/// Each with its bit for `terminal_update()`.
const ATTRIBUTES: [(Flags, u32); 9] = [
    (Flags::BOLD, 1),
    (Flags::UNDERLINE, 1 << 2),
    (Flags::UNDERCURL, 1 << 3),
    (Flags::DOUBLE_UNDERLINE, 1 << 4),
    (Flags::DOTTED_UNDERLINE, 1 << 5),
    (Flags::DASHED_UNDERLINE, 1 << 6),
    (Flags::ITALIC, 1 << 7),
    (Flags::INVERSE, 1 << 8),
    (Flags::STRIKEOUT, 1 << 10),
];
const STYLING: Flags = Flags::BOLD_ITALIC.union(Flags::ALL_UNDERLINES).union(Flags::INVERSE).union(Flags::STRIKEOUT);

/// The foreground, the background, the colour of an underline, and the attributes.
pub type Style = [u32; 4];

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Line {
    pub text: Vec<u8>,
    /// The start and the end of each part that is not plain.
    pub runs: Vec<([u32; 2], Style)>,
}

/// The number of a colour among the 256, if it is one of them.
pub fn color_index(color: Color) -> Option<u8> {
    match color {
        Color::Indexed(index) => Some(index),
        Color::Named(name) => u8::try_from(name as usize).ok(),
        Color::Spec(_) => None,
    }
}

fn color_code(color: Color) -> u32 {
    match color {
        Color::Spec(rgb) => u32::from_be_bytes([2, rgb.r, rgb.g, rgb.b]),
        _ => color_index(color).map_or(0, |index| u32::from_be_bytes([1, 0, 0, index])),
    }
}

pub fn attributes(cell: &Cell) -> u32 {
    ATTRIBUTES.iter().filter(|(flag, _)| cell.flags.contains(*flag)).map(|(_, bit)| bit).sum()
}

fn has_background(cell: &Cell) -> bool {
    !matches!(cell.bg, Color::Named(NamedColor::Background)) || cell.flags.intersects(STYLING - Flags::BOLD_ITALIC)
}

fn is_blank(cell: &Cell) -> bool {
    matches!(cell.c, ' ' | '\t') && !has_background(cell) && cell.zerowidth().is_none_or(<[char]>::is_empty)
}

fn is_plain(cell: &Cell) -> bool {
    matches!((cell.fg, cell.bg), (Color::Named(NamedColor::Foreground), Color::Named(NamedColor::Background)))
        && !cell.flags.intersects(STYLING)
}

pub fn is_spacer(cell: &Cell) -> bool {
    cell.flags.intersects(SPACERS)
}

/// Up to the last cell that shows something, or to `least` cells.
pub fn used(cells: &[Cell], least: usize) -> &[Cell] {
    let length = cells.iter().rposition(|cell| !is_blank(cell)).map_or(0, |last| last + 1);
    &cells[..length.max(least).min(cells.len())]
}

pub fn push_text(text: &mut Vec<u8>, cell: &Cell) {
    let mut push = |c: char| match u8::try_from(c) {
        Ok(byte) if byte.is_ascii() => text.push(byte),
        _ => text.extend(c.encode_utf8(&mut [0; 4]).as_bytes()),
    };
    // The emulator keeps the tab that led over a cell.
    push(if cell.c == '\t' || cell.flags.contains(Flags::HIDDEN) { ' ' } else { cell.c });
    cell.zerowidth().into_iter().flatten().take(MAX_COMBINING).for_each(|&c| push(c));
}

impl Line {
    pub fn of(cells: &[Cell]) -> Line {
        let mut line = Line::default();
        line.fill(cells);
        line
    }

    pub fn fill(&mut self, cells: &[Cell]) {
        self.text.clear();
        self.runs.clear();
        self.text.reserve(cells.len());
        for cell in cells.iter().filter(|cell| !is_spacer(cell)) {
            let start = self.text.len() as u32;
            push_text(&mut self.text, cell);
            if is_plain(cell) {
                continue;
            }
            let special = cell.underline_color().map_or(0, color_code);
            let (end, style) =
                (self.text.len() as u32, [color_code(cell.fg), color_code(cell.bg), special, attributes(cell)]);
            match self.runs.last_mut() {
                Some(([_, last_end], last_style)) if *last_end == start && *last_style == style => *last_end = end,
                _ => self.runs.push(([start, end], style)),
            }
        }
    }
}
