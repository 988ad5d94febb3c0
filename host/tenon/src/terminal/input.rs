//! The thread that reads the keyboard, so that CTRL-C is seen while a script runs.

use super::decode::{Decoded, decode};
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use tenon_editor::autocmd::{Event, Occasion};
use tenon_editor::input::Input;
use tenon_editor::keys::Key;
use tenon_editor::{Editor, Result};
use tenon_events::Poster;

/// How long an Esc may be the start of a sequence.
const LONE_ESCAPE: Duration = Duration::from_millis(5);
/// How long the rest of a sequence that has begun may take.
const UNFINISHED: Duration = Duration::from_millis(100);
/// A CTRL-C that the editor has not read as a key by then interrupts it.
const BUSY: Duration = Duration::from_millis(25);

pub fn start(keyboard: File, reading: Arc<Mutex<()>>, poster: Poster) -> io::Result<()> {
    let run = move || {
        listen(&keyboard, &reading, &poster).ok();
        crate::signals::end_keeping_work(&poster, libc::SIGHUP);
    };
    std::thread::Builder::new().name("keyboard".into()).spawn(run).map(drop)
}

fn has_input(keyboard: &File, limit: Option<Duration>) -> bool {
    let mut wanted = libc::pollfd { fd: keyboard.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: `wanted` is one live pollfd, as the count says.
    unsafe { libc::poll(&mut wanted, 1, limit.map_or(-1, |limit| limit.as_millis() as libc::c_int)) > 0 }
}

/// Returns when the terminal has gone.
fn listen(mut keyboard: &File, reading: &Mutex<()>, poster: &Poster) -> io::Result<()> {
    let (mut pending, mut block) = (Vec::new(), [0; 16 * 1024]);
    loop {
        let limit = (!pending.is_empty()).then_some(if pending == b"\x1b" { LONE_ESCAPE } else { UNFINISHED });
        let more_came = has_input(keyboard, limit);
        if more_came {
            let _turn = reading.lock().unwrap_or_else(PoisonError::into_inner);
            match has_input(keyboard, Some(Duration::ZERO)).then(|| keyboard.read(&mut block)).transpose()? {
                Some(0) => return Ok(()),
                len => pending.extend_from_slice(&block[..len.unwrap_or(0)]),
            }
        }
        let (mut used, mut batch) = (0, Vec::new());
        while let Some((decoded, len)) = decode(&pending[used..], more_came) {
            used += len;
            batch.push(decoded);
        }
        pending.drain(..used);
        deliver(batch, poster);
    }
}

fn deliver(mut batch: Vec<Decoded>, poster: &Poster) {
    let mut unclaimed = Vec::new();
    for decoded in batch.iter_mut().filter(|decoded| matches!(decoded, Decoded::Input(Input::Key(Key::CTRL_C)))) {
        let claimed = Arc::new(AtomicBool::new(false));
        *decoded = Decoded::Input(Input::Interrupt(claimed.clone()));
        unclaimed.push(claimed);
    }
    if !batch.is_empty() {
        poster.try_post(move |ed| batch.into_iter().try_for_each(|decoded| receive(ed, decoded)));
    }
    if !unclaimed.is_empty() {
        std::thread::sleep(BUSY);
        if unclaimed.iter().filter(|claimed| !claimed.swap(true, Ordering::SeqCst)).count() > 0 {
            poster.interrupt();
        }
    }
}

fn receive(ed: &mut Editor, decoded: Decoded) -> Result<()> {
    match decoded {
        Decoded::Input(input) => ed.typeahead.input.push_back(input),
        Decoded::Focus(false) => _ = ed.fire(Event::FocusLost)?,
        Decoded::Focus(true) => {
            ed.fire(Event::FocusGained)?;
            if ed.cmdline.is_none() && ed.messages.prompt.is_none() {
                ed.check_files()?;
            }
        }
        Decoded::Version(answer) => {
            ed.set_vvar("termresponse", answer);
            ed.fire(Event::TermResponse)?;
            ed.fire_with(Occasion::matching(Event::TermResponseAll, "version".into()))?;
        }
        Decoded::Unknown => {}
    }
    Ok(())
}
