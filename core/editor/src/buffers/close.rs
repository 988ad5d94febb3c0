//! Hiding, unloading, deleting and wiping buffers, and leaving the editor.

use super::{BufferId, Opening};
use crate::autocmd::{Event, Subject};
use crate::ex::Modifier;
use crate::files::{Moment, Writing};
use crate::options::opt;
use crate::{Dict, Editor, Error, ErrorKind, Result, WindowId, bail};
use tenon_text::Text;

/// What becomes of a buffer that no window shows. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    Hide,
    Unload,
    Delete,
    Wipe,
}

/// Which option lets a command write a changed buffer in order to leave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Saving {
    Never,
    /// As for `:edit` and `:quit`.
    UnderAutowriteall,
    /// As for `:next` and `:buffer`. 'autowriteall' implies it.
    UnderAutowrite,
}

impl Editor {
    pub fn window_count(&self, id: BufferId) -> usize {
        self.windows().filter(|window| window.buffer == id).count()
    }

    fn usual_fate(&self, id: BufferId) -> Result<Fate> {
        let buffer = self.buffer(id)?;
        Ok(match buffer.options.string(opt::bufhidden).as_bytes() {
            b"hide" => Fate::Hide,
            b"unload" => Fate::Unload,
            b"delete" => Fate::Delete,
            b"wipe" => Fate::Wipe,
            _ if self.flag(opt::hidden) || self.modifiers.has(Modifier::HIDE) => Fate::Hide,
            _ if buffer.name.is_empty() => Fate::Delete,
            _ => Fate::Unload,
        })
    }

    /// Fails when a jump from one window on the buffer would lose changes.
    pub fn check_may_abandon(&mut self, id: BufferId, force: bool) -> Result<()> {
        self.check_may_let_go(id, force, Saving::UnderAutowrite)
    }

    /// The same, for any way in which a window lets go of the buffer.
    pub fn check_may_let_go(&mut self, id: BufferId, force: bool, saving: Saving) -> Result<()> {
        if force || self.window_count(id) > 1 || self.usual_fate(id)? == Fate::Hide {
            return Ok(());
        }
        self.check_saved(id, saving)
    }

    /// Fails when the buffer has changes that are neither saved nor given up.
    pub fn check_saved(&mut self, id: BufferId, saving: Saving) -> Result<()> {
        self.check_job_ended(id)?;
        if self.buffer(id)?.is_modified() && !self.save_or_ask(id, saving)? {
            bail!("E37: No write since last change (add ! to override)");
        }
        Ok(())
    }

    /// For a command whose `!` only hides the buffer, and so does not keep 'autowrite' from writing it.
    pub fn write_before_hiding(&mut self, id: BufferId) -> Result<()> {
        let is_wanted = (self.flag(opt::autowrite) || self.flag(opt::autowriteall)) && !self.wants_confirmation();
        if is_wanted
            && self.buffer(id)?.is_modified()
            && self.window_count(id) == 1
            && self.usual_fate(id)? != Fate::Hide
        {
            let result = self.save_or_ask(id, Saving::UnderAutowrite);
            self.carry_on(result)?;
        }
        Ok(())
    }

    /// Writes a modified buffer if an option says so, or asks under 'confirm'. True when its changes may now go.
    fn save_or_ask(&mut self, id: BufferId, saving: Saving) -> Result<bool> {
        let buffer = self.buffer(id)?;
        let is_allowed = match saving {
            Saving::Never => false,
            Saving::UnderAutowriteall => self.flag(opt::autowriteall),
            Saving::UnderAutowrite => self.flag(opt::autowrite) || self.flag(opt::autowriteall),
        };
        let question = format!("Save changes to \"{}\"? [Y]es, (N)o, (C)ancel:", buffer.display_name());
        let answer = if is_allowed && !buffer.name.is_empty() && !buffer.options.flag(opt::readonly) {
            Some('y')
        } else if self.wants_confirmation() {
            self.ask_afresh(&question, "ync")?
        } else {
            None
        };
        match answer {
            Some('y') => self.in_buffer(id, |ed| ed.write_buffer(&Writing::default()))?,
            Some('n') => self.buffer_mut(id)?.set_modified(false),
            _ => {}
        }
        Ok(!self.buffer(id)?.is_modified())
    }

    /// Sends the events of `window` letting go of its buffer, and says what is to become of that.
    /// Changes are given up only when `discard` says so.
    pub(crate) fn announce_departure(&mut self, window: WindowId, discard: bool) -> Result<Fate> {
        let id = self.window(window)?.buffer;
        if self.window_count(id) > 1 || self.buffer(id)?.in_use {
            return Ok(Fate::Hide);
        }
        self.fire_for(Event::BufWinLeave, id)?;
        let keeps_changes = self.buffer(id)?.is_modified() && !discard && self.usual_fate(id)? < Fate::Wipe;
        let fate = if keeps_changes { Fate::Hide } else { self.usual_fate(id)? };
        let fate = self.fate_of_left_terminal(id, fate, discard).unwrap_or(fate);
        self.announce_fate(id, fate)?;
        Ok(fate)
    }

