//! Leaving windows and the editor.

use crate::files::{WRITES, update, write, write_all};
use crate::windows::counted_window;
use tenon_editor::autocmd::Event;
use tenon_editor::buffers::Saving;
use tenon_editor::ex::{Address, ExCommand, Invocation};
use tenon_editor::{Editor, Result, WindowId, bail, opt, takes};

pub(crate) const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "q[uit]",
        takes!(RANGE COUNT BANG BAR SWITCHES RESTRICTED),
        quit,
        "Close the window, and with the last one the editor.",
    )
    .address(Address::Windows),
    ExCommand::new("qa[ll]", takes!(BANG BAR RESTRICTED), |ed, call| quit_all(ed, call.bang), "Leave the editor."),
    ExCommand::new("quita[ll]", takes!(BANG BAR RESTRICTED), |ed, call| quit_all(ed, call.bang), "The same as :qall."),
    ExCommand::new(
        "cq[uit]",
        takes!(RANGE ZERO COUNT BANG BAR RESTRICTED),
        quit_failing,
        "Leave the editor with an error status, writing nothing.",
    )
    .address(Address::Other),
    ExCommand::new("wq", WRITES, write_and_quit, "Write the buffer and close the window.").complete("file"),
    ExCommand::new("x[it]", WRITES, write_and_quit, "Write the buffer if it was changed, and close the window.")
        .complete("file"),
    ExCommand::new("exi[t]", WRITES, write_and_quit, "The same as :xit.").complete("file"),
    ExCommand::new(
        "wqa[ll]",
        takes!(BANG BAR RESTRICTED),
        write_all_and_quit,
        "Write every changed buffer and leave the editor.",
    ),
    ExCommand::new("xa[ll]", takes!(BANG BAR RESTRICTED), write_all_and_quit, "The same as :wqall."),
    ExCommand::new(
        "sus[pend]",
        takes!(BANG BAR RESTRICTED),
        suspend,
        "Stop the editor and return to the shell, until `fg`.",
    ),
    ExCommand::new("st[op]", takes!(BANG BAR RESTRICTED), suspend, "The same as :suspend."),
];

fn quit(ed: &mut Editor, call: &Invocation) -> Result<()> {
    quit_window(ed, counted_window(ed, call.count()), call.bang)
}

/// Help and preview windows do not keep the editor open.
fn ends_editing(ed: &Editor, id: WindowId) -> bool {
    let windows = ed.tab().layout.windows();
    let is_aside = |other: &WindowId| {
        ed.window(*other).is_ok_and(|window| {
            window.options.flag(opt::previewwindow) || ed.buffer_of(window).options.string(opt::buftype) == "help"
        })
    };
    ed.tabs.pages.len() == 1
        && windows.contains(&id)
        && windows.iter().all(|other| *other == id || is_aside(other) && !is_aside(&id))
}

/// Whether the last `:quit` was refused for files not yet edited; the next one goes through.
#[derive(Default)]
struct WarnedOfMoreFiles(bool);

pub(crate) fn quit_window(ed: &mut Editor, id: WindowId, force: bool) -> Result<()> {
    ed.check_text_lock()?;
    ed.fire_for(Event::QuitPre, ed.window(id)?.buffer)?;
    if ends_editing(ed, id) {
        ed.fire(Event::ExitPre)?;
    }
    let Ok(buffer) = ed.window(id).map(|window| window.buffer) else { return Ok(()) };
    if !ends_editing(ed, id) {
        ed.check_may_let_go(buffer, force, Saving::UnderAutowriteall)?;
        return ed.shut_window(id, force);
    }
    ed.check_jobs_ended(force.then_some(buffer))?;
    if force {
        // Only this buffer's changes are given up; a hidden one still stops the exit.
        let modified = ed.buffer(buffer)?.is_modified();
        ed.buffer_mut(buffer)?.options.store(opt::modified, false);
        let result = ed.check_nothing_unsaved();
        ed.buffer_mut(buffer)?.options.store(opt::modified, modified);
        result?;
    } else {
        ed.check_nothing_unsaved()?;
        let arguments = ed.win().arguments.borrow().clone();
        let left = arguments.len().saturating_sub(ed.win().argument_index + 1);
        let last_unseen =
            arguments.last().is_some_and(|last| ed.buffer(last.buffer).is_ok_and(|buffer| buffer.last_used == 0));
        if left > 0 && last_unseen && !std::mem::replace(&mut ed.state::<WarnedOfMoreFiles>().0, true) {
            bail!("E173: {left} more file{} to edit", if left == 1 { "" } else { "s" });
        }
    }
    Err(ed.exit(0))
}

fn quit_all(ed: &mut Editor, force: bool) -> Result<()> {
    ed.check_text_lock()?;
    ed.fire(Event::QuitPre)?;
    ed.fire(Event::ExitPre)?;
    if !force {
        ed.check_jobs_ended(None)?;
        ed.check_nothing_unsaved()?;
    }
    Err(ed.exit(0))
}

fn quit_failing(ed: &mut Editor, call: &Invocation) -> Result<()> {
    Err(ed.exit(call.count().map_or(1, |status| status as i32)))
}

fn write_and_quit(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let errors = ed.messages.errors_shown;
    if call.name == "wq" {
        write(ed, call)?
    } else {
        update(ed, call)?
    }
    // A BufWriteCmd that failed leaves the buffer modified.
    if call.arg.is_empty() && ed.buf().is_modified() && ed.messages.errors_shown > errors {
        return Ok(());
    }
    quit_window(ed, ed.win().id, call.bang)
}

fn write_all_and_quit(ed: &mut Editor, call: &Invocation) -> Result<()> {
    write_all(ed, call)?;
    quit_all(ed, false)
}

fn suspend(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if !call.bang && ed.flag(opt::autowrite) {
        write_all(ed, call)?;
    }
    ed.fire(Event::VimSuspend)?;
    if let Some(frontend) = ed.services.frontend.clone() {
        frontend.suspend(ed)?;
    }
    ed.fire(Event::VimResume)?;
    ed.check_files()
}
