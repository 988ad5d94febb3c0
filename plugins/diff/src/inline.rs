//! Which parts of a changed line differ.

use crate::compare;
use crate::options::Options;
use std::ops::Range;
use tenon_sdk::{BString, ByteSlice};

/// Changes with no more equal characters than this between them may be shown as one.
const SMALL_GAP: usize = 3;
/// They are, when they are this many times as long as the gap.
const GAP_RATIO: usize = 4;
/// A larger block is marked as under `inline:simple`, since comparing its characters takes time by their square.
const MAX_COMPARED_BYTES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    /// From the start of the block.
    pub line: usize,
    pub columns: Range<usize>,
    /// Nothing stands for it on the other side.
    pub added: bool,
}

struct Token {
    line: usize,
    columns: Range<usize>,
    text: BString,
}

/// The marks for the lines `own` of a block, against the lines `other` of the same block in another buffer.
pub fn marks(own: &[BString], other: &[BString], options: &Options) -> Vec<Mark> {
    let is_small = own.iter().chain(other).map(|line| line.len() + 1).sum::<usize>() <= MAX_COMPARED_BYTES;
    match options.value("inline") {
        Some("none") => Vec::new(),
        Some(unit @ ("char" | "word")) if is_small => by_tokens(own, other, unit == "word", options),
        _ => own
            .iter()
            .zip(other)
            .enumerate()
            .filter_map(|(line, (own, other))| between_common_ends(line, own, other, options))
            .collect(),
    }
}

fn tokenize(lines: &[BString], words: bool, options: &Options) -> Vec<Token> {
    let (normalize, ignores_white) = (options.normalizer(), options.ignores_white_space());
    let is_word = |letter: char| words && (letter.is_alphanumeric() || letter == '_');
    let is_combining =
        |letter: char| matches!(letter, '\u{300}'..='\u{36f}' | '\u{20d0}'..='\u{20ff}' | '\u{fe00}'..='\u{fe0f}');
    let mut tokens: Vec<Token> = Vec::new();
    for (line, text) in lines.iter().enumerate() {
        let mut previous = None;
        for (start, end, letter) in text.char_indices() {
            let continues = |before: char| {
                is_combining(letter)
                    || is_word(before) && is_word(letter)
                    || ignores_white && before.is_whitespace() && letter.is_whitespace()
            };
            match tokens.last_mut().filter(|_| previous.is_some_and(continues)) {
                Some(token) => token.columns.end = end,
                None => tokens.push(Token { line, columns: start..end, text: BString::default() }),
            }
            previous = Some(letter);
        }
        tokens.push(Token { line, columns: text.len()..text.len(), text: "\n".into() });
    }
    for token in tokens.iter_mut().filter(|token| !token.columns.is_empty()) {
        let text = &lines[token.line][token.columns.clone()];
        token.text = if text.trim_ascii().is_empty() && !ignores_white { text.into() } else { normalize(text) };
    }
    let ignores_all_white = options.has("iwhiteall");
    tokens.retain(|token| !(ignores_all_white && token.text.is_empty()));
    tokens
}

fn between_common_ends(line: usize, own: &BString, other: &BString, options: &Options) -> Option<Mark> {
    let [own, other] = [own, other].map(|text| tokenize(std::slice::from_ref(text), false, options));
    let start = own.iter().zip(&other).take_while(|(one, other)| one.text == other.text).count();
    let end = own[start..]
        .iter()
        .rev()
        .zip(other[start..].iter().rev())
        .take_while(|(one, other)| one.text == other.text)
        .count();
    let differing = &own[start..own.len() - end];
    Some(Mark { line, columns: differing.first()?.columns.start..differing.last()?.columns.end, added: false })
}

fn by_tokens(own: &[BString], other: &[BString], words: bool, options: &Options) -> Vec<Mark> {
    let [own, other] = [own, other].map(|lines| tokenize(lines, words, options));
    let mut hunks = compare::tokens(own.iter().map(|token| &token.text), other.iter().map(|token| &token.text));
    let size = |hunk: &compare::Hunk| hunk[0].len().max(hunk[1].len());
    hunks.dedup_by(|next, kept| {
        let gap = next[0].start - kept[0].end;
        let joins = !words && gap <= SMALL_GAP && size(kept) + size(next) >= gap * GAP_RATIO;
        if joins {
            (kept[0].end, kept[1].end) = (next[0].end, next[1].end);
        }
        joins
    });
    let mut marks = Vec::new();
    for [mine, theirs] in hunks {
        for tokens in own[mine].chunk_by(|one, other| one.line == other.line) {
            let columns = tokens[0].columns.start..tokens[tokens.len() - 1].columns.end;
            marks.push(Mark { line: tokens[0].line, columns, added: theirs.is_empty() });
        }
    }
    marks
}
