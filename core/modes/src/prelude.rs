//! The names that nearly every module of this crate uses.

pub use tenon_editor::autocmd::Event;
pub use tenon_editor::ex::Modifier;
pub use tenon_editor::input::Remap;
pub use tenon_editor::keys::{Key, Mods, Named, ctrl};
pub use tenon_editor::mode::{Kind, Mode};
pub use tenon_editor::{Editor, Error, Pos, Result, Str, Value, bail, error, opt, show};
pub use tenon_text::{Stops, TabStops, chars};

pub use crate::motion::Direction::{self, Backward, Forward};
pub use crate::motion::{Step, Walker, indent_len, next_col};

/// Text that a count may create, so that a huge count is an error and not the end of memory.
const MAX_CREATED_BYTES: usize = 256 << 20;

/// The command cannot be done: it beeps, and ends a mapping or macro.
pub fn fail<T>() -> Result<T> {
    Err(Error::failed())
}

pub fn ensure(condition: bool) -> Result<()> {
    if condition { Ok(()) } else { fail() }
}

pub fn check_size(size: usize, count: usize) -> Result<()> {
    if count > 1 && size.saturating_mul(count) >= MAX_CREATED_BYTES {
        bail!("E1240: Resulting text too long");
    }
    Ok(())
}

/// Fails if so many columns are too many to fill with blanks.
pub fn check_width(columns: usize) -> Result<()> {
    const MAX_BLANK_COLUMNS: usize = 1 << 24;
    if columns > MAX_BLANK_COLUMNS {
        bail!("E1240: Resulting text too long");
    }
    Ok(())
}

/// [`spaces`] for a width that comes from a count, an option or a register.
pub fn padding(columns: usize) -> Result<Vec<u8>> {
    check_width(columns).map(|()| spaces(columns))
}

/// For a gap within text that exists.
pub fn spaces(count: usize) -> Vec<u8> {
    vec![b' '; count]
}

pub fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// Shorthands for the current window and buffer.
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

    fn selection_is(&self, value: &str) -> bool {
        self.string(opt::selection) == value
    }

    fn tab_stops(&self) -> TabStops {
        self.buf().tab_stops()
    }

    fn report_lines(&mut self, lines: usize, text: impl FnOnce() -> String) {
        if lines > self.size(opt::report) && !crate::ex::in_global(self) && !self.is_drawing_put_off() {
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
