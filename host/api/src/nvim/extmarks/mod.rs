//! Namespaces, extmarks and decoration providers.

mod decoration;
mod looks;

use super::args::{ApiArgs, ApiOptions, buffer_handle, dictionary, expected, one_or_many, pair, row};
use tenon_editor::extmarks::{Extmark, Gravity, Namespace, Provider, WhenDeleted};
use tenon_editor::value::Entries;
use tenon_editor::{Args, Buffer, BufferId, Builtin, Dict, Editor, Pos, Result, Value, bail, dict, error};

pub const ROWS: &[Builtin] = &[
    row!(1, create_namespace, "nvim_create_namespace({name}): the namespace of that name; an empty one is always new.").types("(string): number"),
    row!(0, list_namespaces, "nvim_get_namespaces(): the namespaces that have names.").types("(): dict"),
    row!(
        5,
        set,
        "nvim_buf_set_extmark({buffer}, {namespace}, {row}, {col}, {opts}): adds or moves a mark; gives its id."
    ).types("(number, number, number, number, dict): number"),
    row!(4, get, "nvim_buf_get_extmark_by_id({buffer}, {namespace}, {id}, {opts}): its row, column and `details`.").types("(number, number, number, dict): list<number>"),
    row!(5, query, "nvim_buf_get_extmarks({buffer}, {namespace}, {start}, {end}, {opts}): the marks in a range.").types("(number, number, any, any, dict): list"),
    row!(
        3,
        delete,
        "nvim_buf_del_extmark({buffer}, {namespace}, {id}): removes a mark, and says whether it was there."
    ).types("(number, number, number): bool"),
    row!(4, clear, "nvim_buf_clear_namespace({buffer}, {namespace}, {start}, {end}): removes the marks of some lines.").types("(number, number, number, number): any"),
    row!(4, clear, "nvim_buf_clear_highlight({buffer}, {namespace}, {start}, {end}): as above. Deprecated.").types("(number, number, number, number): any"),
    row!(
        6,
        add_highlight,
        "nvim_buf_add_highlight({buffer}, {namespace}, {group}, {row}, {col}, {end_col}): highlights text. Deprecated."
    ).types("(number, number, string, number, number, number): number"),
    row!(
        5,
        set_virtual_text,
        "nvim_buf_set_virtual_text({buffer}, {namespace}, {row}, {chunks}, {opts}): adds text after a line. Deprecated."
    ).types("(number, number, number, list, dict): number"),
    row!(
        2,
        set_provider,
        "nvim_set_decoration_provider({namespace}, {opts}): calls `on_start`, `on_buf`, `on_win`, `on_line` and `on_end` \
         during each redraw, where they may set `ephemeral` marks."
    ).types("(number, dict): any"),
    row!(
        4,
        draw_marks,
        "draw_marks({buffer}, {namespace}, {looks}, {marks}): sets many ephemeral marks at once. Each of {looks} is the \
         {opts} of nvim_buf_set_extmark(). {marks} is a Blob with five little-endian 32-bit numbers a mark: its index in \
         {looks}, its line and byte offset, and those of its end, or line 0 for none."
    )
    .types("(number, number, list, blob): any"),
];

const KEYS: &str = "end_row:I end_col:I hl_group priority:I ephemeral:B strict:B id:I virt_text:A virt_text_pos:S hl_mode:S \
    hl_eol:B right_gravity:B end_right_gravity:B end_line:I virt_text_win_col:I virt_text_hide:B \
    virt_text_repeat_linebreak:B virt_lines:A virt_lines_above:B virt_lines_leftcol:B virt_lines_overflow:S sign_text:S \
    sign_hl_group number_hl_group line_hl_group cursorline_hl_group conceal:S conceal_lines:S invalidate:B undo_restore:B \
    spell:B ui_watched:B url:S scoped:B";

fn create_namespace(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(ed.namespaces().create(&args.text(0)?).0.into())
}

