//! Running Vim script: command lines, structured commands, expressions and functions.

use super::args::{ApiArgs, ApiOptions, dictionary, done, one_or_many, row};
use bstr::ByteSlice;
use tenon_editor::ex::Takes;
use tenon_editor::files::path;
use tenon_editor::value::FuncData;
use tenon_editor::{Args, Builtin, Dict, Editor, Func, Result, Str, Value, bail, error};

pub const ROWS: &[Builtin] = &[
    row!(
        1,
        |ed, args| done(run(ed, false, |ed| ed.execute(args.text(0)?))),
        "nvim_command({command}): runs a command line."
    )
    .types("(string): any"),
    row!(2, exec, "nvim_exec2({source}, {opts}): runs lines of Vim script; with `output`, returns what they show.")
        .types("(string, dict): dict"),
    row!(
        2,
        |ed, args| output(ed, args, args.flag(1)?),
        "nvim_exec({source}, {output}): as `nvim_exec2()`. Deprecated."
    )
    .types("(string, bool|number): string"),
    row!(1, |ed, args| output(ed, args, true), "nvim_command_output({command}): what a command shows. Deprecated.")
        .types("(string): string"),
    row!(2, command, "nvim_cmd({cmd}, {opts}): runs a command given in parts, whose arguments need no escaping.")
        .types("(dict, dict): string"),
    row!(1, evaluate, "nvim_eval({expression}): the value of Vim script.").types("(string): any"),
    row!(2, call_function, "nvim_call_function({name}, {args}): calls it.").types("(string, list): any"),
    row!(2, with_modifiers, "nvim__with_modifiers({modifiers}, {function}): calls it as a command after them.")
        .types("(dict, func): any"),
    row!(3, call_method, "nvim_call_dict_function({dict}, {name}, {args}): calls a function of a dictionary.")
        .types("(any, string, list): any"),
];

fn evaluate(ed: &mut Editor, args: Args) -> Result<Value> {
    let expression = args.text(0)?;
    ed.catching(|ed| ed.eval(expression)).map_err(|error| error.in_command(""))
}

fn call_function(ed: &mut Editor, args: Args) -> Result<Value> {
    // Vim script has no string with a NUL in it.
    let for_script = |arg| match arg {
        Value::String(bytes) if bytes.contains(&0) => tenon_editor::Blob::new(bytes.into_vec()).into(),
        other => other,
    };
    let (name, args) = (args.text(0)?, Vec::from_iter(args.list(1)?.to_vec().into_iter().map(for_script)));
    ed.catching(|ed| ed.call(name, &args)).map_err(|error| error.in_command(""))
}

/// Several lines are read as a script file's are, with continuation lines. Text that uses `s:` is a script of its own.
fn source_text(ed: &mut Editor, source: &[u8]) -> Result<()> {
    let ends_in_prefix = |part: &[u8]| [&b"s:"[..], b"<SID>", b"<sid>"].iter().any(|prefix| part.ends_with(prefix));
    let has_own_names = source.split_inclusive(|byte| matches!(byte, b':' | b'>')).any(ends_in_prefix);
    if !has_own_names && !source.contains(&b'\n') {
        return ed.execute(source).map_err(|mut error| {
            error.throwpoint.take_if(|place| place.is_empty());
            error.throwpoint.get_or_insert_with(|| "nvim_exec2(), line 1".into());
            error
        });
    }
    let mut context = ed.context;
    if has_own_names {
        let name = format!("anonymous :source (script id {})", ed.script_files.all().count() + 1);
        context.script = ed.script_files.id_of(name.as_ref());
    }
    let lines = Vec::from_iter(source.split_str("\n").map(Str::from));
    ed.script_files.sourcing.push(context.script);
    let result = ed.with_context(context, |ed| tenon_vimscript::source_lines(ed, &"nvim_exec2()".into(), &lines));
    ed.script_files.sourcing.pop();
    result
}

