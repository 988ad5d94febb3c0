//! The tree of split windows.
//!
//! Every window's size here includes a status line and a separator. Those at the edge that are not drawn lie just
//! outside the screen, so that no window is a special case.

use super::float::Relative;
use super::{Rect, WindowId};
use crate::Editor;
use crate::options::opt;

/// The direction in which the parts of a split follow each other, and so the size that they share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Height,
    Width,
}

#[derive(Clone, Debug)]
pub enum Content {
    Window(WindowId),
    Split(Axis, Vec<Frame>),
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub content: Content,
    /// By [`Axis`].
    pub size: [usize; 2],
}

/// What resizing must respect along one axis.
pub struct Limits {
    pub axis: Axis,
    /// For one window.
    pub least: usize,
    /// For the current window: 'winheight' or 'winwidth'.
    pub wanted: usize,
    /// Windows with 'winfixheight' or 'winfixwidth'.
    pub fixed: Vec<WindowId>,
}

impl Frame {
    pub fn of(window: WindowId) -> Frame {
        Frame { content: Content::Window(window), size: [0, 0] }
    }

    pub fn windows(&self) -> Vec<WindowId> {
        let mut all = Vec::new();
        self.list_windows(&mut all);
        all
    }

    fn list_windows(&self, all: &mut Vec<WindowId>) {
        match &self.content {
            Content::Window(id) => all.push(*id),
            Content::Split(_, parts) => parts.iter().for_each(|part| part.list_windows(all)),
        }
    }

    /// The one at the bottom right.
    pub fn last_window(&self) -> WindowId {
        match &self.content {
            Content::Window(id) => *id,
            Content::Split(_, parts) => parts.last().map(Frame::last_window).unwrap_or_default(),
        }
    }

    pub fn holds(&self, window: WindowId) -> bool {
        match &self.content {
            Content::Window(id) => *id == window,
            Content::Split(_, parts) => parts.iter().any(|part| part.holds(window)),
        }
    }

    pub fn is(&self, window: WindowId) -> bool {
        matches!(self.content, Content::Window(id) if id == window)
    }

    /// The most windows met on a way along `axis`.
    pub fn span(&self, axis: Axis) -> usize {
        match &self.content {
            Content::Window(_) => 1,
            Content::Split(own, parts) if *own == axis => parts.iter().map(|part| part.span(axis)).sum(),
            Content::Split(_, parts) => parts.iter().map(|part| part.span(axis)).max().unwrap_or(1),
        }
    }

    fn least(&self, limits: &Limits) -> usize {
        self.span(limits.axis) * limits.least
    }

    /// 1 when 'laststatus' leaves the last window without its status line.
    fn hidden_status_lines(&self, last_status: usize) -> usize {
        usize::from(last_status <= usize::from(matches!(self.content, Content::Window(_))))
    }

    fn is_fixed(&self, limits: &Limits) -> bool {
        match &self.content {
            Content::Window(id) => limits.fixed.contains(id),
            Content::Split(axis, parts) if *axis == limits.axis => parts.iter().all(|part| part.is_fixed(limits)),
            Content::Split(_, parts) => parts.iter().any(|part| part.is_fixed(limits)),
        }
    }

    /// Changes the size at its far end, or at its start.
    pub fn resize(&mut self, size: usize, limits: &Limits, at_start: bool) {
        let change = size as isize - std::mem::replace(&mut self.size[limits.axis as usize], size) as isize;
        match &mut self.content {
            Content::Window(_) => {}
            Content::Split(axis, parts) if *axis == limits.axis => {
                let mut order: Vec<usize> = (0..parts.len()).collect();
                if !at_start {
                    order.reverse();
                }
                absorb(parts, &order, change, limits);
            }
            Content::Split(_, parts) => parts.iter_mut().for_each(|part| part.resize(size, limits, at_start)),
        }
    }

    /// The split that `window` is directly part of: its axis, its parts and the window's index.
    pub fn siblings(&mut self, window: WindowId) -> Option<(Axis, &mut Vec<Frame>, usize)> {
        let Content::Split(axis, parts) = &mut self.content else { return None };
        let index = parts.iter().position(|part| part.holds(window))?;
        if parts[index].is(window) { Some((*axis, parts, index)) } else { parts[index].siblings(window) }
    }

    pub fn frame_of(&mut self, window: WindowId) -> Option<&mut Frame> {
        if self.is(window) { Some(self) } else { self.siblings(window).map(|(_, parts, index)| &mut parts[index]) }
    }

