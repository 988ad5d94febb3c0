//! Finding the journals of other editors, and taking over the work in those that have died.

use super::journal::{FORMAT, Journal};
use super::{EXTENSION, Journaling, aside, folders};
use crate::format::{key_for, literal_key_for};
use std::fs::{self, File, TryLockError};
use std::io::Read;
use std::path::{Path, PathBuf};
use tenon_editor::autocmd::Event;
use tenon_editor::ex::{ExCommand, Invocation};
use tenon_editor::files::path;
use tenon_editor::{BufferId, Editor, Result, Str, bail, opt, show, takes};
use tenon_text::Edit;

pub const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "rec[over]",
        takes!(BANG ONE_FILE BAR SWITCHES RESTRICTED),
        recover_command,
        "Take over the unsaved changes that an editor left when it died.",
    ),
    ExCommand::new(
        "pre[serve]",
        takes!(BAR),
        |ed, _| super::preserve(ed, ed.buf().id),
        "Put all of the text in the recovery journal now.",
    ),
    ExCommand::new("sw[apname]", takes!(BAR), show_journal, "Show the name of the buffer's recovery journal."),
];

struct Found {
    path: PathBuf,
    journal: Journal,
    /// Whether its editor is still running.
    live: bool,
}

/// Set while files are opened in order to be recovered.
#[derive(Default)]
struct Recovering(bool);

/// As `-r` asks: files opened from now on are recovered with no question.
pub fn recover_on_opening(ed: &mut Editor, on: bool) {
    ed.state::<Recovering>().0 = on;
}

fn is_running(process: u32) -> bool {
    // SAFETY: kill() takes no pointers, and signal 0 only asks whether the process is there.
    process != std::process::id() && i32::try_from(process).is_ok_and(|id| id > 0 && unsafe { libc::kill(id, 0) } == 0)
}

/// Whether a name is that of a journal, and not of a file to edit.
pub fn is_journal_name(name: &[u8]) -> bool {
    let mut heading = vec![0; FORMAT.heading().len()];
    path::as_path(name).extension().is_some_and(|extension| extension == EXTENSION)
        && File::open(path::as_path(name)).and_then(|mut file| file.read_exact(&mut heading)).is_ok()
        && FORMAT.records(&heading).is_ok()
}

fn examine(ed: &mut Editor, path: PathBuf) -> Option<Found> {
    let lock = File::open(&path).ok()?.try_lock_shared();
    let parsed = Journal::parse(&fs::read(&path).ok()?);
    let live = match lock {
        Ok(()) => false,
        Err(TryLockError::WouldBlock) => true,
        Err(TryLockError::Error(_)) => parsed.as_ref().is_ok_and(|journal| is_running(journal.origin.process)),
    };
    match parsed {
        Ok(journal) if !live && journal.work.is_none() && journal.is_cut => {
            _ = FORMAT.refuse(ed, &path, &crate::format::Unreadable::Damaged)
        }
        Ok(journal) if !live && journal.work.is_none() => _ = fs::remove_file(path),
        Ok(journal) => return Some(Found { path, journal, live }),
        Err(reason) => FORMAT.refuse(ed, &path, &reason).unwrap_or_else(|error| ed.warn(error.to_string())),
    }
    None
}

pub fn journals(ed: &Editor) -> Vec<PathBuf> {
    let files = folders(ed).into_iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION)).collect()
}

/// The journals of other editors for one `file` or for all, latest first.
fn find(ed: &mut Editor, file: Option<&[u8]>) -> Vec<Found> {
    // The first release did not follow the links in the name of a file that was new.
    let keys = file.map_or_else(Default::default, |file| [key_for(file), literal_key_for(file)]);
    let own: Vec<PathBuf> = ed.buffers().filter_map(|buffer| buffer.states.get::<Journaling>()?.path.clone()).collect();
    let is_wanted = |path: &PathBuf| {
        keys.iter().any(|key| path::tail(&Str::from(path.as_path())).starts_with(key.as_bytes())) && !own.contains(path)
    };
    let mut paths: Vec<PathBuf> = journals(ed).into_iter().filter(is_wanted).collect();
    paths.sort_by_key(|path| std::cmp::Reverse(path.metadata().and_then(|metadata| metadata.modified()).ok()));
    paths.into_iter().filter_map(|path| examine(ed, path)).collect()
}

