//! How popups answer to keys and to the cursor.

use super::{close, options_of, popup, visible};
use tenon_editor::autocmd::{Action, Autocmd, Event, Subject};
use tenon_editor::input::MapModes;
use tenon_editor::keys::{self, Key};
use tenon_editor::{Args, Editor, Func, Result, Value, WindowId};

/// What the callback gets when the user closes a popup without choosing.
const CANCELLED: i64 = -1;

#[derive(Default)]
struct IsFiltering(bool);

/// Offers a key to the filters, topmost popup first. False when one has taken it.
pub fn offer_key(ed: &mut Editor, key: Key, _: &[Key]) -> bool {
    if std::mem::replace(&mut ed.state::<IsFiltering>().0, true) {
        return true;
    }
    let is_taken = visible(ed).into_iter().any(|id| {
        filter(ed, id, key).unwrap_or_else(|error| {
            ed.show_error(&error);
            // A broken filter would make the popup impossible to close.
            close(ed, id, CANCELLED.into()).is_err()
        })
    });
    ed.state::<IsFiltering>().0 = false;
    !is_taken
}

fn filter(ed: &mut Editor, id: WindowId, key: Key) -> Result<bool> {
    let Some(options) = options_of(ed, id) else { return Ok(false) };
    let Some(Value::Func(filter)) = options.get("filter") else { return Ok(false) };
    let modes = options.string("filtermode")?.and_then(|letters| MapModes::parse(&letters));
    if modes.is_some_and(|modes| !modes.intersects(ed.map_mode())) {
        return Ok(false);
    }
    if key == Key::CTRL_C {
        return close(ed, id, CANCELLED.into()).map(|()| true);
    }
    filter.call(ed, &[id.into(), keys::encode(&[key]).into()])?.to_bool()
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
