//! Splitting, closing and resizing windows.

use crate::files::file_to_edit;
use tenon_editor::ex::{Address, ExCommand, Invocation, Modifier, Takes};
use tenon_editor::options::Target;
use tenon_editor::value::parse_number;
use tenon_editor::windows::Split;
use tenon_editor::windows::layout::Axis;
use tenon_editor::{BufferId, Editor, Result, Window, WindowId, bail, opt, takes};

const PICKS: Takes = takes!(RANGE COUNT BANG BAR SWITCHES);

pub(crate) const fn splitting(spelling: &'static str, doc: &'static str) -> ExCommand {
    ExCommand::new(spelling, takes!(RANGE ZERO BANG ONE_FILE PLUS BAR SWITCHES), split, doc).address(Address::Other)
}

pub(crate) const COMMANDS: &[ExCommand] = &[
    splitting("sp[lit]", "Split the window, and edit a file in the new one."),
    splitting("vs[plit]", "As :split, side by side."),
    splitting("new", "Open a window on a new buffer, or on a file."),
    splitting("vne[w]", "As :new, side by side."),
    splitting("sv[iew]", "As :split, read-only."),
    splitting("sf[ind]", "As :split, for a file found on 'path'.").complete("file_in_path"),
    ExCommand::new(
        "clo[se]",
        PICKS,
        |ed, call| ed.close_window(counted_window(ed, call.count()), call.bang),
        "Close a window.",
    )
    .address(Address::Windows),
    ExCommand::new("hid[e]", PICKS, hide, "Close a window and keep its buffer loaded.").address(Address::Windows),
    ExCommand::new(
        "on[ly]",
        PICKS,
        |ed, call| only(ed, counted_window(ed, call.count()), call.bang),
        "Close all other windows.",
    )
    .address(Address::Windows),
    ExCommand::new(
        "res[ize]",
        takes!(RANGE ARG BAR),
        resize,
        "Set or change a window's height; with :vertical, its width.",
    )
    .address(Address::Other),
    ExCommand::new(
        "windo",
        takes!(RANGE WHOLE NEEDS_ARG SWITCHES),
        each,
        "Run a command in each window of this tab page.",
    )
    .address(Address::Windows)
    .complete("command"),
    ExCommand::new("ped[it]", takes!(BANG ONE_FILE PLUS BAR SWITCHES), preview, "Edit a file in the preview window."),
    ExCommand::new("pb[uffer]", PICKS.union(takes!(ARG PLUS)), preview, "Show a buffer in the preview window.")
        .address(Address::Buffers)
        .complete("buffer"),
    ExCommand::new("winp[os]", takes!(ARG BAR), position, "An error, since a terminal's position is not known."),
    ExCommand::new("wi[nsize]", takes!(NEEDS_ARG BAR), set_screen_size, "Set 'columns' and 'lines'."),
    ExCommand::new("pc[lose]", takes!(BANG BAR), |ed, call| close_preview(ed, call.bang), "Close the preview window."),
];

/// The window of that number, or the last one; without a number, the current one.
pub(crate) fn counted_window(ed: &Editor, number: Option<usize>) -> WindowId {
    let windows = ed.numbered_windows(ed.tab());
    number.map_or(ed.win().id, |number| windows[number.clamp(1, windows.len()) - 1])
}

/// A quickfix list has one window, so splitting that opens a new buffer.
pub(crate) fn is_in_list_window(ed: &Editor) -> bool {
    ed.string(opt::buftype) == "quickfix"
}

fn split(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (name, old) = (file_to_edit(ed, call)?, ed.win().id);
    let old_tab = ed.tab().id;
    let (opens_tab, old_buffer) = (call.name.starts_with(b"tab"), ed.buf().id);
    let starts_empty = opens_tab || call.name.ends_with(b"new") || is_in_list_window(ed);
    if opens_tab {
        ed.open_tab_for(call.count().unwrap_or(ed.tabs.current + 1), &name)?;
    } else {
        ed.open_window(call.name[0] == b'v', call.count().filter(|&size| size > 0))?;
    }
    if !name.is_empty() && ed.buffer_named(&name) != Some(old_buffer) || name.is_empty() && starts_empty {
        ed.edit_file(&name, &call.into())?;
    } else if let Some(command) = &call.plus_command {
        ed.execute(command)?;
    }
    let shown = ed.buf().id;
    if shown != old_buffer
        && !opens_tab
        && !ed.modifiers.has(Modifier::KEEPALT)
        && let Ok(old) = ed.window_mut(old)
    {
        old.alternate = Some(shown);
    }
    if ed.tab().id != old_tab {
        ed.fire(tenon_editor::autocmd::Event::TabNewEntered)?;
    }
    if call.name == "sview" { ed.set_option(opt::readonly, true, Target::Local) } else { Ok(()) }
}

