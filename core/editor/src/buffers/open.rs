//! Making buffers, and showing them in the current window.

use super::{BufferId, Fate, Saving, Visit, seconds_since_epoch};
use crate::autocmd::Event;
use crate::ex::{Invocation, Modifier};
use crate::files::{FileOptions, Moment, path};
use crate::options::opt;
use crate::owner::Superseded;
use crate::{Editor, Result, bail};
use tenon_text::{Pos, Str};

/// How to start editing a buffer.
#[derive(Clone, Debug, Default)]
pub struct Opening {
    /// Leave the current one even if it has changes. They are discarded, unless `hides` is set too.
    pub force: bool,
    /// A buffer that is left by force stays loaded with its changes, as for `:buffer!`.
    pub hides: bool,
    pub options: FileOptions,
    /// Run afterwards: `+{command}`.
    pub command: Option<Str>,
}

impl From<&Invocation> for Opening {
    fn from(call: &Invocation) -> Opening {
        Opening {
            force: call.bang,
            hides: false,
            options: call.file_options.clone(),
            command: call.plus_command.clone(),
        }
    }
}

impl Editor {
    /// Adds an unloaded buffer, which has no file when `name` is empty.
    pub fn new_buffer(&mut self, name: &[u8], listed: bool) -> Result<BufferId> {
        let id = self.push_buffer();
        self.introduce(id, name, listed)
    }

    /// One with no name, which its events find as `prepare` has left it.
    pub fn new_prepared_buffer(&mut self, listed: bool, prepare: impl FnOnce(&mut super::Buffer)) -> Result<BufferId> {
        let id = self.push_buffer();
        prepare(self.buffer_mut(id)?);
        self.introduce(id, b"", listed)
    }

    fn introduce(&mut self, id: BufferId, name: &[u8], listed: bool) -> Result<BufferId> {
        self.set_names(id, name)?;
        if !listed {
            self.buffer_mut(id)?.options.store(opt::buflisted, false);
        }
        self.fire_for(Event::BufNew, id)?;
        if listed {
            self.fire_for(Event::BufAdd, id)?;
        }
        self.buffer(id).map(|buffer| buffer.id)
    }

    /// A full name stays as it was given until the folder changes, but for those on the program's command line.
    fn set_names(&mut self, id: BufferId, name: &[u8]) -> Result<()> {
        let is_starting = self.starting && self.context.script == 0;
        let buffer = self.buffer_mut(id)?;
        buffer.full_name = if name.is_empty() { Str::new() } else { path::full_name(name) };
        buffer.name = if name.starts_with(b"/") && is_starting && !buffer.is_scratch() {
            path::relative(name)
        } else {
            name.into()
        };
        Ok(())
    }

    /// The buffer for a file, added if need be.
    pub fn buffer_for(&mut self, name: &[u8], listed: bool) -> Result<BufferId> {
        let Some(id) = self.buffer_named(name) else { return self.new_buffer(name, listed) };
        if listed && !self.buffer(id)?.is_listed() {
            self.buffer_mut(id)?.options.store(opt::buflisted, true);
            self.fire_for(Event::BufAdd, id)?;
        }
        Ok(id)
    }

    /// Like [`Editor::buffer_for`], but the first file of a fresh editor gets its first buffer, still unloaded.
    pub fn buffer_for_argument(&mut self, name: &[u8]) -> Result<BufferId> {
        if !self.current_is_reusable(name) {
            return self.buffer_for(name, true);
        }
        self.buf_mut().loaded = false;
        self.introduce(self.buf().id, name, true)
    }

    /// Whether the current buffer is so blank that it can become the one for `name`.
    fn current_is_reusable(&self, name: &[u8]) -> bool {
        let buffer = self.buf();
        let is_blank = buffer.name.is_empty() && buffer.text.is_empty() && !buffer.is_modified();
        is_blank
            && buffer.options.string(opt::buftype) != "quickfix"
            && self.window_count(buffer.id) == 1
            && self.buffer_named(name).is_none()
    }

    /// `:file {name}`, without the alternate buffer that it leaves.
    pub fn rename_buffer(&mut self, id: BufferId, name: &[u8]) -> Result<()> {
        if let Some(other) = self.buffer_named(name).filter(|&other| other != id) {
            if self.buffer(other).is_ok_and(|own| own.loaded && own.states.get::<Superseded>().is_none()) {
                bail!("E95: Buffer with this name already exists");
            }
            self.without_autocmds(|ed| ed.close_buffer(other, Fate::Wipe, true))?;
        }
        self.fire_for(Event::BufFilePre, id)?;
        self.set_names(id, name)?;
        self.buffer_mut(id)?.renamed = true;
        self.tell_file_listeners(id, Moment::Renamed)?;
        self.fire_for(Event::BufFilePost, id)?;
        self.follow_current_file()
    }

