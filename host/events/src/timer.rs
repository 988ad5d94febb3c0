//! Callbacks that run after a time, soon, or on every turn of the loop.

use crate::source::{self, Kind, Source, Sources};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::time::{Duration, Instant};
use tenon_editor::owner::Makers;
use tenon_editor::{Editor, Result};

/// Longer delays are cut to this, since an `Instant` cannot hold every duration.
const LONGEST_DELAY: Duration = Duration::from_hours(24 * 365 * 100);

type Tick = Box<dyn Fn(&mut Editor, Source) -> Result<()>>;

/// A callback that is not entered again while it waits.
pub(crate) struct Repeated {
    tick: Tick,
    pub running: Cell<bool>,
}

impl Repeated {
    fn new(tick: impl Fn(&mut Editor, Source) -> Result<()> + 'static) -> Repeated {
        Repeated { tick: Box::new(tick), running: Cell::new(false) }
    }

    pub fn run(&self, ed: &mut Editor, source: Source) -> Result<()> {
        self.running.set(true);
        let result = (self.tick)(ed, source);
        self.running.set(false);
        result
    }
}

pub(crate) struct Timer {
    pub due: Cell<Instant>,
    pub interval: Option<Duration>,
    pub paused: Cell<bool>,
    pub callback: Repeated,
}

impl Timer {
    pub fn deadline(&self) -> Option<Instant> {
        (!self.paused.get() && !self.callback.running.get()).then(|| self.due.get())
    }
}

pub(crate) type Task = Box<dyn Fn(&mut Editor) -> Result<()>>;

/// Tasks that the same code has scheduled one after another. They are one source, so each costs the ledger nothing.
pub(crate) struct Batch {
    makers: Makers,
    pub tasks: RefCell<VecDeque<Task>>,
}

pub(crate) struct Turn {
    pub keeps_awake: bool,
    pub callback: Repeated,
}

/// Calls `tick` after `delay`, and then after each `interval`. Without an interval the timer has ended by then.
pub fn start(
    ed: &mut Editor,
    delay: Duration,
    interval: Option<Duration>,
    tick: impl Fn(&mut Editor, Source) -> Result<()> + 'static,
) -> Source {
    let due = Cell::new(Instant::now() + delay.min(LONGEST_DELAY));
    let interval = interval.map(|interval| interval.min(LONGEST_DELAY));
    source::add(ed, Kind::Timer(Timer { due, interval, paused: Cell::new(false), callback: Repeated::new(tick) }))
}

fn with_timer<T>(ed: &Editor, source: Source, action: impl FnOnce(&Timer) -> T) -> Option<T> {
    match &source::find(ed, source)?.kind {
        Kind::Timer(timer) => Some(action(timer)),
        _ => None,
    }
}

/// A paused timer's time runs on, but it does not fire.
pub fn pause(ed: &Editor, source: Source, paused: bool) {
    with_timer(ed, source, |timer| timer.paused.set(paused));
}

/// The time until it fires, and whether it is paused.
pub fn status(ed: &Editor, source: Source) -> Option<(Duration, bool)> {
    with_timer(ed, source, |timer| (timer.due.get().saturating_duration_since(Instant::now()), timer.paused.get()))
}

/// Runs `task` at the end of the next turn, after those scheduled before it.
pub fn schedule(ed: &mut Editor, task: impl Fn(&mut Editor) -> Result<()> + 'static) {
    let (task, makers, context): (Task, _, _) = (Box::new(task), ed.makers(), ed.context);
    let newest = ed.state::<Sources>().live.values().next_back().filter(|entry| entry.context == context);
    match newest.map(|entry| &entry.kind) {
        Some(Kind::Batch(batch)) if batch.makers == makers => batch.tasks.borrow_mut().push_back(task),
        _ => _ = source::add(ed, Kind::Batch(Batch { makers, tasks: RefCell::new([task].into()) })),
    }
}

/// As [`schedule`], but a wait for a key runs it only once all keys have been read and no command is left unfinished.
pub fn after_keys(
    ed: &mut Editor,
    even_if_blocked: bool,
    task: impl Fn(&mut Editor) -> Result<()> + 'static,
) -> Source {
    source::add(ed, Kind::AfterKeys { even_if_blocked, task: Box::new(task) })
}

/// Calls `tick` on every turn. With `keeps_awake` the loop never sleeps meanwhile.
pub fn each_turn(
    ed: &mut Editor,
    keeps_awake: bool,
    tick: impl Fn(&mut Editor, Source) -> Result<()> + 'static,
) -> Source {
    source::add(ed, Kind::Turn(Turn { keeps_awake, callback: Repeated::new(tick) }))
}
