//! One turn of the loop: sleep until something is due, then run it.

use crate::poster::poster;
use crate::source::{self, Kind, Source, Sources};
use crate::timer::Batch;
use crate::{process, stream};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use tenon_editor::input::KeyWait;
use tenon_editor::owner::Context;
use tenon_editor::services::EventLoop;
use tenon_editor::{Editor, Result};

/// How often to look for posts when there was no descriptor to spare for the bell.
const BELL_LESS_NAP: Duration = Duration::from_millis(10);

/// Going to sleep and being woken takes longer than a call does, so a client that asks again this soon is waited for awake.
const PROMPT_REPLY: Duration = Duration::from_micros(100);

/// Tasks that tasks have scheduled run in the same turn, as in Neovim, but only for so long. Keys and drawing would starve.
const CHAINED_TASKS: Duration = Duration::from_micros(200);

/// While a script waits, no key does. A chain that takes this long may be waiting for a timer or a stream.
const ENDLESS_CHAIN: Duration = Duration::from_millis(100);

pub(crate) struct Loop;

impl EventLoop for Loop {
    fn wait(&self, ed: &mut Editor, limit: Option<Duration>) -> Result<()> {
        let (start, wait) = (Instant::now(), ed.typeahead.new_wait.take());
        loop {
            let before = *ed.state::<Activity>();
            turn_within(ed, limit.map(|limit| limit.saturating_sub(start.elapsed())), Tasks::All(wait))?;
            let after = *ed.state::<Activity>();
            let (callbacks, quiet) = (after.callbacks - before.callbacks, after.quiet - before.quiet);
            let is_over = limit.is_some_and(|limit| start.elapsed() >= limit) || ed.interrupt.load(Ordering::Relaxed);
            if callbacks == 0 || quiet < callbacks || is_over {
                return Ok(());
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Activity {
    pub callbacks: u64,
    quiet: u64,
    /// The last turn ended with scheduled tasks, after which what runs each turn is due again.
    ran_tasks: bool,
}

#[derive(Default)]
struct Conversation {
    expects_reply: bool,
    was_prompt: bool,
}

/// Says that something has just been written to which the other side may reply at once.
pub fn expect_reply(ed: &mut Editor) {
    ed.state::<Conversation>().expects_reply = true;
}

fn sleep(ed: &mut Editor, plan: &mut Plan) {
    let conversation = ed.state::<Conversation>();
    if plan.limit == Some(Duration::ZERO) || !std::mem::take(&mut conversation.expects_reply) {
        return poll(&mut plan.fds, plan.limit);
    }
    let start = Instant::now();
    while conversation.was_prompt && start.elapsed() < PROMPT_REPLY {
        poll(&mut plan.fds, Some(Duration::ZERO));
        if plan.fds.iter().any(|fd| fd.revents != 0) {
            return;
        }
        std::thread::yield_now();
    }
    poll(&mut plan.fds, plan.limit);
    conversation.was_prompt = start.elapsed() < PROMPT_REPLY;
}

/// Says that the running callback has changed nothing in the editor. After a turn of only such callbacks the loop
/// waits on, so a plugin that polls causes no redraws.
pub fn note_quiet_callback(ed: &mut Editor) {
    ed.state::<Activity>().quiet += 1;
}

/// Which tasks a turn runs.
#[derive(Clone, Copy)]
enum Tasks {
    None,
    /// Only those that wait for keys to be read.
    AfterKeys,
    /// With the wait for a key that the turn is part of.
    All(Option<KeyWait>),
}

impl Tasks {
    fn admit(self, ed: &Editor, kind: &Kind) -> bool {
        match (self, kind) {
            (Tasks::All(_), Kind::Batch(_)) | (Tasks::All(None) | Tasks::AfterKeys, Kind::AfterKeys { .. }) => true,
            (_, Kind::AfterKeys { .. }) if ed.interrupt.load(Ordering::Relaxed) => false,
            (Tasks::All(Some(KeyWait::Blocked)), Kind::AfterKeys { even_if_blocked, .. }) => {
                *even_if_blocked && ed.typeahead.input.is_empty()
            }
            (Tasks::All(_), Kind::AfterKeys { .. }) => !ed.typeahead.has_keys(),
            _ => false,
        }
    }
}

/// What a turn will wait for.
#[derive(Default)]
struct Plan {
    limit: Option<Duration>,
    follows_tasks: bool,
    fds: Vec<libc::pollfd>,
    /// The stream of each of `fds`.
    polled: Vec<Source>,
    with_news: Vec<Source>,
    /// Noted before the poll, so that the poll sees all that they wrote.
    exited: Vec<Source>,
}

impl Plan {
    fn wake_within(&mut self, time: Duration) {
        self.limit = Some(self.limit.map_or(time, |limit| limit.min(time)));
    }

    fn include(&mut self, source: Source, kind: &Kind, is_due_task: bool) {
        match kind {
            Kind::Timer(timer) => {
                if let Some(due) = timer.deadline() {
                    self.wake_within(due.saturating_duration_since(Instant::now()));
                }
            }
            Kind::Stream(stream) if stream.has_news() => self.with_news.push(source),
            Kind::Stream(stream) => {
                if let Some(interest) = stream.interest() {
                    self.fds.push(interest);
                    self.polled.push(source);
                }
            }
            Kind::Process(process) if process.control.status().is_some() => self.exited.push(source),
            _ if is_due_task => self.wake_within(Duration::ZERO),
            Kind::Turn(turn) if turn.keeps_awake || self.follows_tasks => self.wake_within(Duration::ZERO),
            _ => {}
        }
    }
}

/// Exactly one turn. Without `runs_tasks`, [scheduled](crate::timer::schedule) tasks are left for later.
/// With it, a turn either runs them or waits for events: as in Neovim, a script can look between the two.
pub fn turn(ed: &mut Editor, limit: Option<Duration>, runs_tasks: bool) -> Result<()> {
    if !runs_tasks || !has_tasks(ed) {
        return turn_within(ed, limit, if runs_tasks { Tasks::AfterKeys } else { Tasks::None });
    }
    finish_chains(ed)?;
    if has_tasks(ed) { turn_within(ed, Some(Duration::ZERO), Tasks::AfterKeys) } else { Ok(()) }
}

fn has_tasks(ed: &Editor) -> bool {
    live(ed).any(|(_, kind)| matches!(kind, Kind::Batch(_)))
}

fn live(ed: &Editor) -> impl Iterator<Item = (Source, &Kind)> {
    let all = ed.states.get::<Sources>().into_iter().flat_map(|sources| &sources.live);
    all.map(|(&source, entry)| (source, &entry.kind))
}

fn turn_within(ed: &mut Editor, limit: Option<Duration>, tasks: Tasks) -> Result<()> {
    let poster = poster(ed);
    let follows_tasks = std::mem::take(&mut ed.state::<Activity>().ran_tasks);
    let mut plan = Plan { limit, follows_tasks, ..Plan::default() };
    live(ed).for_each(|(source, kind)| plan.include(source, kind, tasks.admit(ed, kind)));
    if poster.waiting() > 0 || !plan.with_news.is_empty() || !plan.exited.is_empty() {
        plan.wake_within(Duration::ZERO);
    }
    match poster.bell() {
        Some(fd) => plan.fds.push(libc::pollfd { fd, events: libc::POLLIN, revents: 0 }),
        None => plan.wake_within(BELL_LESS_NAP),
    }
    // A turn that does not wait has nothing to learn, unless a stream is open or a letter has rung the bell.
    if plan.limit != Some(Duration::ZERO) || !plan.polled.is_empty() || poster.waiting() > 0 {
        sleep(ed, &mut plan);
    }
    if plan.fds.get(plan.polled.len()).is_some_and(|bell| bell.revents != 0) {
        poster.silence_bell();
    }

    for letter in std::iter::from_fn(|| poster.take()).take(poster.waiting()) {
        source::run_as(ed, Context::default(), letter)?;
    }
    run_timers(ed)?;
    let ready = plan.polled.iter().zip(&plan.fds).filter(|(_, fd)| fd.revents != 0).map(|(&source, _)| source);
    ready.chain(plan.with_news).try_for_each(|source| stream::serve(ed, source))?;
    plan.exited.into_iter().try_for_each(|source| process::report_exit(ed, source))?;
    run_each(ed, |_, kind| matches!(kind, Kind::Turn(turn) if !turn.callback.running.get()))?;
    run_each(ed, |ed, kind| tasks.admit(ed, kind))?;
    if matches!(tasks, Tasks::All(None)) { finish_chains(ed) } else { Ok(()) }
}

/// A script that waits for a condition must not see a plugin between two steps that follow at once.
fn finish_chains(ed: &mut Editor) -> Result<()> {
    let mut start = None;
    while has_tasks(ed) && start.get_or_insert_with(Instant::now).elapsed() < ENDLESS_CHAIN {
        run_each(ed, |_, kind| matches!(kind, Kind::Batch(_)))?;
    }
    Ok(())
}

pub(crate) fn poll(fds: &mut [libc::pollfd], limit: Option<Duration>) {
    let millis = limit.map_or(-1, |limit| i32::try_from(limit.as_micros().div_ceil(1000)).unwrap_or(i32::MAX));
    // SAFETY: the pointer and length describe `fds`. A failure, such as a signal, is just an early wake.
    unsafe { libc::poll(fds.as_mut_ptr(), fds.len() as libc::nfds_t, millis) };
}

fn run_timers(ed: &mut Editor) -> Result<()> {
    let now = Instant::now();
    let deadline = |kind: &Kind| match kind {
        Kind::Timer(timer) => timer.deadline().filter(|&due| due <= now),
        _ => None,
    };
    let live = &ed.state::<Sources>().live;
    let mut due: Vec<_> = live.iter().filter_map(|(&source, entry)| Some((deadline(&entry.kind)?, source))).collect();
    due.sort_unstable();
    due.into_iter().try_for_each(|(_, source)| run(ed, source, |_, kind| deadline(kind).is_some()))
}

fn run_each(ed: &mut Editor, is_due: impl Fn(&Editor, &Kind) -> bool + Copy) -> Result<()> {
    let due: Vec<_> = live(ed).filter(|(_, kind)| is_due(ed, kind)).map(|(source, _)| source).collect();
    due.into_iter().try_for_each(|source| run(ed, source, is_due))
}

/// An earlier callback may have cancelled `source`, or waited and so run it already.
fn run(ed: &mut Editor, source: Source, is_due: impl Fn(&Editor, &Kind) -> bool) -> Result<()> {
    let Some(entry) = source::find(ed, source).filter(|entry| is_due(ed, &entry.kind)) else { return Ok(()) };
    if let Kind::Batch(batch) = &entry.kind {
        return run_batch(ed, source, entry.context, batch);
    }
    source::run_as(ed, entry.context, |ed| match &entry.kind {
        Kind::Timer(timer) => {
            let Some(interval) = timer.interval else {
                source::cancel(ed, source);
                return timer.callback.run(ed, source);
            };
            timer.due.set(Instant::now() + interval);
            timer.callback.run(ed, source)
        }
        Kind::AfterKeys { task, .. } => {
            source::cancel(ed, source);
            ed.state::<Activity>().ran_tasks = true;
            task(ed)
        }
        Kind::Turn(turn) => turn.callback.run(ed, source),
        _ => Ok(()),
    })
}

fn run_batch(ed: &mut Editor, source: Source, context: Context, batch: &Batch) -> Result<()> {
    let (start, mut due) = (Instant::now(), batch.tasks.borrow().len());
    // A task may unload the plugin that scheduled the others.
    while ed.state::<Sources>().live.contains_key(&source) {
        if batch.tasks.borrow().is_empty() {
            source::cancel(ed, source);
        }
        let Some(task) = batch.tasks.borrow_mut().pop_front_if(|_| due > 0 || start.elapsed() < CHAINED_TASKS) else {
            break;
        };
        due = due.saturating_sub(1);
        ed.state::<Activity>().ran_tasks = true;
        source::run_as(ed, context, task)?;
    }
    Ok(())
}