fn list_namespaces(ed: &mut Editor, _: Args) -> Result<Value> {
    Ok(ed.namespaces().named.iter().map(|(name, namespace)| (name, namespace.0.into())).collect::<Dict>().into())
}

/// A place in the text, or just past its last line. A column of -1 is the line's end.
fn position(buffer: &Buffer, (row, col): (i64, i64), strict: bool, names: [&str; 2]) -> Result<Pos> {
    let rows = buffer.line_count() as i64;
    if row < 0 || (strict && row > rows) {
        bail!("Invalid '{}': out of range", names[0]);
    }
    let line = row.min(rows) as usize + 1;
    let length = if row < rows && col != 0 { buffer.text().line_len(line) as i64 } else { 0 };
    if col < -1 || (strict && col > length) {
        bail!("Invalid '{}': out of range", names[1]);
    }
    Ok(Pos::new(line, if col < 0 { length } else { col.min(length) } as usize))
}

fn gravity(is_right: bool) -> Gravity {
    if is_right { Gravity::Right } else { Gravity::Left }
}

fn place(ed: &mut Editor, id: BufferId, namespace: Namespace, at: (i64, i64), options: &Dict) -> Result<u32> {
    let is_ephemeral = options.flag("ephemeral");
    let (buffer, strict) = (ed.buffer(id)?, options.flag_or("strict", true) && !is_ephemeral);
    let start = position(buffer, at, strict, ["line", "col"])?;
    let end = match (options.number("end_row")?.or(options.number("end_line")?), options.number("end_col")?) {
        (None, None) => None,
        (row, col) => Some(position(buffer, (row.unwrap_or(at.0), col.unwrap_or(0)), strict, ["end_row", "end_col"])?),
    };
    let when_deleted = match (options.flag("invalidate"), options.flag_or("undo_restore", true)) {
        (false, _) => WhenDeleted::Stay,
        (true, true) => WhenDeleted::Hide,
        (true, false) => WhenDeleted::Remove,
    };
    let wanted_id = options.number("id")?.map(|id| u32::try_from(id).ok().filter(|&id| id > 0));
    let mark = Extmark {
        namespace,
        id: wanted_id.unwrap_or(Some(0)).ok_or_else(|| error!("Invalid 'id': expected positive Integer"))?,
        start,
        end,
        start_gravity: gravity(options.flag_or("right_gravity", true)),
        end_gravity: gravity(options.flag("end_right_gravity")),
        when_deleted,
        decoration: looks::of(ed, options)?,
        ..Extmark::default()
    };
    match is_ephemeral {
        false => ed.set_extmark(id, mark),
        true => ed.add_ephemeral_mark(id, mark).map(|()| 0),
    }
}

fn draw_marks(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, namespace) = (buffer_handle(ed, &args[0])?, args.namespace(ed, 1)?);
    let parse = |look: &Value| {
        let options = dictionary(Some(look), "look")?;
        options.check_keys(KEYS)?;
        looks::of(ed, &options)
    };
    let looks = one_or_many(args.get(2).cloned()).iter().map(parse).collect::<Result<Vec<_>>>()?;
    let Value::Blob(marks) = &args[3] else { return Err(expected("Blob", "marks")) };
    let numbers: Vec<_> =
        marks.borrow().as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes) as usize).collect();
    let (marks, []) = numbers.as_chunks() else { return Err(expected("five numbers a mark", "marks")) };
    for &[look, line, col, end_line, end_col] in marks {
        let look = looks.get(look);
        // Drawing cuts a mark to its line, so the text need not be read here.
        let mark = Extmark {
            namespace,
            start: Pos::new(line.max(1), col),
            end: (end_line > 0).then_some(Pos::new(end_line, end_col)),
            decoration: look.ok_or_else(|| error!("Invalid 'look': out of range"))?.clone(),
            ..Extmark::default()
        };
        ed.add_ephemeral_mark(id, mark)?;
    }
    Ok(Value::Null)
}

