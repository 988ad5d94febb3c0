//! Journals of unsaved changes, from which they are recovered when the editor has died.

mod aside;
mod journal;
mod recover;
mod writer;

pub use journal::Journal;
pub(crate) use recover::COMMANDS;
pub use recover::{is_journal_name, list, recover_on_opening};

use crate::format::key_for;
use journal::{FileFormat, Origin, Record};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::files::{Moment, path};
use tenon_editor::options::split_list;
use tenon_editor::{Args, Buffer, BufferId, Builtin, Editor, Result, Str, Value, dict, opt};
use tenon_text::Edit;
use writer::{News, Order, Work, Writer};

pub(crate) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=1, swapname, "swapname({buf}): the name of a buffer's recovery journal.")
        .types("(string|number): string"),
    Builtin::new(
        0..=0,
        |ed, _| Ok(Value::list(recover::journals(ed).iter().map(|path| Str::from(path.as_path())))),
        "swapfilelist(): the names of all recovery journals.",
    )
    .types("(): list<string>"),
    Builtin::new(1..=1, swapinfo, "swapinfo({fname}): the file, process and state of a recovery journal.")
        .types("(string): dict"),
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

/// Those of 'directory' that are given in full, since one relative to a file could be anyone's, and then the usual one.
fn folders(ed: &Editor) -> Vec<PathBuf> {
    let entries = split_list(&ed.string(opt::directory));
    let named = entries.iter().map(|entry| path::expand_environment(entry)).filter(|folder| folder.starts_with(b"/"));
    let usual = ed.states.get::<crate::StateFolder>().map(|state| state.0.join("recovery"));
    let mut folders: Vec<PathBuf> = Vec::new();
    for folder in named.map(|folder| path::as_path(&folder).to_owned()).chain(usual) {
        if !folders.contains(&folder) {
            folders.push(folder);
        }
    }
    folders
}

/// Where new journals go.
fn folder(ed: &Editor) -> PathBuf {
    folders(ed).into_iter().next().unwrap_or_default()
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
        let tell = move |buffer, news| poster.try_post(move |ed| hear(ed, buffer, news));
        *ed.state::<Option<Writer>>() =
            Writer::start(tell).inspect_err(|problem| ed.warn(format!("E303: No recovery: {problem}"))).ok();
    }
    if let Some(writer) = ed.state::<Option<Writer>>() {
        writer.send(buffer, order);
    }
}

fn hear(ed: &mut Editor, id: BufferId, news: News) -> Result<()> {
    match news {
        News::Failed(problem) => {
            ed.warn(format!("E303: Buffer {id} cannot be recovered after a crash for now: {problem}"))
        }
        News::NeedsText => mend(ed, id)?,
    }
    Ok(())
}

fn is_started(ed: &Editor, id: BufferId) -> bool {
    ed.buffer(id).is_ok_and(|buffer| buffer.states.get::<Journaling>().is_some_and(|journaling| journaling.started))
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

fn format_of(buffer: &Buffer) -> FileFormat {
    FileFormat {
        encoding: buffer.options.string(opt::fileencoding).into_vec(),
        line_ending: buffer.options.string(opt::fileformat).into_vec(),
        mark: buffer.options.flag(opt::bomb),
        last_ending: buffer.options.flag(opt::endofline),
    }
}

fn work_of(buffer: &mut Buffer) -> Work {
    let continues =
        buffer.state::<Journaling>().recovered.iter().map(|old| Str::from(old.as_path()).into_vec()).collect();
    Work { text: buffer.text().snapshot(), format: format_of(buffer), continues }
}

/// Puts all of the text in the journal.
fn start(ed: &mut Editor, id: BufferId) -> Result<()> {
    if ed.buffer_mut(id)?.state::<Journaling>().path.is_none() {
        open(ed, id)?;
    }
    ed.buffer_mut(id)?.state::<Journaling>().started = true;
    let work = work_of(ed.buffer_mut(id)?);
    send(ed, id, Order::Start(work));
    Ok(())
}

/// Has the journal made anew if it has failed or was deleted.
fn mend(ed: &mut Editor, id: BufferId) -> Result<()> {
    if is_started(ed, id) {
        let work = work_of(ed.buffer_mut(id)?);
        send(ed, id, Order::Mend(work));
    }
    Ok(())
}

/// Returns when all of the text is on the disk.
fn preserve(ed: &mut Editor, id: BufferId) -> Result<()> {
    if is_started(ed, id) { mend(ed, id) } else { start(ed, id) }?;
    ed.state::<Option<Writer>>().iter().for_each(Writer::flush);
    Ok(())
}

pub(crate) fn watch_options(ed: &mut Editor) {
    for id in [opt::fileencoding, opt::fileformat, opt::bomb, opt::endofline] {
        ed.watch_option(id, |ed, _| {
            let is_unsaved = ed.buf().is_modified() && is_wanted(ed, ed.buf());
            if is_unsaved { start(ed, ed.buf().id) } else { Ok(()) }
        });
    }
    for id in [opt::swapfile, opt::buftype] {
        ed.watch_option(id, |ed, _| follow_switches(ed, ed.buf().id));
    }
    ed.watch_option(opt::updatecount, |ed, _| {
        let ids: Vec<BufferId> = ed.buffers().map(|buffer| buffer.id).collect();
        ids.into_iter().try_for_each(|id| follow_switches(ed, id))
    });
}

/// Starts or removes a journal, as the options now ask.
fn follow_switches(ed: &mut Editor, id: BufferId) -> Result<()> {
    let buffer = ed.buffer(id)?;
    if !is_wanted(ed, buffer) {
        return close(ed, id);
    }
    if buffer.is_modified() && !is_started(ed, id) { start(ed, id) } else { Ok(()) }
}

fn clear(ed: &mut Editor, id: BufferId) -> Result<()> {
    if std::mem::take(&mut ed.buffer_mut(id)?.state::<Journaling>().started) {
        send(ed, id, Order::Clear);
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
            send(ed, id, Order::Add(Record::Edit(edit.into())));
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
            aside::report_interrupted_write(ed, id)?;
            recover::on_opening(ed, id, wanted)
        }
        Moment::Piped => follow_switches(ed, id),
        Moment::Overwriting if wanted => preserve(ed, id),
        Moment::Overwriting => Ok(()),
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
    let buffers: Vec<(BufferId, bool)> = ed.buffers().map(|buffer| (buffer.id, buffer.is_modified())).collect();
    for (id, is_modified) in buffers {
        if dying && is_modified { mend(ed, id) } else { close(ed, id) }.ok();
    }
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
