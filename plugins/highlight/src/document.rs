//! A copy of a buffer's text, with its syntax tree.

use crate::languages::Language;
use crate::preview::Preview;
use crate::spans;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use tenon_sdk::{ByteSlice, Position, Span};
use tree_sitter::{InputEdit, Point, Tree};

/// Only this much of what a window shows is highlighted, which bounds the time that one huge line takes.
const MAX_DRAWN_BYTES: usize = 32 << 10;
const MAX_REMEMBERED_ROWS: usize = 2000;

pub struct Document {
    pub id: u64,
    language: &'static Language,
    /// Shared with a running parse, and copied when it changes meanwhile.
    text: Arc<Vec<u8>>,
    /// Where each line starts, and last where the text ends.
    line_starts: Vec<usize>,
    tree: Option<Tree>,
    is_stale: bool,
    /// How many edits there have been.
    pub revision: u64,
    /// While a parse runs: the edits that it does not know of.
    missed_edits: Option<Vec<InputEdit>>,
    /// What to highlight on the rows that have been drawn. A query takes longer than all the rest of a draw.
    drawn: BTreeMap<usize, Highlights>,
    last_drawn: Range<usize>,
}

/// Columns of one row or bytes of the text, with their groups. Each is to be drawn over those before it.
type Highlights = Vec<(Range<usize>, &'static str)>;

/// When to parse after an edit. A parse competes with the drawing and the terminal for a core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// A new token is drawn in the wrong colour until it is parsed.
    Now,
    AfterDrawing,
    AlreadyWaiting,
}

fn starts_token(typed: u8, previous: Option<u8>) -> bool {
    let class = |byte: u8| (!byte.is_ascii_whitespace()).then_some(byte.is_ascii_punctuation() && byte != b'_');
    class(typed).is_some() && class(typed) != previous.and_then(class)
}

pub struct ParseJob {
    language: &'static Language,
    text: Arc<Vec<u8>>,
    old_tree: Option<Tree>,
    /// What is on the screen, which is queried at once.
    shown: Range<usize>,
}

pub struct Parsed {
    tree: Tree,
    shown: Range<usize>,
    highlights: Highlights,
}

impl ParseJob {
    pub fn run(self) -> Option<Parsed> {
        self.language.rules()?;
        self.language.inner.map(Language::rules);
        let tree = self.language.parse(&self.text, self.old_tree.as_ref())?;
        let highlights = spans::find(self.language, &tree, &self.text, self.shown.clone());
        Some(Parsed { tree, shown: self.shown, highlights })
    }
}

fn line_ends(text: &[u8], offset: usize) -> impl Iterator<Item = usize> {
    text.find_iter("\n").map(move |index| offset + index + 1)
}

impl Document {
    pub fn new(id: u64, language: &'static Language, text: Vec<u8>) -> Document {
        let line_starts = [0].into_iter().chain(line_ends(&text, 0)).collect();
        let (tree, revision, missed_edits, drawn, last_drawn) = Default::default();
        Document {
            id,
            language,
            text: text.into(),
            line_starts,
            tree,
            is_stale: true,
            revision,
            missed_edits,
            drawn,
            last_drawn,
        }
    }

    fn clamp(&self, rows: Range<usize>) -> Range<usize> {
        let count = self.line_starts.len() - 1;
        rows.start.min(count)..rows.end.min(count)
    }

    fn point(&self, byte: usize) -> Point {
        let row = self.line_starts.partition_point(|&start| start <= byte) - 1;
        Point::new(row, byte - self.line_starts[row])
    }

