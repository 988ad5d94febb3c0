//! Windows and tab pages.

use tenon_commands::wincmd::{move_window, neighbour};
use tenon_editor::value::parse_number;
use tenon_editor::windows::layout::{Axis, Content, Frame};
use tenon_editor::windows::{Split, Tab};
use tenon_editor::{Args, Builtin, Editor, Result, Value, Window, WindowId, bail, dict, list, opt};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        0..=1,
        |ed, args| number_in(ed, ed.tabs.current, args),
        "winnr([{arg}]): the current window's number; or that of `$`, `#` or a neighbour such as `2j`.",
    )
    .types("(string): number"),
    Builtin::new(1..=2, tabpagewinnr, "tabpagewinnr({tabnr} [, {arg}]): winnr() in another tab page.")
        .types("(number, string): number"),
    Builtin::new(0..=1, tabpagenr, "tabpagenr([{arg}]): the current tab page's number; or that of `$` or `#`.")
        .types("(string): number"),
    Builtin::new(0..=1, tabpagebuflist, "tabpagebuflist([{tabnr}]): the buffer of each window in a tab page.")
        .types("(number): list<number>"),
    Builtin::new(
        1..=1,
        |ed, args| about(ed, args, |window| window.buffer.0),
        "winbufnr({nr}): the buffer in a window, or -1.",
    )
    .types("(number): number"),
    Builtin::new(
        1..=1,
        |ed, args| about(ed, args, |window| window.rect.height),
        "winheight({nr}): the height of a window, or -1.",
    )
    .types("(number): number"),
    Builtin::new(
        1..=1,
        |ed, args| about(ed, args, |window| window.rect.width),
        "winwidth({nr}): the width of a window, or -1.",
    )
    .types("(number): number"),
    Builtin::new(0..=1, winlayout, "winlayout([{tabnr}]): the tree of split windows.").types("(number): list"),
    Builtin::new(0..=0, winrestcmd, "winrestcmd(): commands that restore the present window sizes.")
        .types("(): string"),
    Builtin::new(0..=2, win_getid, "win_getid([{winnr} [, {tabnr}]]): the id of a window, or 0.")
        .types("(number, number): number"),
    Builtin::new(1..=1, win_gotoid, "win_gotoid({id}): go to a window; whether it exists.").types("(number): number"),
    Builtin::new(1..=1, win_id2win, "win_id2win({id}): a window's number in this tab page, or 0.")
        .types("(number): number"),
    Builtin::new(1..=1, win_id2tabwin, "win_id2tabwin({id}): [tabnr, winnr] of a window.")
        .types("(number): list<number>"),
    Builtin::new(1..=1, win_findbuf, "win_findbuf({bufnr}): the windows on a buffer.").types("(number): list<number>"),
    Builtin::new(2..=3, win_execute, "win_execute({id}, {command} [, {silent}]): execute() in another window.")
        .types("(number, string|list<string>, string): string")
        .method_base(1),
    Builtin::new(
        0..=1,
        win_gettype,
        "win_gettype([{nr}]): popup, preview, quickfix, loclist, command, autocmd, unknown or empty.",
    )
    .types("(number): string"),
    Builtin::new(1..=1, win_screenpos, "win_screenpos({nr}): [row, col] of a window's top left cell, from 1.")
        .types("(number): list<number>"),
    Builtin::new(2..=3, win_splitmove, "win_splitmove({nr}, {target} [, {options}]): move a window beside another.")
        .types("(number, number, dict): number"),
    Builtin::new(
        2..=2,
        |ed, args| drag(ed, args, Axis::Width),
        "win_move_separator({nr}, {offset}): drag a window's right edge.",
    )
    .types("(number, number): number"),
    Builtin::new(
        2..=2,
        |ed, args| drag(ed, args, Axis::Height),
        "win_move_statusline({nr}, {offset}): drag a window's status line.",
    )
    .types("(number, number): number"),
    Builtin::new(0..=1, getwininfo, "getwininfo([{id}]): a dictionary about each window.")
        .types("(number): list<dict>"),
    Builtin::new(0..=1, gettabinfo, "gettabinfo([{tabnr}]): a dictionary about each tab page.")
        .types("(number): list<dict>"),
    Builtin::new(
        0..=1,
        |_, _| Ok(list![-1, -1]),
        "getwinpos([{timeout}]): [-1, -1], since a terminal's position is not known.",
    )
    .types("(number): list<number>"),
    Builtin::new(0..=0, |_, _| Ok((-1).into()), "getwinposx(): -1, since a terminal's position is not known.")
        .types("(): number"),
    Builtin::new(0..=0, |_, _| Ok((-1).into()), "getwinposy(): -1, since a terminal's position is not known.")
        .types("(): number"),
];

