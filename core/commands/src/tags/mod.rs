//! Jumping to tags, and the tag stack.

mod choose;
mod find;

use crate::windows::in_preview_window;
use find::Tag;
use tenon_editor::buffers::Opening;
use tenon_editor::ex::{Address, ExCommand, Invocation, RunCommand};
use tenon_editor::marks::Place;
use tenon_editor::value::parse_number;
use tenon_editor::{
    Args, BufferId, Builtin, Editor, Pos, Result, Str, Value, WindowId, bail, dict, error, list, opt, takes,
};
use tenon_pattern::{Pattern, Syntax};

const STACK_SIZE: usize = 20;

const fn row(spelling: &'static str, run: RunCommand, doc: &'static str) -> ExCommand {
    ExCommand::new(spelling, takes!(RANGE ZERO BANG ARG BAR SWITCHES), run, doc).address(Address::Other).complete("tag")
}

pub(crate) const COMMANDS: &[ExCommand] = &[
    row("ta[g]", jump, "Jump to a tag, or forward in the tag stack."),
    row("sta[g]", jump, ":tag in a new window."),
    row("pt[ag]", jump, ":tag in the preview window."),
    row("ts[elect]", jump, "List the tags of a name, and ask which to jump to."),
    row("sts[elect]", jump, ":tselect in a new window."),
    row("pts[elect]", jump, ":tselect in the preview window."),
    row("tj[ump]", jump, "As :tselect, but jump at once when there is one tag."),
    row("stj[ump]", jump, ":tjump in a new window."),
    row("ptj[ump]", jump, ":tjump in the preview window."),
    row("tn[ext]", other_match, "Jump to the next tag of the same name."),
    row("tp[revious]", other_match, "Jump to the previous tag of the same name."),
    row("tN[ext]", other_match, "The same as :tprevious."),
    row("tf[irst]", other_match, "Jump to the first tag of the same name."),
    row("tr[ewind]", other_match, "The same as :tfirst."),
    row("tl[ast]", other_match, "Jump to the last tag of the same name."),
    row("lt[ag]", jump, "Jump to a tag, and put all of that name in the location list."),
    row("ptn[ext]", in_preview, ":tnext in the preview window."),
    row("ptp[revious]", in_preview, ":tprevious in the preview window."),
    row("ptN[ext]", in_preview, ":tNext in the preview window."),
    row("ptf[irst]", in_preview, ":tfirst in the preview window."),
    row("ptr[ewind]", in_preview, ":trewind in the preview window."),
    row("ptl[ast]", in_preview, ":tlast in the preview window."),
    row("pp[op]", in_preview, ":pop in the preview window."),
    row("po[p]", pop, "Go back in the tag stack."),
    ExCommand::new("tags", takes!(BAR), show_stack, "List the tag stack."),
];

pub(crate) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=2, taglist, "taglist({pattern} [, {file}]): a dictionary for each tag that matches."),
    Builtin::new(0..=0, |ed, _| find::files(ed).map(Value::list), "tagfiles(): the tag files that 'tags' leads to."),
    Builtin::new(0..=1, gettagstack, "gettagstack([{winnr}]): a window's tag stack."),
    Builtin::new(
        2..=3,
        settagstack,
        "settagstack({winnr}, {dict} [, {action}]): replace (r), add to (a) or cut and add to (t) a tag stack.",
    )
    .method_base(1),
];

#[derive(Clone)]
struct Jump {
    name: Str,
    from: Place,
    /// Which of the tags of that name.
    index: usize,
}

#[derive(Clone, Default)]
struct Stack {
    jumps: Vec<Jump>,
    /// How many of them have not been taken back.
    depth: usize,
}

impl Stack {
    fn push(&mut self, jump: Jump) {
        self.jumps.push(jump);
        self.jumps.drain(..self.jumps.len().saturating_sub(STACK_SIZE));
        self.depth = self.jumps.len();
    }
}

pub(crate) fn copy_to_window(ed: &mut Editor, from: WindowId, to: WindowId) {
    if let Some(stack) = ed.window(from).ok().and_then(|window| window.states.get::<Stack>().cloned())
        && let Ok(window) = ed.window_mut(to)
    {
        *window.state() = stack;
    }
}

fn stack(ed: &mut Editor) -> &mut Stack {
    ed.win_mut().state()
}

fn tags_named(ed: &mut Editor, name: &Str) -> Result<Vec<Tag>> {
    let is_at_cursor = ed.state::<tenon_editor::search::TagAtCursor>().0;
    match find::find(ed, name, if is_at_cursor { "c" } else { "" })? {
        tags if !tags.is_empty() => Ok(tags),
        _ if find::files(ed)?.is_empty() && ed.string(opt::tagfunc).is_empty() => bail!("E433: No tags file"),
        _ => bail!("E426: Tag not found: {name}"),
    }
}

