//! The options that 'cindent' goes by.

use bstr::ByteSlice;
use tenon_text::Str;

use crate::format::comments::Comments;

pub struct Settings {
    /// The amounts of 'cinoptions', by letter.
    pub amounts: [isize; 128],
    pub tabstop: usize,
    /// 'cinwords'.
    pub control_words: Vec<Str>,
    /// 'cinscopedecls'.
    pub scope_words: Vec<Str>,
    pub comments: Comments,
    /// Whether 'cinkeys' has `0#`.
    pub hash_goes_left: bool,
}

impl Settings {
    pub fn parse_amounts(option: &[u8], shift: usize) -> [isize; 128] {
        let shift = shift as isize;
        let mut values = [0; 128];
        b">:=ghpti+u".iter().for_each(|&letter| values[usize::from(letter)] = shift);
        for (letter, value) in [(b'(', 2 * shift), (b')', 20), (b'*', 70), (b'c', 3), (b'L', -1)] {
            values[usize::from(letter)] = value;
        }
        for item in option.split_str(",") {
            if let [letter @ ..0x80, amount @ ..] = item {
                values[usize::from(*letter)] = parse_amount(&amount.to_str_lossy(), shift);
            }
        }
        values
    }

    pub(super) fn get(&self, letter: u8) -> isize {
        self.amounts[usize::from(letter)]
    }
}

/// `4`, `-2`, `s`, `.5s` or `-2s`.
fn parse_amount(amount: &str, shift: isize) -> isize {
    const LARGEST: f64 = 10_000.0;
    let value = match amount.strip_suffix('s') {
        Some("") => shift as f64,
        Some("-") => -shift as f64,
        Some(factor) => factor.parse().unwrap_or(0.0) * shift as f64,
        None => amount.parse().unwrap_or(0.0),
    };
    value.clamp(-LARGEST, LARGEST).round() as isize
}
