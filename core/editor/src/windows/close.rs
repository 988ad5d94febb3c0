//! Closing windows and tab pages.

use super::WindowId;
use super::layout::Axis;
use crate::autocmd::{Event, Occasion};
use crate::options::opt;
use crate::{Editor, Result, bail};

/// Marks a window whose closing has begun, so that its own events cannot close it again.
#[derive(Default)]
struct Closing;

/// Window state. Help gives the cursor back to that window, wherever it has been moved since.
#[derive(Default)]
pub(super) struct SplitFrom(pub Option<WindowId>);

impl super::Window {
    pub(crate) fn is_closing(&self) -> bool {
        self.states.get::<Closing>().is_some()
    }

    pub fn is_stand_in(&self) -> bool {
        self.float.as_ref().is_some_and(|float| float.is_stand_in)
    }
}

impl Editor {
    fn is_alone_in_tab(&self, id: WindowId) -> bool {
        self.tabs.pages.iter().any(|tab| tab.layout.is(id))
    }

    /// Whether it is the only split window of the only tab page.
    pub fn is_last_window(&self, id: WindowId) -> bool {
        self.tabs.pages.len() == 1 && self.is_alone_in_tab(id)
    }

    /// `:close`. With `force` a modified buffer is hidden, where otherwise it could be refused.
    pub fn close_window(&mut self, id: WindowId, force: bool) -> Result<()> {
        let is_terminal = self.buffer_of(self.window(id)?).terminal().is_some();
        if !is_terminal && (id == self.win().id || !self.window(id)?.is_popup()) {
            self.refuse_in_popup()?;
        }
        if !self.is_last_window(id) {
            self.check_may_let_go(self.window(id)?.buffer, force, crate::buffers::Saving::Never)?;
        }
        self.shut_window(id, false)
    }

    /// A popup is current only for a terminal, or under `win_execute()`, which is for its text and not for the layout.
    pub fn refuse_in_popup(&self) -> Result<()> {
        if self.win().is_stand_in() {
            return Ok(());
        }
        if self.win().is_popup() && self.buf().terminal().is_some() {
            bail!("E863: Not allowed for a terminal in a popup window");
        }
        if self.win().is_popup() {
            bail!("E994: Not allowed in a popup window");
        }
        Ok(())
    }

    /// Closes a window unchecked. With `discard` its buffer's changes go with it, as for `:quit!`.
    pub fn shut_window(&mut self, id: WindowId, discard: bool) -> Result<()> {
        if self.is_last_window(id) {
            bail!("E444: Cannot close last window");
        }
        if self.window(id)?.is_stand_in() {
            bail!("E813: Cannot close autocmd window");
        }
        if !self.window(id)?.is_popup() {
            self.check_layout_lock()?;
        }
        if self.display.command_window.is_some_and(|(window, _)| window == id && id == self.current_window) {
            self.display.leaves_command_window = true;
            return Ok(());
        }
        if self.window(id)?.is_closing() {
            return Ok(());
        }
        self.window_mut(id)?.state::<Closing>();
        let result = self.close_in_order(id, discard);
        if let Ok(window) = self.window_mut(id) {
            window.states.remove::<Closing>();
        }
        result
    }

    fn close_in_order(&mut self, id: WindowId, discard: bool) -> Result<()> {
        let (tab, buffer, popup) = self.window(id).map(|window| (window.tab, window.buffer, window.is_popup()))?;
        let closes_tab = self.is_alone_in_tab(id);
        if closes_tab {
            if self.tabs.get(tab)?.floats.iter().any(|&float| self.window(float).is_ok_and(super::Window::is_stand_in))
            {
                bail!("E814: Cannot close window, only autocmd window would remain");
            }
            self.in_window(id, |ed| ed.fire(Event::TabClosedPre))?;
            for float in self.tabs.get(tab)?.floats.clone() {
                self.shut_window(float, false)
                    .or_else(|error| if self.window(float).is_ok() { Err(error) } else { Ok(()) })?;
            }
        }
        let was_current = id == self.current_window;
        let changes_buffer = was_current && self.announce_leaving(self.heir(id)?)?;
        // What a WinClosed autocommand throws does not keep the window open.
        let occasion =
            Occasion { buffer: Some(buffer), file: Some(id.0.to_string().into()), ..Occasion::new(Event::WinClosed) };
        let announced = if popup { Ok(false) } else { self.fire_with(occasion) };
        self.remember_visit(id);
        let fate = self.announce_departure(id, discard)?;
        if self.is_last_window(id) {
            bail!("E444: Cannot close last window");
        }
        let number = self.tabs.index_of(tab).map_or(0, |index| index + 1);
        self.discard_window(id)?;
        self.dispose(buffer, fate)?;
        let is_shown = self.windows().any(|window| window.buffer == buffer);
        if let Ok(list) = self.buffer_mut(buffer)
            && !is_shown
            && list.options.string(opt::buftype) == "quickfix"
        {
            list.options.store(opt::buflisted, false);
        }
        if closes_tab {
            self.fire_for_name(Event::TabClosed, &number.to_string().into())?;
        }
        if was_current {
            self.settle_in(
                self.current_window,
                if closes_tab { &[Event::WinEnter, Event::TabEnter] } else { &[Event::WinEnter] },
                changes_buffer,
            )?;
        }
        announced.map(drop)
    }

