//! Normal commands for windows, tab pages and the screen.

use tenon_editor::keys;

use super::commands::colon;
use super::{Command, invoke, visual};
use crate::prelude::*;

/// CTRL-W
pub fn window(ed: &mut Editor, command: &mut Command) -> Result<()> {
    command.read_count(ed)?;
    let mut argument = vec![match command.key {
        Key::ESC | Key::CTRL_C => return Ok(()),
        Key::Named(Named::Left | Named::Backspace, _) => Key::Char('h'),
        Key::Named(Named::Down, _) | Key::Char('\n') => Key::Char('j'),
        Key::Named(Named::Up, _) => Key::Char('k'),
        Key::Named(Named::Right, _) => Key::Char('l'),
        Key::Char('\t') => Key::Char('i'),
        Key::Char(':') => return colon(ed, command),
        Key::Char(_) => command.key,
        _ => return fail(),
    }];
    if matches!(command.char(), 's' | 'S' | 'v' | 'n' | '^' | 'q' | 'c' | 'o' | '\x13' | '\x16' | '\x0e') {
        visual::end(ed);
    }
    if command.is("g\x07") {
        ed.check_may_switch(b"wincmd")?;
        argument.push(command.argument(ed)?);
    }
    invoke(ed, Call::new("wincmd").count(command.count).argument(&keys::encode(&argument)))
}

/// CTRL-L
pub fn repaint(ed: &mut Editor, _: &mut Command) -> Result<()> {
    ed.clear_messages();
    ed.services.frontend.iter().for_each(|frontend| frontend.invalidate());
    Ok(())
}

/// `gt`
pub fn next_tab(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ensure(command.count() <= ed.tabs.pages.len())?;
    invoke(ed, Call::new("tabnext").count(command.count))
}
