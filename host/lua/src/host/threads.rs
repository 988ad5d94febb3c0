//! Threads with a Lua state and an event loop of their own, and the way back from them.

use super::handles::{await_news, deliver};
use super::work::{Plain, become_worker, run_work};
use super::{answer, function, results};
use crate::bridge::Bridge;
use std::cell::Cell;
use std::thread::JoinHandle;
use tenon_editor::value::{Object, Opaque};
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, error};
use tenon_events::{Poster, Source};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=usize::MAX, start, "thread_start({code}, ...): a thread that runs a dumped function, and its id."),
    Builtin::new(1..=1, join, "thread_join({thread}): waits for its end."),
    Builtin::new(0..=0, |_, _| Ok(format!("{:?}", std::thread::current().id()).into()), "thread_id(): of this one."),
    Builtin::new(1..=1, new_bell, "bell_new({callback}): a bell that any thread can ring, and its source."),
    Builtin::new(1..=usize::MAX, ring, "bell_ring({bell}, ...): has its callback called soon."),
];

const STACK_BYTES: usize = 8 << 20;

/// What an async handle is to another thread.
#[derive(Clone)]
pub struct Bell(Poster, Source);

struct Thread(Cell<Option<JoinHandle<()>>>);

macro_rules! private_object {
    ($($kind:ident)*) => {$(
        impl Opaque for $kind {
            fn type_code(&self) -> i64 {
                0
            }

            fn describe(&self) -> Str {
                stringify!($kind).into()
            }
        }
    )*};
}

private_object!(Bell Thread);

fn object<T: Opaque>(value: &Value) -> Result<&T> {
    let found = if let Value::Object(object) = value { object.get() } else { None };
    found.ok_or_else(|| error!("expected a handle of another kind"))
}

fn start(ed: &mut Editor, args: Args) -> Result<Value> {
    let (inputs, parent) = (Plain::all(&args, 0)?, tenon_events::poster(ed));
    let run = move || {
        let mut own = become_worker(parent.clone());
        if let Err(problem) = run_work(&mut own, "run_thread", inputs) {
            parent.try_post(move |_| Err(error!("{problem}")));
        }
        Bridge::close(own);
    };
    let started = std::thread::Builder::new().name("lua thread".into()).stack_size(STACK_BYTES).spawn(run);
    Ok(answer(started.map(|thread| {
        let id = format!("{:?}", thread.thread().id());
        results([Object::new(Thread(Some(thread).into())).into(), id.into()])
    })))
}

fn join(ed: &mut Editor, args: Args) -> Result<Value> {
    let thread = object::<Thread>(&args[0])?.0.take();
    while thread.as_ref().is_some_and(|thread| !thread.is_finished()) {
        std::thread::sleep(std::time::Duration::from_millis(1));
        ed.check_interrupt()?;
    }
    Ok(true.into())
}

fn new_bell(ed: &mut Editor, args: Args) -> Result<Value> {
    let source = await_news(ed, function(args, 0)?, ());
    Ok(results([Object::new(Bell(tenon_events::poster(ed), source)).into(), source.0.into()]))
}

fn ring(_: &mut Editor, args: Args) -> Result<Value> {
    let (&Bell(ref poster, source), inputs) = (object(&args[0])?, Plain::all(&args[1..], 1)?);
    poster.try_post(move |ed| deliver(ed, source, &Vec::from_iter(inputs.into_iter().map(Value::from)), false));
    Ok(0.into())
}