    fn announce_fate(&mut self, id: BufferId, fate: Fate) -> Result<()> {
        let buffer = self.buffer_mut(id)?;
        (buffer.in_use, buffer.is_leaving) = (fate > Fate::Hide, true);
        let events = [
            (Event::BufHidden, fate == Fate::Hide),
            (Event::BufUnload, fate >= Fate::Unload && buffer.loaded),
            (Event::BufDelete, fate >= Fate::Delete && buffer.is_listed()),
            (Event::BufWipeout, fate == Fate::Wipe),
        ];
        let result = events
            .into_iter()
            .filter(|(_, applies)| *applies)
            .try_for_each(|(event, _)| self.fire_for(event, id).map(drop));
        let buffer = self.buffer_mut(id)?;
        (buffer.in_use, buffer.is_leaving) = (false, false);
        result
    }

    pub fn check_may_show(&self, id: BufferId) -> Result<()> {
        if self.buffer(id)?.is_leaving && id != self.buf().id {
            bail!("E1546: Cannot switch to a closing buffer");
        }
        Ok(())
    }

    /// Carries out a fate whose events have been sent, unless a window shows the buffer again.
    pub(crate) fn dispose(&mut self, id: BufferId, fate: Fate) -> Result<()> {
        if fate == Fate::Hide || self.buffer(id).is_err() || self.window_count(id) > 0 {
            return Ok(());
        }
        self.forget_contents(id, fate)?;
        if fate >= Fate::Delete {
            self.buffer_mut(id)?.options.store(opt::buflisted, false);
        }
        if fate == Fate::Wipe {
            self.remove_autocmds(|autocmd| autocmd.subject == Subject::Buffer(id));
            for window in self.windows.iter_mut() {
                window.alternate.take_if(|alternate| *alternate == id);
                window.jumps.places.retain(|place| place.buffer != id);
                window.jumps.index = window.jumps.index.min(window.jumps.places.len());
            }
            self.buffers.remove(id.0 - 1);
        }
        Ok(())
    }

    pub(super) fn forget_contents(&mut self, id: BufferId, fate: Fate) -> Result<()> {
        if self.buffer(id)?.loaded {
            self.tell_file_listeners(id, Moment::Unloading)?;
            self.buffer_mut(id)?.loaded = false;
            self.replace_all_text(id, Text::default())?;
        }
        if fate >= Fate::Delete {
            let fresh = self.options.for_new_buffer.clone();
            let buffer = self.buffer_mut(id)?;
            buffer.reset_options(&fresh);
            (buffer.variables, buffer.mappings, buffer.commands) =
                (Dict::default(), Default::default(), Default::default());
            buffer.marks.named.retain(|name, _| name.is_ascii_uppercase() || *name == '"');
            buffer.set_changedtick(buffer.changedtick());
        }
        Ok(())
    }

    /// `:bunload`, `:bdelete` and `:bwipeout`. Windows on the buffer close, and the last one gets another buffer.
    pub fn close_buffer(&mut self, id: BufferId, fate: Fate, force: bool) -> Result<()> {
        if self.buffer(id)?.in_use {
            let is_being_vacated = self.windows().any(|window| window.buffer == id && window.is_closing());
            if is_being_vacated && !self.buffer(id)?.is_leaving {
                return Ok(());
            }
            bail!("E937: Attempt to delete a buffer that is in use: {}", self.buffer(id)?.display_name());
        }
        let fate = self.fate_of_closed(id, fate, force)?;
        if !force && self.buffer(id)?.is_modified() && !self.save_or_ask(id, Saving::Never)? {
            if self.wants_confirmation() {
                return Err(Error::failed());
            }
            bail!("E89: No write since last change for buffer {id} (add ! to override)");
        }
        if fate == Fate::Unload && self.buf().id == id && self.successor(id).is_none() {
            bail!("E90: Cannot unload last buffer");
        }
        // With no file, there is nothing to load it from again.
        let fate = if self.buffer(id)?.name.is_empty() { fate.max(Fate::Delete) } else { fate };
        let showing: Vec<WindowId> =
            self.windows().filter(|window| window.buffer == id).map(|window| window.id).collect();
        if !showing.is_empty() {
            self.check_text_lock()?;
        }
        let is_blank =
            self.buffer(id).is_ok_and(|own| own.name.is_empty() && own.text.is_empty() && own.terminal().is_none());
        if is_blank && showing == [self.win().id] && self.is_last_window(showing[0]) && self.successor(id).is_none() {
            // What would take its place is no different.
            self.buffer_mut(id)?.set_modified(false);
            return self.edit_file(b"", &Opening { force: true, ..Opening::default() });
        }
        self.buffer_mut(id)?.in_use = true;
        let vacated = self.vacate(id, &showing, fate);
        self.buffer_mut(id)?.in_use = false;
        self.dispose(id, fate)?;
        if fate == Fate::Wipe && self.windows().any(|window| window.buffer == id && window.is_closing()) {
            // The events of that window's closing have led here, and it will take the buffer with it.
            self.buffer_mut(id)?.options.store(opt::bufhidden, "wipe");
        }
        if vacated? { self.arrive(&Opening::default()) } else { Ok(()) }
    }

