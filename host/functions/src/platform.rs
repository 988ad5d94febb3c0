//! What scripts ask about the terminal, and about parts of other platforms that a terminal lacks.

use tenon_editor::input::Input;
use tenon_editor::windows::PanelScroll;
use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, dict, keys, list, opt};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    Builtin::new(1..=1, echoraw, "echoraw({string}): sends bytes to the terminal as they are.").restricted(),
    Builtin::new(0..=0, cell_pixels, "getcellpixels(): the width and height of a cell, if the terminal tells them."),
    Builtin::new(0..=0, terminal_properties, "terminalprops(): what is known of the terminal; `u` is for unknown."),
    Builtin::new(0..=0, tabpanel_getinfo, "tabpanel_getinfo(): the side, width and scrolling of the tab panel."),
    Builtin::new(1..=2, tabpanel_scroll, "tabpanel_scroll({rows} [, {options}]): scroll the tab panel; true if it moved."),
    Builtin::new(0..=0, input_method_status, "getimstatus(): what 'imstatusfunc' says, or 0."),
    Builtin::new(0..=0, |_, _| Ok(0.into()), "eventhandler(): 0, since nothing in a terminal interrupts the wait for a key."),
    Builtin::new(0..=0, |_, _| Ok("".into()), "getmouseshape(): empty, since the terminal shapes the pointer."),
    Builtin::new(0..=0, |_, _| Ok("".into()), "windowsversion(): empty, since this is not Windows."),
    Builtin::new(0..=0, |_, _| Ok(0.into()), "foreground(): nothing, since a terminal has no window to raise."),
    Builtin::new(0..=3, |_, _| Ok(0.into()), "cscope_connection([{num}, {dbpath} [, {prepend}]]): 0, since there is no cscope."),
    Builtin::new(4..=4, no_browser, "browse({save}, {title}, {initdir}, {default}): an error, since it needs a GUI."),
    Builtin::new(2..=2, no_browser, "browsedir({title}, {initdir}): an error, since it needs a GUI."),
    Builtin::new(2..=2, set_mouse, "test_setmouse({row}, {col}): where the next mouse key from feedkeys() happens."),
    Builtin::new(1..=1, feed_input, "test_feedinput({string}): queues keys as if the terminal had sent them.").restricted(),
];

fn echoraw(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let bytes = args.string(0)?;
    ed.services.frontend.iter().for_each(|frontend| frontend.send_raw(&bytes));
    Ok(0.into())
}

fn cell_pixels(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the request fills in a `winsize`, and leaves it alone when it fails.
    unsafe { libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &raw mut size) };
    Ok(match (size.ws_xpixel.checked_div(size.ws_col), size.ws_ypixel.checked_div(size.ws_row)) {
        (Some(width @ 1..), Some(height @ 1..)) if ed.is_interactive() => list![i64::from(width), i64::from(height)],
        _ => list![],
    })
}

fn terminal_properties(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let mouse = if ed.is_interactive() { "s" } else { "u" };
    let properties = dict! {
        "cursor_style" => "u", "cursor_blink_mode" => "u", "underline_rgb" => "u", "mouse" => mouse, "kitty" => "u",
        "decrqm" => "u",
    };
    Ok(properties.into())
}

fn tabpanel_getinfo(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let PanelScroll { offset, rows, max_offset, .. } = *ed.state();
    let info = dict! {
        "align" => if ed.option_has(opt::tabpanelopt, "align:right") { "right" } else { "left" },
        "columns" => ed.tab_panel_columns().len(), "scrollbar" => ed.option_has(opt::tabpanelopt, "scrollbar"),
        "offset" => offset, "total" => rows, "max_offset" => max_offset,
    };
    Ok(info.into())
}

fn tabpanel_scroll(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (rows, is_absolute) = (args.number(0)?, args.dict(1)?.flag("absolute"));
    let is_shown = !ed.tab_panel_columns().is_empty();
    let scroll = ed.state::<PanelScroll>();
    let from = if is_absolute { 0 } else { scroll.offset };
    let offset = from.saturating_add_signed(rows as isize).min(scroll.max_offset);
    Ok((is_shown && std::mem::replace(&mut scroll.offset, offset) != offset).into())
}

fn input_method_status(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let function = ed.string(opt::imstatusfunc);
    Ok(Value::flag(!function.is_empty() && ed.call(function, &[])?.is_truthy()))
}

fn no_browser(_: &mut Editor, _: Args<'_>) -> Result<Value> {
    bail!("E338: Sorry, no file browser in console mode")
}

fn set_mouse(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let cell = |index| args.number(index).map(|number| number.max(1) as usize - 1);
    ed.typeahead.mouse = (cell(0)?, cell(1)?);
    Ok(0.into())
}

fn feed_input(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    ed.typeahead.input.extend(keys::decode(&args.string(0)?).into_iter().map(Input::Key));
    Ok(0.into())
}
