//! Changing text. Keys, scripts and plugins all come through [`Editor::edit`]; marks, undo and listeners follow from it.

use super::{BufferId, seconds_since_epoch};
use crate::ex::Modifier;
use crate::marks::follow;
use crate::options::opt;
use crate::{Editor, Result, bail};
use tenon_text::undo::Step;
use tenon_text::{Change, Edit, Pos, Shape};

const MAX_CHANGES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Edit,
    Undo,
    Redo,
    /// The text was read, or the buffer unloaded. Only the change's lines are given, not its text.
    Load,
}

/// A change that has just been made. Both texts are in file form.
pub struct Changed<'a> {
    pub buffer: BufferId,
    pub change: Change,
    pub removed: &'a [u8],
    pub inserted: &'a [u8],
    pub cause: Cause,
}

pub type ChangeListener = fn(&mut Editor, &Changed<'_>);
pub type LinesNotice = fn(&mut Editor, BufferId, usize) -> Result<()>;

impl Editor {
    /// Makes an edit, as part of the open undo step. The current window's cursor is the caller's to move.
    pub fn edit(&mut self, id: BufferId, mut edit: Edit) -> Result<()> {
        self.check_editable(id)?;
        if let Some(notify) = self.before_lines_move.filter(|_| edit.change().added_lines() != 0)
            && let Err(error) = notify(self, id, edit.start.line)
        {
            self.show_error(&error);
        }
        if self.display.is_previewing {
            self.set_contents_aside(id, Vec::new())?;
        }
        let buffer = self.buffer(id)?;
        buffer.text.clamp(&mut edit);
        let levels = self.setting_for(opt::undolevels, self.win(), buffer).number();
        if !buffer.undo.open {
            let cursor = if self.buf().id == id { self.win().cursor } else { edit.start };
            let marks = buffer
                .marks
                .named
                .iter()
                .filter(|(name, _)| name.is_ascii_lowercase())
                .map(|(name, pos)| (*name, *pos))
                .collect();
            let step = Step { cursor, marks, time: seconds_since_epoch(), ..Step::default() };
            self.buffer_mut(id)?.undo.begin(step, levels.max(0) as usize);
        }
        self.note_change_position(id, edit.start)?;
        let buffer = self.buffer_mut(id)?;
        if !buffer.options.flag(opt::modified) {
            buffer.options.store(opt::modified, true);
        }
        buffer.saved_state.take_if(|saved| *saved == buffer.undo.current);

        let (inverse, _) = self.apply(id, &edit, Cause::Edit)?;
        let buffer = self.buffer_mut(id)?;
        if levels < 0 {
            buffer.undo.clear_with_open_step();
            (buffer.saved_state, buffer.marks.last_listed_step) = (None, 0);
        } else {
            buffer.undo.current_step().edits.push(inverse)
        }
        Ok(())
    }

    pub(super) fn check_editable(&mut self, id: BufferId) -> Result<()> {
        self.check_text_lock()?;
        self.check_sandbox()?;
        if self.is_shielded(id) {
            return Err(crate::Error::failed());
        }
        let buffer = self.buffer(id)?;
        if !buffer.options.flag(opt::modifiable) {
            bail!("E21: Cannot make changes, 'modifiable' is off");
        }
        if buffer.options.flag(opt::readonly) && !buffer.options.flag(opt::modified) && self.autocmds.running.is_empty()
        {
            self.fire_for(crate::autocmd::Event::FileChangedRO, id)?;
            if self.buffer(id)?.options.flag(opt::readonly) {
                self.warn("W10: Warning: Changing a readonly file");
            }
        }
        Ok(())
    }

    /// Keeps `'.` and the change list.
    fn note_change_position(&mut self, id: BufferId, pos: Pos) -> Result<()> {
        if self.modifiers.has(Modifier::KEEPJUMPS) {
            return Ok(());
        }
        let buffer = self.buffer_mut(id)?;
        let (marks, step) = (&mut buffer.marks, buffer.undo.current);
        marks.named.insert('.', pos);
        match marks.changes.last_mut() {
            Some(last)
                if marks.last_listed_step == step || last.line == pos.line && last.col.abs_diff(pos.col) < 79 =>
            {
                *last = pos
            }
            _ => {
                marks.changes.push(pos);
                marks.last_listed_step = step;
            }
        }
        if marks.changes.len() > MAX_CHANGES {
            marks.changes.drain(..marks.changes.len() - MAX_CHANGES);
        }
        let count = marks.changes.len();
        if self.buf().id == id {
            self.win_mut().jumps.change_index = count;
        }
        Ok(())
    }

    /// Changes the text and all that points into it, and returns the inverse and the extent.
    pub(crate) fn apply(&mut self, id: BufferId, edit: &Edit, cause: Cause) -> Result<(Edit, Change)> {
        if self.display.is_previewing {
            self.set_contents_aside(id, Vec::new())?;
        }
        let moves_marks = !self.modifiers.has(Modifier::LOCKMARKS) && !self.display.is_previewing;
        let ticks = self.count_edit(id);
        let buffer = self.buffer_mut(id)?;
        let was_empty = buffer.text.is_empty();
        let inverse = buffer.text.apply(edit);
        let change = match was_empty || buffer.text.is_empty() {
            true => edit.change(),
            false => Change { shape: edit.shape, start: edit.start, old_end: edit.end, new_end: inverse.end },
        };
        match ticks {
            0 => buffer.uncounted_edits += 1,
            ticks => buffer.set_changedtick(buffer.changedtick + ticks),
        }
        if change.added_lines() != 0 && moves_marks {
            let last_change = buffer.marks.named.get(&'.').copied().filter(|pos| *pos == edit.start);
            buffer.marks.adjust(&change);
            buffer.visits.iter_mut().for_each(|visit| visit.cursor = crate::marks::follow(&change, visit.cursor));
            if let (Some(pos), Some(last)) = (last_change, buffer.marks.changes.last_mut()) {
                buffer.marks.named.insert('.', pos);
                *last = pos;
            }
        }
        self.adjust_windows(id, &change, moves_marks);
        self.announce(&Changed { buffer: id, change, removed: &inverse.text, inserted: &edit.text, cause });
        Ok((inverse, change))
    }

    pub(crate) fn announce(&mut self, changed: &Changed<'_>) {
        self.move_extmarks(changed);
        self.text_lock += 1;
        for index in 0..self.change_listeners.len() {
            self.change_listeners[index](self, changed);
        }
        self.text_lock -= 1;
    }

    fn adjust_windows(&mut self, id: BufferId, change: &Change, moves_marks: bool) {
        if change.added_lines() == 0 {
            return;
        }
        let (current, last) = (self.current_window, self.buffer(id).map_or(1, |buffer| buffer.line_count()));
        for window in self.windows.iter_mut() {
            let jumps = window.jumps.places.iter_mut().filter(|place| place.buffer == id && moves_marks);
            jumps.for_each(|place| place.pos = follow(change, place.pos));
            if window.buffer != id {
                continue;
            }
            window.jumps.previous = window.jumps.previous.map(|pos| follow(change, pos));
            if window.id != current {
                window.cursor = follow(change, window.cursor);
                window.cursor.line = window.cursor.line.min(last);
            }
            if change.start.line < window.top_line && (window.id != current || change.shape == Shape::Lines) {
                window.top_line = follow(change, Pos::new(window.top_line, 0)).line.min(last);
            }
        }
    }

    /// [`Edit::lines`] in the current buffer.
    pub fn replace_lines(
        &mut self,
        first: usize,
        count: usize,
        lines: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<()> {
        self.edit(self.buf().id, Edit::lines(first, count, lines))
    }

    /// [`Edit::chars`] in the current buffer.
    pub fn replace_text(
        &mut self,
        start: Pos,
        end: Pos,
        pieces: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<()> {
        self.edit(self.buf().id, Edit::chars(start, end, pieces))
    }
}
