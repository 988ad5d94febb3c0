//! Windows, and the tab pages that hold them.

mod close;
mod columns;
mod cursor;
mod enter;
pub mod float;
mod known_layout;
pub mod layout;
mod measures;
mod open;
pub(crate) mod resize;
mod rows;
mod screen_chars;
mod scrolling;
mod tab_panel;
mod view;

pub use columns::{LineLayout, Placed};
pub use open::Split;
pub use screen_chars::{ListChars, check_screen_chars, screen_chars};
pub use scrolling::Anchor;
pub use tab_panel::{PanelScroll, TabClick};
pub use view::{Gutter, SIGN_WIDTH, StatusColumn};

use crate::marks::Jumps;
use crate::options::{Scope, Settings, opt};
use crate::value::Shared;
use crate::{BufferId, Dict, Editor, Result, States, Value, error};
use float::Float;
use layout::Frame;
use tenon_text::{Pos, Str};

/// As `win_getid()` gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WindowId(pub usize);

const FIRST_WINDOW_ID: usize = 1000;

impl WindowId {
    /// In the editor's arena of windows.
    pub(crate) fn index(self) -> usize {
        self.0.wrapping_sub(FIRST_WINDOW_ID)
    }
}

/// Counts from 1, and is not the tab page's number, which changes as pages move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TabId(pub usize);

impl From<WindowId> for Value {
    fn from(id: WindowId) -> Value {
        id.0.into()
    }
}

impl From<TabId> for Value {
    fn from(id: TabId) -> Value {
        id.0.into()
    }
}

/// Screen cells, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub row: usize,
    pub col: usize,
    pub height: usize,
    pub width: usize,
}

impl Rect {
    pub fn contains(&self, row: usize, col: usize) -> bool {
        (self.row..self.row + self.height).contains(&row) && (self.col..self.col + self.width).contains(&col)
    }
}

/// An entry of an argument list.
#[derive(Clone)]
pub struct Argument {
    pub name: Str,
    pub buffer: BufferId,
}

#[derive(Default)]
pub struct Window {
    pub id: WindowId,
    pub tab: TabId,
    pub buffer: BufferId,
    pub alternate: Option<BufferId>,
    pub cursor: Pos,
    /// The screen column that `j` and `k` aim for; `None` means the cursor's own, and `Pos::MAX_COL` the line's end.
    pub wanted_column: Option<usize>,
    /// The virtual column that the cursor last had outside a closed fold.
    pub last_column: usize,
    pub top_line: usize,
    /// Rows of the top line that are scrolled out: under 'smoothscroll', or when it is taller than the window.
    pub skipped_rows: usize,
    /// A line, and how many of the virtual lines above it show for as long as it is the top line.
    pub top_fill: Option<(usize, usize)>,
    /// The first screen column shown, under 'nowrap'.
    pub left_column: usize,
    /// The text and gutter, without status line, separator or border.
    pub rect: Rect,
    pub has_status_line: bool,
    /// The rows after its first that the status line has, and that it would like to have.
    pub extra_status_rows: usize,
    pub wanted_extra_status_rows: usize,
    /// Whether the row above `rect` shows 'winbar'.
    pub has_bar: bool,
    pub status_column: StatusColumn,
    pub float: Option<Float>,
    /// The first and last lines of the outermost closed folds, in order.
    pub closed_folds: Vec<(usize, usize)>,
    pub options: Settings,
    /// The `:setglobal` values of window options, which a newly edited buffer gets.
    pub option_defaults: Settings,
    pub variables: Dict,
    pub jumps: Jumps,
    /// Shared with the windows that use the same list.
    pub arguments: Shared<Vec<Argument>>,
    pub argument_index: usize,
    /// From `:lcd`.
    pub directory: Option<Str>,
    known_layout: known_layout::KnownLayout,
    pub states: States,
}

/// Where `:normal` has left the cursor. Scrolling there is put off until someone asks for the view.
#[derive(Clone, Copy, Default)]
pub struct ScrollOwed(pub Option<Pos>);

impl Window {
    pub fn state<T: std::any::Any + Default>(&mut self) -> &mut T {
        self.states.get_mut()
    }

    /// The first and last line of the closed fold that holds `line`.
    #[inline]
    pub fn closed_fold(&self, line: usize) -> Option<(usize, usize)> {
        let index = self.closed_folds.partition_point(|fold| fold.1 < line);
        self.closed_folds.get(index).copied().filter(|fold| fold.0 <= line)
    }

    /// The height that resizing counts, which includes 'winbar'.
    pub fn height(&self) -> usize {
        self.rect.height + usize::from(self.has_bar)
    }

    pub fn status_height(&self) -> usize {
        usize::from(self.has_status_line) + self.extra_status_rows
    }

    /// Popups cannot be entered, and have no window number.
    pub fn is_popup(&self) -> bool {
        self.float.as_ref().is_some_and(|float| float.popup)
    }
}

pub struct Tab {
    pub id: TabId,
    pub layout: Frame,
    /// Floating windows and popups, oldest first.
    pub floats: Vec<WindowId>,
    /// The window that is current when this page is.
    pub current: WindowId,
    pub previous: Option<WindowId>,
    pub variables: Dict,
    /// From `:tcd`.
    pub directory: Option<Str>,
    pub states: States,
}

impl Tab {
    fn new(id: TabId, window: WindowId) -> Tab {
        let (floats, variables, states) = Default::default();
        Tab {
            id,
            layout: Frame::of(window),
            floats,
            current: window,
            previous: None,
            variables,
            directory: None,
            states,
        }
    }

    /// Split windows from the top left, then floats and popups.
    pub fn windows(&self) -> Vec<WindowId> {
        [self.layout.windows(), self.floats.clone()].concat()
    }
}

