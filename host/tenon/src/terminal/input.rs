//! The thread that reads the keyboard, so that CTRL-C is seen while a script runs.

use super::decode::{Awaited, Decoded, Decoder};
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use tenon_editor::autocmd::{Event, Occasion};
use tenon_editor::input::Input;
use tenon_editor::keys::{Key, Mods, Named};
use tenon_editor::{Editor, Result, opt};
use tenon_events::Poster;

/// How long an Esc may be the start of a sequence, unless 'ttimeoutlen' says otherwise.
const LONE_ESCAPE: Duration = Duration::from_millis(5);
/// How long the rest of a sequence that has begun may take.
const UNFINISHED: Duration = Duration::from_millis(100);
/// How long a paste may pause before its end mark is given up on.
const PASTE_PAUSE: Duration = Duration::from_secs(1);
/// A CTRL-C that the editor has not read as a key by then interrupts it.
const BUSY: Duration = Duration::from_millis(25);

/// How long the keyboard thread waits for more after an Esc, in milliseconds.
#[derive(Clone)]
pub struct EscapeWait(Arc<AtomicU32>);

impl Default for EscapeWait {
    fn default() -> EscapeWait {
        EscapeWait(Arc::new(LONE_ESCAPE.subsec_millis().into()))
    }
}

impl EscapeWait {
    pub fn follow(&self, ed: &Editor) {
        let chosen =
            u16::try_from(ed.number(opt::ttimeoutlen)).ok().filter(|_| ed.flag(opt::ttimeout) || ed.flag(opt::timeout));
        let wait = if ed.mode.is_inserting() && !ed.flag(opt::esckeys) {
            0
        } else {
            chosen.map_or(LONE_ESCAPE.subsec_millis(), u32::from)
        };
        self.0.store(wait, Ordering::Relaxed);
    }

    fn get(&self) -> Duration {
        Duration::from_millis(self.0.load(Ordering::Relaxed).into())
    }
}

pub fn start(keyboard: File, reading: Arc<Mutex<()>>, escape_wait: EscapeWait, poster: Poster) -> io::Result<()> {
    let run = move || {
        listen(&keyboard, &reading, &escape_wait, &poster).ok();
        crate::signals::end_keeping_work(&poster, libc::SIGHUP);
    };
    std::thread::Builder::new().name("keyboard".into()).spawn(run).map(drop)
}

/// By select(), since poll() does not work on the terminals of macOS. The descriptor is one of the program's first.
fn has_input(keyboard: &File, limit: Option<Duration>) -> bool {
    let descriptor = keyboard.as_raw_fd();
    assert!((descriptor as usize) < libc::FD_SETSIZE);
    loop {
        let mut time = limit.map(|limit| libc::timeval {
            tv_sec: limit.as_secs() as libc::time_t,
            tv_usec: limit.subsec_micros() as libc::suseconds_t,
        });
        // SAFETY: an fd_set of zeroes is empty, the descriptor fits it, and the other pointers are null or live.
        let ready = unsafe {
            let mut wanted: libc::fd_set = std::mem::zeroed();
            libc::FD_SET(descriptor, &mut wanted);
            let time = time.as_mut().map_or(null_mut(), std::ptr::from_mut);
            libc::select(descriptor + 1, &mut wanted, null_mut(), null_mut(), time)
        };
        if ready >= 0 || io::Error::last_os_error().kind() != io::ErrorKind::Interrupted {
            return ready != 0;
        }
    }
}

/// Returns when the terminal has gone.
fn listen(mut keyboard: &File, reading: &Mutex<()>, escape_wait: &EscapeWait, poster: &Poster) -> io::Result<()> {
    let mut decoder = Decoder::for_terminal(std::env::var_os("TERM").unwrap_or_default().as_encoded_bytes());
    let mut block = [0; 16 * 1024];
    loop {
        let limit = decoder.awaited().map(|awaited| match awaited {
            Awaited::AfterEscape => escape_wait.get(),
            Awaited::RestOfSequence => UNFINISHED.max(escape_wait.get()),
            Awaited::RestOfPaste => PASTE_PAUSE,
        });
        if !has_input(keyboard, limit) {
            deliver(decoder.time_out(), poster);
            continue;
        }
        let turn = reading.lock().unwrap_or_else(PoisonError::into_inner);
        let read = has_input(keyboard, Some(Duration::ZERO)).then(|| keyboard.read(&mut block));
        drop(turn);
        match read {
            Some(Ok(0)) => return Ok(()),
            Some(Ok(len)) => deliver(decoder.feed(&block[..len]), poster),
            // Another program may have left the terminal non-blocking.
            Some(Err(error)) if !matches!(error.kind(), io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) => {
                return Err(error);
            }
            _ => {}
        }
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

/// The last press of the left button: where, when, and how many came just before it.
#[derive(Default)]
struct LastClick(Option<((usize, usize), Instant, usize)>);

/// Up to four presses on one cell within 'mousetime' count as one multiple click.
fn count_click(ed: &mut Editor, cell: (usize, usize)) -> Mods {
    const CLICKS: [Mods; 4] =
        [Mods::NONE, Mods::DOUBLE_CLICK, Mods::TRIPLE_CLICK, Mods::DOUBLE_CLICK.union(Mods::TRIPLE_CLICK)];
    let limit = Duration::from_millis(ed.size(opt::mousetime) as u64);
    let last = &mut ed.state::<LastClick>().0;
    let earlier = last
        .filter(|&(own, time, _)| own == cell && time.elapsed() < limit)
        .map_or(0, |(.., earlier)| (earlier + 1) % CLICKS.len());
    *last = Some((cell, Instant::now(), earlier));
    CLICKS[earlier]
}

fn receive(ed: &mut Editor, decoded: Decoded) -> Result<()> {
    match decoded {
        Decoded::Input(Input::Mouse(key, row, col)) if key == Key::named(Named::LeftMouse) => {
            let key = key.with(count_click(ed, (row, col)));
            ed.typeahead.input.push_back(Input::Mouse(key, row, col));
        }
        Decoded::Input(input) => ed.typeahead.input.push_back(input),
        Decoded::Focus(false) => _ = ed.fire(Event::FocusLost)?,
        Decoded::Focus(true) => {
            ed.fire(Event::FocusGained)?;
            if ed.cmdline.is_none() && ed.messages.area.prompt.is_none() {
                ed.check_files()?;
            }
        }
        Decoded::Version(answer) => {
            ed.set_vvar("termresponse", answer);
            ed.fire(Event::TermResponse)?;
            ed.fire_with(Occasion::matching(Event::TermResponseAll, "version".into()))?;
        }
        Decoded::Attributes(answer) => {
            ed.set_vvar("termda1", answer);
            ed.fire_with(Occasion::matching(Event::TermResponseAll, "da1".into()))?;
        }
        Decoded::Osc(answer) => {
            ed.set_vvar("termosc", answer);
            if ed.is_script_waiting() {
                ed.typeahead.input.push_back(Input::Key(Key::named(Named::Osc)));
            }
            ed.fire_with(Occasion::matching(Event::TermResponseAll, "osc".into()))?;
        }
        Decoded::Unknown => {}
    }
    Ok(())
}
