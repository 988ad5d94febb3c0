//! `:substitute`: reading its arguments, and remembering them for the next time.

mod bulk;
mod run;

use tenon_editor::ex::Invocation;
use tenon_editor::search::PatternUse;
use tenon_pattern::{Destination, Replacement, Syntax, expand_tilde, has_uppercase, skip_pattern};

use self::run::{Substitution, With};
use super::global::{Global, in_global};
use super::print::{self, Style};
use tenon_modes::cmdline::history::{self, HistoryKind};
use tenon_modes::normal::search::split_pattern;
use tenon_modes::prelude::*;

#[derive(Clone, Copy, Default)]
struct Flags {
    all: bool,
    confirm: bool,
    count_only: bool,
    no_error: bool,
    ignore_case: Option<bool>,
    print: Option<Style>,
}

#[derive(Default)]
struct Last {
    /// As it was written.
    replacement: Option<Str>,
    flags: Flags,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub matches: usize,
    pub lines: usize,
    count_only: bool,
}

impl Tally {
    /// Tells whether there was enough to report.
    pub fn report(self, ed: &mut Editor) -> bool {
        let Tally { matches, lines, count_only } = self;
        let is_news = count_only
            || matches > ed.size(opt::report) && (ed.typeahead.last_typed || lines > 1 || ed.size(opt::report) == 0);
        let what = match (count_only, matches) {
            (true, 1) => "match".into(),
            (true, _) => "matches".into(),
            _ => format!("substitution{}", plural(matches)),
        };
        if is_news {
            ed.message(format!("{matches} {what} on {lines} line{}", plural(lines)));
        }
        is_news
    }
}

/// Whether `argument` starts with a pattern, as opposed to flags or nothing.
fn has_pattern(argument: &[u8]) -> bool {
    argument.first().is_some_and(|first| !b" \t0123456789cegriIp|\"".contains(first))
}

fn replacement_len(text: &[u8], delimiter: u8) -> usize {
    let mut len = 0;
    while text.get(len).is_some_and(|&byte| byte != delimiter) {
        len += if text[len] == b'\\' { 2 } else { 1 };
    }
    len.min(text.len())
}

/// How much of what follows the name is the pattern and the replacement.
pub fn opaque_len(tail: &[u8]) -> usize {
    let (delimiter, replacement) = match chars::skip_blanks(tail) {
        [b'\\', delimiter, rest @ ..] => (*delimiter, rest),
        argument @ [delimiter, rest @ ..] if has_pattern(argument) => {
            (*delimiter, rest.get(skip_pattern(rest, *delimiter, true) + 1..).unwrap_or_default())
        }
        _ => return 0,
    };
    tail.len() - replacement.len() + replacement_len(replacement, delimiter)
}

/// The pattern that `text` starts with, its delimiter, and what follows the closing one.
pub fn delimited_pattern<'a>(ed: &Editor, text: &'a [u8]) -> Result<(Str, u8, Option<&'a [u8]>)> {
    match *text {
        [b'\\', b'&', ref rest @ ..] => Ok((ed.search.last.substituted.clone(), b'&', Some(rest))),
        [b'\\', delimiter @ (b'/' | b'?'), ref rest @ ..] => {
            Ok((ed.search.last.searched.clone(), delimiter, Some(rest)))
        }
        [b'\\', ..] | [] => bail!("E10: \\ should be followed by /, ? or &"),
        [delimiter, ..] if delimiter.is_ascii_alphabetic() => {
            bail!("E146: Regular expressions can't be delimited by letters")
        }
        [delimiter, ref rest @ ..] => {
            let (source, rest) = split_pattern(ed, rest, delimiter);
            Ok((source, delimiter, rest))
        }
    }
}

/// The flags that `text` starts with, whether `r` is among them, and the rest.
fn parse_flags<'a>(ed: &mut Editor, text: &'a [u8]) -> (Flags, bool, &'a [u8]) {
    let (mut flags, text) = match text.strip_prefix(b"&") {
        Some(rest) => (ed.state::<Last>().flags, rest),
        None if ed.flag(opt::edcompatible) && !ed.context.vim9 => {
            let Flags { all, confirm, .. } = ed.state::<Last>().flags;
            (Flags { all, confirm, ..Flags::default() }, text)
        }
        None => (Flags { all: ed.flag(opt::gdefault) && !ed.context.vim9, ..Flags::default() }, text),
    };
    let (letters, rest) = text.split_at(text.iter().take_while(|letter| b"gcneriIp#l".contains(letter)).count());
    for letter in letters {
        match letter {
            b'g' => flags.all = !flags.all,
            b'c' => flags.confirm = !flags.confirm,
            b'n' => flags.count_only = true,
            b'e' => flags.no_error = !flags.no_error,
            b'i' | b'I' => flags.ignore_case = Some(*letter == b'i'),
            b'r' => {}
            _ => flags.print = Some(flags.print.unwrap_or_default().with(*letter)),
        }
    }
    flags.confirm &= !flags.count_only;
    if !ed.display.is_previewing {
        ed.state::<Last>().flags = flags;
    }
    (flags, letters.contains(&b'r'), chars::skip_blanks(rest))
}