#[derive(Default)]
pub struct Tabs {
    /// The cells that can be clicked, as of the last draw.
    pub labels: Vec<(Rect, TabClick)>,
    pub panel_scroll: PanelScroll,
    pub pages: Vec<Tab>,
    /// An index into `pages`.
    pub current: usize,
    pub previous: Option<TabId>,
    pub global_arguments: Shared<Vec<Argument>>,
    /// The folder of `:cd`, kept while a window or tab page has its own.
    pub global_directory: Option<Str>,
    /// Above 0 during the events that announce a change of layout.
    pub(crate) layout_lock: u32,
    last_id: usize,
}

impl Tabs {
    pub fn index_of(&self, id: TabId) -> Option<usize> {
        self.pages.iter().position(|tab| tab.id == id)
    }

    pub fn get(&self, id: TabId) -> Result<&Tab> {
        self.pages.iter().find(|tab| tab.id == id).ok_or_else(|| error!("Invalid tabpage id: {}", id.0))
    }

    pub fn get_mut(&mut self, id: TabId) -> Result<&mut Tab> {
        self.pages.iter_mut().find(|tab| tab.id == id).ok_or_else(|| error!("Invalid tabpage id: {}", id.0))
    }

    fn new_id(&mut self) -> TabId {
        self.last_id += 1;
        TabId(self.last_id)
    }
}

impl Editor {
    #[inline]
    pub fn window(&self, id: WindowId) -> Result<&Window> {
        self.windows.get(id.index()).ok_or_else(|| error!("E957: Invalid window number"))
    }

    #[inline]
    pub fn window_mut(&mut self, id: WindowId) -> Result<&mut Window> {
        self.windows.get_mut(id.index()).ok_or_else(|| error!("E957: Invalid window number"))
    }

    /// The current window.
    #[inline]
    pub fn win(&self) -> &Window {
        self.windows.get(self.current_window.0 - FIRST_WINDOW_ID).expect("the current window is open")
    }

    #[inline]
    pub fn win_mut(&mut self) -> &mut Window {
        self.windows.get_mut(self.current_window.0 - FIRST_WINDOW_ID).expect("the current window is open")
    }

    /// Those of all tab pages, oldest first.
    pub fn windows(&self) -> impl Iterator<Item = &Window> {
        self.windows.iter()
    }

    #[inline]
    pub fn buffer_of(&self, window: &Window) -> &crate::Buffer {
        self.buffer(window.buffer).expect("a window's buffer exists")
    }

    /// The current tab page.
    pub fn tab(&self) -> &Tab {
        &self.tabs.pages[self.tabs.current]
    }

    pub fn tab_mut(&mut self) -> &mut Tab {
        &mut self.tabs.pages[self.tabs.current]
    }

    /// The windows that `winnr()` counts, in its order.
    pub fn numbered_windows(&self, tab: &Tab) -> Vec<WindowId> {
        tab.windows().into_iter().filter(|&id| self.window(id).is_ok_and(|window| !window.is_popup())).collect()
    }

    /// Its number in its own tab page.
    pub fn window_number(&self, id: WindowId) -> Option<usize> {
        let tab = self.tabs.get(self.window(id).ok()?.tab).ok()?;
        self.numbered_windows(tab).iter().position(|&own| own == id).map(|index| index + 1)
    }

    /// A `{win}` argument: 0 for the current window, a number in the current tab page, or an id.
    pub fn window_from(&self, number: i64) -> Option<WindowId> {
        match usize::try_from(number).ok()? {
            0 => Some(self.current_window),
            id @ FIRST_WINDOW_ID.. => self.window(WindowId(id)).ok().map(|window| window.id),
            number => self.numbered_windows(self.tab()).get(number - 1).copied(),
        }
    }

    fn push_window(&mut self, window: Window) -> WindowId {
        let id = WindowId(FIRST_WINDOW_ID + self.windows.next_index());
        self.windows.push(Window { id, ..window });
        id
    }

    pub(crate) fn open_first_window(&mut self) {
        let (buffer, tab) = (self.push_buffer(), self.tabs.new_id());
        if let Ok(first) = self.buffer_mut(buffer) {
            // As if it had been read.
            first.tick();
            first.announced_tick = first.changedtick();
        }
        let (options, arguments) = (self.options.global.only(Scope::Window), self.tabs.global_arguments.clone());
        let window = Window {
            tab,
            buffer,
            cursor: Pos::START,
            top_line: 1,
            option_defaults: options.clone(),
            options,
            arguments,
            ..Window::default()
        };
        self.current_window = self.push_window(window);
        self.tabs.pages.push(Tab::new(tab, self.current_window));
        self.buf_mut().loaded = true;
        self.fit_layout();
    }

    fn check_layout_lock(&self) -> Result<()> {
        self.check_text_lock()?;
        if self.tabs.layout_lock > 0 {
            crate::bail!("E1312: Not allowed to change the window layout in this autocmd");
        }
        Ok(())
    }

    /// Makes 'lines' and 'columns' those of the terminal.
    pub fn set_screen_size(&mut self, rows: usize, columns: usize) {
        self.options.global.store(opt::columns, columns);
        self.options.global.store(opt::lines, rows);
        self.follow_screen_height();
        self.fit_layout();
    }

    /// 'window' stays one less than 'lines', unless it was set to something smaller.
    pub(crate) fn follow_screen_height(&mut self) {
        let most = self.number(opt::lines) - 1;
        if !(1..self.options.defaults.number(opt::window).min(most)).contains(&self.number(opt::window)) {
            self.options.global.store(opt::window, most);
        }
        self.options.defaults.store(opt::window, most);
    }
}
