//! Ex commands that run keys, or that change the mode, the marks or the place in the undo tree.

use bstr::ByteSlice;
use tenon_editor::ex::Invocation;
use tenon_editor::keys;
use tenon_editor::marks::Place;

use tenon_editor::windows::ScrollOwed;
use tenon_modes::folding::{self, Change};
use tenon_modes::insert;
use tenon_modes::normal::{jumps, macros};
use tenon_modes::prelude::*;
use tenon_modes::undo::{self, Distance};

pub fn normal(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (keys, remap) = (keys::decode(&call.arg), if call.bang { Remap::No } else { Remap::Yes });
    if call.addresses == 0 {
        let result = tenon_modes::run_keys(ed, &keys, remap);
        *ed.win_mut().state() = ScrollOwed(Some(ed.cursor()));
        return result;
    }
    (call.line1..=call.line2).try_for_each(|line| {
        ed.set_cursor(Pos::new(line, 0));
        tenon_modes::run_keys(ed, &keys, remap)
    })
}

/// `:@`
pub fn run_register(ed: &mut Editor, call: &Invocation) -> Result<()> {
    ed.set_cursor(Pos { line: call.line2, ..ed.cursor() });
    let (_, contents) = macros::contents(ed, call.arg.chars().next().unwrap_or('@'))?;
    let mut script: Vec<u8> = Vec::new();
    for line in &contents.lines {
        match chars::skip_blanks(line) {
            [b'\\', rest @ ..] if script.pop().is_some() => script.extend(rest),
            [b'"', b'\\', b' ', ..] => continue,
            _ => script.extend(line.strip_suffix(b"\r").unwrap_or(line)),
        }
        script.push(b'\n');
    }
    script.pop();
    ed.execute(script)
}

pub fn start_insert(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mode = match call.name.as_bytes() {
        b"startinsert" => Mode::Insert,
        b"startreplace" => Mode::Replace,
        _ => Mode::VirtualReplace,
    };
    insert::request_start(ed, mode);
    ed.place_col(if call.bang { ed.cursor_line().len() } else { ed.cursor().col });
    Ok(())
}

pub fn stop_insert(ed: &mut Editor, _: &Invocation) -> Result<()> {
    insert::request_stop(ed);
    Ok(())
}

pub fn no_highlight(ed: &mut Editor, _: &Invocation) -> Result<()> {
    ed.preserve_for_caller();
    ed.set_vvar("hlsearch", 0);
    Ok(())
}

pub fn go_to_byte(ed: &mut Editor, call: &Invocation) -> Result<()> {
    jumps::go_to_byte(ed, call.line2);
    Ok(())
}

/// With `!`, what is undone is forgotten.
pub fn undo(ed: &mut Editor, call: &Invocation) -> Result<()> {
    match call.count() {
        Some(seq) => undo::go_to(ed, seq)?,
        None => undo::step(ed, Backward, 1)?,
    }
    let tree = &mut ed.buf_mut().undo;
    let mut forgotten = Vec::from_iter(if call.bang { tree.current_step().children.pop() } else { None });
    while let Some(seq) = forgotten.pop() {
        forgotten.extend(tree.steps.remove(&seq).into_iter().flat_map(|step| step.children));
    }
    Ok(())
}

pub fn redo(ed: &mut Editor, _: &Invocation) -> Result<()> {
    undo::step(ed, Forward, 1)
}

/// `:earlier` and `:later`
pub fn travel(ed: &mut Editor, call: &Invocation) -> Result<()> {
    const SECONDS: [(&[u8], u64); 4] = [(b"s", 1), (b"m", 60), (b"h", 60 * 60), (b"d", 24 * 60 * 60)];
    let (digits, unit) = call.arg.split_at(call.arg.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let count: usize = if digits.is_empty() { 1 } else { digits.to_str_lossy().parse().unwrap_or(usize::MAX) };
    let distance = match (unit, SECONDS.iter().find(|(name, _)| *name == unit)) {
        (b"", _) => Distance::Changes(count),
        _ if digits.is_empty() => return call.invalid_argument(),
        (b"f", _) => Distance::Writes(count),
        (_, Some((_, seconds))) => Distance::Seconds(seconds.saturating_mul(count as u64)),
        _ => return call.invalid_argument(),
    };
    undo::travel(ed, Direction::forward_if(call.name == "later"), distance)
}

pub fn join_undo(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let tree = &mut ed.buf_mut().undo;
    if tree.next_redo().is_some() {
        bail!("E790: undojoin is not allowed after undo");
    }
    tree.open = tree.next_undo().is_some();
    Ok(())
}

pub fn mark(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let [name] = call.arg[..] else { return Err(Error::trailing(&call.arg)) };
    if b"^.".contains(&name) {
        bail!("E191: Argument must be a letter or forward/backward quote");
    }
    ed.set_mark(name.into(), Place { buffer: ed.buf().id, pos: ed.first_non_blank(call.line2) })
}

pub fn delete_marks(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut rest: &[u8] = match (call.bang, call.arg.is_empty()) {
        (true, true) => b"a-z\"^.[]",
        (true, false) => bail!("E474: Invalid argument"),
        (false, true) => bail!("E471: Argument required"),
        (false, false) => &call.arg,
    };
    if call.bang {
        ed.buf_mut().marks.changes.clear();
    }
    let class = |name: u8| [name.is_ascii_lowercase(), name.is_ascii_uppercase(), name.is_ascii_digit()];
    while !rest.is_empty() {
        let names;
        (names, rest) = match *rest {
            [b' ', ref after @ ..] => (0..0, after),
            [first, b'-', last, ref after @ ..]
                if first.is_ascii_alphanumeric() && class(first) == class(last) && first <= last =>
            {
                (first..last + 1, after)
            }
            [name, ref after @ ..]
                if (name.is_ascii_alphanumeric() || b"\"^.[]<>".contains(&name)) && !after.starts_with(b"-") =>
            {
                (name..name + 1, after)
            }
            _ => return Err(Error::invalid_argument(rest)),
        };
        names
            .into_iter()
            .try_for_each(|name| ed.set_mark(name.into(), Place { buffer: ed.buf().id, pos: Pos::default() }))?;
    }
    Ok(())
}

pub fn clear_jumps(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let jumps = &mut ed.win_mut().jumps;
    (jumps.places, jumps.index) = (Vec::new(), 0);
    Ok(())
}

/// `:foldopen` and `:foldclose`
pub fn change_folds(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let change = match (call.name == "foldopen", call.bang) {
        (true, false) => Change::Open,
        (true, true) => Change::OpenAll,
        (false, false) => Change::Close,
        (false, true) => Change::CloseAll,
    };
    folding::change_range(ed, call.line1..call.line2 + 1, change)
}