/// 0 is the current one.
pub fn tab_index(ed: &Editor, number: i64) -> Option<usize> {
    if number == 0 {
        Some(ed.tabs.current)
    } else {
        usize::try_from(number.saturating_sub(1)).ok().filter(|&index| index < ed.tabs.pages.len())
    }
}

/// A window number or id in the tab page of that number; 0 is the current one of either.
pub fn window_in_tab(ed: &Editor, tab: i64, number: i64) -> Option<WindowId> {
    let index = tab_index(ed, tab)?;
    let by_number =
        || ed.numbered_windows(&ed.tabs.pages[index]).get(usize::try_from(number.saturating_sub(1)).ok()?).copied();
    if number == 0 { Some(current_in(ed, index)) } else { by_id(ed, number).map(|window| window.id).or_else(by_number) }
}

fn current_in(ed: &Editor, tab: usize) -> WindowId {
    if tab == ed.tabs.current { ed.win().id } else { ed.tabs.pages[tab].current }
}

fn by_id(ed: &Editor, id: i64) -> Option<&Window> {
    ed.window(WindowId(id as usize)).ok()
}

fn given<'a>(ed: &'a Editor, args: Args) -> Result<Option<&'a Window>> {
    Ok(ed.window_from(args.number(0)?).and_then(|id| ed.window(id).ok()))
}

fn about(ed: &mut Editor, args: Args, fact: fn(&Window) -> usize) -> Result<Value> {
    Ok(given(ed, args)?.map_or((-1).into(), |window| fact(window).into()))
}

fn number_in(ed: &Editor, index: usize, args: Args) -> Result<Value> {
    let (tab, which) = (&ed.tabs.pages[index], args.string(0)?);
    let (count, digits) = parse_number(&which);
    let window = match &which[digits..] {
        b"" if args.is_empty() => Some(current_in(ed, index)),
        b"$" => return Ok(ed.numbered_windows(tab).len().into()),
        b"#" => tab.previous,
        &[direction @ (b'h' | b'j' | b'k' | b'l')] => {
            Some(neighbour(ed, current_in(ed, index), char::from(direction), count.max(1) as usize))
        }
        _ => bail!("E15: Invalid expression: \"{which}\""),
    };
    Ok(window.and_then(|id| ed.window_number(id)).unwrap_or(0).into())
}

fn tabpagewinnr(ed: &mut Editor, args: Args) -> Result<Value> {
    tab_index(ed, args.number(0)?).map_or(Ok(0.into()), |index| number_in(ed, index, Args(&args[1..])))
}

fn tabpagenr(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::from(match args.string(0)?.as_bytes() {
        b"" if args.is_empty() => ed.tabs.current + 1,
        b"$" => ed.tabs.pages.len(),
        b"#" => ed.tabs.previous.and_then(|id| ed.tabs.index_of(id)).map_or(0, |index| index + 1),
        _ => bail!("E15: Invalid expression: \"{}\"", args.string(0)?),
    }))
}

fn given_tab<'a>(ed: &'a Editor, args: Args) -> Result<Option<&'a Tab>> {
    Ok(tab_index(ed, args.number(0)?).map(|index| &ed.tabs.pages[index]))
}

