//! A first look at an edit, which parses only the top-level items on the screen.
//!
//! Parsing a whole file again takes time for every item in it, though it reuses them.

use crate::languages::Language;
use crate::spans;
use std::ops::Range;
use tree_sitter::Tree;

/// More than this takes as long to parse anew as a large file takes to parse again.
const MAX_BYTES: usize = 6 << 10;

pub struct Preview {
    language: &'static Language,
    items: Vec<u8>,
    /// Where `items` start in the text.
    offset: usize,
    pub shown: Range<usize>,
}

impl Preview {
    /// `None` when it would save nothing.
    pub fn new(language: &'static Language, tree: &Tree, text: &[u8], shown: Range<usize>) -> Option<Preview> {
        let item_at = |byte: usize| {
            let mut cursor = tree.walk();
            cursor.goto_first_child_for_byte(byte)?;
            Some(cursor.node().byte_range()).filter(|item| item.start < byte)
        };
        let offset = item_at(shown.start).map_or(shown.start, |item| item.start);
        let items = text.get(offset..item_at(shown.end).map_or(shown.end, |item| item.end))?;
        (items.len() <= MAX_BYTES && text.len() > 4 * MAX_BYTES).then(|| Preview {
            language,
            items: items.to_vec(),
            offset,
            shown,
        })
    }

    pub fn run(&self) -> Option<Vec<(Range<usize>, &'static str)>> {
        let (tree, offset) = (self.language.parse(&self.items, None)?, self.offset);
        let found = spans::find(self.language, &tree, &self.items, self.shown.start - offset..self.shown.end - offset);
        Some(found.into_iter().map(|(bytes, group)| (bytes.start + offset..bytes.end + offset, group)).collect())
    }
}
