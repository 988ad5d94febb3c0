//! The edits of one command, counted as one change.

use crate::{Buffer, BufferId, Editor};

/// Beyond so many lines, a call to a listener for each would take longer than the command, and it hears of whole blocks.
const MAX_LINES_TOLD_APART: usize = 2000;

/// How far a change moves `b:changedtick`, before its edits are told of and after. Vim counts some as several.
#[derive(Clone, Copy)]
pub struct Ticks {
    pub before: usize,
    pub after: usize,
}

impl Ticks {
    pub const fn before(count: usize) -> Ticks {
        Ticks { before: count, after: 0 }
    }

    pub const fn after(count: usize) -> Ticks {
        Ticks { before: 0, after: count }
    }
}

pub(crate) struct Batch {
    buffer: BufferId,
    ticks: Ticks,
    has_edits: bool,
}

impl Buffer {
    /// Whether someone wants to hear of each piece of a change to so many lines.
    pub fn wants_pieces(&self, lines: usize) -> bool {
        self.has_byte_listener && lines <= MAX_LINES_TOLD_APART
    }
}

impl Editor {
    /// Runs `work`, whose edits to `buffer` are one change. It must not wait for the user.
    #[inline]
    pub fn batch<T>(&mut self, buffer: BufferId, ticks: Ticks, work: impl FnOnce(&mut Editor) -> T) -> T {
        let is_outermost = self.batch.is_none();
        self.batch.get_or_insert(Batch { buffer, ticks, has_edits: false });
        let result = work(self);
        if is_outermost {
            self.end_batch();
        }
        result
    }

    /// Whether the edit that is being told of is part of a change whose end the tick listeners will hear of.
    pub fn is_in_batch(&self, buffer: BufferId) -> bool {
        self.batch.as_ref().is_some_and(|batch| batch.buffer == buffer)
    }

    /// How far an edit that is made now moves `b:changedtick`.
    #[inline]
    pub(super) fn count_edit(&mut self, buffer: BufferId) -> usize {
        let Some(batch) = self.batch.as_mut().filter(|batch| batch.buffer == buffer) else { return 1 };
        if std::mem::replace(&mut batch.has_edits, true) { 0 } else { batch.ticks.before }
    }

    pub(crate) fn end_batch(&mut self) {
        if let Some(batch) = self.batch.take().filter(|batch| batch.has_edits) {
            self.announce_ticks(batch.buffer, batch.ticks.after);
        }
    }

    pub(super) fn announce_ticks(&mut self, id: BufferId, count: usize) {
        let Ok(buffer) = self.buffer_mut(id) else { return };
        if count > 0 {
            buffer.set_changedtick(buffer.changedtick + count);
        }
        for index in 0..if self.display.is_previewing { 0 } else { self.tick_listeners.len() } {
            self.with_text_lock(|ed| ed.tick_listeners[index](ed, id));
        }
    }
}