fn hide(ed: &mut Editor, call: &Invocation) -> Result<()> {
    ed.modifiers.flags |= Modifier::HIDE;
    let result = ed.close_window(counted_window(ed, call.count()), true);
    ed.modifiers.flags -= Modifier::HIDE;
    result
}

pub(crate) fn only(ed: &mut Editor, kept: WindowId, force: bool) -> Result<()> {
    if ed.window(kept)?.float.is_some() {
        bail!("E5601: Cannot close window, only floating window would remain");
    }
    ed.enter_window(kept)?;
    if ed.numbered_windows(ed.tab()).len() == 1 && ed.autocmds.running.is_empty() {
        ed.message("Already only one window");
    }
    let mut refused = false;
    for id in ed.numbered_windows(ed.tab()).into_iter().filter(|&id| id != kept) {
        let Ok(buffer) = ed.window(id).map(|window| window.buffer) else { continue };
        if force {
            ed.write_before_hiding(buffer)?;
        }
        if ed.check_may_abandon(buffer, force).is_ok() { ed.close_window(id, true)? } else { refused = true }
    }
    if refused {
        bail!("E445: Other window contains changes");
    }
    Ok(())
}

fn resize(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let id = counted_window(ed, call.count());
    let (rect, vertical) = (ed.window(id)?.rect, ed.modifiers.has(Modifier::VERTICAL));
    let (axis, old) = if vertical { (Axis::Width, rect.width) } else { (Axis::Height, ed.window(id)?.height()) };
    let size = match call.arg.as_bytes() {
        b"" => usize::MAX,
        [b'+', amount @ ..] => old.saturating_add(parse_number(amount).0 as usize),
        [b'-', amount @ ..] => old.saturating_sub(parse_number(amount).0 as usize),
        size => parse_number(size).0 as usize,
    };
    if vertical { ed.resize_window(id, axis, size) } else { ed.set_window_height(id, size) }
}

fn each(ed: &mut Editor, call: &Invocation) -> Result<()> {
    for id in ed.numbered_windows(ed.tab()).into_iter().take(call.line2).skip(call.line1.saturating_sub(1)) {
        if ed.window(id).is_ok_and(|window| window.float.as_ref().is_none_or(|float| float.focusable)) {
            ed.enter_window(id)?;
            crate::run_in_turn(ed, &call.arg)?;
        }
    }
    Ok(())
}

/// The first window of this tab page that passes `test`.
pub(crate) fn find_window(ed: &Editor, test: impl Fn(&Window) -> bool) -> Option<WindowId> {
    ed.numbered_windows(ed.tab()).into_iter().find(|&id| ed.window(id).is_ok_and(&test))
}

pub(crate) fn preview_window(ed: &Editor) -> Option<WindowId> {
    find_window(ed, |window| window.options.flag(opt::previewwindow))
}

/// Runs `show` in the preview window, opened if need be, and comes back.
pub fn in_preview_window(ed: &mut Editor, show: impl FnOnce(&mut Editor) -> Result<()>) -> Result<()> {
    if let Some(popup) = ed.services.preview_popup.clone().filter(|_| !ed.string(opt::previewpopup).is_empty()) {
        // In an unseen window, so that the current one stays as it is.
        let (buffer, line) =
            ed.in_unseen_window(ed.buf().id, |ed| show(ed).map(|()| (ed.buf().id, ed.cursor().line)))?;
        return popup.show(ed, buffer, line);
    }
    let origin = ed.win().id;
    match preview_window(ed) {
        Some(window) => ed.enter_window(window)?,
        None => {
            ed.open_window(false, Some(ed.size(opt::previewheight)).filter(|&height| height > 0))?;
            let options = &mut ed.win_mut().options;
            [opt::previewwindow, opt::winfixheight].into_iter().for_each(|id| options.store(id, true));
            [opt::diff, opt::scrollbind, opt::cursorbind].into_iter().for_each(|id| options.store(id, false));
        }
    }
    let result = show(ed);
    if ed.window(origin).is_ok() {
        ed.enter_window(origin)?;
    }
    result
}

fn preview(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let id = if call.name == "pbuffer" {
        crate::buffers::named_buffer(ed, call)?
    } else if call.arg.is_empty() {
        ed.buf().id
    } else {
        ed.buffer_for(&call.arg, true)?
    };
    in_preview_window(ed, |ed| ed.switch_buffer(id, &call.into()))
}

pub(crate) fn close_preview(ed: &mut Editor, force: bool) -> Result<()> {
    ed.services.preview_popup.clone().map_or(Ok(()), |popup| popup.close(ed))?;
    preview_window(ed).map_or(Ok(()), |window| ed.close_window(window, force))
}

