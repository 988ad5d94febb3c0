//! The rows of the last draw, for the lines that would come out the same.
//!
//! Nothing has to mark them as stale: each is kept with all that went into it, and that is compared.

use super::Painter;
use super::spans::{Highlighter, Span, SteadyMatch};
use crate::Row;
use std::cell::RefCell;
use std::rc::Rc;
use tenon_editor::extmarks::{Decoration, Extmark, Namespace};
use tenon_editor::highlight::{GroupId, Style, WindowNamespace};
use tenon_editor::windows::{Gutter, ListChars};
use tenon_editor::{Editor, Str, Window, opt};
use tenon_text::chars::CharSet;
use tenon_text::{Difference, Version, cells};

/// A longer line costs as much to compare as the part of it that shows does to draw.
const MAX_LINE_BYTES: usize = 4096;

/// What all lines of a window depend on.
#[derive(PartialEq)]
struct Circumstances {
    /// Of the global, window and buffer options, the highlight groups and the widths of characters.
    revisions: [usize; 5],
    namespaces: (Namespace, Option<Namespace>),
    has_rgb_screen: bool,
    keyword_chars: CharSet,
    width: usize,
    left_column: usize,
    gutter: Gutter,
    base: Style,
    matches: Vec<SteadyMatch>,
}

/// What one line depends on, besides its text.
#[derive(PartialEq)]
struct Look {
    /// Without those of the steady matches.
    spans: Vec<Span>,
    /// Those with text or a sign, each with the byte that it starts at if that is in this line.
    decorations: Vec<(Option<usize>, Same)>,
    base: Style,
    conceals: bool,
}

struct Same(Rc<Decoration>);

impl PartialEq for Same {
    fn eq(&self, other: &Same) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// What the gutter of a line depends on, besides its signs.
#[derive(Clone, Copy, Default, PartialEq)]
struct GutterLook {
    number: usize,
    /// Under 'relativenumber', how far the cursor is, and whether it is below.
    distance: (usize, bool),
    is_marked: bool,
    /// A leading 1, and then for each fold around the line whether it starts there.
    folds: u64,
}

struct Drawn {
    line: usize,
    text: Str,
    look: Look,
    /// Whether that is the look of a line with neither marks nor the cursor.
    is_calm: bool,
    gutter: GutterLook,
    rows: Vec<Row>,
}

/// Window state.
#[derive(Default)]
pub struct Memory {
    circumstances: Option<Circumstances>,
    /// From the top down. Those that are used again move to `lines`.
    earlier: Vec<Option<Box<Drawn>>>,
    lines: Vec<Option<Box<Drawn>>>,
    /// Where in `earlier` the next line most likely is.
    expected: usize,
    /// That of the text in the last draw, and how it has changed since.
    version: Version,
    difference: Difference,
    pub list: Option<Rc<ListChars>>,
    named_styles: RefCell<Vec<(&'static str, Style)>>,
    /// By group. A screen has hundreds of marks and few groups.
    group_styles: RefCell<Vec<Option<Style>>>,
}

impl Memory {
    /// Forgets what no longer holds, before a draw.
    pub fn renew(&mut self, ed: &Editor, window: &Window, gutter: Gutter, base: Style, highlighter: &Highlighter) {
        let buffer = ed.buffer_of(window);
        let options = [&ed.options.global, &window.options, &buffer.options];
        let [global, own, of_buffer] = options.map(|options| options.revision());
        let now = Some(Circumstances {
            revisions: [global, own, of_buffer, ed.highlights.revision(), cells::revision()],
            namespaces: (ed.highlights.active, window.states.get::<WindowNamespace>().and_then(|own| own.0)),
            has_rgb_screen: ed.highlights.has_rgb_screen,
            keyword_chars: ed.buf().keyword_chars,
            width: window.rect.width,
            left_column: window.left_column,
            gutter,
            base,
            matches: highlighter.steady_matches(),
        });
        if self.circumstances != now {
            let list_chars = || ListChars::parse(&ed.setting_for(opt::listchars, window, buffer).string()).into();
            *self = Memory {
                circumstances: now,
                list: window.options.flag(opt::list).then(list_chars),
                ..Memory::default()
            };
        }
        self.difference = buffer.text().difference_from(std::mem::replace(&mut self.version, buffer.text().version()));
        std::mem::swap(&mut self.earlier, &mut self.lines);
        self.lines.clear();
        self.expected = 0;
    }

