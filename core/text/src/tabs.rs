//! Tab stops: evenly spaced, or as a list such as 'vartabstop' gives them.

use std::rc::Rc;

/// The widest gap that a list may have.
const MAX_WIDTH: usize = 9999;

/// Screen columns, counted from 0, to which a tab advances. A plain number is the gap between evenly spaced ones.
pub trait Stops: Copy {
    /// How many lie after column 0 and up to `column`.
    fn passed(self, column: usize) -> usize;

    /// The column reached by so many tabs.
    fn nth(self, count: usize) -> usize;

    #[inline]
    fn after(self, column: usize) -> usize {
        self.nth(self.passed(column) + 1)
    }

    fn at_or_before(self, column: usize) -> usize {
        self.nth(self.passed(column))
    }
}

impl Stops for usize {
    #[inline]
    fn passed(self, column: usize) -> usize {
        if self.is_power_of_two() { column >> self.trailing_zeros() } else { column / self }
    }

    #[inline]
    fn nth(self, count: usize) -> usize {
        count.saturating_mul(self)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TabStops {
    /// The columns of the first stops, when their gaps differ.
    listed: Option<Rc<[usize]>>,
    /// The gap between all later ones.
    gap: usize,
}

impl TabStops {
    #[inline]
    pub fn every(gap: usize) -> TabStops {
        TabStops { listed: None, gap: gap.max(1) }
    }

    /// From gaps between commas, of which the last repeats. `None` for an empty list, `0`, or a malformed one.
    pub fn parse(list: &[u8]) -> Option<TabStops> {
        if list.is_empty() || !list.iter().all(|&byte| byte == b',' || byte.is_ascii_digit()) {
            return None;
        }
        let (mut listed, mut gap) = (Vec::new(), 0);
        for item in std::str::from_utf8(list).ok()?.split(',') {
            gap = item.parse().ok().filter(|gap| (1..=MAX_WIDTH).contains(gap))?;
            listed.push(listed.last().unwrap_or(&0) + gap);
        }
        Some(TabStops { listed: (listed.len() > 1).then(|| listed.into()), gap })
    }

    pub fn is_even(&self) -> bool {
        self.listed.is_none()
    }

    /// The gap that `column` lies in.
    pub fn gap_at(&self, column: usize) -> usize {
        self.after(column) - self.at_or_before(column)
    }
}

impl Stops for &TabStops {
    #[inline]
    fn passed(self, column: usize) -> usize {
        match self.listed.as_deref() {
            Some(listed @ [.., last]) if column >= *last => listed.len() + (column - last) / self.gap,
            Some(listed) => listed.partition_point(|&stop| stop <= column),
            None => self.gap.passed(column),
        }
    }

    #[inline]
    fn nth(self, count: usize) -> usize {
        match self.listed.as_deref() {
            Some(listed @ [.., last]) if count >= listed.len() => {
                last.saturating_add(self.gap.nth(count - listed.len()))
            }
            Some(listed) if count > 0 => listed[count - 1],
            _ => self.gap.nth(count),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_gap_repeats() {
        let stops = TabStops::parse(b"4,20,10").unwrap();
        assert_eq!([0, 3, 4, 23, 24, 34, 50].map(|column| stops.after(column)), [4, 4, 24, 24, 34, 44, 54]);
        assert_eq!([3, 4, 33, 50].map(|column| stops.at_or_before(column)), [0, 4, 24, 44]);
        assert!([&b""[..], b"0", b"4,", b"4,0", b"+4", b"10000"].iter().all(|list| TabStops::parse(list).is_none()));
    }
}
