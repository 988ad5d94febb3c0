//! The room that the labels of tab pages take: a line above the windows, and a panel beside them.

use crate::Editor;
use crate::options::{list_number, opt};
use std::ops::Range;

const USUAL_PANEL_WIDTH: i64 = 20;

/// What a click does to the tab page with this index.
#[derive(Clone, Copy, Debug)]
pub enum TabClick {
    Enter(usize),
    /// With no such page, it closes the current one.
    Close(usize),
}

/// How far the tab panel is scrolled, as of the last draw.
#[derive(Clone, Copy, Default)]
pub struct PanelScroll {
    pub offset: usize,
    pub rows: usize,
    pub max_offset: usize,
    /// The tab page that it has been scrolled to show.
    pub shown_page: Option<usize>,
}

impl Editor {
    pub fn tab_line_height(&self) -> usize {
        usize::from(self.size(opt::showtabline) > usize::from(self.tabs.pages.len() == 1))
    }

    /// The screen columns of the tab panel; empty when it is not shown.
    pub fn tab_panel_columns(&self) -> Range<usize> {
        if self.size(opt::showtabpanel) <= usize::from(self.tabs.pages.len() == 1) {
            return 0..0;
        }
        let columns = self.screen_size().1;
        match list_number(&self.string(opt::tabpanelopt), "columns").unwrap_or(USUAL_PANEL_WIDTH) as usize {
            width if width == 0 || width >= columns => 0..0,
            width if self.option_has(opt::tabpanelopt, "align:right") => columns - width..columns,
            width => 0..width,
        }
    }

    /// The screen columns that the tab panel leaves to the windows and the tab line.
    pub fn window_columns(&self) -> Range<usize> {
        let panel = self.tab_panel_columns();
        if panel.start == 0 { panel.end..self.screen_size().1 } else { 0..panel.start }
    }
}
