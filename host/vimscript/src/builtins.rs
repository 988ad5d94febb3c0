//! The functions that need the engine: those on code, function references and variables by name.

use std::rc::Rc;

use tenon_editor::autocmd::{Event, Subject};
use tenon_editor::ex::{Head, Modifier, Modifiers};
use tenon_editor::options::{OptionId, Target};
use tenon_editor::services::Missing;
use tenon_editor::value::FuncData;
use tenon_editor::{Args, Builtin, Editor, Error, Func, Result, Str, Value, bail, dict};

use crate::ast::{Expr, Name};

use crate::compile::{Compiler, Surroundings};
use crate::parse::{Lines, Parser, is_word};
use crate::runtime::callee::{Entry, call_value, script_function};
use crate::runtime::engine::{Engine, Overrides};
use crate::runtime::environment::getenv;
use crate::runtime::source::run_lines;
use crate::vim9;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new(1..=1, eval, "eval({string}): the value of the expression in {string}.").types("(string): any"),
    Builtin::new(
        1..=2,
        execute,
        "execute({command} [, {silent}]): runs a command or a List of them, and gives their output.",
    ).types("(string|list<string>, string): string"),
    Builtin::new(
        1..=1,
        exists,
        "exists({expr}): whether a variable, function, option, command, event or autocommand exists.",
    ).types("(string): number"),
    Builtin::new(1..=1, exists_compiled, "exists_compiled({expr}): as exists(), decided when a :def is compiled.").types("(string): number"),
    Builtin::new(
        1..=3,
        function,
        "function({name} [, {arglist}] [, {dict}]): a reference to whatever function has that name.",
    ).types("(string|func, list, dict): func"),
    Builtin::new(
        1..=3,
        funcref,
        "funcref({name} [, {arglist}] [, {dict}]): a reference to the function that has that name now.",
    ).types("(string|func, list, dict): func"),
    Builtin::new(2..=3, call, "call({func}, {arglist} [, {dict}]): calls {func} with the items of {arglist}.").types("(string|func, list, dict): any"),
    Builtin::new(1..=2, fullcommand, "fullcommand({name} [, {vim9}]): the full name of a command.").types("(string, bool): string"),
    Builtin::new(1..=1, islocked, "islocked({expr}): whether the variable or item that {expr} names is locked.").types("(string): number"),
    Builtin::new(
        2..=20,
        vim9::instanceof,
        "instanceof({object}, {class}...): whether {object} belongs to one of the classes.",
    ).types("(): bool"),
    Builtin::new(
        2..=2,
        test_override,
        "test_override({name}, {val}): switches on or off a change of behaviour that helps to test scripts.",
    ).types("(string, number): void")
    .method_base(1),
    Builtin::new(
        0..=1,
        getscriptinfo,
        "getscriptinfo([{opts}]): the scripts whose `name` matches; for a `sid`, that one with its variables and functions.",
    ).types("(dict): list<dict>"),
    Builtin::new(0..=0, getstacktrace, "getstacktrace(): the chain of calls, outermost first.").types("(): list<dict>"),
];

fn eval(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let value = Engine::of(ed).evaluate(ed, &args.string(0)?)?;
    if let Value::Object(object) = &value {
        crate::compile::check_is_value(&object.opaque().value_type())?;
    }
    Ok(value)
}

fn execute(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let flags = match &args.get(1).map_or(Ok("silent".into()), Value::to_str)?[..] {
        b"silent!" => Modifier::SILENT | Modifier::SILENT_ERRORS,
        b"silent" => Modifier::SILENT,
        _ => Modifier::empty(),
    };
    let commands = args[0].to_lines()?;
    ed.messages.captures.push(Vec::new());
    let outcome = ed.with_modifiers(&Modifiers::of(flags), |ed| match &args[0] {
        Value::List(_) => run_lines(ed, Lines::of(commands.iter().map(Str::as_bytes), false)),
        _ => ed.execute(&commands[0]),
    });
    let output = ed.messages.captures.pop().unwrap_or_default();
    ed.carry_on(outcome)?;
    Ok(output.into())
}

