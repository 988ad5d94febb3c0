//! The events that tell of what keys have done: the cursor moved, the text or the mode changed.

use tenon_editor::autocmd::Occasion;
use tenon_editor::{Dict, WindowId, dict};

use crate::prelude::*;

#[derive(Default)]
struct Seen {
    mode: Option<String>,
    views: Vec<(WindowId, View)>,
}

/// A window's numbers, in the order of [`VIEW_KEYS`].
type View = [usize; 6];

const VIEW_KEYS: [&str; 6] = ["topline", "leftcol", "height", "width", "topfill", "skipcol"];

/// 'modified' when `BufModifiedSet` was last due.
#[derive(Default)]
struct SeenModified(bool);

pub fn fire(ed: &mut Editor, event: Event) -> Result<()> {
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
    if ed.autocmds.announced_cursor.replace(cursor) != Some(cursor) && ed.display.menu.is_none() {
        fire(ed, moved)?;
    }
    if std::mem::replace(&mut ed.buf_mut().announced_tick, tick) != tick {
        fire(ed, changed)?;
        ed.buf_mut().announced_tick = ed.buf().changedtick();
    }
    let modified = ed.buf().is_modified();
    if std::mem::replace(&mut ed.buf_mut().state::<SeenModified>().0, modified) != modified {
        fire(ed, Event::BufModifiedSet)?;
    }
    Ok(())
}

/// Fires `WinResized` and `WinScrolled` for the first window that shows something else than before.
fn views_changed(ed: &mut Editor) -> Result<()> {
    if !ed.autocmds.has(Event::WinScrolled) && !ed.autocmds.has(Event::WinResized) {
        return Ok(());
    }
    ed.scroll_to_cursor(ed.win().id);
    let windows = ed.tab().windows().into_iter().filter_map(|id| ed.window(id).ok());
    let views: Vec<_> = windows
        .map(|window| {
            let (fill, skipped) =
                (ed.virtual_rows(window, window.top_line)[0], window.skipped_rows * ed.text_width(window));
            (window.id, [window.top_line, window.left_column, window.rect.height, window.rect.width, fill, skipped])
        })
        .collect();
    let seen = std::mem::replace(&mut ed.state::<Seen>().views, views.clone());
    let change = |&(id, new): &(WindowId, View)| {
        let old = seen.iter().find(|(own, old)| *own == id && *old != new)?.1;
        Some((id, std::array::from_fn::<_, 6, _>(|index| new[index] as isize - old[index] as isize)))
    };
    let changes: Vec<_> = views.iter().filter_map(change).collect();
    let describe = |change: [isize; 6]| Dict::from_iter(VIEW_KEYS.into_iter().zip(change.map(Value::from)));
    let total = changes
        .iter()
        .fold([0; 6], |total, (_, change)| std::array::from_fn(|index| total[index] + change[index].abs()));
    let scrolled = changes
        .iter()
        .map(|(id, change)| (id.0.to_string(), describe(*change).into()))
        .chain([("all".into(), describe(total).into())]);
    let resized: Vec<WindowId> =
        changes.iter().filter(|(_, change)| change[2..4] != [0, 0]).map(|(id, _)| *id).collect();
    let events = [
        (Event::WinResized, resized.first(), dict! { "windows" => Value::list(resized.clone()) }),
        (Event::WinScrolled, changes.first().map(|(id, _)| id), scrolled.collect()),
    ];
    for (event, window, details) in events {
        if let Some(window) = window.and_then(|&id| ed.window(id).ok()) {
            let name = Str::from(window.id.0.to_string());
            let occasion =
                Occasion { buffer: Some(window.buffer), file: Some(name.clone()), ..Occasion::matching(event, name) };
            let result = ed.with_event(details, |ed| ed.fire_with(occasion));
            ed.carry_on(result)?;
        }
    }
    Ok(())
}

fn follow_views(ed: &mut Editor) -> Result<()> {
    ed.update_folds();
    ed.follow_cursor_with_folds();
    crate::binding::follow(ed)?;
    views_changed(ed)
}

/// A timer or a client can do all that a key can, so the same events follow.
pub fn after_callbacks(ed: &mut Editor) -> Result<()> {
    crate::insert::terminal::wake(ed);
    match ed.mode {
        Mode::Terminal => {}
        Mode::Normal => {
            ed.clamp_cursor();
            mode_changed(ed)?;
            cursor_and_text(ed, Event::CursorMoved, Event::TextChanged)?;
        }
        mode if mode.is_inserting() => after_typing(ed)?,
        _ => return Ok(()),
    }
    follow_views(ed)?;
    ed.wait_for_return()
}

pub fn before_waiting(ed: &mut Editor) -> Result<()> {
    ed.check_files_if_due()?;
    follow_views(ed)?;
    // Keys that come faster than draws scroll as they would one by one.
    ed.scroll_to_cursor(ed.win().id);
    ed.note_resting_column();
    fire(ed, Event::SafeState)?;
    ed.wait_for_return()
}

/// Between two Normal commands of the main loop.
pub fn between_commands(ed: &mut Editor) -> Result<()> {
    cursor_and_text(ed, Event::CursorMoved, Event::TextChanged)?;
    if ed.typeahead.is_empty() {
        return before_waiting(ed);
    }
    ed.release_messages();
    Ok(())
}

fn after_typing(ed: &mut Editor) -> Result<()> {
    let changed = if ed.display.menu.is_some() { Event::TextChangedP } else { Event::TextChangedI };
    cursor_and_text(ed, Event::CursorMovedI, changed)
}

/// Before Insert mode waits for a key.
pub fn while_inserting(ed: &mut Editor) -> Result<()> {
    after_typing(ed)?;
    before_waiting(ed)
}
