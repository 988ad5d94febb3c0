//! The command-line window: the history in a buffer, from which one line is chosen.

use tenon_editor::WindowId;
use tenon_editor::ex::Modifiers;
use tenon_editor::input::{MapAction, MapModes, MapTarget, Mapping};
use tenon_editor::options::Target;
use tenon_editor::windows::Split;
use tenon_editor::windows::layout::Axis;

use super::history::{self, HistoryKind};
use super::{Reader, line, splice};
use crate::prelude::*;

#[derive(Default)]
struct CommandWindow {
    /// Set when it is to close: whether the line under the cursor is entered, or goes back to the command line.
    enters: Option<bool>,
    requested: bool,
}

/// `getcmdwintype()`
pub fn kind(ed: &Editor) -> Option<char> {
    Some(ed.display.command_window?.1)
}

pub fn is_open(ed: &Editor) -> bool {
    kind(ed).is_some()
}

/// For `q:`.
pub fn open_at_next_prompt(ed: &mut Editor) {
    ed.state::<CommandWindow>().requested = true;
}

pub(super) fn take_request(ed: &mut Editor) -> bool {
    std::mem::take(&mut ed.state::<CommandWindow>().requested)
}

/// Has the window close if the cursor is in it, and tells whether it is.
pub fn leave(ed: &mut Editor, enters: bool) -> bool {
    let is_current = ed.display.command_window.is_some_and(|(window, _)| window == ed.win().id);
    ed.state::<CommandWindow>().enters = is_current.then_some(enters);
    is_current
}

fn open(ed: &mut Editor, kind: char, lines: &[Str], col: usize) -> Result<WindowId> {
    let split = Split { axis: Axis::Height, size: Some(ed.size(opt::cmdwinheight)), before: false, outermost: true };
    let (origin, shown) = (ed.win().id, ed.buf().id);
    let window = ed.with_modifiers(&Modifiers::default(), |ed| ed.split_window(origin, split, true))?;
    let check = |ed: &Editor, buffer| {
        let is_in_place =
            (ed.win().id, ed.buf().id) == (window, buffer) && ed.window(origin).is_ok_and(|own| own.buffer == shown);
        if is_in_place { Ok(()) } else { Err(Error::failed()) }
    };
    ed.display.command_window = Some((window, kind));
    check(ed, shown)?;
    let buffer = ed.without_autocmds(|ed| ed.new_buffer(b"", false))?;
    // Autocommands for the buffer that is left are not yet bound by the window's limits.
    ed.display.command_window = None;
    let switched = ed.show_buffer(buffer);
    ed.display.command_window = Some((window, kind));
    switched?;
    check(ed, buffer)?;
    ed.without_autocmds(|ed| {
        ed.set_option(opt::buftype, "nofile", Target::Local)?;
        ed.set_option(opt::bufhidden, "wipe", Target::Local)?;
        // A file of the user's may have that name.
        ed.rename_buffer(buffer, b"[Command Line]").ok();
        ed.replace_lines(1, 1, lines)
    })?;
    ed.buf_mut().undo.clear();
    for id in [opt::scrollbind, opt::cursorbind, opt::foldenable, opt::rightleft] {
        ed.win_mut().options.store(id, false);
    }
    ed.set_cursor(Pos::new(lines.len(), col));
    if kind == ':' {
        if ed.number(opt::wildchar) == i64::from(b'\t') {
            let (tab, back) = (Key::Char('\t'), Key::named(Named::BackTab));
            for (modes, key, keys) in [
                (MapModes::INSERT, tab, "<C-X><C-V>"),
                (MapModes::NORMAL, tab, "a<C-X><C-V>"),
                (MapModes::INSERT, back, "<C-P>"),
            ] {
                let mapping = Mapping::new(vec![key], MapAction::Keys(ed.parse_keys(keys.as_bytes())), ed.context);
                let target = MapTarget { modes, buffer: Some(ed.buf().id), abbreviation: false };
                ed.map(target, Mapping { remap: Remap::No, written: keys.into(), ..mapping }, false)?;
            }
        }
        ed.set_option(opt::filetype, "vim", Target::Local)?;
    }
    Ok(window)
}

/// Runs commands until the window is left, and gives the line that was chosen.
fn edit(ed: &mut Editor, window: WindowId, kind: char) -> Result<Option<(Str, usize, bool)>> {
    ed.fire_for_name(Event::CmdwinEnter, &kind.into())?;
    let has_keys = |ed: &Editor| !ed.is_scripted() || !ed.typeahead.is_empty();
    let stays = |ed: &mut Editor| !ed.display.leaves_command_window && ed.state::<CommandWindow>().enters.is_none();
    while ed.window(window).is_ok() && stays(ed) && has_keys(ed) {
        crate::turn(ed)?;
    }
    let chosen = ed.state::<CommandWindow>().enters.map(|enters| (ed.cursor_line(), ed.cursor().col, enters));
    ed.fire_for_name(Event::CmdwinLeave, &kind.into())?;
    Ok(chosen)
}

impl Reader {
    pub(super) fn open_window(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        let (kind, origin) = (self.prompt.kind, ed.win().id);
        let history = HistoryKind::of_prompt(kind)
            .filter(|_| !is_open(ed) && !self.prompt.secret && !ed.is_text_locked())
            .ok_or_else(Error::failed)?;
        let typed = std::mem::take(line(ed));
        let lines: Vec<Str> = history::entries(ed, history)
            .iter()
            .map(|entry| entry.text.clone())
            .chain([typed.text[..].into()])
            .collect();
        (ed.cmdline, ed.mode) = (None, Mode::Normal);
        ed.clear_messages();
        ed.show_entered(&Str::concat(&[&typed.prompt, &typed.text]));
        ed.messages.area.is_fresh = true;
        let (visual, resume) = (ed.visual.take(), ed.display.resume.take());
        let layout = ed.tab().layout.clone();
        ed.display.command_window_origin = Some(origin);
        let chosen = open(ed, kind, &lines, typed.cursor).and_then(|window| edit(ed, window, kind));

        ed.display.command_window_origin = None;
        (*ed.state(), ed.display.leaves_command_window) = (CommandWindow::default(), false);
        let window =
            ed.display.command_window.take().map(|(window, _)| window).filter(|&window| ed.window(window).is_ok());
        let closed = ed.enter_window(origin).and(window.map_or(Ok(()), |window| ed.shut_window(window, true)));
        if ed.tab().layout.windows() == layout.windows() {
            ed.tab_mut().layout = layout;
            ed.fit_layout();
        }
        (ed.cmdline, ed.mode, ed.visual, ed.display.resume) = (Some(typed), Mode::Cmdline, visual, resume);
        self.accepted = Some(false);
        if let Some((text, col, enters)) = chosen? {
            splice(ed, 0..usize::MAX, &text);
            line(ed).cursor = col.min(text.len());
            (self.accepted, self.any_typed) = (enters.then_some(true), true);
        }
        closed
    }
}
