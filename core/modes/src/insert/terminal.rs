//! Terminal mode: keys go to the program that the current buffer shows.

use super::Requests;
use crate::normal::mouse;
use crate::prelude::*;
use crate::{events, typed};
use tenon_editor::terminal::Terminal;

const CTRL_W: Key = Key::Char(ctrl('w'));
const CTRL_N: Key = Key::Char(ctrl('n'));
const CTRL_O: Key = Key::Char(ctrl('o'));
const BACKSLASH: Key = Key::Char(ctrl('\\'));

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// The buffer takes no more keys, or there are no more.
    Lapse,
    Normal,
    /// Until one Normal command has run.
    OneCommand,
}

/// Whether the next command was asked for from within one of Vim's terminals.
#[derive(Default)]
struct CommandIsDue(bool);

fn current(ed: &Editor) -> Option<&Terminal> {
    ed.buf().terminal().filter(|terminal| terminal.takes_keys())
}

/// Whether Terminal mode takes the place of Insert mode here.
pub fn is_current(ed: &Editor) -> bool {
    current(ed).is_some()
}

/// Whether the current buffer takes keys unasked.
pub fn is_live(ed: &Editor) -> bool {
    current(ed).is_some_and(Terminal::is_live) && ed.visual.is_none() && !ed.typeahead.is_in_normal_command
}

fn has_lapsed(ed: &Editor) -> bool {
    current(ed).is_none_or(|terminal| terminal.is_suspended)
}

/// Has the next command be none, so that Terminal mode follows it at once.
pub fn before_command(ed: &mut Editor) {
    if is_live(ed) && !std::mem::take(&mut ed.state::<CommandIsDue>().0) {
        ed.typeahead.unread(Key::named(Named::Ignore));
    }
}

/// Wakes a mode that waits for a key in a buffer that is no longer its own.
pub fn wake(ed: &mut Editor) {
    let is_misplaced = match ed.mode {
        Mode::Terminal => has_lapsed(ed),
        Mode::Normal => is_live(ed),
        mode => mode.is_inserting() && is_current(ed),
    };
    if is_misplaced {
        ed.typeahead.unread(Key::named(Named::Ignore));
    }
}

/// `i` and its kin.
pub fn start(ed: &mut Editor) -> Result<()> {
    if current(ed).is_some_and(|terminal| terminal.is_automatic) { ed.suspend_terminal(false) } else { run(ed) }
}

pub fn run(ed: &mut Editor) -> Result<()> {
    let is_announced = current(ed).is_some_and(|terminal| !terminal.is_automatic);
    (ed.mode, ed.display.resume, ed.state::<Requests>().stop) = (Mode::Terminal, None, false);
    ed.display.pending_keys.clear();
    if is_announced && ed.messages.area.seen && ed.flag(opt::showmode) {
        ed.clear_messages();
    }
    ed.follow_terminal(ed.win().id);
    let ending = read_keys(ed, is_announced);
    ed.follow_terminal(ed.win().id);
    ed.mode = Mode::Normal;
    let is_automatic = current(ed).is_some_and(|terminal| terminal.is_automatic);
    match ending? {
        Ending::Normal => {
            ed.display.resume = None;
            ed.suspend_terminal(true)?;
        }
        Ending::OneCommand if is_automatic => ed.state::<CommandIsDue>().0 = true,
        Ending::OneCommand => (ed.display.resume, ed.state::<Requests>().just_suspended) = (Some(Mode::Terminal), true),
        Ending::Lapse => {}
    }
    ed.clamp_cursor();
    if is_announced {
        events::fire(ed, Event::TermLeave)?;
    }
    events::mode_changed(ed)
}

fn read_keys(ed: &mut Editor, is_announced: bool) -> Result<Ending> {
    if is_announced {
        events::fire(ed, Event::TermEnter)?;
    }
    events::mode_changed(ed)?;
    loop {
        let is_over = |ed: &mut Editor| has_lapsed(ed) || ed.state::<Requests>().stop && is_announced;
        if !is_over(ed) && !ed.typeahead.has_keys() && !ed.is_scripted() {
            events::before_waiting(ed)?;
        }
        if is_over(ed) || ed.await_key()?.is_none() || is_over(ed) {
            return Ok(Ending::Lapse);
        }
        match ed.next_key().and_then(|key| handle(ed, key)) {
            Ok(Some(ending)) => return Ok(ending),
            result => ed.carry_on(result.map(drop))?,
        }
    }
}