/// Goes to a window that already shows the buffer, if 'switchbuf' asks for that and there is one.
pub fn go_to_open_window(ed: &mut Editor, id: BufferId) -> Result<bool> {
    let any_tab = ed.option_has(opt::switchbuf, "usetab");
    let here =
        find_window(ed, |window| window.buffer == id).filter(|_| any_tab || ed.option_has(opt::switchbuf, "useopen"));
    let found = here.or_else(|| {
        ed.windows().find(|window| any_tab && window.buffer == id && !window.is_popup()).map(|window| window.id)
    });
    found.map_or(Ok(false), |window| ed.enter_window(window).map(|()| true))
}

/// One window for each buffer, as far as they fit; under `:tab`, one tab page for each.
/// Other windows close, unless they hold changes that would have to be hidden.
pub fn show_each(ed: &mut Editor, buffers: &[BufferId], force: bool) -> Result<()> {
    let in_tabs = ed.modifiers.tab.is_some();
    let window_on = |ed: &Editor, id: BufferId| {
        ed.windows()
            .find(|window| window.buffer == id && window.float.is_none() && (in_tabs || window.tab == ed.tab().id))
            .map(|window| window.id)
    };
    let mut kept: Vec<Option<WindowId>> = buffers.iter().map(|&id| window_on(ed, id)).collect();
    if let Some(first @ None) = kept.first_mut()
        && !buffers.contains(&ed.buf().id)
        && ed.check_may_let_go(ed.buf().id, false, tenon_editor::buffers::Saving::Never).is_ok()
    {
        *first = Some(ed.win().id);
    }
    let others = ed.windows().filter(|window| {
        window.float.is_none() && (in_tabs || window.tab == ed.tab().id) && !kept.contains(&Some(window.id))
    });
    for id in others.map(|window| window.id).collect::<Vec<_>>() {
        let Ok(buffer) = ed.window(id).map(|window| window.buffer) else { continue };
        if !ed.is_last_window(id) && ed.check_may_abandon(buffer, force).is_ok() {
            ed.close_window(id, true)?;
        }
    }
    let (mut shown, mut outcome) = (Vec::new(), Ok(()));
    for (&id, window) in buffers.iter().zip(kept) {
        let split = Split { before: false, outermost: true, ..ed.usual_split(false, None) };
        match window.filter(|&window| ed.window(window).is_ok()) {
            _ if ed.buffer(id).is_err() => continue,
            Some(window) if in_tabs && (shown.is_empty() || ed.tabs.get(ed.window(window)?.tab)?.layout.is(window)) => {
                ed.enter_window(window)?
            }
            Some(window) if !in_tabs => {
                ed.enter_window(window).and_then(|()| crate::wincmd::move_window(ed, window, None, split))?
            }
            _ if in_tabs && shown.len() < ed.size(opt::tabpagemax) => _ = ed.open_tab(usize::MAX)?,

            _ => {
                outcome = split_with_room(ed, split);
                if outcome.is_err() {
                    break;
                }
            }
        }
        let loaded = ed.show_buffer(id);
        if ed.buffer(id).is_err() {
            break;
        }
        loaded?;
        let position = ed.win().arguments.borrow().iter().position(|argument| argument.buffer == id);
        ed.win_mut().argument_index = position.unwrap_or(0);
        shown.push(ed.win().id);
    }
    shown.into_iter().find(|&id| ed.window(id).is_ok()).map_or(Ok(()), |first| ed.enter_window(first))?;
    ed.equalize_windows(&[Axis::Height, Axis::Width]);
    outcome
}

/// Splits only if that leaves the current window what 'winheight' or 'winwidth' asks for.
fn split_with_room(ed: &mut Editor, split: Split) -> Result<()> {
    let (limits, layout) = (ed.limits(split.axis), &ed.tab().layout);
    if layout.size[split.axis as usize] < layout.span(split.axis) * limits.least + limits.wanted {
        bail!("E36: Not enough room");
    }
    ed.split_window(ed.win().id, split, true).map(drop)
}

fn set_screen_size(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (width, height) = crate::split_word(&call.arg);
    if height.is_empty() || !width.iter().chain(height).all(u8::is_ascii_digit) {
        bail!("E465: :winsize requires two number arguments");
    }
    ed.set_option(opt::columns, parse_number(width).0, Target::Both)?;
    ed.set_option(opt::lines, parse_number(height).0, Target::Both)
}

fn position(_: &mut Editor, call: &Invocation) -> Result<()> {
    match crate::split_word(&call.arg) {
        ([_, ..], []) => bail!("E466: :winpos requires two number arguments"),
        _ => bail!("E188: Obtaining window position not implemented for this platform"),
    }
}
