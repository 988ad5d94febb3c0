//! Runs a request on another thread, shows its progress in a window, and puts its changes into effect.

use crate::operation::{self, Change, ChangeKind, Interface, Question, Report};
use crate::request::Invocation;
use crate::script;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::mpsc::{Sender, channel};
use tenon_sdk::{Buffer, Host, Listener, Mapping, Poster, Result, Value, bail};

const WINDOW_HEIGHT: usize = 12;

#[derive(Default)]
struct View {
    running: bool,
    /// Whether there is to be a window. A script's call has none.
    visible: bool,
    buffer: Option<Buffer>,
    statuses: BTreeMap<String, (String, bool)>,
    /// A question, or the errors at the end.
    notes: Vec<String>,
    answer: Option<Sender<bool>>,
}

struct Bridge(Poster);

impl Interface for Bridge {
    fn progress(&self, name: &str, status: &str, done: bool) {
        let (name, status) = (name.to_owned(), status.to_owned());
        self.0.post(move |host| update(host, |view| drop(view.statuses.insert(name, (status, done)))));
    }

    fn confirm(&self, question: Question, lines: &[String]) -> bool {
        let ((sender, receiver), mut lines) = (channel(), lines.to_vec());
        let question = match question {
            Question::Update => "Apply these updates?",
            Question::Build => "Run this native code?",
        };
        self.0.post(move |host| {
            if host.state::<View>().borrow().visible {
                lines.insert(0, format!("{question} Press y or n in this window."));
                return update(host, |view| (view.notes, view.answer) = (lines, Some(sender)));
            }
            Ok(sender.send(host.confirm(&format!("{}\n{question}", lines.join("\n")))?)?)
        });
        receiver.recv().unwrap_or(false)
    }