/// Stops at the first error. What is captured is not shown.
fn run(ed: &mut Editor, captures: bool, action: impl FnOnce(&mut Editor) -> Result<()>) -> Result<Value> {
    if !captures {
        return ed.catching(action).map(|()| "".into());
    }
    ed.messages.captures.push(Vec::new());
    let result = ed.silently(|ed| ed.catching(action));
    let output = ed.messages.captures.pop().unwrap_or_default();
    result.map(|()| output.strip_prefix(b"\n").unwrap_or(&output).into())
}

fn output(ed: &mut Editor, args: Args, captures: bool) -> Result<Value> {
    run(ed, captures, |ed| source_text(ed, &args.text(0)?))
}

fn exec(ed: &mut Editor, args: Args) -> Result<Value> {
    let captures = args.options(1)?.flag("output");
    let text = output(ed, args, captures)?;
    Ok(Dict::from_iter(captures.then_some(("output", text))).into())
}

fn with_modifiers(ed: &mut Editor, args: Args) -> Result<Value> {
    let (head, function) =
        (tenon_editor::ex::Head::parse(ed, &Str::concat(&[&args.text(0)?, b" call"]))?, ed.to_func(&args[1])?);
    ed.with_modifiers(&head.modifiers, |ed| function.call(ed, &[]))
}

fn modifiers_text(modifiers: &Dict) -> Result<String> {
    let mut words = Vec::new();
    for (key, value) in modifiers.to_vec() {
        match (key.as_bytes(), &value) {
            (b"split", _) => words.push(value.to_str()?.to_string()),
            (b"tab" | b"verbose", Value::Number(count)) => words.extend((*count >= 0).then(|| format!("{count}{key}"))),
            (b"filter", Value::Dict(filter)) => {
                let pattern = filter.string("pattern")?.filter(|pattern| !pattern.is_empty());
                let bang = if filter.flag("force") { "!" } else { "" };
                words.extend(pattern.map(|pattern| format!("filter{bang} /{}/", pattern.lossy().replace('/', "\\/"))));
            }
            (b"emsg_silent", _) => words.extend(modifiers.flag("emsg_silent").then(|| "silent!".into())),
            _ => words.extend(value.to_bool()?.then(|| key.to_string())),
        }
    }
    Ok(words.join(" "))
}

/// What a command accepts, and whether it reads each word as an argument of its own.
fn syntax_of(ed: &mut Editor, name: &[u8]) -> Result<(Takes, bool)> {
    if let Some(row) = ed.commands.builtin(name) {
        return Ok((row.takes, row.takes.contains(Takes::FILES)));
    }
    if ed.find_user_command(name)?.is_none() {
        ed.provide(tenon_editor::services::Missing::Command(name))?;
    }
    if ed.find_user_command(name)?.is_none() {
        ed.fire_for_name(tenon_editor::autocmd::Event::CmdUndefined, &name.into())?;
    }
    let command = ed.find_user_command(name)?.ok_or_else(|| error!("Command not found: {}", name.as_bstr()))?;
    Ok((command.takes, matches!(command.nargs, '*' | '+')))
}

