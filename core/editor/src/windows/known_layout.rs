//! A window's layout, and the rows that its lines take. Scrolling and drawing ask for both again and again.

use super::{LineLayout, Window};
use crate::Editor;
use std::cell::RefCell;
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

impl KnownLayout {
    /// The rows of `line`, up to `most`.
    #[inline]
    pub(super) fn rows(&self, layout: &LineLayout, text: &Text, line: usize, most: usize) -> usize {
        let measure = || layout.rows_up_to(&text.peek(line), most);
        let mut known = self.0.borrow_mut();
        let Some(known) = known.as_deref_mut().filter(|known| known.layout.serial == layout.serial) else {
            return measure();
        };
        if known.text != text.version() {
            match text.difference_from(std::mem::replace(&mut known.text, text.version())) {
                Difference::WithinLine(changed) => known.rows[changed % LINES] = (0, 0),
                _ => known.rows.fill((0, 0)),
            }
        }
        let (own, rows) = &mut known.rows[line % LINES];
        if *own as usize == line && *rows > 0 {
            return most.min(*rows as usize);
        }
        let measured = measure();
        if measured < most {
            (*own, *rows) = (line as u32, measured as u32);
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
