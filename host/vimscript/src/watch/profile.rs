//! `:profile`: counting and timing the lines of functions and scripts.

use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tenon_editor::ex::Invocation;
use tenon_editor::files::path;
use tenon_editor::{Editor, Result, Str, bail, error};

use super::Subject;
use super::points::{Kind, Point, split_word};
use crate::runtime::engine::Engine;

#[derive(Clone, Copy, Default)]
pub struct Times {
    pub count: u64,
    pub total: Duration,
    /// Without the measured functions and scripts that it ran.
    pub own: Duration,
}

pub struct Record {
    pub subject: Subject,
    pub name: Str,
    pub whole: Times,
    /// By the number of the line.
    pub lines: FxHashMap<usize, Times>,
}

/// A time that is being taken.
#[derive(Clone, Copy)]
struct Lap {
    start: Duration,
    /// What the time spent in others was at the start.
    in_others: Duration,
}

/// A call or a sourcing that has not ended.
struct Running {
    record: usize,
    whole: Lap,
    line: Option<(usize, Lap)>,
    in_others: Duration,
}

#[derive(Default)]
pub struct Profile {
    /// Where the report goes; `None` before `:profile start`.
    file: Option<PathBuf>,
    /// The time that passed before the last pause, and when the clock was started after it.
    clock: (Duration, Option<Instant>),
    /// Each with whether it also takes in the functions that a script defines.
    points: Vec<(Point, bool)>,
    records: Vec<Record>,
    /// The record of all that has run, if it is measured. It holds the subject, so that no other gets its address.
    decided: FxHashMap<usize, (Subject, Option<usize>)>,
    running: Vec<Running>,
}

impl Subject {
    fn address(&self) -> usize {
        match self {
            Subject::Function(function) => Rc::as_ptr(&function.template).addr(),
            Subject::Script(script, _) => Rc::as_ptr(script).addr(),
        }
    }
}

impl Times {
    fn add(&mut self, lap: Lap, now: Lap, is_recursive: bool) {
        let total = now.start - lap.start;
        self.total += if is_recursive { Duration::ZERO } else { total };
        self.own += total.saturating_sub(now.in_others - lap.in_others);
    }
}

impl Profile {
    pub fn is_on(&self) -> bool {
        self.clock.1.is_some()
    }

    fn now(&self) -> Duration {
        self.clock.0 + self.clock.1.map(|start| start.elapsed()).unwrap_or_default()
    }

    /// Ends the line of the innermost call, and gives the moment.
    fn end_line(&mut self) -> Option<Lap> {
        let (start, (running, outer)) = (self.now(), self.running.split_last_mut()?);
        let now = Lap { start, in_others: running.in_others };
        if let Some((line, lap)) = running.line.take() {
            let is_recursive =
                outer.iter().any(|other| other.record == running.record && other.line.is_some_and(|own| own.0 == line));
            self.records[running.record].lines.entry(line).or_default().add(lap, now, is_recursive);
        }
        Some(now)
    }

    pub fn begin_line(&mut self, subject: &Subject, line: usize) {
        let is_measured = |running: &Running| self.records[running.record].subject.address() == subject.address();
        if self.is_on()
            && self.running.last().is_some_and(is_measured)
            && let Some((now, running)) = self.end_line().zip(self.running.last_mut())
        {
            running.line = Some((line, now));
            self.records[running.record].lines.entry(line).or_default().count += 1;
        }
    }

    pub fn leave(&mut self) {
        let Some((now, ended)) = self.end_line().zip(self.running.pop()) else { return };
        let is_recursive = self.running.iter().any(|other| other.record == ended.record);
        self.records[ended.record].whole.add(ended.whole, now, is_recursive);
        if let Some(caller) = self.running.last_mut() {
            caller.in_others += now.start - ended.whole.start;
        }
    }

