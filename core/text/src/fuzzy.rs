//! Fuzzy matching: the characters of each word must occur in order, and runs and the starts of words score best.
//!
//! The bonuses and penalties are those of fzy's published scoring, by John Hawthorn, which Vim follows too.

use crate::chars;

const NO_MATCH: i64 = i64::MIN / 2;
const OUTER_GAP: i64 = -5;
const INNER_GAP: i64 = -10;
const CONSECUTIVE: i64 = 1000;
const AFTER_SLASH: i64 = 900;
const WORD_START: i64 = 800;
const CAPITAL: i64 = 700;
const AFTER_DOT: i64 = 600;
const WHOLE_TEXT: i64 = i32::MAX as i64;
/// Only this many characters of an item are looked at.
const MAX_LENGTH: usize = 1024;

fn bonus(before: char, c: char) -> i64 {
    match before {
        _ if !c.is_alphanumeric() && c != '_' => 0,
        '/' => AFTER_SLASH,
        '-' | '_' | ' ' => WORD_START,
        '.' => AFTER_DOT,
        _ if before.is_lowercase() && c.is_uppercase() => CAPITAL,
        _ => 0,
    }
}

/// The best score of `word` in `text`, and the positions that give it. A capital matches only itself.
fn score(word: &[char], text: &[char]) -> Option<(i64, Vec<usize>)> {
    let same = |wanted: char, c: char| wanted == c || chars::to_upper(wanted) == c;
    let mut rest = text.iter();
    if !word.iter().all(|&wanted| rest.any(|&c| same(wanted, c))) {
        return None;
    }
    if word.len() == text.len() {
        return Some((WHOLE_TEXT, (0..text.len()).collect()));
    }
    // For each character of the word and of the text: the best score with the two matched, and the best so far.
    let mut table = vec![vec![(NO_MATCH, NO_MATCH); text.len()]; word.len()];
    for (row, &wanted) in word.iter().enumerate() {
        let (gap, mut best) = (if row + 1 == word.len() { OUTER_GAP } else { INNER_GAP }, NO_MATCH);
        for (column, &c) in text.iter().enumerate() {
            let bonus = bonus(column.checked_sub(1).map_or('/', |before| text[before]), c);
            let here = match (row, column) {
                _ if !same(wanted, c) => NO_MATCH,
                (0, _) => column as i64 * OUTER_GAP + bonus,
                (_, 0) => NO_MATCH,
                _ => (table[row - 1][column - 1].1 + bonus).max(table[row - 1][column - 1].0 + CONSECUTIVE),
            };
            best = here.max(best + gap);
            table[row][column] = (here, best);
        }
    }
    let (mut positions, mut end, mut must_follow) = (vec![0; word.len()], text.len(), false);
    for row in (0..word.len()).rev() {
        let column = (0..end).rfind(|&column| {
            table[row][column].0 > NO_MATCH / 2 && (must_follow || table[row][column].0 == table[row][column].1)
        })?;
        must_follow = row > 0 && column > 0 && table[row][column].1 == table[row - 1][column - 1].0 + CONSECUTIVE;
        (positions[row], end) = (column, column);
    }
    Some((table.last()?.last()?.1, positions))
}

fn characters(text: &[u8]) -> Vec<char> {
    chars::clusters(text).take(MAX_LENGTH).map(|(_, cluster)| chars::decode(cluster).0).collect()
}

pub struct Query(Vec<Vec<char>>);

impl Query {
    /// Its words match each by itself, unless it `is_one_word`.
    pub fn new(text: &[u8], is_one_word: bool) -> Query {
        let words = text.split(|&byte| chars::is_blank(byte) && !is_one_word).filter(|word| !word.is_empty());
        Query(words.map(characters).collect())
    }

    /// With the indexes of the characters that match. A query with no word matches nothing.
    pub fn score(&self, text: &[u8]) -> Option<(i64, Vec<usize>)> {
        let text = Some(characters(text)).filter(|_| !self.0.is_empty())?;
        let scores = self.0.iter().map(|word| score(word, &text)).collect::<Option<Vec<_>>>()?;
        let total = scores.iter().map(|(score, _)| score).sum::<i64>().min(WHOLE_TEXT);
        Some((total, scores.into_iter().flat_map(|(_, positions)| positions).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_starts_beat_earlier_letters() {
        let (_, positions) = score(&characters(b"fb"), &characters(b"fabric_foo_bar")).unwrap();
        assert_eq!(positions, [0, 11]);
        assert!(score(&characters(b"bf"), &characters(b"foo_bar")).is_none());
    }
}
