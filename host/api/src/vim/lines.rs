//! Reading and changing lines.

use super::positions::line_number;
use tenon_editor::buffers::Ticks;
use tenon_editor::{Args, BufferId, Builtin, Editor, Result, Str, Value, bail, list};
use tenon_text::{Edit, chars};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=2, getline, "getline({lnum} [, {end}]): a line, or a list of lines.")
        .types("(string|number, string|number): string/list<string>"),
    Builtin::new(2..=3, getbufline, "getbufline({buf}, {lnum} [, {end}]): a list of lines of a loaded buffer.")
        .types("(string|number, string|number, string|number): list<string>"),
    Builtin::new(2..=2, getbufoneline, "getbufoneline({buf}, {lnum}): one line of a loaded buffer.")
        .types("(string|number, string|number): string"),
    Builtin::new(
        2..=2,
        |ed, args| put(ed, ed.buf().id, args, false),
        "setline({lnum}, {text}): replace lines; 0 on success.",
    )
    .types("(string|number, any): number")
    .method_base(1),
    Builtin::new(
        2..=2,
        |ed, args| put(ed, ed.buf().id, args, true),
        "append({lnum}, {text}): add lines below {lnum}; 0 on success.",
    )
    .types("(string|number, any): number")
    .method_base(1),
    Builtin::new(
        3..=3,
        |ed, args| put_in_buffer(ed, args, false),
        "setbufline({buf}, {lnum}, {text}): setline() in a loaded buffer.",
    )
    .types("(string|number, string|number, string|number|list): number")
    .method_base(2),
    Builtin::new(
        3..=3,
        |ed, args| put_in_buffer(ed, args, true),
        "appendbufline({buf}, {lnum}, {text}): append() in a loaded buffer.",
    )
    .types("(string|number, string|number, string|number|list): number")
    .method_base(2),
    Builtin::new(2..=3, deletebufline, "deletebufline({buf}, {first} [, {last}]): delete lines; 0 on success.")
        .types("(string|number, string|number, string|number): number"),
    Builtin::new(
        1..=1,
        |ed, args| non_blank(ed, args, true),
        "nextnonblank({lnum}): the first line from {lnum} down that is not blank.",
    )
    .types("(string|number): number"),
    Builtin::new(
        1..=1,
        |ed, args| non_blank(ed, args, false),
        "prevnonblank({lnum}): the first line from {lnum} up that is not blank.",
    )
    .types("(string|number): number"),
    Builtin::new(1..=1, line2byte, "line2byte({lnum}): the number of the byte that starts a line.")
        .types("(string|number): number"),
    Builtin::new(1..=1, byte2line, "byte2line({byte}): the line that holds a byte.").types("(number): number"),
    Builtin::new(
        0..=0,
        |ed, _| Ok(tenon_modes::word_count(ed).into()),
        "wordcount(): the bytes, characters and words in the buffer and up to the cursor.",
    )
    .types("(): dict<number>"),
    Builtin::new(
        0..=1,
        |ed, args| Ok(ed.shift_stops().gap_at(args.number(0)?.clamp(0, i32::MAX.into()) as usize).into()),
        "shiftwidth([{col}]): 'shiftwidth', or when that is 0 the width of a tab at {col}.",
    )
    .types("(number): number"),
];

/// In Vim9 script the functions that name a buffer take no other String for a line than `$`.
fn check_lines(ed: &Editor, lines: &[Value]) -> Result<()> {
    match lines.iter().find(|line| ed.context.vim9 && matches!(line, Value::String(text) if text != "$")) {
        Some(line) => bail!("E1030: Using a String as a Number: \"{}\"", line.to_str()?),
        None => Ok(()),
    }
}

/// In another buffer only `$` and numbers have a meaning.
fn line_in(ed: &mut Editor, id: BufferId, value: &Value) -> Result<i64> {
    match value {
        Value::String(text) if *text == "$" => Ok(ed.buffer(id)?.line_count() as i64),
        _ if id == ed.buf().id => line_number(ed, value),
        _ => value.to_number(),
    }
}

fn lines(ed: &mut Editor, id: BufferId, first: &Value, last: &Value) -> Result<Value> {
    let (first, last) = (line_in(ed, id, first)?, line_in(ed, id, last)?);
    let buffer = ed.buffer(id)?;
    let end = if first < 0 { 0 } else { buffer.line_count().min(last.max(0) as usize) + 1 };
    Ok(Value::list(buffer.text().lines(first.max(1) as usize..end)))
}

fn getline(ed: &mut Editor, args: Args) -> Result<Value> {
    if let Some(last) = args.get(1) {
        return lines(ed, ed.buf().id, &args[0], last);
    }
    let line = line_number(ed, &args[0])?;
    Ok(ed.buf().line(line.max(0) as usize).into())
}

fn loaded(ed: &mut Editor, value: &Value) -> Option<BufferId> {
    ed.buffer_from(value).filter(|&id| ed.buffer(id).is_ok_and(|buffer| buffer.loaded))
}

fn getbufline(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.check_number_or_string(&args[0])?;
    check_lines(ed, &args[1..])?;
    loaded(ed, &args[0]).map_or(Ok(list![]), |id| lines(ed, id, &args[1], args.get(2).unwrap_or(&args[1])))
}

