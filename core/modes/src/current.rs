//! Shorthands for the current window and buffer.

use tenon_editor::{Editor, Pos, Result, Str, opt};
use tenon_text::TabStops;

use crate::motion::Walker;
use crate::outcome::plural;

pub trait Current {
    fn line(&self, line: usize) -> Str;
    fn line_count(&self) -> usize;
    fn walker(&self) -> Walker<'_>;
    /// Puts the cursor exactly there, even past the end of the line.
    fn place(&mut self, pos: Pos);
    fn place_col(&mut self, col: usize);
    /// Puts the cursor on the first non-blank of `line`.
    fn go_to_text(&mut self, line: usize);
    /// Replaces bytes within one line.
    fn splice(&mut self, line: usize, cols: std::ops::Range<usize>, text: &[u8]) -> Result<()>;
    fn has_cpo(&self, flag: &str) -> bool;
    fn has_format(&self, flag: &str) -> bool;
    /// Whether 'whichwrap' has this letter, with or without commas around it.
    fn wraps_with(&self, flag: &str) -> bool;
    fn selection_is(&self, value: &str) -> bool;
    fn tab_stops(&self) -> TabStops;
    /// Shows `text` when `lines` is more than 'report'.
    fn report_lines(&mut self, lines: usize, text: impl FnOnce() -> String);
    /// "3 more lines" or "3 fewer lines", since there were `before`.
    fn report_growth(&mut self, before: usize);
}

impl Current for Editor {
    fn line(&self, line: usize) -> Str {
        self.buf().line(line)
    }

    fn line_count(&self) -> usize {
        self.buf().line_count()
    }

    fn walker(&self) -> Walker<'_> {
        Walker::new(self.buf().text(), self.cursor())
    }

    fn place(&mut self, pos: Pos) {
        let window = self.win_mut();
        (window.cursor, window.wanted_column) = (pos, None);
    }

    fn place_col(&mut self, col: usize) {
        self.place(Pos::new(self.cursor().line, col));
    }

    fn go_to_text(&mut self, line: usize) {
        self.place(self.first_non_blank(line.clamp(1, self.line_count())));
    }

    fn splice(&mut self, line: usize, cols: std::ops::Range<usize>, text: &[u8]) -> Result<()> {
        self.check_interrupt()?;
        self.replace_text(Pos::new(line, cols.start), Pos::new(line, cols.end), [text])
    }

    fn has_cpo(&self, flag: &str) -> bool {
        self.option_has(opt::cpoptions, flag)
    }

    fn has_format(&self, flag: &str) -> bool {
        self.option_has(opt::formatoptions, flag) && !self.flag(opt::paste)
    }

    fn wraps_with(&self, flag: &str) -> bool {
        self.string(opt::whichwrap).chunks(1).any(|own| own == flag.as_bytes())
    }

    fn selection_is(&self, value: &str) -> bool {
        self.string(opt::selection) == value
    }

    fn tab_stops(&self) -> TabStops {
        self.buf().tab_stops()
    }

    fn report_lines(&mut self, lines: usize, text: impl FnOnce() -> String) {
        if lines > self.size(opt::report) && self.gives_reports() {
            self.message(text());
        }
    }

    fn report_growth(&mut self, before: usize) {
        let now = self.line_count();
        let lines = now.abs_diff(before);
        self.report_lines(lines, || match (now > before, lines) {
            (true, _) => format!("{lines} more line{}", plural(lines)),
            (false, 1) => "1 line less".into(),
            (false, _) => format!("{lines} fewer lines"),
        });
    }
}
