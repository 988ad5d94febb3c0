//! The cursor, marks and other positions.

use tenon_editor::marks::Place;
use tenon_editor::{Args, BufferId, Builtin, Editor, Pos, Result, Value, bail, dict, list};
use tenon_text::chars;

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=2, line, "line({expr} [, {winid}]): the line of a position.").types("(string, number): number"),
    Builtin::new(
        1..=2,
        |ed, args| col(ed, args, Unit::Bytes),
        "col({expr} [, {winid}]): the byte column of a position, from 1.",
    )
    .types("(string|list, number): number"),
    Builtin::new(
        1..=2,
        |ed, args| col(ed, args, Unit::Chars),
        "charcol({expr} [, {winid}]): the character column of a position, from 1.",
    )
    .types("(string|list, number): number"),
    Builtin::new(1..=3, virtcol, "virtcol({expr} [, {list} [, {winid}]]): the screen column of a position, from 1.")
        .types("(string|list, bool, number): number/any"),
    Builtin::new(3..=3, virtcol2col, "virtcol2col({winid}, {lnum}, {col}): the byte column at a screen column.")
        .types("(number, number, number): number"),
    Builtin::new(
        1..=1,
        |ed, args| getpos(ed, args, Unit::Bytes),
        "getpos({expr}): [bufnum, lnum, col, off] of a position.",
    )
    .types("(string): list<number>"),
    Builtin::new(1..=1, |ed, args| getpos(ed, args, Unit::Chars), "getcharpos({expr}): getpos(), counting characters.")
        .types("(string): list<number>"),
    Builtin::new(2..=2, |ed, args| setpos(ed, args, Unit::Bytes), "setpos({expr}, {list}): set the cursor or a mark.")
        .types("(string, list<number>): number")
        .method_base(1),
    Builtin::new(
        2..=2,
        |ed, args| setpos(ed, args, Unit::Chars),
        "setcharpos({expr}, {list}): setpos(), counting characters.",
    )
    .types("(string, list<number>): number")
    .method_base(1),
    Builtin::new(
        0..=1,
        |ed, args| getcurpos(ed, args, Unit::Bytes),
        "getcurpos([{winid}]): the cursor's position and wanted column.",
    )
    .types("(number): list<number>"),
    Builtin::new(
        0..=1,
        |ed, args| getcurpos(ed, args, Unit::Chars),
        "getcursorcharpos([{winid}]): getcurpos(), counting characters.",
    )
    .types("(number): list<number>"),
    Builtin::new(
        1..=3,
        |ed, args| cursor(ed, args, Unit::Bytes),
        "cursor({lnum}, {col} [, {off}]): move the cursor; also takes one list.",
    )
    .types("(number|string|list, number, number): number"),
    Builtin::new(
        1..=3,
        |ed, args| cursor(ed, args, Unit::Chars),
        "setcursorcharpos({lnum}, {col} [, {off}]): cursor(), counting characters.",
    )
    .types("(number|string|list, number, number): number"),
    Builtin::new(
        0..=0,
        |ed, _| Ok((cursor_cell(ed).0 + 1).into()),
        "winline(): the cursor's row in the window, from 1.",
    )
    .types("(): number"),
    Builtin::new(
        0..=0,
        |ed, _| Ok((cursor_cell(ed).1 + 1).into()),
        "wincol(): the cursor's column in the window, from 1.",
    )
    .types("(): number"),
    Builtin::new(0..=0, winsaveview, "winsaveview(): the cursor and scroll position, for winrestview().")
        .types("(): dict<number>"),
    Builtin::new(1..=1, winrestview, "winrestview({dict}): restore the cursor and scroll position.")
        .types("(dict): void"),
    Builtin::new(3..=3, screenpos, "screenpos({winid}, {lnum}, {col}): where a character is on the screen.")
        .types("(number, number, number): dict<number>"),
    Builtin::new(0..=0, getmousepos, "getmousepos(): where the last mouse event was.").types("(): dict<number>"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Bytes,
    Chars,
}

