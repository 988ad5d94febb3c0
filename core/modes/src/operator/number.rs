//! The arithmetic of CTRL-A and CTRL-X on one line.

use std::ops::Range;

/// The value of 'nrformats'.
#[derive(Clone, Copy, Default)]
pub struct Formats {
    pub alpha: bool,
    pub octal: bool,
    pub hex: bool,
    pub binary: bool,
    pub unsigned: bool,
    /// A minus counts only after a blank.
    pub blank: bool,
}

/// Where to look for a number.
#[derive(Clone)]
pub enum Scope {
    /// Under or after this column.
    Cursor(usize),
    Selection(Range<usize>),
}

impl Formats {
    /// The bytes that change when `delta` is added, and what they become.
    pub fn add(self, line: &[u8], scope: Scope, delta: i128) -> Option<(Range<usize>, Vec<u8>)> {
        let (line, floor, start) = match scope {
            Scope::Cursor(col) => (line, 0, self.start_near(line, col)?),
            Scope::Selection(range) => {
                let line = &line[..range.end.min(line.len())];
                (line, range.start, self.next_start(line, range.start)?)
            }
        };
        if line[start].is_ascii_alphabetic() {
            let (first, last) = if line[start].is_ascii_uppercase() { (b'A', b'Z') } else { (b'a', b'z') };
            let letter = (i128::from(line[start]) + delta).clamp(first.into(), last.into());
            return Some((start..start + 1, vec![letter as u8]));
        }
        let (radix, prefix) = self.radix(&line[start..]);
        let digits = &line[start + prefix..];
        let digits = &digits[..digits.iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count()];
        let end = start + prefix + digits.len();
        let value = u64::from_str_radix(std::str::from_utf8(digits).ok()?, radix).ok();
        // A number too large to read becomes the largest there is.
        let (value, delta) = value.map_or((u64::MAX, 0), |value| (value, delta));
        let width = if line[start] == b'0' && (radix != 10 || !self.octal) { digits.len() } else { 0 };
        // format!() takes no width over 65,535.
        let padded = |digits: String| "0".repeat(width.saturating_sub(digits.len())) + &digits;
        if radix != 10 {
            let sum = (i128::from(value) + delta) as u64;
            let upper =
                line[start..end].iter().rfind(|byte| byte.is_ascii_alphabetic()).is_some_and(u8::is_ascii_uppercase);
            let text = match radix {
                2 => format!("{sum:b}"),
                8 => format!("{sum:o}"),
                _ if upper => format!("{sum:X}"),
                _ => format!("{sum:x}"),
            };
            return Some((start..end, [&line[start..start + prefix], padded(text).as_bytes()].concat()));
        }
        let after_dash = start > floor && line[start - 1] == b'-';
        let dash_is_joined = after_dash && self.blank && start > 1 && !line[start - 2].is_ascii_whitespace();
        let unsigned = self.unsigned || dash_is_joined;
        let negative = after_dash && !unsigned;
        let largest = i128::from(u64::MAX);
        let sum = match if negative { -i128::from(value) } else { i128::from(value) } + delta {
            sum if unsigned => sum.clamp(0, largest),
            sum if sum > largest => sum - 2 * largest - 1,
            sum if sum < -largest => sum + 2 * largest + 1,
            sum => sum,
        };
        let text = format!("{}{}", if sum < 0 { "-" } else { "" }, padded(sum.unsigned_abs().to_string()));
        Some((start - usize::from(negative)..end, text.into_bytes()))
    }

    /// The radix of the number that `text` starts with, and the length of its prefix.
    fn radix(self, text: &[u8]) -> (u32, usize) {
        let mut digits = text.iter().take_while(|byte| byte.is_ascii_digit());
        match text {
            [b'0', b'x' | b'X', digit, ..] if self.hex && digit.is_ascii_hexdigit() => (16, 2),
            [b'0', b'b' | b'B', b'0' | b'1', ..] if self.binary => (2, 2),
            [b'0', b'0'..=b'7', ..] if self.octal && digits.all(|&digit| digit < b'8') => (8, 1),
            _ => (10, 0),
        }
    }

    fn next_start(self, line: &[u8], from: usize) -> Option<usize> {
        (from..line.len()).find(|&col| line[col].is_ascii_digit() || self.alpha && line[col].is_ascii_alphabetic())
    }

    fn start_near(self, line: &[u8], col: usize) -> Option<usize> {
        let prefixed = |is_digit: fn(&u8) -> bool| {
            let start = line.get(..=col)?.iter().rposition(|byte| !is_digit(byte))?.checked_sub(1)?;
            (self.radix(&line[start..]).1 == 2).then_some(start)
        };
        prefixed(u8::is_ascii_hexdigit).or_else(|| prefixed(u8::is_ascii_digit)).or_else(|| {
            let found = self.next_start(line, col)?;
            let digits_before = line[..found].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
            Some(if line[found].is_ascii_digit() { found - digits_before } else { found })
        })
    }
}
