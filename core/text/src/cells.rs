//! How wide the terminal draws the characters on which terminals and fonts disagree.
//!
//! This describes the terminal, not an editor, and every measure of text depends on it. So it is kept for the thread.

use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellRules {
    /// 'ambiwidth' is `double`.
    pub ambiguous_are_wide: bool,
    /// 'emoji'.
    pub emoji_are_wide: bool,
    /// From `setcellwidths()`, in order and apart from each other.
    pub overrides: Vec<(RangeInclusive<u32>, usize)>,
    /// The characters from 160 to 255 that 'isprint' excludes.
    pub unprintable: Vec<char>,
    /// 'display' has `uhex`.
    pub controls_in_hex: bool,
    /// As in Neovim: emoji with joiners between them are one, and a variation selector makes one wide.
    pub joins_emoji: bool,
}

thread_local! {
    static RULES: RefCell<CellRules> = const {
        RefCell::new(CellRules {
            ambiguous_are_wide: false,
            emoji_are_wide: true,
            overrides: Vec::new(),
            unprintable: Vec::new(),
            controls_in_hex: false,
            joins_emoji: false,
        })
    };
    /// Whether there are no overrides.
    static IS_USUAL: Cell<bool> = const { Cell::new(true) };
    static LETTERS_ARE_NARROW: Cell<bool> = const { Cell::new(true) };
    static REVISION: Cell<usize> = const { Cell::new(0) };
}

/// Grows with each change of the rules, for whoever keeps measures.
pub fn revision() -> usize {
    REVISION.get()
}

pub(crate) fn is_always_wide(c: char) -> bool {
    matches!(c, '\u{3041}'..='\u{3096}' | '\u{30a1}'..='\u{30ff}' | '\u{4e00}'..='\u{9fff}' | '\u{ac00}'..='\u{d7a3}')
}

/// The cells of a printable character that is not ASCII.
#[inline]
pub(crate) fn width(c: char) -> usize {
    if is_always_wide(c) && IS_USUAL.get() { 2 } else { with_rules(|rules| rules.width(c)) }
}

/// The cells of a common ideograph or of a Latin, Greek or Cyrillic letter, from its bytes alone.
#[inline]
pub(crate) fn width_of_common(cluster: &[u8]) -> Option<usize> {
    match *cluster {
        [0xe4, 0xb8..=0xbf, 0x80..=0xbf] | [0xe5..=0xe9, 0x80..=0xbf, 0x80..=0xbf] if IS_USUAL.get() => Some(2),
        [0xc3..=0xcb | 0xce..=0xd1, 0x80..=0xbf] if LETTERS_ARE_NARROW.get() => Some(1),
        _ => None,
    }
}

pub fn with_rules<T>(read: impl FnOnce(&CellRules) -> T) -> T {
    RULES.with_borrow(read)
}

pub fn change_rules(change: impl FnOnce(&mut CellRules)) {
    RULES.with_borrow_mut(change);
    IS_USUAL.set(with_rules(|rules| rules.overrides.is_empty()));
    LETTERS_ARE_NARROW.set(with_rules(CellRules::letters_are_narrow));
    REVISION.set(REVISION.get() + 1);
}

/// An emoji that Unicode counts as narrow. Those below U+1F000 are mostly drawn as text, and stay narrow.
fn is_narrow_emoji(c: char) -> bool {
    const FLAG_LETTERS: RangeInclusive<char> = '\u{1f1e6}'..='\u{1f1ff}';
    c >= '\u{1f000}' && (FLAG_LETTERS.contains(&c) || String::from_iter([c, '\u{fe0f}']).width() == 2)
}

impl CellRules {
    /// The cells of a printable character that is not ASCII.
    pub fn width(&self, c: char) -> usize {
        let index = self.overrides.partition_point(|(codes, _)| *codes.end() < u32::from(c));
        if let Some((_, width)) = self.overrides.get(index).filter(|(codes, _)| codes.contains(&c.into())) {
            return *width;
        }
        let usual = if self.ambiguous_are_wide { c.width_cjk() } else { c.width() }.unwrap_or(1).clamp(1, 2);
        if usual == 1 && self.emoji_are_wide && is_narrow_emoji(c) { 2 } else { usual }
    }

    /// Whether Latin, Greek and Cyrillic letters all take one cell.
    pub fn letters_are_narrow(&self) -> bool {
        const FIRST_AFTER_CYRILLIC: u32 = 0x500;
        !self.ambiguous_are_wide
            && self.unprintable.is_empty()
            && self.overrides.first().is_none_or(|(codes, _)| *codes.start() >= FIRST_AFTER_CYRILLIC)
    }
}
