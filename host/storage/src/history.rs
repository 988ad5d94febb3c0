//! Command-line history, registers and marks across runs. Editors that end one after another add to the same file.

use crate::StateFolder;
use crate::format::{Bytes, Format, StoredPos, restore_pos, store_pos};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;
use tenon_editor::ex::{ExCommand, Invocation, Takes};
use tenon_editor::files::{Moment, path};
use tenon_editor::marks::Place;
use tenon_editor::mode::Kind;
use tenon_editor::options::split_list;
use tenon_editor::registers::Register;
use tenon_editor::value::parse_number;
use tenon_editor::{Buffer, BufferId, Editor, Result, Str, Value, opt, takes};
use tenon_modes::cmdline::history::{self, HistoryKind};

const FORMAT: Format = Format { kind: "history", version: 1 };
const TAKES_FILE: Takes = takes!(BANG ONE_FILE BAR RESTRICTED);

pub const COMMANDS: &[ExCommand] = &[
    ExCommand::new("wv[iminfo]", TAKES_FILE, write_command, "Write history, registers and marks now."),
    ExCommand::new("wsh[ada]", TAKES_FILE, write_command, "The same as :wviminfo."),
    ExCommand::new("rv[iminfo]", TAKES_FILE, read_command, "Read history, registers and marks again."),
    ExCommand::new("rsh[ada]", TAKES_FILE, read_command, "The same as :rviminfo."),
    ExCommand::new("ol[dfiles]", takes!(BANG BAR), list_old_files, "List the files edited in earlier runs."),
];

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct StoredRegister {
    /// `v`, `V` or CTRL-V.
    kind: char,
    width: usize,
    lines: Vec<Bytes>,
}

#[derive(Clone, Serialize, Deserialize)]
struct FileMarks {
    name: Bytes,
    marks: BTreeMap<char, StoredPos>,
}

#[derive(Default, Serialize, Deserialize)]
struct Remembered {
    /// By the name of the history; oldest first.
    lines: BTreeMap<String, Vec<Bytes>>,
    registers: BTreeMap<char, StoredRegister>,
    unnamed: Option<char>,
    pattern: Bytes,
    /// Latest first.
    files: Vec<FileMarks>,
}

/// What was read at the start.
#[derive(Default)]
struct Earlier(Remembered);

/// The number after `letter` in 'viminfo'.
fn limit(ed: &Editor, letter: u8) -> Option<usize> {
    split_list(&ed.string(opt::viminfo))
        .iter()
        .find_map(|item| Some(parse_number(item.strip_prefix(&[letter])?).0.max(0) as usize))
}

fn usual_file(ed: &mut Editor) -> Option<PathBuf> {
    match [opt::shadafile, opt::viminfofile].map(|id| ed.string(id)).into_iter().find(|name| !name.is_empty()) {
        _ if ed.string(opt::viminfo).is_empty() => None,
        Some(name) => (name != "NONE").then(|| name.as_path().into()),
        None => Some(ed.state::<StateFolder>().0.join("history")),
    }
}

pub fn load(ed: &mut Editor) -> Result<()> {
    usual_file(ed).map_or(Ok(()), |file| load_from(ed, file, false))
}

/// A register that is set stays, unless the file `overrules` it.
fn load_from(ed: &mut Editor, file: PathBuf, overrules: bool) -> Result<()> {
    let Some(earlier) = FORMAT.load::<Remembered>(ed, &file)? else { return Ok(()) };
    for kind in HistoryKind::ALL {
        earlier.lines.get(kind.name()).into_iter().flatten().for_each(|line| history::add(ed, kind, line));
    }
    for (&name, stored) in &earlier.registers {
        let kind = [Kind::Lines, Kind::Block].into_iter().find(|kind| kind.letter() == stored.kind).unwrap_or_default();
        ed.registers.stored.retain(|own, register| *own != name || register.lines.iter().any(|line| !line.is_empty()));
        if overrules {
            ed.registers.stored.remove(&name);
        }
        ed.registers.stored.entry(name).or_insert(Register {
            lines: stored.lines.iter().map(|line| line.as_slice().into()).collect(),
            kind,
            width: stored.width,
        });
    }
    ed.registers.unnamed = ed.registers.unnamed.or(earlier.unnamed);
    if ed.search.pattern.is_empty() && !earlier.pattern.is_empty() {
        ed.set_search_pattern(earlier.pattern.as_slice().into());
        ed.set_vvar("hlsearch", 0);
    }
    for file in &earlier.files {
        for (&name, &pos) in file.marks.iter().filter(|(name, _)| name.is_ascii_uppercase()) {
            let buffer = ed.without_autocmds(|ed| ed.buffer_for(&file.name, false))?;
            ed.set_mark(name, Place { buffer, pos: restore_pos(pos) })?;
        }
    }
    ed.set_vvar("oldfiles", Value::list(earlier.files.iter().map(|file| file.name.as_slice())));
    ed.state::<Earlier>().0 = earlier;
    Ok(())
}