    fn write(&self, ed: &Editor) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        std::fs::write(file, super::report::of(ed, &self.records))
            .map_err(|_| error!("E484: Can't open file {}", file.display()))
    }
}

fn is_wanted(ed: &mut Editor, points: &[(Point, bool)], subject: &Subject) -> bool {
    let home = match subject {
        Subject::Function(function) => ed.script_files.path(function.context.script).map(Str::from),
        Subject::Script(..) => None,
    };
    points.iter().any(|(point, with_functions)| {
        point.matches(ed, subject) || *with_functions && home.as_ref().is_some_and(|home| point.matches_name(ed, home))
    })
}

/// Says whether `subject` is measured, so that [`Profile::leave`] must follow.
pub fn enter(ed: &mut Editor, engine: &Engine, subject: &Subject) -> bool {
    let profile = &mut *engine.watch.profile.borrow_mut();
    if !profile.is_on() {
        return false;
    }
    let (_, record) = profile.decided.entry(subject.address()).or_insert_with(|| {
        let known = profile.records.iter().position(|record| record.subject.address() == subject.address());
        let record = is_wanted(ed, &profile.points, subject).then(|| {
            known.unwrap_or_else(|| {
                let (whole, lines) = Default::default();
                profile.records.push(Record { subject: subject.clone(), name: subject.name(ed), whole, lines });
                profile.records.len() - 1
            })
        });
        (subject.clone(), record)
    });
    let Some(record) = *record else { return false };
    profile.records[record].whole.count += 1;
    let whole = Lap { start: profile.now(), in_others: Duration::ZERO };
    profile.running.push(Running { record, whole, line: None, in_others: Duration::ZERO });
    true
}

pub fn profile(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let engine = Engine::of(ed);
    let outcome = obey(ed, &mut engine.watch.profile.borrow_mut(), call);
    ed.set_vvar("profiling", i64::from(engine.watch.profile.borrow().file.is_some()));
    engine.renew_watching();
    outcome
}

fn obey(ed: &Editor, profile: &mut Profile, call: &Invocation) -> Result<()> {
    match split_word(&call.arg) {
        (b"start", name @ [_, ..]) => {
            let file = path::absolute(path::as_path(&path::unescape(&path::expand_environment(name))));
            *profile =
                Profile { file: Some(file), clock: (Duration::ZERO, Some(Instant::now())), ..Profile::default() };
        }
        _ if profile.file.is_none() => bail!("E750: First use \":profile start {{fname}}\""),
        (b"pause", []) => profile.clock = (profile.now(), None),
        (b"continue", []) => profile.clock = (profile.now(), Some(Instant::now())),
        (b"dump", []) => profile.write(ed)?,
        (b"stop", []) => stop(ed, profile)?,
        (b"func" | b"file", _) => {
            let point = Point::parse(ed, &call.arg)?;
            let with_functions = call.bang && point.kind == Kind::File;
            profile.points.push((point, with_functions));
            profile.decided.clear();
        }
        _ => return call.invalid_argument(),
    }
    Ok(())
}

fn stop(ed: &Editor, profile: &mut Profile) -> Result<()> {
    while !profile.running.is_empty() {
        profile.leave();
    }
    std::mem::take(profile).write(ed)
}

pub fn forget(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let engine = Engine::of(ed);
    let profile = &mut *engine.watch.profile.borrow_mut();
    let before = profile.points.len();
    match &call.arg[..] {
        b"*" => profile.points.clear(),
        text => {
            let given = Point { line: 0, ..Point::parse(ed, text)? };
            profile.points.retain(|(point, _)| !point.is_named_by(&given));
        }
    }
    profile.decided.clear();
    if profile.points.len() == before { bail!("E161: Breakpoint not found: {}", call.arg) } else { Ok(()) }
}

/// Writes the report as the editor exits.
pub fn finish(ed: &Editor, engine: &Engine) -> Result<()> {
    stop(ed, &mut engine.watch.profile.borrow_mut())
}
