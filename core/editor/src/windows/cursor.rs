//! Placing the cursor of the current window.

use crate::Editor;
use crate::options::opt;
use tenon_text::{Pos, Str, chars};

impl Editor {
    #[inline]
    pub fn cursor(&self) -> Pos {
        self.win().cursor
    }

    pub fn cursor_line(&self) -> Str {
        self.buf().line(self.win().cursor.line)
    }

    /// Moves the cursor as near to `pos` as the mode allows, and makes its column the wanted one.
    pub fn set_cursor(&mut self, pos: Pos) {
        let pos = self.clamp(pos);
        let window = self.win_mut();
        (window.cursor, window.wanted_column) = (pos, None);
    }

    /// Pulls the cursor back into the text.
    pub fn clamp_cursor(&mut self) {
        self.win_mut().cursor = self.clamp(self.cursor());
    }

    /// The nearest place to `pos` where the cursor may stand in this mode.
    pub fn clamp(&self, pos: Pos) -> Pos {
        let line = pos.line.clamp(1, self.buf().line_count());
        let text = self.buf().text().peek(line);
        if pos.col < text.len() {
            return Pos { line, col: chars::cluster_start(&text, pos.col), ..pos };
        }
        let selects_line_break = self.visual.is_some() && self.string(opt::selection) != "old";
        let is_typing = self.mode.is_inserting() || self.mode == crate::mode::Mode::Terminal;
        let past_end = is_typing || self.display.resume.is_some() || selects_line_break;
        if self.is_virtual_editing() {
            Pos { line, col: text.len(), ..pos }
        } else if past_end || self.option_has(opt::virtualedit, "onemore") {
            Pos::new(line, text.len())
        } else {
            Pos::new(line, chars::previous_cluster(&text, text.len()))
        }
    }

    /// Whether 'virtualedit' now lets the cursor stand where there is no character.
    pub fn is_virtual_editing(&self) -> bool {
        if self.string(opt::virtualedit).is_empty() {
            return false;
        }
        let in_block = self.visual.is_some_and(|visual| visual.kind == crate::mode::Kind::Block);
        let has = |item| self.option_has(opt::virtualedit, item);
        has("all") || in_block && has("block") || self.mode.is_inserting() && has("insert")
    }

    pub fn first_non_blank(&self, line: usize) -> Pos {
        let text = self.buf().text().peek(line);
        Pos::new(line, (text.len() - chars::skip_blanks(&text).len()).min(text.len().saturating_sub(1)))
    }

    /// The screen column that vertical moves aim for.
    pub fn wanted_column(&self) -> usize {
        let window = self.win();
        window.wanted_column.unwrap_or_else(|| self.cursor_column(window))
    }

    /// A closed fold has no columns, so a cursor that rests in one keeps the column that it had before.
    pub fn note_resting_column(&mut self) {
        let window = self.win();
        if window.closed_fold(window.cursor.line).is_some() {
            self.win_mut().wanted_column = window.wanted_column.or(Some(window.last_column));
        } else {
            self.win_mut().last_column = self.cursor_column(window);
        }
    }

    /// Moves to `line`, as near to the wanted column as can be.
    pub fn go_to_wanted_column(&mut self, line: usize) {
        let (wanted, line) = (self.wanted_column(), line.clamp(1, self.buf().line_count()));
        let (col, beyond) = self.line_layout(self.win()).col_at_virtual(&self.buf().line(line), wanted);
        let virt = if self.is_virtual_editing() && wanted != Pos::MAX_COL { beyond } else { 0 };
        // After `$` the cursor keeps to the last character, though 'virtualedit' would allow one more.
        let keeps_to_text = wanted == Pos::MAX_COL
            && self.visual.is_none()
            && !self.mode.is_inserting()
            && self.display.resume.is_none();
        let col = if keeps_to_text { chars::previous_cluster(&self.buf().line(line), col) } else { col };
        self.set_cursor(Pos { line, col, virt });
        let is_reached =
            self.win().closed_fold(line).is_some() && self.buf().line(line).get(col).is_some_and(|&byte| byte != b'\t');
        let window = self.win_mut();
        window.wanted_column = Some(wanted);
        if is_reached {
            window.last_column = wanted;
        }
    }

    /// Moves to `line`, in the column that 'startofline' asks for.
    pub fn go_to_line(&mut self, line: usize) {
        if self.flag(opt::startofline) {
            self.set_cursor(self.first_non_blank(line.clamp(1, self.buf().line_count())));
        } else {
            self.go_to_wanted_column(line);
        }
    }
}
