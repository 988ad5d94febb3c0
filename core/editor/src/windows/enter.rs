//! Making another window current, for good or for a moment.

use super::WindowId;
use super::float::Float;
use super::layout::Axis;
use crate::autocmd::Event;
use crate::options::opt;
use crate::{BufferId, Editor, Result, bail};

impl Editor {
    /// Goes to a window, in whichever tab page, with the events of that.
    pub fn enter_window(&mut self, id: WindowId) -> Result<()> {
        if id == self.current_window {
            return Ok(());
        }
        self.check_text_lock()?;
        let window = self.window(id)?;
        if window.is_popup() && self.buffer_of(window).terminal().is_none() {
            bail!("E366: Not allowed to enter a popup window");
        }
        let changes_tab = window.tab != self.tab().id;
        self.go_to_window(id, if changes_tab { &[Event::WinEnter, Event::TabEnter] } else { &[Event::WinEnter] })
    }

    /// For a command that goes through many buffers: if the current window has 'winfixbuf', the previous window or a
    /// new one takes its place.
    pub fn leave_fixed_window(&mut self) -> Result<()> {
        if !self.flag(opt::winfixbuf) {
            return Ok(());
        }
        let is_free = |id: &WindowId| self.window(*id).is_ok_and(|window| !window.options.flag(opt::winfixbuf));
        let left = match self.tab().previous.filter(is_free) {
            Some(previous) => self.enter_window(previous),
            None => self.split_window(self.win().id, self.usual_split(false, None), true).map(drop),
        };
        self.carry_on(left)?;
        if self.flag(opt::winfixbuf) {
            bail!("E1513: Cannot switch buffer. 'winfixbuf' is enabled");
        }
        Ok(())
    }

    /// By its index.
    pub fn enter_tab(&mut self, index: usize) -> Result<()> {
        self.tabs.pages.get(index).map(|tab| tab.current).map_or(Ok(()), |window| self.enter_window(window))
    }

    pub(super) fn go_to_window(&mut self, id: WindowId, events: &[Event]) -> Result<()> {
        if events.contains(&Event::WinNew) {
            *self.window_mut(id)?.state() = super::close::SplitFrom(Some(self.current_window));
        }
        let changes_buffer = self.announce_leaving(id)?;
        // An autocommand may have closed it.
        if self.window(id).is_ok() { self.settle_in(id, events, changes_buffer) } else { Ok(()) }
    }

    /// Sends the events of leaving the current window for `next`, and says whether that shows another buffer.
    pub(super) fn announce_leaving(&mut self, next: WindowId) -> Result<bool> {
        let (buffer, tab) = self.window(next).map(|window| (window.buffer, window.tab))?;
        let changes_buffer = buffer != self.buf().id;
        self.end_undo_step();
        self.leave_prompt()?;
        if changes_buffer {
            self.end_visual();
            self.fire(Event::BufLeave)?;
        }
        self.fire(Event::WinLeave)?;
        if tab != self.tab().id {
            self.fire(Event::TabLeave)?;
        }
        Ok(changes_buffer)
    }

    pub(super) fn settle_in(&mut self, id: WindowId, events: &[Event], changes_buffer: bool) -> Result<()> {
        let (old, old_tab, tab) = (self.current_window, self.tab().id, self.window(id)?.tab);
        if tab != old_tab {
            self.tabs.previous = Some(old_tab);
        } else if old != id {
            self.tab_mut().previous = Some(old);
        }
        self.make_current(id)?;
        self.tab_mut().current = id;
        self.enter_window_directory()?;
        self.follow_current_file()?;
        self.win_mut().states.remove::<super::resize::DisplacedCursor>();
        self.win_mut().unsettle();
        self.clamp_cursor();
        for (axis, least, fixed) in
            [(Axis::Height, opt::winheight, opt::winfixheight), (Axis::Width, opt::winwidth, opt::winfixwidth)]
        {
            let (window, least) = (self.win(), if self.flag(fixed) { 1 } else { self.size(least) });
            if window.float.is_none() && [window.rect.height, window.rect.width][axis as usize] < least {
                self.resize_window(id, axis, least)?;
            }
        }
        events
            .iter()
            .chain(changes_buffer.then_some(&Event::BufEnter))
            .try_for_each(|&event| self.fire(event).map(drop))
    }

    pub(super) fn make_current(&mut self, id: WindowId) -> Result<()> {
        self.tabs.current = self.tabs.index_of(self.window(id)?.tab).unwrap_or(self.tabs.current);
        self.current_window = id;
        Ok(())
    }

    /// Runs `action` with another window current, and sends no event for that: `win_execute()`.
    pub fn in_window<T>(&mut self, id: WindowId, action: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
        let outer = self.current_window;
        if id == outer {
            return action(self);
        }
        self.make_current(id)?;
        let (tab, remembered, visual) = (self.tab().id, self.tab().current, self.visual.take());
        let result = action(self);
        if self.window(remembered).is_ok_and(|window| window.tab == tab) {
            self.tabs.get_mut(tab)?.current = remembered;
        }
        if self.make_current(outer).is_ok() {
            self.visual = visual;
            self.follow_window_directory();
        }
        result
    }

    /// Like [`Editor::in_window`], and comes back even from the current window, where `action` has left that.
    pub fn visit_window<T>(&mut self, id: WindowId, action: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
        let outer = self.current_window;
        let result = self.in_window(id, action);
        if self.current_window != outer && self.make_current(outer).is_ok() {
            self.tab_mut().current = outer;
            self.follow_window_directory();
        }
        result
    }

    /// Runs `action` with a buffer current: in a window that shows it, or else in an unseen one.
    pub fn in_buffer<T>(&mut self, id: BufferId, action: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
        if self.buf().id == id {
            return action(self);
        }
        let shown_in = self.windows().find(|window| window.buffer == id).map(|window| window.id);
        if let Some(window) = shown_in {
            return self.in_window(window, action);
        }
        self.in_unseen_window(id, action)
    }

    /// Runs `action` in a window on a buffer that is there only for that long.
    pub fn in_unseen_window<T>(&mut self, id: BufferId, action: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
        let (height, width) = self.screen_size();
        let float = Float { hidden: true, popup: true, is_stand_in: true, height, width, ..Float::default() };
        let unseen = self.open_float(id, float)?;
        let result = self.in_window(unseen, action);
        if self.window(unseen).is_ok() {
            self.discard_window(unseen)?;
        }
        result
    }
}
