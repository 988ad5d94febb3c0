//! The commands that make a list: from a file, a buffer, an expression, a program or a search.

use crate::errorformat::Tail;
use crate::list::{Entry, Stack, buffer_for, location_or_new, push_list, quickfix};
use crate::{errorformat, jump, twins, window};
use std::rc::Rc;
use tenon_editor::autocmd::Event;
use tenon_editor::ex::{ExCommand, Invocation, parse_delimited};
use tenon_editor::files::path;
use tenon_editor::options::{OptionId, Target};
use tenon_editor::value::parse_number;
use tenon_editor::{BufferId, Editor, Pos, Result, Str, Value, bail, error, list, opt, show, takes};
use tenon_pattern::{Lines, Pattern};
use tenon_text::Text;
use tenon_text::chars::skip_blanks;
use tenon_text::encoding::Encoding;

pub const COMMANDS: &[ExCommand] = twins! {
    "cf[ile]" "lf[ile]" "cg[etfile]" "lg[etfile]" "caddf[ile]" "laddf[ile]" =
        takes!(BANG ONE_FILE BAR), from_file, "Read an error file into the list. The `get` form does not jump, and the `add` form appends.";
    "cb[uffer]" "lb[uffer]" "cgetb[uffer]" "lgetb[uffer]" "cad[dbuffer]" "laddb[uffer]" =
        takes!(RANGE WHOLE BANG ARG BAR), from_buffer, "Read errors from a buffer into the list.";

    "mak[e]" "lmak[e]" = takes!(BANG ARG BAR VERBATIM RESTRICTED), from_program, "Run 'makeprg' and read its errors into the list.";
    "gr[ep]" "lgr[ep]" "grepa[dd]" "lgrepa[dd]" =
        takes!(RANGE BANG NEEDS_ARG BAR VERBATIM RESTRICTED), from_program, "Run 'grepprg' and read its matches into the list.";
};

const fn searching(spelling: &'static str) -> ExCommand {
    ExCommand::new(
        spelling,
        takes!(RANGE BANG NEEDS_ARG BAR VERBATIM),
        from_search,
        "Search files for a pattern, and list the matches.",
    )
    .address(tenon_editor::ex::Address::Other)
    .complete("file")
    .opaque(|text| {
        parse_delimited(skip_blanks(text.strip_prefix(b"!").unwrap_or(text)))
            .map_or(0, |(_, rest)| text.len() - rest.len())
    })
}

/// Up to a `|` that is in no string and is not half of `||`.
fn expression_length(text: &[u8]) -> usize {
    let (mut quote, mut at) = (None, 0);
    while let Some(&byte) = text.get(at) {
        match (quote, byte) {
            (Some(b'"'), b'\\') => at += 1,
            (None, b'|') if text.get(at + 1) == Some(&b'|') => at += 1,
            (None, b'|' | b'\n') => break,
            (None, b'"' | b'\'') => quote = Some(byte),
            _ => quote = quote.filter(|&quote| quote != byte),
        }
        at += 1;
    }
    at
}

const fn evaluating(spelling: &'static str) -> ExCommand {
    ExCommand::new(
        spelling,
        takes!(BANG NEEDS_ARG BAR VERBATIM),
        from_expression,
        "Read errors from the value of an expression into the list.",
    )
    .opaque(expression_length)
}

pub const EVALUATIONS: &[ExCommand] = &[
    evaluating("cex[pr]"),
    evaluating("lex[pr]"),
    evaluating("cgete[xpr]"),
    evaluating("lgete[xpr]"),
    evaluating("cadde[xpr]"),
    evaluating("lad[dexpr]"),
];

pub const SEARCHES: &[ExCommand] =
    &[searching("vim[grep]"), searching("lv[imgrep]"), searching("vimgrepa[dd]"), searching("lvimgrepa[dd]")];

fn name_has(call: &Invocation, part: &str) -> bool {
    call.name.lossy().contains(part)
}

