//! Reading and changing a buffer's text.

use super::args::{ApiArgs, buffer_handle, done, expected, row};
use bstr::ByteSlice;
use std::ops::Range;
use tenon_editor::mode::Kind;
use tenon_editor::options::opt;
use tenon_editor::registers::Register;
use tenon_editor::{Args, BufferId, Builtin, Editor, Pos, Result, Str, Value, bail, error};
use tenon_text::Edit;

pub const ROWS: &[Builtin] = &[
    row!(1, line_count, "nvim_buf_line_count({buffer}): its number of lines; 0 when it is not loaded.")
        .types("(number): number"),
    row!(
        4,
        get_lines,
        "nvim_buf_get_lines({buffer}, {start}, {end}, {strict}): lines up to {end}; -1 is past the last."
    )
    .types("(number, number, number, bool|number): list<string>"),
    row!(
        4,
        get_block,
        "nvim__get_block({buffer}, {start}, {end}, {strict}): lines {start} up to {end} as one string, with a line feed after each. With {strict}, both must exist."
    )
    .types("(number, number, number, bool|number): string"),
    row!(5, set_lines, "nvim_buf_set_lines({buffer}, {start}, {end}, {strict}, {lines}): replaces lines.")
        .types("(number, number, number, bool|number, list): any"),
    row!(6, get_text, "nvim_buf_get_text({buffer}, {row}, {col}, {end_row}, {end_col}, {opts}): a range, as lines.")
        .types("(number, number, number, number, number, dict): list<string>"),
    row!(6, set_text, "nvim_buf_set_text({buffer}, {row}, {col}, {end_row}, {end_col}, {lines}): replaces a range.")
        .types("(number, number, number, number, number, list): any"),
    row!(2, get_offset, "nvim_buf_get_offset({buffer}, {row}): the number of bytes before a line.")
        .types("(number, number): number"),
    row!(0, |ed, _| Ok(swap(ed.cursor_line(), b'\n', 0).into()), "nvim_get_current_line(): the cursor's line.")
        .types("(): string"),
    row!(1, set_current_line, "nvim_set_current_line({line}): replaces the cursor's line.").types("(string): any"),
    row!(0, delete_current_line, "nvim_del_current_line(): deletes the cursor's line.").types("(): any"),
    row!(4, put, "nvim_put({lines}, {type}, {after}, {follow}): puts text as `p` does; {type} is c, l, b or empty.")
        .types("(list, string, bool|number, bool|number): any"),
];

/// The API shows a NUL as itself, where a line holds a line feed.
#[inline]
fn swap(line: Str, from: u8, to: u8) -> Str {
    if line.find_byte(from).is_none() {
        return line;
    }
    line.iter().map(|&byte| if byte == from { to } else { byte }).collect::<Vec<_>>().into()
}

fn replacement(value: &Value) -> Result<Vec<Str>> {
    let Value::List(list) = value else { return Err(expected("Array", "replacement")) };
    let line = |item: &Value| match item {
        Value::String(line) if line.find_byteset(b"\n\0").is_none() => Ok(line.clone()),
        Value::String(line) if line.contains(&b'\n') => bail!("'replacement string' item contains newlines"),
        Value::String(line) => Ok(swap(line.clone(), 0, b'\n')),
        _ => Err(expected("String", "replacement string")),
    };
    list.borrow().items.iter().map(line).collect()
}

fn line_count(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = ed.buffer(buffer_handle(ed, &args[0])?)?;
    Ok(if buffer.loaded { buffer.line_count() } else { 0 }.into())
}

/// An index from 0 to `count`, where negative ones count back from one past `count`.
#[inline]
fn resolve(index: i64, count: usize, strict: bool) -> Result<usize> {
    let index = if index < 0 { index.saturating_add(count as i64 + 1) } else { index };
    if strict && !(0..=count as i64).contains(&index) {
        bail!("Index out of bounds");
    }
    Ok(index.clamp(0, count as i64) as usize)
}

#[inline]
fn rows(args: Args, count: usize) -> Result<Range<usize>> {
    let strict = args.flag(3)?;
    Ok(resolve(args.integer(1)?, count, strict)?..resolve(args.integer(2)?, count, strict)?)
}

fn get_lines(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = ed.buffer(buffer_handle(ed, &args[0])?)?;
    let rows = if buffer.loaded { rows(args, buffer.line_count())? } else { 0..0 };
    Ok(api_lines(buffer.text(), rows))
}

