//! Floating windows.

use crate::{Buffer, Host, Result, Value, Window, dict};

/// Where a floating window lies and how it looks. It has no line numbers, signs or the like.
#[derive(Clone, Debug)]
pub struct Float {
    config: Value,
    enters: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Border {
    Single,
    Double,
    Rounded,
    Solid,
}

impl Float {
    /// Just below the cursor.
    pub fn new(width: usize, height: usize) -> Self {
        let config = dict! {
            "relative" => "cursor", "row" => 1, "col" => 0, "width" => width.max(1), "height" => height.max(1), "style" => "minimal",
        };
        Self { config, enters: false }
    }

    /// At a cell of the screen, counted from 0.
    pub fn at(self, row: usize, column: usize) -> Self {
        self.with("relative", "editor").with("row", row).with("col", column)
    }

    /// So many cells below and to the right of the cursor.
    pub fn beside_cursor(self, rows: i64, columns: i64) -> Self {
        self.with("relative", "cursor").with("row", rows).with("col", columns)
    }

    pub fn border(self, border: Border) -> Self {
        self.with("border", format!("{border:?}").to_lowercase())
    }

    /// It stands in the border.
    pub fn title(self, title: &str) -> Self {
        let bordered = if self.config["border"].is_null() { self.border(Border::Single) } else { self };
        bordered.with("title", title)
    }

    /// It becomes the current window when it opens.
    pub fn entered(self) -> Self {
        Self { enters: true, ..self }
    }

    /// Any entry that `nvim_open_win()` takes.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.config.set(key, value);
        self
    }

    pub fn open(&self, host: &mut Host, buffer: Buffer) -> Result<Window> {
        Ok(Window(host.call("nvim_open_win", (buffer, self.enters, &self.config))?.number()?))
    }

    /// Opens it on these lines, in a buffer that goes when it is closed.
    pub fn show(&self, host: &mut Host, lines: &[impl AsRef<[u8]>]) -> Result<Window> {
        let buffer = host.scratch_buffer()?;
        host.set_option(buffer, "bufhidden", "wipe")?;
        buffer.set_all_lines(host, lines)?;
        self.open(host, buffer)
    }

    /// Moves and resizes a float that is open.
    pub fn apply_to(&self, host: &mut Host, window: Window) -> Result<()> {
        host.call("nvim_win_set_config", (window, &self.config)).map(drop)
    }
}