/// Someone may have worked on the file since, and recovering would then take their changes back.
fn warn_if_file_is_newer(ed: &mut Editor, journal: &Path) {
    let time = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    if time(ed.buf().full_name().as_path()).zip(time(journal)).is_some_and(|(file, journal)| file > journal) {
        ed.warn("E308: Warning: Original file may have been changed: it is newer than the journal");
    }
}

fn discard(ed: &mut Editor, journal: &Path) {
    match aside::put(ed, journal, journal.file_name().unwrap_or_default()) {
        Ok(_) => ed.message(format!("Discarded. `tenon -r` lists the changes for {} more days.", aside::KEPT_DAYS)),
        Err(problem) => ed.warn(format!("The journal cannot be set aside, and stays: {problem}")),
    }
}

/// As one undoable change of the current buffer. The journal goes when that has been saved.
fn take_over(ed: &mut Editor, Found { path, journal, .. }: Found) -> Result<()> {
    let Some((text, format)) = journal.work else { return Ok(()) };
    warn_if_file_is_newer(ed, &path);
    let buffer = ed.buf_mut();
    buffer.options.store(opt::fileencoding, format.encoding);
    buffer.options.store(opt::fileformat, format.line_ending);
    buffer.options.store(opt::bomb, format.mark);
    buffer.options.store(opt::endofline, format.last_ending);
    let older =
        journal.continues.iter().map(|old| path::as_path(old).to_owned()).filter(|old| old.parent() == path.parent());
    buffer.state::<Journaling>().recovered = older.chain([path.clone()]).collect();
    ed.end_undo_step();
    ed.edit(ed.buf().id, Edit::block(1, ed.buf().line_count(), text.block(1..usize::MAX)))?;
    ed.end_undo_step();
    ed.clamp_cursor();
    ed.message(if journal.is_cut {
        "Recovered, as far as the journal is whole. Check the text, then :write it."
    } else {
        "Recovered. Check the text, then :write it."
    });
    Ok(())
}

/// `wanted` is false when this editor keeps no journals, and so warns of none.
pub(super) fn on_opening(ed: &mut Editor, id: BufferId, wanted: bool) -> Result<()> {
    let name = ed.buffer(id)?.full_name();
    if ed.state::<Recovering>().0 {
        return recover_current(ed);
    }
    let mut found = if wanted { find(ed, Some(&name)) } else { Vec::new() };
    let is_saved = |found: &mut Found| {
        !found.live
            && found
                .journal
                .work
                .as_ref()
                .is_some_and(|(text, format)| text == ed.buf().text() && *format == super::format_of(ed.buf()))
    };
    found.extract_if(.., is_saved).for_each(|found| _ = fs::remove_file(found.path));
    found.sort_by_key(|found| found.live);
    let Some(found) = found.into_iter().next() else { return Ok(()) };
    match choose(ed, &found)? {
        Some('r') if !found.live => take_over(ed, found)?,
        Some('o') => ed.buf_mut().options.store(opt::readonly, true),
        Some('d') if !found.live => discard(ed, &found.path),
        Some('q' | 'a') if ed.starting => return Err(ed.exit(1)),
        Some('q' | 'a') => ed.buf_mut().options.store(opt::readonly, true),
        _ => {}
    }
    Ok(())
}

