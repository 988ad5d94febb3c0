//! Recording keys into a register, and running them.

use tenon_editor::keys;
use tenon_editor::registers::{Register, is_readable};

use super::{Command, cancelled, run_ex};
use crate::operator::put;
use crate::prelude::*;
use crate::{cmdline, typed};

#[derive(Default)]
pub struct Macros {
    pub last_run: Option<char>,
    pub last_recorded: Option<char>,
    /// The register that is running, and how many keys will be queued when it has ended.
    running: Option<(char, usize)>,
    paused: Option<char>,
}

impl Macros {
    pub fn of(ed: &mut Editor) -> &mut Macros {
        ed.state()
    }
}

impl Macros {
    pub fn running(&self) -> Option<char> {
        self.running.map(|(name, _)| name).or(self.paused)
    }

    /// For `:normal`, whose keys are counted apart from those of a macro that runs it.
    pub fn pause(&mut self) -> (Option<(char, usize)>, Option<char>) {
        let paused = self.running();
        (self.running.take(), std::mem::replace(&mut self.paused, paused))
    }

    pub fn carry_on(&mut self, state: (Option<(char, usize)>, Option<char>)) {
        (self.running, self.paused) = state;
    }
}

/// To be called between commands.
pub fn note_progress(ed: &mut Editor) {
    let queued = ed.typeahead.len();
    ed.state::<Macros>().running.take_if(|(_, rest)| queued <= *rest);
}

/// `q`
pub fn record(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if ed.typeahead.recording.is_some() {
        return stop_recording(ed);
    }
    match command.char_argument(ed)? {
        kind @ (':' | '/' | '?') => {
            ed.typeahead.prepend(&[Key::Char(kind)], Remap::No)?;
            cmdline::window::open_at_next_prompt(ed);
            Ok(())
        }
        _ if ed.state::<Macros>().running.is_some() => Ok(()),
        name if name.is_ascii_alphanumeric() || name == '"' => {
            ed.typeahead.recording = Some((name, Vec::new()));
            ed.fire(Event::RecordingEnter).map(drop)
        }
        _ => fail(),
    }
}

fn stop_recording(ed: &mut Editor) -> Result<()> {
    let Some((name, mut typed)) = ed.typeahead.recording.clone() else { return Ok(()) };
    typed.truncate(typed.len().saturating_sub(ed.typeahead.last_recorded));
    typed.pop_if(|last| ed.display.resume.is_some() && *last == Key::Char(ctrl('o')));
    let details = tenon_editor::dict! { "regname" => name, "regcontents" => keys::encode(&typed) };
    let announced = ed.with_event(details, |ed| ed.fire(Event::RecordingLeave));
    ed.typeahead.recording = None;
    ed.state::<Macros>().last_recorded = Some(name);
    let unnamed = ed.registers.unnamed;
    ed.set_register(name, Register { lines: vec![keys::encode(&typed)], ..Register::default() })?;
    ed.registers.unnamed = if name == '"' { Some('0') } else { unnamed };
    announced.map(drop)
}

/// The register that `@{name}` means, with its contents.
pub fn contents(ed: &mut Editor, name: char) -> Result<(char, Register)> {
    let name = match name {
        '@' => ed.state::<Macros>().last_run.ok_or_else(|| error!("E748: No previously used register"))?,
        _ if is_readable(name) && !matches!(name, '%' | '#') => name,
        _ => bail!("E354: Invalid register name: '{}'", show(&chars::printable(name.to_string().as_bytes()))),
    };
    ed.state::<Macros>().last_run = Some(name);
    let contents = put::fetch(ed, Some(name));
    Ok((name, if ".:=".contains(name) { contents? } else { contents.map_err(|_| Error::failed())? }))
}

/// `@`
pub fn run(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let name = command.char_argument(ed)?;
    if name == '=' && !typed::read_expression(ed)? {
        return Err(cancelled());
    }
    let (name, contents) = contents(ed, name)?;
    if name == ':' {
        let text = contents.text();
        let range: &[u8] = if ed.visual.is_some() && !text.starts_with(b"'<,'>") { b"'<,'>" } else { b"" };
        super::visual::end(ed);
        return (0..command.count()).try_for_each(|_| run_ex(ed, [range, &text].concat()));
    }
    let (keys, rest) = (keys::decode(&contents.text()), ed.typeahead.len());
    for index in 0..command.count() {
        let again = (index > 0 && name == '=')
            .then(|| put::fetch(ed, Some(name)))
            .transpose()?
            .map(|value| keys::decode(&value.text()));
        ed.typeahead.prepend(again.as_ref().unwrap_or(&keys), Remap::Yes)?;
        if keys.is_empty() && name != '=' {
            break;
        }
    }
    let running = &mut ed.state::<Macros>().running;
    *running = Some((name, running.map_or(rest, |(_, outer)| outer.min(rest))));
    // After CTRL-O the whole macro is the one command.
    if let Some(resume) = ed.display.resume.take() {
        while ed.typeahead.len() > rest {
            super::step(ed)?;
        }
        ed.display.resume = Some(resume);
    }
    Ok(())
}
