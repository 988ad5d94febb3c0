//! Opening and arranging windows from a configuration: floats and splits.

use super::args::{ApiArgs, ApiOptions, buffer_handle, expected, one_or_many, pair, row, window_handle};
use tenon_editor::autocmd::Event;
use tenon_editor::ex::{Address, ExCommand, Invocation};
use tenon_editor::messages::Chunk;
use tenon_editor::options::opt;
use tenon_editor::windows::Split;
use tenon_editor::windows::float::{Align, Float, Relative};
use tenon_editor::windows::layout::Axis;
use tenon_editor::{
    Args, BufferId, Builtin, Dict, Editor, Pos, Result, Str, Value, WindowId, bail, dict, error, list, takes,
};

pub const ROWS: &[Builtin] = &[
    row!(3, open, "nvim_open_win({buffer}, {enter}, {config}): a new float when `relative` is given, or else a split.")
        .types("(number, bool|number, dict): number"),
    row!(
        2,
        set_config,
        "nvim_win_set_config({window}, {config}): changes the parts of its configuration that are given."
    )
    .types("(number, dict): any"),
    row!(1, get_config, "nvim_win_get_config({window}): its configuration; `relative` is empty for a split.")
        .types("(number): dict"),
];

pub const COMMANDS: &[ExCommand] = &[ExCommand::new(
    "fc[lose]",
    takes!(RANGE BANG BAR),
    close_topmost,
    "Close the topmost float, or [count] of them; with ! all.",
)
.address(Address::Other)];

const KEYS: &str = "relative:S win:I anchor:S width height bufpos:A row col focusable:B mouse:B external:B zindex:I style:S \
    border title title_pos:S footer footer_pos:S noautocmd:B fixed:B hide:B vertical:B split:S";
const DEFAULT_ZINDEX: i64 = 50;
const ALIGNMENTS: [(&str, Align); 3] = [("left", Align::Left), ("center", Align::Center), ("right", Align::Right)];
/// Clockwise from the top left corner.
const BORDERS: [(&str, [&str; 8]); 6] = [
    ("single", ["┌", "─", "┐", "│", "┘", "─", "└", "│"]),
    ("double", ["╔", "═", "╗", "║", "╝", "═", "╚", "║"]),
    ("rounded", ["╭", "─", "╮", "│", "╯", "─", "╰", "│"]),
    ("bold", ["┏", "━", "┓", "┃", "┛", "━", "┗", "┃"]),
    ("solid", [" "; 8]),
    ("shadow", ["", "", " ", " ", " ", " ", " ", ""]),
];

fn close_topmost(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let height = |id: WindowId| Some((ed.window(id).ok()?.float.as_ref().filter(|float| !float.popup)?.zindex, id));
    let mut floats: Vec<_> = ed.tab().floats.iter().copied().filter_map(height).collect();
    floats.sort_by_key(|(zindex, _)| *zindex);
    let count = if call.bang { usize::MAX } else { call.count().unwrap_or(1) };
    for (_, id) in floats.into_iter().rev().take(count) {
        if ed.window(id).is_ok() {
            ed.close_window(id, false)?;
        }
    }
    Ok(())
}

fn is_floating(config: &Dict) -> Result<bool> {
    Ok(config.string("relative")?.is_some_and(|relative| !relative.is_empty()))
}

fn open(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, enter, config) = (buffer_handle(ed, &args[0])?, args.flag(1)?, args.options(2)?);
    ed.check_text_lock()?;
    config.check_keys(KEYS)?;
    super::windows::spare_command_window(ed, enter.then_some(ed.win().id), Some(buffer))?;
    let open = |ed: &mut Editor| {
        let id = if is_floating(&config)? { open_float(ed, buffer, &config)? } else { open_split(ed, &config)? };
        if enter {
            ed.enter_window(id)?;
        }
        ed.window(id).map_err(|_| error!("Window was closed immediately"))?;
        ed.in_window(id, |ed| match ed.buf().id == buffer {
            true if ed.win().float.is_some() => {
                ed.load_buffer(buffer).and_then(|()| ed.fire(Event::BufWinEnter).map(drop))
            }
            _ => ed.show_buffer(buffer),
        })?;
        ed.window(id).map_err(|_| error!("Window was closed immediately"))?;
        apply_style(ed, id, &config)?;
        Ok(id.into())
    };
    if config.flag("noautocmd") { ed.without_autocmds(open) } else { open(ed) }
}