fn choose(ed: &mut Editor, found: &Found) -> Result<Option<char>> {
    ed.set_vvar("swapname", Str::from(found.path.as_path()));
    ed.set_vvar("swapchoice", "");
    ed.fire(Event::SwapExists)?;
    let chosen = ed.vvar("swapchoice").to_str()?.first().map(|&letter| char::from(letter));
    if chosen.is_some() || ed.option_has(opt::shortmess, "A") {
        return Ok(chosen);
    }
    let name = ed.buf().display_name();
    let (warning, question, answers) = match found.live {
        true => (
            format!("\"{name}\" is already being edited by another tenon, process {}", found.journal.origin.process),
            "[O]pen read-only, (E)dit anyway, (Q)uit:",
            "oeq",
        ),
        false => (
            format!("\"{name}\" has unsaved changes from an editor that died; :recover gets them back"),
            "[R]ecover, (E)dit without them, (O)pen read-only, (D)elete them, (Q)uit:",
            "reodq",
        ),
    };
    ed.unsilenced(|ed| {
        ed.warn(format!("E325: ATTENTION: {warning}"));
        if !found.live {
            warn_if_file_is_newer(ed, &found.path);
        }
    });
    if ed.is_interactive() && !ed.is_silent() && !ed.is_scripted() {
        ed.ask_afresh(question, answers)
    } else {
        Ok(None)
    }
}

fn recover_current(ed: &mut Editor) -> Result<()> {
    match find(ed, Some(&ed.buf().full_name())).into_iter().find(|found| !found.live) {
        Some(found) => take_over(ed, found),
        None => bail!("E305: No recovery journal found for {}", ed.buf().display_name()),
    }
}

/// The argument is a file, or one of the journals that `tenon -r` lists.
fn recover_command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let found = is_journal_name(&call.arg).then(|| examine(ed, path::absolute(call.arg.as_path()))).flatten();
    let name = found.as_ref().map_or(call.arg.clone(), |found| found.journal.origin.file.as_slice().into());
    if !call.bang {
        ed.check_saved(ed.buf().id, tenon_editor::buffers::Saving::UnderAutowriteall)?;
    }
    if found.is_some() || !name.is_empty() {
        let shortmess = ed.string(opt::shortmess);
        ed.options.global.store(opt::shortmess, Str::concat(&[&shortmess, b"A"]));
        let opened = ed.edit_file(&name, &call.into());
        ed.options.global.store(opt::shortmess, shortmess);
        opened?;
    }
    match found {
        Some(found) => take_over(ed, found),
        None => recover_current(ed),
    }
}

fn show_journal(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let journal = ed.buf_mut().state::<Journaling>().path.clone();
    ed.message(journal.as_deref().map_or("No recovery journal".into(), Str::from));
    Ok(())
}

/// For `tenon -r`.
pub fn list(ed: &mut Editor) {
    let found: Vec<Found> = find(ed, None).into_iter().filter(|found| found.journal.work.is_some()).collect();
    ed.echo(if found.is_empty() {
        "There is nothing to recover."
    } else {
        "Unsaved work, latest first. Recover it with: tenon -r FILE"
    });
    for Found { path, journal, live } in found {
        let file: &Path = if journal.origin.file.is_empty() { &path } else { path::as_path(&journal.origin.file) };
        let state = if live {
            format!("still being edited by process {}", journal.origin.process)
        } else {
            format!("{} lines", journal.work.map_or(0, |(text, _)| text.line_count()))
        };
        ed.echo(format!("  {}  ({state})", printable(file)));
    }
    let discarded: Vec<PathBuf> =
        aside::files(ed).into_iter().filter(|path| is_journal_name(&Str::from(path.as_path()))).collect();
    if !discarded.is_empty() {
        ed.echo("Discarded lately. Get it back with: tenon -r JOURNAL");
    }
    discarded.iter().for_each(|journal| ed.echo(format!("  {}", printable(journal))));
}

fn printable(path: &Path) -> String {
    show(&tenon_text::chars::printable(&Str::from(path))).to_string()
}