impl Unit {
    /// The column as scripts count it, from 1.
    fn number(self, ed: &Editor, Place { buffer, pos }: Place) -> usize {
        match ed.buffer(buffer) {
            _ if pos.col >= Pos::MAX_COL - 1 => Pos::MAX_COL,
            Ok(buffer) if self == Unit::Chars => {
                chars::clusters(&buffer.line(pos.line))
                    .take_while(|(at, cluster)| at + cluster.len() <= pos.col)
                    .count()
                    + 1
            }
            _ => pos.col + 1,
        }
    }

    fn offset(self, ed: &Editor, buffer: BufferId, line: usize, number: i64) -> usize {
        let index = (number.max(1) as usize - 1).min(Pos::MAX_COL);
        let text = ed.buffer(buffer).ok().filter(|_| self == Unit::Chars).map(|buffer| buffer.line(line));
        text.map_or(index, |text| chars::clusters(&text).nth(index).map_or(text.len(), |(at, _)| at))
    }
}

/// The place that `.`, `$`, `'x`, `v`, `w0`, `w$` or `[lnum, col]` names. `$` is the last line, or with `in_line` the line's end.
pub fn place(ed: &mut Editor, value: &Value, in_line: bool) -> Result<Option<Place>> {
    let (buffer, cursor) = (ed.buf().id, ed.cursor());
    let pos = match value {
        Value::List(items) => {
            let (Some(line), Some(col)) = (items.get(0), items.get(1)) else { return Ok(None) };
            let line = line.to_number()?.max(0) as usize;
            let len = ed.buf().line(line).len();
            let col = if matches!(&col, Value::String(text) if *text == "$") {
                len + 1
            } else {
                col.to_number()?.max(0) as usize
            };
            let virt = items.get(2).map_or(Ok(0), |off| off.to_number())?.max(0) as usize;
            ((1..=ed.buf().line_count()).contains(&line) && (1..=len + 1).contains(&col)).then(|| Pos {
                line,
                col: col - 1,
                virt,
            })
        }
        value => match value.to_str()?.as_bytes() {
            [b'.', rest @ ..] if rest.is_empty() || !ed.context.vim9 => Some(cursor),
            b"v" => Some(ed.visual.map_or(cursor, |visual| visual.anchor)),
            [b'\'', name, ..] => return Ok(ed.mark(char::from(*name))),
            [b'$', ..] if in_line => Some(Pos::new(cursor.line, ed.cursor_line().len())),
            [b'$', ..] => Some(Pos::new(ed.buf().line_count(), 0)),
            [b'w', edge @ (b'0' | b'$')] => {
                ed.update_folds();
                ed.scroll_to_cursor(ed.win().id);
                Some(Pos::new(if *edge == b'0' { ed.win().top_line } else { ed.bottom_line(ed.win()) }, 0))
            }
            name if ed.context.vim9 => {
                bail!("E1209: Invalid value for a line number: \"{}\"", tenon_editor::show(name))
            }
            _ => None,
        },
    };
    Ok(pos.map(|pos| Place { buffer, pos }))
}

/// A `{lnum}` argument: a number, or what `line()` takes.
pub fn line_number(ed: &mut Editor, value: &Value) -> Result<i64> {
    match if ed.context.vim9 && matches!(value, Value::String(_)) { 0 } else { value.to_number()? } {
        0 if matches!(value, Value::String(_)) => Ok(place(ed, value, false)?.map_or(0, |place| place.pos.line as i64)),
        number => Ok(number),
    }
}

/// Runs `query` in the window that the argument at `index` names, if there is one. An unknown window gives `missing`.
fn in_window(
    ed: &mut Editor,
    args: Args,
    index: usize,
    missing: Value,
    query: impl FnOnce(&mut Editor) -> Result<Value>,
) -> Result<Value> {
    ed.window_from(args.number(index)?).map_or(Ok(missing), |window| ed.in_window(window, query))
}