    /// `bufload()`.
    pub fn load_buffer(&mut self, id: BufferId) -> Result<()> {
        if self.buffer(id)?.loaded {
            return Ok(());
        }
        self.in_buffer(id, |ed| ed.read_current_buffer(&FileOptions::default()))
    }

    /// `:edit {name}`; with an empty name, `:enew`. The current file is read again.
    pub fn edit_file(&mut self, name: &[u8], opening: &Opening) -> Result<()> {
        let current = self.buf().id;
        if self.buffer_named(name) == Some(current) {
            return self.reload_buffer(opening);
        }
        self.check_may_leave(opening.force, Saving::UnderAutowriteall)?;
        if !self.current_is_reusable(name) {
            let id = self.buffer_for(name, true)?;
            return self.enter_buffer(id, opening);
        }
        let window = self.win().id;
        self.buf_mut().is_leaving = true;
        let announced = self.visit_window(window, |ed| {
            let events =
                [(Event::BufUnload, true), (Event::BufDelete, ed.buf().is_listed()), (Event::BufWipeout, true)];
            let mut due = events.into_iter().filter(|(_, is_due)| *is_due);
            due.try_for_each(|(event, _)| if ed.buf().id == current { ed.fire(event).map(drop) } else { Ok(()) })
        });
        self.buffer_mut(current)?.is_leaving = false;
        announced?;
        self.forget_contents(current, Fate::Delete)?;
        match self.introduce(current, name, true) {
            Err(_) if self.buffer(current).is_err() => return Ok(()),
            introduced => introduced?,
        };
        self.arrive(opening)
    }

    /// `:edit` with no name.
    pub fn reload_buffer(&mut self, opening: &Opening) -> Result<()> {
        if !opening.force {
            self.check_saved(self.buf().id, Saving::UnderAutowriteall)?;
        }
        let cursor = self.cursor();
        self.buf_mut().options.store(opt::readonly, false);
        self.fire(Event::BufUnload)?;
        let result = self.read_current_buffer(&opening.options);
        self.set_cursor(if self.option_has(opt::cpoptions, "g") { Pos::START } else { cursor });
        self.carry_on(result)?;
        self.announce_arrival(opening)
    }

    /// `:buffer`: shows a buffer in the current window.
    pub fn switch_buffer(&mut self, id: BufferId, opening: &Opening) -> Result<()> {
        self.buffer(id)?;
        if id == self.buf().id && !self.buf().loaded {
            return self.arrive(opening);
        }
        if id == self.buf().id {
            return opening.command.as_ref().map_or(Ok(()), |command| self.execute(command));
        }
        self.check_may_leave(opening.force, Saving::UnderAutowrite)?;
        if opening.hides {
            self.write_before_hiding(self.buf().id)?;
        }
        self.enter_buffer(id, opening)
    }

    fn check_may_leave(&mut self, force: bool, saving: Saving) -> Result<()> {
        self.check_text_lock()?;
        if self.flag(opt::winfixbuf) && !force {
            bail!("E1513: Cannot switch buffer. 'winfixbuf' is enabled");
        }
        self.check_may_let_go(self.buf().id, force, saving)
    }

    /// Like [`Editor::switch_buffer`], but a buffer with changes is hidden and never refused.
    pub fn show_buffer(&mut self, id: BufferId) -> Result<()> {
        if id == self.buf().id {
            self.switch_buffer(id, &Opening::default())
        } else {
            self.enter_buffer(id, &Opening::default())
        }
    }

    fn enter_buffer(&mut self, id: BufferId, opening: &Opening) -> Result<()> {
        let (window, old) = (self.win().id, self.buf().id);
        self.check_may_show(id)?;
        self.end_visual();
        if self.mode != crate::mode::Mode::Insert || self.window_count(old) == 1 {
            self.end_undo_step();
        }
        self.push_jump();
        if !self.modifiers.has(Modifier::KEEPALT) {
            self.win_mut().alternate = Some(old);
        }
        self.fire(Event::BufLeave)?;
        if self.buffer(id).is_err() {
            bail!("E143: Autocommands unexpectedly deleted new buffer");
        } else if self.window(window).is_err() {
            return Ok(());
        }
        self.remember_visit(window);
        self.buffer_mut(id)?.in_use = true;
        let fate = self.announce_departure(window, opening.force && !opening.hides);
        self.buffer_mut(id)?.in_use = false;
        let fate = fate?;

        self.put_buffer_in(self.win().id, id)?;
        self.dispose(old, fate)?;
        self.arrive(opening)
    }