fn exists(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let text = args.string(0)?;
    let found = match &text[..] {
        [b'$', name @ ..] => getenv(name).is_some(),
        [b'&' | b'+', name @ ..] => {
            let name = name.strip_prefix(b"l:").or(name.strip_prefix(b"g:")).unwrap_or(name).trim_ascii_end();
            if text[0] == b'+' {
                OptionId::find(name).is_some_and(OptionId::has_effect)
            } else {
                ed.option_named(name, Target::Both).is_some()
            }
        }
        [b'*', name @ ..] if is_neovim_function(name) && !ed.speaks_neovim() => false,
        [b'*', name @ ..] => function_exists(ed, name)?,
        [b'?', name @ ..] => ed.functions.builtin(name).is_some(),
        [b':', name @ ..] => return command_exists(ed, name).map(Value::from),
        [b'#', b'#', name @ ..] => Event::find(name).is_some(),
        [b'#', name @ ..] => autocommand_exists(ed, name),
        _ => variable_exists(ed, &text)?,
    };
    Ok(Value::flag(found))
}

/// Any script can call these, but Vim's plugins look for them to learn which editor they are in.
fn is_neovim_function(name: &[u8]) -> bool {
    const NAMES: &str = "api_info chanclose chansend dictwatcheradd dictwatcherdel jobclose jobpid jobresize jobsend \
        jobstart jobstop jobwait menu_get msgpackdump msgpackparse rpcnotify rpcrequest rpcstart rpcstop serverlist \
        serverstart serverstop sockconnect stdioopen stdpath termopen wait";
    name.starts_with(b"nvim_") || NAMES.split(' ').any(|own| own.as_bytes() == name)
}

/// `group`, `group#event`, `event`, or either of the last two with `#pattern`.
fn autocommand_exists(ed: &Editor, text: &[u8]) -> bool {
    let mut parts = text.splitn(2, |&byte| byte == b'#');
    let group = parts.next().and_then(|name| ed.autocmds.find_group(name));
    let Some(rest) = (if group.is_some() { parts.next() } else { Some(text) }) else { return true };
    let mut parts = rest.splitn(2, |&byte| byte == b'#');
    let Some(event) = parts.next().and_then(Event::find) else { return false };
    let subjects = parts.next().map(|pattern| ed.autocmd_subjects(pattern).unwrap_or_default());
    ed.autocmds.of(event).any(|autocmd| {
        let is_wanted =
            |subjects: &Vec<Subject>| subjects.iter().any(|subject| subject.text() == autocmd.subject.text());
        group.is_none_or(|group| group == autocmd.group) && subjects.as_ref().is_none_or(is_wanted)
    })
}

fn exists_compiled(_: &mut Editor, _: Args<'_>) -> Result<Value> {
    bail!("E1233: exists_compiled() can only be used in a :def function")
}

fn variable_exists(ed: &mut Editor, text: &Str) -> Result<bool> {
    let engine = Engine::of(ed);
    let at = engine.surroundings(ed);
    if text.iter().all(|&byte| is_word(byte) || byte == b':' || byte == b'#') {
        let variable = crate::runtime::variable::Variable::new(text, &at.script, at.syntax);
        return Ok(!text.is_empty() && variable.peek(ed, &engine.frame()).is_some());
    }
    let parsed = Parser::of_text(ed, text, at.syntax).only_expression();
    let is_variable = match &parsed {
        Ok(Expr::Chain(base, _)) => matches!(**base, Expr::Variable(_)),
        other => matches!(other, Ok(Expr::Variable(_))),
    };
    match is_variable.then(|| ed.catching(|ed| engine.evaluate(ed, text))) {
        Some(Err(error)) if error.unwinds() => Err(error),
        outcome => Ok(matches!(outcome, Some(Ok(_)))),
    }
}

fn function_exists(ed: &mut Editor, text: &[u8]) -> Result<bool> {
    let name = spelled_out(ed, text)?;
    let name = name[..memchr::memchr(b'(', &name).unwrap_or(name.len())].trim_ascii_end();
    let Ok(func) = Engine::of(ed).resolve(ed, name) else { return Ok(false) };
    Ok(match func.target_as::<Entry>() {
        Some(entry) => entry.is_defined(ed) || ed.provide(Missing::Function(&entry.name))? && entry.is_defined(ed),
        None => {
            !func.is_null()
                && ed
                    .functions
                    .builtin(name)
                    .is_none_or(|row| ed.offers(row.plugin) || ed.functions.added(name).is_some())
        }
    })
}

/// A name with what its braces stand for filled in.
fn spelled_out(ed: &mut Editor, text: &[u8]) -> Result<Str> {
    let engine = Engine::of(ed);
    let at = engine.surroundings(ed);
    match text.contains(&b'{').then(|| Parser::of_text(ed, text, at.syntax).target(false)) {
        Some(Ok(crate::ast::Target { place: Expr::Variable(Name::Curly(parts)), .. })) => {
            let code = Compiler::new(ed, &engine, at).compile_expression(&Expr::Interpolation(parts))?;
            code.eval(ed, &engine.frame())?.to_str()
        }
        _ => Ok(text.into()),
    }
}

