//! Vim's popups, on floating windows. A popup keeps its options as a dictionary, from which its place is worked out.

mod filters;
mod layout;
mod mouse;
mod options;
pub(super) mod preview;

use super::{properties, refuse_null};
use tenon_editor::extmarks::Redraw;
use tenon_editor::options::opt;
use tenon_editor::owner::Slot;
use tenon_editor::windows::float::Float;
use tenon_editor::{Args, BufferId, Builtin, Dict, Editor, Pos, Result, Str, Value, WindowId, bail, dict};
use tenon_events::Source;
use tenon_text::Edit;

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        2..=2,
        |ed, args| create(ed, args, Dict::default()),
        "popup_create({what}, {options}): opens a popup.",
    )
    .types("(string|number|list, dict): number"),
    Builtin::new(
        2..=2,
        at_cursor,
        "popup_atcursor({what}, {options}): a popup by the cursor, until that leaves the WORD.",
    )
    .types("(string|number|list, dict): number"),
    Builtin::new(2..=2, at_mouse, "popup_beval({what}, {options}): a popup by the mouse.")
        .types("(string|number|list, dict): number"),
    Builtin::new(2..=2, dialog, "popup_dialog({what}, {options}): a popup with a border, in the middle.")
        .types("(string|number|list, dict): number"),
    Builtin::new(
        2..=2,
        menu,
        "popup_menu({what}, {options}): a dialog whose callback gets the number of the chosen line.",
    )
    .types("(string|number|list, dict): number"),
    Builtin::new(2..=2, notification, "popup_notification({what}, {options}): a popup at the top, for three seconds.")
        .types("(string|number|list, dict): number"),
    Builtin::new(1..=2, close_function, "popup_close({id} [, {result}]): closes a popup, and calls its callback.")
        .types("(number, any): void"),
    Builtin::new(0..=1, clear, "popup_clear([{force}]): closes all popups, with no callback.").types("(bool): void"),
    Builtin::new(1..=1, |ed, args| set_hidden(ed, args, true), "popup_hide({id}): hides a popup.")
        .types("(number): void"),
    Builtin::new(1..=1, |ed, args| set_hidden(ed, args, false), "popup_show({id}): shows a hidden popup.")
        .types("(number): number"),
    Builtin::new(2..=2, move_function, "popup_move({id}, {options}): changes a popup's place and size.")
        .types("(number, dict): void"),
    Builtin::new(2..=2, set_options, "popup_setoptions({id}, {options}): changes a popup's options.")
        .types("(number, dict): void")
        .restricted(),
    Builtin::new(1..=1, get_options, "popup_getoptions({id}): a popup's options.").types("(number): dict"),
    Builtin::new(1..=1, get_position, "popup_getpos({id}): where a popup is, and how large.").types("(number): dict"),
    Builtin::new(2..=2, set_text_function, "popup_settext({id}, {text}): replaces a popup's text.")
        .types("(number, string|list): void"),
    Builtin::new(2..=2, set_buffer, "popup_setbuf({id}, {buf}): shows another buffer in a popup.")
        .types("(number, string|number): number"),
    Builtin::new(0..=0, |ed, _| Ok(Value::list(all(ed))), "popup_list(): the ids of all popups.")
        .types("(): list<number>"),
    Builtin::new(2..=2, locate, "popup_locate({row}, {col}): the popup on top at a screen position, or 0.")
        .types("(number, number): number"),
    Builtin::new(
        0..=0,
        |ed, _| Ok(preview::find(ed).unwrap_or_default().into()),
        "popup_findpreview(): the popup of 'previewpopup', or 0.",
    )
    .types("(): number"),
    Builtin::new(0..=0, |_, _| Ok(0.into()), "popup_findecho(): 0, since `:echowindow` uses no popup in tenon.")
        .types("(): number"),
    Builtin::new(2..=2, filters::menu_filter, "popup_filter_menu({id}, {key}): a filter that picks a line.")
        .types("(number, string): bool"),
    Builtin::new(
        2..=2,
        filters::yes_no_filter,
        "popup_filter_yesno({id}, {key}): a filter that closes with 1 for y, 0 for n.",
    )
    .types("(number, string): bool"),
];

const DIALOG_ZINDEX: i64 = 200;
const NOTIFICATION_ZINDEX: i64 = 300;
const NOTIFICATION_MILLIS: i64 = 3000;

