//! Opening split windows, tab pages and floats.

use super::float::Float;
use super::layout::{Axis, Content, Frame, Limits};
use super::{Tab, Window, WindowId};
use crate::autocmd::{Event, Occasion};
use crate::ex::{Address, Modifier};
use crate::extend::Hook;
use crate::options::opt;
use crate::{BufferId, Editor, Result, Str, bail};

/// Where a split window goes.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    pub axis: Axis,
    /// Of its text; `None` for half, or an equal share.
    pub size: Option<usize>,
    /// Above or left of the window that is split.
    pub before: bool,
    /// At the edge of the tab page, across all of it.
    pub outermost: bool,
}

impl Editor {
    /// The split that the modifiers and options ask for.
    pub fn usual_split(&self, vertical: bool, size: Option<usize>) -> Split {
        let has = |flags| self.modifiers.has(flags);
        let (axis, after) = if vertical || has(Modifier::VERTICAL) {
            (Axis::Width, opt::splitright)
        } else {
            (Axis::Height, opt::splitbelow)
        };
        let before = has(Modifier::ABOVELEFT | Modifier::TOPLEFT)
            || !has(Modifier::BELOWRIGHT | Modifier::BOTRIGHT) && !self.flag(after);
        Split { axis, size, before, outermost: has(Modifier::TOPLEFT | Modifier::BOTRIGHT) }
    }

    /// Opens and enters another window on the current buffer: a split, or a tab page under `:tab`.
    pub fn open_window(&mut self, vertical: bool, size: Option<usize>) -> Result<WindowId> {
        self.refuse_in_popup()?;
        if self.modifiers.flags.contains(Modifier::TOPLEFT | Modifier::BOTRIGHT) {
            bail!("E442: Can't split topleft and botright at the same time");
        }
        match self.modifiers.tab.take() {
            Some(after) => {
                let after = after.resolve(self, Address::Tabs)?.last;
                self.open_tab(after.max(0) as usize)
            }
            None => self.split_window(self.win().id, self.usual_split(vertical, size), true),
        }
    }

    /// Another view of what `id` shows, in no layout yet.
    fn copy_window(&mut self, id: WindowId) -> Result<WindowId> {
        self.scroll_to_cursor(id);
        let old = self.window(id)?;
        let mut options = old.options.clone();
        for own in [opt::previewwindow, opt::winfixbuf, opt::winfixheight, opt::winfixwidth] {
            if options.flag(own) {
                options.store(own, false);
            }
        }
        let window = Window {
            closed_folds: old.closed_folds.clone(),
            options,
            option_defaults: old.option_defaults.clone(),
            variables: Default::default(),
            jumps: old.jumps.clone(),
            arguments: old.arguments.clone(),
            directory: old.directory.clone(),
            float: None,
            status_column: old.status_column.clone(),
            known_layout: Default::default(),
            states: Default::default(),
            ..*old
        };
        // Both halves start from where the cursor is now.
        *self.window_mut(id)?.state() = super::resize::CursorShare::UNKNOWN;
        Ok(self.push_window(window))
    }

    pub fn split_window(&mut self, id: WindowId, split: Split, enter: bool) -> Result<WindowId> {
        self.check_layout_lock()?;
        if self.buffer_of(self.window(id)?).is_leaving {
            bail!("E1159: Cannot split a window when closing the buffer");
        }
        self.fire(Event::WinNewPre)?;
        let beside = if self.window(id)?.float.is_some() { self.tab().layout.windows()[0] } else { id };
        self.check_room(beside, split)?;
        let new = self.copy_window(id)?;
        self.place_in_layout(new, beside, split)?;
        self.tell_hook(Hook::WINDOW_COPIED, &[id.into(), new.into()])?;
        if enter {
            self.go_to_window(new, &[Event::WinNew, Event::WinEnter])?;
            // A size that was asked for holds even against 'winwidth' and 'winheight'.
            let least = self.size([opt::winheight, opt::winwidth][split.axis as usize]);
            let own = [self.win().height(), self.win().rect.width][split.axis as usize];
            if let Some(size) = split.size.filter(|&size| (size < least || own < size) && self.win().id == new) {
                self.resize_window(new, split.axis, size)?;
            }
        } else {
            self.in_window(new, |ed| ed.fire(Event::WinNew))?;
        }
        Ok(new)
    }

    pub fn check_room(&mut self, beside: WindowId, split: Split) -> Result<()> {
        let (least, shares) = (self.limits(split.axis).least, split.outermost || self.flag(opt::equalalways));
        let layout = &mut self.tabs.get_mut(self.window(beside)?.tab)?.layout;
        let frame = if shares { Some(layout) } else { layout.frame_of(beside) };
        if frame.is_none_or(|frame| frame.size[split.axis as usize] < frame.span(split.axis) * least + 2) {
            bail!("E36: Not enough room");
        }
        Ok(())
    }

