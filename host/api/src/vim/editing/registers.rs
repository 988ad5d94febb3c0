//! Registers, and the text of a region.

use tenon_editor::mode::Kind;
use tenon_editor::registers::Register;
use tenon_editor::{Args, BufferId, Builtin, Editor, Pos, Result, Value, bail, dict, list, opt};
use tenon_modes::operator::Region;
use tenon_modes::operator::region::region_between;
use tenon_text::chars;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(0..=3, getreg, "getreg([{name} [, 1 [, {list}]]]): the contents of a register; with 1, the expression of `=`.").types("(string, bool, bool): string/string/string/any"),
    Builtin::new(0..=1, getregtype, "getregtype([{name}]): `v`, `V`, or CTRL-V and a width.").types("(string): string"),
    Builtin::new(0..=1, getreginfo, "getreginfo([{name}]): all about a register, for setreg().").types("(string): dict"),
    Builtin::new(2..=3, setreg, "setreg({name}, {value} [, {options}]): set a register; 1 on failure.").types("(string, any, string): number").method_base(1),
    Builtin::new(2..=3, getregion, "getregion({pos1}, {pos2} [, {opts}]): the lines of text between two positions.").types("(list, list, dict): list<string>"),
    Builtin::new(2..=3, getregionpos, "getregionpos({pos1}, {pos2} [, {opts}]): where each of those lines starts and ends.").types("(list, list, dict): list<list<list<number>>>"),
];

fn name(ed: &Editor, args: Args) -> Result<char> {
    let name = if args.is_empty() { ed.vvar("register").to_str()? } else { args.string(0)? };
    if ed.context.vim9 && name.len() > 1 {
        bail!("E1162: Register name must be one character: {name}");
    }
    Ok(name.first().filter(|&&name| name != b'@').map_or('"', |&name| name.into()))
}

fn getreg(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = name(ed, args)?;
    let mut register = if "+*".contains(name) { ed.clipboard(name)? } else { ed.register_named(name) };
    let as_written = args.flag(1)?;
    if let Some(expression) = register.as_ref().filter(|_| name == '=' && !as_written) {
        register = Some(Register { lines: vec![ed.eval(expression.text())?.to_str()?], ..Register::default() });
    }
    let register = register.unwrap_or_default();
    Ok(if args.flag(2)? { Value::list(register.lines) } else { register.text().into() })
}

fn getregtype(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = name(ed, args)?;
    let empty = if "%#=:/._".contains(name) { "v" } else { "" };
    Ok(ed.register_named(name).map_or(empty.into(), |register| register.type_name().into()))
}

fn getreginfo(ed: &mut Editor, args: Args) -> Result<Value> {
    let (name, unnamed) = (name(ed, args)?, ed.registers.unnamed.unwrap_or('0'));
    let Some(register) = ed.register_named(name) else { return Ok(dict! {}.into()) };
    let info = dict! { "regcontents" => Value::list(&register.lines), "regtype" => register.type_name() };
    match name {
        '"' => info.insert("points_to", unnamed),
        _ => info.insert("isunnamed", name == unnamed),
    };
    Ok(info.into())
}

fn setreg(ed: &mut Editor, args: Args) -> Result<Value> {
    let (mut name, options) = (name(ed, args)?, args.string(2)?);
    let (mut value, mut kind, mut becomes_unnamed) =
        (args[1].clone(), Register::parse_type(&options), options.iter().any(|letter| b"u\"".contains(letter)));
    if let Value::Dict(info) = &args[1] {
        value = info.get("regcontents").unwrap_or(list![]);
        if let Some(given) = info.string("regtype")?.filter(|given| !given.is_empty()) {
            kind = Some(
                Register::parse_type(&given)
                    .ok_or_else(|| tenon_editor::error!("E475: Invalid value for argument value"))?,
            );
        }
        let target = info.string("points_to")?.and_then(|target| target.first().copied()).filter(|_| name == '"');
        becomes_unnamed |= target.is_some() || info.flag("isunnamed");
        name = target.map_or(name, char::from);
        if target.is_some() && !info.contains("regcontents") {
            ed.registers.unnamed = Some(name);
            return Ok(0.into());
        }
    }
    let mut register = match &value {
        Value::List(lines) if "/=".contains(name) && lines.len() > 1 => {
            bail!("E883: Search pattern and expression register may not contain two or more lines")
        }
        Value::List(_) => Register {
            lines: value.to_lines()?,
            kind: if "/=".contains(name) { Kind::Chars } else { Kind::Lines },
            width: 0,
        },
        _ if "/=".contains(name) => Register { lines: vec![value.to_str()?], ..Register::default() },
        _ => Register::from_text(&value.to_str()?),
    };
    if let Some((kind, width)) = kind.filter(|_| !"/=".contains(name)) {
        if kind == Kind::Chars && matches!(&value, Value::String(text) if text.ends_with(b"\n")) {
            register.lines.push("".into());
        }
        register.set_type(kind, width);
    }
    let appends = options.iter().any(|letter| b"aA".contains(letter)) || name.is_ascii_uppercase();
    if let Some(mut old) = appends.then(|| ed.register_named(name)).flatten() {
        if matches!(value, Value::List(_)) {
            old.kind = Kind::Lines;
        }
        old.width = register.width;
        old.append(register);
        register = old;
    }
    let (stored, is_empty) = (if name == '"' { '0' } else { name.to_ascii_lowercase() }, register.lines.is_empty());
    ed.set_register(name.to_ascii_lowercase(), register)?;
    if is_empty {
        ed.registers.stored.remove(&stored);
    }
    if becomes_unnamed {
        ed.registers.unnamed = Some(stored);
    }
    Ok(0.into())
}

