//! Normal commands that give up a command or a mode, or do nothing.

use super::{Command, visual};
use crate::cmdline;
use crate::prelude::*;

pub fn nothing(_: &mut Editor, _: &mut Command) -> Result<()> {
    Ok(())
}

/// Esc and CTRL-C
pub fn escape(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if command.key == Key::CTRL_C {
        ed.display.resume = None;
        if !cmdline::window::is_open(ed) && !ed.typeahead.ran_out {
            let (command, cost) = if ed.buffers().any(|buffer| buffer.is_modified()) {
                ("qa!", "abandon all changes and ")
            } else {
                ("qa", "")
            };
            ed.message(format!("Type  :{command}  and press <Enter> to {cost}exit tenon"));
        }
        cmdline::window::leave(ed, false);
        return Ok(());
    }
    if ed.flag(opt::insertmode) && !ed.typeahead.ran_out {
        ed.display.resume = Some(Mode::Insert);
    }
    if !(ed.typeahead.ran_out
        || ed.display.resume.is_some()
        || command.count.is_some()
        || command.register.is_some()
        || ed.silences_errors())
    {
        ed.ring("esc");
    }
    Ok(())
}

/// CTRL-\ CTRL-N, and CTRL-\ CTRL-G, which heeds 'insertmode'.
pub fn to_normal(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ed.display.resume = (command.char() == ctrl('g') && ed.flag(opt::insertmode)).then_some(Mode::Insert);
    visual::end(ed);
    Ok(())
}