/// Vim's 'termwinkey'.
fn window_key(ed: &Editor) -> Option<Key> {
    let own = || ed.parse_keys(&ed.string(opt::termwinkey)).first().copied().unwrap_or(CTRL_W);
    current(ed).is_some_and(|terminal| terminal.is_automatic).then(own)
}

fn send(ed: &mut Editor, key: Key) -> Result<Option<Ending>> {
    ed.type_in_terminal(ed.buf().id, key, (0, 0)).map(|_| None)
}

fn as_command(ed: &mut Editor, keys: &[Key]) -> Result<Option<Ending>> {
    keys.iter().rev().for_each(|&key| ed.typeahead.unread(key));
    Ok(Some(Ending::OneCommand))
}

fn handle(ed: &mut Editor, key: Key) -> Result<Option<Ending>> {
    match key {
        _ if Some(key) == window_key(ed) => window_command(ed, key),
        BACKSLASH => match ed.next_raw_key()? {
            CTRL_N => Ok(Some(Ending::Normal)),
            CTRL_O if window_key(ed).is_none() => Ok(Some(Ending::OneCommand)),
            BACKSLASH if window_key(ed).is_none() => send(ed, key),
            other => send(ed, key).and_then(|_| handle(ed, other)),
        },
        Key::Named(Named::Ignore | Named::CursorHold, _) => Ok(None),
        Key::Named(Named::Cmd | Named::ScriptCmd | Named::Callback, _) => typed::run_embedded(ed, key).map(|()| None),
        Key::Named(Named::Paste, _) => {
            let text = std::mem::take(&mut ed.typeahead.pasted);
            ed.paste_in_terminal(&text).map(|_| None)
        }
        Key::Named(name, _) if (Named::LeftMouse..=Named::WheelLeft).contains(&name) => point(ed, key, name),
        _ => send(ed, key),
    }
}

/// The key after 'termwinkey'.
fn window_command(ed: &mut Editor, prefix: Key) -> Result<Option<Ending>> {
    ed.display.add_pending(prefix);
    let key = ed.next_raw_key();
    ed.display.pending_keys.clear();
    match key? {
        Key::Char('.') => send(ed, prefix),
        key if key == prefix && !ed.string(opt::termwinkey).is_empty() => send(ed, prefix),
        BACKSLASH => send(ed, BACKSLASH),
        Key::Char('N') | CTRL_N => Ok(Some(Ending::Normal)),
        Key::CTRL_C => {
            let stop = current(ed).and_then(|terminal| terminal.stop.clone());
            stop.map_or(Ok(None), |stop| stop.call(ed, &["kill".into()]).map(|_| None))
        }
        Key::Char('"') => {
            let name = ed.next_raw_key()?.char().ok_or_else(Error::failed)?;
            let register = typed::register_contents(ed, name)?;
            paste_lines(ed, &register.lines, register.kind).map(|_| None)
        }
        key @ Key::Char(':') => as_command(ed, &[key]),
        key => as_command(ed, &[CTRL_W, key]),
    }
}

/// False when the current buffer is no terminal.
pub fn paste_lines(ed: &mut Editor, lines: &[Str], kind: Kind) -> Result<bool> {
    let mut text = lines.iter().map(Str::as_bytes).collect::<Vec<_>>().join(&b'\n');
    text.extend((kind == Kind::Lines).then_some(b'\n'));
    ed.paste_in_terminal(&text)
}

/// The program has the mouse if it asks for it. Otherwise the mouse does what it does in Normal mode.
fn point(ed: &mut Editor, key: Key, name: Named) -> Result<Option<Ending>> {
    let ((row, col), rect) = (ed.typeahead.mouse, ed.win().rect);
    let is_inside = ed.window_at(row, col) == Some(ed.win().id) && rect.contains(row, col);
    let left = rect.col + ed.gutter(ed.win()).width();
    if is_inside && col >= left && ed.type_in_terminal(ed.buf().id, key, (row - rect.row + 1, col - left + 1))? {
        return Ok(None);
    }
    let is_wheel = (Named::WheelUp..=Named::WheelLeft).contains(&name);
    match name {
        Named::LeftRelease | Named::MiddleRelease | Named::RightRelease | Named::MouseMove => Ok(None),
        _ if is_wheel && !is_inside => mouse::turn_wheel(ed, key).map(|()| None),
        _ if window_key(ed).is_some() && !is_inside => as_command(ed, &[key]),
        Named::LeftMouse | Named::WheelDown if window_key(ed).is_some() => Ok(None),
        _ => as_command(ed, &[key]).map(|_| Some(Ending::Normal)),
    }
}