/// Window state.
#[derive(Default)]
struct Popup {
    options: Dict,
    /// Whether its buffer was made for it, and goes with it.
    owns_buffer: bool,
    timer: Option<Source>,
    filter_failures: u32,
    /// The width of the longest line, and the buffer and its tick when that was measured.
    measured: Option<((BufferId, usize), usize)>,
    /// The buffer and its tick when `firstline` last took effect. Commands may scroll until those or an option change.
    scrolled_for: Option<(BufferId, usize)>,
}

#[derive(Default)]
struct IsHooked(bool);

/// Closes the popup when its plugin is unloaded.
#[derive(Clone, PartialEq, Eq, Hash)]
struct PopupSlot(WindowId);

impl Slot for PopupSlot {
    type State = bool;

    fn read(&self, ed: &Editor) -> bool {
        options_of(ed, self.0).is_some()
    }

    fn write(&self, ed: &mut Editor, is_open: bool) {
        if !is_open && let Err(error) = discard(ed, self.0) {
            ed.show_error(&error);
        }
    }

    fn describe(&self) -> String {
        format!("popup {}", self.0.0)
    }
}

fn options_of(ed: &Editor, id: WindowId) -> Option<Dict> {
    Some(ed.window(id).ok()?.states.get::<Popup>()?.options.clone())
}

fn state_of(ed: &mut Editor, id: WindowId) -> Option<&mut Popup> {
    options_of(ed, id)?;
    Some(ed.window_mut(id).ok()?.state())
}

/// The popups of all tab pages, newest first.
fn all(ed: &Editor) -> Vec<WindowId> {
    let mut ids: Vec<_> = ed.windows().map(|window| window.id).filter(|&id| options_of(ed, id).is_some()).collect();
    ids.reverse();
    ids
}

/// The popups on the screen, topmost first.
fn visible(ed: &Editor) -> Vec<WindowId> {
    let float = |id: &WindowId| ed.window(*id).ok().and_then(|window| Some((window.float.as_ref()?, window.tab)));
    let mut ids = all(ed);
    ids.retain(|id| float(id).is_some_and(|(float, tab)| !float.hidden && (float.everywhere || tab == ed.tab().id)));
    ids.sort_by_key(|id| float(id).map(|(float, _)| -float.zindex));
    ids
}

/// The popup on top at a screen cell. Its masked parts do not count.
fn at_cell(ed: &Editor, row: usize, col: usize) -> Option<WindowId> {
    visible(ed).into_iter().find(|&id| ed.window(id).is_ok_and(|window| window.covers(row, col)))
}

pub fn under_pointer(ed: &Editor) -> Option<WindowId> {
    at_cell(ed, ed.typeahead.mouse.0, ed.typeahead.mouse.1)
}

/// `None` when there is no such window.
fn popup(ed: &Editor, args: Args) -> Result<Option<WindowId>> {
    let id = WindowId(args.number(0)? as usize);
    match (ed.window(id), options_of(ed, id)) {
        (Ok(_), None) => bail!("E993: Window {} is not a popup window", id.0),
        (window, _) => Ok(window.ok().map(|_| id)),
    }
}

fn popup_buffer(ed: &mut Editor) -> Result<BufferId> {
    let id = ed.without_autocmds(|ed| ed.new_buffer(b"", false))?;
    let buffer = ed.buffer_mut(id)?;
    buffer.loaded = true;
    buffer.options.store(opt::buftype, "popup");
    buffer.options.store(opt::bufhidden, "wipe");
    buffer.options.store(opt::swapfile, false);
    buffer.options.store(opt::undolevels, -1);
    Ok(id)
}

/// Text, lines, or dictionaries of `text` and `props`.
fn set_text(ed: &mut Editor, buffer: BufferId, what: &Value) -> Result<()> {
    let items = if let Value::List(list) = what { list.to_vec() } else { vec![what.clone()] };
    let has_properties = matches!(items.first(), Some(Value::Dict(_)));
    let text_of = |item: &Value| match item {
        Value::Dict(line) if has_properties => Ok(line.string("text")?.unwrap_or_default()),
        _ if has_properties => bail!("E715: Dictionary required"),
        other => other.to_str(),
    };
    let lines = items.iter().map(text_of).collect::<Result<Vec<Str>>>()?;
    let extmarks = &mut ed.buffer_mut(buffer)?.extmarks;
    extmarks.remove_all(extmarks.all());
    // A popup may be filled while other text is locked, as from an `<expr>` mapping.
    ed.without_text_lock(|ed| ed.edit(buffer, Edit::lines(1, ed.buffer(buffer)?.line_count(), lines)))?;
    for (line, item) in (1..).zip(&items) {
        let Some(list) = (if let Value::Dict(item) = item { item.get("props") } else { None }) else { continue };
        let Value::List(list) = list else { bail!("E714: List required") };
        for property in list.to_vec() {
            let Value::Dict(property) = property else { bail!("E715: Dictionary required") };
            properties::add(ed, buffer, (line, property.number("col")?.unwrap_or(0)), &property)?;
        }
    }
    Ok(())
}

