//! The events that tell of what keys have done: the cursor moved, the text or the mode changed.

use tenon_editor::autocmd::Occasion;
use tenon_editor::{WindowId, dict};

use crate::prelude::*;

#[derive(Default)]
struct Seen {
    cursor: Option<(WindowId, Pos)>,
    mode: Option<String>,
}

/// The buffer's tick when a `TextChanged` event was last due.
#[derive(Default)]
struct SeenTick(Option<usize>);

fn fire(ed: &mut Editor, event: Event) -> Result<()> {
    let result = ed.fire(event);
    ed.carry_on(result)
}

/// Fires `ModeChanged` if the mode is not the one last announced.
pub fn mode_changed(ed: &mut Editor) -> Result<()> {
    if !ed.autocmds.has(Event::ModeChanged) {
        return Ok(());
    }
    let new = ed.mode_name();
    let old = ed.state::<Seen>().mode.replace(new.clone()).unwrap_or_else(|| "n".into());
    if old == new {
        return Ok(());
    }
    let occasion = Occasion::matching(Event::ModeChanged, format!("{old}:{new}").into());
    let result = ed.with_event(dict! { "old_mode" => old, "new_mode" => new }, |ed| ed.fire_with(occasion));
    ed.carry_on(result)
}

fn cursor_and_text(ed: &mut Editor, moved: Event, changed: Event) -> Result<()> {
    let (cursor, tick) = ((ed.win().id, ed.cursor()), ed.buf().changedtick());
    if ed.state::<Seen>().cursor.replace(cursor) != Some(cursor) && ed.display.menu.is_none() {
        fire(ed, moved)?;
    }
    if ed.buf_mut().state::<SeenTick>().0.replace(tick).is_some_and(|seen| seen != tick) {
        fire(ed, changed)?;
        ed.buf_mut().state::<SeenTick>().0 = Some(ed.buf().changedtick());
    }
    Ok(())
}

fn before_waiting(ed: &mut Editor) -> Result<()> {
    ed.update_folds();
    fire(ed, Event::SafeState)?;
    ed.wait_for_return()
}

/// Between two Normal commands of the main loop.
pub fn between_commands(ed: &mut Editor) -> Result<()> {
    cursor_and_text(ed, Event::CursorMoved, Event::TextChanged)?;
    if ed.typeahead.is_empty() { before_waiting(ed) } else { Ok(()) }
}

/// Before Insert mode waits for a key.
pub fn while_inserting(ed: &mut Editor) -> Result<()> {
    cursor_and_text(
        ed,
        Event::CursorMovedI,
        if ed.display.menu.is_some() { Event::TextChangedP } else { Event::TextChangedI },
    )?;
    before_waiting(ed)
}
