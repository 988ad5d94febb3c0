//! Work on other threads: slow file calls, and the Lua functions of `uv.new_work`.

use super::function;
use super::handles::{await_news, deliver};
use crate::bridge::Bridge;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use tenon_editor::value::Blob;
use tenon_editor::{Args, Builtin, Dict, Editor, Error, Func, Result, Value, bail, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(2..=usize::MAX, queue_work, "queue_work({on_done}, {code}, ...): runs a dumped function elsewhere."),
    Builtin::new(0..=9, |ed, _| Ok(ed.state::<IsWorker>().0.into()), "is_thread(): whether this is a worker's state."),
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
            _ => bail!("only nil, booleans, numbers and strings can be passed between threads"),
        })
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
            Plain::List(items) => Value::list(items),
            Plain::Record(fields) => Dict::from_iter(fields.into_iter().map(|(key, field)| (key, field.into()))).into(),
        }
    }
}

#[derive(Default)]
struct IsWorker(bool);

/// Gets the worker's own editor, which is made on first use and holds nothing but a Lua state.
type Job = Box<dyn FnOnce(&mut Option<Editor>) + Send>;

/// File calls have one thread, so that they happen in the order they were asked for.
#[derive(Clone, Copy)]
pub enum Lane {
    Files,
    Lua,
}

#[derive(Default)]
struct Workers([Option<Sender<Job>>; 2]);

const LUA_THREADS: usize = 2;

fn start_workers(lane: Lane) -> Result<Sender<Job>> {
    let (sender, receiver) = mpsc::channel::<Job>();
    let receiver = Arc::new(Mutex::new(receiver));
    for _ in 0..if matches!(lane, Lane::Lua) { LUA_THREADS } else { 1 } {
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
    let inputs = args[1..].iter().map(Plain::of).collect::<Result<Vec<_>>>()?;
    let work = move |editor: &mut Option<Editor>| {
        let worker = editor.get_or_insert_with(Editor::new);
        worker.state::<IsWorker>().0 = true;
        run_work(worker, inputs).map_err(|error| error.to_string())
    };
    in_background(ed, Lane::Lua, function(args, 0)?, work, |outputs| {
        Ok(outputs.map_err(Error::new)?.into_iter().map(Value::from).collect())
    })
}

fn run_work(worker: &mut Editor, inputs: Vec<Plain>) -> Result<Vec<Plain>> {
    let as_value = |input| match input {
        Plain::Bytes(bytes) => Blob::new(bytes).into(),
        other => Value::from(other),
    };
    let inputs: Vec<Value> = inputs.into_iter().map(as_value).collect();
    let outputs = Bridge::call_library(worker, "vim._commands", "work", &inputs)?;
    Args(&[outputs]).list(0)?.to_vec().iter().map(Plain::of).collect()
}