fn create(ed: &mut Editor, args: Args, usual: Dict) -> Result<Value> {
    let given = args.dict(1)?;
    let buffer = match &args[0] {
        Value::Number(number) if ed.buffer(BufferId(*number as usize))?.is_in_use() => {
            bail!("E1551: Cannot open a popup window to a closing buffer")
        }
        Value::Number(number) => BufferId(*number as usize),
        Value::String(_) | Value::List(_) => popup_buffer(ed)?,
        _ => bail!("E450: Buffer number, text or a list required"),
    };
    if !std::mem::replace(&mut ed.state::<IsHooked>().0, true) {
        ed.typeahead.listeners.push(filters::offer_key);
        ed.typeahead.suspends_mappings = Some(filters::suspends_mappings);
        ed.watch_redraws(arrange_all);
    }
    let id = ed.open_float(buffer, Float { popup: true, height: 1, width: 1, ..Float::default() })?;
    let owns_buffer = !matches!(args[0], Value::Number(_));
    if ed.buffer(buffer)?.terminal().is_none() {
        ed.claim(PopupSlot(id));
    }
    let window = ed.window_mut(id)?;
    *window.state() = Popup { options: options::initial(), owns_buffer, ..Popup::default() };
    window.cursor = Pos::START;
    options::reset_window_options(ed, id)?;
    usual.borrow_mut().entries.extend(given.to_vec());
    let filled = if owns_buffer { set_text(ed, buffer, &args[0]) } else { ed.load_buffer(buffer) };
    match filled.and_then(|()| options::apply(ed, id, &usual)) {
        Ok(()) if ed.buffer(buffer)?.terminal().is_some() => ed.enter_window(id).map(|()| id.into()),
        Ok(()) => Ok(id.into()),
        Err(error) => discard(ed, id).and(Err(error)),
    }
}

/// Text, options, the screen's size and the place of a text property can all change with no word to the popup.
fn arrange_all(ed: &mut Editor, moment: Redraw) {
    for id in all(ed).into_iter().filter(|_| moment == Redraw::Start) {
        let host = options_of(ed, id).and_then(|options| layout::host_window(&options));
        let is_orphan = host.is_some_and(|host| ed.window(host).is_err());
        if let Err(error) = if is_orphan { close(ed, id, (-1).into()) } else { layout::arrange(ed, id) } {
            ed.show_error(&error);
        }
    }
}

fn at_cursor(ed: &mut Editor, args: Args) -> Result<Value> {
    let (line, pos) =
        if layout::cursor_on_screen(ed).0 > 1 { ("cursor-1", "botleft") } else { ("cursor+1", "topleft") };
    create(ed, args, dict! { "pos" => pos, "line" => line, "col" => "cursor", "moved" => "WORD" })
}

fn at_mouse(ed: &mut Editor, args: Args) -> Result<Value> {
    let (row, col) = ed.typeahead.mouse;
    create(ed, args, dict! { "pos" => "botleft", "line" => row.max(1), "col" => col + 1, "mousemoved" => "WORD" })
}

fn dialog_options() -> Dict {
    let padding = tenon_editor::list![0, 1, 0, 1];
    dict! { "pos" => "center", "zindex" => DIALOG_ZINDEX, "drag" => 1, "border" => Vec::<Value>::new(), "padding" => padding, "mapping" => 0 }
}

fn dialog(ed: &mut Editor, args: Args) -> Result<Value> {
    create(ed, args, dialog_options())
}

fn menu(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = dialog_options();
    options.insert("cursorline", 1);
    options.insert("filter", "popup_filter_menu");
    create(ed, args, options)
}

fn notification(ed: &mut Editor, args: Args) -> Result<Value> {
    let below = |id: WindowId| {
        ed.window(id).ok().filter(|_| {
            options_of(ed, id).is_some_and(|own| own.number("zindex").ok() == Some(Some(NOTIFICATION_ZINDEX)))
        })
    };
    let line = visible(ed)
        .into_iter()
        .filter_map(below)
        .map(|window| window.rect.row + window.rect.height + 2)
        .max()
        .unwrap_or(1);
    let options = dict! {
        "line" => line, "col" => 10, "minwidth" => 20, "time" => NOTIFICATION_MILLIS, "tabpage" => -1, "drag" => 1,
        "zindex" => NOTIFICATION_ZINDEX, "highlight" => "PopupNotification", "border" => Vec::<Value>::new(),
        "close" => "click", "padding" => tenon_editor::list![0, 1, 0, 1],
    };
    create(ed, args, options)
}