fn getbufoneline(ed: &mut Editor, args: Args) -> Result<Value> {
    check_lines(ed, &args[1..])?;
    let Some(id) = loaded(ed, &args[0]) else { return Ok("".into()) };
    let line = line_in(ed, id, &args[1])?;
    Ok(ed.buffer(id)?.line(line.max(0) as usize).into())
}

fn put_in_buffer(ed: &mut Editor, args: Args, below: bool) -> Result<Value> {
    check_lines(ed, &args[1..2])?;
    loaded(ed, &args[0]).map_or(Ok(1.into()), |id| put(ed, id, Args(&args[1..]), below))
}

fn put(ed: &mut Editor, id: BufferId, args: Args, below: bool) -> Result<Value> {
    let first = line_in(ed, id, &args[0])?.saturating_add(below.into());
    let items = if let Value::List(items) = &args[1] { items.to_vec() } else { vec![args[1].clone()] };
    let texts = items
        .into_iter()
        .map(|item| item.to_str().or_else(|_| ed.call("string", &[item])?.to_str()))
        .collect::<Result<Vec<_>>>()?;
    let count = ed.buffer(id)?.line_count();
    if first < 1 && ed.context.vim9 {
        bail!("E966: Invalid line number: {}", first - i64::from(below));
    }
    if first < 1 || first as usize > count + 1 && !texts.is_empty() {
        return Ok(1.into());
    }
    if !texts.is_empty() {
        let first = first as usize;
        if below {
            ed.edit(id, Edit::lines(first, 0, &texts))?;
        } else {
            overwrite(ed, id, first, &texts)?;
        }
        if id == ed.buf().id {
            if below && ed.cursor().line >= first {
                ed.win_mut().cursor.line += texts.len();
            }
            ed.clamp_cursor();
        }
    }
    Ok(0.into())
}

/// Each line that is there already counts as a change, and those that are added as one.
fn overwrite(ed: &mut Editor, id: BufferId, first: usize, texts: &[Str]) -> Result<()> {
    let (replacing, added) = texts.split_at(texts.len().min(ed.buffer(id)?.line_count() + 1 - first));
    if texts.len() > 1 && !ed.buffer(id)?.wants_pieces(replacing.len()) {
        let ticks = Ticks::after(replacing.len() + added.len().min(1));
        return ed.batch(id, ticks, |ed| ed.edit(id, Edit::lines(first, replacing.len(), texts)));
    }
    (first..).zip(replacing).try_for_each(|(line, text)| ed.edit(id, Edit::lines(line, 1, [text])))?;
    if added.is_empty() { Ok(()) } else { ed.edit(id, Edit::lines(first + replacing.len(), 0, added)) }
}

fn deletebufline(ed: &mut Editor, args: Args) -> Result<Value> {
    check_lines(ed, &args[1..])?;
    let Some(id) = loaded(ed, &args[0]) else { return Ok(1.into()) };
    let (first, last) = (line_in(ed, id, &args[1])?, line_in(ed, id, args.get(2).unwrap_or(&args[1]))?);
    let count = ed.buffer(id)?.line_count();
    if first < 1 || last < first || first as usize > count {
        return Ok(1.into());
    }
    let edit = Edit::block(first as usize, count.min(last as usize) + 1 - first as usize, Vec::new());
    let change = edit.change();
    ed.edit(id, edit)?;
    if id == ed.buf().id {
        ed.win_mut().cursor = ed.clamp(tenon_editor::marks::follow(&change, ed.cursor()));
    }
    Ok(0.into())
}

fn non_blank(ed: &mut Editor, args: Args, down: bool) -> Result<Value> {
    let (start, buffer) = (line_number(ed, &args[0])?.max(0) as usize, ed.buf());
    let steps = std::iter::successors(Some(start), |&line| line.checked_add_signed(if down { 1 } else { -1 }));
    let mut inside = steps.take_while(|line| (1..=buffer.line_count()).contains(line));
    Ok(inside.find(|&line| !chars::skip_blanks(&buffer.line(line)).is_empty()).unwrap_or(0).into())
}

/// The bytes before `line` in the file, where each line break may take two.
fn bytes_before(ed: &Editor, line: usize) -> usize {
    let extra = usize::from(ed.string(tenon_editor::opt::fileformat) == "dos");
    ed.buf().text().offset_of_line(line) + (line - 1) * extra
}

fn line2byte(ed: &mut Editor, args: Args) -> Result<Value> {
    let line = line_number(ed, &args[0])?.max(0) as usize;
    let exists = !ed.buf().text().is_empty() && (1..=ed.buf().line_count() + 1).contains(&line);
    Ok(if exists { (bytes_before(ed, line) + 1).into() } else { (-1).into() })
}

fn byte2line(ed: &mut Editor, args: Args) -> Result<Value> {
    let (offset, mut low, mut high) = (args.number(0)?.saturating_sub(1), 1, ed.buf().line_count() + 1);
    if offset < 0 || offset as usize >= bytes_before(ed, high) {
        return Ok((-1).into());
    }
    while low + 1 < high {
        let middle = low.midpoint(high);
        if bytes_before(ed, middle) <= offset as usize { low = middle } else { high = middle }
    }
    Ok(low.into())
}
