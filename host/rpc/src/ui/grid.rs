//! Sending the cells that differ from what a client has.

use super::{Batch, Ui};
use tenon_draw::{Cell, Grid, Screen};
use tenon_editor::{Editor, Value, list};

const ONLY_GRID: i64 = 1;

pub type Shown = Grid;

impl Ui {
    pub(super) fn describe_grid(&self, ed: &mut Editor, batch: &mut Batch) {
        self.follow_normal(ed, batch);
        let (new, mut old) = (&Screen::of(ed).grid, self.grid.borrow_mut());
        let by_lines = self.options.flag("ext_linegrid");
        let is_fresh = (old.rows, old.columns) != (new.rows, new.columns);
        if is_fresh && by_lines {
            batch.push("grid_resize", [ONLY_GRID.into(), new.columns.into(), new.rows.into()]);
            batch.push("grid_clear", [ONLY_GRID.into()]);
        } else if is_fresh {
            batch.push("resize", [new.columns.into(), new.rows.into()]);
            batch.push("clear", []);
        }
        let events_before = batch.0.len();
        for row in (0..new.rows).filter(|&row| is_fresh || old.row(row) != new.row(row)) {
            let cells: Vec<Cell> = (0..new.columns).filter_map(|col| new.cell(row, col)).collect();
            let differs = |col: &usize| is_fresh || old.cell(row, *col) != Some(cells[*col]);
            let (Some(first), Some(last)) = ((0..cells.len()).find(differs), (0..cells.len()).rfind(differs)) else {
                continue;
            };
            // A wide character is sent whole.
            let first = first.saturating_sub(cells[first].text.is_empty().into());
            let end = last + 1 + usize::from(cells.get(last + 1).is_some_and(|cell| cell.text.is_empty()));
            match by_lines {
                true => self.describe_line(row, first, &cells[first..end], batch),
                false => self.describe_cells(row, first, &cells[first..end], batch),
            }
        }
        let (row, col) = new.cursor;
        match by_lines {
            _ if batch.0.len() == events_before && old.cursor == new.cursor => return,
            true => batch.push("grid_cursor_goto", [ONLY_GRID.into(), row.into(), col.into()]),
            false => batch.push("cursor_goto", [row.into(), col.into()]),
        }
        old.copy_from(new);
    }

    fn describe_line(&self, row: usize, col: usize, cells: &[Cell], batch: &mut Batch) {
        let (mut styles, mut last_style) = (self.styles.borrow_mut(), None);
        let runs = cells.chunk_by(|a, b| a == b).map(|run| {
            let Cell { text, style } = run[0];
            match (last_style.replace(style) == Some(style), run.len()) {
                (true, 1) => list![&*text],
                (false, 1) => list![&*text, styles.number(style, batch)],
                (_, count) => list![&*text, styles.number(style, batch), count],
            }
        });
        let runs = Value::list(runs);
        batch.push("grid_line", [ONLY_GRID.into(), row.into(), col.into(), runs, false.into()]);
    }

    /// The protocol from before `ext_linegrid`.
    fn describe_cells(&self, row: usize, col: usize, cells: &[Cell], batch: &mut Batch) {
        batch.push("cursor_goto", [row.into(), col.into()]);
        for run in cells.chunk_by(|a, b| a.style == b.style) {
            batch.push(
                "highlight_set",
                [self.styles.borrow().attributes(run[0].style, self.options.flag("rgb")).into()],
            );
            run.iter().for_each(|cell| batch.push("put", [(&*cell.text).into()]));
        }
    }
}