fn fullcommand(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (text, vim9) = (args.string(0)?, if args.len() > 1 { args.flag(1)? } else { ed.context.vim9 });
    let Ok(head) = Head::parse(ed, &text) else { return Ok("".into()) };
    let word = &text[if head.modifiers.is_empty() { head.name_start } else { 0 }..];
    let word = &word[..word.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count()];
    let row = match word {
        _ if let Some(modifier) = Modifiers::full_name(word) => return Ok(modifier.into()),
        [_, ..] if vim9 => crate::parse::vim9_command(ed, word),
        _ => head.command,
    };
    if row.is_none() && matches!(ed.find_user_command(&head.name), Ok(None)) {
        ed.provide(Missing::Command(&head.name))?;
    }
    let user = || Some(ed.find_user_command(&head.name).ok()??.name.clone());
    Ok(row.map(|row| row.name()).or_else(user).unwrap_or_default().into())
}

/// 2 for a full name, 1 for an abbreviation, and 3 for one that several user commands share.
fn command_exists(ed: &mut Editor, name: &[u8]) -> Result<i64> {
    let name = name.trim_ascii_end();
    let modifier = Modifiers::full_name(name).map(Str::from);
    if let Some(full) =
        modifier.or_else(|| ed.commands.builtin(name).filter(|row| ed.has_command(row)).map(|row| row.name()))
    {
        return Ok(1 + i64::from(full == name));
    }
    if matches!(ed.find_user_command(name), Ok(None)) {
        ed.provide(Missing::Command(name))?;
    }
    Ok(ed.find_user_command(name).map_or(3, |found| found.map_or(0, |command| 1 + i64::from(command.name == name))))
}

fn function(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let func = referenced(ed, &args[0], false)?;
    bind(func, args)
}

fn funcref(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let func = referenced(ed, &args[0], true)?;
    let target = match (script_function(&func), func.target_as::<Entry>()) {
        (Some(function), _) => function,
        (None, None) if ed.functions.builtin(&func.name()).is_none() => func.target.clone(),
        (None, _) => match ed.functions.added(&func.name()) {
            Some(added) => added.target.clone(),
            None => bail!("E700: Unknown function: {}", func.name()),
        },
    };
    bind(FuncData { target, ..FuncData::clone(&func) }.into(), args)
}

/// The function that the first argument of `function()` gives. An autoload function is loaded only if `loads`.
fn referenced(ed: &mut Editor, given: &Value, loads: bool) -> Result<Func> {
    let name = match given {
        Value::Func(func) if func.is_null() => bail!("E1192: Empty function name"),
        Value::Func(func) => return Ok(func.clone()),
        other => other.to_str()?,
    };
    if name.is_empty() || name[0].is_ascii_digit() && !matches!(given, Value::String(_)) {
        bail!("E129: Function name required");
    }
    if name.iter().take_while(|&&byte| byte != b',').any(|byte| b" (".contains(byte)) {
        return Err(Error::invalid_argument(&name));
    }
    let name = spelled_out(ed, &name)?;
    let engine = Engine::of(ed);
    let unknown = || tenon_editor::error!("E700: Unknown function: {name}");
    let is_plain = !name.iter().skip(1).any(|byte| b".[<".contains(byte));
    let func = if is_plain { engine.reference(ed, &name) } else { engine.resolve_generic(ed, &name) }
        .map_err(|error| if error.message.starts_with(b"E117") { unknown() } else { error })?;
    if let Some(entry) = func.target_as::<Entry>().filter(|entry| !entry.is_defined(ed)) {
        let is_autoloaded = entry.name.contains(&b'#');
        if !(is_autoloaded && !loads || entry.load(ed)?.is_some()) {
            return Err(unknown());
        }
    }
    Ok(func)
}

fn bind(func: Func, args: Args<'_>) -> Result<Value> {
    let (more, this) = match &args[1..] {
        [] => return Ok(func.into()),
        [Value::Dict(this)] => (Vec::new(), Some(this)),
        [Value::List(more)] => (more.to_vec(), None),
        [Value::List(more), Value::Dict(this)] => (more.to_vec(), Some(this)),
        [Value::List(_), _] => bail!("E1206: Dictionary required for argument 3"),
        _ => bail!("E923: Second argument of function() must be a list or a dict"),
    };
    let mut data = FuncData::clone(&func);
    data.args.extend(more);
    if let Some(this) = this.filter(|this| !this.is_null()) {
        (data.this, data.auto_bound) = (Some(this.clone()), false);
    }
    Ok(Func::from(data).into())
}

