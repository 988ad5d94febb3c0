//! How a cell looks: colours and attributes.

use bitflags::{Flags, bitflags};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Color {
    /// One of the terminal's 256.
    Indexed(u8),
    Rgb([u8; 3]),
}

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Attributes: u16 {
        const BOLD = 1;
        const STANDOUT = 1 << 1;
        const UNDERLINE = 1 << 2;
        const UNDERCURL = 1 << 3;
        const UNDERDOUBLE = 1 << 4;
        const UNDERDOTTED = 1 << 5;
        const UNDERDASHED = 1 << 6;
        const ITALIC = 1 << 7;
        const REVERSE = 1 << 8;
        /// Replaces the attributes of what lies below instead of adding to them.
        const NOCOMBINE = 1 << 9;
        const STRIKETHROUGH = 1 << 10;
        /// Kept for those who ask, and never drawn.
        const ALTFONT = 1 << 11;
    }
}

impl Attributes {
    /// By the name that `:highlight` uses, in any case.
    pub fn named(name: impl AsRef<[u8]>) -> Option<Attributes> {
        let others = [("none", Attributes::empty()), ("inverse", Attributes::REVERSE)];
        let mut known = Attributes::FLAGS.iter().map(|flag| (flag.name(), *flag.value())).chain(others);
        known.find(|(own, _)| own.as_bytes().eq_ignore_ascii_case(name.as_ref())).map(|(_, attribute)| attribute)
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        const IN_ORDER_OF_BITS: [&str; 12] = [
            "bold",
            "standout",
            "underline",
            "undercurl",
            "underdouble",
            "underdotted",
            "underdashed",
            "italic",
            "reverse",
            "nocombine",
            "strikethrough",
            "altfont",
        ];
        let left = std::iter::successors(Some(self.bits()), |bits| Some(bits & bits.wrapping_sub(1)));
        left.map_while(|bits| IN_ORDER_OF_BITS.get(bits.trailing_zeros() as usize).copied())
    }
}

/// A colour that is `None` lets through the one below, and at last the terminal's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    pub fg: Option<Color>,
    pub bg: Option<Color>,
    /// The colour of an underline.
    pub special: Option<Color>,
    pub attributes: Attributes,
}

impl Style {
    /// This style laid on top of `below`.
    #[must_use]
    pub fn over(self, below: Style) -> Style {
        let inherited =
            if self.attributes.contains(Attributes::NOCOMBINE) { Attributes::empty() } else { below.attributes };
        Style {
            fg: self.fg.or(below.fg),
            bg: self.bg.or(below.bg),
            special: self.special.or(below.special),
            attributes: self.attributes | inherited,
        }
    }
}