/// Gives a file that has just been read the marks that it had.
pub fn follow_file(ed: &mut Editor, id: BufferId, moment: Moment) -> Result<()> {
    let name = ed.buffer(id)?.full_name();
    let known = ed.states.get::<Earlier>().and_then(|earlier| earlier.0.files.iter().find(|file| name == file.name));
    for (name, pos) in known.filter(|_| moment == Moment::Read).map(|file| file.marks.clone()).unwrap_or_default() {
        if !name.is_ascii_uppercase() {
            ed.buffer_mut(id)?.marks.named.entry(name).or_insert(restore_pos(pos));
        }
    }
    Ok(())
}

pub fn save(ed: &mut Editor) -> Result<()> {
    usual_file(ed).map_or(Ok(()), |file| save_to(ed, file))
}

fn save_to(ed: &mut Editor, file: PathBuf) -> Result<()> {
    let mut all: Remembered = FORMAT.load(ed, &file)?.unwrap_or_default();
    let earlier = std::mem::take(&mut ed.state::<Earlier>().0);
    for kind in HistoryKind::ALL {
        let lines = all.lines.entry(kind.name().into()).or_default();
        let own: Vec<Bytes> = history::entries(ed, kind).iter().map(|entry| entry.text.to_vec()).collect();
        lines.retain(|line| {
            !own.contains(line) && !earlier.lines.get(kind.name()).is_some_and(|read| read.contains(line))
        });
        lines.extend(own);
        lines.drain(..lines.len().saturating_sub(ed.size(opt::history)));
    }
    add_registers(ed, &mut all, &earlier);
    add_files(ed, &mut all);
    if !ed.search.pattern.is_empty() {
        all.pattern = ed.search.pattern.to_vec();
    }
    ed.state::<Earlier>().0 = earlier;
    FORMAT.save(&file, &all)
}

/// Only those that this run changed, so that another editor's newer ones stay.
fn add_registers(ed: &Editor, all: &mut Remembered, earlier: &Remembered) {
    let (most_lines, most_bytes) = (
        limit(ed, b'<').unwrap_or(usize::MAX),
        limit(ed, b's').map_or(usize::MAX, |kilobytes| kilobytes.saturating_mul(1024)),
    );
    for (&name, register) in
        ed.registers.stored.iter().filter(|(name, _)| name.is_ascii_alphanumeric() || **name == '-')
    {
        if register.lines.len() <= most_lines
            && register.lines.iter().map(|line| line.len()).sum::<usize>() <= most_bytes
        {
            let stored = StoredRegister {
                kind: register.kind.letter(),
                width: register.width,
                lines: register.lines.iter().map(|line| line.to_vec()).collect(),
            };
            if earlier.registers.get(&name) != Some(&stored) {
                all.registers.insert(name, stored);
                all.unnamed = ed.registers.unnamed;
            }
        }
    }
}

fn add_files(ed: &Editor, all: &mut Remembered) {
    let is_file = |buffer: &&Buffer| {
        buffer.last_used > 0 && !buffer.name().is_empty() && buffer.options.string(opt::buftype).is_empty()
    };
    let mut buffers: Vec<&Buffer> = ed.buffers().filter(is_file).collect();
    buffers.sort_by_key(|buffer| (buffer.id == ed.buf().id, buffer.last_used));
    for buffer in buffers {
        let named = buffer.marks.named.iter().filter(|(name, _)| !"[]".contains(**name));
        let own = FileMarks {
            name: buffer.full_name().into_vec(),
            marks: named.map(|(&name, &pos)| (name, store_pos(pos))).collect(),
        };
        all.files.retain(|file| file.name != own.name);
        all.files
            .iter_mut()
            .for_each(|file| file.marks.retain(|name, _| !name.is_ascii_uppercase() || !own.marks.contains_key(name)));
        all.files.insert(0, own);
    }
    all.files.truncate(limit(ed, b'\'').unwrap_or(0));
}

fn named_file(ed: &mut Editor, call: &Invocation) -> Option<PathBuf> {
    if call.arg.is_empty() { usual_file(ed) } else { Some(call.arg.as_path().into()) }
}

fn write_command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    named_file(ed, call).map_or(Ok(()), |file| save_to(ed, file))
}

fn read_command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    named_file(ed, call).map_or(Ok(()), |file| load_from(ed, file, call.bang))
}

fn list_old_files(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let names: Vec<Str> = ed.vvar("oldfiles").to_lines()?;
    for (number, name) in (1..).zip(names) {
        if ed.passes_filter(&name) {
            ed.echo(format!("{number}: {}", path::with_tilde(&name)));
        }
    }
    Ok(())
}
