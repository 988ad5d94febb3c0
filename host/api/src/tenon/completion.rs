//! What a plugin needs to complete text in Insert mode: a submode, typing, and the menu.

use std::time::Duration;

use tenon_draw::menu::Layout;
use tenon_editor::autocmd::Event;
use tenon_editor::keys::{Key, Named};
use tenon_editor::mode::{Menu, MenuItem, MenuPlace};
use tenon_editor::options::OptionId;
use tenon_editor::{Args, Builtin, Dict, Editor, Pos, Result, Str, Value, bail, dict, error, keys};
use tenon_modes::submode::{self, Submode};

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(0..=1, set_submode, "insert_submode([{details}]): pass the keys of Insert mode to a function first; without {details}, stop that.").types("(dict): any").restricted(),
    Builtin::new(3..=4, replace, "insert_replace({lnum}, {col}, {text} [, {indent}]): replace the text from there to the cursor, as typing that `.` repeats.").types("(number, number, string, any): any"),
    Builtin::new(0..=1, set_menu, "insert_menu([{details}]): show or update the menu of a submode; without {details}, hide it.").types("(dict): any"),
    Builtin::new(0..=0, typed_key, "typed_key(): the key that the user has typed and that is yet to be read, or ''.").types("(): string"),
    Builtin::new(2..=4, call_option, "call_option({name}, {args} [, {part} [, {locked}]]): call the function that an option, or a {part} of its value, names, with the text locked unless {locked} is false.").types("(string, list, any, bool): any"),
    Builtin::new(2..=4, fire, "autocmd_fire({event}, {data} [, {locked} [, {name}]]): trigger {event} for the buffer or for {name}, with {data} in v:event; with {locked}, lock the text meanwhile.").types("(string, dict, bool, string): any").restricted(),
    Builtin::new(1..=2, choose, "menu_choose({names} [, {at_pointer}]): let the user pick from a menu at the cursor or the pointer; the index, or -1.").types("(list, bool): number").restricted(),
    Builtin::new(0..=0, |ed, _| Ok(Value::flag(has_menu(ed))), "pumvisible(): whether the completion menu is shown.").types("(): number"),
    Builtin::new(0..=0, position, "pum_getpos(): the size and place of the completion menu.").types("(): dict<number>"),
    Builtin::new(0..=0, pointed, "pum_pointed(): the index of the menu's item under the mouse pointer, or -1.").types("(): number"),
];

fn check_inserting(ed: &Editor, function: &str) -> Result<()> {
    if !ed.mode.is_inserting() {
        bail!("E785: {function}() can only be used in Insert mode");
    }
    Ok(())
}

fn set_submode(ed: &mut Editor, args: Args) -> Result<Value> {
    if args.is_empty() {
        return submode::leave(ed).map(|()| 0.into());
    }
    check_inserting(ed, "insert_submode")?;
    let details = args.dict(0)?;
    let submode = Submode {
        on_key: ed.to_func(&details.get("on_key").unwrap_or_default())?,
        name: details.string("name")?.unwrap_or_default().to_string(),
        label: details.string("label")?.filter(|label| !label.is_empty()).map(|label| label.to_string()),
        note: details.string("note")?.unwrap_or_default().to_string(),
        unmapped: keys::decode(&details.string("unmapped")?.unwrap_or_default()),
    };
    submode::enter(ed, submode).map(|()| 0.into())
}

fn replace(ed: &mut Editor, args: Args) -> Result<Value> {
    check_inserting(ed, "insert_replace")?;
    let (line, col, cursor) = (args.number(0)?, args.number(1)?, ed.cursor());
    let start = Pos::new(usize::try_from(line).unwrap_or(0), usize::try_from(col).unwrap_or(0).wrapping_sub(1));
    if !(1..=cursor.line).contains(&start.line) {
        bail!("E966: Invalid line number: {line}");
    }
    if start > cursor || start.col > ed.buf().text().line_len(start.line) {
        bail!("E964: Invalid column number: {col}");
    }
    submode::replace_typed(ed, start, &args.string(2)?, args.flag(3)?).map(|()| 0.into())
}

/// A string; or the fields of a match, by their keys or in their order.
fn menu_item(value: &Value, typed: u64) -> Result<MenuItem> {
    const KEYS: [&str; 6] = ["word", "kind", "menu", "abbr_hlgroup", "kind_hlgroup", "matched"];
    let [word, kind, extra, word_group, kind_group, matched] = match value {
        Value::Dict(item) => KEYS.map(|key| item.get(key)),
        Value::List(item) => std::array::from_fn(|index| item.get(index)),
        _ => return Ok(MenuItem { word: value.to_str()?, matched: typed, ..MenuItem::default() }),
    };
    let text = |field: Option<Value>| field.map_or(Ok(Str::new()), |text| text.to_str());
    let bit = |position: &Value| position.to_number().ok().and_then(|at| 1_u64.checked_shl(at.try_into().ok()?));
    Ok(MenuItem {
        word: text(word)?,
        kind: text(kind)?,
        extra: text(extra)?,
        word_group: text(word_group)?,
        kind_group: text(kind_group)?,
        matched: match matched {
            Some(Value::List(positions)) => positions.to_vec().iter().filter_map(bit).fold(0, |all, one| all | one),
            _ => typed,
        },
    })
}