fn line(ed: &mut Editor, args: Args) -> Result<Value> {
    in_window(ed, args, 1, 0.into(), |ed| Ok(place(ed, &args[0], false)?.map_or(0, |place| place.pos.line).into()))
}

/// In the current buffer, with `Pos::MAX_COL` made the line's end.
fn place_in_line(ed: &mut Editor, value: &Value) -> Result<Option<Place>> {
    let mut found = place(ed, value, true)?.filter(|place| place.buffer == ed.buf().id);
    if let Some(Place { pos, .. }) = found.as_mut().filter(|place| place.pos.col >= Pos::MAX_COL - 1) {
        pos.col = ed.buf().line(pos.line).len();
    }
    Ok(found)
}

fn col(ed: &mut Editor, args: Args, unit: Unit) -> Result<Value> {
    if !matches!(args[0], Value::String(_) | Value::List(_)) {
        bail!("E1222: String or List required for argument 1");
    }
    if args.get(1).is_some_and(|window| !matches!(window, Value::Number(_))) {
        bail!("E1210: Number required for argument 2");
    }
    in_window(ed, args, 1, 0.into(), |ed| {
        Ok(place_in_line(ed, &args[0])?.map_or(0, |place| unit.number(ed, place)).into())
    })
}

fn virtcol(ed: &mut Editor, args: Args) -> Result<Value> {
    let both = args.flag(1)?;
    let answer = |first: usize, last: usize| if both { list![first, last] } else { last.into() };
    in_window(ed, args, 2, answer(0, 0), |ed| {
        let Some(Place { pos, .. }) = place_in_line(ed, &args[0])? else { return Ok(answer(0, 0)) };
        let text = ed.buf().line(pos.line);
        let columns = ed.line_layout(ed.win()).virtual_columns(&text, pos.col);
        let on_tab = text.get(pos.col).is_none_or(|&byte| byte == b'\t');
        let shift = super::decorations::inline_width(ed.buf(), pos);
        let columns = columns.start + shift..columns.end + shift;
        let exact = columns.start + pos.virt + 1;
        Ok(if ed.is_virtual_editing() && on_tab {
            answer(exact, exact)
        } else {
            answer(columns.start + 1, columns.end)
        })
    })
}

fn virtcol2col(ed: &mut Editor, args: Args) -> Result<Value> {
    let (_, line, column) = (args.exact_number(0)?, args.exact_number(1)?, args.exact_number(2)?);
    in_window(ed, args, 0, (-1).into(), |ed| {
        if line < 1 || line as usize > ed.buf().line_count() || column < 0 {
            return Ok((-1).into());
        }
        let text = ed.buf().line(line as usize);
        let col = ed
            .line_layout(ed.win())
            .col_at_virtual(&text, column.max(1) as usize - 1)
            .0
            .min(chars::previous_cluster(&text, text.len()));
        Ok((col + usize::from(!text.is_empty())).into())
    })
}

fn getpos(ed: &mut Editor, args: Args, unit: Unit) -> Result<Value> {
    let is_global =
        matches!(&args[0], Value::String(name) if matches!(name.as_bytes(), [b'\'', b'A'..=b'Z' | b'0'..=b'9']));
    Ok(place(ed, &args[0], false)?.map_or(list![0, 0, 0, 0], |place| {
        list![if is_global { place.buffer.0 } else { 0 }, place.pos.line, unit.number(ed, place), place.pos.virt]
    }))
}

fn getcurpos(ed: &mut Editor, args: Args, unit: Unit) -> Result<Value> {
    in_window(ed, args, 0, list![0, 0, 0, 0, 0], |ed| {
        let pos = ed.cursor();
        Ok(list![
            0,
            pos.line,
            unit.number(ed, Place { buffer: ed.buf().id, pos }),
            pos.virt,
            (ed.wanted_column() + 1).min(Pos::MAX_COL)
        ])
    })
}

