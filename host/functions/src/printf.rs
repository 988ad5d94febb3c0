//! `printf()`.

use tenon_editor::value::{check_size, format_float};
use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, error, show};
use tenon_text::chars;

pub static ROWS: &[Builtin] =
    &[Builtin::new(1..=19, printf, "printf({fmt}, {expr1}...): {fmt} with each % item replaced by an argument.")
        .types("(string|number): string")
        .method_base(1)];

const DEFAULT_PRECISION: usize = 6;
const MAX_FLOAT_PRECISION: usize = 340;

#[derive(Default)]
struct Item {
    left: bool,
    zeros: bool,
    alternate: bool,
    /// What stands before a number that is not negative.
    plus: &'static str,
    short: bool,
    width: usize,
    precision: Option<usize>,
}

struct Formatter<'a> {
    format: &'a [u8],
    rest: &'a [u8],
    arguments: &'a [Value],
    /// How many arguments have been taken in order, and the highest position that was named.
    taken: usize,
    named: usize,
}

fn printf(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let format = args.string(0)?;
    let mut formatter = Formatter { format: &format, rest: &format, arguments: &args[1..], taken: 0, named: 0 };
    let mut out = Vec::with_capacity(2 * format.len());
    while let Some(at) = memchr::memchr(b'%', formatter.rest) {
        out.extend_from_slice(&formatter.rest[..at]);
        formatter.rest = &formatter.rest[at + 1..];
        formatter.item(&mut out)?;
    }
    if formatter.taken.max(formatter.named) < formatter.arguments.len() {
        bail!("E767: Too many arguments for printf()");
    }
    out.extend_from_slice(formatter.rest);
    Ok(out.into())
}

impl<'a> Formatter<'a> {
    fn eat(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    fn digits(&mut self) -> Result<usize> {
        let (digits, rest) = self.rest.split_at(self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        self.rest = rest;
        let number =
            digits.iter().fold(0_usize, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()));
        check_size(number, 1).map(|()| number).map_err(|_| error!("E1510: Value too large: {}", show(digits)))
    }

    /// `{n}$`.
    fn position(&mut self) -> Result<Option<usize>> {
        let before = self.rest;
        let position = self.digits()?;
        if position > 0 && self.eat(b'$') {
            return Ok(Some(position));
        }
        self.rest = before;
        Ok(None)
    }

    fn argument(&mut self, position: Option<usize>) -> Result<&'a Value> {
        match position {
            Some(position) => self.named = self.named.max(position),
            None => self.taken += 1,
        }
        if self.named > 0 && self.taken > 0 {
            bail!("E1500: Cannot mix positional and non-positional arguments: {}", show(self.format));
        }
        self.arguments.get(position.unwrap_or(self.taken) - 1).ok_or_else(|| match position {
            Some(position) => error!("E1503: Positional argument {position} out of bounds: {}", show(self.format)),
            None => error!("E766: Insufficient arguments for printf()"),
        })
    }

    /// A width or precision: digits, or `*` for an argument.
    fn amount(&mut self) -> Result<i64> {
        if !self.eat(b'*') {
            return self.digits().map(|amount| amount as i64);
        }
        let position = self.position()?;
        let amount = self.argument(position)?.to_number()?;
        check_size(amount.unsigned_abs() as usize, 1)
            .map(|()| amount)
            .map_err(|_| error!("E1510: Value too large: {amount}"))
    }

    fn flags(&mut self) -> Result<Item> {
        let mut item = Item::default();
        while let [flag, rest @ ..] = self.rest {
            match flag {
                b'-' => item.left = true,
                b'0' => item.zeros = true,
                b'#' => item.alternate = true,
                b'+' => item.plus = "+",
                b' ' if item.plus.is_empty() => item.plus = " ",
                b' ' | b'\'' => {}
                _ => break,
            }
            self.rest = rest;
        }
        let width = self.amount()?;
        (item.left, item.width) = (item.left || width < 0, width.unsigned_abs() as usize);
        if self.eat(b'.') {
            item.precision = usize::try_from(self.amount()?).ok();
        }
        item.short = self.eat(b'h');
        while self.eat(b'l') || self.eat(b'L') {}
        Ok(item)
    }

