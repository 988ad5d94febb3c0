//! Text broken into rows of the screen's width, as the bottom of the screen shows it.

use super::Chunk;
use std::collections::VecDeque;
use tenon_text::{Str, chars};

const TAB_WIDTH: usize = 8;

/// Its chunks hold only what can be printed.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    rows: VecDeque<Vec<Chunk>>,
    /// Where the next character goes in the last row. A row that is full is followed by an empty one.
    col: usize,
    /// Whether the last line has anything, which may all be in the rows above the last.
    has_text: bool,
}

impl std::ops::Deref for Rows {
    type Target = VecDeque<Vec<Chunk>>;

    fn deref(&self) -> &Self::Target {
        &self.rows
    }
}

impl Rows {
    pub fn col(&self) -> usize {
        self.col
    }

    pub fn new_line(&mut self) {
        self.new_row();
        self.has_text = false;
    }

    /// A new line, unless the last one is still empty.
    pub fn fresh_line(&mut self) {
        if self.has_text || self.rows.is_empty() {
            self.new_line();
        }
    }

    fn new_row(&mut self) {
        self.rows.push_back(Vec::new());
        self.col = 0;
    }

    /// Keeps the first `count` rows, and whatever follows starts on a line of its own.
    pub fn truncate(&mut self, count: usize) {
        if count < self.rows.len() {
            self.rows.truncate(count);
            let last = self.rows.back().into_iter().flatten();
            (self.col, self.has_text) = (last.map(|chunk| chars::str_width(&chunk.text)).sum(), count > 0);
        }
    }

    /// Keeps the last `count` rows, and tells how many went.
    pub fn keep_last(&mut self, count: usize) -> usize {
        self.rows.drain(..self.rows.len().saturating_sub(count)).count()
    }

    /// A copy of at most `count` rows that end `back` rows before the last one.
    pub fn window(&self, count: usize, back: usize) -> Rows {
        let end = self.rows.len().saturating_sub(back);
        let rows = self.rows.range(end.saturating_sub(count)..end).cloned().collect();
        Rows { rows, col: self.col, has_text: self.has_text || back > 0 }
    }

    pub fn put_first(&mut self, row: Vec<Chunk>) {
        self.rows.push_front(row);
    }

    pub fn push(&mut self, mut text: &[u8], group: &Str, columns: usize) {
        if self.rows.is_empty() {
            self.new_row();
        }
        while !text.is_empty() {
            let room = columns.saturating_sub(self.col).max(1);
            let plain = text.iter().take(room + 1).take_while(|byte| (b' '..=b'~').contains(*byte)).count();
            // The last one may have a mark after it.
            let plain = if plain == text.len() { plain.min(room) } else { plain.saturating_sub(1) };
            let (piece, rest) = text.split_at(if plain > 0 { plain } else { chars::cluster_len(text).max(1) });
            match piece {
                _ if plain > 0 => self.put(piece, plain, group, columns),
                b"\n" => self.new_line(),
                b"\r" if rest.starts_with(b"\n") => {}
                b"\t" => self.push(&b" ".repeat(TAB_WIDTH - self.col % TAB_WIDTH), group, columns),
                _ if let Some(shown) = chars::placeholder(piece) => self.push(shown.as_bytes(), group, columns),
                _ => {
                    let width = chars::cluster_width(piece);
                    if width > room {
                        self.put(b">", 1, &"NonText".into(), columns);
                    }
                    self.put(piece, width, group, columns);
                }
            }
            text = rest;
        }
    }

    fn put(&mut self, text: &[u8], width: usize, group: &Str, columns: usize) {
        match self.rows.back_mut().map(|row| (row.last().is_some_and(|last| last.group == *group), row)) {
            Some((true, row)) => row.last_mut().into_iter().for_each(|last| last.text.push(text)),
            Some((false, row)) => row.push(Chunk { text: text.into(), group: group.clone() }),
            None => {}
        }
        (self.col, self.has_text) = (self.col + width, true);
        if self.col >= columns {
            self.new_row();
        }
    }
}

/// `text` within `room` cells, with dots for as much of its middle as must go.
pub fn without_middle(text: &[u8], room: usize) -> Str {
    const DOTS: &[u8] = b"...";
    if chars::str_width(text) <= room || room == 0 {
        return text.into();
    }
    let mut left = room.saturating_sub(DOTS.len());
    let mut half = left / 2;
    let head = chars::clusters(text).find(|(_, cluster)| !take_cells(&mut half, cluster)).map_or(0, |(at, _)| at);
    left -= chars::str_width(&text[..head]);
    Str::concat(&[&text[..head], DOTS, tail(text, left)])
}

/// `text` within `room` cells, with `<` for as much of its start as must go.
pub fn without_start(text: &[u8], room: usize) -> Str {
    if chars::str_width(text) <= room { text.into() } else { Str::concat(&[b"<", tail(text, room.saturating_sub(1))]) }
}

/// The longest end of `text` that takes no more than `room` cells.
pub fn tail(text: &[u8], mut room: usize) -> &[u8] {
    let mut start = text.len();
    while start > 0 && take_cells(&mut room, &text[chars::previous_cluster(text, start)..start]) {
        start = chars::previous_cluster(text, start);
    }
    &text[start..]
}

fn take_cells(room: &mut usize, cluster: &[u8]) -> bool {
    room.checked_sub(chars::cluster_width(cluster)).map(|rest| *room = rest).is_some()
}