fn command(ed: &mut Editor, args: Args) -> Result<Value> {
    let parts = args.options(0)?;
    parts.check_keys("cmd:S args:A range:A count:I reg:S bang:B magic mods nargs addr nextcmd")?;
    let name = parts.string("cmd")?.ok_or_else(|| error!("Required: 'cmd'"))?;
    if name.is_empty() {
        bail!("Invalid 'cmd': expected non-empty String");
    }
    let (takes, splits) = syntax_of(ed, &name)?;
    let (range, count) = (one_or_many(parts.given("range")), parts.number("count")?);
    let register = parts.string("reg")?.filter(|name| !name.is_empty());
    let given = [
        ("bang", parts.flag("bang"), Takes::BANG | Takes::BANG_IN_ARG),
        ("range", !range.is_empty(), Takes::RANGE),
        ("count", count.is_some(), Takes::COUNT | Takes::RANGE),
        ("register", register.is_some(), Takes::REGISTER),
    ];
    if let Some((part, ..)) = given.iter().find(|(_, is_given, needed)| *is_given && !takes.intersects(*needed)) {
        bail!("Command cannot accept {part}: {name}");
    }
    if range.len() > 2 {
        bail!("Invalid 'range': expected <=2 elements");
    }
    if !range.iter().all(|line| matches!(line, Value::Number(0..))) {
        bail!("Invalid range element: expected non-negative Integer");
    }
    if count.is_some_and(|count| count < 0) {
        bail!("Invalid 'count': expected non-negative Integer");
    }
    // A count that follows the name counts lines from the range on; any other takes the place of the range.
    let counts_lines = ed.commands.builtin(&name).is_some_and(|row| row.address == tenon_editor::ex::Address::Lines)
        && takes.contains(Takes::COUNT);
    let count = count.filter(|&count| count > 0).map(Value::from);
    let (range, count) = if range.is_empty() && !counts_lines { (Vec::from_iter(count), None) } else { (range, count) };
    let count = count.filter(|_| counts_lines && range.len() < 2);
    let magic = dictionary(parts.get("magic").as_ref(), "magic")?;
    let expands = takes.intersects(Takes::FILES | Takes::ONE_FILE);
    let mut special = Vec::new();
    special.extend(if splits { b" \t".as_slice() } else { b"" });
    special.extend(if takes.contains(Takes::BAR) && !magic.flag("bar") { b"|".as_slice() } else { b"" });
    special.extend((takes.contains(Takes::BAR) && !takes.contains(Takes::VERBATIM)).then_some(b'"'));
    special.extend(if expands && !magic.flag_or("file", true) { b"%#*?[{`$<\\".as_slice() } else { b"" });

    let range = range.iter().map(|line| Ok(line.to_number()?.to_string())).collect::<Result<Vec<_>>>()?.join(",");
    let modifiers = modifiers_text(&dictionary(parts.get("mods").as_ref(), "mods")?)?;
    let mut line = format!("{modifiers} {range}{name}{}", if parts.flag("bang") { "!" } else { "" }).into_bytes();
    for argument in register.map(Value::from).into_iter().chain(count).chain(one_or_many(parts.given("args"))) {
        let argument = if let Value::Bool(yes) = argument { Value::flag(yes) } else { argument }.to_str()?;
        let argument = if !expands && magic.flag("file") { ed.expand_specials(&argument, b"")? } else { argument };
        if argument.contains(&b'\n') && takes.intersects(Takes::BAR | Takes::LINE) {
            bail!("Invalid command arg: it holds a line break");
        }
        line.push(b' ');
        let argument = if splits && !expands { with_literal_backslashes(&argument).into() } else { argument };
        line.extend(path::escape(&argument, &special));
    }
    run(ed, args.options(1)?.flag("output"), |ed| ed.execute(line))
}

/// Doubles those that `<f-args>` would take for escapes.
fn with_literal_backslashes(word: &[u8]) -> Vec<u8> {
    let is_escape = |at: usize| word[at] == b'\\' && word.get(at + 1).is_none_or(|next| b"\\ \t".contains(next));
    (0..word.len()).flat_map(|at| std::iter::repeat_n(word[at], 1 + usize::from(is_escape(at)))).collect()
}

fn call_method(ed: &mut Editor, args: Args) -> Result<Value> {
    let this = match &args[0] {
        Value::String(expression) => ed.eval(expression)?,
        other => other.clone(),
    };
    let this = dictionary(Some(&this), "dict")?;
    let name = args.text(1)?;
    let method = match this.get(&name) {
        Some(Value::Func(method)) => method,
        // A client cannot send a function, and so names one.
        _ if !matches!(args[0], Value::String(_)) => ed.to_func(&name.into())?,
        Some(_) => bail!("Not a function: {name}"),
        None => bail!("Not found: {name}"),
    };
    Func::from(FuncData { this: Some(this), ..FuncData::clone(&method) }).call(ed, &args.list(2)?.to_vec())
}
