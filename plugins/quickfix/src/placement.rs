//! Choosing the window in which an entry is shown.

use crate::list::{Stack, has_location, location, share_with_window};
use tenon_sdk::{Buffer, Host, Result, Value, Window, dict, option_items};

/// Help opens at the top when the window is narrower than this.
const HELP_WIDTH: usize = 80;

/// Those of this tab page that do not float.
pub fn split_windows(host: &mut Host) -> Result<Vec<Window>> {
    fn leaves(frame: &Value, found: &mut Vec<Window>) {
        match frame[1].as_number() {
            Some(id) => found.push(Window(id)),
            None => frame[1].items().iter().for_each(|part| leaves(part, found)),
        }
    }
    let mut found = Vec::new();
    leaves(&host.call("winlayout", ())?, &mut found);
    Ok(found)
}

fn option_of(host: &mut Host, window: Window, name: &str) -> Result<Value> {
    host.call("getwinvar", (window, format!("&{name}")))
}

fn first_where(
    host: &mut Host,
    windows: impl IntoIterator<Item = Window>,
    test: impl Fn(&mut Host, Window) -> Result<bool>,
) -> Result<Option<Window>> {
    for window in windows {
        if test(host, window)? {
            return Ok(Some(window));
        }
    }
    Ok(None)
}

fn is_ordinary(host: &mut Host, window: Window) -> Result<bool> {
    Ok(!option_of(host, window, "previewwindow")?.is_truthy()
        && !option_of(host, window, "winfixbuf")?.is_truthy()
        && matches!(&*option_of(host, window, "buftype")?.text(), "" | "acwrite" | "help"))
}

fn is_in_list_window(host: &mut Host) -> Result<bool> {
    Ok(host.option_value("buftype")?.bytes() == "quickfix")
}

fn switches(host: &mut Host, how: &str) -> Result<bool> {
    Ok(option_items(host.option_value("switchbuf")?.bytes()).iter().any(|item| item == how))
}

/// Goes to the window in which 'switchbuf' wants `buffer` shown.
pub fn go_to_usable_window(host: &mut Host, stack: &Stack, buffer: Buffer) -> Result<()> {
    if host.call("window_reuse", (buffer,))?.is_truthy() {
        return Ok(());
    }
    if is_in_list_window(host)? {
        leave_list_window(host, stack, buffer)?;
    }
    let current = host.current_buffer();
    let is_blank =
        current.name(host)?.is_empty() && current.line_count(host)? == 1 && current.line(host, 1)?.is_empty();
    let split = match () {
        () if current == buffer || is_blank => return Ok(()),
        () if switches(host, "newtab")? => dict! { "tab" => true },
        () if switches(host, "vsplit")? => dict! { "vertical" => true },
        () if switches(host, "split")? => dict! {},
        () => return Ok(()),
    };
    host.call("window_split", (split,))?;
    share_with_window(host, stack);
    Ok(())
}

pub fn go_to_help_window(host: &mut Host, stack: &Stack) -> Result<()> {
    let (here, windows) = (host.current_window(), split_windows(host)?);
    let shows_help = |host: &mut Host, window| Ok(option_of(host, window, "buftype")?.bytes() == "help");
    match first_where(host, [here].into_iter().chain(windows), shows_help)? {
        Some(window) => host.call("win_gotoid", (window,))?,
        None => {
            let is_narrow = host.call("winwidth", (0,))?.size() < host.option_value("columns")?.size().min(HELP_WIDTH);
            let outermost = is_narrow || is_in_list_window(host)?;
            host.call("window_split", (dict! { "window" => here, "before" => true, "outermost" => outermost },))?
        }
    };
    share_with_window(host, stack);
    Ok(())
}

fn leave_list_window(host: &mut Host, stack: &Stack, buffer: Buffer) -> Result<()> {
    let (windows, here) = (split_windows(host)?, host.current_window());
    let owner = windows.iter().copied().find(|&window| window != here && has_location(host, window, stack));
    let showing = first_where(host, windows.clone(), |host, window| Ok(window.buffer(host)? == buffer))?;
    let previous = host.call("winnr", ("#",))?.size().checked_sub(1).and_then(|index| windows.get(index));
    let last_used = if switches(host, "uselast")? { previous } else { None };
    let above = windows[..windows.iter().position(|&window| window == here).unwrap_or(windows.len())].iter().rev();
    let usable = first_where(host, last_used.into_iter().chain(above).chain(&windows).copied(), is_ordinary)?;
    let chosen = owner.or(showing).or(usable);
    match chosen {
        Some(window) => host.call("win_gotoid", (window,))?,
        None => host.call("window_split", (dict! { "window" => here, "before" => true },))?,
    };
    if chosen.and_then(|window| location(host, window)).is_none_or(|own| own.borrow().lists.is_empty()) {
        share_with_window(host, stack);
    }
    Ok(())
}
