//! Finding the journals of other editors, and taking over the work in those that have died.

use super::journal::{FORMAT, Journal};
use super::{EXTENSION, Journaling, folder};
use crate::format::key_for;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use tenon_editor::autocmd::Event;
use tenon_editor::ex::{ExCommand, Invocation};
use tenon_editor::files::path;
use tenon_editor::{BufferId, Editor, Result, Str, bail, opt, show, takes};
use tenon_text::{Edit, Text};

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
        |ed, _| super::start(ed, ed.buf().id),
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

fn examine(ed: &mut Editor, path: PathBuf) -> Option<Found> {
    let live = File::open(&path).ok()?.try_lock_shared().is_err();
    match Journal::parse(&fs::read(&path).ok()?) {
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
    let files = fs::read_dir(folder(ed)).into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION)).collect()
}

/// The journals of other editors whose names start with `key`, latest first.
fn find(ed: &mut Editor, key: &str) -> Vec<Found> {
    let own: Vec<PathBuf> = ed.buffers().filter_map(|buffer| buffer.states.get::<Journaling>()?.path.clone()).collect();
    let is_wanted =
        |path: &PathBuf| path::tail(&Str::from(path.as_path())).starts_with(key.as_bytes()) && !own.contains(path);
    let mut paths: Vec<PathBuf> = journals(ed).into_iter().filter(is_wanted).collect();
    paths.sort_by_key(|path| std::cmp::Reverse(path.metadata().and_then(|metadata| metadata.modified()).ok()));
    paths.into_iter().filter_map(|path| examine(ed, path)).collect()
}

fn is_same(one: &Text, other: &Text) -> bool {
    one.line_count() == other.line_count()
        && one.blocks(1..usize::MAX).all(|(lines, block)| block == other.block(lines))
        && one.is_empty() == other.is_empty()
}

/// As one undoable change of the current buffer. The journal goes when that has been saved.
fn take_over(ed: &mut Editor, Found { path, journal, .. }: Found) -> Result<()> {
    let Some((text, format)) = journal.work else { return Ok(()) };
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
    let mut found = if wanted { find(ed, &key_for(&name)) } else { Vec::new() };
    let is_saved = |found: &mut Found| {
        !found.live && found.journal.work.as_ref().is_some_and(|(text, _)| is_same(text, ed.buf().text()))
    };
    found.extract_if(.., is_saved).for_each(|found| _ = fs::remove_file(found.path));
    found.sort_by_key(|found| found.live);
    let Some(found) = found.into_iter().next() else { return Ok(()) };
    match choose(ed, &found)? {
        Some('r') if !found.live => take_over(ed, found)?,
        Some('o') => ed.buf_mut().options.store(opt::readonly, true),
        Some('d') if !found.live => _ = fs::remove_file(found.path),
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
    let (name, silent) = (ed.buf().display_name(), std::mem::take(&mut ed.messages.silent));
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
    ed.warn(format!("E325: ATTENTION: {warning}"));
    ed.messages.silent = silent;
    if ed.is_interactive() && silent == 0 && ed.typeahead.scripted == 0 { ed.ask(question, answers) } else { Ok(None) }
}

fn recover_current(ed: &mut Editor) -> Result<()> {
    let key = key_for(&ed.buf().full_name());
    match find(ed, &key).into_iter().find(|found| !found.live) {
        Some(found) => take_over(ed, found),
        None => bail!("E305: No recovery journal found for {}", ed.buf().display_name()),
    }
}

/// The argument is a file, or one of the journals that `tenon -r` lists.
fn recover_command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let is_journal = call.arg.as_path().extension().is_some_and(|extension| extension == EXTENSION)
        && call.arg.as_path().parent() == Some(&folder(ed));
    let found = is_journal.then(|| examine(ed, call.arg.as_path().into())).flatten();
    let name = found.as_ref().map_or(call.arg.clone(), |found| found.journal.origin.file.as_slice().into());
    if ed.buf().is_modified() && !call.bang {
        bail!("E37: No write since last change (add ! to override)");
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
    let found: Vec<Found> = find(ed, "").into_iter().filter(|found| found.journal.work.is_some()).collect();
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
        ed.echo(format!("  {}  ({state})", show(&tenon_text::chars::printable(&Str::from(file)))));
    }
}
