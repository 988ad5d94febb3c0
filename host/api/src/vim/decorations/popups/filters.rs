//! How popups answer to keys and to the cursor.

use super::{close, mouse, options_of, popup, state_of, visible};
use tenon_editor::autocmd::{Action, Autocmd, Event, Subject};
use tenon_editor::input::MapModes;
use tenon_editor::keys::{self, Key};
use tenon_editor::{Args, Editor, Func, Result, Value, WindowId};

/// What the callback gets when the user closes a popup without choosing.
const CANCELLED: i64 = -1;

#[derive(Default)]
struct IsFiltering(bool);

/// A broken filter would make its popup impossible to close, so this many errors in a row close it.
const MOST_FAILURES: u32 = 3;

/// Offers a key to the filters, topmost popup first. False when a popup has taken it.
pub fn offer_key(ed: &mut Editor, key: Key, _: &[Key]) -> bool {
    if ed.typeahead.is_in_normal_command || std::mem::replace(&mut ed.state::<IsFiltering>().0, true) {
        return true;
    }
    let is_taken = take_key(ed, key).unwrap_or_else(|error| {
        ed.show_error(&error);
        true
    });
    ed.state::<IsFiltering>().0 = false;
    !is_taken
}

fn take_key(ed: &mut Editor, key: Key) -> Result<bool> {
    if mouse::intercept(ed, key)? {
        return Ok(true);
    }
    for id in visible(ed) {
        let Some(filter) = active_filter(ed, id) else { continue };
        if key == Key::CTRL_C {
            return close(ed, id, CANCELLED.into()).map(|()| true);
        }
        let answer = filter.call(ed, &[id.into(), keys::encode(&[key]).into()]).and_then(|answer| answer.to_bool());
        let failures = state_of(ed, id).map_or(0, |popup| {
            popup.filter_failures = if answer.is_ok() { 0 } else { popup.filter_failures + 1 };
            popup.filter_failures
        });
        match answer {
            Ok(true) => return Ok(true),
            Ok(false) => {}
            Err(error) => ed.show_error(&error),
        }
        if failures >= MOST_FAILURES {
            close(ed, id, CANCELLED.into())?;
        }
    }
    mouse::handle(ed, key)
}

/// The popup's filter, if it is for the current mode.
fn active_filter(ed: &Editor, id: WindowId) -> Option<Func> {
    let options = options_of(ed, id)?;
    let Value::Func(filter) = options.get("filter")? else { return None };
    let modes = options.string("filtermode").ok()?.and_then(|letters| MapModes::parse(&letters));
    modes.is_none_or(|modes| modes.intersects(ed.map_mode())).then_some(filter)
}

/// Whether a filter wants its keys as they were typed.
pub fn suspends_mappings(ed: &Editor) -> bool {
    let is_filtering = ed.states.get::<IsFiltering>().is_some_and(|filtering| filtering.0);
    let refuses = |id| options_of(ed, id).is_some_and(|own| !own.flag("mapping")) && active_filter(ed, id).is_some();
    !is_filtering && !ed.typeahead.is_in_normal_command && visible(ed).into_iter().any(refuses)
}

fn key_name(args: Args) -> Result<String> {
    Ok(keys::to_notation(&keys::decode(&args.string(1)?), " "))
}

pub fn menu_filter(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(id) = popup(ed, args)? else { return Ok(0.into()) };
    let (line, count) = ed.window(id).map(|window| (window.cursor.line, ed.buffer_of(window).line_count()))?;
    let next = match key_name(args)?.as_str() {
        "j" | "J" | "<Down>" | "<C-N>" => line % count + 1,
        "k" | "K" | "<Up>" | "<C-P>" => (line + count - 2) % count + 1,
        "<Space>" | "<CR>" | "<NL>" => return close(ed, id, line.into()).map(|()| 1.into()),
        "x" | "X" | "<Esc>" | "<C-C>" => return close(ed, id, CANCELLED.into()).map(|()| 1.into()),
        _ => line,
    };
    ed.window_mut(id)?.cursor.line = next;
    ed.scroll_to_cursor(id);
    Ok(1.into())
}

pub fn yes_no_filter(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(id) = popup(ed, args)? else { return Ok(0.into()) };
    match key_name(args)?.as_str() {
        "y" | "Y" => close(ed, id, 1.into())?,
        "n" | "N" | "x" | "X" | "<Esc>" => close(ed, id, 0.into())?,
        _ => {}
    }
    Ok(1.into())
}

/// Closes the popup once the cursor leaves the bounds of its option `moved`.
pub fn watch_cursor(ed: &mut Editor, id: WindowId) {
    let window = ed.win().id;
    // Returning true removes the autocommand.
    let check = Func::from_closure("popup moved", move |ed, _| {
        let Some(Value::List(bounds)) = options_of(ed, id).and_then(|options| options.get("moved")) else {
            return Ok(true.into());
        };
        let (bounds, cursor) = (bounds.to_vec(), ed.cursor());
        let [line, first, last] = [0, 1, 2].map(|index| Args(&bounds).number(index).unwrap_or(0) as usize);
        if line > 0 && (ed.win().id != window || cursor.line != line || !(first..=last).contains(&cursor.col)) {
            close(ed, id, CANCELLED.into())?;
        }
        Ok(options_of(ed, id).is_none().into())
    });
    for event in [Event::CursorMoved, Event::CursorMovedI] {
        let (id, subject, action) =
            (ed.autocmds.new_id(), Subject::Glob("*".into(), ".*".into()), Action::Func(check.clone()));
        let description = "Close a popup when the cursor moves".into();
        ed.add_autocmd(Autocmd {
            id,
            event,
            group: 0,
            subject,
            action,
            once: false,
            nested: true,
            description,
            context: ed.context,
        });
    }
}