fn first_match(ed: &Editor, pattern: &Pattern) -> Option<Pos> {
    let mut lines = ed.candidate_lines(pattern, 1..ed.buf().line_count() + 1);
    lines.find_map(|line| ed.match_in_line(pattern, Pos::new(line, 0)).ok()?).map(|found| found.start)
}

/// The line has changed since the tags were made, so look for what seems to define a function of that name.
fn guess_place(ed: &mut Editor, name: &Str) -> Result<Pos> {
    let name = name.lossy().replace('\\', "\\\\");
    for source in [format!(r"^\V{name}\s\*("), format!(r"^[#a-zA-Z_].*\<\V{name}\s\*(")] {
        let pattern = ed.pattern(source.as_bytes(), true)?;
        if let Some(pos) = first_match(ed, &pattern) {
            ed.message("E435: Couldn't find tag, just guessing!");
            return Ok(pos);
        }
    }
    bail!("E434: Can't find tag pattern")
}

fn go(ed: &mut Editor, tag: &Tag, force: bool) -> Result<()> {
    if !tag.file.as_path().exists() && ed.buffer_named(&tag.file).is_none() {
        bail!("E429: File \"{}\" does not exist", tag.file);
    }
    let buffer = ed.buffer_for(&tag.file, true)?;
    ed.push_jump();
    ed.switch_buffer(buffer, &Opening { force, ..Opening::default() })?;
    let pos = match tag.address.as_bytes() {
        [delimiter @ (b'/' | b'?'), rest @ ..] => {
            let pattern = ed.compile(
                &rest[..tenon_pattern::skip_pattern(rest, *delimiter, false)],
                Syntax { magic: false, ignore_case: false },
            )?;
            if ed.option_has(opt::cpoptions, "t") {
                ed.set_search_pattern(rest[..tenon_pattern::skip_pattern(rest, *delimiter, false)].into());
            }
            match first_match(ed, &pattern) {
                Some(pos) => pos,
                None => guess_place(ed, &tag.name)?,
            }
        }
        number => ed.first_non_blank((parse_number(number).0.max(1) as usize).min(ed.buf().line_count())),
    };
    ed.set_cursor(pos);
    ed.open_fold_for("tag");
    Ok(())
}

fn jump(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (asks, Stack { jumps, depth }) = (!call.name.ends_with(b"tag"), stack(ed).clone());
    let again = match (call.arg.is_empty(), asks) {
        (false, _) => None,
        _ if jumps.is_empty() => bail!("E73: Tag stack empty"),
        (_, true) => jumps.get(depth.saturating_sub(1)),
        (_, false) => {
            Some(jumps.get(depth + call.line2.max(1) - 1).ok_or_else(|| error!("E556: At top of tag stack"))?)
        }
    };
    let name = again.map_or(call.arg.clone(), |jump| jump.name.clone());
    let tags = tags_named(ed, &name)?;
    let index = if asks && (tags.len() > 1 || call.name.ends_with(b"select")) {
        choose::ask_which(ed, &tags, again.map(|jump| jump.index))?
    } else {
        Some(again.map_or(call.line2.max(1) - 1, |jump| jump.index))
    };
    let Some(index) = index.map(|index| index.min(tags.len() - 1)) else { return Ok(()) };
    match call.name[0] {
        b'p' => return in_preview_window(ed, |ed| go_and_push(ed, name, &tags, index, call.bang)),
        b's' => _ = ed.open_window(false, None)?,
        b'l' => choose::fill_location_list(ed, &name, &tags)?,
        _ => {}
    }
    if again.is_none() {
        return go_and_push(ed, name, &tags, index, call.bang);
    }
    go(ed, &tags[index], call.bang)?;
    stack(ed).depth = depth + if asks { 0 } else { call.line2.max(1) };
    Ok(())
}

fn go_and_push(ed: &mut Editor, name: Str, tags: &[Tag], index: usize, force: bool) -> Result<()> {
    let from = Place { buffer: ed.buf().id, pos: ed.cursor() };
    go(ed, &tags[index], force)?;
    if ed.flag(opt::tagstack) {
        let stack = stack(ed);
        stack.jumps.truncate(stack.depth);
        stack.push(Jump { name, from, index });
    }
    if tags.len() > 1 {
        ed.message(format!("tag {} of {}", index + 1, tags.len()));
    }
    Ok(())
}

/// The command of the same name without its `p`, on the stack of the preview window.
fn in_preview(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let inner = Invocation { name: call.name[1..].into(), ..call.clone() };
    in_preview_window(ed, |ed| if call.name == "ppop" { pop(ed, &inner) } else { other_match(ed, &inner) })
}

