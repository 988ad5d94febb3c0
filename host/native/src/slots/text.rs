//! Slots for lines, edits and cursors.

use super::slots;
use tenon_abi::*;
use tenon_editor::{Buffer, BufferId, Editor, Pos, Result, Window, WindowId, bail};
use tenon_text::Edit;

#[inline]
pub fn buffer(ed: &Editor, number: TenonBuffer) -> Result<&Buffer> {
    if number == 0 { Ok(ed.buf()) } else { ed.buffer(BufferId(number as usize)) }
}

#[inline]
fn window(ed: &Editor, id: TenonWindow) -> Result<&Window> {
    if id == 0 { Ok(ed.win()) } else { ed.window(WindowId(id as usize)) }
}

#[inline]
pub fn check_line(buffer: &Buffer, line: usize) -> Result<()> {
    if line == 0 || line > buffer.line_count() {
        bail!("E966: Invalid line number: {line}");
    }
    Ok(())
}

/// In file form: the line `first`, and as many of the `count` as make a block.
pub fn block_of_lines(ed: &Editor, number: TenonBuffer, first: usize, count: usize) -> Result<Vec<u8>> {
    let buffer = buffer(ed, number)?;
    check_line(buffer, first)?;
    let several = (count > 1).then(|| buffer.text().blocks(first..first.saturating_add(count)).next()).flatten();
    Ok(several.map_or_else(|| Edit::lines(first, 0, [buffer.line(first)]).text, |(_, block)| block))
}

pub fn checked_place(buffer: &Buffer, TenonPosition { line, column }: TenonPosition) -> Result<Pos> {
    check_line(buffer, line)?;
    if column > buffer.text().line_len(line) {
        bail!("E964: Invalid column number: {column}");
    }
    Ok(Pos::new(line, column))
}

fn apply(ed: &mut Editor, buffer: BufferId, edit: Edit) -> Result<TenonStatus> {
    ed.edit(buffer, edit)?;
    ed.clamp_cursor();
    Ok(TENON_OK)
}

#[inline]
fn give<T>(value: T, result: &mut T) -> Result<TenonStatus> {
    *result = value;
    Ok(TENON_OK)
}

slots! {
    fn current_buffer(frame) -> TenonBuffer {
        frame.ed.buf().id.0 as TenonBuffer
    }

    fn current_window(frame) -> TenonWindow {
        frame.ed.win().id.0 as TenonWindow
    }

    fn line_count(frame, number: TenonBuffer, count: *mut usize) -> TenonStatus {
        frame.attempt(|frame| give(buffer(frame.ed, number)?.line_count(), &mut *count))
    }

    fn changed_tick(frame, number: TenonBuffer, tick: *mut u64) -> TenonStatus {
        frame.attempt(|frame| give(buffer(frame.ed, number)?.changedtick() as u64, &mut *tick))
    }

    fn line(frame, number: TenonBuffer, line: usize, text: *mut TenonBytes) -> TenonStatus {
        frame.attempt(|frame| {
            let source = buffer(frame.ed, number).map(|buffer| (buffer.id.0 as i64, buffer.revision()))?;
            if let Some(held) = frame.lines.get(source, line) {
                return give(TenonBytes::new(held), &mut *text);
            }
            if let Some(first) = frame.lines.worth_reading_from(source, line).filter(|_| line > 0) {
                frame.lines.fill(source, first, block_of_lines(frame.ed, number, first, line + 1 - first)?);
                // Long lines may have filled the block before this one.
                if let Some(held) = frame.lines.get(source, line) {
                    return give(TenonBytes::new(held), &mut *text);
                }
            }
            match frame.lines.worth_reading(source, line) {
                1 => {
                    let buffer = buffer(frame.ed, number)?;
                    check_line(buffer, line)?;
                    frame.lines.fill_with_one(source, line, &buffer.text().peek(line));
                }
                count => frame.lines.fill(source, line, block_of_lines(frame.ed, number, line, count)?),
            }
            give(TenonBytes::new(frame.lines.get(source, line).unwrap_or_default()), &mut *text)
        })
    }

    fn set_lines(
        frame, number: TenonBuffer, first: usize, removed: usize, lines: *const TenonBytes, count: usize
    ) -> TenonStatus {
        frame.attempt(|frame| {
            let buffer = buffer(frame.ed, number)?;
            if first == 0 || first.saturating_add(removed) > buffer.line_count() + 1 {
                bail!("E16: Invalid range");
            }
            let lines = borrow_slice(lines, count).iter().map(|line| line.as_slice());
            apply(frame.ed, buffer.id, Edit::lines(first, removed, lines))
        })
    }

    fn set_text(frame, number: TenonBuffer, span: TenonSpan, text: TenonBytes) -> TenonStatus {
        frame.attempt(|frame| {
            let buffer = buffer(frame.ed, number)?;
            let (start, end) = (checked_place(buffer, span.start)?, checked_place(buffer, span.end)?);
            if end < start {
                bail!("E16: Invalid range");
            }
            apply(frame.ed, buffer.id, Edit::chars(start, end, text.as_slice().split(|&byte| byte == b'\n')))
        })
    }

    fn cursor(frame, id: TenonWindow, position: *mut TenonPosition) -> TenonStatus {
        frame.attempt(|frame| {
            let cursor = window(frame.ed, id)?.cursor;
            give(TenonPosition::new(cursor.line, cursor.col), &mut *position)
        })
    }

    fn set_cursor(frame, id: TenonWindow, position: TenonPosition) -> TenonStatus {
        frame.attempt(|frame| {
            let (ed, place) = (&mut *frame.ed, Pos::new(position.line, position.column));
            let window = window(ed, id)?;
            check_line(ed.buffer_of(window), place.line)?;
            if window.id == ed.win().id {
                ed.set_cursor(place);
            } else {
                let last = ed.buffer_of(window).text().line_len(place.line).saturating_sub(1);
                let window = ed.window_mut(window.id)?;
                (window.cursor, window.wanted_column) = (Pos::new(place.line, place.col.min(last)), None);
            }
            Ok(TENON_OK)
        })
    }
}