fn numbers(value: &Value) -> Result<Vec<i64>> {
    let Value::List(items) = value else { bail!("E474: Invalid argument") };
    items.to_vec().iter().map(Value::to_number).collect()
}

/// `rest` is the offset and the wanted column, each if given.
fn move_cursor(ed: &mut Editor, pos: Pos, rest: &[i64]) {
    let text = ed.buf().line(pos.line.clamp(1, ed.buf().line_count()));
    let keeps_offset = ed.is_virtual_editing() || text.get(pos.col) == Some(&b'\t');
    let offset = rest.first().filter(|_| keeps_offset).map_or(0, |&off| off.max(0) as usize);
    let is_beyond = pos.col < Pos::MAX_COL - 1 && ed.option_has(tenon_editor::opt::virtualedit, "all");
    ed.set_cursor(Pos { virt: offset + if is_beyond { pos.col.saturating_sub(text.len()) } else { 0 }, ..pos });
    if let Some(&wanted) = rest.get(1).filter(|&&wanted| wanted > 0) {
        ed.win_mut().wanted_column =
            Some(if wanted as usize >= Pos::MAX_COL { Pos::MAX_COL } else { wanted as usize - 1 });
    }
}

fn setpos(ed: &mut Editor, args: Args, unit: Unit) -> Result<Value> {
    let given = numbers(&args[1]).unwrap_or_default();
    let [buffer @ 0..=i64::MAX, line @ 0..=i64::MAX, col @ 0..=i64::MAX, ref rest @ ..] = given[..] else {
        return Ok((-1).into());
    };
    let buffer = if buffer == 0 { ed.buf().id } else { BufferId(buffer as usize) };
    if unit == Unit::Chars && !ed.buffer(buffer).is_ok_and(|buffer| buffer.loaded) {
        return Ok((-1).into());
    }
    let col = if col as usize >= Pos::MAX_COL { Pos::MAX_COL } else { unit.offset(ed, buffer, line as usize, col) };
    let pos = Pos { line: line as usize, col, virt: rest.first().map_or(0, |&off| off.max(0) as usize) };
    match args.string(0)?.as_bytes() {
        b"." => move_cursor(ed, pos, rest),
        &[b'\'', name] if ed.set_mark(char::from(name), Place { buffer, pos }).is_err() => return Ok((-1).into()),
        [b'\'', _] => {}
        _ => bail!("E474: Invalid argument"),
    }
    Ok(0.into())
}

fn cursor(ed: &mut Editor, args: Args, unit: Unit) -> Result<Value> {
    let given = match args.0 {
        [only] => numbers(only)?,
        _ => vec![line_number(ed, &args[0])?, args.number(1)?, args.number(2)?],
    };
    let (&[line, col, ref rest @ ..], ..=4) = (&given[..], given.len()) else { bail!("E474: Invalid argument") };
    if line < 0 || col < 0 {
        bail!("E475: Invalid argument: {}", line.min(col));
    }
    let line = if line == 0 { ed.cursor().line } else { (line as usize).min(ed.buf().line_count()) };
    let col = if col == 0 { ed.cursor().col } else { unit.offset(ed, ed.buf().id, line, col) };
    move_cursor(ed, Pos::new(line, col), rest);
    Ok(0.into())
}

fn cursor_cell(ed: &mut Editor) -> (usize, usize) {
    ed.update_folds();
    ed.scroll_to_cursor(ed.win().id);
    ed.cursor_cell(ed.win())
}

fn winsaveview(ed: &mut Editor, _: Args) -> Result<Value> {
    if ed.win_mut().state::<tenon_editor::windows::ScrollOwed>().0.take() == Some(ed.cursor()) {
        ed.scroll_to_cursor(ed.win().id);
    }
    let window = ed.win();
    let view = dict! {
        "lnum" => window.cursor.line, "col" => window.cursor.col, "coladd" => window.cursor.virt,
        "curswant" => ed.wanted_column(), "topline" => window.top_line, "topfill" => ed.virtual_rows(window, window.top_line)[0],
        "leftcol" => window.left_column, "skipcol" => window.skipped_rows * ed.text_width(window),
    };
    Ok(view.into())
}