/// Puts what `gather` finds in the list, between the events of the command. Returns how many entries that was.
fn fill(
    ed: &mut Editor,
    call: &Invocation,
    jumps: bool,
    gather: impl FnOnce(&mut Editor, &mut Tail) -> Result<Vec<Entry>>,
) -> Result<usize> {
    ed.fire_for_name(Event::QuickFixCmdPre, &call.name)?;
    let continued = crate::list::stack_for(ed, call).ok().filter(|_| name_has(call, "add"));
    let mut tail =
        continued.and_then(|stack| stack.borrow().lists.get(stack.borrow().current).map(Tail::of)).unwrap_or_default();
    let entries = gather(ed, &mut tail)?;
    let count = entries.len();
    let stack: Stack = if call.name[0] == b'l' { location_or_new(ed, ed.win().id)? } else { quickfix(ed) };
    if !name_has(call, "add") || stack.borrow().lists.is_empty() {
        let title = title(ed, call)?;
        push_list(ed, &stack, title);
    }
    let current = stack.borrow().current;
    tail.put_back(&mut stack.borrow_mut().lists[current]);
    stack.borrow_mut().lists[current].add(entries);
    let id = stack.borrow().lists[current].id;
    window::refresh_after(ed, &stack, name_has(call, "add"))?;
    ed.fire_for_name(Event::QuickFixCmdPost, &call.name)?;
    // An autocommand may have gone to another list, or emptied this one.
    let own = stack.borrow().lists.iter().position(|list| jumps && list.id == id && !list.entries.is_empty());
    let Some(own) = own else { return Ok(count) };
    if std::mem::replace(&mut stack.borrow_mut().current, own) != own {
        window::refresh(ed, &stack)?;
    }
    let index = stack.borrow().lists.get(own).map_or(0, |list| list.index);
    jump::go(ed, &stack, index, call.bang).map(|()| count)
}

fn title(ed: &Editor, call: &Invocation) -> Result<Str> {
    let program = if name_has(call, "grep") { opt::grepprg } else { opt::makeprg };
    let runs_program = name_has(call, "make") || name_has(call, "grep") && !name_has(call, "vimgrep");
    if runs_program && ed.string(program) != "internal" {
        return Ok(format!(":{}", program_line(ed, program, call)).into());
    }
    let command = format!(":{} {}", call.name, call.arg);
    let source = name_has(call, "buffer").then(|| ed.buffer(source_buffer(ed, call))).transpose()?;
    let name = source.map(|buffer| buffer.name()).filter(|name| !name.is_empty());
    Ok(format!("{}{}", command.trim_end(), name.map(|name| format!(" ({name})")).unwrap_or_default()).into())
}

fn source_buffer(ed: &Editor, call: &Invocation) -> BufferId {
    if call.arg.is_empty() { ed.buf().id } else { BufferId(parse_number(&call.arg).0 as usize) }
}

fn program_line(ed: &Editor, program: OptionId, call: &Invocation) -> String {
    let program = ed.string(program).to_string().replace("\\|", "|");
    let line = if program.contains("$*") {
        program.replace("$*", &call.arg.lossy())
    } else {
        format!("{program} {}", call.arg)
    };
    line.trim_end().to_owned()
}

fn from_lines(ed: &mut Editor, call: &Invocation, lines: impl FnOnce(&mut Editor) -> Result<Vec<Str>>) -> Result<()> {
    let jumps = !name_has(call, "add") && !name_has(call, "get");
    fill(ed, call, jumps, |ed, tail| {
        lines(ed).and_then(|lines| errorformat::parse(ed, &ed.string(opt::errorformat), &lines, tail))
    })
    .map(drop)
}

fn lines_of(text: &Text) -> Vec<Str> {
    if text.is_empty() { Vec::new() } else { text.lines(1..text.line_count() + 1).collect() }
}

/// Its lines, converted from 'makeencoding'.
fn read_error_file(ed: &Editor, name: &Str) -> Result<Vec<Str>> {
    let bytes = std::fs::read(name.as_path()).map_err(|_| error!("E40: Can't open errorfile {name}"))?;
    let encoding = Encoding::named(&ed.string(opt::makeencoding)).unwrap_or(Encoding::Utf8);
    Ok(lines_of(&Text::from_bytes(&encoding.decode(&bytes))))
}