fn get_block(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = ed.buffer(buffer_handle(ed, &args[0])?)?;
    Ok(match if buffer.loaded { rows(args, buffer.line_count())? } else { 0..0 } {
        rows if rows.is_empty() => "".into(),
        _ if buffer.text().is_empty() => "\n".into(),
        rows => {
            let mut block = Vec::new();
            buffer.text().runs(rows.start + 1..rows.end + 1).for_each(|(_, run)| block.extend_from_slice(run));
            block.into()
        }
    })
}

#[inline]
pub fn api_lines(text: &tenon_text::Text, rows: Range<usize>) -> Value {
    Value::list(text.lines(rows.start + 1..rows.end.max(rows.start) + 1).map(|line| swap(line, b'\n', 0)))
}

fn loaded_buffer(ed: &mut Editor, handle: &Value) -> Result<BufferId> {
    let id = buffer_handle(ed, handle)?;
    ed.load_buffer(id)?;
    Ok(id)
}

fn set_lines(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = loaded_buffer(ed, &args[0])?;
    done(replace_rows(ed, id, rows(args, ed.buffer(id)?.line_count())?, replacement(&args[4])?))
}

fn replace_rows(ed: &mut Editor, id: BufferId, mut rows: Range<usize>, mut lines: Vec<Str>) -> Result<()> {
    if rows.start > rows.end {
        bail!("'start' is higher than 'end'");
    }
    if rows.is_empty() && lines.is_empty() {
        return Ok(());
    }
    let (first_below, added) = (rows.end + 1, lines.len() as isize - rows.len() as isize);
    if rows.is_empty() && ed.buffer(id)?.text().is_empty() {
        // The blank line that an empty buffer shows stays.
        lines.insert(if rows.start == 0 { lines.len() } else { 0 }, Str::new());
        rows = 0..1;
    }
    edit_moving_cursors(ed, id, Edit::lines(rows.start + 1, rows.len(), lines), |cursor, _| match cursor.line {
        line if line >= first_below => Pos { line: line.saturating_add_signed(added), ..cursor },
        _ => cursor,
    })
}

/// Makes an edit, and sends the cursor of each window on the buffer where `follow` says, which is told whether
/// text is being typed there.
fn edit_moving_cursors(ed: &mut Editor, id: BufferId, edit: Edit, follow: impl Fn(Pos, bool) -> Pos) -> Result<()> {
    if !ed.buffer(id)?.options.flag(opt::modifiable) {
        bail!("Buffer is not 'modifiable'");
    }
    let typed_in = ed.mode.is_inserting().then_some(ed.win().id);
    let windows = ed.windows().filter(|window| window.buffer == id);
    let cursors: Vec<_> = windows.map(|window| (window.id, window.cursor)).collect();
    ed.with_exact_lines(|ed| ed.edit(id, edit))?;
    for (window, before) in cursors {
        if ed.window(window).is_ok_and(|window| window.buffer == id) {
            ed.in_window(window, |ed| {
                let after = ed.clamp(follow(before, typed_in == Some(window)));
                ed.win_mut().cursor = after;
                ed.win_mut().wanted_column.take_if(|_| after.col != before.col);
                Ok(())
            })?;
        }
    }
    if ed.win().buffer == id
        && let Some(visual) = ed.visual
    {
        let anchor = ed.clamp(follow(visual.anchor, false));
        ed.visual = Some(tenon_editor::mode::Visual { anchor, ..visual });
    }
    Ok(())
}

/// The two ends in arguments 1 to 4.
fn range(ed: &Editor, id: BufferId, args: Args, strict_columns: bool) -> Result<[Pos; 2]> {
    let text = ed.buffer(id)?.text();
    let position = |index: usize, name: &str| {
        let Ok(row) = resolve(args.integer(index)?, text.line_count() - 1, true) else {
            return Err(if strict_columns {
                error!("Invalid '{name}_row': out of range")
            } else {
                error!("Index out of bounds")
            });
        };
        let Ok(col) = resolve(args.integer(index + 1)?, text.line_len(row + 1), strict_columns) else {
            bail!("Invalid '{name}_col': out of range");
        };
        Ok(Pos::new(row + 1, col))
    };
    let (start, end) = (position(1, "start")?, position(3, "end")?);
    if start > end && start.line == end.line && !strict_columns {
        bail!("start_col must be less than or equal to end_col");
    }
    if start > end {
        bail!("'start' is higher than 'end'");
    }
    Ok([start, end])
}

fn get_text(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = buffer_handle(ed, &args[0])?;
    if !ed.buffer(id)?.loaded {
        return Ok(Vec::<Value>::new().into());
    }
    let ([start, end], text) = (range(ed, id, args, false)?, ed.buffer(id)?.text());
    Ok(Value::list((start.line..).zip(text.lines(start.line..end.line + 1)).map(|(number, line)| {
        let from = if number == start.line { start.col } else { 0 };
        swap(line[from..if number == end.line { end.col } else { line.len() }].into(), b'\n', 0)
    })))
}