    fn before(&self, change: &Change) {
        let ((sender, receiver), change) = (channel::<()>(), change.clone());
        self.0.post(move |host| announce(host, "PackChangedPre", &change).map(|()| drop(sender)));
        // Ends when the sender is dropped, however that comes about.
        let _ = receiver.recv();
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

fn spawn(
    host: &mut Host,
    invocation: Invocation,
    visible: bool,
    done: impl FnOnce(&mut Host, Report) -> Result<()> + 'static,
) -> Result<()> {
    let view = host.state::<View>();
    if view.borrow().running {
        bail!("Pack: another operation is still running");
    }
    let buffer = view.borrow().buffer;
    view.replace(View { running: true, visible, buffer, ..View::default() });
    host.spawn(
        move |poster| operation::run(&invocation, &Bridge(poster)),
        move |host, report| {
            view.borrow_mut().running = false;
            done(host, report)
        },
    )
}

/// `:Pack`: returns at once.
pub fn start(host: &mut Host, invocation: Invocation) -> Result<()> {
    spawn(host, invocation, true, |host, report| {
        let errors = take_effect(host, report);
        let first = errors.first().and_then(|error| error.lines().next()).map(str::to_owned);
        update(host, |view| view.notes = errors)?;
        first.map_or(Ok(()), |error| bail!("Pack: {error}"))
    })?;
    open_window(host)
}

/// For scripts: returns when it is done, and keeps the editor's timers and screen alive meanwhile.
pub fn run_to_end(host: &mut Host, invocation: Invocation) -> Result<()> {
    let outcome = Rc::new(RefCell::new(None));
    let slot = outcome.clone();
    spawn(host, invocation, false, move |_, report| {
        slot.replace(Some(report));
        Ok(())
    })?;
    let report = loop {
        match outcome.take() {
            Some(report) => break report,
            None => host.execute("sleep 5m")?,
        }
    };
    match &take_effect(host, report)[..] {
        [] => Ok(()),
        errors => bail!("Pack: {}", errors.join("\n")),
    }
}

/// Returns all the errors.
fn take_effect(host: &mut Host, mut report: Report) -> Vec<String> {
    for change in &report.changes {
        let steps = [make_help_tags(host, change), load_or_unload(host, change), announce(host, "PackChanged", change)];
        report
            .errors
            .extend(steps.into_iter().filter_map(Result::err).map(|error| format!("{}: {error}", change.name)));
    }
    report.errors
}

pub fn make_help_tags(host: &mut Host, change: &Change) -> Result<()> {
    let docs = change.folder.join("doc");
    if docs.is_dir() { host.call("help#make_tags", (docs.as_path(),)).map(drop) } else { Ok(()) }
}

fn load_or_unload(host: &mut Host, change: &Change) -> Result<()> {
    if change.kind == ChangeKind::Delete {
        script::forget(host, &change.name);
    }
    let info = host.call("plugin_info", (&change.name,))?;
    let is_in_use = info["path"] == Value::from(change.folder.as_path()) && info["state"].bytes() != "unloaded";
    match change.kind {
        ChangeKind::Delete if is_in_use => host.execute(format!("PluginUnload {}", change.name)),
        ChangeKind::Delete => Ok(()),
        _ if change.entry.optional && !is_in_use => Ok(()),
        _ => host.call("plugin_load", (change.folder.as_path(), true)).map(drop),
    }
}

fn announce(host: &mut Host, event: &str, change: &Change) -> Result<()> {
    let mut data = script::describe(host, &change.name, &change.entry, &change.folder)?;
    data.set("kind", format!("{:?}", change.kind).to_lowercase());
    host.emit(event, change.folder.as_os_str().as_encoded_bytes(), data)
}

fn open_window(host: &mut Host) -> Result<()> {
    let view = host.state::<View>();
    let shown = view.borrow().buffer;
    if shown.is_none() {
        host.execute(format!("botright {WINDOW_HEIGHT}new"))?;
        host.execute("setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nonumber | silent file [Pack]")?;
        let buffer = host.current_buffer();
        view.borrow_mut().buffer = Some(buffer);
        for (key, accepted) in [("y", true), ("n", false)] {
            host.map(Mapping::new("n", key).buffer(buffer).nowait(), move |host| answer(host, accepted))?;
        }
        host.map_keys(Mapping::new("n", "q").buffer(buffer).nowait(), "<C-W>c")?;
        host.on(Listener::new(&["BufWipeout"]).buffer(buffer).once(), move |host, _| {
            view.borrow_mut().buffer = None;
            answer(host, false)
        })?;
    }
    update(host, |_| {})
}

fn answer(host: &mut Host, accepted: bool) -> Result<()> {
    update(host, |view| {
        if view.answer.take().is_some_and(|sender| sender.send(accepted).is_ok()) {
            view.notes.clear();
        }
    })
}

/// Changes the view and shows it. A question opens the window again if it was closed.
fn update(host: &mut Host, change: impl FnOnce(&mut View)) -> Result<()> {
    let state = host.state::<View>();
    change(&mut state.borrow_mut());
    let (buffer, lines, is_asking) = {
        let view = state.borrow();
        (view.buffer, view.lines(), view.answer.is_some())
    };
    let Some(buffer) = buffer else { return if is_asking { open_window(host) } else { Ok(()) } };
    host.set_option(buffer, "modifiable", true)?;
    buffer.set_all_lines(host, &lines)?;
    host.set_option(buffer, "modifiable", false)
}

impl View {
    fn lines(&self) -> Vec<String> {
        let done = self.statuses.values().filter(|(_, done)| *done).count();
        let state = if self.running { "working" } else { "finished; q closes this window" };
        let mut lines = vec![format!("Pack: {done} of {} {state}", self.statuses.len())];
        lines.extend(self.notes.iter().flat_map(|note| note.lines()).map(str::to_owned));
        lines.push(String::new());
        lines.extend(self.statuses.iter().map(|(name, (status, _))| format!("{name:<28} {status}")));
        lines
    }
}
