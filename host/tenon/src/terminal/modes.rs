//! Switching the terminal's modes on, and off again on every way out.

use crossterm::cursor::{SetCursorStyle, Show};
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste, EnableFocusChange,
};
use crossterm::queue;
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen, SetTitle,
};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use tenon_editor::autocmd::Event;
use tenon_editor::mode::Mode;
use tenon_editor::{Editor, opt};

/// Presses, drags and the wheel, with any coordinates. Plain movement would only wake the editor for nothing.
const REPORT_MOUSE: &[u8] = b"\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const REPORT_MOVES: &[u8] = b"\x1b[?1003h";
const ASK_VERSION: &[u8] = b"\x1b[>c";
const SAVE_TITLE: &[u8] = b"\x1b[22;0t";
const RESTORE_TITLE: &[u8] = b"\x1b[23;0t";

/// A terminal is the process's own, and a panic hook has no other way to it.
static ON_ALTERNATE_SCREEN: AtomicBool = AtomicBool::new(false);

pub fn write(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(bytes)?;
    output.flush()
}

pub fn enter_raw_mode() -> io::Result<()> {
    terminal::enable_raw_mode()
}

/// Leaves the terminal as it was found.
pub fn restore() {
    if ON_ALTERNATE_SCREEN.swap(false, Ordering::SeqCst) {
        let mut bytes = RESTORE_TITLE.to_vec();
        let reset = SetAttribute(Attribute::Reset);
        let queued = queue!(
            bytes,
            DisableMouseCapture,
            DisableBracketedPaste,
            DisableFocusChange,
            SetCursorStyle::DefaultUserShape
        );
        queued
            .and_then(|()| queue!(bytes, reset, EnableLineWrap, Show, LeaveAlternateScreen))
            .and_then(|()| write(&bytes))
            .ok();
    }
    terminal::disable_raw_mode().ok();
}

/// So that the message of a panic that ends the editor can be read.
pub fn restore_on_panic() {
    let (usual, editor) = (std::panic::take_hook(), std::thread::current().id());
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().id() == editor {
            restore();
        }
        usual(panic);
    }));
}

/// What options and the mode ask of the terminal besides its cells.
#[derive(Default, PartialEq)]
pub struct Features {
    mouse: bool,
    mouse_moves: bool,
    /// Asked only for a script that waits for it: a slow answer could reach the shell after the editor has ended.
    version: bool,
    cursor: Option<SetCursorStyle>,
    title: Option<String>,
}

impl Features {
    pub fn wanted_by(ed: &mut Editor) -> Features {
        let cursor = match ed.mode {
            Mode::Insert | Mode::Cmdline => SetCursorStyle::SteadyBar,
            Mode::Replace | Mode::VirtualReplace | Mode::OperatorPending(_) => SetCursorStyle::SteadyUnderScore,
            Mode::Normal => SetCursorStyle::SteadyBlock,
        };
        Features {
            mouse: !ed.string(opt::mouse).is_empty(),
            mouse_moves: ed.flag(opt::mousemoveevent),
            version: [Event::TermResponse, Event::TermResponseAll].into_iter().any(|event| ed.autocmds.has(event))
                && !ed.vvar("termresponse").is_truthy(),
            cursor: (!ed.string(opt::guicursor).is_empty()).then_some(cursor),
            title: tenon_draw::title(ed),
        }
    }

    /// With no `old` ones, it takes the terminal over first.
    pub fn switch_from(&self, old: Option<&Features>, bytes: &mut Vec<u8>) -> io::Result<()> {
        if old.is_none() {
            ON_ALTERNATE_SCREEN.store(true, Ordering::SeqCst);
            bytes.extend(SAVE_TITLE);
            queue!(bytes, EnterAlternateScreen, DisableLineWrap, EnableBracketedPaste, EnableFocusChange)?;
        }
        let usual = Features::default();
        let old = old.unwrap_or(&usual);
        if (old.mouse, old.mouse_moves) != (self.mouse, self.mouse_moves) {
            if old.mouse {
                queue!(bytes, DisableMouseCapture)?;
            }
            if self.mouse {
                bytes.extend([REPORT_MOUSE, if self.mouse_moves { REPORT_MOVES } else { b"" }].concat());
            }
        }
        if self.version && !old.version {
            bytes.extend(ASK_VERSION);
        }
        if old.cursor != self.cursor {
            queue!(bytes, self.cursor.unwrap_or(SetCursorStyle::DefaultUserShape))?;
        }
        match &self.title {
            Some(title) if old.title != self.title => queue!(bytes, SetTitle(title)),
            _ => Ok(()),
        }
    }
}