fn end_of_region(ed: &Editor, position: &[Value]) -> Result<Pos> {
    let args = Args(position);
    let (line, col) = (args.number(1)?, args.number(2)?);
    let Some(line) = usize::try_from(line).ok().filter(|line| (1..=ed.buf().line_count()).contains(line)) else {
        bail!("E966: Invalid line number: {line}")
    };
    let text = ed.buf().line(line);
    let col = match usize::try_from(col) {
        Ok(Pos::MAX_COL) => text.len(),
        Ok(col) if (1..=text.len() + 1).contains(&col) => chars::cluster_start(&text, col - 1),
        _ => bail!("E964: Invalid column number: {col}"),
    };
    Ok(Pos { line, col, virt: args.number(3)?.max(0) as usize })
}

/// Runs `action` on the region, with its buffer current.
fn with_region(ed: &mut Editor, args: Args, action: impl FnOnce(&Editor, Region) -> Value) -> Result<Value> {
    let (first, second, options) = (args.list(0)?.to_vec(), args.list(1)?.to_vec(), args.dict(2)?);
    let buffer_of = |position: &[Value]| {
        Args(position).number(0).map(|number| if number == 0 { ed.buf().id } else { BufferId(number as usize) })
    };
    let buffer = buffer_of(&first)?;
    if first.len() < 3 || second.len() < 3 || buffer != buffer_of(&second)? {
        return Ok(list![]);
    }
    if !ed.buffer(buffer).is_ok_and(|buffer| buffer.loaded) {
        bail!("E681: Buffer is not loaded");
    }
    let given = options.string("type")?.unwrap_or("v".into());
    let Some((kind, width)) = Register::parse_type(&given).filter(|_| b"vV\x16".contains(&given[0])) else {
        bail!("E475: Invalid value for argument type: {given}")
    };
    let exclusive = if options.contains("exclusive") {
        options.flag("exclusive")
    } else {
        ed.string(opt::selection) == "exclusive"
    };
    ed.in_buffer(buffer, |ed| {
        let mut region =
            region_between(ed, (end_of_region(ed, &first)?, end_of_region(ed, &second)?), kind, exclusive, false);
        region.columns.end = width.map_or(region.columns.end, |width| region.columns.start + width);
        Ok(action(ed, region))
    })
}

fn getregion(ed: &mut Editor, args: Args) -> Result<Value> {
    with_region(ed, args, |ed, region| Value::list(region.contents(ed).lines))
}

fn getregionpos(ed: &mut Editor, args: Args) -> Result<Value> {
    let past_end = args.dict(2)?.flag("eol");
    with_region(ed, args, |ed, region| {
        Value::list(region.lines().map(|line| {
            let (bytes, len) = (region.bytes_in(ed, line), ed.buf().line(line).len());
            let takes_break =
                past_end && region.kind == Kind::Chars && (line < region.end.line || region.end.col >= len);
            let (first, last) = if bytes.start >= len && !past_end {
                (0, 0)
            } else {
                (bytes.start + 1, bytes.end.max(bytes.start + 1).max((len + 1) * usize::from(takes_break)))
            };
            list![list![ed.buf().id, line, first, 0], list![ed.buf().id, line, last, 0]]
        }))
    })
}
