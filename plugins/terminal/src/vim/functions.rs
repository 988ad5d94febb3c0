//! The `term_` functions that look at a terminal, or change it.

use crate::line::{self, Line};
use crate::palette::{self, Palette};
use crate::session::{self, Manner, Session};
use alacritty_terminal::term::TermMode;
use alacritty_terminal::term::cell::{Cell, Flags};
use alacritty_terminal::vte::ansi::{Color, CursorShape};
use std::rc::Rc;
use tenon_sdk::{Buffer, ByteSlice, Host, Result, Value, bail, dict, list};

type Function = fn(&mut Host, &Session, &Value) -> Result<Value>;

const USUAL_WAIT: i64 = 10;
/// With their bits in a cell's `attr`.
const ATTRIBUTES: [(&str, Flags, i64); 5] = [
    ("reverse", Flags::INVERSE, 1),
    ("bold", Flags::BOLD, 2),
    ("italic", Flags::ITALIC, 4),
    ("underline", Flags::ALL_UNDERLINES, 8),
    ("strike", Flags::STRIKEOUT, 0x400),
];

pub fn install(host: &mut Host) -> Result<()> {
    // Each with what it gives for a buffer that is no terminal.
    let functions: [(&str, Value, Function); 16] = [
        ("term_getaltscreen", 0.into(), |_, own, _| Ok(i64::from(own.mode().contains(TermMode::ALT_SCREEN)).into())),
        ("term_getansicolors", list![], colors),
        ("term_getcursor", list![], cursor),
        ("term_getline", "".into(), text_of_row),
        ("term_getscrolled", 0.into(), |_, own, _| Ok(own.emulator.borrow().lines_above().into())),
        ("term_getsize", list![], |_, own, _| {
            Ok(<[usize; 2]>::from(own.emulator.borrow().size()).into_iter().collect())
        }),
        ("term_getstatus", "".into(), status),
        ("term_gettitle", "".into(), |_, own, _| Ok((&own.state.borrow().title).into())),
        ("term_gettty", "".into(), device),
        ("term_scrape", list![], scrape),
        ("term_sendkeys", 0.into(), |host, own, given| {
            host.call("terminal_type", (own.buffer, given[1].to_text()?)).map(|_| 0.into())
        }),
        ("term_setansicolors", 0.into(), set_colors),
        ("term_setapi", 0.into(), set_api),
        ("term_setkill", 0.into(), |host, own, given| {
            own.update(host, dict! { "kill" => given[1].to_text()? }).map(|()| 0.into())
        }),
        ("term_setrestore", 0.into(), |_, _, given| given[1].to_text().map(|_| 0.into())),
        ("term_wait", 0.into(), wait),
    ];
    for (name, nothing, run) in functions {
        host.implement_function(name, move |host, given| {
            named(host, &given[0])?.map_or(Ok(nothing.clone()), |session| run(host, &session, given))
        })?;
    }
    host.implement_function("term_setsize", set_size)?;
    host.implement_function("term_list", |host, _| Ok(session::buffers(host).into_iter().rev().collect::<Value>()))?;
    host.implement_function("term_getattr", |_, given| {
        let (bits, what) = (given[0].to_number()?, given[1].to_text()?);
        Ok(i64::from(ATTRIBUTES.iter().any(|(name, _, bit)| what == *name && bits & bit != 0)))
    })
}

fn named(host: &mut Host, buffer: &Value) -> Result<Option<Rc<Session>>> {
    let number =
        if let Value::String(_) = buffer { host.call("bufnr", (buffer,))?.number() } else { buffer.to_number() };
    Ok(session::find(host, Buffer(number?)))
}

pub fn palette_of(host: &mut Host, names: &Value) -> Result<Palette> {
    let mut colors = Palette::default();
    if names.items().len() != colors.len() {
        bail!("E475: Invalid value for argument colors");
    }
    for (color, name) in colors.iter_mut().zip(names.items()) {
        *color = palette::named(host, name)?;
        if color.is_none() {
            bail!("E254: Cannot allocate color {}", name.text());
        }
    }
    Ok(colors)
}

fn hex(rgb: u32) -> String {
    format!("#{rgb:06x}")
}

fn colors(_: &mut Host, session: &Session, _: &Value) -> Result<Value> {
    let (own, count) = (session.state.borrow().palette, if session.has_ended() { 0 } else { 16 });
    Ok((0..count).map(|index| hex(palette::indexed(&own, index))).collect())
}

fn set_colors(host: &mut Host, session: &Session, given: &Value) -> Result<Value> {
    palette_of(host, &given[1]).and_then(|colors| session.set_palette(host, colors)).map(|()| 0.into())
}

fn set_api(_: &mut Host, session: &Session, given: &Value) -> Result<Value> {
    if let Manner::Vim(settings) = &session.manner {
        settings.api_prefix.replace(given[1].to_text()?);
    }
    Ok(0.into())
}