/// The file that takes a program's output: 'makeef', with an unused number for `##`, or a temporary one.
fn output_file(ed: &mut Editor) -> Result<Str> {
    let name = ed.string(opt::makeef);
    if name.is_empty() {
        return ed.call("tempname", &[])?.to_str();
    }
    let numbered = (std::process::id()..).map(|number| Str::from(name.lossy().replacen("##", &number.to_string(), 1)));
    Ok(numbered.take_while(|file| *file != name).find(|file| !file.as_path().exists()).unwrap_or(name.clone()))
}

/// Runs `line`, where the user sees its output unless that is silenced, and gives what 'shellpipe' has kept of that.
fn run_program(ed: &mut Editor, line: &[u8]) -> Result<Vec<Str>> {
    let file = output_file(ed)?;
    let line = ed.redirected(&ed.inner_quoted(line), opt::shellpipe, &file);
    std::fs::remove_file(file.as_path()).ok();
    ed.echo(format!(":!{}", show(&line)));
    if ed.is_interactive() && ed.messages.silent == 0 {
        tenon_commands::shell::run_visibly(ed, &line)?;
    } else {
        ed.capture(ed.shell_command(&line)?, None)?;
        ed.check_files()?;
    }
    let lines = read_error_file(ed, &file);
    std::fs::remove_file(file.as_path()).ok();
    ed.fire(Event::ShellCmdPost)?;
    lines
}

fn from_file(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if !call.arg.is_empty() {
        ed.set_option(opt::errorfile, &call.arg, Target::Both)?;
    }
    from_lines(ed, call, |ed| {
        let name = ed.string(opt::errorfile);
        read_error_file(ed, &name)
    })
}

fn from_buffer(ed: &mut Editor, call: &Invocation) -> Result<()> {
    from_lines(ed, call, |ed| match ed.buffer(source_buffer(ed, call)) {
        Ok(buffer) if !buffer.loaded => bail!("E681: Buffer is not loaded"),
        Ok(buffer) if call.addresses > 0 => Ok(buffer.text().lines(call.line1..call.line2 + 1).collect()),
        Ok(buffer) => Ok(lines_of(buffer.text())),
        Err(_) => bail!("E474: Invalid argument"),
    })
}

fn from_expression(ed: &mut Editor, call: &Invocation) -> Result<()> {
    from_lines(ed, call, |ed| match ed.eval(&call.arg)? {
        Value::String(text) => Ok(lines_of(&Text::from_bytes(&text))),
        Value::List(items) => Ok(items
            .to_vec()
            .into_iter()
            .filter_map(|item| if let Value::String(line) = item { Some(line) } else { None })
            .collect()),
        _ => bail!("E777: String or List expected"),
    })
}

fn from_program(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (program, format) =
        if name_has(call, "grep") { (opt::grepprg, opt::grepformat) } else { (opt::makeprg, opt::errorformat) };
    if ed.string(program) == "internal" {
        return from_search(ed, call);
    }
    fill(ed, call, !call.bang, |ed, tail| {
        if ed.flag(opt::autowrite) {
            ed.execute("wall")?;
        }
        let line = program_line(ed, program, call);
        let line = tenon_commands::shell::expand_names(ed, line.as_bytes())?;
        let printed = run_program(ed, &line)?;
        errorformat::parse(ed, &ed.string(format), &printed, tail)
    })
    .map(drop)
}

struct FileLines(Text);

impl Lines for FileLines {
    fn line_count(&self) -> usize {
        self.0.line_count()
    }

    fn line(&self, line: usize) -> Str {
        self.0.line(line)
    }
}

/// What `:vimgrep` looks for.
enum Wanted {
    Pattern(Rc<Pattern>),
    /// With the flag `f`.
    Fuzzy(Str),
}

