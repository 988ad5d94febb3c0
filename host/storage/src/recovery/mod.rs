//! Journals of unsaved changes, from which they are recovered when the editor has died.

mod journal;
mod recover;
mod writer;

pub use journal::Journal;
pub(crate) use recover::COMMANDS;
pub use recover::{list, recover_on_opening};

use crate::format::key_for;
use journal::{FileFormat, Origin, Record};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::files::Moment;
use tenon_editor::options::split_list;
use tenon_editor::{Args, Buffer, BufferId, Builtin, Editor, Result, Str, Value, dict, opt};
use tenon_text::Edit;
use writer::{Note, Order, Writer};

pub(crate) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=1, swapname, "swapname({buf}): the name of a buffer's recovery journal."),
    Builtin::new(
        0..=0,
        |ed, _| Ok(Value::list(recover::journals(ed).iter().map(|path| Str::from(path.as_path())))),
        "swapfilelist(): the names of all recovery journals.",
    ),
    Builtin::new(1..=1, swapinfo, "swapinfo({fname}): the file, process and state of a recovery journal."),
];

const EXTENSION: &str = "journal";

/// A buffer's own journal.
#[derive(Default)]
struct Journaling {
    path: Option<PathBuf>,
    /// Whether it holds a text, to which edits can be added.
    started: bool,
    /// The journals that the text was recovered from.
    recovered: Vec<PathBuf>,
}

/// The first folder of 'directory' that is given in full. One relative to a file could be anyone's.
fn folder(ed: &Editor) -> PathBuf {
    let named = split_list(&ed.string(opt::directory)).into_iter().find(|folder| folder.starts_with(b"/"));
    named.map_or_else(
        || ed.states.get::<crate::StateFolder>().map(|state| state.0.join("recovery")).unwrap_or_default(),
        |folder| folder.as_path().into(),
    )
}

fn is_wanted(ed: &Editor, buffer: &Buffer) -> bool {
    ed.options.global.number(opt::updatecount) > 0
        && buffer.options.flag(opt::swapfile)
        && buffer.loaded
        && !buffer.is_scratch()
}

fn send(ed: &mut Editor, buffer: BufferId, order: Order) {
    if ed.state::<Option<Writer>>().is_none() {
        let poster = tenon_events::poster(ed);
        let complain = move |buffer, problem| {
            poster
                .post(move |ed| ed.warn(format!("E303: Buffer {buffer} cannot be recovered after a crash: {problem}")))
        };
        *ed.state::<Option<Writer>>() =
            Writer::start(complain).inspect_err(|problem| ed.warn(format!("E303: No recovery: {problem}"))).ok();
    }
    if let Some(writer) = ed.state::<Option<Writer>>() {
        writer.send(buffer, order);
    }
}

fn open(ed: &mut Editor, id: BufferId) -> Result<()> {
    let (file, process) = (ed.buffer(id)?.full_name().into_vec(), std::process::id());
    let stamp = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
    let path = folder(ed).join(format!("{}-{process}-{stamp:x}.{EXTENSION}", key_for(&file)));
    ed.buffer_mut(id)?.state::<Journaling>().path = Some(path.clone());
    send(ed, id, Order::Open(path, Origin { file, process }));
    Ok(())
}

fn close(ed: &mut Editor, id: BufferId) -> Result<()> {
    let journaling = ed.buffer_mut(id)?.state::<Journaling>();
    journaling.started = false;
    if journaling.path.take().is_some() {
        send(ed, id, Order::Remove);
    }
    Ok(())
}

/// Puts all of the text in the journal.
fn start(ed: &mut Editor, id: BufferId) -> Result<()> {
    if ed.buffer_mut(id)?.state::<Journaling>().path.is_none() {
        open(ed, id)?;
    }
    let buffer = ed.buffer_mut(id)?;
    let (options, snapshot) = (&buffer.options, buffer.text().snapshot());
    let format = FileFormat {
        encoding: options.string(opt::fileencoding).into_vec(),
        line_ending: options.string(opt::fileformat).into_vec(),
        mark: options.flag(opt::bomb),
        last_ending: options.flag(opt::endofline),
    };
    let journaling = buffer.state::<Journaling>();
    journaling.started = true;
    let continued: Vec<Note> = journaling
        .recovered
        .iter()
        .map(|old| Note::Add(Record::Continues(Str::from(old.as_path()).into_vec())))
        .collect();
    [Note::Start(snapshot, format)].into_iter().chain(continued).for_each(|note| send(ed, id, Order::Note(note)));
    Ok(())
}

