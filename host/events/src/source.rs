//! The things that the loop waits for, each with an owner.

use crate::process::Process;
use crate::stream::Stream;
use crate::timer::{Batch, Task, Timer, Turn};
use std::any::Any;
use std::collections::BTreeMap;
use std::rc::Rc;
use tenon_editor::owner::{Context, Slot};
use tenon_editor::{Editor, ErrorKind, Result};

/// Names a timer, stream, process or other source of events. A number is never used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Source(pub i64);

pub(crate) enum Kind {
    Timer(Timer),
    Batch(Batch),
    AfterKeys { even_if_blocked: bool, task: Task },
    Turn(Turn),
    Stream(Stream),
    Process(Process),
    Held { _resource: Box<dyn Any> },
}

/// Dropping it frees what it holds. Until then it can be put back, as a failed reload does.
pub(crate) struct Entry {
    pub context: Context,
    pub kind: Kind,
}

#[derive(Default)]
pub(crate) struct Sources {
    pub live: BTreeMap<Source, Rc<Entry>>,
    last: i64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Registration(Source, &'static str);

impl Slot for Registration {
    type State = Option<Rc<Entry>>;

    fn read(&self, ed: &Editor) -> Self::State {
        find(ed, self.0)
    }

    fn write(&self, ed: &mut Editor, entry: Self::State) {
        let live = &mut ed.state::<Sources>().live;
        match entry {
            Some(entry) => live.insert(self.0, entry),
            None => live.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("{} {}", self.1, self.0.0)
    }
}

impl Kind {
    fn label(&self) -> &'static str {
        match self {
            Kind::Timer(_) => "timer",
            Kind::Batch(_) | Kind::AfterKeys { .. } => "task",
            Kind::Turn(_) => "loop hook",
            Kind::Stream(_) => "stream",
            Kind::Process(_) => "job",
            Kind::Held { .. } => "handle",
        }
    }
}

pub(crate) fn add(ed: &mut Editor, kind: Kind) -> Source {
    let sources = ed.state::<Sources>();
    sources.last += 1;
    let source = Source(sources.last);
    ed.register(Registration(source, kind.label()), Some(Rc::new(Entry { context: ed.context, kind })));
    source
}

pub(crate) fn find(ed: &Editor, source: Source) -> Option<Rc<Entry>> {
    ed.states.get::<Sources>()?.live.get(&source).cloned()
}

/// Keeps `resource`, such as a file watcher, until it is cancelled or its owner is unloaded.
pub fn hold(ed: &mut Editor, resource: impl Any) -> Source {
    add(ed, Kind::Held { _resource: Box::new(resource) })
}

/// Stops a timer, closes a stream, or ends a process. Nothing more is heard of it.
pub fn cancel(ed: &mut Editor, source: Source) {
    if let Some(entry) = ed.state::<Sources>().live.remove(&source) {
        ed.release(Registration(source, entry.kind.label()));
    }
}

pub fn is_active(ed: &Editor, source: Source) -> bool {
    find(ed, source).is_some()
}

/// Runs `action` as the maker of `source`, unless that has been cancelled. An error is shown.
pub fn run_for(ed: &mut Editor, source: Source, action: impl FnOnce(&mut Editor) -> Result<()>) -> Result<()> {
    find(ed, source).map_or(Ok(()), |entry| run_as(ed, entry.context, action))
}

/// A callback's error belongs to no script that happens to be waiting, so only an exit travels on.
pub(crate) fn run_as(ed: &mut Editor, context: Context, action: impl FnOnce(&mut Editor) -> Result<()>) -> Result<()> {
    ed.state::<crate::turn::Activity>().callbacks += 1;
    let error = ed.apart_from_caller(|ed| ed.with_context(context, action).err().inspect(|error| ed.show_error(error)));
    error.filter(|error| matches!(error.kind, ErrorKind::Exit(_))).map_or(Ok(()), Err)
}
