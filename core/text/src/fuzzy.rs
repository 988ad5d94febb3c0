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
    // Each way to match a character of the word, in rows: its column and best score. Few columns have one.
    let (mut ways, mut row_starts) = (Vec::<(usize, i64)>::with_capacity(32), Vec::with_capacity(word.len() + 1));
    // The best that the ways of a row leave at a column, from which the gaps since are taken off.
    let best_at = |ways: &[(usize, i64)], column: usize, gap: i64| {
        let passed = ways.iter().take_while(|way| way.0 <= column);
        passed.map(|&(own, score)| score + (column - own) as i64 * gap).max().unwrap_or(NO_MATCH)
    };
    for &wanted in word {
        let (mut above, end) = (row_starts.last().copied(), ways.len());
        row_starts.push(end);
        let mut latest = (0, NO_MATCH, NO_MATCH);
        for (column, &c) in text.iter().enumerate().filter(|&(_, &c)| same(wanted, c)) {
            let bonus = bonus(column.checked_sub(1).map_or('/', |before| text[before]), c);
            let Some(next) = &mut above else {
                ways.push((column, column as i64 * OUTER_GAP + bonus));
                continue;
            };
            while let Some(&(own, score)) = ways[..end].get(*next).filter(|way| way.0 < column) {
                (latest, *next) = ((own, score, score.max(latest.2 + (own - latest.0) as i64 * INNER_GAP)), *next + 1);
            }
            let (own, score, best) = latest;
            if score > NO_MATCH {
                let after_gap = best + (column - 1 - own) as i64 * INNER_GAP + bonus;
                ways.push((column, if own + 1 == column { after_gap.max(score + CONSECUTIVE) } else { after_gap }));
            }
        }
    }
    row_starts.push(ways.len());
    let row = |index: usize| &ways[row_starts[index]..row_starts[index + 1]];
    let (mut positions, mut end, mut must_follow) = (vec![0; word.len()], text.len(), false);
    for index in (0..word.len()).rev() {
        let gap = if index + 1 == word.len() { OUTER_GAP } else { INNER_GAP };
        let is_taken = |&&(column, score): &&(usize, i64)| {
            column < end && (must_follow || score == best_at(row(index), column, gap))
        };
        let &(column, _) = row(index).iter().rfind(is_taken)?;
        let best = best_at(row(index), column, gap);
        must_follow = index > 0 && row(index - 1).iter().any(|way| way.0 + 1 == column && way.1 + CONSECUTIVE == best);
        (positions[index], end) = (column, column);
    }
    Some((best_at(row(word.len() - 1), text.len() - 1, OUTER_GAP), positions))
}

fn characters(text: &[u8]) -> Vec<char> {
    if text.is_ascii() {
        return text.iter().take(MAX_LENGTH).map(|&byte| byte.into()).collect();
    }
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
        self.0[1..].iter().try_fold(score(&self.0[0], &text)?, |(total, mut all), word| {
            let (score, positions) = score(word, &text)?;
            all.extend(positions);
            Some(((total + score).min(WHOLE_TEXT), all))
        })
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