    /// Replaces rows, counted from 0, with whole lines. The tree hears only of the bytes that differ, and so stays
    /// good enough to draw.
    pub fn replace(&mut self, rows: Range<usize>, new: &[u8]) -> Urgency {
        let rows = self.clamp(rows);
        let bytes = self.line_starts[rows.start]..self.line_starts[rows.end];
        let old = &self.text[bytes.clone()];
        let is_same = |(left, right): &(&u8, &u8)| left == right;
        let before = old.iter().zip(new).take_while(is_same).count();
        let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(is_same).count();
        let (start_byte, old_end_byte, new_end_byte) =
            (bytes.start + before, bytes.end - after, bytes.start + new.len() - after);
        let (start_position, old_end_position) = (self.point(start_byte), self.point(old_end_byte));

        self.line_starts[rows.end + 1..].iter_mut().for_each(|start| *start = *start + new.len() - bytes.len());
        self.line_starts.splice(rows.start + 1..rows.end + 1, line_ends(new, bytes.start));
        Arc::make_mut(&mut self.text).splice(bytes, new.iter().copied());

        let new_end_position = self.point(new_end_byte);
        let edit =
            InputEdit { start_byte, old_end_byte, new_end_byte, start_position, old_end_position, new_end_position };
        self.tree.iter_mut().for_each(|tree| tree.edit(&edit));
        self.missed_edits.iter_mut().for_each(|edits| edits.push(edit));
        self.revision += 1;
        let moves_later_rows = new_end_position.row != old_end_position.row;
        self.drawn.retain(|row, _| *row < rows.start || *row >= rows.end && !moves_later_rows);
        match (std::mem::replace(&mut self.is_stale, true), &new[before..new.len() - after]) {
            (true, _) => Urgency::AlreadyWaiting,
            (_, &[typed]) if starts_token(typed, new[..before].last().copied()) => Urgency::Now,
            _ => Urgency::AfterDrawing,
        }
    }

    pub fn preview(&self) -> Option<Preview> {
        Preview::new(self.language, self.tree.as_ref()?, &self.text, self.bytes_of(self.clamp(self.last_drawn.clone())))
    }

    /// `None` when the tree is up to date, or a parse is running.
    pub fn begin_parse(&mut self) -> Option<ParseJob> {
        (self.is_stale && self.missed_edits.is_none()).then(|| {
            (self.is_stale, self.missed_edits) = (false, Some(Vec::new()));
            let shown = self.bytes_of(self.clamp(self.last_drawn.clone()));
            ParseJob { language: self.language, text: Arc::clone(&self.text), old_tree: self.tree.clone(), shown }
        })
    }

    pub fn has_tree(&self) -> bool {
        self.tree.is_some()
    }

    pub fn end_parse(&mut self, parsed: Option<Parsed>) {
        let missed = self.missed_edits.take().unwrap_or_default();
        self.drawn.clear();
        self.tree = parsed.map(|Parsed { mut tree, shown, highlights }| {
            missed.iter().for_each(|edit| tree.edit(edit));
            if missed.is_empty() {
                self.remember(shown, highlights);
            }
            tree
        });
    }

    /// What to highlight on rows counted from 0.
    pub fn spans(&mut self, rows: Range<usize>) -> Vec<(Span, &'static str)> {
        let rows = self.clamp(rows);
        self.last_drawn = rows.clone();
        self.look_up(rows)
    }

    fn look_up(&mut self, rows: Range<usize>) -> Vec<(Span, &'static str)> {
        if self.drawn.len() > MAX_REMEMBERED_ROWS {
            self.drawn.clear();
        }
        let mut unknown = rows.clone().filter(|row| !self.drawn.contains_key(row));
        if let Some((first, tree)) = unknown.next().zip(self.tree.as_ref()) {
            let bytes = self.bytes_of(first..unknown.next_back().unwrap_or(first) + 1);
            self.remember(bytes.clone(), spans::find(self.language, tree, &self.text, bytes));
        }
        let mut spans = Vec::new();
        for (row, highlights) in self.drawn.range(rows) {
            let at = |column| Position { line: row + 1, column };
            spans.extend(
                highlights.iter().map(|(bytes, group)| (Span { start: at(bytes.start), end: at(bytes.end) }, *group)),
            );
        }
        spans
    }

    /// The columns of a row that hold no prose. In a program, only comments and strings are prose.
    pub fn code_in(&mut self, row: usize) -> Vec<Range<usize>> {
        let Some(&[start, end]) = self.line_starts.get(row..row.saturating_add(2)) else { return Vec::new() };
        let mut is_prose = vec![self.language.is_prose; end - start];
        for (span, group) in self.look_up(row..row + 1) {
            let has_kind = |kinds: &[&str]| kinds.iter().any(|kind| group.starts_with(kind));
            let verdict = match group {
                _ if has_kind(&["@string.escape", "@string.special", "@markup.raw", "@markup.link.url"]) => false,
                _ if has_kind(&["@comment", "@string", "@spell"]) => true,
                _ => self.language.is_prose && has_kind(&["@markup"]),
            };
            is_prose.get_mut(span.start.column..span.end.column).unwrap_or_default().fill(verdict);
        }
        let mut end = 0;
        let code = |run: &[bool]| {
            end += run.len();
            (!run[0]).then(|| end - run.len()..end)
        };
        is_prose.chunk_by(|one, next| one == next).filter_map(code).collect()
    }

