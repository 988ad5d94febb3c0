//! Signals, taken on a thread of their own and passed to the editor's.

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGWINCH, SIGXFSZ};
use signal_hook::iterator::Signals;
use std::time::Duration;
use tenon_editor::autocmd::Event;
use tenon_editor::{Editor, Result};
use tenon_events::Poster;

/// An editor that has not ended by itself this long after being told to is stuck in a plugin. Its journal is written by then.
const GRACE: Duration = Duration::from_secs(3);

/// SIGXFSZ is caught so that a file size limit makes a write fail instead of killing the editor.
pub fn listen(ed: &mut Editor) -> std::io::Result<()> {
    let (mut signals, poster) =
        (Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGWINCH, SIGXFSZ])?, tenon_events::poster(ed));
    let run = move || {
        for signal in &mut signals {
            match signal {
                SIGINT => poster.interrupt(),
                SIGWINCH => poster.try_post(resized),
                SIGUSR1 => poster.try_post(|ed| ed.fire(Event::SigUSR1).map(drop)),
                SIGXFSZ => {}
                _ => end_keeping_work(&poster, signal),
            }
        }
    };
    std::thread::Builder::new().name("signals".into()).spawn(run).map(drop)
}

fn resized(ed: &mut Editor) -> Result<()> {
    if let Some(frontend) = ed.services.frontend.clone().filter(|frontend| frontend.is_interactive()) {
        frontend.invalidate();
        crate::terminal::take_size(ed);
        ed.fire(Event::VimResized)?;
    }
    Ok(())
}

/// Ends the editor. `v:dying` tells recovery to keep its journals.
pub fn end_keeping_work(poster: &Poster, signal: i32) {
    let status = 128 + signal;
    poster.try_post(move |ed| {
        ed.set_vvar("dying", 1);
        ed.check_interrupt().ok();
        Err(ed.exit(status))
    });
    poster.interrupt();
    std::thread::sleep(GRACE);
    crate::terminal::restore();
    std::process::exit(status);
}