fn open_float(ed: &mut Editor, buffer: BufferId, config: &Dict) -> Result<WindowId> {
    if let Some(missing) = ["width", "height"].into_iter().find(|key| config.given(key).is_none()) {
        bail!("Must specify '{missing}'");
    }
    let border = parse_border(&ed.string(opt::winborder).into())?;
    let float = configure(ed, Float { zindex: DEFAULT_ZINDEX, focusable: true, border, ..Float::default() }, config)?;
    // It opens in the tab page of the window that it is relative to.
    let parent = if let Relative::Window(parent) = float.relative { parent } else { ed.win().id };
    let open = |ed: &mut Editor| ed.open_float(buffer, float).inspect(|&id| stack_below_unseen(ed, id));
    let id = if ed.window(parent)?.tab == ed.tab().id { open(ed) } else { ed.in_window(parent, open) }?;
    ed.in_window(id, |ed| ed.fire(Event::WinNew))?;
    Ok(id)
}

/// The float that was opened last, and during which redraw count.
#[derive(Default)]
struct LatestFloat(Option<(i64, WindowId)>);

/// In Neovim, of the floats opened between two redraws, the earlier ones lie on top. Plugins that open a window and
/// then another for its border rely on that.
fn stack_below_unseen(ed: &mut Editor, id: WindowId) {
    let redraws = ed.redraw_count();
    let previous = ed.state::<LatestFloat>().0.replace((redraws, id)).filter(|(then, _)| *then == redraws);
    let floats = &mut ed.tab_mut().floats;
    if let Some(index) = previous.and_then(|(_, previous)| floats.iter().position(|&own| own == previous)) {
        floats[index..].rotate_right(1);
    }
}

fn open_split(ed: &mut Editor, config: &Dict) -> Result<WindowId> {
    let (beside, split) =
        parse_split(ed, config)?.ok_or_else(|| error!("Must specify 'relative', 'split' or 'vertical'"))?;
    ed.split_window(beside, split, false)
}

fn parse_split(ed: &Editor, config: &Dict) -> Result<Option<(WindowId, Split)>> {
    let (axis, before) = match config.string("split")?.as_deref() {
        Some(b"left") => (Axis::Width, true),
        Some(b"right") => (Axis::Width, false),
        Some(b"above") => (Axis::Height, true),
        Some(b"below") => (Axis::Height, false),
        Some(_) => bail!("Invalid value of 'split' key"),
        None if config.flag("vertical") => (Axis::Width, !ed.flag(opt::splitright)),
        None if config.contains("vertical") || config.contains("win") => (Axis::Height, !ed.flag(opt::splitbelow)),
        None => return Ok(None),
    };
    if let Some(key) = ["row", "col", "bufpos"].into_iter().find(|key| config.given(key).is_some()) {
        bail!("non-float cannot have '{key}'");
    }
    let beside = config.number("win")?.unwrap_or(0);
    let size = size(config, if axis == Axis::Width { "width" } else { "height" })?;
    Ok(Some((window_handle(ed, &beside.max(0).into())?, Split { axis, size, before, outermost: beside < 0 })))
}

fn size(config: &Dict, key: &str) -> Result<Option<usize>> {
    match config.given(key) {
        None => Ok(None),
        Some(Value::Number(size @ 1..)) => Ok(Some(size as usize)),
        Some(_) => bail!("'{key}' key must be a positive Integer"),
    }
}

fn apply_style(ed: &mut Editor, id: WindowId, config: &Dict) -> Result<()> {
    if config.string("style")?.is_some_and(|style| style == "minimal") {
        let options = &mut ed.window_mut(id)?.options;
        for id in [opt::number, opt::relativenumber, opt::cursorline, opt::cursorcolumn, opt::spell, opt::list] {
            options.store(id, false);
        }
        options.store(opt::foldcolumn, 0);
        options.store(opt::signcolumn, "auto");
        options.store(opt::colorcolumn, "");
        options.store(opt::statuscolumn, "");
        options.store(opt::fillchars, "eob: ");
    }
    Ok(())
}

fn coordinate(config: &Dict, key: &str) -> Result<Option<f64>> {
    match config.given(key) {
        None => Ok(None),
        Some(Value::Number(number)) => Ok(Some(number as f64)),
        Some(Value::Float(number)) => Ok(Some(number)),
        Some(_) => Err(expected("Float", key)),
    }
}