    fn bytes_of(&self, rows: Range<usize>) -> Range<usize> {
        let start = self.line_starts[rows.start];
        start..self.line_starts[rows.end].min(start + MAX_DRAWN_BYTES)
    }

    /// Sorts what a query over some bytes has found by row.
    pub fn remember(&mut self, Range { start, end }: Range<usize>, found: Highlights) {
        let rows = self.point(start).row..self.line_starts.partition_point(|&line_start| line_start < end);
        let mut by_row = vec![Highlights::new(); rows.len()];
        for (bytes, group) in found {
            let [first, last] = [bytes.start, bytes.end].map(|byte| self.point(byte.clamp(start, end)));
            for (row, highlights) in (first.row..=last.row).zip(&mut by_row[first.row - rows.start..]) {
                let length = self.line_starts[row + 1] - self.line_starts[row];
                let columns =
                    if row == first.row { first.column } else { 0 }..if row == last.row { last.column } else { length };
                highlights.extend((!columns.is_empty()).then_some((columns, group)));
            }
        }
        self.drawn.extend(rows.zip(by_row));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn document(filetype: &str, text: &str) -> Document {
        let mut document = Document::new(1, crate::languages::find(filetype).unwrap(), text.into());
        settle(&mut document);
        document
    }

    fn settle(document: &mut Document) {
        while let Some(job) = document.begin_parse() {
            document.end_parse(job.run());
        }
    }

    fn shown(document: &mut Document) -> Vec<String> {
        let describe = |(span, group): (Span, &str)| {
            format!("{}:{}-{} {group}", span.start.line, span.start.column, span.end.column)
        };
        document.spans(0..99).into_iter().map(describe).collect()
    }

    #[test]
    fn edits_made_during_a_parse_are_not_lost() {
        let mut edited = document("rust", "fn a() {}\nlet x = 1;\n");
        edited.replace(0..1, b"// note\nfn ab() {}\n");
        let job = edited.begin_parse().unwrap();
        edited.replace(2..3, b"let x = \"one\";\n");
        edited.end_parse(job.run());
        settle(&mut edited);
        assert_eq!(shown(&mut edited), shown(&mut document("rust", "// note\nfn ab() {}\nlet x = \"one\";\n")));
        assert!(shown(&mut edited).contains(&"3:8-13 @string".to_owned()));
    }

    #[test]
    fn drawn_rows_follow_an_edit_before_it_is_parsed() {
        let mut edited = document("rust", "/* one\ntwo */\nlet x;\n");
        assert_eq!(shown(&mut edited)[..3], ["1:0-7 @comment", "2:0-6 @comment", "3:0-3 @keyword"]);
        edited.replace(1..2, b"two\nmore */\n");
        assert_eq!(shown(&mut edited)[1..4], ["2:0-4 @comment", "3:0-7 @comment", "4:0-3 @keyword"]);
    }

    #[test]
    fn comments_strings_and_documents_are_prose() {
        assert_eq!(document("rust", "f(\"a\\nb\"); // c\n").code_in(0), [0..2, 4..6, 8..11, 15..16]);
        assert_eq!(document("markdown", "a `b` c `d`\n").code_in(0), [2..5, 8..11]);
    }

    #[test]
    fn only_a_new_token_is_parsed_before_it_is_drawn() {
        for (line, urgency) in [("ab+\n", Urgency::Now), ("abc\n", Urgency::AfterDrawing)] {
            let mut edited = document("rust", "ab\n");
            assert_eq!(edited.replace(0..1, line.as_bytes()), urgency);
            assert_eq!(edited.replace(0..1, b"a\n"), Urgency::AlreadyWaiting);
        }
    }

    #[test]
    fn a_preview_finds_what_the_whole_parse_will() {
        let mut edited = document("rust", &"fn a() {\n    let x = y;\n}\n".repeat(2000));
        edited.spans(100..110);
        edited.replace(103..104, b"    let x = 1;\n");
        let preview = edited.preview().unwrap();
        edited.remember(preview.shown.clone(), preview.run().unwrap());
        let previewed = edited.spans(100..110);
        settle(&mut edited);
        assert_eq!(previewed, edited.spans(100..110));
        assert!(previewed.iter().any(|(span, _)| span.start == Position::new(104, 12)));
    }

    #[test]
    fn markdown_has_inline_styles() {
        assert!(
            shown(&mut document("markdown", "# Title\n\nsome **bold**\n"))
                .contains(&"3:5-13 @markup.strong".to_owned())
        );
    }
}
