//! Draws an editor on a grid of cells. It knows no terminal.
//!
//! Every draw composes the whole grid from the editor's state, so nothing has to be marked as stale.
//! The front end compares grids and sends what differs. No cell ever holds a control character.

mod command_area;
mod fill_chars;
mod floats;
mod grid;
pub mod menu;
mod scrolled;
pub mod status;
mod window;

pub use command_area::corner_texts;
pub use fill_chars::fill_char;
pub use grid::{Cell, Glyph, Grid, Row};

use command_area::Contents;
use tenon_editor::highlight::Highlights;
use tenon_editor::options::OptionId;
use tenon_editor::{Editor, Result, WindowId, opt};

#[derive(Default)]
pub struct Screen {
    /// As of the last draw.
    pub grid: Grid,
    /// The grid before that, whose memory the next draw uses.
    spare: Grid,
    /// The windows as they were when messages began to push them up. They stay so until the messages go.
    frozen: Option<Grid>,
    /// Whether `grid` has the windows in their places, with nothing over them.
    is_plain: bool,
    /// An error in a format, for the `:try` around the draw.
    failure: Option<tenon_editor::Error>,
    /// Set while expressions run for a draw, which may ask for another.
    drawing: bool,
}

impl Screen {
    pub fn of(ed: &mut Editor) -> &mut Screen {
        ed.state()
    }
}

/// Brings the [`Screen`] up to date.
pub fn draw(ed: &mut Editor) -> Result<()> {
    if std::mem::replace(&mut ed.state::<Screen>().drawing, true) {
        return Ok(());
    }
    let (rows, columns) = ed.screen_size();
    let mut grid = std::mem::take(&mut ed.state::<Screen>().spare);
    grid.reset(rows, columns, ed.style(Highlights::NORMAL));
    ed.start_decorating();
    let result = ed.with_preview(|ed| compose(ed, &mut grid));
    ed.end_decorating();
    let screen = ed.state::<Screen>();
    (screen.spare, screen.drawing) = (std::mem::replace(&mut screen.grid, grid), false);
    screen.failure.take().map_or(result, Err)
}

fn compose(ed: &mut Editor, grid: &mut Grid) -> Result<()> {
    let may_push = ed.is_interactive() && !ed.user_speaks_neovim();
    let is_up_to_date = std::mem::take(&mut ed.display.undrawn_commands) <= 1;
    let has_output = may_push && !ed.messages.area.seen && !ed.messages.area.rows.is_empty();
    let screen = ed.state::<Screen>();
    let is_usable = |old: &Grid| has_output && (old.rows, old.columns) == (grid.rows, grid.columns);
    let earlier = screen.frozen.take().filter(is_usable);
    let is_reusable = screen.is_plain && is_up_to_date && is_usable(&screen.grid);
    let mut frozen = earlier.or_else(|| is_reusable.then(|| screen.grid.clone()));
    let mut contents = frozen.is_some().then(|| Contents::of(ed));
    if contents.as_ref().is_none_or(|contents| contents.overflow(ed) == 0) {
        (frozen, contents) = (None, None);
        compose_windows(ed, grid)?;
        scrolled::drop_stale_messages(ed);
    }
    let contents = contents.unwrap_or_else(|| Contents::of(ed));
    let overflow = contents.overflow(ed);
    // A match that is being looked at must stay in view.
    if overflow > 0 && may_push && (frozen.is_some() || ed.display.current_match.is_none()) {
        let windows = frozen.take().unwrap_or_else(|| grid.clone());
        scrolled::push_up(grid, &windows, overflow);
        frozen = contents.has_messages.then_some(windows);
    }
    command_area::draw(ed, grid, &contents);
    if overflow == 0 && ed.cmdline.is_none() {
        floats::draw_over_command_rows(ed, grid)?;
    }
    if !ed.display.external.contains(tenon_editor::mode::Widgets::MENU) {
        menu::draw(ed, grid);
    }
    let is_plain = overflow == 0 && ed.display.menu.is_none();
    let screen = ed.state::<Screen>();
    (screen.frozen, screen.is_plain) = (frozen, is_plain);
    Ok(())
}

fn compose_windows(ed: &mut Editor, grid: &mut Grid) -> Result<()> {
    // A window that went to another buffer has other local options.
    if status::measure(ed) || ed.windows().any(|window| window.has_bar != ed.wants_bar(window)) {
        ed.fit_layout();
    }
    ed.place_floats();

    let splits: Vec<WindowId> = ed.tab().layout.windows();
    for id in splits {
        window::draw(ed, grid, id)?;
        status::draw_frame(ed, grid, id)?;
    }
    status::draw_global_line(ed, grid);
    status::tabs::draw(ed, grid);
    floats::draw(ed, grid)
}

/// Brings the rows of the command line up to date, for a message is there as soon as it is given.
pub fn draw_command_rows(ed: &mut Editor) {
    let screen = ed.state::<Screen>();
    if screen.drawing || ed.messages.area.rows.is_empty() {
        return;
    }
    let (mut grid, (rows, columns)) = (Grid::default(), ed.screen_size());
    grid.reset(rows, columns, ed.style(Highlights::NORMAL));
    let contents = Contents::of(ed);
    command_area::draw(ed, &mut grid, &contents);
    let covered: Vec<_> = ed.windows().filter(|window| window.is_popup()).map(|window| window.rect).collect();
    let is_free = |row: &usize| !covered.iter().any(|rect| rect.contains(*row, rect.col));
    let first = rows.saturating_sub(ed.size(opt::cmdheight).max(1));
    let shown = &mut ed.state::<Screen>().grid;
    if (shown.rows, shown.columns) == (rows, columns) {
        (first..rows).filter(is_free).for_each(|row| shown.copy_row(&grid, row));
    } else {
        *shown = grid;
    }
}

/// The window's title, when 'title' is on.
pub fn title(ed: &mut Editor) -> Option<String> {
    let width = Some(ed.size(opt::titlelen) * ed.screen_size().1 / 100).filter(|&width| width > 0);
    ed.flag(opt::title)
        .then(|| plain_text(ed, opt::titlestring, "%t%( %M%) - tenon", width.map(|width| width.max(10))))?
}

/// The name of the window's icon, when 'icon' is on.
pub fn icon(ed: &mut Editor) -> Option<String> {
    ed.flag(opt::icon).then(|| plain_text(ed, opt::iconstring, "%t", None))?
}

fn plain_text(ed: &mut Editor, id: OptionId, usual: &str, width: Option<usize>) -> Option<String> {
    let line =
        status::evaluate_option(ed, id, usual, ed.win().id, status::Setting { width, fill: " ", ..Default::default() });
    Some(line.iter().map(|piece| piece.text.lossy()).collect()).filter(|_| !line.is_empty())
}

/// The style of a group as a window shows it.
fn style_in(ed: &Editor, window: &tenon_editor::Window, group: impl AsRef<[u8]>) -> tenon_editor::highlight::Style {
    ed.highlights.find(group.as_ref()).map(|id| ed.window_style(window, id)).unwrap_or_default()
}
