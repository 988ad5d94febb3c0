//! Windows and tab pages.

use super::args::{ApiArgs, buffer_handle, done, pair, row, tab_handle, window_handle};
use tenon_editor::keys::{Key, Named};
use tenon_editor::windows::layout::Axis;
use tenon_editor::{Args, BufferId, Builtin, Editor, Pos, Result, Value, Window, WindowId, bail, dict, list, opt};

pub const ROWS: &[Builtin] = &[
    row!(0, list_windows, "nvim_list_wins(): the windows of all tab pages.").types("(): list<number>"),
    row!(
        2,
        limit_namespace,
        "nvim__ns_set({namespace}, {opts}): shows its marks only in the windows `wins`; in all for none."
    )
    .types("(number, dict): any"),
    row!(1, namespace_limits, "nvim__ns_get({namespace}): the windows `wins` to which its marks are limited.")
        .types("(number): dict"),
    row!(0, |ed, _| Ok(ed.win().id.into()), "nvim_get_current_win(): the current window.").types("(): number"),
    row!(1, |ed, args| enter(ed, window_handle(ed, &args[0])?), "nvim_set_current_win({window}): enters it.")
        .types("(number): any"),
    row!(1, |ed, args| args.integer(0).map(|_| window(ed, args).is_ok().into()), "nvim_win_is_valid({window}): open?")
        .types("(number): bool"),
    row!(1, |ed, args| Ok(window(ed, args)?.buffer.into()), "nvim_win_get_buf({window}): the buffer that it shows.")
        .types("(number): number"),
    row!(2, set_buffer, "nvim_win_set_buf({window}, {buffer}): shows a buffer in it.").types("(number, number): any"),
    row!(1, get_cursor, "nvim_win_get_cursor({window}): the cursor's line from 1, and its column.")
        .types("(number): list<number>"),
    row!(2, set_cursor, "nvim_win_set_cursor({window}, {position}): moves the cursor; the line counts from 1.")
        .types("(number, list): any"),
    row!(1, get_height, "nvim_win_get_height({window}): its rows.").types("(number): number"),
    row!(1, |ed, args| Ok(window(ed, args)?.rect.width.into()), "nvim_win_get_width({window}): its columns.")
        .types("(number): number"),
    row!(2, |ed, args| resize(ed, args, Axis::Height), "nvim_win_set_height({window}, {height}): resizes it.")
        .types("(number, number): any"),
    row!(2, |ed, args| resize(ed, args, Axis::Width), "nvim_win_set_width({window}, {width}): resizes it.")
        .types("(number, number): any"),
    row!(1, get_position, "nvim_win_get_position({window}): the screen row and column of its top left corner.")
        .types("(number): list<number>"),
    row!(1, get_number, "nvim_win_get_number({window}): its number in its tab page.").types("(number): number"),
    row!(1, |ed, args| Ok(window(ed, args)?.tab.into()), "nvim_win_get_tabpage({window}): its tab page.")
        .types("(number): number"),
    row!(2, close, "nvim_win_close({window}, {force}): closes it, as `:close` does.")
        .types("(number, bool|number): any"),
    row!(1, close, "nvim_win_hide({window}): closes it, and hides its buffer.").types("(number): any"),
    row!(2, call, "nvim_win_call({window}, {function}): calls it with that window current.")
        .types("(number, func): any"),
    row!(2, text_height, "nvim_win_text_height({window}, {opts}): the screen rows from `start_row` to `end_row`.")
        .types("(number, dict): dict"),
    row!(0, |ed, _| Ok(Value::list(ed.tabs.pages.iter().map(|tab| tab.id))), "nvim_list_tabpages(): all tab pages.")
        .types("(): list<number>"),
    row!(0, |ed, _| Ok(ed.tab().id.into()), "nvim_get_current_tabpage(): the current tab page.").types("(): number"),
    row!(1, |ed, args| done(ed.enter_tab(tab_index(ed, args)?)), "nvim_set_current_tabpage({tabpage}): enters it.")
        .types("(number): any"),
    row!(1, |ed, args| Ok(tab_index(ed, args).is_ok().into()), "nvim_tabpage_is_valid({tabpage}): whether it is open.")
        .types("(number): bool"),
    row!(1, |ed, args| Ok((tab_index(ed, args)? + 1).into()), "nvim_tabpage_get_number({tabpage}): its number.")
        .types("(number): number"),
    row!(1, tab_windows, "nvim_tabpage_list_wins({tabpage}): its windows.").types("(number): list<number>"),
    row!(1, tab_window, "nvim_tabpage_get_win({tabpage}): its current window.").types("(number): number"),
    row!(2, set_tab_window, "nvim_tabpage_set_win({tabpage}, {window}): makes a window its current one.")
        .types("(number, number): any"),
];