    /// Puts a window that is in no layout beside another.
    pub fn place_in_layout(&mut self, id: WindowId, beside: WindowId, split: Split) -> Result<()> {
        let (limits, tab, along) = (self.limits(split.axis), self.window(beside)?.tab, split.axis as usize);
        let (keeps_equal, last_status) = (self.keeps_equal(split.axis), self.size(opt::laststatus));
        let rows = self.screen_size().0.saturating_sub(self.size(opt::cmdheight) + self.tab_line_height());
        let window = self.window_mut(id)?;
        (window.tab, window.float) = (tab, None);
        let layout = &mut self.tabs.get_mut(tab)?.layout;
        let beside = match split {
            Split { outermost: false, .. } => beside,
            Split { before: true, .. } => layout.windows()[0],
            _ => layout.last_window(),
        };
        // The status line that comes with a second window is taken off before the rest is shared.
        if layout.is(beside) && last_status == 1 {
            layout.size[Axis::Height as usize] = rows;
        }
        let Some(old_size) = layout.frame_of(beside).map(|frame| frame.size[along]) else {
            bail!("E957: Invalid window number")
        };
        let size = split.size.map_or(old_size.div_ceil(2), |size| size.saturating_add(1)).max(limits.least);
        let (rest, keeps_size) = (old_size.saturating_sub(size), limits.fixed.contains(&beside));
        let is_dwarfed = layout.siblings(beside).is_some_and(|(_, parts, index)| {
            let is_larger =
                |part: &Frame| matches!(part.content, Content::Window(_)) && part.size[along] > size.min(rest);
            parts.iter().enumerate().any(|(own, part)| own != index && is_larger(part))
        });
        let equalizes = rest < limits.least || is_dwarfed && keeps_equal && split.size.is_none();
        if keeps_size {
            layout.set_size(beside, old_size.saturating_add(size), &limits);
        } else if rest < limits.least && !split.outermost {
            layout.set_size(beside, size.saturating_add(limits.least), &limits);
        }
        let frame = if split.outermost { Some(&mut *layout) } else { layout.frame_of(beside) };
        // A fixed window has just been given the room that it now hands on.
        let unfixed = Limits { fixed: Vec::new(), ..limits };
        frame.into_iter().for_each(|frame| frame.split(id, size, split.before, &unfixed));
        layout.flatten();
        if equalizes {
            layout.in_line_with(id, split.axis).equalize(&limits, id);
        }
        self.fit_layout();
        Ok(())
    }

    pub(super) fn keeps_equal(&self, axis: Axis) -> bool {
        self.flag(opt::equalalways) && self.string(opt::eadirection) != if axis == Axis::Height { "hor" } else { "ver" }
    }

    /// Opens and enters a tab page on the current buffer, after the one of that number.
    pub fn open_tab(&mut self, after: usize) -> Result<WindowId> {
        self.open_tab_for(after, &Str::new())
    }

    /// The same, where `TabNew` is about the `file` that is going to be edited there.
    pub fn open_tab_for(&mut self, after: usize, file: &Str) -> Result<WindowId> {
        self.check_layout_lock()?;
        let (window, id) = (self.copy_window(self.win().id)?, self.tabs.new_id());
        self.window_mut(window)?.tab = id;
        let tab = Tab { directory: self.tab().directory.clone(), ..Tab::new(id, window) };
        let index = after.min(self.tabs.pages.len());
        self.tabs.pages.insert(index, tab);
        self.tabs.current += usize::from(index <= self.tabs.current);
        // The page that is left does not scroll for the tab line.
        let left = std::mem::replace(&mut self.tabs.current, index);
        self.fit_layout();
        self.tabs.current = left;
        self.tell_hook(Hook::WINDOW_COPIED, &[self.win().id.into(), window.into()])?;
        self.go_to_window(window, &[Event::WinNew, Event::WinEnter])?;
        let file = Some(file.clone()).filter(|name| !name.is_empty());
        self.fire_with(Occasion { file, ..Occasion::new(Event::TabNew) })?;
        self.fire(Event::TabEnter)?;
        Ok(window)
    }

    /// Opens a float or popup on `buffer` in the current tab page, without entering it or loading the buffer.
    pub fn open_float(&mut self, buffer: BufferId, float: Float) -> Result<WindowId> {
        let (cursor, current) = (self.buffer(buffer)?.last_cursor(), self.win());
        let window = Window {
            tab: current.tab,
            buffer,
            alternate: if buffer == current.buffer { current.alternate } else { Some(current.buffer) },
            cursor,
            top_line: 1,
            float: Some(float),
            options: current.option_defaults.clone(),
            option_defaults: current.option_defaults.clone(),
            arguments: current.arguments.clone(),
            directory: current.directory.clone(),
            states: self.states_with_maker(),
            ..Window::default()
        };
        let id = self.push_window(window);
        self.tab_mut().floats.push(id);
        self.place_floats();
        Ok(id)
    }
}