impl Wanted {
    /// The start and end of the first match that starts in the line of `from`, from there on.
    fn find(&self, ed: &mut Editor, lines: &FileLines, from: Pos) -> Result<Option<(Pos, Pos)>> {
        let text = match self {
            Wanted::Pattern(pattern) => {
                return Ok(pattern
                    .find_in_lines(lines, from, &ed.pattern_context())?
                    .map(|found| (found.start, found.end)));
            }
            Wanted::Fuzzy(text) => text,
        };
        let rest = Str::from(&lines.line(from.line)[from.col..]);
        let item = |list: Value, index: usize| {
            if let Value::List(list) = list { list.to_vec().get(index).cloned() } else { None }
        };
        let found = ed.call("matchfuzzypos", &[list![&rest], text.into()])?;
        let Some(Value::List(indexes)) = item(found, 1).and_then(|all| item(all, 0)) else { return Ok(None) };
        let indexes = indexes.to_vec().iter().map(Value::to_number).collect::<Result<Vec<_>>>()?;
        let place = |index: i64| {
            let offset = tenon_text::chars::clusters(&rest).nth(index as usize).map_or(rest.len(), |(at, _)| at);
            Pos::new(from.line, from.col + offset)
        };
        Ok(indexes.first().zip(indexes.iter().max()).map(|(&first, &last)| (place(first), place(last + 1))))
    }
}

/// A loaded buffer counts in place of its file.
fn search_file(ed: &mut Editor, name: &Str, wanted: &Wanted, all_in_line: bool) -> Result<Vec<Entry>> {
    let loaded = ed
        .buffer_named(name)
        .and_then(|id| ed.buffer(id).ok())
        .filter(|buffer| buffer.loaded)
        .map(|buffer| buffer.text().clone());
    let Some(lines) = loaded.or_else(|| Some(ed.decode_output(&std::fs::read(name.as_path()).ok()?))).map(FileLines)
    else {
        return Ok(Vec::new());
    };
    let mut entries = Vec::new();
    for line in 1..=lines.line_count() {
        let mut col = 0;
        while col <= lines.line(line).len()
            && let Some((start, end)) = wanted.find(ed, &lines, Pos::new(line, col))?
        {
            entries.push(Entry {
                line: start.line,
                col: start.col + 1,
                end_line: end.line,
                end_col: end.col + 1,
                text: lines.line(start.line),
                valid: true,
                ..Entry::default()
            });
            col = if all_in_line && end.line == line { end.col.max(col + 1) } else { usize::MAX };
        }
    }
    let buffer = if entries.is_empty() { None } else { Some(buffer_for(ed, &path::relative(name))?) };
    Ok(entries.into_iter().map(|entry| Entry { buffer, ..entry }).collect())
}

fn from_search(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let Some((source, rest)) = parse_delimited(&call.arg) else { bail!("E682: Invalid search pattern or delimiter") };
    let (flags, files) = rest.split_at(rest.iter().take_while(|flag| b"gjf".contains(flag)).count());
    if skip_blanks(files).is_empty() {
        bail!("E683: File name missing or invalid pattern");
    }
    let source = if source.is_empty() { ed.search.pattern.clone() } else { source.into() };
    if source.is_empty() {
        bail!("E35: No previous regular expression");
    }
    let wanted = match flags.contains(&b'f') {
        true => Wanted::Fuzzy(source.clone()),
        false => Wanted::Pattern(ed.pattern(&source, ed.flag(opt::ignorecase))?),
    };
    let found = fill(ed, call, !flags.contains(&b'j'), |ed, _| {
        let (words, ignored) =
            (ed.expand_specials(skip_blanks(files), path::SPECIAL_IN_NAMES)?, ed.string(opt::wildignore));
        let mut entries = Vec::new();
        for name in ed.expand_file_names(&words)? {
            ed.check_interrupt()?;
            if !ed.matches_any_glob(&ignored, &name) && entries.len() < call.count().unwrap_or(usize::MAX) {
                entries.extend(search_file(ed, &name, &wanted, flags.contains(&b'g'))?);
            }
        }
        entries.truncate(call.count().unwrap_or(usize::MAX));
        Ok(entries)
    })?;
    if found == 0 {
        bail!("E480: No match: {}", show(&source));
    }
    Ok(())
}
