//! Searching files and running programs for a list of results.

use tenon_editor::files::path;
use tenon_editor::search::candidate_lines;
use tenon_editor::{Args, Builtin, Editor, Pos, Result, Str, Value, list, opt, show};
use tenon_pattern::Pattern;

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(2..=3, match_files, "matchfiles({files}, {pat} [, {details}]): for each of {files}, written as for :args, that has matches, its name and a list of [lnum, col, end_lnum, end_col, text]; {details} has all and max.").types("(string, string, dict): list").restricted(),
    Builtin::new(2..=2, shell_tee, "shell_tee({command}, {file}): run a command as :! does, with 'shellpipe' sending its output to {file} too.").types("(string, string): any").restricted(),
    Builtin::new(1..=1, |_, args| Ok(path::expand_environment(&args.string(0)?).into()), "expand_environment({name}): {name} with ~ and $NAME filled in.").types("(string): string"),
];

/// A loaded buffer counts in place of its file.
fn matches_in(ed: &mut Editor, name: &Str, pattern: &Pattern, all_in_line: bool, most: usize) -> Result<Vec<Value>> {
    let loaded = ed.buffer_named(name).and_then(|id| ed.buffer(id).ok()).filter(|buffer| buffer.loaded);
    let text = match loaded.map(|buffer| buffer.text().clone()) {
        Some(text) => text,
        None if !name.as_path().is_file() => return Ok(Vec::new()),
        None => ed.decode_output(&std::fs::read(name.as_path()).unwrap_or_default()),
    };
    let mut found = Vec::new();
    for line in candidate_lines(&text, pattern, 1..text.line_count() + 1, true) {
        let mut col = 0;
        while (col == 0 || col <= text.line_len(line))
            && found.len() < most
            && let Some(place) = pattern.find_in_lines(&text, Pos::new(line, col), &ed.pattern_context())?
        {
            let (start, end) = (place.start, place.end);
            found.push(list![start.line, start.col + 1, end.line, end.col + 1, text.line(start.line)]);
            col = if all_in_line && end.line == line { end.col.max(col + 1) } else { usize::MAX };
        }
    }
    Ok(found)
}

fn match_files(ed: &mut Editor, args: Args) -> Result<Value> {
    let (pattern, details) = (ed.pattern(&args.string(1)?, ed.flag(opt::ignorecase))?, args.dict(2)?);
    let (words, ignored) = (ed.expand_specials(&args.string(0)?, path::SPECIAL_IN_NAMES)?, ed.string(opt::wildignore));
    let (mut files, mut left) = (Vec::new(), details.number("max")?.map_or(usize::MAX, |most| most.max(0) as usize));
    for name in ed.expand_file_names(&words)? {
        ed.check_interrupt()?;
        if left > 0 && !ed.matches_any_glob(&ignored, &name) {
            let found = matches_in(ed, &name, &pattern, details.flag("all"), left)?;
            left -= found.len();
            files.extend((!found.is_empty()).then(|| list![path::relative(&name), Value::list(found)]));
        }
    }
    Ok(Value::list(files))
}

fn shell_tee(ed: &mut Editor, args: Args) -> Result<Value> {
    let line = tenon_commands::shell::expand_names(ed, &args.string(0)?)?;
    let line = ed.redirected(&ed.inner_quoted(&line), opt::shellpipe, &args.string(1)?);
    ed.echo(format!(":!{}", show(&line)));
    if ed.is_interactive() && !ed.is_silent() {
        tenon_commands::shell::run_visibly(ed, &line)?;
    } else {
        ed.capture(ed.shell_command(&line)?, None)?;
        ed.check_files()?;
    }
    Ok(0.into())
}
