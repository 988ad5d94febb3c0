//! Draws an editor on a grid of cells. It knows no terminal.
//!
//! Every draw composes the whole grid from the editor's state, so nothing has to be marked as stale.
//! The front end compares grids and sends what differs. No cell ever holds a control character.

mod command_area;
mod floats;
mod grid;
pub mod menu;
pub mod status;
mod window;

pub use grid::{Cell, Glyph, Grid};

use tenon_editor::{Editor, Result, WindowId, opt};

#[derive(Default)]
pub struct Screen {
    /// As of the last draw.
    pub grid: Grid,
    /// The grid before that, whose memory the next draw uses.
    spare: Grid,
    /// Where each label of the tab line ends.
    pub tab_label_ends: Vec<usize>,
    /// Set while expressions run for a draw, which may ask for another.
    drawing: bool,
}

/// Brings `ed.state::<Screen>()` up to date.
pub fn draw(ed: &mut Editor) -> Result<()> {
    if std::mem::replace(&mut ed.state::<Screen>().drawing, true) {
        return Ok(());
    }
    let (rows, columns) = ed.screen_size();
    let mut grid = std::mem::take(&mut ed.state::<Screen>().spare);
    grid.reset(rows, columns, ed.style_named("Normal"));
    ed.start_decorating();
    let result = compose(ed, &mut grid);
    ed.end_decorating();
    let screen = ed.state::<Screen>();
    (screen.spare, screen.drawing) = (std::mem::replace(&mut screen.grid, grid), false);
    result
}

fn compose(ed: &mut Editor, grid: &mut Grid) -> Result<()> {
    // A window that went to another buffer has other local options.
    if ed.windows().any(|window| window.has_bar != ed.wants_bar(window)) {
        ed.fit_layout();
    }
    ed.place_floats();
    if ed.tab_line_height() > 0 {
        ed.state::<Screen>().tab_label_ends = status::draw_tab_line(ed, grid);
    }
    let splits: Vec<WindowId> = ed.tab().layout.windows();
    for id in splits {
        window::draw(ed, grid, id)?;
        status::draw_frame(ed, grid, id)?;
    }
    status::draw_global_line(ed, grid);
    floats::draw(ed, grid)?;
    command_area::draw(ed, grid);
    menu::draw(ed, grid);
    Ok(())
}

/// The window's title, when 'title' is on.
pub fn title(ed: &mut Editor) -> Option<String> {
    if !ed.flag(opt::title) {
        return None;
    }
    let format =
        Some(ed.string(opt::titlestring)).filter(|format| !format.is_empty()).unwrap_or("%t%( %M%) - tenon".into());
    let line = status::evaluate(ed, &format, ed.win().id, None, " ").ok()?;
    Some(line.iter().map(|piece| piece.text.as_str()).collect())
}

/// The character that 'fillchars' gives for `name`.
fn fill_char(ed: &Editor, window: &tenon_editor::Window, name: &str, usual: &str) -> String {
    let list = ed.setting_for(opt::fillchars, window, ed.buffer_of(window)).string();
    tenon_editor::options::list_field(&list, name).map_or(usual.into(), |fill| fill.to_string())
}

/// The style of a group as a window shows it.
fn style_in(ed: &Editor, window: &tenon_editor::Window, group: impl AsRef<[u8]>) -> tenon_editor::highlight::Style {
    ed.highlights.find(group.as_ref()).map(|id| ed.window_style(window, id)).unwrap_or_default()
}
