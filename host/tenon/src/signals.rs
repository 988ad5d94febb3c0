//! Signals, taken on a thread of their own and passed to the editor's.

use crate::terminal;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGUSR1, SIGWINCH, SIGXFSZ};
use signal_hook::iterator::Signals;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use tenon_editor::autocmd::{Event, Occasion};
use tenon_editor::{Editor, Result};
use tenon_events::Poster;

/// An editor that has not ended by itself this long after being told to is stuck in a plugin. Its journal is written by then.
const GRACE: Duration = Duration::from_secs(3);

/// While another program has the terminal, CTRL-\ is meant for that.
static QUIT_IS_OURS: AtomicBool = AtomicBool::new(true);

/// SIGXFSZ is caught so that a file size limit makes a write fail instead of killing the editor.
pub fn listen(ed: &mut Editor) -> std::io::Result<()> {
    crate::faults::prepare(ed);
    let note_quit = || QUIT_IS_OURS.store(terminal::is_raw() || !terminal::is_in_use(), Ordering::SeqCst);
    // SAFETY: the handler only reads and stores atomics.
    unsafe { signal_hook::low_level::register(SIGQUIT, note_quit) }?;
    let mut signals = Signals::new([SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGUSR1, SIGWINCH, SIGXFSZ])?;
    let poster = tenon_events::poster(ed);
    let run = move || {
        for signal in &mut signals {
            match signal {
                SIGINT => poster.interrupt(),
                SIGWINCH => poster.try_post(|ed| resized(ed).and_then(|()| announce(ed, "SIGWINCH"))),
                SIGUSR1 => poster.try_post(|ed| ed.fire(Event::SigUSR1).and_then(|_| announce(ed, "SIGUSR1"))),
                SIGTSTP => {
                    terminal::stop_for_signal();
                    poster.post(repaint);
                }
                SIGCONT => {
                    terminal::resume();
                    poster.post(repaint);
                }
                SIGQUIT if !QUIT_IS_OURS.load(Ordering::SeqCst) => {}
                SIGXFSZ => {}
                _ => end_keeping_work(&poster, signal),
            }
        }
    };
    std::thread::Builder::new().name("signals".into()).spawn(run).map(drop)
}

fn announce(ed: &mut Editor, signal: &str) -> Result<()> {
    ed.fire_with(Occasion::matching(Event::Signal, signal.into()).forced()).map(drop)
}

fn repaint(ed: &mut Editor) {
    if let Some(frontend) = ed.services.frontend.clone().filter(|_| terminal::is_in_use()) {
        frontend.invalidate();
        terminal::take_size(ed);
    }
}

fn resized(ed: &mut Editor) -> Result<()> {
    repaint(ed);
    if terminal::is_in_use() { ed.fire(Event::VimResized).map(drop) } else { Ok(()) }
}

/// Ends the editor. `v:dying` tells recovery to keep its journals.
pub fn end_keeping_work(poster: &Poster, signal: i32) {
    let status = 128 + signal;
    crate::faults::note_ending(signal);
    poster.try_post(move |ed| {
        ed.set_vvar("dying", 1);
        ed.check_interrupt().ok();
        Err(ed.exit(status))
    });
    poster.interrupt();
    std::thread::sleep(GRACE);
    terminal::restore();
    crate::faults::say_how_to_recover();
    // SAFETY: the call takes no pointers. It runs no handler, which could wait for the thread that is stuck.
    unsafe { libc::_exit(status) }
}