    /// The window that becomes current in place of `id`.
    fn heir(&self, id: WindowId) -> Result<WindowId> {
        let window = self.window(id)?;
        let (tab, pages) = (self.tabs.get(window.tab)?, &self.tabs.pages);
        if tab.layout.is(id) {
            let index = self.tabs.index_of(tab.id).unwrap_or(0);
            let last_used = self
                .tabs
                .previous
                .and_then(|previous| self.tabs.index_of(previous))
                .filter(|&other| other != index && self.option_has(opt::tabclose, "uselast"));
            let left = index > 0 && (index + 1 == pages.len() || self.option_has(opt::tabclose, "left"));
            return Ok(pages
                .get(last_used.unwrap_or(if left { index - 1 } else { index + 1 }))
                .map_or(id, |tab| tab.current));
        }
        if window.float.is_some() {
            let usable = |other: &WindowId| {
                *other != id && self.window(*other).is_ok_and(|other| other.tab == tab.id && !other.is_popup())
            };
            return Ok([Some(tab.current), tab.previous]
                .into_iter()
                .flatten()
                .find(usable)
                .unwrap_or(tab.layout.windows()[0]));
        }
        let origin = window.states.get::<SplitFrom>().and_then(|from| from.0).filter(|&from| tab.layout.holds(from));
        if let Some(origin) = origin.filter(|_| self.buffer_of(window).options.bytes(opt::buftype) == b"help") {
            return Ok(origin);
        }
        let neighbour = self.without(id, &mut tab.layout.clone()).unwrap_or(id);
        let is_ordinary = |other: &WindowId| {
            *other != id
                && self.window(*other).is_ok_and(|other| {
                    !other.options.flag(opt::previewwindow)
                        && self.buffer_of(other).options.string(opt::buftype) != "quickfix"
                })
        };
        Ok(std::iter::once(neighbour).chain(tab.layout.windows()).find(is_ordinary).unwrap_or(neighbour))
    }

    fn without(&self, id: WindowId, layout: &mut super::layout::Frame) -> Option<WindowId> {
        let axis = layout.siblings(id)?.0;
        layout.remove(id, self.flag(if axis == Axis::Height { opt::splitbelow } else { opt::splitright }), |axis| {
            self.limits(axis)
        })
    }

    /// Takes a window out of its tab page's layout or floats; it must be put somewhere else next.
    /// Returns the axis along which it has left room.
    pub fn lift_out_of_layout(&mut self, id: WindowId) -> Result<Option<Axis>> {
        let tab = self.window(id)?.tab;
        let mut layout = self.tabs.get(tab)?.layout.clone();
        let axis = layout.siblings(id).map(|(axis, ..)| axis);
        self.without(id, &mut layout);
        let page = self.tabs.get_mut(tab)?;
        page.layout = layout;
        page.floats.retain(|&float| float != id);
        Ok(axis)
    }

    /// The same, and the others share its room as 'equalalways' says.
    pub fn take_out_of_layout(&mut self, id: WindowId) -> Result<()> {
        let tab = self.window(id)?.tab;
        if self.window(id)?.float.as_ref().is_some_and(|float| float.is_stand_in) {
            self.tabs.get_mut(tab)?.floats.retain(|&float| float != id);
            return Ok(());
        }
        let page = self.tabs.get(tab)?;
        let spans_page = matches!(&page.layout.content, super::layout::Content::Split(_, parts) if parts.iter().any(|part| part.is(id)));
        let (current, neighbour) = (page.current, self.without(id, &mut page.layout.clone()));
        let axis = self.lift_out_of_layout(id)?;
        if let Some((axis, neighbour)) = axis.filter(|&axis| self.keeps_equal(axis)).zip(neighbour) {
            let limits = self.limits(axis);
            let layout = &mut self.tabs.get_mut(tab)?.layout;
            if spans_page { layout } else { layout.in_line_with(neighbour, axis) }.equalize(&limits, current);
        }
        self.fit_layout();
        Ok(())
    }

    /// Removes a window with no event.
    pub(super) fn discard_window(&mut self, id: WindowId) -> Result<()> {
        let (heir, tab) = (self.heir(id)?, self.window(id)?.tab);
        let page = self.tabs.get_mut(tab)?;
        page.previous.take_if(|previous| *previous == id);
        if page.current == id {
            page.current = heir;
        }
        let next = if self.current_window == id || self.is_alone_in_tab(id) && self.win().tab == tab {
            heir
        } else {
            self.current_window
        };
        if self.is_alone_in_tab(id) {
            let page = self.tabs.pages.remove(self.tabs.index_of(tab).unwrap_or(0));
            page.floats.iter().for_each(|float| _ = self.windows.remove(float.0 - super::FIRST_WINDOW_ID));
            let next_tab = self.window(next)?.tab;
            self.tabs.previous.take_if(|previous| *previous == tab || *previous == next_tab);
            self.make_current(next)?;
            self.fit_layout();
        } else {
            self.make_current(next)?;
            self.take_out_of_layout(id)?;
        }
        self.windows.remove(id.0 - super::FIRST_WINDOW_ID);
        Ok(())
    }
}
