//! Sets of characters: `.`, `\w`, `[a-z]` and their kin.

use bitflags::bitflags;
use tenon_text::chars;

use crate::Context;
use crate::unicode::{is_upper, lower, to_char, upper};

bitflags! {
    /// Members that cannot be listed as ranges.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Traits: u8 {
        const KEYWORD = 1;
        const IDENT = 1 << 1;
        const FILE_NAME = 1 << 2;
        const PRINTABLE = 1 << 3;
        const LOWER = 1 << 4;
        const UPPER = 1 << 5;
        /// Takes the digits out of the other traits, as `\K` does.
        const NO_DIGITS = 1 << 6;
        const FROM_OPTIONS = Self::KEYWORD.bits() | Self::IDENT.bits() | Self::FILE_NAME.bits();
    }
}

#[derive(Clone, Debug, Default)]
pub struct Set {
    pub ranges: Vec<(u32, u32)>,
    pub traits: Traits,
    pub negated: bool,
    /// Whether the end of a line is a member.
    pub line_break: bool,
    /// Classes such as `\u` mean the same under 'ignorecase'.
    pub exact_case: bool,
    /// It stands for one character that the pattern spells out.
    pub is_literal: bool,
}

impl Set {
    pub fn any() -> Set {
        Set { negated: true, ..Set::default() }
    }

    pub fn of_chars(codes: impl IntoIterator<Item = u32>) -> Set {
        Set { ranges: codes.into_iter().map(|code| (code, code)).collect(), ..Set::default() }
    }

    /// From the first and last byte of each range.
    fn of_bounds(bounds: &[u8]) -> Set {
        Set { ranges: bounds.chunks_exact(2).map(|pair| (pair[0].into(), pair[1].into())).collect(), ..Set::default() }
    }

    fn of_traits(traits: Traits) -> Set {
        Set { traits, ..Set::default() }
    }

    pub fn with_line_break(self) -> Set {
        Set { line_break: true, ..self }
    }

    /// The class that a backslash and `letter` name.
    pub fn class(letter: u8) -> Option<Set> {
        let capital = letter.is_ascii_uppercase();
        let listed = |bounds| Set { negated: capital, exact_case: true, ..Set::of_bounds(bounds) };
        let by_trait = |traits| Set::of_traits(if capital { traits | Traits::NO_DIGITS } else { traits });
        Some(match letter.to_ascii_lowercase() {
            b's' => listed(b"  \t\t"),
            b'd' => listed(b"09"),
            b'x' => listed(b"09afAF"),
            b'o' => listed(b"07"),
            b'w' => listed(b"09azAZ__"),
            b'h' => listed(b"azAZ__"),
            b'a' => listed(b"azAZ"),
            b'l' => listed(b"az"),
            b'u' => listed(b"AZ"),
            b'i' => by_trait(Traits::IDENT),
            b'k' => by_trait(Traits::KEYWORD),
            b'f' => by_trait(Traits::FILE_NAME),
            b'p' => by_trait(Traits::PRINTABLE),
            _ => return None,
        })
    }

    /// The class `[:name:]`.
    pub fn named(name: &[u8]) -> Option<Set> {
        Some(match name {
            b"alnum" => Set::of_bounds(b"09azAZ"),
            b"alpha" => Set::of_bounds(b"azAZ"),
            b"blank" => Set::of_bounds(b"  \t\t"),
            b"cntrl" => Set::of_bounds(b"\x01\x1f\x7f\x7f"),
            b"digit" => Set::of_bounds(b"09"),
            b"graph" => Set::of_bounds(b"!~"),
            b"punct" => Set::of_bounds(b"!/:@[`{~"),
            b"space" => Set::of_bounds(b"\t\r  "),
            b"xdigit" => Set::of_bounds(b"09afAF"),
            b"return" => Set::of_chars([b'\r'.into()]),
            b"tab" => Set::of_chars([b'\t'.into()]),
            b"escape" => Set::of_chars([0x1b]),
            b"backspace" => Set::of_chars([0x08]),
            b"lower" => Set::of_traits(Traits::LOWER),
            b"upper" => Set::of_traits(Traits::UPPER),
            b"print" => Set::of_traits(Traits::PRINTABLE),
            b"ident" => Set::of_traits(Traits::IDENT),
            b"keyword" => Set::of_traits(Traits::KEYWORD),
            b"fname" => Set::of_traits(Traits::FILE_NAME),
            _ => return None,
        })
    }