    pub(crate) fn remember_visit(&mut self, id: crate::WindowId) {
        let Ok(window) = self.window(id) else { return };
        let (cursor, options) = (window.cursor, window.float.is_none().then(|| window.options.clone()));
        let change_index = window.jumps.change_index;
        let open: Vec<_> = self.windows().map(|window| window.id).collect();
        let Ok(buffer) = self.buffer_mut(window.buffer) else { return };
        buffer.visits.retain(|visit| visit.window != id && open.contains(&visit.window));
        buffer.visits.push(Visit { window: id, cursor, options, change_index });
        buffer.marks.named.insert('"', cursor);
    }

    /// Points a window at a buffer, as it last showed it, with no event.
    pub(crate) fn put_buffer_in(&mut self, window: crate::WindowId, id: BufferId) -> Result<()> {
        let fresh = self.options.for_new_buffer.clone();
        let buffer = self.buffer_mut(id)?;
        if !buffer.loaded && buffer.visits.is_empty() && !buffer.options_were_set {
            let listed = buffer.is_listed();
            buffer.reset_options(&fresh);
            buffer.options.store(opt::buflisted, listed);
        }
        let visit = buffer.visit_of(window).cloned();
        let change_index = visit
            .as_ref()
            .filter(|visit| visit.window == window)
            .map_or(buffer.marks.changes.len(), |visit| visit.change_index);
        let elsewhere = self
            .windows()
            .find(|other| other.buffer == id && other.float.is_none())
            .map(|other| (other.cursor, other.options.clone()));
        let (cursor, options) = match (visit, elsewhere) {
            (Some(visit), elsewhere) => (visit.cursor, visit.options.or(elsewhere.map(|(_, options)| options))),
            (None, Some((cursor, options))) => (cursor, Some(options)),
            (None, None) => (Pos::START, None),
        };
        let (is_first_visit, first_level) = (options.is_none(), self.number(opt::foldlevelstart));
        self.swap_folds(window, id)?;
        let window = self.window_mut(window)?;
        let mut options = options.unwrap_or_else(|| {
            if window.float.is_some() { window.options.clone() } else { window.option_defaults.clone() }
        });
        for kept in [opt::previewwindow, opt::scroll, opt::winfixbuf, opt::winfixheight, opt::winfixwidth] {
            options.put(kept, window.options.get(kept).cloned());
        }
        if is_first_visit && first_level >= 0 {
            options.store(opt::foldlevel, first_level);
        }
        (window.buffer, window.cursor, window.wanted_column, window.options) = (id, cursor, None, options);
        (window.top_line, window.skipped_rows, window.left_column, window.jumps.previous) = (1, 0, 0, None);
        window.jumps.change_index = change_index;
        window.refresh_closed_folds();
        Ok(())
    }

    /// Loads the buffer that the current window has just been given, and sends the events of entering it.
    pub(crate) fn arrive(&mut self, opening: &Opening) -> Result<()> {
        let (id, cursor) = (self.buf().id, self.cursor());
        self.buf_mut().last_used = seconds_since_epoch();
        if self.buf().loaded {
            self.check_file(id)?;
        } else {
            let result = self.read_current_buffer(&opening.options);
            self.carry_on(result)?;
            if !self.string(opt::keymap).is_empty() {
                let result = self.load_keymap();
                self.carry_on(result)?;
            }
        }
        let moved_by_autocommand = self.cursor() != cursor && self.cursor().line != 1;
        if self.buf().id == id && !moved_by_autocommand {
            self.set_cursor(if self.buf().visits.is_empty() && self.flag(opt::startofline) {
                self.first_non_blank(cursor.line)
            } else {
                cursor
            });
        }
        if self.starting && self.win().jumps.places.last().is_some_and(|place| place.buffer == id) {
            // The first file takes the place of the empty buffer, and so has the jump that left that.
            self.push_jump();
        }
        self.scroll_to_cursor(self.win().id);
        self.announce_arrival(opening)
    }

    fn announce_arrival(&mut self, opening: &Opening) -> Result<()> {
        self.fire(Event::BufEnter)?;
        self.fire(Event::BufWinEnter)?;
        self.follow_current_file()?;
        opening.command.as_ref().map_or(Ok(()), |command| self.execute(command))
    }
}