#[inline]
fn window<'a>(ed: &'a Editor, args: Args) -> Result<&'a Window> {
    ed.window(window_handle(ed, &args[0])?)
}

fn limit_namespace(ed: &mut Editor, args: Args) -> Result<Value> {
    let (namespace, given) = (args.namespace(ed, 0)?, args.options(1)?.get("wins"));
    let handles = if let Some(Value::List(handles)) = given { handles.to_vec() } else { Vec::new() };
    let windows = handles.iter().map(|handle| window_handle(ed, handle)).collect::<Result<Vec<_>>>()?;
    match windows.is_empty() {
        true => ed.namespaces().scopes.remove(&namespace),
        false => ed.namespaces().scopes.insert(namespace, windows),
    };
    Ok(Value::Null)
}

fn namespace_limits(ed: &mut Editor, args: Args) -> Result<Value> {
    let namespace = args.namespace(ed, 0)?;
    let windows = ed.namespaces().scopes.get(&namespace).cloned().unwrap_or_default();
    Ok(dict! { "wins" => Value::list(windows) }.into())
}

fn enter(ed: &mut Editor, id: WindowId) -> Result<Value> {
    if id != ed.win().id {
        ed.check_may_switch(b"wincmd")?;
    }
    done(ed.enter_window(id))
}

fn list_windows(ed: &mut Editor, _: Args) -> Result<Value> {
    Ok(Value::list(ed.tabs.pages.iter().flat_map(|tab| ed.numbered_windows(tab))))
}

fn set_buffer(ed: &mut Editor, args: Args) -> Result<Value> {
    let (window, buffer) = (window_handle(ed, &args[0])?, buffer_handle(ed, &args[1])?);
    done(show_in(ed, window, buffer))
}

/// The command-line window and the one that it goes back to keep their buffers, and no other gets its own.
pub fn spare_command_window(ed: &Editor, window: Option<WindowId>, buffer: Option<BufferId>) -> Result<()> {
    let Some((own, _)) = ed.display.command_window else { return Ok(()) };
    let is_concerned = window.is_some_and(|id| id == own || Some(id) == ed.display.command_window_origin)
        || ed.window(own).is_ok_and(|own| Some(own.buffer) == buffer);
    if is_concerned { Err(ed.refusal_in_command_window()) } else { Ok(()) }
}

pub fn show_in(ed: &mut Editor, id: WindowId, buffer: BufferId) -> Result<()> {
    ed.check_text_lock()?;
    if ed.window(id)?.buffer != buffer {
        spare_command_window(ed, Some(id), Some(buffer))?;
    }
    if ed.window(id).is_ok_and(|window| window.buffer != buffer && window.options.flag(opt::winfixbuf)) {
        bail!("E1513: Cannot switch buffer. 'winfixbuf' is enabled");
    }
    ed.in_window(id, |ed| ed.show_buffer(buffer))
}

fn get_cursor(ed: &mut Editor, args: Args) -> Result<Value> {
    let cursor = window(ed, args)?.cursor;
    Ok(list![cursor.line, cursor.col])
}

fn set_cursor(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = window_handle(ed, &args[0])?;
    let Ok((line, col)) = pair(&args[1], "pos") else { bail!("Argument \"pos\" must be a [row, col] array") };
    if line < 1 || line as usize > ed.buffer_of(ed.window(id)?).line_count() {
        bail!("Cursor position outside buffer");
    }
    if !(0..=Pos::MAX_COL as i64).contains(&col) {
        bail!("Column value outside range");
    }
    ed.in_window(id, |ed| {
        ed.set_cursor(Pos::new(line as usize, col as usize));
        Ok(())
    })?;
    // The current window scrolls when it is next drawn or asked for its view.
    if id != ed.win().id {
        ed.scroll_to_cursor(id);
    }
    Ok(Value::Null)
}

fn get_height(ed: &mut Editor, args: Args) -> Result<Value> {
    window(ed, args).map(|window| (window.rect.height + usize::from(window.has_bar)).into())
}

