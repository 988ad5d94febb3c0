//! Switching the terminal's modes on, and off again on every way out.

use crossterm::cursor::{SetCursorStyle, Show};
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste, EnableFocusChange,
};
use crossterm::queue;
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

const SAVE_TITLE: &[u8] = b"\x1b[22;0t";
const RESTORE_TITLE: &[u8] = b"\x1b[23;0t";

/// A terminal is the process's own, and a panic hook has no other way to it.
static ON_ALTERNATE_SCREEN: AtomicBool = AtomicBool::new(false);
static FAREWELL: Mutex<Vec<u8>> = Mutex::new(Vec::new());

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
        let mut bytes = FAREWELL.try_lock().map(|mut bytes| std::mem::take(&mut *bytes)).unwrap_or_default();
        bytes.extend(RESTORE_TITLE);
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

pub fn take_over(bytes: &mut Vec<u8>) -> io::Result<()> {
    ON_ALTERNATE_SCREEN.store(true, Ordering::SeqCst);
    bytes.extend(SAVE_TITLE);
    queue!(bytes, EnterAlternateScreen, DisableLineWrap, EnableBracketedPaste, EnableFocusChange)
}

/// Has [`restore`] send these bytes first.
pub fn set_farewell(bytes: Vec<u8>) {
    *FAREWELL.lock().unwrap_or_else(PoisonError::into_inner) = bytes;
}
