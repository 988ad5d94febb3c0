//! The window that shows a list.

use crate::list::{Entry, Location, Stack, stack_for};
use crate::twins;
use tenon_editor::autocmd::Event;
use tenon_editor::buffers::LocationListBuffer;
use tenon_editor::ex::{ExCommand, Invocation, Modifier};
use tenon_editor::extmarks::{Decoration, Extmark, Sign};
use tenon_editor::options::Target;
use tenon_editor::windows::Split;
use tenon_editor::windows::layout::Axis;
use tenon_editor::{BufferId, Editor, Pos, Result, Str, Value, WindowId, dict, opt, takes};
use tenon_text::{Edit, Text};

const HEIGHT: usize = 10;

pub const COMMANDS: &[ExCommand] = twins! {
    "cope[n]" "lop[en]" = takes!(RANGE COUNT BAR SWITCHES), open, "Open a window on the list.";
    "ccl[ose]" "lcl[ose]" = takes!(RANGE COUNT BAR), close, "Close the list's window.";
    "cw[indow]" "lw[indow]" = takes!(RANGE COUNT BAR SWITCHES), open_if_useful, "Open the list's window if there are valid entries, and otherwise close it.";
    "cbo[ttom]" "lbo[ttom]" = takes!(BAR), show_end, "Scroll the list's window to its last line.";
};

/// The one in this tab page.
pub fn window_of(ed: &Editor, stack: &Stack) -> Option<WindowId> {
    let buffer = stack.borrow().buffer?;
    ed.tab().windows().into_iter().find(|&id| ed.window(id).is_ok_and(|window| window.buffer == buffer))
}

fn buffer_of(ed: &mut Editor, stack: &Stack) -> Result<BufferId> {
    let kept = stack.borrow().buffer.filter(|&id| ed.buffer(id).is_ok());
    let id = kept.map_or_else(|| ed.new_buffer(b"", true), Ok)?;
    stack.borrow_mut().buffer = Some(id);
    let buffer = ed.buffer_mut(id)?;
    buffer.loaded = true;
    for (option, value) in [
        (opt::buftype, "quickfix".into()),
        (opt::bufhidden, "hide".into()),
        (opt::buflisted, true.into()),
        (opt::swapfile, Value::from(false)),
        (opt::modifiable, false.into()),
    ] {
        buffer.options.store(option, value);
    }
    if stack.borrow().is_local {
        buffer.state::<LocationListBuffer>();
    }
    Ok(id)
}

fn open(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (stack, vertical) = (stack_for(ed, call)?, ed.modifiers.has(Modifier::VERTICAL));
    if let Some(window) = window_of(ed, &stack).filter(|_| ed.modifiers.tab.is_none()) {
        ed.enter_window(window)?;
        return call
            .count()
            .map_or(Ok(()), |size| ed.resize_window(window, if vertical { Axis::Width } else { Axis::Height }, size));
    }
    let (origin, is_local, size) =
        (ed.win().id, stack.borrow().is_local, call.count().or((!vertical).then_some(HEIGHT)));
    if ed.modifiers.tab.is_some()
        || ed.modifiers.has(
            Modifier::ABOVELEFT | Modifier::BELOWRIGHT | Modifier::TOPLEFT | Modifier::BOTRIGHT | Modifier::VERTICAL,
        )
    {
        ed.open_window(false, size)?;
    } else {
        let above = if is_local { origin } else { ed.tab().layout.windows().last().copied().unwrap_or(origin) };
        ed.split_window(above, Split { axis: Axis::Height, size, before: false, outermost: false }, true)?;
    }
    let buffer = buffer_of(ed, &stack)?;
    ed.win_mut().state::<Location>().0 = is_local.then(|| stack.clone());
    ed.with_modifiers(&tenon_editor::ex::Modifiers::of(Modifier::KEEPALT), |ed| {
        ed.without_autocmds(|ed| ed.show_buffer(buffer))
    })?;
    let options = &mut ed.win_mut().options;
    [opt::diff, opt::scrollbind, opt::cursorbind].into_iter().for_each(|id| options.store(id, false));
    options.store(opt::winfixheight, true);
    options.store(opt::foldmethod, "manual");
    refresh(ed, &stack)?;
    ed.fire(Event::BufEnter).map(drop)
}

fn close(ed: &mut Editor, call: &Invocation) -> Result<()> {
    stack_for(ed, call)
        .ok()
        .and_then(|stack| window_of(ed, &stack))
        .map_or(Ok(()), |window| ed.close_window(window, false))
}

