//! Tells the characters that mean something from those that stand for themselves, at each level of magic.

use crate::unicode::decode;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Magic {
    /// `\V`
    None,
    /// `\M`
    Little,
    /// `\m`
    Normal,
    /// `\v`
    Very,
}

impl Magic {
    pub fn from_option(magic: bool) -> Self {
        if magic { Self::Normal } else { Self::Little }
    }

    pub fn from_switch(letter: u8) -> Option<Self> {
        match letter {
            b'V' => Some(Self::None),
            b'M' => Some(Self::Little),
            b'm' => Some(Self::Normal),
            b'v' => Some(Self::Very),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Literal(u32),
    Meta(u8),
    End,
}

pub struct Lexer<'a> {
    pub source: &'a [u8],
    pub at: usize,
    pub magic: Magic,
}

impl<'a> Lexer<'a> {
    pub fn rest(&self) -> &'a [u8] {
        &self.source[self.at..]
    }

    /// The ASCII letters and digits that come next, which stand for themselves at every level of magic.
    pub fn word(&self) -> &'a [u8] {
        let rest = self.rest();
        &rest[..rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()]
    }

    /// The next token and its length. Whether `^`, `$` and `*` are special where they stand is up to the parser.
    fn scan(&self) -> (Token, usize) {
        match *self.rest() {
            [] => (Token::End, 0),
            [b'\\', byte, ..] if byte.is_ascii() => (self.escaped(byte), 2),
            [b'\\', _, ..] => {
                let (code, len) = decode(self.source, self.at + 1);
                (Token::Literal(code), len + 1)
            }
            [byte, ..] if self.is_bare_meta(byte) => (Token::Meta(byte), 1),
            _ => {
                let (code, len) = decode(self.source, self.at);
                (Token::Literal(code), len)
            }
        }
    }

    fn is_bare_meta(&self, byte: u8) -> bool {
        match byte {
            b'^' | b'$' => self.magic >= Magic::Little,
            b'.' | b'[' | b'~' | b'*' => self.magic >= Magic::Normal,
            b'(' | b')' | b'{' | b'%' | b'+' | b'=' | b'?' | b'@' | b'&' | b'|' | b'<' | b'>' => {
                self.magic == Magic::Very
            }
            _ => false,
        }
    }

    fn escaped(&self, byte: u8) -> Token {
        const SPECIAL: &[u8] = b"^$%&()*+.123456789<=>?@ACDFHIKLMOPSUVWXZ[_acdfhiklmnopsuvwxz{|~";
        const BITS: u128 = {
            let (mut bits, mut rest) = (0, SPECIAL);
            while let [first, others @ ..] = rest {
                (bits, rest) = (bits | 1 << *first, others);
            }
            bits
        };
        match control_escape(byte) {
            Some(control) => Token::Literal(control.into()),
            None if BITS >> byte & 1 == 1 && !self.is_bare_meta(byte) => Token::Meta(byte),
            None => Token::Literal(byte.into()),
        }
    }

    pub fn peek(&self) -> Token {
        self.scan().0
    }

    pub fn next(&mut self) -> Token {
        let (token, len) = self.scan();
        self.at += len;
        token
    }

    pub fn eat(&mut self, meta: u8) -> bool {
        let found = self.peek() == Token::Meta(meta);
        if found {
            self.next();
        }
        found
    }

    pub fn next_byte(&mut self) -> Option<u8> {
        let byte = *self.rest().first()?;
        self.at += 1;
        Some(byte)
    }

    pub fn eat_bytes(&mut self, bytes: &[u8]) -> bool {
        let found = self.rest().starts_with(bytes);
        if found {
            self.at += bytes.len();
        }
        found
    }

    /// Up to `max_digits` digits; a value too large for the type saturates.
    pub fn number(&mut self, radix: u32, max_digits: usize) -> Option<u32> {
        let mut value = None;
        for _ in 0..max_digits {
            let Some(digit) = self.rest().first().and_then(|&byte| char::from(byte).to_digit(radix)) else { break };
            value = Some(value.unwrap_or(0u32).saturating_mul(radix).saturating_add(digit));
            self.at += 1;
        }
        value
    }

    pub fn decimal(&mut self) -> Option<u32> {
        self.number(10, usize::MAX)
    }

    /// The character whose code follows `d`, `o`, `x`, `u` or `U`.
    pub fn coded_char(&mut self, base: u8) -> Option<u32> {
        match base {
            b'd' => self.decimal(),
            b'o' => self.number(8, if matches!(self.rest(), [b'0'..=b'3', ..]) { 3 } else { 2 }),
            b'x' => self.number(16, 2),
            b'u' => self.number(16, 4),
            b'U' => self.number(16, 8),
            _ => None,
        }
    }

    /// What precedes a meta character in messages.
    pub fn backslash(&self) -> &'static str {
        if self.magic == Magic::Very { "" } else { "\\" }
    }
}

pub fn control_escape(letter: u8) -> Option<u8> {
    match letter {
        b'e' => Some(0x1b),
        b't' => Some(b'\t'),
        b'r' => Some(b'\r'),
        b'b' => Some(0x08),
        _ => None,
    }
}