    /// This frame, or when it is split across `axis`, the part that holds `window`.
    pub fn in_line_with(&mut self, window: WindowId, axis: Axis) -> &mut Frame {
        let across = matches!(&self.content, Content::Split(own, _) if *own != axis);
        let inner = |frame: &Frame| {
            if let Content::Split(_, parts) = &frame.content {
                parts.iter().position(|part| part.holds(window))
            } else {
                None
            }
        };
        let Some(index) = inner(self).filter(|_| across) else { return self };
        match self {
            Frame { content: Content::Split(_, parts), .. } => &mut parts[index],
            frame => frame,
        }
    }

    /// Puts `window` before or after this frame, which gives up `size` to it.
    pub fn split(&mut self, window: WindowId, size: usize, before: bool, limits: &Limits) {
        let (whole, axis) = (self.size, limits.axis as usize);
        let size = size.min(whole[axis].saturating_sub(self.least(limits))).max(1);
        let mut old = std::mem::replace(self, Frame::of(window));
        old.resize(whole[axis].saturating_sub(size), limits, before);
        let mut new = Frame { size: whole, ..Frame::of(window) };
        new.size[axis] = size;
        *self = Frame {
            content: Content::Split(limits.axis, if before { vec![new, old] } else { vec![old, new] }),
            size: whole,
        };
    }

    /// Merges nested splits of one axis, and replaces a split of one part by that part.
    pub fn flatten(&mut self) {
        let Content::Split(axis, parts) = &mut self.content else { return };
        for mut part in std::mem::take(parts) {
            part.flatten();
            match part.content {
                Content::Split(inner, inner_parts) if inner == *axis => parts.extend(inner_parts),
                _ => parts.push(part),
            }
        }
        if parts.len() == 1 {
            self.content = parts.remove(0).content;
        }
    }

    /// Takes `window` out. The neighbour that gets its room, the one after it unless `prefer_before`, is returned.
    pub fn remove(
        &mut self,
        window: WindowId,
        prefer_before: bool,
        limits: impl Fn(Axis) -> Limits,
    ) -> Option<WindowId> {
        let (axis, parts, index) = self.siblings(window)?;
        let limits = limits(axis);
        let freed = parts.remove(index).size[axis as usize];
        let (before, after) = ((0..index).rev(), index..parts.len());
        let order: Vec<usize> =
            if prefer_before { before.chain(after).collect() } else { after.chain(before).collect() };
        let heir = order.iter().copied().find(|&part| !parts[part].is_fixed(&limits)).unwrap_or(order[0]);
        let size = parts[heir].size[axis as usize] + freed;
        parts[heir].resize(size, &limits, heir >= index);
        let neighbour = parts[heir].windows()[0];
        self.flatten();
        Some(neighbour)
    }

    /// Gives the windows equal sizes. `favoured` gets any odd cell, and no less than [`Limits::wanted`].
    pub fn equalize(&mut self, limits: &Limits, favoured: WindowId) {
        let (index, size) = (limits.axis as usize, self.size[limits.axis as usize]);
        let Content::Split(axis, parts) = &mut self.content else { return };
        if *axis == limits.axis {
            share_out(parts, size, limits, favoured);
        } else {
            parts.iter_mut().for_each(|part| part.size[index] = size);
        }
        parts.iter_mut().for_each(|part| part.equalize(limits, favoured));
    }

    /// The most that `window` can get if this frame keeps its size, less than which it never needs to ask above.
    fn room_for(&self, window: WindowId, limits: &Limits) -> usize {
        self.size[limits.axis as usize].saturating_sub(self.others_least(window, limits))
    }

    /// The least that the windows in line with `window` need.
    fn others_least(&self, window: WindowId, limits: &Limits) -> usize {
        let Content::Split(axis, parts) = &self.content else { return 0 };
        let need = |part: &Frame| match part.holds(window) {
            true => part.others_least(window, limits),
            false if *axis == limits.axis => part.least(limits),
            false => 0,
        };
        parts.iter().map(need).sum()
    }

    /// Makes `window` as near to `size` as can be, at the cost of its nearest neighbours.
    pub fn set_size(&mut self, window: WindowId, size: usize, limits: &Limits) {
        let Content::Split(axis, parts) = &mut self.content else { return };
        let Some(index) = parts.iter().position(|part| part.holds(window)) else { return };
        let (part, along) = (&parts[index], limits.axis as usize);
        let settles_inside = part.span_through(window, limits.axis) > 1 && part.room_for(window, limits) >= size;
        if *axis == limits.axis && !settles_inside {
            let wanted = (size + part.others_least(window, limits)).max(part.least(limits));
            let change = wanted as isize - part.size[along] as isize;
            let order: Vec<usize> = (index + 1..parts.len()).chain((0..index).rev()).collect();
            let refused = absorb(parts, &order, -change, limits);
            let granted = wanted.saturating_add_signed(refused);
            parts[index].resize(granted, limits, false);
        }
        parts[index].set_size(window, size, limits);
    }