    /// Where in `earlier` this line is, if its text has not changed.
    #[inline]
    fn unchanged(&self, line: usize) -> Option<(usize, &Drawn)> {
        let later = (self.expected..).zip(self.earlier.get(self.expected..)?);
        let mut present = later.filter_map(|(index, drawn)| Some((index, drawn.as_deref()?)));
        present
            .find(|(_, drawn)| drawn.line >= line)
            .filter(|(_, drawn)| drawn.line == line && self.difference.spares(line))
    }

    fn take(&mut self, text: &[u8], look: &Look) -> Option<Box<Drawn>> {
        let is_same =
            |&index: &usize| self.earlier[index].as_ref().is_some_and(|own| own.text == text && own.look == *look);
        let index = (self.expected..self.earlier.len()).chain(0..self.expected).find(is_same)?;
        self.expected = index + 1;
        self.earlier[index].take()
    }
}

impl Painter<'_> {
    pub(super) fn style(&self, group: &'static str) -> Style {
        let mut known = self.memory.named_styles.borrow_mut();
        let index = known.iter().position(|(own, _)| std::ptr::eq(*own, group)).unwrap_or_else(|| {
            known.push((group, crate::style_in(self.ed, self.window, group)));
            known.len() - 1
        });
        known[index].1
    }

    pub(super) fn group_style(&self, group: GroupId) -> Style {
        let (mut known, index) = (self.memory.group_styles.borrow_mut(), group.0 as usize);
        if known.len() <= index {
            known.resize(index + 1, None);
        }
        *known[index].get_or_insert_with(|| self.ed.window_style(self.window, group))
    }

    /// [`Painter::line`], from the last draw if that can be.
    pub(super) fn reused_line(&mut self, line: usize) -> bool {
        let known = self.memory.unchanged(line).map(|(_, drawn)| drawn.text.clone());
        let text = known.as_deref().map_or_else(|| self.buffer.text().peek(line), Into::into);
        let Some(look) = self.look(line, &text) else { return self.line(line) };
        let (first, gutter) = (self.row, self.gutter_look(line));
        let room = self.rect.height.saturating_sub(first);
        let mut drawn = match self.memory.take(&text, &look).filter(|drawn| drawn.rows.len() <= room) {
            Some(drawn) => drawn,
            None if room == 0 => return true,
            None if self.line(line) => {
                let (is_calm, rows) = (self.is_calm_look(&look), self.copy_of_rows(first));
                let drawn = Drawn { line, text: text.as_ref().into(), look, is_calm, gutter, rows };
                self.memory.lines.push(Some(Box::new(drawn)));
                return true;
            }
            None => return false,
        };
        drawn.line = line;
        self.repeat(drawn, gutter);
        true
    }

    fn is_calm_look(&self, look: &Look) -> bool {
        look.spans.is_empty()
            && look.decorations.is_empty()
            && look.base == self.base
            && look.conceals == (self.window.options.size(opt::conceallevel) > 0)
    }

    pub(super) fn finds_calm(&self) -> bool {
        self.is_inside_grid() && self.ed.display.changed_text.is_none() && self.has_only_steady_spans()
    }

