//! The `info` of the selected match, in a popup beside the menu or in the preview window.

use tenon_sdk::{BString, ByteSlice, Host, Result, Scope, Value, Window, dict, list};

use crate::item::Item;
use crate::settings::{self, Settings};

const PREVIEW_HEIGHT: usize = 3;
/// With fewer columns than this right of the menu, the popup goes to the side that has more.
const ENOUGH_COLUMNS: usize = 30;
/// A border or a blank, and a blank, on each side.
const FRAME_COLUMNS: usize = 4;
const ZINDEX: usize = 100;

const BORDERS: [(&str, &str); 4] = [
    ("single", "─;│;─;│;┌;┐;┘;└"),
    ("double", "═;║;═;║;╔;╗;╝;╚"),
    ("round", "─;│;─;│;╭;╮;╯;╰"),
    ("ascii", "-;|;-;|;+;+;+;+"),
];

/// The popup stays, hidden, between completions, with the 'completepopup' that it was made for.
#[derive(Default)]
struct Popup(Option<(Window, Vec<BString>)>);

pub fn popup(host: &mut Host) -> Result<Option<Window>> {
    let known = host.state::<Popup>().borrow().0.as_ref().map(|(popup, _)| *popup);
    let open = if known.is_some() { host.call("popup_list", ())? } else { Value::Null };
    Ok(known.filter(|popup| open.items().contains(&(*popup).into())))
}

pub fn hide(host: &mut Host) -> Result<()> {
    popup(host)?.map_or(Ok(()), |popup| host.call("popup_hide", (popup,)).map(drop))
}

/// `index` is the match's place in the menu.
pub fn show(host: &mut Host, item: Option<&Item>, index: usize, settings: &Settings) -> Result<()> {
    let lines: Vec<BString> =
        item.and_then(Item::details).into_iter().flat_map(|own| own.info.lines()).map(Into::into).collect();
    let is_hidden = settings.has("popuphidden");
    match () {
        () if lines.is_empty() && !(is_hidden && item.is_some()) => hide(host),
        () if is_hidden || settings.has("popup") => in_popup(host, lines, index, is_hidden),
        () if settings.has("preview") => in_preview_window(host, &lines),
        () => Ok(()),
    }
}

fn field<'a>(option: &'a [BString], name: &str) -> Option<&'a str> {
    option.iter().rev().find_map(|part| part.to_str().ok()?.strip_prefix(name)?.strip_prefix(':'))
}

fn create(host: &mut Host, option: &[BString]) -> Result<Window> {
    let mut details = dict! {
        "hidden" => true, "zindex" => ZINDEX, "padding" => list![0, 1, 0, 1], "posinvert" => false,
        "highlight" => field(option, "highlight").unwrap_or("PmenuSel"),
    };
    let border = field(option, "border").unwrap_or("on");
    if border != "off" {
        details.set("border", list![]);
    }
    let named = BORDERS.iter().find(|(name, _)| *name == border).map(|(_, characters)| *characters);
    if let Some(characters) = named.or(border.strip_prefix("custom:")) {
        details.set("borderchars", characters.split(';').collect::<Value>());
    }
    if let Some(group) = field(option, "borderhighlight") {
        details.set("borderhighlight", list![group]);
    }
    Ok(Window(host.call("popup_create", ("", details))?.number()?))
}

