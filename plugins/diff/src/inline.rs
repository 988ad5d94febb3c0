//! Which parts of a changed line differ.

use crate::compare;
use crate::options::Options;
use std::collections::HashMap;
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
}

/// The characters or words of some lines.
struct Tokens {
    places: Vec<Token>,
    /// Those that count as equal have the same.
    numbers: Vec<imara_diff::Token>,
}

/// Numbers tokens. A byte is its own number.
#[derive(Default)]
struct Numbers(HashMap<BString, u32>);

impl Numbers {
    const OF_BYTES: u32 = 256;

    fn count(&self) -> u32 {
        Self::OF_BYTES + self.0.len() as u32
    }

    fn of(&mut self, text: &[u8]) -> imara_diff::Token {
        imara_diff::Token(match (text, self.count()) {
            ([byte], _) => u32::from(*byte),
            _ if let Some(known) = self.0.get(text.as_bstr()) => *known,
            (_, next) => *self.0.entry(text.into()).or_insert(next),
        })
    }
}

/// The marks for each of two sides of a block.
pub fn marks(sides: [&[BString]; 2], options: &Options) -> [Vec<Mark>; 2] {
    let is_small = sides.iter().copied().flatten().map(|line| line.len() + 1).sum::<usize>() <= MAX_COMPARED_BYTES;
    match options.value("inline") {
        Some("none") => Default::default(),
        Some(unit @ ("char" | "word")) if is_small => by_tokens(sides, unit == "word", options),
        _ => {
            let mut marks: [Vec<Mark>; 2] = Default::default();
            for (line, (old, new)) in sides[0].iter().zip(sides[1]).enumerate() {
                marks
                    .iter_mut()
                    .zip(between_common_ends(line, [old, new], options))
                    .for_each(|(all, own)| all.extend(own));
            }
            marks
        }
    }
}

fn split(lines: &[BString], words: bool, ignores_white: bool) -> Vec<Token> {
    let is_word = |letter: char| words && (letter.is_alphanumeric() || letter == '_');
    let is_combining =
        |letter: char| matches!(letter, '\u{300}'..='\u{36f}' | '\u{20d0}'..='\u{20ff}' | '\u{fe00}'..='\u{fe0f}');
    let mut tokens: Vec<Token> = Vec::with_capacity(lines.iter().map(|line| line.len() + 1).sum());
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
                None => tokens.push(Token { line, columns: start..end }),
            }
            previous = Some(letter);
        }
        tokens.push(Token { line, columns: text.len()..text.len() });
    }
    tokens
}

fn tokenize(lines: &[BString], words: bool, options: &Options, numbers: &mut Numbers) -> Tokens {
    let (normalize, is_exact) = (options.normalizer(), options.is_exact());
    let (ignores_white, ignores_all_white) = (options.ignores_white_space(), options.has("iwhiteall"));
    let mut tokens = Tokens { places: split(lines, words, ignores_white), numbers: Vec::new() };
    tokens.places.retain(|token| {
        let number = match &lines[token.line][token.columns.clone()] {
            [] => numbers.of(b"\n"),
            text if is_exact || text.trim_ascii().is_empty() && !ignores_white => numbers.of(text),
            text => match normalize(text) {
                nothing if nothing.is_empty() && ignores_all_white => return false,
                text => numbers.of(&text),
            },
        };
        tokens.numbers.push(number);
        true
    });
    tokens
}

fn between_common_ends(line: usize, texts: [&BString; 2], options: &Options) -> [Option<Mark>; 2] {
    let mut numbers = Numbers::default();
    let sides = texts.map(|text| tokenize(std::slice::from_ref(text), false, options, &mut numbers));
    let [old, new] = [&sides[0].numbers, &sides[1].numbers];
    let start = old.iter().zip(new).take_while(|(one, other)| one == other).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(one, other)| one == other).count();
    sides.map(|Tokens { places, .. }| {
        let differing = &places[start..places.len() - end];
        Some(Mark { line, columns: differing.first()?.columns.start..differing.last()?.columns.end, added: false })
    })
}

fn by_tokens(sides: [&[BString]; 2], words: bool, options: &Options) -> [Vec<Mark>; 2] {
    let mut numbers = Numbers::default();
    let sides = sides.map(|lines| tokenize(lines, words, options, &mut numbers));
    let mut hunks = compare::tokens(&sides[0].numbers, &sides[1].numbers, numbers.count());
    let size = |hunk: &compare::Hunk| hunk[0].len().max(hunk[1].len());
    hunks.dedup_by(|next, kept| {
        let gap = next[0].start - kept[0].end;
        let joins = !words && gap <= SMALL_GAP && size(kept) + size(next) >= gap * GAP_RATIO;
        if joins {
            (kept[0].end, kept[1].end) = (next[0].end, next[1].end);
        }
        joins
    });
    [0, 1].map(|side| {
        let mut marks = Vec::new();
        for hunk in &hunks {
            for tokens in sides[side].places[hunk[side].clone()].chunk_by(|one, other| one.line == other.line) {
                let columns = tokens[0].columns.start..tokens[tokens.len() - 1].columns.end;
                marks.push(Mark { line: tokens[0].line, columns, added: hunk[1 - side].is_empty() });
            }
        }
        marks
    })
}