fn other_match(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let top = stack(ed).depth.saturating_sub(1);
    let Some(Jump { name, index, .. }) = stack(ed).jumps.get(top).cloned() else { bail!("E73: Tag stack empty") };
    let tags = tags_named(ed, &name)?;
    let wanted = match call.name[1] {
        b'n' if tags.len() == 1 => bail!("E427: There is only one matching tag"),
        b'n' if index + 1 >= tags.len() => bail!("E428: Cannot go beyond last matching tag"),
        b'n' => index.saturating_add(call.line2),
        b'p' | b'N' if index == 0 => bail!("E425: Cannot go before first matching tag"),
        b'p' | b'N' => index.saturating_sub(call.line2),
        b'l' => usize::MAX,
        _ => call.line2.saturating_sub(1),
    };
    let index = wanted.min(tags.len() - 1);
    stack(ed).jumps[top].index = index;
    go(ed, &tags[index], call.bang)?;
    ed.message(format!("tag {} of {}", index + 1, tags.len()));
    Ok(())
}

fn pop(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let depth = match stack(ed) {
        Stack { jumps, .. } if jumps.is_empty() => bail!("E73: Tag stack empty"),
        Stack { depth: 0, .. } => bail!("E555: At bottom of tag stack"),
        Stack { depth, .. } => depth.saturating_sub(call.line2.max(1)),
    };
    let from = stack(ed).jumps[depth].from;
    ed.push_jump();
    ed.switch_buffer(from.buffer, &call.into())?;
    ed.set_cursor(from.pos);
    stack(ed).depth = depth;
    Ok(())
}

fn show_stack(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let Stack { jumps, depth } = stack(ed).clone();
    ed.echo("  # TO tag         FROM line  in file/text");
    for (position, Jump { name, from, index }) in jumps.iter().enumerate() {
        let place = if from.buffer == ed.buf().id {
            ed.buf().line(from.pos.line)
        } else {
            ed.buffer(from.buffer).map(|buffer| buffer.name()).unwrap_or_default()
        };
        ed.echo(format!(
            "{}{:2} {:2} {:15} {:5}  {}",
            if position == depth { '>' } else { ' ' },
            position + 1,
            index + 1,
            name.to_string(),
            from.pos.line,
            place.lossy().trim_start()
        ));
    }
    if depth == jumps.len() {
        ed.echo(">");
    }
    Ok(())
}

fn taglist(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::list(find::find(ed, &[b"/", args.string(0)?.as_bytes()].concat(), "")?.iter().map(Tag::to_dict)))
}

fn gettagstack(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(window) = ed.window_from(args.number(0)?) else { return Ok(dict! {}.into()) };
    let stack: &Stack = ed.window_mut(window)?.state();
    let describe = |Jump { name, from, index }: &Jump| dict! { "tagname" => name, "matchnr" => index + 1, "bufnr" => from.buffer, "from" => list![from.buffer, from.pos.line, from.pos.col + 1, 0] };
    Ok(dict! { "length" => stack.jumps.len(), "curidx" => stack.depth + 1, "items" => Value::list(stack.jumps.iter().map(describe)) }.into())
}

fn settagstack(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(window) = ed.window_from(args.number(0)?) else { return Ok((-1).into()) };
    let (details, current) = (args.dict(1)?, ed.buf().id);
    let stack: &mut Stack = ed.window_mut(window)?.state();
    stack.depth =
        details.number("curidx")?.map_or(stack.depth, |index| (index.max(1) as usize - 1).min(stack.jumps.len()));
    let items = details.get("items");
    match (args.string(2)?.as_bytes(), &items) {
        (b"t", _) => stack.jumps.truncate(stack.depth),
        (b"" | b"r", Some(_)) => *stack = Stack::default(),
        (b"" | b"r" | b"a", _) => {}
        _ => bail!("E962: Invalid action: '{}'", args.string(2)?),
    }
    for item in Args(items.as_slice()).list(0)?.to_vec() {
        let Value::Dict(item) = item else { continue };
        let from = Args(item.get("from").as_slice())
            .list(0)?
            .to_vec()
            .iter()
            .map(|number| Ok(number.to_number()?.max(0) as usize))
            .collect::<Result<Vec<_>>>()?;
        if let (Some(name), &[buffer, line, col, ..]) = (item.string("tagname")?, &from[..]) {
            let from = Place {
                buffer: if buffer == 0 { current } else { BufferId(buffer) },
                pos: Pos::new(line, col.saturating_sub(1)),
            };
            stack.push(Jump { name, from, index: item.number("matchnr")?.unwrap_or(1).max(1) as usize - 1 });
        }
    }
    Ok(0.into())
}
