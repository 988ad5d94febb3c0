//! The front end on a terminal.

mod abilities;
mod decode;
mod features;
mod input;
mod modes;
mod paint;
mod scroll;

pub use modes::{has_screen, is_in_use, is_raw, restore, write_directly};

use abilities::ABILITIES;
use features::Features;
use input::EscapeWait;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::process::{Command, ExitStatus};
use std::sync::{Arc, Mutex, PoisonError};
use tenon_draw::{Grid, Screen};
use tenon_editor::input::Input;
use tenon_editor::keys::Key;
use tenon_editor::services::Frontend;
use tenon_editor::{Editor, Result, error, opt};

/// The terminal shows what stands between these at once.
const BEGIN_UPDATE: &[u8] = b"\x1b[?2026h";
const END_UPDATE: &[u8] = b"\x1b[?2026l";

pub struct Terminal {
    keyboard: File,
    /// Held to keep the input thread from reading while another program has the terminal.
    reading: Arc<Mutex<()>>,
    escape_wait: EscapeWait,
    /// What the terminal shows; `None` until it is taken over, so that `-c quit` leaves no trace.
    shown: RefCell<Option<(Grid, Features)>>,
}

/// Makes 'lines' and 'columns' follow the terminal.
pub fn take_size(ed: &mut Editor) {
    if let Ok((columns @ 1.., rows @ 1..)) = crossterm::terminal::size() {
        ed.set_screen_size(usize::from(rows).max(3), usize::from(columns).max(12));
    }
}

/// SIGTSTP, on the thread of the signals, so that a busy editor stops too.
pub fn stop_for_signal() {
    // Holding this keeps the editor from drawing.
    let _output = io::stdout().lock();
    let was_raw = is_raw();
    if was_raw {
        restore();
    }
    modes::stop(false);
    if was_raw {
        modes::enter_raw_mode().ok();
    }
}

/// SIGCONT. After a SIGSTOP, the shell has set the terminal as it likes it.
pub fn resume() {
    if is_raw() {
        modes::enter_raw_mode().ok();
    }
}

impl Terminal {
    pub fn open(ed: &mut Editor) -> io::Result<Terminal> {
        let keyboard = if io::stdin().is_terminal() {
            io::stdin().as_fd().try_clone_to_owned()?.into()
        } else {
            File::open("/dev/tty")?
        };
        let terminal = Terminal {
            keyboard,
            reading: Arc::default(),
            escape_wait: EscapeWait::default(),
            shown: RefCell::default(),
        };
        modes::adopt(terminal.keyboard.try_clone()?.into())?;
        modes::enter_raw_mode()?;
        take_size(ed);
        input::start(
            terminal.keyboard.try_clone()?,
            terminal.reading.clone(),
            terminal.escape_wait.clone(),
            tenon_events::poster(ed),
        )?;
        Ok(terminal)
    }

    /// Gives the terminal back for as long as `action` runs.
    fn lend<T>(&self, ed: &mut Editor, action: impl FnOnce(&mut Editor) -> T) -> io::Result<T> {
        let _paused = self.reading.lock().unwrap_or_else(PoisonError::into_inner);
        restore();
        self.shown.take();
        let result = action(ed);
        modes::enter_raw_mode()?;
        take_size(ed);
        ed.check_interrupt().ok();
        Ok(result)
    }

    fn wait_for_enter(&self, ed: &mut Editor, status: ExitStatus) -> io::Result<()> {
        let failure = status
            .code()
            .filter(|&code| code != 0)
            .map(|code| format!("\nshell returned {code}\n"))
            .unwrap_or_default();
        modes::write(format!("{failure}\nPress ENTER or type command to continue").as_bytes())?;
        modes::enter_raw_mode()?;
        let mut key = [0];
        if (&self.keyboard).read(&mut key)? == 1 && key[0] == b':' {
            ed.typeahead.input.push_back(Input::Key(Key::Char(':')));
        }
        modes::write(b"\r\n")
    }