    pub fn add(&mut self, first: u32, last: u32) {
        self.ranges.push((first, last));
        if first == 0 {
            // A line holds NUL as LF.
            self.ranges.push(('\n'.into(), '\n'.into()));
        }
    }

    pub fn include(&mut self, other: Set) {
        self.ranges.extend(other.ranges);
        self.traits |= other.traits;
    }

    /// With no context, the classes that options define count as empty.
    pub fn contains(&self, code: u32, ignore_case: bool, context: Option<&Context>) -> bool {
        let listed = |code| self.ranges.iter().any(|&(first, last)| (first..=last).contains(&code));
        let other_case = ignore_case && !self.exact_case && (listed(lower(code)) || listed(upper(code)));
        (listed(code) || other_case || self.has_trait(code, context)) != self.negated
    }

    fn has_trait(&self, code: u32, context: Option<&Context>) -> bool {
        let (c, has) = (to_char(code), |wanted| self.traits.contains(wanted));
        if self.traits.is_empty() || has(Traits::NO_DIGITS) && c.is_ascii_digit() {
            return false;
        }
        let wide = u8::try_from(c).is_err();
        let from_options = |context: &Context| {
            has(Traits::KEYWORD) && context.keyword.contains(c)
                || has(Traits::IDENT) && !wide && context.ident.contains(c)
                || has(Traits::FILE_NAME) && (c >= '\u{a0}' || context.fname.contains(c))
        };
        context.is_some_and(from_options)
            || has(Traits::PRINTABLE) && chars::is_printable(c)
            || has(Traits::LOWER) && (upper(code) != code || c == 'ß')
            || has(Traits::UPPER) && is_upper(code)
    }

    fn has_wide_members(&self) -> bool {
        self.negated || !self.traits.is_empty() || self.ranges.iter().any(|&(_, last)| last > 0x7f)
    }
}

/// What is being matched. It decides how a line break is spelled, and is a bit in a [`ByteTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Subject {
    /// LF is an ordinary character, which `\n` matches.
    String = 1,
    /// Lines in line form, joined by [`LINE_BREAK`].
    Lines = 2,
}

/// The one byte that no line in line form holds.
pub const LINE_BREAK: u8 = 0;
/// In a [`ByteTable`]: the byte alone does not decide.
pub const UNDECIDED: u8 = 4;

/// For each first byte of a character, the subjects in which it is a member, or [`UNDECIDED`].
pub type ByteTable = [u8; 256];

/// A set with the answers for ASCII worked out.
#[derive(Debug)]
pub struct CompiledSet {
    pub table: ByteTable,
    pub set: Set,
    /// Whether it is just `\k`.
    pub is_keyword: bool,
}

impl CompiledSet {
    pub fn new(set: Set, ignore_case: bool) -> CompiledSet {
        const BOTH: u8 = Subject::String as u8 | Subject::Lines as u8;
        let mut table = [if set.has_wide_members() { UNDECIDED } else { 0 }; 256];
        if set.traits.is_empty() {
            let (member, other) = if set.negated { (0, BOTH) } else { (BOTH, 0) };
            table[..0x80].fill(other);
            for byte in set.ranges.iter().flat_map(|&(first, last)| first..last.min(0x7f) + 1).map(|code| code as u8) {
                table[usize::from(byte)] = member;
                if ignore_case && !set.exact_case && byte.is_ascii_alphabetic() {
                    table[usize::from(byte ^ 0x20)] = member;
                }
            }
        } else if !set.traits.intersects(Traits::FROM_OPTIONS) {
            for (code, entry) in (0..0x80).zip(&mut table) {
                *entry = if set.contains(code, ignore_case, None) { BOTH } else { 0 };
            }
        }
        table[usize::from(LINE_BREAK)] &= Subject::String as u8;
        if set.line_break {
            table[usize::from(LINE_BREAK)] |= Subject::Lines as u8;
            table[usize::from(b'\n')] |= Subject::String as u8;
        }
        CompiledSet { table, is_keyword: set.traits == Traits::KEYWORD && set.ranges.is_empty() && !set.negated, set }
    }
}