/// A place relative to the cursor, the mouse or a buffer position is turned into one in a window, once.
fn place(ed: &mut Editor, float: &mut Float, config: &Dict) -> Result<()> {
    let window = window_handle(ed, &config.given("win").unwrap_or(0.into()))?;
    let (relative, origin) = match (config.string("relative")?.unwrap_or_default().as_bytes(), config.given("bufpos")) {
        (b"editor", _) => (Relative::Editor, (0, 0)),
        (b"mouse", _) => (Relative::Editor, ed.typeahead.mouse),
        (b"laststatus", _) => (Relative::Editor, (ed.screen_size().0.saturating_sub(ed.size(opt::cmdheight) + 1), 0)),
        (b"cursor", _) => {
            ed.scroll_to_cursor(ed.win().id);
            (Relative::Window(ed.win().id), ed.cursor_cell(ed.win()))
        }
        (b"win", Some(position)) => {
            let (row, col) = pair(&position, "bufpos")?;
            let cell = ed.cell_in_window(ed.window(window)?, Pos::new(row.max(0) as usize + 1, col.max(0) as usize));
            (Relative::Window(window), cell.unwrap_or_default())
        }
        (b"win", None) => (Relative::Window(window), (0, 0)),
        _ => bail!("Invalid value of 'relative' key"),
    };
    let below = config.given("bufpos").map(|_| if float.anchor_bottom { 0.0 } else { 1.0 });
    let Some((row, col)) = coordinate(config, "row")?.or(below).zip(coordinate(config, "col")?.or(below.map(|_| 0.0)))
    else {
        bail!("'relative' requires 'row'/'col' or 'bufpos'");
    };
    (float.relative, float.row, float.col) = (relative, row + origin.0 as f64, col + origin.1 as f64);
    Ok(())
}

fn configure(ed: &mut Editor, mut float: Float, config: &Dict) -> Result<Float> {
    if let Some(anchor) = config.string("anchor")? {
        let [vertical @ (b'N' | b'S'), horizontal @ (b'W' | b'E')] = anchor.to_ascii_uppercase()[..] else {
            bail!("Invalid value of 'anchor' key");
        };
        (float.anchor_bottom, float.anchor_right) = (vertical == b'S', horizontal == b'E');
    }
    if is_floating(config)? {
        place(ed, &mut float, config)?;
    }
    float.width = size(config, "width")?.unwrap_or(float.width);
    float.height = size(config, "height")?.unwrap_or(float.height);
    float.zindex = config.number("zindex")?.unwrap_or(float.zindex);
    float.focusable = config.flag_or("focusable", float.focusable);
    float.ignores_mouse = !config.flag_or("mouse", config.flag_or("focusable", !float.ignores_mouse));
    float.is_fixed = config.flag_or("fixed", float.is_fixed);
    float.hidden = config.flag_or("hide", float.hidden);
    if let Some(border) = config.given("border") {
        float.border = parse_border(&border)?;
    }
    for (key, chunks, align) in
        [("title", &mut float.title, &mut float.title_align), ("footer", &mut float.footer, &mut float.footer_align)]
    {
        if let Some(text) = config.given(key) {
            match &text {
                Value::List(list) if list.is_empty() => bail!("title/footer cannot be an empty array"),
                Value::List(_) | Value::String(_) => {}
                _ => bail!("title/footer must be string or array"),
            }
            *chunks = one_or_many(Some(text)).iter().map(parse_chunk).collect::<Result<_>>()?;
            chunks.retain(|chunk| !chunk.text.is_empty());
        }
        if let Some(name) = config.string(&format!("{key}_pos"))? {
            *align =
                ALIGNMENTS.iter().find(|(own, _)| name == *own).ok_or_else(|| error!("invalid {key}_pos value"))?.1;
        }
    }
    Ok(float)
}

/// Text, or a list of text and a highlight group.
fn parse_chunk(value: &Value) -> Result<Chunk> {
    let parts = one_or_many(Some(value.clone()));
    let group = one_or_many(parts.get(1).cloned()).pop();
    Ok(Chunk { text: Args(&parts).string(0)?, group: group.map_or(Ok(Str::new()), |group| group.to_str())? })
}

fn parse_border(value: &Value) -> Result<Option<[Chunk; 8]>> {
    let Value::List(list) = value else {
        let name = value.to_str()?;
        return match BORDERS.iter().find(|(own, _)| name == *own) {
            Some((_, parts)) => Ok(Some(parts.map(|part| Chunk::new(part, "")))),
            None if name.is_empty() || name == "none" => Ok(None),
            None => bail!("invalid border style \"{name}\""),
        };
    };
    let parts = list.to_vec().iter().map(parse_chunk).collect::<Result<Vec<_>>>()?;
    if ![1, 2, 4, 8].contains(&parts.len()) {
        bail!("invalid number of border chars");
    }
    Ok(Some(std::array::from_fn(|index| parts[index % parts.len()].clone())))
}

