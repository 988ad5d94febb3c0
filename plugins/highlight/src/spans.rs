//! From a tree to highlighted ranges.

use crate::languages::{INNER, Language};
use std::cmp::Reverse;
use std::ops::Range;
use tree_sitter::{QueryCursor, StreamingIterator, Tree};

/// Text in an inner language is parsed as it is drawn, so only short pieces are.
const MAX_INNER_BYTES: usize = 16 << 10;

/// The byte ranges that touch `wanted`, with their groups. Each is to be drawn over those before it.
pub fn find(
    language: &'static Language,
    tree: &Tree,
    text: &[u8],
    wanted: Range<usize>,
) -> Vec<(Range<usize>, &'static str)> {
    let Some(rules) = language.rules().filter(|_| !wanted.is_empty()) else { return Vec::new() };
    let (mut found, mut cursor) = (Vec::new(), QueryCursor::new());
    // An edited tree may reach past the text until it has been parsed again.
    let text_of = |node: tree_sitter::Node| std::iter::once(text.get(node.byte_range()).unwrap_or_default());
    let mut matches = cursor.set_byte_range(wanted).matches(&rules.query, tree.root_node(), text_of);
    while let Some(matched) = matches.next() {
        let rank = matched.pattern_index.cast_signed() * if language.first_wins { -1 } else { 1 };
        for capture in matched.captures() {
            let group = rules.groups[capture.index as usize].as_deref();
            found.extend(group.map(|group| (capture.node.byte_range(), rank, group)));
        }
    }
    found.sort_by_key(|(range, rank, _)| (range.start, Reverse(range.end), *rank));
    let with_inner = |(range, _, group): (Range<usize>, _, _)| match language.inner.filter(|_| group == INNER) {
        Some(inner) => find_inner(inner, text, range),
        None => vec![(range, group)],
    };
    found.into_iter().flat_map(with_inner).collect()
}

fn find_inner(language: &'static Language, text: &[u8], range: Range<usize>) -> Vec<(Range<usize>, &'static str)> {
    let piece = text.get(range.clone()).filter(|piece| piece.len() <= MAX_INNER_BYTES).unwrap_or_default();
    let found = language.parse(piece, None).map(|tree| find(language, &tree, piece, 0..piece.len()));
    found.into_iter().flatten().map(|(own, group)| (range.start + own.start..range.start + own.end, group)).collect()
}