fn cursor(_: &mut Host, session: &Session, _: &Value) -> Result<Value> {
    let emulator = session.emulator.borrow();
    let ((row, column), style) = (emulator.cursor(), emulator.term.cursor_style());
    let shape = match style.shape {
        CursorShape::Underline => 2,
        CursorShape::Beam => 3,
        _ => 1,
    };
    let is_visible = session.mode().contains(TermMode::SHOW_CURSOR);
    let look = dict! { "visible" => i64::from(is_visible), "blink" => i64::from(style.blinking), "shape" => shape, "color" => "" };
    Ok(list![row + 1, column + 1, look])
}

/// From 0. It is negative above the screen.
fn row_of(session: &Session, row: &Value) -> Result<i64> {
    if row.bytes() == "." { Ok(session.emulator.borrow().cursor().0 as i64) } else { Ok(row.to_number()? - 1) }
}

fn text_of_row(host: &mut Host, session: &Session, given: &Value) -> Result<Value> {
    let (row, emulator) = (row_of(session, &given[1])?, session.emulator.borrow());
    let number = row + emulator.lines_above() as i64 + 1;
    match usize::try_from(row) {
        Ok(row) if row < emulator.size().0 => Ok(Line::of(emulator.row(row)).text.as_bstr().into()),
        Err(_) if session.has_ended() && number > 0 => Ok(session.buffer.line(host, number as usize)?.into()),
        _ => Ok("".into()),
    }
}

fn scrape(host: &mut Host, session: &Session, given: &Value) -> Result<Value> {
    let ([usual_fg, usual_bg], own) = (palette::defaults(host)?, session.state.borrow().palette);
    let rgb = |color, usual| match color {
        Color::Spec(rgb) => u32::from_be_bytes([0, rgb.r, rgb.g, rgb.b]),
        _ => line::color_index(color).map_or(usual, |index| palette::indexed(&own, index)),
    };
    let describe = |cell: &Cell| {
        let mut text = Vec::new();
        line::push_text(&mut text, cell);
        let bits: i64 = ATTRIBUTES.iter().filter(|(_, flags, _)| cell.flags.intersects(*flags)).map(|own| own.2).sum();
        dict! {
            "chars" => text.as_bstr(), "fg" => hex(rgb(cell.fg, usual_fg)), "bg" => hex(rgb(cell.bg, usual_bg)),
            "attr" => bits, "width" => 1 + i64::from(cell.flags.contains(Flags::WIDE_CHAR)),
        }
    };
    let (row, emulator) = (usize::try_from(row_of(session, &given[1])?).ok(), session.emulator.borrow());
    let cells = row.filter(|&row| row < emulator.size().0).map(|row| emulator.row(row)).unwrap_or_default();
    // While the job runs, the rest of the row is there too, as cells with no text.
    let mut unused = describe(&Cell::default());
    unused.set("chars", "");
    let is_whole = !session.has_ended() && row.is_some_and(|row| row < emulator.size().0);
    let rest = std::iter::repeat_n(unused, if is_whole { emulator.size().1 - cells.len() } else { 0 });
    Ok(cells.iter().filter(|cell| !line::is_spacer(cell)).map(describe).chain(rest).collect())
}

fn is_suspended(host: &mut Host, session: &Session) -> Result<bool> {
    Ok(host.call("terminal_info", (session.buffer,))?["suspended"].is_truthy())
}

fn status(host: &mut Host, session: &Session, _: &Value) -> Result<Value> {
    let state = if session.has_ended() { "finished" } else { "running" };
    Ok(format!("{state}{}", if is_suspended(host, session)? { ",normal" } else { "" }).into())
}

fn device(host: &mut Host, session: &Session, given: &Value) -> Result<Value> {
    if !given[1].is_null() && !(0..=1).contains(&given[1].to_number()?) {
        bail!("E475: Invalid argument: {}", given[1].text());
    }
    Ok(host.call("nvim_get_chan_info", (session.channel,))?["pty"].bytes().into())
}

fn wait(host: &mut Host, session: &Session, given: &Value) -> Result<Value> {
    let time = if given[1].is_null() { USUAL_WAIT } else { given[1].to_number()? };
    host.execute(format!("sleep {}m", time.max(1)))?;
    if session::find(host, session.buffer).is_some() && !is_suspended(host, session)? {
        session.refresh(host)?;
    }
    Ok(0.into())
}

fn set_size(host: &mut Host, given: &Value) -> Result<i64> {
    let Some(session) = named(host, &given[0])? else { bail!("E955: Not a terminal buffer") };
    let old = session.emulator.borrow().size();
    let pick = |given: &Value, old| {
        given.to_number().map(|new| usize::try_from(new).ok().filter(|&new| new > 0).unwrap_or(old))
    };
    let size = (pick(&given[1], old.0)?, pick(&given[2], old.1)?);
    if let Some(window) = host.call("bufwinid", (session.buffer,))?.as_number().filter(|&id| id > 0) {
        host.call("win_execute", (window, list![format!("resize {}", size.0), format!("vertical resize {}", size.1)]))?;
    }
    session.resize(host, size).map(|()| 0)
}