fn call(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let arguments = args.list(1)?.to_vec();
    let func = match &args[0] {
        _ if args[0].equals_null() || args[1].equals_null() => return Ok(Value::Number(0)),
        Value::Func(func) => func.clone(),
        name if name.to_str()?.is_empty() => return Ok(Value::Number(0)),
        name => Engine::of(ed).resolve_generic(ed, &name.to_str()?)?,
    };
    let this = args.get(2).map(|_| args.dict(2)).transpose()?;
    call_value(ed, &func.into(), &arguments, this.as_ref())
}

fn islocked(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (engine, text) = (Engine::of(ed), args.string(0)?);
    if text.is_empty() {
        return Ok((-1).into());
    }
    let frame = engine.frame();
    let method = frame.function.as_ref().map(|function| &function.template);
    let class = method.and_then(|method| method.surroundings.class.clone());
    let this = method.and_then(|method| frame.slots.borrow().get(method.compiled.get()?.receiver?)?.clone());
    let this = this.filter(|_| class.is_some()).map(|this| dict! { "this" => this });
    let at = Surroundings { class, ..engine.surroundings(ed) };
    let mut parser = Parser::of_text(ed, &text, at.syntax);
    let target = parser.target(false)?;
    let trailing = (!parser.rest().is_empty()).then(|| parser.trailing_characters());
    let place = Compiler::new(ed, &engine, at).place(&target)?;
    let outer = engine.exposed_locals.replace(this);
    let state = place.lock_state(ed, &frame);
    engine.exposed_locals.replace(outer);
    state.and_then(|state| trailing.map_or(Ok(state.into()), Err))
}

fn getstacktrace(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let links = Engine::of(ed).activations(ed);
    Ok(Value::list(links.iter().filter_map(|link| {
        let entry = dict! { "lnum" => link.line, "filepath" => link.file(ed)? };
        link.frame.function.as_ref().map(|function: &Rc<_>| entry.insert("funcref", function.value()));
        Some(entry)
    })))
}

/// Switches that tenon has nothing behind, since they reach into how Vim itself is built.
const INERT_OVERRIDES: &str = "alloc_lines char_avail nfa_fail no_query_mouse no_wait_return redraw redraw_flag \
                               syn_idlist_cache term_props ui_delay uptime vterm_title";

fn test_override(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (name, on, engine) = (args.string(0)?, args.flag(1)?, Engine::of(ed));
    let mut overrides = engine.overrides.get();
    match &name[..] {
        b"ALL" => overrides = Overrides::default(),
        b"autoload" => overrides.autoload = on,
        b"defcompile" => overrides.defcompile = on,
        b"unreachable" => overrides.unreachable = on,
        b"starting" if on => overrides.starting = overrides.starting.or(Some(std::mem::take(&mut ed.starting))),
        b"starting" => ed.starting = overrides.starting.take().unwrap_or(ed.starting),
        _ if INERT_OVERRIDES.split_whitespace().any(|known| name == known) => {}
        _ => return Err(Error::invalid_argument(&name)),
    }
    engine.overrides.set(overrides);
    Ok(0.into())
}

/// What `getscriptinfo()` gives as the version of Vim9 script.
const VIM9_VERSION: i64 = 999_999;

fn getscriptinfo(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (engine, options) = (Engine::of(ed), args.dict(0)?);
    let (wanted, pattern) = (options.number("sid")?, ed.pattern(&options.string("name")?.unwrap_or_default(), false)?);
    let mut described = Vec::new();
    for (id, path) in ed.script_files.all() {
        let (script, name) = (engine.script(id), Str::from(path));
        if !wanted.map_or_else(|| ed.matches(&pattern, &name), |wanted| wanted == i64::from(id)) {
            continue;
        }
        let version = if script.is_vim9() { VIM9_VERSION } else { script.syntax.get().version.into() };
        let awaits_use = !script.is_loaded() && name.ends_with(b".vim");
        let entry =
            dict! { "name" => name, "sid" => id, "sourced" => 0, "version" => version, "autoload" => awaits_use };
        if wanted.is_some() {
            let functions = engine.defined_functions().into_iter().filter(|function| function.context.script == id);
            entry.insert("functions", Value::list(functions.map(|function| function.title())));
            entry.insert("variables", tenon_editor::Dict::from_iter(script.variables().to_vec()));
        }
        described.push(entry);
    }
    Ok(Value::list(described))
}