    /// How many frames share the axis with `window` in here, itself included.
    pub(super) fn span_through(&self, window: WindowId, axis: Axis) -> usize {
        1 + self.others_least(window, &Limits { axis, least: 1, wanted: 1, fixed: Vec::new() })
    }

    fn place(&self, mut corner: [usize; 2], placed: &mut Vec<(WindowId, Rect)>) {
        match &self.content {
            Content::Window(id) => {
                let [height, width] = self.size.map(|size| size.saturating_sub(1));
                placed.push((*id, Rect { row: corner[0], col: corner[1], height, width }));
            }
            Content::Split(axis, parts) => {
                for part in parts {
                    part.place(corner, placed);
                    corner[*axis as usize] += part.size[*axis as usize];
                }
            }
        }
    }
}

/// Divides `size` among `parts` by how many windows each has in a row. Fixed ones keep theirs, if there is room.
fn share_out(parts: &mut [Frame], size: usize, limits: &Limits, favoured: WindowId) {
    let index = limits.axis as usize;
    let mut room = size.saturating_sub(parts.iter().map(|part| part.least(limits)).sum());
    let is_free = |part: &Frame| !part.is_fixed(limits);
    let favours = parts.iter().any(|part| part.holds(favoured));
    let mut bonus = if favours { limits.wanted.saturating_sub(limits.least).min(room) } else { 0 };
    room -= bonus;
    for part in parts.iter_mut().filter(|part| !is_free(part)) {
        let (least, own_bonus) =
            (part.least(limits), if part.holds(favoured) { std::mem::take(&mut bonus) } else { 0 });
        let extra = part.size[index].saturating_sub(least + own_bonus).min(room);
        (part.size[index], room) = (least + own_bonus + extra, room - extra);
    }
    let others = |part: &Frame| part.span(limits.axis) - usize::from(part.holds(favoured));
    let mut count: usize = parts.iter().filter(|part| is_free(part)).map(others).sum();
    let favours = parts.iter().any(|part| is_free(part) && part.holds(favoured));
    if favours && count > 0 && room.div_ceil(count) >= limits.wanted {
        let share = (room + bonus).div_ceil(count + 1);
        (room, bonus) = (room + bonus - share, share);
    }
    for part in parts.iter_mut().filter(|part| is_free(part)) {
        let extra = (others(part) * room + count / 2).checked_div(count).unwrap_or(room);
        (room, count) = (room - extra, count - others(part));
        part.size[index] = part.least(limits) + extra + if part.holds(favoured) { bonus } else { 0 };
    }
    if let Some((last, before)) = parts.split_last_mut() {
        last.size[index] = size.saturating_sub(before.iter().map(|part| part.size[index]).sum());
    }
}

/// Spreads a change of size over the parts in `order`, fixed ones last. Returns what none of them could take.
fn absorb(parts: &mut [Frame], order: &[usize], mut change: isize, limits: &Limits) -> isize {
    let (free, fixed): (Vec<usize>, Vec<usize>) = order.iter().partition(|&&index| !parts[index].is_fixed(limits));
    for index in free.into_iter().chain(fixed) {
        let old = parts[index].size[limits.axis as usize];
        let new = old.saturating_add_signed(change).max(parts[index].least(limits).min(old));
        parts[index].resize(new, limits, false);
        change -= new as isize - old as isize;
    }
    change
}

impl Editor {
    pub fn limits(&self, axis: Axis) -> Limits {
        let (least, wanted, fix) = if axis == Axis::Height {
            (opt::winminheight, opt::winheight, opt::winfixheight)
        } else {
            (opt::winminwidth, opt::winwidth, opt::winfixwidth)
        };
        let fixed = self.windows().filter(|window| window.options.flag(fix)).map(|window| window.id).collect();
        Limits { axis, least: self.size(least) + 1, wanted: self.size(wanted) + 1, fixed }
    }

    /// The rows that are left when this tab page's windows are as low as they may be.
    pub fn rows_to_spare(&self) -> usize {
        let (limits, layout) = (self.limits(Axis::Height), &self.tab().layout);
        let needed = layout.least(&limits) - layout.hidden_status_lines(self.size(opt::laststatus));
        self.screen_size().0.saturating_sub(needed + self.tab_line_height())
    }

