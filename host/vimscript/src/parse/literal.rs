//! Numbers, blobs and strings.

use tenon_editor::{Result, bail, keys};
use tenon_text::Str;

use super::Parser;
use crate::ast::Expr;
use tenon_editor::value::push_code_point;

fn digits_value(digits: &[u8], radix: u32) -> i64 {
    let values = digits.iter().filter_map(|&digit| char::from(digit).to_digit(radix));
    values.fold(0_i64, |sum, digit| sum.saturating_mul(radix.into()).saturating_add(digit.into()))
}

/// The length of the float that `text` starts with. With `quotes`, those may stand between its digits.
fn float_length(text: &[u8], quotes: bool) -> Option<usize> {
    let digits = |from: usize| text[from.min(text.len())..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits(0);
    while quotes && text.get(end) == Some(&b'\'') && digits(end + 1) > 0 {
        end += 1 + digits(end + 1);
    }
    if text.get(end) != Some(&b'.') || digits(end + 1) == 0 {
        return None;
    }
    end += 1 + digits(end + 1);
    if matches!(text.get(end), Some(b'e' | b'E')) {
        let exponent = end + 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
        end = exponent + (digits(exponent) > 0).then(|| digits(exponent))?;
    }
    text.get(end).is_none_or(|&next| !next.is_ascii_alphabetic() && next != b'.').then_some(end)
}

impl Parser<'_> {
    pub(super) fn number(&mut self) -> Result<Expr> {
        if self.peek() == b'0' && self.ahead(1).eq_ignore_ascii_case(&b'z') {
            return self.blob();
        }
        // In `1.2.3` every dot concatenates.
        let before = &self.cursor.line[..self.cursor.at];
        let concatenated = !self.syntax.vim9 && before.ends_with(b".") && !before.ends_with(b"..");
        if let Some(length) = float_length(self.rest(), self.syntax.version >= 4).filter(|_| !concatenated) {
            let text = self.take(length).to_string().replace('\'', "");
            return Ok(Expr::Float(text.parse().unwrap_or_default()));
        }
        let start = self.cursor.at;
        let mut radix = match (self.peek(), self.ahead(1).to_ascii_lowercase()) {
            (b'0', b'x') => 16,
            (b'0', b'o') => 8,
            (b'0', b'b') => 2,
            _ => 10,
        };
        if radix != 10 && char::from(self.ahead(2)).is_digit(radix) {
            self.advance(2);
        } else {
            radix = 10;
        }
        let digits = self.digits(radix);
        if radix == 10 && self.syntax.version < 4 && digits[0] == b'0' && digits.iter().all(|&digit| digit < b'8') {
            radix = 8;
        }
        if self.peek().is_ascii_alphanumeric() {
            self.cursor.at = start;
            bail!("E15: Invalid expression: \"{}\"", self.rest_text());
        }
        Ok(Expr::Number(digits_value(&digits, radix)))
    }

    fn digits(&mut self, radix: u32) -> Str {
        let is_digit = |byte: u8| char::from(byte).is_digit(radix);
        let start = self.cursor.at;
        while is_digit(self.peek()) || (self.syntax.version >= 4 && self.peek() == b'\'' && is_digit(self.ahead(1))) {
            self.advance(1);
        }
        self.since(start)
    }

    fn blob(&mut self) -> Result<Expr> {
        self.advance(2);
        let mut bytes = Vec::new();
        while self.peek().is_ascii_hexdigit() {
            if !self.ahead(1).is_ascii_hexdigit() {
                bail!("E973: Blob literal should have an even number of hex characters");
            }
            bytes.push(digits_value(&self.take(2), 16) as u8);
            if self.peek() == b'.' && self.ahead(1).is_ascii_hexdigit() {
                self.advance(1);
            }
        }
        Ok(Expr::Blob(bytes))
    }

    /// A string in single or double quotes; `interpolated` when a `$` came before it.
    pub(super) fn string(&mut self, interpolated: bool) -> Result<Expr> {
        let (start, quote) = (self.cursor.at, self.peek());
        self.advance(1);
        let plain = self.count_while(|byte| byte != quote && byte != 0 && (byte != b'\\' || quote == b'\''));
        if !interpolated && self.ahead(plain) == quote && self.ahead(plain + 1) != quote {
            let text = self.take(plain);
            self.advance(1);
            return Ok(Expr::String(text));
        }
        let line = self.cursor.line.clone();
        let (mut parts, mut text) = (Vec::new(), Vec::new());
        loop {
            match self.peek() {
                _ if self.rest().is_empty() => {
                    let (code, kind) = if quote == b'"' { (114, "double") } else { (115, "single") };
                    bail!("E{code}: Missing {kind} quote: {}", Str::from(&line[start..]));
                }
                b'\'' if quote == b'\'' && self.ahead(1) == b'\'' => {
                    text.push(quote);
                    self.advance(2);
                }
                byte if byte == quote => break,
                b'\\' if quote == b'"' => self.escape(&mut text),
                b'{' | b'}' if interpolated => self.interpolate(&mut parts, &mut text)?,
                _ => {
                    let plain = 1 + self.rest()[1..]
                        .iter()
                        .take_while(|byte| !matches!(byte, b'\'' | b'"' | b'\\' | b'{' | b'}'))
                        .count();
                    text.extend_from_slice(&self.rest()[..plain]);
                    self.advance(plain);
                }
            }
        }
        self.advance(1);
        text.truncate(memchr::memchr(0, &text).unwrap_or(text.len()));
        Ok(finish_parts(parts, text))
    }

    /// The rest of the line as text with `{expression}` in it.
    pub(super) fn interpolated_line(&mut self) -> Result<Expr> {
        let (mut parts, mut text) = (Vec::new(), Vec::new());
        while !self.rest().is_empty() {
            match self.peek() {
                b'{' | b'}' => self.interpolate(&mut parts, &mut text)?,
                _ => text.extend_from_slice(&self.take_while(|byte| byte != b'{' && byte != b'}')),
            }
        }
        Ok(finish_parts(parts, text))
    }

    fn interpolate(&mut self, parts: &mut Vec<Expr>, text: &mut Vec<u8>) -> Result<()> {
        if self.ahead(1) == self.peek() {
            text.extend_from_slice(&self.take(2)[..1]);
            return Ok(());
        }
        let from_brace = self.mark();
        if self.peek() == b'}' {
            bail!("E1278: Stray '}}' without a matching '{{': {from_brace}");
        }
        self.advance(1);
        self.skip_blanks();
        if self.rest().is_empty() {
            bail!("E1279: Missing '}}': {from_brace}");
        }
        parts.push(Expr::String(std::mem::take(text).into()));
        parts.push(self.expression()?);
        self.skip_blanks();
        if !self.eat("}") {
            bail!("E1279: Missing '}}': {from_brace}");
        }
        Ok(())
    }

    fn escape(&mut self, text: &mut Vec<u8>) {
        self.advance(1);
        let letter = self.peek();
        let digits = |parser: &Self, from: usize, radix: u32, most: usize| {
            (from..from + most).take_while(|&at| char::from(parser.ahead(at)).is_digit(radix)).count()
        };
        match letter {
            b'0'..=b'7' => text.push(digits_value(&self.take(digits(self, 0, 8, 3)), 8) as u8),
            b'x' | b'X' | b'u' | b'U' if self.ahead(1).is_ascii_hexdigit() => {
                let most = match letter {
                    b'u' => 4,
                    b'U' => 8,
                    _ => 2,
                };
                let code = digits_value(&self.take(1 + digits(self, 1, 16, most))[1..], 16);
                if most == 2 { text.push(code as u8) } else { push_code_point(text, code as u32) }
            }
            b'<' if let Some((key, length)) = keys::parse_key_name(self.rest())
                && !self.rest()[..length].ends_with(b"-\">") =>
            {
                key.push_to(text);
                self.advance(length);
            }
            _ if self.rest().is_empty() => {}
            _ => {
                text.push(match letter {
                    b'b' => 0x08,
                    b'e' => 0x1b,
                    b'f' => 0x0c,
                    b'n' => b'\n',
                    b'r' => b'\r',
                    b't' => b'\t',
                    other => other,
                });
                self.advance(1);
            }
        }
    }
}

fn finish_parts(mut parts: Vec<Expr>, text: Vec<u8>) -> Expr {
    let last = Expr::String(text.into());
    if parts.is_empty() {
        return last;
    }
    parts.push(last);
    parts.retain(|part| !matches!(part, Expr::String(text) if text.is_empty()));
    Expr::Interpolation(parts)
}