fn open_if_useful(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let stack = stack_for(ed, call)?;
    let useful = stack
        .borrow()
        .lists
        .get(stack.borrow().current)
        .is_some_and(|list| list.entries.iter().any(|entry| entry.valid));
    match window_of(ed, &stack) {
        Some(_) if !useful => close(ed, call),
        None if useful => open(ed, call),
        _ => Ok(()),
    }
}

fn show_end(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let stack = stack_for(ed, call)?;
    window_of(ed, &stack).map_or(Ok(()), |window| move_cursor(ed, window, usize::MAX))
}

fn move_cursor(ed: &mut Editor, window: WindowId, line: usize) -> Result<()> {
    ed.in_window(window, |ed| {
        ed.set_cursor(Pos::new(line, 0));
        Ok(())
    })
}

fn usual_line(ed: &Editor, entry: &Entry) -> Str {
    let file = entry.file_text(ed);
    let text = if file.is_empty() && entry.line == 0 {
        entry.text.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }).collect()
    } else {
        entry.flat_text()
    };
    Str::concat(&[&file, b"|", entry.place_text().as_bytes(), b"| ", &text])
}

/// Fills the list's buffer anew, if it has one.
pub fn refresh(ed: &mut Editor, stack: &Stack) -> Result<()> {
    refresh_after(ed, stack, false)
}

/// When entries were only `added`, the cursor stays, since the user may be reading while a job adds more.
pub fn refresh_after(ed: &mut Editor, stack: &Stack, added: bool) -> Result<()> {
    let Some(buffer) = stack.borrow().buffer.filter(|&id| ed.buffer(id).is_ok_and(|buffer| buffer.loaded)) else {
        return Ok(());
    };
    let list = stack.borrow().lists.get(stack.borrow().current).cloned().unwrap_or_default();
    let (window, is_local) = (window_of(ed, stack), stack.borrow().is_local);
    let custom = match list
        .text_function
        .clone()
        .map_or_else(|| ed.option_function(opt::quickfixtextfunc), |own| Ok(Some(own)))?
    {
        Some(function) if !list.entries.is_empty() => {
            let request = dict! { "quickfix" => Value::flag(!is_local), "winid" => window.filter(|_| is_local).unwrap_or_default(), "id" => list.id, "start_idx" => 1, "end_idx" => list.entries.len() };
            function.call(ed, &[request.into()])?.to_lines()?
        }
        _ => Vec::new(),
    };
    let lines = list.entries.iter().enumerate().map(|(index, entry)| {
        custom.get(index).filter(|line| !line.is_empty()).cloned().unwrap_or_else(|| usual_line(ed, entry))
    });
    let text = Text::from_bytes(&Edit::lines(1, 0, lines).text);
    let window = window.and_then(|id| ed.window(id).ok()).filter(|window| window.buffer == buffer);
    let (window, line) = (window.map(|window| window.id), window.map_or(1, |window| window.cursor.line));
    if ed.buffer(buffer).is_err() {
        return Ok(());
    }
    ed.replace_all_text(buffer, text)?;
    show_current(ed, stack)?;
    for window in ed.windows().filter(|window| window.buffer == buffer) {
        window.variables.insert("quickfix_title", &list.title);
    }
    let Some(window) = window else { return Ok(()) };
    if added {
        move_cursor(ed, window, line)?;
    }
    ed.in_window(window, |ed| {
        ed.set_option(opt::filetype, "qf", Target::Local)?;
        [Event::BufReadPost, Event::BufWinEnter]
            .into_iter()
            .try_for_each(|event| ed.fire_for_name(event, &"quickfix".into()).map(drop))
    })
}

/// Marks the current entry, and says whether a window shows it.
pub fn show_current(ed: &mut Editor, stack: &Stack) -> Result<bool> {
    let Some(window) = window_of(ed, stack) else { return Ok(false) };
    let line = stack.borrow().lists.get(stack.borrow().current).map_or(0, |list| list.index) + 1;
    move_cursor(ed, window, line)?;
    let sign = Sign { line_group: Some(ed.highlights.intern(b"QuickFixLine")?), ..Sign::default() };
    let decoration = Some(Decoration { sign: Some(sign), ..Decoration::default() }.into());
    let mark = Extmark {
        namespace: ed.namespaces().create(b"tenon.quickfix"),
        id: 1,
        start: Pos::new(line, 0),
        decoration,
        ..Extmark::default()
    };
    ed.buffer_mut(ed.window(window)?.buffer)?.extmarks.set(mark);
    Ok(true)
}