fn winrestview(ed: &mut Editor, args: Args) -> Result<Value> {
    let view = args.dict(0)?;
    ed.win_mut().states.remove::<tenon_editor::windows::ScrollOwed>();
    let field = |name| Ok::<_, tenon_editor::Error>(view.number(name)?.map(|number| number.max(0) as usize));
    let (old, last, width) = (ed.cursor(), ed.buf().line_count(), ed.text_width(ed.win()));
    let cursor = ed.clamp(Pos {
        line: field("lnum")?.unwrap_or(old.line),
        col: field("col")?.unwrap_or(old.col),
        virt: field("coladd")?.unwrap_or(old.virt),
    });
    let window = ed.win_mut();
    (window.cursor, window.wanted_column) = (cursor, field("curswant")?.or(window.wanted_column));
    window.top_line = field("topline")?.unwrap_or(window.top_line).clamp(1, last);
    window.top_fill = field("topfill")?.map(|rows| (window.top_line, rows)).or(window.top_fill);
    window.left_column = field("leftcol")?.unwrap_or(window.left_column);
    window.skipped_rows = field("skipcol")?.map_or(window.skipped_rows, |columns| columns / width);
    Ok(0.into())
}

fn screenpos(ed: &mut Editor, args: Args) -> Result<Value> {
    in_window(ed, args, 0, dict! {}.into(), |ed| {
        let pos = Pos::new(args.number(1)?.max(0) as usize, args.number(2)?.max(1) as usize - 1);
        if pos.line == 0 || pos.line > ed.buf().line_count() {
            bail!("E966: Invalid line number: {}", pos.line);
        }
        cursor_cell(ed);
        let rect = ed.win().rect;
        let (row, col, width) = ed
            .cell_in_window(ed.win(), pos)
            .map_or((0, 0, 1), |(row, col)| (rect.row + row + 1, rect.col + col + 1, ed.columns_of(pos).len()));
        let on_tab = ed.buf().line(pos.line).get(pos.col) == Some(&b'\t');
        Ok(dict! { "row" => row, "col" => col, "endcol" => col + width - 1, "curscol" => if on_tab { col + width - 1 } else { col } }.into())
    })
}

fn getmousepos(ed: &mut Editor, _: Args) -> Result<Value> {
    let (row, col) = ed.typeahead.mouse;
    let result = dict! { "screenrow" => row + 1, "screencol" => col + 1, "winid" => 0, "winrow" => 0, "wincol" => 0, "line" => 0, "column" => 0, "coladd" => 0 };
    let pointed = super::decorations::popup_under_pointer(ed).or_else(|| ed.window_at(row, col));
    if let Some(window) = pointed.and_then(|id| ed.window(id).ok()) {
        let (text, outline) = (window.rect, window.outline());
        let (inner_row, inner_col) = (row - outline.row, col - outline.col);
        let pos = text.contains(row, col).then(|| ed.pos_at_cell(window, row - text.row, col - text.col));
        let cell = |pos: Pos| ed.cell_in_window(window, pos).map_or(col, |(_, cell)| text.col + cell);
        let found = [
            ("winid", window.id.0),
            ("winrow", inner_row + 1),
            ("wincol", inner_col + 1),
            ("line", pos.map_or(0, |pos| pos.line)),
            ("column", pos.map_or(0, |pos| pos.col + 1)),
            ("coladd", pos.map_or(0, |pos| col.saturating_sub(cell(pos)))),
        ];
        found.into_iter().for_each(|(key, value)| _ = result.insert(key, value));
    }
    Ok(result.into())
}