fn set_menu(ed: &mut Editor, args: Args) -> Result<Value> {
    if submode::current(ed).is_none() {
        bail!("E785: insert_menu() can only be used in a submode of Insert mode");
    }
    let (details, old) = (args.dict(0)?, ed.display.menu.take());
    if args.is_empty() {
        return Ok(0.into());
    }
    let size = |key| details.number(key).map(|number| usize::try_from(number?).ok());
    let typed = !u64::MAX.unbounded_shl(size("typed")?.unwrap_or(0).min(u64::BITS as usize) as u32);
    let items: Vec<MenuItem> = match details.get("items") {
        Some(Value::List(items)) => items.to_vec().iter().map(|item| menu_item(item, typed)).collect::<Result<_>>()?,
        Some(_) => bail!("E714: List required"),
        None => old.map(|menu| menu.items).unwrap_or_default(),
    };
    let place = MenuPlace::Text(size("col")?.map_or(ed.cursor().col, |col| col.saturating_sub(1)));
    let selected = size("selected")?.filter(|&index| index < items.len());
    ed.display.menu = (!items.is_empty()).then_some(Menu { place, items, selected });
    Ok(0.into())
}

fn typed_key(ed: &mut Editor, _: Args) -> Result<Value> {
    tenon_events::turn(ed, Some(Duration::ZERO), false)?;
    ed.check_interrupt()?;
    Ok(keys::encode(ed.typeahead.peek_typed().as_slice()).into())
}

fn call_option(ed: &mut Editor, args: Args) -> Result<Value> {
    let (option, given, part) = (OptionId::named(&args.string(0)?)?, args.list(1)?.to_vec(), args.string(2)?);
    let (setting, window, cursor) = (ed.setting(option).clone(), ed.win().id, ed.cursor());
    let (buffer, locks) = (ed.buf().id, args.number_or(3, 1)? != 0);
    let result = ed.as_setter_of(&setting, |ed| {
        let function = match part.as_bytes() {
            [] => {
                ed.option_function(option)?.ok_or_else(|| error!("E764: Option '{}' is not set", option.row().name))?
            }
            _ if part.starts_with(b"{") || part.contains(&b'(') => ed.eval(&part).and_then(|made| ed.to_func(&made))?,
            _ => ed.to_func(&part.into())?,
        };
        ed.with_text_lock_if(locks, |ed| function.call(ed, &given))
    });
    if ed.window(window).is_ok_and(|window| window.buffer == buffer) {
        ed.window_mut(window)?.cursor = cursor;
    }
    if !locks {
        ed.clamp_cursor();
    }
    result
}

fn fire(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = args.string(0)?;
    let event = Event::find(&name).ok_or_else(|| error!("E216: No such event: {name}"))?;
    let (data, lock) = (Dict::from_iter(args.dict(1)?.to_vec()), args.flag(2)?);
    let subject = args.string(3)?;
    let send = |ed: &mut Editor| if subject.is_empty() { ed.fire(event) } else { ed.fire_for_name(event, &subject) };
    let result = ed.with_text_lock_if(lock, |ed| ed.with_event(data, send));
    result.map(Value::flag)
}

fn has_menu(ed: &Editor) -> bool {
    ed.display.menu.as_ref().is_some_and(|menu| !matches!(menu.place, MenuPlace::Row))
}

fn layout(ed: &mut Editor) -> Option<Layout> {
    ed.scroll_to_cursor(ed.win().id);
    let cursor = ed.state::<tenon_draw::Screen>().grid.cursor;
    tenon_draw::menu::layout(ed, cursor)
}

fn pointed(ed: &mut Editor, _: Args) -> Result<Value> {
    let (row, col) = ed.typeahead.mouse;
    Ok(layout(ed).and_then(|layout| layout.item_at(row, col)).map_or((-1).into(), Value::from))
}

fn position(ed: &mut Editor, _: Args) -> Result<Value> {
    let Some(Layout { rect, .. }) = layout(ed) else {
        return Ok(dict! {}.into());
    };
    let size = ed.display.menu.as_ref().map_or(0, |menu| menu.items.len());
    Ok(dict! {
        "height" => rect.height, "width" => rect.width, "row" => rect.row, "col" => rect.col, "size" => size,
        "scrollbar" => rect.height < size,
    }
    .into())
}

fn choose(ed: &mut Editor, args: Args) -> Result<Value> {
    let items: Vec<MenuItem> =
        args[0].to_lines()?.into_iter().map(|word| MenuItem { word, ..MenuItem::default() }).collect();
    let ((row, col), mut selected) = (ed.typeahead.mouse, 0);
    let place = if args.flag(1)? { MenuPlace::Cell(row, col) } else { MenuPlace::Text(ed.cursor().col) };
    let chosen = loop {
        ed.display.menu = Some(Menu { place, items: items.clone(), selected: Some(selected) });
        let key = ed.next_raw_key().inspect_err(|_| ed.display.menu = None)?;
        let pointed = usize::try_from(pointed(ed, Args(&[]))?.to_number()?).ok();
        match key {
            Key::Char('j') | Key::Named(Named::Down | Named::WheelDown, _) => {
                selected = (selected + 1).min(items.len().saturating_sub(1))
            }
            Key::Char('k') | Key::Named(Named::Up | Named::WheelUp, _) => selected = selected.saturating_sub(1),
            Key::ENTER => break Some(selected),
            Key::Named(Named::LeftMouse, _) => break pointed,
            Key::Named(Named::RightRelease, _) if pointed.is_some() => break pointed,
            Key::Named(Named::RightDrag | Named::MouseMove | Named::RightRelease | Named::LeftRelease, _) => {
                selected = pointed.unwrap_or(selected)
            }
            _ => break None,
        }
    };
    ed.display.menu = None;
    Ok(chosen.filter(|&index| index < items.len()).map_or((-1).into(), Value::from))
}
