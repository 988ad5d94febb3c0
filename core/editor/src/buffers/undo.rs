//! Undo and redo in the current buffer.

use super::{Cause, Ticks};
use crate::options::opt;
use crate::{Editor, Result};
use tenon_text::undo::{Move, Seq, Step, UndoTree};
use tenon_text::{Edit, Pos, Shape};

impl Editor {
    /// The next change starts a new undo step.
    pub fn end_undo_step(&mut self) {
        self.buf_mut().undo.open = false;
    }

    pub fn check_modifiable(&self) -> Result<()> {
        if !self.flag(opt::modifiable) {
            crate::bail!("E21: Cannot make changes, 'modifiable' is off");
        }
        Ok(())
    }

    /// Starts an undo step at the cursor, for a command that counts as a change even if it alters nothing.
    pub fn open_undo_step(&mut self) -> Result<()> {
        self.check_modifiable()?;
        let levels = self.number(opt::undolevels);
        if !self.buf().undo.open && levels >= 0 && self.text_lock == 0 {
            let step = Step {
                cursor: self.cursor(),
                marks: self.lowercase_marks(),
                time: super::seconds_since_epoch(),
                ..Step::default()
            };
            self.buf_mut().undo.begin(step, levels as usize);
        }
        Ok(())
    }

    fn lowercase_marks(&self) -> Vec<(char, Pos)> {
        self.buf().marks.named.range('a'..='z').map(|(name, pos)| (*name, *pos)).collect()
    }

    /// Undoes or redoes one step, and returns how many lines that added and how many it removed.
    pub fn cross_undo_step(&mut self, step: Move) -> Result<(usize, usize)> {
        let id = self.buf().id;
        self.check_editable(id)?;
        let marks_now = self.lowercase_marks();
        let buffer = self.buf_mut();
        let crossed = buffer.undo.cross(step);
        let (edits, saved_cursor) = (std::mem::take(&mut crossed.edits), crossed.cursor);
        let marks = std::mem::replace(&mut crossed.marks, marks_now);
        let (Move::Undo(seq) | Move::Redo(seq)) = step;
        let cause = if step == Move::Undo(seq) { Cause::Undo } else { Cause::Redo };

        let (mut inverses, mut added, mut removed) = (Vec::with_capacity(edits.len()), 0, 0);
        let (mut cursor_line, mut first, mut last) = (usize::MAX, usize::MAX, 0);
        let mut edits = edits.into_iter().rev().peekable();
        while let Some(edit) = edits.next() {
            self.batch(id, Ticks::before(1), |ed| {
                let mut next = Some(edit);
                while let Some(edit) = next {
                    let ((inverse, change), top) = (ed.apply(id, &edit, cause)?, edit.start.line);
                    let reach = top - 1..=top + change.new_lines();
                    if top <= cursor_line {
                        let holds_cursor = reach.contains(&saved_cursor.line);
                        cursor_line =
                            if holds_cursor { saved_cursor.line } else { top + unchanged_lines(&edit, &inverse) };
                    }
                    (added, removed) = (added + change.new_lines(), removed + change.old_lines());
                    (first, last) = (first.min(top), last.max(top + change.new_lines().max(1) - 1));
                    inverses.push(inverse);
                    // Edits within lines that adjoin are one change.
                    let adjoins = |other: &Edit| other.shape == Shape::Chars && reach.contains(&other.start.line);
                    next = edits.next_if(|other| edit.shape == Shape::Chars && adjoins(other));
                }
                Ok::<_, crate::Error>(())
            })?;
        }

        let buffer = self.buf_mut();
        buffer.undo.steps.entry(seq).or_default().edits = inverses;
        buffer.marks.named.extend(marks);
        let is_saved = buffer
            .saved_state
            .is_some_and(|saved| same_text(&buffer.undo, saved) == same_text(&buffer.undo, buffer.undo.current));
        buffer.options.store(opt::modified, !is_saved);
        let count = buffer.line_count();
        if first != usize::MAX {
            self.set_change_marks(Pos::new(first.min(count), 0), Pos::new(last.min(count), 0));
        }
        self.place_cursor_after_undo(if first == usize::MAX { saved_cursor.line } else { cursor_line }, saved_cursor);
        self.announce_ticks(id, 1);
        Ok((added, removed))
    }

    fn place_cursor_after_undo(&mut self, line: usize, saved: Pos) {
        // Just below the saved cursor means `o`, which is undone back to where it was typed.
        let line = line.min(self.buf().line_count());
        if line == saved.line || line == saved.line + 1 {
            self.set_cursor(saved);
        } else {
            self.go_to_line(line);
        }
    }
}

/// How many lines at the start of an edit stay as they were; 0 when all do.
fn unchanged_lines(edit: &Edit, inverse: &Edit) -> usize {
    let (new, old) = (&edit.text, &inverse.text);
    let common = new.iter().zip(old).take_while(|(new, old)| new == old).count();
    if edit.shape == Shape::Lines && common < new.len() {
        memchr::memchr_iter(b'\n', &new[..common]).count()
    } else {
        0
    }
}

/// The oldest state with the text of `seq`, as far as steps that alter nothing lead back.
fn same_text(undo: &UndoTree, mut seq: Seq) -> Seq {
    while let Some(step) = undo.steps.get(&seq).filter(|step| seq != undo.root && step.edits.is_empty()) {
        seq = step.parent;
    }
    seq
}

/// `14:05:09`, in the local zone.
pub fn time_of_day(seconds_since_epoch: u64) -> String {
    let time = seconds_since_epoch as libc::time_t;
    // SAFETY: all zeros is a valid `tm`, and both pointers are to live locals.
    let parts = unsafe {
        let mut parts: libc::tm = std::mem::zeroed();
        libc::localtime_r(&time, &mut parts);
        parts
    };
    format!("{:02}:{:02}:{:02}", parts.tm_hour, parts.tm_min, parts.tm_sec)
}
