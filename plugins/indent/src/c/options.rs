//! The options that 'cindent' goes by.

use tenon_sdk::{BString, ByteSlice, Host, Result, Value, list, option_items};

/// The start, middle or end of a three-piece comment of 'comments'.
pub struct Piece {
    flags: BString,
    pub text: BString,
}

impl Piece {
    /// How far the middle stands right of the start.
    pub fn offset(&self) -> isize {
        let number: String = self.flags.chars().filter(|&c| c == '-' || c.is_ascii_digit()).collect();
        number.parse().unwrap_or(0)
    }

    /// The same, allowing for a start that is aligned with `middle` on the right.
    pub fn shift(&self, middle: &Piece) -> isize {
        let overhang = self.text.chars().count() as isize - middle.text.chars().count() as isize;
        if self.offset() == 0 && self.flags.contains(&b'r') { overhang } else { self.offset() }
    }
}

pub struct Settings {
    /// The amounts of 'cinoptions', by letter.
    pub amounts: [isize; 128],
    pub tabstop: usize,
    /// 'cinwords'.
    pub control_words: Vec<BString>,
    /// 'cinscopedecls'.
    pub scope_words: Vec<BString>,
    comments: Vec<Piece>,
    /// Whether 'cinkeys' has `0#`.
    pub hash_goes_left: bool,
}

impl Settings {
    /// Of all the options that count.
    pub fn values(host: &mut Host) -> Result<Value> {
        let names = list![
            "cinoptions",
            "tabstop",
            "cinwords",
            "cinscopedecls",
            "comments",
            "cinkeys",
            "shiftwidth",
            "vartabstop"
        ];
        host.call("option_values", (names,))
    }

    pub fn new(host: &mut Host, values: &Value) -> Result<Settings> {
        let items = |index: usize| option_items(values[index].bytes());
        let piece = |item: &BString| {
            item.split_once_str(":").map(|(flags, text)| Piece { flags: flags.into(), text: text.into() })
        };
        Ok(Settings {
            amounts: Settings::parse_amounts(values[0].bytes(), host.call("shiftwidth", ())?.size()),
            tabstop: tenon_sdk::Ruler::of_buffer(host)?.stop_after(0),
            control_words: items(2),
            scope_words: items(3),
            comments: items(4).iter().filter_map(piece).collect(),
            hash_goes_left: items(5).iter().any(|key| key == "0#"),
        })
    }

    /// Each start, middle and end.
    pub fn three_pieces(&self) -> impl Iterator<Item = &[Piece; 3]> {
        self.comments
            .array_windows()
            .filter(|pieces| pieces.iter().zip(b"sme").all(|(piece, flag)| piece.flags.contains(flag)))
    }

    fn parse_amounts(option: &[u8], shift: usize) -> [isize; 128] {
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
