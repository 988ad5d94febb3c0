//! Work on other threads: slow file calls, and the Lua functions of `uv.new_work`.

use super::function;
use super::handles::{await_news, deliver};
use super::threads::Bell;
use crate::bridge::Bridge;
use std::fs::Metadata;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use tenon_editor::value::{Blob, Object};
use tenon_editor::{Args, Builtin, Dict, Editor, Error, Func, Result, Value, bail, error};
use tenon_events::Poster;

pub const ROWS: &[Builtin] = &[
    Builtin::new(2..=usize::MAX, queue_work, "queue_work({on_done}, {code}, ...): runs a dumped function elsewhere."),
    Builtin::new(
        0..=9,
        |ed, _| Ok(ed.state::<Parent>().0.is_some().into()),
        "is_thread(): whether this is a worker's state.",
    ),
];

/// A value that can go to another thread.
#[derive(Clone)]
pub enum Plain {
    Null,
    Bool(bool),
    Number(i64),
    Float(f64),
    Bytes(Vec<u8>),
    List(Vec<Plain>),
    Record(Vec<(&'static str, Plain)>),
    /// Plugins ask for these by the thousand, and a record would make each twice.
    Status(Box<Metadata>),
    Bell(Bell),
}

impl Plain {
    /// Only what holds no other values crosses this way, as in luv.
    pub fn of(value: &Value) -> Result<Plain> {
        Ok(match value {
            Value::Null => Plain::Null,
            Value::Bool(yes) => Plain::Bool(*yes),
            Value::Number(number) => Plain::Number(*number),
            Value::Float(number) => Plain::Float(*number),
            Value::String(text) => Plain::Bytes(text.to_vec()),
            Value::Blob(blob) => Plain::Bytes(blob.borrow().clone()),
            Value::Object(object) if let Some(bell) = object.get::<Bell>() => Plain::Bell(bell.clone()),
            Value::Func(_) => bail!("Error: thread arg not support type 'function'"),
            _ => bail!("Error: thread arg not support type 'table'"),
        })
    }

    /// `first` is the number by which an error names the first.
    pub fn all(values: &[Value], first: usize) -> Result<Vec<Plain>> {
        (first..)
            .zip(values)
            .map(|(index, value)| Plain::of(value).map_err(|error| error!("{error} at {index}")))
            .collect()
    }
}

impl From<Plain> for Value {
    fn from(plain: Plain) -> Value {
        match plain {
            Plain::Null => Value::Null,
            Plain::Bool(yes) => yes.into(),
            Plain::Number(number) => number.into(),
            Plain::Float(number) => number.into(),
            Plain::Bytes(bytes) => bytes.into(),
            Plain::Bell(bell) => Object::new(bell).into(),
            Plain::Status(metadata) => super::files::describe(&metadata),
            Plain::List(items) => Value::list(items),
            Plain::Record(fields) => Dict::from_iter(fields.into_iter().map(|(key, field)| (key, field.into()))).into(),
        }
    }
}

/// On a worker, the way to the editor that shows its messages.
#[derive(Default)]
pub struct Parent(pub Option<Poster>);

/// An editor that holds nothing but an event loop and, once used, a Lua state.
pub fn become_worker(parent: Poster) -> Editor {
    let mut own = Editor::new();
    tenon_events::install(&mut own);
    *own.state() = Parent(Some(parent));
    own
}

/// Gets the worker's own editor, which is made on first use.
type Job = Box<dyn FnOnce(&mut Option<Editor>) + Send>;

/// File calls have one thread, so that they happen in the order they were asked for.
#[derive(Clone, Copy)]
pub enum Lane {
    Files,
    Names,
    Lua,
}

#[derive(Default)]
struct Workers([Option<Sender<Job>>; 3]);

const THREADS: usize = 2;

fn start_workers(lane: Lane) -> Result<Sender<Job>> {
    let (sender, receiver) = mpsc::channel::<Job>();
    let receiver = Arc::new(Mutex::new(receiver));
    for _ in 0..if matches!(lane, Lane::Files) { 1 } else { THREADS } {
        let receiver = Arc::clone(&receiver);
        let serve = move || {
            let mut editor = None;
            std::iter::from_fn(|| receiver.lock().ok()?.recv().ok()).for_each(|job| job(&mut editor));
        };
        std::thread::Builder::new().name("lua work".into()).spawn(serve).map_err(|error| error!("{error}"))?;
    }
    Ok(sender)
}

/// Runs `work` on a worker, and then `callback` here with what `finish` makes of its result.
pub fn in_background<T: Send + 'static>(
    ed: &mut Editor,
    lane: Lane,
    callback: Func,
    work: impl FnOnce(&mut Option<Editor>) -> T + Send + 'static,
    finish: impl FnOnce(T) -> Result<Vec<Value>> + Send + 'static,
) -> Result<Value> {
    let sender = match &mut ed.state::<Workers>().0[lane as usize] {
        Some(sender) => sender.clone(),
        vacant => vacant.insert(start_workers(lane)?).clone(),
    };
    let (source, poster) = (await_news(ed, callback, ()), tenon_events::poster(ed));
    let job = move |editor: &mut Option<Editor>| {
        let outcome = work(editor);
        poster.try_post(move |ed| {
            let args = finish(outcome).inspect_err(|_| tenon_events::cancel(ed, source))?;
            deliver(ed, source, &args, true)
        });
    };
    sender.send(Box::new(job)).map_err(|_| error!("the worker thread has ended"))?;
    Ok(Value::Null)
}

fn queue_work(ed: &mut Editor, args: Args) -> Result<Value> {
    let (inputs, parent) = (Plain::all(&args[1..], 0)?, tenon_events::poster(ed));
    let work =
        move |editor: &mut Option<Editor>| run_work(editor.get_or_insert_with(|| become_worker(parent)), "run", inputs);
    in_background(ed, Lane::Lua, function(args, 0)?, work, |outputs| {
        Ok(outputs.map_err(Error::new)?.into_iter().map(Value::from).collect())
    })
}

/// Calls a function of `vim.uv.thread`. An error comes as text, which can cross to another thread.
pub fn run_work(worker: &mut Editor, name: &str, inputs: Vec<Plain>) -> Result<Vec<Plain>, String> {
    let as_value = |input| match input {
        Plain::Bytes(bytes) => Blob::new(bytes).into(),
        other => Value::from(other),
    };
    let inputs: Vec<Value> = inputs.into_iter().map(as_value).collect();
    let outputs = Bridge::call_library(worker, "vim.uv.thread", name, &inputs);
    outputs.and_then(|outputs| Plain::all(&Args(&[outputs]).list(0)?.to_vec(), 1)).map_err(|error| {
        let text = crate::bridge::reworded(error, "").to_string();
        format!("Error in luv thread:\n{}", text.split("\nstack traceback:").next().unwrap_or_default())
    })
}
