//! Floating windows: the one mechanism behind Neovim's floats and Vim's popups.

use super::{Rect, Window, WindowId};
use crate::messages::Chunk;
use tenon_text::Str;

/// What a float's row and column count from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Relative {
    #[default]
    Editor,
    Window(WindowId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

/// The highlight groups of a scrollbar, which takes a column just inside the right border.
#[derive(Clone, Debug)]
pub struct Scrollbar {
    pub track: Str,
    pub thumb: Str,
}

#[derive(Clone, Debug, Default)]
pub struct Float {
    pub relative: Relative,
    /// Of the anchored corner, border included.
    pub row: f64,
    pub col: f64,
    /// Which corner is anchored: the top left one unless these say otherwise.
    pub anchor_bottom: bool,
    pub anchor_right: bool,
    /// Of the text.
    pub height: usize,
    pub width: usize,
    /// Clockwise from the top left corner. A side whose text is empty takes no room.
    pub border: Option<[Chunk; 8]>,
    /// Blank cells inside the border: above, right, below and left.
    pub padding: [usize; 4],
    pub scrollbar: Option<Scrollbar>,
    pub has_close_button: bool,
    /// Parts that show what lies below: first and last column, first and last row. They count from 1, or back from -1.
    pub mask: Vec<[i64; 4]>,
    /// Nothing is shown outside this.
    pub clip: Option<Rect>,
    pub title: Vec<Chunk>,
    pub title_align: Align,
    pub footer: Vec<Chunk>,
    pub footer_align: Align,
    pub zindex: i64,
    pub focusable: bool,
    pub hidden: bool,
    /// It is there only to make its buffer current for a while.
    pub is_stand_in: bool,
    /// Whether clicks go to what lies below.
    pub ignores_mouse: bool,
    /// Whether it is cut short at the right edge, and not moved to fit.
    pub is_fixed: bool,
    /// A Vim popup, or the hidden window in which a buffer is made current for a moment.
    pub popup: bool,
    /// Shown in every tab page.
    pub everywhere: bool,
}

impl Float {
    /// The room that the border takes above, right, below and left.
    pub fn border_widths(&self) -> [usize; 4] {
        [1, 3, 5, 7].map(|side| usize::from(self.border.as_ref().is_some_and(|border| !border[side].text.is_empty())))
    }

    /// The room that border, padding and scrollbar take above, right, below and left.
    pub fn margins(&self) -> [usize; 4] {
        let border = self.border_widths();
        std::array::from_fn(|side| {
            border[side] + self.padding[side] + usize::from(side == 1 && self.scrollbar.is_some())
        })
    }

    /// Where its text goes, given the cell that it is relative to. It is kept on a screen of that size.
    pub(super) fn place(&self, origin: (usize, usize), (rows, columns): (usize, usize)) -> Rect {
        let [above, right, below, left] = self.margins();
        let fit = |origin: usize, offset: f64, from_end: bool, size: usize, margin: usize, room: usize| {
            let size = size.min(room.saturating_sub(margin)).max(1);
            let start = origin as f64 + offset - if from_end { (size + margin) as f64 } else { 0.0 };
            ((start.max(0.0) as usize).min(room.saturating_sub(size + margin)), size)
        };
        let (row, height) = fit(origin.0, self.row, self.anchor_bottom, self.height, above + below, rows);
        let to_edge = columns.saturating_sub((origin.1 as f64 + self.col) as usize + left + right);
        let width = if self.is_fixed && !self.anchor_right { self.width.min(to_edge) } else { self.width };
        let (col, width) = fit(origin.1, self.col, self.anchor_right, width, left + right, columns);
        Rect { row: row + above, col: col + left, height, width }
    }
}

impl Window {
    /// Its text, with a float's margins.
    pub fn outline(&self) -> Rect {
        let ([above, right, below, left], core) =
            (self.float.as_ref().map(Float::margins).unwrap_or_default(), self.rect);
        let above = above + usize::from(self.has_bar && self.float.is_some());
        let (row, col) = (core.row.saturating_sub(above), core.col.saturating_sub(left));
        Rect { row, col, height: core.height + above + below, width: core.width + left + right }
    }

    /// Whether it hides what lies below at a screen cell.
    pub fn covers(&self, row: usize, col: usize) -> bool {
        let outline = self.outline();
        let is_within = |offset: usize, size: usize, first: i64, last: i64| {
            let edge = |edge: i64| if edge < 0 { edge + size as i64 + 1 } else { edge };
            (edge(first)..=edge(last)).contains(&(offset as i64 + 1))
        };
        let is_masked = |&[left, right, top, bottom]: &[i64; 4]| {
            is_within(col - outline.col, outline.width, left, right)
                && is_within(row - outline.row, outline.height, top, bottom)
        };
        let shows =
            |float: &Float| float.clip.is_none_or(|clip| clip.contains(row, col)) && !float.mask.iter().any(is_masked);
        outline.contains(row, col) && self.float.as_ref().is_none_or(shows)
    }
}