fn set_config(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, config) = (window_handle(ed, &args[0])?, args.options(1)?);
    config.check_keys(KEYS)?;
    let (old, rect) = ed.window(id).map(|window| (window.float.clone(), window.rect))?;
    let moves = config.contains("split") || config.contains("vertical");
    if old.is_none() && !moves && config.given("win").is_some() && !is_floating(&config)? {
        bail!("non-float with 'win' requires at least 'split' or 'vertical'");
    }
    if old.is_some() && !moves && !is_floating(&config)? && ["row", "col"].iter().any(|key| config.given(key).is_some())
    {
        bail!("Missing 'relative' field when reconfiguring floating window {}", id.0);
    }
    if is_floating(&config)? || (old.is_some() && !moves) {
        let fresh = Float {
            zindex: DEFAULT_ZINDEX,
            focusable: true,
            height: rect.height,
            width: rect.width,
            border: parse_border(&ed.string(opt::winborder).into())?,
            ..Float::default()
        };
        let float = configure(ed, old.clone().unwrap_or(fresh), &config)?;
        if old.is_none() {
            lift(ed, id)?;
            ed.tabs.get_mut(ed.window(id)?.tab)?.floats.push(id);
        }
        ed.window_mut(id)?.float = Some(float);
    } else if moves && ed.tabs.get(ed.window(id)?.tab)?.layout.is(id) {
        bail!("Cannot move last window");
    } else if let Some((beside, split)) =
        parse_split(ed, &config)?.filter(|(beside, split)| *beside != id || split.outermost || old.is_some())
    {
        move_beside(ed, id, beside, split)?;
    } else {
        for (key, axis) in [("width", Axis::Width), ("height", Axis::Height)] {
            size(&config, key)?.map_or(Ok(()), |size| ed.resize_window(id, axis, size))?;
        }
    }
    apply_style(ed, id, &config)?;
    ed.fit_layout();
    Ok(Value::Null)
}

fn move_beside(ed: &mut Editor, id: WindowId, beside: WindowId, split: Split) -> Result<()> {
    let tab = ed.tabs.get(ed.window(id)?.tab)?;
    let beside = match ed.window(beside)?.float {
        Some(_) if beside == id => {
            tab.previous.filter(|own| tab.layout.windows().contains(own)).unwrap_or(tab.layout.windows()[0])
        }
        Some(_) => bail!("Cannot split a floating window"),
        None => beside,
    };
    // The cursor stays in its tab page.
    let heir = tab.layout.windows().into_iter().find(|&other| other != id).filter(|_| tab.current == id);
    if let Some(heir) = heir.filter(|_| ed.window(beside).is_ok_and(|window| window.tab != tab.id)) {
        if id == ed.win().id {
            ed.enter_window(heir)?;
        } else {
            ed.tabs.get_mut(tab.id)?.current = heir;
        }
    }
    ed.window(beside)?;
    lift(ed, id)?;
    ed.place_in_layout(id, beside, split).map(drop)
}

fn lift(ed: &mut Editor, id: WindowId) -> Result<()> {
    if ed.tabs.get(ed.window(id)?.tab)?.layout.is(id) {
        bail!("Cannot move last non-floating window");
    }
    ed.take_out_of_layout(id)
}

fn describe_chunk(chunk: &Chunk) -> Value {
    Value::list([&chunk.text].into_iter().chain(Some(&chunk.group).filter(|group| !group.is_empty())))
}

fn get_config(ed: &mut Editor, args: Args) -> Result<Value> {
    let window = ed.window(window_handle(ed, &args[0])?)?;
    let config = dict! {
        "relative" => "", "external" => false, "focusable" => true, "hide" => false, "mouse" => true,
        "width" => window.rect.width, "height" => window.rect.height,
    };
    let Some(float) = &window.float else {
        let (id, tab) = (window.id, window.tab);
        let side = match ed.tabs.get_mut(tab)?.layout.siblings(id) {
            Some((Axis::Height, _, index)) => {
                if index == 0 {
                    "above"
                } else {
                    "below"
                }
            }
            Some((Axis::Width, _, 1..)) => "right",
            _ => "left",
        };
        config.insert("split", side);
        return Ok(config.into());
    };
    let anchor = [if float.anchor_bottom { 'S' } else { 'N' }, if float.anchor_right { 'E' } else { 'W' }];
    let details = dict! {
        "relative" => "editor", "anchor" => String::from_iter(anchor), "row" => float.row, "col" => float.col,
        "width" => float.width, "height" => float.height, "zindex" => float.zindex, "focusable" => float.focusable,
        "hide" => float.hidden, "mouse" => !float.ignores_mouse,
    };
    config.borrow_mut().entries.extend(details.to_vec());
    if let Relative::Window(parent) = float.relative {
        config.insert("relative", "win");
        config.insert("win", parent);
    }
    if let Some(border) = &float.border {
        let part =
            |part: &Chunk| if part.group.is_empty() { Value::from(&part.text) } else { list![&part.text, &part.group] };
        config.insert("border", Value::list(border.iter().map(part)));
    }
    for (key, chunks, align) in
        [("title", &float.title, float.title_align), ("footer", &float.footer, float.footer_align)]
    {
        if let Some((name, _)) = ALIGNMENTS.iter().find(|(_, own)| *own == align && !chunks.is_empty()) {
            config.insert(key, Value::list(chunks.iter().map(describe_chunk)));
            config.insert(format!("{key}_pos"), *name);
        }
    }
    Ok(config.into())
}