    /// Takes a buffer out of its windows and announces its fate. True when the current window got another buffer.
    fn vacate(&mut self, id: BufferId, showing: &[WindowId], fate: Fate) -> Result<bool> {
        let mut last = None;
        let current = self.win().id;
        let others = showing.iter().rev().filter(|&&window| window != current);
        for &window in showing.iter().filter(|&&window| window == current).chain(others) {
            match self.window(window) {
                Ok(_) if self.is_last_window(window) || last == Some(window) => last = Some(window),
                Ok(_) => {
                    if self.window_count(id) == 1 {
                        self.fire_for(Event::BufWinLeave, id)?;
                    }
                    let tabs = self.tabs.pages.len();
                    self.close_window(window, true)?;
                    // The window in which the closing of a tab page leaves the cursor stays.
                    if window == current && self.tabs.pages.len() < tabs && self.buf().id == id {
                        last = Some(self.win().id);
                    }
                }
                Err(_) => {}
            }
        }
        let last = last.filter(|&window| self.window(window).is_ok());
        if let Some(window) = last {
            self.enter_window(window)?;
            self.end_visual();
            self.fire(Event::BufLeave)?;
            self.remember_visit(window);
            self.fire_for(Event::BufWinLeave, id)?;
        }
        self.announce_fate(id, fate)?;
        let Some(window) = last else { return Ok(false) };
        let next = self.successor(id).map_or_else(|| self.new_buffer(b"", true), Ok)?;
        self.put_buffer_in(window, next)?;
        self.win_mut().alternate = Some(id);
        Ok(true)
    }

    /// The buffer to show in place of one that goes: the last one left, or else the nearest listed one.
    fn successor(&self, id: BufferId) -> Option<BufferId> {
        let usable = |other: &BufferId| *other != id && self.buffer(*other).is_ok_and(|buffer| buffer.is_listed());
        let recent = self.win().jumps.places.iter().rev().map(|place| place.buffer);
        let (after, before) =
            (self.buffers().filter(|buffer| buffer.id > id), self.buffers().rev().filter(|buffer| buffer.id < id));
        let candidates: Vec<BufferId> =
            recent.chain(after.chain(before).map(|buffer| buffer.id)).filter(usable).collect();
        candidates
            .iter()
            .find(|&&other| self.buffer(other).is_ok_and(|buffer| buffer.loaded))
            .or(candidates.first())
            .copied()
    }

    /// Fails when some buffer has changes that exiting would lose, and shows that buffer.
    pub fn check_nothing_unsaved(&mut self) -> Result<()> {
        let current = self.buf().id;
        let mut modified: Vec<BufferId> =
            self.buffers().filter(|buffer| buffer.is_modified()).map(|buffer| buffer.id).collect();
        modified.sort_by_key(|&id| id != current);
        for id in modified {
            if self.save_or_ask(id, Saving::UnderAutowriteall)? {
                continue;
            }
            let name = self.buffer(id)?.display_name();
            let shown_in =
                self.windows().find(|window| window.buffer == id && !window.is_popup()).map(|window| window.id);
            match shown_in {
                _ if id == current => bail!("E37: No write since last change (add ! to override)"),
                Some(window) => self.enter_window(window)?,
                None => self.show_buffer(id)?,
            }
            bail!("E162: No write since last change for buffer \"{name}\"");
        }
        Ok(())
    }

    /// Sends the last events, and gives the error that unwinds to `main`.
    pub fn exit(&mut self, status: i32) -> Error {
        if self.set_vvar("exiting", status).is_null() {
            self.autocmds.running.clear();
            self.messages.catching = 0;
            let windows: Vec<(WindowId, BufferId)> = self.windows().map(|window| (window.id, window.buffer)).collect();
            windows.iter().for_each(|&(window, _)| self.remember_visit(window));
            let loaded: Vec<BufferId> = self.buffers().filter(|buffer| buffer.loaded).map(|buffer| buffer.id).collect();
            let shown = loaded
                .iter()
                .filter(|id| windows.iter().any(|(_, buffer)| buffer == *id))
                .map(|&id| (Event::BufWinLeave, id));
            let last = [Event::VimLeavePre, Event::VimLeave].map(|event| (event, self.buf().id));
            for (event, id) in shown.chain(loaded.iter().map(|&id| (Event::BufUnload, id))).chain(last) {
                if let Err(error) = self.fire_for(event, id) {
                    self.show_error(&error);
                }
            }
            if let Some(Err(error)) = self.services.scripts.clone().map(|scripts| scripts.finish(self)) {
                self.show_error(&error);
            }
        }
        Error::of_kind(ErrorKind::Exit(status), "")
    }
}
