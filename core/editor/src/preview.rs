//! Command previews. What a command would do is worked out on copies, which stand in for the buffers only while the
//! screen is drawn. No listener, timer or write ever meets them.

use crate::extmarks::{Extmark, Extmarks};
use crate::marks::BufferMarks;
use crate::options::Settings;
use crate::{Buffer, BufferId, Editor, Pos, Result, WindowId};
use tenon_text::Text;
use tenon_text::undo::{Seq, UndoTree};

/// All of a buffer that an edit touches.
#[derive(Default)]
struct Contents {
    text: Text,
    undo: UndoTree,
    saved_state: Option<Seq>,
    marks: BufferMarks,
    extmarks: Extmarks,
    options: Settings,
}

#[derive(Default)]
struct Preview {
    /// The contents that are not in their buffers just now, each with the tick of the real ones.
    others: Vec<(BufferId, usize, Contents)>,
    /// The cursors and top lines of the real contents, while those are out.
    views: Vec<(WindowId, Pos, usize)>,
    is_in_place: bool,
}

impl Contents {
    fn exchange(&mut self, buffer: &mut Buffer) {
        std::mem::swap(&mut self.text, &mut buffer.text);
        std::mem::swap(&mut self.undo, &mut buffer.undo);
        std::mem::swap(&mut self.saved_state, &mut buffer.saved_state);
        std::mem::swap(&mut self.marks, &mut buffer.marks);
        std::mem::swap(&mut self.extmarks, &mut buffer.extmarks);
        std::mem::swap(&mut self.options, &mut buffer.options);
    }
}

impl Editor {
    /// Whether the buffer holds a preview in place of its text.
    pub fn is_previewed(&self, id: BufferId) -> bool {
        let preview = self.states.get::<Preview>().filter(|preview| preview.is_in_place);
        preview.is_some_and(|preview| preview.others.iter().any(|(own, ..)| *own == id))
    }

    /// Puts a copy in the buffer, with `marks` for its extmarks.
    pub(crate) fn set_contents_aside(&mut self, id: BufferId, marks: Vec<Extmark>) -> Result<()> {
        if self.is_previewed(id) {
            return Ok(());
        }
        let buffer = self.buffer_mut(id)?;
        let (text, options) = (buffer.text.clone(), buffer.options.clone());
        let mut contents = Contents { text, options, marks: buffer.marks.clone(), ..Contents::default() };
        marks.into_iter().for_each(|mark| _ = contents.extmarks.set(Extmark { id: 0, ..mark }));
        contents.exchange(buffer);
        let tick = buffer.changedtick();
        self.state::<Preview>().others.push((id, tick, contents));
        Ok(())
    }

    /// Runs `action` on copies, and keeps them for the screen if it says so.
    pub fn make_preview(&mut self, action: impl FnOnce(&mut Editor) -> Result<bool>) {
        self.end_preview();
        let mut shown = Vec::new();
        for id in self.tab().windows() {
            let Ok(window) = self.window(id) else { continue };
            let (buffer, lines) = (window.buffer, window.top_line..=self.bottom_line(window));
            shown.push((buffer, self.decorations(id, lines)));
        }
        shown.sort_by_key(|(buffer, _)| *buffer != self.buf().id);
        self.exchange_contents();
        let listeners = std::mem::take(&mut self.change_listeners);
        self.display.is_previewing = true;
        let result = self.contain(|ed| {
            shown.into_iter().try_for_each(|(buffer, marks)| ed.set_contents_aside(buffer, marks))?;
            ed.keeping_repeats(|ed| ed.without_autocmds(|ed| ed.silently(|ed| ed.catching(action))))
        });
        self.display.is_previewing = false;
        let added = std::mem::replace(&mut self.change_listeners, listeners);
        self.change_listeners.extend(added);
        self.exchange_contents();
        if !matches!(result, Ok(true)) {
            self.end_preview();
        }
    }

    pub fn end_preview(&mut self) {
        self.states.remove::<Preview>();
    }

    /// Runs `draw` with the preview in place, unless a buffer has changed since that was made.
    pub fn with_preview<T>(&mut self, draw: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
        let is_fresh = |(id, tick, _): &(_, _, _)| self.buffer(*id).is_ok_and(|buffer| buffer.changedtick() == *tick);
        let preview = self.states.get::<Preview>().filter(|preview| !preview.is_in_place);
        if !preview.is_some_and(|preview| preview.others.iter().all(is_fresh)) {
            return draw(self);
        }
        self.exchange_contents();
        let result = self.contain(|ed| ed.with_text_lock(draw));
        self.exchange_contents();
        result
    }

    fn exchange_contents(&mut self) {
        let mut preview = std::mem::take(self.state::<Preview>());
        for (id, tick, contents) in &mut preview.others {
            if let Ok(buffer) = self.buffer_mut(*id) {
                contents.exchange(buffer);
                buffer.set_changedtick(*tick);
            }
        }
        let views = self.windows().map(|window| (window.id, window.cursor, window.top_line)).collect();
        for (id, cursor, top) in std::mem::take(&mut preview.views) {
            self.window_mut(id).into_iter().for_each(|window| (window.cursor, window.top_line) = (cursor, top));
        }
        preview.is_in_place = !preview.is_in_place;
        preview.views = if preview.is_in_place { views } else { Vec::new() };
        *self.state() = preview;
    }
}