    fn send(&self, ed: &mut Editor) -> io::Result<()> {
        let features = if ABILITIES.extensions { Features::wanted_by(ed) } else { Features::default() };
        let (normal, mut bytes) = (ed.style_named("Normal").bg, Vec::new());
        // A stop in between would give the screen back, and these bytes would go to the shell's.
        let _output = io::stdout().lock();
        let mut shown = self.shown.borrow_mut();
        self.escape_wait.follow(ed);
        if !has_screen() {
            *shown = None;
            modes::take_over(&mut bytes);
        }
        if shown.as_ref().is_none_or(|(_, old)| *old != features) {
            features.switch_from(shown.as_ref().map_or(&Features::default(), |(_, old)| old), &mut bytes)?;
            modes::set_farewell(features.farewell()?);
        }
        let grid = &Screen::of(ed).grid;
        paint::paint(shown.as_ref().map(|(old, _)| old), grid, normal, &mut bytes)?;
        let mut copy = shown.take().map(|(old, _)| old).unwrap_or_default();
        copy.copy_from(grid);
        *shown = Some((copy, features));
        match ed.flag(opt::termsync) && ABILITIES.extensions {
            _ if bytes.is_empty() => Ok(()),
            true => modes::write(&[BEGIN_UPDATE, &bytes, END_UPDATE].concat()),
            false => modes::write(&bytes),
        }
    }
}

/// So that they stand above a program's output.
fn print_unread_messages(ed: &mut Editor) -> io::Result<()> {
    let lines = ed.messages.area.rows.clone();
    ed.clear_messages();
    for line in lines.iter().filter(|_| !ed.messages.area.seen) {
        let text: Vec<u8> = line.iter().flat_map(|chunk| tenon_text::chars::printable(&chunk.text)).collect();
        modes::write(&[&text[..], b"\n"].concat())?;
    }
    Ok(())
}

impl Frontend for Terminal {
    fn draw(&self, ed: &mut Editor) -> Result<()> {
        crate::screen::compose(ed)?;
        // A terminal that has gone sends a hang-up, which ends the editor in good order.
        self.send(ed).ok();
        Ok(())
    }

    fn is_interactive(&self) -> bool {
        true
    }

    fn bell(&self) {
        modes::write(b"\x07").ok();
    }

    fn send_raw(&self, bytes: &[u8]) {
        modes::write(bytes).ok();
    }

    fn invalidate(&self) {
        if let Some((grid, _)) = self.shown.borrow_mut().as_mut() {
            *grid = Grid::default();
        }
    }

    fn suspend(&self, ed: &mut Editor) -> Result<()> {
        self.lend(ed, |_| modes::stop(true)).map_err(|problem| error!("Cannot take the terminal back: {problem}"))
    }

    fn lend_keyboard(&self, ed: &mut Editor, action: &mut dyn FnMut(&mut Editor)) -> io::Result<()> {
        let _paused = self.reading.lock().unwrap_or_else(PoisonError::into_inner);
        modes::release_keyboard();
        if has_screen() {
            // A prompt then stands on the last row.
            modes::write(format!("\x1b[{};1H\x1b[K", ed.screen_size().0).as_bytes())?;
        }
        action(ed);
        self.shown.take();
        modes::enter_raw_mode()?;
        if has_screen() && ABILITIES.extensions { modes::write(modes::REPORTS_ON) } else { Ok(()) }
    }

    fn run_attached(&self, ed: &mut Editor, command: &mut Command) -> io::Result<ExitStatus> {
        self.lend(ed, |ed| {
            print_unread_messages(ed)?;
            modes::hand_streams_to(command)?;
            let status = command.status()?;
            if !ed.is_silent() && command.get_args().len() > 0 {
                self.wait_for_enter(ed, status)?;
            }
            Ok(status)
        })?
    }

    fn copy(&self, text: &[u8]) {
        if !ABILITIES.extensions {
            return;
        }
        let mut bytes = Vec::new();
        crossterm::queue!(bytes, crossterm::clipboard::CopyToClipboard::to_clipboard_from(text))
            .and_then(|()| modes::write(&bytes))
            .ok();
    }
}
