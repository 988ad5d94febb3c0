//! Ex mode: one Ex command after another, until `:visual`.

use tenon_editor::ex::ExMode;

use super::{Command, invoke};
use crate::cmdline::{self, Prompt};
use crate::prelude::*;

/// `Q` and `gQ`
pub fn enter(ed: &mut Editor, _: &mut Command) -> Result<()> {
    ed.check_text_lock()?;
    if std::mem::replace(ed.state(), ExMode::On) == ExMode::Interrupted {
        return Ok(());
    }
    ed.echo("Entering Ex mode.  Type \"visual\" to go to Normal mode.");
    let result = run_commands(ed);
    *ed.state() = ExMode::Off;
    result
}

/// `:visual` under `:global`: Normal mode on this line, until `Q` asks for the next.
pub fn interrupt(ed: &mut Editor) -> Result<()> {
    *ed.state() = ExMode::Interrupted;
    while *ed.state::<ExMode>() == ExMode::Interrupted && (ed.typeahead.has_keys() || !ed.is_scripted()) {
        super::step(ed)?;
    }
    Ok(())
}

fn run_commands(ed: &mut Editor) -> Result<()> {
    while ed.is_in_ex_mode() {
        let prompt = Prompt { prompt: if ed.flag(opt::prompt) { ":" } else { "" }.into(), ..Prompt::of_kind(':') };
        let Some(line) = cmdline::read_block(ed, prompt)? else { break };
        let result = if line.is_empty() { next_line(ed) } else { run_and_print(ed, &line) };
        ed.carry_on(result)?;
    }
    Ok(())
}

fn print_current(ed: &mut Editor) -> Result<()> {
    if ed.buf().text().is_empty() {
        bail!("E749: Empty buffer");
    }
    invoke(ed, Call::new("print"))
}

fn next_line(ed: &mut Editor) -> Result<()> {
    if ed.cursor().line == ed.line_count() && !ed.buf().text().is_empty() {
        bail!("E501: At end-of-file");
    }
    ed.go_to_line(ed.cursor().line + 1);
    print_current(ed)
}

/// The current line is shown after a command that has changed the text.
fn run_and_print(ed: &mut Editor, line: &[u8]) -> Result<()> {
    let (buffer, tick) = (ed.buf().id, ed.buf().changedtick());
    cmdline::run_lines(ed, line)?;
    let has_changed = ed.buf().id == buffer && ed.buf().changedtick() != tick;
    if has_changed && ed.is_in_ex_mode() { print_current(ed) } else { Ok(()) }
}