fn resize(ed: &mut Editor, args: Args, axis: Axis) -> Result<Value> {
    done(ed.resize_window(window_handle(ed, &args[0])?, axis, args.integer(1)?.max(0) as usize))
}

fn get_position(ed: &mut Editor, args: Args) -> Result<Value> {
    let window = window(ed, args)?;
    let [above, _, _, left] = window.float.as_ref().map(|float| float.margins()).unwrap_or_default();
    Ok(list![window.rect.row.saturating_sub(above + usize::from(window.has_bar)), window.rect.col.saturating_sub(left)])
}

fn get_number(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(ed.window_number(window(ed, args)?.id).unwrap_or(0).into())
}

fn close(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = window_handle(ed, &args[0])?;
    if ed.display.command_window.is_some_and(|(own, _)| own == id) {
        // It closes once the command that it waits for has ended.
        ed.display.leaves_command_window = true;
        ed.typeahead.unread(Key::named(Named::Ignore));
        return Ok(Value::Null);
    }
    spare_command_window(ed, Some(id), None)?;
    done(ed.close_window(id, args.len() == 1 || args.flag(1)?))
}

fn call(ed: &mut Editor, args: Args) -> Result<Value> {
    let function = ed.to_func(&args[1])?;
    ed.visit_window(window_handle(ed, &args[0])?, |ed| function.call(ed, &[]))
}

fn text_height(ed: &mut Editor, args: Args) -> Result<Value> {
    let (window, options) = (window(ed, args)?, args.options(1)?);
    let (buffer, layout) = (ed.buffer_of(window), ed.line_layout(window));
    let line = |key, default| -> Result<usize> {
        let row = options.number(key)?.unwrap_or(default);
        let line = if row < 0 { row + buffer.line_count() as i64 + 1 } else { row.saturating_add(1) };
        if !(1..=buffer.line_count() as i64).contains(&line) {
            bail!("Line index out of bounds");
        }
        Ok(line as usize)
    };
    let (first, last) = (line("start_row", 0)?, line("end_row", -1)?);
    let column = |key: &str, row_key: &str| match options.number(key)? {
        Some(_) if !options.contains(row_key) => bail!("'{key}' specified without '{row_key}'"),
        Some(column) if !(0..=Pos::MAX_COL as i64).contains(&column) => bail!("Invalid '{key}': out of range"),
        column => Ok(column.map(|column| column as usize)),
    };
    if first > last {
        bail!("'start_row' is higher than 'end_row'");
    }
    let (start, end) = (column("start_vcol", "start_row")?, column("end_vcol", "end_row")?);
    if first == last && start.zip(end).is_some_and(|(start, end)| start > end) {
        bail!("'start_vcol' is higher than 'end_vcol'");
    }
    let (mut text, mut fill, width) = (0, 0, ed.text_width(window));
    for line in window.lines_down(first, last) {
        let [above, below] = ed.virtual_rows(window, line);
        let rows = ed.line_rows(window, &layout, line) - above - below;
        let shown = end.filter(|_| line == last).map_or(rows, |end| rows.min(end.div_ceil(width)));
        text += shown.saturating_sub(start.filter(|_| line == first).map_or(0, |start| start / width));
        fill += if line == first && start.is_some() { 0 } else { above };
        fill += if line == last && options.contains("end_row") { 0 } else { below };
    }
    Ok(dict! { "all" => text + fill, "fill" => fill }.into())
}

fn tab_index(ed: &Editor, args: Args) -> Result<usize> {
    Ok(ed.tabs.index_of(tab_handle(ed, &args[0])?).unwrap_or(0))
}

fn tab_windows(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::list(ed.numbered_windows(&ed.tabs.pages[tab_index(ed, args)?])))
}

fn tab_window(ed: &mut Editor, args: Args) -> Result<Value> {
    let index = tab_index(ed, args)?;
    Ok(if index == ed.tabs.current { ed.win().id } else { ed.tabs.pages[index].current }.into())
}

fn set_tab_window(ed: &mut Editor, args: Args) -> Result<Value> {
    let (index, id): (usize, WindowId) = (tab_index(ed, args)?, window_handle(ed, &args[1])?);
    if ed.window(id)?.tab != ed.tabs.pages[index].id {
        bail!("Window does not belong to tabpage {}", ed.tabs.pages[index].id.0);
    }
    if index == ed.tabs.current {
        return enter(ed, id);
    }
    ed.tabs.pages[index].current = id;
    Ok(Value::Null)
}