pub fn substitute(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let keeps_patterns = ed.modifiers.has(Modifier::KEEPPATTERNS);
    let (source, written, rest) = if call.name.starts_with(b"s") && has_pattern(&call.arg) {
        let (source, delimiter, rest) = delimited_pattern(ed, &call.arg)?;
        let (written, rest) = rest.unwrap_or_default().split_at(replacement_len(rest.unwrap_or_default(), delimiter));
        let source = if source.is_empty() { ed.search.pattern.clone() } else { source };
        let written = match ed.state::<Last>().replacement.clone() {
            last if written == b"%" && ed.has_cpo("/") => {
                last.ok_or_else(|| error!("E33: No previous substitute regular expression"))?
            }
            _ => written.into(),
        };
        (Some(source), written, rest.get(1..).unwrap_or_default())
    } else {
        (
            None,
            ed.state::<Last>()
                .replacement
                .clone()
                .ok_or_else(|| error!("E33: No previous substitute regular expression"))?,
            &call.arg[..],
        )
    };
    if !keeps_patterns {
        ed.state::<Last>().replacement = Some(written.clone());
    }
    let (flags, uses_last, rest) = parse_flags(ed, rest);
    let (lines, rest) = super::lines::with_count(ed, call, rest)?;
    if !rest.is_empty() {
        return Err(Error::trailing(rest));
    }
    let is_new = source.is_some() || uses_last || call.name == "~";
    let source = source.unwrap_or_else(|| {
        if uses_last || call.name == "~" { ed.search.pattern.clone() } else { ed.search.last.substituted.clone() }
    });
    if source.is_empty() {
        bail!("E35: No previous regular expression");
    }
    if !flags.count_only {
        ed.check_modifiable()?;
    }
    let magic = call.name == "smagic" || (ed.flag(opt::magic) || ed.context.vim9) && call.name != "snomagic";
    let by_options = || ed.flag(opt::ignorecase) && !(ed.flag(opt::smartcase) && has_uppercase(&source));
    let ignore_case = flags.ignore_case.unwrap_or_else(by_options);
    let pattern = ed.compile(&source, Syntax { magic, ignore_case })?;
    if !keeps_patterns && is_new {
        history::add(ed, HistoryKind::Search, &source);
        ed.remember_pattern(source.clone(), PatternUse::Substitute);
    }
    let with = match written.strip_prefix(b"\\=") {
        Some(expression) => With::Expression(expression.into()),
        None => {
            let expanded = expand_tilde(&written, &ed.search.replacement, magic);
            let replacement = Replacement::new(&expanded, magic, Destination::Buffer);
            if !keeps_patterns {
                ed.search.replacement = expanded.into();
            }
            With::Text(replacement)
        }
    };
    let mut substitution = Substitution::new(pattern, with, written, flags, lines);
    let origin = ed.cursor();
    if flags.confirm {
        substitution.run(ed)?;
    } else {
        ed.batch(ed.buf().id, Ticks::after(1), |ed| substitution.run(ed))?;
    }
    finish(ed, &substitution, origin, &source)
}

fn finish(ed: &mut Editor, done: &Substitution, origin: Pos, source: &[u8]) -> Result<()> {
    let (flags, tally) = (done.flags, Tally { count_only: done.flags.count_only, ..done.tally });
    if tally.matches == 0 {
        if !done.found && !flags.no_error && !in_global(ed) {
            bail!("E486: Pattern not found: {}", show(source));
        }
        return Ok(());
    }
    ed.set_change_marks(Pos::new(done.lines.start, 0), Pos::new(done.lines.end - 1, 0));
    if flags.count_only {
        ed.set_cursor(origin);
    }
    if in_global(ed) {
        let total = &mut ed.state::<Global>().substituted;
        *total = Tally { matches: total.matches + tally.matches, lines: total.lines + tally.lines, ..tally };
    } else {
        if !flags.confirm {
            ed.go_to_text(ed.cursor().line);
        }
        tally.report(ed);
    }
    ed.clamp_cursor();
    flags.print.into_iter().for_each(|style| print::show_line(ed, ed.cursor().line, style));
    Ok(())
}