fn set(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, namespace) = (buffer_handle(ed, &args[0])?, args.namespace(ed, 1)?);
    let options = args.options(4)?;
    options.check_keys(KEYS)?;
    place(ed, buffer, namespace, (args.integer(2)?, args.integer(3)?), &options).map(Value::from)
}

/// In the older calls 0 asks for a new namespace, and -1 for none.
fn loose_namespace(ed: &mut Editor, args: Args) -> Result<Namespace> {
    Ok(match args.integer(1)? {
        0 => ed.namespaces().create(b""),
        number => Namespace(number.max(0) as u32),
    })
}

fn add_highlight(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, namespace, row) = (buffer_handle(ed, &args[0])?, loose_namespace(ed, args)?, args.integer(3)?);
    if row < ed.buffer(buffer)?.line_count() as i64 && !args.text(2)?.is_empty() {
        let (end_row, end_col) = match args.integer(5)? {
            ..0 => (row + 1, 0),
            col => (row, col),
        };
        let options =
            dict! { "hl_group" => args.text(2)?, "end_row" => end_row, "end_col" => end_col, "strict" => false };
        place(ed, buffer, namespace, (row, args.integer(4)?), &options)?;
    }
    Ok(namespace.0.into())
}

fn set_virtual_text(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, namespace) = (buffer_handle(ed, &args[0])?, loose_namespace(ed, args)?);
    place(ed, buffer, namespace, (args.integer(2)?, 0), &dict! { "virt_text" => args[3].clone(), "strict" => false })?;
    Ok(namespace.0.into())
}

fn details(ed: &Editor, mark: &Extmark, options: &Dict) -> Value {
    const USUAL_COUNT: usize = 12;
    let mut details = Entries::with_capacity(USUAL_COUNT);
    details.add("ns_id", mark.namespace.0);
    details.add("right_gravity", mark.start_gravity == Gravity::Right);
    if let Some(end) = mark.end {
        details.add("end_row", end.line - 1);
        details.add("end_col", end.col);
        details.add("end_right_gravity", mark.end_gravity == Gravity::Right);
    }
    for (key, is_set) in [("invalidate", mark.when_deleted != WhenDeleted::Stay), ("invalid", mark.hidden)] {
        if is_set {
            details.add(key, true);
        }
    }
    if let Some(decoration) = &mark.decoration {
        decoration::describe(ed, decoration, options.flag_or("hl_name", true), &mut details);
    }
    Dict::from(details).into()
}

/// The id, the row, the column, and the details when they are asked for.
fn report(ed: &Editor, mark: &Extmark, with_id: bool, options: &Dict) -> Value {
    let mut items = Vec::with_capacity(4);
    if with_id {
        items.push(mark.id.into());
    }
    items.push((mark.start.line - 1).into());
    items.push(mark.start.col.into());
    if options.flag("details") {
        items.push(details(ed, mark, options));
    }
    items.into()
}

fn get(ed: &mut Editor, args: Args) -> Result<Value> {
    let (namespace, options) = (args.namespace(ed, 1)?, args.options(3)?);
    let mark = ed.buffer(buffer_handle(ed, &args[0])?)?.extmarks.get(namespace, args.integer(2)? as u32);
    Ok(mark.map_or_else(|| Vec::<Value>::new().into(), |mark| report(ed, &mark, false, &options)))
}

/// `None` for -1, which stands for all.
fn namespace_filter(args: Args) -> Result<Option<Namespace>> {
    Ok(u32::try_from(args.integer(1)?).ok().map(Namespace))
}

