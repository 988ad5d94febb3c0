//! Normal commands that lead to Ex commands.

use super::{Command, cancelled, invoke, visual};
use crate::cmdline;
use crate::operator::Operator;
use crate::prelude::*;
use crate::typed;

/// `:`
pub fn colon(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let mut start = cmdline::range_for_count(command.count);
    if ed.visual.is_some() {
        let region = visual::take_region(ed, &Operator::Filter, true).0;
        ed.set_cursor(region.start);
        start = b"'<,'>".to_vec();
    }
    let line = cmdline::read_command(ed, &start)?.ok_or_else(cancelled)?;
    cmdline::execute(ed, line)
}

/// `<Cmd>` and its kin.
pub fn embedded(ed: &mut Editor, command: &mut Command) -> Result<()> {
    typed::run_embedded(ed, command.key)
}

/// `g<`
pub fn show_output_again(ed: &mut Editor, _: &mut Command) -> Result<()> {
    if ed.messages.area.last_output.is_empty() {
        return invoke(ed, Call::new("messages").count(Some(1)));
    }
    ed.messages.area.last_output.clone().iter().for_each(|row| ed.echo_chunks(row.clone()));
    Ok(())
}

/// Enter: the next line, except where it chooses the one under the cursor.
pub fn enter(ed: &mut Editor, command: &mut Command) -> Result<super::Motion> {
    let is_alone = command.operator.is_none() && ed.visual.is_none();
    if is_alone && ed.string(opt::buftype) == "quickfix" {
        ed.ask_hook(tenon_editor::extend::Hook::QUICKFIX_ENTER, &[])?;
    } else if !(is_alone && cmdline::window::leave(ed, true)) {
        return super::motions::line_text(ed, command);
    }
    Ok(super::Motion::LINES)
}

/// `g&`
pub fn substitute_everywhere(ed: &mut Editor, _: &mut Command) -> Result<()> {
    invoke(ed, Call::new("substitute").lines(1, ed.line_count()).argument(b"//~/&"))
}