    fn item(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let (position, item) = (self.position()?, self.flags()?);
        let [conversion, rest @ ..] = self.rest else { return Ok(()) };
        self.rest = rest;
        match conversion {
            b'%' => item.pad(out, b"", b"%", 1),
            b'c' => item.pad(out, b"", &[self.argument(position)?.to_number()? as u8], 1),
            b's' | b'S' => item.text(out, &self.argument(position)?.to_display()?, *conversion == b'S'),
            b'd' | b'i' | b'D' | b'u' | b'U' | b'o' | b'O' | b'x' | b'X' | b'b' | b'B' | b'p' => {
                item.integer(out, self.argument(position)?.to_number()?, *conversion);
            }
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' => match self.argument(position)? {
                number @ (Value::Float(_) | Value::Number(_)) => item.float(out, number.to_float()?, *conversion),
                _ => bail!("E807: Expected Float argument for printf()"),
            },
            other => out.push(*other),
        }
        Ok(())
    }
}

impl Item {
    /// `length` is how wide `body` counts.
    fn pad(&self, out: &mut Vec<u8>, prefix: &[u8], body: &[u8], length: usize) {
        let missing = self.width.saturating_sub(prefix.len() + length);
        let fill =
            |out: &mut Vec<u8>, byte: u8, wanted: bool| out.resize(out.len() + if wanted { missing } else { 0 }, byte);
        fill(out, b' ', !self.left && !self.zeros);
        out.extend_from_slice(prefix);
        fill(out, b'0', !self.left && self.zeros);
        out.extend_from_slice(body);
        fill(out, b' ', self.left);
    }

    fn text(&self, out: &mut Vec<u8>, text: &[u8], in_cells: bool) {
        let limit = self.precision.unwrap_or(usize::MAX);
        let (mut end, mut length) = (text.len().min(limit), text.len().min(limit));
        if in_cells {
            (end, length) = (0, 0);
            for (_, cluster) in chars::clusters(text) {
                let cells = if cluster[0].is_ascii() { 1 } else { chars::cluster_width(cluster) };
                if length + cells > limit {
                    break;
                }
                (end, length) = (end + cluster.len(), length + cells);
            }
        }
        self.pad(out, b"", &text[..end], length);
    }

    fn integer(self, out: &mut Vec<u8>, number: i64, conversion: u8) {
        let bits = if self.short { u64::from(number as u16) } else { number.cast_unsigned() };
        let signed = if self.short { i64::from(number as i16) } else { number };
        let alternate = |prefix| if self.alternate && number != 0 { prefix } else { "" };
        let (prefix, mut digits) = match conversion {
            b'u' | b'U' => ("", bits.to_string()),
            b'o' | b'O' => ("", format!("{}{bits:o}", alternate("0"))),
            b'x' => (alternate("0x"), format!("{bits:x}")),
            b'X' => (alternate("0X"), format!("{bits:X}")),
            b'p' => ("0x", format!("{bits:x}")),
            b'b' => (alternate("0b"), format!("{bits:b}")),
            b'B' => (alternate("0B"), format!("{bits:b}")),
            _ => (if signed < 0 { "-" } else { self.plus }, signed.unsigned_abs().to_string()),
        };
        match self.precision {
            Some(0) if number == 0 => digits.clear(),
            Some(least) => digits.insert_str(0, &"0".repeat(least.saturating_sub(digits.len()))),
            None => {}
        }
        Item { zeros: self.zeros && self.precision.is_none(), ..self }.pad(
            out,
            prefix.as_bytes(),
            digits.as_bytes(),
            digits.len(),
        );
    }

    fn float(self, out: &mut Vec<u8>, number: f64, conversion: u8) {
        let (size, precision) = (number.abs(), self.precision.unwrap_or(DEFAULT_PRECISION).min(MAX_FLOAT_PRECISION));
        let mut digits = match conversion.to_ascii_lowercase() {
            _ if !number.is_finite() => format_float(size),
            b'f' if size > 1e307 => "inf".into(),
            b'f' => format!("{size:.precision$}"),
            b'e' => {
                let text = format!("{size:.precision$e}");
                let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
                format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
            }
            _ if self.precision.is_none() => format_float(size),
            _ if format_float(size).contains('e') => format!("{size:.precision$e}"),
            _ => format!("{size:.precision$}"),
        };
        if conversion.is_ascii_uppercase() {
            digits.make_ascii_uppercase();
        }
        let sign = match () {
            () if number.is_nan() => "",
            () if number.is_sign_negative() => "-",
            () => self.plus,
        };
        let zeros = self.zeros && digits.starts_with(|c: char| c.is_ascii_digit());
        Item { zeros, ..self }.pad(out, sign.as_bytes(), digits.as_bytes(), digits.len());
    }
}