/// Closes it with no callback.
fn discard(ed: &mut Editor, id: WindowId) -> Result<()> {
    let Some(popup) = ed.window_mut(id).ok().and_then(|window| window.states.remove::<Popup>()) else { return Ok(()) };
    popup.timer.into_iter().for_each(|timer| tenon_events::cancel(ed, timer));
    let hiding = tenon_editor::ex::Modifiers::of(tenon_editor::ex::Modifier::HIDE);
    let close = |ed: &mut Editor| match popup.owns_buffer {
        true => ed.shut_window(id, true),
        false => ed.with_modifiers(&hiding, |ed| ed.close_window(id, true)),
    };
    ed.without_text_lock(|ed| ed.without_autocmds(close))
}

fn close(ed: &mut Editor, id: WindowId, result: Value) -> Result<()> {
    if id == ed.win().id && ed.buf().terminal().is_none() {
        ed.refuse_in_popup()?;
    }
    let answer = match options_of(ed, id).and_then(|options| options.remove("callback")) {
        Some(Value::Func(callback)) => callback.call(ed, &[id.into(), result]).map(drop),
        _ => Ok(()),
    };
    discard(ed, id)?;
    ed.release(PopupSlot(id));
    answer
}

fn close_function(ed: &mut Editor, args: Args) -> Result<Value> {
    popup(ed, args)?.map_or(Ok(()), |id| close(ed, id, args.get(1).cloned().unwrap_or(0.into())))?;
    Ok(0.into())
}

fn clear(ed: &mut Editor, _: Args) -> Result<Value> {
    for id in all(ed) {
        options_of(ed, id).and_then(|options| options.remove("callback"));
        close(ed, id, 0.into())?;
    }
    Ok(0.into())
}

fn set_hidden(ed: &mut Editor, args: Args, hidden: bool) -> Result<Value> {
    let Some(id) = popup(ed, args)? else { return Ok(if hidden { 0 } else { -1 }.into()) };
    options::apply(ed, id, &dict! { "hidden" => hidden }).map(|()| 0.into())
}

fn move_function(ed: &mut Editor, args: Args) -> Result<Value> {
    refuse_null(args, 1)?;
    let Some(id) = popup(ed, args)? else { return Ok(0.into()) };
    let changes = args.dict(1)?.to_vec().into_iter().filter(|(key, _)| options::is_about_place(key));
    options::apply(ed, id, &changes.collect()).map(|()| 0.into())
}

fn set_options(ed: &mut Editor, args: Args) -> Result<Value> {
    refuse_null(args, 1)?;
    popup(ed, args)?.map_or(Ok(()), |id| options::apply(ed, id, &args.dict(1)?)).map(|()| 0.into())
}

fn get_options(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(popup(ed, args)?.map(|id| options::report(ed, id)).transpose()?.unwrap_or_default().into())
}

fn get_position(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(popup(ed, args)?.map(|id| layout::report(ed, id)).transpose()?.unwrap_or_default().into())
}

fn set_text_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(id) = popup(ed, args)? else { return Ok(0.into()) };
    if !matches!(args[1], Value::String(_) | Value::List(_)) {
        bail!("E1222: String or List required for argument 2");
    }
    set_text(ed, ed.window(id)?.buffer, &args[1])?;
    layout::arrange(ed, id).map(|()| 0.into())
}

fn set_buffer(ed: &mut Editor, args: Args) -> Result<Value> {
    let (Some(id), Some(buffer)) = (popup(ed, args)?, ed.buffer_from(&args[1])) else { return Ok(false.into()) };
    ed.in_window(id, |ed| ed.show_buffer(buffer))?;
    ed.window_mut(id)?.state::<Popup>().owns_buffer = false;
    layout::arrange(ed, id).map(|()| true.into())
}

fn locate(ed: &mut Editor, args: Args) -> Result<Value> {
    let (row, col) = (args.number(0)?.saturating_sub(1) as usize, args.number(1)?.saturating_sub(1) as usize);
    Ok(at_cell(ed, row, col).unwrap_or_default().into())
}
