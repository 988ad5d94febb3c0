//! What scripts ask of the terminal, and the input that they give in its place.

use tenon_editor::input::Input;
use tenon_editor::{Args, Builtin, Editor, Result, Value, dict, keys, list};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    Builtin::new(1..=1, echoraw, "echoraw({string}): sends bytes to the terminal as they are.").types("(string): void").restricted(),
    Builtin::new(0..=0, cell_pixels, "getcellpixels(): the width and height of a cell, if the terminal tells them.").types("(): list"),
    Builtin::new(0..=0, terminal_properties, "terminalprops(): what is known of the terminal; `u` is for unknown.").types("(): dict<string>"),
    Builtin::new(2..=2, set_mouse, "test_setmouse({row}, {col}): where the next mouse key from feedkeys() happens.").types("(number, number): void"),
    Builtin::new(1..=1, feed_input, "test_feedinput({string}): queues keys as if the terminal had sent them.").types("(string): void").restricted(),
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

fn set_mouse(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let cell = |index| args.number(index).map(|number| number.max(1) as usize - 1);
    ed.typeahead.mouse = (cell(0)?, cell(1)?);
    Ok(0.into())
}

fn feed_input(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    ed.typeahead.input.extend(keys::decode(&args.string(0)?).into_iter().map(Input::Key));
    Ok(0.into())
}