fn in_popup(host: &mut Host, lines: Vec<BString>, index: usize, is_hidden: bool) -> Result<()> {
    let (option, state) = (settings::list(host, "completepopup")?, host.state::<Popup>());
    let is_current = state.borrow().0.as_ref().is_some_and(|(_, own)| *own == option);
    let popup = match popup(host)? {
        Some(popup) if is_current => popup,
        outdated => {
            outdated.map(|popup| host.call("popup_close", (popup,))).transpose()?;
            create(host, &option)?
        }
    };
    state.borrow_mut().0 = Some((popup, option.clone()));

    let (menu, rows, columns) =
        (host.call("pum_getpos", ())?, settings::size(host, "lines")?, settings::size(host, "columns")?);
    let [top, left, height, width, size] = ["row", "col", "height", "width", "size"].map(|key| menu[key].size());
    let frame = usize::from(!settings::text(host, "pumborder")?.is_empty());
    let (start, end) = (left.saturating_sub(1 + frame), left + width + menu["scrollbar"].size() + frame);
    let goes_left = columns.saturating_sub(end) < ENOUGH_COLUMNS && start > columns.saturating_sub(end);
    let room = if goes_left { start } else { columns.saturating_sub(end) }.saturating_sub(FRAME_COLUMNS).max(1);
    let limit = |name| field(&option, name).and_then(|size| size.parse::<usize>().ok()).filter(|&size| size > 0);
    let first_shown = index.saturating_sub(height / 2).min(size.saturating_sub(height));
    let row = match field(&option, "align") {
        Some("menu") => top,
        _ => (top + index - first_shown).saturating_sub(usize::from(field(&option, "border") != Some("off"))),
    };
    let place = dict! {
        "pos" => if goes_left { "topright" } else { "topleft" }, "col" => if goes_left { start } else { end + 1 },
        "line" => 1, "maxwidth" => limit("width").unwrap_or(room).min(room), "maxheight" => limit("height").unwrap_or(0),
        "firstline" => 1,
    };
    host.call("popup_settext", (popup, lines))?;
    host.call("popup_setoptions", (popup, place))?;
    let own_height = host.call("popup_getpos", (popup,))?["height"].size();
    let line = row.min(rows.saturating_sub(own_height + 1)) + 1;
    host.call("popup_setoptions", (popup, dict! { "line" => line, "firstline" => 0 }))?;
    host.call(if is_hidden { "popup_hide" } else { "popup_show" }, (popup,)).map(drop)
}

/// Scrolls the popup by a line or a page, and tells whether it is shown.
pub fn scroll(host: &mut Host, is_backward: bool, by_page: bool) -> Result<bool> {
    let Some(popup) = popup(host)? else { return Ok(false) };
    let (place, count) = (host.call("popup_getpos", (popup,))?, popup.buffer(host)?.line_count(host)?);
    let (first, step) = (place["firstline"].size(), if by_page { place["core_height"].size() } else { 1 });
    let below = count.saturating_sub(place["lastline"].size());
    let first = if is_backward { first.saturating_sub(step).max(1) } else { first + step.min(below) };
    host.call("popup_setoptions", (popup, dict! { "firstline" => first }))?;
    Ok(place["visible"].is_truthy())
}

fn in_preview_window(host: &mut Host, lines: &[BString]) -> Result<()> {
    let (mut preview, cursor) = (None, Window::CURRENT.cursor(host)?);
    for window in host.windows()? {
        preview = preview.or(host.option(window, "previewwindow")?.is_truthy().then_some(window));
    }
    if preview == Some(host.current_window()) {
        return Ok(());
    }
    let shown = preview.map(|window| window.buffer(host)).transpose()?;
    let buffer = match shown {
        Some(buffer) if host.variable(buffer, "completion_info")?.is_truthy() => buffer,
        _ => host.scratch_buffer()?,
    };
    host.set_variable(buffer, "completion_info", true)?;
    host.set_option(buffer, "bufhidden", "wipe")?;
    buffer.set_all_lines(host, lines)?;
    let window = match preview {
        Some(window) => window.set_buffer(host, buffer).map(|()| window)?,
        None => {
            let height = settings::size(host, "previewheight")?.clamp(1, PREVIEW_HEIGHT);
            let side = if settings::flag(host, "splitbelow")? { "below" } else { "above" };
            let config = dict! { "split" => side, "height" => height, "noautocmd" => true };
            let window = Window(host.call("nvim_open_win", (buffer, false, config))?.number()?);
            for option in ["previewwindow", "winfixheight"] {
                host.set_option(Scope::Window(window), option, true)?;
            }
            window
        }
    };
    window.set_cursor(host, tenon_sdk::Position::new(1, 0))?;
    Window::CURRENT.set_cursor(host, cursor)
}