/// 0, -1, a mark's id, or a row and column.
fn bound(buffer: &Buffer, namespace: Option<Namespace>, value: &Value) -> Result<Pos> {
    let index = |number| usize::try_from(number).unwrap_or(Pos::MAX_COL);
    match *value {
        Value::Number(0) => Ok(Pos::START),
        Value::Number(-1) => Ok(Pos::new(usize::MAX, 0)),
        Value::Number(id) => {
            let mark = namespace.and_then(|namespace| buffer.extmarks.get(namespace, id as u32));
            mark.map(|mark| mark.start).ok_or_else(|| error!("Invalid mark id (not found): {id}"))
        }
        Value::List(_) => match pair(value, "") {
            Ok((row, col)) => Ok(Pos::new(index(row) + 1, index(col))),
            Err(_) => bail!("Invalid mark position: expected 2 Integer items"),
        },
        _ => bail!("Invalid mark position: expected mark id Integer or 2-item Array"),
    }
}

fn query(ed: &mut Editor, args: Args) -> Result<Value> {
    if args.integer(1)? != -1 {
        args.namespace(ed, 1)?;
    }
    let (buffer, namespace, options) =
        (ed.buffer(buffer_handle(ed, &args[0])?)?, namespace_filter(args)?, args.options(4)?);
    let (from, to) = (bound(buffer, namespace, &args[2])?, bound(buffer, namespace, &args[3])?);
    let (first, last, overlaps, kind) = (from.min(to), from.max(to), options.flag("overlap"), options.string("type")?);
    let is_wanted = |mark: &Extmark| {
        namespace.is_none_or(|namespace| namespace == mark.namespace)
            && mark.start <= last
            && (mark.start >= first || (overlaps && mark.last() >= first))
            && kind
                .as_ref()
                .is_none_or(|kind| mark.decoration.as_ref().is_some_and(|own| decoration::is_of_kind(own, kind)))
    };
    let limit = options.number("limit")?.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX);
    let marks = if from <= to {
        buffer.extmarks.first_touching(first.line..=last.line, limit, is_wanted)
    } else {
        // Backwards, ever more lines are looked at, until enough marks start in them.
        let mut reach = limit.max(1);
        loop {
            let top = last.line.min(buffer.line_count()).saturating_sub(reach).max(first.line);
            let mut marks = buffer.extmarks.first_touching(top..=last.line, usize::MAX, is_wanted);
            if top == first.line || marks.iter().filter(|mark| mark.start.line >= top).count() >= limit {
                marks.reverse();
                break marks;
            }
            reach = reach.saturating_mul(8);
        }
    };
    Ok(Value::list(marks.iter().take(limit).map(|mark| report(ed, mark, true, &options))))
}

fn delete(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, namespace) = (buffer_handle(ed, &args[0])?, args.namespace(ed, 1)?);
    Ok(ed.buffer_mut(buffer)?.extmarks.remove(namespace, args.integer(2)? as u32).is_some().into())
}

fn clear(ed: &mut Editor, args: Args) -> Result<Value> {
    let first = usize::try_from(args.integer(2)?).map_err(|_| error!("Invalid line number: out of range"))? + 1;
    let last = usize::try_from(args.integer(3)?).unwrap_or(usize::MAX);
    let extmarks = &mut ed.buffer_mut(buffer_handle(ed, &args[0])?)?.extmarks;
    let namespace = namespace_filter(args)?;
    if let Some(namespace) = namespace.filter(|_| (first, last) == (1, usize::MAX)) {
        extmarks.clear_namespace(namespace);
        return Ok(Value::Null);
    }
    let mut marks = extmarks.touching(first..=last);
    marks.retain(|mark| namespace.is_none_or(|own| own == mark.namespace) && (first..=last).contains(&mark.start.line));
    extmarks.remove_all(marks);
    Ok(Value::Null)
}

fn set_provider(ed: &mut Editor, args: Args) -> Result<Value> {
    let (namespace, options) = (args.namespace(ed, 0)?, args.options(1)?);
    let provider = Provider {
        on_start: options.function(ed, "on_start")?,
        on_buf: options.function(ed, "on_buf")?,
        on_win: options.function(ed, "on_win")?,
        on_line: options.function(ed, "on_line")?,
        on_end: options.function(ed, "on_end")?,
        only_on_change: ed.context.lua,
    };
    ed.set_decoration_provider(namespace, provider);
    Ok(Value::Null)
}