fn tabpagebuflist(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffers =
        |tab| Value::list(ed.numbered_windows(tab).into_iter().filter_map(|id| Some(ed.window(id).ok()?.buffer)));
    Ok(given_tab(ed, args)?.map_or(0.into(), buffers))
}

fn winlayout(ed: &mut Editor, args: Args) -> Result<Value> {
    fn describe(frame: &Frame) -> Value {
        match &frame.content {
            Content::Window(id) => list!["leaf", *id],
            Content::Split(axis, parts) => {
                list![if *axis == Axis::Height { "col" } else { "row" }, Value::list(parts.iter().map(describe))]
            }
        }
    }
    Ok(given_tab(ed, args)?.map_or(list![], |tab| describe(&tab.layout)))
}

fn winrestcmd(ed: &mut Editor, _: Args) -> Result<Value> {
    let windows =
        (1..).zip(ed.tab().layout.windows()).filter_map(|(number, id)| Some((number, ed.window(id).ok()?.rect)));
    let once: String = windows
        .map(|(number, rect)| format!(":{number}resize {}|vert :{number}resize {}|", rect.height, rect.width))
        .collect();
    // Sizing one window disturbs those before it, which the second round mends.
    Ok(once.repeat(2).into())
}

fn win_getid(ed: &mut Editor, args: Args) -> Result<Value> {
    let known = args.is_empty() || args.number(0)? > 0;
    Ok(window_in_tab(ed, args.number(1)?, args.number(0)?).filter(|_| known).unwrap_or_default().into())
}

fn win_gotoid(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(id) = by_id(ed, args.number(0)?).map(|window| window.id) else { return Ok(0.into()) };
    ed.enter_window(id).map(|()| 1.into())
}

fn win_id2win(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(by_id(ed, args.number(0)?)
        .filter(|window| window.tab == ed.tab().id)
        .and_then(|window| ed.window_number(window.id))
        .unwrap_or(0)
        .into())
}

fn numbers(ed: &Editor, window: &Window) -> Option<(usize, usize)> {
    Some((ed.tabs.index_of(window.tab)? + 1, ed.window_number(window.id)?))
}

fn win_id2tabwin(ed: &mut Editor, args: Args) -> Result<Value> {
    let (tab, window) = by_id(ed, args.number(0)?).and_then(|window| numbers(ed, window)).unwrap_or_default();
    Ok(list![tab, window])
}

/// Those with numbers, tab page by tab page.
fn in_order(ed: &Editor) -> impl Iterator<Item = &Window> {
    ed.tabs.pages.iter().flat_map(|tab| ed.numbered_windows(tab)).filter_map(|id| ed.window(id).ok())
}

fn win_findbuf(ed: &mut Editor, args: Args) -> Result<Value> {
    let number = args.number(0)? as usize;
    Ok(Value::list(in_order(ed).filter(|window| window.buffer.0 == number).map(|window| window.id)))
}

fn win_execute(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(id) = by_id(ed, args.number(0)?).map(|window| window.id) else { return Ok("".into()) };
    ed.in_window(id, |ed| ed.call("execute", &args[1..]))
}

fn win_gettype(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(window) = given(ed, args)? else { return Ok("unknown".into()) };
    let buffer = ed.buffer_of(window);
    Ok(Value::from(match &window.float {
        Some(float) if float.is_stand_in => "autocmd",
        Some(_) => "popup",
        None if window.options.flag(opt::previewwindow) => "preview",
        None if buffer.name() == "[Command Line]" => "command",
        None if buffer.shows_location_list() => "loclist",
        None if buffer.options.string(opt::buftype) == "quickfix" => "quickfix",
        None => "",
    }))
}

fn win_screenpos(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(given(ed, args)?.map_or(list![0, 0], |window| list![window.rect.row + 1, window.rect.col + 1]))
}