    /// Fits every tab page to the screen, and gives each window its place.
    pub fn fit_layout(&mut self) {
        let (rows, columns, top) = (self.screen_size().0, self.window_columns(), self.tab_line_height());
        let bottom = rows.saturating_sub(self.size(opt::cmdheight));
        let (limits, last_status) =
            ([Axis::Height, Axis::Width].map(|axis| self.limits(axis)), self.size(opt::laststatus));
        let mut placed = Vec::new();
        for tab in &mut self.tabs.pages {
            let hidden_status = tab.layout.hidden_status_lines(last_status);
            tab.layout.resize(bottom.saturating_sub(top) + hidden_status, &limits[0], false);
            tab.layout.resize(columns.len() + 1, &limits[1], false);
            tab.layout.place([top, columns.start], &mut placed);
        }
        for (id, mut rect) in placed {
            let has_status_line = rect.row + rect.height < bottom;
            let wanted = self.window(id).map_or(0, |window| window.wanted_extra_status_rows);
            let extra_status_rows = if has_status_line { wanted.min(rect.height.saturating_sub(1)) } else { 0 };
            rect.height -= extra_status_rows;
            let has_bar = rect.height > 1 && self.window(id).is_ok_and(|window| self.wants_bar(window));
            (rect.row, rect.height) = (rect.row + usize::from(has_bar), rect.height - usize::from(has_bar));
            let mut cursor_row = 0;
            if self.window(id).is_ok_and(|window| ![0, rect.height].contains(&window.rect.height)) {
                // What it is to go on showing must first be up to date.
                self.scroll_to_cursor(id);
                cursor_row = self.window(id).map_or(0, |window| self.cursor_cell(window).0);
            }
            let Ok(window) = self.window_mut(id) else { continue };
            let had_bar = std::mem::replace(&mut window.has_bar, has_bar);
            let mut old = std::mem::replace(&mut window.rect, rect);
            // A bar that comes or goes takes the text with it, whatever 'splitkeep' says.
            old.row = (old.row + usize::from(has_bar)).saturating_sub(had_bar.into());
            (window.has_status_line, window.extra_status_rows) = (has_status_line, extra_status_rows);
            if old.height != rect.height {
                window.options.store(opt::scroll, (rect.height / 2).max(1));
                self.follow_resize(id, old, cursor_row);
            }
        }
        self.place_floats();
        self.measure_echo_space();
    }

    /// Sets `v:echospace`: what the ruler and 'showcmd' leave of the last line.
    pub(crate) fn measure_echo_space(&self) {
        self.set_vvar("echospace", self.pending_keys_start() - 1);
    }

    pub fn wants_bar(&self, window: &super::Window) -> bool {
        match &window.float {
            None => !self.setting_for(opt::winbar, window, self.buffer_of(window)).string().is_empty(),
            Some(float) => float.height > 1 && window.options.get(opt::winbar).is_some_and(|own| own.value.is_truthy()),
        }
    }

    /// Call it after changing a window's `float`.
    pub fn place_floats(&mut self) {
        let (rows, columns) = self.screen_size();
        let screen = (rows.saturating_sub(self.size(opt::cmdheight)), columns);
        for id in self.tabs.pages.iter().flat_map(|tab| tab.floats.clone()).collect::<Vec<_>>() {
            let Some(float) = self.window(id).ok().and_then(|window| window.float.as_ref()) else { continue };
            let origin = match float.relative {
                Relative::Window(parent) => {
                    self.window(parent).map_or((0, 0), |parent| (parent.rect.row, parent.rect.col))
                }
                Relative::Editor => (0, 0),
            };
            // Only Vim's popups may cover the command line.
            let rect = float.place(origin, if float.popup { (rows, columns) } else { screen });
            let bar = usize::from(rect.height > 1 && self.window(id).is_ok_and(|window| self.wants_bar(window)));
            if let Ok(window) = self.window_mut(id) {
                (window.rect, window.has_bar) =
                    (Rect { row: rect.row + bar, height: rect.height - bar, ..rect }, bar > 0);
            }
        }
    }

    /// Sets the height or width of a window's text, as far as there is room.
    pub fn resize_window(&mut self, id: WindowId, axis: Axis, size: usize) -> crate::Result<()> {
        let (limits, current) = (self.limits(axis), id == self.current_window);
        let window = self.window_mut(id)?;
        let (tab, edge) = (window.tab, 1 + if axis == Axis::Height { window.extra_status_rows } else { 0 });
        match &mut window.float {
            Some(float) if axis == Axis::Height => float.height = size.max(1),
            Some(float) => float.width = size.max(1),
            None => self.tabs.get_mut(tab)?.layout.set_size(
                id,
                size.clamp(usize::from(current), u16::MAX.into()) + edge,
                &limits,
            ),
        }
        self.fit_layout();
        Ok(())
    }

    pub fn equalize_windows(&mut self, axes: &[Axis]) {
        for &axis in axes {
            let (limits, favoured) = (self.limits(axis), self.current_window);
            self.tab_mut().layout.equalize(&limits, favoured);
        }
        self.fit_layout();
    }
}
