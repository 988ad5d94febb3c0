//! A window's layout, and the rows that its lines take. Scrolling and drawing ask for both again and again.

use super::{LineLayout, Window};
use crate::Editor;
use std::cell::{RefCell, RefMut};
use tenon_text::{Difference, Text, Version, cells};

/// More than the lines of a tall window and of the half pages around it.
const LINES: usize = 256;

#[derive(Default)]
pub struct KnownLayout(RefCell<Option<Box<Known>>>);

struct Known {
    /// The revisions of the global, window and buffer options and of the cells' widths, and the width for text.
    basis: [usize; 5],
    layout: LineLayout,
    text: Version,
    /// Lines with their rows. Each has one place here, and a lookup that finds another line there has missed.
    rows: [(u32, u32); LINES],
}

/// Tells the rows of one line after another.
pub(super) struct Measurer<'a> {
    known: Option<RefMut<'a, Known>>,
    layout: &'a LineLayout,
    text: &'a Text,
}

impl KnownLayout {
    #[inline]
    pub(super) fn measurer<'a>(&'a self, layout: &'a LineLayout, text: &'a Text) -> Measurer<'a> {
        let of_layout = |known: &Known| known.layout.serial == layout.serial;
        let mut known =
            RefMut::filter_map(self.0.borrow_mut(), |own| own.as_deref_mut().filter(|own| of_layout(own))).ok();
        if let Some(known) = known.as_deref_mut().filter(|known| known.text != text.version()) {
            match text.difference_from(std::mem::replace(&mut known.text, text.version())) {
                Difference::WithinLine(changed) => known.rows[changed % LINES] = (0, 0),
                _ => known.rows.fill((0, 0)),
            }
        }
        Measurer { known, layout, text }
    }
}

impl Measurer<'_> {
    /// The rows of `line`, up to `most`.
    #[inline]
    pub fn rows(&mut self, line: usize, most: usize) -> usize {
        match self.known.as_ref().map(|known| known.rows[line % LINES]) {
            _ if self.layout.wrap.is_none() => 1,
            Some((own, rows @ 1..)) if own as usize == line => most.min(rows as usize),
            _ => self.measure(line, most),
        }
    }

    fn measure(&mut self, line: usize, most: usize) -> usize {
        let measured = self.layout.rows_up_to(&self.text.peek(line), most);
        if let Some(known) = self.known.as_deref_mut().filter(|_| measured < most) {
            known.rows[line % LINES] = (line as u32, measured as u32);
        }
        measured
    }
}

impl Editor {
    pub fn line_layout(&self, window: &Window) -> LineLayout {
        let options = [&self.options.global, &window.options, &self.buffer_of(window).options];
        let [global, own, of_buffer] = options.map(|options| options.revision());
        let basis = [global, own, of_buffer, cells::revision(), self.text_width(window)];
        let mut known = window.known_layout.0.borrow_mut();
        if let Some(known) = known.as_deref().filter(|known| known.basis == basis) {
            return known.layout.clone();
        }
        let layout = self.layout_from_options(window, known.as_ref().map_or(0, |known| known.layout.serial + 1));
        *known = Some(Box::new(Known { basis, layout: layout.clone(), text: Version::default(), rows: [(0, 0); _] }));
        layout
    }
}
