//! Undo files. One applies only to the very text that it was written with.

use crate::format::{Bytes, Checksum, Format, StoredPos, checksum, key_for, restore_pos, store_pos};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use tenon_editor::ex::{ExCommand, Invocation};
use tenon_editor::files::{Moment, path};
use tenon_editor::options::split_list;
use tenon_editor::{Args, Buffer, BufferId, Builtin, Editor, Result, Str, Value, bail, opt, takes};
use tenon_text::undo::{Step, UndoTree};
use tenon_text::{Edit, Shape};

const FORMAT: Format = Format { kind: "undo", version: 1 };

pub const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "wu[ndo]",
        takes!(BANG ONE_FILE NEEDS_ARG BAR RESTRICTED),
        write_command,
        "Write the undo history to a file.",
    ),
    ExCommand::new("rund[o]", takes!(ONE_FILE NEEDS_ARG BAR), read_command, "Read the undo history from a file."),
];

pub const FUNCTIONS: &[Builtin] =
    &[Builtin::new(1..=1, undofile, "undofile({name}): the name of the undo file for a file.")
        .types("(string): string")];

#[derive(Serialize, Deserialize)]
pub struct StoredEdit {
    whole_lines: bool,
    start: StoredPos,
    end: StoredPos,
    text: Bytes,
}

impl From<Edit> for StoredEdit {
    fn from(edit: Edit) -> StoredEdit {
        StoredEdit {
            whole_lines: edit.shape == Shape::Lines,
            start: store_pos(edit.start),
            end: store_pos(edit.end),
            text: edit.text,
        }
    }
}

impl From<StoredEdit> for Edit {
    fn from(mut edit: StoredEdit) -> Edit {
        // A file can say anything, and the text relies on whole lines ending in LF.
        if edit.whole_lines && edit.text.last().is_some_and(|&last| last != b'\n') {
            edit.text.push(b'\n');
        }
        let shape = if edit.whole_lines { Shape::Lines } else { Shape::Chars };
        Edit { shape, start: restore_pos(edit.start), end: restore_pos(edit.end), text: edit.text }
    }
}

#[derive(Serialize, Deserialize)]
struct StoredStep {
    seq: usize,
    parent: usize,
    children: Vec<usize>,
    depth: usize,
    edits: Vec<StoredEdit>,
    cursor: StoredPos,
    marks: Vec<(char, StoredPos)>,
    time: u64,
    write: Option<usize>,
}

#[derive(Serialize, Deserialize)]
struct UndoFile {
    text: Checksum,
    root: usize,
    current: usize,
    last: usize,
    writes: usize,
    steps: Vec<StoredStep>,
}

fn text_checksum(buffer: &Buffer) -> Checksum {
    checksum(buffer.text().blocks(1..usize::MAX).map(|(_, block)| block))
}

fn file_for(ed: &Editor, full_name: &[u8]) -> Option<PathBuf> {
    let folders = split_list(&ed.string(opt::undodir));
    let folder =
        folders.iter().find(|folder| folder.as_path().is_dir()).or(folders.last()).filter(|_| !full_name.is_empty())?;
    Some(match folder.as_bytes() {
        b"." => path::as_path(full_name)
            .with_file_name(Str::concat(&[b".", path::tail(full_name), b".tenon-undo"]).as_path()),
        _ => folder.as_path().join(key_for(full_name) + ".undo"),
    })
}

fn save(buffer: &Buffer, file: &Path) -> Result<()> {
    let UndoTree { root, current, last, writes, ref steps, .. } = buffer.undo;
    let stored = |(&seq, step): (&usize, &Step)| StoredStep {
        seq,
        parent: step.parent,
        children: step.children.clone(),
        depth: step.depth,
        edits: step.edits.iter().cloned().map(Into::into).collect(),
        cursor: store_pos(step.cursor),
        marks: step.marks.iter().map(|&(name, pos)| (name, store_pos(pos))).collect(),
        time: step.time,
        write: step.write,
    };
    FORMAT.save(
        file,
        &UndoFile {
            text: text_checksum(buffer),
            root,
            current,
            last,
            writes,
            steps: steps.iter().map(stored).collect(),
        },
    )
}

/// Says whether the file was for this text.
fn load(ed: &mut Editor, id: BufferId, file: &Path) -> Result<bool> {
    let Some(UndoFile { text, root, current, last, writes, steps }) = FORMAT.load(ed, file)? else { return Ok(false) };
    let buffer = ed.buffer_mut(id)?;
    if text != text_checksum(buffer) {
        return Ok(false);
    }
    let restored = |StoredStep { seq, parent, children, depth, edits, cursor, marks, time, write }| {
        let (edits, marks) = (
            edits.into_iter().map(Into::into).collect(),
            marks.into_iter().map(|(name, pos)| (name, restore_pos(pos))).collect(),
        );
        (
            seq,
            Step { parent, children, depth, edits, cursor: restore_pos(cursor), marks, time, write, is_reload: false },
        )
    };
    buffer.undo = UndoTree {
        steps: steps.into_iter().map(restored).collect(),
        root,
        current,
        last,
        writes,
        ..UndoTree::default()
    };
    buffer.set_modified(buffer.is_modified());
    Ok(true)
}

pub fn follow_file(ed: &mut Editor, id: BufferId, moment: Moment) -> Result<()> {
    let buffer = ed.buffer(id)?;
    let Some(file) = buffer.options.flag(opt::undofile).then(|| file_for(ed, &buffer.full_name())).flatten() else {
        return Ok(());
    };
    let result = match moment {
        Moment::Written => save(buffer, &file),
        Moment::Read if buffer.undo.last == 0 => load(ed, id, &file).map(drop),
        // A reload is a step of its own, and the stored tree fits the file no more.
        Moment::Read if buffer.stamp.is_some() => save(buffer, &file),
        _ => Ok(()),
    };
    // The file itself has been read or written, and that must not look as if it had failed.
    result.unwrap_or_else(|error| ed.warn(error.to_string()));
    Ok(())
}

fn write_command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if !call.bang && std::fs::read(call.arg.as_path()).is_ok_and(|bytes| FORMAT.records(&bytes).is_err()) {
        bail!("E823: Will not overwrite, this is not an undo file: {}", call.arg);
    }
    // Folders are made for 'undodir', but not for a name that may be mistyped.
    if call.arg.as_path().parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        bail!("E828: Cannot open undo file for writing: {}", call.arg);
    }
    save(ed.buf(), call.arg.as_path())
}

fn read_command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if !call.arg.as_path().exists() {
        bail!("E822: Cannot open undo file for reading: {}", call.arg);
    }
    if !load(ed, ed.buf().id, call.arg.as_path())? {
        ed.warn("File contents changed, cannot use undo info");
    }
    Ok(())
}

fn undofile(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = args.string(0)?;
    Ok(file_for(ed, &path::full_name(&name)).filter(|_| !name.is_empty()).map(Str::from).unwrap_or_default().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_lines_get_the_line_break_that_they_lack() {
        let cut = StoredEdit::from(Edit::block(1, 1, b"no end".to_vec()));
        assert_eq!(Edit::from(cut), Edit::lines(1, 1, ["no end"]));
    }
}