fn clear(ed: &mut Editor, id: BufferId) -> Result<()> {
    if std::mem::take(&mut ed.buffer_mut(id)?.state::<Journaling>().started) {
        send(ed, id, Order::Note(Note::Clear));
    }
    Ok(())
}

pub(crate) fn follow_change(ed: &mut Editor, changed: &Changed) {
    let (id, change) = (changed.buffer, changed.change);
    let Ok(buffer) = ed.buffer(id) else { return };
    let started = buffer.states.get::<Journaling>().is_some_and(|journaling| journaling.started);
    match changed.cause {
        Cause::Load => _ = clear(ed, id),
        _ if started => {
            let edit =
                Edit { shape: change.shape, start: change.start, end: change.old_end, text: changed.inserted.to_vec() };
            send(ed, id, Order::Note(Note::Add(Record::Edit(edit.into()))));
        }
        _ if is_wanted(ed, buffer) => _ = start(ed, id),
        _ => {}
    }
}

pub(crate) fn follow_file(ed: &mut Editor, id: BufferId, moment: Moment) -> Result<()> {
    if matches!(moment, Moment::Read) && id == ed.buf().id && ed.modifiers.has(tenon_editor::ex::Modifier::NOSWAPFILE) {
        ed.set_option(tenon_editor::opt::swapfile, 0, tenon_editor::options::Target::Local)?;
    }
    let wanted = is_wanted(ed, ed.buffer(id)?) && !ed.modifiers.has(tenon_editor::ex::Modifier::NOSWAPFILE);
    let journaling = ed.buffer_mut(id)?.state::<Journaling>();
    match moment {
        Moment::Read if journaling.path.is_some() => clear(ed, id),
        Moment::Read => {
            if wanted {
                open(ed, id)?;
            }
            recover::on_opening(ed, id, wanted)
        }
        Moment::Written => {
            std::mem::take(&mut journaling.recovered).into_iter().for_each(|old| _ = std::fs::remove_file(old));
            clear(ed, id)
        }
        Moment::Renamed => {
            let started = journaling.started;
            close(ed, id)?;
            if started { start(ed, id) } else { Ok(()) }
        }
        Moment::Unloading => {
            journaling.recovered.clear();
            close(ed, id)
        }
    }
}

/// Removes the journals, except those with unsaved changes when a signal is the reason for ending.
pub(crate) fn finish(ed: &mut Editor) {
    let dying = ed.vvar("dying").to_bool().unwrap_or(true);
    let done: Vec<BufferId> =
        ed.buffers().filter(|buffer| !(dying && buffer.is_modified())).map(|buffer| buffer.id).collect();
    done.into_iter().for_each(|id| _ = close(ed, id));
    ed.states.remove::<Option<Writer>>();
}

fn swapinfo(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let name = args.string(0)?;
    let (Ok(bytes), Ok(file)) = (std::fs::read(name.as_path()), name.as_path().metadata()) else {
        return Ok(dict! { "error" => "Cannot open file" }.into());
    };
    let Ok(journal) = Journal::parse(&bytes) else { return Ok(dict! { "error" => "Not a swap file" }.into()) };
    let info = dict! {
        "version" => concat!("tenon ", env!("CARGO_PKG_VERSION")), "user" => std::env::var("USER").unwrap_or_default(),
        "host" => ed.call("hostname", &[])?, "fname" => journal.origin.file.as_slice(), "pid" => journal.origin.process,
        "mtime" => file.mtime(), "dirty" => Value::flag(journal.work.is_some()),
    };
    Ok(info.into())
}

fn swapname(ed: &mut Editor, args: Args) -> Result<Value> {
    let journaling = ed.buffer_from(&args[0]).and_then(|id| ed.buffer(id).ok()?.states.get::<Journaling>());
    Ok(journaling.and_then(|journaling| journaling.path.clone()).map(Str::from).unwrap_or_default().into())
}