    /// The quick way of [`Painter::reused_line`], which most lines of most draws take. Says how many of `lines` it drew.
    pub(super) fn repeat_calm_lines(&mut self, lines: &[usize], marks: &[Vec<&Extmark>]) -> usize {
        if !self.is_calm || self.window.skipped_rows > 0 {
            return 0;
        }
        let (has_gutter, has_folds) = (self.gutter != Gutter::default(), !self.window.closed_folds.is_empty());
        self.marks = &[];
        for (count, &line) in lines.iter().enumerate() {
            let is_calm = line != self.window.cursor.line
                && marks.get(count).is_none_or(Vec::is_empty)
                && !(has_folds && self.window.closed_fold(line).is_some());
            let fits = |drawn: &Drawn| is_calm && drawn.is_calm && self.row + drawn.rows.len() <= self.rect.height;
            let Some((index, _)) = self.memory.unchanged(line).filter(|(_, drawn)| fits(drawn)) else { return count };
            let Some(drawn) = self.memory.earlier[index].take() else { return count };
            self.memory.expected = index + 1;
            if has_gutter {
                self.repeat(drawn, self.gutter_look(line));
            } else {
                self.paste(&drawn.rows);
                self.memory.lines.push(Some(drawn));
            }
        }
        lines.len()
    }

    #[inline]
    fn paste(&mut self, rows: &[Row]) {
        for row in rows {
            self.grid.paste(self.rect.row + self.row, self.rect.col..self.right(), row);
            self.row += 1;
        }
    }

    #[inline]
    fn repeat(&mut self, mut drawn: Box<Drawn>, gutter: GutterLook) {
        let (first, line) = (self.row, drawn.line);
        self.paste(&drawn.rows);
        if drawn.gutter != gutter || self.gutter.custom.is_some() {
            (first..self.row).for_each(|row| self.draw_gutter(line, row, (row - first) as isize));
            (drawn.gutter, drawn.rows) = (gutter, self.copy_of_rows(first));
        }
        self.memory.lines.push(Some(drawn));
    }

    fn is_inside_grid(&self) -> bool {
        self.right() <= self.grid.columns && self.rect.row + self.rect.height <= self.grid.rows
    }

    /// Those that have been drawn from `first` on.
    fn copy_of_rows(&self, first: usize) -> Vec<Row> {
        (first..self.row).map(|row| self.grid.copy(self.rect.row + row, self.rect.col..self.right())).collect()
    }

    /// `None` for a line that has to be drawn each time.
    fn look(&self, line: usize, text: &[u8]) -> Option<Look> {
        if text.len() > MAX_LINE_BYTES
            || !self.is_inside_grid()
            || self.skipped_text_rows(line) > 0
            || self.ed.display.changed_text.is_some()
        {
            return None;
        }
        let decorations = self.marks.iter().filter_map(|mark| {
            let own = mark.decoration.as_ref().filter(|own| own.sign.is_some() || !own.text.is_empty())?;
            Some(((mark.start.line == line).then_some(mark.start.col), Same(own.clone())))
        });
        let (decorations, conceals) = (Vec::from_iter(decorations), self.conceals(line));
        // Where text moves aside, drawing it also places the cursor.
        let may_move_cursor = line == self.window.cursor.line && (conceals || !decorations.is_empty());
        (!may_move_cursor).then(|| Look {
            spans: self.unsteady_spans(line, text),
            decorations,
            base: self.line_style(line),
            conceals,
        })
    }

    #[inline]
    fn gutter_look(&self, line: usize) -> GutterLook {
        if self.gutter.width() == 0 {
            return GutterLook::default();
        }
        let is_relative = self.window.options.flag(opt::relativenumber);
        let starts = || {
            self.window
                .folds()
                .around(line)
                .fold(1, |bits: u64, fold| bits.rotate_left(1) ^ u64::from(fold.first == line))
        };
        GutterLook {
            number: if self.gutter.numbers > 0 { line } else { 0 },
            distance: if is_relative { (self.distance(line), line < self.window.cursor.line) } else { (0, false) },
            is_marked: self.has_cursor_line(line, "number"),
            folds: if self.gutter.folds > 0 { starts() } else { 0 },
        }
    }
}
