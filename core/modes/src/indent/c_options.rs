//! The value of 'cinoptions'.

use bstr::ByteSlice;

pub struct CinOptions {
    /// Indexed by letter.
    values: [isize; 128],
}

impl CinOptions {
    pub fn parse(option: &[u8], shift: usize) -> CinOptions {
        let shift = shift as isize;
        let mut values = [0; 128];
        b">:=ghpti+u".iter().for_each(|&letter| values[usize::from(letter)] = shift);
        for (letter, value) in [(b'(', 2 * shift), (b')', 20), (b'c', 3), (b'L', -1)] {
            values[usize::from(letter)] = value;
        }
        for item in option.split_str(",") {
            if let [letter @ ..0x80, amount @ ..] = item {
                values[usize::from(*letter)] = parse_amount(&amount.to_str_lossy(), shift);
            }
        }
        CinOptions { values }
    }

    pub fn get(&self, letter: u8) -> isize {
        self.values[usize::from(letter)]
    }

    pub fn is_on(&self, letter: u8) -> bool {
        self.get(letter) != 0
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