fn set_text(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = loaded_buffer(ed, &args[0])?;
    let [start, end] = range(ed, id, args, true)?;
    let edit = Edit::chars(start, end, replacement(&args[5])?);
    let change = edit.change();
    // In Insert mode the cursor stands between characters, and stays before text that is added at it.
    let follow = |cursor: Pos, is_between: bool| match cursor {
        _ if cursor < start || (is_between && cursor == start) => cursor,
        _ if cursor.line > end.line => Pos { line: cursor.line.saturating_add_signed(change.added_lines()), ..cursor },
        _ if cursor >= end => Pos::new(change.new_end.line, change.new_end.col + cursor.col - end.col),
        _ if cursor < change.new_end => cursor,
        _ => Pos::new(change.new_end.line, change.new_end.col.saturating_sub(usize::from(!is_between))).max(start),
    };
    let is_above_view = ed.win().buffer == id && end.line < ed.win().top_line;
    edit_moving_cursors(ed, id, edit, follow)?;
    if is_above_view && ed.win().buffer == id {
        ed.win_mut().top_line = ed.win().top_line.saturating_add_signed(change.added_lines()).max(1);
    }
    Ok(Value::Null)
}

fn get_offset(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, row) = (ed.buffer(buffer_handle(ed, &args[0])?)?, args.integer(1)?);
    match usize::try_from(row) {
        _ if !buffer.loaded => Ok((-1).into()),
        Ok(row)
            if row == buffer.line_count()
                && !buffer.options.flag(opt::endofline)
                && !buffer.options.flag(opt::fixendofline) =>
        {
            Ok(buffer.text().offset_of_line(row + 1).saturating_sub(1).into())
        }
        Ok(row) if row <= buffer.line_count() => Ok(buffer.text().offset_of_line(row + 1).max(row).into()),
        _ => bail!("Index out of bounds"),
    }
}

fn set_current_line(ed: &mut Editor, args: Args) -> Result<Value> {
    let line = ed.cursor().line;
    done(replace_rows(ed, ed.buf().id, line - 1..line, replacement(&args.to_vec().into())?))
}

fn delete_current_line(ed: &mut Editor, _: Args) -> Result<Value> {
    let line = ed.cursor().line;
    done(replace_rows(ed, ed.buf().id, line - 1..line, Vec::new()))
}

fn put(ed: &mut Editor, args: Args) -> Result<Value> {
    /// Lent for the put, and given back.
    const REGISTER: char = 'z';
    let mut lines = replacement(&args[0])?;
    let type_name = args.text(1)?;
    let given_width = type_name.get(1..).and_then(|digits| str::from_utf8(digits).ok()?.parse::<usize>().ok());
    let kind = match type_name.first() {
        Some(b'l' | b'V') => Kind::Lines,
        Some(b'b' | 0x16) if type_name.len() == 1 || given_width.is_some() => Kind::Block,
        None if lines.len() > 1 && lines.pop_if(|last| last.is_empty()).is_some() => Kind::Lines,
        None | Some(b'c' | b'v') => Kind::Chars,
        _ => bail!("Invalid 'type': '{type_name}'"),
    };
    if lines.is_empty() {
        return Ok(Value::Null);
    }
    ed.check_modifiable()?;
    let width = lines.iter().map(|line| tenon_text::chars::str_width(line)).chain(given_width).max().unwrap_or(0);
    let (after, follow) = (args.flag(2)?, args.flag(3)?);
    if kind == Kind::Chars && ed.mode.is_inserting() {
        return done(insert_at_cursor(ed, lines, after, follow));
    }
    let saved = ed.registers.clone();
    ed.set_register(REGISTER, Register { lines, kind, width })?;
    let result =
        ed.execute(format!("normal! \"{REGISTER}{}{}", if follow { "g" } else { "" }, if after { 'p' } else { 'P' }));
    ed.registers = saved;
    done(result)
}

/// Gives the end of the new text.
fn insert_at_cursor(ed: &mut Editor, lines: Vec<Str>, after: bool, follow: bool) -> Result<Pos> {
    let (mut at, line) = (ed.cursor(), ed.cursor_line());
    if after && at.col < line.len() {
        at.col += tenon_text::chars::cluster_len(&line[at.col..]);
    }
    let edit = Edit::chars(at, at, lines);
    let end = edit.change().new_end;
    ed.edit(ed.buf().id, edit)?;
    ed.set_cursor(if follow { end } else { at });
    Ok(end)
}