fn win_splitmove(ed: &mut Editor, args: Args) -> Result<Value> {
    let splits = |index| {
        Ok::<_, tenon_editor::Error>(ed.window_from(args.number(index)?).filter(|&id| ed.tab().layout.holds(id)))
    };
    let Some((moved, beside)) = splits(0)?.zip(splits(1)?).filter(|(moved, beside)| moved != beside) else {
        bail!("E957: Invalid window number")
    };
    let options = args.dict(2)?;
    let usual = ed.usual_split(options.flag("vertical"), options.number("size")?.map(|size| size.max(1) as usize));
    let before = if options.contains("rightbelow") { !options.flag("rightbelow") } else { usual.before };
    move_window(ed, moved, Some(beside), Split { before, ..usual }).map(|()| 0.into())
}

fn drag(ed: &mut Editor, args: Args, axis: Axis) -> Result<Value> {
    if given(ed, args)?.is_some_and(|window| window.tab != ed.tab().id) {
        bail!("E1308: Cannot resize a window in another tab page");
    }
    let split = given(ed, args)?.filter(|window| window.float.is_none());
    let Some((id, rect)) = split.map(|window| (window.id, window.rect)) else { return Ok(0.into()) };
    if neighbour(ed, id, if axis == Axis::Height { 'j' } else { 'l' }, 1) == id {
        // Below the last status line there is only the command line to take from.
        let rows =
            ed.number(opt::cmdheight).saturating_sub(if axis == Axis::Height { args.number(1)? } else { 0 }).max(1);
        return ed.set_option(opt::cmdheight, rows, tenon_editor::options::Target::Both).map(|()| 1.into());
    }
    let size = [rect.height, rect.width][axis as usize].saturating_add_signed(args.number(1)? as isize);
    ed.resize_window(id, axis, size).map(|()| 1.into())
}

fn getwininfo(ed: &mut Editor, args: Args) -> Result<Value> {
    let wanted = args.number(0)?;
    let ids: Vec<WindowId> = if args.is_empty() {
        in_order(ed).map(|window| window.id).collect()
    } else {
        Vec::from_iter(by_id(ed, wanted).map(|window| window.id))
    };
    let mut found = Vec::new();
    for id in ids {
        ed.scroll_to_cursor(id);
        let kind = win_gettype(ed, Args(&[id.into()]))?.to_str()?;
        let window = ed.window(id)?;
        let is_everywhere = window.float.as_ref().is_some_and(|float| float.everywhere);
        let tab = ed.tabs.index_of(window.tab).filter(|_| !is_everywhere).map_or(0, |index| index + 1);
        let number = ed.window_number(id).unwrap_or_default();
        found.push(dict! {
            "tabnr" => tab, "winnr" => number, "winid" => id, "bufnr" => window.buffer, "height" => window.rect.height,
            "width" => window.rect.width, "winrow" => window.rect.row + 1, "wincol" => window.rect.col + 1,
            "topline" => window.top_line, "botline" => ed.bottom_line(window), "leftcol" => window.left_column,
            "textoff" => ed.gutter(window).width(), "status_height" => window.status_height(), "winbar" => Value::flag(window.has_bar),
            "terminal" => Value::flag(kind == "terminal"), "quickfix" => Value::flag(kind == "quickfix" || kind == "loclist"),
            "loclist" => Value::flag(kind == "loclist"), "variables" => window.variables.clone(),
        });
    }
    Ok(Value::list(found))
}

fn gettabinfo(ed: &mut Editor, args: Args) -> Result<Value> {
    let wanted = tab_index(ed, args.number(0)?);
    let tabs = ed.tabs.pages.iter().enumerate().filter(|(index, _)| args.is_empty() || Some(*index) == wanted);
    Ok(Value::list(tabs.map(|(index, tab)| dict! { "tabnr" => index + 1, "variables" => tab.variables.clone(), "windows" => Value::list(ed.numbered_windows(tab)) })))
}
